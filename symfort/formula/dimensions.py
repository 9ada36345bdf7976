"""The dimension of a meant formula, and whether the units of two sides can be the same.

A bare number may hide a unit, as the 10 Ω in 230 V / 10. Only √2, √3, 2π, the constants and the
values of functions are surely pure factors.
"""

from collections.abc import Iterator
from fractions import Fraction as Rational
from functools import reduce
from itertools import starmap
from typing import NamedTuple

from symfort.formula.build import integer_value, unsigned
from symfort.formula.tree import (
    EULER,
    PI,
    ZERO,
    Call,
    Constant,
    Equation,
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
    contains,
    has_units,
    ungrouped,
    walk,
)
from symfort.formula.units import (
    NO_DIMENSION,
    Dimension,
    base_units,
    measure_name,
    power_kind,
    scale,
    unit_dimension,
    units_of,
)
from symfort.support.errors import SymfortError

_KEEP_DIMENSION = frozenset({"conj", "abs", "re", "im", "transpose", "hermitian"})
_GIVE_NUMBERS = frozenset(
    {"cos", "sin", "tan", "cot", "exp", "ln", "log", "degrees", "arg", "arctan", "arccos", "arcsin"}
)
_PURE_ROOTS = (Number("2"), Number("3"))
_WORDS = {"V": "volts", "A": "amperes", "Ω": "ohms", "W": "watts", "S": "siemens", "s": "seconds"}


class DimensionError(SymfortError):
    """A sum of quantities that measure unlike things."""


class _Estimate(NamedTuple):
    """The dimension that the written units give, and how many factors may hide another."""

    dimension: Dimension = NO_DIMENSION
    doubts: int = 0


def dimension_of(node: Node) -> Dimension | None:
    """None where a symbol or a bare number leaves it unknown."""
    found = _estimate(node)
    return None if found.doubts else found.dimension


def units_disagree(left: Node, right: Node) -> str | None:
    """Why the two sides cannot be equal, where their units make that certain."""
    if entries := _entries(left, right):
        return next(filter(None, starmap(units_disagree, entries)), None)
    units = _bases(left), _bases(right)
    if {"pu", "%", "dB"} & (units[0] | units[1]):  # these stand for any unit, by their base
        return None
    try:
        first, second = dimension_of(left), dimension_of(right)
    except DimensionError as error:
        return str(error)
    if first is None or second is None or first == second or not all(units):
        return None
    return f"{_in_words(left) or 'the left side'} is {_named(first)}, not {_named(second)}"


def units_agree(left: Node, right: Node) -> bool:
    """True unless both sides have units, and these may differ."""
    if not (has_units(left) or has_units(right)):
        return True
    if entries := _entries(left, right):
        return all(starmap(units_agree, entries))
    try:
        first, second = _estimate(left), _estimate(right)
    except DimensionError:
        return False
    units = _bases(left), _bases(right)
    if not all(units):
        return True
    differing = units[0] ^ units[1]
    counts_turns = "rad" in differing and differing & {"rpm", "RPM", "min", "Hz"}
    lacks_two_pi = counts_turns and not (contains(left, PI) or contains(right, PI))
    has_offset = {"°C", "K"} <= units[0] | units[1] and first.dimension.kelvin
    return first.dimension == second.dimension and not lacks_two_pi and not has_offset


def mixed_powers(equation: Node) -> str:
    """Such as `W and var`, where values in these are added or equated as they stand.

    Real and imaginary parts are apart, and a complex value in VA holds both.
    """
    kinds: dict[bool, set[str]] = {False: set(), True: set()}
    for value in _outer_terms(equation):
        units = units_of(value)
        if len(units) == 1 and _is_one_value(value) and (kind := power_kind(units[0])):
            is_imaginary = contains(value, J)
            if kind != "VA" or not (is_imaginary or any(type(p) is Polar for p in walk(value))):
                kinds[is_imaginary].add(kind)
    return next((" and ".join(sorted(found)) for found in kinds.values() if len(found) > 1), "")


def _outer_terms(node: Node) -> Iterator[Node]:
    if isinstance(node, Equation | Sum | Negative | Group):
        for child in node.children:
            yield from _outer_terms(child)
    else:
        yield node


def _is_one_value(node: Node) -> bool:
    """A second factor, as in 0.8 · 10 kVA, may turn one kind of power into another."""
    if isinstance(node, Product):
        rest = [p for p in node.parts if p != J and not _is_power_of_ten(p)]
        return len(rest) == 1 and _is_one_value(rest[0])
    if isinstance(node, Quantity | Polar | Negative | Group):
        return _is_one_value(node.children[0])
    return isinstance(node, Number)


