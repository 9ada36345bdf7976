"""Tells a unit from a symbol, by its font, its spacing and what stands round it."""

import re
from typing import NamedTuple

from symfort.formula.alphabet import FUNCTIONS
from symfort.formula.cursor import Cursor
from symfort.formula.decorate import is_numeric
from symfort.formula.tokens import THIN, Token, argument
from symfort.formula.tree import Node, Number, Polar, walk
from symfort.formula.units import canonical_unit

_SIGNS = frozenset("Ωμ%°℧")
_ENDS_TERM = frozenset({"", "+", "-", ")", "]", "}", "·", "/", ",", "∠", r"\phase", "∥"})
_PLAINLY_UNITS = re.compile(r"[kMGmμnp]?(?:[VAWSFH]|VA|VA[rR]|var|Hz|Ω)|[kcm]m|[mμn]s|pu|rad|%")
_ALSO_PRODUCTS = frozenset({"VA", "mV", "mA", "KA", "KV"})
_QUALIFIERS = re.compile(r"(?i)rms|eff|ef|pk|peak|pp|ac|dc|ll|r|ind|cap")
_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_REACH = 24


class Unit(NamedTuple):
    """A unit that comes next, the number of its tokens, and whether it may be a symbol instead."""

    name: str
    length: int
    is_doubtful: bool = False


def next_unit(cursor: Cursor, before: Node) -> Unit | None:
    token, sign = cursor.token(), cursor.sign()
    if sign in _CLOSERS:
        return _in_brackets(cursor, before)
    if sign == r"\frac":
        return _as_fraction(cursor) if is_numeric(before) else None
    is_upright = token.kind in ("text", "upright", "unit")
    if not (is_upright or ((sign in _SIGNS or sign.isalpha()) and is_numeric(before))):
        return None
    for text, length in reversed(_spellings(cursor, is_upright)):
        name = canonical_unit(text)
        if name and (unit := _judged(cursor, before, Unit(name, length), is_upright)):
            return unit
    return None


def may_be_unit(cursor: Cursor, before: Node) -> bool:
    """Whether the letter that ends a side, as in `2A`, might be a unit after all."""
    return cursor.sign() in "VAWHFJsm" and not cursor.sign(1) and is_numeric(before)


def _spellings(cursor: Cursor, is_upright: bool) -> list[tuple[str, int]]:
    """Each run of tokens from here that might spell a unit, with its length."""
    found: list[tuple[str, int]] = []
    text, k = "", 0
    while k < _REACH:
        token, sign = cursor.token(k), cursor.sign(k)
        is_italic = sign.isalpha() and (not is_upright or text[-1:] == "/" or text == "k")
        if sign == "^" and cursor.sign(k + 1):
            power, end = argument(cursor.tokens, cursor.position + k + 1)
            text, k = text + "^" + _text(power), end - cursor.position
        elif token.kind or sign in _SIGNS or sign in ("/", "·") or is_italic:
            if is_italic and token.gap and text[-1:].isalpha() and text[-1] not in "μkΩ":
                break
            text, k = text + " " * (token.gap >= THIN) + token.text, k + 1
        else:
            break
        is_cut_word = cursor.sign(k - 1).isalpha() and cursor.sign(k).isalpha()
        if not (is_cut_word and not cursor.token(k).gap):
            found.append((text, k))
    return found


def _judged(cursor: Cursor, before: Node, unit: Unit, is_upright: bool) -> Unit | None:
    token, name = cursor.token(), unit.name
    after = cursor.sign(unit.length)
    if after == "_" and (is_upright or len(name) > 1):
        script, end = argument(cursor.tokens, cursor.position + unit.length + 1)
        is_qualified = _QUALIFIERS.fullmatch(_text(script)) and is_numeric(before)
        return unit._replace(length=end - cursor.position) if is_qualified else None
    if after in ("_", "^", "'") or (name in FUNCTIONS and after not in _ENDS_TERM):
        return None
    is_squared = name[-1] == "²" and name[-2] in "VAΩW" and "/" not in name
    if token.kind == "unit":
        is_reactive = name.endswith("VA") and after == "r"
        return Unit(name + "r" * is_reactive, unit.length + is_reactive, is_squared)
    is_letter = len(name.rstrip("²³")) == 1 and name[0] not in "Ω%"
    if not is_numeric(before):
        is_remark = not is_letter or (name in "VAW" and token.gap >= THIN and not after)
        return unit if is_remark and after in _ENDS_TERM else None
    if is_upright:
        is_factor = is_letter and token.gap < THIN and after not in _ENDS_TERM
        return None if is_factor else unit._replace(is_doubtful=is_squared)
    return None if is_squared else _in_italics(cursor, before, unit, is_letter)


