"""The value of a tree in floating point, quickly: a large study holds many thousands."""

import cmath
import math

from symfort.exact.balls import approximate
from symfort.formula.build import integer_value
from symfort.formula.tree import (
    INFINITY,
    Fraction,
    Group,
    J,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    symbols,
)


def _evaluated(node: Node) -> complex:
    if isinstance(node, Number):
        return float(node.digits)
    if isinstance(node, Sum):
        return sum(map(_evaluated, node.parts))
    if isinstance(node, Product):
        return math.prod(map(_evaluated, node.parts))
    if node == J:
        return 1j
    if isinstance(node, Negative):
        return -_evaluated(node.body)
    if isinstance(node, Group):
        return _evaluated(node.body)
    if isinstance(node, Fraction):
        return _evaluated(node.first) / _evaluated(node.second)
    if isinstance(node, Power) and (exponent := integer_value(node.second)) is not None:
        return _evaluated(node.first) ** exponent
    if symbols(node):
        raise LookupError
    return approximate(node)


def number_in(node: Node | None) -> complex | None:
    """None for a tree with symbols, and for infinity."""
    if node is None or node == INFINITY:
        return None
    try:
        value = complex(_evaluated(node))
    except LookupError:
        return None
    except ArithmeticError:
        value = complex("nan")
    # Ball arithmetic finds the value that floats lost, or else says what is amiss.
    return value if cmath.isfinite(value) else None if symbols(node) else approximate(node)


def real_in(node: Node | None) -> float | None:
    value = number_in(node)
    return None if value is None else value.real


def is_zero(node: Node) -> bool:
    return number_in(node) == 0
