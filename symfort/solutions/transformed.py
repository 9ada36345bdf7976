"""The user's own three values, transformed: as a document and as data."""

from collections.abc import Sequence
from typing import Any

from symfort.circuits.relations import triangle_from_sides, unbalance
from symfort.exact.algebra import Algebra
from symfort.exact.balls import approximate
from symfort.exact.textbook import decimal, decimal_rectangular, textbook
from symfort.formula.latex import latex
from symfort.formula.notation import Notation, matrix_order
from symfort.formula.tree import INFINITY, ZERO, Equation, Node, contains, symbols
from symfort.proof.transform import phase_from, sequence_from
from symfort.render.document import Work
from symfort.solutions.blackboard import Blackboard
from symfort.solutions.worked_set import work_set
from symfort.solutions.works import as_json, single, value_table
from symfort.support.errors import InputError
from symfort.support.messages import say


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
    part: str = "solution",
    letter: str | None = None,
) -> Work:
    phases, sequences = _both(values, to_sequences, notation)
    title = say("From phases to components") if to_sequences else say("From components to phases")
    d = Blackboard(title, notation)
    taken = {symbol.name for value in values for symbol in symbols(value)}
    letter = next(
        free for free in (letter or notation.voltage) + "AXWBCFGHKMN" if free not in taken
    )
    names = [*d.nodes(f"{letter}_#1"), *d.nodes(f"{letter}_#s")]
    ordered = [*phases, *(sequences[role] for role in matrix_order(notation))]
    equations = [Equation(*pair) for pair in zip(names, ordered, strict=True)]
    given, wanted = (equations[:3], equations[3:])[:: 1 if to_sequences else -1]
    task = (
        say("Find the symmetrical components of this set.")
        if to_sequences
        else say("Find the phases that have these symmetrical components.")
    )
    is_numeric = not any(map(symbols, values))
    if part == "question":
        d.assume_all(*given, why=task)
    elif part == "solution":
        d.consider(ZERO, task)
        work_set(d, letter, values, to_sequences)
    elif not is_numeric:
        d.report(wanted, "")
    if is_numeric and part != "question":
        d.figure(value_table([(e.first, e.second, "") for e in equations]), ())
        _tell_unbalance(d, sequences)
    return single(d.section("transform"), notation)


def _tell_unbalance(d: Blackboard, sequences: Sequence[Node]) -> None:
    shares = {k: decimal(100 * approximate(r).real) for k, r in _factors(sequences).items() if r}
    if shares:
        words = say(
            """The negative sequence is {negative} per cent of the positive, and the zero sequence
            {zero} per cent.""",
            **shares,
        )
    else:
        words = say("The set has no positive sequence, so its unbalance is undefined.")
    d.remark(words)
