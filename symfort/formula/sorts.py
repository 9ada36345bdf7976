"""The third pass of reading: the sort of each symbol, and the reason for it.

A symbol is a complex scalar unless one of these reasons says otherwise.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from symfort.formula.alphabet import ANGLE_LETTERS, REAL_LETTERS
from symfort.formula.arrays import array_names, array_sorts
from symfort.formula.meaning import BOLD, angles_in
from symfort.formula.tree import (
    ALPHA,
    EULER,
    IS_COMPLEX,
    PI,
    Call,
    Condition,
    Equation,
    Fraction,
    J,
    Node,
    Number,
    Polar,
    Power,
    Product,
    Quantity,
    Sort,
    Symbol,
    map_children,
    symbols,
    ungrouped,
    walk,
)
from symfort.support.messages import say

DECLARED = say("by a premise")
_COMPLEX_LETTERS = frozenset("VUIEZYSzy")
_REAL_VALUED = frozenset({"abs", "re", "im", "arg", "cos", "sin", "tan", "cot"})


class Sorted(NamedTuple):
    sort: Sort
    reason: str


def unsorted(symbol: Symbol) -> Symbol:
    return symbol if symbol.sort == "complex" else replace(symbol, sort="complex")


@dataclass(frozen=True)
class Sorts:
    table: Mapping[Symbol, Sorted] = field(default_factory=dict)

    def apply(self, node: Node) -> Node:
        if not self.table:
            return node
        if isinstance(node, Symbol):
            sort = self.of(node)
            return node if sort == node.sort else replace(node, sort=sort)
        if all(self.of(symbol) == symbol.sort for symbol in symbols(node)):
            return node
        changed = map_children(node, self.apply)
        return replace(changed, typed=node.typed) if node.typed else changed

    def of(self, symbol: Symbol) -> Sort:
        found = self.table.get(unsorted(symbol))
        return found.sort if found else symbol.sort

    def listed(self, nodes: Iterable[Node]) -> list[tuple[Node, Sorted]]:
        """Each letter of these formulas that is no complex scalar, as it was typed."""
        found: dict[Node, Sorted] = {}
        for part in (part for node in nodes for part in walk(node)):
            if isinstance(part, Call) and part.function == "abs" and part.typed:
                found.setdefault(part, Sorted("nonnegative", say("by the missing mark")))
            elif isinstance(part, Symbol) and part.sort != "complex":
                known = self.table.get(unsorted(part), Sorted(part.sort, say("as given")))
                found.setdefault(part, known)
        return list(found.items())


def infer_sorts(goals: Sequence[Node], premises: Sequence[Node] = ()) -> Sorts:
    nodes = [*goals, *premises]
    table = _real_sorts(nodes, premises)
    table |= {name: Sorted(*found) for name, found in array_sorts(nodes).items()}
    return Sorts(table | {s: Sorted(sort, DECLARED) for s, sort in declared(premises).items()})


def scalar_sorts(premises: Sequence[Node]) -> Sorts:
    """The part of `infer_sorts` that is about real symbols, which is much less work."""
    table = _real_sorts(premises, premises)
    names = array_names(premises) if table else {}
    table = {symbol: why for symbol, why in table.items() if symbol not in names}
    table |= {s: Sorted(sort, DECLARED) for s, sort in declared(premises).items()}
    return Sorts({symbol: why for symbol, why in table.items() if why.sort != "complex"})


def declared(premises: Iterable[Node]) -> dict[Symbol, Sort]:
    """A symbol that is compared is real, and one that exceeds a number is not negative."""
    found: dict[Symbol, Sort] = {}
    for condition in (p for p in premises if isinstance(p, Condition) and p.sign != "≠"):
        for side in condition.children:
            if not isinstance(side, Symbol) or side.font.startswith(BOLD):
                continue
            name, is_above = unsorted(side), condition.sign in ">≥" and side is condition.first
            if condition.sign == IS_COMPLEX:
                found.setdefault(name, "complex")
            elif is_above and _is_plain_size(condition.second):
                found[name] = "nonnegative"
            elif found.get(name) != "nonnegative":
                found[name] = "real"
    return found


def _is_plain_size(node: Node) -> bool:
    return all(isinstance(p, Number | Fraction | Product | Quantity) or p == PI for p in walk(node))


def _real_sorts(nodes: Sequence[Node], premises: Sequence[Node]) -> dict[Symbol, Sorted]:
    found: dict[Symbol, Sorted] = {}
    for node in nodes:
        for symbol in map(unsorted, symbols(node)):
            if symbol.name in REAL_LETTERS and symbol.name not in "αγ":
                sort: Sort = "angle" if symbol.name in ANGLE_LETTERS else "real"
                found[symbol] = Sorted(sort, say("by the letter"))
    for angle in (angle for node in nodes for angle in angles_in(node)):
        for symbol in map(unsorted, _outside_functions(angle)):
            if symbol.name not in _COMPLEX_LETTERS and symbol not in found:
                found[symbol] = Sorted("angle", say("by standing in an angle"))
    found = {s: why for s, why in found.items() if not s.mark and not s.font.startswith(BOLD)}
    unreal = _shown_complex(premises, found)
    return {symbol: why for symbol, why in found.items() if symbol not in unreal}


def _outside_functions(node: Node) -> Iterator[Symbol]:
    if isinstance(node, Symbol):
        yield node
    elif not isinstance(node, Call) or node.function == "degrees":
        for child in node.children:
            yield from _outside_functions(child)


def _open_parts(node: Node) -> Iterator[Node]:
    """All but what stands in an angle, or under a function with real values."""
    if not (isinstance(node, Call) and node.function in _REAL_VALUED):
        yield node
        is_turn = isinstance(node, Polar) or (isinstance(node, Power) and node.first == EULER)
        for child in node.children[: 1 if is_turn else None]:
            yield from _open_parts(child)


def _shown_complex(premises: Sequence[Node], real: Mapping[Symbol, Sorted]) -> set[Symbol]:
    """The symbols that a premise sets, outside any angle, against something complex.

    One that is real only by its place needs less to lose that sort than one real by its letter.
    """
    found: set[Symbol] = set()
    if all(real.keys().isdisjoint(symbols(premise)) for premise in premises):
        return found
    by_place = {s for s in real if s.name not in REAL_LETTERS or s.name in "αγ"}
    for part in (part for premise in premises for part in walk(premise)):
        if isinstance(part, Call) and part.function in ("conj", "im"):
            found |= by_place & {ungrouped(part.body)}
    equations = [(x, set(_open_parts(x))) for x in premises if isinstance(x, Equation)]
    count = -1
    while count < len(found):
        count = len(found)
        for equation, parts in equations:
            is_complex = not found.isdisjoint(parts) or any(map(_is_complex, parts))
            if is_complex:
                found.update(side for side in equation.children if isinstance(side, Symbol))
            if is_complex or any(map(_may_be_complex, parts)):
                found.update(by_place.intersection(parts))
    return found


def _is_complex(part: Node) -> bool:
    if isinstance(part, Symbol):
        return part.name in "ZYzy" or bool(part.mark)
    is_turn = isinstance(part, Power) and part.first == EULER and J in walk(part)
    return part in (J, ALPHA) or isinstance(part, Polar) or is_turn


def _may_be_complex(part: Node) -> bool:
    if isinstance(part, Symbol):
        return part.name in _COMPLEX_LETTERS
    return isinstance(part, Power) or (isinstance(part, Call) and part.function in ("sqrt", "conj"))
