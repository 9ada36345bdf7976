"""What makes the course fit to hand out."""

import re
from itertools import pairwise

import pytest

import symfort as sf
from symfort.catalogue.course import course
from symfort.derivation.steps import Exercise, Remark
from symfort.formula.notation import ODI
from symfort.render.document import Heading, laid_out


def test_every_chapter_opens_with_words_and_ends_with_exercises():
    for chapter in course(ODI).chapters:
        assert isinstance(chapter.opening[0], Remark)
        assert sum(isinstance(item, Exercise) for item in chapter.closing) >= 2


def test_at_most_two_boxes_an_entry_on_average():
    assert sf.derive().render("fragment").count(r"\boxed") <= 2 * len(sf.derivations())


@pytest.mark.parametrize("id", sf.derivations())
def test_a_selection_cites_nothing_that_it_leaves_out(id):
    assert "“" not in sf.derive(id).render()


def test_a_selection_restates_what_it_uses():
    alone, both = (sf.derive(*ids).render() for ids in (["inverse"], ["operator-sum", "inverse"]))
    assert "by 1 + α + α² = 0" in " ".join(alone.split())
    assert re.search(r"by\s\(1\)", both)


@pytest.mark.parametrize("steps", ["usual", "main", "none"])
def test_no_heading_stands_empty(steps):
    blocks = laid_out(course(ODI), steps).blocks
    for block, following in pairwise(blocks):
        if isinstance(block, Heading) and isinstance(following, Heading):
            assert following.level > block.level, block


def test_with_no_steps_their_reasons_go_too():
    assert "gather each phase" in " ".join(sf.derive("line-voltages-opposite").render().split())
    assert "gather" not in sf.derive("line-voltages-opposite").render(steps="none")


@pytest.mark.parametrize(
    ("id", "step"),
    [
        ("conjugate", "[(1/3) (A₁ + α² A₂ + α A₃)]*"),
        ("line-voltages-opposite", "(α² − α) A_d"),
        ("line-voltages-opposite", "A_d = jB_d/√3"),
        ("fault-llg", "I_i = −(Z₀/(Z_i + Z₀)) I_d"),
        ("fault-lg", "I₀ = I_d = I_i"),
        ("floating-star-load", "(z₀ U_d − z_i U_i)/(z₀² − z_d z_i)"),
    ],
)
def test_the_step_that_carries_the_idea_is_shown(id, step):
    assert step in sf.derive(id).render()


def test_all_three_proofs_of_the_power_arrive():
    assert sf.derive("complex-power").render().count("3(V₀ I₀* + V_d I_d* + V_i I_i*)") == 3


ANSWERS = {
    "1.1": "= −1 and (1 − α) (1 − α²) = 3",
    "2.2": "V_d = E/3 and |V_i|/|V_d| = 2",
    "3.3": "J₁ = 0, J₂ = K I₁ and J₃ = −K I₁",
    "4.1": "Z = (4 + j14) Ω and Z_m = (2 + j6) Ω",
    "4.3": "W = −E/2 and E₁ − W = 3E/2",
    "5.3": "N = 0 and F = 3E J",
    "6.1": "5 pu, 4.33 pu and 6.67 pu",
    "6.2": "Z_G = j0.05 pu",
}


def test_answers_to_the_exercises():
    answers = dict(re.findall(r"Answer (\d\.\d)\. (.*)", sf.derive().render()))
    for number, expected in ANSWERS.items():
        assert expected in answers[number]
