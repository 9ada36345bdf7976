"""A counterexample in words, and as data."""

from typing import Any

from symfort.exact.textbook import short_number
from symfort.formula.notation import Notation
from symfort.formula.plain import plain
from symfort.proof.points import Refutation


def counterexample_text(refutation: Refutation, notation: Notation) -> str:
    def shown(value: complex) -> str:
        return plain(short_number(value, digits))

    gap = abs(refutation.left - refutation.right) / (
        abs(refutation.left) + abs(refutation.right) or 1
    )
    digits = 4 if gap > 2e-3 else 6 if gap > 2e-5 else 15
    values = ", ".join(f"{plain(s, notation)} = {shown(v)}" for s, v in refutation.values.items())
    place = "" if refutation.entry is None else f"in entry {refutation.entry + 1} "
    sides = (
        f"{place}the left side is {shown(refutation.left)} and the right side is "
        f"{shown(refutation.right)}"
    )
    return f"with {values}, {sides}" if values else sides


def counterexample_data(refutation: Refutation, notation: Notation) -> dict[str, Any]:
    """A counterexample as JSON."""
    values = {plain(symbol, notation): [v.real, v.imag] for symbol, v in refutation.values.items()}
    sides = {
        name: [v.real, v.imag]
        for name, v in (("left", refutation.left), ("right", refutation.right))
    }
    return {"values": values, **sides} | (
        {} if refutation.entry is None else {"entry": refutation.entry + 1}
    )
