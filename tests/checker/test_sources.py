"""Each way to write mathematics is found, and nothing that only looks like it."""

import json
import subprocess
import sys

import pytest

import symfort as sf

FALSE = "1 + a + a^2 = 1"
FOUND = {
    "macro of a display.tex": r"\newcommand{\eq}[1]{\begin{equation}#1\end{equation}}\eq{X}",
    "macro of an inline.tex": r"\newcommand{\m}[1]{Thus $#1$.}\m{X}",
    "macro with no argument.tex": r"\newcommand{\m}{\ensuremath{X}}\m",
    "own environment.tex": r"\newenvironment{e}[1]{\[}{\]}\begin{e}{name} X \end{e}",
    "delimited macro.tex": r"\def\be#1\ee{\begin{align}#1\end{align}}\be X \ee",
    "between rows.tex": r"\begin{align} x &= y \intertext{and $X$} &= z \end{align}",
    "inside words.tex": r"\[ x = y \text{ since $X$} \]",
    "ensured.tex": r"\ensuremath{X}",
    "other branch.tex": r"\iffalse $1 = 2$ \else $X$ \fi",
    "switch declared in a disabled part.tex": "\\iffalse \\newif\\ifx % \\ifnum\n\\fi $X$",
    "redefined environment.tex": (
        r"\renewenvironment{equation}{\old}{\endold}\begin{equation}X\end{equation}"
    ),
    "other argument.tex": r"\newcommand{\m}[2]{\ensuremath{#1} - 1 (#2)}\m{1 = 1}{see $X$}",
    "stray tick.rst": "A stray ` tick.\n\nThen :math:`X`.",
    "footnote.rst": ".. [1] See :math:`X`",
    "substitution.rst": ".. |x| replace:: :math:`X`",
    "default role.rst": "`1 = 2`\n\n.. default-role:: math\n\n`X`, :code:`1 = 2`",
    "tab.rst": ".. note::\n\n   .. math::\n\n\tX",
    "line of the fence.md": "```{math} X\n```",
    "after an unclosed display.md": "$$ x = 5\n\nNew\n\n$$X$$\n\nText\n\n$$a^4 = a$$",
}
HIDDEN = {
    "macro in an argument.tex": r"\def\z{1}\AtBeginDocument{\def\z{2}}\def\e{\end{x}} $1 + 1 = \z$",
    "global macro.tex": r"\def\z{1}{\def\z{3}\global \def\z{2}} $1 + 1 = \z$",
    "macro in an environment.tex": r"\def\z{2}\begin{example}\def\z{3}\end{example} $1 + 1 = \z$",
    "code.tex": r"\mintinline{tex}{$X$} \mintinline{tex}|$X$|",
    "nested condition.tex": r"\iffalse \ifnum1=1 b\fi $X$ \fi",
    "local macro.tex": r"\newcommand{\x}{a}{\renewcommand{\x}{2}$\x^3 = 8$} $1 + \x + \x^2 = 0$",
}
UNREAD = {
    "table.rst": "+-------------+\n| .. math:: X |\n+-------------+",
    "embedded.md": "```{eval-rst}\n.. math:: X\n```",
    "empty assumption.tex": "% symfort: assume Z_1 Z_2",
}


def checked(folder, name, text):
    (folder / name).write_text(text.replace("X", FALSE))
    return sf.check(folder / name)


@pytest.mark.parametrize("name", FOUND)
def test_false_formula_is_found(tmp_path, name):
    assert len(checked(tmp_path, name, FOUND[name]).errata) == 1


@pytest.mark.parametrize("name", HIDDEN)
def test_what_is_not_printed_is_not_accused(tmp_path, name):
    assert {f.verdict for f in checked(tmp_path, name, HIDDEN[name] + " $a^3 = 1$")} == {"proved"}


@pytest.mark.parametrize("name", UNREAD)
def test_what_is_not_read_is_reported(tmp_path, name):
    assert [finding.verdict for finding in checked(tmp_path, name, UNREAD[name])] == ["unread"]


def test_fix_never_replaces_a_macro_that_holds_both_sides(tmp_path):
    report = checked(tmp_path, "a.tex", r"\newcommand{\e}{230/10 = 32}\[ I = \e \]")
    assert [finding.fix for finding in report.errata] == [()]


def test_fix_mends_the_result_and_not_the_data():
    (erratum,) = sf.check(text=r"$\frac{100}{3 + j4} = 20 \angle 53.13^\circ$").errata
    assert [edit[2:] for edit in erratum.fix] == [("", "-")]


def test_shared_input_is_fixed_once(run, tmp_path):
    for name, text in {"one": r"\input{c}", "two": r"\input{c}", "c": f"${FALSE}$"}.items():
        (tmp_path / f"{name}.tex").write_text(text)
    assert run("check", "one.tex", "two.tex", "--fix").code == 1
    assert (tmp_path / "c.tex").read_text() == "$1 + a + a^2 = 0$"


def test_patch_keeps_the_encoding(run, tmp_path):
    (tmp_path / "a.tex").write_bytes(f"été ${FALSE}$\n".encode("latin-1"))
    run("check", "a.tex", "--diff", "-o", "a.txt")
    assert "+été $1 + a + a^2 = 0$\n".encode("latin-1") in (tmp_path / "a.txt").read_bytes()


def test_declared_code_page_counts(tmp_path):
    text = r"\usepackage[cp1251]{inputenc} $500\,\text{В} = 0.5\,\text{кВ}$"
    (tmp_path / "a.tex").write_bytes(text.encode("cp1251"))
    assert [finding.verdict for finding in sf.check(tmp_path / "a.tex")] == ["proved"]


def test_sarif_points_into_the_text_of_a_notebook(run, tmp_path):
    text = json.dumps(
        {"cells": [{"cell_type": "markdown", "source": ["a\n", "$1 = 2$"]}]}, indent=1
    )
    (tmp_path / "a.ipynb").write_text(text)
    (result,) = run("check", "a.ipynb", "--format", "sarif").json["runs"][0]["results"]
    line = result["locations"][0]["physicalLocation"]["region"]["startLine"]
    assert "1 = 2" in text.split("\n")[line - 1]


@pytest.mark.parametrize("streams", ["a.md >&-", "- <&-", "a.md 1</dev/null"])
def test_closed_stream_gets_a_message(tmp_path, streams):
    (tmp_path / "a.md").write_text("$1 = 2$")
    script = f'"$0" -m symfort check {streams}'
    done = subprocess.run(["sh", "-c", script, sys.executable], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
