import pytest
import sympy

import symfort as sf


def test_moves_show_each_stage():
    d = sf.Derivation("A product")
    d.consider("(1 - α)(1 - α^2)").expand().reduce_powers().simplify().result()
    stages = [line.split("= ")[-1] for line in d.render().splitlines() if "=" in line]
    assert stages[:4] == ["1 − α² − α + α·α²", "1 − α² − α + α³", "1 − α² − α + 1", "3   (1)"]


def test_false_step_shows_both_sides():
    d = sf.Derivation("A slip", "012")
    d.assume_all("I_b = I_c = 0")
    with pytest.raises(sf.FalseStepError, match=r"with .* left side is .* right side is"):
        d.state("I_1 = I_a")
    assert "I₁" not in d.render()


def test_solve_and_combine_compute_their_lines():
    d = sf.Derivation("Two equations")
    lines = d.assume_all("x + y = s", "x - y = k")
    assert repr(d.combine(lines, ["1", "-1"]).simplify()).endswith("= s − k")
    d.solve(lines, "x", "y")[0].result()
    assert sf.equal(d.results[0].rhs, sum(sympy.symbols("s k")) / 2)


def test_case_drops_the_premises_of_the_case_before():
    d = sf.Derivation("Cases")
    d.case("first")
    d.assume("x = 1")
    with pytest.raises(sf.InputError, match="contradicts"):
        d.assume("x = 2")
    d.case("second")
    with pytest.raises(sf.FalseStepError):
        d.state("x = 1")


def test_true_formula_cannot_be_refuted():
    with pytest.raises(sf.FalseStepError, match="no counterexample"):
        sf.Derivation("True").refute("α^3 = 1", "It is not so.")
