"""Which symbols name matrices, and whether each is square, a column or the identity."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from symfort.formula.alphabet import NAME_BRACKETS
from symfort.formula.build import factors, integer_value, terms, unsigned
from symfort.formula.meaning import BOLD
from symfort.formula.tree import (
    ZERO,
    Call,
    Equation,
    Fraction,
    Group,
    Matrix,
    Negative,
    Node,
    Polar,
    Power,
    Product,
    Sort,
    Sum,
    Symbol,
    is_call,
    symbols,
    ungrouped,
    walk,
)
from symfort.support.messages import say

OF_MATRICES = frozenset({"det", "transpose", "hermitian", "trace", "adj"})
_MIRRORS = frozenset({"conj", "transpose", "hermitian"})
_SIGNALS = frozenset("VUIEJvuiexb")
_OF_CIRCUITS = frozenset("ZYRXLGVI")  # Z⁻¹ V Z is more likely to be about single values
_Names = Collection[Symbol]


def array_sorts(nodes: Sequence[Node]) -> dict[Symbol, tuple[Sort, str]]:
    """The sort of each name, and the reason for which it is one."""
    parts = [part for node in nodes for part in walk(node)]
    names = _names(parts)
    if not names:
        return {}
    identities = {name for name in names if _is_identity(name, names, parts)}
    columns = _columns(parts, [name for name in names if name not in identities], names)
    return {
        name: ("identity" if name in identities else "vector" if name in columns else "matrix", why)
        for name, why in names.items()
    }


def array_names(nodes: Sequence[Node]) -> Collection[Symbol]:
    return _names([part for node in nodes for part in walk(node)])


def shared_brackets(nodes: Sequence[Node]) -> dict[Node, list[Symbol]]:
    """Each bracket of neutral trees that may be a matrix's, as [AB] may, with its capitals."""
    groups = (part for node in nodes for part in walk(node) if _is_name_bracket(part))
    return {
        group: _capitals(symbols(group))
        for group in groups
        if isinstance(_core(unsigned(ungrouped(group))), Sum | Product) and _holds_letters(group)
    }


def bracketed_capitals(nodes: Sequence[Node]) -> set[Symbol]:
    """The capitals that are matrices by a bracket that they share.

    It groups nothing, or one of them has brackets of its own, or no capital stands outside any.
    """
    if not (shared := shared_brackets(nodes)):
        return set()
    named = {_core(part) for node in nodes for part in walk(node) if _is_name_bracket(part)}
    closed = [n for n in nodes if isinstance(n, Equation) and not _has_open_capital(n)]
    operands = {x for node in nodes for part in walk(node) for x in _scalar_operands(part)}
    found: set[Symbol] = set()
    for group, capitals in shared.items():
        is_idle = group not in operands and _is_bare_product(group)
        is_labelled = any(capital.index for capital in capitals)
        is_alone = any(group in (n.children if is_labelled else walk(n)) for n in closed)
        is_telling = is_idle or (is_alone and not any(map(_is_of_scalars, nodes)))
        if (is_telling and len(capitals) > 1) or not named.isdisjoint(capitals):
            found.update(capitals)
    return found


def _scalar_operands(node: Node) -> Sequence[Node]:
    """What needs its brackets, whatever it holds."""
    is_function = isinstance(node, Call) and node.function not in OF_MATRICES
    return node.children if is_function or isinstance(node, Power | Fraction) else ()


def _is_bare_product(group: Node) -> bool:
    """Round brackets inside would explain the square ones."""
    body = unsigned(ungrouped(group))
    return isinstance(body, Product) and not any(isinstance(part, Group) for part in walk(body))


def _is_of_scalars(node: Node) -> bool:
    return any(isinstance(part, Polar) or is_call(part, "abs", "re", "im") for part in walk(node))


def _is_name_bracket(node: Node) -> bool:
    return isinstance(node, Group) and node.bracket in NAME_BRACKETS.values()


