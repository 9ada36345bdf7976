"""What a study shows on request: a summary, bus matrices, relays, and the peak current."""

from itertools import combinations_with_replacement

from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.bus_matrices import BusMatrix, admittance_matrix, impedance_matrix
from symfort.circuits.elimination import Scalar
from symfort.circuits.iec60909 import LOW_FREQUENCY
from symfort.circuits.solved_fault import SolvedFault
from symfort.circuits.study import SolvedStudy
from symfort.circuits.study_readings import fault_level, largest_current, peak_of, relay_loops
from symfort.exact.textbook import decimal, decimal_rectangular
from symfort.formula.build import call, divide, multiply, number, of_complex, substitute
from symfort.formula.notation import sequence_symbol
from symfort.formula.size import width
from symfort.formula.tree import INFINITY, ZERO, Equation, Node, Symbol
from symfort.render.document import Cell, Table
from symfort.solutions.blackboard import Blackboard
from symfort.solutions.study_given import in_decimals, subscripts
from symfort.solutions.study_results import TABLE_WIDTH, name_parts, shortened
from symfort.support import limits
from symfort.support.errors import InputError
from symfort.support.messages import say

_INITIAL, _PEAK = Symbol("I", "k", primes=2), Symbol("i", "peak")


def _rectangular(value: Scalar | None, numbers: Arithmetic) -> Node:
    if value is None:
        return INFINITY
    if not value:
        return ZERO
    return decimal_rectangular(value) if numbers.is_numeric else numbers.tree(value)


def show_summary(d: Blackboard, study: SolvedStudy) -> None:
    network = study.network
    if not (study.arithmetic.is_numeric and study.faults):
        return
    rows: list[tuple[Cell, ...]] = []
    for fault in study.faults:
        peak = peak_of(fault)
        for place in fault.places:
            request, level = place.request, fault_level(place)
            rows.append(
                (
                    shortened(fault.request.id),
                    shortened(request.line or place.bus),
                    request.kind or "–",
                    decimal(peak.initial if peak else largest_current(place)),
                    decimal(peak.peak if peak else abs(3 * place.currents[0])),
                    "–" if level is None else decimal(level),
                )
            )
    is_iec = bool(network.voltage_factors)
    currents = (_INITIAL, _PEAK) if is_iec else (say("largest current"), say("ground current"))
    caption = say(
        "Each fault's own currents, in {current}, and its level, in {power}.",
        current="pu" if network.per_unit and not is_iec else "A",
        power="pu" if network.per_unit and not network.base_mva else "MVA",
    )
    header = (say("fault"), say("place"), say("kind"), *currents, say("fault level"))
    d.figure(Table(header, tuple(rows)), caption)


def work_peak(d: Blackboard, solved: SolvedFault) -> None:
    if not (peak := peak_of(solved)):
        return
    why = say("The initial symmetrical current is the largest phase current, in amperes.")
    lines = [d.define(_INITIAL, decimal(peak.initial, 5), why)]
    ratio, kappa = Symbol("ρ"), Symbol("κ")
    why = say("""The ratio $R/X$ is that of the positive-sequence impedance with every reactance
        at 0.4 of the frequency, times 0.4. With one path to the fault, it is that path's own.""")
    if peak.impedance.imag > 0:
        parts = (decimal(part, 5) for part in (max(0, peak.impedance.real), peak.impedance.imag))
        lines.append(d.define(ratio, multiply(of_complex(LOW_FREQUENCY), divide(*parts)), why))
        in_decimals(d, lines[-1], 4)
        formula = substitute(d.node("1.02 + 0.98 e^{-3 x}"), {Symbol("x"): ratio})
    else:
        formula = d.node("1.02")
    why = say("The direct component decays with that ratio, which sets the first peak.")
    lines.append(d.define(kappa, formula, why))
    in_decimals(d, lines[-1], 4)
    lines.append(d.define(_PEAK, multiply(call("sqrt", number(2)), kappa, _INITIAL)))
    in_decimals(d, lines[-1], 4)
    d.set_aside(lines)


