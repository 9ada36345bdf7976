"""Applies the fixes of a report to the author's files, and changes nothing else."""

import difflib
import itertools
import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from symfort.checker.findings import FileReport, Finding
from symfort.checker.sources.passages import Source
from symfort.proof.edits import Splice, spliced
from symfort.support.errors import InputError
from symfort.support.files import read_text, write_whole

_JSON_PIECE = re.compile(r'"(?:[^"\\]|\\.)*"|[\[\]{}:]', re.DOTALL)
_JSON_CHARACTER = re.compile(r"\\u[dD][89abAB]\w\w\\u\w{4}|\\u\w{4}|\\.|.", re.DOTALL)


def is_fixable(finding: Finding) -> bool:
    return bool(finding.fix) and not finding.has_rivals


def fixed_texts(report: FileReport) -> Iterator[tuple[str, str, str]]:
    """The path, the text and the mended text of each file that has a fix."""
    for path, file in report.files.items():
        findings = [
            finding for finding in report.findings if finding.path == path and is_fixable(finding)
        ]
        if findings:
            yield (
                path,
                file.text,
                spliced(
                    file.text,
                    _apart([s for finding in findings for s in _splices(file.text, finding)]),
                ),
            )


def _apart(splices: list[Splice]) -> tuple[Splice, ...]:
    """A file that is input twice has each fix twice."""
    kept: list[Splice] = []
    for splice in sorted(set(splices)):
        kept += [splice] if not kept or (kept[-1].end <= splice.start != kept[-1].start) else []
    return tuple(kept)


def _splices(text: str, finding: Finding) -> Iterator[Splice]:
    places = _cell_places(text, finding.cell) if finding.cell else None
    source = Source(
        finding.path, "".join(json.loads(f'"{text[a:b]}"') for a, b in places) if places else text
    )
    for edit in finding.fix:
        start = source.offset(edit.line, edit.column)
        end = start + len(edit.old)
        if places is None:
            yield Splice(start, end, edit.new)
        elif "\n" not in edit.old:
            first = places[start][0] if start < len(places) else places[-1][1]
            yield Splice(
                first,
                places[end - 1][1] if end > start else first,
                json.dumps(edit.new, ensure_ascii=False)[1:-1],
            )


def _cell_places(text: str, cell: int) -> list[tuple[int, int]]:
    """Where each character of a cell's source stands in the notebook's own text."""
    keys: list[str] = []
    places: list[tuple[int, int]] = []
    count = 0
    pieces = list(_JSON_PIECE.finditer(text))
    for piece, following in itertools.pairwise(pieces):
        if piece[0] in "[{":
            count += piece[0] == "{" and keys == ['"cells"', ""]
            keys.append("")
        elif piece[0] in "]}":
            keys.pop()
        elif following[0] == ":":
            keys[-1] = piece[0]
        elif piece[0] != ":" and count == cell and keys[:3] == ['"cells"', "", '"source"']:
            places += (
                c.span() for c in _JSON_CHARACTER.finditer(text, piece.start() + 1, piece.end() - 1)
            )
    return places


def diff(reports: Sequence[FileReport]) -> str:
    lines: list[str] = []
    for path, old, new in (entry for report in reports for entry in fixed_texts(report)):
        before, after = (re.findall(r"[^\n]*\n|[^\n]+", text) for text in (old, new))
        changes = difflib.unified_diff(before, after, path, path)
        lines += (
            line if line.endswith("\n") else line + "\n\\ No newline at end of file\n"
            for line in changes
        )
    return "".join(lines)


def apply_fixes(report: FileReport) -> None:
    for path, _, mended in fixed_texts(report):
        file = report.files[path]
        if read_text(Path(path)) != file:
            raise InputError(f"{path}: it changed while it was being checked, so it was not fixed")
        try:
            write_whole(Path(path), file.encode(mended))
        except UnicodeEncodeError:
            raise InputError(
                f"{path}: a fix cannot be written in its encoding, {file.encoding}"
            ) from None
