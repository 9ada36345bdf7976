"""Writes a document as one HTML file with MathML, which needs no network and no script."""

import re
from functools import cache

from jinja2 import Environment, PackageLoader, Template
from latex2mathml.converter import convert
from markupsafe import Markup

from symfort.derivation.steps import Citation, Text
from symfort.figures.svg import svg
from symfort.formula.latex import latex
from symfort.formula.tree import Node
from symfort.render.breaks import typeset
from symfort.render.document import Document, Heading
from symfort.render.text import words
from symfort.support.escape import printable

_MATRIX = re.compile(r"\\begin\{\wmatrix\}.*?\\end\{\wmatrix\}")


def template(name: str) -> Template:
    loader = PackageLoader("symfort.render")
    return Environment(
        loader=loader, autoescape=True, trim_blocks=True, finalize=_inert
    ).get_template(name)


def _inert(value: object) -> object:
    return printable(value) if type(value) is str else value


@cache
def mathml(formula: str, inline: bool = False) -> Markup:
    """Only for LaTeX that our own printer wrote, in which nothing can be markup."""
    if not formula.strip():
        return Markup()
    formula = _MATRIX.sub(r"{\g<0>}", formula)  # or a script would shrink the matrix
    markup = convert(re.sub(r"\\Big([lr]?)(?=[()/])", "", formula)).replace(
        ' xmlns="http://www.w3.org/1998/Math/MathML"', ""
    )
    return Markup(markup if inline else markup.replace("<math ", '<math displaystyle="true" ', 1))


def html(document: Document) -> str:
    def piece(part: str | Node | Citation) -> Markup | str:
        if isinstance(part, Citation):
            label, shown = document.cited(part)
            return Markup('<a href="#{}">{}</a>').format(label, shown) if label else shown
        return (
            printable(part)
            if isinstance(part, str)
            else mathml(latex(part, document.notation), inline=True)
        )

    def text(pieces: Text) -> Markup:
        return Markup().join(map(piece, pieces))

    headings = [block for block in document.blocks if isinstance(block, Heading) and block.label]
    return template("document.html").render(
        title=document.title,
        contents=headings if len(headings) > 5 else [],
        blocks=[(type(block).__name__, block) for block in document.blocks],
        text=text,
        math=mathml,
        typeset=lambda rows: typeset(rows, document.notation),
        picture=lambda figure: Markup(svg(figure.drawing, words(figure.caption, document))),
    )
