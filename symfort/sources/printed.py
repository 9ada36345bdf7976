"""Opens a PDF or a Word file, and says so where a file is not what its name claims."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from symfort.sources.shelf import Omission, Shelf
from symfort.sources.transcripts import Transcript
from symfort.support import limits
from symfort.support.errors import InputError
from symfort.support.files import read_bytes

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_NAMES = {"pdf": "a PDF", "docx": "a Word file"}
_RANGE = re.compile(r"\s*([1-9]\d{0,6})\s*(?:([-–])\s*([1-9]\d{0,6})?\s*)?", re.ASCII)
_LAST_PAGE = 10**7


def page_ranges(typed: str) -> tuple[range, ...]:
    """
    >>> page_ranges("3, 45-50")
    (range(3, 4), range(45, 51))
    """
    ranges = []
    for part in typed.split(","):
        found = _RANGE.fullmatch(part)
        last = found and int(found[3] or (_LAST_PAGE if found[2] else found[1]))
        if not found or not last or last < int(found[1]):
            raise InputError(f"pages: give them as in 7, 45-50 or 3,45-, but got {typed!r}")
        ranges.append(range(int(found[1]), last + 1))
    return tuple(ranges)


def printed_bytes(path: Path) -> bytes:
    data = read_bytes(path, limits.PRINT_BYTES)
    if len(data) > limits.PRINT_BYTES:
        raise InputError(f"{path}: larger than the limit of {limits.PRINT_BYTES // 10**6} MB")
    return data


def read_printed(
    path: Path,
    data: bytes,
    pages: Sequence[range] = (),
    progress: Callable[[float], None] | None = None,
) -> tuple[Transcript, list[Omission]]:
    name, kind = str(path), path.suffix.lower()[1:]
    _refuse_misnamed(name, kind, data)
    if kind == "pdf":
        from symfort.sources.pdf.files import read_pdf  # each has its library to load

        transcript, omissions = read_pdf(name, data, pages, progress)
    else:
        from symfort.sources.word.body import read_word

        transcript, omissions = read_word(name, data), []
    Shelf(path, False).count(transcript.finished()[0].text)
    return transcript, omissions


def _refuse_misnamed(name: str, kind: str, data: bytes) -> None:
    if data.startswith(_OLD_OFFICE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(f"{name}: this Word file is encrypted; save a copy with no password")
        raise InputError(f"{name}: this is a file of Word 2003 or older; save it as .docx")
    found = "docx" if data.startswith(b"PK") else "pdf" if b"%PDF-" in data[:1024] else None
    if found is None:
        cause = "its content is of another kind" if data else "it is empty"
        raise InputError(f"{name}: this is not {_NAMES[kind]}, though its name says so: {cause}")
    if found != kind:
        what = "a PDF" if found == "pdf" else "a zip or Word file"
        raise InputError(f"{name}: this is {what}, not {_NAMES[kind]}; give it the ending .{found}")
