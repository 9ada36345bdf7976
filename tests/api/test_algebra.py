"""The algebra answers rightly or declines."""

import cmath

import numpy as np
import pytest
import sympy as sp
from sympy import Eq, I, Rational, cos, exp, pi, sec, sin, sqrt
from sympy.physics.units import ohm

import symfort as sf
from symfort.exact.bridge import Bridge, to_symbol
from symfort.exact.enclosure import _FUNCTIONS, floating
from symfort.formula.tree import Symbol

x, y = sp.symbols("x y")
r, k, n = sp.Symbol("r", real=True), sp.Symbol("k", positive=True), sp.Symbol("n", integer=True)
u = sp.Symbol("u", imaginary=True)
f, g = sp.Function("f"), sp.Function("g", positive=True)
A, B = sp.MatrixSymbol("A", 2, 2), sp.MatrixSymbol("B", 2, 2)
P, Q = sp.symbols("P Q", commutative=False)
W = exp(2 * pi * I / 5)
HIDDEN_ZEROS = [
    1 + W + W**2 + W**3 + W**4,
    sec(x) * cos(x) - 1,
    sp.GoldenRatio**2 - sp.GoldenRatio - 1,
    sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2),
    (sp.cbrt(2) + 1) * (sp.cbrt(4) - sp.cbrt(2) + 1) - 3,
    sp.log(6) - sp.log(2) - sp.log(3),
    (sqrt(x) + 1) * (sqrt(x) - 1) - x + 1,
    sin(x / 2) * cos(x / 2) - sin(x) / 2,
    sp.cosh(x) ** 2 - sp.sinh(x) ** 2 - 1,
    sp.Derivative(f(x) ** 2, x) - 2 * f(x) * f(x).diff(x),
    sp.Piecewise((r, r > 0), (-r, True)) - abs(r),
    sp.Max(r, 0) + sp.Min(r, 0) - r,
    sp.floor(n / 2) + sp.ceiling(n / 2) - n,
    sin(pi * n / 2) * cos(pi * n / 2),
    sp.Integral(x, (x, 0, 1)) - Rational(1, 2),
    sqrt(k**2 + 2 * k + 1) - k - 1,
    abs(u) ** 2 + u**2 + sin(u + 1) + sp.conjugate(sin(u - 1)),
    f(sf.alpha * (x + 1)) - f(sf.alpha * x + sf.alpha),
    sp.floor(0.29 * n**2) - sp.floor(29 * n**2 / 100),
    sp.IndexedBase("a")[n * (n + 1)] - sp.IndexedBase("a")[n**2 + n],
]


def outcome(call, *arguments):
    try:
        return call(*arguments)
    except sf.SymfortError:
        return None


