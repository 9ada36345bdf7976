"""Equations of Word, wherever they stand, and the files that are refused."""

import io
import zipfile

import pytest
from print_inputs import docx
from printing import in_print, in_source

import symfort as sf
from symfort.support import limits


def r(text, style=""):
    return f"<m:r><m:rPr>{style}</m:rPr><m:t>{text}</m:t></m:r>"


def m(tag, properties="", **parts):
    inside = "".join(f"<m:{name}>{content}</m:{name}>" for name, content in parts.items())
    return f"<m:{tag}><m:{tag}Pr>{properties}</m:{tag}Pr>{inside}</m:{tag}>"


def val(name, value):
    return f'<m:{name} m:val="{value}"/>'


def words(text):
    return f"<w:r><w:t>{text}</w:t></w:r>"


def inline(content):
    return f"<m:oMath>{content}</m:oMath>"


def display(content):
    return f"<w:p><m:oMathPara>{inline(content)}</m:oMathPara></w:p>"


def checked(tmp_path, body, **parts):
    (tmp_path / "notes.docx").write_bytes(docx(body, **parts))
    return sf.check(tmp_path / "notes.docx")


UPRIGHT = val("sty", "p")
COLUMN = "<m:m>" + "".join(f"<m:mr><m:e>{r(x)}</m:e></m:mr>" for x in "ab") + "</m:m>"
SQUARE = val("begChr", "[") + val("endChr", "]")
OLD = '<w:r><w:object><o:OLEObject ProgID="Equation.DSMT4"/></w:object></w:r>'
SAME = {
    r"\frac{1}{\sqrt{3}}": m("f", num=r("1"), den=m("rad", val("degHide", 1), e=r("3"))),
    r"\underline{V}_a^*": m("sSubSup", e=m("bar", e=r("V")), sub=r("a"), sup=r("*")),
    r"\bar{I}\hat{y}": m("acc", val("chr", "\u0305"), e=r("I")) + m("acc", e=r("y")),
    r"\begin{bmatrix}a\\b\end{bmatrix}^{-1}": m("sSup", e=m("d", SQUARE, e=COLUMN), sup=r("−1")),
    r"\sum_{n=1}^3 V": m("nary", val("chr", "∑"), sub=r("n=1"), sup=r("3"), e=r("V")),
    r"\cos(\theta)": m("func", fName=r("cos", UPRIGHT), e=m("d", e=r("θ"))),
    r"230\angle 30^\circ\,\mathrm{kV}": r("230∠30° ") + r("k", UPRIGHT) + r("V", UPRIGHT),
    r"\mathbf{A} + 1": m("borderBox", e=r("A", val("sty", "b")) + r(" + 1")),
    "2 + 5": r("2") + f"<w:del>{r('-3')}</w:del><w:ins>{r('+')}</w:ins>"
    "<m:r><w:del><m:t>4</m:t></w:del></m:r><m:r><w:ins><m:t>5</m:t></w:ins></m:r>",
}


@pytest.mark.parametrize("latex", SAME)
def test_structures_read_as_their_latex(latex):
    assert in_print("a.docx", docx(display(r("x=") + SAME[latex]))) == in_source(f"$$x={latex}$$")


@pytest.mark.parametrize(
    "content",
    [
        inline(r("4=2") + m("novelty", e=r("2"))),
        inline(r("4=") + m("acc", val("chr", "\u20db"), e=r("2"))),
        inline(r("4=2") + m("borderBox", val("hideTop", 1), e=r("30"))),
        inline(r("4=2") + '<m:r><w:sym w:char="F0D0"/></m:r>'),
        inline(
            r("4=2") + '<m:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><m:t>1</m:t></m:r>'
        ),
        inline(r("4=2")) + words(" + 2, as was shown"),
        words("So 2 + ") + inline(r("2=4")),
        inline(r("4=2")) + OLD,
        inline(r("4=2")) + "</w:p><w:p>" + inline(r("+2") + m("novelty")),
        "<w:r><w:drawing/></w:r>",
        r"<w:r><w:instrText>EQ \f(1,2)</w:instrText></w:r>",
    ],
)
def test_what_is_not_understood_is_unread(tmp_path, content):
    assert {f.verdict for f in checked(tmp_path, f"<w:p>{content}</w:p>")} == {"unread"}


def test_findings_name_their_places(tmp_path):
    box = f"<w:drawing><w:txbxContent>{display(r('1+1=3'))}</w:txbxContent></w:drawing>"
    cells = f"<w:tc>{display(r('2+2=5'))}</w:tc><w:tc><w:p>{words('(7)')}</w:p></w:tc>"
    body = (
        f'<w:p><w:pPr><w:pStyle w:val="T"/></w:pPr>{words("Guasti")}</w:p>'
        f'<w:p>{words("See")}<w:r><w:footnoteReference w:id="4"/></w:r></w:p>'
        f"<w:p><mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback></w:p>"
        f"<w:tbl><w:tr>{cells}</w:tr><w:tr><w:trPr><w:del/></w:trPr>{cells}</w:tr></w:tbl>"
        + display(m("eqArr", e=r("3+3=7#") + m("d", e=r("8"))))
    )
    report = checked(
        tmp_path,
        body,
        styles='<w:style w:styleId="T"><w:name w:val="heading 1"/></w:style>',
        footnotes=f'<w:footnote w:id="4">{display(r("4+4=9"))}</w:footnote>',
    )
    assert [(f.source, f.heading, f.paragraph, f.equation) for f in report.errata] == [
        ("4+4=9", "Guasti", 2, ""),
        ("1+1=3", "Guasti", 3, ""),
        ("2+2=5", "Guasti", 4, "7"),
        ("3+3=7", "Guasti", 6, "8"),
    ]
    assert "notes.docx, “Guasti”, paragraph 2, footnote 1: wrong" in report.render()


def test_no_accusation_rests_on_what_an_unread_formula_may_have_changed(tmp_path):
    given, result = display(r("x=2.5")) + display(r("y=4.1")), display(r("z=x·y=12.75"))
    assert [f for f in checked(tmp_path, given + result) if f.rule]
    report = checked(tmp_path, f"{given}<w:p>{OLD}</w:p>{result}")
    assert not [f for f in report if f.rule]
    assert "unread formula at paragraph 3" in report.findings[-1].reason


def other_zip():
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as package:
        package.writestr("content.xml", "<a/>")
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.docx", docx(display(r("x=1")))[:-40], "cut off"),
        ("a.docx", docx("&a;", '<!DOCTYPE d [<!ENTITY a "b">]>'), "entities"),
        ("a.docx", docx(" " * 2_000_000), "unpacks past the limit"),
        ("a.docx", docx("<w:p>"), "damaged"),
        ("a.docx", docx("<w:p>" * 500 + "</w:p>" * 500), "nested past the limit"),
        ("a.docx", other_zip(), "no Word document"),
        ("a.docx", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        ("a.docx", b"\xd0\xcf\x11\xe0", "Word 2003"),
        ("a.docx", b"%PDF-1.5", "this is a PDF, not a Word file"),
        ("a.pdf", docx(""), "Word file, not a PDF"),
        ("a.pdf", b"<html>", "not a PDF"),
        ("a.tex", docx(""), "named .docx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_refused_with_the_cause(tmp_path, monkeypatch, name, data, message):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    (tmp_path / name).write_bytes(data)
    with pytest.raises(sf.InputError, match=message):
        sf.check(tmp_path / name)
