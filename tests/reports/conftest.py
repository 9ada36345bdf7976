"""A stand-in for the checker's core, so that these tests need no particular verdict of it."""

import re

import pytest

from symfort.checker.findings import Edit, FileReport, Finding, Place
from symfort.formula.tree import Symbol

EXPLANATION = (("role", "a claim"), ("scope", "lines 1 to 9"))


def finding_for(word, source, start):
    """`bad` has a safe fix, `iffy` two unsafe ones, `odd` is a query, and `good` is proved."""
    line, column = source.line(start), source.column(start)
    fix, other = ((Edit(line, column, word, new),) for new in ("good", "fine"))
    kinds = {
        "bad": {"rule": "false-identity", "fix": fix, "fix_is_safe": True},
        "iffy": {"rule": "wrong-number", "fix": fix, "other_fix": other},
        "odd": {"rule": "broken-pattern", "fix": fix, "fix_is_safe": True, "is_query": True},
        "known": {
            "known": "fault-lg",
            "uses": (Place(source.path, source.cell, 1),),
            "nonzero": (Symbol("Z", "0"),),
            "sorts": ((Symbol("R", sort="real"), "it is stated"),),
        },
    }
    verdict = {"bad": "wrong", "iffy": "wrong", "odd": "undecided"}.get(word, "proved")
    return Finding(
        *(verdict, source.path, source.cell, line, line, column, word),
        reason={"wrong": "it <b>fails</b>", "undecided": "is it meant?"}.get(verdict, ""),
        line_text=source.line_text(line),
        explanation=EXPLANATION,
        **kinds.get(word, {}),
    )


@pytest.fixture
def check(run, monkeypatch, tmp_path):
    """Saves the files, and runs `symfort check` with the stand-in."""

    def core(path, passages, files, settings, options, progress):
        words = re.compile("bad|iffy|odd|good|known")
        found = (
            finding_for(word[0], p.source, word.start())
            for p in passages
            for word in words.finditer(p.source.text, p.start, p.end)
        )
        return FileReport(path, tuple(found), files=files)

    def command(files, *arguments):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return run("check", *arguments)

    monkeypatch.setattr("symfort.checker.run.check_passages", core)
    return command
