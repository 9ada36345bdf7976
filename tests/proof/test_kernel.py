"""Forged certificates, which the kernel must refuse."""

import dataclasses
from types import SimpleNamespace

import pytest

from symfort.exact.algebra import Algebra
from symfort.exact.infinity import Limit
from symfort.formula.reader import parse_equations, parse_premises, read_equations, readings
from symfort.proof import kernel
from symfort.proof.kernel import CertificateError
from symfort.proof.prover import Prover

ALGEBRA = Algebra()
ONE, ZERO = ALGEBRA.ring.one, ALGEBRA.ring.zero
PREMISE, TRUE, FALSE = read_equations("x = y; z x = z y; x = 2 y")
(ASSUMED,) = kernel.assume(ALGEBRA, PREMISE)


def poly(text):
    return ALGEBRA.differences(*read_equations(text))[0].numerator


def test_honest_certificate_carries_its_hypotheses():
    theorem = kernel.combine(ALGEBRA, poly("z x = z y"), ONE, [(poly("z = 0"), ASSUMED)])
    assert kernel.conclude(ALGEBRA, TRUE, [theorem]).premises == {PREMISE}
    back = kernel.combine(ALGEBRA, poly("x = y"), poly("z = 0"), [(ONE, theorem)])
    assert [e.numerator for e in kernel.conclude(ALGEBRA, PREMISE, [back]).nonzero] == [
        poly("z = 0")
    ]


LOOKALIKE = SimpleNamespace(algebra=ALGEBRA, poly=poly("x = 2y"), premises=frozenset(), nonzero=())
(MODULUS,) = read_equations("|1 - α| = -√3")
FORGERIES = {
    "wrong multiplier": lambda: kernel.combine(ALGEBRA, poly("x = 2y"), ONE, [(ONE, ASSUMED)]),
    "zero divisor": lambda: kernel.combine(ALGEBRA, poly("x = 2y"), ZERO, []),
    "disguised zero divisor": lambda: kernel.combine(
        ALGEBRA, ONE, ALGEBRA.ring.context.gen(ALGEBRA.ring.size) ** 12 - 1, []
    ),
    "root of what is no square": lambda: kernel.root(ALGEBRA, poly("x = 2y"), ASSUMED),
    "another equation": lambda: kernel.conclude(ALGEBRA, FALSE, [ASSUMED]),
    "no theorem": lambda: kernel.conclude(ALGEBRA, FALSE, []),
    "lookalike": lambda: kernel.conclude(ALGEBRA, FALSE, [LOOKALIKE]),
    "another algebra": lambda: kernel.conclude(ALGEBRA, PREMISE, kernel.assume(Algebra(), FALSE)),
    "made by hand": lambda: kernel.Theorem(ALGEBRA, ONE, frozenset(), ()),
    "proved by hand": lambda: kernel.Proved(FALSE, frozenset(), ()),
    "squares of opposite signs": lambda: kernel.conclude(
        ALGEBRA, MODULUS, [kernel.combine(ALGEBRA, ZERO, ONE, [])], by_squares=True
    ),
}


@pytest.mark.parametrize("forgery", FORGERIES.values(), ids=FORGERIES)
def test_forgery_is_refused(forgery):
    with pytest.raises(CertificateError):
        forgery()


def test_theorem_cannot_be_edited():
    with pytest.raises(dataclasses.FrozenInstanceError):
        ASSUMED.premises = frozenset()


def equation(text):
    return read_equations(text)[0]


def premises_and_goal(goal, *given):
    """Read together, so that the symbols have their sorts."""
    neutral = [premise for text in given for premise, _ in parse_premises(text)]
    link = parse_equations(goal)[0][0]
    reading = next(readings([link], neutral))
    return list(map(reading, neutral)), reading(link)


GIVEN = kernel.given(PREMISE)
ROUNDED = kernel.rounded(equation("1/3 = 0.33"), [])
INFINITE = Limit([equation(r"Z = \infty")])
VANISHES, OHM = equation("I = 0"), equation("Z I = V")
MATRICES = Algebra()
(PRODUCT,) = kernel.assume(MATRICES, equation("[A] = 0"))
ON_EQUATIONS = {
    "rounded put in": lambda: kernel.unfolded(PREMISE, GIVEN, [ROUNDED]),
    "rounded datum": lambda: kernel.rounded(equation("3 (1/3) = 0.99"), [ROUNDED]),
    "rounded lemma": lambda: kernel.cited(kernel.given(ROUNDED.equation), [ROUNDED]),
    "rounded limit": lambda: kernel.at_infinity(ROUNDED.equation, ROUNDED, INFINITE, {}),
    "unfolded into another": lambda: kernel.unfolded(FALSE, GIVEN, []),
    "unfolded lookalike": lambda: kernel.unfolded(FALSE, SimpleNamespace(equation=FALSE), []),
    "cited lookalike": lambda: kernel.cited(GIVEN, [SimpleNamespace(equation=PREMISE)]),
    "not the squares": lambda: kernel.signed(FALSE, GIVEN, []),
    "not the goal's limit": lambda: kernel.at_infinity(
        equation("I + 1/Z = 5"), kernel.given(VANISHES), INFINITE, {VANISHES: OHM}
    ),
    "not the premise's limit": lambda: kernel.at_infinity(
        equation("V = 0"), kernel.given(equation("V = 0")), INFINITE, {equation("V = 0"): OHM}
    ),
    "infinite in a finite form": lambda: kernel.at_infinity(OHM, kernel.given(OHM), INFINITE, {}),
    "division by a matrix": lambda: kernel.combine(
        MATRICES, MATRICES.ring.one, PRODUCT.poly, [(MATRICES.ring.one, PRODUCT)]
    ),
    "unlike units": lambda: kernel.conclude(
        ALGEBRA, equation(r"5\,\text{V} = 5\,\text{A}"), [kernel.combine(ALGEBRA, ZERO, ONE, [])]
    ),
}


@pytest.mark.parametrize("forgery", ON_EQUATIONS.values(), ids=ON_EQUATIONS)
def test_forgery_on_equations_is_refused(forgery):
    with pytest.raises(CertificateError):
        forgery()


def test_limit_carries_the_premise_and_not_its_finite_form():
    proved = kernel.at_infinity(VANISHES, kernel.given(VANISHES), INFINITE, {VANISHES: OHM})
    assert proved.premises == {OHM, *INFINITE.premises}


def test_lemma_hands_its_premises_on_and_discharges_no_other():
    lemma = Prover().prove(TRUE, [PREMISE])
    assert kernel.cited(kernel.given(TRUE), [lemma]).premises == {PREMISE}
    assert kernel.cited(kernel.given(FALSE), [lemma]).premises == {FALSE}


@pytest.mark.parametrize(
    ("goal", "given", "follows"),
    [
        ("|x| = x - 0", "x > 1", True),
        ("|x| = -x", "x < 0", True),
        ("|x| = x", "x < 0", False),
        ("|x| = x", "x > -1", False),
        ("|x - 2| = x - 2", "x > 1", False),
        ("|x| = x", r"x \in \mathbb{R}", False),
    ],
)
def test_equal_squares_need_equal_signs(goal, given, follows):
    premises, link = premises_and_goal(goal, given)
    squares = Prover().prove(kernel.squared(link), premises)
    assert bool(kernel.signed(link, squares, premises)) == follows


@pytest.mark.parametrize("goal", ["1/3 = 0.34", "0.1 x = 0.1 x + 0.0", "2.0 + 2.0 = 4.1"])
def test_what_is_no_rounding_is_not_rounded(goal):
    assert kernel.rounded(equation(goal), []) is None
