from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numeric import Values, value

from symfort.exact.algebra import Algebra
from symfort.exact.ring import Ring
from symfort.exact.textbook import textbook
from symfort.formula.plain import plain
from symfort.formula.reader import read_expression
from symfort.formula.tree import Symbol

ALGEBRA = Algebra()
ATOMS = ["0", "1", "-2", "3/7", "α", "j", "√3", "√2", "x", "y", "x^*"]
atoms = st.sampled_from([ALGEBRA.scalar(read_expression(atom)) for atom in ATOMS])
polynomials = st.builds(lambda a, b, c, d: a * b + c * d, atoms, atoms, atoms, atoms)
elements = st.builds(lambda a, b: a / b, polynomials, polynomials.filter(bool))


@given(elements, elements, elements)
def test_ring_laws(a, b, c):
    assert ((a + b) + c).equals(a + (b + c))
    assert ((a * b) * c).equals(a * (b * c))
    assert (a * (b + c)).equals(b * a + c * a)
    assert not a - a
    assert not (a + 1).equals(a)


@given(elements, elements)
def test_division_undoes_multiplication(a, b):
    assume(b)
    assert (a * b / b).equals(a)
    assert (b**-2 * b**3).equals(b)


@given(elements, elements)
def test_textbook_form_keeps_the_value(a, b):
    at = Values(0)
    assert ALGEBRA.scalar(textbook(a)).equals(a)
    assert value(textbook(a * b), at) == pytest.approx(
        value(textbook(a), at) * value(textbook(b), at)
    )


@pytest.mark.parametrize(
    ("source", "shown"),
    [("1 + 2α^2", "−j√3"), ("-1 - α", "α²"), ("1/α", "α²"), ("x^2 - α^3", "(x + 1) (x − 1)")],
)
def test_textbook_form(source, shown):
    found = plain(textbook(ALGEBRA.scalar(read_expression(source))))
    assert sorted(found) == sorted(shown)


def test_terms_support_and_keys_of_a_polynomial():
    ring = Ring(4)
    x, _, z = (ring.variable(Symbol(name)) for name in "xyz")
    poly = x**2 * z * ring.root_of_unity(Fraction(1, 4)) - ring.constant(Fraction(2, 3))
    assert ring.terms(poly) == [(1, 3, ((0, 2), (2, 1))), (Fraction(-2, 3), 0, ())]
    assert (ring.terms(ring.zero), ring.terms(5 * z)) == ([], [(5, 0, ((2, 1),))])
    assert (ring.support(poly), ring.support(ring.one)) == ({0, 2}, set())
    keys = [ring.key(p) for p in (x + z, z + x, x - z, ring.zero)]
    assert len(set(keys)) == 3


def test_terms_are_those_that_flint_lists():
    ring = Ring(12)
    x = [ring.variable(Symbol("x", str(k))) for k in range(12)]
    zeta = ring.context.gen(12)
    for poly in (ring.zero, -ring.one / 3, -zeta, (x[1] * zeta - x[11] ** 12 / 7 - x[0] - 10) ** 3):
        listed = [
            (str(ratio), powers[-1], tuple((k, n) for k, n in enumerate(powers[:-1]) if n))
            for powers, ratio in poly.terms()
        ]
        assert [(str(t.coefficient), t.turn, t.monomial) for t in ring.terms(poly)] == listed
