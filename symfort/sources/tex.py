"""LaTeX, with the files that it inputs and the macros that it defines."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Literal

from symfort.formula.macros import DEFINITION, Macro, Macros, brace_group, define, defined_name
from symfort.sources import tex_macros
from symfort.sources.passages import MATH_ENVIRONMENTS, Passage, Source
from symfort.sources.tex_mask import mask
from symfort.support import limits
from symfort.support.errors import InputError
from symfort.support.files import TextFile, read_text

_EVENT = re.compile(
    r"\\(?P<input>input|include|subfile|usepackage|RequirePackage)\b\s*(?:\[[^\]]{0,200}\])?\s*(?:\{(?P<name>[^{}]{1,300})\}|(?P<word>[\w./-]+))"
    r"|\\(?:sub)?import\*?\{(?P<folder>[^{}]{0,300})\}\{(?P<file>[^{}]{1,300})\}"
    r"|(?P<heading>\\(?:part|chapter|(?:sub){0,2}section|(?:sub)?paragraph|question|problem)\b"
    r"|\\begin\{(?:frame|example|exercise|problem|ex[ea]m\w*|beispiel|esempio|ejemplo|aufgabe)\*?\})"
    rf"|\\begin\s*\{{(?P<environment>(?:{MATH_ENVIRONMENTS})\*?)\}}|(?P<last>\\end\{{document\}})"
    r"|(?P<opener>\$\$|\$|\\\[|\\\()|(?P<ensured>\\ensuremath\s*(?=\{))"
    r"|(?P<ends>\\end(?:group\b|\{[\w*]+\})|\})|\\begin\{[\w*]+\}|\\[A-Za-z@]+|\\.|\{"
)
_WORDS = re.compile(
    r"\\(?:(?P<between>(?:short)?intertext)|text(?:rm|it|normal)?|[mh]box)\s*(?=\{)"
)
_NESTED = re.compile(r"\$([^$]*=[^$]*)\$|\$[^$]*\$")
_BEFORE_ARGUMENT = re.compile(r"(?:\\[A-Za-z@]+\*?\s*|[\]}])\Z")
_GLOBAL = re.compile(r"\\(?:global\s*\\[a-z]+|[gx]def)\Z")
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
        directives = mask(source)[::-1]
        text, scopes = source.masked, tex_macros.Scopes()
        position = defined = 0
        while match := _EVENT.search(text, position):
            position, near = match.end(), max(defined, match.start() - 40)
            if match["ends"]:
                restored = scopes.leave()
                self.macros = {**self.macros, **restored} if restored else self.macros
            elif match[0] == "{":
                scopes.enter(not _BEFORE_ARGUMENT.search(text, near, match.start()))
            elif definition := DEFINITION.match(text, match.start()):
                name = defined_name(definition)
                if name in self.macros:
                    scopes.note(name, self.macros[name], bool(_GLOBAL.search(text, near, position)))
                self.macros, position = define(definition, self.macros)
                defined = position
            elif pair := tex_macros.define_pair(text, match.start()):
                self.macros, position = {**self.macros, **pair[0]}, pair[1]
            elif match["input"] or match["file"]:
                self._input(source, match, match.span())
            elif match["last"]:
                break
            elif not definitions_only:
                position = self._text_event(source, match, directives)
            if match[0].startswith(r"\begin") and position == match.end():
                scopes.enter(True)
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
        if match["ensured"]:
            body, end = brace_group(text, start)
            self.passages += [Passage("inline", source, start + 1, end - 1, self.macros)] * (
                "=" in body
            )
            return end
        macro = None if match["environment"] else self.macros.get(match[0])
        if macro and self._call(source, match, macro):
            return start  # its other arguments may hold text with formulas
        opened = tex_macros.opening(macro.body if macro else match[0])
        if not opened or opened[1] in opened[0].string[opened[0].end() :]:
            return start
        closers = [opened[1], *(self._closing_macros(opened[1]) if macro else ())]
        if macro and (spans := tex_macros.arguments(macro, text, start)):
            start = max(start, spans[-1][1] + 1)
        if match["environment"] and re.match("x?alignat|IEEE|empheq", match["environment"]):
            argument = re.compile(r"\s*(?:\[[^\]]*\])?\s*(?=\{)").match(text, start)
            start = brace_group(text, argument.end())[1] if argument else start
        is_inline = closers[0] in ("$", r"\)", r"\end{math}")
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
        self._mathematics(
            Passage("inline" if is_inline else "display", source, start, end, self.macros)
        )
        return after

    def _mathematics(self, whole: Passage) -> None:
        """Words inside a formula may hold formulas of their own."""
        text, start, position, later = whole.source.masked, whole.start, whole.start, []
        while words := _WORDS.search(text, position, whole.end):
            position = brace_group(text, words.end())[1]
            nested = [
                replace(whole, kind="inline", start=match.start(1), end=match.end(1))
                for match in _NESTED.finditer(text, words.end(), position)
                if match[1]
            ]
            if words["between"] and nested:
                self.passages += [replace(whole, start=start, end=words.start()), *nested]
                start = position
            else:
                later += nested
        self.passages += [replace(whole, start=start), *later]

    def _closing_macros(self, closer: str) -> list[str]:
        names = (name for name, macro in self.macros.items() if closer in macro.body)
        is_end = (name for name in names if self.macros[name].body.count(closer) == 1)
        return sorted(is_end, key=len, reverse=True)

    def _call(self, source: Source, match: re.Match[str], macro: Macro) -> bool:
        """Take in the macro if it inputs a file or holds a whole formula."""
        text = source.masked
        spans = tex_macros.arguments(macro, text, match.end())
        end = max([match.end(), *(stop + 1 for first, stop in spans if first < stop)])
        values = [text[slice(*span)] for span in spans]
        body = tex_macros.filled(macro, values)
        if inputs := [m for m in _EVENT.finditer(body) if m["input"] or m["file"]]:
            for found in inputs:
                self._input(source, found, (match.start(), end))
            return True
        opened = tex_macros.opening(tex_macros.ensured(macro.body))
        if not opened or "=" not in body:
            return False
        inside, closer, after = opened[0].string[opened[0].end() :].partition(opened[1])
        if not closer or "=" not in tex_macros.filled(replace(macro, body=inside), values):
            return False
        if "#" in after and tex_macros.opening(after):
            reason = f"the macro {match[0]} holds several formulas"
            self.passages.append(Passage("problem", source, *match.span(), text=reason))
        macros = {**self.macros, match[0]: replace(macro, body=inside)}
        kind: Literal["inline", "display"] = "inline" if opened[1] in ("$", r"\)") else "display"
        self.passages.append(Passage(kind, source, match.start(), end, macros))
        return True

    def _input(self, source: Source, match: re.Match[str], span: tuple[int, int]) -> None:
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
                self.passages.append(Passage("problem", source, *span, text=str(error)))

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
