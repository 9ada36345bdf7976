"""Short seeded runs of the two fuzzers."""

import pytest
import readers
import verdicts

import symfort as sf


@pytest.mark.parametrize("first", range(0, 600, 200))
def test_no_false_formula_is_proved_and_no_true_one_refuted(first):
    trials = [verdicts.trial(seed) for seed in range(first, first + 200)]
    assert [text for *found, text in trials if verdicts.is_unsound(*found)] == []
    assert sum(verdict == "undecided" for _, verdict, _ in trials) < 12


def test_no_input_crashes_a_reader():
    crashes = []
    for data in map(readers.seeded_input, range(3000)):
        try:
            readers.read_one(data)
        except Exception as error:
            crashes.append((data, error))
    assert crashes == []


def test_number_that_needs_no_data_is_judged():
    assert sf.check(text=r"$$V_{ab} \max x = 0I_0 = 1,25$$").counts["proved"] == 0
