"""A lecturer's words: any mathematics passes, and nothing else becomes a command."""

import re
import shutil
import subprocess

import pytest

import symfort as sf

RELATIONS = r"Where $X_0/X_1 \le 3$, $k \approx 1.4$ and $a = b = c$, also as $Z_0 → ∞$."


def body_of(words, format="tex", **options):
    return sf.handout(words, **options).render(format).partition(r"\begin{document}")[2]


def test_any_relation_is_printed_as_it_was_written():
    tex = body_of(RELATIONS)
    for formula in (r"X_0/X_1 \le 3", r"k \approx 1.4", "a = b = c"):
        assert f"${formula}$" in tex
    assert re.search(r"\$Z_0 \\to +\\infty\$", tex)
    assert "X_0/X_1 ≤ 3" in sf.handout(RELATIONS).render()
    assert sf.handout(RELATIONS).render("html").count("<math") == 4


def test_a_plain_formula_takes_the_marks_of_the_notation():
    d = sf.Derivation("t", notation=sf.Notation(phasor="bar", impedance="dot"))
    d.remark("So $V = Z I$.")
    assert r"$\bar{V} = \dot{Z} \bar{I}$" in d.render("tex")


def test_prices_and_stray_commands_stay_text():
    tex = body_of(r"From $5 to $10, or \$3, 50% \input{a}")
    assert r"From \$5 to \$10, or \$3, 50\% \textbackslash{}input\{a\}" in tex


@pytest.mark.parametrize(
    "formula",
    [
        r"\input{a}",
        r"\csname input\endcsname{a}",
        r"^^5cinput{a}",
        r"\text{\immediate\openout1=a}",
        r"\begin{filecontents}{a}b\end{filecontents}",
        r"x}\par{",
        r"\cite[\input{a}]{b} x",
        r"\mine",
        r"\loop",
    ],
)
def test_what_is_not_mathematics_is_printed_as_text(formula):
    with pytest.warns(UserWarning, match="printed as text"):
        tex = body_of(f"${formula}$", macros={"mine": r"\input{a}", "loop": r"\loop\loop"})
    assert not re.search(r"\\(input|csname|openout|par|loop)\b|\\begin\{file|\^\^", tex)


def test_words_in_a_formula_are_no_markup():
    assert "<img" not in sf.handout(r"$x \le \text{<img src=x>}$").render("html")


def test_macros_are_expanded_in_every_format():
    macros = r"\newcommand{\Zk}[2][k]{Z_{#1 #2}} % \newcommand{\Zk}{no}"
    for format in ("tex", "md"):
        page = sf.handout(r"$\Zk{0} \le \Zk[s]1$", macros=macros).render(format)
        assert re.search(r"Z_\{k 0\} +\\le +Z_\{s 1\}", page)


def test_references_reach_latex_and_are_resolved_elsewhere():
    words = r"See~\eqref{symfort:operator-sum:1} and \cite[p.~4]{fortescue}."
    sheet = sf.handout(sf.derive("operator-sum"), words)
    assert r"\eqref{symfort:operator-sum:1} and \cite[p. 4]{fortescue}" in sheet.render("tex")
    assert "See (1) and [@fortescue, p. 4]." in sheet.render("md")
    assert '<a href="#symfort:operator-sum:1">(1)</a>' in sheet.render("html")


@pytest.mark.tex
def test_letters_reach_the_pdf(tmp_path):
    sf.handout("¿Qué pasa? " + RELATIONS, title="Međuspoj").save(tmp_path / "a.pdf")
    text = subprocess.check_output(["pdftotext", tmp_path / "a.pdf", "-"], text=True)
    assert "Međuspoj" in text
    assert "¿Qué pasa?" in text


@pytest.mark.tex
def test_a_key_that_nothing_has_is_told(tmp_path):
    with pytest.warns(UserWarning, match="nothing has the key 'book'"):
        sf.handout(r"See \cite{book}.").save(tmp_path / "a.pdf")


@pytest.mark.skipif(not shutil.which("pandoc"), reason="pandoc is not installed")
def test_pandoc_reads_every_formula_as_mathematics():
    notes = sf.derive(notation="iec").render("md")
    done = subprocess.run(["pandoc", "--mathml"], input=notes, capture_output=True, text=True)
    assert done.stderr == ""
    shown = re.sub(r"<annotation.*?</annotation>", "", done.stdout, flags=re.DOTALL)
    assert not re.search(r"<code|<em>|<ol|\$|\\", shown)
    assert shown.count('<math display="block"') == notes.count("$$") // 2
