"""Scopes: the lines that are in force at one point of a document, and those that have lapsed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from symfort.checker.links import Link
from symfort.formula.tree import Condition, Equation, Node, Symbol, symbol_set, symbols

Kind = Literal["tie", "given", "law", "condition", "datum"]
ALWAYS = -1  # the number of the scope of what holds throughout
_IN_FORCE = 48  # beyond so many lines, the oldest lapse


@dataclass(frozen=True, eq=False)
class Fact:
    """A premise. It has a `link`, or else `origin` says in words where it comes from.

    `subject` is what it defines. A worked number has the names that it came from in `basis`.
    One that is `solved_from` a line is no premise itself, and has to be proved from that line.
    """

    equation: Equation
    kind: Kind
    scope: int = ALWAYS
    link: Link | None = None
    subject: Node | None = None
    basis: frozenset[Symbol] = frozenset()
    origin: str = ""
    is_doubted: bool = False
    solved_from: Equation | None = None

    @property
    def run(self) -> int:
        return self.link.statement.run if self.link else -1


@dataclass(frozen=True)
class Scope:
    """`facts` are solved together. `values` are the latest numbers, by what they are of.

    `keys` are the quantities that it has spoken of, and `theorems` the laws that it has proved.
    What follows from a `doubted` line is neither proved nor accused.
    """

    number: int = 0
    opened: Link | None = None
    why: str = "the start of the document"
    facts: tuple[Fact, ...] = ()
    values: Mapping[Node, Fact] = field(default_factory=dict)
    keys: frozenset[Symbol] = frozenset()
    theorems: tuple[Fact, ...] = ()
    doubted: tuple[Fact, ...] = ()
    faulty: Link | None = None  # the last link, if its right side was reported

    def faults(self, link: Link) -> bool:
        """Whether its left side is the one that was just reported."""
        return link.before is not None and link.before is self.faulty

    def owns(self, fact: Fact) -> bool:
        return fact.scope in (self.number, ALWAYS)

    def definition(self, name: Node | None) -> Fact | None:
        return next((f for f in reversed(self.facts) if name and f.subject == name), None)

    def adding(self, *facts: Fact) -> "Scope":
        scope = replace(self, facts=(*self.facts, *facts))
        lines = [fact for fact in scope.facts if fact.scope != ALWAYS]
        return scope.without(lines[: _IN_FORCE // 3]) if len(lines) > _IN_FORCE else scope

    def without(self, facts: Iterable[Fact]) -> "Scope":
        gone = set(facts)
        return replace(self, facts=tuple(fact for fact in self.facts if fact not in gone))

    def forgetting(self, name: Node) -> "Scope":
        """Without the number of a quantity, nor those that were worked out from it."""
        own = set(symbols(name))
        if name not in self.values and all(own.isdisjoint(f.basis) for f in self.values.values()):
            return self
        kept = {x: f for x, f in self.values.items() if x != name and own.isdisjoint(f.basis)}
        return replace(self, values=kept)

    def valuing(self, datum: Fact) -> "Scope":
        values = list(self.values.items())[-4 * _IN_FORCE :]
        return replace(self, values={**dict(values), datum.equation.first: datum})

    def sibling(self, link: Link, why: str) -> "Scope":
        """Numbers stay, though they are no longer its own. Laws return as they are needed."""
        kept = tuple(fact for fact in self.facts if fact.kind == "given")
        return Scope(self.number + 1, link, why, kept, self.values, faulty=self.faulty)


def equations(facts: Iterable[Fact]) -> list[Equation]:
    return [fact.equation for fact in facts]


def connected_facts(goal: Node, facts: Iterable[Fact]) -> list[Fact]:
    """Those that share a symbol with the goal, directly or through each other, in their order."""
    listed, reached = list(facts), symbol_set(goal)
    apart = {fact: symbol_set(fact.equation) for fact in listed}
    while new := [fact for fact, named in apart.items() if not reached.isdisjoint(named)]:
        reached = reached.union(*map(apart.pop, new))
    return [fact for fact in listed if fact not in apart]


def conditions_among(
    conditions: Iterable[Condition], goal: Node, facts: Iterable[Fact]
) -> list[Condition]:
    """Those that restrict a symbol of the goal or of these facts."""
    named = symbol_set(goal).union(*map(symbol_set, equations(facts)))
    return [condition for condition in conditions if not named.isdisjoint(symbols(condition))]
