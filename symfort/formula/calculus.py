"""Derivatives of explicit expressions, and definite integrals of trigonometric polynomials.

This is trusted: what it returns is taken to equal what it was given. So it works out only what
shows its variable and holds no symbol that may depend on it, and leaves all else as it stands.
"""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction as Rational
from functools import reduce
from typing import NamedTuple

from symfort.formula import build
from symfort.formula.build import add_nonzero, call, divide, multiply, negate, number, subtract
from symfort.formula.meaning import Name
from symfort.formula.tree import (
    EULER,
    INFINITY,
    ONE,
    ZERO,
    Call,
    Derivative,
    Equation,
    Fraction,
    Group,
    Integral,
    J,
    Matrix,
    Negative,
    Node,
    Number,
    Opaque,
    Power,
    Product,
    Sum,
    Symbol,
    at,
    contains,
    rewrite,
    symbols,
    ungrouped,
    walk,
)

# Beside the Latin capitals, the letters of constants: anywhere, and in an angle or an exponent.
_CONSTANTS = frozenset("abcdkmnplωτσμρ")
_IN_ANGLES = _CONSTANTS | frozenset("αβγφϕλfhst")
_PHASES = frozenset("θϑψδ")  # an integral takes them as constant where they shift its variable
_WHOLE_NUMBERS = frozenset("khmnpν")  # a harmonic's order, of which the algebra knows nothing
_MOST_NODES, _MOST_WAVES = 400, 256
Dependences = frozenset[tuple[Name, Name]]  # a quantity, and one by which a line defines it
_Rate = Callable[[Symbol, Symbol], Node]  # of a symbol, by a variable


class _BeyondError(Exception):
    """What is not worked out here."""


class _Wave(NamedTuple):
    """size · cos(the sum of the signed angles − quarters · 90°)"""

    size: Node
    angles: tuple[tuple[int, Node], ...] = ()
    quarters: int = 0


def worked_out(node: Node, dependent: Dependences = frozenset()) -> Node:
    """A meant formula, with plain algebra for each derivative and integral that allows it."""
    if not any(isinstance(part, Derivative | Integral) for part in walk(node)):
        return node
    varying = _shown_to_vary(node)

    def change(part: Node) -> Node:
        if not isinstance(part, Derivative | Integral):
            return part
        try:
            body, variable = _explicit(part, varying | _following(part, dependent))
            if isinstance(part, Integral):
                value = _integral(body, variable, *part.parts[2:])
            elif isinstance(body, Matrix):
                value = body.rebuilt([_slope(entry, variable) for entry in body.parts])
            else:
                value = _slope(body, variable)
        except _BeyondError:
            return part
        return at(build.as_base(value), part.span)

    return rewrite(node, change)


def slope_by_rates(node: Derivative, rate: _Rate, dependent: Dependences) -> Node | None:
    """In terms of the `rate` of each symbol that may vary.

    Beside one that shows its argument, a capital or the letter of a constant does not.
    """
    body, variable = node.children
    if not isinstance(variable, Symbol) or len(walk(body)) > _MOST_NODES:
        return None
    nested = (s for x in walk(body) if isinstance(x, Power | Call) for s in symbols(x))
    if any(symbol.font.startswith("bold") for symbol in nested):
        return None  # the chain rule would let matrices commute
    varying = _following(node, dependent)
    shows_argument = any(symbol.argument for symbol in symbols(body))

    def of_symbol(symbol: Symbol) -> Node:
        is_constant = symbol.name in _CONSTANTS or "A" <= symbol.name <= "Z"
        is_fixed = shows_argument and is_constant and not symbol.argument
        is_fixed &= (symbol.name, symbol.index) not in varying
        return ONE if symbol == variable else ZERO if is_fixed else rate(symbol, variable)

    try:
        return build.as_base(_slope_by(body, of_symbol))
    except _BeyondError:
        return None


def held_constant(node: Node) -> list[Symbol]:
    """The capitals that a derivative or an integral has beside what it is known to vary."""
    found: list[Symbol] = []
    for part in (part for part in walk(node) if isinstance(part, Derivative | Integral)):
        body, variable = map(symbols, part.children[:2])
        if any(symbol.argument or symbol in variable for symbol in body):
            found += [s for s in body if s.name.isupper() and not s.argument and s not in variable]
    return found


def dependences(link: Equation) -> Dependences:
    """What a definition says of the quantity that it defines."""
    name = link.first
    if not isinstance(name, Symbol):
        return frozenset()
    return frozenset(((name.name, name.index), (s.name, s.index)) for s in symbols(link.second))


def _following(node: Derivative | Integral, dependent: Dependences) -> set[Name]:
    """The quantities that are defined by its variable, directly or through each other."""
    own = {(symbol.name, symbol.index) for symbol in symbols(node.children[1])}
    found: set[Name] = set()
    while new := {name for name, by in dependent if by in own or by in found} - found - own:
        found |= new
    return found


