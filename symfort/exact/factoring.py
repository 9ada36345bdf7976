"""Common factors and factors over Q(ζ). FLINT finds them only over Q, and over prime fields.

Modulo a prime that is 1 modulo the order of ζ, the field falls apart into copies of the prime
field, one for each primitive root. So work is done in each copy and the copies are joined again.
That is a search: whatever it finds is multiplied out exactly before it is used.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import count
from math import gcd, isqrt
from typing import Any

from flint import fmpq, fmpz, fmpz_mod_ctx, fmpz_mod_mat, fmpz_mod_mpoly_ctx

from symfort.exact.ring import Poly, Ring
from symfort.support.errors import LimitError

_PRIME_BITS = (62, 256, 1024)  # a coefficient comes back if it has under half as many
_CANCELLED_TERMS = 20_000  # times the degree of the field
_FACTORED_BITS = 30  # python-flint cannot sort the factors modulo a longer prime
_FACTORED_TERMS = 80
_FACTORED_DEGREE = 4  # of the field; a norm has so many factors


@cache
def _prime_and_roots(order: int, bits: int) -> tuple[int, list[int]]:
    prime = next(p for p in count((2**bits // order) * order + 1, order) if _is_prime(p))
    candidates = (pow(base, (prime - 1) // order, prime) for base in count(2))
    proper = [order // int(p) for p, _ in fmpz(order).factor()]
    root = next(r for r in candidates if all(pow(r, k, prime) != 1 for k in proper))
    return prime, [pow(root, k, prime) for k in _coprime(order)]


def _is_prime(number: int) -> bool:
    return bool(fmpz(number).is_probable_prime())


def _coprime(order: int) -> list[int]:
    return [k for k in range(1, order) if gcd(k, order) == 1]


class _Copies:
    """The images of some polynomials in each copy of one prime field."""

    def __init__(self, ring: Ring, polys: Sequence[Poly], bits: int) -> None:
        self._ring = ring
        self._prime, self._roots = _prime_and_roots(ring.order, bits)
        self._used = sorted(set().union(*map(ring.support, polys)))
        self._context = fmpz_mod_mpoly_ctx.get(("x", len(self._used)), modulus=self._prime)
        self._terms = [
            [
                (tuple(powers[k] for k in self._used), int(powers[-1]), self._residue(ratio))
                for powers, ratio in zip(poly.monoms(), poly.coeffs(), strict=True)
            ]
            for poly in polys
        ]

    def _residue(self, ratio: fmpq) -> int:
        return int(ratio.p) * pow(int(ratio.q), -1, self._prime)

    def __iter__(self) -> Iterator[list[Any]]:
        for root in self._roots:
            images = []
            for terms in self._terms:
                image: dict[Any, int] = {}
                for monomial, turn, residue in terms:
                    share = residue * pow(root, turn, self._prime)
                    image[monomial] = (image.get(monomial, 0) + share) % self._prime
                images.append(self._context.from_dict({m: c for m, c in image.items() if c}))
            yield images

    def joined(self, images: Sequence[Any]) -> Poly:
        """The polynomial with these images, if its coefficients are short enough."""
        tables, field = [image.to_dict() for image in images], fmpz_mod_ctx(self._prime)
        monomials = list({monomial: None for table in tables for monomial in table})
        powers = [[pow(r, k, self._prime) for k in range(len(images))] for r in self._roots]
        values = [[int(table.get(monomial, 0)) for monomial in monomials] for table in tables]
        solved = fmpz_mod_mat(powers, field).solve(fmpz_mod_mat(values, field))
        terms = {}
        for turn, row in enumerate(solved.tolist()):
            for monomial, residue in zip(monomials, map(int, row), strict=True):
                if residue:
                    placed = dict(zip(self._used, monomial, strict=True))
                    exponents = (*(placed.get(k, 0) for k in range(self._ring.size)), turn)
                    terms[exponents] = _shortest_ratio(residue, self._prime)
        return self._ring.context.from_dict(terms)


def _shortest_ratio(residue: int, prime: int) -> fmpq:
    """Euclid's algorithm, stopped half way."""
    bound, (before, above), (earlier, below) = isqrt(prime // 2), (prime, residue), (0, 1)
    while above > bound:
        quotient = before // above
        before, above = above, before - quotient * above
        earlier, below = below, earlier - quotient * below
    return fmpq(above, below)


def common_factor(ring: Ring, first: Poly, second: Poly) -> tuple[Poly, Poly, Poly] | None:
    """The greatest common factor, and what it leaves of each. None if none was found."""
    size = (len(first) + len(second)) * len(_coprime(ring.order))
    if size > _CANCELLED_TERMS or ring.support(first).isdisjoint(ring.support(second)):
        return None
    for bits in _PRIME_BITS:
        copies, images = _Copies(ring, (first, second), bits), []
        for one, other in copies:
            common = one.gcd(other)
            if common.is_constant():
                return None
            images.append((common, one / common, other / common))
        factor, left, right = map(copies.joined, zip(*images, strict=True))
        with suppress(LimitError):
            if ring.product(factor, left) == first and ring.product(factor, right) == second:
                return factor, left, right
    return None


def field_factors(ring: Ring, poly: Poly) -> list[tuple[Poly, int]]:
    """Factors with their powers. Conjugate ones stay together, as R + jX and R − jX do in print."""
    whole, steps = [(poly, 1)], _coprime(ring.order)
    if len(poly) > _FACTORED_TERMS or len(steps) > _FACTORED_DEGREE or not ring.has_zeta(poly):
        return whole
    if max(sum(powers[:-1]) for powers in poly.monoms()) < 2:
        return whole
    (image,) = next(iter(_Copies(ring, [poly], _FACTORED_BITS)))
    if sum(power for _, power in image.factor()[1]) < 2:
        return whole
    try:
        norm = poly
        for step in steps[1:]:
            norm = ring.product(norm, ring.with_zeta_raised(poly, step))
    except LimitError:
        return whole
    found: list[Poly] = []
    for rational, _ in norm.factor()[1]:
        while split := common_factor(ring, poly, rational):
            found.append(split[0])
            poly = split[1]
    distinct = [factor for k, factor in enumerate(found) if factor not in found[:k]]
    return [(poly, 1), *((factor, found.count(factor)) for factor in distinct)]
