import cmath
import math
import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from numeric import S, Values, holds

import symfort as sf
from symfort.formula.reader import read_equations
from symfort.formula.tree import Symbol

NETWORK = ["V_0 = -Z_0 I_0", "V_1 = E - Z_1 I_1", "V_2 = -Z_2 I_2"]
TRUE = [
    r"( 1 - a ) ( 1 - a^2 ) = 3",
    r"a - a^2 = j \sqrt{ 3 }",
    r"| 1 - a | = \sqrt{ 3 }",
    r"V_b = V_0 + a^2 V_1 + a V_2",
    r"3 I_2 = I_a + a^2 I_b + a I_c",
    r"V_b - V_c = - j \sqrt{ 3 } ( V_1 - V_2 )",
    r"V_a I_a^* + V_b I_b^* + V_c I_c^* = 3 ( V_0 I_0^* + V_1 I_1^* + V_2 I_2^* )",
]
RIVALS = [
    ["+", "-"], ["a", "a^2", "j", "1", "2", "3"], ["V_a", "V_b", "V_c", "V_0", "V_1", "V_2"],
    [f"I_{label}{mark}" for label in "abc012" for mark in ("", "^*")],
]  # fmt: skip
CHANGED = [
    " ".join([*tokens[:k], new, *tokens[k + 1 :]])
    for tokens in map(str.split, TRUE)
    for k, token in enumerate(tokens)
    for rivals in RIVALS
    if token in rivals
    for new in rivals
]


@given(st.sampled_from([text for text in CHANGED if not re.search(r"(?<![_^])\d \d", text)]))
def test_a_changed_formula_is_proved_only_if_still_true(formula):
    at = Values(0)
    for letter in "VI":
        phases = S @ [at[Symbol(letter, label)] for label in "012"]
        at.update(
            {Symbol(letter, label): phase for label, phase in zip("abc", phases, strict=True)}
        )
    expected = "proved" if holds(*read_equations(formula), at) else "wrong"
    assert sf.prove(formula, notation="012").verdict == expected


@pytest.mark.parametrize(
    ("verdict", "formula", "premises"),
    [
        *(("proved", formula, []) for formula in TRUE),
        ("proved", r"I_a = \frac{3E}{Z_0 + Z_1 + Z_2}", [*NETWORK, "V_a = 0", "I_b = I_c = 0"]),
        ("proved", "I_a = 0", [*NETWORK, "V_a = 0", "I_b = I_c = 0", r"Z_0 = \infty"]),
        ("proved", r"\cos\theta + \cos(\theta - 120^\circ) + \cos(\theta + 120^\circ) = 0", []),
        ("proved", r"2\cos 36^\circ = (1 + \sqrt5)/2", []),
        ("proved", "a = -0.5 + j0.866", []),
        ("wrong", "a = -0.5 + j0.876", []),
        ("wrong", r"|1 - a| = -\sqrt{3}", []),
        ("proved", r"\overline{a} = a^2", []),
        ("proved", r"10 + j20\,\text{m}\Omega = (0.01 + j0.02)\,\Omega", []),
        ("proved", r"2\,\text{k}\Omega = 2000\,\Omega", []),
        ("wrong", r"5\,\text{V} = 5\,\text{A}", []),
        ("wrong", r"3 \cdot 333 = 1000", []),
        ("wrong", r"-j300.0 = 300.0\angle 90^\circ", []),
        ("wrong", r"a^2 \cdot 2.5\angle -150^\circ = 2.5\angle -90^\circ", []),
        ("wrong", "V = Z I", []),
        ("wrong", "x = y", ["x^2 = y^2"]),
        ("wrong", "|x + y| = |x| + |y|", []),
        ("undecided", r"\int x = x", []),
        ("undecided", "1/(1 + a + a^2) = 1", []),
        ("undecided", "x/I_a = x/(I_0 + I_1 + I_2)", ["I_0 = -I_1 - I_2"]),
    ],
)
def test_verdict(verdict, formula, premises):
    assert sf.prove(formula, premises).verdict == verdict


def test_proof_names_what_it_needs():
    proof = sf.prove("I = V/Z", ["V = Z I", "x = 1"])
    assert proof.uses == ["V = Z I"]
    assert list(map(str, proof.nonzero)) == ["Z"]


def test_counterexample_satisfies_the_assumptions():
    found = sf.prove("x = 3 y", "x = 2 y").counterexample
    values = {str(symbol): number for symbol, number in found.values.items()}
    assert found.left == values["x"] == 2 * values["y"] != found.right


@pytest.mark.parametrize("premises", [["x = 1", "x = 2"], ["I_a = I_b = I_c = 0", "I_0 = 1"]])
def test_contradiction_proves_nothing(premises):
    with pytest.raises(sf.InputError, match="contradict"):
        sf.prove("1 = 2", premises)


@pytest.mark.parametrize(
    ("formula", "code", "verdict"),
    [
        ("-a = 1 + a^2", 0, "proved"),
        ("a^3 = a", 1, "wrong"),
        ("a = (", 2, "unread"),
        (r"\int x = 1", 3, "undecided"),
    ],
)
def test_exit_codes(run, formula, code, verdict):
    done = run("prove", formula, "--format", "json")
    assert (done.code, done.json["verdict"]) == (code, verdict)


def test_unread_formula_is_marked_under_its_source(run):
    assert run("prove", "x = 1 + )").err.splitlines()[1:] == ["  x = 1 + )", "          ^"]


def test_modulus_vanishes_with_its_square():
    given = ["k = |V_0|/|V_1|", "V_a + V_b + V_c = 0"]
    assert sf.prove("k = 0", given).verdict == "proved"
    assert sf.prove("k = 0", given[:1]).verdict == "wrong"


@pytest.mark.parametrize("formula", ["a^-1 = a^2", "alpha^3 = 1", "a^3 = 1 % cube"])
def test_what_latex_would_misread_is_refused(run, formula):
    assert run("prove", formula).code == 2


@pytest.mark.parametrize("seed", range(150))
def test_printed_phasor_is_proved_only_if_it_is_the_result(seed):
    rng = random.Random(seed)
    size, angle = rng.choice([300, 2.5, 0.866, 11.55]), rng.choice([0, 30, -150, 90, 36.87, 180])
    turns = rng.randrange(3)
    scale, shift = rng.choice([(1, 0), (1, 360), (1, 180), (1, -180), (1, 120), (1, 5), (1.1, 0)])
    printed = rf"{size * scale:.3f}\angle {angle + 120 * turns + shift:.2f}^\circ"
    if rng.random() < 0.5:
        value = cmath.rect(size * scale, math.radians(angle + 120 * turns + shift))
        printed = f"{value.real:.4f} {value.imag:+.4f}j"
    verdict = sf.prove(rf"a^{turns + 3} ({size}\angle {angle}^\circ) = {printed}").verdict
    assert (verdict == "proved") == (scale == 1 and shift % 360 == 0)
