"""How each link changes the lines in force."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from symfort.checker import forms, roles
from symfort.checker.evidence import Support
from symfort.checker.links import Link
from symfort.checker.numeric.values import valued
from symfort.checker.reading.families import BETWEEN
from symfort.checker.reading.names import has_matrix
from symfort.checker.roles import Role
from symfort.checker.scopes import ALWAYS, Fact, Kind, Scope
from symfort.checker.search import Search
from symfort.checker.solver import FAILURES, Standing, is_alive_at
from symfort.formula.tree import ZERO, Equation, Matrix, Symbol, symbols, ungrouped, walk

_ATTEMPTS = 4
_SLIPS_KEPT = 3
_THEOREMS_KEPT = 6
_ALWAYS_TIED = ("the transform", "the line voltages as differences of the phases")


class Premises:
    def __init__(self, search: Search) -> None:
        self.search = search
        self.solver = search.solver
        self.archive = search.archive
        self.families = search.reading.families

    def first_scope(self, given: Sequence[Equation]) -> Scope:
        scope = Scope()
        for equation in given:
            self.archive.seen |= self.archive.keys(equation)
            fact = Fact(equation, "given", ALWAYS, origin="a given premise")
            if (data := forms.data_in(equation)) and forms.is_measured(equation):
                for datum in data:
                    scope = scope.valuing(replace(fact, equation=datum, subject=datum.first))
            else:
                scope = self.archive.tied(scope, equation).adding(fact)
        return scope

    def entered(self, scope: Scope, link: Link, previous: Link | None) -> Scope:
        """A heading, a frame, an exercise or a bold lead opens a sibling scope."""
        now, before = link.statement, previous.statement if previous else link.statement
        if (now.section, now.part) == (before.section, before.part):
            return scope
        conditions = [f for f in scope.facts if f.kind == "condition" and scope.owns(f)]
        return self._sibling(scope, link, "a heading", conditions)

    def _sibling(self, scope: Scope, link: Link, why: str, kept: Sequence[Fact]) -> Scope:
        self.archive.freeze(scope)
        made = scope.sibling(link, why)
        for fact in made.facts:
            made = self.archive.tied(made, fact.equation)
        for fact in kept:
            wider = self.archive.tied(made, fact.equation).adding(fact)
            made = wider if self.solver.admits(wider.facts) else made
        return made

    def prepared(self, scope: Scope, link: Link, goal: Equation) -> Scope:
        """With the transform and the laws that the link needs.

        The conditions of the scope before hold on only until this one states its own.
        """
        if not symbols(goal):
            return scope
        if not link.is_inner and forms.is_condition(goal, self.families):
            scope = self._without_inherited(scope)
        old = self._given_before(scope, link, goal)
        if old and old.equation != goal:
            scope = self._sibling(
                scope, link, "a phase that is given anew", self._beside(scope, link)
            )
        return self.archive.tied(scope, goal)

    def _given_before(self, scope: Scope, link: Link, goal: Equation) -> Fact | None:
        """The earlier line that gave the very phase which this one gives."""
        if link.is_inner or link.statement.after_arrow:
            return None
        old = scope.definition(forms.given_phase(goal, self.families))
        is_earlier = old and old.link and old.run != link.statement.run
        return (
            old if old and is_earlier and forms.given_phase(old.equation, self.families) else None
        )

    @staticmethod
    def _beside(scope: Scope, link: Link) -> list[Fact]:
        """The lines that are stated together with it, as those of the next scope."""
        together = (f for f in scope.facts if f.run == link.statement.run and scope.owns(f))
        return [replace(fact, scope=scope.number + 1) for fact in together]

    @staticmethod
    def _without_inherited(scope: Scope) -> Scope:
        lapsed = [f for f in scope.facts if f.kind == "condition" and not scope.owns(f)]
        return scope.without(lapsed) if lapsed else scope

    def lightened(self, scope: Scope, link: Link, goal: Equation) -> Scope:
        """Where the lines in force have grown too many to solve, only the nearest stay."""
        lighter = self._sibling(scope, link, "too many lines in force", self._beside(scope, link))
        return self.archive.tied(replace(lighter, keys=scope.keys), goal)

    def after_proof(self, scope: Scope, link: Link, goal: Equation, support: Support) -> Scope:
        """The earlier laws that a proof drew on are in force from now on, or else the line is."""
        scope = valued(scope, link, goal)
        if old := self._given_before(scope, link, goal):
            return scope.without([old]).adding(self._fact(scope, link, goal))
        lines = [
            fact for fact in support.facts if fact.kind != "tie" or fact.origin not in _ALWAYS_TIED
        ]
        if not lines or support.proved.is_rounded or any(fact.kind == "datum" for fact in lines):
            return scope
        fact = self._fact(scope, link, goal)
        if any(line.kind == "condition" and forms.is_plain(line.equation) for line in lines):
            fact = replace(fact, kind="condition")
        elif fact.kind == "law" and len(self._sets_in(goal)) > 1:
            self.archive.stated.setdefault(goal, fact)
            scope = replace(scope, theorems=(*scope.theorems, fact)[-_THEOREMS_KEPT:])
        new = [line for line in lines if line not in scope.facts]
        if not new and forms.is_plain(goal):
            return scope
        if not new or (scope.definition(fact.subject) and not forms.is_plain(goal)):
            return self._assumed(scope, fact)
        laws = [line for line in new if line.kind == "law" and line.link]
        if len({law.subject for law in laws if law.subject}) < sum(bool(x.subject) for x in laws):
            laws = []  # two laws for one quantity belong to two cases
        for law in [*laws, fact]:
            scope = self._adopted(scope, law)
        return scope

    def _adopted(self, scope: Scope, fact: Fact) -> Scope:
        """With the fact, if it says something new and displaces nothing."""
        tied = self.archive.tied(scope, fact.equation)
        with suppress(*FAILURES):
            standing = self.solver.standing(fact.equation, tied.facts)
            is_welcome = fact.scope == scope.number or not (
                standing.collapses or self._kills(fact, tied)
            )
            if not standing.follows and is_welcome and self.solver.admits((*tied.facts, fact)):
                return tied.adding(fact)
        return scope

    def _sets_in(self, goal: Equation) -> set[Symbol]:
        """The sets of voltages and of currents that it speaks of."""
        keys = (self.families.key(symbol) for symbol in symbols(goal) if forms.is_signal(symbol))
        return {key for key in keys if key in self.families.ties or key.index == BETWEEN}

    def after_slip(self, scope: Scope, link: Link, goal: Equation) -> Scope:
        """The author goes on from a printed number, right or wrong. A formula is only doubted."""
        scope = valued(scope, link, goal, is_doubted=True)
        if any(map(forms.is_number, goal.children)) and forms.is_measured(goal):
            return scope
        return replace(
            scope, doubted=(*scope.doubted, self._fact(scope, link, goal))[-_SLIPS_KEPT:]
        )

    def carried_slip(self, scope: Scope, goal: Equation) -> Link | None:
        """The reported line from which the goal follows, if there is one."""
        for doubted in reversed(scope.doubted):
            if doubted.subject in symbols(goal):
                others = [f for f in scope.facts if doubted.subject not in symbols(f.equation)]
                for facts in ([doubted], [*(f for f in others if f.kind != "tie"), doubted]):
                    with suppress(*FAILURES):
                        if self.solver.standing(goal, facts).follows and self.solver.is_alive(
                            goal, facts
                        ):
                            return doubted.link
        return None

    def admitted(
        self, scope: Scope, link: Link, goal: Equation, role: Role, standing: Standing | None
    ) -> Scope:
        """For a link that is taken on trust."""
        if role in (roles.DATUM, roles.WORKED, roles.CONSTANT):
            is_equation = not link.is_inner and not forms.data_in(goal) and role != roles.CONSTANT
            scope = valued(scope, link, goal, is_new=True)
            if not (is_equation or self._is_exact_member(goal)):
                return scope
        if standing is None or (
            link.is_inner
            and ((role.name == "claim" and has_matrix(goal)) or forms.is_like_identity(goal))
        ):
            return scope
        fact = self._fact(scope, link, goal)
        if role == roles.STEP:
            fact = replace(fact, kind="condition")
        if fact.subject and not link.is_inner:
            scope = scope.forgetting(fact.subject) if not forms.data_in(goal) else scope
        if forms.is_plain(goal) or link.is_inner:
            scope = valued(scope, link, goal, is_new=True)
        if fact.kind == "law" and self._defines_set_anew(scope, fact):
            kept = [*scope.theorems, *(f for f in scope.facts if f.run == fact.run)]
            kept = [replace(f, scope=scope.number + 1, subject=None) for f in kept]
            keys, scope = scope.keys, self._sibling(scope, link, "a new law for a whole set", kept)
            scope = self.archive.tied(replace(scope, keys=keys), goal)
            fact, standing = replace(fact, scope=scope.number), None
        if fact.kind == "law":
            self.archive.note(fact)
            if len(self._sets_in(goal)) > 1 and not link.is_inner:
                scope, standing = self._without_inherited(scope), None
        return self._assumed(scope, fact, standing)

    def _defines_set_anew(self, scope: Scope, fact: Fact) -> bool:
        """Whether it defines a sequence of a set whose three phases have laws, or the reverse."""
        roles = self.families.roles
        own = roles.get(fact.subject) if isinstance(fact.subject, Symbol) else None
        if own is None or own.family not in self.families.ties:
            return False
        others = [
            roles.get(f.subject)
            for f in scope.facts
            if f.kind == "law" and isinstance(f.subject, Symbol)
        ]
        kinds = [role.sequence is None for role in others if role and role.family == own.family]
        return kinds.count(own.sequence is not None) == len(self.families.labelling.phases[0])

    def _is_exact_member(self, goal: Equation) -> bool:
        """As V_b = a², which is algebra more than it is data."""
        is_tied = not self.archive.keys(goal).isdisjoint(self.families.ties)
        return is_tied and not forms.is_measured(goal)

    def _fact(self, scope: Scope, link: Link, goal: Equation) -> Fact:
        is_condition = forms.is_condition(goal, self.families) or bool(forms.data_in(goal))
        name, sets = forms.subject(goal), self._sets_in(goal)
        keys = self.archive.keys(goal)
        is_condition |= len(keys) == 1 and keys <= self.families.ties.keys()
        is_condition |= forms.given_phase(goal, self.families) is not None
        is_result = len(sets) == 1 and (name is None or self.archive.keys(name) >= sets)
        kind: Kind = "condition" if is_condition or is_result else "law"
        if isinstance(goal.first, Matrix) and all(map(forms.is_name, goal.first.parts)):
            name = goal.first if kind == "law" else None
        if link.is_inner and name == ungrouped(goal.first):
            name = None  # the link before has defined it
        return Fact(goal, kind, scope.number, link, name)

    def _fits(self, fact: Fact, scope: Scope, standing: Standing) -> bool:
        """The entries of a matrix may together force to zero what none does alone."""
        if standing.collapses or not has_matrix(fact.equation):
            return not standing.collapses
        says_zero = ZERO in walk(fact.equation)
        return self._leaves_alive(fact, scope) if says_zero else not self._kills(fact, scope)

    def _kills(self, fact: Fact, scope: Scope) -> bool:
        """Whether it would force to zero a member of a set that it speaks of."""
        members = self.families.members
        signals = [s for key in self._sets_in(fact.equation) for s in members.get(key, ())]
        try:
            before, after = map(self.solver.point, (scope.facts, (*scope.facts, fact)))
            return any(is_alive_at([s], before) and not is_alive_at([s], after) for s in signals)
        except FAILURES:
            return True

    def _leaves_alive(self, fact: Fact, scope: Scope) -> bool:
        try:
            return self.solver.is_alive(fact.equation, (*scope.facts, fact))
        except FAILURES:
            return False

    def _assumed(self, scope: Scope, fact: Fact, standing: Standing | None = None) -> Scope:
        """With the fact, and without what it displaces."""
        old = scope.definition(fact.subject)
        if (
            old
            and old.kind != "given"
            and not (old.link and fact.link and old.link.statement is fact.link.statement)
        ):
            is_stipulated = (fact.kind == "condition" and old.kind == "law") or (
                forms.is_plain(fact.equation) and old.run == fact.run
            )
            if not is_stipulated:
                scope, standing = scope.without([old]), None
        for _ in range(_ATTEMPTS):
            try:
                standing = standing or self.solver.standing(fact.equation, scope.facts)
            except FAILURES:
                return scope
            if standing.follows:
                return scope
            rivals = [f for f in standing.bearing if f.scope != ALWAYS]
            earlier = [f for f in rivals if f.run != fact.run or not scope.owns(f)]
            is_meant = forms.is_plain(fact.equation) and not earlier
            is_phase = fact.subject in self.families.roles and not earlier
            if is_phase or (fact.kind == "condition" and all(x.kind == "law" for x in earlier)):
                is_meant = is_meant or self._leaves_alive(fact, scope)
            says_zero = ZERO in fact.equation.children and not rivals
            if (is_meant or says_zero or self._fits(fact, scope, standing)) and self.solver.admits(
                (*scope.facts, fact)
            ):
                return scope.adding(fact)
            if not rivals:
                return scope
            if fact.kind == "condition" and any(f.kind == "condition" for f in earlier):
                assert fact.link
                kept = self._beside(scope, fact.link)
                scope = self._sibling(
                    scope, fact.link, "a condition that the lines before exclude", kept
                )
                scope = self.archive.tied(
                    replace(scope, keys=self.archive.keys(fact.equation)), fact.equation
                )
                fact = replace(fact, scope=scope.number)
            else:
                inherited = [f for f in rivals if not scope.owns(f)]
                scope = scope.without(
                    inherited or (earlier or rivals)[: 1 if len(rivals) < 3 else None]
                )
            standing = None
        return scope
