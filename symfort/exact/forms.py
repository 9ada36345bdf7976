"""The shortest of several ways to write an exact value. Each is the same value, exactly."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial

from symfort.exact.algebra import Algebra, field_order
from symfort.exact.element import Element
from symfort.exact.grid import Grid
from symfort.exact.ring import BASE_ORDER, OutgrownError
from symfort.exact.textbook import textbook
from symfort.exact.waves import WAVES, Harmonics, has_waves, is_turn
from symfort.formula import build
from symfort.formula.tree import (
    ALPHA,
    Call,
    Group,
    J,
    Matrix,
    Node,
    Number,
    Polar,
    Power,
    Sum,
    Symbol,
    contains,
    map_children,
    replace_nodes,
    symbols,
    walk,
)
from symfort.support import limits
from symfort.support.errors import UndecidableError

_QUICK_ORDER = 180
_WAVE_MARGIN = 2  # cos(θ − 2π/3) is worth its length beside −cos(θ + π/3)


def length(node: Node) -> int:
    parts = walk(node)
    return sum(not isinstance(p, Group) for p in parts) - 2 * parts.count(build.alpha_power(2))


def short_forms(nodes: Sequence[Node], factored: bool = True) -> list[Node]:
    """The values of the trees, in the form that a textbook prints."""
    algebra, found = _reduced(nodes, factored)
    turns = [node for node in algebra.ring.nodes if is_turn(node) and not symbols(node)]
    if turns and (factored or any(map(symbols, nodes))):
        # Only a larger field sees that fifth roots of unity sum to zero.
        with suppress(UndecidableError):
            if (order := field_order(list(nodes))) <= _QUICK_ORDER:
                found = list(map(_shorter, _reduced(nodes, factored, order)[1], found))
    for wholes, margin in ((_innermost_sums, 0), (_waves, _WAVE_MARGIN)):
        with suppress(UndecidableError):
            if kept := _kept_together(nodes, wholes, factored):
                found = list(map(partial(_shorter, margin=margin), found, kept))
    return [_with_short_roots(node, factored) for node in found]


def _with_short_roots(node: Node, factored: bool) -> Node:
    """Exact algebra carries a root or a modulus along as it was written."""
    is_root = isinstance(node, Call) and node.function in ("sqrt", "abs")
    if is_root and not isinstance(node.children[0], Number | Symbol):
        with suppress(UndecidableError):
            return node.rebuilt(short_forms(node.children, factored))
    return map_children(node, lambda child: _with_short_roots(child, factored))


def _shorter(first: Node, second: Node, margin: int = 0) -> Node:
    if isinstance(first, Matrix):
        pairs = zip(first.parts, second.children, strict=True)
        return first.rebuilt([_shorter(*pair, margin) for pair in pairs])
    return second if length(second) + margin < length(first) else first


def _reduced(
    nodes: Sequence[Node], factored: bool, order: int = BASE_ORDER
) -> tuple[Algebra, list[Node]]:
    size = 4 * len({s for node in nodes for s in symbols(node)}) + 2
    while True:
        algebra = Algebra(min(limits.VARIABLES, size), order)
        try:
            return algebra, [_written(algebra, node, factored) for node in nodes]
        except OutgrownError:
            if size >= limits.VARIABLES:
                raise
            size *= 4


def _written(algebra: Algebra, node: Node, factored: bool) -> Node:
    value = algebra.value(node)
    if not algebra.squares and not any(map(is_turn, algebra.ring.nodes)):
        return textbook(value, factored)

    def written(entry: Element) -> Node:
        fewer = _with_squares_taken(algebra, entry)
        return (
            _shorter(in_harmonics(fewer), in_harmonics(entry))
            if fewer is not entry
            else in_harmonics(entry)
        )

    def in_harmonics(entry: Element) -> Node:
        if not any(is_turn(algebra.ring.nodes[k]) for k in entry.variables()):
            return textbook(entry, factored)
        harmonics = Harmonics(algebra, entry, factored)
        waves = harmonics.as_waves()
        if has_waves(node) and not contains(waves, J, ALPHA):
            return waves
        phasors = harmonics.as_phasors()
        return phasors if contains(waves, J, ALPHA) else _shorter(phasors, waves)

    if isinstance(value, Grid):
        return build.matrix([list(map(written, row)) for row in value.rows])
    return written(value) if isinstance(value, Element) else textbook(value, factored)


def _with_squares_taken(algebra: Algebra, value: Element) -> Element:
    """With what is under a root put for the root's square."""
    ring = algebra.ring
    for place, square in reversed(algebra.squares.items()):
        rows = [ring.coefficients(poly, place) for poly in (value.numerator, value.denominator)]
        if max(map(len, rows)) > 2:
            root = algebra.variable(ring.nodes[place])
            above, below = (
                sum(
                    (
                        Element(ring, c) * square ** (k // 2) * root ** (k % 2)
                        for k, c in enumerate(row)
                    ),
                    algebra.number(0),
                )
                for row in rows
            )
            value = above / below
    return value


def _kept_together(
    nodes: Sequence[Node], parts_of: Callable[[Node], list[Node]], factored: bool
) -> list[Node] | None:
    """With some parts, such as R + jX or cos θ, each worked with as one symbol."""
    wholes = list(dict.fromkeys(part for node in nodes for part in parts_of(node)))
    if all(isinstance(whole, Sum) and whole in nodes for whole in wholes):
        return None
    forms = _reduced(wholes, factored)[1] if parts_of is _innermost_sums else wholes
    names, back = stand_ins(dict(zip(wholes, forms, strict=True)))
    found = _reduced([replace_nodes(node, names) for node in nodes], factored)[1]
    return [build.substitute(node, back) for node in found]


def _waves(node: Node) -> list[Node]:
    if isinstance(node, Call):
        return [node] if node.function in WAVES and symbols(node) else []
    return [wave for child in _operands(node) for wave in _waves(child)]


def _operands(node: Node) -> Sequence[Node]:
    """What stands inside a function or an exponent is not ours to hide."""
    return (
        ()
        if isinstance(node, Call)
        else node.children[: 1 if isinstance(node, Power | Polar) else None]
    )


def _innermost_sums(node: Node) -> list[Node]:
    inner = [whole for child in _operands(node) for whole in _innermost_sums(child)]
    return inner or ([node] if isinstance(node, Sum) and symbols(node) else [])


def stand_ins(forms: Mapping[Node, Node]) -> tuple[dict[Node, Node], dict[Node, Node]]:
    """A symbol for each value that is written as a sum or a function, and the way back."""
    named: dict[Node, Node] = {}
    for form in forms.values():
        if isinstance(form, Sum | Call) and form not in named:
            like = (Symbol("Z"), *symbols(form))[-1]  # so that it is printed after its like
            named[form] = Symbol(like.name, f"~{like.index}", str(len(named)))
    names = {whole: named.get(form, build.as_factor(form)) for whole, form in forms.items()}
    return names, {name: form for form, name in named.items()}
