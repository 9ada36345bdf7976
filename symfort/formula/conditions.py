"""Premises that are no equations: `x > 0`, `R, X \\geq 0`, `E \\neq 0`, `x \\in \\mathbb{R}`."""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

from symfort.formula.tree import IS_COMPLEX, ZERO, Condition, Node
from symfort.support.errors import ReadError

_SIGNS = {
    "≥": r">=|≥|⩾|\\geq?(?:slant)?", "≤": r"<=|≤|⩽|\\leq?(?:slant)?", "≠": r"!=|≠|\\neq?|\\not\s*=",
    ">": r"(?<![-=\\])>|\\gt", "<": r"<(?!-)|\\lt", "∈": r"∈|\\in", "=": "=",
}  # fmt: skip
# A command such as \le ends where no letter follows. A sign may be followed by one.
_SIGN = re.compile("|".join(f"((?:{s})(?:(?<![a-z])|(?![A-Za-z])))" for s in _SIGNS.values()))
_APART = re.compile(r"(?<!\d),|,(?!\d)|;|\\q?quad\b|\\text\{\s*and\s*\}|\\land\b")
_REALS = re.compile(r"(?:\\(?:mathbb|mathbf|mathrm|Bbb)\s*)?\\?R(?:eals)?|ℝ")
_COMPLEX = re.compile(r"(?:\\(?:mathbb|mathbf|mathrm|Bbb)\s*)?\\?C(?:omplex)?|ℂ")
_TENDS = re.compile(r"(?:\\to|\\(?:long)?rightarrow|→|->)(?=\s*(?:\\infty|∞))")
_HALF_LINES = {"": "∈", "+": ">", ">0": ">", "+*": ">", "*+": ">", "≥0": "≥", "0+": "≥", "+0": "≥"}
Read = Callable[[int, int], Node]  # the expression between two offsets


def _signs(source: str, start: int, end: int) -> list[tuple[str, re.Match[str]]]:
    found = (m for m in _SIGN.finditer(source, start, end) if not _depth(source, m.start()))
    return [(list(_SIGNS)[(match.lastindex or 1) - 1], match) for match in found]


def _depth(source: str, offset: int) -> int:
    return sum(
        source.count(a, 0, offset) - source.count(b, 0, offset) for a, b in ("{}", "()", "[]")
    )


def with_limits_as_equations(source: str) -> str:
    """`Z \\to \\infty` says what `Z = \\infty` does. Every offset stays."""
    return _TENDS.sub(lambda arrow: "=".ljust(len(arrow[0])), source)


def has_condition(source: str) -> bool:
    return any(sign != "=" for sign, _ in _signs(source, 0, len(source)))


def pieces(source: str) -> Iterator[tuple[int, int]]:
    """Where each premise of a list starts and ends. `R, X > 0` is one."""
    cuts = [m for m in _APART.finditer(source) if not _depth(source, m.start())]
    start = 0
    for end, after in [
        *(m.span() for m in cuts if source[m.start() - 1] != "\\"),
        (len(source),) * 2,
    ]:
        if _signs(source, start, end) or (end == len(source) and source[start:].strip()):
            yield start, end
            start = after


def conditions_in(source: str, start: int, end: int, read: Read) -> list[Condition]:
    signs = _signs(source, start, end)
    edges = [start, *(edge for _, match in signs for edge in match.span()), end]
    spans = list(zip(edges[::2], edges[1::2], strict=True))
    cuts = [m.span() for m in _APART.finditer(source, *spans[0]) if not _depth(source, m.start())]
    starts, ends = [start, *(after for _, after in cuts)], [*(cut for cut, _ in cuts), spans[0][1]]
    subjects = [
        read(a, b) for a, b in zip(starts, ends, strict=True) if source[a:b].strip() or not cuts
    ]
    if signs[0][0] == "∈":
        sign = _set_sign(source, spans[1][0], end)
        return [Condition(subject, sign, ZERO) for subject in subjects]
    found = []
    sides = [subjects, *([read(*span)] for span in spans[1:])]
    for (sign, match), (lefts, (right,)) in zip(signs, pairwise(sides), strict=True):
        if sign in "=∈":
            raise ReadError("give this relation as a premise of its own", match.start())
        turned = {"<": ">", "≤": "≥"}.get(sign)
        found += [
            Condition(right, turned, x) if turned else Condition(x, sign, right) for x in lefts
        ]
    return found


def _set_sign(source: str, start: int, end: int) -> str:
    text = re.sub(r"[{}^_]", "", re.sub(r"\\geq?\b", "≥", source[start:end])).strip(" .$")
    if _COMPLEX.fullmatch(text):
        return IS_COMPLEX
    reals = _REALS.match(text)
    sign = _HALF_LINES.get(text[reals.end() :].replace(" ", "")) if reals else None
    if sign is None:
        raise ReadError(r"the sets that can be named are \mathbb{R} and \mathbb{C}", start)
    return sign
