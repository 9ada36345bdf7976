"""Writes a file for each chapter into a folder, and loses no edit that was made there."""

import hashlib
import itertools
import json
from dataclasses import replace
from pathlib import Path

from symfort.render.document import Work
from symfort.render.formats import files_of, make_folder
from symfort.support.errors import InputError
from symfort.support.files import write_whole

_RECORD = ".symfort-written.json"  # a digest of each file, as it was last written


def save_chapters(work: Work, folder: Path, format: str, steps: str = "usual") -> dict[Path, Path]:
    """Returns each file that had been edited, with the copy that keeps its edits."""
    ending = {"text": "txt", "fragment": "tex", "beamer": "tex"}.get(format, format)
    files: dict[Path, bytes] = {}
    for chapter in work.chapters:
        name = f"{chapter.number}-{chapter.id.removeprefix('chapter-')}.{ending}"
        files |= files_of(replace(work, chapters=[chapter]), folder / name, format, steps)
    record, kept = _read_record(folder), {}
    for path, data in files.items():
        key, old = path.relative_to(folder).as_posix(), _content(path)
        make_folder(path.parent)
        if old is not None and old != data and record.get(key) != _digest(old):
            names = (f"{path.name}.edited{f'-{k}' * (k > 1)}" for k in itertools.count(1))
            kept[path] = next(p for p in map(path.with_name, names) if not p.exists())
            write_whole(kept[path], old)
        write_whole(path, data)
        record[key] = _digest(data)
    write_whole(folder / _RECORD, (json.dumps(record, indent=0, sort_keys=True) + "\n").encode())
    return kept


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes() if path.is_file() else None
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or 'cannot be read').lower()}") from None


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _read_record(folder: Path) -> dict[str, str]:
    """With no record, every file that differs counts as edited."""
    try:
        record = json.loads(_content(folder / _RECORD) or b"{}")
    except ValueError:
        return {}
    return record if isinstance(record, dict) else {}
