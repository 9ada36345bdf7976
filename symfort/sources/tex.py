"""LaTeX, with the files that it inputs and the macros that it defines."""

import os
import re
from dataclasses import replace
from pathlib import Path

from symfort.formula.macros import DEFINITION, Macros, define, defined_name
from symfort.sources import tex_macros
from symfort.sources.passages import Lookahead, Passage, Source, within_limit, without
from symfort.sources.shelf import Omission, Shelf, UnusableInputError
from symfort.sources.tex_inputs import (
    INPUT,
    Input,
    inputs_named,
    is_chapter,
    named_main,
    nearby_mains,
)
from symfort.sources.tex_mask import mask
from symfort.sources.tex_mathematics import mathematics_at
from symfort.sources.tex_outline import Mark, TexOutline
from symfort.support import limits

_EVENT = re.compile(
    r"\\(?:(?P<edge>begin|end)\s*\{(?P<environment>[\w*:-]+)\}|(?P<command>[A-Za-z@]+)|.)|\$\$?|\{|\}"
)
_BEFORE_ARGUMENT = re.compile(r"(?:\\[A-Za-z@]+\*?\s*|[\]}])\Z")
_CONDITIONAL_END = re.compile(r"(?:\s|\\relax)*(?:\}|\\(?:fi|else)\b)")
_LISTING = re.compile(
    r"\\(?:lstnewenvironment|(?:Define|Custom)VerbatimEnvironment|newtcblisting|excludecomment)"
    r"\s*(?:\[[^\]]{0,200}\])?\s*\{(?P<name>\w+)\}"
    r"|\\newminted\s*(?:\[(?P<chosen>\w+)\])?\s*\{(?P<language>\w+)\}"
)
_TESTED_FILE = re.compile(r"\\IfFileExists\s*\{([^{}]{1,300}?)(?:\.tex)?\}")
_FIGURE = re.compile(r"\w*figure\*?")


def tex_passages(source: Source, shelf: Shelf) -> list[Passage]:
    """A chapter is read with the macros that its main file has by the time that it inputs it."""
    path = Path(source.path)
    reader = _reader_of_main(source, shelf) if is_chapter(source.text) else None
    return (reader or TexReader(path, shelf)).passages_of(source)


def _reader_of_main(source: Source, shelf: Shelf) -> "TexReader | None":
    """A main file outside the chapter's own reach counts only if it does input the chapter."""
    path, named = Path(source.path), named_main(Path(source.path), source.text)
    is_named = named and os.path.isfile(named[0])
    for main in [named[0]] if named and is_named else nearby_mains(path) if path.is_file() else []:
        trial = shelf.beside(main)
        reader = TexReader(main, trial)
        if reader.skim(main, until=path) or (is_named and shelf.allows(main)):
            shelf.widen_to(main.parent)
            shelf.consulted |= trial.consulted
            reader.shelf = shelf
            return reader
    if named:
        cause = "lies outside the document's repository or folder" if is_named else "is missing"
        reason = f"the main file {named[0]} {cause}, so its macros are unknown"
        shelf.omissions.append(Omission(source.path, source.line(named[1]), reason))
    return None


class _ChapterReachedError(Exception):
    """Ends the skimming of a main file, from however deep an input."""


