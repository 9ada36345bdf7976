"""The dimensions that the letters of circuit theory have by custom, where a document bears it out.

A text in per-unit values, or one that has a letter for something else, breaks them too often.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from fractions import Fraction as Rational
from functools import reduce
from typing import NamedTuple

from symfort.checker.forms import is_name
from symfort.formula.alphabet import TRIGONOMETRIC
from symfort.formula.build import integer_value, unsigned
from symfort.formula.tree import (
    ONE,
    ZERO,
    Call,
    Constant,
    Derivative,
    Equation,
    Fraction,
    Group,
    Negative,
    Node,
    Parallel,
    Polar,
    Power,
    Product,
    Sum,
    Symbol,
    symbols,
    ungrouped,
    walk,
)
from symfort.formula.units import NO_DIMENSION, Dimension, unit_dimension

Dimensions = Mapping[str, Dimension]  # by letter


def _by_letter(units: Mapping[str, str]) -> Dimensions:
    return {letter: unit_dimension(unit) for letters, unit in units.items() for letter in letters}


_USUAL = _by_letter(
    {"UVuv": "V", "Ii": "A", "RXZ": "Ω", "YG": "S", "P": "W", "L": "H", "C": "F", "ωf": "Hz"}
    | {"t": "s", "N": "pu"}
)
# These have other common meanings, so a document must show that it means this one.
_POSSIBLE = _by_letter({"SQ": "W", "E": "V", "M": "H", "s": "Hz", "Tτ": "s", "ψΨ": "Wb"})
_SIZES = frozenset({"conj", "abs", "re", "im"})
_PURE_NUMBERS = (1, 2, 3)  # a larger factor, or a decimal one, may be the value of a quantity
_LEAST_VOTES = 3
_LAPSES = 4  # for each link that breaks a custom, so many must keep it


class Comparison(NamedTuple):
    """Two terms of a sum, or two sides, and their dimensions."""

    terms: tuple[Node, Node]
    dimensions: tuple[Dimension, Dimension]

    @property
    def clashes(self) -> bool:
        return self.dimensions[0] != self.dimensions[1]


def read_dimensions(links: Iterable[Equation]) -> Dimensions:
    distinct = [link for link in dict.fromkeys(links) if _may_be_balanced(link)]
    kept, broken = _votes(distinct, _USUAL)
    if kept[""] < max(_LEAST_VOTES, broken[""]):
        return {}
    table = {x: found for x, found in _USUAL.items() if _LAPSES * (broken[x] - 1) <= kept[x]}
    for letter, found in _POSSIBLE.items():
        own = [x for x in distinct if any(symbol.name == letter for symbol in symbols(x))]
        kept, broken = _votes(own, {**table, letter: found})
        if kept[letter] >= max(_LEAST_VOTES, _LAPSES * broken[letter]):
            table[letter] = found
    return table


def _votes(links: Collection[Equation], table: Dimensions) -> tuple[Counter[str], Counter[str]]:
    """For each letter, and for all as "", the links that balance unlike letters, and the others."""
    kept, broken = Counter[str](), Counter[str]()
    for link in links:
        found = [x for x in _comparisons(link, table) if x.clashes or _has_unlike_letters(x, table)]
        clashes = [x for x in found if x.clashes]
        letters = {s.name for x in clashes or found for term in x.terms for s in symbols(term)}
        (broken if clashes else kept).update([*letters, ""] if found else [])
    return kept, broken


def _has_unlike_letters(comparison: Comparison, table: Dimensions) -> bool:
    first, second = ({table.get(s.name) for s in symbols(term)} for term in comparison.terms)
    return first != second


def clash_in(link: Equation, table: Dimensions) -> Comparison | None:
    found = _comparisons(link, table) if table and _may_be_balanced(link) else ()
    return next((comparison for comparison in found if comparison.clashes), None)


def _may_be_balanced(link: Equation) -> bool:
    """Not where numbers were put for some quantities, or one letter stands for any phasor.

    Nor where two quantities are just set equal, or u is the share of some U.
    """
    terms = (x for total in walk(link) if isinstance(total, Sum | Equation) for x in total.children)
    is_general = all(symbols(term) or unsigned(term) in (ZERO, ONE) for term in terms)
    bare = {s.name for s in symbols(link) if not (s.mark or s.argument)}
    has_share = not (bare.isdisjoint("uvi") or bare.isdisjoint("UVI"))
    is_mixed = len({symbol.name for symbol in symbols(link)}) > 1
    return is_general and is_mixed and not has_share and not all(map(is_name, link.children))


def _comparisons(link: Equation, table: Dimensions) -> Iterator[Comparison]:
    """Each term whose dimension is known, with the first such one beside it. The inner first."""
    for total in reversed(walk(link)):
        if isinstance(total, Sum | Equation | Parallel):
            known = _known_terms(total, table)
            for term, found in known[1:]:
                yield Comparison((known[0][0], term), (known[0][1], found))


def _known_terms(total: Node, table: Dimensions) -> list[tuple[Node, Dimension]]:
    """A 1 beside a lone quantity may be its value. A lone C or f may be anything."""
    cores = [ungrouped(unsigned(term)) for term in total.children]
    has_name = any(map(is_name, cores))
    telling = (
        term
        for term, core in zip(total.children, cores, strict=True)
        if (core == ONE and not has_name)
        or (_has_size(core, table) and getattr(core, "name", "") not in ("C", "f"))
    )
    return [(term, found) for term in telling if (found := _dimension(term, table)) is not None]


def _has_size(node: Node, table: Dimensions) -> bool:
    """A wave with no amplitude has the amplitude 1, in any unit."""
    if isinstance(node, Symbol):
        return node.name.removeprefix("Δ") in table
    return not _is_ratio(node) and any(_has_size(child, table) for child in node.children)


def _is_ratio(node: Node) -> bool:
    is_exponential = isinstance(node, Power) and isinstance(node.first, Constant)
    return is_exponential or getattr(node, "function", "") in TRIGONOMETRIC


def _dimension(node: Node, table: Dimensions) -> Dimension | None:
    if isinstance(node, Symbol):
        is_relative = "pu" in node.index or "%" in node.index
        is_signal = node.mark in ("dot", "ddot") or (node.name in "XYZ" and node.argument == "t")
        is_other = is_relative or is_signal or node.font or (node.mark and node.name in "LC")
        return None if is_other else table.get(node.name.removeprefix("Δ"))
    if isinstance(node, Constant) or _is_ratio(node) or integer_value(node) in _PURE_NUMBERS:
        return NO_DIMENSION
    if isinstance(node, Sum | Parallel):
        own: set[Dimension | None] = {found for _, found in _known_terms(node, table)} or {
            _dimension(term, table) if symbols(term) else None for term in node.children
        }
        return own.pop() if len(own) == 1 else None
    first = _dimension(node.children[0], table) if node.children else None
    if first is None or isinstance(node, Group | Negative | Polar):
        return first
    if isinstance(node, Call):
        exponent = 1 if node.function in _SIZES else Rational(1, 2) * (node.function == "sqrt")
        return first.raised(exponent) if exponent else None
    if isinstance(node, Power):
        return first.raised(count) if (count := integer_value(node.second)) else None
    others = [_dimension(child, table) for child in node.children[1:]]
    known = [found for found in others if found is not None]
    if len(known) < len(others) or not isinstance(node, Product | Fraction | Derivative):
        return None
    rest = reduce(Dimension.times, known)
    return first.times(rest if isinstance(node, Product) else rest.raised(-1))
