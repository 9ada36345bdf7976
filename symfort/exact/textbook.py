"""Turns exact values back into trees, in the form that a textbook prints: −j√3, not 1 + 2α²."""

import cmath
from collections.abc import Iterator
from fractions import Fraction as Rational
from functools import cache
from math import degrees, gcd, lcm

from symfort.exact.balls import approximate
from symfort.exact.element import Element
from symfort.exact.factoring import field_factors
from symfort.exact.grid import Grid
from symfort.exact.ring import BASE_ORDER, Poly, Ring, height, is_rational
from symfort.exact.roots import as_cosines, short_roots
from symfort.exact.words import Words, word_tree
from symfort.formula import build
from symfort.formula.build import add, alpha_power, divide, multiply, negate, number
from symfort.formula.tree import (
    EULER,
    ONE,
    PI,
    ZERO,
    Call,
    J,
    Matrix,
    Negative,
    Node,
    Number,
    Polar,
    Power,
    Product,
    Sum,
    Symbol,
    kept_on_node,
    walk,
)

ROOT_3 = Call(Number("3"), "sqrt")
_Coordinates = tuple[Rational, ...]  # on 1, ζ, ζ², ζ³ with ζ = e^(jπ/6)
_Monomial = tuple[tuple[int, int], ...]
_LETTERS = "kKRXZzYyEVUABIJWt"
_LABELS = "0123di"
_WHOLE = Rational(1)
_SHORT_BITS = 24  # a longer number is a float, and is not taken out of a sum


_UNITS = (ONE, J, ROOT_3, multiply(J, ROOT_3))


def half_turns(count: Rational) -> Node:
    """e^(jπ count)."""
    return Power(EULER, _scaled(count, J, PI)) if count else ONE


