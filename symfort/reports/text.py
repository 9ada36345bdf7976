"""The findings of a check for the terminal: errata, then queries, then one line of counts."""

from collections.abc import Iterator, Sequence

from symfort.checker.findings import Edit, FileReport, Finding
from symfort.reports import words
from symfort.support.escape import printable

_COLOURS = {
    "wrong": "1;31", "query": "1;36", "unread": "1;35", "undecided": "1;33", "proved": "1;32",
    "assumed": "1;34", "fix": "32", "note": "2",
}  # fmt: skip
_WIDTH = 92


def check_text(reports: Sequence[FileReport], colour: bool = False, verbose: bool = False) -> str:
    kinds = ("wrong", "query", "unread", "undecided")[: 3 + verbose]
    entries = [_entry(f, report, colour) for report, f in words.in_order(reports, *kinds)]
    notes = [f"{r.path}: skipped: {r.skipped}" for r in reports if r.skipped]
    notes += [line for report in reports for line in words.omissions(report)]
    notes += [f"{r.path}: read with {words.notation_text(r)}" for r in reports if r.inferred]
    last = words.summary(reports)
    if not verbose and any(words.in_order(reports, "undecided")):
        last += " --verbose lists the undecided."
    closing = [*(_painted(note, "note", colour) for note in notes), last]
    return "\n\n".join([*entries, "\n".join(closing)])


def explanation_text(reports: Sequence[FileReport], colour: bool = False) -> str:
    """Every link of the reports, with each step that led to its verdict."""
    entries = []
    for report in reports:
        for finding in report.findings:
            pairs = [("link", " ".join(finding.source.split())), *finding.explanation]
            width = max(len(topic) for topic, _ in pairs) + 2
            lines = (printable(f"  {topic + ':':<{width}}{text}") for topic, text in pairs)
            entries.append("\n".join([_entry(finding, report, colour), *lines]))
    return "\n\n".join(entries)


def _painted(text: str, role: str, colour: bool) -> str:
    return f"\x1b[{_COLOURS[role]}m{printable(text)}\x1b[0m" if colour and role else printable(text)


def _entry(finding: Finding, report: FileReport, colour: bool) -> str:
    head = f"{printable(words.place_of(finding))}: {_painted(finding.kind, finding.kind, colour)}"
    head += ", to the digits printed" * finding.rounded
    head += f": {printable(finding.reason)}" if finding.reason else ""
    head += f" [{finding.rule}]" if finding.rule else ""
    return "\n".join([head, *(_painted(*line, colour) for line in _excerpt(finding, report))])


def _excerpt(finding: Finding, report: FileReport) -> Iterator[tuple[str, str]]:
    """The source with the faulty part marked, and the notes on it. Each line has a colour."""
    number = "read" if finding.spot else str(finding.line)
    gutter = " " * len(number)
    shown, offset = _around(finding.line_text, finding.column)
    if shown:
        yield f" {number} | {shown}", ""
        marks = "^" * max(1, min(finding.marked, len(shown) - offset))
        yield f" {gutter} | {' ' * offset}{marks}", finding.kind
    yield from ((f" {gutter} = {remark}", "") for remark in words.remarks(finding, report))
    if finding.uses:
        lead = "from" if finding.verdict == "proved" else "checked against"
        yield f" {gutter} = {lead} {words.lines_used(finding)}", ""
    for heading, fix in ((words.fix_heading(finding), finding.fix), ("or", finding.other_fix)):
        here = [edit for edit in fix if edit.line == finding.line and "\n" not in edit.old]
        if fix:
            yield f" {gutter} = {heading}:", ""
        if here:
            mended, _ = _around(_edited(finding.line_text, here), here[0].column)
            yield f" {gutter if finding.spot else number} | {mended}", "fix"
        elsewhere = (words.edit_text(edit, finding) for edit in fix if edit not in here)
        yield from ((f" {gutter} = {edit}", "fix") for edit in elsewhere)


def _around(line: str, column: int) -> tuple[str, int]:
    """As much of the line as fits, and where the column is in it."""
    first = max(0, min(column - 1 - _WIDTH // 2, len(line) - _WIDTH))
    shown = "…" * bool(first) + line[first : first + _WIDTH] + "…" * (len(line) > first + _WIDTH)
    return shown, column - 1 - first + bool(first)


def _edited(line: str, edits: list[Edit]) -> str:
    for edit in sorted(edits, key=lambda edit: -edit.column):
        line = line[: edit.column - 1] + edit.new + line[edit.column - 1 + len(edit.old) :]
    return line
