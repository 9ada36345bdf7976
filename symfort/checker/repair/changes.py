"""Small edits of a tree: an exponent, an index, a sign, a factor, a conjugate, or a swap of two."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from math import gcd
from typing import NamedTuple

from symfort.exact.textbook import ROOT_3
from symfort.formula import build
from symfort.formula.tree import (
    ALPHA,
    ONE,
    PI,
    ZERO,
    Call,
    Equation,
    Fraction,
    Group,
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
    symbols,
    ungrouped,
    walk,
)
from symfort.support import limits

Path = tuple[int, ...]
Siblings = Callable[[Symbol], Sequence[Node]]
TWO, THREE = Number("2"), Number("3")
_ALPHA_2 = Power(ALPHA, TWO)
_THIRD = Fraction(ONE, THREE)


class Change(NamedTuple):
    path: Path
    old: Node
    new: Node


class Repair(NamedTuple):
    """A lower `cost` is a likelier slip."""

    cost: float
    changes: tuple[Change, ...]

    def applied(self, tree: Node, depth: int = 0) -> Node:
        """`tree` is the side, or its part so many steps down that holds all the changes."""
        for change in self.changes:
            tree = _put(tree, change.path[depth:], change.new)
        return tree


def is_vacuous(mended: Equation) -> bool:
    """Whether an edit made the equation true by making a term cancel itself."""
    if any(isinstance(part, Fraction) and part.first == part.second for part in walk(mended)):
        return True
    brackets = (part.body for part in walk(mended) if isinstance(part, Group))
    sides = (*brackets, *mended.children)
    if any(isinstance(x, Sum) and x.parts[1:] == (build.negate(x.parts[0]),) for x in sides):
        return True
    left, right = (build.terms(ungrouped(side)) for side in mended.children)
    signed = [*left, *map(build.negate, right)]
    return bool(symbols(mended)) and all(t == ZERO or build.negate(t) in signed for t in signed)


def _put(tree: Node, path: Path, new: Node) -> Node:
    if not path:
        return new
    children = list(tree.children)
    children[path[0]] = _put(children[path[0]], path[1:], new)
    return tree.rebuilt(children)


def sites(
    node: Node, path: Path = (), parent: Node | None = None
) -> Iterator[tuple[Path, Node, Node | None]]:
    yield path, node, parent
    if node != _ALPHA_2:
        for k, child in enumerate(node.children):
            yield from sites(child, (*path, k), node)


def is_searchable(side: Node) -> bool:
    """Each edit is tried on the whole formula, so the work grows as the square of its size."""
    return len(walk(side)) <= limits.REPAIR_SITES


def repairs(side: Node, siblings: Siblings) -> Sequence[Repair]:
    """Every small edit of one side, likeliest first."""
    if not is_searchable(side):
        return ()
    return _repairs(side, id(side), tuple(tuple(siblings(symbol)) for symbol in symbols(side)))


@lru_cache(8)  # a side is tried in several contexts; an equal one elsewhere has other spans
def _repairs(side: Node, _identity: int, related: tuple[Sequence[Node], ...]) -> Sequence[Repair]:
    siblings = dict(zip(symbols(side), related, strict=True)).__getitem__
    written = [site for site in sites(side) if site[1].span]
    places = [(path, node) for path, node, _ in written]
    found = [
        Repair(cost, (Change(path, node, new),))
        for path, node, parent in written
        for cost, new in _edits(node, parent, siblings)
        if new != node
    ]
    found += [*_swaps(places, siblings), *_moved_factors(places)]
    return sorted(found, key=lambda repair: repair.cost)


def _edits(node: Node, parent: Node | None, siblings: Siblings) -> Iterator[tuple[float, Node]]:
    is_term = parent is None or isinstance(parent, Sum | Matrix | Group | Fraction | Power | Call)
    if isinstance(node, Negative):
        yield 1, node.body
    elif isinstance(parent, Polar) and node is parent.second:
        yield 1, Negative(node)
    elif is_term and node != Number("0") and not isinstance(node, Sum):
        is_base = isinstance(parent, Power) and parent.first is node
        if not is_base and not (
            isinstance(parent, Call) and parent.function in build.POSTFIX | {"sqrt", "abs"}
        ):
            is_later = isinstance(parent, Sum) and parent.parts[0] is not node
            if not isinstance(parent, Fraction):
                yield (1 if is_later else 1.2), Negative(node)
    if node == ALPHA and not (isinstance(parent, Power) and parent.first is node):
        yield 1, _ALPHA_2
        yield from [(1.6, ONE)] if isinstance(parent, Matrix | Sum) else []
    elif node == _ALPHA_2:
        yield 1, node.children[0]
        yield from [(1.6, ONE)] if isinstance(parent, Matrix | Sum) else []
    elif node == PI:
        yield from (
            (1.3, Product((Number(digit), node)))
            for digit in "24"
            if not isinstance(parent, Product) or J in parent.parts[-2:]
        )
    elif isinstance(node, Symbol):
        yield from ((1.1, other) for other in siblings(node))
        if not (isinstance(parent, Power) and parent.first is node):
            yield 1.55, Power(node, TWO)
        if not node.real and not (isinstance(parent, Call) and node is parent.body):
            yield 1.5, build.conjugate(node)
    elif isinstance(node, Number) and not node.decimals and node.value < 10:
        yield from _number_edits(node, parent)
    elif isinstance(node, Number) and isinstance(parent, Product | Fraction):
        yield 1.2, Power(node, TWO)
        yield 1.4, Product((node, J))
    elif isinstance(node, Number) and isinstance(parent, Sum | Negative):
        yield 1.4, Product((node, J))
    elif isinstance(node, Number) and getattr(parent, "function", "") == "degrees":
        angles = range(30, 360, 30) if node.value % 30 == 0 else ()
        yield from ((1.3 + (angle > 180) / 10, Number(str(angle))) for angle in angles)
    elif isinstance(node, Call) and node.function in ("conj", "sqrt"):
        yield (1.2 if node.function == "conj" else 1.4), node.body
    elif isinstance(node, Call) and node.function in ("cos", "sin", "transpose"):
        other = {"cos": "sin", "sin": "cos", "transpose": "hermitian"}[node.function]
        yield 1.5, replace(node, function=other)
    elif isinstance(node, Power) and node.second == TWO:
        yield 1.5, node.first
    elif isinstance(node, Fraction) and not isinstance(node.second, Sum):
        yield 1.6, Fraction(node.second, node.first)
    elif isinstance(node, Product):
        yield from _dropped_factors(node)
        for k in range(2, len(node.parts) - 1):  # a plus sign lost at the end of a row
            if isinstance(node.parts[k - 1], Group) and isinstance(parent, Sum | None):
                yield 1.7, Sum((Product(node.parts[:k]), Product(node.parts[k:])))
    elif isinstance(node, Sum) and len(node.parts) > 2:
        yield from (
            (1.8, Sum(node.parts[:k] + node.parts[k + 1 :])) for k in range(1, len(node.parts))
        )
    if (is_term or isinstance(parent, Negative)) and not isinstance(node, Negative | Number):
        if not isinstance(parent, Power | Call) and (parent is None or not isinstance(node, Sum)):
            yield from _added_factors(node, parent)


def _number_edits(node: Number, parent: Node | None) -> Iterator[tuple[float, Node]]:
    for digit in "123456789":
        is_needless = digit == "1" and isinstance(parent, Power)
        if not (is_needless or _cancels(Number(digit), node, parent)):
            yield (1.1 if digit == "3" else 1.3 if digit < "7" else 1.45), Number(digit)
    if parent is None:
        yield 1.1, ZERO
    if node == THREE and not (isinstance(parent, Call | Power)):
        yield 1.3, ROOT_3
    if node == ONE and isinstance(parent, Matrix | Sum):
        yield from ((1.6, ALPHA), (1.6, _ALPHA_2))


def _cancels(new: Number, old: Number, parent: Node | None) -> bool:
    """Nobody meant to write 3/3 or 6/3."""
    others = (
        [part for part in parent.children if part is not old]
        if isinstance(parent, Fraction)
        else []
    )
    return any(
        isinstance(part, Number)
        and not part.decimals
        and gcd(int(part.digits), int(new.digits)) > 1
        for part in others
    )


def _moved_factors(sites: list[tuple[Path, Node]]) -> Iterator[Repair]:
    """3 Z_a + Z_b for Z_a + 3 Z_b."""
    for path, node in sites:
        if isinstance(node, Sum) and len(node.parts) == 2:
            for k, (scaled, bare) in enumerate((node.parts, node.parts[::-1])):
                if (
                    isinstance(scaled, Product)
                    and len(scaled.parts) == 2
                    and isinstance(scaled.parts[0], Number)
                    and isinstance(bare, Symbol)
                ):
                    moved = Product((Number(scaled.parts[0].digits), bare))
                    yield Repair(
                        1.9,
                        (
                            Change((*path, k), scaled, scaled.parts[1]),
                            Change((*path, 1 - k), bare, moved),
                        ),
                    )


def _dropped_factors(node: Product) -> Iterator[tuple[float, Node]]:
    for k, factor in enumerate(node.parts):
        if (
            factor in (J, ALPHA, _ALPHA_2, ROOT_3)
            or isinstance(factor, Number)
            or (
                isinstance(factor, Fraction)
                and factor.first == ONE
                and factor.second in (TWO, THREE, ROOT_3)
            )
        ):
            rest = node.parts[:k] + node.parts[k + 1 :]
            yield 1.4, rest[0] if len(rest) == 1 else Product(rest)


def _added_factors(node: Node, parent: Node | None) -> Iterator[tuple[float, Node]]:
    if any(isinstance(part, Number) for part in build.factors(node)):
        return
    factors: Sequence[Node] = (
        THREE,
        J,
        ALPHA,
        _ALPHA_2,
        *((_THIRD, ROOT_3, TWO) if parent is None else ()),
    )
    for factor in factors:
        yield (
            (1.5 if factor in (THREE, _THIRD) else 1.7),
            Product((factor, *build.factors(build.as_factor(node)))),
        )


def _swaps(sites: list[tuple[Path, Node]], siblings: Siblings) -> Iterator[Repair]:
    turns = [site for site in sites if site[1] in (ALPHA, _ALPHA_2)]
    names = [site for site in sites if isinstance(site[1], Symbol)]
    for group, cost in ((turns, 1.8), (names, 1.9)):
        for (k, (path, first)), (n, (other, second)) in combinations(enumerate(group[:40]), 2):
            related = not isinstance(first, Symbol) or second in siblings(first)
            if first != second and related and n - k <= 3:
                yield Repair(cost, (Change(path, first, second), Change(other, second, first)))
    flipped = {ALPHA: _ALPHA_2, _ALPHA_2: ALPHA}
    for root, node in sites:
        inside = [(p, turn) for p, turn in turns if p[: len(root)] == root]
        if (
            isinstance(ungrouped(node), Matrix | Sum)
            and 1 < len(inside) <= 4
            and not any(isinstance(part, Matrix) for child in node.children for part in walk(child))
        ):
            yield Repair(2.2, tuple(Change(p, turn, flipped[turn]) for p, turn in inside))
