"""The special cases to which a few words may restrict a step: "for odd n", "for t < 0"."""

import re
from collections.abc import Iterator, Mapping

from flint import acb

from symfort.checker.forms import is_signal
from symfort.checker.links import Link
from symfort.checker.solver import holds_at
from symfort.exact.balls import Substitution, precision
from symfort.formula.meaning import angles_in
from symfort.formula.tree import Equation, Power, Symbol, is_call, symbols, walk
from symfort.proof.draws import GENERIC, draw

_Values = Mapping[Symbol, acb]
_HARMONICS = {
    "odd": (5, 7, 9),
    "even": (6, 8, 10),
    "triplen": (6, 9, 12),
    "odd and triplen": (9, 15, 21),
    "odd and not triplen": (5, 7, 11),
}
_COUNTERS = frozenset("kmnhνl")
_EQUAL = re.compile(
    r"(?i)equal|identical|\bsame\b|matched|symm?[eé]tr|sim[eé]tr|balanc|gleich|[eé]ga[lu]"
    r"|[ui]gual|равн|одинак|симметр|jednak|równ|相等|相同"
)


def holds_in_a_special_case(link: Link) -> bool:
    goal = link.equation
    with precision():
        cases = [*_harmonics(goal), *([values] for values in _sizes(goal))]
        if _EQUAL.search(link.statement.prose_before) and not any(map(is_signal, symbols(goal))):
            cases.append([{s: _positive(Symbol(s.name)) for s in symbols(goal)}])
    return any(all(_holds_with(goal, values) for values in case) for case in cases)


def _harmonics(goal: Equation) -> Iterator[list[_Values]]:
    places = (*angles_in(goal), *(part.second for part in walk(goal) if isinstance(part, Power)))
    for symbol in dict.fromkeys(s for place in places for s in symbols(place)):
        for orders in _HARMONICS.values() if symbol.name in _COUNTERS else ():
            yield [{symbol: acb(order)} for order in orders]


def _sizes(goal: Equation) -> Iterator[_Values]:
    """Under a modulus or a root, a symbol may be negative, or much larger than the others."""
    sizes = (part for part in walk(goal) if is_call(part, "abs", "sqrt"))
    for symbol in dict.fromkeys(s for size in sizes for s in symbols(size)):
        yield from ({symbol: factor * _positive(symbol)} for factor in (-1, 10, -10))


def _positive(symbol: Symbol) -> acb:
    return acb(draw(symbol, GENERIC).real)


def _holds_with(goal: Equation, values: _Values) -> bool:
    return holds_at(goal, Substitution(lambda s: values[s] if s in values else _positive(s)))
