"""What keeps an equation from being called wrong, though exact arithmetic refutes it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import combinations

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
from symfort.exact.shapes import is_nonnegative, is_real
from symfort.formula.angles import has_doubtful_angle, with_angle_units
from symfort.formula.build import power, unfold, unsigned
from symfort.formula.meaning import angles_in
from symfort.formula.plain import plain
from symfort.formula.tree import (
    EULER,
    Call,
    Equation,
    Group,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Quantity,
    Sum,
    Symbol,
    has_decimals,
    is_call,
    map_children,
    replace_nodes,
    rewrite,
    symbols,
    walk,
)
from symfort.formula.units import units_of
from symfort.proof.draws import COUNTERS
from symfort.proof.witness import Refutation
from symfort.support.errors import UndecidableError

_ROUGH_DIGITS = 2  # a decimal of one digit, such as 0.1, is never taken to be rounded
_EXACT = 1e-9
_PREFIXES = (3, -3, 6, -6)
_MOST_ROOTS = 5  # every choice of their signs is tried
_Values = Callable[[Symbol], Ball]
_CLOSE = "the sides differ, but by no more than rounding can explain"


def excuse(refutation: Refutation, data: Mapping[Node, Node]) -> str:
    """The reason, if there is one. `data` has what the premises put for symbols."""
    goal = refutation.goal
    closed = unfold(goal, data)
    others = [p for p in refutation.premises if not any(side in data for side in p.children)]
    value_of = _blurred(refutation, others)
    if _may_be_another_branch(refutation, closed, others, value_of):
        return "it depends on which branch of a function is meant"
    if _differ_by_turns(refutation):
        return "the sides differ by whole turns"
    if name := _broken_counter(refutation):
        return f"it may hold where {name} is a whole number"
    if EULER in walk(goal) and (base := replace_nodes(closed, {Symbol("e"): EULER})) != closed:
        if is_close(goal, base, value_of):
            return "it holds if the lone e is the base of the exponential too"
    in_degrees = with_angle_units(closed) if data else closed
    if (has_doubtful_angle(goal) and has_decimals(goal)) or (
        in_degrees != closed and is_close(goal, in_degrees, value_of)
    ):
        return "an angle has no unit, and may be in degrees"
    if is_close(goal, closed, value_of):
        return _CLOSE
    if sum(bool(units_of(side)) for side in closed.children) == 1:
        bare = Equation(*map(without_units, goal.children))
        if is_close(bare, without_units(closed), value_of):
            return "it holds only if the side without a unit is in the unit of the other"
        if any(is_close(_prefixed(goal, k), _prefixed(closed, k), value_of) for k in _PREFIXES):
            return "it holds only if the side without a unit has a prefix"
    return ""


def _prefixed(equation: Node, exponent: int) -> Equation:
    """With the left side times a power of ten."""
    left, right = equation.children
    return Equation(Product((Group(left), power(Number("10"), exponent))), right)


def _differ_by_turns(refutation: Refutation) -> bool:
    """As an angle of a phasor, 240° is −120°."""
    if not any(is_call(unsigned(side), "degrees") for side in refutation.goal.children):
        return False
    turns = (refutation.left - refutation.right) / (2 * float(arb.pi()))
    return abs(turns) > DRIFT and abs(turns - round(turns.real)) < _EXACT


def _broken_counter(refutation: Refutation) -> str:
    """A letter that counts turns or harmonics, as in e^(j2πk), but has a value that cannot."""
    goal = refutation.goal
    exponents = (part.second for part in walk(goal) if isinstance(part, Power))
    for symbol in (s for place in (*angles_in(goal), *exponents) for s in symbols(place)):
        value = refutation.values.get(symbol)
        if symbol.name in COUNTERS and isinstance(value, complex) and value != round(value.real):
            if not any(symbol in symbols(p) for p in refutation.premises if type(p) is Equation):
                return plain(symbol)
    return ""


def without_units(node: Node) -> Node:
    return rewrite(node, lambda part: Group(part.body) if isinstance(part, Quantity) else part)


def has_branches(node: Node) -> bool:
    """Whether an author may rightly mean another branch of a function in this formula."""
    return any(map(_has_branches_itself, walk(node)))


def _has_branches_itself(part: Node) -> bool:
    if isinstance(part, Call) and part.function == "sqrt":
        is_real_polynomial = (
            bool(symbols(part))
            and is_real(part.body)
            and not any(type(p) is Call for p in walk(part.body))
        )
        return not (
            is_nonnegative(part.body) or is_real_polynomial or _is_positive_number(part.body)
        )
    return isinstance(part, Call) and part.function in MANY_VALUED


def _is_positive_number(node: Node) -> bool:
    with suppress(UndecidableError), precision():
        value = Substitution().number(node)
        return bool(value.imag.contains(0) and not value.real < 0)
    return False


def _may_be_another_branch(
    refutation: Refutation, closed: Node, premises: Sequence[Node], value_of: _Values
) -> bool:
    """`closed` is the goal with the data put in, and `premises` are the others."""
    if any(map(has_branches, premises)) and _differ_as_branches(refutation):
        return True
    open_ones = list(dict.fromkeys(filter(_has_branches_itself, walk(closed))))
    roots = [part for part in open_ones if isinstance(part, Call) and part.function == "sqrt"]
    if len(roots) < len(open_ones):
        is_plain = not symbols(closed) or all(map(_is_real_logarithm, open_ones))
        is_argument = all(getattr(part, "function", "") == "arg" for part in open_ones)
        return not is_plain or _differ_as_branches(refutation, by_sign=not is_argument)
    if len(roots) > _MOST_ROOTS:
        return True
    choices = (chosen for n in range(len(roots)) for chosen in combinations(roots, n + 1))
    return any(is_close(refutation.goal, _negated(closed, x), value_of) for x in choices)


def _negated(node: Node, roots: Sequence[Node]) -> Node:
    inner = map_children(node, lambda child: _negated(child, roots))
    return Group(Negative(inner)) if node in roots else inner


def _is_real_logarithm(node: Node) -> bool:
    return isinstance(node, Call) and node.function == "ln" and is_nonnegative(node.body)


def _differ_as_branches(refutation: Refutation, by_sign: bool = True) -> bool:
    """Branches differ by a sign, by half turns, or both."""
    left, right = refutation.left, refutation.right
    gaps = [left - right, left + right] if by_sign else [left - right]
    half_turns = (abs(gap) / float(arb.pi()) for gap in gaps)
    is_turned = any(abs(count - round(count)) < DRIFT for count in half_turns if count > DRIFT)
    return is_turned or (by_sign and abs(left + right) < DRIFT * abs(left))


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
        is_long = significant(number) >= _ROUGH_DIGITS
        return 0.9999 * step(number) if is_long else as_result(number)  # it may be cut short

    if is_within(value, printed, radius):
        return True
    stated = Substitution().number(printed)
    is_nominal = not has_decimals(printed) and any(map(_is_long, walk(printed)))
    return is_nominal and not abs(value - stated) > DRIFT * abs(stated)
