"""A counterexample in words, and as data."""

from collections.abc import Callable
from typing import Any

from symfort.exact.textbook import short_number
from symfort.formula.build import matrix
from symfort.formula.notation import Notation
from symfort.formula.plain import plain
from symfort.formula.tree import Node, Symbol
from symfort.proof.witness import Refutation, Shown


def value_tree(value: Shown, digits: int = 4) -> Node:
    if isinstance(value, tuple):
        return matrix([[short_number(entry, digits) for entry in row] for row in value])
    return short_number(value, digits)


def counterexample_text(
    refutation: Refutation, notation: Notation, as_typed: Callable[[Symbol], Symbol] = lambda s: s
) -> str:
    def shown(value: Shown) -> str:
        return plain(value_tree(value, digits))

    if refutation.mismatch:
        return f"the units differ: {refutation.mismatch}"
    gap = abs(refutation.left - refutation.right) / (
        abs(refutation.left) + abs(refutation.right) or 1
    )
    digits = 4 if gap > 2e-3 else 6 if gap > 2e-5 else 15
    values = ", ".join(
        f"{plain(as_typed(s), notation)} = {shown(v)}" for s, v in refutation.values.items()
    )
    place = "" if refutation.entry is None else f"in entry {refutation.entry + 1} "
    sides = (
        f"{place}the left side is {shown(refutation.left)} and the right side is "
        f"{shown(refutation.right)}"
    )
    return f"with {values}, {sides}" if values else sides


def _pairs(value: Shown) -> list[Any]:
    if isinstance(value, tuple):
        return [list(map(_pairs, row)) for row in value]
    return [value.real, value.imag]


def counterexample_data(refutation: Refutation, notation: Notation) -> dict[str, Any]:
    """A counterexample as JSON."""
    values = {plain(symbol, notation): _pairs(v) for symbol, v in refutation.values.items()}
    sides = {"left": _pairs(refutation.left), "right": _pairs(refutation.right)}
    entry = {} if refutation.entry is None else {"entry": refutation.entry + 1}
    units = {"units": refutation.mismatch} if refutation.mismatch else {}
    return {"values": values, **sides, **entry, **units}
