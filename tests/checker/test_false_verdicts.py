"""Model-written texts that tempt the checker to accuse a right line, or to prove a false one."""

import json
from pathlib import Path

import pytest

import symfort as sf

CASES = json.loads(Path(__file__).with_name("false_verdicts.json").read_text("utf-8"))


@pytest.mark.parametrize("text", [case["text"] for case in CASES if case["never"] == "wrong"])
def test_right_line_is_not_accused(text):
    report = sf.check(text=text)
    assert list(report)
    assert not report.errata


@pytest.mark.parametrize("case", [c for c in CASES if "link" in c], ids=lambda case: case["link"])
def test_false_line_is_not_proved_unless_the_proof_says_what_it_takes(case):
    (finding, *_) = (f for f in sf.check(text=case["text"]) if f.source == case["link"])
    if "taking" in case:
        assert f"taking {case['taking']}" in finding.reason
    else:
        assert finding.verdict != "proved"