@pytest.mark.parametrize("zero", HIDDEN_ZEROS, ids=str)
def test_hidden_zero_is_never_taken_for_another_value(zero):
    assert outcome(sf.equal, zero, 0) is not False
    assert outcome(sf.equal, zero + 1, 0) is not True
    assert outcome(sf.equal, (zero * y + zero) / zero, y + 1) is None
    assert outcome(sf.inv, [[zero + 1, 1], [1, 1]]) is None
    assert outcome(sf.simplify, (zero * y + zero) / zero) is None
    assert outcome(sf.solve, [zero * y - 1], [y]) is None
    assert outcome(sf.solve, [zero * y], [y]) is None


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (sec(x), 1 / cos(x)),
        (sp.GoldenRatio, (1 + sqrt(5)) / 2),
        (HIDDEN_ZEROS[0], 0),
        (sp.cosh(x) ** 2, 1 + sp.sinh(x) ** 2),
        (sp.Derivative(x * f(x), x), f(x) + x * f(x).diff(x)),
        (1 / f(x) + 1, (f(x) + 1) / f(x)),
        ((-1) ** Rational(2, 3), sf.alpha),
        ((A * B).T, B.T * A.T),
        (sp.Symbol("z", zero=True), 0),
        ("x", x),
        ("k", k),
        (k, "k"),
        (sf.alpha ** Rational(1, 3), exp(2 * pi * I / 9)),
        (0.1, Rational(1, 10)),
    ],
    ids=str,
)
def test_equal_proves(first, second):
    assert sf.equal(first, second) is True


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (sqrt(x**2), x),
        (abs(r), r),
        (sp.log(x * y), sp.log(x) + sp.log(y)),
        (sec(x), cos(x)),
        (sec(x), "f"),
        ("f", sec(x)),
        (sp.Dummy("x"), "x"),
        (sp.Dummy("x"), sp.Dummy("x")),
        (sp.Symbol("x", positive=True), x),
        (f(x), f(y)),
        ("V_{ab}", "V_a - V_b"),
        (g(r).diff(r), 0),
        (sp.floor(r), r),
        (sp.sign(r) ** 2, 1),
        ((-1) ** n, 1),
        (A * B, B * A),
        ([[1, 2]], [[1], [2]]),
        (0.1 * x, 0.2 * x),
        (1 + x / 10**200, 1),
        (sp.Float("1.00000000000000000001", 30), 1),
        (sp.Float("1e-400"), 0),
        (r"\hat{V}", "V"),
    ],
    ids=str,
)
def test_equal_refutes(first, second):
    assert sf.equal(first, second) is False


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sf.equal(P * Q, Q * P), "does not commute"),
        (lambda: sf.simplify(P * Q - Q * P), "does not commute"),
        (lambda: sf.fault("lg", Z0=P), "Z0: .* does not commute"),
        (lambda: sf.equal([[0, 0]], 0), "a matrix with a single value"),
        (lambda: sf.equal(HIDDEN_ZEROS[11], 0), r"knows nothing of .*Max\(0, r\)"),
        (lambda: sf.equal(-sp.oo, -sp.oo), "infinity"),
        (lambda: sf.simplify(sp.O(x)), "must be a number"),
        (lambda: sf.simplify(10**5000), "more than 4000 digits"),
        (lambda: sf.inv([[1, 2], [2, 4]]), "singular"),
        (lambda: sf.inv([[W, 1], [1, 1 / W]]), "singular"),
        (lambda: sf.inv([[1 / 3, 1], [1, 3]]), "singular"),
        (lambda: sf.inv([[x / 3.0, x], [1, 3]]), "singular"),
        (lambda: sf.det([[1, 2]]), "must be square"),
        (lambda: sf.solve([x + sec(x) - 1], [x]), r"sec\(x\) is not linear in x"),
        (lambda: sf.solve([x + f(x).diff(x)], [x]), "not linear"),
        (lambda: sf.solve([(x**2 - x) / (x - 1) - 1], [x]), "undefined at x = 1"),
        (lambda: sf.solve([x / y, x + y], [x, y]), "undefined"),
        (lambda: sf.solve([x + sp.log(x) * ((f(y) + 1) * y - f(y) * y - y)], [x]), "undefined"),
        (lambda: sf.solve([x / 3.0 + y - 1, x + 3 * y - 2], [x, y]), "singular"),
        (lambda: sf.vectorize(abs(k), k)([1, -1]), "must be nonnegative for k"),
        (lambda: sf.polar(1, "30 V"), "must be an angle"),
        (lambda: sf.solve([k + 1], [k]), "must be positive"),
        (lambda: sf.solve([2 * n - 1], [n]), "must be integer"),
        (lambda: sf.solve([r - sf.alpha], [r]), "must be real"),
        (lambda: sf.solve([x, Eq(1, 2)], [x]), "no value of x"),
        (lambda: sf.solve([x], [x, x]), "each symbol once"),
        (lambda: sf.Phases(abs(k), 0, 0).subs(k=-1), "k: must be positive"),
        (lambda: sf.fault("lg", Z0=1 + W, Zd=W**2 + W**3, Zi=W**4), "divides by"),
        (lambda: sf.polar(1, I), "must be real"),
    ],
)
def test_declines_with_the_reason(call, words):
    with pytest.raises(sf.SymfortError, match=words):
        call()


def test_what_is_unknown_but_harmless_is_carried_along():
    assert sf.solve([sec(y) * x - f(y)], [x]) == {x: f(y) / sec(y)}
    assert sf.solve([Eq(1 / x, 2), Eq(x, x)], [x]) == {x: Rational(1, 2)}
    assert sf.solve([Eq(sp.Matrix([x + y, x - y]), sp.Matrix([2, 0]))], [x, y]) == {x: 1, y: 1}
    assert sf.equal(sf.inv([[W, 1], [1, W]]) * sp.Matrix([[W, 1], [1, W]]), sp.eye(2))
    assert sf.equal(sf.solve([x * exp(r) + y * exp(-r) - 1, x - y], [x, y])[x], sp.sech(r) / 2)
    assert sf.inv([[2]]) == sp.Matrix([[Rational(1, 2)]])
    assert sf.simplify(sum(sin(x + j) for j in range(2)) * sum(sp.log(x + j) for j in range(20)))


def test_roots_of_unity_cancel():
    assert sf.simplify(x * HIDDEN_ZEROS[0] + y) == y
    assert sf.det([[W, 1], [1, 1 / W]]) == 0


def test_a_fault_keeps_other_objects_apart_from_its_own_symbols():
    for value in (sp.Function("E")(x), sp.Dummy("E"), ohm):
        assert sf.fault("lg", Z0=value, Zd=0, Zi=0).currents.a == 3 * sp.Symbol("E") / value


