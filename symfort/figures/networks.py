"""The one-line diagram of a study, and its sequence networks. The buses stand in a row."""

from collections.abc import Mapping, Sequence

from symfort.circuits.network import Network
from symfort.circuits.sequence_networks import Branch
from symfort.figures.drawing import DOWN, LEFT, RIGHT, UP, Drawing, Mark, Stroke
from symfort.formula.notation import Notation
from symfort.formula.size import width
from symfort.formula.tree import ONE, Node

_SLOT = 1.5
_SPAN = 3.0
_NAME_LENGTH = 14
_RED = 2
_EM = 0.37  # centimetres


def _short(name: str) -> str:
    return name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 1] + "…"


class _Row:
    """Gives each bus a stretch of the row, and each branch a way from one stretch to another."""

    def __init__(
        self,
        drawing: Drawing,
        buses: Sequence[str],
        shunts: Sequence[str],
        span: float = _SPAN,
        slot: float = _SLOT,
    ) -> None:
        self._slot = slot
        self.drawing = drawing
        self.order = {bus: k for k, bus in enumerate(buses)}
        self.left: dict[str, float] = {}
        self.right: dict[str, float] = {}
        self._used: dict[str, int] = dict.fromkeys(buses, 0)
        self._risers: dict[str, int] = dict.fromkeys(buses, 0)
        self._straight: set[str] = set()
        self._levels = 0
        x = 0.0
        for bus in buses:
            self.left[bus], self.right[bus] = x, x + 0.8 + slot * max(0, shunts.count(bus) - 1)
            x = self.right[bus] + span
            drawing.strokes.append(
                Stroke((complex(self.left[bus]), complex(self.right[bus])), "bar")
            )
            drawing.label(_short(bus), complex(self.left[bus]) + 0.05j, UP)

    def slot(self, bus: str) -> complex:
        self._used[bus] += 1
        return complex(self.left[bus] + 0.4 + self._slot * (self._used[bus] - 1))

    def way(self, start: str, end: str) -> tuple[complex, complex]:
        """The two ends of a level stretch that is wired to both buses."""
        first, second = sorted((start, end), key=self.order.__getitem__)
        if self.order[second] - self.order[first] == 1 and first not in self._straight:
            self._straight.add(first)
            ends = [complex(self.right[first]), complex(self.left[second])]
        else:
            self._levels += 1
            ends = []
            for bus in (first, second):
                foot = complex(self.right[bus] - 0.1 - 0.15 * self._risers[bus])
                self._risers[bus] += 1
                ends.append(foot + 1.3j * self._levels)
                self.drawing.wire(foot, ends[-1])
        return (ends[0], ends[1]) if first == start else (ends[1], ends[0])


def _bolt(drawing: Drawing, top: complex, words: str) -> None:
    corners = (top, top - 0.2 - 0.6j, top + 0.15 - 0.5j, top - 0.1 - 1.2j)
    drawing.strokes.append(Stroke(corners, "arrow", _RED))
    drawing.label(words, corners[-1], DOWN, _RED)


def one_line_diagram(network: Network, notation: Notation) -> Drawing:
    drawing = Drawing(notation)
    faulted = list(dict.fromkeys(fault.bus for fault in network.faults if fault.bus))
    in_lines: dict[str | None, dict[str, None]] = {}
    for fault in network.faults:
        in_lines.setdefault(fault.line, {})[
            "open" if fault.kind.startswith("open") else "fault"
        ] = None
    shunts = [*(s.bus for s in network.sources), *(load.bus for load in network.loads), *faulted]
    row = _Row(drawing, [bus.id for bus in network.buses], shunts)
    for line in network.lines:
        start, end = row.way(line.start, line.end)
        drawing.wire(start, end)
        drawing.label(_short(line.id), (start + end) / 2, UP)
        if line.id in in_lines:
            _bolt(drawing, (start + end) / 2, ", ".join(in_lines[line.id]))
    for unit in network.transformers:
        start, end = row.way(unit.high, unit.low)
        middle, heading = (start + end) / 2, (end - start) / abs(end - start)
        drawing.wire(start, middle - 0.5 * heading)
        drawing.wire(middle + 0.5 * heading, end)
        drawing.marks += [Mark("circle", middle + offset, 0.3) for offset in (-0.2, 0.2)]
        drawing.label(_short(unit.id), middle + 0.3j, UP)
        drawing.label(str(unit.group), middle - 0.3j, DOWN)
    for source in network.sources:
        top = row.slot(source.bus)
        drawing.part("source", top - 1.4j, top)
        drawing.label(_short(source.id), top - 0.3 - 0.7j, LEFT)
        drawing.mark("terminal" if source.neutral is None else "ground", top - 1.4j)
    for load in network.loads:
        top = row.slot(load.bus)
        drawing.arrow(top, top - 1.1j)
        drawing.label(_short(load.id), top - 1.1j, DOWN)
    for bus in faulted:
        _bolt(drawing, row.slot(bus), "fault")
    return drawing


def sequence_network(
    buses: Sequence[str], branches: Sequence[Branch], emfs: Mapping[str, Node], notation: Notation
) -> Drawing:
    """Each branch is labelled with its impedance, and each source with its EMF."""
    drawing = Drawing(notation)
    widest = max((_EM * width(branch.impedance) for branch in branches if branch.start), default=0)
    shunts = [branch.end for branch in branches if branch.start is None]
    crowded = (b.impedance for b in branches if b.start is None and shunts.count(b.end) > 1)
    slot = max([_SLOT, *(min(_EM * width(label) + 0.8, _SPAN) for label in crowded)])
    row = _Row(drawing, buses, shunts, max(_SPAN, min(widest + 1, 2 * _SPAN)), slot)
    floor = -2.6j if any(branch.is_source for branch in branches) else -1.7j
    for branch in branches:
        if branch.start is None:
            top = row.slot(branch.end)
            drawing.part(
                "impedance",
                top,
                top + (-1.4j if branch.is_source else floor),
                branch.impedance,
                RIGHT,
            )
            if branch.is_source:
                drawing.part("source", top + floor, top - 1.4j, emfs[branch.element], RIGHT)
            drawing.mark("dot", top + floor)
        else:
            start, end = row.way(branch.start, branch.end)
            if branch.ratio != ONE:
                heading = (end - start) / abs(end - start)
                drawing.wire(start, start + 0.3 * heading)
                drawing.marks += [
                    Mark("circle", start + offset * heading, 0.2) for offset in (0.5, 0.75)
                ]
                drawing.label(branch.ratio, start + 0.62 * heading - 0.2j, DOWN)
                start += 0.95 * heading
            drawing.part("impedance", start, end, branch.impedance)
    drawing.wire(floor, row.right[buses[-1]] + floor)
    drawing.label("reference", floor + row.right[buses[-1]] / 2, DOWN)
    return drawing
