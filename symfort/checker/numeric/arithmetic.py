"""Links between numbers: the numbers that a scope has for a formula, and how far two differ."""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NoReturn

from symfort.checker.scopes import Fact, Scope
from symfort.exact.balls import Substitution, precision, to_complex
from symfort.exact.rounding import as_result, is_within, results_in, step
from symfort.formula.build import integer_value, multiply, terms, unfold, unsigned
from symfort.formula.dimensions import dimension_of
from symfort.formula.tree import (
    ALPHA,
    Call,
    Equation,
    Fraction,
    Group,
    Matrix,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
    has_decimals,
    has_units,
    symbols,
    ungrouped,
    walk,
)
from symfort.formula.units import base_units, units_of
from symfort.proof.excuses import has_branches, is_close, without_units
from symfort.support.errors import SymfortError, UndecidableError

_CERTAIN = 0.01  # the share by which numbers must differ for rounding to be out of the question
_APPROXIMATE = 0.1
_SYMBOLS = 60
_SIZES = ("explained", "slightly", "certainly")
# What a unit that is left out may hide: prefixes, per cent, minutes, hours, turns and degrees.
PREFIXES = tuple(10.0 ** (3 * k) for k in range(-4, 5))
_BINARY_PREFIXES = tuple(1024**k for k in range(1, 5))
_PER_CENT = 100.0
_OTHER_UNITS = (60, 3600, 2 * math.pi, 60 / (2 * math.pi), 180 / math.pi)


def numbers_for(
    node: Node, scope: Scope, laws: Mapping[Node, Fact], moduli: Mapping[Symbol, Symbol]
) -> list[Fact] | None:
    """The facts that put a number for each symbol: the latest printed, or else a definition."""
    found: dict[Node, Fact] = {}
    failed: set[Node] = set()

    def facts_for(name: Node) -> Iterator[Fact]:
        value, definition = scope.values.get(name), scope.definition(name)
        if value and (scope.owns(value) or not definition or not scope.owns(definition)):
            yield value
        if isinstance(name, Symbol) and name in moduli and moduli[name] in scope.values:
            tie = Equation(name, Call(moduli[name], "abs"))
            yield Fact(tie, "tie", subject=name, origin="the bare letter as the modulus")
        if law := definition or laws.get(name):
            yield law

    def closes(part: Node) -> bool:
        if not symbols(part) or part in found:
            return True
        if part in failed:
            return False
        failed.add(part)  # until it closes, which also ends a circle
        for fact in facts_for(part) if isinstance(part, Symbol | Call) else ():
            if len(failed) < _SYMBOLS and closes(value_in(fact)):
                found[part] = fact
                return True
        if not isinstance(part, Symbol) and all(map(closes, part.children)):
            failed.remove(part)
            return True
        return False

    if not closes(node):
        return None
    table = {name: value_in(fact) for name, fact in found.items()}
    used, pending = set(), [node]
    while pending:
        if (part := pending.pop()) not in used:
            used.add(part)
            pending += [table[part]] if part in table else part.children
    return [fact for name, fact in found.items() if name in used]


def value_in(fact: Fact) -> Node:
    left, right = fact.equation.children
    return left if right == fact.subject else right


def table_of(facts: Sequence[Fact]) -> dict[Node, Node]:
    return {fact.subject or fact.equation.first: value_in(fact) for fact in facts}


def with_numbers(goal: Equation, facts: Sequence[Fact]) -> Equation:
    return Equation(*unfold(goal, table_of(facts)).children)


def isolated(name: Node, link: Equation) -> Equation | None:
    """The link solved for a name that stands in it once, by undoing sums, products and ratios."""
    if walk(link).count(name) != 1 or any(isinstance(part, Matrix) for part in walk(link)):
        return None
    side, value = link.children if name in walk(link.first) else link.children[::-1]
    while side != name:
        inner = next(child for child in side.children if name in walk(child))
        rest = [child for child in side.children if child is not inner]
        if isinstance(side, Sum):
            value = Sum((value, *map(Negative, rest)))
        elif isinstance(side, Product):
            value = Fraction(value, multiply(*rest))
        elif isinstance(side, Fraction):
            value = multiply(value, *rest) if inner is side.first else Fraction(rest[0], value)
        elif isinstance(side, Negative):
            value = Negative(value)
        elif not isinstance(side, Group):
            return None
        side = inner
    return Equation(name, value)


def powers_of(part: Node, node: Node, power: float = 1) -> Iterator[float]:
    """The power to which it is raised, at each place where it stands outside a function."""
    if node == part:
        yield power
    elif isinstance(node, Fraction):
        yield from powers_of(part, node.first, power)
        yield from powers_of(part, node.second, -power)
    elif isinstance(node, Power):
        if exponent := integer_value(node.second):
            yield from powers_of(part, node.first, power * exponent)
    elif not isinstance(node, Call) or node.function == "sqrt":
        for child in node.children:
            yield from powers_of(part, child, power / 2 if isinstance(node, Call) else power)


def bare(link: Equation) -> Equation:
    return Equation(*map(without_units, link.children))


@dataclass(frozen=True)
class Gap:
    """How two numbers differ: `slightly` more than rounding explains, or `certainly`."""

    size: Literal["explained", "slightly", "certainly"]
    reason: str = ""
    ratio: float = 0  # of the larger side to the smaller, as a logarithm
    is_bare: bool = False  # whether the numbers were compared without their units


