"""The premises that give symbols their values, as equals that may be put in."""

from collections.abc import Sequence

from symfort.formula.build import unfold
from symfort.formula.tree import Call, Equation, Node, Premise, Symbol, symbols
from symfort.proof import kernel
from symfort.proof.kernel import Proved


def definitions(goal: Node, premises: Sequence[Premise], closed: bool = True) -> list[Proved]:
    """The premises that give a value to a symbol of the goal, or to a function of one, and so on.

    With `closed`, only those that end in numbers.
    """
    found: dict[Node, Proved] = {}
    table: dict[Node, Node] = {}
    pending = [
        kernel.given(premise, flipped)
        for flipped in (False, True)
        for premise in premises
        if isinstance(premise, Equation) and _is_name(premise.children[flipped])
    ]
    for must_close in (True,) if closed else (True, False):
        count = -1
        while count < len(found):
            count = len(found)
            for each in pending:
                name, value = each.equation.children
                if name not in found:
                    left = symbols(unfold(value, table))
                    if not left or not (must_close or set(left) & set(symbols(name))):
                        found[name], table[name] = each, value
    return needed([goal], list(found.values()))


def _is_name(node: Node) -> bool:
    return isinstance(node.body if isinstance(node, Call) else node, Symbol)


def table_of(equals: Sequence[Proved]) -> dict[Node, Node]:
    return {each.equation.first: each.equation.second for each in equals}


def needed(nodes: Sequence[Node], equals: Sequence[Proved]) -> list[Proved]:
    table, reached, pending = table_of(equals), set[Node](), list(nodes)
    while pending:
        if (node := pending.pop()) not in reached:
            reached.add(node)
            pending += [table[node]] if node in table else node.children
    return [each for each in equals if each.equation.first in reached]


def data_for(goal: Node, premises: Sequence[Premise]) -> dict[Node, Node]:
    return table_of(definitions(goal, premises, closed=False))