def _holds_letters(group: Node) -> bool:
    """In plain type, with nothing done to them that only a single value allows."""
    return not any(
        _is_name_bracket(part)
        or isinstance(part, Matrix | Polar)
        or (isinstance(part, Symbol) and bool(part.font))
        or (isinstance(part, Fraction) and bool(_capitals(symbols(part.second))))
        or (isinstance(part, Call) and part.function not in _MIRRORS)
        for part in walk(group)[1:]
    )


def _has_open_capital(node: Node) -> bool:
    if isinstance(node, Symbol):
        return node.name.isupper()
    return not _is_name_bracket(node) and any(map(_has_open_capital, node.children))


def is_array_valued(node: Node, names: _Names = ()) -> bool:
    if isinstance(node, Matrix):
        return len(node.parts) > 1
    if isinstance(node, Symbol):
        return node.is_array or node in names
    if isinstance(node, Call) and node.function not in _MIRRORS | {"adj", "re", "im"}:
        return False
    if isinstance(node, Product):
        arrays = [part for part in node.parts if is_array_valued(part, names)]
        return len(arrays) == 1 or (bool(arrays) and not _is_row(arrays[0]))
    children = node.children[:1] if isinstance(node, Power | Fraction | Polar) else node.children
    return any(is_array_valued(child, names) for child in children)


def _names(parts: Sequence[Node]) -> dict[Symbol, str]:
    bold = (part for part in parts if isinstance(part, Symbol) and part.font.startswith(BOLD))
    found: dict[Symbol, str] = {
        replace(name, sort="complex", span=None, typed=None): say("by the type or the brackets")
        for name in bold
    }
    telling = dict.fromkeys(part for part in parts if isinstance(part, Call | Product | Equation))
    for part in telling:
        for name, reason in _names_by_use(part):
            found.setdefault(name, reason)
    count = -1 if found or any(isinstance(part, Matrix) for part in parts) else 0
    while count < len(found):
        count = len(found)
        for name, reason in [pair for part in telling for pair in _names_beside(part, found)]:
            found.setdefault(name, reason)
    return found


def _names_by_use(part: Node) -> Iterator[tuple[Symbol, str]]:
    if isinstance(part, Call) and part.function in OF_MATRICES:
        for name in _capitals(factors(ungrouped(part.body))):
            yield name, say("by a transpose or a determinant")
    for pair in changes_of_basis(part):
        if len(names := _capitals(pair)) == 2 and names[0].name not in _OF_CIRCUITS:
            yield from ((name, say("by a change of basis")) for name in names)


def changes_of_basis(node: Node) -> Iterator[tuple[Node, Node]]:
    """The A and the Z of each A⁻¹ Z A or A Z A⁻¹ in a product."""
    parts = factors(node)
    for first, middle, last in zip(parts, parts[1:], parts[2:], strict=False):
        if _is_inverse_of(first, last) or _is_inverse_of(last, first):
            yield _core(first), middle


def _names_beside(part: Node, names: _Names) -> Iterator[tuple[Symbol, str]]:
    """What is equated with a matrix is one, and so is a capital that multiplies a plain name."""
    if isinstance(part, Equation) and any(is_array_valued(side, names) for side in part.children):
        for core in map(_core, part.children):
            if isinstance(core, Symbol):
                yield core, say("by an equation of matrices")
            elif isinstance(core, Product) and not is_array_valued(core, names):
                yield from (
                    (x, say("by an equation of matrices")) for x in _capitals(core.parts)[-1:]
                )
    elif isinstance(part, Product):
        capitals = _capitals(part.parts)
        if any(name in names and not name.font.startswith(BOLD) for name in capitals):
            yield from ((name, say("by a product of matrices")) for name in capitals)


