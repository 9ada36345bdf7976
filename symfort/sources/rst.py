"""reStructuredText: the `math` directive and the `:math:` role."""

import re
from collections.abc import Iterator

from symfort.sources import outline
from symfort.sources.passages import (
    Passage,
    Source,
    blanked,
    directive,
    line_starts,
    with_plain_line_ends,
)

_EXPLICIT = re.compile(
    r"[ \t]*(?:[-*+] +)*\.\."
    r"(?: +(?:(?P<name>(?:\|[^|]+\| +)?[\w:-]+?) ?::|(?P<note>\[[^\]\s]+\]))?|$)"
)
_HOLDS_CODE = re.compile(
    r"code|sourcecode|literal|raw|doctest|testcode|ipython|plot|tikz|graphviz|jupyter|parsed|testoutput|testsetup|uml|mermaid"
)
_UNDERLINE = re.compile(r"([=\-~^\"'`#*+_])\1{2,}\s*")
_ROLE = re.compile(r"``.+?``|:math:`(?P<before>[^`]+)`|`(?P<after>[^`\n]+)`:math:", re.DOTALL)
_DEFAULT_ROLE = re.compile(r"(?<![`:\w])`([^`\s][^`\n]*)`(?![`_:])")
_ITEM = re.compile(r"[ \t]*(?:[-*+•]|\(?(?:\d{1,3}|[A-Za-z#]|[ivx]{2,4})[.)])(?:[ \t]+|$)")
_TITLED = ("admonition", "topic", "rubric", "sidebar", "dropdown")
_IN_TABLE = re.compile(r"\|[ \t]*(\.\. math::)")


def rst_passages(source: Source) -> list[Passage]:
    lines = with_plain_line_ends(source.text).split("\n")
    starts, structure = line_starts(lines), _Structure(source, lines)
    passages: list[Passage] = []
    k = 0
    while k < len(lines):
        line, explicit = lines[k], _EXPLICIT.match(lines[k])
        name = explicit["name"] or explicit["note"] if explicit else None
        end = _block_end(lines, k) if explicit or line.rstrip().endswith("::") else k + 1
        passages += structure.at(k, starts, explicit)
        if explicit and name == "math":
            lines[k] = blanked(explicit[0]) + line[explicit.end() :]
            for n in (n for n in range(k, end) if re.match(r"\s*:[\w-]+:", lines[n])):
                lines[n] = blanked(lines[n])
            passages += (
                Passage("display", source, starts[k] + first, starts[k] + last)
                for first, last in _paragraphs("\n".join(lines[k:end]))
            )
        elif explicit and (not name or _HOLDS_CODE.match(name)):
            passages += directive(source, starts[k], starts[end] - 1)
            lines[k:end] = map(blanked, lines[k:end])
        elif not explicit and end > k + 1:
            lines[k + 1 : end] = map(blanked, lines[k + 1 : end])
        else:
            end = k + 1
            if _UNDERLINE.fullmatch(line):
                lines[k] = blanked(line)
        k = end
    source.masked = "\n".join(lines)
    for match in _ROLE.finditer(source.masked):
        if match.lastgroup:
            passages.append(Passage("inline", source, *match.span(match.lastgroup)))
    if default := re.search(r"\.\. default-role:: *math\b", source.masked):
        rest = re.sub(r"``.+?``|:[\w:-]+:`[^`]+`", lambda role: blanked(role[0]), source.masked)
        bare = _DEFAULT_ROLE.finditer(rest, default.end())
        passages += (Passage("inline", source, *match.span(1)) for match in bare)
    for match in _IN_TABLE.finditer(source.masked):
        reason = "a math directive inside a grid table is not read"
        passages.append(Passage("problem", source, *match.span(1), text=reason))
    return sorted(passages, key=lambda passage: passage.start)


class _Structure:
    """Finds headings and items. Titles rank by the order in which their adornments first appear."""

    def __init__(self, source: Source, lines: list[str]) -> None:
        self._source, self._lines = source, ["", *lines, "", ""]
        self._adornments: list[tuple[str, bool]] = []
        self._lists = outline.Lists()

    def at(self, k: int, starts: list[int], explicit: re.Match[str] | None) -> Iterator[Passage]:
        before, line, after = self._lines[k : k + 3]
        if not line.strip():
            return
        place, marker = (self._source, starts[k], starts[k]), _ITEM.match(line)
        is_within_list = self._lists.depth > 0
        self._lists.leave_to(outline.indent(line))
        if _UNDERLINE.fullmatch(line):
            if not before.strip() and not after.strip():
                yield Passage("heading", *place, level=outline.FRAME)
        elif _UNDERLINE.fullmatch(after) and not explicit:
            adornment = after[0], before.strip() == after.strip()
            self._adornments += [adornment] * (adornment not in self._adornments)
            level = min(self._adornments.index(adornment) + 1, outline.SUBPARAGRAPH)
            yield Passage("heading", *place, text=line.strip(), level=level)
        elif marker and (is_within_list or not before.strip()):
            yield Passage("item", *place, level=self._lists.enter(len(marker[0].expandtabs())))
        elif explicit and (name := explicit["name"]):
            title = line[explicit.end() :].strip()
            if outline.is_exercise(name, title if name in _TITLED else ""):
                yield Passage("heading", *place, text=title or name, level=outline.EXERCISE)
            elif name == "rubric":
                yield Passage("heading", *place, text=title, level=outline.RUBRIC)


def _paragraphs(block: str) -> Iterator[tuple[int, int]]:
    """A blank line parts two formulas, unless it stands inside an environment."""
    start, depth = None, 0
    for match in re.finditer(r"\S(?:(?!\n\s*\n).)*", block, re.DOTALL):
        start = match.start() if start is None else start
        depth += match[0].count(r"\begin") - match[0].count(r"\end")
        if depth <= 0:
            yield start, match.end()
            start, depth = None, 0
    if start is not None:
        yield start, len(block)


def _block_end(lines: list[str], first: int) -> int:
    """The line after those that are indented under the first."""

    def indent(line: str, marks: str = " ") -> int:
        return len(line.expandtabs()) - len(line.expandtabs().lstrip(marks))

    own, later = indent(lines[first], " -*+"), range(first + 1, len(lines))
    return next((k for k in later if lines[k].strip() and indent(lines[k]) <= own), len(lines))
