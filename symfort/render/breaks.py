"""Breaks long formulas into lines, from an estimate of their width in em."""

from dataclasses import dataclass

from symfort.formula.build import as_factor
from symfort.formula.latex import latex, needs_dot
from symfort.formula.notation import Notation
from symfort.formula.size import SIGN_WIDTH, width
from symfort.formula.tree import Call, Constant, Fraction, Group, Matrix, Negative, Node, Number, Parallel, Polar, Power, Product, Quantity, Sum, Symbol
from symfort.render.document import Row

LINE_WIDTH = 36.0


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
        found[0] = _Piece(before + found[0].text, found[0].width + SIGN_WIDTH * bool(before), **joint)
        found[-1] = _Piece(found[-1].text + after, found[-1].width + 0.5 * bool(after), found[-1].glue, found[-1].restart)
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
                return inside(body, r"\Bigl( ", r" \Bigr)")
            case Product(parts=parts):
                pieces = inside(parts[0])
                for before, part in zip(parts, parts[1:], strict=False):
                    head, *rest = inside(part, glue=r" \cdot " if needs_dot(before, part) else " ", restart=r"\cdot ")
                    if pieces[-1].width < 4:
                        small = pieces.pop()
                        head = _Piece(small.text + head.glue + head.text, small.width + head.width, small.glue, small.restart)
                    pieces += [head, *rest]
                return pieces
            case Fraction(first=above, second=below) if width(below) < room / 2:
                return inside(Product((Fraction(Number("1"), below), as_factor(above))))
            case Fraction(first=above, second=below):
                return inside(as_factor(above)) + inside(Group(below), r"\Big/ ")
    return [_Piece(latex(node, notation), width(node))]


def _lines(node: Node, first_room: float, room: float, notation: Notation) -> list[str]:
    lines, left = [""], first_room
    for piece in _pieces(node, room, notation) if width(node) > first_room else [_Piece(latex(node, notation), 0)]:
        if lines[-1] and piece.width > left:
            lines.append(piece.restart + piece.text)
            left = room - piece.width - 1
        else:
            lines[-1] += piece.glue * bool(lines[-1]) + piece.text
            left -= piece.width
    return lines


def typeset(rows: tuple[Row, ...], notation: Notation) -> list[list[tuple[str, str]]]:
    """For each row its lines, each as the parts before and after the point of alignment.

    The signs of equality stand in one column where all fits, and else each line starts flush.
    """
    room = LINE_WIDTH - 6 * bool(rows[0].label)
    arrows = [2.0 * (row.follows and not row.label) for row in rows]
    lefts = [width(row.left) + arrow if row.left else 0 for row, arrow in zip(rows, arrows, strict=True)]
    margin = max(lefts)
    aligned = margin < 5 or all(margin + 1.5 + width(row.right) <= room for row in rows)
    found = []
    for row, left in zip(rows, lefts, strict=True):
        sign, arrow = r"\neq " if row.differs else "= ", r"\Rightarrow\; " * (row.follows and not row.label)
        before = _lines(row.left, room - 2, room - 2, notation) if row.left else [""]
        before[0] = arrow + before[0]
        if aligned:
            first, *more = _lines(row.right, room - margin - 1.5, room - margin - 2, notation)
            lines = [(before[0], sign + first)]
        elif row.left and left + 1.5 + width(row.right) <= room:
            lines, more = [("", f"{before[0]} {sign}{latex(row.right, notation)}")], []
        else:
            first, *more = _lines(row.right, room - 2.5, room - 2.5, notation)
            lines = [("", r"\qquad " * bool(k) + text) for k, text in enumerate(before) if text]
            lines.append(("", r"\quad " + sign + first))
        found.append(lines + [("", r"\qquad " + text) for text in more])
    return found


def aligned(lines: list[tuple[str, str]]) -> str:
    if len(lines) == 1:
        return " ".join(lines[0]).strip().removeprefix(r"\quad ")
    return "\\begin{aligned}\n" + " \\\\\n".join(f"{a} &{b}".strip() for a, b in lines) + "\n\\end{aligned}"


def boxed(row: Row, notation: Notation) -> str:
    return rf"\Rightarrow\; \boxed{{{aligned(typeset((row,), notation)[0])}}}"