def _in_italics(cursor: Cursor, before: Node, unit: Unit, is_letter: bool) -> Unit | None:
    """Letters after a number are a unit in `230 V` and `2 kV`, but not in `3 V`."""
    gap, after = cursor.token().gap, cursor.sign(unit.length)
    digits = max(len(part.digits) for part in walk(before) if isinstance(part, Number))
    is_set_off = gap >= THIN or (gap > 0 and isinstance(before, Polar))
    if not is_letter:
        first = re.split("[/·²³⁻]", unit.name)[0]
        if first in _ALSO_PRODUCTS:
            return unit if gap or (cursor.lenient and digits > 1) else None
        is_plain = len(first) > 1 and _PLAINLY_UNITS.fullmatch(first)
        is_long = first in "Ω%" or (len(first) > 2 and first.isalpha())
        return unit if is_plain or is_long or is_set_off or (gap and digits > 2) else None
    if after not in _ENDS_TERM:
        return None
    if unit.name in "VAW" and gap and digits > (1 if is_set_off else 2):
        return unit
    if not cursor.lenient:
        return None
    if is_set_off and not after and unit.name[0] in "VAWHFJSTsm":
        return unit._replace(is_doubtful=digits == 1)
    if unit.name in "VAW" and digits > 1 and isinstance(before, Number):
        letters = [sign for sign in cursor.signs if sign.isalpha()]
        return (
            unit._replace(is_doubtful=len(letters) > 1) if set(letters) <= set("VAWΩkmj") else None
        )
    return None


def _in_brackets(cursor: Cursor, before: Node) -> Unit | None:
    closer = _CLOSERS[cursor.sign()]
    if not (cursor.token(1).kind or cursor.sign(1).isalpha() or cursor.sign(1) == "%"):
        return None
    length = next((k for k in range(2, _REACH) if cursor.sign(k) == closer), 0)
    inside = cursor.tokens[cursor.position + 1 : cursor.position + length]
    name = canonical_unit(_text(inside)) if inside else None
    if not name or cursor.sign(length + 1) in ("_", "^", "'"):
        return None
    is_last = cursor.sign(length + 1) in _ENDS_TERM
    if any(token.kind or token.text == "%" for token in inside):
        is_unit = is_last and (closer == "]" or len(name) > 1 or is_numeric(before))
    elif len(name) > 1 or (name, closer) == ("Ω", "]"):
        is_unit = is_last and bool(_PLAINLY_UNITS.fullmatch(name.split("/")[0]))
    else:  # [V] is as often a matrix
        is_set_off = closer == "]" or cursor.token().gap > 0
        is_datum = isinstance(before, Number) and before.digits not in ("2", "3")
        is_letter = name in "VAW" and cursor.lenient and is_set_off and is_datum
        is_unit = is_last and (is_letter or (name == "Ω" and is_numeric(before)))
    return Unit(name, length + 1) if is_unit else None


def _as_fraction(cursor: Cursor) -> Unit | None:
    if cursor.sign(1) != "{":
        return None
    above, end = argument(cursor.tokens, cursor.position + 1)
    below, end = argument(cursor.tokens, end)
    is_marked = any(token.kind for token in above + below) or _text(above) in ("rad", "Ω")
    is_marked |= cursor.token().gap >= THIN and end == len(cursor.tokens) and len(above) > 1
    name = canonical_unit(f"{_text(above)}/{_text(below)}") if is_marked else None
    return Unit(name, end - cursor.position) if name else None


def _text(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens)
