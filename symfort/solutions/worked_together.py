"""The working for several faults at once: each one's conditions, and the networks between them."""

from dataclasses import replace

from symfort.circuits.connection import connection_equations, find_connection, in_words
from symfort.circuits.elimination import Scalar
from symfort.circuits.solved_fault import Place, SolvedFault
from symfort.circuits.study_readings import in_phases, scaled_for
from symfort.exact.textbook import decimal_polar, decimal_rectangular
from symfort.formula.build import add_nonzero, multiply, negate, substitute
from symfort.formula.notation import matrix_order
from symfort.formula.tree import INFINITY, ONE, ZERO, Equation, Node, Symbol, symbols
from symfort.solutions.blackboard import Blackboard
from symfort.solutions.study_results import Reading, phase_heads, sequence_heads, show_readings
from symfort.support.messages import say


def title_of_place(id: str, place: Place) -> str:
    what, line = place.fault.title, place.request.line
    if line:
        return say("{id}: {fault}, in line {line}", id=id, fault=what, line=line)
    return say("{id}: {fault}, at bus {bus}", id=id, fault=what, bus=place.bus)


def work_together(d: Blackboard, solved: SolvedFault) -> None:
    d.remark(
        say("""Each fault sets three conditions of its own, and a letter tells its quantities from
            those of the others.""")
    )
    for place in solved.places:
        _conditions(d, place)
    _name_parts(d, solved)
    why: str = say("""Seen from the faults, each sequence network has one port for each. A unit
        current at one port gives a column of these coefficients, with the phase shifts
        of transformers.""")
    for role in (1, 2, 0)[: 2 + solved.network.has_zero]:
        d.assume_all(*_port_equations(solved, role), why=why)
        why = ""
    if solved.equations.modes:
        why = say("""A part of the zero-sequence network takes no current from the ground. Its level
            is one more unknown, and what enters it at one fault leaves it at another.""")
        d.assume_all(*(_balance(solved, mode) for mode in solved.equations.modes), why=why)
    d.remark(say("These are as many linear equations as there are unknowns. Solve them together."))
    answer_together(d, solved)


def _conditions(d: Blackboard, place: Place) -> None:
    fault = place.fault
    table: dict[Node, Node] = {}
    for letter in (fault.voltage, "I"):
        table |= {
            s: replace(s, index=f"{place.label},{s.index}") for s in fault.phase_symbols(letter)
        }
        table |= {s: place.symbol(letter, k) for k, s in enumerate(fault.sequence_symbols(letter))}
    own = {s for condition in fault.conditions for s in symbols(condition)}
    table |= {
        s: place.arithmetic.shown(v) for s, v in fault.values.items() if s in own and v != INFINITY
    }

    def tagged(equation: Equation) -> Equation:
        return Equation(*(substitute(side, table) for side in equation.children))

    title = say("{title}.", title=title_of_place(place.label, place))
    infinite = [Equation(s, v) for s, v in fault.values.items() if s in own and v == INFINITY]
    d.paragraph(title, *(say("The fault has {impedance}.", impedance=e) for e in infinite))
    if infinite:
        return
    d.assume_all(*map(tagged, fault.conditions))
    if connection := find_connection(fault):
        found = list(map(tagged, connection_equations(connection, fault)))
        d.report(found, say("In components, they read:"))
        d.paragraph(*in_words(connection)[:1])


def _coefficient(solved: SolvedFault, value: Scalar) -> Node:
    if not solved.arithmetic.is_numeric:
        return solved.arithmetic.tree(value)
    whole = {1 + 0j: ONE, -1 + 0j: negate(ONE)}.get(
        complex(round(value.real, 12), round(value.imag, 12))
    )
    return whole or decimal_rectangular(value, 5)


def _term(solved: SolvedFault, factor: Scalar, unknown: Node) -> Node:
    return multiply(_coefficient(solved, factor), unknown) if factor else ZERO


def _drive(place: Place, role: int) -> Symbol:
    return place.symbol("U" if place.request.is_break else "I", role)


def _port_equations(solved: SolvedFault, role: int) -> list[Equation]:
    numbers, equations, found = solved.arithmetic, solved.equations, []
    for k, place in enumerate(solved.places):
        steady = scaled_for(equations.steady[k], solved.notation, numbers) if role == 1 else 0
        terms = (
            [(decimal_polar(steady, 5) if numbers.is_numeric else numbers.tree(steady))]
            if steady
            else []
        )
        terms += [
            _term(solved, mode[k], Symbol("V", "lev", primes=count))
            for count, mode in enumerate(equations.modes if role == 0 else ())
        ]
        for transfer, other in zip(equations.transfers[role][k], solved.places, strict=True):
            terms.append(negate(_term(solved, transfer, _drive(other, role))))
        answer = place.symbol("I" if place.request.is_break else "V", role)
        found.append(Equation(answer, add_nonzero(*terms)))
    return found


def _balance(solved: SolvedFault, mode: list[Scalar]) -> Equation:
    terms = (
        _term(solved, -value if place.request.is_break else value, _drive(place, 0))
        for place, value in zip(solved.places, mode, strict=True)
    )
    return Equation(add_nonzero(*terms), ZERO)


def _name_parts(d: Blackboard, solved: SolvedFault) -> None:
    written = {getattr(item, "equation", None) for item in d._items}
    parts = (Equation(s, v) for s, v in solved.arithmetic.parts.items() if s.name != "K")
    why = say("The steady values at the ports, and the transfers between them, get names.")
    d.report([part for part in parts if part not in written], why, are_names=True)


def answer_together(d: Blackboard, solved: SolvedFault) -> None:
    numbers, notation = solved.arithmetic, solved.notation
    _name_parts(d, solved)

    def readings(values: list[list[Scalar]]) -> list[Reading]:
        pairs = zip(solved.places, values, strict=True)
        return [Reading((place.label, place.bus), place.label, own) for place, own in pairs]

    by_sequence = [
        [scaled_for(place.currents[role], notation, numbers) for role in matrix_order(notation)]
        for place in solved.places
    ]
    caption, first = say("The sequence currents at the faults."), say("fault")
    show_readings(d, numbers, sequence_heads(notation, "I"), readings(by_sequence), caption, first)
    by_phase = [in_phases(place.currents, numbers) for place in solved.places]
    caption = say("The phase currents at the faults.")
    show_readings(d, numbers, phase_heads(notation, "I"), readings(by_phase), caption, first)
