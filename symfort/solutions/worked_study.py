"""The worked solution of a study: the network, and then each fault."""

from dataclasses import replace

from symfort.circuits.fault import Fault
from symfort.circuits.study import SolvedFault, SolvedStudy
from symfort.circuits.study_readings import in_phases
from symfort.derivation.line import Line
from symfort.figures.networks import Port, sequence_network
from symfort.formula.build import substitute
from symfort.formula.notation import Notation
from symfort.formula.size import width
from symfort.formula.tree import INFINITY, ZERO, Equation, Parallel, symbols, walk
from symfort.render.document import Section
from symfort.solutions.blackboard import Blackboard, left, right
from symfort.solutions.fault_values import put_in_values, tell_meaning
from symfort.solutions.study_given import Names, data_table, introduce, is_drawn, work_data
from symfort.solutions.study_results import show_flows, show_prefault, tabulate_fault
from symfort.solutions.thevenin import EMF, broken_line, work_thevenin
from symfort.solutions.worked_fault import FaultWorking, work_fault
from symfort.support.messages import say

_LONGEST, _MOST_SYMBOLS = 80, 10  # in em; a longer result keeps its named parts
_CAPTIONS = (
    say("""The zero-sequence network. A neutral impedance counts three times, and no zero-sequence
        current passes a delta winding or an isolated star point."""),
    say("The positive-sequence network. The phase shifts of transformers are left out."),
    say("The negative-sequence network. It has no source."),
)


def study_sections(study: SolvedStudy, notation: Notation, part: str = "solution") -> list[Section]:
    if part == "question":
        return [_question(study, notation)]
    network = Blackboard(say("The network"), notation)
    if part == "solution":
        introduce(network, study)
        work_data(network, study)
    show_prefault(network, study)
    sections = [network.section("network")]
    for count, fault in enumerate(study.faults, 1):
        d = Blackboard(title_of(fault), notation)
        if part == "solution":
            work_study_fault(d, study, fault)
        elif fault.arithmetic.is_numeric:
            tabulate_fault(d, fault)
        else:
            _answer_in_symbols(d, fault)
        show_flows(d, study, fault)
        sections.append(d.section(f"fault-{count}"))
    return sections


def title_of(fault: SolvedFault) -> str:
    request, what = fault.request, fault.fault.title
    if request.line:
        return say("{id}: {fault}, in line {line}", id=request.id, fault=what, line=request.line)
    return say("{id}: {fault}, at bus {bus}", id=request.id, fault=what, bus=fault.bus)


def _question(study: SolvedStudy, notation: Notation) -> Section:
    d = Blackboard(say("The network"), notation)
    introduce(d, study)
    caption = say("""The elements. The impedances of a transformer are seen from its low-voltage
        side, and each zero-sequence impedance includes that of the neutral three times.""")
    d.figure(data_table(study, notation), caption)
    for unit in study.network.transformers:
        words = say(
            "The transformer {id} has the vector group {group} and the ratio {ratio}.",
            id=unit.id,
            group=str(unit.group),
            ratio=unit.ratio,
        )
        d.remark(words)
    for fault in study.faults:
        request = fault.request
        d.case(title_of(fault))
        told = [
            say("The fault has {impedance}.", impedance=e) for e in _own_impedances(fault.fault)
        ]
        if request.line and not broken_line(fault):
            words = say("It lies at {share} of the length, from the start.", share=request.at)
            told.append(words)
        d.paragraph(
            *told,
            say("""Draw the three sequence networks, and reduce each to its Thevenin equivalent.
                Find the currents at the fault, and the voltages at every bus."""),
        )
    if not study.faults:
        d.remark(say("Find the voltage at every bus, and the current in every element."))
    return d.section("network")


def _own_impedances(fault: Fault) -> list[Equation]:
    thevenin = (EMF, *fault.impedances)
    return [Equation(s, v) for s, v in fault.values.items() if s not in thevenin and v != s]


def work_study_fault(d: Blackboard, study: SolvedStudy, solved: SolvedFault) -> None:
    """Up to the currents and voltages at the fault itself."""
    numbers, fault, names = solved.arithmetic, solved.fault, Names(study, d.notation)
    if is_drawn(solved.network):
        _draw_networks(d, solved, names)
    if not numbers.is_numeric:
        known = work_thevenin(d, solved, names)
        _in_own_symbols(d, fault, work_fault(d, fault, briefly=True), known)
        return
    if is_drawn(solved.network):
        known = work_thevenin(d, solved, names)
        working = work_fault(d, fault, briefly=True)
        d.take_up(known)
        put_in_values(d, fault, working, solved.network.per_unit, known)
    tabulate_fault(d, solved)
    currents, voltages = (in_phases(x, numbers) for x in (solved.currents, solved.voltages))
    tell_meaning(d, fault, currents, voltages, solved.emf)


def _answer_in_symbols(d: Blackboard, solved: SolvedFault) -> None:
    numbers, fault = solved.arithmetic, solved.fault
    values = [Equation(s, numbers.in_full(v)) for s, v in fault.values.items()]
    currents = zip(fault.phase_symbols("I"), in_phases(solved.currents, numbers), strict=True)
    d.report([e for e in values if e.first != e.second], say("Seen from the fault:"))
    d.report([Equation(s, numbers.tree(i)) for s, i in currents], say("The currents at the fault:"))


def _in_own_symbols(d: Blackboard, fault: Fault, working: FaultWorking, known: list[Line]) -> None:
    own = [equation for equation in _own_impedances(fault) if equation.second != INFINITY]
    data = [*known, *d.assume_all(*own, why=say("The fault has impedances of its own."))]
    largest = next((line for line in working.currents[3:] if right(line) != ZERO), None)
    if largest is None:
        return
    named_parts = {left(name): right(name) for name in working.names[-1:]}
    written = substitute(substitute(right(largest), named_parts), {left(x): right(x) for x in data})
    if width(written) < _LONGEST and len(symbols(written)) <= _MOST_SYMBOLS:
        d.take_up(known)
        why = say("Put in the Thevenin values, to have the current by the data of the network.")
        line = d.consider(left(largest), why).rewrite(written)
        has_parallel = any(isinstance(part, Parallel) for part in walk(written))
        (line if has_parallel or width(written) > _LONGEST / 2 else line.skip().simplify()).result()


def _draw_networks(d: Blackboard, solved: SolvedFault, names: Names) -> None:
    network, numbers, fault = solved.network, solved.arithmetic, solved.fault
    emfs = {
        s.id: substitute(fault.sources[1], {EMF: numbers.shown(s.emf)}) for s in network.sources
    }
    d.remark(say("Each sequence has a network of its own, and the fault joins their terminals."))
    for role in (1, 2, 0):
        shown = [replace(b, ratio=numbers.shown(b.ratio, 4)) for b in names.branches(solved, role)]
        voltage, current = (fault.sequence_symbols(x)[role] for x in (fault.voltage, "I"))
        port = Port(solved.bus, broken_line(solved), voltage, current)
        buses = [bus.id for bus in network.buses]
        d.figure(sequence_network(buses, shown, emfs, port, d.notation), _CAPTIONS[role])
