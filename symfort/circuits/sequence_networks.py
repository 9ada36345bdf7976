"""The three sequence networks of a model, as branches between buses and the reference."""

from dataclasses import dataclass

from symfort.circuits.network import Network, Transformer
from symfort.formula.build import add_nonzero, divide, multiply, negate, number, power
from symfort.formula.tree import ONE, ZERO, Node


@dataclass(frozen=True)
class Branch:
    """V_start/ratio − V_end + emf = impedance · I, where I leaves by `end`.

    None is the reference. `terminals` name the element's terminals at `start` and at `end`.
    Phase shifts are left out: each bus has its own frame, turned by its no-load angle.
    """

    element: str
    start: str | None
    end: str
    impedance: Node
    terminals: tuple[str, str] = ("", "bus")
    ratio: Node = ONE
    is_source: bool = False


def _tripled(neutral: Node) -> Node:
    return ZERO if neutral == ZERO else multiply(number(3), neutral)


def branches(network: Network, role: int) -> list[Branch]:
    found = []
    for source in network.sources:
        impedance = source.impedances[role]
        if role or source.neutral is not None:
            impedance = (
                impedance if role else add_nonzero(impedance, _tripled(source.neutral or ZERO))
            )
            found.append(Branch(source.id, None, source.bus, impedance, is_source=role == 1))
    for unit in network.transformers:
        found += (
            [Branch(unit.id, unit.high, unit.low, unit.positive, ("hv", "lv"), unit.ratio)]
            if role
            else _zero_sequence(unit)
        )
    for line in network.lines:
        found.append(
            Branch(
                line.id, line.start, line.end, line.positive if role else line.zero, ("from", "to")
            )
        )
    for load in network.loads:
        if role:
            found.append(
                Branch(
                    load.id,
                    None,
                    load.bus,
                    divide(load.leg, number(3)) if load.is_delta else load.leg,
                )
            )
        elif load.neutral is not None:
            found.append(
                Branch(load.id, None, load.bus, add_nonzero(load.leg, _tripled(load.neutral)))
            )
    return found


def _zero_sequence(unit: Transformer) -> list[Branch]:
    """Zero-sequence current needs a grounded star, and on the other side another or a delta."""
    high, low, square = (
        unit.high_neutral,
        unit.low_neutral,
        ONE if unit.ratio == ONE else power(unit.ratio, 2),
    )
    if high is not None and low is not None:
        referred = ZERO if high == ZERO else divide(_tripled(high), square)
        # Clock numbers 2, 6 and 10 have their windings reversed.
        ratio = negate(unit.ratio) if unit.group.clock % 4 else unit.ratio
        return [
            Branch(
                unit.id,
                unit.high,
                unit.low,
                add_nonzero(unit.zero, _tripled(low), referred),
                ("hv", "lv"),
                ratio,
            )
        ]
    if high is not None and unit.group.low == "d":
        return [
            Branch(
                unit.id,
                None,
                unit.high,
                add_nonzero(multiply(unit.zero, square), _tripled(high)),
                ("", "hv"),
            )
        ]
    if low is not None and unit.group.high == "D":
        return [Branch(unit.id, None, unit.low, add_nonzero(unit.zero, _tripled(low)), ("", "lv"))]
    return []
