"""Rational functions over the ring. Two are equal exactly when their difference is zero."""

from fractions import Fraction as Rational
from typing import TypeAlias

from symfort.exact.factoring import common_factor
from symfort.exact.ring import Poly, Ring, is_rational
from symfort.support import limits
from symfort.support.errors import DivisionByZeroError, LimitError

_Operand: TypeAlias = "Element | int | Rational"


class Element:
    __slots__ = ("denominator", "numerator", "ring")

    def __init__(self, ring: Ring, numerator: Poly, denominator: Poly | None = None) -> None:
        self.ring = ring
        self.numerator = numerator
        self.denominator = ring.one if denominator is None else denominator

    def _cancelled(self, numerator: Poly, denominator: Poly) -> "Element":
        ring = self.ring
        if numerator.is_zero() or denominator.is_one():
            return Element(ring, numerator)
        if denominator.is_zero():
            raise DivisionByZeroError
        if ring.has_zeta(denominator):
            # A common factor shows only once the denominator is rid of its unit.
            unit = ring.inverse(next(iter(ring.field_coefficients(denominator).values())))
            numerator, denominator = ring.product(numerator, unit), ring.product(denominator, unit)
        if is_rational(denominator):
            return Element(ring, numerator / denominator.leading_coefficient())
        common = numerator.gcd(denominator) * denominator.leading_coefficient()
        return Element(ring, numerator / common, denominator / common)

    def _lifted(self, other: _Operand) -> "Element":
        return (
            other if isinstance(other, Element) else Element(self.ring, self.ring.constant(other))
        )

    def __add__(self, operand: _Operand) -> "Element":
        other, product = self._lifted(operand), self.ring.product
        if self.denominator is other.denominator is self.ring.one:
            return Element(self.ring, self.numerator + other.numerator)
        if self.denominator == other.denominator:
            return self._cancelled(self.numerator + other.numerator, self.denominator)
        common = self.denominator.gcd(other.denominator)
        mine, theirs = self.denominator / common, other.denominator / common
        numerator = product(self.numerator, theirs) + product(other.numerator, mine)
        return self._cancelled(numerator, product(self.denominator, theirs))

    def __neg__(self) -> "Element":
        return Element(self.ring, -self.numerator, self.denominator)

    def __sub__(self, other: _Operand) -> "Element":
        if isinstance(other, Element) and self.denominator is other.denominator is self.ring.one:
            return Element(self.ring, self.numerator - other.numerator)
        return self + -other

    def __rsub__(self, other: _Operand) -> "Element":
        return -self + other

    def __mul__(self, operand: _Operand) -> "Element":
        other, product = self._lifted(operand), self.ring.product
        numerator = product(self.numerator, other.numerator)
        if self.denominator.is_one() and other.denominator.is_one():
            return Element(self.ring, numerator)
        return self._cancelled(numerator, product(self.denominator, other.denominator))

    def __truediv__(self, operand: _Operand) -> "Element":
        other, product = self._lifted(operand), self.ring.product
        if not other:
            raise DivisionByZeroError
        return self._cancelled(
            product(self.numerator, other.denominator), product(self.denominator, other.numerator)
        )

    def __rtruediv__(self, other: _Operand) -> "Element":
        return self._lifted(other) / self

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> "Element":
        if abs(exponent) > limits.EXPONENT:
            raise LimitError(f"an exponent is past the limit of {limits.EXPONENT}")
        base, power = self if exponent >= 0 else 1 / self, self.ring.power
        size = abs(exponent)
        return Element(self.ring, power(base.numerator, size), power(base.denominator, size))

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def in_ring(self, ring: Ring) -> "Element":
        """The value in a ring with the same variables and other relations."""
        return Element(ring, ring.reduced(self.numerator)) / Element(
            ring, ring.reduced(self.denominator)
        )

    def lowest_terms(self) -> "Element":
        """Also cancels factors that are equal only by the relation between the powers of ζ."""
        ring, best = self.ring, self
        if self.denominator.is_one():
            return self
        if ring.has_zeta(self.numerator) or ring.has_zeta(self.denominator):
            if split := common_factor(ring, self.numerator, self.denominator):
                best = self._cancelled(*split[1:])
        return best

    def equals(self, other: _Operand) -> bool:
        return not self - other

    def rational(self) -> Rational | None:
        if not (is_rational(self.numerator) and self.denominator.is_one()):
            return None
        value = self.numerator.leading_coefficient()
        return Rational(int(value.p), int(value.q))

    def variables(self) -> set[int]:
        return self.ring.support(self.numerator) | self.ring.support(self.denominator)

    def size(self) -> int:
        return len(self.numerator) + len(self.denominator)

    def at(self, variable: int, value: "Element") -> "Element":
        """With `value` put for one variable. At a pole this raises `DivisionByZeroError`."""

        def evaluated(poly: Poly) -> Element:
            total = self._lifted(0)
            for coefficient in reversed(self.ring.coefficients(poly, variable)):
                total = total * value + Element(self.ring, coefficient)
            return total

        return evaluated(self.numerator) / evaluated(self.denominator)
