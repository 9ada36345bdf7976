import pytest
import sympy as sp

import symfort as sf

x, y, z = sp.symbols("x y z")
A, B = sp.MatrixSymbol("A", 3, 3), sp.MatrixSymbol("B", 3, 3)
FORTESCUE = sp.Matrix([[1, 1, 1], [1, sf.alpha**2, sf.alpha], [1, sf.alpha, sf.alpha**2]])


def equation(left, right):
    return sp.Eq(left, right, evaluate=False)


def unevaluated(**assumptions):
    """|x| = x, for a symbol with these assumptions."""
    symbol = sp.Symbol("x", **assumptions)
    return equation(sp.Abs(symbol, evaluate=False), symbol)


@pytest.mark.parametrize(
    ("formula", "given", "verdict"),
    [
        (sp.Eq((x + y) ** 2, x**2 + 2 * x * y + y**2), (), "proved"),
        (sp.Eq((x + y) ** 2, x**2 + y**2), (), "wrong"),
        (sp.Eq((x + y) ** 2, x**2 + y**2), sp.Eq(y, 0), "proved"),
        ("x = 2 z", [sp.Eq(x, y + z), "y = z"], "proved"),
        (sp.Eq(x, 2), sp.And(sp.Eq(x, y), sp.Eq(y, 2)), "proved"),
        (unevaluated(), (), "wrong"),
        (unevaluated(real=True), (), "wrong"),
        (unevaluated(positive=True), (), "proved"),
        (unevaluated(), x > 0, "proved"),
        (unevaluated(), x >= 0, "proved"),
        (sp.Eq(sp.conjugate(x), x), sp.Q.real(x), "proved"),
        (sp.Eq(sp.conjugate(x), x), sp.Contains(x, sp.Reals), "proved"),
        (sp.Eq(y, 0), [sp.Eq(x * y, 0), sp.Ne(x, 0)], "proved"),
        (sp.Eq(sp.Symbol("a") ** 3, 1), (), "wrong"),
        (sp.Eq(sp.Symbol("j") ** 2, -1), (), "wrong"),
        (equation(sp.Symbol("n", integer=True) ** 2, 2), (), "undecided"),
        (equation(FORTESCUE * FORTESCUE.H, 3 * sp.eye(3)), (), "proved"),
        (equation(sp.Transpose(A * B), B.T * A.T), (), "proved"),
        (equation(A * B, B * A), (), "wrong"),
        (equation(A.inv(), A.adjoint() / 3), equation(A, FORTESCUE), "proved"),
        (equation(sp.Determinant(A), 3 * sp.sqrt(3) * sp.I), equation(A, FORTESCUE), "proved"),
    ],
)
def test_prove_takes_sympy(formula, given, verdict):
    assert sf.prove(formula, given).verdict == verdict


def test_own_results_go_back_in():
    notes = sf.derive("transposed-line")
    assert sf.prove("Z_0 - Z_d = 3 Z_m", notes)
    assert sf.prove(notes.results[0], notes.results)
    assert sf.prove(sf.derive("inverse").results[0], sf.derive("determinant").results[3])
    assert sf.prove(sf.Derivation("A square").consider(x * (x + 1)).expand())
    d = sf.Derivation("A fault")
    current = d.define("J", sf.fault("lg").currents[0])
    assert repr(current.simplify()) == "J = 3E/(Z₀ + Z_d + Z_i)"
    assert "[x; 0; 0]" in repr(d.define(r"\mathbf{V}", sf.Phases(x, 0, 0)))


def test_results_come_back_in_the_users_symbols():
    a, resistance = sp.Symbol("a"), sp.Symbol("R1", positive=True)
    d = sf.Derivation("Own symbols", "012")
    d.assume(sp.Eq(y, a * resistance + a)).factor_out(a).result()
    assert d.results == [sp.Eq(y, a * (resistance + 1))]
    assert "Let R₁ > 0." in d.render()
    assert set(sf.prove(sp.Eq(a, resistance)).counterexample.values) == {a, resistance}


def test_every_move_takes_sympy():
    d = sf.Derivation("Two equations")
    lines = d.assume_all(sp.Eq(x + y, z), sp.Eq(x - y, 1))
    assert repr(d.combine(lines, [1, sp.Integer(-1)]).simplify()).endswith("= z − 1")
    assert (
        repr(d.solve(lines, x, y)[0].rewrite(z / 2 + sp.Rational(1, 2)).in_terms_of(y))
        == "x = y + 1"
    )
    d.state(sp.Eq(2 * y, z - 1))
    d.refute(sp.Eq(x, y), "They differ.", at=[sp.Eq(z, 5)])
    assert "z = 5" in d.render()


@pytest.mark.parametrize(
    ("formula", "error", "message"),
    [
        (sp.Eq(x, x), sf.InputError, "evaluate=False"),
        (sp.Eq(sp.floor(x), x), sf.InputError, "no algebra for floor"),
        (None, TypeError, "LaTeX text or a SymPy object"),
        ({"x": 1}, TypeError, "LaTeX text or a SymPy object"),
    ],
)
def test_what_cannot_go_in_says_why(formula, error, message):
    for call in (sf.prove, sf.Derivation("Bad input").assume):
        with pytest.raises(error, match=message):
            call(formula)
