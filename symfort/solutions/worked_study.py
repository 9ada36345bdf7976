"""The worked solution of a study: the network, and then each fault."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from symfort.circuits.fault import Fault
from symfort.circuits.network import Conversion, Network
from symfort.circuits.sequence_networks import branches
from symfort.circuits.study import (
    DRAWN_BUSES,
    SolvedFault,
    SolvedStudy,
)
from symfort.derivation.line import Line
from symfort.exact.textbook import decimal_polar
from symfort.figures.networks import one_line_diagram, sequence_network
from symfort.formula.build import substitute
from symfort.formula.notation import (
    SEQUENCE_NAMES,
    Notation,
    matrix_order,
)
from symfort.formula.size import width
from symfort.formula.tree import INFINITY, ZERO, Equation, Parallel, Symbol, symbols, walk
from symfort.render.document import Section
from symfort.solutions.blackboard import Blackboard, left, results, right
from symfort.solutions.study_results import list_flows, tabulate_fault, tabulate_flows
from symfort.solutions.worked_fault import FaultWorking, put_in_values, work_fault

_LONGEST, _MOST_SYMBOLS = 80, 10  # in em; a longer result keeps its named parts
_MEANINGS = {
    "sc_mva": "the impedance behind its short-circuit power",
    "x_pu": "the leakage",
    "x0_pu": "the zero-sequence leakage",
}


def study_sections(study: SolvedStudy, notation: Notation) -> list[Section]:
    network = Blackboard("The network", notation)
    work_network(network, study)
    sections = [network.section("network")]
    for count, fault in enumerate(study.faults, 1):
        lecture = Blackboard(title_of(fault), notation)
        work_study_fault(lecture, fault)
        sections.append(lecture.section(f"fault-{count}"))
    return sections


def title_of(fault: SolvedFault) -> str:
    place = f"in line {fault.request.line}" if fault.request.line else f"at bus {fault.bus}"
    return f"{fault.request.id}: {fault.fault.title}, {place}"


def _is_drawn(network: Network) -> bool:
    return len(network.buses) <= DRAWN_BUSES


def work_network(d: Blackboard, study: SolvedStudy) -> None:
    network, numbers = study.network, study.arithmetic
    units = "per unit" if network.per_unit else "volts, amperes and ohms"
    d.remark(
        (
            f"All values are in {units}. Voltages are from line to ground, and the current "
            f"at a terminal flows from the bus into the element.",
        )
    )
    if _is_drawn(network):
        d.figure(one_line_diagram(network, d.notation), ("The one-line diagram.",))
        _conversions(d, network.conversions)
    d.remark(("Before the fault the network is balanced, so only its positive sequence is alive.",))
    if numbers.is_numeric:
        tabulate_flows(d, network, study.prefault, numbers, sequences=False)
    else:
        list_flows(d, study.prefault, numbers, roles=(1,))


def _conversions(d: Blackboard, conversions: Sequence[Conversion]) -> None:
    for (element, how), group in groupby(conversions, lambda change: (change.element, change.how)):
        changes = list(group)
        *others, last = (_MEANINGS.get(c.key, c.key.partition("_")[0]) for c in changes)
        what = f"{', '.join(others)} and {last}" if others else last
        d.remark((f"For {element}, bring {what} {how}.",))
        for change in changes:
            line = d.consider(change.formula)
            line.simplify() if symbols(change.formula) else line.evaluate(polar=False, digits=5)


def work_study_fault(d: Blackboard, solved: SolvedFault) -> None:
    network, numbers, fault = solved.network, solved.arithmetic, solved.fault
    if _is_drawn(network):
        _draw_networks(d, solved)
    if not numbers.is_numeric:
        known = _thevenin(d, solved)
        d.set_aside(known)
        _in_own_symbols(d, fault, work_fault(d, fault), known)
    elif _is_drawn(network):
        known = _thevenin(d, solved)
        put_in_values(d, fault, work_fault(d, fault), network.per_unit, known)
    if numbers.is_numeric:
        tabulate_fault(d, solved)
        tabulate_flows(d, network, solved.flows, numbers, sequences=True)
    else:
        d.remark(
            (
                "The rest of the network follows by superposition. Each transformer turns "
                "the positive sequence one way and the negative the other.",
            )
        )
        list_flows(d, solved.flows_in_brief, numbers, roles=matrix_order(d.notation))
    if solved.flows.floating:
        names = ", ".join(bus for bus in solved.flows.voltages if bus in solved.flows.floating)
        d.remark(
            (
                f"No path leads to ground from {names}. There the zero-sequence voltage is "
                f"undefined, and so are the voltages to ground.",
            )
        )


def _in_own_symbols(d: Blackboard, fault: Fault, working: FaultWorking, known: list[Line]) -> None:
    named = {left(line) for line in known}
    own = [
        Equation(s, v) for s, v in fault.values.items() if v not in (INFINITY, s) and s not in named
    ]
    data = [*known, *d.assume_all(*own, why="The fault's own impedances are these.")]
    largest = next((line for line in working.currents[3:] if right(line) != ZERO), None)
    if largest is None:
        return
    named_parts = {left(name): right(name) for name in working.names[-1:]}
    written = substitute(substitute(right(largest), named_parts), {left(x): right(x) for x in data})
    if width(written) < _LONGEST and len(symbols(written)) <= _MOST_SYMBOLS:
        d.take_up(known)
        line = d.consider(left(largest), "In the symbols of the network:").rewrite(right(largest))
        line = line.rewrite(written)
        has_parallel = any(isinstance(part, Parallel) for part in walk(written))
        (line if has_parallel or width(written) > _LONGEST / 2 else line.simplify()).result()


def _draw_networks(d: Blackboard, solved: SolvedFault) -> None:
    network, numbers = solved.network, solved.arithmetic
    emfs = {source.id: numbers.shown(source.emf, 4) for source in network.sources}
    for role in (1, 2, 0):
        shown = [
            replace(b, impedance=numbers.shown(b.impedance, 3)) for b in branches(network, role)
        ]
        drawing = sequence_network([bus.id for bus in network.buses], shown, emfs, d.notation)
        notes = (
            "A neutral impedance counts three times, and a delta winding lets no zero "
            "sequence through.",
            "Phase shifts are left out until the end.",
            "It has no source.",
        )
        d.figure(drawing, (f"The {SEQUENCE_NAMES[role]}-sequence network. {notes[role]}",))


def _thevenin(d: Blackboard, solved: SolvedFault) -> list[Line]:
    numbers, fault = solved.arithmetic, solved.fault
    is_break = fault.voltage == "U"
    emf = Symbol("E", "th")
    value = (
        decimal_polar(solved.emf, 5) if numbers.is_numeric else numbers.in_full(fault.values[emf])
    )
    why = (
        "The EMF at the break is the line's current before it, times the impedance of its loop."
        if is_break
        else "The Thevenin EMF is the voltage at the fault before it strikes."
    )
    lines = [d.name(emf, value, why)] if value != emf else []
    d.remark(
        "The Thevenin impedances are seen from the fault with the sources at zero. Each "
        "agrees with the nodal equations of its network."
    )
    for role in (1, 2, 0):
        name, impedance, reduction = (
            fault.impedances[role],
            solved.impedances[role],
            solved.reductions[role],
        )
        if impedance is None:
            d.remark(
                (
                    f"The {SEQUENCE_NAMES[role]} network has no closed path there, so ",
                    name,
                    " is infinite.",
                )
            )
            continue
        exact = numbers.in_full(numbers.tree(impedance))
        line = d.name(name, reduction or numbers.shown(exact))
        lines.append(
            line.evaluate(polar=False, digits=5)
            if numbers.is_numeric and reduction and numbers.shown(reduction) != reduction
            else line
        )
    return results(lines)
