"""The fold over a document: each link gets a role and a verdict, and leaves a scope behind."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from symfort.checker import forms, gate, roles
from symfort.checker.certainty import tempered
from symfort.checker.evidence import Support
from symfort.checker.links import Link, Reading
from symfort.checker.numeric.arithmetic import gap_between
from symfort.checker.premises import Premises
from symfort.checker.reading.names import Resolved, binding
from symfort.checker.roles import Role
from symfort.checker.rules import RULES, false_frame, false_identity, wrong_unit
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.checker.scopes import Fact, Scope
from symfort.checker.search import Search
from symfort.checker.solver import FAILURES, Standing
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


class Binder:
    def __init__(self, reading: Reading, links: Sequence[Link], given: Sequence[Equation]) -> None:
        self.reading = reading
        self.search = Search(reading)
        self.solver, self.archive = self.search.solver, self.search.archive
        self.premises = Premises(self.search)
        self.start = self.premises.first_scope(given)
        self._bindings: dict[Symbol, Fact] = {}
        self._links = links
        self._places = {link: k for k, link in enumerate(links)}

    def step(self, scope: Scope, link: Link) -> tuple[Judgement, Scope]:
        scope = self.premises.entered(scope, link, self._previous(link))
        names = self.reading.names.resolve(link.equation)
        judgement, after = self._judged(scope, link, names)
        self.search.note(link, after, names, not judgement.diagnosis, bool(judgement.doubt))
        keys = after.keys | self.archive.keys(link.equation)
        return judgement, replace(after, keys=keys, faulty=_right_side_at_fault(judgement))

    def _previous(self, link: Link) -> Link | None:
        return self._links[k - 1] if (k := self._places[link]) else None

    def _judged(self, scope: Scope, link: Link, names: Resolved) -> tuple[Judgement, Scope]:
        """A proof from near by is sought, then the rules are asked, and then a proof from afar."""
        named = binding(link.equation)
        if named and named[0] not in self._bindings and named[0] not in names.guessed:
            self._bind(*named, link, scope)
            return self._of_names(scope, link, names, false_frame.RULE), scope
        if names.unknown:
            return self._of_names(scope, link, names, false_identity.RULE), scope
        case, doubt = self._case(scope, link, names)
        goal, scope = case.goal, case.scope
        if support := self.search.near(link, goal, scope, case.standing):
            return self._against_antecedent(case, support) or self._proved(case, support, names)
        case = self._with_role(case, names)
        judgement = self._diagnosed(case, doubt)
        if judgement.diagnosis:
            return judgement, self.premises.after_slip(scope, link, goal)
        if support := self.search.afar(link, goal, scope):
            judgement = Judgement(link, roles.PROVED, scope, self._as_written(link, support, names))
            if link.is_inner and forms.is_worked_on_both_sides(goal):
                return judgement, scope  # a step that follows from elsewhere is no condition here
        elif scope.faults(link):
            return judgement, self.premises.after_slip(scope, link, goal)
        elif named and not link.is_inner and (named[0] not in names.guessed or _is_3x3(named[1])):
            self._bind(*named, link, scope)
            return Judgement(link, roles.DEFINITION, scope), scope
        return judgement, self.premises.admitted(scope, link, goal, case.role, case.standing)

    def _of_names(self, scope: Scope, link: Link, names: Resolved, rule: Rule) -> Judgement:
        """A link that names a matrix, or has names with no entries, is no part of a scope."""
        if support := self.search.in_names(link, scope, names):
            return Judgement(link, roles.PROVED, scope, support)
        case = Case(link, link.equation, roles.DEFINITION, scope, None, self.search)
        return self._ruled(case, [rule]) or Judgement(link, roles.DEFINITION, scope)

    def _case(self, scope: Scope, link: Link, names: Resolved) -> tuple[Case, str]:
        """The link in the scope that it needs, and the reason if it cannot be solved there."""
        goal = link.equation
        goal = Equation(*unfold(goal, names.table).children) if names.table else goal
        scope = self.premises.prepared(scope, link, goal)
        standing, doubt = self._standing(goal, scope)
        if doubt and scope.facts and not self._standing(goal, Scope())[1]:
            scope = self.premises.lightened(scope, link, goal)
            standing, doubt = self._standing(goal, scope)
        return Case(link, goal, roles.PROVED, scope, standing, self.search, names.table), doubt

    def _standing(self, goal: Equation, scope: Scope) -> tuple[Standing | None, str]:
        is_constant = not symbols(goal) and not any(isinstance(x, Opaque) for x in walk(goal))
        if is_constant or (forms.data_in(goal) and forms.is_measured(goal)):
            return None, ""
        try:
            return self.solver.standing(goal, scope.facts), ""
        except FAILURES as error:
            return None, str(error)

    def _with_role(self, case: Case, names: Resolved) -> Case:
        link, goal, scope, k = case.link, case.goal, case.scope, self._places[case.link]
        has_numbers = bool(scope.values) and self.search.calculator.numbers(goal, scope) is not None
        return replace(
            case,
            role=roles.role_of(link, goal, scope, case.standing, case.families, has_numbers),
            bindings=self._cited(names),
            is_guessed=bool(names.guessed),
            earlier=self._links[max(0, k - _NEIGHBOURS) : k],
            later=self._links[k + 1 : k + 1 + _NEIGHBOURS],
        )

    def _proved(self, case: Case, support: Support, names: Resolved) -> tuple[Judgement, Scope]:
        link, scope = case.link, case.scope
        self.search.note_proof(case.goal, support)
        after = self.premises.after_proof(scope, link, case.goal, support)
        return Judgement(link, roles.PROVED, scope, self._as_written(link, support, names)), after

    def _against_antecedent(self, case: Case, support: Support) -> tuple[Judgement, Scope] | None:
        """A link that only puts the condition before its arrow in other terms follows from that."""
        link, goal, scope = case.link, case.goal, case.scope
        last = scope.facts[-1] if scope.facts else None
        if not (link.statement.after_arrow and link.k == 0 and last and last.link):
            return None
        is_before = last.link is self._previous(link) and last.link.line == link.line
        is_alike = self.archive.keys(last.equation) == self.archive.keys(goal)
        is_restated = is_before and is_alike and forms.is_plain(last.equation)
        if not is_restated or forms.is_plain(goal) or not support.facts or last in support.facts:
            return None
        alone = replace(scope, facts=tuple(f for f in scope.facts if f.kind == "tie" or f is last))
        standing, doubt = self._standing(goal, alone)
        if standing is None or standing.follows:
            return None
        step = Case(link, goal, roles.STEP, alone, standing, self.search)
        judgement = self._diagnosed(step, doubt)
        return (judgement, scope) if judgement.diagnosis else None

    def _diagnosed(self, case: Case, doubt: str) -> Judgement:
        link, role, goal = case.link, case.role, case.goal
        plain = Judgement(link, role, case.scope)
        if case.scope.faults(link):
            return replace(plain, doubt="its left side is at fault, as was reported")
        if doubt and (not forms.is_like_identity(goal) or self._standing(goal, Scope())[1]):
            is_open = role.name == "claim" or link.is_inner or not forms.subject(goal)
            unsolved = replace(plain, doubt=doubt if is_open else "")
            return self._ruled(case, [wrong_unit.RULE]) or unsolved
        if found := self._ruled(case, RULES.values()):
            return found
        is_taken_on = not link.is_inner and forms.subject(goal) is not None
        is_taken_on |= bool(forms.data_in(goal)) and all(map(forms.is_name, link.sides_so_far()))
        if not is_taken_on and (not role.may_rebind or (role == roles.WORKED and link.is_inner)):
            return replace(plain, doubt=self._why_open(case))
        return plain

    def _ruled(self, case: Case, rules: Iterable[Rule]) -> Judgement | None:
        """What the first rule to speak says, unless the gate bars them all."""
        plain = Judgement(case.link, case.role, case.scope)
        for rule in () if gate.barred(case.link, case.goal, self.reading.letters) else rules:
            with suppress(*FAILURES):
                if diagnosis := rule.check(case):
                    slip = diagnosis.uses and self.premises.carried_slip(case.scope, case.goal)
                    if slip:
                        return replace(plain, doubt=f"it carries on the slip of line {slip.line}")
                    return replace(plain, diagnosis=tempered(case, diagnosis), rule=rule.name)
        return None

    def _why_open(self, case: Case) -> str:
        reason = gate.barred(case.link, case.goal, self.reading.letters)
        if not reason and case.role == roles.CONSTANT:
            reason = gap_between(case.goal, case.goal, case.link.is_approximate).reason
        return reason or "it was not proved, and nothing shows a slip"

    def _bind(self, name: Symbol, value: Node, link: Link, scope: Scope) -> None:
        self.reading.names.bound[name] = value
        self._bindings[name] = Fact(Equation(name, value), "law", scope.number, link)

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


def _is_3x3(value: Node) -> bool:
    return isinstance(value, Matrix) and len(value.parts) == 9


def _right_side_at_fault(judgement: Judgement) -> Link | None:
    diagnosis = judgement.diagnosis
    if diagnosis is None:
        return None
    side = diagnosis.mends[0].side if diagnosis.mends else (diagnosis.blamed or (None, 1))[1]
    return judgement.link if side else None
