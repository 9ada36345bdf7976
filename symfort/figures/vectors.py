"""The axes of Clarke's frame, and the path of a space vector."""

import cmath

from symfort.figures.drawing import DOWN, GREY, RIGHT, UP, Drawing
from symfort.formula.notation import Notation
from symfort.formula.tree import Node

_STEPS = 72


def axes(notation: Notation, phases: list[Node], along: Node, across: Node) -> Drawing:
    """The three axes of the windings, and the two that replace them."""
    drawing = Drawing(notation)
    for name, end in ((along, 2.6 * RIGHT), (across, 2.2 * UP)):
        drawing.arrow(0, end, GREY)
        drawing.label(name, end, end)
    for k, name in enumerate(phases):
        end = cmath.rect(1.6, 2 * cmath.pi * k / 3)
        drawing.arrow(0, end, k + 1)
        drawing.label(name, end, end if k else DOWN, k + 1)
    drawing.mark("dot", 0)
    return drawing


def ellipse(notation: Notation, forward: Node, backward: Node, total: Node) -> Drawing:
    """Two vectors that turn opposite ways, their sum, and the path of its tip."""
    drawing, long, short, now = Drawing(notation), 2.3, 0.9, 1.0
    turns = (cmath.rect(1, 2 * cmath.pi * k / _STEPS) for k in range(_STEPS + 1))
    drawing.dashed(*(long * turn + short / turn for turn in turns))
    joint = cmath.rect(long, now)
    tip = joint + cmath.rect(short, -now)
    for k, (name, start, end, side) in enumerate(
        ((forward, 0, joint, 1j), (backward, joint, tip, 1j), (total, 0, tip, -1j)), 1
    ):
        drawing.arrow(start, end, k)
        drawing.label(name, (start + end) / 2, (end - start) * side, k)
    drawing.mark("dot", 0)
    return drawing
