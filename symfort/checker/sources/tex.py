"""LaTeX, with the files that it inputs and the macros that it defines."""

import re
from dataclasses import replace
from pathlib import Path

from symfort.checker.sources.passages import (
    MATH_ENVIRONMENTS,
    Passage,
    Source,
    blanked,
    directive,
    with_plain_line_ends,
)
from symfort.formula.macros import DEFINITION, Macros, brace_group, define
from symfort.support import limits
from symfort.support.errors import InputError
from symfort.support.files import TextFile, read_text

_NOT_TEXT = (
    "verbatim|Verbatim|lstlisting|minted|comment|tikzpicture|circuitikz|"
    "pspicture|picture|filecontents|alltt|algorithmic"
)
_HIDDEN = re.compile(
    rf"\\begin\{{(?P<environment>(?:{_NOT_TEXT})\*?)\}}|\\(?:verb\*?|lstinline)(?P<fence>[^\w\s{{\[])"
    r"|(?P<false>\\iffalse\b)|\\(?P<struck>sout|st|xout|url|lstinline|tikz|texttt)\s*(?=\{)|\\.|(?P<comment>%[^\n]*)"
)
_EVENT = re.compile(
    r"\\(?P<input>input|include|subfile|usepackage|RequirePackage)\b\s*(?:\[[^\]]{0,200}\])?\s*(?:\{(?P<name>[^{}]{1,300})\}|(?P<word>[\w./-]+))"
    r"|\\(?:sub)?import\*?\{(?P<folder>[^{}]{0,300})\}\{(?P<file>[^{}]{1,300})\}"
    r"|(?P<heading>\\(?:part|chapter|(?:sub){0,2}section|(?:sub)?paragraph|question|problem)\b"
    r"|\\begin\{(?:frame|example|exercise|problem|ex[ea]m\w*|beispiel|esempio|ejemplo|aufgabe)\*?\})"
    rf"|\\begin\s*\{{(?P<environment>(?:{MATH_ENVIRONMENTS})\*?)\}}|(?P<last>\\end\{{document\}})"
    r"|(?P<opener>\$\$|\$|\\\[|\\\()|\\[A-Za-z@]+|\\."
)
_CLOSERS = {"$$": "$$", "$": "$", r"\[": r"\]", r"\(": r"\)"}
_INLINE_END = re.compile(r"\\.|[{}$]|\n[ \t]*\n", re.DOTALL)


def read_root(path: Path) -> Path:
    """The repository that holds the file, or its folder where there is none."""
    folder = path.resolve().parent
    return next(
        (parent for parent in (folder, *folder.parents) if (parent / ".git").exists()), folder
    )


