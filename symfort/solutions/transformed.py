"""The user's own three values, transformed: as a document and as data."""

from collections.abc import Sequence
from typing import Any

from symfort.circuits.relations import triangle_from_sides, unbalance
from symfort.exact.algebra import Algebra
from symfort.exact.balls import approximate
from symfort.exact.textbook import decimal, decimal_rectangular, textbook
from symfort.formula.latex import latex
from symfort.formula.notation import Notation, matrix_order
from symfort.formula.tree import INFINITY, ZERO, Node, Symbol, contains, symbols
from symfort.proof.transform import phase_from, sequence_from
from symfort.render.document import Table, Work
from symfort.solutions.blackboard import Blackboard
from symfort.solutions.worked_set import work_set
from symfort.solutions.works import as_json, single, value_table
from symfort.support.errors import InputError


def closed_triangle(readings: Sequence[Node]) -> list[Node]:
    if any(
        symbols(node) or contains(node, INFINITY) or approximate(node).imag for node in readings
    ):
        raise InputError("magnitudes: must be three positive numbers, with no angles")
    return [
        decimal_rectangular(side, 12)
        for side in triangle_from_sides([approximate(node).real for node in readings])
    ]


def _both(
    values: Sequence[Node], to_sequences: bool, notation: Notation
) -> tuple[list[Node], list[Node]]:
    """The phases, and the zero, positive and negative sequence."""
    if any(contains(value, INFINITY) for value in values):
        raise InputError("values: must be finite")
    algebra, order = Algebra(), matrix_order(notation)
    if to_sequences:
        return list(values), [
            textbook(algebra.scalar(sequence_from(values, role, notation.scaling)))
            for role in range(3)
        ]
    sequences = [values[order.index(role)] for role in range(3)]
    return [
        textbook(algebra.scalar(phase_from(sequences, k, notation.scaling))) for k in range(3)
    ], sequences


def _factors(sequences: Sequence[Node]) -> dict[str, Node | None]:
    zero, positive, negative = sequences
    if positive == ZERO or not (symbols(positive) or approximate(positive)):
        return {"negative": None, "zero": None}
    return {"negative": unbalance(negative, positive), "zero": unbalance(zero, positive)}


def set_data(values: Sequence[Node], to_sequences: bool, notation: Notation) -> dict[str, Any]:
    phases, sequences = _both(values, to_sequences, notation)
    numeric = not any(map(symbols, values))
    return {
        "phases": as_json(phases, notation, numeric),
        "sequences": as_json(
            [sequences[role] for role in matrix_order(notation)], notation, numeric
        ),
        "order": list(notation.order),
        "unbalance": {
            name: ratio and (approximate(ratio).real if numeric else latex(ratio, notation))
            for name, ratio in _factors(sequences).items()
        },
    }


def set_work(
    values: Sequence[Node],
    to_sequences: bool,
    notation: Notation,
    working: bool = True,
    letter: str = "V",
) -> Work:
    phases, sequences = _both(values, to_sequences, notation)
    d = Blackboard(
        "From phases to components" if to_sequences else "From components to phases", notation
    )
    taken = {symbol.name for value in values for symbol in symbols(value)}
    letter = next(free for free in letter + "AXWBCFGHKMN" if free not in taken)
    if working or any(map(symbols, values)):
        work_set(d, letter, values, to_sequences)
    if not any(map(symbols, values)):
        ordered = [*phases, *(sequences[role] for role in matrix_order(notation))]
        d.figure(
            value_table(
                [
                    (name, value, "")
                    for name, value in zip(
                        [*d.nodes(f"{letter}_#1"), *d.nodes(f"{letter}_#s")], ordered, strict=True
                    )
                ]
            ),
            (),
        )
        rows = [
            (
                Symbol("ρ", index),
                f"{name} over positive sequence",
                decimal(100 * approximate(ratio).real) if ratio else "undefined",
            )
            for index, (name, ratio) in zip("si", _factors(sequences).items(), strict=True)
        ]
        d.figure(Table(("", "unbalance", "per cent"), tuple(rows)), ())
    return single(d.section("transform"), notation)
