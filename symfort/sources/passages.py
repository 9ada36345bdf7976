"""What a source is cut into: mathematics, headings, and the author's directives."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from symfort.formula.macros import Macros

DIRECTIVE = re.compile(r"symfort:\s*(ignore|off|on|assume|\S*)[ \t]*([^\r\n]*?)\s*(?:-->|\r|\n|$)")
MATH_ENVIRONMENTS = (
    "equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|math|"
    "dmath|IEEEeqnarray|empheq|xalignat|numcases"
)


@dataclass(eq=False)
class Source:
    """A file, or one cell of a notebook. `masked` is `text` with comments and code blanked."""

    path: str
    text: str
    cell: int | None = None
    masked: str = ""

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer(r"\r\n?|\n", self.text))]

    def line(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)

    def column(self, offset: int) -> int:
        return offset - self._line_starts[self.line(offset) - 1] + 1

    def offset(self, line: int, column: int) -> int:
        return self._line_starts[line - 1] + column - 1

    def line_text(self, line: int) -> str:
        start, *rest = self._line_starts[line - 1 : line + 1]
        return self.text[start : rest[0] if rest else None].rstrip("\r\n")


@dataclass(frozen=True)
class Passage:
    """A `problem` has its reason in `text`, and a directive its name."""

    kind: Literal["inline", "display", "heading", "directive", "problem"]
    source: Source
    start: int
    end: int
    macros: Macros = field(default_factory=dict)
    text: str = ""


def blanked(text: str) -> str:
    return re.sub(r"[^\r\n]", " ", text)


def with_plain_line_ends(text: str) -> str:
    """The same length, with a line feed at the end of every line."""
    return text.replace("\r\n", " \n").replace("\r", "\n")


def directive(source: Source, start: int, end: int) -> list[Passage]:
    """The directive in the comment between the two offsets, if it holds one."""
    match = DIRECTIVE.search(source.text, start, end)
    if not match or re.search(r"\w", source.text[start : match.start()]):
        return []
    if match[1] not in ("ignore", "off", "on", "assume"):
        reason = f"unknown directive {match[1]!r}; choose from ignore, off, on, assume"
        return [Passage("problem", source, match.start(), match.end(1), text=reason)]
    return [
        Passage(
            "directive",
            source,
            *(match.span(2) if match[1] == "assume" else match.span(1)),
            text=match[1],
        )
    ]
