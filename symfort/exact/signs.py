"""The sign that premises give a formula.

From x > y it follows that x is y plus something that is not negative. With such sums put in, a
polynomial has the sign that all its terms share.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice
from math import prod
from typing import NamedTuple

from symfort.exact.algebra import Algebra
from symfort.exact.ring import Poly
from symfort.exact.shapes import is_nonnegative, is_real
from symfort.formula.build import unfold
from symfort.formula.tree import (
    Call,
    Condition,
    Fraction,
    Negative,
    Node,
    Premise,
    Product,
    Sum,
    Symbol,
    symbols,
    ungrouped,
)
from symfort.support import limits
from symfort.support.errors import UndecidableError


class Sign(NamedTuple):
    """Where the premises hold, the formula times `factor`, 1 or −1, is real and not negative."""

    factor: int
    premises: frozenset[Premise] = frozenset()


class _Exchange(NamedTuple):
    old: Node
    new: Node
    premise: Premise


def is_inequality(premise: Premise) -> bool:
    return isinstance(premise, Condition) and premise.sign in ">≥"


def sign_of(node: Node, premises: Sequence[Premise]) -> Sign | None:
    node = ungrouped(node)
    if is_nonnegative(node):
        return Sign(1)
    if isinstance(node, Call) and node.function == "sqrt":
        inner = sign_of(node.body, premises)
        return inner if inner and inner.factor == 1 else None
    if isinstance(node, Negative | Product | Fraction):
        signs = [sign for part in node.children if (sign := sign_of(part, premises))]
        if len(signs) == len(node.children):
            factor = prod(sign.factor for sign in signs) * (-1 if type(node) is Negative else 1)
            return Sign(factor, frozenset().union(*(sign.premises for sign in signs)))
    algebra = Algebra(limits.VARIABLES // 8)
    for exchanges in islice(_choices(premises), limits.SIGN_TRIALS):
        with suppress(UndecidableError):
            value = algebra.scalar(unfold(node, {each.old: each.new for each in exchanges}))
            above, below = (_shared_sign(algebra, p) for p in (value.numerator, value.denominator))
            if above and below:
                return Sign(above * below, frozenset(each.premise for each in exchanges))
    return None


def _choices(premises: Sequence[Premise]) -> Iterator[tuple[_Exchange, ...]]:
    """The fewest exchanges first."""
    options = []
    for k, premise in enumerate(premises):
        first, second = premise.children
        if is_inequality(premise):
            excess = Symbol("□", str(k), sort="nonnegative")
            options.append(_Exchange(first, Sum((second, excess)), premise))
            options.append(_Exchange(second, Sum((first, Negative(excess))), premise))
        elif not isinstance(premise, Condition) and isinstance(first, Symbol):
            options.append(_Exchange(first, second, premise))
    options = [each for each in options if symbols(each.old)]
    for count in range(len(options) + 1):
        yield from combinations(options, count)


def _shared_sign(algebra: Algebra, poly: Poly) -> int:
    """0 where the terms do not show one."""
    nodes, signs = algebra.ring.nodes, set()
    for term in algebra.ring.terms(poly):
        is_plain = not term.turn and all(
            is_nonnegative(nodes[k]) or (count % 2 == 0 and is_real(nodes[k]))
            for k, count in term.monomial
        )
        signs.add((1 if term.coefficient > 0 else -1) * is_plain)
    return 0 if len(signs) > 1 else min(signs, default=1)
