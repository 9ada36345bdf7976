"""Chooses the reader for a file, and finds the files in a folder."""

import os
import re
from pathlib import Path

from symfort.sources.passages import Passage, Source
from symfort.sources.rst import rst_passages
from symfort.sources.tex import TexReader
from symfort.support.files import TextFile

_KINDS = {
    ".tex": "tex", ".ltx": "tex", ".latex": "tex", ".md": "md", ".markdown": "md", ".myst": "md",
    ".qmd": "md", ".rmd": "md", ".rst": "rst", ".rest": "rst", ".ipynb": "ipynb",
}  # fmt: skip
_NOT_SEARCHED = frozenset({"node_modules", "site-packages", "__pycache__"})


def documents_in(folder: Path) -> list[Path]:
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name[0] != "." and name not in _NOT_SEARCHED]
        found += [Path(parent, name) for name in names if Path(name).suffix.lower() in _KINDS]
    return sorted(found)


def _guessed_kind(text: str) -> str:
    if re.match(r'\s*\{\s*"(cells|metadata|nbformat)"', text):
        return "ipynb"
    if re.search(r"\.\. math::|:math:`", text):
        return "rst"
    return (
        "tex"
        if re.search(r"\\(documentclass|(sub)?section|newcommand|input\b)|^\s*%", text, re.M)
        else "md"
    )


def passages_of(
    path: Path, file: TextFile, allow_outside: bool
) -> tuple[list[Passage], dict[str, TextFile]]:
    """The passages in reading order, and every file that was read for them."""
    kind, source = (
        _KINDS.get(path.suffix.lower()) or _guessed_kind(file.text),
        Source(str(path), file.text),
    )
    files = {str(path): file}
    if kind == "tex":
        reader = TexReader(path, allow_outside)
        return reader.read(source), files | reader.files
    from symfort.sources import markdown  # its parser is slow to import

    if kind == "rst":
        return markdown.with_macros(rst_passages(source), {})[0], files
    if kind == "ipynb":
        return markdown.notebook_passages(str(path), file.text), files
    return markdown.markdown_passages(source, {})[0], files
