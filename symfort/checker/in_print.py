"""Gives each finding in a transcript its place in print, and keeps accusations to sure readings."""

import re
from dataclasses import replace

from symfort.checker.findings import Finding, Place, withdrawn
from symfort.sources.transcripts import Spot, Transcript

_LINE = re.compile(r"\bline (\d+)")
_NOT_NAMES = re.compile(r"\\(?:begin|end|text)\{[^}]*\}|[_^](?:\{[^{}]*\}|\w)|\\(?:left|right)\b")
_DECORATION = re.compile(r"\\(?:math\w+|\w+line|bar|hat|tilde|vec|dot|frac|sqrt|quad|cdot)\b")


def placed(finding: Finding, transcript: Transcript) -> Finding:
    spots = transcript.spots

    def in_words(text: str) -> str:
        def place(line: re.Match[str]) -> str:
            return spots[int(line[1]) - 1].words() if 0 < int(line[1]) <= len(spots) else line[0]

        return _LINE.sub(place, text) if _LINE.search(text) else text

    if finding.rule and (line := _unread_between(finding, transcript)):
        reason = f"it rests on lines that the unread formula at line {line} may have changed"
        finding = withdrawn(finding, reason)
    return replace(
        finding,
        spot=_spanning(finding, spots),
        uses=tuple(Place(p.path, p.cell, p.line, spots[p.line - 1]) for p in finding.uses),
        reason=in_words(finding.reason),
        sorts=tuple((symbol, in_words(why)) for symbol, why in finding.sorts),
        explanation=tuple((topic, in_words(text)) for topic, text in finding.explanation),
    )


def _spanning(finding: Finding, spots: list[Spot]) -> Spot:
    """The spot of the line at fault, with an area that holds both sides of the link."""
    spot = spots[finding.line - 1]
    first = min(finding.line, finding.end_line - finding.source.count("\n"))
    rows = spots[max(first, 1) - 1 : finding.end_line]
    areas = [row.area for row in rows if row.area and row.page == spot.page]
    if not areas:
        return spot
    left, bottom, right, top = zip(*areas, strict=True)
    is_one_column = max(top) - min(bottom) < 3 * sum(area[3] - area[1] for area in areas)
    whole = min(left), min(bottom), max(right), max(top)
    return replace(spot, area=whole) if is_one_column else spot


def _letters(latex: str) -> set[str]:
    bare = _DECORATION.sub(" ", _NOT_NAMES.sub(" ", latex))
    return set(re.findall(r"\\[A-Za-z]+|[^\W\d_]", bare))


def _unread_between(finding: Finding, transcript: Transcript) -> int:
    """The line of an unread formula that may give a new value to something that was used."""
    source, used = transcript.finished()[0], [place.line for place in finding.uses]
    if not used:
        return 0
    letters = _letters(" ".join([finding.source, *map(source.line_text, used)]))
    for line, latex in transcript.doubts:
        if min(used) < line < finding.line:
            defined = _letters(re.split("[=≈]", latex)[0])
            if not defined or defined & letters:
                return line
    return 0
