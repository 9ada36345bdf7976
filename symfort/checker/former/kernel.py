"""The trusted kernel. Only the rules in this file make a `Theorem` or a `Proved` equation.

    assume    from an equation (or its conjugate, or e^(j·) of it): each difference of sides is 0
    define    a modulus or a root, squared, is what it was taken of
    combine   if d·p = Σ mₖ·pₖ exactly, every pₖ is 0 and d is not, then p is 0
    root      if p² is 0, then p is 0
    conclude  an equation holds if each difference of its sides is 0

Beside this file, a proof trusts `exact.algebra`, which gives a tree its value, and FLINT.
The search that finds the multipliers is not trusted.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from symfort.checker.former.algebra import Algebra
from symfort.checker.former.shapes import is_nonnegative
from symfort.exact.element import Element
from symfort.exact.ring import Poly, is_rational
from symfort.formula.tree import EULER, Call, Equation, J, Node, Number, Power, Product
from symfort.support.errors import SymfortError

Form = Literal["plain", "conjugate", "exponential"]
_SEAL = object()


class CertificateError(SymfortError):
    """A certificate that does not check."""


@dataclass(frozen=True, eq=False)
class Theorem:
    """`poly` is zero wherever the premises hold and nothing in `nonzero` vanishes."""

    algebra: Algebra
    poly: Poly
    premises: frozenset[Equation]
    nonzero: tuple[Poly, ...]

    def __init__(self, *fields: object, seal: object = None) -> None:
        _sealed(self, fields, seal)


@dataclass(frozen=True, eq=False)
class Proved:
    """`equation` holds wherever the premises hold and nothing in `nonzero` vanishes."""

    equation: Equation
    premises: frozenset[Equation]
    nonzero: tuple[Element, ...]

    def __init__(self, *fields: object, seal: object = None) -> None:
        _sealed(self, fields, seal)


def _sealed(made: Theorem | Proved, fields: Sequence[object], seal: object) -> None:
    if seal is not _SEAL:
        raise CertificateError("only the rules of the kernel make a theorem")
    made.__dict__.update(zip(made.__dataclass_fields__, fields, strict=True))


def in_form(equation: Equation, form: Form) -> Equation:
    """The same function applied to both sides."""
    if form == "plain":
        return equation
    if form == "conjugate":
        return Equation(*(Call(side, "conj") for side in equation.children))
    return Equation(*(Power(EULER, Product((J, side))) for side in equation.children))


def squared(equation: Equation) -> Equation:
    return Equation(*(Power(side, Number("2")) for side in equation.children))


def assume(algebra: Algebra, equation: Equation, form: Form = "plain") -> list[Theorem]:
    stated = in_form(equation, form)
    nonzero = _divisors(algebra, stated)
    return [
        Theorem(algebra, difference.numerator, frozenset({equation}), nonzero, seal=_SEAL)
        for difference in algebra.differences(stated)
    ]


def define(algebra: Algebra, variable: int) -> Theorem:
    difference = algebra.variable(algebra.ring.nodes[variable]) ** 2 - algebra.squares[variable]
    return Theorem(algebra, difference.numerator, frozenset(), (), seal=_SEAL)


def combine(
    algebra: Algebra, claim: Poly, divisor: Poly, parts: Sequence[tuple[Poly, Theorem]]
) -> Theorem:
    ring = algebra.ring
    divisor = ring.reduced(divisor)
    if divisor.is_zero():
        raise CertificateError("the certificate divides by zero")
    rest = divisor * claim
    for multiplier, theorem in parts:
        _require_theorem(algebra, theorem)
        rest -= multiplier * theorem.poly
    if not ring.reduced(rest).is_zero():
        raise CertificateError("the certificate does not add up to its claim")
    theorems = [theorem for _, theorem in parts]
    return Theorem(algebra, claim, *_hypotheses(theorems, [divisor]), seal=_SEAL)


def root(algebra: Algebra, claim: Poly, square: Theorem) -> Theorem:
    _require_theorem(algebra, square)
    if not algebra.ring.reduced(claim * claim - square.poly).is_zero():
        raise CertificateError("the theorem is not about the square of the claim")
    return Theorem(algebra, claim, square.premises, square.nonzero, seal=_SEAL)


def conclude(
    algebra: Algebra, equation: Equation, theorems: Sequence[Theorem], by_squares: bool = False
) -> Proved:
    if by_squares and not all(map(is_nonnegative, equation.children)):
        raise CertificateError("equal squares prove equality only of values that are not negative")
    differences = algebra.differences(squared(equation) if by_squares else equation)
    if len(theorems) != len(differences):
        raise CertificateError("each entry of the equation needs its own theorem")
    for theorem, difference in zip(theorems, differences, strict=True):
        _require_theorem(algebra, theorem)
        if theorem.poly != difference.numerator:
            raise CertificateError("the theorem is about another equation")
    premises, nonzero = _hypotheses(theorems, _divisors(algebra, equation))
    return Proved(equation, premises, tuple(Element(algebra.ring, p) for p in nonzero), seal=_SEAL)


def _require_theorem(algebra: Algebra, theorem: Theorem) -> None:
    if type(theorem) is not Theorem or theorem.algebra is not algebra:
        raise CertificateError("the certificate cites something that is no theorem of this algebra")


def _divisors(algebra: Algebra, node: Node) -> tuple[Poly, ...]:
    return tuple(divisor.numerator for divisor in algebra.divisors(node))


def _hypotheses(
    theorems: Sequence[Theorem], more: Sequence[Poly]
) -> tuple[frozenset[Equation], tuple[Poly, ...]]:
    every = [*more, *(poly for theorem in theorems for poly in theorem.nonzero)]
    nonzero = {id(poly): poly for poly in every if not is_rational(poly)}
    return frozenset().union(*(theorem.premises for theorem in theorems)), tuple(nonzero.values())
