"""Whether the symbols of some equations can have dimensions that fit the units in them.

The terms of a sum, and the two sides, have one dimension. These are linear equations in the
dimensions of the symbols. A bare number may hide a unit, so its term says nothing.
"""

from collections.abc import Iterable
from fractions import Fraction as Rational

from symfort.formula.build import integer_value
from symfort.formula.tree import (
    Call,
    Constant,
    Equation,
    Fraction,
    Group,
    Negative,
    Node,
    Parallel,
    Polar,
    Power,
    Product,
    Quantity,
    Sum,
    Symbol,
    has_units,
    symbols,
)
from symfort.formula.units import NO_DIMENSION, unit_dimension

_Form = dict[Symbol | int, Rational]  # the weight of each symbol's dimension, and of each base unit
_SIZES = frozenset({"conj", "abs", "re", "im"})
_PURE_NUMBERS = (1, 2, 3)  # as factors of symbols


def units_fit(equations: Iterable[Node]) -> bool:
    zeros: list[_Form] = []
    for equation in equations:
        _form(equation, zeros)
    while zeros:
        zero = zeros.pop()
        pivot = next((key for key in zero if isinstance(key, Symbol)), None)
        if pivot is not None:
            zeros = [_sum(other, zero, -other.get(pivot, 0) / zero[pivot]) for other in zeros]
        elif zero:
            return False
    return True


def _sum(first: _Form, second: _Form, weight: Rational | int) -> _Form:
    keys = first | second
    total = {key: Rational(first.get(key, 0) + weight * second.get(key, 0)) for key in keys}
    return {key: value for key, value in total.items() if value}


def _form(node: Node, zeros: list[_Form]) -> _Form | None:
    """The dimension, if it is known. Each form that must be zero is added to `zeros`."""
    match node:
        case Symbol():
            return {node: Rational(1)}
        case Constant() | Power(first=Constant()):
            return {}
        case Quantity(body=body, unit=unit) if not symbols(body):
            dimension = unit_dimension(unit)
            own: _Form = {k: Rational(power) for k, power in enumerate(dimension) if power}
            return None if dimension == NO_DIMENSION or _form(body, zeros) else own
        case Group() | Negative() | Polar():
            return _form(node.children[0], zeros)
        case Equation() | Sum() | Parallel():
            forms = (_form(part, zeros) for part in node.children if _is_measured(part))
            known = [form for form in forms if form is not None]
            zeros += [_sum(form, known[0], -1) for form in known[1:]]
            return known[0] if known else None
        case Product() | Fraction():
            return _of_product(node, zeros)
        case Power(first=base, second=exponent) if count := integer_value(exponent):
            return _scaled(_form(base, zeros), count)
        case Call(function="sqrt", body=body):
            return {} if integer_value(body) else _scaled(_form(body, zeros), Rational(1, 2))
        case Call(function=function, body=body) if function in _SIZES:
            return _form(body, zeros)
    return None


def _is_measured(node: Node) -> bool:
    return bool(symbols(node)) or has_units(node)


def _scaled(form: _Form | None, weight: Rational | int) -> _Form | None:
    return None if form is None else _sum({}, form, weight)


def _of_product(node: Product | Fraction, zeros: list[_Form]) -> _Form | None:
    total: _Form = {}
    for k, part in enumerate(node.children):
        is_pure = integer_value(part) in _PURE_NUMBERS and len(symbols(node)) > 1
        form = {} if is_pure else _form(part, zeros)
        if form is None:
            return None
        total = _sum(total, form, -1 if k and isinstance(node, Fraction) else 1)
    return total