def _field_number(turns: dict[int, Rational], whole_turns: bool = True) -> tuple[Rational, Node]:
    """A rational factor, and the simplest tree for the rest of a number of Q(ζ₁₂)."""
    below = lcm(*(ratio.denominator for ratio in turns.values()))
    whole = [0] * 4
    for k, ratio in turns.items():
        whole[k] = ratio.numerator * (below // ratio.denominator)
    p, q, r, s = whole
    for k in range(3):
        doubled = 2 * p + r, 2 * s + q, q, r  # on 1, j, √3 and j√3
        if doubled.count(0) == 3:
            size = sum(doubled)
            unit = doubled.index(size)
            if k and unit == 1:
                return Rational(size * (-1) ** k, 2 * below), _TWELFTHS[k]
            if not k or whole_turns or unit < 3:
                return Rational(size, 2 * below), _TURNED_UNITS[unit][k]
        p, q, r, s = r, s, -p - r, -q - s  # over α: times −ζ², where ζ⁴ = ζ² − 1
    return _field_sum(tuple(turns.get(k, Rational(0)) for k in range(4)), whole_turns)


@cache
def _field_sum(c: _Coordinates, whole_turns: bool) -> tuple[Rational, Node]:
    if c[1] or c[3]:
        return Rational(1), _rectangular(c)
    # p + qζ² is p − qα², and any multiple of 1 + α + α² may be added.
    options = [[w + shift for w in (c[0], Rational(0), -c[2])] for shift in (0, -c[0], c[2])]
    weights = min(options, key=lambda option: sum(map(abs, option)))
    if not whole_turns or abs(sum(weights)) == 0:
        common = _content(weights) * (1 if next(filter(None, weights)) > 0 else -1)
        parts = (_scaled(w / common, alpha_power(k)) for k, w in enumerate(weights) if w)
        return common, add(*parts)
    return Rational(1), _rectangular(c)


def _parts(c: _Coordinates) -> _Coordinates:
    """The coordinates on 1, j, √3 and j√3."""
    return c[0] + c[2] / 2, c[3] + c[1] / 2, c[1] / 2, c[2] / 2


def _rectangular(c: _Coordinates) -> Node:
    a, b, root_a, root_b = _parts(c)
    imaginary = [multiply(J, _scaled(x, unit)) for x, unit in ((b, ONE), (root_b, ROOT_3)) if x]
    return build.add_nonzero(number(a), _scaled(root_a, ROOT_3), *imaginary)


def _scaled(ratio: Rational, *factors: Node) -> Node:
    if not ratio:
        return ZERO
    if ratio == 1:
        return _j_first(multiply(*factors))
    return divide(_j_first(multiply(number(ratio.numerator), *factors)), number(ratio.denominator))


def _j_first(product: Node) -> Node:
    parts = build.factors(build.unsigned(product))
    if J not in parts[1:]:
        return product
    ordered = Product((J, *(part for part in parts if part != J)))
    return negate(ordered) if isinstance(product, Negative) else ordered


def _content(ratios: list[Rational]) -> Rational:
    return Rational(gcd(*(r.numerator for r in ratios)), lcm(*(r.denominator for r in ratios)))


def _coordinates(ring: Ring, poly: Poly) -> dict[_Monomial, dict[int, Rational]]:
    found: dict[_Monomial, dict[int, Rational]] = {}
    for term in ring.terms(poly):
        found.setdefault(term.monomial, {})[term.turn] = term.coefficient
    return found


def _coefficient(ring: Ring, turns: dict[int, Rational], alone: bool) -> tuple[Rational, Node]:
    if len(turns) == 1 and 0 in turns:
        return turns[0], ONE
    if ring.order == BASE_ORDER:
        return _field_number(turns, alone)
    square, roots = short_roots(ring, turns)
    if square in (1, 3) and all(BASE_ORDER % turn.denominator == 0 for turn in roots):
        small = Ring(0)
        total = small.number({int(turn * BASE_ORDER): r for turn, r in roots.items()})
        total = small.product(total, small.square_root(Rational(square)))
        return _coefficient(small, small.turns(total), alone)
    value = ring.number(turns)
    is_real = value == ring.with_zeta_raised(value, ring.order - 1)
    roots = as_cosines(roots) if is_real else roots
    common = _content(list(roots.values())) * (1 if next(iter(roots.values())) > 0 else -1)
    parts = [
        _scaled(r / common, Call(_scaled(2 * t, PI), "cos") if is_real and t else half_turns(2 * t))
        for t, r in roots.items()
    ]
    return common, multiply(Call(number(square), "sqrt") if square > 1 else ONE, add(*parts))


_TURNED_UNITS = [[multiply(unit, alpha_power(k)) for k in range(3)] for unit in _UNITS]
_TWELFTHS = {1: half_turns(Rational(1, 6)), 2: half_turns(Rational(-1, 6))}


@kept_on_node
def _rank(node: Node) -> tuple[int, str, list[int], str]:
    """Impedances before currents, and labels in the order 0, 1, 2, 3, d, i."""
    symbol = next((part for part in walk(node) if isinstance(part, Symbol)), None)
    is_last = isinstance(node, Power) or _is_wave(node)
    if symbol is None or is_last:
        return (len(_LETTERS) if is_last else -2), "", [], ""
    label = symbol.index + symbol.upper
    places = [_LABELS.find(c) if c in _LABELS else ord(c.lower()) for c in label if c not in "()"]
    return _LETTERS.find(symbol.name), symbol.name, places, "" if node == symbol else "*"


_Term = tuple[_Monomial, Rational, Node]


def _terms(ring: Ring, poly: Poly) -> list[_Term]:
    found = _coordinates(ring, poly)
    return [(m, *_coefficient(ring, turns, len(found) == 1 or not m)) for m, turns in found.items()]


def _sum(ring: Ring, terms: list[_Term]) -> tuple[Rational, Node]:
    """The polynomial with its rational content taken out."""
    rows = []
    for monomial, ratio, unit in terms:
        powers = sorted(
            ((ring.nodes[k], count) for k, count in monomial), key=lambda p: _rank(p[0])
        )
        order = [(_rank(node), -count) for node, count in reversed(powers)]
        factors = [build.power(*power) for power in powers]
        rows.append((order, ratio, factors if unit is ONE and factors else [unit, *factors]))
    rows.sort(key=lambda row: (not row[0], row[0]))
    if rows[0][1] < 0 and (first := next((row for row in rows if row[1] > 0), None)):
        rows.remove(first)
        rows.insert(0, first)
    common = _content([ratio for _, ratio, _ in rows]) * (1 if rows[0][1] > 0 else -1)
    parts = (
        _scaled(r / common, *f) if r != common else f[0] if len(f) == 1 else _scaled(_WHOLE, *f)
        for _, r, f in rows
    )
    return common, add(*parts)


@kept_on_node
def _cost(node: Node) -> int:
    """α² costs what α does, so that two phases that mirror each other are written alike."""
    if node in _COSTS:
        return _COSTS[node]
    return 1 + sum(map(_cost, node.children))


_COSTS = {J: 2, ROOT_3: 3, alpha_power(2): 1} | dict.fromkeys(_TWELFTHS.values(), 3)


def _sum_cost(ring: Ring, terms: list[_Term]) -> int:
    """What its tree would cost, beyond the symbols that every multiple of it has."""
    common, below = _content([ratio for _, ratio, _ in terms]), 0
    total = 0
    for monomial, ratio, unit in terms:
        is_scaled, has_unit = abs(ratio) != common, unit is not ONE
        below += ratio < 0
        if not monomial:
            total += _cost(unit) + 2 * (is_scaled and has_unit)
        elif is_scaled or has_unit:
            is_spliced = has_unit and isinstance(unit, Product)
            total += (len(monomial) == 1) + is_scaled + has_unit * _cost(unit) - is_spliced
            total += isinstance(unit, Sum)
            if J in build.factors(unit) and all(_is_resistance(ring.nodes[k]) for k, _ in monomial):
                total += 20  # j stands with the reactances
    return total + (below if below < len(terms) else 0)


def _is_settled(ring: Ring, unit: Poly, terms: list[_Term]) -> bool:
    """Whether no multiple can be simpler: it has no ζ, or is like A + α²B + αC as it stands."""
    units = [own for _, _, own in terms]
    if all(own is ONE for own in units):
        return True
    is_plain = is_rational(unit) and all(own in _TURNED_UNITS[0] for own in units)
    return is_plain and units.count(ONE) == max(map(units.count, units))


def _is_resistance(node: Node) -> bool:
    return isinstance(node, Symbol) and node.name == "R"


def _unit_cost(ring: Ring, unit: Poly) -> float:
    tree = _coefficient(ring, ring.turns(unit), False)[1]
    return 0 if tree == ONE else 8 if isinstance(tree, Sum) else _cost(tree) / 2 + 1


def _factors(ring: Ring, poly: Poly, factored: bool) -> tuple[Poly, list[Node]]:
    """A number of the field, and the other factors, each in its simplest multiple."""
    if is_rational(poly) or not ring.support(poly):
        return poly, []
    key = ring.key(poly), factored
    if key not in ring.factored:
        ring.factored[key] = _new_factors(ring, poly, factored)
    return ring.factored[key]


def _new_factors(ring: Ring, poly: Poly, factored: bool) -> tuple[Poly, list[Node]]:
    is_turned = ring.order == BASE_ORDER and height(poly) < _SHORT_BITS
    factored = factored and len(poly) < 400 and poly.total_degree() > 1
    factored = factored and (ring.order == BASE_ORDER or not ring.has_zeta(poly))
    constant, pieces = poly.factor() if factored else (1, [(poly, 1)])
    if factored:
        pieces = [(f, n * count) for piece, count in pieces for f, n in field_factors(ring, piece)]
    unit, trees = ring.one * constant, []
    for piece, count in pieces:
        if not ring.support(piece):
            unit = ring.product(unit, ring.power(piece, count))
            continue
        if len(piece) == 1 and factored:  # one variable
            trees.append(build.power(ring.nodes[ring.support(piece).pop()], count))
            continue
        multiples = [ring.one]
        own = _terms(ring, piece)
        if is_turned and len(piece) < 40 and not _is_settled(ring, unit, own):
            multiples += list(ring.field_coefficients(piece).values())[:3]
            multiples += [
                ring.product(m, ring.root_of_unity(Rational(k, 3)) or ring.one)
                for m in multiples[1:2]
                for k in (1, 2)
            ]
            multiples = [
                m
                for k, m in enumerate(multiples)
                if m not in multiples[:k] and -m not in multiples[:k]
            ]
        options = [(ring.one, own)]
        options += [(m, _terms(ring, ring.product(piece, ring.inverse(m)))) for m in multiples[1:]]
        if options[1:]:
            options.sort(
                key=lambda o: _sum_cost(ring, o[1]) + _unit_cost(ring, ring.product(unit, o[0]))
            )
        multiple, (ratio, tree) = options[0][0], _sum(ring, options[0][1])
        unit = ring.product(unit, ring.power(multiple * ring.constant(ratio), count))
        trees.append(build.power(tree, count))
    return unit, sorted(
        trees, key=lambda x: (_is_wave(x), any(isinstance(p, Sum) for p in walk(x)), _rank(x))
    )


def _is_wave(node: Node) -> bool:
    return isinstance(node, Call) and node.function in ("cos", "sin")


def textbook(value: Element | Grid | Words, factored: bool = True) -> Node:
    if isinstance(value, Words):
        return add(*(multiply(textbook(c, factored), word_tree(w)) for w, c in value.terms.items()))
    if isinstance(value, Grid):
        return Matrix(tuple(_each_once(value.entries, factored)), value.shape[1])
    if not value:
        return ZERO
    if value.denominator.is_one() and not value.variables():
        return _quotient(*_coefficient(value.ring, value.ring.turns(value.numerator), True), [], [])
    ring, value = value.ring, value.lowest_terms()
    unit, above = _factors(ring, value.numerator, factored)
    divisor, below = _factors(ring, value.denominator, factored)
    turns = ring.turns(ring.product(unit, ring.inverse(divisor)))
    return _quotient(*_coefficient(ring, turns, not above), above, below)


def _each_once(entries: list[Element], factored: bool) -> Iterator[Node]:
    """A transform has few different entries."""
    done: list[tuple[Element, Node]] = []
    for entry in entries:
        same = (
            tree
            for other, tree in done
            if other.numerator == entry.numerator and other.denominator == entry.denominator
        )
        if (tree := next(same, None)) is None:
            done.append((entry, tree := textbook(entry, factored)))
        yield tree


def _quotient(ratio: Rational, constant: Node, above: list[Node], below: list[Node]) -> Node:
    if not (above or below) and ratio == 1:
        return constant
    if ratio.denominator % 3 == 0 and ROOT_3 in build.factors(constant):  # √3/3 is 1/√3
        constant = multiply(*(factor for factor in build.factors(constant) if factor != ROOT_3))
        ratio, below = ratio * 3, [ROOT_3, *below]
    if above and isinstance(above[0], Sum) and ratio < 0 and constant == ONE and len(above) == 1:
        flipped = [negate(term) for term in above[0].parts]
        if not all(isinstance(term, Negative) for term in flipped):
            ratio, above = -ratio, [add(*sorted(flipped, key=lambda t: isinstance(t, Negative)))]
    if len(above) > 1 and ratio < 0 and constant == ONE and _is_difference(above[-1]):
        ratio, above = -ratio, [*above[:-1], _reversed(above[-1])]
    if len(above) == len(below) == 1 and _reads_backwards(below[0]) and _is_difference(above[0]):
        above, below = [_reversed(above[0])], [_reversed(below[0])]
    numerator = _j_first(multiply(number(ratio.numerator), constant, *above))
    if not below and ratio.denominator == 1:
        return numerator
    return divide(numerator, multiply(number(ratio.denominator), *below))


def _is_difference(node: Node) -> bool:
    return [isinstance(term, Negative) for term in build.terms(node)] == [False, True]


def _reads_backwards(node: Node) -> bool:
    """Whether this is like z_d z_i − z₀², which a book would begin with the square."""
    return _is_difference(node) and [
        isinstance(build.unsigned(term), Power) for term in node.children
    ] == [False, True]


def _reversed(difference: Node) -> Node:
    return add(*(negate(term) for term in reversed(difference.children)))


def rectangular(value: Element) -> Node:
    """A number of Q(ζ₁₂) as real part plus j times imaginary part."""
    turns = _coordinates(value.ring, value.numerator).get((), {})
    return _rectangular(tuple(turns.get(k, Rational(0)) for k in range(4)))


def exponential(value: Element) -> Node | None:
    """A number of Q(ζ₁₂) as modulus times e^(jθ), where θ is a multiple of 30 degrees."""
    ring = value.ring
    for steps in (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6):
        root = ring.root_of_unity(Rational(-steps, 12))
        assert root is not None
        turns = _coordinates(ring, ring.product(value.numerator, root)).get((), {})
        a, b, root_a, root_b = _parts(tuple(turns.get(k, Rational(0)) for k in range(4)))
        if not (b or root_b or (a and root_a)) and a + root_a > 0:
            modulus = number(a) if a else _scaled(root_a, ROOT_3)
            if root_a.denominator == 3:
                modulus = divide(number(root_a.numerator), ROOT_3)
            return multiply(modulus, half_turns(Rational(steps, 6)))
    return None


def to_number(value: Element) -> complex:
    """The nearest floating-point number, where the value has no symbol."""
    return approximate(textbook(value, factored=False))


def decimal(value: float, digits: int = 4) -> Node:
    """A real number rounded to significant digits, with no exponent unless it is extreme."""
    mantissa, exponent = f"{abs(value):.{digits - 1}e}".split("e")
    if not -7 < int(exponent) < 12:
        node = multiply(Number(mantissa), Power(Number("10"), number(int(exponent))))
    else:
        node = Number(f"{abs(value):.{max(1, digits - 1 - int(exponent))}f}") if value else ZERO
    return negate(node) if value < 0 else node


def decimal_rectangular(value: complex, digits: int = 4) -> Node:
    real, imag = (0.0 if abs(x) < 1e-12 * abs(value) else x for x in (value.real, value.imag))
    return build.add_nonzero(
        decimal(real, digits), multiply(J, decimal(imag, digits)) if imag else ZERO
    )


def decimal_polar(value: complex, digits: int = 4) -> Node:
    if not value:
        return ZERO
    places = 2 if digits > 3 else 1
    angle = round(degrees(cmath.phase(value)), places)
    turn: Node = Call(Number(f"{abs(angle):.{places}f}"), "degrees")
    return Polar(decimal(abs(value), digits), negate(turn) if -180 < angle < 0 else turn)


def short_decimal(value: complex, digits: int = 4) -> Node:
    """With no trailing zeros where nothing was rounded away."""
    rounded = complex(*(float(f"{part:.{digits}g}") for part in (value.real, value.imag)))
    is_exact = abs(rounded - value) <= 1e-14 * abs(value) and 1e-4 < abs(value) < 1e12
    return build.of_complex(rounded) if is_exact else decimal_rectangular(value, digits)


def short_number(value: complex, digits: int = 4) -> Node:
    """Whole numbers as they are, and others rounded."""
    whole = complex(round(value.real), round(value.imag)) if abs(value) < 1e12 else 0j
    is_whole = abs(value - whole) <= 1e-12 * abs(whole)
    return build.of_complex(whole) if is_whole else decimal_rectangular(value, digits)
