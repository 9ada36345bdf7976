"""Estimates of how much room a formula takes in print. Widths are in em."""

from symfort.formula.latex import needs_dot
from symfort.formula.tree import (
    Call,
    Constant,
    Derivative,
    Fraction,
    Integral,
    Matrix,
    Negative,
    Node,
    Number,
    Parallel,
    Polar,
    Power,
    Product,
    Quantity,
    Sum,
    Symbol,
    kept_on_node,
)

SIGN_WIDTH = 1.25


@kept_on_node
def width(node: Node) -> float:
    inner = [width(child) for child in node.children]
    match node:
        case Number(digits=digits):
            return 0.5 * len(digits)
        case Symbol():
            script = max(len(node.index), len(node.upper), 0.7 * node.primes)
            return (
                (0.5 if node.name == "I" else 0.72 * len(node.name))
                + 0.42 * script
                + 1.2 * bool(node.argument)
            )
        case Constant():
            return 0.58
        case Sum(parts=parts):
            return sum(inner) + sum(
                SIGN_WIDTH - 0.78 * isinstance(part, Negative) for part in parts[1:]
            )
        case Product(parts=parts):
            return sum(inner) + 0.75 * sum(map(needs_dot, parts, parts[1:]))
        case Fraction():
            return max(inner) + 0.3
        case Derivative():
            return max(inner) + 1.6
        case Integral():
            return inner[0] + inner[1] + 0.72 * max(inner[2:]) + 1.8
        case Power():
            return inner[0] + 0.72 * inner[1] + 0.08
        case Matrix(columns=columns):
            return sum(max(inner[k::columns]) for k in range(columns)) + 0.92 * columns + 0.6
        case Call(function=function):
            return inner[0] + {
                "conj": 0.2,
                "degrees": 0.45,
                "transpose": 0.6,
                "abs": 0.6,
                "sqrt": 0.85,
            }.get(function, 2.3)
        case Quantity(unit=unit):
            return inner[0] + 0.2 + 0.7 * len(unit)
        case Parallel() | Polar():
            return sum(inner) + 1.0 * (len(inner) - 1)
    return sum(inner) + (0.78 if isinstance(node, Negative) else 0.6 + 0.3 * height(node))


@kept_on_node
def height(node: Node) -> float:
    """In lines of text."""
    if isinstance(node, Matrix):
        return sum(max(map(height, row)) for row in node.rows) * 0.9
    inner = max(map(height, node.children), default=1.0)
    if isinstance(node, Fraction | Derivative | Integral):
        return inner + 1
    return 1.0 if isinstance(node, Power) else inner
