"""A fault on the three phases, and the connection of its networks as it was computed."""

from itertools import pairwise

from symfort.circuits.connection import Connection, Joint
from symfort.circuits.fault import Fault, fault_impedances
from symfort.figures.circuits import branch, thevenin
from symfort.figures.drawing import DOWN, LEFT, RIGHT, UP, Drawing, Part
from symfort.formula.notation import sequence_symbol
from symfort.formula.tree import INFINITY, ONE, ZERO, Equation, Node, symbols

_PITCH = 2.3
_HEIGHT = 1.3j
_Port = tuple[complex, complex]  # the upper terminal and the lower


def fault_and_connection(fault: Fault, connection: Connection | None) -> Drawing:
    drawing = Drawing(fault.notation)
    if fault.kind:
        named = {symbol for condition in fault.conditions for symbol in symbols(condition)}
        zf, zg = (z if z in named else ZERO for z in fault_impedances(fault.notation).values())
        (_break if fault.voltage == "U" else _shunt)(drawing, -5.8 - 0.3j, fault, zf, zg)
    if connection:
        draw_connection(drawing, fault, connection)
    return drawing


def _shunt(drawing: Drawing, origin: complex, fault: Fault, zf: Node, zg: Node) -> None:
    common = origin - 3.6j
    taps = [origin + 0.9 + 1.2 * place for place in range(len(fault.phases))]
    for k in range(3):
        drawing.wire(origin - 0.7j * k, origin + 4 - 0.7j * k)
        drawing.label(fault.notation.phases[k], origin - 0.7j * k, LEFT)
    for tap, k in zip(taps, sorted(fault.phases), strict=True):
        drawing.mark("dot", tap - 0.7j * k)
        drawing.wire(tap - 0.7j * k, tap - 2.2j)
        drawing.current(fault.phase_symbols("I")[k], tap - 1.9j, DOWN, RIGHT)
        branch(drawing, tap - 2.2j, complex(tap.real, common.imag), zf, RIGHT)
    feet = [complex(tap.real, common.imag) for tap in taps]
    middle = (feet[0] + feet[-1]) / 2
    if fault.between != ZERO:
        drawing.part("impedance", feet[0], feet[-1], fault.between, DOWN)
    elif len(feet) > 1:
        drawing.wire(feet[0], middle, feet[-1])
    if fault.kind.endswith("g"):
        earth = middle - (0.1j if zg == ZERO else 1.3j)
        branch(drawing, middle, earth, zg, RIGHT)
        drawing.mark("ground", earth)
    if len(feet) + fault.kind.endswith("g") > 2:
        drawing.mark("dot", middle)


def _break(drawing: Drawing, origin: complex, fault: Fault, zf: Node, _: Node) -> None:
    for k in range(3):
        row = origin - 1.3j * k
        drawing.wire(row, row + 1.4)
        drawing.wire(row + 2.8, row + 4)
        if k not in fault.phases:
            branch(drawing, row + 1.4, row + 2.8, zf, DOWN)
        drawing.mark("terminal", row + 1.4, row + 2.8)
        drawing.polarity(row + 1.4 + 0.25j, row + 2.8 + 0.25j)
        drawing.label(fault.notation.phases[k], row, LEFT)
        drawing.current(fault.phase_symbols("I")[k], row + 0.6)
        drawing.label(fault.phase_symbols("U")[k], row + 2.1 + 0.15j, UP)


def draw_connection(drawing: Drawing, fault: Fault, connection: Connection) -> None:
    """Networks in parallel stand side by side, and others one above the other: no wires cross."""
    is_row, place = connection.name == "parallel", 0j
    for joint in connection.joints:
        ports = []
        for role in joint.sequences:
            impedance: Node = fault.impedances[role]
            if fault.values.get(impedance) == INFINITY:
                impedance = Equation(impedance, INFINITY)
            network = _upright if is_row else _lying
            top, foot = network(drawing, place, role, fault.sources[role], impedance)
            drawing.port(fault.sequence_symbols(fault.voltage)[role], top, foot, LEFT)
            if connection.is_shifted and joint.how != "open":
                top, foot = _shifter(drawing, top, foot, connection.ratios[role])
            ports.append((top, foot))
            place = complex(foot.real + 1.7) if is_row else place - 1j * _PITCH
        if joint.how != "open":
            (_in_parallel if joint.how == "parallel" else _in_series)(drawing, joint, ports)


def _lying(drawing: Drawing, place: complex, role: int, source: Node, impedance: Node) -> _Port:
    thevenin(drawing, place - _HEIGHT, role, source, impedance)
    return place + 3, place + 3 - _HEIGHT


def _upright(drawing: Drawing, place: complex, role: int, source: Node, impedance: Node) -> _Port:
    top, knee, foot = place - 1j, place - 2.3j, place - 3.5j
    if source == ZERO:
        drawing.wire(foot, knee)
    else:
        drawing.part("source", foot, knee, source, LEFT)
    branch(drawing, knee, top, impedance, LEFT)
    drawing.wire(top, top + 1.2, top + 1.2 - 0.6j)
    drawing.wire(foot, foot + 1.2, foot + 1.2 + 0.6j)
    drawing.current(sequence_symbol(drawing.notation, "I", role), top + 0.5)
    return top + 1.2 - 0.6j, foot + 1.2 + 0.6j


def _shifter(drawing: Drawing, top: complex, foot: complex, ratio: Node) -> _Port:
    for level in (top, foot):
        drawing.wire(level, level + 0.6)
        drawing.wire(level + 1.2, level + 1.6)
    drawing.part("primary", top + 0.6, foot + 0.6)
    drawing.parts.append(Part("secondary", top + 1.2, foot + 1.2, ratio))
    drawing.label(ONE, top + 0.55, UP)
    drawing.label(":", top + 0.9, UP)
    drawing.label(ratio, top + 1.3, UP)
    return top + 1.6, foot + 1.6


def _in_series(drawing: Drawing, joint: Joint, ports: list[_Port]) -> None:
    for (_, foot), (top, _) in pairwise(ports):
        drawing.wire(foot, foot + 0.5, top + 0.5, top)
    first, last = ports[0][0], ports[-1][1]
    reach = 1.3 if ports[1:] else 0.6
    drawing.wire(first, first + reach)
    branch(drawing, first + reach, last + reach, joint.impedances[0], RIGHT)
    drawing.wire(last + reach, last)


def _in_parallel(drawing: Drawing, joint: Joint, ports: list[_Port]) -> None:
    height = 0.7 if any(impedance != ZERO for impedance in joint.impedances) else -0.2
    upper, lower = [], []
    for (top, foot), impedance in zip(ports, joint.impedances, strict=True):
        x = top.real + 0.4
        upper.append(complex(x, height))
        lower.append(complex(x, -4))
        drawing.wire(top, top + 0.4, x - 0.8j)
        branch(drawing, x - 0.8j, upper[-1], impedance, LEFT)
        drawing.wire(foot, foot + 0.4, lower[-1])
    for rail in (upper, lower):
        drawing.wire(*rail)
        drawing.mark("dot", *rail[1:-1])
