"""What a check of a PDF reports, and the PDFs that it refuses."""

import base64
import io
import re
import subprocess
import sys

import pypdfium2
import pytest
from PIL import Image
from printing import compiled
from pypdf import PdfReader, PdfWriter

import symfort as sf

pytestmark = pytest.mark.tex

BOOK = r"""\section{The operator}
With $a = e^{j 2\pi/3}$ we have \begin{equation} 1 + a + a^2 = 0 \end{equation} as is known.
\newpage It follows that \begin{equation} a^2 - a = j\sqrt{3} \end{equation} and no more."""


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    return compiled(tmp_path_factory.mktemp("book"), BOOK).read_bytes()


@pytest.fixture
def book(made, tmp_path):
    (tmp_path / "book.pdf").write_bytes(made)
    return tmp_path / "book.pdf"


def test_finding_names_its_page_and_its_equation(run, book):
    done = run("check", "book.pdf", "--format", "json")
    (wrong,) = (f for f in done.json["files"][0]["findings"] if f["verdict"] == "wrong")
    assert (done.code, wrong["page"], wrong["equation"]) == (1, 2, "2")
    assert "book.pdf, page 2, equation (2): wrong" in run("check", "book.pdf").out
    (result,) = run("check", "book.pdf", "--format", "sarif").json["runs"][0]["results"]
    assert "fixes" not in result
    assert "Page 2" in result["message"]["text"]


def test_pages_are_chosen(run, book):
    assert run("check", "book.pdf", "--pages", "1").code == 0
    assert {f.page for f in sf.check(book, pages="2-")} == {2}
    assert "no page 9; it has 2" in run("check", "book.pdf", "--pages", "9").err
    assert "give them as in" in run("check", "book.pdf", "--pages", "5-2").err


def test_reports_show_the_crop(run, book, tmp_path):
    for format in ("html", "md"):
        text = run("check", "book.pdf", "--format", format).out
        crop = Image.open(io.BytesIO(base64.b64decode(re.findall(r"base64,([\w+/=]+)", text)[-1])))
        assert crop.convert("L").getextrema() == (0, 255)
        assert crop.height < 90
    run("check", "book.pdf", "-o", "errata.tex")
    assert (
        tmp_path / re.search(r"figures/[\w.-]+", (tmp_path / "errata.tex").read_text())[0]
    ).exists()
    run("check", "book.pdf", "-o", "errata.pdf")
    assert len(PdfReader(tmp_path / "errata.pdf").pages[0].images) == 1


def test_annotated_copy_marks_the_erratum(run, book, made, tmp_path):
    assert run("check", "book.pdf", "-o", "marked.pdf", "--annotate").code == 1
    first, second = PdfReader(tmp_path / "marked.pdf").pages
    (mark,) = (note.get_object() for note in second["/Annots"])
    assert not first.get("/Annots")
    assert "Read as" in mark["/Contents"]
    marked = (
        pypdfium2.PdfDocument(made)[1].get_textpage().get_text_bounded(*map(float, mark["/Rect"]))
    )
    assert sorted("".join(marked.split())) == sorted("a2−a=j√3")


def test_original_is_never_changed(run, book, made):
    for flags in (["--fix"], ["--diff"], ["-o", "book.pdf", "--annotate"], ["--annotate"]):
        assert run("check", "book.pdf", *flags).code == 2
    report = sf.check(book)
    with pytest.raises(sf.InputError, match="overwrite"):
        report.annotate(book)
    assert book.read_bytes() == made
    book.write_bytes(made + b"\n")
    with pytest.raises(sf.InputError, match="changed since"):
        report.render("html")


def rewritten(data, change):
    writer = PdfWriter(clone_from=PdfReader(io.BytesIO(data)))
    change(writer)
    writer.write(stream := io.BytesIO())
    return stream.getvalue()


def scanned(data):
    pypdfium2.PdfDocument(data)[0].render(0.5).to_pil().save(stream := io.BytesIO(), "pdf")
    return stream.getvalue()


BY_WORD = {"/Creator": "Microsoft® Word", "/Producer": "Microsoft® Word"}
SPOILT = {
    "cut off": lambda data: data[: len(data) // 2],
    "damaged": lambda data: data[:9] + data[-9:],
    "encrypted": lambda data: rewritten(data, lambda writer: writer.encrypt("secret")),
    r"Word.*\.docx": lambda data: rewritten(data, lambda writer: writer.add_metadata(BY_WORD)),
    "scan.*source": scanned,
}


@pytest.mark.parametrize("message", SPOILT)
def test_bad_pdf_is_refused_with_the_cause(book, made, message):
    book.write_bytes(SPOILT[message](made))
    with pytest.raises(sf.InputError, match=message):
        sf.check(book)


def test_scanned_page_in_a_book_is_named(book, made):
    book.write_bytes(rewritten(made, lambda writer: writer.append(io.BytesIO(scanned(made)))))
    (omission,) = sf.check(book).omissions
    assert "page 3: not read: it is a scan" in omission


def test_libraries_load_only_for_print():
    script = (
        "import sys, symfort; symfort.check(text='$1=1$').render('html');"
        "print({'pypdf', 'pypdfium2', 'defusedxml'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
