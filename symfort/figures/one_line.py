"""The one-line diagram of a study. The busbars stand upright, across the way of the power."""

from collections import Counter
from collections.abc import Sequence

from symfort.circuits.network import Network
from symfort.figures.drawing import DOWN, LEFT, RIGHT, UP, Drawing, Mark, Stroke, short
from symfort.formula.notation import Notation
from symfort.support.messages import say

_SLOT = 1.3
_SPAN = 3.2
_TAP = 0.25
_RED = 2


class _Busbars:
    """Branches leave a bar level with its middle or above it, and all else below."""

    def __init__(self, drawing: Drawing, buses: Sequence[str], hanging: Counter[str]) -> None:
        self._drawing, self._hanging = drawing, hanging
        self._order = {bus: k for k, bus in enumerate(buses)}
        self._hung: Counter[str] = Counter()
        self._risers: Counter[str] = Counter()
        self._straight: set[str] = set()
        self._levels = 0
        self.x: dict[str, float] = {}
        x = 0.0
        for bus in buses:
            self.x[bus] = x
            x += _SPAN + _SLOT * hanging[bus]

    def tap(self, bus: str) -> complex:
        """The point below which the next thing hangs. The farther out, the higher it is tapped."""
        self._hung[bus] += 1
        level = -1j * _TAP * (self._hanging[bus] - self._hung[bus] + 1)
        corner = self.x[bus] + _SLOT * (self._hung[bus] - 0.4) + level
        self._drawing.wire(self.x[bus] + level, corner)
        return corner

    def way(self, start: str, end: str) -> tuple[complex, complex]:
        """The two ends of a level stretch, with nothing under it, that is wired to both bars."""
        first, second = sorted((start, end), key=self._order.__getitem__)
        ends = [complex(self.x[first]), complex(self.x[second])]
        if self._order[second] - self._order[first] == 1 and first not in self._straight:
            self._straight.add(first)
            if self._hanging[first]:
                self._drawing.wire(ends[0], ends[1] - _SPAN)
                ends[0] = ends[1] - _SPAN
        else:
            self._levels += 1
            for k, bus in enumerate((first, second)):
                self._risers[bus] += 1
                foot = ends[k] + 1j * _TAP * self._risers[bus]
                knee = foot + max(0.2, 0.9 - 0.2 * self._risers[bus]) * (1, -1)[k]
                ends[k] = knee.real + 1.5j * self._levels
                self._drawing.wire(foot, knee, ends[k])
        return (ends[0], ends[1]) if first == start else (ends[1], ends[0])

    def draw(self) -> None:
        for bus, x in self.x.items():
            top = x + 1j * _TAP * max(2, self._risers[bus] + 1)
            foot = x - 1j * _TAP * max(2, self._hanging[bus] + 1)
            self._drawing.strokes.append(Stroke((top, foot), "bar"))
            self._drawing.label(short(bus), top, UP)


def one_line_diagram(network: Network, notation: Notation) -> Drawing:
    drawing, buses = Drawing(notation), [bus.id for bus in network.buses]
    outward = {buses[-1]: RIGHT, buses[0]: LEFT}
    at_ends = {source.bus: source for source in network.sources[::-1] if source.bus in outward}
    hung = [source for source in network.sources if at_ends.get(source.bus) is not source]
    hanging = Counter([*(source.bus for source in hung), *(load.bus for load in network.loads)])
    bars = _Busbars(drawing, buses, hanging)
    for line in network.lines:
        start, end = bars.way(line.start, line.end)
        drawing.wire(start, end)
        drawing.label(short(line.id), (start + end) / 2, UP)
        for is_break in {f.kind.startswith("open") for f in network.faults if f.line == line.id}:
            words = say("open") if is_break else say("fault")
            _bolt(drawing, start + (end - start) * (0.15 if is_break else 0.5), words)
    for unit in network.transformers:
        start, end = bars.way(unit.high, unit.low)
        middle, heading = (start + end) / 2, (end - start) / abs(end - start)
        drawing.wire(start, middle - 0.5 * heading)
        drawing.wire(middle + 0.5 * heading, end)
        drawing.marks += [Mark("circle", middle + offset, 0.3) for offset in (-0.2, 0.2)]
        drawing.label(short(unit.id), middle + 0.3j, UP)
        drawing.label(str(unit.group), middle - 0.3j, DOWN)
    for source in network.sources:
        is_hung = source in hung
        near = bars.tap(source.bus) if is_hung else complex(bars.x[source.bus])
        far = near + 1.6 * (DOWN if is_hung else outward[source.bus])
        side = RIGHT if is_hung else UP
        drawing.part("source", far, near)
        drawing.label(short(source.id), (near + far) / 2 + 0.3 * side, side)
        drawing.mark("terminal" if source.neutral is None else "ground", far)
    for load in network.loads:
        top = bars.tap(load.bus)
        drawing.arrow(top, top - 0.9j)
        drawing.label(short(load.id), top - 0.9j, DOWN)
    for bus in dict.fromkeys(fault.bus for fault in network.faults if fault.bus):
        _bolt(drawing, bars.x[bus] - 1j * _TAP * max(2, hanging[bus] + 1), say("fault"))
    bars.draw()
    return drawing


def _bolt(drawing: Drawing, top: complex, words: str) -> None:
    corners = (top, top - 0.25 - 0.5j, top + 0.05 - 0.42j, top - 0.25 - 1j)
    drawing.strokes.append(Stroke(corners, "arrow", _RED))
    drawing.label(words, corners[-1], DOWN, _RED)
