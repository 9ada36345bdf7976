"""A law is often written three times, once for each label. Two of them then predict the third."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from operator import ne

from symfort.checker.families import Families
from symfort.checker.plausible import is_signal, is_signal_or_source
from symfort.formula.build import unsigned
from symfort.formula.tree import (
    Call,
    Equation,
    Matrix,
    Negative,
    Node,
    Product,
    Sum,
    Symbol,
    symbols,
    walk,
)


def third_of(first: Node, second: Node, labels: Sequence[str]) -> Node | None:
    """The tree with the third label wherever these two differ in one, if that is all."""
    if isinstance(first, Symbol) and isinstance(second, Symbol):
        index, upper = (
            _third_label(*pair, labels)
            for pair in ((first.index, second.index), (first.upper, second.upper))
        )
        if (
            index is None
            or upper is None
            or replace(first, index=second.index, upper=second.upper) != second
        ):
            return None
        return replace(first, index=index, upper=upper, span=None)
    if len(first.children) != len(second.children) or first.rebuilt(second.children) != second:
        return None
    children = [
        third_of(*pair, labels) for pair in zip(first.children, second.children, strict=True)
    ]
    return None if None in children else first.rebuilt([child for child in children if child])


def _third_label(first: str, second: str, labels: Sequence[str]) -> str | None:
    if len(first) != len(second):
        return None
    # Labels such as L1 and (2) differ in one character.
    signs = {sign for label in labels for sign in label if not all(sign in x for x in labels)}
    found = ""
    for one, other in zip(first, second, strict=True):
        rest = {one} if one == other else signs - {one, other}
        if len(rest) != 1:
            return None
        found += rest.pop()
    return found


def _differences(first: Node, second: Node) -> Iterator[tuple[Node, Node]]:
    if first == second:
        return
    if (
        first.children
        and len(first.children) == len(second.children)
        and first.rebuilt(second.children) == second
    ):
        for pair in zip(first.children, second.children, strict=True):
            yield from _differences(*pair)
    else:
        yield first, second


def _is_slip(goal: Node, expected: Node, families: Families) -> bool:
    """One label is off, or the sign of a later term."""
    found = list(_differences(goal, expected))
    if len(found) != 1:
        return False
    old, new = found[0]
    if isinstance(old, Symbol) and isinstance(new, Symbol):
        if not (old.index or old.upper) or replace(old, index=new.index, upper=new.upper) != new:
            return False
        own = old.index + old.upper
        if all((s.index + s.upper).startswith(own) for s in symbols(goal) if s.index or s.upper):
            return False  # with one label throughout, it is the likeliest of the three
        labels = [families.labelling.sequence(s.index or s.upper) for s in (old, new)]
        return is_signal(old) or (labels != [1, 2] and None not in labels)  # Z₂ may be Z₁
    later = (term for part in walk(goal) if isinstance(part, Sum) for term in part.parts[1:])
    is_sign = unsigned(old) == unsigned(new) and isinstance(old, Negative) != isinstance(
        new, Negative
    )
    return is_sign and any(term is old for term in later)


def _third_laws(
    beside: Sequence[Equation], families: Families
) -> Iterator[tuple[Equation, tuple[int, int]]]:
    """Each law that two of these predict, with the places of the two."""
    labelling = families.labelling
    for (h, first), (k, second) in combinations(enumerate(beside), 2):
        if len(set(symbols(first)) - set(symbols(second))) < 2:
            continue
        for labels in (*labelling.sequences, *labelling.phases):
            third = third_of(first, second, labels)
            if isinstance(third, Equation) and third not in beside:
                yield third, (h, k)


def predicted(
    goal: Equation, beside: Sequence[Equation], families: Families
) -> tuple[Equation, tuple[int, int]] | None:
    """What two links beside the goal say that it should be, if it misses that by one slip."""
    if len(symbols(goal)) < 3 or not any(map(is_signal, symbols(goal))):
        return None
    found = _third_laws(beside, families)
    return next((pair for pair in found if _is_slip(goal, pair[0], families)), None)


def completes_pattern(goal: Equation, beside: Sequence[Equation], families: Families) -> bool:
    return any(third == goal for third, _ in _third_laws(beside, families))


def slipped_part(side: Node, families: Families, with_vectors: bool) -> Iterator[tuple[Node, Node]]:
    """Each sum or vector whose parts should run through the labels, and how it should read."""
    for part in walk(side):
        for labels in (*families.labelling.sequences, *families.labelling.phases):
            if isinstance(part, Sum) and len(part.parts) == 3:
                yield from ((part, whole) for whole in _with_like_terms(part, labels))
            elif with_vectors and isinstance(part, Matrix) and len(part.parts) == 3:
                yield from ((part, whole) for whole in _with_whole_set(part, labels))


def _with_like_terms(total: Sum, labels: Sequence[str]) -> Iterator[Node]:
    """The three powers of a system are written alike and add up, whatever the connection."""
    for k, term in enumerate(total.parts):
        first, second = total.parts[:k] + total.parts[k + 1 :]
        signals = set(filter(is_signal_or_source, symbols(first))) - set(symbols(second))
        third = (
            third_of(first, second, labels)
            if isinstance(first, Product) and len(signals) == 2
            else None
        )
        found = list(_differences(term, third)) if third else []
        if third and len(found) == 1 and _bare(found[0][0]) == _bare(found[0][1]):
            yield total.rebuilt([*total.parts[:k], third, *total.parts[k + 1 :]])


def _bare(node: Node) -> Node:
    """Without its sign or its conjugate."""
    return node.body if isinstance(node, Call) and node.function == "conj" else unsigned(node)


def _with_whole_set(vector: Matrix, labels: Sequence[str]) -> Iterator[Node]:
    distinct = list(dict.fromkeys(vector.parts))
    if len(distinct) == 2 and all(
        isinstance(p, Symbol) and is_signal_or_source(p) for p in distinct
    ):
        if missing := third_of(distinct[0], distinct[1], labels):
            ordered = sorted([*distinct, missing], key=lambda member: _place(member, labels))
            for parts in (ordered, [*ordered[1:], ordered[0]]):
                if sum(map(ne, parts, vector.parts)) == 1:
                    yield vector.rebuilt(parts)


def _place(member: Node, labels: Sequence[str]) -> int:
    (symbol,) = symbols(member)
    return next((k for k, x in enumerate(labels) if x in symbol.index + symbol.upper), 0)
