"""Picks the links of one line out of a check, for `--explain`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from symfort.checker.findings import FileReport, Finding
from symfort.reports.words import place_of
from symfort.support.errors import InputError
from symfort.support.files import real_path

_PLACE = re.compile(
    r"(?:(?P<path>.+?):)??(?:cell ?(?P<cell>\d{1,9}):)?(?P<line>0*[1-9]\d{0,8})(?::\d+)?:?"
)


@dataclass(frozen=True)
class Selection:
    """A line of every file and cell, or of the one that is named."""

    typed: str
    path: Path | None
    cell: int | None
    line: int

    @staticmethod
    def parse(typed: str) -> "Selection":
        """It takes a place as the reports print it."""
        match = _PLACE.fullmatch(typed.strip())
        if not match:
            raise InputError(
                f"--explain: give a line, as in 12, notes.tex:12 or 'lab.ipynb:cell 3:2', "
                f"but got {typed!r}"
            )
        path = Path(match["path"]) if match["path"] else None
        return Selection(typed, path, int(match["cell"] or 0) or None, int(match["line"]))

    def of(self, reports: Sequence[FileReport]) -> list[FileReport]:
        return [
            replace(r, findings=tuple(f for f in self._nearby(r) if not self._distance(f)))
            for r in reports
        ]

    def why_empty(self, reports: Sequence[FileReport]) -> str:
        nearby = [finding for report in reports for finding in self._nearby(report)]
        if not nearby:
            what = "cell" if self.cell else "file"
            return f"--explain {self.typed}: no link was found in such a {what}"
        nearest = place_of(min(nearby, key=self._distance), column=False)
        return f"--explain {self.typed}: no link stands on this line; the nearest is at {nearest}"

    def _nearby(self, report: FileReport) -> list[Finding]:
        named = {name for name in {f.path for f in report.findings} if self._names(Path(name))}
        return [f for f in report.findings if f.path in named and self.cell in (None, f.cell)]

    def _names(self, path: Path) -> bool:
        if self.path is None or real_path(self.path) == real_path(path):
            return True
        return not self.path.exists() and path.parts[-len(self.path.parts) :] == self.path.parts

    def _distance(self, finding: Finding) -> int:
        first = min(finding.line, finding.end_line - finding.source.count("\n"))
        return max(first - self.line, self.line - max(finding.line, finding.end_line), 0)
