"""Short seeded runs of the two fuzzers."""

import random

import pytest
import readers
import verdicts
from oracle import Case

import symfort as sf


@pytest.mark.parametrize("first", [0, 150])
def test_no_false_formula_is_proved_and_no_true_one_refuted(first):
    trials = map(verdicts.trial, range(first, first + 150))
    found = [(seed, outcome) for seed, own in trials for outcome in own]
    assert [verdicts.described(seed, outcome) for seed, outcome in found if outcome.flaw] == []
    assert sum(o.verdict == "undecided" for _, o in found if o.route == "prove") < 15


@pytest.mark.parametrize(
    ("x", "y", "flaw"),
    [
        (-1, -2, ""),
        (1, 2, "the sides agree"),
        (-1, 3, "it breaks a premise"),
        (1j, 2j, "it breaks a sort"),
    ],
)
def test_the_oracle_rejects_what_is_no_counterexample(x, y, flaw):
    double = "*", "2", "x"
    case = Case("sorts", ("abs", "x"), "x", {"x": "real"}, {"y": double}, [("y", "=", double)])
    values = {"x": [x.real, x.imag], "y": [y.real, y.imag]}
    shown = {"values": values, "left": [abs(x), 0], "right": values["x"]}
    assert case.flaw_in(shown, random.Random(0)) == flaw


@pytest.mark.parametrize(
    ("made", "count"), [(readers.seeded_input, 3000), (readers.seeded_print, 400)]
)
def test_no_input_crashes_a_reader(made, count):
    crashes = []
    for data in map(made, range(count)):
        try:
            readers.read_one(data)
        except Exception as error:
            crashes.append((data, error))
    assert crashes == []


def test_number_that_needs_no_data_is_judged():
    assert sf.check(text=r"$$V_{ab} \max x = 0I_0 = 1,25$$").counts["proved"] == 0
