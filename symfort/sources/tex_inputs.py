"""The commands that bring in another LaTeX file, and the search for a chapter's main file."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from symfort.formula.macros import Macros
from symfort.sources.passages import with_plain_line_ends
from symfort.sources.shelf import folders_above
from symfort.support import limits
from symfort.support.errors import InputError
from symfort.support.files import read_text

_DEFINITIONS = {
    "usepackage": "{}.sty", "RequirePackage": "{}.sty", "RequirePackageWithOptions": "{}.sty",
    "documentclass": "{}.cls", "LoadClass": "{}.cls", "LoadClassWithOptions": "{}.cls",
    "usetheme": "beamertheme{}.sty",
}  # fmt: skip
INPUT = re.compile(
    rf"\\(?:(?P<command>input|include|subfile(?:include)?|InputIfFileExists|{'|'.join(_DEFINITIONS)})"
    r"\b\s*(?:\[[^\]]{0,1000}\]\s*)?(?:\{(?P<name>[^{}]{1,300})\}|(?P<word>[\w./-]+))"
    r"|(?P<sub>sub)?(?:import|inputfrom|includefrom)\*?"
    r"\s*\{(?P<folder>[^{}]{0,300})\}\s*\{(?P<file>[^{}]{1,300})\})"
)
# The formula reader knows what these mean. A copy in the project would only hide that.
_KNOWN_PACKAGE = re.compile(r"ams(?:math|symb|text|opn)|mathtools|siunitx|physics|bm|steinmetz")
_PICTURE = re.compile(r"\.(?:pgf|tikz|(?:pdf|eps|ps)_tex|p(?:df|s)tex_t)$")
_OPENING = re.compile(
    r"^[^%\n]{0,200}?\\(?:begin\{document\}|documentclass\b(?P<borrowed>[^{]{0,300}\{subfiles\})?)",
    re.MULTILINE,
)
_NAMED_MAIN = re.compile(
    r"%[ \t]*![ \t]*(?i:tex[ \t]+root)[ \t]*=(?P<magic>[^\r\n]{1,300})"
    r"|%[ \t]*TeX-master:[ \t]*\"(?P<emacs>[^\"\n]{1,300})\""
    r"|\\documentclass\s*\[(?P<subfiles>[^\]]{1,300})\]\s*\{subfiles\}"
)
_USUAL_MAINS = ("main", "master", "root", "book", "thesis")
_FOLDERS_SEARCHED = 3
_FILES_SEARCHED = 100  # in each folder


@dataclass(frozen=True)
class Input:
    """`path` is None if the file is missing. `folder` is where an import's own inputs are."""

    name: str
    path: Path | None
    is_package: bool
    is_optional: bool
    folder: Path | None


def inputs_named(match: re.Match[str], folders: Sequence[Path], macros: Macros) -> Iterator[Input]:
    """The files of one match of `INPUT`. The first folder is the main file's.

    The later ones are those of the open imports, and the last that of the file being read.
    """
    pattern = _DEFINITIONS.get(match["command"])
    written = _spelled(match["name"] or match["word"] or match["file"], macros)
    searched = [*folders[-2::-1], folders[-1]]
    if match["file"]:
        bases = searched if match["sub"] else [folders[0], *searched]
        searched = [base / _spelled(match["folder"], macros) for base in bases]
    for name in map(str.strip, written.split(",") if pattern else [written]):
        if _PICTURE.search(name) or (pattern and _KNOWN_PACKAGE.fullmatch(name)):
            continue
        endings = [pattern.format(name)] if pattern else [name + ".tex", name]
        places = ((folder, folder / ending) for folder in searched for ending in endings)
        folder, path = next((place for place in places if os.path.isfile(place[1])), (None, None))
        if path and (match["command"] or "").startswith("subfile"):
            folder = path.parent
        elif not match["file"]:
            folder = None
        is_package = bool(pattern) or name.endswith((".sty", ".cls", ".def", ".cfg"))
        is_optional = is_package or match["command"] == "InputIfFileExists"
        yield Input(name, path, is_package, is_optional, folder)


def _spelled(name: str, macros: Macros) -> str:
    def body(call: re.Match[str]) -> str:
        return macros[call[1]].body if call[1] in macros else call[0]

    return re.sub(r"(\\[A-Za-z@]+) *", body, name).strip().strip('"')


def is_chapter(text: str) -> bool:
    """Whether it takes its preamble from another file."""
    opening = _OPENING.search(with_plain_line_ends(text)) if "document" in text else None
    return not opening or bool(opening["borrowed"])


def named_main(path: Path, text: str) -> tuple[Path, int] | None:
    """The main file that a chapter names, and the offset where it does."""
    match = _NAMED_MAIN.search(text)
    if not match or not match.lastgroup:
        return None
    name = match[match.lastgroup].strip().strip('"').replace("\\", "/")
    has_ending = name.lower().endswith((".tex", ".ltx", ".latex"))
    return path.parent / (name if has_ending else name + ".tex"), match.start()


def nearby_mains(path: Path) -> Iterator[Path]:
    """The main files, beside a chapter or above it, that may input it. The nearest come first."""
    for folder in folders_above(path)[:_FOLDERS_SEARCHED]:
        found = sorted(folder.glob("*.tex"), key=lambda p: (p.stem.lower() not in _USUAL_MAINS, p))
        for main in found[:_FILES_SEARCHED]:
            text = text_or_nothing(main)
            if not is_chapter(text) and _mentions(main, text, path.stem):
                yield main if path.is_absolute() else Path(os.path.relpath(main))


def _mentions(main: Path, text: str, word: str) -> bool:
    """A quick test, which spares the full reading of every other document in the folder."""
    waiting, seen = [(main, text)], {main}
    while waiting and len(seen) < limits.INPUT_FILES:
        path, text = waiting.pop()
        if word in text:
            return True
        for match in INPUT.finditer(text):
            for found in inputs_named(match, [main.parent, path.parent], {}):
                if found.path and not found.is_package and found.path.resolve() not in seen:
                    seen.add(found.path.resolve())
                    waiting.append((found.path, text_or_nothing(found.path)))
    return False


def text_or_nothing(path: Path) -> str:
    try:
        return read_text(path, limits.TEXT_BYTES).text if os.path.isfile(path) else ""
    except InputError:
        return ""
