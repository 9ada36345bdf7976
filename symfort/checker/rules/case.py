"""What a rule is given, and what it may say."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from symfort.checker import forms
from symfort.checker.links import Link
from symfort.checker.reading.families import Families
from symfort.checker.repair.mends import Mend, Test, find_mends
from symfort.checker.repair.screen import HoldsAt
from symfort.checker.roles import Role
from symfort.checker.scopes import Fact, Scope, conditions_among, connected_facts
from symfort.checker.search import Search
from symfort.checker.solver import FAILURES, Standing
from symfort.formula.build import unfold
from symfort.formula.tree import ALPHA, Equation, Node, Symbol, contains, symbols
from symfort.proof.excuses import excuse
from symfort.proof.witness import Refutation


@dataclass(frozen=True)
class Diagnosis:
    """Unless it `is_certain`, it is a query, and its reason is a question.

    `blamed` is the link and the side at fault, where no mend shows that. `holds` tests a mended
    link, and `facts` are what it would be proved from. A side `is_bracketed` if those before and
    after it agree.
    """

    is_certain: bool
    reason: str
    refutation: Refutation | None
    uses: Sequence[Fact] = ()
    mends: Sequence[Mend] = ()
    holds: Test | None = None
    facts: Sequence[Fact] = ()
    blamed: tuple[Link, int] | None = None
    known: str = ""
    is_bracketed: bool = False


@dataclass(frozen=True)
class Rule:
    """`flagged` are texts on which it speaks, and `spared` like ones on which no rule does."""

    name: str
    summary: str
    explanation: str
    check: "Callable[[Case], Diagnosis | None]"
    flagged: tuple[str, ...]
    spared: tuple[str, ...]


@dataclass
class Case:
    """A link that was not proved. `goal` is the link with matrices put for their names."""

    link: Link
    goal: Equation
    role: Role
    scope: Scope
    standing: Standing | None
    search: Search
    names: dict[Node, Node] = field(default_factory=dict)
    bindings: Sequence[Fact] = ()
    is_guessed: bool = False
    earlier: Sequence[Link] = ()  # the few links before it, and after it
    later: Sequence[Link] = ()

    @property
    def beside(self) -> list[Link]:
        """The links round it with no prose between."""
        run = self.link.statement.run
        return [x for x in (*self.earlier, *self.later) if x.statement.run == run]

    @property
    def families(self) -> Families:
        return self.search.reading.families

    @cached_property
    def is_about_sets(self) -> bool:
        """Whether it speaks of phases and sequences that the transform ties."""
        families = self.families
        tied = (
            families.key(s) in families.ties or s in families.line_ties for s in symbols(self.goal)
        )
        return any(tied) and (families.votes > 0 or contains(self.goal, ALPHA))

    def resolved(self, link: Equation) -> Equation:
        return Equation(*unfold(link, self.names).children)

    def are_own(self, facts: Sequence[Fact]) -> bool:
        return not self.is_guessed and all(map(self.scope.owns, (*facts, *self.bindings)))

    def siblings(self, symbol: Symbol) -> list[Symbol]:
        """What an author may have meant to write: another member of its set, or a namesake."""
        role = self.families.roles.get(symbol)
        found = list(self.families.members[role.family]) if role else []
        found += [other for other in self._nearby if other.name == symbol.name]
        if role and role.family in self.families.ties:
            kinds = ((other, self.families.roles.get(other)) for other in found)
            found = [x for x, r in kinds if r and (r.sequence is None) == (role.sequence is None)]
        found = [
            x
            for x in found
            if x.argument == symbol.argument
            and (len(x.index), len(x.upper)) == (len(symbol.index), len(symbol.upper))
        ]
        same = (replace(x, span=None, typed=None) for x in found if x.mark == symbol.mark)
        return [other for other in dict.fromkeys(same) if other != symbol][:12]

    @cached_property
    def _nearby(self) -> list[Symbol]:
        lines = [self.link.equation, *(fact.equation for fact in reversed(self.scope.facts))]
        return list(dict.fromkeys(symbol for line in lines for symbol in symbols(line)))

    def test_under(self, facts: Sequence[Fact]) -> Test:
        try:
            return HoldsAt(self.search.solver.point(facts), self.names)
        except FAILURES:
            return lambda link: False

    def mends(self, holds: Test, only: int | None = None) -> list[Mend]:
        """A side that the link before vouches for is seldom at fault, nor is a lone name."""
        left = 0.6 if self.link.is_inner else 0.25 if forms.is_name(self.goal.first) else 0.05
        handicaps = (None if only == 1 else left, None if only == 0 else 0)
        return find_mends(self.link, self.siblings, holds, handicaps)

    def refutation(self, facts: Sequence[Fact], goal: Equation | None = None) -> Refutation | None:
        """Checked values that no rounding or branch excuses, with those that matter shown."""
        goal = goal or self.goal
        conditions = conditions_among(self.link.conditions, goal, connected_facts(goal, facts))
        found = self.search.solver.refutation(goal, facts, conditions)
        if found is None or excuse(found, {}):
            return None
        return found.showing(symbols(goal))
