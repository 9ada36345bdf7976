"""Worked solutions of the user's own faults and studies, as documents and as data."""

from collections.abc import Sequence
from typing import Any

from symfort.circuits.connection import (
    connection_equations,
    find_connection,
    in_plain_words,
)
from symfort.circuits.fault import EMF, Fault
from symfort.circuits.fault_forms import shortest_results
from symfort.circuits.fault_solver import FaultSolution
from symfort.circuits.study import SolvedStudy, plain_errors
from symfort.exact.balls import approximate
from symfort.exact.textbook import decimal_polar, decimal_rectangular
from symfort.figures.faults import fault_and_connection
from symfort.formula.latex import latex
from symfort.formula.notation import Notation, matrix_order
from symfort.formula.tree import INFINITY, ZERO, Equation, Node, symbols
from symfort.render.document import Cell, Chapter, Section, Table, Work
from symfort.solutions.blackboard import Blackboard
from symfort.solutions.fault_values import put_in_values, tell_meaning
from symfort.solutions.letters import in_letters
from symfort.solutions.worked_fault import CONDITIONS, directions, show_connection, work_fault
from symfort.solutions.worked_study import study_sections
from symfort.support.messages import listed, say, translated


def single(section: Section, notation: Notation) -> Work:
    return Work(section.title, notation, [Chapter("", [section])])


def fault_results(fault: Fault, solution: FaultSolution) -> dict[str, list[tuple[Node, Node]]]:
    """Each triple with its symbols. Sequences stand in the order of the notation."""
    order, found = matrix_order(fault.notation), shortest_results(fault, solution)
    triples = {
        "I": (fault.phase_symbols("I"), found["currents"], range(3)),
        "V": (fault.phase_symbols(fault.voltage), found["voltages"], range(3)),
        "I_seq": (fault.sequence_symbols("I"), found["sequence_currents"], order),
        "V_seq": (fault.sequence_symbols(fault.voltage), found["sequence_voltages"], order),
    }
    return {
        key: [(names[k], values[k]) for k in places]
        for key, (names, values, places) in triples.items()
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
        ("", say("polar"), say("rectangular"), say("unit") if any(u for *_, u in rows) else ""),
        tuple(cells(*row) for row in rows),
    )


def fault_work(
    fault: Fault, solution: FaultSolution, per_unit: bool = False, part: str = "solution"
) -> Work:
    """The `answer` has just the conditions, the connection and the results."""
    work = _fault_work(fault, solution, per_unit, part)
    typed = {symbol for value in fault.values.values() for symbol in symbols(value)}
    return in_letters(work, typed) if fault.kind else work  # conditions bring their own letters


def _fault_work(fault: Fault, solution: FaultSolution, per_unit: bool, part: str) -> Work:
    d = Blackboard(fault.title, fault.notation)
    found = fault_results(fault, solution)
    is_numeric = not any(symbols(value) for pairs in found.values() for _, value in pairs)
    if part != "answer":
        _pose(d, fault, per_unit, is_alone=part == "question")
    if part == "question":
        return single(d.section("fault"), fault.notation)
    if part == "solution":
        lines = work_fault(d, fault)
        # A value in symbols may name the impedance that it replaces, so it goes in at the end.
        if is_numeric and not any(map(symbols, fault.values.values())):
            put_in_values(d, fault, lines, per_unit)
    else:
        d.assume_all(*fault.conditions, why=CONDITIONS)
        show_connection(d, fault, find_connection(fault))
    if is_numeric:
        rows = [
            (name, value, "pu" if per_unit else "A" if key[0] == "I" else "V")
            for key, pairs in found.items()
            for name, value in pairs
        ]
        d.figure(value_table(rows), say("All currents and voltages at the fault."))
        _tell_meaning(d, fault, found)
    elif part == "answer" or any(v not in (INFINITY, ZERO) for v in fault.values.values()):
        if part == "solution":
            d.case(say("With the given values"))
        equations = [Equation(name, value) for pairs in found.values() for name, value in pairs]
        d.report(equations, say("These are all currents and voltages at the fault."))
    return single(d.section("fault"), fault.notation)


def _pose(d: Blackboard, fault: Fault, per_unit: bool, is_alone: bool) -> None:
    """The problem. The solution goes on to state the conditions and to draw the fault itself."""
    told = [
        say("""A symmetric network is seen from the place of a fault as an EMF $E$ from phase to
            neutral, behind its three sequence impedances."""),
    ]
    if data := [Equation(*pair) for pair in fault.values.items() if pair[0] != pair[1]]:
        values = listed(*data)
        told.append(
            say("In per unit, {values}.", values=values)
            if per_unit
            else say("In volts and ohms, {values}.", values=values)
        )
    task = say("Find the currents and voltages at the fault, in sequences and in phases.")
    d.paragraph(*told, task)
    if is_alone and fault.kind:
        d.figure(fault_and_connection(fault, None), directions(fault))
    elif is_alone:
        d.assume_all(*fault.conditions, why=CONDITIONS)
        d.remark(directions(fault))


def _tell_meaning(d: Blackboard, fault: Fault, found: dict[str, list[tuple[Node, Node]]]) -> None:
    emf = fault.values.get(EMF, EMF)
    if not symbols(emf) and fault.sources[0] == fault.sources[2] == ZERO:
        currents, voltages = ([approximate(value) for _, value in found[key]] for key in "IV")
        tell_meaning(d, fault, currents, voltages, approximate(emf))


def study_work(
    study: SolvedStudy,
    notation: Notation,
    part: str = "solution",
    summary: bool = False,
    matrices: bool = False,
) -> Work:
    with plain_errors():
        sections = study_sections(study, notation, part, summary, matrices)
    work = Work(translated(study.network.title), notation, [Chapter("", sections)])
    return in_letters(work, study.arithmetic.data)
