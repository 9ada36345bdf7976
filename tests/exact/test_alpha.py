import copy
import pickle

import pytest
import sympy
from numeric import ALPHA
from sympy import I, Matrix, Rational, sqrt

from symfort import alpha, equal, fortescue_matrix

x, y = sympy.symbols("x y")


def test_powers_and_conjugate_reduce():
    assert [alpha**k for k in (3, 4, -1, -2, 101)] == [1, alpha, alpha**2, alpha, alpha**2]
    assert alpha * alpha**2 == 1
    assert sympy.conjugate(alpha) == alpha**2
    assert sympy.conjugate(alpha**2) == alpha


def test_prints_as_a_letter():
    assert (str(alpha), sympy.latex(2 * alpha), sympy.pretty(alpha, use_unicode=True)) == (
        "α", r"2 \alpha", "α",
    )  # fmt: skip


def test_parts():
    assert (sympy.re(alpha), sympy.im(alpha), abs(alpha)) == (Rational(-1, 2), sqrt(3) / 2, 1)
    assert sympy.simplify(abs(1 - alpha)) == sqrt(3)
    assert sympy.expand(alpha, complex=True) == Rational(-1, 2) + sqrt(3) * I / 2
    assert complex(sympy.N(alpha**2)) == pytest.approx(ALPHA**2)


def test_sympy_s_linear_algebra_stays_sound():
    singular = Matrix([[1, 1 + alpha], [1, -(alpha**2)]])
    assert singular.rank() == 1
    assert equal(singular.det(), 0)
    assert equal(fortescue_matrix().det(), 3 * sqrt(3) * I)
    assert equal(fortescue_matrix().inv() * fortescue_matrix(), sympy.eye(3))
    solved = sympy.solve([x + y - 1, x + alpha * y], [x, y])
    assert equal(solved[y], 1 / (1 - alpha))


def test_mixes_with_other_spellings():
    assert (alpha - alpha**2).equals(I * sqrt(3))
    assert Matrix([[1, alpha - alpha**2], [1, I * sqrt(3)]]).rank() == 1
    assert sympy.expand((1 + alpha) * (1 + alpha**2)) == 1
    assert equal(alpha, sympy.exp(2 * sympy.pi * I / 3))
    assert sympy.minimal_polynomial(alpha, x) == x**2 + x + 1
    assert sympy.minimal_polynomial(1 - alpha, x) == x**2 - 3 * x + 3


@pytest.mark.parametrize("module", ["numpy", "mpmath"])
def test_lambdify(module):
    assert complex(sympy.lambdify(x, alpha**2 * x, module)(2)) == pytest.approx(2 * ALPHA**2)


def test_survives_pickle_and_copy():
    assert pickle.loads(pickle.dumps(alpha * x)) == alpha * x
    assert copy.deepcopy(alpha) ** 4 == alpha


@pytest.mark.parametrize("same", [sympy.exp(2 * sympy.pi * I / 3), alpha**2 + I * sqrt(3)])
def test_solve_does_not_divide_by_a_hidden_zero(same):
    assert sympy.solve((alpha - same) * x - 1, x) == []


def test_sum_that_is_not_plain_is_left_as_it_is():
    integral = I * sympy.Integral(sympy.exp(-(x**2)), (x, 0, 1))
    assert set((alpha + integral).args) == {alpha, integral}
