"""What is mathematics in each dialect, and what is code, a comment or a price."""

from pathlib import Path

import pytest

from symfort.sources.documents import read_document
from symfort.support.files import TextFile

# Each has the one formula `x = 1`. Whatever says `y = 2` is not printed as mathematics.
ONE_FORMULA = {
    "chunk.qmd": '```{python}\ns = "$y = 2$"\n```\n$x = 1$',
    "chunk of any engine.qmd": "```{nim}\n$y = 2$\n```\n$x = 1$",
    "chunk with options.md": "```{r plot, echo=FALSE}\n$y = 2$\n```\n$x = 1$",
    "chunk by class.md": "``` {.python}\n$y = 2$\n```\n$x = 1$",
    "chunk of text.Rmd": "```{theorem}\n$x = 1$\n```",
    "chunk in a division.qmd": "::: {.callout-note}\n```{r}\n$y = 2$\n```\n$x = 1$\n:::",
    "inline code.Rmd": "`r d$y = 2 + d$z` and `{python} '$y = 2$'` but $x = 1$",
    "code in a directive.md": "````{note}\n```c\n$y = 2$\n```\n$x = 1$\n````\n```\n$y = 2$\n```",
    "code between colons.md": ":::{code-block} tex\n$y = 2$\n:::\n$x = 1$",
    "code in an item.md": "- ```\n  $y = 2$\n  ```\n- $x = 1$",
    "code in a quotation.md": "> ```\n> $y = 2$\n\n$x = 1$",
    "fence in a fence.md": "~~~\n```\n$y = 2$\n~~~\n$x = 1$",
    "indented code.md": "Text\n\n    $y = 2$\n\n1. Item\n\n    $x = 1$",
    "nested quotation.md": "Text\n\n> > > $x = 1$",
    "admonition.md": "!!! note\n\n    $x = 1$\n\nText\n\n    $y = 2$",
    "options.md": "```{math}\n:label: y\nx = 1\n```",
    "block of options.md": "```{math}\n---\nlabel: y\n---\nx = 1\n```",
    "options between colons.md": ":::{math}\n---\nlabel: y\n---\nx = 1\n:::",
    "options of a figure.md": "```{figure} f.png\n---\nalt: $y = 2$\n---\n$x = 1$\n```",
    "obsidian comment.md": "%% $y = 2$ %% $x = 1$ %%\n\n$y = 2$\n%%",
    "comment in a display.md": "$$\n% y = 2 \\\\\nx = 1 % y = 2\n$$",
    "price.md": "It costs $5, and $x = 1$.",
    "price in brackets.md": "It costs $1,200 ($x = 1$).",
    "price that follows.md": "At 5$ each, $x = 1$.",
    "spaces inside.md": "So $ x = 1 $ here.",
    "endinput.tex": "$x = 1$\n\\endinput\n$y = 2$",
    "own listing.tex": r"\lstnewenvironment{py}{}{}\begin{py}$y = 2$\end{py}$x = 1$",
    "listing with options.tex": r"\lstinline[language=TeX]|$y = 2$| $x = 1$",
    "knitr.tex": "\n<<plot>>=\nd$y = 2 + d$z\n@\n$x = 1$",
}


def formulas(name, text):
    passages = read_document(Path(name), TextFile(text), False).passages
    found = (p for p in passages if p.kind not in ("heading", "item"))
    return [" ".join(p.source.masked[p.start : p.end].split()) for p in found]


@pytest.mark.parametrize("name", ONE_FORMULA)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_one_formula(name, line_end):
    assert formulas(name, ONE_FORMULA[name].replace("\n", line_end)) == ["x = 1"]


@pytest.mark.parametrize("formula", ["e = 95 %", "e = 95%", "u_{k%} = 4", r"e = 95 \%"])
def test_per_cent_sign_is_no_comment(formula):
    assert formulas("a.md", f"$${formula}$$") == [formula]
