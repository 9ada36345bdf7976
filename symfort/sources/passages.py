"""What a source is cut into: mathematics, headings, items of lists, and the author's directives."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Literal

from symfort.formula.macros import Macros
from symfort.support import limits
from symfort.support.errors import InputError

DIRECTIVE = re.compile(r"symfort:\s*(ignore|off|on|assume|\S*)((?:(?!-->|%%)[^\r\n])*)")
MATH_ENVIRONMENTS = (
    "equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|math|"
    "dmath|IEEEeqnarray|empheq|xalignat|numcases"
)


@dataclass(eq=False)
class Source:
    """A file, or one cell of a notebook. `masked` is `text` with comments and code blanked.

    `code_lines` are set as code by some viewers and as text by others.
    """

    path: str
    text: str
    cell: int | None = None
    masked: str = ""
    code_lines: frozenset[int] = frozenset()

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer(r"\r\n?|\n", self.text))]

    @cached_property
    def _lines(self) -> list[str]:
        """Kept, so that the findings on one long line share it."""
        return re.split(r"\r\n?|\n", self.text)

    def line(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    def column(self, offset: int) -> int:
        return offset - self._line_starts[self.line(offset) - 1] + 1

    def offset(self, line: int, column: int) -> int:
        return self._line_starts[line - 1] + column - 1

    def line_text(self, line: int) -> str:
        return self._lines[line - 1]

    def may_edit(self, start: int, end: int) -> bool:
        """Whether this span is free of code and comments."""
        is_shown = self.masked[start:end].split() == self.text[start:end].split()
        return is_shown and self.line(start) not in self.code_lines


@dataclass(frozen=True, slots=True)
class Passage:
    """`text` is the title of a heading, the name of a directive, or the reason of a problem.

    `level` is the rank of a heading, as in `outline`, or the depth of an item, from 1.
    """

    kind: Literal["inline", "display", "heading", "item", "directive", "problem"]
    source: Source
    start: int
    end: int
    macros: Macros = field(default_factory=dict)
    text: str = ""
    level: int = 0


class Lookahead:
    """Searches forward in one text. A thousand openers with no closer cost one search."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._last: dict[str, tuple[int, re.Match[str] | None]] = {}

    def find(self, pattern: str, start: int) -> re.Match[str] | None:
        began, found = self._last.get(pattern, (len(self._text) + 1, None))
        if start < began or (found and found.start() < start):
            found = re.compile(pattern).search(self._text, start)
            self._last[pattern] = start, found
        return found


def blanked(text: str) -> str:
    return "\n".join(" " * len(line) for line in text.split("\n"))


def without(text: str, spans: Iterable[tuple[int, int]]) -> str:
    """The text with these spans blanked."""
    pieces, position = [], 0
    for start, end in sorted(spans):
        if end > position:
            pieces += [text[position:start], blanked(text[max(start, position) : end])]
            position = end
    return "".join([*pieces, text[position:]])


def with_plain_line_ends(text: str) -> str:
    """The same length, with a line feed at the end of every line."""
    return text.replace("\r\n", " \n").replace("\r", "\n")


def line_starts(lines: Iterable[str]) -> list[int]:
    return list(accumulate((len(line) + 1 for line in lines), initial=0))


def within_limit(macros: Macros, source: Source) -> Macros:
    """Each definition copies the table, so a huge one would take quadratic time and memory."""
    if len(macros) > limits.MACROS:
        raise InputError(f"{source.path}: it defines more than the limit of {limits.MACROS} macros")
    return macros


def directive(source: Source, start: int, end: int) -> list[Passage]:
    """The directive in the comment between the two offsets, if it holds one."""
    match = DIRECTIVE.search(source.text, start, end)
    if not match or re.search(r"\w", source.text[start : match.start()]):
        return []
    if match[1] not in ("ignore", "off", "on", "assume"):
        reason = f"unknown directive {match[1]!r}; choose from ignore, off, on, assume"
        return [Passage("problem", source, match.start(), match.end(1), text=reason)]
    first = match.end(2) - len(match[2].lstrip())
    span = (first, first + len(match[2].strip())) if match[1] == "assume" else match.span(1)
    return [Passage("directive", source, *span, text=match[1])]
