"""Limits in which some quantities grow without bound, along any path, while all others converge.

Divided by the highest power of each such quantity, a polynomial tends to the coefficient of the
term that has them all. Where it has no such term, as Z₀ + Z_f has none, the limit says nothing.
"""

from collections.abc import Iterable

from symfort.exact.algebra import Algebra
from symfort.exact.element import Element
from symfort.exact.ring import Poly
from symfort.formula.build import divide
from symfort.formula.tree import INFINITY, ONE, ZERO, Call, Equation, Node, Symbol, symbols
from symfort.support import limits
from symfort.support.errors import UndecidableError

_NO_LIMIT = "it has no finite limit that is the same along every path"


def infinite_symbol(premise: Node) -> Symbol | None:
    """The Z of a premise Z = ∞ or |Z| = ∞."""
    if isinstance(premise, Equation) and INFINITY in premise.children:
        for side in premise.children:
            name = side.body if isinstance(side, Call) and side.function == "abs" else side
            if isinstance(name, Symbol) and not name.is_array:
                return name
    return None


class Limit:
    """`premises` are those that make a symbol infinite."""

    def __init__(self, premises: Iterable[Node]) -> None:
        self.premises = [p for p in premises if isinstance(p, Equation) and infinite_symbol(p)]
        self.infinite = frozenset(map(infinite_symbol, self.premises))
        self.algebra = Algebra(limits.VARIABLES // 8)

    def touches(self, node: Node) -> bool:
        return not self.infinite.isdisjoint(symbols(node))

    def value(self, equation: Equation, is_goal: bool = False) -> Element:
        """What is zero in the limit where a premise holds, or what must be for a goal to hold."""
        gap = self._gap(equation)
        top = self._degrees(gap.denominator if is_goal else gap.numerator)
        if any(degree > top.get(k, 0) for k, degree in self._degrees(gap.numerator).items()):
            raise UndecidableError(_NO_LIMIT)
        return self._coefficient(gap.numerator, top)

    def is_form(self, form: Equation, equation: Equation, is_goal: bool = False) -> bool:
        if not self.touches(equation):
            return form == equation
        gap = self.algebra.scalar(form.first) - self.algebra.scalar(form.second)
        return not self.touches(form) and gap.equals(self.value(equation, is_goal))

    def nonzero(self, equation: Equation, is_goal: bool = False) -> list[Element]:
        """What must not vanish for the equation to have a value on the way to the limit."""
        if not self.touches(equation):
            return []
        polys = [self._divisor(divisor) for divisor in self.algebra.divisors(equation)]
        polys += [self._gap(equation).denominator] * is_goal
        found = [self._coefficient(poly, self._degrees(poly)) for poly in polys]
        if not all(found):
            raise UndecidableError(_NO_LIMIT)
        return found

    def _gap(self, equation: Equation) -> Element:
        left, right = equation.children
        if INFINITY in (left, right):
            left, right = divide(ONE, right if left == INFINITY else left), ZERO
        return self._without_roots(self.algebra.scalar(left) - self.algebra.scalar(right))

    def _divisor(self, divisor: Element) -> Poly:
        has_roots = not divisor.variables().isdisjoint(self.algebra.squares)
        return self._without_roots(divisor * divisor if has_roots else divisor).numerator

    def _without_roots(self, value: Element) -> Element:
        """With its square put for each modulus or root that has only even powers."""
        ring, zero = self.algebra.ring, self.algebra.number(0)

        def halved(poly: Poly, k: int) -> Element:
            parts = [Element(ring, part) for part in ring.coefficients(poly, k)]
            if any(parts[1::2]):
                return Element(ring, poly)
            return sum((c * self.algebra.squares[k] ** n for n, c in enumerate(parts[::2])), zero)

        for k in sorted(self.algebra.squares, reverse=True):
            if self.touches(ring.nodes[k]):
                value = halved(value.numerator, k) / halved(value.denominator, k)
        return value

    def _degrees(self, poly: Poly) -> dict[int, int]:
        ring, found = self.algebra.ring, {}
        for k in ring.support(poly):
            node = ring.nodes[k]
            is_size = isinstance(node, Call) and node.function in ("abs", "conj")
            if (node.children[0] if is_size else node) in self.infinite:
                found[k] = len(ring.coefficients(poly, k)) - 1
            elif self.touches(node):
                raise UndecidableError("it takes a function of an infinite quantity")
        return found

    def _coefficient(self, poly: Poly, degrees: dict[int, int]) -> Element:
        ring = self.algebra.ring
        for k, degree in degrees.items():
            parts = ring.coefficients(poly, k)
            poly = parts[degree] if degree < len(parts) else ring.zero
        return Element(ring, poly)
