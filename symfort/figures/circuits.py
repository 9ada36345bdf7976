"""The three-phase circuits of the course: loads, windings, nodes and lines."""

import itertools
from collections.abc import Sequence

from symfort.figures.drawing import DOWN, LEFT, RIGHT, UP, Drawing
from symfort.formula.build import add_nonzero, multiply
from symfort.formula.notation import (
    SEQUENCE_TITLES,
    Notation,
    matrix_order,
    phase_symbol,
    sequence_symbol,
    translate,
)
from symfort.formula.tree import ZERO, Equation, Node, Symbol
from symfort.support.messages import say

_ROWS = (2.4j, 1.2j, 0j)


def _star_load(drawing: Drawing, x: float, impedances: Sequence[Node], title: str) -> None:
    notation = drawing.notation
    for k, row in enumerate(_ROWS):
        drawing.part("impedance", x + 1 + row, x + 3 + row, impedances[k])
        drawing.wire(x + row, x + 1 + row)
        drawing.current(phase_symbol(notation, "I", k), x + 0.6 + row)
        drawing.mark("terminal", x + row)
    drawing.wire(*(x + 3 + row for row in _ROWS), x + 3 - 0.7j, x - 0.7j)
    drawing.mark("dot", x + 3 + _ROWS[1], x + 3 + _ROWS[2])
    drawing.mark("terminal", x - 0.7j)
    drawing.label(title, x + 1.5 - 0.9j, DOWN)


def three_loads(notation: Notation) -> Drawing:
    drawing = Drawing(notation)
    _star_load(drawing, 0, [Symbol("Z")] * 3, say("balanced"))
    _star_load(drawing, 4.3, [phase_symbol(notation, "Z", k) for k in range(3)], say("unbalanced"))
    _star_load(drawing, 8.6, [Symbol("Z", label * 2) for label in notation.phases], say("coupled"))
    for k in range(2):
        drawing.dashed(11.15 + _ROWS[k] - 0.1j, 11.15 + _ROWS[k + 1] + 0.1j)
    drawing.label(Symbol("Z", "hk"), 11.65 + 1.8j, RIGHT)
    return drawing


def node_and_mesh(notation: Notation) -> Drawing:
    drawing = Drawing(notation)
    for heading, letter in ((UP, "I"), (-0.866 - 0.5j, "J"), (0.866 - 0.5j, "K")):
        drawing.wire(1j + 1.5 * heading, 1j)
        drawing.current(Symbol(letter), 1j + heading, -heading, heading * 1j)
    drawing.mark("dot", 1j)
    drawing.part("source", 4, 4 + 2.4j, Symbol("E"), LEFT)
    drawing.part("impedance", 4 + 2.4j, 7 + 2.4j, Symbol("Z"))
    drawing.part("source", 7, 7 + 2.4j, Symbol("U"), RIGHT)
    drawing.wire(4, 7)
    drawing.current(Symbol("I"), 6.5 + 2.4j)
    drawing.label(say("a node"), -0.3j, DOWN)
    drawing.label(say("a mesh"), 5.5 - 0.3j, DOWN)
    return drawing


def star_delta_windings(notation: Notation) -> Drawing:
    drawing = Drawing(notation)
    for k, row in enumerate(_ROWS):
        drawing.wire(row, 1 + row)
        drawing.part("coil", 1 + row, 3 + row)
        drawing.current(phase_symbol(notation, "I", k), 0.6 + row)
        drawing.part("coil", 4.6 + row, 6.6 + row)
        drawing.wire(6.6 + row, 8.4 + row)
        drawing.current(phase_symbol(notation, "J", k + 1), 7.8 + row)
        drawing.mark("terminal", row, 8.4 + row)
        drawing.mark("dot", 6.6 + row)
    drawing.wire(*(3 + row for row in _ROWS), 3 - 0.6j)
    drawing.mark("dot", 3 + _ROWS[1], 3 + _ROWS[2])
    drawing.mark("ground", 3 - 0.6j)
    for above, below in itertools.pairwise(_ROWS):
        drawing.wire(4.6 + above, 4.6 + above - 0.6j, 6.6 + above - 0.6j, 6.6 + below)
    drawing.wire(4.6, 4.1, 4.1 + 3.1j, 6.6 + 3.1j, 6.6 + _ROWS[0])
    drawing.label(say("star"), 2 - 0.3j, DOWN)
    drawing.label(say("delta"), 5.6 - 0.3j, DOWN)
    return drawing


