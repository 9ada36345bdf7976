"""Links with printed numbers: their rounding, their units, and when a mismatch is a slip."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symfort.checker.former.balls import precision, to_complex
from symfort.checker.former.points import GENERIC, Point
from symfort.checker.former.prover import Comparison, Prover, Radius
from symfort.checker.former.rounding import Agreement, half_step
from symfort.checker.former.shapes import is_literal
from symfort.formula.tree import (
    ZERO,
    Call,
    Equation,
    Node,
    Number,
    Polar,
    Quantity,
    has_decimals,
    kept_on_node,
    rewrite,
    symbols,
    ungrouped,
    walk,
)
from symfort.formula.units import dimension, units_of

_LOOSEST, _LOOSEST_DATUM = 0.025, 0.004  # 0.5 may be rounded, but is seldom meant as 0.45
_CLOSE = 0.002  # hidden rounding, such as 1.73 for √3, explains this much
_NEAR = 0.3
_USUAL_FACTORS = (2, 3, 3**0.5, 10, 2**0.5)


@kept_on_node
def is_numeric(node: Node) -> bool:
    """Whether it has a number that may have been rounded."""
    return any(
        isinstance(p, Quantity | Polar)
        or (isinstance(p, Number) and len(p.digits) > 1 + bool(symbols(node)))
        for p in walk(node)
    )


def radius_for(goal: Equation, results: set[str]) -> Radius:
    """`results` are the digits of numbers that were printed as rounded results."""
    written = {part.digits for part in walk(goal) if isinstance(part, Number)}

    def radius(number: Number) -> float:
        if number.digits in results:
            return half_step(number)
        share = _LOOSEST if number.digits in written else _LOOSEST_DATUM
        is_long = len(number.digits.replace(".", "").strip("0")) > 2
        return (
            half_step(number)
            if is_long and (number.decimals or len(number.digits) > 3)
            else min(half_step(number), share * float(number.value)) * bool(number.decimals)
        )

    return radius


def without_units(node: Node) -> Node:
    return rewrite(node, lambda part: part.body if isinstance(part, Quantity) else part)


def mixes_units(data: Sequence[Equation], goal: Equation) -> bool:
    """Whether amperes or volts stand beside data that are in per unit."""
    data = [equation for equation in data if ZERO not in equation.children]  # zero needs no unit
    units = [set(units_of(equation)) for equation in (*data, goal)]
    is_physical = any(dimension(unit) in ("current", "voltage") for own in units for unit in own)
    is_per_unit = any("pu" in own for own in units[:-1]) or (
        len(data) > 1 and units[:-1].count(set()) > len(data) / 2 and any(units[:-1])
    )
    return is_physical and is_per_unit


def unit_readings(
    goal: Equation, premises: Sequence[Equation]
) -> Iterator[tuple[Equation, list[Equation]]]:
    """As written, and then with the units left out where only some numbers carry them."""
    yield goal, list(premises)
    if any(units_of(equation) for equation in (goal, *premises)) and not all(
        is_literal(s) and units_of(s) for s in goal.children
    ):
        yield (
            Equation(*map(without_units, goal.children)),
            [Equation(*map(without_units, p.children)) for p in premises],
        )


@dataclass(frozen=True)
class Mismatch:
    """The two sides, at the first entry where they differ."""

    computed: complex
    printed: complex

    @property
    def gap(self) -> float:
        return abs(self.computed - self.printed) / max(abs(self.computed), abs(self.printed))

    @property
    def is_turned(self) -> bool:
        """The modulus is right, and only the angle or a sign is not."""
        return abs(abs(self.computed) - abs(self.printed)) < 0.002 * abs(self.printed)

    @property
    def is_stretched(self) -> bool:
        """The angle is right, and is none that two numbers would share by chance."""
        angle = math.degrees(cmath.phase(self.printed))
        is_same = bool(self.computed) and abs(cmath.phase(self.printed / self.computed)) < 0.002
        return is_same and 1 < angle % 30 < 29

    @property
    def has_one_part_right(self) -> bool:
        """The real or the imaginary part agrees, sign and all, and is not small."""
        gap, size = self.computed - self.printed, abs(self.printed)
        parts = (gap.real, self.printed.real), (gap.imag, self.printed.imag)
        return any(abs(off) < 0.003 * abs(part) and abs(part) > size / 10 for off, part in parts)

    @property
    def looks_like_slip(self) -> bool:
        """A digit, a sign, an angle or a usual factor is off, and the rest is right."""
        if not (self.computed and self.printed):
            return False
        ratio = self.printed / self.computed
        shares_a_part = any(
            abs(abs(a) - abs(b)) < 0.005 * abs(a)
            for a, b in (
                (self.computed.real, self.printed.real),
                (self.computed.imag, self.printed.imag),
            )
        )
        is_scaled = any(abs(ratio * f**n - 1) < 0.01 for f in _USUAL_FACTORS for n in (1, -1))
        return self.gap < _NEAR or abs(abs(ratio) - 1) < 0.005 or is_scaled or shares_a_part


def mismatch(prover: Prover, goal: Equation, premises: Sequence[Equation]) -> Mismatch:
    def work() -> Mismatch:
        with precision():
            pairs = Point(prover.system(premises), GENERIC).substitution.sides(goal)
            left, right = max(
                ((to_complex(a), to_complex(b)) for a, b in pairs), key=lambda p: abs(p[0] - p[1])
            )
        return (
            Mismatch(right, left)
            if is_literal(goal.first) and not is_literal(goal.second)
            else Mismatch(left, right)
        )

    return prover.growing(work)


def excuse(
    goal: Equation,
    premises: Sequence[Equation],
    comparison: Comparison,
    found: Mismatch,
    is_approximate: bool,
) -> str:
    """Why two numbers that differ may still both be right. Empty if nothing explains it."""
    if (
        found.computed == found.printed
        or comparison.agreement == Agreement.NEARLY
        or (
            found.gap < _CLOSE
            and has_decimals(goal) + len(premises)
            and _is_long_working(goal, premises)
        )
    ):
        return "the sides are close, but do not agree to the digits printed"
    literal = next((side for side in goal.children[::-1] if is_literal(side)), None)
    digits = (
        max(
            (
                len(p.digits.replace(".", "").strip("0"))
                for p in walk(literal)
                if isinstance(p, Number)
            ),
            default=0,
        )
        if literal
        else 0
    )
    if literal and _is_round_figure(literal, found):
        return "it is rounded to a round figure"
    if is_approximate and found.gap < (0.02 if digits > 2 else 0.25 if literal else 9):
        return "it is stated as an approximation"
    if found.computed and found.printed:
        ratio = found.printed / found.computed
        stated = [units_of(side) for side in goal.children]
        if any(
            abs(ratio / 10.0**n - 1) < 0.02 for n in (-9, -6, -3, -2, 2, 3, 6, 9)
        ) and not _has_all_units(goal):
            return (
                "the sides differ by a power of ten, which units that are not written may explain"
            )
        if (
            all(map(is_literal, goal.children))
            and not (abs(abs(ratio) - 1) < 0.01 and found.computed.imag)
            and [list(map(dimension, units)) for units in stated[:1]]
            != [list(map(dimension, stated[1]))]
        ):
            return "the sides are in different units"
        if not found.printed.imag and found.computed.imag and abs(abs(ratio) - 1) < 0.01:
            return "it holds for the modulus"
        if _is_angle(goal) and (
            abs(cmath.exp(1j * (found.printed - found.computed).real * 2) - 1) < 0.01
            or any(abs(ratio * k - 1) < 0.01 for k in (cmath.pi / 180, 180 / cmath.pi))
        ):
            return "the two angles may differ by whole or half turns, or in their unit"
        if (
            "pu" in [unit for equation in (goal, *premises) for unit in units_of(equation)]
            and not found.looks_like_slip
            and len({dimension(u) for u in (*stated[0], *stated[1])} - {"pu"})
            and symbols(goal)
        ):
            return "it mixes per unit with other units"
    return ""


def _is_round_figure(literal: Node, found: Mismatch) -> bool:
    """Whether whole numbers such as 65 or 8700 are the result, to the digits that are not zero."""
    numbers = [part.digits for part in walk(literal) if isinstance(part, Number)]
    if not numbers or "." in numbers[0] or not int(numbers[0]):
        return False
    step = 10 ** (len(numbers[0]) - len(numbers[0].rstrip("0")))
    return found.gap <= min(0.5 * step / int(numbers[0]), 0.06)


def _is_long_working(goal: Equation, premises: Sequence[Equation]) -> bool:
    """Whether rounded values may have been used on the way that are not printed."""
    return (
        bool(premises)
        or max(
            sum(isinstance(part, Number) for part in walk(side))
            for side in goal.children
            if not is_literal(side)
        )
        > 1
        if not all(map(is_literal, goal.children))
        else True
    )


def _has_all_units(goal: Equation) -> bool:
    def is_covered(node: Node) -> bool:
        if isinstance(node, Quantity) or (isinstance(node, Number) and len(node.digits) == 1):
            return True
        return not isinstance(node, Number) and all(map(is_covered, node.children))

    return not symbols(goal) and all(units_of(side) and is_covered(side) for side in goal.children)


def _is_angle(goal: Equation) -> bool:
    def shows_angle(node: Node) -> bool:
        node = ungrouped(node)
        if isinstance(node, Call):
            return node.function == "degrees" or node.function.startswith("ar")
        return (
            not isinstance(node, Polar)
            and node.__class__.__name__ != "Power"
            and any(map(shows_angle, node.children))
        )

    return any(map(shows_angle, goal.children))
