"""Tells a unit from a symbol, by its font, its spacing and what stands before it."""

from symfort.formula import decorate
from symfort.formula.cursor import Cursor
from symfort.formula.tokens import THIN
from symfort.formula.tree import Node
from symfort.formula.units import canonical_unit


def take_unit(cursor: Cursor, before: Node) -> str | None:
    """Take a unit if one comes next."""
    token, length = cursor.token(), 1
    if token.kind:
        unit = token.text if token.kind == "unit" else canonical_unit(token.text)
        if cursor.sign(1) == "Ω" and (ohms := canonical_unit(token.text + "Ω")):
            unit, length = ohms, 2
        elif len(token.text) == 1 and token.kind != "unit" and not decorate.is_numeric(before):
            unit = unit if token.gap >= THIN else None
    elif (
        token.text == "["
        and cursor.sign(2) == "]"
        and (cursor.token(1).kind or cursor.sign(1) == "Ω")
    ):
        unit, length = canonical_unit(cursor.token(1).text), 3
    elif token.text == "μ" and cursor.token(1).kind and decorate.is_numeric(before):
        unit, length = canonical_unit("μ" + cursor.token(1).text), 2
    else:
        word = cursor.letters()
        word += cursor.sign(len(word)) if cursor.sign(len(word)) in ("Ω", "%") else ""
        if word == "p" and (cursor.sign(1), cursor.sign(2)) == (".", "u"):
            word = "p.u"
        if not word or not decorate.is_numeric(before):
            return None
        unit, length = canonical_unit(word), len(word)
        if (
            word.isalpha()
            and word.isascii()
            and not decorate.takes_bare_unit(before, word, token.gap)
        ):
            return None
    if unit is None or cursor.sign(length) in ("_", "^", "'"):
        return None
    cursor.position += length
    if (
        cursor.sign() == "/"
        and cursor.token(1).kind
        and canonical_unit(f"{unit}/{cursor.token(1).text}")
    ):
        unit = canonical_unit(f"{unit}/{cursor.token(1).text}")
        cursor.position += 2
    return unit
