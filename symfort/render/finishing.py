"""The last pass over a document: numbers for figures and tables, its language, and safe prose."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from symfort.derivation.steps import Citation, Text
from symfort.figures.drawing import Drawing
from symfort.formula.macros import Macros
from symfort.formula.notation import with_decimal_sign
from symfort.formula.prose import Maths, Piece, Prose, prose
from symfort.render.document import (
    Block,
    Cell,
    Document,
    Figure,
    Heading,
    Paragraph,
    Table,
    Work,
    laid_out,
)
from symfort.support.messages import say, translated


def finished(work: Work, steps: str = "usual") -> Document:
    document = laid_out(work, steps)
    document.notation = notation = with_decimal_sign(work.notation)
    document.author, document.macros = work.author, work.macros
    has_chapters = any(chapter.title for chapter in work.chapters)
    counts, prefix = Counter[type](), ""

    def numbered(block: Figure | Table) -> str:
        counts[type(block)] += 1
        return f"{prefix}{counts[type(block)]}"

    def finish(block: Block) -> Block:
        match block:
            case Heading() | Paragraph():
                return replace(block, text=printable_text(block.text, work.macros))
            case Figure(drawing=drawing, caption=caption):
                if isinstance(drawing, Drawing):
                    drawing = replace(drawing, notation=notation)
                caption, number = printable_text(caption, work.macros), numbered(block)
                document.numbers[f"symfort:figure:{block.name}"] = number
                return replace(block, drawing=drawing, caption=caption, number=number)
            case Table(header=header, rows=rows, caption=caption):
                header, *body = (tuple(map(_cell, row)) for row in (header, *rows))
                number = numbered(block) if caption else ""
                return Table(header, tuple(body), printable_text(caption, work.macros), number)
        return block

    if document.lone:
        document.lone = replace(document.lone, text=title_of(document))
    for k, block in enumerate(document.blocks):
        if has_chapters and isinstance(block, Heading) and block.level == 1:
            counts, prefix = Counter(), f"{block.number}."
        document.blocks[k] = finish(block)
    return document


def _cell(cell: Cell) -> Cell:
    return translated(cell) if isinstance(cell, str) else cell


def printable_text(text: Text, macros: Macros) -> Text:
    """Every writer takes its text from here, so none sees LaTeX that has not been vetted."""
    return tuple(_vetted(text, macros))


def _vetted(text: Text, macros: Macros) -> Iterator[Piece | Citation]:
    for piece in text:
        if isinstance(piece, Prose):
            yield from _vetted(prose(piece), macros)
        elif isinstance(piece, Maths):
            from symfort.render.mathematics import made_safe

            yield made_safe(piece, macros)
        else:
            yield piece


def title_of(document: Document) -> Text:
    return printable_text((document.title,), document.macros)


def caption_of(block: Figure | Table, number: str = "") -> Text:
    """With its number before it, or else what a writer has for that."""
    if not block.number:
        return block.caption
    number = number or block.number
    if isinstance(block, Figure):
        name = say("Figure {number}", number=number)
    else:
        name = say("Table {number}", number=number)
    return (translated(name) + ". " * bool(block.caption), *block.caption)
