"""What the author's macros do outside mathematics: open it, hold it, or input a file."""

import re
from itertools import islice

from symfort.formula.macros import Macro, Macros, brace_group
from symfort.sources.passages import MATH_ENVIRONMENTS
from symfort.support import limits

_OPENER = re.compile(
    rf"\\begin\s*\{{(?P<environment>(?:{MATH_ENVIRONMENTS})\*?)\}}|(?P<sign>\$\$|\$|\\\[|\\\()|\\."
)
_CLOSERS = {"$$": "$$", "$": "$", r"\[": r"\]", r"\(": r"\)"}
_ENVIRONMENT = re.compile(
    r"\\(?:re)?newenvironment\*?\s*\{(?P<name>[\w*]+)\}\s*(?:\[(?P<count>\d)\])?\s*(?:\[[^\]]{0,200}\])?\s*(?=\{)"
)
_DELIMITED = re.compile(r"\\[gex]?def\s*(?P<name>\\[A-Za-z@]+)#1(?P<end>\\[A-Za-z@]+)\s*(?=\{)")
_INTERNAL = re.compile(r"\\[A-Za-z]*@[A-Za-z@]*")
_ARGUMENT = re.compile(r"\s*(?=\{)")


def opening(text: str) -> tuple[re.Match[str], str] | None:
    """The first thing in the text that opens mathematics, and what would close it."""
    match = next((match for match in _OPENER.finditer(text) if match.lastgroup), None)
    return match and (match, _CLOSERS.get(match["sign"]) or rf"\end{{{match['environment']}}}")


def define_pair(text: str, start: int) -> tuple[Macros, int] | None:
    """An environment, or a macro whose argument runs to a second one, as its two ends."""
    if match := _ENVIRONMENT.match(text, start):
        before, middle = brace_group(text, match.end())
        second = _ARGUMENT.match(text, middle)
        after, end = brace_group(text, second.end()) if second else ("", middle)
        names = (rf"\{word}{{{match['name']}}}" for word in ("begin", "end"))
        ends = Macro(before, int(match["count"] or 0)), Macro(after)
        return dict(zip(names, ends, strict=True)), end
    if match := _DELIMITED.match(text, start):
        body, end = brace_group(text, match.end())
        before, _, after = body.partition("#1")
        return {match["name"]: Macro(before), match["end"]: Macro(after)}, end
    return None


def arguments(macro: Macro, text: str, start: int) -> list[tuple[int, int]]:
    """The spans inside the braces that follow a call."""
    spans: list[tuple[int, int]] = []
    option = re.compile(r"\s*\[[^\]]{0,200}\]").match(text, start)
    if macro.default is not None:
        spans.append((option.start() + 1, option.end() - 1) if option else (start, start))
        start = option.end() if option else start
    while len(spans) < macro.arguments and (match := _ARGUMENT.match(text, start)):
        start = brace_group(text, match.end())[1]
        spans.append((match.end() + 1, start - 1))
    return spans


def called(macro: Macro, text: str, start: int) -> tuple[str, int]:
    """The body with the arguments that follow a call, and the offset after them."""
    spans = arguments(macro, text, start)
    values = {str(k): text[first:last] for k, (first, last) in enumerate(spans, 1)}
    body = re.sub(r"#(\d)", lambda match: values.get(match[1], ""), macro.body)
    return body, max([start, *(last + 1 for first, last in spans if first < last)])


def without_internals(macros: Macros, before: Macros) -> Macros:
    """Undo what a class or package defines by LaTeX's internals, such as its own `\\label`.

    Such a command keeps its usual meaning, which its expansion would only hide.
    """
    kept = dict(macros)
    new = {name: m for name, m in macros.items() if before.get(name) is not m}
    for _ in range(limits.NESTING):
        lost = [n for n, m in new.items() if not all(c in kept for c in _INTERNAL.findall(m.body))]
        if not lost:
            break
        for name in lost:
            del new[name], kept[name]
            kept |= {name: before[name]} if name in before else {}
    return kept


def ensured(body: str) -> str:
    """The body with dollar signs for its first `\\ensuremath`."""
    match = re.search(r"\\ensuremath\s*(?=\{)", body)
    if match is None:
        return body
    inside, end = brace_group(body, match.end())
    return f"{body[: match.start()]}${inside}${body[end:]}"


class Scopes:
    """What each open group has redefined. The braces of an argument make no group."""

    def __init__(self) -> None:
        self._open: list[dict[str, Macro] | None] = []

    def enter(self, is_group: bool) -> None:
        self._open.append({} if is_group else None)

    def leave(self) -> Macros:
        """The meanings that come back."""
        return (self._open.pop() if self._open else None) or {}

    def note(self, name: str, old: Macro, is_global: bool) -> None:
        groups = (group for group in reversed(self._open) if group is not None)
        for group in groups if is_global else islice(groups, 1):
            if is_global:
                group.pop(name, None)
            else:
                group.setdefault(name, old)
