"""The one-line diagram of a study. The busbars stand upright, across the way of the power."""

from collections import Counter
from collections.abc import Sequence

from symfort.circuits.network import Glyph, Network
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

    def way(self, start: str, end: str, is_raised: bool = False) -> tuple[complex, complex]:
        """The two ends of a level stretch, with nothing under it, that is wired to both bars."""
        first, second = sorted((start, end), key=self._order.__getitem__)
        ends = [complex(self.x[first]), complex(self.x[second])]
        is_next = self._order[second] - self._order[first] == 1
        if is_next and not is_raised and first not in self._straight:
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

    def lead(self, start: complex, bus: str) -> None:
        """A wire from a point of the highest stretch, over all else, to a bar."""
        self._levels += 1
        self._risers[bus] += 1
        foot = self.x[bus] + 1j * _TAP * self._risers[bus]
        side = 1 if start.real > foot.real else -1
        knee = foot + max(0.2, 0.9 - 0.2 * self._risers[bus]) * side
        height = start.imag + 0.4
        self._drawing.wire(
            start, complex(start.real, height), complex(knee.real, height), knee, foot
        )

    def foot(self, bus: str) -> complex:
        return self.x[bus] - 1j * _TAP * max(2, self._hanging[bus] + 1)

    def draw(self) -> None:
        for bus, x in self.x.items():
            top = x + 1j * _TAP * max(2, self._risers[bus] + 1)
            self._drawing.strokes.append(Stroke((top, self.foot(bus)), "bar"))
            self._drawing.label(short(bus), top, UP)


def one_line_diagram(network: Network, notation: Notation) -> Drawing:
    drawing, buses = Drawing(notation), [bus.id for bus in network.buses]
    glyphs = {element.id: element.glyph() for element in network.elements}
    outward = {buses[-1]: RIGHT, buses[0]: LEFT}
    machines = [(id, glyph.at[0]) for id, glyph in glyphs.items() if glyph.shape == "machine"]
    at_ends = {bus: id for id, bus in machines[::-1] if bus in outward}
    hung = {id: g for id, g in glyphs.items() if len(g.at) == 1 and id not in at_ends.values()}
    bars = _Busbars(drawing, buses, Counter(glyph.at[0] for glyph in hung.values()))
    ways = {
        id: bars.way(glyph.at[0], glyph.at[1])
        for id, glyph in glyphs.items()
        if glyph.shape == "wire"
    }
    for id, (start, end) in ways.items():
        drawing.wire(start, end)
        drawing.label(short(id), (start + end) / 2, UP)
    for id, glyph in glyphs.items():
        if glyph.shape == "windings":
            _transformer(drawing, bars, id, glyph)
        elif glyph.shape == "tie":
            first, second = (max(ways[line], key=lambda end: end.real) - 0.3 for line in glyph.at)
            if abs(first.real - second.real) < 1:
                first, second = (
                    min(first.real, second.real) + 1j * p.imag for p in (first, second)
                )
            drawing.dashed(first, second)
            drawing.label(short(id), (first + second) / 2, LEFT)
        elif id in hung:
            _shunt(drawing, id, glyph, bars.tap(glyph.at[0]), DOWN)
        elif glyph.shape == "machine":
            _shunt(drawing, id, glyph, complex(bars.x[glyph.at[0]]), outward[glyph.at[0]])
    parts = (part for fault in network.faults for part in fault.parts)
    for bus, line, is_break in dict.fromkeys((p.bus, p.line, p.is_break) for p in parts):
        if line:
            start, end = ways[line]
            top = start + (end - start) * (0.15 if is_break else 0.5)
        else:
            top = bars.foot(bus or "")
        _bolt(drawing, top, say("open") if is_break else say("fault"))
    bars.draw()
    return drawing


def _transformer(drawing: Drawing, bars: _Busbars, id: str, glyph: Glyph) -> None:
    start, end = bars.way(glyph.at[0], glyph.at[1], is_raised=len(glyph.at) > 2)
    middle, heading = (start + end) / 2, (end - start) / abs(end - start)
    drawing.wire(start, middle - 0.5 * heading)
    drawing.wire(middle + 0.5 * heading, end)
    drawing.marks += [Mark("circle", middle + offset, 0.3) for offset in (-0.2, 0.2)]
    for third in glyph.at[2:]:
        drawing.marks.append(Mark("circle", middle + 0.35j, 0.3))
        bars.lead(middle + 0.65j, third)
    drawing.label(short(id), middle + 0.3j - 0.5 * len(glyph.at[2:]), UP)
    drawing.label(glyph.caption, middle - 0.3j, DOWN)


def _shunt(drawing: Drawing, id: str, glyph: Glyph, near: complex, heading: complex) -> None:
    side = RIGHT if heading == DOWN else UP
    if glyph.shape == "arrow":
        drawing.arrow(near, near + 0.9 * heading)
        drawing.label(short(id), near + 0.9 * heading, DOWN)
        return
    far, middle = near + 1.6 * heading, near + 0.8 * heading
    if glyph.shape == "box":
        corners = [middle + 0.3 * corner for corner in (1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j)]
        drawing.wire(near, middle - 0.3 * heading)
        drawing.wire(*corners, corners[0], corners[2])
    else:
        drawing.part("source" if glyph.shape == "machine" else "coil", far, near)
        drawing.mark("ground" if glyph.is_grounded else "terminal", far)
    drawing.label(short(id), middle + 0.3 * side, side)
    if glyph.caption:
        drawing.label(glyph.caption, middle - 0.3 * side, -side)


def _bolt(drawing: Drawing, top: complex, words: str) -> None:
    corners = (top, top - 0.25 - 0.5j, top + 0.05 - 0.42j, top - 0.25 - 1j)
    drawing.strokes.append(Stroke(corners, "arrow", _RED))
    drawing.label(words, corners[-1], DOWN, _RED)
