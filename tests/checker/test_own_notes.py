"""What `derive` writes, `check` reads back."""

import random
import re
from itertools import cycle

import pytest

import symfort as sf
from symfort.formula.notation import PRESETS


@pytest.mark.parametrize(("notation", "format"), [*zip(PRESETS, cycle(["tex", "md"]))])
def test_course_checks_clean(tmp_path, notation, format):
    path = tmp_path / f"notes.{format}"
    sf.derive(notation=notation).save(path)
    report = sf.check(path)
    assert not re.search(r"symfort: *(assume|ignore|off)", path.read_text("utf-8"))
    assert [f.line for f in report if f.query or f.verdict in ("wrong", "unread")] == []
    assert report.counts["undecided"] < report.counts["proved"] / 100
    assert report.counts["proved"] > report.counts["assumed"]


@pytest.mark.parametrize("id", sf.derivations())
def test_derivation_on_its_own_is_not_accused(id):
    assert sf.check(text=sf.derive(id, notation="012").render("md")).errata == []


SLIPS = [
    (r"(?<=\\alpha)\^2", ""),
    (r"(?<= )\+(?= )", "-"),
    (r"(?<= )-(?= )", "+"),
    (r"(?<=[A-Z]_)d\b", "i"),
    (r"(?<=[A-Z]_)2\b", "3"),
    (r"(?<=\{)3(?=\})", "2"),
]
DERIVATIONS = [id for id in sf.derivations() if not id.startswith("study-")]


def changed_line(seed):
    """A derivation with one token changed so that a derived line is false, and that line."""
    rng = random.Random(seed)
    while True:
        id = rng.choice(DERIVATIONS)
        text = sf.derive(id).render("tex")
        findings = sf.check(text=text).findings
        stated = {f.line for f in findings if f.verdict != "proved"}
        if not (proved := [f for f in findings if f.verdict == "proved"]):
            continue
        finding = rng.choice(proved)
        pattern, new = rng.choice(SLIPS)
        sites = list(re.finditer(pattern, finding.source))
        lines = text.split("\n")
        if (
            not sites
            or finding.line in stated
            or lines[finding.line - 1].count(finding.source) != 1
        ):
            continue
        site = rng.choice(sites)
        slipped = finding.source[: site.start()] + new + finding.source[site.end() :]
        if is_false(slipped, [f for f in findings if f.line < finding.line]):
            lines[finding.line - 1] = lines[finding.line - 1].replace(finding.source, slipped)
            return "\n".join(lines), finding.line


def is_false(link, earlier):
    """Judged by `prove`, under the latest assumptions that can hold together."""
    premises = [f.source for f in earlier if f.verdict == "assumed"]
    for first in range(len(premises) + 1):
        try:
            return sf.prove(link, premises[first:], notation="odi").verdict == "wrong"
        except sf.InputError:
            continue
    return False


def test_a_changed_line_is_reported_and_no_other_is_accused():
    trials = list(map(changed_line, range(40)))
    reports = [(sf.check(text=text), line) for text, line in trials]
    assert [f.line for report, line in reports for f in report.errata if f.line != line] == []
    reported = sum(line in {f.line for f in (*x.errata, *x.queries)} for x, line in reports)
    print(f"{reported} of {len(trials)}")
    assert reported >= 0.75 * len(trials)
