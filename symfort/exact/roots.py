"""A number of any cyclotomic field as a short sum of roots of unity: e^(j8π/5), not six terms."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction as Rational
from itertools import combinations
from math import prod

from flint import fmpz

from symfort.exact.ring import Ring

Roots = dict[Rational, Rational]  # the weight of e^(j2πt), for each t in (−1/2, 1/2]


def short_roots(ring: Ring, turns: Mapping[int, Rational]) -> tuple[int, Roots]:
    """A whole number, and the roots whose sum its square root multiplies."""
    best = 1, _sparse(turns, ring.order)
    if len(best[1]) == 1:
        return best
    number = ring.number(turns)
    primes = [p for p, _ in _prime_powers(ring.order) if p > 2 or ring.order % 8 == 0]
    for square in (prod(some) for size in (1, 2) for some in combinations(primes, size)):
        scaled = ring.product(number, ring.square_root(Rational(1, square)))
        roots = _sparse({term.turn: term.coefficient for term in ring.terms(scaled)}, ring.order)
        if len(roots) < len(best[1]):
            best = square, roots
    return best


def as_cosines(roots: Roots) -> Roots:
    """The weight of cos 2πt, for each t in [0, 1/4), in the real part of the sum."""
    found: Roots = {}
    for turn, weight in roots.items():
        if abs(turn) > Rational(1, 4):
            turn, weight = Rational(1, 2) - abs(turn), -weight
        found[abs(turn)] = found.get(abs(turn), 0) + weight
    return {t: weight for t, weight in sorted(found.items()) if weight and t != Rational(1, 4)}


def _prime_powers(order: int) -> list[tuple[int, int]]:
    return [(int(prime), int(prime**count)) for prime, count in fmpz(order).factor()]


def _sparse(turns: Mapping[int, Rational], order: int) -> Roots:
    """The corners of a regular polygon sum to zero, so one weight may be taken off them all."""
    weights = [turns.get(k, Rational(0)) for k in range(order)]
    polygons = [
        (prime, power, range(start, order, order // prime))
        for prime, power in _prime_powers(order)
        for start in range(order // prime)
    ]

    def lower(corners: range, by: Rational) -> None:
        for k in corners if by else ():
            weights[k] -= by

    for prime, power, corners in polygons:  # the one spelling that treats each prime apart
        lower(corners, weights[next(k for k in corners if k % power * prime // power == prime - 1)])
    for prime, _, corners in polygons[::-1] * 2:
        if prime > 2:
            counts = Counter(weights[k] for k in corners)
            lower(corners, max(counts, key=lambda weight: (counts[weight], not weight)))
    found = {}
    for k, weight in enumerate(weights):
        if weight:
            turn = Rational(k, order)
            options = (turn, weight), (turn + Rational(1, 2), -weight)
            turn, weight = min(options, key=lambda option: (option[0].denominator, option[1] < 0))
            found[Rational(1, 2) - (Rational(1, 2) - turn) % 1] = weight
    return dict(sorted(found.items(), key=lambda item: (abs(item[0]), -item[0])))
