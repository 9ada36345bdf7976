"""Chooses the reader for a file, and finds the files in a folder."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from symfort.sources.notebooks import text_cells
from symfort.sources.passages import Passage, Source, with_plain_line_ends
from symfort.sources.shelf import Omission, Shelf
from symfort.support.files import TextFile

KINDS = {
    ".tex": "tex", ".ltx": "tex", ".latex": "tex", ".md": "md", ".markdown": "md", ".myst": "md",
    ".qmd": "md", ".rmd": "md", ".rst": "rst", ".rest": "rst", ".ipynb": "ipynb",
}  # fmt: skip
_NOT_SEARCHED = frozenset({"node_modules", "site-packages", "__pycache__"})


@dataclass(frozen=True)
class Document:
    """`passages` are in reading order. `files` hold them, and `consulted` gave only macros."""

    passages: list[Passage]
    files: dict[str, TextFile]
    consulted: frozenset[str]
    omissions: tuple[Omission, ...]


def documents_in(folder: Path) -> list[Path]:
    """The files under a folder that are of a kind that is read. A file has none under it.

    Beside sources, a PDF or a Word file is most likely their output or a figure, and is left out.
    """
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name[0] != "." and name not in _NOT_SEARCHED]
        found += [Path(parent, name) for name in names if not name.startswith("~$")]
    found = list(filter(kind_of, found)) or list(filter(is_printed, found))
    return sorted(filter(os.path.isfile, found))  # an editor's lock is a link to nothing


def is_printed(path: Path) -> bool:
    return path.suffix.lower() in (".pdf", ".docx")


def _guessed_kind(text: str) -> str:
    if re.match(r'\s*\{\s*"(cells|metadata|nbformat)"', text):
        return "ipynb"
    if re.search(r"\.\. math::|:math:`", text):
        return "rst"
    return (
        "tex"
        if re.search(
            r"\\(documentclass|(sub)?section|newcommand|input\b)|^[ \t]*%(?!%)", text, re.M
        )
        else "md"
    )


def kind_of(path: Path) -> str | None:
    return KINDS.get(path.suffix.lower())


def read_document(path: Path, file: TextFile, allow_outside: bool) -> Document:
    name, kind = str(path), kind_of(path) or _guessed_kind(file.text)
    shelf, source = Shelf(path, allow_outside), Source(name, file.text)
    parts = text_cells(name, file.text) if kind == "ipynb" else [source]
    for part in parts:
        shelf.count(part.text)
    if kind == "tex":
        from symfort.sources.tex import tex_passages  # each reader has its patterns to compile

        passages = tex_passages(source, shelf)
    else:
        passages = _marked_up(kind, source, parts, shelf)
    omissions = tuple(dict.fromkeys(shelf.omissions))
    return Document(passages, {name: file} | shelf.checked, frozenset(shelf.consulted), omissions)


def _marked_up(kind: str, whole: Source, parts: list[Source], shelf: Shelf) -> list[Passage]:
    from symfort.sources.configurations import configured_macros
    from symfort.sources.markdown import markdown_passages, with_macros

    first = Source(whole.path, with_plain_line_ends(parts[0].text) if parts else "")
    macros, passages = configured_macros(first, shelf), []
    if kind == "rst":
        from symfort.sources.rst import rst_passages

        return with_macros(rst_passages(whole), macros)[0]
    for part in parts:
        found, macros = markdown_passages(part, macros)
        passages += found
    return passages
