"""Forged certificates, which the kernel must refuse."""

import dataclasses
from types import SimpleNamespace

import pytest

from symfort.exact.algebra import Algebra
from symfort.formula.reader import read_equations
from symfort.proof import kernel
from symfort.proof.kernel import CertificateError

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
