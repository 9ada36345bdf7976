"""Whole chapters in many languages and styles. Their key is model-labelled, and each label was
confirmed by numeric substitution.
"""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import symfort as sf

FOLDER = Path(__file__).parent / "documents"
KEY = json.loads((FOLDER / "key.json").read_text("utf-8"))


@pytest.mark.parametrize("name", KEY)
def test_no_correct_line_is_accused_or_queried(name):
    report = sf.check(FOLDER / name)
    assert {finding.line for finding in (*report.errata, *report.queries)} <= {*KEY[name]["errata"]}


def test_most_errata_are_reported():
    reports = [sf.check(FOLDER / name) for name in KEY]
    lines = [{finding.line for finding in (*x.errata, *x.queries)} for x in reports]
    assert sum(map(len, lines)) >= 0.75 * sum(len(key["errata"]) for key in KEY.values())


def test_provable_lines_are_proved():
    proved = total = 0
    for name, key in KEY.items():
        findings = list(sf.check(FOLDER / name))
        for line in key["provable"]:
            verdicts = {f.verdict for f in findings if f.line <= line <= f.end_line}
            proved += "proved" in verdicts and verdicts <= {"proved", "assumed"}
            total += 1
    assert proved >= 0.9 * total


@pytest.mark.parametrize("name", [name for name in KEY if KEY[name]["errata"]])
def test_fix_changes_only_the_lines_at_fault(run, tmp_path, name):
    copy = Path(shutil.copy(FOLDER / name, tmp_path))
    run("check", name, "--fix")
    pairs = zip(*(path.read_bytes().split(b"\n") for path in (FOLDER / name, copy)), strict=True)
    changed = {line for line, (old, new) in enumerate(pairs, 1) if old != new}
    safe = [finding for finding in sf.check(FOLDER / name).errata if finding.fix_is_safe]
    assert changed == {edit[0] for finding in safe for edit in finding.fix}
    assert changed <= set(KEY[name]["errata"]) - {finding.line for finding in sf.check(copy).errata}


def test_findings_do_not_depend_on_the_order_of_sets():
    command = [sys.executable, "-m", "symfort", "check", "--format", "json", FOLDER]
    first, second = (
        subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": seed}, capture_output=True)
        for seed in "12"
    )
    assert json.loads(first.stdout) == json.loads(second.stdout)
