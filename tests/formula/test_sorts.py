"""The sorts that symbols are given, and the premises that give them."""

import pytest

from symfort.formula.latex import latex
from symfort.formula.plain import plain
from symfort.formula.reader import parse_equations, parse_premises, readings
from symfort.support.errors import ReadError


def read(formula, *given):
    links = [link for link, _ in parse_equations(formula)]
    premises = [premise for text in given for premise, _ in parse_premises(text)]
    reading = next(readings(links, premises))
    return reading, list(map(reading, [*links, *premises]))


@pytest.mark.parametrize(
    ("formulas", "sorts"),
    [
        (["V = Z I"], {}),
        ([r"y = \cos(\omega t + x)"], {"ω": "real", "t": "real", "x": "angle"}),
        (["y = e^{jx}", "x = R + jX"], {}),
        (["y = e^{jx}", r"\Im(x) = 1"], {}),
        ([r"y = e^{j\theta}", r"\theta \in \mathbb{C}"], {}),
        (["x = y", "x > 1", "y < 1"], {"x": "nonnegative", "y": "real"}),
        (["a = b", r"a \in \mathbb{R}"], {"a": "real"}),
        ([r"\bar U \bar U^* = U^2"], {"U": "nonnegative"}),
        (["[V] = [Z][I]"], {"[V]": "vector", "[Z]": "matrix", "[I]": "vector"}),
        (["[Z] = [V][I]^{-1}"], {"[Z]": "vector", "[V]": "matrix", "[I]": "vector"}),
        (["[A][I] = [A]"], {"[A]": "matrix", "[I]": "identity"}),
        (["A^{-1} Z A = k"], {"A": "matrix", "Z": "matrix", "k": "matrix"}),
        ([r"\mathbf{V}_a = \mathbf{Z}_1 \mathbf{I}_a"], {}),
    ],
)
def test_sorts(formulas, sorts):
    reading, nodes = read(*formulas)
    assert {plain(name): found.sort for name, found in reading.sorts.listed(nodes)} == sorts


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        (r"R, X \ge 0", ["R ≥ 0", "X ≥ 0"]),
        ("0 < k < 1", ["k > 0", "1 > k"]),
        (r"x \in \mathbb{R}^+; y \in ℂ", ["x > 0", "y ∈ ℂ"]),
        (r"E \ne 0, y = 2", ["E ≠ 0", "y = 2"]),
        (r"Z \to \infty", ["Z = ∞"]),
    ],
)
def test_premises_are_read_and_print_back(given, shown):
    premises = [premise for premise, _ in parse_premises(given)]
    assert list(map(plain, premises)) == shown
    assert [parse_premises(latex(premise))[0][0] for premise in premises] == premises


@pytest.mark.parametrize("given", [r"k \in \mathbb{Z}", r"x \in \mathbb{R}^3", "x = y > 0"])
def test_other_conditions_are_refused(given):
    with pytest.raises(ReadError):
        parse_premises(given)


@pytest.mark.parametrize("formula", [r"\bar{U} \bar{U}^{*} = U^{2}", r"z \bar{z} = \mathbf{V}"])
def test_marks_print_back_as_typed(formula):
    (link,) = read(formula)[1]
    assert parse_equations(latex(link)) == parse_equations(formula)
