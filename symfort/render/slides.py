"""Writes a document as beamer slides. A frame ends only between two equations."""

from collections.abc import Iterator
from dataclasses import replace

from symfort.figures.drawing import Drawing
from symfort.figures.tikz import COLOUR_DEFINITIONS
from symfort.render.breaks import typeset
from symfort.render.document import Block, Display, Document, Figure, Heading, Paragraph, Row, Table
from symfort.render.finishing import title_of
from symfort.render.templating import Page
from symfort.render.tex import PACKAGES, TIGHT, Writer, joined
from symfort.render.tex_page import language_lines

_ROOM = 13.5 + 5.2j  # for a figure, in centimetres
_FRAME_LINES = 19.5
_SURE_TO_FIT = 16  # lines are estimates, so a fuller frame may shrink if it has to
_TABLE_ROWS = 9
_LAYOUT = r"""\usefonttheme[onlymath]{serif}
\setbeamertemplate{navigation symbols}{}
\setbeamertemplate{footline}[frame number]
\setbeamersize{text margin left=7mm, text margin right=7mm}
\setlength{\mathindent}{1em}
\setlength{\parskip}{2pt}"""


def slides(document: Document) -> Page:
    writer = Writer(document, _ROOM, is_slide=True)
    title, author = writer.text(title_of(document)), writer.text((document.author,))
    body = "\n".join(_frames(document, writer, title))
    packages = rf"\usepackage{{{PACKAGES.replace('longtable, xcolor, ', '')}}}"
    preamble = "\n".join([*language_lines(title + author + body), packages, COLOUR_DEFINITIONS])
    whole = [
        r"\documentclass[10pt,aspectratio=169,fleqn]{beamer}",
        preamble,
        _LAYOUT,
        rf"\title{{{title}}}\author{{{author}}}\date{{}}",
        r"\begin{document}",
        r"\frame{\titlepage}",
        body,
        "\\end{document}\n",
    ]
    return Page("\n".join(whole), title, author, preamble, body)


def _frames(document: Document, writer: Writer, title: str) -> Iterator[str]:
    """A case has frames of its own, which name its derivation too, or else its chapter."""
    frame: list[Block] = []
    chapter, section, subtitle = title, title, ""

    def lines(*more: Block) -> float:
        return sum(_lines(block, document) for block in (*frame, *more)) + bool(subtitle)

    def closed() -> Iterator[str]:
        if frame:
            head = f"[t{',shrink' * (lines() > _SURE_TO_FIT)}]{{{title}}}{subtitle}"
            content = joined(list(map(writer.block, frame)))
            yield f"\\begin{{frame}}{head}\n{TIGHT}\n{content}\n\\end{{frame}}\n"
        frame.clear()

    for group in _groups(document):
        if isinstance(first := group[0], Heading):
            yield from closed()
            title = writer.text(first.text)
            chapter = title if first.level == 1 else chapter
            section = title if first.level < 3 else section
            subtitle = f"{{{chapter if first.closes_chapter else section}}}" * (first.level == 3)
            yield from [writer.block(first)] * (first.level < 3)
            continue
        if lines(*group) > _FRAME_LINES:
            yield from closed()
        frame += group
    yield from closed()


def _groups(document: Document) -> Iterator[list[Block]]:
    """What stays on one frame.

    That is a reason with its first equation, a chain with its result, and a closing remark with
    the equation that it speaks of.
    """
    pieces = [
        piece
        for block in _with_left_sides(document.blocks)
        for piece in _small_blocks(block, document)
    ]
    group: list[Block] = []
    ahead = [*pieces, None, None]
    for block, following, then in zip(pieces, ahead[1:], ahead[2:], strict=False):
        group.append(block)
        is_closing = isinstance(following, Paragraph) and isinstance(then, Heading | None)
        if isinstance(block, Display) and is_closing:
            continue
        is_chain = isinstance(block, Display) and not block.rows[0].label
        if not isinstance(following, Display) or not (
            isinstance(block, Paragraph) or (is_chain and following.rows[0].label)
        ):
            yield group
            group = []


def _with_left_sides(blocks: list[Block]) -> Iterator[Block]:
    """A chain that goes on after some words says its left side again, as it may open a frame."""
    left = None
    for block in blocks:
        if isinstance(block, Display):
            first, *others = block.rows
            block = Display((replace(first, left=first.left or left), *others))
            left = next((row.left for row in reversed(block.rows) if row.left), left)
        yield block


def _small_blocks(block: Block, document: Document) -> Iterator[Block]:
    if isinstance(block, Table):
        for k in range(0, len(block.rows), _TABLE_ROWS):
            yield replace(block, rows=block.rows[k : k + _TABLE_ROWS])
        return
    rows: tuple[Row, ...] = block.rows if isinstance(block, Display) else ()
    starts = [k for k, row in enumerate(rows) if k and row.left is not None]
    if starts and _lines(block, document) > _FRAME_LINES / 2:
        middle = min(starts, key=lambda k: abs(2 * k - len(rows)))
        for half in (rows[:middle], rows[middle:]):
            yield from _small_blocks(Display(half), document)
    else:
        yield block


def _lines(block: Block, document: Document) -> float:
    """About how many lines of a slide the block takes."""
    match block:
        case Display(rows=rows):
            groups = [(row,) for row in rows] if rows[0].label else [rows]
            lines = (
                "".join(line) for group in groups for line in typeset(group, document.notation)
            )
            return 0.8 + sum(map(_height, lines)) + 0.7 * len(rows) * bool(rows[0].label)
        case Figure(drawing=drawing, caption=caption):
            low, high = drawing.bounds() if isinstance(drawing, Drawing) else (0j, _ROOM)
            words = _lines(Paragraph(caption), document)
            return min((high - low).imag, _ROOM.imag) / 0.42 + 1.4 + words
        case Table(rows=rows):
            return 1.15 * len(rows) + 4.5
        case Paragraph(text=text):
            lengths = (len(piece) if isinstance(piece, str) else 8 for piece in text)
            displays = sum(getattr(piece, "is_displayed", False) for piece in text)
            return sum(lengths) // 88 + 1.1 + 4 * displays
    return 1.3


def _height(line: str) -> float:
    tallest = max((matrix.count(r"\\") + 1 for matrix in line.split(r"\begin")[1:]), default=1)
    return max(tallest + 0.4, 1.25 + min(line.count(r"\frac"), 1) * 1.1 + 0.3 * (r"\sqrt" in line))
