"""The findings of a check as JSON, and as SARIF 2.1.0."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any
from urllib.parse import quote

from symfort.checker.findings import VERDICTS, FileReport, Finding
from symfort.checker.fixing import is_fixable, place_in_notebook
from symfort.proof.counterexamples import counterexample_data, counterexample_text
from symfort.support.escape import escape_markdown

_RULES = {
    "wrong": ("error", "A formula is false."),
    "unread": ("warning", "A formula or a file could not be read."),
    "undecided": ("note", "A formula was neither proved nor shown false."),
}


def counts(reports: Sequence[FileReport]) -> dict[str, int]:
    found = Counter(finding.verdict for report in reports for finding in report.findings)
    return {verdict: found[verdict] for verdict in VERDICTS}


def check_data(reports: Sequence[FileReport]) -> dict[str, Any]:
    return {"files": list(map(_file, reports)), "counts": counts(reports)}


def _file(report: FileReport) -> dict[str, Any]:
    found = {
        "path": report.path,
        "notation": report.inferred,
        "findings": [_finding(f, report) for f in report.findings],
    }
    return found | {
        key: reason
        for key, reason in (("error", report.error), ("skipped", report.skipped))
        if reason
    }


def _finding(finding: Finding, report: FileReport) -> dict[str, Any]:
    elsewhere = [
        asdict(place)
        for place in finding.uses
        if (place.path, place.cell) != (finding.path, finding.cell)
    ]
    optional = {
        "path": finding.path if finding.path != report.path else None,
        "cell": finding.cell,
        "reason": finding.reason,
        "rounded": finding.rounded,
        "uses_elsewhere": elsewhere,
        "counterexample": finding.refutation
        and counterexample_data(finding.refutation, report.notation),
        "fix": list(map(asdict, finding.fix)),
        "ambiguous_fix": finding.has_rivals and bool(finding.fix),
    }
    return {
        "line": finding.line,
        "end_line": finding.end_line,
        "column": finding.column,
        "verdict": finding.verdict,
        "source": finding.source,
        "uses": [place.line for place in finding.uses if asdict(place) not in elsewhere],
    } | {key: value for key, value in optional.items() if value}


def explanation(finding: Finding, report: FileReport) -> str:
    example = (
        f": {counterexample_text(finding.refutation, report.notation)}"
        if finding.refutation
        else ""
    )
    return finding.reason + example


def sarif(reports: Sequence[FileReport], version: str) -> dict[str, Any]:
    rules = [
        {"id": id, "shortDescription": {"text": text}, "defaultConfiguration": {"level": level}}
        for id, (level, text) in _RULES.items()
    ]
    results = [
        _result(f, report) for report in reports for f in report.findings if f.verdict in _RULES
    ]
    results += [
        {
            "ruleId": "unread",
            "level": "error",
            "message": _message(r.error),
            "locations": [{"physicalLocation": {"artifactLocation": _artifact(r.path)}}],
        }
        for r in reports
        if r.error
    ]
    run = {
        "tool": {"driver": {"name": "symfort", "version": version, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    return {"version": "2.1.0", "runs": [run]}


def _message(text: str) -> dict[str, str]:
    """Square brackets would make a link in SARIF's text, and braces a placeholder."""
    inert = (
        text.replace("\\", "\\\\")
        .replace("[", r"\[")
        .replace("]", r"\]")
        .replace("{", "{{")
        .replace("}", "}}")
    )
    return {"text": inert, "markdown": escape_markdown(text).replace("{", "{{").replace("}", "}}")}


def _artifact(path: str) -> dict[str, str]:
    return {
        "uri": Path(path).as_uri()
        if Path(path).is_absolute()
        else quote(Path(path).as_posix(), errors="replace")
    }


def _region(line: int, column: int, text: str) -> dict[str, int]:
    *before, last = text.split("\n")
    return {
        "startLine": line,
        "startColumn": column,
        "endLine": line + len(before),
        "endColumn": len(last) + (1 if before else column),
    }


def _result(finding: Finding, report: FileReport) -> dict[str, Any]:
    place: dict[str, Any] = {"artifactLocation": _artifact(finding.path)}
    cell = f"Cell {finding.cell}, line {finding.line}: " if finding.cell else ""
    result = {
        "ruleId": finding.verdict,
        "level": _RULES[finding.verdict][0],
        "message": _message(cell + explanation(finding, report)),
        "locations": [{"physicalLocation": place}],
    }
    if finding.cell:
        line, column = place_in_notebook(report.files[finding.path].text, finding)
        place["region"] = {"startLine": line, "startColumn": column}
        return result
    place["region"] = _region(
        finding.line, finding.column, finding.line_text[finding.column - 1 :][: finding.marked]
    )
    changes = [
        {"deletedRegion": _region(e.line, e.column, e.old), "insertedContent": {"text": e.new}}
        for e in finding.fix
    ]
    fixes = [
        {
            "artifactChanges": [
                {"artifactLocation": _artifact(finding.path), "replacements": changes}
            ]
        }
    ]
    return result | ({"fixes": fixes} if is_fixable(finding) else {})
