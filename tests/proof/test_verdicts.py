"""Formulas that tempt a false verdict, by topic, and the evidence that comes with a verdict.

A row of `verdicts/` has the verdicts that would be right, the formula, and its premises.
"""

from pathlib import Path

import numpy
import pytest

import symfort as sf
from symfort.checker.question import judge
from symfort.reports.verdicts import overall

TOPICS = sorted((Path(__file__).parent / "verdicts").glob("*.tsv"))
NETWORK = ["V_0 = -Z_0 I_0", "V_1 = E - Z_1 I_1", "V_2 = -Z_2 I_2"]


def verdict(formula, premises):
    try:
        return overall(judge(formula, premises, seeks_fix=False)[0])
    except sf.InputError:
        return "refused"


@pytest.mark.parametrize("topic", TOPICS, ids=lambda path: path.stem)
def test_verdicts(topic):
    rows = [line.split("\t") for line in topic.read_text(encoding="utf-8").splitlines()]
    found = [(verdict(row[1], row[2:]), row) for row in rows]
    assert found
    assert [(got, row) for got, row in found if got not in row[0].split("|")] == []


@pytest.mark.parametrize(
    ("formula", "premises", "nonzero"),
    [
        (r"\tan x \cos x = \sin x", [], {"cos(x)"}),
        (r"(x \parallel y)(x + y) = x y", [], {"x + y"}),
        ("V = 0", ["V = Z I", "V = Y I", "I = 0"], set()),
        ("P = W", ["V = Z I", "V = Y J", "P = Z I", "W = Y J"], set()),
        (
            r"I_1 = E/(Z_1 + Z_2 Z_0/(Z_2 + Z_0))",
            [*NETWORK, "V_b = V_c = 0", "I_a = 0"],
            {"Z_0 + Z_2", "Z_0*Z_1 + Z_0*Z_2 + Z_1*Z_2"},
        ),
    ],
)
def test_proof_lists_what_must_not_vanish_and_no_more(formula, premises, nonzero):
    proof = sf.prove(formula, premises)
    assert proof
    assert set(map(str, proof.nonzero)) == nonzero


def test_proof_by_signs_lists_each_inequality_of_the_chain():
    assert sf.prove("|x| = x", ["x > y", "y > z", "z > 0", "w > 0"]).uses == [
        "x > y",
        "y > z",
        "z > 0",
    ]


def test_proof_in_the_limit_names_the_infinite_quantity_and_the_definition():
    given = ["I = E/Z_0", "Z_0 = Z + 3Z_n", r"Z_n \to \infty"]
    assert sf.prove("I = 0", given).uses == given


def test_counterexample_in_the_limit_shows_the_limits():
    found = sf.prove("I = E", ["E = Z I", r"Z = \infty"]).counterexample
    values = {str(symbol): value for symbol, value in found.values.items()}
    assert (values["I"], found.left) == (0, 0)
    assert values["E"] == found.right != 0


@pytest.mark.parametrize(("low", "high"), [(0.1, 0.2), (100, 101), (-40, -30)])
def test_counterexample_keeps_within_its_bounds(low, high):
    (value,) = sf.prove("x = 0", f"{low} < x < {high}").counterexample.values.values()
    assert value.imag == 0
    assert low < value.real < high


def test_counterexample_in_matrices_is_whole_and_as_typed():
    given = ["[V] = [Z][I]", "[V] = [A][V_s]", "[I] = [A][I_s]"]
    found = sf.prove("[V_s] = [A][Z][A]^{-1}[I_s]", given).counterexample
    assert "[A] = [" in repr(found)
    entries = numpy.concatenate([numpy.ravel(value) for value in found.values.values()])
    assert numpy.allclose(entries, entries.real.round())


def test_proof_says_that_capitals_in_one_bracket_commute():
    assert "are single values" in repr(sf.prove("[AB + C] D = [BA + C] D"))
    assert "are single values" not in repr(sf.prove("[AB] = [A][B]"))


def test_unlike_units_are_named(run):
    done = run("prove", r"2\,\text{V} \cdot 3\,\text{A} = 6\,\Omega", "--format", "json")
    assert done.json["verdict"] == "wrong"
    assert "a power, not an impedance" in done.json["counterexample"]["units"]


@pytest.mark.parametrize(
    ("formula", "hint"),
    [
        (r"\sqrt{R^2 + X^2} = |R + jX|", "R, X are real"),
        (r"|j\omega L| = \omega L", "ω, L are positive"),
        (r"|V\angle\theta| = V", "V is positive"),
    ],
)
def test_missing_sort_is_hinted(formula, hint):
    proof = sf.prove(formula)
    assert proof.verdict == "undecided"
    assert f"it holds if {hint}" in repr(proof)


@pytest.mark.parametrize("premise", ["|V| = 0", "V V^* = 0"])
def test_proof_that_a_phasor_vanishes_does_not_divide_by_it(premise):
    proof = sf.prove("V = 0", premise)
    assert proof
    assert proof.nonzero == []
