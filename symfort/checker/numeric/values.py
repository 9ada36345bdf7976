"""The numbers that a link gives to quantities."""

from symfort.checker import forms
from symfort.checker.links import Link
from symfort.checker.scopes import Fact, Scope
from symfort.formula.tree import Equation, Node, symbols, ungrouped


def valued(
    scope: Scope, link: Link, goal: Equation, is_new: bool = False, is_doubted: bool = False
) -> Scope:
    """Each name of a chain gets the number that the chain has come to."""
    sides = link.sides_so_far()
    worked = [side for side in sides if not forms.is_name(side)]
    basis = frozenset(symbol for side in worked for symbol in symbols(side))
    for name, number in _pairs(link, goal):
        old = scope.values.get(name)
        is_from_here = old and old.link and old.link.statement is link.statement
        has_number = old and is_from_here and not symbols(old.equation.second)
        if symbols(number) and (name in symbols(number) or has_number):
            continue
        if is_new and not is_from_here:
            scope = scope.forgetting(name)
        own = basis or frozenset(symbols(name) if not is_new and not worked else ())
        own = own - set(symbols(name)) or own
        datum = Fact(Equation(name, number), "datum", scope.number, link, name, own, "", is_doubted)
        scope = scope.valuing(datum)
    return scope


def _pairs(link: Link, goal: Equation) -> list[tuple[Node, Node]]:
    if link.is_inner and not forms.is_name(goal.second):
        return [(ungrouped(x), goal.second) for x in link.sides_so_far() if forms.is_name(x)]
    return [(datum.first, datum.second) for datum in forms.data_in(goal)]
