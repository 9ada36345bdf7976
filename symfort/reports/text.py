"""The findings of a check for the terminal: errata first, then one line of counts."""

from collections.abc import Sequence

from symfort.checker.findings import FileReport, Finding, Place
from symfort.proof.counterexamples import counterexample_text
from symfort.reports.data import counts
from symfort.support.escape import printable

_COLOURS = {"wrong": "1;31", "unread": "1;35", "undecided": "1;33", "fix": "32", "note": "2"}
_WIDTH = 92


def place_of(place: Finding | Place, column: bool = True) -> str:
    cell = f":cell {place.cell}" if place.cell else ""
    return f"{place.path}{cell}:{place.line}" + (
        f":{place.column}" if column and isinstance(place, Finding) else ""
    )


def lines_used(finding: Finding) -> str:
    places = [
        str(p.line) if (p.path, p.cell) == (finding.path, finding.cell) else place_of(p)
        for p in finding.uses
    ]
    return f"line{'s' * (len(places) > 1)} {', '.join(places)}"


def notation_text(report: FileReport) -> str:
    return "; ".join(
        f"{part} {value if isinstance(value, str) else ' '.join(value)}"
        for part, value in report.inferred.items()
    )


def summary(reports: Sequence[FileReport]) -> str:
    found = counts(reports)
    if not any(found.values()):
        return "Nothing was checked."
    checked = sum(bool(report.findings) for report in reports)
    listed = ", ".join(f"{count} {verdict}" for verdict, count in found.items())
    links = sum(found.values())
    return f"{links} link{'s' * (links != 1)} in {checked} file{'s' * (checked > 1)}: {listed}."


def check_text(reports: Sequence[FileReport], colour: bool = False, verbose: bool = False) -> str:
    def painted(text: str, role: str) -> str:
        return f"\x1b[{_COLOURS[role]}m{text}\x1b[0m" if colour else text

    parts = []
    for verdict in ("wrong", "unread", "undecided")[: 2 + verbose]:
        for report, finding in (
            (r, f) for r in reports for f in r.findings if f.verdict == verdict
        ):
            head = (
                f"{printable(place_of(finding))}: {painted(verdict, verdict)}: "
                f"{printable(finding.reason)}"
            )
            parts.append(
                "\n".join(
                    [
                        head,
                        *(
                            painted(line, role) if role else line
                            for line, role in _excerpt(finding, report)
                        ),
                    ]
                )
            )
    notes = [printable(f"{r.path}: skipped: {r.skipped}") for r in reports if r.skipped]
    notes += [
        printable(f"{o.path}:{o.line}: not read: {o.reason}") for r in reports for o in r.omissions
    ]
    notes += [printable(f"{r.path}: read with {notation_text(r)}") for r in reports if r.inferred]
    hidden = counts(reports)["undecided"] * (not verbose)
    return "\n\n".join(
        [
            *parts,
            "\n".join(
                [
                    *(painted(note, "note") for note in notes),
                    summary(reports) + " --verbose lists the undecided." * bool(hidden),
                ]
            ),
        ]
    )


def _excerpt(finding: Finding, report: FileReport) -> list[tuple[str, str]]:
    """The source with the faulty part marked, and the notes on it. Each line has a colour."""
    first = max(0, min(finding.column - 1 - _WIDTH // 2, len(finding.line_text) - _WIDTH))

    def cut(text: str) -> str:
        return (
            "…" * bool(first)
            + printable(text[first : first + _WIDTH])
            + "…" * (len(text) > first + _WIDTH)
        )

    gutter, offset = " " * len(str(finding.line)), finding.column - 1 - first + bool(first)
    marks = "^" * max(1, min(finding.marked, len(cut(finding.line_text)) - offset))
    lines = [
        (f" {finding.line} | {cut(finding.line_text)}", ""),
        (f" {gutter} | {' ' * offset}{marks}", finding.verdict),
    ]
    if finding.refutation:
        lines.append(
            (f" {gutter} = {counterexample_text(finding.refutation, report.notation)}", "")
        )
    if finding.uses:
        lines.append((printable(f" {gutter} = checked against {lines_used(finding)}"), ""))
    if finding.fix:
        words = "one of several equally good fixes" if finding.has_rivals else "should read"
        mended = finding.line_text
        for edit in sorted(
            (edit for edit in finding.fix if edit.line == finding.line),
            key=lambda edit: -edit.column,
        ):
            mended = (
                mended[: edit.column - 1] + edit.new + mended[edit.column - 1 + len(edit.old) :]
            )
        lines.append(
            (
                f" {gutter} = {words}:",
                "",
            )
        )
        lines.append((f" {finding.line} | {cut(mended)}", "fix"))
        lines += [
            (printable(f" {gutter} = and on line {e.line}, put '{e.new}' for '{e.old}'"), "fix")
            for e in finding.fix
            if e.line != finding.line
        ]
    return lines