def sequence_circuits(notation: Notation, entries: Sequence[Sequence[Node]]) -> Drawing:
    """One circuit for each row of Z_s. The entries off the diagonal drive it as sources."""
    drawing, order = Drawing(notation), matrix_order(notation)
    for h, (role, row) in enumerate(zip(order, entries, strict=True)):
        others = (
            multiply(z, sequence_symbol(notation, "I", order[k]))
            for k, z in enumerate(row)
            if k != h and z != ZERO
        )
        coupling = add_nonzero(*others)
        origin = 4.4 * h if coupling == ZERO else -2.3j * h
        top = origin + 1.3j
        drawing.wire(top, top + 1)
        drawing.part("impedance", top + 1, top + 3, row[h])
        if coupling == ZERO:
            drawing.wire(top + 3, origin + 3)
        else:
            drawing.part("source", origin + 3, top + 3, coupling, RIGHT)
        drawing.wire(origin + 3, origin)
        _port(drawing, origin, role, "V")
        drawing.current(sequence_symbol(notation, "I", role), top + 0.6)
    return drawing


def _port(drawing: Drawing, foot: complex, role: int, letter: str, side: complex = LEFT) -> None:
    drawing.port(sequence_symbol(drawing.notation, letter, role), foot + 1.3j, foot, side)


def four_wire_line(notation: Notation) -> Drawing:
    drawing = Drawing(notation)
    for k, row in enumerate(_ROWS):
        drawing.part("source", row, 2 + row, phase_symbol(notation, "E", k))
        drawing.part("impedance", 2 + row, 4.5 + row, translate(Symbol("Z", "l"), notation))
        drawing.wire(4.5 + row, 6 + row)
        drawing.current(phase_symbol(notation, "I", k), 5 + row)
        drawing.mark("terminal", 6 + row)
        drawing.label(phase_symbol(notation, "U", k), 6.05 + row, RIGHT)
    drawing.wire(*_ROWS, -1.2j, 2 - 1.2j)
    drawing.part("impedance", 2 - 1.2j, 4.5 - 1.2j, translate(Symbol("Z", "n"), notation))
    drawing.wire(4.5 - 1.2j, 6 - 1.2j)
    drawing.current(translate(Symbol("I", "n"), notation), 5 - 1.2j, LEFT)
    drawing.mark("dot", *_ROWS[1:])
    drawing.mark("terminal", 6 - 1.2j)
    return drawing


def thevenin_networks(
    notation: Notation, sources: Sequence[Node], impedances: Sequence[Node], voltage: str
) -> Drawing:
    drawing = Drawing(notation)
    for place, role in enumerate(matrix_order(notation)):
        foot = complex(5 * place)
        thevenin(drawing, foot, role, sources[role], impedances[role])
        _port(drawing, foot + 3, role, voltage, RIGHT)
        drawing.label(SEQUENCE_TITLES[role], foot + 1.5 - 0.2j, DOWN)
    return drawing


def branch(
    drawing: Drawing, start: complex, end: complex, impedance: Node, side: complex = UP
) -> None:
    """A wire for no impedance, and a gap for one that is said to be infinite."""
    if impedance == ZERO:
        drawing.wire(start, end)
    elif isinstance(impedance, Equation):
        middle, half = (start + end) / 2, 0.3 * (end - start) / abs(end - start)
        drawing.wire(start, middle - half)
        drawing.wire(middle + half, end)
        drawing.mark("terminal", middle - half, middle + half)
        drawing.label(impedance, middle + 0.1 * side, side)
    else:
        drawing.part("impedance", start, end, impedance, side)


def thevenin(drawing: Drawing, foot: complex, role: int, source: Node, impedance: Node) -> None:
    """One network, with its terminals at foot + 3 and 1.3 above that."""
    top = foot + 1.3j
    if source == ZERO:
        drawing.wire(foot, top)
    else:
        drawing.part("source", foot, top, source, LEFT)
    branch(drawing, top, top + 2, impedance)
    drawing.wire(top + 2, top + 3)
    drawing.wire(foot, foot + 3)
    drawing.current(sequence_symbol(drawing.notation, "I", role), top + 2.4)


def delta_load(notation: Notation) -> Drawing:
    drawing, corners = Drawing(notation), (2.6j, 1.5 + 0j, -1.5 + 0j)
    for k, corner in enumerate(corners):
        following, outward = corners[k - 2], (corner - 0.867j) / abs(corner - 0.867j)
        middle, heading = (corner + following) / 2, (following - corner) / 3
        drawing.part("impedance", corner, following)
        drawing.current(
            translate(Symbol("I", f"{k + 1}{(k + 1) % 3 + 1}"), notation),
            middle + heading * 0.85,
            heading,
            heading * 1j,
        )
        drawing.wire(corner + outward, corner)
        drawing.current(
            phase_symbol(notation, "I", k), corner + outward * 0.6, -outward, outward * 1j
        )
        drawing.mark("dot", corner)
        drawing.mark("terminal", corner + outward)
    return drawing
