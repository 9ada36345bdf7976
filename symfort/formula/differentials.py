"""Finds the parts of a derivative and of an integral among their tokens."""

from symfort.formula.alphabet import FONTS, MARKS
from symfort.formula.layout import CLOSERS, OPENERS
from symfort.formula.tokens import Token, argument, closing

_SIGNS = ("d", r"\partial")


def after_sign(tokens: list[Token]) -> tuple[list[Token], str] | None:
    """What follows a leading d, and the order that stands on that d."""
    while tokens and tokens[0].text == "{":
        end = closing(tokens, 0)
        tokens = tokens[1:end] + tokens[end + 1 :]
    if not tokens or tokens[0].text not in _SIGNS:
        return None
    following = tokens[1].text if len(tokens) > 1 else ""
    if following == "^":
        order, end = argument(tokens, 2)
        return tokens[end:], "".join(token.text for token in order)
    return None if following in ("_", "'", "+", "-", "·", "/") else (tokens[1:], "1")


def find_differential(tokens: list[Token], start: int) -> int | None:
    """The place of the d that closes the integrand which begins at `start`."""
    depth = 0
    for k in range(start, len(tokens) - 1):
        text, following = tokens[k].text, tokens[k + 1].text
        depth += (text in OPENERS) - (text in CLOSERS)
        if depth < 0 or text == r"\int":
            return None
        is_variable = following.isalpha() or following in ("(", "{", *FONTS, *MARKS)
        if text == "d" and not depth and is_variable and tokens[k - 1].text not in ("_", "^"):
            return k
    return None
