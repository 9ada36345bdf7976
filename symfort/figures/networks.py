"""The sequence networks of a study. The buses stand in a row, above the reference."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from symfort.circuits.sequence_networks import Branch
from symfort.figures.drawing import DOWN, RIGHT, UP, Drawing, Mark, short
from symfort.formula.notation import Notation
from symfort.formula.size import width
from symfort.formula.tree import ONE, Node
from symfort.support.messages import say

_SLOT = 1.6
_SPAN = 2.6
_EM = 0.37  # centimetres


@dataclass(frozen=True)
class Port:
    """Where the fault meets a network: at `bus`, or in a break at the start of `line`."""

    bus: str
    line: str | None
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


def sequence_network(
    buses: Sequence[str],
    branches: Sequence[Branch],
    emfs: Mapping[str, Node],
    port: Port,
    notation: Notation,
) -> Drawing:
    """Each branch is labelled with its impedance, and each source with its EMF."""
    drawing = Drawing(notation)
    shunts = [branch.end for branch in branches if branch.start is None]
    shunts += [] if port.line else [port.bus]
    series = [branch for branch in branches if branch.start]
    widest = max((_EM * width(branch.impedance) for branch in series), default=0)
    extras = max((2.0 * (b.element == port.line) + (b.ratio != ONE) for b in series), default=0)
    crowded = (b.impedance for b in branches if b.start is None and shunts.count(b.end) > 1)
    slot = max([_SLOT, *(min(_EM * width(label) + 1.2, 2 * _SLOT) for label in crowded)])
    row = _Row(drawing, buses, shunts, max(_SPAN, min(widest + 1, 2 * _SPAN)) + extras, slot)
    floor = -2.5j if any(branch.is_source for branch in branches) else -2.1j
    feet = []
    for branch in branches:
        if branch.start is None:
            top = row.slot(branch.end)
            knee = top + (-1.3j if branch.is_source else floor)
            drawing.part("impedance", top, knee, branch.impedance, RIGHT)
            if branch.is_source:
                drawing.part("source", top + floor, knee, emfs[branch.element], RIGHT)
            feet.append(top + floor)
        else:
            _series_branch(drawing, branch, *row.way(branch.start, branch.end), port)
    if not port.line:
        top = row.slot(port.bus)
        drawing.wire(top, top - 0.75j)
        drawing.current(port.current, top - 0.35j, DOWN, RIGHT)
        drawing.port(port.voltage, top - 0.75j, top + floor + 0.25j, RIGHT)
        drawing.wire(top + floor + 0.25j, top + floor)
        feet.append(top + floor)
    drawing.wire(floor, row.right[buses[-1]] + floor)
    drawing.mark("dot", *feet)
    drawing.label(say("reference"), floor + row.right[buses[-1]] / 2, DOWN)
    return drawing


def _series_branch(
    drawing: Drawing, branch: Branch, start: complex, end: complex, port: Port
) -> None:
    heading = (end - start) / abs(end - start)
    if branch.element == port.line:
        drawing.wire(start, start + heading)
        drawing.current(port.current, start + 0.55 * heading, heading)
        drawing.port(port.voltage, start + heading, start + 2 * heading, UP)
        start += 2 * heading
    if branch.ratio != ONE:
        drawing.wire(start, start + 0.55 * heading)
        drawing.marks += [Mark("circle", start + offset * heading, 0.2) for offset in (0.75, 1)]
        drawing.label(branch.ratio, start + 0.87 * heading + 0.2j, UP)
        start += 1.2 * heading
    drawing.part("impedance", start, end, branch.impedance)
