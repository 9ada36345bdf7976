"""Values that the rows of a system suggest. What is claimed of them is checked on the trees."""

from functools import cache, lru_cache

from flint import acb, arb, ctx, fmpq

from symfort.exact.balls import Substitution
from symfort.formula.tree import EULER, Call, J, Node, Power, Product, Symbol
from symfort.proof.draws import draw
from symfort.proof.rows import Row
from symfort.proof.system import System
from symfort.support.errors import UndecidableError

Monomial = tuple[tuple[int, int], ...]


def _in_balls(row: Row, bits: int) -> list[list[tuple[acb, Monomial]]]:
    """The terms of each coefficient of a row. Many points use one row, so it keeps them."""
    if bits not in row.numeric:
        ring = row.origin.algebra.ring
        row.numeric[bits] = [
            [
                (
                    _root_of_unity(t.turn, ring.order, bits)
                    * fmpq(t.coefficient.numerator, t.coefficient.denominator),
                    t.monomial,
                )
                for t in ring.terms(poly)
            ]
            for poly in row.coefficients
        ]
    found: list[list[tuple[acb, Monomial]]] = row.numeric[bits]
    return found


@cache
def _root_of_unity(turn: int, order: int, _bits: int) -> acb:
    sin, cos = arb.sin_cos_pi_fmpq(fmpq(2 * turn, order))
    return acb(cos, sin)


@lru_cache(4096)
def _derived(symbol: Symbol) -> tuple[Node, Node, Node]:
    """What a row may be solved for in place of the symbol."""
    return Call(symbol, "abs"), Call(symbol, "conj"), Power(EULER, Product((J, symbol)))


class _CycleError(Exception):
    pass


class Point:
    """Solves for a symbol only when it is asked for. `drawn` are those that were chosen freely."""

    def __init__(self, system: System, attempt: int) -> None:
        self.system = system
        self.attempt = attempt
        self.values = Substitution(self.value_of)
        self.drawn: dict[Symbol, acb] = {}
        self._ring = system.algebra.ring
        self._solved: dict[Node, acb] = {}
        self._variables: dict[int, acb] = {}
        self._open: set[Node] = set()

    def _draw(self, symbol: Symbol) -> acb:
        self.drawn[symbol] = draw(symbol, self.attempt)
        return self.drawn[symbol]

    def _row(self, node: Node) -> Row | None:
        return self.system.rows.get(self._ring.position.get(node, -1))

    def value_of(self, symbol: Symbol) -> acb:
        if symbol not in self._solved:
            if symbol in self._open:
                raise _CycleError(symbol)
            self._open.add(symbol)
            try:
                self._solved[symbol] = self._solve(symbol)
            except _CycleError as cycle:
                if cycle.args[0] != symbol:
                    raise
                # A premise such as x = x* ties a symbol to itself. A real value may satisfy it.
                self._solved[symbol] = acb(self._draw(symbol).real)
            finally:
                self._open.remove(symbol)
        return self._solved[symbol]

    def _solve(self, symbol: Symbol) -> acb:
        size, conjugate, turn = _derived(symbol)
        modulus = self._row(size)
        if modulus and len(modulus.coefficients) == 2 and not symbol.real:
            direction = self._draw(symbol) + acb(0, 1)
            return self._root(modulus) * direction / abs(direction)
        if row := self._row(symbol):
            return self._root(row, symbol.sort == "nonnegative")
        if row := self._row(conjugate):
            return self._root(row).conjugate()
        if symbol.real and (row := self._row(turn)):
            return acb(self._root(row).arg())
        return self._draw(symbol)

    def _root(self, row: Row, is_nonnegative: bool = False) -> acb:
        values = list(map(self._evaluated, _in_balls(row, ctx.prec)))
        if values[-1].contains(0):
            raise UndecidableError("a divisor vanishes at this point")
        if len(values) == 3:
            root = (values[1] ** 2 - 4 * values[0] * values[2]).sqrt()
            both = [(sign * root - values[1]) / (2 * values[2]) for sign in (1, -1)]
            both = [x for x in both if not (is_nonnegative and x.real < 0)] or both
            return both[self.attempt % len(both)]
        ratio = -values[0] / values[-1]
        if (degree := len(values) - 1) == 1:
            return ratio
        turn = 0 if is_nonnegative else self.attempt % degree
        return ratio.root(degree) * _root_of_unity(turn, degree, ctx.prec)

    def _variable(self, variable: int) -> acb:
        if variable not in self._variables:
            node, row = self._ring.nodes[variable], self.system.rows.get(variable)
            is_mirror = isinstance(node, Call) and node.function == "conj"
            if is_mirror and row and node.children[0] in self._open and node not in self._open:
                self._open.add(node)
                try:
                    return self._root(row)
                finally:
                    self._open.remove(node)
            self._variables[variable] = self.values.number(node)
        return self._variables[variable]

    def _evaluated(self, terms: list[tuple[acb, Monomial]]) -> acb:
        total = acb(0)
        for value, monomial in terms:
            for variable, count in monomial:
                factor = self._variable(variable)
                value = value * (factor if count == 1 else factor**count)
            total += value
        return total
