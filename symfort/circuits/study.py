"""Solves a network before each fault and during it, by superposition on the sequence networks."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.circuit import Circuit, Flows
from symfort.circuits.cuts import Port, new_bus_names, with_ports
from symfort.circuits.elements.coupling import Coupling
from symfort.circuits.elements.line import Line
from symfort.circuits.elimination import TOO_LARGE
from symfort.circuits.fault import fault_impedances
from symfort.circuits.network import Network, StudiedFault
from symfort.circuits.solved_fault import DRAWN_BUSES, SolvedFault
from symfort.formula.notation import Notation, phase_symbol, sequence_symbol
from symfort.formula.plain import plain
from symfort.formula.tree import ZERO, Node, Symbol, symbols
from symfort.support.errors import InputError, LimitError, UndecidableError


@dataclass(frozen=True)
class SolvedStudy:
    circuit: Circuit
    faults: list[SolvedFault]

    @property
    def network(self) -> Network:
        return self.circuit.network

    @property
    def arithmetic(self) -> Arithmetic:
        return self.circuit.arithmetic

    @cached_property
    def prefault(self) -> Flows:
        return self.circuit.flows_before()


@contextmanager
def plain_errors() -> Iterator[None]:
    """Tells what exact arithmetic could not do in the terms of a study."""
    try:
        yield
    except LimitError as error:
        raise InputError(str(error) if "give numbers" in str(error) else TOO_LARGE) from None
    except UndecidableError as error:
        raise InputError(f"a value of the study cannot be used: {error}") from None


def solve_study(network: Network, notation: Notation) -> SolvedStudy:
    unknowns = {
        make(notation, letter, k)
        for make in (phase_symbol, sequence_symbol)
        for letter in "VUI"
        for k in range(3)
    }
    further: list[Node] = []
    for part in (part for fault in network.faults for part in fault.parts):
        further += [part.at, part.zf, part.zg]
        further += [s for c in part.conditions for s in symbols(c) if s not in unknowns]
    with plain_errors():
        whole = Circuit(network, further)
        _require_free_names(whole, unknowns, notation)
        quick = _quick_ports(whole)
        whole.prepare(list(quick.values()))
        faults = [_solved(f, whole, quick.get(f.id), further, notation) for f in network.faults]
        if not whole.arithmetic.is_numeric:  # so that what is too large is refused at once
            for fault in faults:
                _ = fault.flows
    return SolvedStudy(whole, faults)


def _require_free_names(circuit: Circuit, unknowns: set[Symbol], notation: Notation) -> None:
    """A datum must not have the name of something that the solution works out."""
    taken = set(unknowns)
    parts = [part for fault in circuit.network.faults for part in fault.parts]
    for key, symbol in fault_impedances(notation).items():
        if any(getattr(part, key) not in (ZERO, symbol) for part in parts):
            taken.add(symbol)
    if clashes := sorted(plain(s, notation) for s in taken.intersection(circuit.arithmetic.data)):
        raise InputError(
            f"the solution has its own use for {', '.join(clashes)}: give the value another symbol"
        )


def _quick_ports(whole: Circuit) -> dict[str, Port]:
    """The ports of the faults that the uncut network, factored once, can answer."""
    network = whole.network
    if not whole.arithmetic.is_numeric or len(network.buses) <= DRAWN_BUSES:
        return {}
    coupled = {id for coupling in network.each(Coupling) for id in coupling.lines}
    lines = {x.id: x for x in network.each(Line) if x.id not in coupled and not x.has_shunt}
    name = next(new_bus_names({bus.id for bus in network.buses}))
    found = {}
    for fault in (fault for fault in network.faults if len(fault.parts) == 1):
        (part,) = fault.parts
        if part.bus:
            found[fault.id] = Port(part.bus)
        elif part.line in lines and not part.is_break:
            found[fault.id] = Port(name, tap=(lines[part.line], part.at))
    return found


def _solved(
    request: StudiedFault,
    whole: Circuit,
    port: Port | None,
    further: list[Node],
    notation: Notation,
) -> SolvedFault:
    try:
        network, ports = (
            (whole.network, [port]) if port else with_ports(whole.network, request.parts)
        )
        # In symbols, each fault has its own names for long parts.
        is_shared = network is whole.network and whole.arithmetic.is_numeric
        return SolvedFault(
            request, whole if is_shared else Circuit(network, further), ports, notation
        )
    except InputError as error:
        raise InputError(f"fault {request.id!r}: {error}") from None
