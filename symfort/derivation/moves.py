"""The blackboard moves. Each computes the next form of a tree and leaves the rest as written."""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import product

from symfort.formula import build
from symfort.formula.build import (
    add,
    factors,
    integer_value,
    juxtapose,
    multiply,
    negate,
    terms,
    unsigned,
)
from symfort.formula.tree import (
    ALPHA,
    EULER,
    ONE,
    ZERO,
    Call,
    Fraction,
    Group,
    J,
    Matrix,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
    has_entries,
    map_children,
    rewrite,
    symbols,
    ungrouped,
    walk,
)

_Gathered = tuple[list[Node], list[Node]]  # the factors that terms share, and the rest of each


def in_entries(node: Node, change: Callable[[Node], Node]) -> Node:
    """Change each entry of the matrices in the tree, or the tree itself if it has none."""
    if isinstance(node, Matrix):
        return node.rebuilt([change(entry) for entry in node.parts])
    if has_entries(node):
        return map_children(
            node,
            lambda c: in_entries(c, change) if has_entries(c) else c,
        )
    return change(node)


def inside_scale(node: Node, change: Callable[[Node], Node]) -> Node:
    """Leave a leading constant fraction, such as the 1/3 of the transform, outside."""
    first, *rest = factors(node)
    if rest and isinstance(first, Fraction) and not symbols(first):
        inner = change(ungrouped(juxtapose(*rest)))
        return inner if inner == ZERO else multiply(first, inner)
    return change(node)


def expanded(node: Node) -> Node:
    """Multiply out every bracket. Powers of α stay side by side."""
    return add(*_expanded_terms(node))


def _expanded_terms(node: Node) -> list[Node]:
    node = ungrouped(node)
    if isinstance(node, Sum):
        return [term for part in node.parts for term in _expanded_terms(part)]
    if isinstance(node, Negative):
        return [negate(term) for term in _expanded_terms(node.body)]
    if isinstance(node, Product):
        return [constants_first(parts) for parts in product(*map(_expanded_terms, node.parts))]
    return [node]


def constants_first(parts: Iterable[Node]) -> Node:
    joined = multiply(*parts)
    ordered = sorted(
        factors(unsigned(joined)), key=lambda f: (bool(symbols(f)), _alpha_exponent(f) is not None)
    )
    ordered = [
        f if not isinstance(f, Symbol) else build.power(f, ordered.count(f))
        for k, f in enumerate(ordered)
        if not isinstance(f, Symbol) or f not in ordered[:k]
    ]
    return negate(juxtapose(*ordered)) if isinstance(joined, Negative) else juxtapose(*ordered)


def _alpha_exponent(node: Node) -> int | None:
    node = ungrouped(node)
    if isinstance(node, Power):
        inner, outer = _alpha_exponent(node.first), integer_value(node.second)
        return None if inner is None or outer is None else inner * outer
    return 1 if node == ALPHA else None


def with_exponents_added(node: Node) -> Node:
    """α·α² becomes α³."""

    def change(part: Node) -> Node:
        exponents = [_alpha_exponent(factor) for factor in factors(part)]
        turns = [exponent for exponent in exponents if exponent is not None]
        if not turns or isinstance(part, Group):
            return (
                multiply(*part.parts) if isinstance(part, Product) and ONE in part.parts else part
            )
        first = next(k for k, exponent in enumerate(exponents) if exponent is not None)
        joined = ALPHA if sum(turns) == 1 else Power(ALPHA, build.number(sum(turns)))
        kept = (
            joined if k == first else f
            for k, f in enumerate(factors(part))
            if k == first or exponents[k] is None
        )
        return multiply(*kept)

    return rewrite(node, change)


def with_powers_reduced(node: Node) -> Node:
    """α³ becomes 1, and α⁴ becomes α."""

    def change(part: Node) -> Node:
        if isinstance(part, Power) and (exponent := _alpha_exponent(part)) is not None:
            return build.alpha_power(exponent)
        return multiply(*part.parts) if isinstance(part, Product) else part

    return rewrite(node, change)


def without_zeros(node: Node) -> Node:
    """Drop the terms that are zero, and brackets that are no longer needed."""

    def change(part: Node) -> Node:
        if isinstance(part, Product):
            return ZERO if ZERO in part.parts else multiply(*map(ungrouped, part.parts))
        if isinstance(part, Sum):
            return build.add_nonzero(
                *(ungrouped(t) if not isinstance(ungrouped(t), Sum) else t for t in part.parts)
            )
        if isinstance(part, Negative):
            return negate(ungrouped(part.body))
        if isinstance(part, Fraction) and part.first == ZERO:
            return ZERO
        return (
            part.body
            if isinstance(part, Group)
            and isinstance(part.body, Number | Symbol)
            and not getattr(part.body, "upper", "")
            else part
        )

    return ungrouped(rewrite(node, change))


