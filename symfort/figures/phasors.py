"""Phasor diagrams, drawn from values."""

from collections.abc import Sequence

from symfort.exact.balls import approximate
from symfort.figures.drawing import DOWN, Drawing
from symfort.formula.build import alpha_power
from symfort.formula.notation import SEQUENCE_TITLES, Notation, phase_symbol, sequence_symbol
from symfort.formula.tree import Node, Symbol
from symfort.support.messages import say

_TURNS = [approximate(alpha_power(k)) for k in range(3)]


def _star(
    drawing: Drawing, origin: complex, phasors: Sequence[tuple[Node, complex]], scale: float
) -> None:
    """Equal phasors are set side by side, so that each can be seen."""
    drawing.mark("dot", origin)
    for k, (name, value) in enumerate(phasors):
        if abs(value) * scale > 0.05:
            twins = sum(abs(value - other) * scale < 0.05 for _, other in phasors[:k])
            start = origin + value / abs(value) * 0.22j * (0, 1, -1)[twins]
            drawing.arrow(start, start + value * scale, k % 3 + 1)
            drawing.label(
                name, start + value * scale, value * (1, 1 + 1j, 1 - 1j)[twins], k % 3 + 1
            )


def cube_roots(notation: Notation) -> Drawing:
    drawing = Drawing(notation)
    drawing.dashed(*(1.8 * _TURNS[k % 3] for k in range(4)))
    _star(drawing, 0, [(alpha_power(k), _TURNS[k]) for k in range(3)], 1.8)
    return drawing


def stars(
    notation: Notation,
    panels: Sequence[tuple[str, Sequence[tuple[Node, complex]]]],
    common_scale: bool = False,
) -> Drawing:
    """One titled diagram for each panel, side by side."""
    drawing = Drawing(notation)
    sizes = [max(abs(value) for _, value in phasors) or 1 for _, phasors in panels]
    radius = 1.3 if len(panels) > 2 else 1.8
    for k, (title, phasors) in enumerate(panels):
        origin = complex(k * (2 * radius + 1.4))
        _star(drawing, origin, phasors, radius / (max(sizes) if common_scale else sizes[k]))
        drawing.label(title, origin - 1j * (radius + 0.5), DOWN)
    return drawing


def decomposition(
    notation: Notation, letter: str, components: Sequence[complex], with_sum: bool = True
) -> Drawing:
    """The three sets, and their sum. `components` are those of the first phase."""
    panels = []
    for role in (1, 2, 0):
        names = [sequence_symbol(notation, letter, role, notation.phases[k]) for k in range(3)]
        panels.append(
            (
                SEQUENCE_TITLES[role],
                [(names[k], components[role] * _TURNS[-k * role % 3]) for k in range(3)],
            )
        )
    total = [
        (phase_symbol(notation, letter, k), sum(star[k][1] for _, star in panels)) for k in range(3)
    ]
    return stars(
        notation, [*panels, (say("their sum"), total)] if with_sum else panels, common_scale=True
    )


def triangle(notation: Notation, letter: str, corners: Sequence[complex], shifted: bool) -> Drawing:
    """The triangle of line voltages, with the star from its centroid or from another point."""
    drawing, centroid = Drawing(notation), sum(corners) / 3
    drawing.dashed(*corners, corners[0])
    origin = 0j if shifted else centroid
    _star(
        drawing,
        origin,
        [(phase_symbol(notation, letter, k), corners[k] - origin) for k in range(3)],
        1,
    )
    drawing.label(Symbol("G"), centroid, 1 + 1j)
    if shifted:
        drawing.mark("dot", centroid)
        drawing.arrow(0, centroid)
        drawing.label(sequence_symbol(notation, letter, 0), centroid / 2, centroid * 1j)
        drawing.label(Symbol("O"), 0, -centroid)
    for k in range(3):
        middle = (corners[k] + corners[k - 2]) / 2
        drawing.label(
            Symbol("U", notation.phases[k] + notation.phases[k - 2]), middle, middle - centroid
        )
    return drawing
