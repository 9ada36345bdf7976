"""The three sequence networks of a model, solved before any fault and for unit drives at ports."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.cuts import Port
from symfort.circuits.elimination import Scalar, difference
from symfort.circuits.iec60909 import at_low_frequency, equivalent_source
from symfort.circuits.network import Branch, Drive, Injection, Network, bus_lags
from symfort.circuits.nodal import SINGULAR, Mode, Nodal, State
from symfort.formula.tree import Node
from symfort.support.errors import InputError

Triple = list[Scalar]
Term = tuple[State | Mode, Scalar]
_NOISE = 1e-11


@dataclass(frozen=True)
class Flows:
    """Sequence quantities in each bus's true frame, with 1/3 in the transform.

    A bus in `floating` has an undefined zero-sequence voltage. Currents flow into the element.
    """

    voltages: dict[str, Triple]
    floating: frozenset[str]
    currents: dict[str, dict[str, Triple]]


class Circuit:
    """`driven` is the positive network during a fault, before the fault's own currents flow.

    It differs from `prefault` by what converters add. `further` are values that faults bring.
    """

    def __init__(self, network: Network, further: Iterable[Node] = ()) -> None:
        self.network = network
        self.branches = [network.branches(role) for role in range(3)]
        self.injections = network.injections()
        mutuals = network.mutuals(0)
        values = [x for found in self.branches for b in found for x in (b.impedance, b.ratio)]
        values += [b.emf.value for b in self.branches[1] if b.emf]
        values += [d.value for i in self.injections for d in (i.before, i.during)]
        values += [*(m.impedance for m in mutuals), *(relay.k0 for relay in network.relays)]
        self.arithmetic = numbers = Arithmetic([*values, *further])
        if network.voltage_factors and not numbers.is_numeric:
            raise InputError("method: iec60909 needs a number for every value")
        self.lags, _ = bus_lags(network.elements)
        zero, positive, negative = self.branches
        self.nodal = [
            Nodal(network.nodes(zero), zero, mutuals, numbers.value),
            self._nodal(positive),
        ]
        is_alike = [b.impedance for b in positive] == [b.impedance for b in negative]
        self.nodal.append(self.nodal[1] if is_alike else self._nodal(negative))
        self._responses: dict[tuple[Nodal, Port], State] = {}
        self._own: dict[tuple[Nodal, Port], Scalar] = {}
        self.emfs: dict[str, Scalar] = {}
        self.prefault, self.driven = self._steady_states()

    def _nodal(self, branches: Sequence[Branch]) -> Nodal:
        nodal = Nodal(self.network.nodes(branches), branches, (), self.arithmetic.value)
        if any(mode.currents for mode in nodal.modes):
            raise InputError(SINGULAR)
        return nodal

    @cached_property
    def low_frequency(self) -> Nodal:
        """The positive network at the equivalent frequency of IEC 60909."""
        nodes, value = self.nodal[1].nodes, self.arithmetic.value
        return Nodal(nodes, self.branches[1], (), lambda node: at_low_frequency(value(node)))

    def _in_own_frame(self, drive: Drive, bus: str) -> Scalar:
        steps = 0 if drive.follows_bus else self.lags[bus]
        return self.arithmetic.value(drive.value) * self.arithmetic.turn(steps)

    def _steady_states(self) -> tuple[State, State]:
        nodal = self.nodal[1]
        if self.network.voltage_factors:
            voltages = {
                bus.id: self.arithmetic.value(equivalent_source(self.network, bus))
                for bus in self.network.buses
            }
            state = State(voltages, [nodal.zero] * len(nodal.branches))
            return state, state

        def solved(nodal: Nodal, is_faulted: bool) -> State:
            fed: dict[str, Scalar] = {}
            for i in self.injections:
                fed[i.bus] = fed.get(i.bus, nodal.zero) + self.fed(i, is_faulted)
            emfs = {k: self.emfs[b.element] for k, b in enumerate(nodal.branches) if b.is_source}
            return nodal.solve(fed, emfs)

        self.emfs = {b.element: self._in_own_frame(b.emf, b.end) for b in nodal.branches if b.emf}
        if idle := [branch for branch in nodal.branches if branch.idles]:
            without = solved(self._nodal([b for b in nodal.branches if not b.idles]), False)
            self.emfs |= {branch.element: without.voltages[branch.end] for branch in idle}
        before = solved(nodal, False)
        return before, solved(nodal, True) if self.injections else before

    def fed(self, injection: Injection, is_faulted: bool) -> Scalar:
        return self._in_own_frame(
            injection.during if is_faulted else injection.before, injection.bus
        )

    @cached_property
    def terminals(self) -> dict[tuple[str, str], str]:
        """The bus at each terminal of each element."""
        found = {
            (branch.element, terminal): bus
            for role in (1, 0)
            for branch in self.branches[role]
            for bus, terminal in zip((branch.start, branch.end), branch.terminals, strict=True)
            if bus and terminal
        }
        return found | {(i.element, "bus"): i.bus for i in self.injections}

    def turn(self, bus: str, role: int) -> Scalar:
        """From a bus's own frame to the true one."""
        return self.arithmetic.turn((0, -1, 1)[role] * self.lags[bus])

    def turn_at(self, port: Port, role: int) -> Scalar:
        return self.turn(port.tap[0].start if port.tap else port.bus, role)

    def _pattern(self, port: Port) -> dict[str, Scalar]:
        """How a unit current at the port is shared among nodes."""
        if port.tap is None:
            return {port.bus: self.nodal[0].one}
        line, far = port.tap[0], self.arithmetic.value(port.tap[1])
        return {line.start: 1 - far, line.end: far}

    def response(self, nodal: Nodal, port: Port) -> State:
        """To a unit current into the port, or at a break to a unit EMF."""
        if (nodal, port) not in self._responses:
            if len(self._responses) * len(nodal.nodes) > 200_000:
                self._responses.clear()
            self._responses[nodal, port] = (
                self._across(nodal, nodal.numbers[port.section])
                if port.section
                else nodal.solve(self._pattern(port), {})
            )
        return self._responses[nodal, port]

    def _across(self, nodal: Nodal, k: int) -> State:
        state, apart = nodal.solve({}, {k: nodal.one}), nodal.floating_parts(without=k)
        is_dead_end = apart.get(nodal.branches[k].start or "") is not apart.get(
            nodal.branches[k].end
        )
        return State(state.voltages, [nodal.zero] * len(state.currents)) if is_dead_end else state

    def answer(self, nodal: Nodal, state: State | Mode, port: Port) -> Scalar:
        """The voltage at a port, or the current through a break."""
        if port.section:
            return _current(state, nodal.numbers[port.section], nodal.zero)
        shares = self._pattern(port).items()
        return sum((w * state.voltages.get(node, nodal.zero) for node, w in shares), nodal.zero)

    def modes_at(self, port: Port) -> list[Mode]:
        nodal = self.nodal[0]
        if port.section:
            return [m for m in nodal.modes if m.currents and self.answer(nodal, m, port)]
        return nodal.modes_at.get(next(iter(self._pattern(port))), [])

    def prepare(self, ports: Sequence[Port]) -> None:
        """Finds the impedances of many ports at once, where the network is large."""
        patterns = list(map(self._pattern, ports))
        extra = [self.low_frequency] if self.network.voltage_factors else []
        for nodal in dict.fromkeys([*self.nodal[not self.network.has_zero :], *extra]):
            for port, found in zip(ports, nodal.driving_points(patterns) or (), strict=False):
                self._own[nodal, port] = found

    def transfer(self, nodal: Nodal, port: Port, driven: Port) -> Scalar:
        """The answer at one port to a unit drive at another, each in its own frame."""
        found = self._own.get((nodal, port)) if port == driven else None
        if found is None:
            found = self.answer(nodal, self.response(nodal, driven), port)
        if port.tap:  # the two stretches of the line in parallel
            far, k = self.arithmetic.value(port.tap[1]), nodal.numbers[port.tap[0].id, 0]
            found += far * (1 - far) * nodal.impedances[k]
        return found

    def flows(
        self, terms: Sequence[Sequence[Term]], floating: Iterable[str], is_faulted: bool
    ) -> Flows:
        """In each sequence, a sum of multiples of states."""
        numbers, zero = self.arithmetic, self.nodal[0].zero

        def total(values: list[tuple[Scalar, Scalar]]) -> Scalar:
            shares = [numbers.named(value) * factor for value, factor in values if value]
            found = sum(shares, zero)
            is_noise = (
                numbers.is_numeric and shares and abs(found) <= _NOISE * max(map(abs, shares))
            )
            return zero if is_noise else found

        voltages = {
            bus.id: [
                total([(s.voltages.get(bus.id, zero), factor) for s, factor in terms[role]])
                * self.turn(bus.id, role)
                for role in range(3)
            ]
            for bus in self.network.buses
        }
        currents: dict[str, dict[str, Triple]] = {}
        for role in (1, 2, 0):
            for k, branch in enumerate(self.branches[role]):
                current = total([(_current(s, k, zero), factor) for s, factor in terms[role]])
                ends = (branch.start, current / self.nodal[role].ratios[k]), (branch.end, -current)
                for (bus, value), terminal in zip(ends, branch.terminals, strict=True):
                    if bus is not None and terminal:
                        own = currents.setdefault(branch.element, {}).setdefault(
                            terminal, [zero] * 3
                        )
                        turned = value * self.turn(bus, role)
                        own[role] = difference(own[role], -turned, 1e-9) if own[role] else turned
        for i in self.injections:
            fed = self.fed(i, is_faulted)
            currents[i.element] = {"bus": [zero, -fed * self.turn(i.bus, 1), zero]}
        return Flows(voltages, frozenset(floating).intersection(voltages), currents)

    @property
    def floating(self) -> Mapping[str, object]:
        """The nodes with no path to ground, where the zero-sequence network is known."""
        return self.nodal[0].floating if self.network.has_zero else {}

    def flows_before(self) -> Flows:
        return self.flows([[], [(self.prefault, self.nodal[1].one)], []], self.floating, False)


def _current(state: State | Mode, k: int, zero: Scalar) -> Scalar:
    return state.currents.get(k, zero) if isinstance(state, Mode) else state.currents[k]
