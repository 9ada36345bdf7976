"""Values that are no counterexample, which must not make a refutation."""

import pytest
from flint import acb

from symfort.formula.reader import parse_equations, parse_premises, readings
from symfort.formula.tree import Symbol
from symfort.proof import witness


def refutation(goal, given, **values):
    link = parse_equations(goal)[0][0]
    premises = [premise for text in given for premise, _ in parse_premises(text)]
    read = next(readings([link], premises))
    return witness.refutation(read(link), list(map(read, premises)), lambda s: acb(values[s.name]))


@pytest.mark.parametrize(
    ("given", "good", "bad"),
    [
        ("x^2 = 4", -2, 3),
        ("x > 0", 2, 0),
        (r"x \geq 0", 0, -1),
        (r"x \neq 2", 3, 2),
        (r"x \in \mathbb{R}", -1, 1j),
        (r"x \in \mathbb{C}", 1j, 7),
    ],
)
def test_values_must_satisfy_the_premises_and_break_the_goal(given, good, bad):
    assert refutation("x = 7", [given], x=good).left == good
    assert refutation("x = 7", [given], x=bad) is None


def test_values_must_have_their_sorts():
    assert refutation(r"\theta = 7", [], θ=1j) is None


def test_refutation_cannot_be_made_by_hand():
    with pytest.raises(TypeError):
        witness.Refutation()


@pytest.mark.parametrize(
    ("goal", "sizes", "is_refuted"),
    [
        ("1/Z = 1", (1e40, 1e80), True),
        ("1/Z = 0", (1e40, 1e80), False),
        ("Z + 1 = 2 Z", (1e40, 1e80), False),
        ("1/Z = 0", (1e40, 1e40), False),
        ("1/Z = 0", (5, 5), False),
    ],
)
def test_limit_needs_sides_that_settle_apart(goal, sizes, is_refuted):
    near, far = (refutation(goal, [], Z=size) for size in sizes)
    assert bool(witness.refutation_at_infinity(near, far, {Symbol("Z")})) == is_refuted
