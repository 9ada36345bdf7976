"""One fault of a study, solved. The state of the whole network is worked out on demand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.circuit import Circuit, Flows, Term, Triple
from symfort.circuits.conditions import THEVENIN_EMF, as_fault, rows_of
from symfort.circuits.cuts import Port, with_ports
from symfort.circuits.elimination import Scalar, is_same
from symfort.circuits.fault import Fault
from symfort.circuits.network import FaultPart, Network, StudiedFault
from symfort.circuits.nodal import Mode
from symfort.circuits.ports import SINGULAR_CASE, Matrix, PortEquations, solve_ports
from symfort.circuits.reduction import reduced
from symfort.formula.notation import Notation, sequence_symbol
from symfort.formula.tree import INFINITY, Node, Symbol
from symfort.proof.transform import scale
from symfort.support.errors import InputError, UndecidableError

DRAWN_BUSES = 8
_LETTERS = "PQRSTWXYZ"


@dataclass(frozen=True)
class Place:
    """One part of a fault, in its bus's true frame. `label` is empty if it is the only one.

    `emf` and `impedances` are what it would see alone. None is infinite, or for the zero sequence
    of a network without `has_zero`, unknown. `reductions` are the same in series and parallel.
    """

    request: FaultPart
    network: Network
    arithmetic: Arithmetic
    notation: Notation
    port: Port
    label: str
    emf: Scalar
    impedances: list[Scalar | None]
    reductions: list[Node | None]
    voltages: Triple
    currents: Triple

    @property
    def bus(self) -> str:
        return self.port.bus

    @cached_property
    def fault(self) -> Fault:
        numbers, fault = self.arithmetic, as_fault(self.request, self.notation)
        names = tuple(sequence_symbol(self.notation, "Z", role, "th") for role in range(3))
        values: dict[Node, Node] = {
            name: INFINITY if z is None else numbers.tree(z)
            for name, z in zip(names, self.impedances, strict=True)
        }
        values[THEVENIN_EMF] = numbers.tree(self.emf)
        return replace(fault, impedances=names, values=values | dict(fault.values))

    def symbol(self, letter: str, role: int) -> Symbol:
        return sequence_symbol(self.notation, letter, role, self.label)


class SolvedFault:
    """`network` has its faulted lines cut. `equations` are in the true frames of the ports."""

    def __init__(
        self, request: StudiedFault, circuit: Circuit, ports: Sequence[Port], notation: Notation
    ) -> None:
        self.request, self.circuit, self.ports, self.notation = request, circuit, ports, notation
        self.network, self.arithmetic = circuit.network, circuit.arithmetic
        self.labels = [""] if len(ports) == 1 else list(map(_label, range(len(ports))))
        touched = (circuit.modes_at(port) for port in ports if self.network.has_zero)
        self._modes = list(dict.fromkeys(mode for modes in touched for mode in modes))
        seen = self._alone() if len(ports) == 1 else self._together()
        conditions = [rows_of(part, notation, self.arithmetic) for part in request.parts]
        self._solution = solution = solve_ports(self.equations, conditions)
        self._require_determined()
        self.places = []
        for k, (part, port) in enumerate(zip(request.parts, ports, strict=True)):
            drives, answers = solution.unknowns[3 * k : 3 * k + 3], solution.answers[k]
            state = (drives, answers) if part.is_break else (answers, drives)
            setting = self.network, self.arithmetic, notation, port, self.labels[k]
            self.places.append(Place(part, *setting, *seen[k], *state))

    def _transfer(self, role: int, port: Port, driven: Port) -> Scalar:
        if not (role or self.network.has_zero):  # any would do, since no such current flows
            return self.circuit.nodal[0].zero + int(port is driven)
        return self.circuit.transfer(self.circuit.nodal[role], port, driven)

    def _steady(self, port: Port) -> Scalar:
        return self.circuit.answer(self.circuit.nodal[1], self.circuit.driven, port)

    def _set_equations(self, steady: Sequence[Scalar], transfers: Sequence[Matrix]) -> None:
        circuit, nodal = self.circuit, self.circuit.nodal[0]
        modes = [[circuit.answer(nodal, mode, port) for port in self.ports] for mode in self._modes]
        breaks = [port.section is not None for port in self.ports]
        self.equations = PortEquations(breaks, steady, transfers, modes, nodal.zero)

    def _thevenin(self, port: Port) -> tuple[Scalar, list[Scalar | None]]:
        """In the port's own frame."""
        own = [self._transfer(role, port, port) for role in range(3)]
        impedances: list[Scalar | None] = (
            [1 / h if h else None for h in own] if port.section else own
        )
        if not self.network.has_zero:
            impedances[0] = None
        elif self.circuit.modes_at(port):
            impedances[0] = own[0] * 0 if port.section else None
        steady = self._steady(port)
        return steady / own[1] if port.section and own[1] else steady, impedances

    def _alone(self) -> list[tuple[Scalar, list[Scalar | None], list[Node | None]]]:
        """Long Thevenin values get their names before the fault is solved."""
        (port,), numbers, zero = self.ports, self.arithmetic, self.circuit.nodal[0].zero
        emf, impedances = self._thevenin(port)
        if port.section and impedances[1] is None:
            raise InputError(
                f"the line {port.section[0]!r} feeds no load and closes no loop, so a break in it "
                f"changes no current"
            )
        reductions = [self._reduction(port, role, z) for role, z in enumerate(impedances)]
        if not numbers.is_numeric:
            impedances = [
                z and numbers.named(z, sequence_symbol(self.notation, "Z", role, "th"), written)
                for role, (z, written) in enumerate(zip(impedances, reductions, strict=True))
            ]
        emf = numbers.named(emf, THEVENIN_EMF) * self.circuit.turn_at(port, 1)
        own = [zero if not z else 1 / z if port.section else z for z in impedances]
        own[0] = own[0] if self.network.has_zero else zero + 1
        self._set_equations([emf * own[1] if port.section else emf], [[[h]] for h in own])
        return [(emf, impedances, reductions)]

    def _together(self) -> list[tuple[Scalar, list[Scalar | None], list[Node | None]]]:
        numbers, turn = self.arithmetic, self.circuit.turn_at
        pairs = list(zip(self.ports, self.labels, strict=True))
        known: list[tuple[Scalar, Scalar]] = []

        def named(value: Scalar, name: Symbol) -> Scalar:
            """Equal values share a name, so that what cancels is seen to."""
            for other, symbol in () if numbers.is_numeric else known:
                if is_same(value, other) or is_same(value, -other):
                    return symbol if is_same(value, other) else -symbol
            known.append((value, numbers.named(value, name)))
            return known[-1][1]

        def entry(role: int, p: Port, q: Port, index: str) -> Scalar:
            letter = "ZNY"[bool(p.section) + bool(q.section)]
            name = sequence_symbol(self.notation, letter, role, index)
            return named(self._transfer(role, p, q), name) * turn(p, role) / turn(q, role)

        transfers = {
            role: [[entry(role, p, q, own + other) for q, other in pairs] for p, own in pairs]
            for role in (1, 2, 0)
        }
        steady = [
            named(self._steady(p), Symbol("J" if p.section else "E", label)) * turn(p, 1)
            for p, label in pairs
        ]
        self._set_equations(steady, [transfers[role] for role in range(3)])
        seen = ((port, *self._thevenin(port)) for port in self.ports)
        return [(emf * turn(port, 1), impedances, [None] * 3) for port, emf, impedances in seen]

    def _reduction(self, port: Port, role: int, impedance: Scalar | None) -> Node | None:
        """The series and parallel form, where there is one and the nodal solution confirms it."""
        numbers = self.arithmetic
        if impedance is None or len(self.network.buses) > DRAWN_BUSES:
            return None
        if self.network.mutuals(role):
            return None
        shown = [
            replace(b, impedance=numbers.shown(b.impedance)) for b in self.circuit.branches[role]
        ]
        written = reduced(shown, port.bus, port.section)
        try:
            return written if written and is_same(impedance, numbers.value(written), 1e-3) else None
        except UndecidableError:
            return None

    def _require_determined(self) -> None:
        """Only a zero-sequence voltage may stay free, or a mode."""
        drives = 3 * len(self.ports)
        for freedom in self._solution.freedoms:
            is_resonance = any(a and m.currents for a, m in self._amplitudes(freedom))
            for k, value in enumerate(() if is_resonance else freedom[:drives]):
                if value and not self.ports[k // 3].section:
                    raise InputError(
                        SINGULAR_CASE + "with these impedances its currents are not determined"
                    )
                if value and k % 3:
                    raise InputError(
                        "an open conductor is left with no load and no path to ground, so its "
                        "voltage is not determined: give a load behind it, or the line's Y0 and Y1"
                    )

    def _amplitudes(self, unknowns: Sequence[Scalar]) -> list[tuple[Scalar, Mode]]:
        return list(zip(unknowns[3 * len(self.ports) :], self._modes, strict=True))

    def _terms(self, unknowns: Sequence[Scalar], role: int) -> list[Term]:
        circuit = self.circuit
        terms: list[Term] = [
            (circuit.response(circuit.nodal[role], port), -drive / circuit.turn_at(port, role))
            for port, drive in zip(self.ports, unknowns[role::3], strict=False)
            if drive
        ]
        modes = self._amplitudes(unknowns) if role == 0 else ()
        return terms + [(mode, amplitude) for amplitude, mode in modes if amplitude]

    @cached_property
    def _floating(self) -> set[str]:
        """What floated and is not held now, and what a break has cut off."""
        floating = set(self.circuit.floating).difference(*(m.voltages for m in self._modes))
        for freedom in self._solution.freedoms:
            if not any(a and mode.currents for a, mode in self._amplitudes(freedom)):
                terms = self._terms(freedom, 0)
                moved = self.circuit.flows([terms, [], []], (), False).voltages
                floating |= {bus for bus, triple in moved.items() if _is_felt(triple[0])}
        return floating

    def _flows(self, unknowns: Sequence[Scalar]) -> Flows:
        circuit = self.circuit
        terms = [self._terms(unknowns, role) for role in range(3)]
        terms[1].insert(0, (circuit.driven, circuit.nodal[1].one))
        return circuit.flows(terms, self._floating, True)

    @cached_property
    def flows(self) -> Flows:
        if any(port.tap for port in self.ports):
            network, ports = with_ports(self.network, self.request.parts)
            return SolvedFault(self.request, Circuit(network), ports, self.notation).flows
        found = self._solution.unknowns
        return self._flows(list(map(self.arithmetic.named, found)) if self.ports[1:] else found)

    @cached_property
    def flows_in_brief(self) -> Flows:
        """In symbols, by the sequence currents of the fault itself."""
        numbers = self.arithmetic
        share = numbers.value(scale(self.notation.scaling, False))
        names = [
            place.symbol("U" if place.request.is_break else "I", role)
            for place in self.places
            for role in range(3)
        ]
        found = self._solution.unknowns
        brief = [x and share * numbers.value(name) for x, name in zip(found, names, strict=False)]
        for k, (amplitude, _) in enumerate(self._amplitudes(found)):
            if (
                amplitude
                and len(self.places) == len(self._modes) == 1
                and not self.ports[0].section
            ):
                voltage = share * numbers.value(self.places[0].symbol("V", 0))
                amplitude = voltage / self.equations.modes[k][0]
            brief.append(numbers.named(amplitude))
        return self._flows(brief)


def _label(k: int) -> str:
    return _LETTERS[k] if k < len(_LETTERS) else f"P{k + 1}"


def _is_felt(change: Scalar) -> bool:
    return abs(change) > 1e-9 if isinstance(change, complex) else bool(change)
