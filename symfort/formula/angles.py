"""Degrees or radians: what a bare number means where it stands as an angle.

An angle is a number of radians, and the degree sign is the factor π/180, so a symbol needs no unit.
A bare number after an angle sign is in degrees. The bare numbers in `cos`, `sin`, `tan` and `e^{j}`
are all in degrees if some bare angle of the formula passes a full turn, and else all in radians.
"""

from collections.abc import Callable
from fractions import Fraction as Rational
from math import prod

from symfort.formula.alphabet import TRIGONOMETRIC
from symfort.formula.build import call, factors, juxtapose, terms, unsigned
from symfort.formula.tree import (
    EULER,
    Call,
    Equation,
    Fraction,
    Group,
    J,
    Negative,
    Node,
    Number,
    Polar,
    Power,
    Product,
    Sum,
    at,
    map_children,
    rewrite,
    ungrouped,
    walk,
)

_PAST_A_TURN = 7
_GIVE_ANGLES = frozenset({"degrees", "arg", "arctan", "arccos", "arcsin", "arccot"})
_Change = Callable[[Node], Node]


def with_angle_units(node: Node, in_degrees: bool = False) -> Node:
    """A meant formula with a degree sign on each bare number that is in degrees."""
    signed, others = _bare_angles(node)
    if not signed and not others:
        return node
    in_degrees = in_degrees or any(map(_passes_a_turn, signed + others))
    return _change_angles(node, _degrees, _degrees if in_degrees else lambda angle: angle)


def has_doubtful_angle(node: Node) -> bool:
    """Whether a formula that has its angle units still holds a bare angle, as in `cos 5`."""
    return any(_size(angle) for angle in _bare_angles(node)[1])


def _bare_angles(node: Node) -> tuple[list[Node], list[Node]]:
    """Those after an angle sign, and the others."""
    signed: list[Node] = []
    others: list[Node] = []

    def noted_in(found: list[Node]) -> _Change:
        def note(angle: Node) -> Node:
            found.append(angle)
            return angle

        return note

    if any(isinstance(p, Polar | Call) or p == EULER for p in walk(node)):
        _change_angles(node, noted_in(signed), noted_in(others))
    return signed, others


def _change_angles(node: Node, after_sign: _Change, elsewhere: _Change) -> Node:
    def change(part: Node) -> Node:
        if isinstance(part, Polar):
            return _over(part, part.first, _in_angle(part.second, after_sign))
        if isinstance(part, Call) and part.function in TRIGONOMETRIC:
            return _over(part, _in_angle(part.body, elsewhere))
        if isinstance(part, Power) and part.first == EULER:
            return _over(part, part.first, _in_exponent(part.second, elsewhere))
        if isinstance(part, Equation) and any(map(_gives_angle, part.children)):
            return map_children(part, lambda side: _in_angle(side, elsewhere))
        return part

    return rewrite(node, change)


def _over(node: Node, *children: Node) -> Node:
    return node if children == node.children else node.rebuilt(children)


def _gives_angle(side: Node) -> bool:
    parts = (ungrouped(unsigned(term)) for term in terms(ungrouped(side)))
    return any(isinstance(part, Call) and part.function in _GIVE_ANGLES for part in parts)


def _in_angle(angle: Node, change: _Change) -> Node:
    """Change each term that is a bare number."""
    if isinstance(angle, Sum | Negative | Group):
        return map_children(angle, lambda part: _in_angle(part, change))
    if _size(angle) is not None:
        return change(angle)
    if isinstance(angle, Fraction) and _size(angle.second) is not None:
        return _over(angle, _in_angle(angle.first, change), angle.second)
    if isinstance(angle, Product) and all(_size(part) is not None for part in angle.parts[:-1]):
        return _over(angle, *angle.parts[:-1], _in_angle(angle.parts[-1], change))
    return angle


def _in_exponent(exponent: Node, change: _Change) -> Node:
    """Only what j multiplies is an angle."""
    if isinstance(exponent, Sum | Negative | Group):
        return map_children(exponent, lambda part: _in_exponent(part, change))
    if isinstance(exponent, Fraction) and _size(exponent.second) is not None:
        return _over(exponent, _in_exponent(exponent.first, change), exponent.second)
    rest = [factor for factor in factors(exponent) if factor != J]
    if not rest or len(rest) != len(factors(exponent)) - 1:
        return exponent
    angle = rest[0] if len(rest) == 1 else Product(tuple(rest))
    changed = _in_angle(angle, change)
    if changed == angle:
        return exponent
    pair = (J, changed) if factors(exponent)[0] == J else (changed, J)
    return at(juxtapose(*pair), exponent.span)


def _size(node: Node) -> Rational | None:
    """The value of plain arithmetic on literals."""
    if isinstance(node, Number):
        return node.value
    if not isinstance(node, Sum | Negative | Group | Product | Fraction):
        return None
    sizes = [size for size in map(_size, node.children) if size is not None]
    if len(sizes) < len(node.children):
        return None
    if isinstance(node, Fraction):
        return sizes[0] / sizes[1] if sizes[1] else None
    if isinstance(node, Product):
        return Rational(prod(sizes))
    return Rational(-sizes[0] if isinstance(node, Negative) else sum(sizes))


def _passes_a_turn(angle: Node) -> bool:
    return not -_PAST_A_TURN < (_size(angle) or 0) < _PAST_A_TURN


def _degrees(angle: Node) -> Node:
    return at(call("degrees", angle), angle.span)
