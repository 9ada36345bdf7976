"""Applies the fixes of a report to the author's files, and changes nothing else."""

import difflib
import itertools
import json
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from symfort.checker.edits import Splice, spliced
from symfort.checker.findings import FileReport, Finding
from symfort.sources.passages import Source
from symfort.support.errors import InputError
from symfort.support.files import TextFile, read_text, write_whole

_JSON_PIECE = re.compile(r'"(?:[^"\\]|\\.)*"|[\[\]{}:]', re.DOTALL)
_JSON_CHARACTER = re.compile(r"\\u[dD][89abAB]\w\w\\u\w{4}|\\u\w{4}|\\.|.", re.DOTALL)


def is_fixable(finding: Finding) -> bool:
    return bool(finding.fix) and not finding.has_rivals


def _fixed_files(reports: Sequence[FileReport]) -> Iterator[tuple[str, TextFile, bytes]]:
    """The path and the mended bytes of each file that has a fix. Documents may share an input."""
    fixes: dict[Path, tuple[str, TextFile, list[Splice]]] = {}
    for report in reports:
        for finding in filter(is_fixable, report.findings):
            path, file = finding.path, report.files[finding.path]
            entry = fixes.setdefault(Path(path).resolve(), (path, file, []))
            entry[2].extend(_splices(file.text, finding))
    for path, file, splices in fixes.values():
        try:
            yield path, file, file.encode(spliced(file.text, _apart(splices)))
        except UnicodeEncodeError:
            raise InputError(
                f"{path}: a fix cannot be written in its encoding, {file.encoding}"
            ) from None


def _apart(splices: list[Splice]) -> tuple[Splice, ...]:
    """A file that is input twice has each fix twice."""
    kept: list[Splice] = []
    for splice in sorted(set(splices)):
        kept += [splice] if not kept or (kept[-1].end <= splice.start != kept[-1].start) else []
    return tuple(kept)


def _splices(text: str, finding: Finding) -> Iterator[Splice]:
    places = _cell_places(text, finding.cell) if finding.cell else None
    source = _cell_source(text, places) if places else Source(finding.path, text)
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


def _cell_source(text: str, places: list[tuple[int, int]]) -> Source:
    return Source("", "".join(json.loads(f'"{text[a:b]}"') for a, b in places))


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


def diff(reports: Sequence[FileReport]) -> bytes:
    """A patch in each file's own encoding, or it would not apply."""
    lines: list[bytes] = []
    for path, file, new in _fixed_files(reports):
        before, after = (
            re.findall(rb"[^\n]*\n|[^\n]+", data) for data in (file.encode(file.text), new)
        )
        name = os.fsencode(path)
        changes = difflib.diff_bytes(difflib.unified_diff, before, after, name, name)
        lines += (
            line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"
            for line in changes
        )
    return b"".join(lines)


def apply_fixes(reports: Sequence[FileReport]) -> None:
    for path, file, mended in _fixed_files(reports):
        if read_text(Path(path)) != file:
            raise InputError(f"{path}: it changed while it was being checked, so it was not fixed")
        write_whole(Path(path), mended)


def place_in_notebook(text: str, finding: Finding) -> tuple[int, int]:
    """The line and the column in the notebook's own text."""
    places = _cell_places(text, finding.cell or 0)
    offset = _cell_source(text, places).offset(finding.line, finding.column)
    start, whole = places[min(offset, len(places) - 1)][0] if places else 0, Source("", text)
    return whole.line(start), whole.column(start)
