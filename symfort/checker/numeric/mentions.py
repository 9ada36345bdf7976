"""Numbers that a table or a sentence sets beside a name, with no sign of equality between."""

import re
from bisect import bisect_right
from collections.abc import Sequence

from symfort.checker import forms
from symfort.checker.links import Link, Reading
from symfort.checker.statements import Member, Statement, read_member, tokens_of
from symfort.formula.tokens import Token
from symfort.formula.tree import Equation, has_units
from symfort.sources.passages import Passage
from symfort.support.errors import ReadError

_LONGEST = 80  # characters of a name, of a number, and of the words between them
_BREAK = re.compile(r"\\\\|\n|[.;]\s+(?![a-z&|])")
# Other words may give a bound, a change or a sum, as "is below", "rises by" and "total" do.
_COPULA = re.compile(
    r"(?i)(?:\W|\\\w+|\b(?:is|are|be|has|of|a|value|equals?|to|amounts|rated|at|ist|beträgt|von"
    r"|est|vaut|de|es|vale|è|di|pari|é|равн\w|je|iznosi|wynosi)\b)*"
)
_CELL = re.compile(r"[&|]\s*(-?\d+(?:[.,]\d+)?)\s*(?=[&|(]|\\\\)")
_IN_WORDS = re.compile(r"\s(?:\w+\s){1,2}(-?\d+(?:[.,]\d+)?[ ~][kmMµμ]?(?:[VAWΩHF]|Hz|VA))\b")


def mentions_before(
    links: Sequence[Link], passages: Sequence[Passage], reading: Reading
) -> dict[Link, list[Link]]:
    """For each link, the pairs since the link before. They are guesses, so they only prove."""
    worked = [x for x in links if any(map(forms.is_number, x.equation.children))]
    if not any(forms.is_measured(link.equation) for link in worked):
        return {}
    places: dict[int, list[tuple[int, int]]] = {}
    for k, passage in enumerate(passages):
        places.setdefault(id(passage.source), []).append((passage.start, k))
    found: dict[Link, list[Link]] = {}
    done = 0
    for link in links:
        own, start = places[id(link.statement.source)], link.statement.signs[link.k].start
        end = own[bisect_right(own, (start, len(passages))) - 1][1]
        pairs = (_pair(passages[k], passages[k + 1], link, reading) for k in range(done, end))
        found[link], done = [pair for pair in pairs if pair], max(done, end)
    return found


def _pair(first: Passage, second: Passage, link: Link, reading: Reading) -> Link | None:
    span = _number_after(first, second) if first.kind == "inline" else None
    if span is None:
        return None
    like = link.statement
    name = _member(first, first.start, first.end, like)
    if not (name and name.node and forms.is_name(name.node)):
        return None
    number = _member(first, *span, like)
    if not (number and number.node):
        return None
    meaning = reading.letters.meaning
    equation = Equation(*reading.meant(Equation(name.node, number.node), meaning).children)
    is_tabled = not {"&", "|"}.isdisjoint(first.source.masked[first.end : span[0]])
    is_said = has_units(equation) and _COPULA.fullmatch(first.source.masked, first.end, span[0])
    if not (forms.data_in(equation) and (is_tabled or is_said)):
        return None
    statement = Statement(first.source, [name, number], [Token("=", *span)], run=-1)
    return Link(statement, 0, equation, meaning)


def _number_after(first: Passage, second: Passage) -> tuple[int, int] | None:
    """In the same row or sentence, and before any other mathematics."""
    text, is_near = first.source.masked, second.source is first.source
    end = second.start if is_near else len(text)
    stop = _BREAK.search(text, first.end, min(end, first.end + 2 * _LONGEST))
    reach = min(stop.end() if stop else end, first.end + 2 * _LONGEST)
    if typed := _CELL.search(text, first.end, reach) or _IN_WORDS.search(text, first.end, reach):
        return typed.span(1)
    words = " ".join(text[first.end : reach].split())
    is_beside = is_near and second.kind == "inline" and reach == end and len(words) < _LONGEST
    return (second.start, second.end) if is_beside and not stop else None


def _member(passage: Passage, start: int, end: int, like: Statement) -> Member | None:
    text = passage.source.masked[start:end]
    if len(text) > _LONGEST or "=" in text:
        return None
    try:
        tokens = tokens_of(text, start, passage.macros, like.names)
    except ReadError:
        return None
    return read_member(tokens, like.decimal_comma) if tokens else None
