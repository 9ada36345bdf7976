"""Worked solutions of the user's own faults and studies, as documents and as data."""

from collections.abc import Sequence
from typing import Any

from symfort.circuits.connection import (
    connection_equations,
    find_connection,
    in_plain_words,
    in_words,
)
from symfort.circuits.fault import Fault
from symfort.circuits.fault_solver import FaultSolution
from symfort.circuits.study import SolvedStudy
from symfort.derivation.steps import Step
from symfort.exact.balls import approximate
from symfort.exact.textbook import decimal_polar, decimal_rectangular, textbook
from symfort.figures.faults import fault_and_connection
from symfort.formula.latex import latex
from symfort.formula.notation import Notation, matrix_order
from symfort.formula.tree import INFINITY, ZERO, Equation, Node, symbols
from symfort.render.document import Cell, Chapter, Section, Table, Work, named_values
from symfort.solutions.blackboard import Blackboard
from symfort.solutions.worked_fault import put_in_values, work_fault
from symfort.solutions.worked_study import study_sections


def single(section: Section, notation: Notation) -> Work:
    return Work(section.title, notation, [Chapter("", [section])])


def fault_results(fault: Fault, solution: FaultSolution) -> dict[str, list[tuple[Node, Node]]]:
    """Each triple with its symbols. Sequences stand in the order of the notation."""
    order, letter = matrix_order(fault.notation), fault.voltage
    triples = {
        "I": zip(fault.phase_symbols("I"), solution.currents, strict=True),
        "V": zip(fault.phase_symbols(letter), solution.voltages, strict=True),
        "I_seq": (
            (fault.sequence_symbols("I")[role], solution.sequence_currents[role]) for role in order
        ),
        "V_seq": (
            (fault.sequence_symbols(letter)[role], solution.sequence_voltages[role])
            for role in order
        ),
    }
    return {
        key: [(name, textbook(value)) for name, value in pairs] for key, pairs in triples.items()
    }


def as_json(values: Sequence[Node], notation: Notation, numeric: bool) -> list[Any]:
    if not numeric:
        return [latex(value, notation) for value in values]
    return [[number.real, number.imag] for number in map(approximate, values)]


def fault_data(fault: Fault, solution: FaultSolution) -> dict[str, Any]:
    found = {
        key: [value for _, value in pairs] for key, pairs in fault_results(fault, solution).items()
    }
    numeric = not any(symbols(value) for values in found.values() for value in values)
    connection = find_connection(fault)
    equations = connection_equations(connection, fault) if connection else fault.conditions
    return {
        "connection": connection.name if connection else "none",
        "description": in_plain_words(connection, fault),
        "equations": [latex(equation, fault.notation) for equation in equations],
        "order": list(fault.notation.order),
    } | {key: as_json(values, fault.notation, numeric) for key, values in found.items()}


def value_table(rows: Sequence[tuple[Node, Node, str]]) -> Table:
    def cells(name: Node, value: Node, unit: str) -> tuple[Cell, ...]:
        number = approximate(value)
        return (name, decimal_polar(number), decimal_rectangular(number), unit)

    return Table(
        ("", "polar", "rectangular", "unit" * any(unit for *_, unit in rows)),
        tuple(cells(*row) for row in rows),
    )


def fault_work(
    fault: Fault, solution: FaultSolution, per_unit: bool = False, working: bool = True
) -> Work:
    """With no `working`, just the conditions, the connection and the results."""
    d = Blackboard(fault.title, fault.notation)
    found = fault_results(fault, solution)
    is_numeric = not any(symbols(value) for pairs in found.values() for _, value in pairs)
    if working:
        # A value in symbols may name the impedance that it replaces, so it goes in at the end.
        numbers = {name: value for name, value in fault.values.items() if not symbols(value)}
        if fault.values:
            d.figure(named_values("name", [*fault.values], [*fault.values.values()]), "The data.")
        lines = work_fault(d, fault)
        if is_numeric and numbers == fault.values:
            put_in_values(d, fault, lines, per_unit)
    else:
        d.assume_all(*fault.conditions, why="The fault sets three conditions.")
        connection = find_connection(fault)
        d.remark(in_words(connection))
        if connection:
            d.figure(
                fault_and_connection(fault, connection), "The connection of the sequence networks."
            )
    if is_numeric:
        rows = [
            (name, value, "pu" if per_unit else "A" if key[0] == "I" else "V")
            for key, pairs in found.items()
            for name, value in pairs
        ]
        d.figure(value_table(rows), "All currents and voltages at the fault.")
    elif not working or any(value not in (INFINITY, ZERO) for value in fault.values.values()):
        equations = [Equation(name, value) for pairs in found.values() for name, value in pairs]
        if working:
            d.case("With the given values")
        d._items += [
            Step(equation, () if k else ("The solver gives these results.",), "stated")
            for k, equation in enumerate(equations)
        ]
    return single(d.section("fault"), fault.notation)


def study_work(study: SolvedStudy, notation: Notation) -> Work:
    return Work(study.network.title, notation, [Chapter("", study_sections(study, notation))])