class TexReader:
    """`files` keeps each input as it was decoded, by the path that findings name."""

    def __init__(self, path: Path, allow_outside: bool = False) -> None:
        self.folder = path.parent
        self.root = None if allow_outside else read_root(path)
        self.macros: Macros = {}
        self.passages: list[Passage] = []
        self.files: dict[str, TextFile] = {}
        self._open = [path.resolve()]
        self._inputs = 0

    def read(self, source: Source, definitions_only: bool = False) -> list[Passage]:
        directives = _mask(source)[::-1]
        text, position = source.masked, 0
        while match := _EVENT.search(text, position):
            position = match.end()
            if definition := DEFINITION.match(text, match.start()):
                self.macros, position = define(definition, self.macros)
            elif match["input"] or match["file"]:
                self._input(source, match)
            elif match["last"]:
                break
            elif not definitions_only:
                position = self._text_event(source, match, directives)
        self._flush(directives, len(text))
        return self.passages

    def _flush(self, directives: list[Passage], before: int) -> None:
        while directives and directives[-1].start < before:
            self.passages.append(replace(directives.pop(), macros=self.macros))

    def _text_event(self, source: Source, match: re.Match[str], directives: list[Passage]) -> int:
        text, start = source.masked, match.end()
        self._flush(directives, match.start())
        if match["heading"]:
            self.passages.append(Passage("heading", source, match.start(), start))
        closers = self._closers(match)
        if not closers:
            return start
        if match["environment"] and re.match("x?alignat|IEEE|empheq", match["environment"]):
            argument = re.compile(r"\s*(?:\[[^\]]*\])?\s*(?=\{)").match(text, start)
            start = brace_group(text, argument.end())[1] if argument else start
        is_inline = match["opener"] in ("$", r"\(") or match["environment"] == "math"
        if closers == ["$"]:
            end = after = _inline_end(text, start)
            after += 1
        else:
            closer = re.compile("|".join(map(re.escape, closers))).search(
                text, start, start + 20 * limits.FORMULA_TOKENS
            )
            end, after = closer.span() if closer else (-1, -1)
        if end < 0:
            self.passages.append(
                Passage(
                    "problem", source, match.start(), start, text=f"this {match[0]} is never closed"
                )
            )
            return start
        self.passages.append(
            Passage("inline" if is_inline else "display", source, start, end, self.macros)
        )
        return after

    def _closers(self, match: re.Match[str]) -> list[str]:
        """What may end the mathematics that begins here. A macro may stand for either end."""
        macro = self.macros.get(match[0])
        opening = _EVENT.fullmatch(macro.body.strip()) if macro else match
        if not opening or not (opening["environment"] or opening["opener"]):
            return []
        closer = _CLOSERS.get(opening["opener"]) or rf"\end{{{opening['environment']}}}"
        names = (name for name, other in self.macros.items() if other.body.strip() == closer)
        return [closer, *(sorted(names, key=len, reverse=True) if macro else ())]

    def _input(self, source: Source, match: re.Match[str]) -> None:
        is_package = match["input"] in ("usepackage", "RequirePackage")
        name = match["name"] or match["word"] or str(Path(match["folder"], match["file"]))
        for part in (part.strip() for part in (name.split(",") if is_package else [name])):
            names = [part + ".sty"] if is_package else [part + ".tex", part]
            places = [
                folder / name
                for folder in (self.folder, Path(source.path).parent)
                for name in names
            ]
            try:
                found = next(
                    (place for place in places if "\0" not in part and place.is_file()), None
                )
                if found is None and not is_package:
                    raise InputError(f"the input file {part!r} is missing")
                if found:
                    self._read_input(found, is_package)
            except (InputError, OSError) as error:
                self.passages.append(Passage("problem", source, *match.span(), text=str(error)))

    def _read_input(self, path: Path, is_package: bool) -> None:
        resolved = path.resolve()
        self._inputs += 1
        if self.root and not resolved.is_relative_to(self.root):
            raise InputError(
                f"the input file {path} was refused: it lies outside the document's "
                f"repository or folder; --allow-outside reads it"
            )
        if resolved in self._open:
            raise InputError(f"the input file {path} inputs itself")
        size = sum(len(file.text) for file in self.files.values())
        if (
            len(self._open) > limits.INPUT_DEPTH
            or self._inputs > limits.INPUT_FILES
            or size > limits.FILE_BYTES
        ):
            raise InputError(f"the input file {path} is past the limit on inputs")
        self.files[str(path)] = file = read_text(path)
        self._open.append(resolved)
        self.read(Source(str(path), file.text), is_package)
        self._open.pop()


def _mask(source: Source) -> list[Passage]:
    """Blank what is not text of the document, and return the directives in its comments."""
    text, pieces, position, directives = with_plain_line_ends(source.text), [], 0, []
    while match := _HIDDEN.search(text, position):
        end = match.end()
        if (
            closer := match["fence"]
            or (match["false"] and r"\fi")
            or (match["environment"] and rf"\end{{{match['environment']}}}")
        ):
            found = text.find(closer, end, end + 300 if match["fence"] else len(text))
            end = found + len(closer) if found >= 0 else end if match["fence"] else len(text)
        elif match["struck"]:
            end = brace_group(text, end)[1]
        elif match["comment"]:
            directives += directive(source, *match.span())
        pieces += [
            text[position : match.start()],
            blanked(text[match.start() : end]) if match.lastgroup else match[0],
        ]
        position = end
    source.masked = "".join([*pieces, text[position:]])
    return directives


def _inline_end(text: str, start: int) -> int:
    """The closing dollar. Those inside braces belong to a nested `\\text`."""
    depth, first = 0, -1
    for match in _INLINE_END.finditer(text, start, start + 20 * limits.FORMULA_TOKENS):
        if match[0] == "$":
            first = match.start() if first < 0 else first
            if depth <= 0:
                return match.start()
        elif match[0][0] == "\n":
            break
        depth += (match[0] == "{") - (match[0] == "}")
    return first
