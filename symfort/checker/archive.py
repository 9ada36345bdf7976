"""What earlier scopes leave behind. It may prove a line, and never makes one wrong."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symfort.checker.reading.families import Families
from symfort.checker.scopes import Fact, Scope
from symfort.checker.solver import Solver
from symfort.formula.meaning import angles_in
from symfort.formula.tree import Equation, Node, Symbol, symbols

_SCOPES_TRIED = 12
_LAW_SETS_TRIED = 3
_DEFINITIONS = 10


@dataclass(frozen=True, eq=False)
class Frozen:
    """A scope as it ended, and its laws with their quantities."""

    scope: Scope
    keys: frozenset[Symbol]
    laws: tuple[Fact, ...]
    law_keys: frozenset[Symbol]


class Archive:
    def __init__(self, families: Families, solver: Solver) -> None:
        self.families = families
        self.solver = solver
        self.seen: set[Symbol] = set()
        self.stated: dict[Equation, Fact] = {}
        self.definitions: dict[Node, Fact] = {}
        self._frozen: dict[Symbol, list[Frozen]] = defaultdict(list)
        self._keys: dict[Node, frozenset[Symbol]] = {}

    def keys(self, *nodes: Node) -> frozenset[Symbol]:
        """The quantities that formulas speak of. The members of one set count as one."""
        for node in nodes:
            if node not in self._keys:
                self._keys[node] = frozenset(
                    k for s in symbols(node) for k in self.families.keys(s)
                )
        return frozenset().union(*map(self._keys.__getitem__, nodes))

    def note(self, law: Fact) -> None:
        self.stated[law.equation] = law
        if law.subject:
            self.definitions[law.subject] = law

    def freeze(self, scope: Scope) -> None:
        lines = [fact for fact in scope.facts if fact.kind != "tie"]
        if any(fact.scope == scope.number for fact in lines):
            laws = (*(fact for fact in lines if fact.kind == "law"), *scope.theorems)
            keys, law_keys = (self.keys(*(f.equation for f in x)) for x in (lines, laws))
            frozen = Frozen(scope, keys, laws, law_keys)
            for key in keys:
                self._frozen[key].append(frozen)

    def scopes_about(self, goal: Equation) -> list[Frozen]:
        """The latest scopes that speak of every quantity of the goal, the latest first."""
        keys = self.keys(goal)
        rarest = min((self._frozen.get(key, []) for key in keys), key=len, default=[])
        return [frozen for frozen in rarest[: -_SCOPES_TRIED - 1 : -1] if keys <= frozen.keys]

    def ties(self, nodes: Sequence[Node], present: Sequence[Fact] = ()) -> list[Fact]:
        """The transform for each set that the formulas name, as far as it is not there yet."""
        known = {fact.equation for fact in present if fact.kind == "tie"}
        found = dict(pair for node in nodes for pair in self.families.ties_for(node))
        return [Fact(tie, "tie", origin=why) for tie, why in found.items() if tie not in known]

    def tied(self, scope: Scope, node: Node) -> Scope:
        for tie in self.ties([node], scope.facts):
            scope = wider if self.solver.admits((wider := scope.adding(tie)).facts) else scope
        return scope

    def with_laws(self, scope: Scope, goal: Equation) -> Iterator[list[Fact]]:
        """The scope with the latest definitions, and then with the laws of one earlier scope."""
        if definitions := self._definitions(scope, goal):
            ties = self.ties([fact.equation for fact in definitions], scope.facts)
            yield [*scope.facts, *ties, *definitions]
        keys, own = self.keys(goal), self.keys(*(fact.equation for fact in scope.facts))
        sets = keys & self.families.ties.keys()
        earlier = {x for key in sets for x in self._frozen.get(key, [])[-_SCOPES_TRIED:]}
        tried: list[set[Fact]] = []
        for frozen in sorted(earlier, key=lambda frozen: -frozen.scope.number):
            if keys <= own | frozen.law_keys and len(tried) < _LAW_SETS_TRIED:
                laws = [law for law in frozen.laws if self._adds_to(law, scope)]
                if any(self.keys(law.equation) & sets for law in laws) and set(laws) not in tried:
                    tried.append(set(laws))
                    ties = self.ties([law.equation for law in laws])
                    first = {tie.equation for tie in ties}
                    yield [*ties, *laws, *(f for f in scope.facts if f.equation not in first)]

    @staticmethod
    def _adds_to(law: Fact, scope: Scope) -> bool:
        rival = scope.definition(law.subject)
        return law not in scope.facts and not (rival and rival.kind == "law")

    def _definitions(self, scope: Scope, goal: Equation) -> list[Fact]:
        """Those of the goal's symbols, of the symbols in these, and so on."""
        found: list[Fact] = []
        pending: list[Node] = list(symbols(goal))
        for name in pending:
            law, own = self.definitions.get(name), scope.definition(name)
            if own and own.equation not in (fact.equation for fact in found):
                pending += [s for s in symbols(own.equation) if s not in pending]
            elif law and law not in found and law not in scope.facts and len(found) < _DEFINITIONS:
                is_tied = self.families.key(symbols(name)[0]) in self.families.ties
                if not (is_tied or any(map(symbols, angles_in(law.equation)))):
                    found.append(law)
                    pending += [s for s in symbols(law.equation) if s not in pending]
        return found
