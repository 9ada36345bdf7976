"""What a derivation accepts under sorts and infinities, and what its results carry."""

import json

import pytest

import symfort as sf


def result(derivation):
    return json.loads(derivation.render("json"))[0]["results"][-1]


def test_result_lists_its_sorts():
    d = sf.Derivation("A reactance")
    d.assume("X > 0")
    d.state(r"|jX e^{j\theta}| = X").result()
    assert result(d)["given"] == ["X > 0"]
    sorts = {entry["symbol"]: entry["sort"] for entry in result(d)["sorts"]}
    assert sorts == {"X": "nonnegative", r"\theta": "angle"}


def test_result_keeps_a_premise_whose_symbol_got_its_sort_later():
    d = sf.Derivation("A later sort")
    d.assume_all("y = x", "z = x")
    line = d.state("y = z")
    d.assume("x > 0")
    line.result()
    assert {"y = x", "z = x"} <= set(result(d)["given"])


def test_refused_premises_leave_no_sort_and_no_line():
    d = sf.Derivation("Refused")
    with pytest.raises(sf.InputError, match="contradicts"):
        d.assume_all("x > 0", "y = 1", "y = 2")
    with pytest.raises(sf.FalseStepError):
        d.state("|x| = x")
    d.assume("y = 3")
    assert "y = 1" not in d.render()


def test_sort_ends_with_its_case():
    d = sf.Derivation("Cases")
    d.case("positive")
    d.assume("x > 0")
    line = d.state("|x| = x")
    d.case("any")
    with pytest.raises(sf.FalseStepError):
        line.result()


def test_what_holds_in_the_limit_cannot_be_refuted():
    d = sf.Derivation("An open circuit")
    d.assume_all("I = E/Z", r"Z = \infty")
    d.state("I = 0")
    d.refute("I = E", "The current is not E.")
    with pytest.raises(sf.FalseStepError, match="no counterexample"):
        d.refute("I = 0", "It is not so.")


def test_approximation_is_no_premise():
    with pytest.raises(sf.InputError, match="no premise"):
        sf.Derivation("Rough").assume(r"x \approx 1")


def test_a_letter_that_a_premise_compares_is_never_the_operator():
    derivation = sf.Derivation("A ratio", notation="012")
    derivation.assume("a > 1")
    with pytest.raises(sf.FalseStepError, match="left side is"):
        derivation.state("a^3 = 1")


def test_capitals_in_one_bracket_stay_matrices():
    derivation = sf.Derivation("A product")
    derivation.assume("[AB] = [C]")
    derivation.state("A B = [C]")
    with pytest.raises(sf.FalseStepError, match="left side is"):
        derivation.state("B A = [C]")


def test_line_voltage_is_tied_to_its_phases():
    d = sf.Derivation("Lines", "012")
    d.assume("V_2 = 0")
    d.state("V_{ab} = (1 - α^2) V_1").result()
    assert result(d)["given"] == ["V_2 = 0", "V_{ab} = V_a - V_b"]
    with pytest.raises(sf.FalseStepError, match="no counterexample"):
        d.refute("V_{bc} = V_b - V_c", "No.")


def test_power_of_one_sequence_is_no_component_of_the_phase_powers():
    d = sf.Derivation("Powers", "012")
    d.assume("S_1 = V_1 I_1^*")
    with pytest.raises(sf.FalseStepError):
        d.state("S_a = S_0 + S_1 + S_2")


def test_reactances_are_tied_where_a_proof_needs_it_and_the_result_says_so():
    d = sf.Derivation("Reactances", "012")
    d.state("3 X_0 = X_a + X_b + X_c").result()
    assert len(result(d)["given"]) == 3
    with pytest.raises(sf.FalseStepError, match="no counterexample"):
        d.refute("3 X_0 = X_a + X_b + X_c", "No.")


def test_later_premise_chooses_the_factor_that_vanishes():
    d = sf.Derivation("A bolted fault")
    d.assume_all("V = Z I", "V = 0", "I = 5")
    assert d.consider("Z").in_terms_of().latex == "Z = 0"


def test_contradiction_that_shows_late_is_bad_input():
    d = sf.Derivation("Impossible")
    d.assume("|x| + 1 = 0")
    with pytest.raises(sf.InputError, match="contradict"):
        d.state("y = 1")
