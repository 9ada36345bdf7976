"""Gives each part of a fault its port, and cuts the lines in which a port lies."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, product

from symfort.circuits.elements.coupling import Coupling
from symfort.circuits.elements.line import Line
from symfort.circuits.floats import is_zero, number_in, real_in
from symfort.circuits.network import Bus, Equipment, FaultPart, Network, Section
from symfort.formula.build import of_complex, subtract
from symfort.formula.tree import ONE, ZERO, Node
from symfort.support.errors import InputError


@dataclass(frozen=True)
class Port:
    """From `bus` to ground, or else a break in the section that starts at `bus`.

    A `tap` lies at a fraction of a plain line, which need not be cut for the port's own values.
    """

    bus: str
    section: Section | None = None
    tap: tuple[Line, Node] | None = None


_Span = tuple[int, Node, Node]  # a section, from one fraction of its line to another


def new_bus_names(taken: Mapping[str, object] | set[str]) -> Iterator[str]:
    for number in count(1):
        name = "F" if number == 1 else f"F{number}"
        while name in taken:
            name += "'"
        yield name


def with_ports(network: Network, parts: Sequence[FaultPart]) -> tuple[Network, list[Port]]:
    ports = {k: Port(part.bus) for k, part in enumerate(parts) if part.bus}
    if len(ports) == len(parts):
        return network, list(ports.values())
    names = new_bus_names({bus.id for bus in network.buses})
    pieces: dict[str, list[Line]] = {}
    spans: dict[str, list[_Span]] = {}
    buses, factors = list(network.buses), dict(network.voltage_factors)
    for line in network.each(Line):
        here = {k: part for k, part in enumerate(parts) if part.line == line.id}
        if len(here) == 1 and not line.has_shunt and next(iter(here.values())).is_break:
            ports[next(iter(here))] = Port(line.start, (line.id, 0))
        elif here:
            pieces[line.id], spans[line.id] = _cut(line, here, names, ports)
            place = next(k for k, bus in enumerate(buses) if bus.id == line.start)
            inner = [piece.end for piece in pieces[line.id][:-1]]
            buses[place + 1 : place + 1] = [Bus(name, buses[place].kv) for name in inner]
            factors |= dict.fromkeys(inner, factors[line.start]) if factors else {}
    if pieces:
        lines = {line.id: line for line in network.each(Line)}
        elements: list[Equipment] = []
        for element in network.elements:
            if isinstance(element, Coupling) and not spans.keys().isdisjoint(element.lines):
                element = replace(element, shares=tuple(_facing(element, spans, lines)))
            elements += pieces.get(element.id, [element])
        network = replace(
            network, buses=tuple(buses), elements=tuple(elements), voltage_factors=factors
        )
    return network, [ports[k] for k in range(len(parts))]


def _cut(
    line: Line, parts: Mapping[int, FaultPart], names: Iterator[str], ports: dict[int, Port]
) -> tuple[list[Line], list[_Span]]:
    places = list(dict.fromkeys(part.at for part in parts.values()))
    if len(places) > 1:
        if any(number_in(at) is None for at in places):
            raise InputError(f"two places in the line {line.id!r} need numbers, for their order")
        places.sort(key=lambda at: real_in(at) or 0)
    pieces: list[Line] = []
    spans: list[_Span] = []
    node = line.start
    reached: Node = ZERO

    def extend(to: Node, end: str) -> str:
        share = ZERO if to == reached else subtract(to, reached)
        pieces.append(line.piece(share, len(pieces) + 1, node, end))
        spans.extend([(len(pieces), reached, to)] * (not is_zero(share)))
        return end

    for at in places:
        there = {k: part for k, part in parts.items() if part.at == at}
        if at != ZERO or not all(part.is_break for part in there.values()):
            node, reached = extend(at, next(names)), at
        near = node
        for k in (k for k, part in there.items() if part.is_break):
            ports[k] = Port(node, (line.id, len(pieces) + 1))
            node = extend(at, next(names))  # a section of no length, to hold the break
        for k in (k for k, part in there.items() if not part.is_break):
            ports[k] = Port(node if there[k].side == "to" else near)
    extend(ONE, line.end)
    return pieces, spans


def _facing(
    coupling: Coupling, spans: Mapping[str, list[_Span]], lines: Mapping[str, Line]
) -> list[tuple[int, int, Node]]:
    """The coupling is spread evenly along both lines."""
    own, other = (spans.get(name, [(0, ZERO, ONE)]) for name in coupling.lines)
    if len(own) == 1 or len(other) == 1:
        return [
            (a[0], b[0], subtract(*(b if len(own) == 1 else a)[:0:-1]))
            for a, b in product(own, other)
        ]
    first, second = (lines[name] for name in coupling.lines)
    mutual = number_in(coupling.impedance)
    is_opposite = mutual.imag < 0 if mutual else first.start == second.end
    if not is_opposite and [a[1:] for a in own] == [b[1:] for b in other]:
        return [(a[0], b[0], subtract(a[2], a[1])) for a, b in zip(own, other, strict=True)]
    found = []
    for a, b in product(own, other):
        ends = [x for at in (*a[1:], *b[1:]) if (x := real_in(at)) is not None]
        if len(ends) < 4:
            raise InputError("places in two coupled lines need numbers, unless they are the same")
        low, high = (1 - ends[3], 1 - ends[2]) if is_opposite else ends[2:]
        if (shared := round(min(ends[1], high) - max(ends[0], low), 12)) > 0:
            found.append((a[0], b[0], of_complex(shared)))
    return found
