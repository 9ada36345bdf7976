"""The worked solution of a study: the network, and then each fault."""

from symfort.circuits.fault import Fault
from symfort.circuits.solved_fault import Place, SolvedFault
from symfort.circuits.study import SolvedStudy
from symfort.circuits.study_readings import in_phases
from symfort.derivation.line import Line
from symfort.formula.build import substitute
from symfort.formula.notation import Notation
from symfort.formula.size import width
from symfort.formula.tree import INFINITY, ZERO, Equation, Parallel, symbols, walk
from symfort.render.document import Section
from symfort.solutions.blackboard import Blackboard, left, right
from symfort.solutions.fault_values import put_in_values, tell_meaning
from symfort.solutions.study_drawings import draw_networks
from symfort.solutions.study_given import Names, data_table, introduce, is_drawn, work_data
from symfort.solutions.study_results import show_flows, show_prefault, tabulate_fault
from symfort.solutions.study_tools import show_matrices, show_relays, show_summary, work_peak
from symfort.solutions.thevenin import EMF, work_thevenin
from symfort.solutions.worked_fault import CONDITIONS, FaultWorking, work_fault
from symfort.solutions.worked_together import answer_together, title_of_place, work_together
from symfort.support.messages import listed, say

_LONGEST, _MOST_SYMBOLS = 80, 10  # in em; a longer result keeps its named parts


def study_sections(
    study: SolvedStudy, notation: Notation, part: str, summary: bool, matrices: bool
) -> list[Section]:
    """A `summary` has each fault's own currents, with no working."""
    if part == "question":
        return [_question(study, notation)]
    network = Blackboard(say("Summary") if summary else say("The network"), notation)
    if found := study.arithmetic.data:
        network.remark(say("The data are in the symbols {symbols}.", symbols=listed(*found)))
    if summary:
        show_summary(network, study)
    else:
        if part == "solution":
            introduce(network, study)
            work_data(network, study)
        show_prefault(network, study)
    if matrices:
        show_matrices(network, study)
    sections = [network.section("network")]
    is_tabulated = summary and study.arithmetic.is_numeric
    for count, fault in enumerate(() if is_tabulated else study.faults, 1):
        d = Blackboard(title_of(fault), notation)
        if part == "solution" and not summary:
            work_study_fault(d, study, fault)
        else:
            _answer(d, fault)
        if not summary:
            show_flows(d, study, fault)
            show_relays(d, fault)
        sections.append(d.section(f"fault-{count}"))
    return sections


def title_of(fault: SolvedFault) -> str:
    if fault.places[1:]:
        return say("{id}: Several faults at once", id=fault.request.id)
    return title_of_place(fault.request.id, fault.places[0])


def _question(study: SolvedStudy, notation: Notation) -> Section:
    d = Blackboard(say("The network"), notation)
    introduce(d, study)
    caption = say("""The elements. The impedances of a transformer are seen from its low-voltage
        side, and each zero-sequence impedance includes that of the neutral three times.""")
    d.figure(data_table(study, notation), caption)
    d.paragraph(*dict.fromkeys(words for e in study.network.elements for words in e.remarks()))
    groups = {
        e.id: e.glyph().caption for e in study.network.elements if e.glyph().shape == "windings"
    }
    for id, group in groups.items():
        ratios = (b.ratio for b in study.circuit.branches[1] if b.element == id)
        words = say(
            "The transformer {id} has the vector group {group} and the ratio {ratio}.",
            id=id,
            group=group,
            ratio=listed(*ratios),
        )
        d.remark(words)
    for i in study.circuit.injections:
        current = study.arithmetic.shown(i.during.value)
        d.remark(
            say("During a fault, {id} feeds the current {current}.", id=i.element, current=current)
        )
    for fault in study.faults:
        d.case(title_of(fault))
        for place in fault.places:
            _pose(d, place)
        d.remark(
            say("""Draw the three sequence networks, and reduce each to its Thevenin equivalent.
                Find the currents at the fault, and the voltages at every bus."""),
        )
    if not study.faults:
        d.remark(say("Find the voltage at every bus, and the current in every element."))
    return d.section("network")


def _pose(d: Blackboard, place: Place) -> None:
    request = place.request
    told = [say("{title}.", title=title_of_place(place.label, place))] if place.label else []
    told += [say("The fault has {impedance}.", impedance=e) for e in _own_impedances(place.fault)]
    if request.line and not (request.is_break and request.at == ZERO):
        told.append(say("It lies at {share} of the length, from the start.", share=request.at))
    d.paragraph(*told)
    d.report(request.conditions, CONDITIONS, are_names=False)


def _own_impedances(fault: Fault) -> list[Equation]:
    thevenin = (EMF, *fault.impedances)
    return [Equation(s, v) for s, v in fault.values.items() if s not in thevenin and v != s]


def work_study_fault(d: Blackboard, study: SolvedStudy, solved: SolvedFault) -> None:
    """Up to the currents and voltages at the fault itself."""
    numbers, (place, *others), names = solved.arithmetic, solved.places, Names(study, d.notation)
    is_small, fault = is_drawn(study.network), place.fault
    if is_small:
        draw_networks(d, solved, names)
    if others:
        work_together(d, solved)
        return
    if not numbers.is_numeric:
        known = work_thevenin(d, solved, names)
        _in_own_symbols(d, fault, work_fault(d, fault, briefly=True), known)
        return
    if is_small:
        known = work_thevenin(d, solved, names)
        working = work_fault(d, fault, briefly=True)
        d.take_up(known)
        put_in_values(d, fault, working, solved.network.per_unit, known)
    _answer(d, solved)
    currents, voltages = (in_phases(x, numbers) for x in (place.currents, place.voltages))
    tell_meaning(d, fault, currents, voltages, place.emf)


def _answer(d: Blackboard, solved: SolvedFault) -> None:
    numbers, (place, *others) = solved.arithmetic, solved.places
    if others:
        answer_together(d, solved)
    elif numbers.is_numeric:
        tabulate_fault(d, place)
        work_peak(d, solved)
    else:
        fault, hidden = place.fault, place.fault.impedances[: not solved.network.has_zero]
        values = [
            Equation(s, numbers.in_full(v)) for s, v in fault.values.items() if s not in hidden
        ]
        currents = zip(fault.phase_symbols("I"), in_phases(place.currents, numbers), strict=True)
        d.report([e for e in values if e.first != e.second], say("Seen from the fault:"))
        d.report(
            [Equation(s, numbers.tree(i)) for s, i in currents], say("The currents at the fault:")
        )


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
