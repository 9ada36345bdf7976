"""The benchmark that lists the verdicts that differ between two commits."""

import runpy
from pathlib import Path

COMPARE = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "compare.py"))


def link(line, source, verdict, **more):
    return {"line": line, "end_line": line, "source": source, "verdict": verdict, **more}


def test_changes_are_grouped_by_rule():
    old = [link(1, "a = b", "proved"), link(1, "b = c", "assumed"), link(5, "x = (", "unread")]
    new = [link(1, "b = c", "undecided", query=True, rule="broken-pattern"), old[0]]
    changes = list(COMPARE["changes"]("a.md", {"findings": old}, {"findings": new}))
    assert list(COMPARE["listing"](changes, None)) == [
        "broken-pattern: 1",
        "  assumed -> query: 1",
        "    a.md:1  b = c",
        "no rule: 1",
        "  unread -> none: 1",
        "    a.md:5  x = (",
    ]
