"""Each rule speaks on its own examples, and the table of known results is the course's."""

from pathlib import Path

import pytest

import symfort as sf
from symfort.catalogue.known import table
from symfort.checker.known import TABLE
from symfort.checker.rules import RULES

FLAGGED = [(rule.name, text) for rule in RULES.values() for text in rule.flagged]
SPARED = [text for rule in RULES.values() for text in rule.spared]


def reported(text, **options):
    report = sf.check(text=text, **options)
    return [*report.errata, *report.queries]


@pytest.mark.parametrize(("name", "text"), FLAGGED)
def test_rule_speaks_on_its_example_unless_it_is_ignored(name, text):
    (finding,) = reported(text)
    assert finding.rule == name
    assert finding.reason.endswith("?") == finding.query
    assert name not in [finding.rule for finding in reported(text, ignore=[name])]


@pytest.mark.parametrize("text", SPARED)
def test_no_rule_speaks_on_what_one_spares(text):
    assert len(list(sf.check(text=text))) > 0
    assert reported(text) == []


def test_manual_lists_the_rules_in_their_order():
    manual = (Path(__file__).parents[2] / "docs/checking.md").read_text("utf-8")
    places = [manual.index(f"| `{name}` |") for name in RULES]
    assert places == sorted(places)


def test_known_results_are_up_to_date():
    assert TABLE.read_text("utf-8") == table()


CERTAIN = {
    "power of the operator for its modulus": r"With $a = e^{j2\pi/3}$, $a^2 = 1$.",
    "square left out": r"$R = 0.5$, $I = 36.1$ and so $$P = R I^2 = 0.5 \cdot 36.1 = 18.05$$",
    "lost sign": r"$U = 48$ and $R = 32$. $$I = \frac{U}{R} \frac{48}{32} = 1.5$$",
    "one symbol, two numbers": r"$$I = \frac{U}{R_1 + R_1} = \frac{120}{25 + 35} = 2$$",
    "repeating decimal": r"$$R = \frac{50}{16.\overline{6}} = 4.25$$",
}
QUERIED = {
    "factor leaves and returns": (
        r"$$u = 0.5 \sin(\omega t) \omega = 0.5 \cdot 314 = 157 \sin(\omega t)$$"
    ),
    "chain returns changed": r"$$k = \frac{x}{y} = m = \frac{x}{-y}$$",
}


@pytest.mark.parametrize("text", CERTAIN.values(), ids=CERTAIN)
def test_what_a_chain_shows_by_itself_is_wrong(text):
    assert [finding.verdict for finding in reported(text)] == ["wrong"]


@pytest.mark.parametrize("text", QUERIED.values(), ids=QUERIED)
def test_what_words_could_explain_is_a_query(text):
    assert [finding.query for finding in reported(text)] == [True]


def test_standard_result_is_proved_against_the_course():
    (finding,) = report = sf.check(text=r"$$I_a = \frac{3E}{Z_0 + Z_1 + Z_2 + 3R_f}$$")
    assert finding.verdict == "proved"
    assert "fault-lg" in report.render("json")


def test_final_answer_is_held_to_a_teachers_premise():
    text = r"$E = 100$, $Z = 3 + j4$ $$I = 35.0\angle 10.0^\circ$$"
    (erratum,) = sf.check(text=text, given=["I = E/Z"]).errata
    assert [edit[3] for edit in erratum.fix] == ["20.0", "-53.1"]


CONDITIONS = {
    "x > 0": r"\sqrt{x^2} = x",
    "b>c": "|c - b| = b - c",
    "k < 0": "2|k| = -2k",
    r"y \in \mathbb{R}": r"\mathrm{Re}(w + j y) = \mathrm{Re}(w)",
}


@pytest.mark.parametrize(("condition", "link"), CONDITIONS.items(), ids=CONDITIONS)
def test_declared_condition_proves_a_step_until_the_next_heading(condition, link):
    step = f"$$z = {link}$$\n"
    comment = f"<!-- symfort: assume {condition} -->\n"
    assert list(sf.check(text=comment + step))[-1].verdict == "proved"
    assert list(sf.check(text=f"{comment}\n# Other\n\n{step}"))[-1].verdict != "proved"
    assert list(sf.check(text=step, given=condition))[-1].verdict == "proved"


def test_counterexample_keeps_a_declared_condition():
    (erratum,) = sf.check(text="$$z = x (y + w) = x y - x w$$", given="x > 50").errata
    assert {str(x): value for x, value in erratum.counterexample.values.items()}["x"].real > 50
