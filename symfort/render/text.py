"""Writes a document as Unicode text, for the terminal."""

import re
import textwrap

from symfort.derivation.steps import Citation, Text
from symfort.formula.plain import plain, plain_lines
from symfort.formula.prose import Maths, Piece, Reference
from symfort.formula.tree import Equation
from symfort.render.document import Block, Display, Document, Figure, Heading, Paragraph, Row, Table
from symfort.render.finishing import caption_of, title_of
from symfort.render.templating import Page
from symfort.support.escape import printable
from symfort.support.messages import say, translated

_COLUMNS = 96
_INDENT = "    "


def words(text: Text, document: Document) -> str:
    def piece(part: Piece | Citation) -> str:
        match part:
            case Citation():
                return document.cited(part)[1]
            case Maths(source=source):
                from symfort.render.mathematics import in_unicode

                return in_unicode(source)
            case Reference(command="cite", key=key, note=note):
                return f"[{key}{f', {note}' * bool(note)}]"
            case Reference(command=command, key=key):
                number = document.numbers.get(key, key)
                return f"({number})" if command == "eqref" else number
        return part if isinstance(part, str) else plain(part, document.notation)

    return printable("".join(map(piece, text)))


def text_page(document: Document) -> Page:
    title, author = words(title_of(document), document), printable(document.author)
    head = [f"{title}\n{'═' * len(title)}\n"] * bool(title) + [f"{author}\n"] * bool(author)
    parts = []
    for block, following in zip(document.blocks, [*document.blocks[1:], None], strict=False):
        leads = isinstance(block, Paragraph) and isinstance(following, Display)
        parts.append(_block(block, document) + "\n" * (not leads))
    return Page("\n".join(head + parts), title, author, "", "\n".join(parts))


def _block(block: Block, document: Document) -> str:
    match block:
        case Heading(level=level, text=title, number=number):
            line = f"{number} {words(title, document)}".strip()
            return f"{line}\n{'═─┄'[level - 1] * len(line)}"
        case Paragraph():
            return textwrap.fill(words(block.text, document), _COLUMNS)
        case Figure():
            caption = words(caption_of(block), document)
            note = say("[{caption} The other formats draw it.]", caption=caption)
            return textwrap.fill(translated(note), _COLUMNS)
        case Display(rows=rows):
            lines, margin = [], 0
            for row in rows:
                if row.left:
                    margin = len(plain(row.left, document.notation)) + 2 * row.follows + 1
                lines += _row(row, margin if margin < 30 else 2, document)
            return "\n".join(_INDENT + line for line in lines)
    assert isinstance(block, Table)
    cells = [[words((cell,), document) for cell in row] for row in (block.header, *block.rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["─" * width for width in widths])
    table = ("  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
    return "\n".join([textwrap.fill(words(caption_of(block), document), _COLUMNS), *table]).lstrip(
        "\n"
    )


def _row(row: Row, margin: int, document: Document) -> list[str]:
    lines = _formula(row, margin, document)
    for other in row.more:
        following = _formula(other, margin, document)
        joined = lines[-1] + (",   " if other.left else " ") + following[0].lstrip()
        is_flat = len(following) == 1 and "⎣" not in lines[-1]
        if is_flat and len(joined) < _COLUMNS - 16:
            lines[-1] = joined
        else:
            lines += ["  " * (row.follows and bool(other.left)) + line for line in following]
    if not row.label:
        return lines
    width = max(map(len, lines))
    return [
        "┃ " * row.boxed + line.ljust(width) + f"   ({row.number})" * (k == len(lines) // 2)
        for k, line in enumerate(lines)
    ]


def _formula(row: Row, margin: int, document: Document) -> list[str]:
    if row.left is None:
        lines = plain_lines(row.right, document.notation, " " * margin + "= ")
    else:
        lines = plain_lines(Equation(row.left, row.right), document.notation, "⇒ " * row.follows)
        if len(lines) > 1 and max(map(len, lines)) > _COLUMNS - 8:
            lines = plain_lines(row.left, document.notation, "⇒ " * row.follows) + plain_lines(
                row.right, document.notation, "  = "
            )
    lines = [line.replace(" = ", " ≠ ") for line in lines] if row.differs else lines
    if len(lines) == 1:
        pieces, lines = re.split(r"(?<=\S)(?= [+−=] )", lines[0]), [""]
        for piece in pieces:
            if lines[-1] and len(lines[-1] + piece) > _COLUMNS - 8:
                lines.append(" " * (margin + 1))
            lines[-1] += piece
    if not row.defines:
        return lines
    column = next(line.index(" = ") for line in lines if " = " in line) + 1
    return [x[:column] + (":" if x[column:].startswith("= ") else " ") + x[column:] for x in lines]
