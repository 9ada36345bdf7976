"""The worked solution of a study: the network, and then each fault."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from symfort.catalogue.lecture import Lecture, left, results, right
from symfort.catalogue.worked_fault import FaultWorking, put_in_values, work_fault
from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.fault import Fault
from symfort.circuits.network import Network
from symfort.circuits.sequence_networks import branches
from symfort.circuits.study import (
    DRAWN_BUSES,
    Flows,
    SolvedFault,
    SolvedStudy,
    Triple,
    between_lines,
    element_of,
    fault_level,
    in_phases,
    scaled_for,
)
from symfort.exact.textbook import decimal, decimal_polar
from symfort.formula.build import substitute
from symfort.formula.notation import (
    SEQUENCE_NAMES,
    Notation,
    matrix_order,
    phase_symbol,
    sequence_symbol,
)
from symfort.formula.size import width
from symfort.formula.tree import INFINITY, ZERO, Equation, Node, Parallel, Symbol, symbols, walk
from symfort.proof.line import Line
from symfort.proof.steps import Step
from symfort.render.document import Cell, Section, Table
from symfort.render.network_figures import one_line_diagram, sequence_network

_UNDEFINED = "undefined"
_NAME_LENGTH = 24
_LONGEST, _MOST_SYMBOLS = 80, 10  # in em; a longer result keeps its named parts
_MEANINGS = {
    "sc_mva": "the impedance behind its short-circuit power",
    "x_pu": "the leakage",
    "x0_pu": "the zero-sequence leakage",
}


def study_sections(study: SolvedStudy, notation: Notation) -> list[Section]:
    network = Lecture("The network", notation)
    work_network(network, study)
    sections = [network.section("network")]
    for count, fault in enumerate(study.faults, 1):
        lecture = Lecture(title_of(fault), notation)
        work_study_fault(lecture, fault)
        sections.append(lecture.section(f"fault-{count}"))
    return sections


def title_of(fault: SolvedFault) -> str:
    place = f"in line {fault.request.line}" if fault.request.line else f"at bus {fault.bus}"
    return f"{fault.request.id}: {fault.fault.title}, {place}"


def _is_drawn(network: Network) -> bool:
    return len(network.buses) <= DRAWN_BUSES


def _tag(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9]", "", name)[:8] or "x"


def work_network(d: Lecture, study: SolvedStudy) -> None:
    network, numbers = study.network, study.arithmetic
    units = "per unit" if network.per_unit else "volts, amperes and ohms"
    d.remark(
        (
            f"All values are in {units}. Voltages are from line to ground, and the current "
            f"at a terminal flows from the bus into the element.",
        )
    )
    if _is_drawn(network):
        faulted = list(
            dict.fromkeys(fault.request.bus for fault in study.faults if fault.request.bus)
        )
        d.figure(one_line_diagram(network, d.notation, faulted), ("The one-line diagram.",))
        for change in network.conversions:
            what = _MEANINGS.get(change.key, change.key.partition("_")[0])
            line = d.consider(
                change.formula,
                (f"For {change.element}, bring {what} {change.how}.",),
            )
            line.simplify() if symbols(change.formula) else line.evaluate(polar=False, digits=5)
    d.remark(("Before the fault the network is balanced, so only its positive sequence is alive.",))
    if numbers.is_numeric:
        _tables(d, network, study.prefault, numbers, sequences=False)
    else:
        _listing(d, study.prefault, numbers, roles=(1,))


def work_study_fault(d: Lecture, solved: SolvedFault) -> None:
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
        _fault_table(d, solved)
        _tables(d, network, solved.flows, numbers, sequences=True)
    else:
        d.remark(
            (
                "The rest of the network follows by superposition. Each transformer turns "
                "the positive sequence one way and the negative the other.",
            )
        )
        _listing(d, solved.flows_in_brief, numbers, roles=matrix_order(d.notation))
    if solved.flows.floating:
        names = ", ".join(bus for bus in solved.flows.voltages if bus in solved.flows.floating)
        d.remark(
            (
                f"No path leads to ground from {names}. There the zero-sequence voltage is "
                f"undefined, and so are the voltages to ground.",
            )
        )


def _in_own_symbols(d: Lecture, fault: Fault, working: FaultWorking, known: list[Line]) -> None:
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


def _draw_networks(d: Lecture, solved: SolvedFault) -> None:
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


def _thevenin(d: Lecture, solved: SolvedFault) -> list[Line]:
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


def _rows(names: Sequence[str], triple: Sequence[complex | None]) -> tuple[Cell, ...]:
    shortened = (
        name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 1] + "…" for name in names
    )
    return (
        *shortened,
        *(_UNDEFINED if value is None else decimal_polar(value) for value in triple),
    )


def _by_sequence(triple: Sequence[complex | None], notation: Notation) -> list[complex | None]:
    return [triple[role] and scaled_for(triple[role], notation) for role in matrix_order(notation)]


def _headers(letter: str, notation: Notation, sequences: bool) -> list[Symbol]:
    if sequences:
        return [sequence_symbol(notation, letter, role) for role in matrix_order(notation)]
    return [phase_symbol(notation, letter, k) for k in range(3)]


def _fault_table(d: Lecture, solved: SolvedFault) -> None:
    numbers, per_unit = solved.arithmetic, solved.network.per_unit
    volts, amperes, ohms = ("pu",) * 3 if per_unit else ("V", "A", "Ω")
    currents = in_phases(solved.currents, numbers)
    fault = solved.fault
    rows: list[tuple[Cell, ...]] = [("Thevenin EMF", decimal_polar(solved.emf), volts)]
    rows += [
        (
            f"{SEQUENCE_NAMES[role]}-sequence impedance",
            INFINITY if z is None else decimal_polar(z),
            ohms,
        )
        for role, z in enumerate(solved.impedances)
    ]
    rows += [
        (f"current in phase {label}", decimal_polar(current), amperes)
        for label, current in zip(fault.notation.phases, currents, strict=True)
    ]
    rows.append(("ground current", decimal_polar(3 * solved.currents[0]), amperes))
    if (level := fault_level(solved)) is not None:
        rows.append(
            (
                "fault level",
                decimal(level),
                "pu" if per_unit and not solved.network.base_mva else "MVA",
            )
        )
    d.figure(Table(("quantity", "value", "unit"), tuple(rows)), ("At the fault.",))


def _tables(
    d: Lecture, network: Network, flows: Flows, numbers: Arithmetic, sequences: bool
) -> None:
    notation = d.notation
    volts, amperes = ("per unit",) * 2 if network.per_unit else ("volts", "amperes")
    terminals = [
        (f"{element} {end}".removesuffix(" bus"), triple)
        for element, ends in flows.currents.items()
        for end, triple in ends.items()
    ]

    def table(
        first: str, headers: Sequence[Node], rows: Iterator[tuple[Cell, ...]], caption: str
    ) -> None:
        d.figure(Table((first, *headers), tuple(rows)), (caption,))

    if sequences:
        voltages = (
            (bus, [None if bus in flows.floating else v[0], *v[1:]])
            for bus, v in flows.voltages.items()
        )
        table(
            "bus",
            _headers("V", notation, True),
            (_rows([bus], _by_sequence(v, notation)) for bus, v in voltages),
            f"Sequence voltages, in {volts}.",
        )
    rows = (
        _rows([bus], [None] * 3 if bus in flows.floating else in_phases(v, numbers))
        for bus, v in flows.voltages.items()
    )
    table("bus", _headers("V", notation, False), rows, f"Voltages to ground, in {volts}.")
    if flows.floating:
        base = " of the voltage to ground" * network.per_unit
        pairs: list[Node] = [
            Symbol("V", notation.phases[k] + notation.phases[k - 2]) for k in range(3)
        ]
        table(
            "bus",
            pairs,
            (_rows([bus], between_lines(v, numbers)) for bus, v in flows.voltages.items()),
            f"Voltages between the lines, in {volts}{base}.",
        )
    if sequences:
        table(
            "terminal",
            _headers("I", notation, True),
            (_rows([name], _by_sequence(i, notation)) for name, i in terminals),
            f"Sequence currents, in {amperes}.",
        )
    table(
        "terminal",
        _headers("I", notation, False),
        (_rows([name], in_phases(i, numbers)) for name, i in terminals),
        f"Phase currents, in {amperes}.",
    )


def _listing(d: Lecture, flows: Flows, numbers: Arithmetic, roles: Sequence[int]) -> None:
    """Symbolic results, which the solver has checked against Kirchhoff's law at every bus."""
    groups = [
        ("V", bus, f"Bus {bus}:", v, bus in flows.floating) for bus, v in flows.voltages.items()
    ]
    groups += [
        (
            "I",
            element + end[0] * (end != "bus"),
            f"Into {element_of(element)}{f', at its {end} end' * (end != 'bus')}:",
            i,
            False,
        )
        for element, ends in flows.currents.items()
        for end, i in ends.items()
        if end != "to"
    ]
    steps = []
    for letter, name, title, triple, is_floating in groups:
        if len(roles) == 1 and not triple[1]:
            continue
        equations = _equations_of(
            letter,
            _tag(name),
            triple,
            numbers,
            d.notation,
            [r for r in roles if r or not is_floating],
            len(roles) > 1 and not is_floating,
        )
        steps += [
            Step(equation, () if k else (title,), "stated") for k, equation in enumerate(equations)
        ]
    used = {symbol for step in steps for symbol in symbols(step.equation)}
    parts = [
        Equation(name, value)
        for name, value in numbers.parts.items()
        if name in used and name.name == "K"
    ]
    d._items += [
        Step(part, () if k else ("These long parts get names.",), "assumed")
        for k, part in enumerate(parts)
    ] + steps


def _equations_of(
    letter: str,
    tag: str,
    triple: Triple,
    numbers: Arithmetic,
    notation: Notation,
    roles: Sequence[int],
    with_phases: bool,
) -> list[Equation]:
    values = [
        (sequence_symbol(notation, letter, role), scaled_for(triple[role], notation, numbers))
        for role in roles
    ]
    values += (
        zip(_headers(letter, notation, False), in_phases(triple, numbers), strict=True)
        if with_phases
        else ()
    )
    return [
        Equation(
            replace(name, index=f"{tag},{name.index}".rstrip(",")),
            numbers.by_signals(value) if value else ZERO,
        )
        for name, value in values
    ]
