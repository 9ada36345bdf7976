"""When printed numbers agree: each holds to its own last digit, and rounding carries over."""

from collections.abc import Callable, Iterable
from enum import IntEnum

from flint import acb, arb

from symfort.checker.former.balls import Substitution
from symfort.checker.former.shapes import is_literal
from symfort.formula.build import factors, unsigned
from symfort.formula.tree import (
    EULER,
    Call,
    Equation,
    J,
    Matrix,
    Negative,
    Node,
    Number,
    Polar,
    Power,
    Quantity,
    ungrouped,
    walk,
)
from symfort.formula.units import scale

_BLURRED = 0.6
_DRIFT = 0.02
_NOMINAL = 0.01
_NOMINAL_DIGITS = 3


class Agreement(IntEnum):
    DIFFERS = 0
    NEARLY = 1  # too close to be called wrong, too far to be called proved
    ROUNDED = 2


def half_step(number: Number) -> float:
    """Half a unit of the last printed digit."""
    return 0.5000001 * 10.0**-number.decimals


def printed_radius(number: Number) -> float:
    return half_step(number) if number.decimals else 0.0


def radius_beside(data: Iterable[Node]) -> Callable[[Number], float]:
    """The printed rounding of every number but those of the data."""
    exact = {part for node in data for part in walk(node)}
    return lambda number: 0.0 if number in exact else printed_radius(number)


def agreement(goal: Equation, values: Substitution) -> Agreement:
    """How well the sides agree, where `values` carries the rounding of the inputs."""
    left, right = goal.children
    if is_literal(left) and not is_literal(right):
        left, right = right, left
    pairs = values.sides(Equation(left, right))
    printed = right.parts if isinstance(right, Matrix) and len(right.parts) == len(pairs) else None
    return min(
        _entry_agreement(computed, stated, printed[k] if printed else right, values)
        for k, (computed, stated) in enumerate(pairs)
    )


def _entry_agreement(computed: acb, stated: acb, printed: Node, values: Substitution) -> Agreement:
    if computed.rad() > _BLURRED * abs(computed.mid()) and not computed.contains(0):
        return Agreement.NEARLY if (computed - stated).contains(0) else Agreement.DIFFERS
    if computed.contains(0) and computed.rad() > abs(stated.mid()) / 2 > 0:
        return Agreement.NEARLY  # the inputs are too rough to vouch for any digit
    if not is_literal(printed):
        return Agreement.ROUNDED if (computed - stated).contains(0) else Agreement.DIFFERS
    if _within(computed, printed, Substitution(radius=printed_radius)):
        # Balls widen along a long working, until they would hold a wrong digit too.
        near = computed.mid() * (1 + acb(arb(0, _DRIFT), arb(0, _DRIFT)))
        is_vouched = computed.contains(0) or _within(near, printed, Substitution(radius=half_step))
        return Agreement.ROUNDED if is_vouched else Agreement.NEARLY
    numbers = [part for part in walk(printed) if isinstance(part, Number)]
    is_decimal = any(number.decimals for number in numbers) or values.saw_decimals
    is_long = any(len(number.digits) >= _NOMINAL_DIGITS for number in numbers)
    if is_decimal and _within(computed, printed, Substitution(radius=half_step)):
        return (
            Agreement.ROUNDED
            if abs(computed - stated) < _NOMINAL * abs(stated)
            else Agreement.NEARLY
        )
    if is_long and not any(number.decimals for number in numbers):
        if not abs(computed - stated) > _NOMINAL * abs(stated):
            whole = _within(computed, printed, Substitution(radius=half_step))
            return Agreement.ROUNDED if whole else Agreement.NEARLY
    return Agreement.DIFFERS


def _within(computed: acb, printed: Node, literal: Substitution) -> bool:
    polar = _polar(printed, literal)
    if polar is None:
        return bool((computed - literal.number(printed)).contains(0))
    # A box round a polar value is too wide, so modulus and angle are compared apart.
    modulus, angle = polar
    if not (abs(computed) - modulus).contains(0):
        return False
    turned = computed * acb(0, -angle.mid()).exp()
    if turned.real < 0:
        return False  # on the cut, the ball of the angle would hold every value
    return bool(turned.contains(0) or (turned.arg() + arb(0, angle.rad())).contains(0))


def _polar(node: Node, literal: Substitution) -> tuple[arb, arb] | None:
    node = ungrouped(node)
    if isinstance(node, Quantity):
        inner = _polar(node.body, literal)
        return inner and (
            inner[0] * scale(node.unit).numerator / scale(node.unit).denominator,
            inner[1],
        )
    parts = factors(unsigned(node))
    last = parts[-1]
    if isinstance(last, Polar) and len(parts) == 1:
        modulus, angle = literal.number(last.first), literal.number(last.second)
    elif isinstance(last, Power) and last.first == EULER and len(parts) == 2 and J in walk(last):
        modulus, angle = literal.number(parts[0]), literal.number(last.second) / acb(0, 1)
    else:
        return None
    if not (modulus.imag.contains(0) and modulus.real > 0):
        return None
    if not any(
        isinstance(part, Call) or (isinstance(part, Number) and part.decimals)
        for part in walk(last.children[1])
    ):
        angle = acb(angle.real.mid()) + arb(0, 1e-30)
    return modulus.real, angle.real + (arb.pi() if isinstance(node, Negative) else 0)
