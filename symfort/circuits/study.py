"""Solves a network before each fault and during it, by superposition on the sequence networks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.fault import Fault, fault_impedances, preset
from symfort.circuits.fault_solver import solve_fault
from symfort.circuits.network import Bus, Network, StudiedFault, bus_lags
from symfort.circuits.nodal import Nodal, Scalar, State, is_same
from symfort.circuits.reduction import reduced
from symfort.circuits.sequence_networks import branches
from symfort.formula.build import multiply, subtract
from symfort.formula.notation import Notation, phase_symbol, sequence_symbol
from symfort.formula.plain import plain
from symfort.formula.tree import INFINITY, ONE, ZERO, Node, Symbol, symbols
from symfort.proof.transform import scale
from symfort.support.errors import InputError, LimitError, UndecidableError

DRAWN_BUSES = 8
_SECTION = "\0"  # joins a line's id to the number of its section
Triple = list[Scalar]


@dataclass(frozen=True)
class Flows:
    """Sequence quantities in each bus's true frame, with 1/3 in the transform.

    A bus in `floating` has an undefined zero-sequence voltage. Currents flow into the element.
    """

    voltages: dict[str, Triple]
    floating: frozenset[str]
    currents: dict[str, dict[str, Triple]]


@dataclass(frozen=True)
class SolvedFault:
    """`network` has a faulted line cut in two. None is an infinite Thevenin impedance."""

    request: StudiedFault
    network: Network
    bus: str
    arithmetic: Arithmetic
    fault: Fault
    emf: Scalar
    impedances: list[Scalar | None]
    reductions: list[Node | None]
    voltages: Triple
    currents: Triple
    flows: Flows
    flows_in_brief: Flows  # in symbols, by the fault's own sequence currents


@dataclass(frozen=True)
class SolvedStudy:
    network: Network
    arithmetic: Arithmetic
    prefault: Flows
    faults: list[SolvedFault]


def values_of(network: Network) -> list[Node]:
    found = [
        node
        for role in range(3)
        for b in branches(network, role)
        for node in (b.impedance, b.ratio)
    ]
    return (
        found
        + [s.emf for s in network.sources]
        + [x for f in network.faults for x in (f.at, f.zf, f.zg)]
    )


def _require_free_names(network: Network, notation: Notation) -> None:
    """A datum must not have the name of something that the solution works out."""
    taken = {
        make(notation, letter, k)
        for make in (phase_symbol, sequence_symbol)
        for letter in "VUI"
        for k in range(3)
    }
    named = {symbol for value in values_of(network) for symbol in symbols(value)}
    for key, symbol in fault_impedances(notation).items():
        if any(getattr(fault, key) not in (ZERO, symbol) for fault in network.faults):
            taken.add(symbol)
    if clashes := sorted(plain(symbol, notation) for symbol in named & taken):
        raise InputError(
            f"the solution has its own use for {', '.join(clashes)}: give the value another symbol"
        )


def solve_study(network: Network, notation: Notation) -> SolvedStudy:
    _require_free_names(network, notation)
    try:
        whole = _Circuit(network)
        prefault = whole.flows([None, whole.prefault, None], [None] * 3)
        faults = [_solved(network, request, whole, notation) for request in network.faults]
    except LimitError as error:
        advice = "this network is too large to solve in symbols: give numbers to some of the values"
        raise InputError(str(error) if "give numbers" in str(error) else advice) from None
    except UndecidableError as error:
        raise InputError(f"a value of the study cannot be used: {error}") from None
    return SolvedStudy(network, whole.arithmetic, prefault, faults)


def _solved(
    network: Network, request: StudiedFault, whole: "_Circuit", notation: Notation
) -> SolvedFault:
    bus = request.bus or ""
    if request.line and not request.kind.startswith("open"):
        network, bus = _cut(network, request)
    circuit = (
        whole if network is whole.network and whole.arithmetic.is_numeric else _Circuit(network)
    )
    try:
        return circuit.fault(request, bus, notation)
    except InputError as error:
        raise InputError(f"fault {request.id!r}: {error}") from None


def _cut(network: Network, request: StudiedFault) -> tuple[Network, str]:
    line = next(line for line in network.lines if line.id == request.line)
    name = "F"
    while any(bus.id == name for bus in network.buses):
        name += "'"
    near, far = (
        replace(
            line,
            id=f"{line.id}{_SECTION}{k}",
            zero=multiply(share, line.zero),
            positive=multiply(share, line.positive),
        )
        for k, share in ((1, request.at), (2, subtract(ONE, request.at)))
    )
    lines = [
        p
        for old in network.lines
        for p in ((replace(near, end=name), replace(far, start=name)) if old is line else (old,))
    ]
    place = next(k for k, bus in enumerate(network.buses) if bus.id == line.start)
    buses = (
        *network.buses[: place + 1],
        Bus(name, network.buses[place].kv),
        *network.buses[place + 1 :],
    )
    return replace(network, buses=buses, lines=tuple(lines)), name


def element_of(branch_id: str) -> str:
    return branch_id.partition(_SECTION)[0]


class _Circuit:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.arithmetic = numbers = Arithmetic(values_of(network))
        self.lags, _ = bus_lags(network)
        buses = [bus.id for bus in network.buses]
        self.nodal = [Nodal(buses, branches(network, role), numbers.value) for role in range(3)]
        emfs = {
            k: numbers.value(source.emf)
            * numbers.turn(0 if source.follows_bus else self.lags[source.bus])
            for k, source in enumerate(network.sources)
        }
        self.prefault = self.nodal[1].solve({}, emfs)

    def turn(self, bus: str, role: int) -> Scalar:
        """From a bus's own frame to the true one."""
        return self.arithmetic.turn((0, -1, 1)[role] * self.lags[bus])

    def flows(
        self,
        base: Sequence[State | None],
        change: Sequence[tuple[State, Scalar] | None],
        held: Sequence[str] = (),
    ) -> Flows:
        """The sum, in each sequence, of a state and a multiple of another."""
        numbers, zero = self.arithmetic, self.nodal[0].zero

        def total(role: int, bus: str | None, k: int = 0) -> Scalar:
            steady, scaled = base[role], change[role]
            terms = [(steady, 1)] if steady else []
            values = [
                numbers.named(s.voltages[bus] if bus else s.currents[k]) * factor
                for s, factor in (*terms, *([scaled] if scaled else []))
            ]
            cancels = len(values) == 2 and is_same(values[0], -values[1])
            return zero if cancels else sum(values, zero)

        voltages = {
            bus: [total(role, bus) * self.turn(bus, role) for role in range(3)]
            for bus in self.nodal[0].buses
        }
        currents: dict[str, dict[str, Triple]] = {}
        for role in (1, 2, 0):
            for k, branch in enumerate(self.nodal[role].branches):
                current, section = total(role, None, k), branch.element.partition(_SECTION)[2]
                ends = (branch.start, current / self.nodal[role].ratios[k]), (branch.end, -current)
                for (bus, value), terminal, hidden in zip(
                    ends, branch.terminals, "21", strict=True
                ):
                    if bus is not None and section != hidden:
                        triple = currents.setdefault(element_of(branch.element), {}).setdefault(
                            terminal, [zero] * 3
                        )
                        triple[role] = value * self.turn(bus, role)
        return Flows(voltages, frozenset(self.nodal[0].floating) - set(held), currents)

    def _at_bus(self, bus: str, role: int) -> tuple[State, Scalar | None]:
        """The answer to a unit current, or in a floating part to a unit voltage."""
        nodal = self.nodal[role]
        if part := nodal.floating.get(bus):
            voltages = {
                other: part[other] / part[bus] if other in part else nodal.zero
                for other in nodal.buses
            }
            return State(voltages, [nodal.zero] * len(nodal.branches)), None
        state = nodal.solve({bus: nodal.one}, {})
        return state, state.voltages[bus]

    def _across_break(self, line: str, role: int) -> tuple[State, Scalar | None]:
        """The answer to a unit EMF in the line."""
        nodal = self.nodal[role]
        k = self._number(line, role)
        state = nodal.solve({}, {k: nodal.one})
        branch, apart = nodal.branches[k], nodal.floating_parts(without=k)
        is_dead_end = apart.get(branch.start or "") is not apart.get(branch.end)
        return state, None if is_dead_end or not state.currents[k] else nodal.one / state.currents[
            k
        ]

    def _number(self, element: str, role: int) -> int:
        return next(
            k for k, branch in enumerate(self.nodal[role].branches) if branch.element == element
        )

    def _reduction(
        self, bus: str, line: str | None, role: int, impedance: Scalar | None
    ) -> Node | None:
        """The series and parallel form, where there is one and the nodal solution confirms it."""
        nodal = self.nodal[role]
        if impedance is None or len(nodal.buses) > DRAWN_BUSES:
            return None
        shown = [replace(b, impedance=self.arithmetic.shown(b.impedance)) for b in nodal.branches]
        written = reduced(shown, bus, line)
        try:
            value = written and self.arithmetic.value(written)
        except UndecidableError:
            return None
        agrees = written and (
            abs(value - impedance) <= 1e-3 * abs(impedance)
            if self.arithmetic.is_numeric
            else is_same(value, impedance)
        )
        return written if agrees else None

    def fault(self, request: StudiedFault, bus: str, notation: Notation) -> SolvedFault:
        numbers = self.arithmetic
        line = request.line if request.kind.startswith("open") else None
        answers = [
            self._across_break(line, role) if line else self._at_bus(bus, role) for role in range(3)
        ]
        if line:
            k = self._number(line, 1)
            bus = self.nodal[1].branches[k].start or ""
            if answers[1][1] is None:
                raise InputError(
                    f"the line {line!r} feeds no load and closes no loop, so a break in it "
                    f"changes no current"
                )
        driving = answers[1][1] * self.prefault.currents[k] if line else self.prefault.voltages[bus]
        reductions = [self._reduction(bus, line, role, z) for role, (_, z) in enumerate(answers)]
        names = [sequence_symbol(notation, "Z", role, "th") for role in range(3)]
        impedances = [
            z and numbers.named(z, name, written)
            for (_, z), name, written in zip(answers, names, reductions, strict=True)
        ]
        emf = numbers.named(driving, Symbol("E", "th")) * self.turn(bus, 1)
        fault = self._with_values(request, notation, emf, impedances)
        usual = self._with_values(request, replace(notation, scaling="1/3"), emf, impedances)
        solution = solve_fault(usual, numbers.algebra)
        voltages, currents = (
            [numbers.of_element(x) for x in triple]
            for triple in (solution.sequence_voltages, solution.sequence_currents)
        )
        grounds = request.kind.endswith("g") and INFINITY not in (request.zf, request.zg)
        held = list(self.nodal[0].floating.get(bus, ())) if grounds else []

        def flows_for(v: Triple, i: Triple) -> Flows:
            amounts = (
                -v[role] if line else v[role] if z is None else -i[role]
                for role, (_, z) in enumerate(answers)
            )
            change = [
                (answers[role][0], amount / self.turn(bus, role))
                for role, amount in enumerate(amounts)
            ]
            return self.flows([None, self.prefault, None], change, held)

        flows = brief = flows_for(voltages, currents)
        if not numbers.is_numeric:
            share = numbers.value(scale(notation.scaling, False))
            named = (
                zip(triple, fault.sequence_symbols(x), strict=True)
                for triple, x in ((voltages, fault.voltage), (currents, "I"))
            )
            brief = flows_for(
                *(
                    [value and share * numbers.value(name) for value, name in pairs]
                    for pairs in named
                )
            )
        return SolvedFault(
            request,
            self.network,
            bus,
            numbers,
            fault,
            emf,
            impedances,
            reductions,
            voltages,
            currents,
            flows,
            brief,
        )

    def _with_values(
        self,
        request: StudiedFault,
        notation: Notation,
        emf: Scalar,
        impedances: list[Scalar | None],
    ) -> Fault:
        numbers = self.arithmetic
        zf, zg = (
            ZERO if value == ZERO else symbol
            for value, symbol in zip(
                (request.zf, request.zg), fault_impedances(notation).values(), strict=True
            )
        )
        fault = preset(request.kind, notation, request.phases, zf, zg, Symbol("E", "th"))
        names = tuple(sequence_symbol(notation, "Z", role, "th") for role in range(3))
        values: dict[Node, Node] = {
            name: INFINITY if z is None else numbers.tree(z)
            for name, z in zip(names, impedances, strict=True)
        }
        values |= {Symbol("E", "th"): numbers.tree(emf)}
        values |= {
            symbol: value
            for symbol, value in ((zf, request.zf), (zg, request.zg))
            if symbol != ZERO
        }
        return replace(fault, impedances=names, values=values)