def show_matrices(d: Blackboard, study: SolvedStudy) -> None:
    buses = [bus.id for bus in study.network.buses]
    if len(buses) > limits.PRINTED_MATRIX_BUSES:
        raise InputError(
            f"the matrices of {len(buses)} buses would not fit on a page: ask for the format json"
        )
    d.remark(
        say("""The bus admittance matrix gives the currents fed into the buses from their voltages,
            and the bus impedance matrix is its inverse. The sources are short-circuited, and phase
            shifts are left out. Where a part has no path to ground, its impedances are
            infinite.""")
    )
    for role in (1, 2, 0)[: 2 + study.network.has_zero]:
        for letter, make in (("Y", admittance_matrix), ("Z", impedance_matrix)):
            name = sequence_symbol(d.notation, letter, role, "bus")
            if (matrix := make(study.circuit, role)) is None:
                d.remark(say("A branch has no impedance, so {name} does not exist.", name=name))
            else:
                _show_matrix(d, study, letter, role, matrix)


def _show_matrix(
    d: Blackboard, study: SolvedStudy, letter: str, role: int, matrix: BusMatrix
) -> None:
    buses = [shortened(bus.id) for bus in study.network.buses]
    cells = [[_rectangular(value, study.arithmetic) for value in row] for row in matrix]
    name = sequence_symbol(d.notation, letter, role, "bus")
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]
    if sum(widths) <= TABLE_WIDTH:
        rows: tuple[tuple[Cell, ...], ...] = tuple(
            (bus, *row) for bus, row in zip(buses, cells, strict=True)
        )
        d.figure(Table((say("bus"), *buses), rows), say("The matrix {name}.", name=name))
        return
    pairs = combinations_with_replacement(range(len(buses)), 2)
    entries = [(h, k, cells[h][k]) for h, k in pairs if cells[h][k] != ZERO]
    caption = say("The entries of {name} that are not zero. The matrix is symmetric.", name=name)
    if max(widths) <= TABLE_WIDTH:
        listing = tuple((buses[h], buses[k], cell) for h, k, cell in entries)
        d.figure(Table((say("bus"), say("bus"), name), listing), caption)
        return
    tags = list(subscripts({"B": [bus.id for bus in study.network.buses]}, 1).values())
    names = (sequence_symbol(d.notation, letter, role, tags[h] + tags[k]) for h, k, _ in entries)
    d.report([Equation(s, entry[2]) for s, entry in zip(names, entries, strict=True)], caption)


def show_relays(d: Blackboard, solved: SolvedFault) -> None:
    numbers, labels = solved.arithmetic, d.notation.phases
    pairs = [f"{labels[k]}–{labels[k - 2]}" for k in range(3)]
    loops = [*(say("{phase} to ground", phase=label) for label in labels), *pairs]
    for count, relay in enumerate(solved.network.relays):
        words = say(
            """The distance relay {id} stands in the line {line}, at bus {bus}. A loop between two
            phases divides their voltage by the difference of their currents. A loop to ground
            divides the voltage of its phase by that phase's current plus $3 k_0 I_0$, with
            {factor}.""",
            id=relay.id,
            line=relay.line,
            bus=relay.bus,
            factor=Equation(Symbol("k", "0"), _rectangular(numbers.value(relay.k0), numbers)),
        )
        d.remark(words)
        flows = solved.flows if numbers.is_numeric else solved.flows_in_brief
        ground, between = relay_loops(relay, flows, numbers)
        cells = [_rectangular(value, numbers) for value in (*ground, *between)]
        name_parts(d, numbers, cells)
        caption = say("The impedances that the relay {id} sees.", id=relay.id)
        if max(map(width, cells)) <= TABLE_WIDTH:
            d.figure(
                Table((say("loop"), Symbol("Z")), tuple(zip(loops, cells, strict=True))), caption
            )
        else:
            indices = [
                *(f"{label}G" for label in labels),
                *(pair.replace("–", "") for pair in pairs),
            ]
            names = (Symbol("Z", f"R{index}", primes=count) for index in indices)
            d.report(list(map(Equation, names, cells)), caption)
