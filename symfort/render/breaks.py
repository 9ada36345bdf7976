"""Breaks long formulas into lines, from an estimate of their width in em."""

import itertools
from dataclasses import dataclass, replace

from symfort.formula.build import as_factor
from symfort.formula.latex import latex, needs_dot
from symfort.formula.notation import Notation
from symfort.formula.size import SIGN_WIDTH, width
from symfort.formula.tree import (
    Fraction,
    Group,
    Negative,
    Node,
    Number,
    Parallel,
    Product,
    Sum,
)
from symfort.render.document import Row

LINE_WIDTH = 36.0
_RAGGED = 1.5  # arrows further apart than this look better flush


@dataclass(frozen=True)
class _Piece:
    """`glue` joins it to the piece before on one line, and `restart` begins a new line with it."""

    text: str
    width: float
    glue: str = " "
    restart: str = ""


def _pieces(node: Node, room: float, notation: Notation) -> list[_Piece]:
    def inside(part: Node, before: str = "", after: str = "", **joint: str) -> list[_Piece]:
        found = _pieces(part, room, notation)
        found[0] = _Piece(
            before + found[0].text, found[0].width + SIGN_WIDTH * bool(before), **joint
        )
        found[-1] = _Piece(
            found[-1].text + after,
            found[-1].width + 0.5 * bool(after),
            found[-1].glue,
            found[-1].restart,
        )
        return found

    if isinstance(node, Sum) and width(node) > room / 2:
        pieces = inside(node.parts[0])
        for term in node.parts[1:]:
            pieces += inside(term.body, "- ") if isinstance(term, Negative) else inside(term, "+ ")
        return pieces
    if width(node) > room - 4:
        match node:
            case Negative(body=body):
                return inside(body, "-")
            case Group(body=body):
                opener, closer = "[]" if node.bracket == "[" else "()"
                return inside(body, rf"\Bigl{opener} ", rf" \Bigr{closer}")
            case Parallel(parts=parts):
                return inside(parts[0]) + [
                    piece for part in parts[1:] for piece in inside(part, r"\parallel ")
                ]
            case Product(parts=parts):
                pieces = inside(parts[0])
                for before, part in itertools.pairwise(parts):
                    head, *rest = inside(
                        part, glue=r" \cdot " if needs_dot(before, part) else " ", restart=r"\cdot "
                    )
                    if pieces[-1].width < 4:
                        small = pieces.pop()
                        head = _Piece(
                            small.text + head.glue + head.text,
                            small.width + head.width,
                            small.glue,
                            small.restart,
                        )
                    pieces += [head, *rest]
                return pieces
            case Fraction(first=above, second=below) if width(below) < room / 2:
                return inside(Product((Fraction(Number("1"), below), as_factor(above))))
            case Fraction(first=above, second=below):
                return inside(as_factor(above)) + inside(Group(below), r"\Big/ ")
    return [_Piece(latex(node, notation), width(node))]


def _lines(node: Node, first_room: float, room: float, notation: Notation) -> list[str]:
    lines, left = [""], first_room
    for piece in (
        _pieces(node, room, notation)
        if width(node) > first_room
        else [_Piece(latex(node, notation), 0)]
    ):
        if lines[-1] and piece.width > left:
            lines.append(piece.restart + piece.text)
            left = room - piece.width - 1
        else:
            lines[-1] += piece.glue * bool(lines[-1]) + piece.text
            left -= piece.width
    return lines


@dataclass
class _Line:
    """The parts before and after the point of alignment, and the room that is left on it."""

    before: str
    after: str
    room: float


def typeset(rows: tuple[Row, ...], notation: Notation) -> list[tuple[str, str]]:
    """The lines of a display. A chain runs on along its line while it fits.

    The first signs of equality stand in one column where all fits, and else each line starts flush.
    """
    is_numbered = bool(rows[0].label)
    room = LINE_WIDTH - (5 if rows[0].boxed else 2) * is_numbered
    rows = (*rows, *rows[0].more)
    lefts = [
        width(row.left) + 2.0 * (row.follows and not row.label) if row.left else 0 for row in rows
    ]
    is_alike = len({row.follows for row in rows}) == 1
    if len(rows) > 1 and (is_numbered or (all(row.left for row in rows) and is_alike)):
        side_by_side = sum(
            left + width(row.right) + (3.8 if row.left else 1.5)
            for row, left in zip(rows, lefts, strict=True)
        )
        if side_by_side - 2 < room:
            parts = (
                (r", \qquad " if row.left else " ") * bool(k)
                + _row_lines(row, 0, None if row.left else 0, 99, notation)[0].after
                for k, row in enumerate((rows[0], *(replace(r, follows=False) for r in rows[1:])))
            )
            return [("", "".join(parts))]
    margin = max(lefts)
    is_aligned = margin < 5 or all(margin + 1.5 + width(row.right) <= room for row in rows)
    is_aligned &= not (all(row.follows for row in rows) and margin - min(lefts) > _RAGGED)
    lines: list[_Line] = []
    for row, left in zip(rows, lefts, strict=True):
        needed = width(row.right) + 1.5
        if row.left is None and lines and needed <= lines[-1].room:
            lines[-1].after += " = " + latex(row.right, notation)
            lines[-1].room -= needed
        else:
            lines += _row_lines(row, left, margin if is_aligned else None, room, notation)
    return [(line.before, line.after) for line in lines]


def _row_lines(
    row: Row, left: float, margin: float | None, room: float, notation: Notation
) -> list[_Line]:
    sign, arrow = (
        r"\neq " if row.differs else ":= " if row.defines else "= ",
        r"\Rightarrow\; " * (row.follows and not row.label),
    )
    before = _lines(row.left, room - 2, room - 2, notation) if row.left else [""]
    before[0] = arrow + before[0]
    needed = width(row.right) + 1.5
    if margin is None and row.left and left + needed <= room:
        return [_Line("", f"{before[0]} {sign}{latex(row.right, notation)}", room - left - needed)]
    indent = 1 if margin is None else margin
    first, *more = _lines(row.right, room - indent - 1.5, room - indent - 2, notation)
    if margin is None:
        lines = [_Line("", r"\qquad " * bool(k) + text, 0) for k, text in enumerate(before) if text]
        lines.append(_Line("", r"\quad " + sign + first, room - indent - needed))
    else:
        lines = [_Line(before[0], sign + first, room - indent - needed)]
    return lines + [_Line("", r"\qquad " + text, 0) for text in more]


def aligned(lines: list[tuple[str, str]]) -> str:
    if len(lines) == 1:
        return " ".join(lines[0]).strip().removeprefix(r"\quad ")
    return (
        "\\begin{aligned}\n"
        + " \\\\\n".join(f"{a} &{b}".strip() for a, b in lines)
        + "\n\\end{aligned}"
    )


def boxed(row: Row, notation: Notation) -> str:
    """A numbered row, in its box if it has one."""
    formula = aligned(typeset((row,), notation))
    return r"\Rightarrow\; " * row.follows + (rf"\boxed{{{formula}}}" if row.boxed else formula)