def collected(
    node: Node, wanted: Callable[[Node], bool], tidy: Callable[[Node], Node] | None = None
) -> Node:
    """Gather the terms that share their `wanted` factors. `tidy` works out each coefficient."""
    groups: dict[frozenset[Node], _Gathered] = {}
    for term in _expanded_terms(node):
        parts = factors(unsigned(term))
        shared = [factor for factor in parts if wanted(factor)]
        rest = multiply(*(factor for factor in parts if not wanted(factor)))
        key = frozenset(Power(f, Number(str(shared.count(f)))) for f in shared)
        groups.setdefault(key, (shared, []))[1].append(
            negate(rest) if isinstance(term, Negative) else rest
        )
    gathered = []
    for shared, coefficients in _in_order(list(groups.values())):
        coefficient = tidy(add(*coefficients)) if tidy else positive_first(add(*coefficients))
        if coefficient != ZERO:
            ordered = sorted((coefficient, *shared), key=lambda part: bool(symbols(part)))
            gathered.append(multiply(*ordered) if shared else coefficient)
    return add(*gathered)


def positive_first(node: Node) -> Node:
    """−α + α² becomes α² − α."""
    if [isinstance(term, Negative) for term in terms(node)] == [True, False]:
        return add(*reversed(terms(node)))
    return node


def _in_order(groups: list[_Gathered]) -> list[_Gathered]:
    """Single symbols go by their letters as these come, and then by their labels."""
    members = [s[0] for s, _ in groups if len(s) == 1 and isinstance(s[0], Symbol)]
    if len(members) < len(groups):
        return groups
    letters = [member.name for member in members]
    keys = [(letters.index(m.name), m.index, m.upper != "0", m.upper) for m in members]
    return [groups[k] for k in sorted(range(len(groups)), key=keys.__getitem__)]


def first_product_written_out(node: Node) -> Node:
    """Multiply the last two matrices of a product, row by column."""
    parts = list(factors(node))
    places = [k for k, part in enumerate(parts) if isinstance(part, Matrix)]
    if len(places) < 2:
        return map_children(node, first_product_written_out)
    left, right = parts[places[-2]], parts[places[-1]]
    assert isinstance(left, Matrix)
    assert isinstance(right, Matrix)
    columns = list(zip(*right.rows, strict=True))
    rows = [[_row_times_column(row, column) for column in columns] for row in left.rows]
    parts[places[-1]] = rows[0][0] if len(rows) == len(columns) == 1 else build.matrix(rows)
    del parts[places[-2]]
    return juxtapose(*sorted(parts, key=lambda part: isinstance(part, Matrix | Sum)))


def _row_times_column(row: Iterable[Node], column: Iterable[Node]) -> Node:
    pairs = (pair for pair in zip(row, column, strict=True) if ZERO not in pair)
    return add(*map(constants_first, pairs))


def minor(matrix: Matrix, row: int, column: int) -> Node:
    rest = [r[:column] + r[column + 1 :] for k, r in enumerate(matrix.rows) if k != row]
    return Call(build.matrix(rest), "det") if len(rest) > 1 else rest[0][0]


def determinants_expanded(node: Node) -> Node:
    """Expand each determinant along its first row, one level down."""
    if isinstance(node, Call) and node.function == "det" and isinstance(node.body, Product):
        scale, matrix = node.body.parts[0], node.body.parts[-1]
        if len(node.body.parts) == 2 and isinstance(scale, Fraction) and isinstance(matrix, Matrix):
            raised = (
                part if part == ONE else build.power(part, matrix.columns)
                for part in scale.children
            )
            return multiply(Fraction(*raised), Call(matrix, "det"))
    if not (isinstance(node, Call) and node.function == "det" and isinstance(node.body, Matrix)):
        children = [determinants_expanded(child) for child in node.children]
        return (
            build.substitute(node, dict(zip(node.children, children, strict=True)))
            if children
            else node
        )
    matrix = node.body
    parts = (juxtapose(entry, minor(matrix, 0, k)) for k, entry in enumerate(matrix.rows[0]))
    return add(*(Negative(part) if k % 2 else part for k, part in enumerate(parts)))


def transposes_applied(node: Node) -> Node:
    def change(part: Node) -> Node:
        if isinstance(part, Call) and isinstance(body := ungrouped(part.body), Matrix):
            if part.function == "transpose":
                return build.matrix(list(zip(*body.rows, strict=True)))
            if part.function == "conj":
                return body.rebuilt(
                    [e if isinstance(e, Number) else build.conjugate(e) for e in body.parts]
                )
        return part

    return rewrite(node, change)


def by_euler(node: Node) -> Node:
    table = {}
    for part in walk(node):
        if isinstance(part, Power) and part.first == EULER:
            angle = rewrite(
                part.second,
                lambda p: (
                    multiply(*(f for f in p.parts if f != J)) if isinstance(p, Product) else p
                ),
            )
            table[part] = add(Call(angle, "cos"), multiply(J, Call(angle, "sin")))
    return build.substitute(node, table)


def weighted_sum(sides: Iterable[tuple[Node, Node]]) -> Node:
    """Each side times its weight, with sums kept in their brackets."""
    parts = [
        multiply(weight, build.as_factor(side) if len(terms(side)) > 1 else side)
        for weight, side in sides
        if side != ZERO
    ]
    return ungrouped(reduce(add, parts)) if parts else ZERO
