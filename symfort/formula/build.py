"""Constructors that flatten, carry signs outwards and add the brackets that printing needs."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction as Rational
from typing import Any

from symfort.formula.tree import (
    ALPHA,
    ONE,
    ZERO,
    Call,
    Constant,
    Fraction,
    Group,
    J,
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
    map_children,
    ungrouped,
)

POSTFIX = frozenset({"conj", "transpose", "hermitian", "degrees"})


def number(value: int | Rational) -> Node:
    node: Node = Number(str(abs(value.numerator)))
    if value.denominator != 1:
        node = Fraction(node, Number(str(value.denominator)))
    return Negative(node) if value.numerator < 0 else node


def integer_value(node: Node) -> int | None:
    """The value of a literal integer, with or without a sign."""
    node = ungrouped(node)
    if isinstance(node, Negative):
        size = integer_value(node.body)
        return None if size is None else -size
    return int(node.digits) if isinstance(node, Number) and not node.decimals else None


def terms(node: Node) -> tuple[Node, ...]:
    return node.parts if isinstance(node, Sum) else (node,)


def factors(node: Node) -> tuple[Node, ...]:
    return node.parts if isinstance(node, Product) else (node,)


def unsigned(node: Node) -> Node:
    return node.body if isinstance(node, Negative) else node


def add(*parts: Node) -> Node:
    flat = tuple(term for part in parts for term in terms(part))
    return Sum(flat) if len(flat) > 1 else flat[0] if flat else ZERO


def add_nonzero(*parts: Node) -> Node:
    return add(*(part for part in parts if unsigned(part) != ZERO))


def negate(node: Node) -> Node:
    if isinstance(node, Negative):
        return ungrouped(node.body)
    return node if node == ZERO else Negative(Group(node) if isinstance(node, Sum) else node)


def subtract(left: Node, right: Node) -> Node:
    return add_nonzero(left, negate(right))


def multiply(*parts: Node) -> Node:
    """The product, with factors of 1 left out and the sign in front."""
    negative = False
    flat: list[Node] = []
    for part in parts:
        negative ^= isinstance(part, Negative)
        flat += [factor for factor in factors(unsigned(part)) if factor != ONE]
    product = juxtapose(*flat) if flat else ONE
    return negate(product) if negative else product


def juxtapose(*parts: Node) -> Node:
    """The product with every factor shown."""
    if len(parts) == 1:
        return parts[0]
    return Product(tuple(as_factor(factor) for part in parts for factor in factors(part)))


def divide(numerator: Node, denominator: Node) -> Node:
    if denominator == ONE:
        return numerator
    if isinstance(numerator, Negative):
        return negate(divide(numerator.body, denominator))
    if isinstance(denominator, Negative):
        return negate(divide(numerator, denominator.body))
    return Fraction(ungrouped(numerator), ungrouped(denominator))


def power(base: Node, exponent: int) -> Node:
    if exponent in (0, 1):
        return base if exponent else ONE
    return Power(as_base(base), number(exponent))


def alpha_power(exponent: int) -> Node:
    return power(ALPHA, exponent % 3)


def call(function: str, body: Node) -> Node:
    return Call(as_base(body) if function in POSTFIX else ungrouped(body), function)


def conjugate(node: Node) -> Node:
    return call("conj", node)


def parallel(*parts: Node) -> Node:
    flat = (p for part in parts for p in (part.parts if isinstance(part, Parallel) else (part,)))
    return Parallel(tuple(Group(p) if isinstance(p, Sum | Negative) else p for p in flat))


def matrix(rows: Sequence[Sequence[Node]], bracket: str = "[") -> Matrix:
    return Matrix(tuple(entry for row in rows for entry in row), len(rows[0]), bracket)


def column(entries: Iterable[Node]) -> Matrix:
    return Matrix(tuple(entries), 1)


def diagonal(entries: Sequence[Node]) -> Matrix:
    size = range(len(entries))
    return matrix([[entries[h] if h == k else ZERO for k in size] for h in size])


def as_factor(node: Node) -> Node:
    return Group(node) if isinstance(node, Sum | Negative | Parallel | Polar | Quantity) else node


def as_base(node: Node) -> Node:
    """Bracket whatever cannot carry a superscript as it stands."""
    if isinstance(node, Symbol):
        return Group(node) if node.upper else node
    if isinstance(node, Number | Constant | Group | Matrix):
        return node
    return node if isinstance(node, Call) and node.function == "abs" else Group(node)


def _is_imaginary_number(node: Node) -> bool:
    """Like j0.1, which runs into a factor beside it."""
    parts = factors(node)
    return len(parts) == 2 and parts[0] == J and isinstance(parts[1], Number)


def substitute(node: Node, table: Mapping[Any, Node]) -> Node:
    """Put `table[n]` for each `n`, bracketed as a person would, and simplify nothing."""
    if node in table:
        return table[node]
    children = [substitute(child, table) for child in node.children]
    if tuple(children) == node.children:
        return node
    match node:
        case Sum():
            return add(*children)
        case Product():
            return juxtapose(*(Group(c) if _is_imaginary_number(c) else c for c in children))
        case Parallel():
            return parallel(*children)
        case Negative():
            inner = children[0]
            return Negative(Group(inner) if isinstance(inner, Sum | Negative) else inner)
        case Group(bracket="(") if isinstance(children[0], Number | Symbol):
            return children[0]
        case Power():
            return Power(as_base(children[0]), children[1])
        case Call(function=function):
            return call(function, children[0])
    return node.rebuilt(children)


def unfold(node: Node, table: Mapping[Any, Node]) -> Node:
    """Put `table[n]` for each `n`, and go on inside what was put in. A circle is followed once."""
    done: dict[Node, Node] = {}

    def unfolded(part: Node) -> Node:
        if part not in done:
            done[part] = part
            done[part] = unfolded(table[part]) if part in table else map_children(part, unfolded)
        return done[part]

    return unfolded(node) if table else node


def of_complex(value: complex) -> Node:
    """A floating-point number with the digits that Python prints for it."""

    def real(part: float) -> Node:
        size = Number(f"{Decimal(repr(abs(part))):f}".removesuffix(".0"))
        return Negative(size) if part < 0 else size

    return add_nonzero(real(value.real), multiply(J, real(value.imag)) if value.imag else ZERO)
