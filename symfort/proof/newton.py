"""Values for premises that the rows cannot solve: named matrices, moduli, real and imaginary parts.

Definitions are evaluated. The other equations are solved by Newton's method with the shortest
step, from drawn values. Like every search, it is not trusted.
"""

from collections.abc import Callable, Sequence
from functools import partial

from flint import acb, acb_mat, arb, arb_mat

from symfort.exact.balls import Ball, Substitution, entries, precision
from symfort.formula.tree import Equation, Matrix, Node, Premise, Symbol, symbols, walk
from symfort.proof.draws import draw_of_sort
from symfort.support import limits

_BITS = 448
_NUDGE = arb(2) ** -150
_DAMPING = arb(2) ** -240
_SETTLED = arb(2) ** -130  # a multiple root is not reached so nearly within the limit of steps
_Values = dict[Symbol, Ball]


def matrix_order(nodes: Sequence[Node]) -> int:
    """That of the matrices that are written out, or else three."""
    written = (part for node in nodes for part in walk(node) if isinstance(part, Matrix))
    return max((max(len(m.rows), m.columns) for m in written if len(m.parts) > 1), default=3)


def solution(
    premises: Sequence[Premise], attempt: int, order: int, moves_few: bool = False
) -> Callable[[Symbol], Ball] | None:
    """With `moves_few`, each equation is solved for one symbol, and the others stay as drawn."""
    definitions: dict[Symbol, Node] = {}
    equations: list[Equation] = []
    for premise in premises:
        if isinstance(premise, Equation) and not _defines(premise, definitions):
            equations.append(premise)

    def valued(free: _Values) -> Substitution:
        def value_of(symbol: Symbol) -> Ball:
            if symbol in definitions:
                return _shaped(values.value(definitions[symbol]), symbol, order)
            return free[symbol] if symbol in free else draw_of_sort(symbol, attempt, order)

        values = Substitution(value_of)
        return values

    def gaps(free: _Values) -> list[arb]:
        values = valued(free)
        found = (a - b for equation in equations for a, b in values.sides(equation))
        return [part.mid() for gap in found for part in (gap.real, gap.imag)]

    unknowns = _Values()
    for equation in equations:
        free = _free_symbols(equation, definitions)
        free = [symbol for symbol in free if symbol.sort != "identity" and symbol not in unknowns]
        for symbol in sorted(free, key=partial(_reluctance, equation))[: 1 if moves_few else None]:
            unknowns[symbol] = draw_of_sort(symbol, attempt, order)
    with precision(_BITS):
        solved = _solved(unknowns, gaps) if equations else unknowns
    return None if solved is None else valued(solved).value


def _reluctance(equation: Equation, symbol: Symbol) -> tuple[bool, bool, int]:
    """A column that stands once is the easiest to solve for."""
    return symbol.sort != "vector", not symbol.is_array, walk(equation).count(symbol) or 2


def _defines(premise: Equation, definitions: dict[Symbol, Node]) -> bool:
    """Take the premise as a definition, if that makes no circle."""
    for name, value in (premise.children, premise.children[::-1]):
        if isinstance(name, Symbol) and name not in definitions:
            is_open = not name.real and name.sort != "identity"
            if is_open and name not in _free_symbols(value, definitions):
                definitions[name] = value
                return True
    return False


def _free_symbols(node: Node, definitions: dict[Symbol, Node]) -> list[Symbol]:
    seen, pending = dict[Symbol, None](), list(symbols(node))
    while pending:
        if (symbol := pending.pop()) not in seen:
            seen[symbol] = None
            pending += symbols(definitions[symbol]) if symbol in definitions else ()
    return [symbol for symbol in seen if symbol not in definitions]


def _shaped(value: Ball, symbol: Symbol, order: int) -> Ball:
    """A single value stands for so many times the identity, and a row for a column."""
    if symbol.is_array and isinstance(value, acb):
        columns = 1 if symbol.sort == "vector" else order
        return acb_mat([[value * (h == k) for k in range(columns)] for h in range(order)])
    if isinstance(value, acb_mat) and symbol.sort == "vector" and value.nrows() == 1:
        return value.transpose()
    return value


def _solved(start: _Values, gaps: Callable[[_Values], list[arb]]) -> _Values | None:
    point = [
        part.mid()
        for symbol, value in start.items()
        for entry in entries(value)
        for part in (entry.real, entry.imag)[: 1 if symbol.real else 2]
    ]
    if not 0 < len(point) <= limits.NEWTON_UNKNOWNS:
        return None if point else start

    def values_at(coordinates: Sequence[arb]) -> _Values:
        rest, found = iter(coordinates), _Values()
        for symbol, old in start.items():
            new = [acb(next(rest), 0 if symbol.real else next(rest)) for _ in entries(old)]
            found[symbol] = (
                new[0] if isinstance(old, acb) else acb_mat(old.nrows(), old.ncols(), new)
            )
        return found

    for _ in range(limits.NEWTON_STEPS):
        here = gaps(values_at(point))
        nudged = (
            gaps(values_at([*point[:k], x + _NUDGE, *point[k + 1 :]])) for k, x in enumerate(point)
        )
        slopes = arb_mat(
            [[(b - a) / _NUDGE for a, b in zip(here, row, strict=True)] for row in nudged]
        )
        normal = slopes.transpose() * slopes
        for k in range(len(here)):
            normal[k, k] += _DAMPING
        weights = normal.solve(arb_mat(len(here), 1, here), algorithm="approx")
        steps = [x.mid() for x in (slopes * weights).entries()]
        point = [(x - step).mid() for x, step in zip(point, steps, strict=True)]
        if all(abs(step) < _SETTLED for step in steps):
            return values_at([x + arb(0, _SETTLED) for x in point])
    return None