def test_sets_are_equal_by_proof():
    assert sf.Phases(1 + W + W**2, 0, 0) == sf.Phases(-(W**3) - W**4, 0, 0)
    assert sf.Phases(1e7, 1e-9, 0) != sf.Phases(1e7, 0, 0)


def test_subs_reaches_every_symbol_of_the_name():
    assert sf.Phases(x, sp.Symbol("x", real=True), 0).subs(x=2) == sf.Phases(2, 2, 0)
    assert sf.fault("lg", E=1, Z0=sec(x), Zd=1, Zi=1).subs(x=0).currents.a == 1


@pytest.mark.parametrize("sort", ["complex", "real", "nonnegative"])
def test_sorts_cross_the_bridge_both_ways(sort):
    symbol = Symbol("Z", "d", sort=sort)
    assert Bridge().tree(to_symbol(symbol)) == symbol
    assert not to_symbol(Symbol("Z", sort="matrix")).is_commutative


def test_small_entries_are_kept():
    assert sf.inv([[1e7, 0], [0, 1e-7]]) == sp.diag(1e-7, 1e7)
    assert complex(sf.simplify(1e-20 + 1e20j)) == 1e-20 + 1e20j
    assert float(sf.Phases(1e7 / 3, -1e7 / 3, 3e-12).to_sequences().zero) == 1e-12
    assert float(sf.Phases(Rational(1, 10**30), 1, 0).evalf().a) == 1e-30
    assert float(sf.PhaseMatrix.uncoupled(1e9, 1e-9, 1).inverse()[0, 0]) == 1e-9
    assert float(sf.fault("lg", E=1.0, Z0=1e20, Zd=1, Zi=1).sequence_voltages.negative) == -1e-20


def test_rounded_floats_that_cancel_leave_no_trace():
    for size, turn in np.random.default_rng(0).uniform(0.1, 3, (10, 2)):
        phases = sf.Phases(*(cmath.rect(230 * size, turn - j * cmath.tau / 3) for j in range(3)))
        zero, positive, negative = phases.to_sequences()
        assert zero == negative == 0 != positive


@pytest.mark.parametrize(
    "make",
    [
        lambda: sf.polar(1, "30°"),
        lambda: sf.polar(1, r"(\pi/6) rad"),
        lambda: sf.polar(1, "pi/6 rad"),
        lambda: sf.Phases(r"1@\theta", 0, 0).subs(theta=30).a,
        lambda: sf.Phases(r"1@\theta", 0, 0).subs(theta="30°").a,
        lambda: sf.Phases(r"1@-\theta", 0, 0).subs(theta=-30).a,
        lambda: sf.Phases(r"1@(\theta+10)", 0, 0).subs(theta=20).a,
        lambda: sf.Phases(r"1@\theta+10°", 0, 0).subs(theta=20).a,
        lambda: sf.Phases(r"1@\theta rad", 0, 0).subs(theta=pi / 6).a,
        lambda: sf.Phases(r"e^{j\theta}", 0, 0).subs(theta="30°").a,
        lambda: sf.simplify("1@pi/6"),
        lambda: sf.study("radial").subs(E=r"1@\theta").subs(theta="30°").prefault.voltages("G").a,
        lambda: sf.Phases(r"1@(\theta/2)", 0, 0).subs(theta="60°").a,
        lambda: sf.Phases(r"1@\theta°", 0, 0).subs(theta=30).a,
        lambda: sf.vectorize(r"1@\theta", "theta")("30°"),
        lambda: sf.simplify(r"1@\sqrt{900}"),
        lambda: sf.fault("lll", E=r"1@\theta", Zd=1).subs(theta=30).currents.a,
        lambda: sf.fault("lll", E=r"1@\theta", Zd=1).subs(theta="30°").currents.a,
    ],
)
def test_angles_are_in_degrees(make):
    assert complex(make()) == pytest.approx(cmath.rect(1, cmath.pi / 6))


@pytest.mark.parametrize(
    ("text", "value"),
    [("2mS", 2e-3), ("5 uA", 5e-6), ("3 µΩ", 3e-6), ("1kV+200mV", 1000.2), ("2 MVA", 2e6),
     ("11kV/2", 5500), ("2kV@90", 2000j), ("1kΩ+j2kΩ", 1000 + 2000j)],
)  # fmt: skip
def test_units_have_prefixes(text, value):
    assert complex(sf.simplify(text)) == pytest.approx(value)


@pytest.mark.parametrize("function", [h for h in _FUNCTIONS if 1 in getattr(h, "nargs", ())])
def test_balls_take_sympy_s_branches(function):
    for number in (Rational(7, 3), Rational(-7, 3), Rational(-1, 3), 7 * I / 3, -7 * I / 3, I - 2):
        value = function(number, evaluate=False)
        assert complex(floating(value)) == pytest.approx(complex(function(number).evalf()))
