"""The state of a study's network, before a fault and during it: tables, or else equations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.circuit import Flows, Triple
from symfort.circuits.elimination import Scalar
from symfort.circuits.network import Network
from symfort.circuits.solved_fault import Place, SolvedFault
from symfort.circuits.study import SolvedStudy
from symfort.circuits.study_readings import (
    base_current,
    between_lines,
    fault_level,
    in_phases,
    scaled_for,
)
from symfort.exact.textbook import decimal, decimal_polar, textbook
from symfort.formula.build import multiply
from symfort.formula.notation import Notation, matrix_order, phase_symbol, sequence_symbol
from symfort.formula.size import width
from symfort.formula.tree import INFINITY, ZERO, Equation, Node, Symbol, symbols
from symfort.render.document import Cell, Table
from symfort.solutions.blackboard import Blackboard
from symfort.solutions.study_given import element_subscripts, subscripts
from symfort.support.messages import listed, say

_NAME_LENGTH = 24
TABLE_WIDTH = 32  # em, for the values
_ELEMENT = say("element")
_ENDS = say("Each current flows from the bus into the element.")


@dataclass(frozen=True)
class Reading:
    """A bus, or an element where it meets a bus. None is a value that is undefined."""

    names: tuple[str, ...]
    subscript: str
    values: Sequence[Scalar | None]


def _bus_subscripts(network: Network) -> dict[str, str]:
    return subscripts({"B": [bus.id for bus in network.buses]}, 1)


def _buses(network: Network, flows: Flows) -> list[Reading]:
    tags = _bus_subscripts(network)
    return [Reading((bus,), tags.get(bus, bus), v) for bus, v in flows.voltages.items()]


def _terminals(study: SolvedStudy, flows: Flows, whole: Sequence[str | None] = ()) -> list[Reading]:
    """A plain line carries one current all along, unless it is among those to show `whole`."""
    elements, buses, found = element_subscripts(study.network), _bus_subscripts(study.network), []
    whole = [*whole, *(b.element for own in study.circuit.branches for b in own if b.label)]
    for (element, end), bus in study.circuit.terminals.items():
        if end != "to" or element in whole:
            tag = elements[element] + f",{buses[bus]}" * (end != "bus")
            found.append(Reading((element, bus), tag, flows.currents[element][end]))
    return found


def shortened(name: str) -> str:
    return name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 1] + "…"


def show_readings(
    d: Blackboard,
    numbers: Arithmetic,
    heads: Sequence[Symbol],
    places: list[Reading],
    caption: str,
    what: str = _ELEMENT,
) -> None:
    """A table, or where the formulas are too long for that, the equations of each place."""

    def cell(value: Scalar | None) -> Cell:
        if value is None:
            return say("undefined")
        if numbers.is_numeric:
            return decimal_polar(value)
        return numbers.by_signals(value) if value else ZERO

    cells = [list(map(cell, place.values)) for place in places]
    formulas = [c for row in cells for c in row if isinstance(c, Node)]
    name_parts(d, numbers, formulas)
    widths = (
        max(width(c) if isinstance(c, Node) else 5 for c in cs) for cs in zip(*cells, strict=True)
    )
    if sum(widths) <= TABLE_WIDTH:
        first = (what, say("bus"))[-len(places[0].names) :]
        rows = ((*map(shortened, p.names), *row) for p, row in zip(places, cells, strict=True))
        d.figure(Table((*first, *heads), tuple(rows)), caption)
        return
    d.remark(caption)
    for place, row in zip(places, cells, strict=True):
        *element, bus = place.names
        why = say("In {element}, at bus {bus}:", element=element[0], bus=bus) if element else ""
        named = (replace(s, index=f"{place.subscript},{s.index}".rstrip(",")) for s in heads)
        equations = [Equation(s, c) for s, c in zip(named, row, strict=True) if isinstance(c, Node)]
        d.report(equations, why or say("At bus {bus}:", bus=bus))


def name_parts(d: Blackboard, numbers: Arithmetic, formulas: Sequence[Node]) -> None:
    used = {symbol for formula in formulas for symbol in symbols(formula)}
    parts = [Equation(s, v) for s, v in numbers.parts.items() if s in used and s.name == "K"]
    written = {getattr(item, "equation", None) for item in d._items}
    new = [part for part in parts if part not in written]
    d.report(new, say("Long parts of the results get names."), are_names=True)


def sequence_heads(notation: Notation, letter: str) -> list[Symbol]:
    return [sequence_symbol(notation, letter, role) for role in matrix_order(notation)]


def phase_heads(notation: Notation, letter: str) -> list[Symbol]:
    return [phase_symbol(notation, letter, k) for k in range(3)]


def show_prefault(d: Blackboard, study: SolvedStudy) -> None:
    if study.network.voltage_factors:
        d.remark(say("IEC 60909 takes no account of the state before the fault."))
        return
    network, numbers, flows = study.network, study.arithmetic, study.prefault
    balanced = say("""Before the fault the network is balanced, so the first phase tells all: the
        other two lag it by 120 and 240 degrees.""")
    buses, terminals = (
        [replace(place, values=place.values[1:2]) for place in places]
        for places in (_buses(network, flows), _terminals(study, flows))
    )
    is_loaded = any(place.values[0] for place in terminals)
    d.paragraph(balanced, _ENDS if is_loaded else say("No current flows."))
    caption = say("The voltages before the fault, from phase to neutral.")
    show_readings(d, numbers, phase_heads(d.notation, "V")[:1], buses, caption)
    if is_loaded:
        caption = say("The currents before the fault.")
        show_readings(d, numbers, phase_heads(d.notation, "I")[:1], terminals, caption)


def tabulate_fault(d: Blackboard, solved: Place) -> None:
    numbers, per_unit, fault = solved.arithmetic, solved.network.per_unit, solved.fault
    volts, amperes, ohms = ("pu",) * 3 if per_unit else ("V", "A", "Ω")
    rows: list[tuple[Cell, ...]] = [(say("Thevenin EMF"), decimal_polar(solved.emf), volts)]
    titles = (
        say("zero-sequence impedance"),
        say("positive-sequence impedance"),
        say("negative-sequence impedance"),
    )
    for role in (1, 2, 0)[: 2 + solved.network.has_zero]:
        z = solved.impedances[role]
        rows.append((titles[role], INFINITY if z is None else decimal_polar(z), ohms))
    phases = fault.notation.phases
    currents = zip(phases, in_phases(solved.currents, numbers), strict=True)
    named = [(say("current in phase {phase}", phase=label), i) for label, i in currents]
    named += [(say("ground current"), 3 * solved.currents[0])] * (fault.voltage != "U")
    base = base_current(solved)
    for name, current in named:
        rows.append((name, decimal_polar(current), amperes))
        rows += [("", decimal_polar(current * base), "kA")] if base and current else []
    if fault.voltage == "U":
        for label, u in zip(phases, in_phases(solved.voltages, numbers), strict=True):
            rows.append((say("voltage across phase {phase}", phase=label), decimal_polar(u), volts))
    if (level := fault_level(solved)) is not None:
        unit = "pu" if per_unit and not solved.network.base_mva else "MVA"
        rows.append((say("fault level"), decimal(level), unit))
    header = (say("quantity"), say("value"), say("unit"))
    d.figure(Table(header, tuple(rows)), say("The results at the fault."))


def show_flows(
    d: Blackboard, study: SolvedStudy, solved: SolvedFault, in_full: bool = True
) -> None:
    """The whole network during a fault. The solver has checked Kirchhoff's law at every bus."""
    network, numbers, notation = study.network, solved.arithmetic, d.notation
    flows, ties = _by_one_current(solved)
    told = [say("The rest of the network follows by superposition, in each sequence.")]
    if any(study.circuit.lags.values()):
        told.append(
            say("A transformer turns the positive sequence one way, and the negative the other.")
        )
    told += [say("The fault gives {ties}.", ties=listed(*ties))] if ties else []
    if network.voltage_factors:
        told.append(say("Each bus is taken to start from $c$ times its nominal voltage."))
    d.paragraph(*told, _ENDS)
    faulted = [part.line for part in solved.request.parts]
    buses, terminals = _buses(solved.network, flows), _terminals(study, flows, faulted)

    def by_sequence(place: Reading) -> Reading:
        values = [scaled_for(value, notation, numbers) for value in place.values]
        values[0] = None if not place.names[1:] and place.names[0] in flows.floating else values[0]
        return replace(place, values=[values[role] for role in matrix_order(notation)])

    def by_phase(place: Reading) -> Reading:
        is_afloat = not place.names[1:] and place.names[0] in flows.floating
        return replace(
            place, values=[None] * 3 if is_afloat else in_phases([*place.values], numbers)
        )

    def show(heads: Sequence[Symbol], places: list[Reading], caption: str) -> None:
        show_readings(d, numbers, heads, places, caption)

    if in_full or not numbers.is_numeric:
        show(
            sequence_heads(notation, "V"), [*map(by_sequence, buses)], say("The sequence voltages.")
        )
    if in_full or numbers.is_numeric:
        show(phase_heads(notation, "V"), [*map(by_phase, buses)], say("The voltages to ground."))
    if afloat := [bus for bus in flows.voltages if bus in flows.floating]:
        words = say(
            """No path leads to ground from {buses}. There the zero-sequence voltage is undefined,
            and so are the voltages to ground.""",
            buses=", ".join(afloat),
        )
        d.remark(words)
        pairs = [Symbol("V", notation.phases[k] + notation.phases[k - 2]) for k in range(3)]
        lines = [replace(bus, values=between_lines([*bus.values], numbers)) for bus in buses]
        show(pairs, lines, say("The voltages between the lines, on the same base as the others."))
    if in_full:
        caption = say("The sequence currents.")
        show(sequence_heads(notation, "I"), [*map(by_sequence, terminals)], caption)
    show(phase_heads(notation, "I"), [*map(by_phase, terminals)], say("The phase currents."))


def _by_one_current(solved: SolvedFault) -> tuple[Flows, list[Equation]]:
    """Flows in symbols, by the positive-sequence current where the others are multiples of it."""
    numbers, (place, *others) = solved.arithmetic, solved.places
    flows = solved.flows if numbers.is_numeric else solved.flows_in_brief
    if numbers.is_numeric or others or not place.currents[1]:
        return flows, []
    names = place.fault.sequence_symbols("I")
    ratios = {
        k: textbook(place.currents[k] / place.currents[1]) for k in (0, 2) if place.currents[k]
    }
    ties = [Equation(names[k], multiply(r, names[1])) for k, r in ratios.items() if not symbols(r)]

    def tied(triple: Triple) -> Triple:
        for name, value in (tie.children for tie in ties):
            (variable,) = numbers.algebra.ring.support(numbers.value(name).numerator)
            triple = [entry.at(variable, numbers.value(value)) for entry in triple]
        return triple

    currents = {e: {end: tied(i) for end, i in ends.items()} for e, ends in flows.currents.items()}
    voltages = {bus: tied(v) for bus, v in flows.voltages.items()}
    return replace(flows, voltages=voltages, currents=currents), ties
