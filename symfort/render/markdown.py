"""Writes a document as Markdown, for GitHub or for the cells of a notebook."""

import re
from base64 import b64encode
from collections.abc import Callable
from typing import Any

from symfort.derivation.steps import Citation, Text
from symfort.figures.svg import svg
from symfort.formula.latex import latex
from symfort.formula.tree import Node
from symfort.render.breaks import aligned, boxed, typeset
from symfort.render.document import Block, Display, Document, Figure, Heading, Paragraph, Table
from symfort.render.text import words
from symfort.support.escape import escape_markdown

FigureLink = Callable[[str, str], str]  # from a figure's name and its SVG to where it is found


def embedded(_: str, picture: str) -> str:
    return "data:image/svg+xml;base64," + b64encode(picture.encode()).decode()


def markdown(document: Document, link: FigureLink = embedded, for_jupyter: bool = False) -> str:
    writer = MarkdownWriter(document, link, for_jupyter)
    title = f"{'###' if for_jupyter else '#'} {escape_markdown(document.title)}"
    return (
        "\n\n".join([title] * bool(document.title) + [*map(writer.block, document.blocks)]) + "\n"
    )


class MarkdownWriter:
    def __init__(self, document: Document, link: FigureLink, for_jupyter: bool) -> None:
        self.document = document
        self.link = link
        self.for_jupyter = for_jupyter

    def text(self, text: Text) -> str:
        return "".join(map(self.piece, text))

    def piece(self, piece: str | Node | Citation) -> str:
        if isinstance(piece, Citation):
            return escape_markdown(self.document.cited(piece)[1])
        if isinstance(piece, str):
            return escape_markdown(piece)
        formula = latex(piece, self.document.notation).replace("|", r"\vert ")
        # GitHub reads emphasis and escapes inside plain dollars, but not inside backticks.
        is_fragile = not self.for_jupyter and re.search(r"\*|\\\W|\}_", formula)
        return f"$`{formula}`$" if is_fragile else f"${formula}$"

    def formula(self, formula: str) -> str:
        return f"$$\n{formula}\n$$" if self.for_jupyter else f"```math\n{formula}\n```"

    def block(self, block: Block) -> str:
        notation = self.document.notation
        match block:
            case Heading(level=level, text=text, number=number):
                return f"{'#' * (level + 1 + self.for_jupyter)} {number} {self.text(text)}".replace(
                    "  ", " ", 1
                )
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
                target = self.link(name, svg(drawing, title))
                return f"![{escape_markdown(title)}]({target})\n\n{self.text(caption)}"
        assert isinstance(block, Table)
        header, *lines = (
            "| " + " | ".join(map(self.piece, row)) + " |" for row in (block.header, *block.rows)
        )
        table = "\n".join([header, "|---" * len(block.header) + "|", *lines])
        return f"{self.text(block.caption)}\n\n{table}".strip()


def notebook(document: Document) -> str:
    """One Markdown cell for each derivation, with its figures attached."""
    import nbformat  # slow to import, and needed by nothing else

    cells: list[tuple[list[str], dict[str, dict[str, str]]]] = [
        ([f"# {escape_markdown(document.title)}"], {})
    ]

    def attached(name: str, picture: str) -> str:
        cells[-1][1][f"{name}.svg"] = {"image/svg+xml": b64encode(picture.encode()).decode()}
        return f"attachment:{name}.svg"

    writer = MarkdownWriter(document, attached, for_jupyter=True)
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
