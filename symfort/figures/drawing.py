"""One description of a figure, from which both TikZ and SVG are written.

Points are complex numbers, in centimetres. Labels find a free place by themselves.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from symfort.formula.notation import ODI, Notation
from symfort.formula.plain import plain
from symfort.formula.tree import Fraction, Node, walk
from symfort.support.messages import translated

PartKind = Literal["impedance", "source", "coil", "primary", "secondary"]
COLOURS = ("000000", "1F5FA8", "B8451F", "2B7A3D", "808080")
BLACK, GREY = 0, 4
UP, DOWN, LEFT, RIGHT = 1j, -1j, -1 + 0j, 1 + 0j
BODY = {"impedance": 0.8 + 0.3j, "source": 0.6 + 0.6j}  # length and breadth
_COIL = 0.6 + 0.3j
_SIGN = 0.07  # half the width of a plus or a minus
_NAME_LENGTH = 14
_Box = tuple[complex, complex]


@dataclass(frozen=True)
class Stroke:
    """A `wire` conducts. An `arrow` ends in a head."""

    points: tuple[complex, ...]
    style: Literal["wire", "arrow", "dashed", "bar"] = "wire"
    colour: int = BLACK


@dataclass(frozen=True)
class Part:
    """A source raises the voltage towards `end`. A secondary follows its primary, in the ratio."""

    kind: PartKind
    start: complex
    end: complex
    value: Node | None = None


@dataclass(frozen=True)
class Mark:
    kind: Literal["dot", "terminal", "ground", "circle", "plus", "minus"]
    at: complex
    radius: float = 0.06


@dataclass(frozen=True)
class Label:
    """`at` is the middle of the text."""

    text: Node | str
    at: complex
    size: complex
    colour: int = BLACK


@dataclass
class Drawing:
    notation: Notation = ODI
    strokes: list[Stroke] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    _wishes: list[tuple[Node | str, complex, complex, int]] = field(default_factory=list)
    _labels: list[Label] = field(default_factory=list)

    def wire(self, *points: complex) -> None:
        self.strokes.append(Stroke(points))

    def arrow(self, start: complex, end: complex, colour: int = BLACK) -> None:
        self.strokes.append(Stroke((start, end), "arrow", colour))

    def dashed(self, *points: complex) -> None:
        self.strokes.append(Stroke(points, "dashed", GREY))

    def mark(self, kind: Literal["dot", "terminal", "ground"], *points: complex) -> None:
        self.marks += (Mark(kind, point) for point in points)

    def label(
        self, text: Node | str, near: complex, side: complex = UP, colour: int = BLACK
    ) -> None:
        text = translated(text) if isinstance(text, str) else text
        self._wishes.append((text, near, side / abs(side), colour))

    def part(
        self,
        kind: PartKind,
        start: complex,
        end: complex,
        value: Node | None = None,
        side: complex = UP,
    ) -> None:
        self.parts.append(Part(kind, start, end, value))
        if value is not None:
            self.label(value, (start + end) / 2 + side * BODY.get(kind, _COIL).imag / 2, side)
        if value is not None and kind == "source":
            heading = (end - start) / abs(end - start)
            self.marks.append(Mark("plus", (start + end) / 2 + 0.42 * heading - 0.2 * side, _SIGN))

    def port(self, name: Node, plus: complex, minus: complex, side: complex = RIGHT) -> None:
        """Two terminals, and the voltage between them with its polarity."""
        inward = 0.19 * (minus - plus) / abs(minus - plus)
        self.mark("terminal", plus, minus)
        self.polarity(plus + inward, minus - inward)
        self.label(name, (plus + minus) / 2, side)

    def polarity(self, plus: complex, minus: complex) -> None:
        self.marks += [Mark("plus", plus, _SIGN), Mark("minus", minus, _SIGN)]

    def current(
        self, name: Node, at: complex, heading: complex = RIGHT, side: complex = UP
    ) -> None:
        self.arrow(at - heading * 0.12, at + heading * 0.12)
        self.label(name, at + side * 0.05, side)

    def obstacles(self) -> list[_Box]:
        """Boxes that cover all the ink but the labels."""
        boxes = []
        for stroke in self.strokes:
            for start, end in pairwise(stroke.points):
                boxes += _along(start, end, 0.02)
        for part in self.parts:
            body, middle = BODY.get(part.kind, _COIL), (part.start + part.end) / 2
            half = (
                (part.end - part.start) / abs(part.end - part.start) * (body.real - body.imag) / 2
            )
            boxes += [
                *_along(part.start, part.end, 0.02),
                *_along(middle - half, middle + half, body.imag / 2),
            ]
        for mark in self.marks:
            if mark.kind == "ground":
                boxes.append((mark.at - 0.2 - 0.45j, mark.at + 0.2))
            else:
                boxes += _along(mark.at, mark.at, mark.radius)
        return boxes

    @property
    def labels(self) -> list[Label]:
        if len(self._labels) != len(self._wishes):
            taken, self._labels = self.obstacles(), []
            for text, near, side, colour in self._wishes:
                size = _size(text, self.notation)
                close = [
                    box
                    for box in taken
                    if overlap(box, (near - size - 1 - 1j, near + size + 1 + 1j))
                ]
                places = list(_places(near, side, size))
                at = next(
                    (
                        p
                        for p in places
                        if not any(overlap((p - size / 2, p + size / 2), b) for b in close)
                    ),
                    places[0],
                )
                self._labels.append(Label(text, at, size, colour))
                taken.append((at - size / 2, at + size / 2))
        return self._labels

    def bounds(self) -> _Box:
        corners = [corner for box in self.obstacles() for corner in box]
        corners += [label.at + sign * label.size / 2 for label in self.labels for sign in (1, -1)]
        xs, ys = [c.real for c in corners], [c.imag for c in corners]
        return complex(min(xs) - 0.15, min(ys) - 0.15), complex(max(xs) + 0.15, max(ys) + 0.15)


def short(name: str) -> str:
    """A user's name for something, cut to the length of a label."""
    return name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 1] + "…"


