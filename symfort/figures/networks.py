"""The sequence networks of a study. The buses stand in a row, above the reference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from symfort.circuits.network import Branch, Mutual, Section
from symfort.figures.drawing import DOWN, RIGHT, UP, Drawing, Mark, short
from symfort.formula.notation import Notation
from symfort.formula.size import width
from symfort.formula.tree import ONE, ZERO, Node
from symfort.support.messages import say

_SLOT = 1.6
_SPAN = 2.6
_EM = 0.37  # centimetres


@dataclass(frozen=True)
class Port:
    """Where the fault meets a network: at `bus`, or in a break at the start of `section`."""

    bus: str
    section: Section | None
    voltage: Node
    current: Node


class _Row:
    """Gives each bus a stretch of the row, and each branch a way from one stretch to another."""

    def __init__(
        self, drawing: Drawing, buses: Sequence[str], shunts: list[str], span: float, slot: float
    ) -> None:
        self._drawing, self._slot = drawing, slot
        self._order = {bus: k for k, bus in enumerate(buses)}
        self._used = dict.fromkeys(buses, 0)
        self._risers = dict.fromkeys(buses, 0)
        self._straight: set[str] = set()
        self._levels = 0
        self.left: dict[str, float] = {}
        self.right: dict[str, float] = {}
        x = 0.0
        for bus in buses:
            self.left[bus], self.right[bus] = x, x + slot * max(0, shunts.count(bus) - 1)
            x = self.right[bus] + span
            if self.right[bus] > self.left[bus]:
                drawing.wire(complex(self.left[bus]), complex(self.right[bus]))
            drawing.mark("dot", complex(self.left[bus]))
            drawing.label(short(bus), complex(self.left[bus]) + 0.05j, UP)

    def slot(self, bus: str) -> complex:
        self._used[bus] += 1
        top = complex(self.left[bus] + self._slot * (self._used[bus] - 1))
        if self._used[bus] > 1:
            self._drawing.mark("dot", top)
        return top

    def way(self, start: str, end: str) -> tuple[complex, complex]:
        """The two ends of a level stretch that is wired to both buses."""
        first, second = sorted((start, end), key=self._order.__getitem__)
        ends = [complex(self.right[first]), complex(self.left[second])]
        if self._order[second] - self._order[first] == 1 and first not in self._straight:
            self._straight.add(first)
        else:
            self._levels += 1
            for k, bus in enumerate((first, second)):
                self._risers[bus] += 1
                knee = ends[k] + (0.1 + 0.3 * self._risers[bus]) * (1, -1)[k] + 0.4j
                self._drawing.wire(ends[k], knee, knee.real + 1.2j * self._levels)
                ends[k] = knee.real + 1.2j * self._levels
        return (ends[0], ends[1]) if first == start else (ends[1], ends[0])


@dataclass(frozen=True)
class Labelled:
    """One sequence network under the names to print. `fed` are currents into nodes."""

    nodes: Sequence[str]
    branches: Sequence[Branch]
    mutuals: Sequence[Mutual]
    emfs: Mapping[str, Node]
    fed: Sequence[tuple[str, Node]]


def sequence_network(network: Labelled, ports: Sequence[Port], notation: Notation) -> Drawing:
    """Each branch is labelled with its impedance, and each source with its EMF."""
    drawing, branches = Drawing(notation), network.branches
    breaks = {port.section: port for port in ports if port.section}
    shunts = [branch.end for branch in branches if branch.start is None]
    shunts += [*(bus for bus, _ in network.fed), *(p.bus for p in ports if not p.section)]
    series = [branch for branch in branches if branch.start]
    widest = max((_EM * width(branch.impedance) for branch in series), default=0)
    extras = max(
        (2.0 * ((b.element, b.section) in breaks) + (b.ratio != ONE) for b in series), default=0
    )
    crowded = (b.impedance for b in branches if b.start is None and shunts.count(b.end) > 1)
    slot = max([_SLOT, *(min(_EM * width(label) + 1.2, 2 * _SLOT) for label in crowded)])
    span = max(_SPAN, min(widest + 1, 2 * _SPAN)) + extras
    row = _Row(drawing, network.nodes, shunts, span, slot)
    floor = -2.5j if any(branch.is_source for branch in branches) else -2.1j
    feet, middles = [], {}
    for branch in branches:
        if branch.start is None:
            top = row.slot(branch.end)
            _shunt_branch(drawing, branch, top, top + floor, network.emfs)
            feet.append(top + floor)
        else:
            section, way = (branch.element, branch.section), row.way(branch.start, branch.end)
            middles[section] = _series_branch(drawing, branch, *way, breaks.get(section))
    for mutual in network.mutuals:
        low, high = sorted((middles[mutual.first], middles[mutual.second]), key=lambda p: p.imag)
        if low.imag == high.imag:
            drawing.dashed(low - 0.15j, low - 0.6j, high - 0.6j, high - 0.15j)
            drawing.label(mutual.impedance, (low + high) / 2 - 0.6j, DOWN)
        else:
            drawing.dashed(low + 0.38 + 0.15j, high + 0.38 - 0.15j)
            drawing.label(mutual.impedance, (low + 2 * high) / 3 + 0.38, RIGHT)
    for bus, current in network.fed:
        top = row.slot(bus)
        _current_source(drawing, top, top + floor, current)
        feet.append(top + floor)
    for port in (port for port in ports if not port.section):
        top = row.slot(port.bus)
        drawing.wire(top, top - 0.75j)
        drawing.current(port.current, top - 0.35j, DOWN, RIGHT)
        drawing.port(port.voltage, top - 0.75j, top + floor + 0.25j, RIGHT)
        drawing.wire(top + floor + 0.25j, top + floor)
        feet.append(top + floor)
    last = row.right[network.nodes[-1]]
    drawing.wire(floor, last + floor)
    drawing.mark("dot", *feet)
    drawing.label(say("reference"), floor + last / 2, DOWN)
    return drawing


def _shunt_branch(
    drawing: Drawing, branch: Branch, top: complex, foot: complex, emfs: Mapping[str, Node]
) -> None:
    if branch.shape == "capacitor":
        middle = (top + foot) / 2
        for end, plate in ((top, middle + 0.07j), (foot, middle - 0.07j)):
            drawing.wire(end, plate)
            drawing.wire(plate - 0.25, plate + 0.25)
        drawing.label(branch.impedance, middle + 0.25, RIGHT)
        return
    knee = top - 1.3j if branch.is_source else foot
    drawing.part("impedance", top, knee, branch.impedance, RIGHT)
    if branch.is_source:
        drawing.part("source", foot, knee, emfs[branch.element], RIGHT)


def _current_source(drawing: Drawing, top: complex, foot: complex, current: Node) -> None:
    middle = (top + foot) / 2
    drawing.wire(top, middle + 0.3j)
    drawing.wire(foot, middle - 0.3j)
    drawing.marks.append(Mark("circle", middle, 0.3))
    drawing.arrow(middle - 0.2j, middle + 0.2j)
    drawing.label(current, middle + 0.3, RIGHT)


def _series_branch(
    drawing: Drawing, branch: Branch, start: complex, end: complex, port: Port | None
) -> complex:
    """Returns the middle of the impedance."""
    heading = (end - start) / abs(end - start)
    if port:
        drawing.wire(start, start + heading)
        drawing.current(port.current, start + 0.55 * heading, heading)
        drawing.port(port.voltage, start + heading, start + 2 * heading, UP)
        start += 2 * heading
    if branch.ratio != ONE:
        drawing.wire(start, start + 0.55 * heading)
        drawing.marks += [Mark("circle", start + offset * heading, 0.2) for offset in (0.75, 1)]
        drawing.label(branch.ratio, start + 0.87 * heading + 0.2j, UP)
        start += 1.2 * heading
    if branch.share == ZERO:
        drawing.wire(start, end)
    else:
        drawing.part("impedance", start, end, branch.impedance)
    return (start + end) / 2
