"""The shortest of several ways to write an exact value. Each is the same value, exactly."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from math import prod

from symfort.exact.algebra import Algebra, field_order
from symfort.exact.element import Element
from symfort.exact.grid import Grid
from symfort.exact.ring import BASE_ORDER, OutgrownError
from symfort.exact.textbook import textbook
from symfort.exact.waves import WAVES, Harmonics, has_waves, is_turn
from symfort.formula import build
from symfort.formula.tree import (
    ALPHA,
    EULER,
    PI,
    Call,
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
    contains,
    map_children,
    replace_nodes,
    symbols,
    walk,
)
from symfort.support import limits
from symfort.support.errors import LimitError, UndecidableError

_QUICK_ORDER = 180
_LONG = 50
_ROUNDING = 1e-13
_WAVE_MARGIN = 2  # cos(θ − 2π/3) is worth its length beside −cos(θ + π/3)


def length(node: Node) -> int:
    parts = walk(node)
    return sum(not isinstance(p, Group) for p in parts) - 2 * parts.count(build.alpha_power(2))


def short_forms(nodes: Sequence[Node], factored: bool = True) -> list[Node]:
    """The values of the trees, in the form that a textbook prints."""
    if all(isinstance(node, Symbol) or _is_whole(node) for node in nodes):
        return list(nodes)
    try:
        found = _in_best_field(nodes, factored)
    except LimitError:
        names, back = _long_numbers_named(nodes)
        if not names:
            raise
        named = short_forms([_in_angles(node, names) for node in nodes], factored)
        return [build.substitute(node, back) for node in named]
    kinds = {type(part) for node in nodes for part in walk(node)}
    if not kinds.isdisjoint((Sum, Call)) and any(map(symbols, found)):
        for wholes, margin in ((_inner_sums, 0), (_waves, _WAVE_MARGIN)):
            with suppress(UndecidableError):
                if kept := _kept_together(nodes, wholes, factored):
                    found = list(map(partial(_shorter, margin=margin), found, kept))
    return [_with_short_roots(node, factored) for node in found]


def _is_whole(node: Node) -> bool:
    return isinstance(node, Number) and node.digits == str(node.value)


def _in_best_field(nodes: Sequence[Node], factored: bool) -> list[Node]:
    """Only a larger field sees fifth roots of unity sum to zero, but it prints quotients badly."""
    turns, found = _turns(nodes), None
    if turns and (factored or any(map(symbols, nodes))):
        with suppress(UndecidableError):
            order = field_order(turns)
            is_real = any(
                has_waves(node) and symbols(node) for node in nodes
            )  # it needs conjugates
            if order > BASE_ORDER and (order <= _QUICK_ORDER or is_real):
                found = _reduced(nodes, factored, order)
    if found is None:
        return _reduced(nodes, factored)
    if not _turns(_quotients(nodes)):
        return found
    return list(map(_shorter, found, _reduced(nodes, factored)))


def _quotients(nodes: Sequence[Node]) -> list[Node]:
    """What the trees divide by, or raise to a power."""
    parts = (part for node in nodes for part in walk(node))
    return [
        part.children[isinstance(part, Fraction)]
        for part in parts
        if isinstance(part, Fraction | Power)
    ]


def _turns(nodes: Sequence[Node]) -> list[Node]:
    """Each phasor, exponential, cosine and sine."""
    parts = (part for node in nodes for part in walk(node))
    return list(dict.fromkeys(filter(_has_angle, parts)))


def _has_angle(node: Node) -> bool:
    if isinstance(node, Power):
        return node.first == EULER
    return isinstance(node, Polar) or (isinstance(node, Call) and node.function in WAVES)


def _long_numbers_named(nodes: Sequence[Node]) -> tuple[dict[Node, Node], dict[Node, Node]]:
    """A symbol for the 314.159 of cos(314.159 t), which exact algebra would take as an exponent."""
    angles = (turn.children[-1] for turn in _turns(nodes))
    numbers = {part for angle in angles for part in _rates(angle)}
    names: dict[Node, Node] = {}
    bases: dict[Node, Number] = {}
    for number in sorted(numbers, key=lambda number: (number.value, number.digits)):
        if number.value.numerator > _LONG:
            for name, base in bases.items():
                times = number.value / base.value
                if round(times) < _LONG and abs(times - round(times)) <= _ROUNDING * bool(
                    number.decimals
                ):
                    names[number] = build.multiply(build.number(round(times)), name)
            if number not in names:
                names[number] = Symbol("ω", f"~{len(bases)}", sort="real")
                bases[names[number]] = number
    return names, dict(bases)


def _rates(angle: Node) -> list[Number]:
    """Its numbers, but for those of a fixed angle in degrees or a fraction of π."""
    is_degrees = isinstance(angle, Call) and angle.function == "degrees"
    if not symbols(angle) and (is_degrees or contains(angle, PI)):
        return []
    return [angle] if isinstance(angle, Number) else [n for x in angle.children for n in _rates(x)]


def outside_angles(node: Node, table: Mapping[Node, Node]) -> Node:
    """With the table put in, but not into any angle."""
    if node in table or _has_angle(node):
        return table.get(node, node)
    return map_children(node, lambda child: outside_angles(child, table))


def _in_angles(node: Node, names: Mapping[Node, Node]) -> Node:
    if _has_angle(node):
        return node.rebuilt([*node.children[:-1], build.substitute(node.children[-1], names)])
    return map_children(node, lambda child: _in_angles(child, names))


def _with_short_roots(node: Node, factored: bool) -> Node:
    """Exact algebra carries a root or a modulus along as it was written, and keeps √2 from √3."""
    if not node.children:
        return node
    is_root = isinstance(node, Call) and node.function in ("sqrt", "abs")
    if is_root and not isinstance(node.children[0], Number | Symbol):
        with suppress(UndecidableError):
            return node.rebuilt(short_forms(node.children, factored))
    if isinstance(node, Product) and len(roots := list(filter(_root_of, node.parts))) > 1:
        joined = Call(build.number(prod(map(_root_of, roots))), "sqrt")
        parts = (joined if p is roots[0] else p for p in node.parts if p not in roots[1:])
        node = build.multiply(*parts)
    return map_children(node, lambda child: _with_short_roots(child, factored))


def _root_of(node: Node) -> int:
    is_root = isinstance(node, Call) and node.function == "sqrt"
    return max(0, is_root and (build.integer_value(node.children[0]) or 0))


def _shorter(first: Node, second: Node, margin: int = 0) -> Node:
    if isinstance(first, Matrix):
        pairs = zip(first.parts, second.children, strict=True)
        return first.rebuilt([_shorter(*pair, margin) for pair in pairs])
    return second if length(second) + margin < length(first) else first


def _reduced(nodes: Sequence[Node], factored: bool, order: int = BASE_ORDER) -> list[Node]:
    size = 4 * len({s for node in nodes for s in symbols(node)}) + 2
    while True:
        algebra = Algebra(min(limits.VARIABLES, size), order)
        try:
            return [_written(algebra, node, factored) for node in nodes]
        except OutgrownError:
            if size >= limits.VARIABLES:
                raise
            size *= 4


def _written(algebra: Algebra, node: Node, factored: bool) -> Node:
    value = algebra.value(node)
    is_plain = not algebra.squares and not any(map(is_turn, algebra.ring.nodes))
    if is_plain or not (factored or symbols(node)):  # a float is not printed in this form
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
    if not wholes:
        return None
    forms = _in_best_field(wholes, factored) if parts_of is _inner_sums else wholes
    names, back = stand_ins(dict(zip(wholes, forms, strict=True)))
    found = _in_best_field([replace_nodes(node, names) for node in nodes], factored)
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


def _inner_sums(node: Node) -> list[Node]:
    """The innermost sums, but for one that is the whole value up to a constant factor."""
    core = node
    while isinstance(core, Product | Negative | Group):
        varying = [child for child in core.children if symbols(child)]
        if len(varying) != 1:
            break
        (core,) = varying
    return [whole for whole in _innermost_sums(node) if whole is not core]


def _innermost_sums(node: Node) -> list[Node]:
    inner = [whole for child in _operands(node) for whole in _innermost_sums(child)]
    return inner or ([node] if isinstance(node, Sum) and symbols(node) else [])


def stand_ins(forms: Mapping[Node, Node]) -> tuple[dict[Node, Node], dict[Node, Node]]:
    """A symbol for each value that is written as a sum or a function, and the way back."""
    named: dict[Node, Node] = {}
    for form in forms.values():
        if isinstance(form, Sum | Call) and form not in named:
            like = (Symbol("Z"), *symbols(form))[-1]  # so that it is printed after its like
            named[form] = Symbol(
                like.name if isinstance(form, Sum) else "J", f"~{like.index}", str(len(named))
            )
    names = {whole: named.get(form, build.as_factor(form)) for whole, form in forms.items()}
    return names, {name: form for form, name in named.items()}
