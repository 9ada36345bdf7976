"""Writes a document as LaTeX: whole, as a fragment to input, or as beamer slides."""

from collections.abc import Iterator

from symfort.derivation.steps import Citation, Text
from symfort.figures.tikz import COLOUR_DEFINITIONS, tikz
from symfort.formula.latex import latex
from symfort.formula.size import width
from symfort.formula.tree import Node
from symfort.render.breaks import LINE_WIDTH, boxed, typeset
from symfort.render.document import (
    Block,
    Cell,
    Display,
    Document,
    Figure,
    Heading,
    Paragraph,
    Row,
    Table,
)
from symfort.support.escape import escape_tex

PACKAGES = "amsmath, amssymb, booktabs, longtable, xcolor, circuitikz"
_SECTIONS = {1: r"\section", 2: r"\subsection", 3: r"\subsubsection*"}
_PAGE, _FRAME = 15.5 + 11j, 13.5 + 5.6j  # the room for a figure, in centimetres
_FRAME_LINES = 17
_ARTICLE = r"""\documentclass[11pt,a4paper,fleqn]{article}
\usepackage[margin=24mm]{geometry}
\usepackage{%s}
\usepackage[hidelinks]{hyperref}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt plus 2pt}
\setlength{\mathindent}{1.5em}
\setlength{\emergencystretch}{3em}
\allowdisplaybreaks
\raggedbottom"""
_BEAMER = r"""\documentclass[10pt,aspectratio=169,fleqn]{beamer}
\usepackage{%s}
\usefonttheme[onlymath]{serif}
\setbeamertemplate{navigation symbols}{}
\setbeamertemplate{footline}[frame number]
\setbeamersize{text margin left=7mm, text margin right=7mm}
\setlength{\mathindent}{1em}"""
_TIGHT = "".join(
    rf"\setlength{{\{name}skip}}{{4pt plus 2pt}}"
    for name in ("abovedisplay", "belowdisplay", "abovedisplayshort", "belowdisplayshort")
)


# amsmath allows one label a line, so the others copy its entry in the .aux file.
_SAME_LABEL = r"""\providecommand{\samelabel}[2]{\write\csname @auxout\endcsname{%
  \global\noexpand\expandafter\let\noexpand\csname r@#1\noexpand\expandafter\endcsname
  \noexpand\csname r@#2\endcsname}}"""


def _shared_labels(document: Document) -> list[str]:
    """The labels of results that share a line with another. They come after all displays."""
    rows = (row for block in document.blocks if isinstance(block, Display) for row in block.rows)
    lines = [rf"\samelabel{{{name}}}{{{row.label}}}%" for row in rows for name in row.aliases]
    return ["\n".join([_SAME_LABEL, *lines])] if lines else []


def whole_page(title: str, body: str, more_preamble: str = "") -> str:
    head = rf"\title{{{escape_tex(title)}}}\author{{}}\date{{}}"
    opening = [r"\begin{document}", r"\maketitle", r"\vspace{-3em}", _TIGHT]
    return "\n".join(
        [_ARTICLE % PACKAGES + more_preamble, head, *opening, "", body, r"\end{document}", ""]
    )


def article(document: Document) -> str:
    chapters = [b for b in document.blocks if isinstance(b, Heading) and b.level == 1]
    has_sections = any(isinstance(b, Heading) and b.level == 2 for b in document.blocks)
    writer, parts = _Writer(document, _PAGE), [COLOUR_DEFINITIONS]
    is_course = has_sections and len(chapters) > 3
    parts += [r"{\setlength{\parskip}{0pt}\tableofcontents}"] * is_course
    for block in document.blocks:
        if isinstance(block, Heading) and block.level == 1 and has_sections:
            parts.append(
                r"\clearpage" * is_course + rf"\setcounter{{section}}{{{int(block.number) - 1}}}"
            )
        parts.append(writer.block(block))
    parts += _shared_labels(document)
    return whole_page(
        document.title, _joined(parts), "\n\\numberwithin{equation}{section}" * has_sections
    )


def fragment(document: Document) -> str:
    writer = _Writer(document, _PAGE)
    note = (
        f"% Needs \\usepackage{{{PACKAGES}}}\n% Labels: symfort:ID for a derivation, "
        f"symfort:ID:N for its results."
    )
    blocks = map(writer.block, document.blocks)
    return _joined([note, COLOUR_DEFINITIONS, *blocks, *_shared_labels(document)]) + "\n"


def _joined(parts: list[str]) -> str:
    """A display stays in the paragraph that leads to it."""
    return "".join(
        ("\n" if part.startswith(r"\begin{align") else "\n\n") + part for part in parts
    ).strip()