def overlap(first: _Box, second: _Box) -> bool:
    (low, high), (other_low, other_high) = first, second
    return (
        low.real < other_high.real
        and other_low.real < high.real
        and low.imag < other_high.imag
        and other_low.imag < high.imag
    )


def _along(start: complex, end: complex, radius: float) -> list[_Box]:
    step = end - start
    count = 1 if abs(step.real * step.imag) < 1e-9 else int(abs(step) / 0.2) + 1
    points = [start + step * k / count for k in range(count + 1)]
    return [
        (
            complex(min(a.real, b.real) - radius, min(a.imag, b.imag) - radius),
            complex(max(a.real, b.real) + radius, max(a.imag, b.imag) + radius),
        )
        for a, b in pairwise(points)
    ]


def _size(text: Node | str, notation: Notation) -> complex:
    if isinstance(text, str):
        return complex(0.17 * len(text) + 0.05, 0.34)
    shown = plain(text, notation)
    is_tall = any(isinstance(part, Fraction) for part in walk(text))
    widths = (
        0.02 if c == "_" else 0.09 if c == " " else 0.27 if c.isupper() or c in "+−" else 0.16
        for c in shown
    )
    return complex(sum(widths) + 0.05, 0.46 if is_tall else 0.38)


def _places(near: complex, side: complex, size: complex) -> Iterator[complex]:
    for gap in (0.08, 0.2, 0.35, 0.55, 0.8):
        for turn in (0, 1, -1, 2, -2, 3, -3, 4):
            heading = side * 1j ** (turn / 2)
            reach = min(
                size.real / 2 / max(abs(heading.real), 1e-9),
                size.imag / 2 / max(abs(heading.imag), 1e-9),
            )
            yield near + heading * (reach + gap)
