"""The figures of the chapter on earthing: zero-sequence circuits, and a star of three arms."""

from collections.abc import Mapping, Sequence

from symfort.figures.drawing import DOWN, UP, Drawing
from symfort.formula.notation import Notation
from symfort.formula.tree import Node

_WIDTH, _HEIGHT = 3.6, 1.2


def zero_sequence_circuits(notation: Notation, circuits: Mapping[str, Node]) -> Drawing:
    """Each key is a pair of windings, such as `YN d`, and has its impedance.

    A grounded winding reaches its terminal, a delta or the far end of a zigzag goes to the
    reference, and an isolated star ends in the air.
    """
    drawing = Drawing(notation)
    for count, (group, impedance) in enumerate(circuits.items()):
        corner = (_WIDTH + 1) * (count % 3) - 2.9j * (count // 3)
        inner = corner + 0.9, corner + _WIDTH - 0.9
        for winding, terminal, end in zip(
            group.split(), (corner, corner + _WIDTH), inner, strict=True
        ):
            drawing.mark("terminal", terminal, terminal - 1j * _HEIGHT)
            is_joined = winding.upper() in ("YN", "ZN")
            drawing.wire(terminal, end if is_joined else (terminal + end) / 2)
            if winding.upper() == "D" or (group.startswith("ZN") and not is_joined):
                drawing.wire(end, end - 1j * _HEIGHT)
                drawing.mark("dot", end - 1j * _HEIGHT)
        drawing.part("impedance", *inner, impedance)
        drawing.wire(corner - 1j * _HEIGHT, corner + _WIDTH - 1j * _HEIGHT)
        drawing.label(group.replace(" ", ""), corner + _WIDTH / 2 - 1j * _HEIGHT, DOWN)
    return drawing


def three_arms(notation: Notation, arms: Sequence[Node]) -> Drawing:
    drawing = Drawing(notation)
    ends = (-2.4 + 0j, UP), (2.4 + 0.7j, UP), (2.4 - 0.7j, DOWN)
    for arm, (end, side) in zip(arms, ends, strict=True):
        drawing.part("impedance", 1j * end.imag, end, arm, side)
        drawing.mark("terminal", end)
    drawing.wire(0.7j, -0.7j)
    drawing.mark("dot", 0j)
    return drawing
