"""Writes a document as Markdown, which GitHub, pandoc and Jupyter all read alike."""

import re
from base64 import b64encode
from collections.abc import Callable
from typing import Any

from symfort.derivation.steps import Citation, Text
from symfort.figures.svg import svg
from symfort.formula.latex import latex
from symfort.formula.prose import Maths, Piece, Reference
from symfort.formula.tree import Node
from symfort.render.breaks import aligned, boxed, typeset
from symfort.render.document import Block, Display, Document, Figure, Heading, Paragraph, Table
from symfort.render.finishing import caption_of, title_of
from symfort.render.pictures import FOR_SCREEN, MEDIA_TYPES, Picture
from symfort.render.templating import Page
from symfort.render.text import words
from symfort.support.escape import escape_markdown

FigureLink = Callable[[str, bytes], str]  # from a figure's file name and bytes to where it is found
# GitHub reads emphasis and escapes between single dollars, so these are spelled another way.
_INLINE = {
    r"\\": r"\cr ", r"\,": r"\ ", r"\;": r"\ ", r"\:": r"\ ", r"\!": "",
    r"\{": r"\lbrace ", r"\}": r"\rbrace ", r"\|": r"\Vert ", "|": r"\vert ", "*": r"\ast ",
    "<": " < ", "`": "'", "](": "] (",
}  # fmt: skip
_FRAGILE = re.compile("|".join(map(re.escape, _INLINE)))


def embedded(name: str, data: bytes) -> str:
    return f"data:{MEDIA_TYPES[name[-3:]]};base64,{b64encode(data).decode()}"


def markdown(document: Document, for_jupyter: bool = False) -> str:
    return markdown_page(document, embedded, for_jupyter).whole


def markdown_page(
    document: Document, link: FigureLink = embedded, for_jupyter: bool = False
) -> Page:
    writer = MarkdownWriter(document, link, for_jupyter)
    body = "\n\n".join(map(writer.block, document.blocks))
    whole = "\n\n".join([*writer.head("###" if for_jupyter else "#"), body]) + "\n"
    return Page(whole, writer.text(title_of(document)), escape_markdown(document.author), "", body)


def _inline(formula: str) -> str:
    spelled = _FRAGILE.sub(lambda sign: _INLINE[sign[0]], formula)
    return "$" + re.sub(r"(?<![A-Za-z0-9\\])_", " _ ", spelled).strip().removesuffix("\\") + "$"


class MarkdownWriter:
    def __init__(self, document: Document, link: FigureLink, for_jupyter: bool) -> None:
        self.document = document
        self.link = link
        self.for_jupyter = for_jupyter
        self.level = 0  # of the last numbered heading

    def head(self, marks: str) -> list[str]:
        title, author = self.text(title_of(self.document)), escape_markdown(self.document.author)
        return [f"{marks} {title}"] * bool(title) + [f"*{author.strip()}*"] * bool(author)

    def text(self, text: Text) -> str:
        return "".join(map(self.piece, text))

    def piece(self, piece: Piece | Citation) -> str:
        match piece:
            case Node():
                return _inline(latex(piece, self.document.notation))
            case Maths(source=source, is_displayed=True):
                return f"\n\n{self.formula(source.replace('<', '< ').replace('](', '] ('))}\n\n"
            case Maths(source=source):
                return _inline(source)
            case Reference(command="cite", key=key, note=note):
                keys = "; ".join(f"@{name.strip()}" for name in key.split(","))
                return f"[{keys}{f', {escape_markdown(note)}' * bool(note)}]"
        return escape_markdown(words((piece,), self.document))

    def formula(self, formula: str) -> str:
        # pandoc wants \Bigl and \Bigr on one line.
        return "$$\n" + re.sub(r"\\Big[lr](?![A-Za-z])", r"\\Big", formula) + "\n$$"

    def block(self, block: Block) -> str:
        notation = self.document.notation
        match block:
            case Heading(level=level, text=text, number=number):
                level = level if number else self.level + 1  # no level may be skipped
                self.level = level if number else self.level
                marks = "#" * (level + 1 + self.for_jupyter)
                return " ".join(filter(None, (marks, number, self.text(text))))
            case Paragraph(text=text):
                return re.sub(r"^\s*(\d*)([-+=.)])", r"\1\\\2", self.text(text))
            case Display(rows=rows) if rows[0].label:
                return "\n\n".join(
                    self.formula(rf"{boxed(row, notation)} \qquad ({row.number})") for row in rows
                )
            case Display(rows=rows):
                return self.formula(aligned(typeset(rows, notation)))
            case Figure(drawing=drawing, caption=caption, name=name):
                title = words(caption, self.document)
                if isinstance(drawing, Picture):
                    target = self.link(*drawing.file(FOR_SCREEN))
                else:
                    target = self.link(f"{name}.svg", svg(drawing, title).encode())
                # An image alone in its paragraph would get a second caption from pandoc.
                return f"![{escape_markdown(title)}]({target})\\\n{self.text(caption_of(block))}"
        assert isinstance(block, Table)
        header, *lines = (
            "| " + " | ".join(map(self.piece, row)) + " |" for row in (block.header, *block.rows)
        )
        table = "\n".join([header, "|---" * len(block.header) + "|", *lines])
        return f"{self.text(caption_of(block))}\n\n{table}".strip()


def notebook(document: Document) -> str:
    """One Markdown cell for each derivation, with its figures attached."""
    import nbformat  # slow to import, and needed by nothing else

    cells: list[tuple[list[str], dict[str, dict[str, str]]]] = []

    def attached(name: str, data: bytes) -> str:
        cells[-1][1][name] = {MEDIA_TYPES[name[-3:]]: b64encode(data).decode()}
        return f"attachment:{name}"

    writer = MarkdownWriter(document, attached, for_jupyter=True)
    cells.append((writer.head("#"), {}))
    for block in document.blocks:
        if isinstance(block, Heading) and block.level < 3:
            cells.append(([], {}))
        cells[-1][0].append(writer.block(block))
    version: Any = nbformat.v4
    made = [
        version.new_markdown_cell("\n\n".join(parts), id=f"part-{k}", attachments=files)
        for k, (parts, files) in enumerate(cells)
    ]
    return str(nbformat.writes(version.new_notebook(cells=made))) + "\n"  # type: ignore[no-untyped-call]
