"""Other ways in which a reader may take the numbers of a line, so that it is right after all."""

import math
import re
from collections.abc import Callable, Iterator

from symfort.checker.links import Link
from symfort.checker.numeric.arithmetic import bare, gap_between
from symfort.checker.solver import holds_at
from symfort.exact.balls import Substitution, precision, to_complex
from symfort.exact.rounding import is_printed, step
from symfort.formula.alphabet import TRIGONOMETRIC
from symfort.formula.build import number, terms
from symfort.formula.tree import (
    Call,
    Equation,
    J,
    Negative,
    Node,
    Number,
    Polar,
    Power,
    Product,
    Quantity,
    Sum,
    has_decimals,
    is_call,
    map_children,
    replace_nodes,
    ungrouped,
    walk,
)
from symfort.formula.units import dimension

_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_BITS = re.compile(r"[01]{2,}")
_MARKUP = re.compile(r"\\(?:text\w*|math\w+|[,;: !)])|[\\$\s~{}(\[]")
_DEGREE_SIGN = re.compile(r"°|circ|deg|\\ang\b")
_AGREEMENT = 0.01
_Conversion = Callable[[float], tuple[float, ...]]
# The unit after a result, and what the working comes to in it if it was done in the usual other.
_CONVERSIONS: dict[str, _Conversion] = {
    r"dB": lambda x: tuple(k * math.log10(x) + m for k in (10, 20) for m in (0, 30) if x > 0),
    r"[kMm]?[WA]h": lambda x: (x / 3.6, x / 3.6e3, x / 3.6e6, x / 3.6e9),
    r"km/h": lambda x: (3.6 * x,),
    r"hp|HP": lambda x: (x / 746, x / 0.746),
    r"K(?![a-zA-Z])": lambda x: (x + 273.15,),
    r"[cm]?m(?:²|\^2)": lambda x: (x * 1e2, x * 1e4, x / 1e2, x / 1e4),
}


def holds_otherwise(link: Link, goal: Equation) -> bool:
    """For a link between numbers whose sides differ as they were read."""
    others = [*_in_other_digits(goal)]
    if is_call(goal.first, "sqrt") and any(
        isinstance(x, Polar) or x == J for x in walk(goal.first)
    ):
        others.append(Equation(Negative(goal.first), goal.second))
    if not _DEGREE_SIGN.search(link.text):
        radians = {x: x.children[0] for x in walk(goal) if is_call(x, "degrees")}
        others += [Equation(*replace_nodes(goal, radians).children)] * bool(radians)
    if is_call(link.sides_so_far()[0], "abs"):
        others.append(Equation(*(Call(side, "abs") for side in goal.children)))
    return _holds_in_its_unit(link, goal) or any(
        holds_at(other, Substitution()) or gap_between(other, other).size == "explained"
        for other in others
    )


def worked_value(goal: Equation) -> complex:
    with precision():
        return to_complex(Substitution().sides(goal)[0][0])


def _in_other_digits(goal: Equation) -> Iterator[Equation]:
    """With 1,200 as twelve hundred, 1101 as thirteen, and the kΩ of 470 + 1 kΩ for one term.

    With 2.2 K as kilohms, 2 h 30 min as a sum, 20.30 as a product, and 75° as 75.
    """
    numbers = [part for part in walk(goal) if isinstance(part, Number)]
    grouped = (x for x in numbers if _THOUSANDS.fullmatch(x.digits))
    bits = (x for x in numbers if _BITS.fullmatch(x.digits) and not has_decimals(goal))
    tables: list[dict[Node, Node]] = [
        {x: number(int(x.digits.replace(".", ""))) for x in grouped},
        {x: number(int(x.digits, 2)) for x in bits},
        {x: _on_last_term(x) for x in walk(goal) if isinstance(x, Quantity)},
        {
            x: Quantity(x.body, "kΩ")
            for x in walk(goal)
            if isinstance(x, Quantity) and x.unit == "K"
        },
        {x: dotted for x in walk(goal.first) if (dotted := _as_product(x))},
        {x: _without_degrees(x) for x in goal.children},
        {x: Sum(x.parts) for x in walk(goal) if isinstance(x, Product) and _is_mixed(x)},
    ]
    for table in filter(None, tables):
        if (other := replace_nodes(goal, table)) != goal:
            yield Equation(*other.children)


def _as_product(node: Node) -> Node | None:
    base = node.first if isinstance(node, Power) else node
    if not (isinstance(base, Number) and base.decimals and base.value >= 1 and base.value % 1):
        return None
    first, second = map(Number, base.digits.split("."))
    return Product((first, Power(second, node.second) if isinstance(node, Power) else second))


def _without_degrees(node: Node) -> Node:
    """Outside the functions of an angle."""
    if is_call(node, "degrees"):
        return node.children[0]
    is_kept = is_call(node, *TRIGONOMETRIC) or isinstance(node, Polar)
    return node if is_kept else map_children(node, _without_degrees)


def _is_mixed(product: Product) -> bool:
    units = [getattr(ungrouped(part), "unit", "") for part in product.parts]
    return all(units) and len(set(units)) == len(units) and len(set(map(dimension, units))) == 1


def _on_last_term(quantity: Quantity) -> Node:
    *others, last = terms(quantity.body)
    return Sum((*others, Quantity(last, quantity.unit))) if others else quantity


def _holds_in_its_unit(link: Link, goal: Equation) -> bool:
    """The unit may stand in the formula, or in the words after it."""
    if not is_printed(goal.second) or goal.second == J:
        return False
    result = link.statement.members[link.k + 1]
    text = link.statement.source.masked[result.start : result.end + 30]
    unit = _MARKUP.sub("", text).lstrip("+-−0123456789.,")
    convert = next((x for name, x in _CONVERSIONS.items() if re.match(name, unit)), None)
    if convert is None:
        return False
    plain = bare(goal)
    working, stated = worked_value(plain), worked_value(Equation(plain.second, plain.first))
    digits = [step(part) / 2 for part in walk(goal.second) if isinstance(part, Number)]
    return any(abs(x - stated) <= _AGREEMENT * abs(x) + digits[0] for x in convert(working.real))
