"""Where a named matrix stands beside one that is written out, each name gets entries too."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from symfort.formula import build
from symfort.formula.build import unfold
from symfort.formula.tree import (
    ONE,
    Condition,
    Equation,
    Matrix,
    Node,
    Premise,
    Symbol,
    has_entries,
    has_names,
    symbols,
)
from symfort.proof import kernel
from symfort.proof.definitions import needed, table_of
from symfort.proof.kernel import Proved
from symfort.proof.newton import matrix_order
from symfort.proof.prover import Premises

Search = Callable[[Equation, Premises], Proved | None]


def mixes_matrices(nodes: Sequence[Node]) -> bool:
    return any(map(has_names, nodes)) and any(map(has_entries, nodes))


def by_entries(premises: Premises) -> list[Premise]:
    return _with_entries(premises, _entries(premises, premises))


def proof_by_entries(goal: Equation, premises: Premises, search: Search) -> Proved | None:
    equals = _entries([goal, *premises], premises)
    table = table_of(equals)
    proved = search(Equation(*unfold(goal, table).children), _with_entries(premises, equals))
    if proved is None:
        return None
    used = [premise for premise in premises if unfold(premise, table) in proved.premises]
    return kernel.unfolded(goal, proved, needed([goal, *used], equals), used)


def _entries(nodes: Sequence[Node], premises: Premises) -> list[Proved]:
    """A matrix for each name: the one that a premise gives it, or else one of new symbols."""
    found: dict[Node, Proved] = {}
    equations = [premise for premise in premises if isinstance(premise, Equation)]
    for binding in (kernel.given(e, flipped) for flipped in (False, True) for e in equations):
        if _binds(binding, found):
            found[binding.equation.first] = binding
    order = matrix_order(nodes)
    for name in (s for node in nodes for s in symbols(node) if s.is_array and s not in found):
        found[name] = kernel.given(Equation(name, _of_new_symbols(name, order)))
    return list(found.values())


def _binds(binding: Proved, earlier: dict[Node, Proved]) -> bool:
    name, value = binding.equation.children
    return (
        isinstance(name, Symbol)
        and name.sort in ("matrix", "vector")
        and name not in earlier
        and (has_names(value) or has_entries(value))
        and all(binding.premises != other.premises for other in earlier.values())
        and name not in symbols(unfold(value, table_of(list(earlier.values()))))
    )


def _of_new_symbols(name: Symbol, order: int) -> Matrix:
    if name.sort == "identity":
        return build.diagonal([ONE] * order)
    columns = [""] if name.sort == "vector" else [str(k + 1) for k in range(order)]
    labels = [[f"{name.index}[{h + 1}{k}]" for k in columns] for h in range(order)]
    return build.matrix([[replace(name, index=x, sort="complex") for x in row] for row in labels])


def _with_entries(premises: Premises, equals: Sequence[Proved]) -> list[Premise]:
    bindings = {premise for each in equals for premise in each.premises}
    found = [unfold(premise, table_of(equals)) for premise in premises if premise not in bindings]
    return [premise for premise in found if isinstance(premise, Equation | Condition)]