def _columns(parts: Sequence[Node], candidates: Sequence[Symbol], names: _Names) -> set[Node]:
    """A name is a column by its letter, or if it ends a product in an equation of columns."""
    square = {name for part in parts for name in _must_be_square(part, names)}
    if any(name.name in "VUE" for name in names):
        square -= {name for name in names if name.name == "I"}  # a current has no inverse
    columns: set[Node] = {x for x in candidates if x.name in _SIGNALS and x not in square}
    groups = [_ends(part, names) for part in parts if isinstance(part, Equation | Sum)]
    for ends in groups:
        if any(isinstance(_core(end), Matrix) and not _is_column(end, columns) for end in ends):
            columns -= set(map(_core, ends))
    for ends in groups * 2:
        if any(_is_column(end, columns) for end in ends):
            columns.update(_core(end) for end in ends if not _is_transposed(end))
    return columns


def _must_be_square(part: Node, names: _Names) -> Sequence[Node]:
    is_power = isinstance(part, Power) and integer_value(part.second)
    if is_power or (isinstance(part, Call) and part.function in ("det", "trace")):
        return symbols(part.children[0])
    if isinstance(part, Product):
        return [_core(x) for x in _array_factors(part, names)[:-1] if not _is_transposed(x)]
    return ()


def _ends(part: Equation | Sum, names: _Names) -> list[Node]:
    """The last matrix of each term. All of them have as many columns."""
    sides = part.children if isinstance(part, Equation) else (part,)
    products = (_array_factors(term, names) for side in sides for term in terms(ungrouped(side)))
    return [arrays[-1] for arrays in products if arrays and not _is_row(arrays[0])]


def _array_factors(term: Node, names: _Names) -> list[Node]:
    term = unsigned(ungrouped(term))
    parts = factors(term.first if isinstance(term, Fraction) else term)
    return [part for part in parts if is_array_valued(part, names)]


def _core(factor: Node) -> Node:
    """What a factor is the inverse, the conjugate or the transpose of."""
    factor = ungrouped(factor)
    if isinstance(factor, Power) or (isinstance(factor, Call) and factor.function in _MIRRORS):
        return _core(factor.children[0])
    return factor


def _capitals(parts: Sequence[Node]) -> list[Symbol]:
    return [core for core in map(_core, parts) if isinstance(core, Symbol) and core.name.isupper()]


def _is_inverse_of(factor: Node, other: Node) -> bool:
    is_inverse = isinstance(factor, Power) and integer_value(factor.second) == -1
    return is_inverse and factor.children[0] == other


def _is_transposed(factor: Node) -> bool:
    factor = ungrouped(factor)
    if isinstance(factor, Call) and factor.function in _MIRRORS:
        return (factor.function != "conj") != _is_transposed(factor.body)
    return False


def _is_row(factor: Node) -> bool:
    core = _core(factor)
    if isinstance(core, Matrix):
        return (core.columns if _is_transposed(factor) else len(core.rows)) == 1
    return _is_transposed(factor) and isinstance(core, Symbol) and core.name in _SIGNALS


def _is_column(factor: Node, columns: set[Node]) -> bool:
    core = _core(factor)
    if isinstance(core, Matrix):
        return 1 in (core.columns, len(core.rows))
    if isinstance(core, Sum | Product | Negative | Group):
        return not _is_transposed(factor) and _is_column(core.children[-1], columns)
    return core in columns and not _is_transposed(factor)


def _is_identity(name: Symbol, names: _Names, parts: Sequence[Node]) -> bool:
    """I is the identity where nothing suggests a current."""
    if name.name != "I" or name.index not in ("", "3", "n") or name.upper or name.primes:
        return name.name == "1"
    has_signals = any(other != name and other.name in "VUIEJvui" for other in names)
    has_columns = any(isinstance(p, Matrix) and 1 in (p.columns, len(p.rows)) for p in parts)
    is_defined = any(
        isinstance(p, Equation) and p.first == name and p.second != ZERO for p in parts
    )
    return not (has_signals or has_columns or is_defined)