class TexReader:
    def __init__(self, main: Path, shelf: Shelf) -> None:
        self.shelf = shelf
        self.macros: Macros = {}
        self._passages: list[Passage] = []
        self._outline = TexOutline()
        self._folders = [main.parent]  # and then those of the open imports
        self._open: list[Path] = []
        self._packages: set[Path] = set()
        self._listings: set[str] = set()
        self._optional: set[str] = set()
        self._figures = 0
        self._sought: Path | None = None

    def passages_of(self, source: Source) -> list[Passage]:
        self._open, self._sought = [Path(source.path).resolve()], None
        self._read(source, is_text=True)
        return self._passages

    def skim(self, path: Path, until: Path | None = None) -> bool:
        """Take only the definitions of a file, and tell whether it inputs the other one."""
        self._sought = until and until.resolve()
        try:
            self._read_input(Input(path.name, path, False, False, None), is_text=False)
        except _ChapterReachedError:
            return True
        except UnusableInputError:
            pass
        return False

    def skim_text(self, source: Source) -> None:
        self._read(source, is_text=False)

    def _read(self, source: Source, is_text: bool) -> None:
        directives = mask(source)[::-1] * is_text
        text, scopes, ahead = source.masked, tex_macros.Scopes(), Lookahead(source.masked)
        position, defined, stop, listings = 0, 0, len(text), []
        while match := _EVENT.search(text, position, stop):
            start, position = match.span()
            near, environment = max(defined, start - 40), match["environment"]
            self._flush(directives, start)
            if match[0] == "{":
                scopes.enter(not _BEFORE_ARGUMENT.search(text, near, start))
            elif match["edge"] == "end" and environment == "document":
                stop = start
            elif match["edge"] == "end" or match[0] in ("}", r"\endgroup"):
                self._leave(scopes, environment)
            elif environment and environment.rstrip("*") in self._listings:
                closer = ahead.find(rf"\\end\s*\{{{re.escape(environment)}\}}", position)
                position = closer.end() if closer else stop
                listings.append((start, position))
            elif match["command"] == "endinput" and not _CONDITIONAL_END.match(text, position):
                stop = end if (end := text.find("\n", position, stop)) >= 0 else stop
            elif match["command"] and (end := self._define(source, start, near, scopes)):
                position = defined = end
            elif match["command"] and (named := INPUT.match(text, start)):
                self._input(source, named, named.span(), is_text)
                position = named.end()
            else:
                position = self._use(source, match, ahead, is_text)
                if match[0].startswith(r"\begin") and position == match.end():
                    scopes.enter(True)
        self._flush(directives, stop)
        source.masked = without(text, [*listings, (stop, len(text))])

    def _flush(self, directives: list[Passage], before: int) -> None:
        while directives and directives[-1].start < before:
            self._passages.append(replace(directives.pop(), macros=self.macros))

    def _leave(self, scopes: tex_macros.Scopes, environment: str | None) -> None:
        if restored := scopes.leave():
            self.macros = {**self.macros, **restored}
        if environment:
            self._outline.end(environment)
            self._figures -= bool(self._figures and _FIGURE.fullmatch(environment))

    def _define(self, source: Source, start: int, near: int, scopes: tex_macros.Scopes) -> int:
        """Take in the definition that starts here, and return its end, or 0 if there is none."""
        text, macros, end = source.masked, self.macros, 0
        if definition := DEFINITION.match(text, start):
            name = defined_name(definition)
            if name in macros:
                is_global = text[near:start].rstrip().endswith(r"\global")
                is_global |= text.startswith((r"\gdef", r"\xdef"), start)
                scopes.note(name, macros[name], is_global)
            macros, end = define(definition, macros)
        elif pair := tex_macros.define_pair(text, start):
            macros, end = {**macros, **pair[0]}, pair[1]
        elif listing := _LISTING.match(text, start):
            self._listings.add(listing["name"] or listing["chosen"] or listing["language"] + "code")
        elif tested := _TESTED_FILE.match(text, start):
            self._optional.add(tested[1])
        self.macros = within_limit(macros, source)
        return end

    def _use(self, source: Source, match: re.Match[str], ahead: Lookahead, is_text: bool) -> int:
        """Follow a command or an environment of the text, and return where to go on."""
        self._figures += bool(match["environment"] and _FIGURE.fullmatch(match["environment"]))
        mark, macro = self._mark(match), self.macros.get(match[0])
        body, end = tex_macros.called(macro, source.masked, match.end()) if macro else ("", 0)
        mark = mark or self._mark_within(body)
        if mark and is_text:
            kind, title, level = mark
            self._passages.append(Passage(kind, source, *match.span(), text=title, level=level))
        if inputs := list(INPUT.finditer(body)):
            for named in inputs:
                self._input(source, named, (match.start(), end), is_text)
        elif is_text:
            found, position = mathematics_at(source, match, self.macros, ahead)
            self._passages += found
            return position
        return match.end()

    def _mark(self, match: re.Match[str]) -> Mark | None:
        if match["edge"] == "begin":
            return self._outline.begin(match["environment"], match.string, match.end())
        if match["edge"]:
            self._outline.end(match["environment"])
        elif match["command"]:
            return self._outline.command(match["command"], match.string, match.end())
        return None

    def _mark_within(self, body: str) -> Mark | None:
        """The first heading or item that a macro prints."""
        return next(filter(None, list(map(self._mark, _EVENT.finditer(body)))), None)

    def _input(
        self, source: Source, match: re.Match[str], span: tuple[int, int], is_text: bool
    ) -> None:
        for named in inputs_named(match, [*self._folders, Path(source.path).parent], self.macros):
            is_optional = named.is_optional or named.name.removesuffix(".tex") in self._optional
            try:
                if named.path:
                    self._read_input(named, is_text and not named.is_package)
                elif is_text and not is_optional and not self._figures:
                    reason = f"the input file {named.name!r} is missing"
                    self.shelf.omissions.append(Omission(source.path, source.line(span[0]), reason))
            except UnusableInputError as error:
                if is_text:
                    self._passages.append(Passage("problem", source, *span, text=str(error)))

    def _read_input(self, named: Input, is_text: bool) -> None:
        assert named.path
        path, resolved, before = named.path, named.path.resolve(), self.macros
        if resolved == self._sought:
            self._folders += [named.folder] if named.folder else []
            raise _ChapterReachedError
        if resolved in self._packages:
            return
        if resolved in self._open:
            raise UnusableInputError(f"the input file {path} inputs itself")
        if len(self._open) > limits.INPUT_DEPTH:
            raise UnusableInputError(f"the input file {path} is past the limit on inputs")
        file = self.shelf.take(path) if is_text else self.shelf.consult(path)
        self._packages |= {resolved} if named.is_package else set()
        folders = self._folders
        self._folders = [*folders, named.folder] if named.folder else folders
        self._open.append(resolved)
        self._read(Source(str(path), file.text), is_text)
        self._open.pop()
        self._folders = folders
        if named.is_package:
            self.macros = tex_macros.without_internals(self.macros, before)
