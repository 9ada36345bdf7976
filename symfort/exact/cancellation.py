"""Tells a small result from the trace that rounded floats leave where they should cancel.

The formula is worked out again with the last digits of those floats disturbed. A trace moves by
more than its own size, and a small result does not, whatever stands beside it.
"""

import random
from collections.abc import Collection, Sequence
from contextlib import suppress
from fractions import Fraction as Rational
from typing import Any

import sympy
from flint import acb, acb_mat, arb, fmpq

from symfort.exact.balls import Substitution, precision
from symfort.exact.divisors import divisors
from symfort.formula import build
from symfort.formula.tree import Group, Node, Number, Symbol, replace_nodes, symbols, walk
from symfort.support.errors import DivisionByZeroError, UndecidableError

_DISTURBANCE = 4e-15  # some twenty units in the last place
_TINY = 1e-13  # times the largest float; no trace is larger
_TRIALS = 3
_BITS = 2400  # spans the range of floats
_SAFE_DIVISOR = 1e3  # times its own movement


def _shift(chance: random.Random) -> float:
    return chance.choice((-1, 1)) * chance.uniform(0.5, 1) * _DISTURBANCE


class _Disturbed:
    """Values with the floats as they are, and then with each set of disturbances."""

    def __init__(self, nodes: Sequence[Node], rounded: Collection[Number]) -> None:
        used = (n for node in nodes for n in walk(node) if isinstance(n, Number) and n in rounded)
        self._names = {n: Symbol("rounded", str(k)) for k, n in enumerate(dict.fromkeys(used))}
        chance = random.Random(0)
        free = {s: acb(chance.uniform(1, 2)) for node in nodes for s in symbols(node)}
        self._trials = []
        for trial in range(_TRIALS + 1):
            point = dict(free)
            for number, name in self._names.items():
                shift = _shift(chance)
                exact = acb(fmpq(*number.value.as_integer_ratio()))
                point[name] = exact + exact * shift if trial else exact
            self._trials.append(Substitution(point.__getitem__))

    def values(self, node: Node) -> list[Any]:
        named = replace_nodes(node, self._names)
        return [trial.value(named) for trial in self._trials]


def _is_lost(values: Sequence[Any], margin: float = 1) -> bool:
    return any(abs(other - values[0]) * margin > abs(values[0]) for other in values[1:])


def _cleaned(entry: Any, balls: Sequence[acb]) -> Any:
    if not entry.is_number:
        return entry
    parts: list[list[arb]] = [[ball.real for ball in balls], [ball.imag for ball in balls]]
    real, imag = (0 if _is_lost(p) else x for p, x in zip(parts, entry.as_real_imag(), strict=True))
    return real + imag * sympy.I


def is_rounded_zero(node: Node, rounded: Collection[Number]) -> bool:
    """Whether only the rounding of `rounded` keeps the value from being zero."""
    with precision(_BITS), suppress(UndecidableError):
        return _is_lost(_Disturbed([node], rounded).values(node))
    return False


def without_traces(
    values: Sequence[Any], nodes: Sequence[Node], rounded: Collection[Number]
) -> list[Any]:
    """The values of the trees, less each part that only the rounding of `rounded` has made."""
    with precision(_BITS):
        trials = _Disturbed(nodes, rounded)
        try:
            below = [
                [b.det() if isinstance(b, acb_mat) else b for b in trials.values(node)]
                for node in divisors(nodes)
            ]
            found = list(map(trials.values, nodes))
        except UndecidableError:
            return list(values)
        if any(map(_is_lost, below)):
            raise DivisionByZeroError
        if any(_is_lost(balls, _SAFE_DIVISOR) for balls in below):
            return list(values)
        return [
            sympy.ImmutableMatrix(*value.shape, list(map(_cleaned, value, _by_entry(balls))))
            if value.is_Matrix
            else _cleaned(value, balls)
            for value, balls in zip(values, found, strict=True)
        ]


def disturbed(rounded: Collection[Number]) -> dict[Node, Node]:
    """Each of these floats with its last digits changed."""
    chance = random.Random(0)
    return {
        number: Group(build.number(number.value * Rational(1 + _shift(chance))))
        for number in sorted(rounded, key=lambda number: number.digits)
    }


def without_trace_terms(value: Any, moved: Any, rounded: Collection[Number]) -> Any:
    """A sum in symbols, less each term that is tiny and is quite another in `moved`."""
    if value.is_Matrix:
        entries = [without_trace_terms(*pair, rounded) for pair in zip(value, moved, strict=True)]
        return sympy.ImmutableMatrix(*value.shape, entries)
    tiny = _TINY * float(max(number.value for number in rounded))
    if value.is_number or not any(abs(x) < tiny for x in value.atoms(sympy.Float)):
        return value
    own, other = (sympy.expand_mul(x).as_coefficients_dict() for x in (value, moved))
    kept = {
        term: size
        for term, size in own.items()
        if abs(size) >= tiny or abs(size - other[term]) < abs(size) / 2
    }
    return value if len(kept) == len(own) else sympy.Add(*(x * term for term, x in kept.items()))


def _by_entry(matrices: Sequence[acb_mat]) -> list[tuple[acb, ...]]:
    return list(zip(*(matrix.entries() for matrix in matrices), strict=True))
