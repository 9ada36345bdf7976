"""Applies the fixes of a report to the author's files, and changes nothing else."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from symfort.checker.findings import Edit, FileReport, Finding
from symfort.sources.notebooks import CellPlaces
from symfort.sources.passages import Source
from symfort.support.errors import InputError
from symfort.support.files import TextFile, is_read_only, read_text, real_path, write_whole

_Change = tuple[int, int, str]  # the start and the end of the old text, and the new one


@dataclass(frozen=True)
class Mend:
    """One file as it was read, and its text once these findings are fixed."""

    path: str
    file: TextFile
    text: str
    findings: tuple[Finding, ...]

    def encoded(self) -> bytes:
        try:
            return self.file.encode(self.text)
        except UnicodeEncodeError:
            raise InputError(
                f"{self.path}: a fix cannot be written in its encoding, {self.file.encoding}"
            ) from None

    def apply(self) -> None:
        path, data = Path(self.path), self.encoded()
        if is_read_only(path):
            raise InputError(f"{path}: it is read-only, so it was not fixed")
        present = read_text(path)
        if present.encode(present.text) == data:  # through another hard link
            return
        if present != self.file:
            raise InputError(f"{path}: it changed while it was being checked, so it was not fixed")
        write_whole(path, data)


def mends(reports: Sequence[FileReport], unsafe: bool) -> Iterator[Mend]:
    """One for each file that has a fix. Documents may share an input. Print is never changed."""
    files: dict[Path, tuple[str, TextFile, list[Finding]]] = {}
    for report in reports:
        for finding in report.findings:
            if (finding.has_safe_fix or (unsafe and finding.fix)) and not finding.spot:
                entry = finding.path, report.files[finding.path], list[Finding]()
                files.setdefault(real_path(finding.path), entry)[2].append(finding)
    return (_mend(*entry) for entry in files.values())


def _mend(path: str, file: TextFile, findings: list[Finding]) -> Mend:
    """A fix is made whole or not at all. Of two that overlap, a safe one wins, or the first."""
    text = file.text
    places = CellPlaces(text) if findings[0].cell else Source(path, text)
    claimed: dict[int, _Change] = {}
    fixed = []
    for finding in sorted(findings, key=lambda finding: not finding.has_safe_fix):
        changes = [change for edit in finding.fix for change in _changes(edit, finding, places)]
        wanted = {k: c for c in changes for k in range(c[0], max(c[1], c[0] + 1))}
        if all(claimed.get(k, change) == change for k, change in wanted.items()):
            claimed |= wanted
            fixed.append(finding)
    pieces, position = [], 0
    for start, end, new in sorted(set(claimed.values())):
        pieces += [text[position:start], new]
        position = end
    return Mend(path, file, "".join([*pieces, text[position:]]), tuple(fixed))


def _changes(edit: Edit, finding: Finding, places: Source | CellPlaces) -> list[_Change]:
    if isinstance(places, Source):
        start = places.offset(edit.line, edit.column)
        return [(start, start + len(edit.old), edit.new)]
    first, *others = places.spans(finding.cell or 0, edit.line, edit.column, len(edit.old))
    new = json.dumps(edit.new, ensure_ascii=False)[1:-1]
    return [(*first, new), *((*span, "") for span in others)]
