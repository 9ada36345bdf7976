"""The trusted kernel. Only the rules in this file make a `Theorem` or a `Proved` equation.

On polynomials:

    assume       from an equation, or any one function of both its sides: each difference is 0
    define       a modulus or a root, squared, is what it was taken of
    combine      if d·p = Σ mₖ·pₖ exactly, every pₖ is 0 and d is not, then p is 0
    root         if p² is 0, then p is 0
    conclude     an equation holds if each difference of its sides is 0

On equations:

    given        a premise holds, read from either side, and so does the inverse of it
    cited        a premise of a proof may give way to a proof of it
    signed       two sides of one sign are equal if their squares are
    vanishing    if terms that are not negative add up to 0, each is 0, and so is the x of x² or |x|
    bracketed    a sum of matrices is the letter that stands for it
    unfolded     an equation holds if it does with equals put for equals
    rounded      a printed result holds if its inputs give it, to the digits printed
    at_infinity  an equation holds in the limit if its leading terms follow from the premises'

The search that finds what to give these rules is not trusted.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from symfort.exact.algebra import Algebra
from symfort.exact.element import Element
from symfort.exact.infinity import Limit
from symfort.exact.ring import Poly, is_rational
from symfort.exact.rounding import is_rounding
from symfort.exact.shapes import is_nonnegative
from symfort.exact.signs import sign_of
from symfort.exact.words import WHOLE
from symfort.formula.build import integer_value, power, unfold
from symfort.formula.dimensions import mixed_powers, units_agree
from symfort.formula.tree import (
    ZERO,
    Call,
    Equation,
    Group,
    Node,
    Number,
    Power,
    Premise,
    Product,
    Sum,
    Symbol,
    has_entries,
    has_names,
    has_units,
    replace_nodes,
    symbols,
    ungrouped,
)
from symfort.support.errors import SymfortError

SIDE = Symbol("□")  # in a frame, the place of each side of an equation
_SEAL = object()


class CertificateError(SymfortError):
    """A certificate that does not check."""


@dataclass(frozen=True, eq=False, init=False)
class _Sealed:
    def __init__(self, *fields: object, seal: object = None) -> None:
        if seal is not _SEAL:
            raise CertificateError("only the rules of the kernel make a theorem")
        self.__dict__.update(zip(self.__dataclass_fields__, fields, strict=True))


@dataclass(frozen=True, eq=False, init=False)
class Theorem(_Sealed):
    """`poly` is zero wherever the premises hold and nothing in `nonzero` vanishes."""

    algebra: Algebra
    poly: Poly
    premises: frozenset[Equation]
    nonzero: tuple[Poly, ...]


@dataclass(frozen=True, eq=False, init=False)
class Proved(_Sealed):
    """`equation` holds wherever the premises hold and nothing in `nonzero` vanishes.

    With `is_rounded` it holds to the digits printed, and nothing can be deduced from it.
    """

    equation: Equation
    premises: frozenset[Premise]
    nonzero: tuple[Element, ...]
    is_rounded: bool


def framed(equation: Equation, frame: Node) -> Equation:
    """The same function applied to both sides."""
    if frame == SIDE:
        return equation
    return Equation(*(replace_nodes(frame, {SIDE: side}) for side in equation.children))


def squared(equation: Equation) -> Equation:
    return framed(equation, Power(SIDE, Number("2")))


def assume(algebra: Algebra, equation: Equation, frame: Node = SIDE) -> list[Theorem]:
    stated = framed(equation, frame)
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
    _require(not divisor.is_zero(), "the certificate divides by zero")
    if algebra.arrays:
        _require(algebra.arrays.isdisjoint(ring.support(divisor)), "it divides by a matrix")
    rest = divisor * claim
    for multiplier, theorem in parts:
        _require_theorem(algebra, theorem)
        rest -= multiplier * theorem.poly
    _require(ring.reduced(rest).is_zero(), "the certificate does not add up to its claim")
    theorems = [theorem for _, theorem in parts]
    return Theorem(algebra, claim, *_hypotheses(theorems, [divisor]), seal=_SEAL)


def root(algebra: Algebra, claim: Poly, square: Theorem) -> Theorem:
    _require_theorem(algebra, square)
    is_square = algebra.ring.reduced(claim * claim - square.poly).is_zero()
    _require(is_square, "the theorem is not about the square of the claim")
    return Theorem(algebra, claim, square.premises, square.nonzero, seal=_SEAL)


def conclude(
    algebra: Algebra, equation: Equation, theorems: Sequence[Theorem], by_squares: bool = False
) -> Proved:
    if by_squares:
        _require(all(map(is_nonnegative, equation.children)), "a side may be negative")
    _require(units_agree(*equation.children), "the units of the sides differ")
    differences = algebra.differences(squared(equation) if by_squares else equation)
    _require(len(theorems) == len(differences), "each entry needs its own theorem")
    for theorem, difference in zip(theorems, differences, strict=True):
        _require_theorem(algebra, theorem)
        _require(theorem.poly == difference.numerator, "the theorem is about another equation")
    premises, nonzero = _hypotheses(theorems, _divisors(algebra, equation))
    factors = tuple(Element(algebra.ring, poly) for poly in nonzero)
    return Proved(equation, premises, factors, False, seal=_SEAL)


def given(premise: Equation, flipped: bool = False) -> Proved:
    """Where the side taken first is an inverse, this is about what was inverted."""
    first, second = premise.children[:: -1 if flipped else 1]
    if isinstance(first, Power) and integer_value(first.second) == -1:
        first, second = ungrouped(first.first), power(second, -1)
    return Proved(Equation(first, second), frozenset({premise}), (), False, seal=_SEAL)


def cited(proved: Proved, lemmas: Sequence[Proved]) -> Proved:
    _require_exact([proved, *lemmas])
    used = [lemma for lemma in lemmas if lemma.equation in proved.premises]
    rest = proved.premises - {lemma.equation for lemma in used}
    return _joined(proved.equation, rest, proved.nonzero, used, False)


def signed(goal: Equation, squares: Proved, premises: Sequence[Premise]) -> Proved | None:
    """None where the premises do not give both sides the same sign."""
    _require_exact([squares])
    _require(squares.equation == squared(goal), "the proof is not about the squares")
    left, right = (sign_of(side, premises) for side in goal.children)
    if not (left and right and left.factor == right.factor):
        return None
    return _joined(goal, left.premises | right.premises, (), [squares], False)


def vanishing(premise: Equation) -> list[Proved]:
    """Empty where the premise is not such a sum."""
    total, zero = premise.children[:: -1 if premise.first == ZERO else 1]
    parts = total.parts if isinstance(total, Sum) and is_nonnegative(total) else (total,)
    bases = tuple(map(_base, parts)) if zero == ZERO else (total,)
    used = frozenset({premise})
    return [_joined(Equation(x, ZERO), used, (), (), False) for x in bases if x != total]


def _base(node: Node) -> Node:
    """The x of x², |x| or x x*, which vanishes where that does."""
    if has_names(node) or has_entries(node):
        return node
    match node:
        case Power(first=base, second=Number(digits="2")) | Call(body=base, function="abs"):
            return _base(base)
        case Product(parts=(base, Call(body=twin, function="conj"))) if base == twin:
            return base
    return node


def bracketed(total: Node, flipped: bool = False) -> Proved:
    sides = (Group(total, WHOLE), total)[:: -1 if flipped else 1]
    return _joined(Equation(*sides), frozenset(), (), (), False)


def unfolded(
    goal: Equation, proved: Proved, equals: Sequence[Proved], premises: Iterable[Premise] = ()
) -> Proved:
    """`proved` is about the goal and the premises with each of `equals` put in."""
    table = _table(equals)
    _require(type(proved) is Proved, "the certificate cites something that is not proved")
    _require(proved.equation == unfold(goal, table), "the proof is about another equation")
    sources = {unfold(premise, table): premise for premise in premises}
    used = frozenset(sources.get(premise, premise) for premise in proved.premises)
    return _joined(goal, used, proved.nonzero, equals, proved.is_rounded)


def rounded(goal: Equation, equals: Sequence[Proved]) -> Proved | None:
    """With each of `equals` put in, the goal must be between numbers."""
    closed = unfold(goal, _table(equals))
    if symbols(closed) or not units_agree(*closed.children) or not is_rounding(goal, closed):
        return None
    if has_units(goal) and mixed_powers(closed):
        return None
    return _joined(goal, frozenset(), (), equals, True)


def at_infinity(
    goal: Equation, proved: Proved, limit: Limit, sources: Mapping[Equation, Equation]
) -> Proved:
    """`proved` is about finite forms, and `sources` has the premise that each stands for."""
    _require_exact([proved])
    forms = {p: sources.get(p, p) for p in proved.premises if isinstance(p, Equation)}
    _require(len(forms) == len(proved.premises), "an inequality need not hold in the limit")
    nonzero = [*proved.nonzero, *limit.nonzero(goal, is_goal=True)]
    _require(limit.is_form(proved.equation, goal, is_goal=True), "that is not the goal's limit")
    for form, premise in forms.items():
        _require(limit.is_form(form, premise), "that is not the limit of a premise")
        nonzero += limit.nonzero(premise)
    return _joined(goal, frozenset({*forms.values(), *limit.premises}), nonzero, (), False)


def _require(holds: bool, complaint: str) -> None:
    if not holds:
        raise CertificateError(complaint)


def _require_theorem(algebra: Algebra, theorem: Theorem) -> None:
    is_own = type(theorem) is Theorem and theorem.algebra is algebra
    _require(is_own, "the certificate cites something that is no theorem of this algebra")


def _require_exact(proofs: Sequence[Proved]) -> None:
    is_exact = all(type(each) is Proved and not each.is_rounded for each in proofs)
    _require(is_exact, "only what is proved exactly may be built on")


def _table(equals: Sequence[Proved]) -> dict[Node, Node]:
    _require_exact(equals)
    return {each.equation.first: each.equation.second for each in equals}


def _joined(
    goal: Equation,
    premises: frozenset[Premise],
    nonzero: Iterable[Element],
    others: Sequence[Proved],
    is_rounded: bool,
) -> Proved:
    factors = (*nonzero, *(factor for each in others for factor in each.nonzero))
    premises = premises.union(*(each.premises for each in others))
    return Proved(goal, premises, factors, is_rounded, seal=_SEAL)


def _divisors(algebra: Algebra, node: Node) -> tuple[Poly, ...]:
    return tuple(divisor.numerator for divisor in algebra.divisors(node))


def _hypotheses(
    theorems: Sequence[Theorem], more: Sequence[Poly]
) -> tuple[frozenset[Equation], tuple[Poly, ...]]:
    every = [*more, *(poly for theorem in theorems for poly in theorem.nonzero)]
    nonzero = {id(poly): poly for poly in every if not is_rational(poly)}
    return frozenset().union(*(theorem.premises for theorem in theorems)), tuple(nonzero.values())
