"""Where a formula begins and ends in LaTeX, also where the author's macros open or hold it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from symfort.formula.macros import Macro, Macros, brace_group
from symfort.sources import tex_macros
from symfort.sources.passages import Lookahead, Passage, Source
from symfort.support import limits

_WORDS = re.compile(
    r"\\(?:(?P<between>(?:short)?intertext)|text(?:rm|it|normal)?|[mh]box)\s*(?=\{)"
)
_NESTED = re.compile(r"\$([^$]*=[^$]*)\$|\$[^$]*\$")
_INLINE_END = re.compile(r"\\.|[{}$]|\n[ \t]*\n", re.DOTALL)
_BRACE = re.compile(r"\s*(?=\{)")
_COLUMNS = re.compile(r"\s*(?:\[[^\]]{0,200}\])?\s*(?=\{)")
_TAKES_COLUMNS = re.compile("x?alignat|IEEE|empheq")


def mathematics_at(
    source: Source, match: re.Match[str], macros: Macros, ahead: Lookahead
) -> tuple[list[Passage], int]:
    """The formulas that this command or sign opens, and where the text goes on."""
    text, start = source.masked, match.end()
    if match[0] == r"\ensuremath" and (brace := _BRACE.match(text, start)):
        body, end = brace_group(text, brace.end())
        return [Passage("inline", source, brace.end() + 1, end - 1, macros)] * ("=" in body), end
    opened = tex_macros.opening(match[0])
    environment = opened and opened[0]["environment"]
    macro = None if environment else macros.get(match[0])
    if macro and (held := _held(source, match, macro, macros)):
        return held, start  # its other arguments may hold text with formulas
    opened = tex_macros.opening(macro.body) if macro else opened
    if not opened or opened[1] in opened[0].string[opened[0].end() :]:
        return [], start
    closers = [opened[1], *(_closing_macros(opened[1], macros) if macro else ())]
    if macro and (spans := tex_macros.arguments(macro, text, start)):
        start = max(start, spans[-1][1] + 1)
    if environment and _TAKES_COLUMNS.match(environment):
        columns = _COLUMNS.match(text, start)
        start = brace_group(text, columns.end())[1] if columns else start
    if closers == ["$"]:
        end = _inline_end(text, start)
        after = end + 1
    else:
        closer = ahead.find("|".join(map(re.escape, closers)), start)
        is_near = closer and closer.start() < start + 20 * limits.FORMULA_TOKENS
        end, after = closer.span() if closer and is_near else (-1, -1)
    if end < 0:
        reason = f"this {match[0]} is never closed"
        return [Passage("problem", source, match.start(), start, text=reason)], start
    whole = Passage(_kind(closers[0]), source, start, end, macros)
    return list(_with_nested(whole)), after


def _kind(closer: str) -> Literal["inline", "display"]:
    return "inline" if closer in ("$", r"\)", r"\end{math}") else "display"


def _with_nested(whole: Passage) -> Iterator[Passage]:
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
            yield from (replace(whole, start=start, end=words.start()), *nested)
            start = position
        else:
            later += nested
    yield whole if start == whole.start else replace(whole, start=start)
    yield from later


def _closing_macros(closer: str, macros: Macros) -> list[str]:
    names = (name for name, macro in macros.items() if macro.body.count(closer) == 1)
    return sorted(names, key=len, reverse=True)


def _held(source: Source, match: re.Match[str], macro: Macro, macros: Macros) -> list[Passage]:
    """The formula of a macro that holds a whole one."""
    opened = tex_macros.opening(tex_macros.ensured(macro.body))
    if not opened:
        return []
    inside, closer, after = opened[0].string[opened[0].end() :].partition(opened[1])
    formula = replace(macro, body=inside)
    body, end = tex_macros.called(formula, source.masked, match.end())
    if not closer or "=" not in body:
        return []
    held = Passage(_kind(closer), source, match.start(), end, {**macros, match[0]: formula})
    if "#" in after and tex_macros.opening(after):
        reason = f"the macro {match[0]} holds several formulas"
        return [Passage("problem", source, *match.span(), text=reason), held]
    return [held]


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
