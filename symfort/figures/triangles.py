"""The triangle of line voltages."""

from symfort.figures.drawing import Drawing
from symfort.formula.notation import Notation, phase_symbol

_CORNERS = (2.2j, 1.905 - 1.1j, -1.905 - 1.1j)


def opposite_sides(notation: Notation, star: str, sides: str) -> Drawing:
    """A positive star, and each side of its triangle named by the corner that it faces."""
    drawing = Drawing(notation)
    drawing.mark("dot", 0j)
    for k, corner in enumerate(_CORNERS):
        head, tail = _CORNERS[k - 2], _CORNERS[k - 1]
        drawing.arrow(0j, corner, k + 1)
        drawing.label(phase_symbol(notation, star, k), corner, corner, k + 1)
        drawing.arrow(tail + 0.03 * (head - tail), head + 0.03 * (tail - head), k + 1)
        drawing.label(phase_symbol(notation, sides, k), (head + tail) / 2, -corner, k + 1)
    return drawing
