"""What keeps an equation from being called wrong, though exact arithmetic refutes it."""

from collections.abc import Callable, Mapping, Sequence

from flint import acb, arb

from symfort.exact.balls import MANY_VALUED, Ball, Substitution, precision
from symfort.exact.rounding import (
    DRIFT,
    ENOUGH_DIGITS,
    as_input,
    as_result,
    is_printed,
    is_within,
    results_in,
    significant,
    step,
)
from symfort.exact.shapes import is_nonnegative
from symfort.formula.angles import has_doubtful_angle
from symfort.formula.build import unfold
from symfort.formula.tree import (
    Call,
    Equation,
    Group,
    Negative,
    Node,
    Number,
    Product,
    Quantity,
    Sum,
    Symbol,
    has_decimals,
    rewrite,
    symbols,
    walk,
)
from symfort.formula.units import units_of
from symfort.proof.witness import Refutation
from symfort.support.errors import UndecidableError

_ROUGH_DIGITS = 2  # a decimal of one digit, such as 0.1, is never taken to be rounded
_CLOSE = "the sides differ, but by no more than rounding can explain"


def excuse(refutation: Refutation, data: Mapping[Node, Node]) -> str:
    """The reason, if there is one. `data` has what the premises put for symbols."""
    goal = refutation.goal
    closed = unfold(goal, data)
    if has_branches(goal) and (symbols(closed) or _may_be_another_branch(refutation)):
        return "it depends on which branch of a function is meant"
    if has_doubtful_angle(goal) and has_decimals(goal):
        return "an angle has no unit, and may be in degrees"
    others = [p for p in refutation.premises if not any(side in data for side in p.children)]
    value_of = _blurred(refutation, others)
    if is_close(goal, closed, value_of):
        return _CLOSE
    if sum(bool(units_of(side)) for side in closed.children) == 1:
        bare = Equation(*map(without_units, goal.children))
        if is_close(bare, without_units(closed), value_of):
            return "it holds only if the side without a unit is in the unit of the other"
    return ""


def without_units(node: Node) -> Node:
    return rewrite(node, lambda part: Group(part.body) if isinstance(part, Quantity) else part)


def has_branches(node: Node) -> bool:
    """Whether an author may rightly mean another branch of a function in this formula."""
    return any(
        isinstance(part, Call)
        and (
            part.function in MANY_VALUED
            or (part.function == "sqrt" and bool(symbols(part)) and not is_nonnegative(part.body))
        )
        for part in walk(node)
    )


def _may_be_another_branch(refutation: Refutation) -> bool:
    """Branches differ by a sign, by half turns, or both."""
    left, right = refutation.left, refutation.right
    half_turns = (abs(gap) / float(arb.pi()) for gap in (left - right, left + right))
    return any(abs(count - round(count)) < DRIFT for count in half_turns if count > DRIFT) or (
        abs(left + right) < DRIFT * abs(left)
    )


def _blurred(refutation: Refutation, premises: Sequence[Node]) -> Callable[[Symbol], Ball]:
    """A value that was solved for is as rough as the numbers that it came from."""
    rough = [premise for premise in premises if has_decimals(premise)]
    numbers = {part for premise in rough for part in walk(premise) if isinstance(part, Number)}
    share = sum(as_input(_ROUGH_DIGITS)(n) / float(n.value) for n in numbers if n.value)
    blur = 1 + acb(arb(0, 2 * share), arb(0, 2 * share))
    return lambda symbol: refutation.balls[symbol] * blur


def is_close(written: Equation, closed: Node, value_of: Callable[[Symbol], Ball]) -> bool:
    """Whether rounded inputs, a result cut short or a nominal value explain the difference."""
    if all(
        isinstance(p, Equation | Number | Sum | Product | Negative | Group) for p in walk(closed)
    ):
        if not has_decimals(closed):
            return False  # nothing in whole-number arithmetic is rounded
    try:
        with precision():
            inputs = Substitution(value_of, as_input(_ROUGH_DIGITS))
            if all((a - b).contains(0) for a, b in inputs.sides(Equation(*closed.children))):
                return True
            if (
                symbols(closed)
                and not has_decimals(closed)
                and not any(map(_is_long, walk(written)))
            ):
                return False
            is_rough = has_decimals(closed) and not all(map(is_printed, closed.children))
            return any(
                all(_is_near(value, printed, is_rough) for value, printed in result)
                for result in results_in(written, closed, inputs)
            )
    except UndecidableError:
        return True  # a divisor is so rough that it may vanish


def _is_long(node: Node) -> bool:
    return isinstance(node, Number) and len(node.digits) >= ENOUGH_DIGITS


def _is_near(value: acb, printed: Node, is_rough: bool) -> bool:
    def radius(number: Number) -> float:
        if not number.decimals:
            return as_result(number) if number.value and (is_rough or has_decimals(printed)) else 0
        return step(number) if significant(number) >= _ROUGH_DIGITS else as_result(number)

    if is_within(value, printed, radius):
        return True
    stated = Substitution().number(printed)
    is_nominal = not has_decimals(printed) and any(map(_is_long, walk(printed)))
    return is_nominal and not abs(value - stated) > DRIFT * abs(stated)
