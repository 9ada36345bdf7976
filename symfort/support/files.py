"""Reading files however they were saved, and writing them whole or not at all."""

import codecs
import os
import re
import stat
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from symfort.support import limits
from symfort.support.errors import InputError, unknown

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "big5", "euc_kr"]
_INPUTENC = re.compile(rb"\\usepackage\[(cp125[01]|cp866|koi8-r|latin[25])\]\{inputenc\}")
_POLISH_LETTER = re.compile(rb"[a-z][\xb3\xb9\xbf\x9f][a-z]")  # in cp1252, no letter at all
_SYNONYMS = {"txt": "text", "htm": "html", "markdown": "md", "latex": "tex"}
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


@dataclass(frozen=True)
class TextFile:
    """Decoded text, with what it takes to save it again byte for byte."""

    text: str
    encoding: str = "utf-8"
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        return self.mark + text.encode(self.encoding)


def read_text(path: Path, limit: int = limits.FILE_BYTES) -> TextFile:
    return decode(read_bytes(path, limit), str(path), limit)


def read_bytes(path: Path, limit: int) -> bytes:
    """At most one byte more than the limit."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path}: this is a folder, not a file")
        with path.open("rb") as stream:
            return stream.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or 'cannot be read').lower()}") from None


def decode(data: bytes, name: str, limit: int = limits.FILE_BYTES) -> TextFile:
    if data.startswith(b"%PDF-"):
        raise InputError(f"{name}: this is a PDF, not text; a PDF is checked as a file named .pdf")
    if data.startswith(b"PK\x03\x04"):
        raise InputError(f"{name}: this is a zip, not text; a Word file is checked if named .docx")
    if len(data) > limit:
        raise InputError(f"{name}: larger than the limit of {limit // 10**6} MB")
    mark, encoding = next(((m, e) for m, e in _MARKS if data.startswith(m)), (b"", ""))
    encoding = encoding or _unmarked_encoding(data, name)
    try:
        return TextFile(data[len(mark) :].decode(encoding), encoding, mark)
    except UnicodeDecodeError as error:
        raise InputError(f"{name}: not valid {encoding} at byte {error.start}") from None


def _unmarked_encoding(data: bytes, name: str) -> str:
    head = data[:4096]
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) / 5 > 10 * head[low::2].count(0):
            if not _CONTROL.search(head.decode(encoding, "ignore").encode()):
                return encoding
    if b"\0" in data or len(_CONTROL.findall(head)) > len(head) / 50 + 1:
        line = data.count(b"\n", 0, stray.start()) + 1 if (stray := _CONTROL.search(data)) else 1
        raise InputError(f"{name}: this is a binary file, not text: line {line} has a control code")
    if _decodes(data, "utf-8"):
        return "utf-8"
    declared = _INPUTENC.search(data)
    if declared and _decodes(data, declared[1].decode()):
        return declared[1].decode()
    # Western text has few runs of accented letters; other scripts are little else.
    if len(re.findall(rb"[\x80-\xff]{3}", data)) > 1:
        from charset_normalizer import from_bytes

        guess = from_bytes(data, cp_isolation=_CODE_PAGES).best()
        if guess and _decodes(data, guess.encoding):
            return guess.encoding
    if _POLISH_LETTER.search(data) and _decodes(data, "cp1250"):
        return "cp1250"
    return "cp1252" if _decodes(data, "cp1252") else "latin-1"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        return data.decode(encoding).encode(encoding) == data
    except UnicodeError:
        return False


def real_path(path: Path | str) -> Path:
    """Unlike `Path.resolve`, it does not raise at a loop of links."""
    return Path(os.path.realpath(path))


def is_read_only(path: Path) -> bool:
    """The mode counts also for root, whom the system would let write."""
    return os.path.exists(path) and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK))


def write_whole(path: Path, data: bytes) -> None:
    """A failure leaves the old file as it was. Its links, mode and owner are kept."""
    try:
        target = real_path(path)
        if path.exists() and not path.is_file() and not path.is_dir():
            path.write_bytes(data)  # a device or a pipe must not be replaced
        elif not _replaced(target, data):
            _overwrite(target, data)
    except OSError as error:
        cause = error.strerror or "failed"
        raise InputError(f"cannot write {path}: {cause[0].lower()}{cause[1:]}") from None


def _replaced(target: Path, data: bytes) -> bool:
    """Write beside the target and rename, if a new file can take its place in every way."""
    old = target.stat() if target.is_file() else None
    if old and old.st_nlink > 1:
        return False
    scratch = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.part")
    try:
        scratch.touch(0o600 if old else 0o666, exist_ok=False)
        scratch.write_bytes(data)
        if old:
            import shutil

            new = scratch.stat()
            if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
                os.chown(scratch, old.st_uid, old.st_gid)
            with scratch.open("r+b") as stream:
                os.fsync(stream.fileno())
            shutil.copystat(target, scratch)
            os.utime(scratch)
        scratch.replace(target)
    except PermissionError:
        if old is None:
            raise
        return False
    finally:
        scratch.unlink(missing_ok=True)
    return True


def _overwrite(target: Path, data: bytes) -> None:
    """In place, with a copy of the old bytes on disk until the file is whole again."""
    import tempfile

    def put(content: bytes) -> None:
        with target.open("r+b") as stream:
            stream.write(content)
            stream.truncate()
            stream.flush()
            os.fsync(stream.fileno())

    with target.open("r+b") as stream:
        old = stream.read()
    folder = target.parent if os.access(target.parent, os.W_OK) else None
    handle, copy = tempfile.mkstemp(".orig", f"{target.name[:40]}.", folder)
    is_whole = True
    try:
        with open(handle, "wb") as backup:
            backup.write(old)
        try:
            is_whole = False
            put(data)
        except BaseException:
            put(old)
            is_whole = True
            raise
        is_whole = True
    except OSError as error:
        if is_whole:
            raise
        raise OSError(error.errno, f"{error.strerror}; the old text is kept in {copy}") from None
    finally:
        if is_whole:
            os.unlink(copy)


def format_for(path: Path | None, given: str | None, choices: Sequence[str]) -> str:
    """The format that was asked for, or else the one that the file's ending shows."""
    given = given and _SYNONYMS.get(given, given)
    if given is None and path is not None:
        ending = path.suffix.lower().lstrip(".")
        given = _SYNONYMS.get(ending, ending)
        if given not in choices:
            raise InputError(
                f"the ending of {path.name!r} shows no format; choose one of {', '.join(choices)}"
            )
    if given is not None and given not in choices:
        raise InputError(unknown("format", given, choices))
    return given or "text"
