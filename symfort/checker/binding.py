"""The fold over a document: each link gets a role and a verdict, and leaves a scope behind."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from symfort.checker import forms, gate, roles
from symfort.checker.archive import Archive
from symfort.checker.axis_rows import by_convention
from symfort.checker.evidence import Support
from symfort.checker.links import Link, Reading
from symfort.checker.matrices import Matrices
from symfort.checker.numeric.arithmetic import gap_between
from symfort.checker.numeric.recall import Recall
from symfort.checker.premises import Premises
from symfort.checker.reading.names import Resolved, binding
from symfort.checker.roles import Role
from symfort.checker.rules import RULES, false_frame
from symfort.checker.rules.case import Case, Diagnosis
from symfort.checker.scopes import Fact, Scope
from symfort.checker.search import Search
from symfort.checker.solver import FAILURES, Solver, Standing
from symfort.formula.build import unfold
from symfort.formula.tree import Equation, Matrix, Node, Opaque, Symbol, symbols, walk
from symfort.proof import kernel

_NEIGHBOURS = 6


@dataclass(frozen=True)
class Judgement:
    """All that was found out about one link. Evidence alone sets its verdict."""

    link: Link
    role: Role
    scope: Scope
    support: Support | None = None
    diagnosis: Diagnosis | None = None
    rule: str = ""
    doubt: str = ""  # why it is undecided


def _is_square(value: Node) -> bool:
    return isinstance(value, Matrix) and len(value.parts) == 9


def _why_open(case: Case) -> str:
    reason = ""
    if case.role == roles.CONSTANT:
        reason = gap_between(case.goal, case.goal, case.link.is_approximate).reason
    return reason or "it was not proved, and nothing shows a slip"


class Binder:
    def __init__(self, reading: Reading, links: Sequence[Link], given: Sequence[Equation]) -> None:
        self.reading = reading
        self.solver = Solver()
        self.archive = Archive(reading.families, self.solver)
        self.search = Search(reading, self.solver, self.archive)
        self.premises = Premises(self.search)
        self.recall = Recall(self.search.calculator)
        self.matrices = Matrices()
        self.start = self.premises.first_scope(given)
        self._bindings: dict[Symbol, Fact] = {}
        self._links = links
        self._places = {link: k for k, link in enumerate(links)}
        self._faulty: Link | None = None

    def step(self, scope: Scope, link: Link) -> tuple[Judgement, Scope]:
        scope = self.premises.entered(scope, link, self._previous(link))
        judgement, after = self._judged(scope, link)
        self.recall.history.note(link, after, not judgement.diagnosis)
        keys = self.archive.keys(link.equation)
        self.archive.seen |= keys
        return judgement, replace(after, keys=after.keys | keys)

    def _previous(self, link: Link) -> Link | None:
        return self._links[k - 1] if (k := self._places[link]) else None

    def _beside(self, link: Link) -> list[Link]:
        """The links round it with no prose between."""
        k = self._places[link]
        near = self._links[max(0, k - _NEIGHBOURS) : k + _NEIGHBOURS + 1]
        return [x for x in near if x is not link and x.statement.run == link.statement.run]

    def _judged(self, scope: Scope, link: Link) -> tuple[Judgement, Scope]:
        names = self.reading.names.resolve(link.equation)
        if self._names_a_matrix(link, names, scope):
            self.matrices.note(link, scope)
            return self._defined(link, scope), self._bind(link, scope)
        if names.unknown:
            return self._with_unknown_names(scope, link), scope
        goal = (
            Equation(*unfold(link.equation, names.table).children) if names.table else link.equation
        )
        scope = self.premises.prepared(scope, link, goal)
        standing, doubt = self._standing(goal, scope)
        if doubt and scope.facts and not self._standing(goal, Scope())[1]:
            scope = self.premises.lightened(scope, link, goal)
            standing, doubt = self._standing(goal, scope)
        support = None if link.statement.is_declared else self.search.support(goal, scope, standing)
        antecedent = self._antecedent(link, goal, scope)
        if support and not (antecedent and support.facts and antecedent not in support.facts):
            return self._proved(link, goal, scope, support, names)
        if support:
            return self._against_antecedent(link, goal, scope, antecedent) or self._proved(
                link, goal, scope, support, names
            )
        has_numbers = bool(scope.values) and self.search.calculator.numbers(goal, scope) is not None
        role = roles.role_of(link, goal, scope, standing, self.reading.families, has_numbers)
        case = Case(
            link,
            goal,
            role,
            scope,
            standing,
            self.search,
            names.table,
            self._cited(names),
            bool(names.guessed),
            self._beside(link),
            self._previous(link),
        )
        judgement = self._diagnosed(case, doubt)
        if not judgement.diagnosis and standing and not link.statement.is_declared:
            if support := self.search.in_earlier_scopes(goal, scope):
                return self._proved(link, goal, scope, support, names)
        if not judgement.diagnosis and not link.statement.is_declared:
            if support := self.recall.support(link, goal, scope):
                proved = Judgement(
                    link, roles.PROVED, scope, self._as_written(link, support, names)
                )
                return proved, self.premises.admitted(scope, link, goal, role, standing)
        if judgement.diagnosis or link.before is self._faulty is not None:
            return judgement, self.premises.after_slip(scope, link, goal)
        if (
            (found := binding(link.equation))
            and (found[0] not in names.guessed or _is_square(found[1]))
            and not link.is_inner
        ):
            return replace(judgement, role=roles.DEFINITION, doubt=""), self._bind(link, scope)
        if not link.statement.is_declared and (support := by_convention(goal, self.solver)):
            judgement = Judgement(link, roles.PROVED, scope, self._as_written(link, support, names))
        return judgement, self.premises.admitted(scope, link, goal, role, standing)

    def _defined(self, link: Link, scope: Scope) -> Judgement:
        """A name may be given to any matrix, but one that is nearly Clarke's deserves a query."""
        case = Case(link, link.equation, roles.DEFINITION, scope, None, self.search)
        with suppress(*FAILURES):
            if not gate.barred(link, link.equation, self.reading.letters):
                if diagnosis := false_frame.check(case):
                    return Judgement(link, case.role, scope, None, diagnosis, false_frame.RULE.name)
        return Judgement(link, roles.DEFINITION, scope)

    def _proved(
        self, link: Link, goal: Equation, scope: Scope, support: Support, names: Resolved
    ) -> tuple[Judgement, Scope]:
        if not support.proved.is_rounded and any(fact.kind == "law" for fact in support.facts):
            self.search.proofs.setdefault(goal, support)
        after = self.premises.after_proof(scope, link, goal, support)
        return Judgement(link, roles.PROVED, scope, self._as_written(link, support, names)), after

    def _antecedent(self, link: Link, goal: Equation, scope: Scope) -> Fact | None:
        """The condition before the arrow, where the link only puts it in other terms."""
        last = scope.facts[-1] if scope.facts else None
        if not (link.statement.after_arrow and link.k == 0 and last and last.link):
            return None
        is_before = last.link is self._previous(link) and last.link.line == link.line
        is_alike = self.archive.keys(last.equation) == self.archive.keys(goal)
        return (
            last
            if is_before and is_alike and forms.is_plain(last.equation) and not forms.is_plain(goal)
            else None
        )

    def _against_antecedent(
        self, link: Link, goal: Equation, scope: Scope, antecedent: Fact | None
    ) -> tuple[Judgement, Scope] | None:
        alone = replace(
            scope, facts=tuple(f for f in scope.facts if f.kind == "tie" or f is antecedent)
        )
        standing, doubt = self._standing(goal, alone)
        if standing is None or standing.follows:
            return None
        judgement = self._diagnosed(
            Case(link, goal, roles.STEP, alone, standing, self.search), doubt
        )
        return (judgement, scope) if judgement.diagnosis else None

    def _standing(self, goal: Equation, scope: Scope) -> tuple[Standing | None, str]:
        is_constant = not symbols(goal) and not any(isinstance(x, Opaque) for x in walk(goal))
        if is_constant or (forms.data_in(goal) and forms.is_measured(goal)):
            return None, ""
        try:
            return self.solver.standing(goal, scope.facts), ""
        except FAILURES as error:
            return None, str(error)

    def _diagnosed(self, case: Case, doubt: str) -> Judgement:
        link, role = case.link, case.role
        plain = Judgement(link, role, case.scope)
        if link.before is not None and link.before is self._faulty:
            return replace(plain, doubt="its left side is at fault, as was reported")
        if doubt and (
            not forms.is_like_identity(case.goal) or self._standing(case.goal, Scope())[1]
        ):
            is_open = role.name == "claim" or link.is_inner or not forms.subject(case.goal)
            return replace(plain, doubt=doubt if is_open else "")
        barred = gate.barred(link, case.goal, self.reading.letters)
        for rule in RULES.values() if not barred else ():
            with suppress(*FAILURES):
                if diagnosis := rule.check(case):
                    if diagnosis.uses and (
                        earlier := self.premises.carried_slip(case.scope, case.goal)
                    ):
                        return replace(
                            plain, doubt=f"it carries on the slip of line {earlier.line}"
                        )
                    is_right = (
                        diagnosis.mends[0].side
                        if diagnosis.mends
                        else (diagnosis.blamed or (link, 1))[1]
                    )
                    self._faulty = link if is_right else None
                    return replace(plain, diagnosis=diagnosis, rule=rule.name)
        is_taken_on = not link.is_inner and forms.subject(case.goal) is not None
        is_taken_on |= bool(forms.data_in(case.goal)) and all(
            map(forms.is_name, link.sides_so_far())
        )
        if not is_taken_on and (not role.may_rebind or (role == roles.WORKED and link.is_inner)):
            return replace(plain, doubt=barred or _why_open(case))
        return plain

    def _names_a_matrix(self, link: Link, names: Resolved, scope: Scope) -> bool:
        """Whether it gives a matrix to a name that has none, or to a bare letter."""
        found = binding(link.equation)
        if found is None:
            return False
        return found[0] not in self._bindings and found[0] not in names.guessed

    def _bind(self, link: Link, scope: Scope) -> Scope:
        found = binding(link.equation)
        assert found
        name, value = found
        self.reading.names.bound[name] = value
        self._bindings[name] = Fact(Equation(name, value), "law", scope.number, link)
        return scope

    def _cited(self, names: Resolved) -> list[Fact]:
        constants = self.reading.names.constants
        later = "a matrix that is defined further on"
        return [
            self._bindings.get(name)
            or Fact(Equation(name, constants[name]), "law", -2, origin=later)
            for name in names.bound
        ]

    def _as_written(self, link: Link, support: Support, names: Resolved) -> Support:
        """The proof of the link itself, from what its names stand for."""
        if not names.table or support.sorts or support.remark:
            return support
        equals = [kernel.given(Equation(name, value)) for name, value in names.table.items()]
        guesses = [
            Fact(Equation(x, names.table[x]), "tie", origin="the usual meaning of a name")
            for x in names.guessed
        ]
        proved = kernel.unfolded(link.equation, support.proved, equals)
        return replace(
            support, proved=proved, facts=(*support.facts, *self._cited(names), *guesses)
        )

    def _with_unknown_names(self, scope: Scope, link: Link) -> Judgement:
        """Matrices with no entries obey only the laws of their algebra."""
        found = self.matrices.judged(link, scope)
        if isinstance(found, Diagnosis) and not gate.barred(
            link, link.equation, self.reading.letters
        ):
            return Judgement(link, roles.STEP, scope, diagnosis=found, rule="false-identity")
        if isinstance(found, Support):
            return Judgement(link, roles.PROVED, scope, found)
        return Judgement(link, roles.DEFINITION, scope)
