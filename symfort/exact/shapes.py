"""What can be told of a formula from its shape alone: its conjugate, its sign, its rounding."""

from symfort.formula.build import conjugate, integer_value, negate
from symfort.formula.tree import (
    ALPHA,
    EULER,
    PI,
    Call,
    Fraction,
    Group,
    J,
    Negative,
    Node,
    Number,
    Opaque,
    Parallel,
    Polar,
    Power,
    Product,
    Quantity,
    Sum,
    Symbol,
    has_entries,
    has_names,
    map_children,
    symbols,
    ungrouped,
    walk,
)

# These commute with conjugation everywhere. Functions with a branch cut do not.
_COMMUTING = frozenset({"cos", "sin", "tan", "cot", "degrees", "det", "adj", "trace"})
_COMMUTING |= {"transpose", "hermitian", "sinh", "cosh", "tanh", "sec", "csc", "coth"}
_REAL_VALUED = frozenset({"abs", "re", "im", "arg"})


def conjugated(node: Node) -> Node:
    """The conjugate, with the mark pushed down to the symbols."""
    if isinstance(node, Symbol):
        return node if node.real or node.sort == "identity" else conjugate(node)
    if node == ALPHA:
        return Power(ALPHA, Number("2"))
    if isinstance(node, Power) and node.first == ALPHA and integer_value(node.second) is not None:
        return Power(Group(conjugated(ALPHA)), node.second)
    if node == J:
        return Group(negate(J))
    if isinstance(node, Polar):
        return Polar(conjugated(node.first), negate(conjugated(node.second)))
    if isinstance(node, Call) and node.function not in _COMMUTING:
        if node.function == "conj":
            return node.body
        return node if node.function in _REAL_VALUED or is_nonnegative(node) else conjugate(node)
    if isinstance(node, Power) and node.first != EULER and integer_value(node.second) is None:
        return node if is_nonnegative(node) else conjugate(node)
    return Call(node, "conj") if isinstance(node, Opaque) else map_children(node, conjugated)


def is_nonnegative(node: Node) -> bool:
    """True only where the shape guarantees a real value that is not negative."""
    if isinstance(node, Symbol):
        return node.sort == "nonnegative"
    if isinstance(node, Call):
        return node.function == "abs" or (node.function == "sqrt" and is_nonnegative(node.body))
    if isinstance(node, Power):
        exponent = integer_value(node.second)
        if exponent is not None and exponent % 2 == 0 and is_real(node.first):
            return True
        return is_nonnegative(node.first) and is_real(node.second)
    if isinstance(node, Sum | Product | Fraction | Group | Quantity | Parallel):
        return all(map(is_nonnegative, node.children))
    return isinstance(node, Number) or node in (PI, EULER)


def is_real(node: Node) -> bool:
    if isinstance(node, Symbol):
        return node.real
    if isinstance(node, Sum | Product | Fraction | Group | Negative):
        return all(map(is_real, node.children))
    if isinstance(node, Call) and node.function in ("cos", "sin", "tan", "cot", "degrees"):
        return is_real(node.body)
    if isinstance(node, Power) and integer_value(node.second) is not None:
        return is_real(node.first)
    if isinstance(node, Call) and node.function in _REAL_VALUED:
        return not has_names(node) and not has_entries(node)
    return is_nonnegative(node)


def is_literal(node: Node) -> bool:
    """Whether this is a number as it is printed at the end of a calculation."""
    node = ungrouped(node)
    if isinstance(node, Negative | Quantity):
        return is_literal(node.body)
    if isinstance(node, Polar):
        return is_literal(node.first) and not symbols(node.second)
    if isinstance(node, Sum):
        imaginary = [J in walk(part) for part in node.parts]
        return sorted(imaginary) == [False, True] and all(map(is_literal, node.parts))
    if isinstance(node, Product):
        rest = [part for part in node.parts if part != J and not _is_scale(part)]
        return len(rest) <= 1 and all(map(is_literal, rest))
    return isinstance(node, Number) or node == J


def _is_scale(node: Node) -> bool:
    return isinstance(node, Power) and node.first in (EULER, Number("10")) and not symbols(node)
