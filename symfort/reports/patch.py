"""The fixes as a patch that both `git apply` and `patch -p0` take."""

import difflib
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from symfort.checker.fixing import Mend
from symfort.support.files import real_path


def patch(mends: Sequence[Mend]) -> tuple[bytes, Path]:
    """The patch, in each file's own encoding, and the folder in which to apply it."""
    files = [real_path(mend.path) for mend in mends]
    folder = _folder_for(files)
    names = (_name(file.relative_to(folder)) for file in files)
    return b"".join(
        line for pair in zip(mends, names, strict=True) for line in _diff(*pair)
    ), folder


def _folder_for(files: list[Path]) -> Path:
    """Neither tool follows `..`, so a file outside the current folder is named from further up.

    Far enough, that the patch cannot reach another file of its name if it is applied here.
    """
    here = real_path(".")
    for folder in (here, *here.parents):
        if all(file.is_relative_to(folder) for file in files):
            twins = (here / file.relative_to(folder) for file in files)
            if folder == here or not any(map(os.path.lexists, twins)):
                break
    return folder


def _name(path: Path) -> bytes:
    """git drops the first part of a name and `patch -p0` keeps it, so that part is a dot."""
    name = b"./" + os.fsencode(path.as_posix())
    escaped = re.sub(rb'[\x00-\x1f"\\\x7f]', lambda sign: b"\\%03o" % sign[0][0], name)
    if escaped != name or name.endswith(b" "):
        return b'"%s"' % escaped
    return name + b"\t" * (b" " in name)


def _diff(mend: Mend, name: bytes) -> Iterator[bytes]:
    versions = mend.file.encode(mend.file.text), mend.encoded()
    before, after = (re.findall(rb"[^\n]*\n|[^\n]+", data) for data in versions)
    for line in difflib.diff_bytes(difflib.unified_diff, before, after, name, name):
        yield line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"