def slides(document: Document) -> str:
    writer = _Writer(document, _FRAME, is_slide=True)
    parts = [_BEAMER % PACKAGES.replace("longtable, xcolor, ", ""), COLOUR_DEFINITIONS]
    parts += [
        rf"\title{{{escape_tex(document.title)}}}\date{{}}",
        r"\begin{document}",
        r"\frame{\titlepage}",
    ]
    title, frame, used = escape_tex(document.title), list[str](), 0.0

    def close() -> None:
        if frame:
            parts.append(
                f"\\begin{{frame}}[t]{{{title}}}\n{_TIGHT}\n{_joined(frame)}\n\\end{{frame}}\n"
            )
        frame.clear()

    pieces = [piece for block in document.blocks for piece in _small_blocks(block, document)]
    for block, following in zip(pieces, [*pieces[1:], None], strict=True):
        if isinstance(block, Heading) and block.level < 3:
            close()
            title, used = writer.text(block.text), 0
            parts.append(writer.block(block))
            continue
        leads = (
            following is not None
            and isinstance(block, Paragraph | Heading)
            and not isinstance(following, Figure)
        )
        if (
            used
            + _lines(block, document)
            + (_lines(following, document) if leads and following else 0)
            > _FRAME_LINES
        ):
            close()
            used = 0
        frame.append(writer.block(block))
        used += _lines(block, document)
    close()
    return "\n".join([*parts, r"\end{document}", ""])


def _small_blocks(block: Block, document: Document) -> Iterator[Block]:
    if isinstance(block, Display) and _lines(block, document) > 9 and len(block.rows) > 1:
        half = len(block.rows) // 2
        for rows in (block.rows[:half], block.rows[half:]):
            yield from _small_blocks(Display(rows), document)
    elif isinstance(block, Table):
        yield from (
            Table(block.header, block.rows[k : k + 9], block.caption)
            for k in range(0, len(block.rows), 9)
        )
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
        case Figure(drawing=drawing):
            low, high = drawing.bounds()
            return min((high - low).imag, _FRAME.imag) / 0.42 + 2.5
        case Table(rows=rows):
            return 1.15 * len(rows) + 4.5
        case Paragraph(text=text):
            return sum(len(piece) if isinstance(piece, str) else 8 for piece in text) // 88 + 1.1
    return 1.3


def _height(line: str) -> float:
    tallest = max((matrix.count(r"\\") + 1 for matrix in line.split(r"\begin")[1:]), default=1)
    return max(tallest + 0.4, 1.25 + min(line.count(r"\frac"), 1) * 1.1 + 0.3 * (r"\sqrt" in line))


class _Writer:
    def __init__(self, document: Document, room: complex, is_slide: bool = False) -> None:
        self.document = document
        self.notation = document.notation
        self.room = room
        self.is_slide = is_slide

    def text(self, text: Text) -> str:
        return "".join(
            self.citation(piece) if isinstance(piece, Citation) else self.cell(piece)
            for piece in text
        )

    def cell(self, cell: Cell) -> str:
        return f"${latex(cell, self.notation)}$" if isinstance(cell, Node) else escape_tex(cell)

    def citation(self, citation: Citation) -> str:
        label, words = self.document.cited(citation)
        if not label or (self.is_slide and citation.result is None):
            return escape_tex(f"“{citation.title}”" if label else words)
        return rf"section~\ref{{{label}}}" if citation.result is None else rf"\eqref{{{label}}}"

    def block(self, block: Block) -> str:
        match block:
            case Heading(level=3) if self.is_slide:
                return rf"\subsubsection*{{}}\textbf{{{self.text(block.text)}}}"
            case Heading(level=level, text=text, label=label):
                return f"{_SECTIONS[level]}{{{self.text(text)}}}" + rf"\label{{{label}}}" * bool(
                    label
                )
            case Paragraph(text=text):
                return self.text(text)
            case Display(rows=rows):
                return self.display(rows)
            case Figure(drawing=drawing, caption=caption):
                below = rf"\par\smallskip{{\small\itshape {self.text(caption)}\par}}"
                opening = r"\begin{center}\begin{minipage}{\linewidth}\centering"
                return "\n".join(
                    [opening, tikz(drawing, self.room), below, r"\end{minipage}\end{center}"]
                )
        return self.table(block)

    def display(self, rows: tuple[Row, ...]) -> str:
        if rows[0].label:
            name, lines = (
                "align",
                [rf"&{boxed(row, self.notation)} \label{{{row.label}}}" for row in rows],
            )
        else:
            name, lines = "align*", [f"{a} &{b}".strip() for a, b in typeset(rows, self.notation)]
        return f"\\begin{{{name}}}\n" + " \\\\\n".join(lines) + f"\n\\end{{{name}}}"

    def table(self, table: Table) -> str:
        every = [table.header, *table.rows]
        widths = [
            max(width(c) if isinstance(c, Node) else 0.5 * len(c) for c in column) + 1.2
            for column in zip(*every, strict=True)
        ]
        size = next(
            (
                name
                for name, share in (("normalsize", 1), ("small", 0.9), ("footnotesize", 0.8))
                if sum(widths) * share < LINE_WIDTH + 3
            ),
            "scriptsize",
        )
        header, *rows = (" & ".join(map(self.cell, row)) + r" \\" for row in every)
        name = "tabular" if len(rows) < 14 else "longtable"
        lines = [
            rf"\begin{{{name}}}{{{'l' * len(widths)}}}",
            r"\toprule",
            header,
            r"\midrule" + r"\endhead" * (name == "longtable"),
            *rows,
            r"\bottomrule",
            rf"\end{{{name}}}",
        ]
        caption = (
            rf"{{\small\itshape {self.text(table.caption)}\par}}\nopagebreak\smallskip"
            * bool(table.caption)
        )
        return "\n".join(
            [
                rf"\begin{{center}}{caption}\{size}\renewcommand{{\arraystretch}}{{1.15}}",
                *lines,
                r"\end{center}",
            ]
        )
