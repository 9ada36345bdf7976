"""The third pass of reading: the sort of each symbol, and the reason for it.

A symbol is a complex scalar unless one of these reasons says otherwise.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from symfort.formula.alphabet import ANGLE_LETTERS, REAL_LETTERS
from symfort.formula.build import factors, integer_value, terms, unsigned
from symfort.formula.meaning import BOLD, angles_in
from symfort.formula.tree import (
    ALPHA,
    EULER,
    PI,
    ZERO,
    Call,
    Condition,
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
    Quantity,
    Sort,
    Sum,
    Symbol,
    map_children,
    symbols,
    ungrouped,
    walk,
)

DECLARED = "by a premise"
_COMPLEX_LETTERS = frozenset("VUIEZYSzy")
_SIGNALS = frozenset("VUIEJvuiexb")
_REAL_VALUED = frozenset({"abs", "re", "im", "arg", "cos", "sin", "tan", "cot"})
_OF_MATRICES = frozenset({"det", "transpose", "hermitian", "trace", "adj"})
_MIRRORS = frozenset({"conj", "transpose", "hermitian"})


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
                found.setdefault(part, Sorted("nonnegative", "by the missing mark"))
            elif isinstance(part, Symbol) and part.sort != "complex":
                known = self.table.get(unsorted(part), Sorted(part.sort, "as given"))
                found.setdefault(part, known)
        return list(found.items())


def infer_sorts(goals: Sequence[Node], premises: Sequence[Node] = ()) -> Sorts:
    nodes = [*goals, *premises]
    table = _real_sorts(nodes, premises) | _array_sorts(nodes)
    return Sorts(table | {s: Sorted(sort, DECLARED) for s, sort in declared(premises).items()})


def declared(premises: Iterable[Node]) -> dict[Symbol, Sort]:
    """A symbol that is compared is real, and one that exceeds a number is not negative."""
    found: dict[Symbol, Sort] = {}
    for premise in premises:
        if isinstance(premise, Condition) and premise.sign != "≠":
            for side in premise.children:
                if isinstance(side, Symbol) and not side.font.startswith(BOLD):
                    is_above = premise.sign != "∈" and side is premise.first
                    if is_above and _is_plain_size(premise.second):
                        found[unsorted(side)] = "nonnegative"
                    found.setdefault(unsorted(side), "real")
    return found


def _is_plain_size(node: Node) -> bool:
    return all(isinstance(p, Number | Fraction | Product | Quantity) or p == PI for p in walk(node))


def _real_sorts(nodes: Sequence[Node], premises: Sequence[Node]) -> dict[Symbol, Sorted]:
    found: dict[Symbol, Sorted] = {}
    for node in nodes:
        for symbol in map(unsorted, symbols(node)):
            if symbol.name in REAL_LETTERS and symbol.name not in "αγ":
                sort: Sort = "angle" if symbol.name in ANGLE_LETTERS else "real"
                found[symbol] = Sorted(sort, "by the letter")
    for angle in (angle for node in nodes for angle in angles_in(node)):
        for symbol in map(unsorted, _outside_functions(angle)):
            if symbol.name not in _COMPLEX_LETTERS and symbol not in found:
                found[symbol] = Sorted("angle", "by standing in an angle")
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
    """The symbols that a premise sets, outside any angle, against something complex."""
    found: set[Symbol] = set()
    mentions = [
        p for p in premises if isinstance(p, Equation) and not real.keys().isdisjoint(symbols(p))
    ]
    count = -1
    while mentions and count < len(found):
        count = len(found)
        for premise in premises:
            named = [s for s in symbols(premise) if s in real]
            sides = [side for side in premise.children if isinstance(side, Symbol)]
            parts = list(_open_parts(premise)) if isinstance(premise, Equation) else []
            is_plain = any(p in (J, ALPHA) or isinstance(p, Polar) or p in found for p in parts)
            is_likely = any(
                (isinstance(p, Symbol) and (p.name in _COMPLEX_LETTERS or bool(p.mark)))
                or getattr(p, "function", "") in ("sqrt", "conj")
                or p == EULER
                for p in parts
            )
            found.update(side for side in sides if is_plain)
            by_place = (s for s in named if s.name not in REAL_LETTERS or s.name in "αγ")
            found.update(s for s in by_place if s in parts and (is_plain or is_likely))
    return found


def _core(factor: Node) -> Node:
    """What a factor is the inverse, the conjugate or the transpose of."""
    factor = ungrouped(factor)
    if isinstance(factor, Power) or getattr(factor, "function", "") in _MIRRORS:
        return _core(factor.children[0])
    return factor


def _is_transposed(factor: Node) -> bool:
    factor = ungrouped(factor)
    if isinstance(factor, Call) and factor.function in _MIRRORS:
        return (factor.function != "conj") != _is_transposed(factor.body)
    return False


def _array_factors(term: Node, names: set[Symbol]) -> list[Node]:
    """The factors of a term that are matrices or vectors."""
    term = unsigned(ungrouped(term))
    parts = factors(term.first if isinstance(term, Fraction) else term)
    return [part for part in parts if is_array_valued(part, names)]


def is_array_valued(node: Node, names: Iterable[Symbol] = ()) -> bool:
    if isinstance(node, Matrix):
        return len(node.parts) > 1
    if isinstance(node, Symbol):
        return node.is_array or node in names
    if isinstance(node, Call) and node.function not in _MIRRORS | {"adj", "re", "im"}:
        return False
    if isinstance(node, Product):
        arrays = [part for part in node.parts if is_array_valued(part, names)]
        return len(arrays) == 1 or (bool(arrays) and not _is_row(arrays[0]))
    return any(is_array_valued(child, names) for child in node.children[: _value_children(node)])


def _value_children(node: Node) -> int | None:
    return 1 if isinstance(node, Power | Fraction | Polar) else None


def _is_row(factor: Node) -> bool:
    core = _core(factor)
    if isinstance(core, Matrix):
        return (core.columns if _is_transposed(factor) else len(core.rows)) == 1
    return _is_transposed(factor) and isinstance(core, Symbol) and core.name in _SIGNALS


def _array_names(nodes: Sequence[Node]) -> dict[Symbol, str]:
    every = dict.fromkeys(unsorted(s) for node in nodes for s in symbols(node))
    found = {s: "by the type or the brackets" for s in every if s.font.startswith(BOLD)}
    parts = [part for node in nodes for part in walk(node)]
    for part in parts:
        if isinstance(part, Call) and part.function in _OF_MATRICES:
            for factor in map(_core, factors(ungrouped(part.body))):
                if isinstance(factor, Symbol) and factor.name.isupper():
                    found.setdefault(factor, "by a transpose or a determinant")
    if not found and not any(isinstance(part, Matrix) for part in parts):
        return {}
    count = -1
    while count < len(found):
        count, names = len(found), set(found)
        for part in parts:
            if isinstance(part, Equation) and any(is_array_valued(x, names) for x in part.children):
                for core in map(_core, part.children):
                    if isinstance(core, Symbol):
                        found.setdefault(core, "by an equation of matrices")
                    elif isinstance(core, Product) and not is_array_valued(core, names):
                        capitals = [s for s in map(_core, core.parts) if _is_capital(s)]
                        found |= dict.fromkeys(capitals[-1:], "by an equation of matrices")  # type: ignore[arg-type]
            elif isinstance(part, Product):
                cores = [core for core in map(_core, part.parts) if _is_capital(core)]
                if any(core in names and not core.font.startswith(BOLD) for core in cores):  # type: ignore[attr-defined]
                    for core in cores:
                        found.setdefault(core, "by a product of matrices")  # type: ignore[arg-type]
    return found


def _is_capital(node: Node) -> bool:
    return isinstance(node, Symbol) and node.name.isupper()


def _array_sorts(nodes: Sequence[Node]) -> dict[Symbol, Sorted]:
    """A name is a column if it ends the products of an equation between columns."""
    reasons = _array_names(nodes)
    if not reasons:
        return {}
    names = set(reasons)
    parts = [part for node in nodes for part in walk(node)]
    square: set[Node] = set()
    for part in parts:
        if (isinstance(part, Power) and integer_value(part.second)) or getattr(
            part, "function", ""
        ) == "det":
            square.update(symbols(part.children[0]))
        elif isinstance(part, Product):
            arrays = _array_factors(part, names)
            square.update(_core(x) for x in arrays[:-1] if not _is_transposed(x))
    signals = {name for name in names if name.name in _SIGNALS and name not in square}
    identities = {
        s for s in names if s.name == "1" or (s.name == "I" and _is_identity(s, names, parts))
    }
    columns: set[Node] = set(signals - identities)
    groups = [
        [
            arrays[-1]
            for side in (part.children if isinstance(part, Equation) else (part,))
            for term in terms(ungrouped(side))
            if (arrays := _array_factors(term, names)) and not _is_row(arrays[0])
        ]
        for part in parts
        if isinstance(part, Equation | Sum)
    ]
    for ends in groups:
        if any(isinstance(_core(x), Matrix) and not _is_column(x, columns) for x in ends):
            columns -= set(map(_core, ends))
    for ends in groups * 2:
        if any(_is_column(end, columns) for end in ends):
            columns.update(_core(end) for end in ends if not _is_transposed(end))
    return {
        name: Sorted(
            "identity" if name in identities else "vector" if name in columns else "matrix", why
        )
        for name, why in reasons.items()
    }


def _is_column(factor: Node, columns: set[Node]) -> bool:
    core = _core(factor)
    if isinstance(core, Matrix):
        return 1 in (core.columns, len(core.rows))
    if isinstance(core, Sum | Product | Negative | Group):
        return not _is_transposed(factor) and _is_column(core.children[-1], columns)
    return core in columns and not _is_transposed(factor)


def _is_identity(name: Symbol, names: set[Symbol], parts: Sequence[Node]) -> bool:
    """I is the identity where nothing suggests a current."""
    has_signals = any(other != name and other.name in "VUIEJvui" for other in names)
    has_columns = any(isinstance(p, Matrix) and 1 in (p.columns, len(p.rows)) for p in parts)
    is_defined = any(
        isinstance(p, Equation) and p.first == name and p.second != ZERO for p in parts
    )
    return name.index in ("", "3", "n") and not (has_signals or has_columns or is_defined)
