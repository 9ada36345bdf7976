"""When a printed result is the rounding of what its inputs give.

Coefficients and data are exact. A result holds if it is within half a unit of its last digit.
The rounding of inputs counts too, but only of those with enough digits to mean something.
"""

from collections.abc import Callable, Iterator, Sequence

from flint import acb, arb

from symfort.exact.balls import Substitution, precision
from symfort.exact.shapes import is_literal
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
    has_decimals,
    ungrouped,
    walk,
)
from symfort.formula.units import scale

Radius = Callable[[Number], float]
ENOUGH_DIGITS = 3
DRIFT = 0.01  # the share by which whole numbers and rounded inputs may move a result
_COARSEST = 0.125  # the share by which any result may be off: 0.3 is 1/3, but 0.1 is not 0.14


def step(number: Number) -> float:
    """One unit of the last printed digit."""
    return 10.0**-number.decimals


def significant(number: Number) -> int:
    """The zeros that end a short number, as in 2.00, suggest that it is exact."""
    digits = number.digits.replace(".", "").lstrip("0")
    return len(digits if len(digits) > ENOUGH_DIGITS else digits.rstrip("0"))


def as_input(least_digits: int) -> Radius:
    """The rounding of each decimal that has so many digits. Two neighbours do not meet."""
    return lambda n: 0.4999 * step(n) if n.decimals and significant(n) >= least_digits else 0.0


def as_result(number: Number) -> float:
    return 0.5000001 * step(number)


def _as_decimal_result(number: Number) -> float:
    return as_result(number) if number.decimals else 0.0


def is_printed(side: Node) -> bool:
    """Whether this is a number, an angle or a matrix of numbers, as a calculation ends with it."""
    side = ungrouped(side)
    if isinstance(angle := unsigned(side), Call) and angle.function == "degrees":
        return is_literal(angle.body)
    return all(map(is_literal, side.parts)) if isinstance(side, Matrix) else is_literal(side)


def results_in(
    written: Equation, closed: Node, inputs: Substitution, sides: Sequence[int] = (1, 0)
) -> Iterator[list[tuple[acb, Node]]]:
    """For each printed side: the value that the other gives for each of its entries."""
    for k in sides:
        if is_printed(printed := ungrouped(written.children[k])):
            pairs = inputs.sides(Equation(closed.children[1 - k], printed))
            entries = printed.parts if isinstance(printed, Matrix) else (printed,)
            if len(entries) == len(pairs):
                yield [(pair[0], entry) for pair, entry in zip(pairs, entries, strict=True)]


def is_rounding(written: Equation, closed: Node) -> bool:
    """`closed` is the equation with numbers put for its symbols."""
    with precision():
        exact = Substitution()
        # Of two printed numbers, only the second can be the result of the first.
        places = (1,) if is_printed(written.second) else (0,)
        results = list(results_in(written, closed, exact, places))
        if any(all(_is_result(*pair) for pair in result) for result in results):
            return True
        if all(map(is_printed, closed.children)) or not has_decimals(closed):
            return False
        if any(all(_ends_within(*pair) for pair in result) for result in results):
            return False
        sides = exact.sides(Equation(*closed.children))
        if any(b != 0 and not abs(a - b) < DRIFT * abs(b) for a, b in sides):
            return False
        inputs = Substitution(radius=as_input(ENOUGH_DIGITS))
        return any(
            all(is_within(*pair, _as_decimal_result) for pair in result)
            for result in results_in(written, closed, inputs)
        ) or all((a - b).contains(0) for a, b in inputs.sides(Equation(*closed.children)))


def _ends_within(value: acb, printed: Node) -> bool:
    """12.5 · 4 is 50.0 with nothing to round, so 50.2 has no support in what is written."""
    numbers = [part for part in walk(printed) if isinstance(part, Number)]
    if len(numbers) != 1 or not numbers[0].value:
        return False
    digits = int(numbers[0].digits.replace(".", ""))
    steps = value * digits / Substitution().number(printed)
    return bool(steps.contains_integer())


def _is_result(value: acb, printed: Node) -> bool:
    stated = Substitution().number(printed)
    if is_within(value, printed, _as_decimal_result):
        return stated == 0 or not abs(value - stated) > _COARSEST * abs(stated)
    return is_within(value, printed, as_result) and bool(abs(value - stated) < DRIFT * abs(stated))


def is_within(value: acb, printed: Node, radius: Radius) -> bool:
    literal = Substitution(radius=radius)
    polar = _polar(printed, literal)
    if polar is None:
        return bool((value - literal.number(printed)).contains(0))
    # A box round a polar value is too wide, so modulus and angle are compared apart.
    modulus, angle = polar
    if not (abs(value) - modulus).contains(0):
        return False
    turned = value * acb(0, -angle.mid()).exp()
    if turned.real < 0:
        return False  # on the cut, the ball of the angle would hold every value
    return bool(turned.contains(0) or (turned.arg() + arb(0, angle.rad())).contains(0))


def _polar(node: Node, literal: Substitution) -> tuple[arb, arb] | None:
    node, turn = ungrouped(node), arb(0)
    if isinstance(node, Negative):
        node, turn = ungrouped(node.body), arb.pi()
    if isinstance(node, Quantity):
        inner, size = _polar(node.body, literal), scale(node.unit)
        return inner and (inner[0] * size.numerator / size.denominator, inner[1] + turn)
    parts = factors(unsigned(node))
    last = parts[-1]
    if isinstance(last, Polar) and len(parts) == 1:
        modulus, angle = literal.number(last.first), literal.number(last.second)
    elif isinstance(last, Power) and last.first == EULER and len(parts) == 2 and J in walk(last):
        modulus, angle = literal.number(parts[0]), literal.number(last.second) / acb(0, 1)
    else:
        return None
    if not (modulus.imag.contains(0) and angle.imag.contains(0) and modulus.real > 0):
        return None
    if not has_decimals(last.children[1]) and angle.real.rad() > DRIFT:
        angle = Substitution().number(last.children[1]) / (1 if len(parts) == 1 else acb(0, 1))
    return modulus.real, angle.real + turn