def _shown_to_vary(node: Node) -> set[Name]:
    """The symbols that the formula itself differentiates, dots or gives an argument."""
    found = [s for s in symbols(node) if s.argument or s.mark in ("dot", "ddot")]
    for part in walk(node):
        if isinstance(part, Derivative) and not contains(part.first, part.second):
            found += symbols(part.first)
    return {(symbol.name, symbol.index) for symbol in found}


def _explicit(node: Node, varying: set[Name]) -> tuple[Node, Symbol]:
    """The body and the variable, if all other symbols in the body are constants."""
    body, variable = ungrouped(node.children[0]), node.children[1]
    if isinstance(variable, Product):  # d(ωt)
        body, variable = _with_one_variable(body, variable)
    if not isinstance(variable, Symbol) or variable.is_array or len(walk(body)) > _MOST_NODES:
        raise _BeyondError

    def check(part: Node, letters: frozenset[str]) -> None:
        if isinstance(part, Derivative | Integral | Opaque) or part == INFINITY:
            raise _BeyondError
        if isinstance(part, Matrix) and (part is not body or isinstance(node, Integral)):
            raise _BeyondError
        if isinstance(part, Symbol) and part != variable:
            name = part.name, part.index
            is_other = name not in varying and name != (variable.name, variable.index)
            is_capital = len(part.name) == 1 and "A" <= part.name <= "Z"
            is_fixed = part.mark == "hat" or part.index == "max" or name in (("θ", "0"), ("t", "0"))
            if part.is_array or not (is_other and (is_capital or is_fixed or part.name in letters)):
                raise _BeyondError
        is_shift = isinstance(node, Integral) and contains(part, variable)
        for k, child in enumerate(part.children):
            is_angle = isinstance(part, Call) and part.function in ("cos", "sin")
            is_inner = is_angle or (isinstance(part, Power) and k == 1)
            check(
                child, (_IN_ANGLES | _PHASES if is_shift else _IN_ANGLES) if is_inner else letters
            )

    check(body, _CONSTANTS)
    exponents = (part.second for part in walk(body) if isinstance(part, Power))
    if contains(body, J) and not any(contains(exponent, J) for exponent in exponents):
        raise _BeyondError  # it may be a current, written i
    if variable not in symbols(body) and not isinstance(body, Number):
        raise _BeyondError
    return body, variable


def _with_one_variable(body: Node, product: Product) -> tuple[Node, Symbol]:
    variable, wanted = Symbol("ωt", sort="real"), Counter(product.parts)

    def joined(part: Node) -> Node:
        if not isinstance(part, Product) or wanted - Counter(part.parts):
            return part
        return multiply(*(Counter(part.parts) - wanted).elements(), variable)

    body = rewrite(body, joined)
    if contains(body, *symbols(product)):
        raise _BeyondError
    return body, variable


def _times(*parts: Node) -> Node:
    return ZERO if ZERO in parts else multiply(*parts)


def _slope(node: Node, variable: Symbol) -> Node:
    return _slope_by(node, lambda symbol: ONE if symbol == variable else ZERO)


def _slope_by(node: Node, of_symbol: Callable[[Symbol], Node]) -> Node:
    if all(of_symbol(symbol) == ZERO for symbol in symbols(node)):
        return ZERO
    slopes = [_slope_by(child, of_symbol) for child in node.children]
    match node:
        case Symbol():
            return of_symbol(node)
        case Matrix():
            return node.rebuilt(slopes)
        case Group() | Sum():
            return add_nonzero(*slopes)
        case Negative():
            return negate(slopes[0])
        case Product(parts=parts):
            return add_nonzero(
                *(_times(*parts[:k], s, *parts[k + 1 :]) for k, s in enumerate(slopes))
            )
        case Fraction(second=below) if slopes[1] == ZERO:
            return divide(slopes[0], below)
        case Fraction(first=above, second=below):
            top = subtract(_times(slopes[0], below), _times(above, slopes[1]))
            return divide(top, build.power(below, 2))
        case Power(first=base) if base == EULER:
            return _times(slopes[1], node)
        case Power(first=base, second=exponent) if slopes[1] == ZERO:
            count = build.integer_value(exponent)
            if count is not None:
                return _times(exponent, build.power(base, count - 1), slopes[0])
            return _times(exponent, Power(base, subtract(exponent, ONE)), slopes[0])
        case Call(function=function, body=body):
            return _times(slopes[0], _outer_slope(function, body))
    raise _BeyondError


