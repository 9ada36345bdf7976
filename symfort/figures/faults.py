"""A fault on the three phases, and the connection of its networks as it was computed."""

from symfort.circuits.connection import Connection, Joint
from symfort.circuits.fault import Fault, fault_impedances
from symfort.figures.circuits import thevenin
from symfort.figures.drawing import DOWN, GREY, LEFT, RIGHT, UP, Drawing, Part
from symfort.formula.tree import ONE, ZERO, Node, symbols

_PITCH = 2.3
_HEIGHT = 1.3j


def _branch(drawing: Drawing, start: complex, end: complex, impedance: Node, side: complex) -> None:
    if impedance == ZERO:
        drawing.wire(start, end)
    else:
        drawing.part("impedance", start, end, impedance, side)


def fault_and_connection(fault: Fault, connection: Connection | None) -> Drawing:
    drawing = Drawing(fault.notation)
    if fault.kind:
        named = {symbol for condition in fault.conditions for symbol in symbols(condition)}
        zf, zg = (z if z in named else ZERO for z in fault_impedances(fault.notation).values())
        (_break if fault.voltage == "U" else _shunt)(drawing, -6.2 - 0.3j, fault, zf, zg)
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
        _branch(drawing, tap - 2.2j, complex(tap.real, common.imag), zf, RIGHT)
    feet = [complex(tap.real, common.imag) for tap in taps]
    middle = (feet[0] + feet[-1]) / 2
    if fault.between != ZERO:
        drawing.part("impedance", feet[0], feet[-1], fault.between, DOWN)
    elif len(feet) > 1:
        drawing.wire(feet[0], middle, feet[-1])
    if fault.kind.endswith("g"):
        earth = middle - (0.1j if zg == ZERO else 1.3j)
        _branch(drawing, middle, earth, zg, RIGHT)
        drawing.mark("ground", earth)
    if len(feet) + fault.kind.endswith("g") > 2:
        drawing.mark("dot", middle)


def _break(drawing: Drawing, origin: complex, fault: Fault, zf: Node, _: Node) -> None:
    for k in range(3):
        row = origin - 1.3j * k
        drawing.wire(row, row + 1.4)
        drawing.wire(row + 2.8, row + 4)
        if k not in fault.phases:
            _branch(drawing, row + 1.4, row + 2.8, zf, DOWN)
        drawing.mark("terminal", row + 1.4, row + 2.8)
        drawing.label(fault.notation.phases[k], row, LEFT)
        drawing.current(fault.phase_symbols("I")[k], row + 0.6)
        drawing.label(fault.phase_symbols("U")[k], row + 2.1 + 0.15j, UP)


def draw_connection(drawing: Drawing, fault: Fault, connection: Connection) -> None:
    """The networks one above the other, those of one joint next to each other."""
    row = 0
    for joint in connection.joints:
        feet = []
        for role in joint.sequences:
            foot = -1j * _PITCH * row - _HEIGHT
            thevenin(drawing, foot, role, fault.sources[role], fault.impedances[role])
            drawing.mark("terminal", foot + 3, foot + 3 + _HEIGHT)
            drawing.arrow(foot + 3 + 0.2j, foot + 3 + 1.1j, GREY)
            drawing.label(fault.sequence_symbols(fault.voltage)[role], foot + 3 + _HEIGHT / 2, LEFT)
            is_shifted = connection.is_shifted and joint.how != "open"
            feet.append(
                _shifter(drawing, foot + 3, connection.ratios[role]) if is_shifted else foot + 3
            )
            row += 1
        _join(drawing, joint, feet)


def _shifter(drawing: Drawing, foot: complex, ratio: Node) -> complex:
    primary, secondary, end = foot + 0.6, foot + 1.2, foot + 1.8
    for level in (0, _HEIGHT):
        drawing.wire(foot + level, primary + level)
        drawing.wire(secondary + level, end + level)
    drawing.part("primary", primary + _HEIGHT, primary)
    drawing.parts.append(Part("secondary", secondary + _HEIGHT, secondary, ratio))
    drawing.label(ONE, primary + _HEIGHT - 0.05, UP)
    drawing.label(":", foot + 0.9 + _HEIGHT, UP)
    drawing.label(ratio, secondary + _HEIGHT + 0.1, UP)
    return end


def _join(drawing: Drawing, joint: Joint, feet: list[complex]) -> None:
    tops = [foot + _HEIGHT for foot in feet]
    if joint.how in ("series", "shorted"):
        for foot, top in zip(feet, tops[1:], strict=False):
            drawing.wire(foot, foot + 0.5, top + 0.5, top)
        drawing.wire(tops[0], tops[0] + 1.3)
        _branch(drawing, tops[0] + 1.3, feet[-1] + 1.3, joint.impedances[0], RIGHT)
        drawing.wire(feet[-1] + 1.3, feet[-1])
    elif joint.how == "parallel":
        reach = 2.4 if any(impedance != ZERO for impedance in joint.impedances) else 0.7
        for top, foot, impedance in zip(tops, feet, joint.impedances, strict=True):
            _branch(drawing, top, top + reach, impedance, UP)
            drawing.wire(foot, foot + reach + 0.6)
        for rail in ([top + reach for top in tops], [foot + reach + 0.6 for foot in feet]):
            drawing.wire(*rail)
            drawing.mark("dot", *rail[1:-1])
