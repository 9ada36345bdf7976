"""The working for one set of numbers: to its components or back, with the phasor diagram."""

from collections.abc import Sequence

from symfort.circuits.relations import unbalance
from symfort.derivation.line import Line
from symfort.exact.balls import approximate
from symfort.figures.phasors import stars
from symfort.formula.notation import matrix_order
from symfort.formula.tree import ZERO, Node, Symbol, symbols
from symfort.solutions.blackboard import Blackboard, left, results, right


def finished(line: Line, unit: str = "") -> Line:
    """Rounded if it is a number, and simplified if not."""
    return line.simplify() if symbols(right(line)) else line.evaluate(unit)


def work_set(
    d: Blackboard, letter: str, values: Sequence[Node], to_sequences: bool = True, unit: str = ""
) -> None:
    """`values` are phases, or else sequences in the order of the notation."""
    given, wanted = (f"{letter}_#1", f"{letter}_#s")[:: 1 if to_sequences else -1]
    data = [d.name(name, value) for name, value in zip(d.each(given), values, strict=True)]
    why = (
        "Each component is a weighted sum of the phases."
        if to_sequences
        else "Each phase is the sum of its three components."
    )
    found = results(
        [
            finished(d.transform(name, "" if k else why).substitute(*data), unit)
            for k, name in enumerate(d.each(wanted))
        ]
    )
    if any(map(symbols, values)):
        return
    phases, sequences = (data, found) if to_sequences else (found, data)
    zero, positive, negative = (
        sequences[matrix_order(d.notation).index(role)] for role in range(3)
    )
    if right(positive) != ZERO and approximate(right(positive)):
        factors = (
            (
                "s",
                negative,
                "The dissymmetry and the impurity compare the other two with the positive "
                "sequence.",
            ),
            ("i", zero, ""),
        )
        results(
            [
                d.name(Symbol("ρ", index), unbalance(left(part), left(positive)), why)
                .substitute(*sequences)
                .evaluate(polar=False)
                for index, part, why in factors
            ]
        )
    panels = [
        (title, [(left(line), approximate(right(line))) for line in lines])
        for title, lines in (("phases", phases), ("components", sequences))
    ]
    d.figure(
        stars(d.notation, panels, common_scale=True), "The set and its components, to one scale."
    )
