"""Premises solved for one variable, and what is left of a polynomial on division by them.

Each remembers how it was found, and has the kernel check that only when a proof needs it.
"""

from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

from symfort.exact.algebra import Algebra
from symfort.exact.element import Element
from symfort.exact.ring import Poly, height, is_rational
from symfort.formula.tree import Equation
from symfort.proof import kernel
from symfort.proof.kernel import Theorem
from symfort.support import limits
from symfort.support.errors import LimitError

_Steps = tuple[tuple[Poly, "Row"], ...]  # each takes p to row.lead·p − quotient·row.poly


class Remainder:
    """Many systems hold the same rows, so each division is done once and kept."""

    def __init__(self, algebra: Algebra, poly: Poly, steps: _Steps = ()) -> None:
        self.algebra = algebra
        self.poly = poly
        self._steps = steps
        self._after: dict[Row, Remainder] = {}
        self._rows: dict[tuple[Theorem, int], Row] = {}
        self._support: set[int] | None = None

    @property
    def support(self) -> set[int]:
        if self._support is None:
            self._support = self.algebra.ring.support(self.poly)
        return self._support

    @property
    def premises(self) -> frozenset[Equation]:
        return frozenset().union(*[row.premises for _, row in self._steps])

    @property
    def cancels(self) -> bool:
        """Whether it rests on a row from which a factor that may vanish was taken out."""
        return any(row.cancels for _, row in self._steps)

    def after(self, row: "Row") -> "Remainder":
        if row not in self._after:
            ring, poly, steps = self.algebra.ring, self.poly, self._steps
            size = 0
            while not (quotient := poly // row.top).is_zero():
                if poly is not self.poly:  # only a high power takes many rounds
                    size += len(quotient) * (1 + height(quotient) // 64)
                if size > limits.POLYNOMIAL_TERMS:
                    raise LimitError("a substitution grows past the size limit")
                scaled = poly if row.lead.is_one() else ring.product(row.lead, poly)
                poly = scaled - ring.product(quotient, row.poly)
                steps += ((quotient, row),)
            self._after[row] = self if poly is self.poly else Remainder(self.algebra, poly, steps)
        return self._after[row]

    def forget(self) -> list["Remainder"]:
        """Drop the divisions that were kept, and give the remainders that they led to."""
        found = [*self._after.values(), *(row.guard for row in self._rows.values() if row.guard)]
        self._after.clear()
        self._rows.clear()
        return found

    def value(self) -> Element:
        """What the first polynomial is worth where the rows hold."""
        ring = self.algebra.ring
        scale = reduce(ring.product, (row.lead for _, row in self._steps), ring.one)
        return Element(ring, self.poly) / Element(ring, scale)

    def certificate(self) -> tuple[Poly, list[tuple[Poly, Theorem]]]:
        """m and the qₖ such that this is m·p − Σ qₖ·rowₖ, where p is the first polynomial."""
        ring = self.algebra.ring
        total, parts = ring.one, []
        for quotient, row in reversed(self._steps):
            parts.append((ring.product(total, quotient), row.theorem))
            total = total if row.lead.is_one() else ring.product(total, row.lead)
        return total, parts

    def divided(self, origin: Theorem, divisor: Poly, quotient: Poly | None = None) -> Theorem:
        """That this is zero without a factor. `origin` says that the first polynomial is zero."""
        multiplier, parts = self.certificate()
        parts = [(multiplier, origin), *((-factor, theorem) for factor, theorem in parts)]
        claim = self.poly / divisor if quotient is None else quotient
        return kernel.combine(self.algebra, claim, divisor, parts)

    def solved(self, origin: Theorem, pivot: int) -> "Row":
        """As a row. `origin` says that the first polynomial is zero."""
        if (origin, pivot) not in self._rows:
            self._rows[origin, pivot] = self._solved(origin, pivot)
        return self._rows[origin, pivot]

    def _solved(self, origin: Theorem, pivot: int) -> "Row":
        ring, poly, support = self.algebra.ring, self.poly, self.support
        coefficients = ring.coefficients(poly, pivot)
        lead = divisor = coefficients[-1]
        guard = None
        if not is_rational(lead) and ring.support(lead):
            guard = Remainder(self.algebra, lead)
            divisor = reduce(Poly.gcd, coefficients[:-1], lead)
            if not divisor.is_one():
                poly = poly / divisor
                support = ring.support(poly)
        elif not lead.is_one():
            poly = ring.product(poly, ring.inverse(lead))
        if not divisor.is_one():
            coefficients = ring.coefficients(poly, pivot)
        top = ring.context.gen(pivot)
        top = top ** (len(coefficients) - 1) if len(coefficients) > 2 else top
        premises = origin.premises | self.premises
        return Row(
            poly,
            coefficients,
            coefficients[-1],
            top,
            support,
            premises,
            guard,
            origin,
            self,
            divisor,
        )


@dataclass(eq=False)
class Row:
    """`poly` is zero, and begins with `lead` times `top`, the highest power of its pivot.

    `coefficients` go by the powers of the pivot. Solving for it needs `guard` not to vanish.
    """

    poly: Poly
    coefficients: list[Poly]
    lead: Poly
    top: Poly
    support: set[int]
    premises: frozenset[Equation]
    guard: Remainder | None
    origin: Theorem
    remainder: Remainder
    divisor: Poly
    numeric: dict[int, Any] = field(default_factory=dict)

    @property
    def cancelled(self) -> Element:
        """The factor that was taken out of the premise."""
        return Element(self.origin.algebra.ring, self.divisor)

    @cached_property
    def cancels(self) -> bool:
        return (self.guard is not None and not is_rational(self.divisor)) or self.remainder.cancels

    @cached_property
    def theorem(self) -> Theorem:
        return self.remainder.divided(self.origin, self.divisor, self.poly)
