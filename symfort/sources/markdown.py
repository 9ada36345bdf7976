"""The mathematics of Markdown, MyST, Quarto, R Markdown and Obsidian."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from symfort.formula.macros import DEFINITION, Macros, define
from symfort.sources.markdown_blocks import Blocks
from symfort.sources.passages import (
    MATH_ENVIRONMENTS,
    Lookahead,
    Passage,
    Source,
    directive,
    within_limit,
    without,
)

_EVENT = re.compile(
    r"(?=[<%$`{~\]\\])(?:"
    r"(?P<comment><!--|(?<!%)%%(?!%)|^%)|(?P<ticks>`+)|(?P<struck>~~)|\]\([^)\s\]]*\)"
    r"|<(?P<tag>code|pre|del|s|script|style|svg)\b|<h(?P<rank>[1-6])\b[^<>]*>(?P<title>[^<]*)"
    r"|(?P<opener>\$[$`]?|\{math\}`|\\?\\[\[(])"
    rf"|\\begin\{{(?P<environment>(?:{MATH_ENVIRONMENTS})\*?)\}}(?:\{{\d\}})?|\\.)",
    re.MULTILINE,
)
_CLOSERS: dict[str, tuple[Literal["inline", "display"], str]] = {
    "$`": ("inline", r"`\$"),
    "{math}`": ("inline", "`"),
    r"\(": ("inline", r"\\?\\\)"),
    r"\[": ("display", r"\\?\\\]"),
}
_BLANK_LINE = r"\n[ \t]*\n"
_SPAN = 4000  # characters, past which an opener is taken for a stray one
_PROSE = re.compile(r"\n[ \t]*\n[ \t]*(?:#|\w+ \w+ \w+ \w+ |[^\W\d_]{3}[\w ,.:;]*\n[ \t]*\n)")
_INLINE = re.compile(rf"((?:\\.|[^$\\\n]|\n(?![ \t]*\n)){{1,{_SPAN}}})\$", re.DOTALL)
_COMPUTED = re.compile(r"`((?:r|\{\w+\}) [^`\n]{1,300})`")
_TEX_COMMENT = re.compile(
    r"^[ \t]*%.*|(?:(?<=\\\\)|(?<=[^\d\s\\]) ) {0,80}%(?![}$]).*| % *[^\W\d].*", re.MULTILINE
)


def markdown_passages(source: Source, macros: Macros) -> tuple[list[Passage], Macros]:
    blocks = Blocks(source)
    source.code_lines = frozenset(blocks.indented)
    scanner = _Scanner(source, blocks.text)
    passages = sorted(scanner.passages(blocks.passages), key=lambda passage: passage.start)
    source.masked = without(scanner.text, scanner.hidden)
    passages, macros = with_macros(passages, macros)
    return [p for p in passages if (p.start, p.end) not in scanner.bare_definitions], macros


class _Scanner:
    """Walks the text between the blocks. `hidden` are the spans of its comments."""

    def __init__(self, source: Source, text: str) -> None:
        self._source = source
        self.text = without(text, (code.span(1) for code in _COMPUTED.finditer(text)))
        self._ahead = Lookahead(self.text)
        self.hidden: list[tuple[int, int]] = []
        self.bare_definitions: set[tuple[int, int]] = set()

    def passages(self, blocks: list[Passage]) -> Iterator[Passage]:
        """A block that begins inside a formula or a comment only looks like one."""
        waiting, position = sorted(blocks, key=lambda block: block.start)[::-1], 0
        match = _EVENT.search(self.text)
        while match or waiting:
            found: list[Passage] = []
            if waiting and (not match or waiting[-1].start <= match.start()):
                if (block := waiting.pop()).start >= position:
                    found, position = [block], block.end
            elif match and match[0] != "$$" and self._is_indented(match.start()):
                position = match.end()
            elif match:
                found, position = self._event(match)
            for passage in found:
                yield passage
                yield from self._comments_in(passage) if passage.kind == "display" else ()
            if match and match.start() < position:
                match = _EVENT.search(self.text, position)

    def _is_indented(self, offset: int) -> bool:
        lines = self._source.code_lines
        return bool(lines) and self._source.line(offset) in lines

    def _comments_in(self, display: Passage) -> Iterator[Passage]:
        """A per cent sign after a number or in a name is meant as one, whatever TeX makes of it."""
        if self.text.find("%", display.start, display.end) >= 0:
            for comment in _TEX_COMMENT.finditer(self.text, display.start, display.end):
                self.hidden.append(comment.span())
                yield from directive(self._source, *comment.span())

    def _closer(self, pattern: str, start: int) -> re.Match[str] | None:
        """The closer of a span, which lies within one paragraph."""
        closer, gap = self._ahead.find(pattern, start), self._ahead.find(_BLANK_LINE, start)
        limit = min(start + _SPAN, gap.start() if gap else len(self.text))
        return closer if closer and closer.start() <= limit else None

    def _event(self, match: re.Match[str]) -> tuple[list[Passage], int]:
        """What this opens, and where the text goes on."""
        source, after = self._source, match.end()
        if match["comment"]:
            return self._comment(match)
        if match["ticks"] or match["struck"]:
            closer = self._closer(rf"(?<!`){match[0]}(?!`)" if match["ticks"] else "~~", after)
            return [], closer.end() if closer else after
        if match["tag"]:
            closer = self._ahead.find(f"</{match['tag']}>", after)
            return [], closer.end() if closer else after if match["tag"] == "s" else len(self.text)
        if match["rank"]:
            title, level, start = match["title"].strip(), int(match["rank"]), match.start("title")
            return [Passage("heading", source, match.start(), start, {}, title, level)], start
        if name := match["environment"]:
            closer = self._ahead.find(re.escape(rf"\end{{{name}}}"), after)
            if not closer:
                return [], after
            return [Passage("display", source, after, closer.start())], closer.end()
        if match["opener"]:
            return self._formula(match)
        if definition := DEFINITION.match(self.text, match.start()):  # as Pandoc takes it
            span = match.start(), define(definition, {})[1]
            self.bare_definitions.add(span)
            return [Passage("inline", source, *span)], span[1]
        return [], after

    def _comment(self, match: re.Match[str]) -> tuple[list[Passage], int]:
        start, after = match.span()
        closer = self._ahead.find({"<!--": "-->", "%%": "%%", "%": "(?=\n)"}[match[0]], after)
        if match[0] == "%%" and not closer:
            if start and self.text[start - 1] != "\n":
                return [], after
            closer = self._ahead.find("(?=\n)", after)
        end = closer.end() if closer else len(self.text)
        self.hidden.append((start, end))
        return directive(self._source, start, end), end

    def _formula(self, match: re.Match[str]) -> tuple[list[Passage], int]:
        source, text, (start, after) = self._source, self.text, match.span()
        if match[0] == "$$":
            end = text.find("$$", after)
            if end < 0 or _PROSE.search(text, after, end):
                return [
                    Passage("problem", source, start, after, {}, "this $$ is never closed")
                ], after
            return [Passage("display", source, after, end)], end + 2
        if match[0] != "$":
            kind, pattern = _CLOSERS[match[0].replace("\\\\", "\\")]
            if closer := self._closer(pattern, after):
                return [Passage(kind, source, after, closer.start())], closer.end()
            if match[0] != "$`":
                return [], after
        after = start + 1
        inline = _INLINE.match(text, after)
        if inline is None and re.match(r"[^\d\s][^\n]{0,200}=", text[after : after + 210]):
            return [Passage("problem", source, start, after, {}, "this $ is never closed")], after
        if inline is None or _is_price(
            text[start - 1 : start], inline[1], text[inline.end() : inline.end() + 1]
        ):
            return [], after
        return [Passage("inline", source, *inline.span(1))], inline.end()


def _is_price(before: str, inside: str, following: str) -> bool:
    """Whether a dollar sign stands by an amount, and the next one opens something of its own."""
    if inside[0].isdigit() and following.isdigit():
        return True
    if "\\" in inside.replace("\\%", ""):
        return False
    if inside[-1].isspace() and re.search(r"[^\W\d_]{3}\s+[^\W\d_]{2}", inside):
        return True
    has_amount = before.isdigit() or inside.lstrip()[:1].isdigit()
    opens_next = (inside[-1].isspace() or inside[-1] in "([") and following not in " \n.,;:)"
    return has_amount and opens_next and "=" not in inside


def with_macros(passages: list[Passage], macros: Macros) -> tuple[list[Passage], Macros]:
    """Definitions stand inside the mathematics of one source, and last to the document's end."""
    definitions = []
    for k, passage in enumerate(passages):
        source, position = passage.source, passage.start
        while match := DEFINITION.search(source.masked, position, passage.end):
            macros, position = define(match, within_limit(macros, source))
            definitions.append((match.start(), position))
        passages[k] = replace(passage, macros=macros) if macros else passage
    if definitions:
        source.masked = without(source.masked, definitions)
    return passages, macros