def _outer_slope(function: str, body: Node) -> Node:
    partner = {"sin": "cos", "sinh": "cosh", "cosh": "sinh", "exp": "exp"}.get(function)
    if partner or function == "cos":
        return call(partner, body) if partner else negate(call("sin", body))
    reciprocals = {
        "tan": build.power(call("cos", body), 2),
        "ln": body,
        "sqrt": multiply(number(2), call("sqrt", body)),
        "arctan": build.add(ONE, build.power(body, 2)),
    }
    if function not in reciprocals:
        raise _BeyondError
    return divide(ONE, reciprocals[function])


def _integral(body: Node, variable: Symbol, lower: Node, upper: Node) -> Node:
    for end in (lower, upper):
        in_degrees = any(getattr(part, "function", "") == "degrees" for part in walk(end))
        is_large = variable.name != "t" and abs(build.integer_value(end) or 0) > 6
        if in_degrees or is_large or contains(end, INFINITY):
            raise _BeyondError
    terms = []
    for size, angles, quarters in _waves(body, variable):
        signed = [(sign, _slope(angle, variable)) for sign, angle in angles]
        rates = [_monomial(slope, variable) for _, slope in signed]
        if len({base for _, base in rates}) > 1:
            raise _BeyondError  # whether such rates cancel is not known
        phase = _signed_sum(angles)
        start, finish = (build.substitute(phase, {variable: end}) for end in (lower, upper))
        if sum(sign * ratio for (sign, _), (ratio, _) in zip(signed, rates, strict=True)):
            rise = subtract(_cosine(finish, quarters + 1), _cosine(start, quarters + 1))
            terms.append(multiply(size, divide(rise, _signed_sum(tuple(signed)))))
        else:
            level = _cosine(start, quarters) if angles else ONE
            terms.append(multiply(size, level, subtract(upper, lower)))
    return add_nonzero(*terms)


def _signed_sum(terms: tuple[tuple[int, Node], ...]) -> Node:
    return build.add(*(term if sign > 0 else negate(term) for sign, term in terms))


def _cosine(angle: Node, quarters: int) -> Node:
    value = call("sin" if quarters % 2 else "cos", angle)
    return negate(value) if quarters % 4 > 1 else value


def _monomial(slope: Node, variable: Symbol) -> tuple[Rational, frozenset[tuple[Node, int]]]:
    """The slope of an angle as a rational multiple of a product of powers."""
    if any(s == variable or s.name in _WHOLE_NUMBERS for s in symbols(slope)):
        raise _BeyondError
    ratio, powers, pending = Rational(1), Counter[Node](), [(slope, 1)]
    while pending:
        part, exponent = pending.pop()
        if isinstance(part, Group | Negative | Product):
            ratio *= -1 if isinstance(part, Negative) else 1
            pending += [(child, exponent) for child in part.children]
        elif isinstance(part, Fraction):
            pending += [(part.first, exponent), (part.second, -exponent)]
        elif isinstance(part, Number) and part.value:
            ratio *= part.value**exponent
        else:
            powers[part] += exponent
    return ratio, frozenset(item for item in powers.items() if item[1])


def _waves(node: Node, variable: Symbol) -> list[_Wave]:
    """A trigonometric polynomial as a sum of cosines."""
    if variable not in symbols(node):
        return [_Wave(node)]
    match node:
        case Group() | Sum():
            return [wave for part in node.children for wave in _waves(part, variable)]
        case Negative(body=body):
            return _product(_waves(body, variable), [_Wave(negate(ONE))])
        case Product(parts=parts):
            return reduce(_product, (_waves(part, variable) for part in parts))
        case Fraction(first=above, second=below) if variable not in symbols(below):
            return _product(_waves(above, variable), [_Wave(divide(ONE, below))])
        case Call(function="cos" | "sin", body=angle):
            return [_Wave(ONE, ((1, angle),), int(node.function == "sin"))]
        case Power(first=base, second=exponent) if base == EULER:
            parts = build.factors(ungrouped(build.unsigned(exponent)))
            if parts.count(J) == 1:
                sign = -1 if isinstance(exponent, Negative) else 1
                angles = ((sign, multiply(*(part for part in parts if part != J))),)
                return [_Wave(ONE, angles), _Wave(J, angles, 1)]
        case Power(first=base, second=exponent) if 0 < (build.integer_value(exponent) or 0) <= 8:
            return reduce(_product, [_waves(base, variable)] * (build.integer_value(exponent) or 0))
    raise _BeyondError


def _product(left: list[_Wave], right: list[_Wave]) -> list[_Wave]:
    """cos A cos B = (cos(A + B) + cos(A − B)) / 2"""
    if len(left) * len(right) > _MOST_WAVES:
        raise _BeyondError
    found = []
    for first in left:
        for second in right:
            signs = (1, -1) if first.angles and second.angles else (1,)
            size = multiply(number(Rational(1, len(signs))), first.size, second.size)
            for sign in signs:
                angles = first.angles + tuple((sign * own, angle) for own, angle in second.angles)
                found.append(_Wave(size, angles, first.quarters + sign * second.quarters))
    return found
