"""Headings and items, by which the checker tells one case from the next."""

from pathlib import Path

import pytest

from symfort.sources.documents import read_document
from symfort.sources.outline import EXERCISE, FRAME, RUBRIC
from symfort.support.files import TextFile


def frame(title):
    return rf"\begin{{frame}}[plain]{{{title}}} x \end{{frame}}"


# A heading is its title and level, and an item is its depth.
OUTLINES = {
    "sections.tex": (
        r"\chapter{A}\section*[b]{The \emph{B}\label{b}}\paragraph{C $x$}\part{D}",
        [("A", 1), ("The B", 2), ("C $x$", 5), ("D", 1)],
    ),
    "frames.tex": (
        frame("A") + frame("A") + frame("A (cont.)") + frame("B") + frame("") + frame(""),
        [("A", FRAME), ("B", FRAME), ("", FRAME), ("", FRAME)],
    ),
    "titles of frames.tex": (
        "\\begin{frame}\n\\frametitle{A}\\end{frame}" * 2 + r"\frame{\frametitle{B}}",
        [("A", FRAME), ("B", FRAME)],
    ),
    "exercises.tex": (
        r"\begin{example}[Star]\end{example}\begin{solution}\end{solution}\begin{proof}\end{proof}"
        r"\begin{exampleblock}{Solution}\end{exampleblock}\begin{block}{Ejemplo 2}\end{block}"
        "\\begin{esercizio}\\end{esercizio}\n\\textbf{Problem 3.} A \\textbf{problem} arises",
        [("Star", EXERCISE), ("Ejemplo 2", EXERCISE), ("esercizio", EXERCISE), ("Problem 3.", 9)],
    ),
    "own names.tex": (
        r"\newtheorem{zz}{Exercise}\newcommand{\topic}[1]{\section{On #1}}\topic{A}\begin{zz}",
        [("On A", 2), ("zz", EXERCISE)],
    ),
    "lists.tex": (
        r"\begin{enumerate}\item\begin{itemize}\item\end{itemize}\item\end{enumerate}"
        r"\begin{questions}\question\begin{parts}\part\end{parts}\end{questions}",
        [1, 2, 1, 1, 2],
    ),
    "headings.md": (
        "# A\n\nB\n---\n\n### C ##\n\n**D**\n\n---\n\n<h4>E</h4>\n\n**Example 1.** Take",
        [("A", 1), ("B", 2), ("C", 3), ("D", RUBRIC), ("", FRAME), ("E", 4), ("Example 1.", 9)],
    ),
    "exercises.md": (
        "```{exercise} A\n```\n```{solution} a\n```\n:::{admonition} Problem B\n:::\n"
        '::: {#exm-c}\n:::\n::: {.proof}\n:::\n\n!!! example "D"\n\n> [!example] E\n\n!!! note',
        [(title, EXERCISE) for title in ("A", "Problem B", "exm", "D", "E")],
    ),
    "lists.md": ("1. a\n   - b\n\n     text\n   - c\n2. d\n\nText\n\n* e", [1, 2, 2, 1, 1]),
    "only alike.md": ("$$\nx\n- y\n===\n$$\n<!--\n# A\n-->\n```\n# B\n- c\n```\n\n    - d", []),
    "headings.rst": (
        "===\nOne\n===\n\nTwo\n===\n\nSub\n---\n\nToo\n===\n\n.. rubric:: R\n\n.. exercise:: E\n"
        "\n.. solution:: e\n",
        [("One", 1), ("Two", 2), ("Sub", 3), ("Too", 2), ("R", RUBRIC), ("E", EXERCISE)],
    ),
    "lists.rst": ("#. a\n\n   * b\n   * c\n\n#. d\n\n.. math::\n\n   - x = y", [1, 2, 2, 1]),
}


@pytest.mark.parametrize("name", OUTLINES)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_outline(name, line_end):
    text, expected = OUTLINES[name]
    passages = read_document(Path(name), TextFile(text.replace("\n", line_end)), False).passages
    marks = [p for p in passages if p.kind in ("heading", "item")]
    assert [p.level if p.kind == "item" else (p.text, p.level) for p in marks] == expected
