"""The latest number of each quantity, and the latest equations about it, whatever their scope."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from symfort.checker import forms
from symfort.checker.links import Link
from symfort.checker.scopes import Fact, Scope
from symfort.formula.build import factors
from symfort.formula.tree import Equation, Node, Product, Symbol, symbols, ungrouped

_KEPT = 3  # equations for each symbol


class History:
    """It may prove a line, and never makes one wrong."""

    def __init__(self) -> None:
        self.values: dict[Node, Fact] = {}
        self._equations: dict[Node, list[Fact]] = defaultdict(list)
        self._times: dict[Link | None, int] = {None: 0}
        self._spelt: dict[Symbol, Symbol] = {}

    def time(self, fact: Fact) -> int:
        return self._times[fact.link]

    def equations(self, name: Node) -> list[Fact]:
        """The latest first. A number that was given since has displaced those before it."""
        value, found = self.values.get(name), self._equations.get(name, [])
        return [
            fact
            for fact in found[: -_KEPT - 1 : -1]
            if not value or value.basis or self.time(fact) >= self.time(value)
        ]

    def known_as(self, symbol: Symbol) -> Symbol | None:
        """The symbol of that spelling, whatever its sort."""
        return self._spelt.get(replace(symbol, sort="complex"))

    def note_data(self, link: Link) -> None:
        self._note_values(link, (datum.children for datum in forms.data_in(link.equation)))

    def note(self, link: Link, after: Scope, is_sound: bool) -> None:
        """`after` is the scope that the link leaves. Of a faulty link only the result counts."""
        goal = link.equation
        self._times.setdefault(link, len(self._times))
        if is_sound and symbols(goal) and not forms.data_in(goal):
            if link.is_inner and forms.is_number(goal.second):
                pairs = list(put_in(goal.first, goal.second))
                self._note_values(link, [p for p in pairs if not self._has(*p)], goal.first)
            fact = Fact(goal, "datum", after.number, link)
            for symbol in symbols(goal):
                self._equations[symbol].append(fact)
                self._spelt[replace(symbol, sort="complex")] = symbol
        for name in (ungrouped(x) for x in (*link.sides_so_far(), *goal.children)):
            for part in getattr(name, "parts", (name,)):
                value = after.values.get(part)
                if value and value.link is link and forms.is_number(value.equation.second):
                    self._keep(part, value)

    def _has(self, name: Node, number: Node) -> bool:
        return name in self.values and self.values[name].equation.second == number

    def _note_values(
        self, link: Link, pairs: Iterable[tuple[Node, ...]], formula: Node | None = None
    ) -> None:
        self._times.setdefault(link, len(self._times))
        basis = frozenset(symbols(formula) if formula else ())
        for name, number in pairs:
            self._keep(name, Fact(Equation(name, number), "datum", -2, link, name, basis))

    def _keep(self, name: Node, value: Fact) -> None:
        self.values[name] = value
        for symbol in symbols(name):
            self._spelt[replace(symbol, sort="complex")] = symbol


def put_in(formula: Node, numbers: Node) -> list[tuple[Node, Node]]:
    """Each name with the number in its place, where the two have one shape throughout."""
    pairs = list(_in_place(formula, numbers))
    table = dict(pairs)
    is_mirror = all(forms.is_name(x) and table[x] == number for x, number in pairs)
    return list(table.items()) if is_mirror else []


def _in_place(formula: Node, numbers: Node) -> Iterator[tuple[Node, Node]]:
    formula, numbers = ungrouped(formula), ungrouped(numbers)
    own, put = (factors(x) if isinstance(x, Product) else x.children for x in (formula, numbers))
    functions = {getattr(x, "function", "") for x in (formula, numbers)}
    if type(formula) is type(numbers) and len(functions) == 1 and 0 < len(own) == len(put):
        for pair in zip(own, put, strict=True):
            yield from _in_place(*pair)
    elif formula != numbers:
        yield formula, numbers