def gap_between(written: Equation, closed: Equation, is_approximate: bool = False) -> Gap:
    """`closed` is the link with numbers put for its symbols."""
    spellings = [(written, closed)]
    if has_units(closed) and not _has_every_unit(closed):
        spellings.append((bare(written), bare(closed)))
    gaps = [_gap(*spelling, closed, is_approximate) for spelling in spellings]
    return min(gaps, key=lambda gap: (_SIZES.index(gap.size), gap.ratio))


def _has_every_unit(closed: Equation) -> bool:
    try:
        return all(has_units(x) and dimension_of(x) is not None for x in closed.children)
    except SymfortError:
        return False


def _gap(written: Equation, closed: Equation, as_typed: Equation, is_approximate: bool) -> Gap:
    try:
        with precision():
            pairs = [(to_complex(a), to_complex(b)) for a, b in Substitution().sides(closed)]
            if is_close(written, closed, _no_value) or _agree(written, closed, 3):
                return Gap("explained", "the sides differ by no more than rounding can explain")
            is_rough = _agree(written, closed, 2)
    except UndecidableError as error:
        return Gap("explained", str(error))
    scale = max(abs(value) for pair in pairs for value in pair)
    share = max(abs(a - b) for a, b in pairs) / scale if scale else 0
    if is_approximate and (share < _APPROXIMATE / 3 or 0 in pairs[0] or not has_decimals(written)):
        return Gap("explained", "it is stated as an approximation")
    for left, right in pairs[:1] if len(pairs) == 1 else ():
        if reason := _other_convention(left, right, as_typed):
            return Gap("explained", reason)
    is_sign = len(pairs) == 1 and has_decimals(closed) and _is_about(pairs[0][0], -pairs[0][1])
    return Gap(
        "slightly"
        if is_rough or is_sign or share < (_APPROXIMATE if is_approximate else _CERTAIN)
        else "certainly",
        "",
        -math.log(max(1e-30, abs(1 - share))),
        closed is not as_typed,
    )


def _no_value(symbol: Symbol) -> NoReturn:
    raise UndecidableError("a symbol has no value")


def _agree(written: Equation, closed: Equation, digits: int) -> bool:
    """Whether they do if every decimal is rounded, and every whole number of so many digits."""
    if not any((isinstance(p, Number) and p.decimals) or _is_inexact(p) for p in walk(closed)):
        return False

    def radius(number: Number) -> float:
        return as_result(number) if number.decimals or len(number.digits) >= digits else 0.0

    inputs = Substitution(radius=radius)
    if all((a - b).contains(0) for a, b in inputs.sides(closed)):
        return True
    results = results_in(written, closed, inputs)
    return any(all(is_within(x, p, _as_rough_result) for x, p in result) for result in results)


def _is_inexact(node: Node) -> bool:
    return not isinstance(node, Number | Equation | Matrix) and type(node).__name__ not in (
        "Sum",
        "Product",
        "Negative",
        "Group",
        "Quantity",
    )


def _as_rough_result(number: Number) -> float:
    """The zeros that end a whole number may only hold places, as in 1300."""
    places = len(number.digits) - len(number.digits.rstrip("0")) if not number.decimals else 0
    return step(number) * 10.0 ** min(places, max(0, len(number.digits) - 2)) * 0.51


def _is_about(first: complex, second: complex) -> bool:
    return abs(first - second) <= _CERTAIN * max(abs(first), abs(second))


def _other_convention(left: complex, right: complex, link: Equation) -> str:
    if ALPHA not in walk(link) and any(
        not b.imag and a.imag and _is_about(abs(a), abs(b))
        for a, b in ((left, right), (right, left))
    ):
        return "one side is the modulus of the other"
    if any(map(_is_angle, link.children)) and not (left.imag or right.imag):
        gaps = (
            x + sign * right.real for x in (left.real, math.degrees(left.real)) for sign in (1, -1)
        )
        for count in (gap / turn for gap in gaps for turn in (math.pi, 180)):
            if abs(count - round(count)) < _CERTAIN * min(
                1, abs(right) / 50 if abs(count) < 0.5 else 1
            ):
                return "the sides are one angle, on other branches"
    turns = ((left - right).real / turn for turn in (360, math.tau))
    if not (left.imag or right.imag) and any(abs(x - round(x)) < 1e-9 < abs(x) < 9 for x in turns):
        return "the sides are one angle, a turn apart"
    if any(isinstance(x, Power) and integer_value(x.first) == 2 for x in link.children):
        if any(left == right * factor for factor in _BINARY_PREFIXES):
            return "the sides agree if a prefix is a power of two"
    units = set(units_of(link))
    if "pu" in units and len(units) > 1:
        return "a value per unit has another base"
    counts_turns = not {"rpm", "RPM", "min"}.isdisjoint(set().union(*map(base_units, units)))
    if counts_turns and any(_is_about(left, right * math.tau**k) for k in (1, -1)):
        return "the sides agree if turns are counted in radians"
    if left and right and not _has_every_unit(link) and abs(cmath.phase(left / right)) < _CERTAIN:
        has_unit = bool(units_of(link.second)) and not {"%", "cm", "cm²"} & units
        others = [*_OTHER_UNITS] if has_unit else [*_OTHER_UNITS, _PER_CENT]
        factors = [*PREFIXES, *others, *(1 / factor for factor in others)]
        if any(_is_about(abs(left / right), factor) for factor in factors if factor != 1):
            return "the sides agree if a unit is left out"
    return ""


def _is_angle(side: Node) -> bool:
    parts = (ungrouped(unsigned(term)) for term in terms(ungrouped(side)))
    return has_branches(side) or any(getattr(x, "function", "") == "degrees" for x in parts)
