"""Nothing says that a reactance is real or a resistance positive, but its author will mean it.

No proof takes these sorts. They only keep a formula that needs them from being called wrong.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symfort.formula.build import factors
from symfort.formula.plain import plain
from symfort.formula.reader import Reading
from symfort.formula.sorts import Sorted, Sorts, declared, unsorted
from symfort.formula.tree import EULER, J, Node, Polar, Power, Sort, Sum, Symbol, symbols, walk

_POSITIVE = frozenset("RLCGω")
_POWERS = frozenset("PQ")
_REACTIVE = frozenset("XB")
_AXES = frozenset({*"dqrixyαβ", "re", "im"})


def with_usual_sorts(
    reading: Reading, goals: Sequence[Node], premises: Sequence[Node]
) -> Iterator[tuple[Reading, str]]:
    """The reading with such symbols real, and then positive, each with what it adds in words."""
    nodes, said = [*goals, *premises], declared(premises)
    parts = [part for node in nodes for part in walk(node)]
    beside_j = {factor for part in parts if J in factors(part) for factor in factors(part)}
    amplitudes = {factor for part in parts for factor in _amplitudes(part)}
    named = dict.fromkeys(symbol for node in nodes for symbol in symbols(node))
    free = [s for s in named if not (s.mark or s.is_array or unsorted(s) in said)]
    positive = [s for s in free if s.name in _POSITIVE or s in amplitudes]
    signed = [s for s in free if s.name in _POWERS or (s.name in _REACTIVE and s in beside_j)]
    cartesian = {symbol for part in parts for symbol in _cartesian_parts(part)}
    signed += [s for s in free if s in cartesian and (not s.name.isupper() or s.index in _AXES)]
    if real := [s for s in free if s in (*signed, *positive) and not s.real]:
        reading = _taking(reading, real, "real")
        yield reading, _in_words(real, "real")
    if positive:
        yield _taking(reading, positive, "nonnegative"), _in_words(positive, "positive")


def _taking(reading: Reading, names: Sequence[Symbol], sort: Sort) -> Reading:
    added = dict.fromkeys(map(unsorted, names), Sorted(sort, ""))
    return replace(reading, sorts=Sorts({**reading.sorts.table, **added}))


def _in_words(names: Sequence[Symbol], sort: str) -> str:
    return f"{', '.join(map(plain, names))} {'are' if names[1:] else 'is'} {sort}; say so"


def _cartesian_parts(node: Node) -> Sequence[Symbol]:
    """The x and the y of x + jy."""
    if not isinstance(node, Sum):
        return ()
    return symbols(node) if len({J in walk(term) for term in node.parts}) == 2 else ()


def _amplitudes(node: Node) -> Sequence[Node]:
    """The V of V∠θ or of V e^(jθ)."""
    if isinstance(node, Polar):
        return factors(node.first)
    turns = (p for p in factors(node) if isinstance(p, Power) and p.first == EULER)
    return factors(node) if any(J in walk(turn) for turn in turns) else ()
