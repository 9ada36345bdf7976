"""Writes a document as LaTeX: whole, or as a fragment to input."""

from symfort.derivation.steps import Citation, Text
from symfort.figures.drawing import Drawing
from symfort.figures.tikz import COLOUR_DEFINITIONS, tikz
from symfort.formula.latex import latex
from symfort.formula.prose import Maths, Piece, Reference
from symfort.formula.size import width
from symfort.formula.tree import Node
from symfort.render.breaks import LINE_WIDTH, boxed, typeset
from symfort.render.document import (
    Block,
    Display,
    Document,
    Figure,
    Heading,
    Paragraph,
    Row,
    Table,
)
from symfort.render.finishing import caption_of, title_of
from symfort.render.pictures import FOR_TEX, Picture
from symfort.render.templating import Page
from symfort.render.tex_page import language_lines
from symfort.support.escape import escape_tex
from symfort.support.messages import say, translated

PACKAGES = "amsmath, amssymb, booktabs, longtable, xcolor, circuitikz"
_SECTIONS = {1: r"\section", 2: r"\subsection", 3: r"\subsubsection*"}
_PAGE = 15.5 + 11j  # the room for a figure, in centimetres
_CLASS = r"""\documentclass[11pt,a4paper,fleqn]{article}
\usepackage[margin=24mm]{geometry}"""
_LAYOUT = r"""\usepackage[hidelinks]{hyperref}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt plus 2pt}
\setlength{\mathindent}{1.5em}
\setlength{\emergencystretch}{3em}
\allowdisplaybreaks
\raggedbottom"""
_BY_CHAPTER = "".join(rf"\numberwithin{{{n}}}{{section}}" for n in ("equation", "figure", "table"))
_NUMBER = "\ue000"  # stands for TeX's own number in words that are still to be escaped
TIGHT = "".join(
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


def article(document: Document) -> str:
    return article_page(document).whole


def article_page(document: Document) -> Page:
    chapters = [b for b in document.blocks if isinstance(b, Heading) and b.level == 1]
    has_sections = any(isinstance(b, Heading) and b.level == 2 for b in document.blocks)
    writer, parts = Writer(document, _PAGE), [COLOUR_DEFINITIONS]
    is_course = has_sections and len(chapters) > 3
    name = escape_tex(translated(say("Contents")))
    contents = rf"\renewcommand{{\contentsname}}{{{name}}}"
    parts += [rf"{{\setlength{{\parskip}}{{0pt}}{contents}\tableofcontents}}"] * is_course
    for block in document.blocks:
        if isinstance(block, Heading) and block.level == 1 and has_sections:
            parts.append(
                r"\clearpage" * is_course + rf"\setcounter{{section}}{{{int(block.number) - 1}}}"
            )
        parts.append(writer.block(block))
    body = joined(parts + _shared_labels(document))
    title, author = writer.text(title_of(document)), writer.text((document.author,))
    needs = [*language_lines(title + author + body), rf"\usepackage{{{PACKAGES}}}"]
    whole = [_CLASS, *needs, _LAYOUT, *[_BY_CHAPTER] * has_sections]
    whole += [rf"\title{{{title}}}\author{{{author}}}\date{{}}", r"\begin{document}"]
    whole += [r"\maketitle", rf"\vspace{{-{1 if author else 3}em}}"] * bool(title or author)
    whole += [TIGHT, "", body, "\\end{document}\n"]
    preamble = "\n".join(needs + [_BY_CHAPTER] * has_sections)
    return Page("\n".join(whole), title, author, preamble, body)


def fragment(document: Document) -> Page:
    writer = Writer(document, _PAGE)
    blocks = map(writer.block, filter(None, [document.lone, *document.blocks]))
    body = joined([COLOUR_DEFINITIONS, *blocks, *_shared_labels(document)])
    preamble = rf"\usepackage{{{PACKAGES}}}"
    preamble += r"\usepackage[T1]{fontenc}" * (not body.isascii())
    note = (
        f"% Needs {preamble}\n% Labels: symfort:ID for a derivation, symfort:ID:N for its results."
    )
    title, author = writer.text(title_of(document)), writer.text((document.author,))
    return Page(f"{note}\n\n{body}\n", title, author, preamble, body)


def joined(parts: list[str]) -> str:
    """A display stays in the paragraph that leads to it."""
    return "".join(
        ("\n" if part.startswith(r"\begin{align") else "\n\n") + part for part in parts
    ).strip()


class Writer:
    def __init__(self, document: Document, room: complex, is_slide: bool = False) -> None:
        self.document = document
        self.notation = document.notation
        self.room = room
        self.is_slide = is_slide

    def text(self, text: Text) -> str:
        return "".join(map(self.piece, text))

    def piece(self, piece: Piece | Citation) -> str:
        match piece:
            case Citation():
                return self.citation(piece)
            case Maths(source=source, is_displayed=is_displayed):
                return f"\n\\[ {source} \\]\n" if is_displayed else f"${source}$"
            case Reference(command=command, key=key, note=note):
                key = self.document.shared.get(key, key)
                return "\\" + command + f"[{escape_tex(note)}]" * bool(note) + f"{{{key}}}"
            case Node():
                return f"${latex(piece, self.notation)}$"
        return escape_tex(piece)

    def with_number(self, words: Text, number: str) -> str:
        """Words in which `_NUMBER` stands for a number that TeX works out."""
        first, *rest = words
        halves = map(escape_tex, str(first).split(_NUMBER))
        return number.join(halves).replace(f" {number}", f"~{number}") + self.text(tuple(rest))

    def citation(self, citation: Citation) -> str:
        label, words = self.document.cited(citation)
        if not label or (self.is_slide and citation.result is None):
            return escape_tex(f"“{citation.title}”" if label else words)
        if citation.result is not None:
            return rf"\eqref{{{label}}}"
        section = translated(say("section {number}", number=_NUMBER))
        return self.with_number((section,), rf"\ref{{{label}}}")

    def caption(self, block: Figure | Table) -> str:
        """A fragment goes on with the numbers of the document round it."""
        if self.is_slide or not block.number:
            return self.text(caption_of(block))
        counter = "figure" if isinstance(block, Figure) else "table"
        label = rf"\label{{symfort:figure:{block.name}}}" if isinstance(block, Figure) else ""
        words = self.with_number(caption_of(block, _NUMBER), rf"\the{counter}{{}}")
        return rf"\refstepcounter{{{counter}}}{label}{words}"

    def picture(self, drawing: Drawing | Picture) -> str:
        if isinstance(drawing, Drawing):
            return tikz(drawing, self.room)
        size = rf"width=0.7\linewidth, height={min(self.room.imag, 8):g}cm, keepaspectratio"
        return rf"\includegraphics[{size}]{{figures/{drawing.file(FOR_TEX)[0]}}}"

    def block(self, block: Block) -> str:
        match block:
            case Heading(level=level, text=text, label=label):
                command = f"{_SECTIONS[level]}{{{self.text(text)}}}"
                return command + rf"\label{{{label}}}" * bool(label)
            case Paragraph(text=text):
                return self.text(text)
            case Display(rows=rows):
                return self.display(rows)
            case Figure(drawing=drawing):
                below = rf"\par\smallskip{{\small\itshape {self.caption(block)}\par}}"
                opening = r"\begin{center}\begin{minipage}{\linewidth}\centering"
                return "\n".join(
                    [opening, self.picture(drawing), below, r"\end{minipage}\end{center}"]
                )
        return self.table(block)

    def display(self, rows: tuple[Row, ...]) -> str:
        if rows[0].label:
            name, lines = (
                "align",
                [f"&{boxed(row, self.notation)} {self.number(row)}" for row in rows],
            )
        else:
            name, lines = "align*", [f"{a} &{b}".strip() for a, b in typeset(rows, self.notation)]
        return f"\\begin{{{name}}}\n" + " \\\\\n".join(lines) + f"\n\\end{{{name}}}"

    def number(self, row: Row) -> str:
        """Slides show the numbers that the notes have."""
        return rf"\tag{{{row.number}}}" * self.is_slide + rf"\label{{{row.label}}}"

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
        header, *rows = (" & ".join(map(self.piece, row)) + r" \\" for row in every)
        # TeX leaves no gap between rows, so their fractions would touch.
        rows = [row + r" \addlinespace[3pt]" * (r"\frac" in row) for row in rows]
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
        caption = rf"{{\small\itshape {self.caption(table)}\par}}\nopagebreak\smallskip" * bool(
            table.caption
        )
        # A short table stays on one page with its caption.
        box = (r"\begin{minipage}{\linewidth}\centering", r"\end{minipage}")
        opening, closing = box if name == "tabular" else ("", "")
        return "\n".join(
            [
                rf"\begin{{center}}{opening}{caption}\{size}\renewcommand{{\arraystretch}}{{1.15}}",
                *lines,
                closing + r"\end{center}",
            ]
        )
