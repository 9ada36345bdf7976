"""The moves that carry an idea: take a factor out, recognise a result, conjugate a bracket."""

from collections.abc import Sequence
from functools import cache

from symfort.derivation import moves
from symfort.exact.algebra import Algebra
from symfort.exact.element import Element
from symfort.exact.shapes import conjugated
from symfort.exact.textbook import textbook
from symfort.formula import build
from symfort.formula.arrays import is_array_valued
from symfort.formula.build import factors, multiply, terms, unsigned
from symfort.formula.tree import (
    ONE,
    ZERO,
    Equation,
    Fraction,
    Group,
    Matrix,
    Negative,
    Node,
    Product,
    Sum,
    has_names,
    map_children,
    symbols,
    ungrouped,
)


def _signed_like(original: Node, node: Node) -> Node:
    return build.negate(node) if isinstance(original, Negative) else node


def with_factor_out(algebra: Algebra, node: Node, common: Node) -> Node:
    """The terms keep their order, and a leading fraction such as 1/3 stays with its bracket."""

    def simplified(part: Node) -> Node:
        return textbook(algebra.value(part), factored=False)

    def termwise(part: Node, divisor: Node = common) -> Node:
        quotients = (simplified(build.divide(term, divisor)) for term in terms(part))
        return moves.positive_first(build.add_nonzero(*quotients))

    if is_array_valued(node):
        return multiply(common, simplified(build.divide(node, common)))
    if isinstance(whole := unsigned(node), Fraction) and symbols(whole.second):
        return build.divide(_out_of_numerator(algebra, node, common), whole.second)
    first, *others = factors(node)
    if others and isinstance(first, Fraction) and not symbols(first):
        bracket = ungrouped(build.juxtapose(*others))
        if first in factors(common):
            unscaled = multiply(*(factor for factor in factors(common) if factor != first))
            return multiply(common, termwise(bracket, unscaled))
        if isinstance(bracket, Sum):
            return multiply(common, first, termwise(bracket))
    return multiply(common, termwise(node))


def _out_of_numerator(algebra: Algebra, fraction: Node, common: Node) -> Node:
    """Its terms are gathered by their symbols, and one with no coefficient comes first."""
    letters = multiply(*filter(symbols, factors(unsigned(common))))
    numerator = moves.expanded(_signed_like(fraction, unsigned(fraction).children[0]))

    def over(part: Node, divisor: Node) -> Node:
        return textbook(algebra.value(build.divide(part, divisor)), factored=False)

    gathered = moves.collected(
        build.add(*(over(term, letters) for term in terms(numerator))),
        lambda factor: bool(symbols(factor)),
        lambda coefficient: over(multiply(coefficient, letters), common),
    )
    ordered = sorted(
        terms(gathered), key=lambda t: isinstance(t, Negative) or not all(map(symbols, factors(t)))
    )
    return multiply(common, build.add(*ordered))


def conjugate_gathered(node: Node) -> Node:
    """One conjugate over the whole, and under it what gives the same value."""
    inner = moves.without_zeros(moves.with_powers_reduced(conjugated(node)))
    has_brackets = any(isinstance(factor, Group) for factor in factors(inner))
    return build.conjugate(Group(inner, "[") if has_brackets else inner)


def with_fraction_split(algebra: Algebra, node: Node) -> Node:
    """The terms of the numerator that the denominator divides come out in front."""
    if not isinstance(node, Fraction):
        return node
    quotients = {
        t: textbook(algebra.value(build.divide(t, node.second))) for t in terms(node.first)
    }
    whole = [t for t, quotient in quotients.items() if not isinstance(unsigned(quotient), Fraction)]
    rest = [term for term in quotients if term not in whole]
    left_over = [build.divide(build.add(*rest), node.second)] if rest else []
    return build.add(*(quotients[term] for term in whole), *left_over)


def current_shares(total: Node, impedances: Sequence[Node]) -> list[Node]:
    """What each of two parallel branches takes: the other's impedance over their sum."""
    both = build.add(*impedances)
    return [multiply(build.divide(other, both), total) for other in reversed(impedances)]


class Recogniser:
    """Finds a multiple of the right side of a known equation, and puts its left side there."""

    def __init__(self, algebra: Algebra, known: Equation) -> None:
        self.algebra = algebra
        self.name, self.pattern = known.children
        self.letters = frozenset(symbols(self.pattern))
        self._multiple = cache(self._ratio)

    def __call__(self, node: Node) -> Node:
        if node == self.pattern:
            return self.name
        if is_array_valued(self.pattern) or has_names(self.pattern):
            return self._among_matrices(node)
        if isinstance(node, Matrix) or is_array_valued(node):
            return self._inside(node)
        return self._whole(node) or self._among_terms(node) or self._inside(node)

    def _among_matrices(self, node: Node) -> Node:
        wanted, parts = factors(self.pattern), factors(node)
        for start in range(len(parts)):
            if parts[start : start + len(wanted)] == wanted:
                return multiply(*parts[:start], self.name, *parts[start + len(wanted) :])
        return self._inside(node)

    def _inside(self, node: Node) -> Node:
        changed = map_children(node, self)
        if changed == node:
            return node
        if isinstance(changed, Product):
            return multiply(*map(ungrouped, changed.parts))
        if isinstance(changed, Sum):
            return build.add(*changed.parts)
        return build.substitute(node, dict(zip(node.children, changed.children, strict=True)))

    def _ratio(self, node: Node) -> Node | None:
        """The node over the pattern, if that leaves none of the pattern's symbols."""
        if not self.letters <= set(symbols(node)) or bool(self.letters) != bool(symbols(node)):
            return None
        own = (term for term in terms(ungrouped(node)) if term != ZERO)
        if self.letters and any(self.letters.isdisjoint(symbols(term)) for term in own):
            return None  # some term lacks them all, and `_among_terms` looks at the others
        value, pattern = self.algebra.value(node), self.algebra.scalar(self.pattern)
        if not (isinstance(value, Element) and value and pattern):
            return None
        quotient = (value / pattern).lowest_terms()
        if quotient.variables() & pattern.variables():
            return None
        ratio = textbook(quotient)
        if not self.letters:  # any number is a multiple of any other
            return ratio if unsigned(ratio) == ONE else None
        return ratio if self.letters.isdisjoint(symbols(ratio)) else None

    def _whole(self, node: Node) -> Node | None:
        parts = factors(unsigned(node))
        for start in reversed(range(len(parts))):  # the factors in front stay as they are written
            if self._multiple(multiply(*parts[start:])) == ONE:
                return _signed_like(node, multiply(*parts[:start], self.name))
        ratio = self._multiple(node)
        if ratio is None or (symbols(ratio) and len(parts) > 1 and self._inside(node) != node):
            return None
        return multiply(ratio, self.name)

    def _among_terms(self, node: Node) -> Node | None:
        if not isinstance(node, Sum):
            return None
        own = [term for term in node.parts if not self.letters.isdisjoint(symbols(term))]
        found = self._whole(build.add(*own)) if len(own) > 1 else None
        if found is None:
            return None
        kept = (found if t == own[0] else ZERO if t in own else t for t in node.parts)
        return build.add_nonzero(*kept)
