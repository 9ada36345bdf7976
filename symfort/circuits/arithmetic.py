"""The numbers that a study calculates with: floats where all is numeric, else exact values."""

import cmath
from collections.abc import Iterable
from fractions import Fraction as Rational
from itertools import chain

from symfort.circuits.elimination import Scalar
from symfort.circuits.floats import number_in
from symfort.exact.algebra import Algebra
from symfort.exact.balls import approximate
from symfort.exact.element import Element
from symfort.exact.ring import Key
from symfort.exact.shapes import is_literal
from symfort.exact.textbook import short_number, textbook
from symfort.formula import build
from symfort.formula.plain import plain
from symfort.formula.tree import Node, Symbol, symbols
from symfort.support import limits
from symfort.support.errors import LimitError

_READABLE_TERMS = 7
_VARIABLES = 160
_FACTORED_BITS = 40
_TURNS = [cmath.rect(1, cmath.pi * steps / 6) for steps in range(12)]


def _written(value: Element) -> Node:
    """Data in decimals give long coefficients, with which factoring is slow and finds nothing."""
    coefficients = (*value.numerator.coeffs(), *value.denominator.coeffs())
    return textbook(value, factored=all(c.height_bits() <= _FACTORED_BITS for c in coefficients))


class Arithmetic:
    """`data` are the symbols of the study. `parts` holds the long results that were given names,
    each by the earlier ones."""

    def __init__(self, values: Iterable[Node]) -> None:
        found = {value: number_in(value) for value in dict.fromkeys(values)}
        self._numbers = {node: value for node, value in found.items() if value is not None}
        named = (symbols(node) for node, value in found.items() if value is None)
        self.data = list(dict.fromkeys(chain.from_iterable(named)))
        self._taken = set(self.data)
        self.is_numeric = not self._taken
        if len(self._taken) > limits.STUDY_SYMBOLS:
            raise LimitError(
                f"this network has more than {limits.STUDY_SYMBOLS} symbols: give numbers "
                f"to some of the values"
            )
        self.algebra = Algebra(32 if self.is_numeric else _VARIABLES)
        self.parts: dict[Symbol, Node] = {}
        self._names: dict[tuple[Key, Key], Element] = {}

    def value(self, node: Node) -> Scalar:
        if not self.is_numeric:
            return self.algebra.scalar(node)
        if node not in self._numbers:
            self._numbers[node] = number_in(node) or approximate(node)
        return self._numbers[node]

    def turn(self, steps: int) -> Scalar:
        """e^(j 30° steps)."""
        if self.is_numeric:
            return _TURNS[steps % 12]
        root = self.algebra.ring.root_of_unity(Rational(steps, 12))
        assert root is not None
        return Element(self.algebra.ring, root)

    def tree(self, value: Scalar) -> Node:
        return build.of_complex(value) if self.is_numeric else _written(value)

    def shown(self, node: Node, digits: int = 5) -> Node:
        """A value of the model as it is printed: as it was given, or else rounded."""
        if symbols(node) or (is_literal(node) and len(plain(node)) <= 2 * digits + 6):
            return node
        return short_number(approximate(node), digits)

    def by_signals(self, value: Element) -> Node:
        """One term for each voltage or current in the value, each with its own factor."""
        ring, terms = self.algebra.ring, []
        for k in sorted(ring.support(value.numerator), key=lambda k: repr(ring.nodes[k])):
            if getattr(ring.nodes[k], "name", "") in ("E", "I", "U", "V"):
                rest = value.at(k, self.algebra.number(0))
                terms.append(_written(value - rest))
                value = rest
        return build.add_nonzero(_written(value), *terms)

    def fresh(self, symbol: Symbol) -> Symbol:
        while symbol in self._taken:
            symbol = Symbol(symbol.name, symbol.index, symbol.upper, symbol.primes + 1)
        self._taken.add(symbol)
        return symbol

    def named(
        self, value: Scalar, name: Symbol | None = None, written: Node | None = None
    ) -> Scalar:
        """The value, or a symbol for it where it is long or is to have this name."""
        if self.is_numeric or value.size() <= (2 if name else _READABLE_TERMS):
            return value
        key = value.ring.key(value.numerator), value.ring.key(value.denominator)
        if key not in self._names or name:
            symbol = self.fresh(
                name or Symbol("K", str(sum(s.name == "K" for s in self.parts) + 1))
            )
            self.parts[symbol] = written or _written(value)
            self._names[key] = self.algebra.variable(symbol)
        return self._names[key]

    def in_full(self, node: Node) -> Node:
        """With every named part written out."""
        return build.unfold(node, self.parts)