def _is_power_of_ten(node: Node) -> bool:
    node = node.body if isinstance(node, Quantity) else node
    return isinstance(node, Power) and node.first == Number("10")


def unit_doubt(equation: Node) -> str:
    """Why the numbers of the two sides cannot be compared, though no unit is plainly wrong."""
    sides = [ungrouped(side) for side in equation.children]
    levels = [side for side in sides if "dB" in _bases(side)]
    if len(levels) == 1 and all(map(_is_one_value, sides)):
        return "a level in decibels is not the ratio that it stands for"
    for total in (part for part in walk(equation) if isinstance(part, Sum)):
        values = [term for term in map(unsigned, total.parts) if _is_one_value(term)]
        has_bare = any(not has_units(value) and value != ZERO for value in values)
        for unit in (unit for value in values if has_bare for unit in units_of(value)):
            if scale(unit) != 1 and unit_dimension(unit) != NO_DIMENSION:
                return f"a bare number is added to a value in {unit}, and may lack the prefix"
    return ""


def _entries(left: Node, right: Node) -> list[tuple[Node, Node]]:
    """The pairs of entries, if both sides are matrices that are written out."""
    if isinstance(left, Matrix) and isinstance(right, Matrix):
        return list(zip(left.parts, right.parts, strict=False))
    return []


def _bases(node: Node) -> set[str]:
    return {base for unit in units_of(node) for base in base_units(unit)}


def _estimate(node: Node) -> _Estimate:
    match node:
        case Constant():
            return _Estimate()
        case Quantity(body=body, unit=unit):
            # The unit is that of one number: in 230 · 10 A the other may hide one.
            inner = _estimate(body)
            return _Estimate(inner.dimension.times(unit_dimension(unit)), max(0, inner.doubts - 1))
        case Group() | Negative() | Polar():
            return _estimate(node.children[0])
        case Sum() | Parallel():
            return _of_sum([_estimate(part) for part in node.children])
        case Product(parts=parts):
            return reduce(_times, (_estimate(p) for p in parts if not (PI in parts and _is_two(p))))
        case Fraction(first=above, second=below):
            return _times(_estimate(above), _raised(_estimate(below), -1))
        case Power(first=base) if base == EULER:
            return _Estimate()
        case Power(first=base, second=exponent) if (count := integer_value(exponent)) is not None:
            return _raised(_estimate(base), count)
        case Call(function="sqrt", body=body):
            return _Estimate() if body in _PURE_ROOTS else _raised(_estimate(body), Rational(1, 2))
        case Call(function=function, body=body) if function in _KEEP_DIMENSION:
            return _estimate(body)
        case Call(function=function) if function in _GIVE_NUMBERS:
            return _Estimate()
        case Matrix(parts=parts) if len(entries := set(map(_estimate, parts))) == 1:
            return entries.pop()
    return _Estimate(doubts=1 if isinstance(node, Number | Matrix) else 2)


def _is_two(node: Node) -> bool:
    return node == Number("2")


def _times(first: _Estimate, second: _Estimate) -> _Estimate:
    return _Estimate(first.dimension.times(second.dimension), first.doubts + second.doubts)


def _raised(base: _Estimate, exponent: Rational | int) -> _Estimate:
    return _Estimate(base.dimension.raised(exponent), base.doubts)


def _of_sum(terms: list[_Estimate]) -> _Estimate:
    measured = [term for term in terms if term.dimension != NO_DIMENSION]
    sure = list(dict.fromkeys(term.dimension for term in measured if not term.doubts))
    if len(sure) > 1:
        raise DimensionError(f"it adds {_named(sure[0])} and {_named(sure[1])}")
    if sure:
        return _Estimate(sure[0])
    return _Estimate((measured or terms)[0].dimension, max(term.doubts for term in terms))


def _named(dimension: Dimension) -> str:
    if name := measure_name(dimension):
        return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"
    powers = zip(("V", "A", "s", "m", "K"), dimension, strict=True)
    return "in " + "·".join(unit + f"^{power}" * (power != 1) for unit, power in powers if power)


def _in_words(node: Node) -> str | None:
    """The units of a plain product or quotient, such as `volts times amperes`."""
    node = ungrouped(node)
    if isinstance(node, Quantity):
        base, *others = base_units(node.unit)
        return _WORDS.get(base, node.unit) if node.unit.endswith(base) and not others else node.unit
    if not isinstance(node, Product | Fraction):
        return None
    words = [_in_words(part) for part in node.children if isinstance(part, Quantity)]
    joint = " times " if isinstance(node, Product) else " over "
    is_plain = len(words) == len(units_of(node)) > 1
    return joint.join(map(str, words)) if is_plain else None
