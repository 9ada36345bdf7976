"""The one fault solver: three conditions and three network equations, in six unknowns."""

from collections.abc import Sequence
from dataclasses import dataclass

from symfort.circuits.fault import Fault
from symfort.exact.algebra import Algebra, NotLinearError
from symfort.exact.element import Element
from symfort.exact.grid import echelon
from symfort.formula.plain import plain
from symfort.formula.tree import (
    INFINITY,
    ONE,
    Equation,
    Fraction,
    Group,
    Node,
    Symbol,
    replace_nodes,
    symbols,
)
from symfort.proof.transform import scale, ties, weight
from symfort.support.errors import DivisionByZeroError, InputError

UNKNOWNS = 6  # the voltages of the zero, positive and negative sequence, then the currents


@dataclass(frozen=True)
class FaultSolution:
    sequence_voltages: list[Element]
    sequence_currents: list[Element]
    voltages: list[Element]
    currents: list[Element]


def _rows(
    fault: Fault, equations: Sequence[Equation], algebra: Algebra, values: dict[Node, Node]
) -> list[list[Element]]:
    unknowns = [*fault.sequence_symbols(fault.voltage), *fault.sequence_symbols("I")]
    table = dict(values)
    for letter in (fault.voltage, "I"):
        phases, sequences = fault.phase_symbols(letter), fault.sequence_symbols(letter)
        for tie in ties(tuple(phases), tuple(sequences), fault.notation.scaling):
            phase, in_sequences = tie.children
            table[phase] = Group(in_sequences)
    rows = []
    for equation in equations:
        try:
            rows += algebra.linear_rows(
                Equation(*(replace_nodes(s, table) for s in equation.children)), unknowns
            )
        except NotLinearError:
            shown = plain(equation, fault.notation)
            raise InputError(
                f"the condition {shown} is not linear in the voltages and currents"
            ) from None
    return rows


def condition_rows(
    fault: Fault, algebra: Algebra, values: dict[Node, Node] | None = None
) -> list[list[Element]]:
    """The conditions on the sequences. Raises unless there are three independent ones."""
    rows: list[list[Element]] = []
    for count, condition in enumerate(fault.conditions, 1):
        rows += _rows(fault, [condition], algebra, values or {})
        reduced, shown = echelon(rows, UNKNOWNS), plain(condition, fault.notation)
        if UNKNOWNS in reduced:
            raise InputError(
                f"the conditions are contradictory: {shown} cannot hold"
                + " beside those before it" * (count > 1)
            )
        if len(reduced) < len(rows):
            raise InputError(
                f"the conditions are dependent: {shown} adds nothing to those before it"
            )
    if len(rows) != 3:
        raise InputError(
            f"too {'few' if len(rows) < 3 else 'many'} conditions: a fault has 3 "
            f"independent ones, but got {len(rows)}"
        )
    return rows


def solve_fault(fault: Fault, algebra: Algebra | None = None) -> FaultSolution:
    """An infinite value is solved for as 1/w, and w then goes to zero."""
    algebra = algebra or Algebra()
    unknowns = {
        s
        for x in (fault.voltage, "I")
        for s in (*fault.sequence_symbols(x), *fault.phase_symbols(x))
    }
    vanishing = Symbol("1/∞")
    values: dict[Node, Node] = {}
    for symbol, value in fault.values.items():
        if not unknowns.isdisjoint(symbols(value)):
            raise InputError(
                f"{plain(symbol)}: a value cannot depend on the fault's own voltages and currents"
            )
        values[symbol] = Group(Fraction(ONE, vanishing) if value == INFINITY else value)
    rows = condition_rows(fault, algebra, values) + _rows(
        fault, fault.network_equations(), algebra, values
    )
    reduced = echelon(rows, UNKNOWNS)
    singular = "this case is singular, as a bolted fault on an ideal source is: "
    if UNKNOWNS in reduced:
        raise InputError(singular + "no finite current satisfies it")
    if len(reduced) < UNKNOWNS:
        raise InputError(singular + "with these impedances its currents are not determined")
    solution = [reduced[k][-1] for k in range(UNKNOWNS)]
    if vanishing in algebra.ring.position:
        try:
            solution = [
                value.at(algebra.ring.position[vanishing], algebra.number(0)) for value in solution
            ]
        except DivisionByZeroError:
            raise InputError(
                "this case is singular: a result grows without bound with the infinite value"
            ) from None
    voltages, currents = solution[:3], solution[3:]
    return FaultSolution(
        voltages,
        currents,
        *(to_phases(x, algebra, fault.notation.scaling) for x in (voltages, currents)),
    )


def to_phases(
    sequences: Sequence[Element], algebra: Algebra, scaling: str = "1/3"
) -> list[Element]:
    factor = algebra.scalar(scale(scaling, False))
    shares = (
        [algebra.scalar(weight(k, role)) * sequences[role] for role in range(3)] for k in range(3)
    )
    return [(zero + positive + negative) * factor for zero, positive, negative in shares]
