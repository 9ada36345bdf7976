"""The findings of a check as SARIF 2.1.0, for code scanning."""

import os
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from symfort.checker.findings import FileReport, Finding
from symfort.checker.rules import RULES
from symfort.reports.words import edit_text, in_order, lines_used, remarks, sentence
from symfort.sources.notebooks import CellPlaces
from symfort.sources.passages import Source
from symfort.support.escape import escape_markdown
from symfort.support.version import VERSION

_LEVELS = {"wrong": "error", "query": "warning", "unread": "warning", "undecided": "note"}
_WITHOUT_RULE = {
    "unread": "A formula or a file could not be read.",
    "undecided": "A formula was neither proved nor shown false.",
}
_Notebook = Callable[[str], tuple[CellPlaces, Source]]


def sarif(reports: Sequence[FileReport]) -> dict[str, Any]:
    rules = [_rule(r.name, r.summary, r.explanation, "error") for r in RULES.values()]
    rules += [_rule(name, text, text, _LEVELS[name]) for name, text in _WITHOUT_RULE.items()]
    notebook = cache(lambda text: (CellPlaces(text), Source("", text)))
    results = [_result(f, report, notebook) for report, f in in_order(reports, *_LEVELS)]
    results += [_unread("error", r.error, r.path) for r in reports if r.error]
    results += [
        _unread("note", f"page {o.page}: " * bool(o.page) + o.reason, o.path, o.line)
        for report in reports
        for o in report.omissions
    ]
    run = {
        "tool": {"driver": {"name": "symfort", "version": VERSION, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    return {"version": "2.1.0", "runs": [run]}


def _rule(name: str, summary: str, explanation: str, level: str) -> dict[str, Any]:
    return {
        "id": name,
        "shortDescription": {"text": _unbraced(summary)},
        "help": {"text": _unbraced(explanation)},
        "defaultConfiguration": {"level": level},
    }


def _unbraced(text: str) -> str:
    """Braces would make a placeholder."""
    return text.replace("{", "{{").replace("}", "}}")


def _message(text: str) -> dict[str, str]:
    """Square brackets would make a link."""
    inert = text.replace("\\", "\\\\").replace("[", r"\[").replace("]", r"\]")
    return {"text": _unbraced(inert), "markdown": _unbraced(escape_markdown(text))}


def _artifact(name: str) -> dict[str, Any]:
    path = Path(name)
    uri = path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))
    return {"artifactLocation": {"uri": uri}}


def _region(line: int, column: int, text: str) -> dict[str, int]:
    *before, last = text.split("\n")
    return {
        "startLine": line,
        "startColumn": column,
        "endLine": line + len(before),
        "endColumn": len(last) + (1 if before else column),
    }


def _unread(level: str, reason: str, path: str, line: int = 0) -> dict[str, Any]:
    place = _artifact(path) | ({"region": {"startLine": line}} if line else {})
    locations = [{"physicalLocation": place}]
    return {"ruleId": "unread", "level": level, "message": _message(reason), "locations": locations}


def _words(finding: Finding, report: FileReport) -> str:
    parts = [f"cell {finding.cell}, line {finding.line}"] if finding.cell else []
    parts += [finding.spot.words(with_heading=True)] if finding.spot else []
    parts += [finding.reason, *remarks(finding, report)]
    parts += [f"checked against {lines_used(finding)}"] if finding.uses else []
    if finding.fix and (finding.spot or not finding.has_safe_fix):
        repairs = (
            "; ".join(edit_text(edit, finding) for edit in fix)
            for fix in (finding.fix, finding.other_fix)
            if fix
        )
        parts.append("perhaps, " + "; or, ".join(repairs))
    return " ".join(sentence(part) for part in parts if part)


def _result(finding: Finding, report: FileReport, notebook: _Notebook) -> dict[str, Any]:
    """Only a safe fix is given as one, since a viewer applies it at a click."""
    place = _artifact(finding.path)
    result: dict[str, Any] = {
        "ruleId": finding.rule or finding.verdict,
        "level": _LEVELS[finding.kind],
        "message": _message(_words(finding, report)),
        "locations": [{"physicalLocation": place}],
    } | ({"properties": {"query": True}} if finding.is_query else {})
    if finding.spot:  # a binary file has no lines
        return result
    if finding.cell:
        cells, whole = notebook(report.files[finding.path].text)
        ((start, _),) = cells.spans(finding.cell, finding.line, finding.column, 0)
        place["region"] = {"startLine": whole.line(start), "startColumn": whole.column(start)}
        return result
    marked = finding.line_text[finding.column - 1 : finding.column - 1 + finding.marked]
    place["region"] = _region(finding.line, finding.column, marked)
    if finding.has_safe_fix:
        changes = [
            {"deletedRegion": _region(e.line, e.column, e.old), "insertedContent": {"text": e.new}}
            for e in finding.fix
        ]
        result["fixes"] = [
            {"artifactChanges": [_artifact(finding.path) | {"replacements": changes}]}
        ]
    return result
