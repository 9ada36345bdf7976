"""Writes a document as one HTML file with MathML, which needs no network and no script."""

import re
from functools import cache
from xml.etree.ElementTree import tostring

from jinja2 import Environment, PackageLoader, Template
from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

from symfort.derivation.steps import Citation, Text
from symfort.figures.drawing import Drawing
from symfort.figures.svg import svg
from symfort.formula.latex import latex
from symfort.formula.prose import REFERENCE, Maths, Piece, Reference, prose
from symfort.formula.tree import Node
from symfort.render.breaks import typeset
from symfort.render.document import Document, Figure, Heading
from symfort.render.finishing import caption_of, title_of
from symfort.render.markdown import embedded
from symfort.render.pictures import FOR_SCREEN
from symfort.render.templating import Page
from symfort.render.text import words
from symfort.support.escape import printable
from symfort.support.messages import spoken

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
    if not formula.strip():
        return Markup()
    formula = _MATRIX.sub(r"{\g<0>}", formula)  # or a script would shrink the matrix
    formula = re.sub(r"\\Big([lr]?)(?=[()/\[\]])", "", formula).replace("{aligned}", "{split}")
    root = convert_to_element(formula)
    root.attrib = {} if inline else {"displaystyle": "true"}
    # The converter leaves the words of a formula unescaped, and its own signs as entities.
    return Markup(re.sub(r"&amp;(?=#x[0-9A-Fa-f]+;)", "&", tostring(root, encoding="unicode")))


def _own_mathml(maths: Maths, document: Document) -> Markup | str:
    def number(reference: re.Match[str]) -> str:
        return rf"\text{{{words(prose(reference[0]), document)}}}"

    try:
        formula = mathml(REFERENCE.sub(number, maths.source), not maths.is_displayed)
    except Exception:  # the converter has an error of its own for each slip in LaTeX
        return words((maths,), document)
    return Markup('<span class="own">{}</span>').format(formula) if maths.is_displayed else formula


def html_page(document: Document) -> Page:
    def link(label: str, shown: str) -> Markup | str:
        return Markup('<a href="#{}">{}</a>').format(label, shown) if label else shown

    def piece(part: Piece | Citation) -> Markup | str:
        match part:
            case Citation():
                return link(*document.cited(part))
            case Reference(key=key) if key in document.numbers:
                return link(key, words((part,), document))
            case Maths():
                return _own_mathml(part, document)
            case Node():
                return mathml(latex(part, document.notation), inline=True)
        return words((part,), document)

    def text(pieces: Text) -> Markup:
        return Markup().join(map(piece, pieces))

    def picture(figure: Figure) -> Markup:
        title = words(figure.caption, document)
        if isinstance(figure.drawing, Drawing):
            return Markup(svg(figure.drawing, title))
        source = embedded(*figure.drawing.file(FOR_SCREEN))
        return Markup('<img src="{}" alt="{}">').format(source, title)

    headings = [block for block in document.blocks if isinstance(block, Heading) and block.label]
    page, title = template("document.html"), title_of(document)
    values = {
        "title": words(title, document),
        "heading": text(title),
        "author": document.author,
        "language": spoken().tag,
        "contents": headings if len(headings) > 5 else [],
        "blocks": [(type(block).__name__, block) for block in document.blocks],
        "text": text,
        "caption": lambda block: text(caption_of(block)),
        "math": mathml,
        "typeset": lambda rows: typeset(rows, document.notation),
        "picture": picture,
    }
    whole = page.render(values)
    style = whole[whole.index("<style>") : whole.index("</head>")]
    body = whole[whole.index("<main>") : whole.rindex("</body>")]
    return Page(whole, str(escape(values["title"])), str(text((document.author,))), style, body)
