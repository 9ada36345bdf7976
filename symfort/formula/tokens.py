"""TeX's tokens, each with its place in the source."""

import re
from typing import NamedTuple

from symfort.support.errors import ReadError

GLUED, SPACED, THIN, WIDE, BROAD = range(5)


class Token(NamedTuple):
    """`gap` is the space before it. A whole word has a `kind`: text, upright, unit or name."""

    text: str
    start: int
    end: int
    gap: int = GLUED
    kind: str = ""


_TOKEN = re.compile(r"(\s*)(\\[A-Za-z]+|\\.|#\d|\S)", re.DOTALL)


def tokenize(source: str, offset: int = 0) -> list[Token]:
    found = []
    new = tuple.__new__  # several times as fast as calling Token
    for space, text in _TOKEN.findall(source, 0, len(source.rstrip()) + 1):
        start = offset + len(space)
        offset = start + len(text)
        found.append(new(Token, (text, start, offset, SPACED if space else GLUED, "")))
    return found


def spelled(tokens: list[Token]) -> str:
    return "".join((" " if token.gap else "") + token.text for token in tokens).strip()


def closing(tokens: list[Token], position: int, opener: str = "{", closer: str = "}") -> int:
    """Where the bracket that opens at `position` closes."""
    depth = 0
    for k in range(position, len(tokens)):
        text = tokens[k].text
        if text in (opener, closer) and not tokens[k].kind:
            depth += 1 if text == opener else -1
            if depth == 0:
                return k
    raise ReadError(f"this '{opener}' is never closed", tokens[position].start)


def argument(tokens: list[Token], position: int) -> tuple[list[Token], int]:
    """One argument as TeX takes it, a group or a single token, and the position after it."""
    if position >= len(tokens):
        raise ReadError("an argument is missing", tokens[-1].end)
    if tokens[position].text != "{":
        return [tokens[position]], position + 1
    end = closing(tokens, position)
    return tokens[position + 1 : end], end + 1


def optional(
    tokens: list[Token], position: int, opener: str = "[", closer: str = "]"
) -> tuple[list[Token] | None, int]:
    if position >= len(tokens) or tokens[position].text != opener:
        return None, position
    end = closing(tokens, position, opener, closer)
    return tokens[position + 1 : end], end + 1
