"""The findings of a check as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from symfort.checker.findings import FileReport, Finding
from symfort.formula.latex import latex
from symfort.proof.counterexamples import counterexample_data
from symfort.reports.words import counts, is_beside
from symfort.sources.transcripts import Spot

_OF_SPOT = ("page", "paragraph", "heading", "equation", "footnote", "endnote", "area")


def check_data(reports: Sequence[FileReport], explain: bool = False) -> dict[str, Any]:
    return {"files": [_file(report, explain) for report in reports], "counts": counts(reports)}


def _file(report: FileReport, explain: bool) -> dict[str, Any]:
    findings = [
        _finding(finding, report) | ({"explanation": explanation(finding)} if explain else {})
        for finding in sorted(report.findings, key=lambda finding: finding.is_query)
    ]
    optional = {
        "error": report.error,
        "skipped": report.skipped,
        "omissions": [
            {key: value for key, value in asdict(omission).items() if value}
            for omission in report.omissions
        ],
    }
    always = {"path": report.path, "notation": report.inferred, "findings": findings}
    return always | {key: value for key, value in optional.items() if value}


def spot_data(spot: Spot | None, keys: Sequence[str] = _OF_SPOT) -> dict[str, Any]:
    found = {key: value for key in keys if (value := getattr(spot, key, None))}
    return found | ({"area": [round(x, 1) for x in found["area"]]} if "area" in found else {})


def explanation(finding: Finding) -> dict[str, str]:
    found: dict[str, str] = {}
    for topic, words in finding.explanation:
        found[topic] = f"{found[topic]}; {words}" if topic in found else words
    return found


def _finding(finding: Finding, report: FileReport) -> dict[str, Any]:
    notation, lines = report.notation, [p.line for p in finding.uses if is_beside(p, finding)]
    found: dict[str, Any] = {
        "line": finding.line,
        "end_line": finding.end_line,
        "column": finding.column,
        "verdict": finding.verdict,
        "source": finding.source,
        "uses": [*lines, finding.known] if finding.known else lines,
    }
    optional = {
        "path": finding.path if finding.path != report.path else None,
        "cell": finding.cell,
        "query": finding.is_query,
        "rule": finding.rule,
        "reason": finding.reason,
        "rounded": finding.rounded,
        "uses_elsewhere": [
            {"path": p.path, "cell": p.cell, "line": p.line}
            for p in finding.uses
            if not is_beside(p, finding)
        ],
        "uses_in_print": [spot_data(p.spot) for p in finding.uses if p.spot],
        **spot_data(finding.spot),
        "sorts": [
            {"symbol": latex(symbol, notation), "sort": symbol.sort, "reason": why}
            for symbol, why in finding.sorts
        ],
        "counterexample": finding.refutation and counterexample_data(finding.refutation, notation),
        "fix": list(map(asdict, finding.fix)),
        "other_fix": list(map(asdict, finding.other_fix)),
        "ambiguous_fix": finding.has_rivals and bool(finding.fix),
    }
    found |= {key: value for key, value in optional.items() if value}
    if finding.fix:
        found["fix_is_safe"] = finding.has_safe_fix
    if finding.verdict == "proved":
        found["nonzero"] = [latex(factor, notation) for factor in finding.nonzero]
    return found
