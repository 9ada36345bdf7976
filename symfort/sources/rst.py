"""reStructuredText: the `math` directive and the `:math:` role."""

import re
from collections.abc import Iterator

from symfort.sources.passages import (
    Passage,
    Source,
    blanked,
    directive,
    with_plain_line_ends,
)

_EXPLICIT = re.compile(
    r"[ \t]*(?:[-*+] +)*\.\."
    r"(?: +(?:(?P<name>(?:\|[^|]+\| +)?[\w:-]+?) ?::|(?P<note>\[[^\]\s]+\]))?|$)"
)
_HOLDS_CODE = re.compile(
    r"code|sourcecode|literal|raw|doctest|testcode|ipython|plot|tikz|graphviz|jupyter|parsed"
)
_UNDERLINE = re.compile(r"([=\-~^\"'`#*+])\1{2,}\s*")
_ROLE = re.compile(r"``.+?``|:math:`(?P<before>[^`]+)`|`(?P<after>[^`\n]+)`:math:", re.DOTALL)
_DEFAULT_ROLE = re.compile(r"(?<![`:\w])`([^`\s][^`\n]*)`(?![`_:])")
_IN_TABLE = re.compile(r"\|[ \t]*(\.\. math::)")


def rst_passages(source: Source) -> list[Passage]:
    lines = with_plain_line_ends(source.text).split("\n")
    starts = [0]
    for line in lines:
        starts.append(starts[-1] + len(line) + 1)
    passages: list[Passage] = []
    k = 0
    while k < len(lines):
        line, explicit = lines[k], _EXPLICIT.match(lines[k])
        name = explicit["name"] or explicit["note"] if explicit else None
        end = _block_end(lines, k) if explicit or line.rstrip().endswith("::") else k + 1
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
            if _UNDERLINE.fullmatch(line) or name == "rubric":
                passages.append(Passage("heading", source, starts[k], starts[k] + len(line)))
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
