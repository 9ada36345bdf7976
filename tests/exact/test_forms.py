import random

import pytest
import sympy
from sympy import I, Rational, cos, exp, pi, sin, sqrt

import symfort as sf

a = sf.alpha
x, y, theta = sympy.symbols("x y theta", real=True)
k = sympy.Symbol("k", positive=True)
POINT = {x: Rational(3, 10), y: Rational(7, 5), theta: Rational(11, 10), k: Rational(17, 10)}
FIFTH, SEVENTH = exp(2 * pi * I / 5), exp(2 * pi * I / 7)


@pytest.mark.parametrize(
    "short",
    [
        (x + I * y) ** 2 * (x - a * y),
        (k + a) / (k - a),
        x**2 + y**2,
        (x + I * y) / (Rational(10**12 + 39, 7) * k + I),
        k * cos(theta - 2 * pi / 3),
        1 / (cos(theta) + 2),
        k * exp(-I * theta) + exp(I * theta),
        x * FIFTH + y * FIFTH**3,
        x * SEVENTH**3 + 2 * cos(2 * pi / 7),
    ],
    ids=str,
)
def test_common_factor_cancels_and_the_rest_is_short(short):
    common = x + I * y + a * k + Rational(10**11 + 3, 13)
    above, below = (sympy.expand(part * common) for part in sympy.fraction(short))
    found = sf.simplify(above / below)
    assert complex(found.subs(POINT)) == pytest.approx(complex(short.subs(POINT)))
    assert len(str(found)) <= 1.4 * len(str(short))


def test_double_fault_in_resistances_and_reactances_is_one_line():
    fault = sf.fault("llg", notation="012", Z0="R_0+jX_0", Z1="R_1+jX_1", Z2="R_1+jX_1")
    assert len(str(fault.sequence_currents.positive)) < 80
    assert "R₀ + jX₀ − a (R₁ + jX₁)" in repr(fault.currents)
    assert "R₀ + jX₀ − a² (R₁ + jX₁)" in repr(fault.currents)


def test_j_stands_with_the_reactances():
    fault = sf.fault("lg", notation="012", Z0="jX_0", Z1="jX_1", Z2="jX_1", zf="R")
    assert "3E/(3R + jX₀ + j2X₁)" in repr(fault.currents)


@pytest.mark.parametrize("kind", ["lg", "ll", "llg", "lll", "lllg", "open1", "open2", "open3"])
def test_no_result_is_longer_than_its_general_formula(kind):
    R, X, Q, Y, Z = sympy.symbols("R X Q Y Z")
    pool = [R + I * X, Q + I * Y, I * X, k * Z, Z, R, 2 + 3 * I, R + 1 / (I * Y), Z * a, Q + 3 * Z]
    chance = random.Random(kind)

    def results(fault):
        sets = fault.currents, fault.voltages, fault.sequence_currents, fault.sequence_voltages
        return [value for values in sets for value in values]

    general = results(sf.fault(kind, notation="012", zf="Z_f"))
    for _ in range(2):
        values = {name: chance.choice(pool) for name in ("Z_0", "Z_1", "Z_2", "Z_f")}
        table = {sympy.Symbol(name): value for name, value in values.items()}
        point = {s: chance.uniform(1, 2) for s in (R, X, Q, Y, Z, k, sympy.Symbol("E"))}
        point[a] = complex(a)
        found = results(sf.fault(kind, notation="012", **values))
        for result, formula in zip(found, general, strict=True):
            filled = formula.xreplace(table)
            assert len(str(result)) <= len(str(filled)), values
            assert complex(result.xreplace(point)) == pytest.approx(complex(filled.xreplace(point)))


HEALTHY = sf.fault("lg", notation="012", E=1, Z0=k, Z1=1, Z2=1).voltages.b


@pytest.mark.parametrize("part", [sympy.Abs, sympy.arg, sympy.re, sympy.im])
@pytest.mark.parametrize(
    "value",
    [HEALTHY, (x + I * y - a * k) / (k + a), k * exp(I * theta) - a, sqrt(k) + a, -x * a, 2 - a],
    ids=str,
)
def test_parts_are_real_and_right(part, value):
    number = complex(value.subs(POINT))
    found = part(value)
    assert not found.has(a, I)
    assert float(found.subs(POINT)) == pytest.approx(float(part(number.real + I * number.imag)))


def test_sympy_works_with_a_size_and_an_angle():
    size, degrees = sf.to_polar(HEALTHY)
    assert size == abs(HEALTHY) == sqrt(3) * sqrt(k**2 + k + 1) / (k + 2)
    assert sympy.solve(size > Rational(7, 5), k).canonical == (k > Rational(11, 2))
    assert (sympy.limit(size, k, sympy.oo), sympy.limit(degrees, k, sympy.oo)) == (sqrt(3), -150)
    assert sf.simplify(size.diff(k)) == 3 * sqrt(3) * k / (2 * (k + 2) ** 2 * sqrt(k**2 + k + 1))
    assert sf.simplify(abs(k + exp(I * pi / 6))) == sqrt(k**2 + sqrt(3) * k + 1)
    with pytest.raises(sf.InputError, match="depends on the angle of Z"):
        sf.to_polar("Z + 1")


@pytest.mark.parametrize(
    "zero",
    [
        lambda: 2 + 2 * a + 2 * a**2,
        lambda: x * a - x * a**2 - I * sqrt(3) * x,
        lambda: (1 + a) ** 2 - a,
        lambda: k * (1 + a) + k * a**2,
        lambda: 1 / (1 + a) + a,
        lambda: sin(x) * a / 3 + sin(x) * a**2 / 3 + sin(x) / 3,
    ],
)
def test_sum_hides_no_zero_from_sympy(zero):
    assert sympy.solve(zero() * y - 1, y) == []


def test_sum_that_is_nearly_zero_stays():
    assert 10**12 * (1 + 2 * a) - 10**12 * sqrt(3) * I + Rational(1, 10**9) != 0
