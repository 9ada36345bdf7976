"""Values that satisfy the premises: witnesses for proofs, and counterexamples in small numbers.

The rows only suggest values. Whatever is claimed of a point is checked on the trees, in balls.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from zlib import crc32

from flint import acb, arb, ctx, fmpq

from symfort.checker.former.balls import MANY_VALUED, Substitution, to_complex
from symfort.checker.former.rows import Row
from symfort.checker.former.shapes import is_nonnegative
from symfort.checker.former.system import IMMITTANCES, System
from symfort.formula.tree import (
    EULER,
    Call,
    Equation,
    J,
    Node,
    Number,
    Power,
    Product,
    Symbol,
    symbols,
    walk,
)
from symfort.support.errors import UndecidableError

Monomial = tuple[tuple[int, int], ...]
GENERIC = 100  # attempts from this one on draw values with no special relation between them
SMALL_ATTEMPTS = (0, 1, 2, 3, 4, 5, 6, GENERIC, GENERIC + 1)
_COUNTERS = frozenset("kmnph")
_SMALL = (1, 2, 3, 1j, -1, 1 + 1j, 2j, 4, 2 - 1j, 5)


@dataclass(frozen=True)
class Refutation:
    """Values of the symbols, and both sides there. `entry` counts along a matrix from 0."""

    values: dict[Symbol, complex]
    left: complex
    right: complex
    entry: int | None = None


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


class _CycleError(Exception):
    pass


class Point:
    """Solves for a symbol only when it is asked for. `drawn` are those that were chosen freely."""

    def __init__(
        self, system: System, attempt: int, radius: Callable[[Number], float] | None = None
    ) -> None:
        self.system = system
        self.attempt = attempt
        self.substitution = Substitution(self._symbol, radius)
        self.drawn: dict[Symbol, acb] = {}
        self._ring = system.algebra.ring
        self._values: dict[Node, acb] = {}
        self._variables: dict[int, acb] = {}
        self._open: list[Node] = []

    def _draw(self, symbol: Symbol) -> acb:
        label = f"{self.attempt}{symbol.name}{symbol.index}/{symbol.upper}{symbol.primes}"
        seed = crc32(crc32((label + symbol.font + symbol.mark).encode()).to_bytes(4) * 3)
        small = self.attempt < GENERIC
        if symbol.name in _COUNTERS and not symbol.index:
            value = acb(2 + seed % (3 if small else 23))
        elif not small:
            real, imag = fmpq(seed % 1009 + 500, 701), fmpq(seed // 1009 % 1013 + 300, 811)
            value = acb(real) if symbol.real else acb(real, imag if seed % 3 else -imag)
        elif symbol.real or (self.attempt < 2 and symbol.name[0] in IMMITTANCES):
            value = acb(1 + seed % (2 + self.attempt))
        else:
            value = acb(
                seed % 2 if self.attempt == 0 else _SMALL[seed % (2 * self.attempt + 1) % 10]
            )
        self.drawn[symbol] = value
        return value

    def _row(self, node: Node) -> Row | None:
        return self.system.rows.get(self._ring.position.get(node, -1))

    def _symbol(self, symbol: Symbol) -> acb:
        if symbol not in self._values:
            if symbol in self._open:
                raise _CycleError(symbol)
            self._open.append(symbol)
            try:
                self._values[symbol] = self._solve(symbol)
            except _CycleError as cycle:
                if cycle.args[0] != symbol:
                    raise
                # A premise such as x = x* ties a symbol to itself. A real value may satisfy it.
                self._values[symbol] = acb(self._draw(symbol).real)
            finally:
                self._open.pop()
        return self._values[symbol]

    def _solve(self, symbol: Symbol) -> acb:
        modulus = self._row(Call(symbol, "abs"))
        if modulus and len(modulus.coefficients) == 2 and not symbol.real:
            direction = self._draw(symbol) + acb(0, 1)
            return self._root(modulus) * direction / abs(direction)
        if row := self._row(symbol):
            return self._root(row)
        if row := self._row(Call(symbol, "conj")):
            return self._root(row).conjugate()
        if symbol.real and (row := self._row(Power(EULER, Product((J, symbol))))):
            return acb(self._root(row).arg())
        return self._draw(symbol)

    def _root(self, row: Row) -> acb:
        values = list(map(self._evaluated, _in_balls(row, ctx.prec)))
        if values[-1].contains(0):
            raise UndecidableError("a divisor vanishes at this point")
        if len(values) == 3:
            root = (values[1] ** 2 - 4 * values[0] * values[2]).sqrt()
            return ((-root if self.attempt % 2 else root) - values[1]) / (2 * values[2])
        ratio = -values[0] / values[-1]
        return ratio if len(values) == 2 else ratio.root(len(values) - 1)

    def _evaluated(self, terms: list[tuple[acb, Monomial]]) -> acb:
        total, number, nodes = acb(0), self.substitution.number, self._ring.nodes
        for value, monomial in terms:
            for variable, count in monomial:
                if variable not in self._variables:
                    self._variables[variable] = number(nodes[variable])
                value = value * (
                    self._variables[variable] if count == 1 else self._variables[variable] ** count
                )
            total += value
        return total

    def holds(self, equation: Equation) -> bool:
        """Whether the sides agree to the working precision."""
        for left, right in self.substitution.sides(equation):
            gap = left - right
            if not gap.contains(0) or (
                not self.substitution.is_rounded and gap.rad() > 1e-20 * (1 + abs(left).upper())
            ):
                return False
        return True

    def satisfies(self, premises: Sequence[Equation]) -> bool:
        """Their order decides where a cycle is cut, so a set will not do."""
        for premise in premises:
            if not self.holds(premise):
                return False
            if not all(self._symbol(s).imag.contains(0) for s in symbols(premise) if s.real):
                return False
        return True

    def refutation(self, goal: Equation, shown: Iterable[Symbol]) -> Refutation | None:
        """The goal's sides here, if they surely differ."""
        sides = self.substitution.sides(goal)
        for k, (left, right) in enumerate(sides):
            if not (left - right).contains(0):
                values = {symbol: to_complex(self._symbol(symbol)) for symbol in shown}
                entry = k if len(sides) > 1 else None
                return Refutation(values, to_complex(left), to_complex(right), entry)
        return None


def has_branches(node: Node) -> bool:
    """Whether an author may rightly mean another branch of a function in this formula."""
    return any(
        isinstance(part, Call)
        and (
            part.function in MANY_VALUED
            or (part.function == "sqrt" and bool(symbols(part)) and not is_nonnegative(part.body))
        )
        for part in walk(node)
    )
