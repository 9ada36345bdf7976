"""A claim fails in its scope."""

from collections.abc import Iterator, Sequence

from symfort.checker import forms
from symfort.checker.repair.mends import Mend, Test
from symfort.checker.roles import CONDITION, DATUM, STEP, TRANSFORM, WORKED, is_comparable
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.checker.rules.false_constant import sound_side
from symfort.checker.rules.false_identity import holds_for_positive_values
from symfort.checker.scopes import Fact
from symfort.checker.solver import FAILURES, Standing
from symfort.formula.tree import ALPHA, Symbol, contains, symbols
from symfort.support.messages import say

_EARLIER_SCOPES = 2
_REACH = 6  # a query is not raised from further back than so many scopes


def check(case: Case) -> Diagnosis | None:
    if case.standing is None or (case.role in (WORKED, DATUM) and forms.is_measured(case.goal)):
        return None
    if forms.is_plain(case.goal) and case.role != STEP:
        return None
    for facts, standing, holds in _contexts(case):
        is_own = facts is case.scope.facts
        side = sound_side(case, holds) if is_own else None
        is_bracketed = side == 0 and standing is not None and _brings_nothing_new(case, standing)
        mends = case.mends(holds, only=None if side is None else 1 - side)
        if mends and _is_its_neighbour(case, mends[0]):
            return None
        if not (mends or is_bracketed or (standing and standing.is_near)):
            continue
        uses = _uses(case, facts, mends)
        lines = [fact for fact in uses if fact.kind != "tie"]
        if case.role == TRANSFORM and not lines:
            return None  # a row by itself has a rule of its own
        if not is_bracketed and not _is_telling(case, uses, mends):
            return None
        if not case.search.solver.is_alive(case.goal, uses):
            continue
        refutation = case.refutation(facts)
        if refutation is None:
            return None
        is_certain = (
            is_own and case.role.name == "claim" and case.is_about_sets and case.are_own(uses)
        )
        is_certain &= is_bracketed or _is_derived(case, lines, mends)
        is_certain &= _is_local(case, lines) or not _follows_a_doubt(case)
        reason = (
            say("it does not follow from the lines before it")
            if is_certain
            else say("this does not follow from the lines before it; is it a new case?")
        )
        return Diagnosis(is_certain, reason, refutation, uses, mends, holds, facts)
    return None


def _contexts(case: Case) -> Iterator[tuple[Sequence[Fact], Standing | None, Test]]:
    """Its own scope if it is a claim there, and in our subject also what it might follow from."""
    goal, families = case.goal, case.families
    is_given = case.role == CONDITION and forms.given_phase(goal, families)
    is_law = len(symbols(goal)) > 2 and not (is_given or forms.is_condition(goal, families))
    is_familiar = case.is_about_sets and case.search.archive.keys(goal) <= case.scope.keys
    is_about_sequences = any(
        s in families.roles and families.roles[s].sequence for s in symbols(goal)
    )
    if case.role.name == "claim" or (is_law and is_familiar and is_about_sequences):
        yield case.scope.facts, case.standing, case.test_under(case.scope.facts)
    if not (families.votes and is_law):
        return
    for facts, standing in case.search.wider(goal, case.scope):
        oldest = min((fact.scope for fact in facts if fact.link), default=case.scope.number)
        if is_comparable(standing, families) and case.scope.number - oldest <= _REACH:
            yield facts, standing, case.test_under(facts)
    if case.is_about_sets:
        for frozen in case.search.archive.scopes_about(case.goal)[:_EARLIER_SCOPES]:
            if case.scope.number - frozen.scope.number <= _REACH:
                yield frozen.scope.facts, None, case.test_under(frozen.scope.facts)


def _is_its_neighbour(case: Case, mend: Mend) -> bool:
    """Nobody meant to write the same line twice in a row."""
    together = (fact for fact in case.scope.facts if fact.run == case.link.statement.run)
    return any(fact.equation == mend.mended for fact in together)


def _brings_nothing_new(case: Case, standing: Standing) -> bool:
    assert case.link.after
    keys = case.search.archive.keys
    return keys(case.goal.second) <= keys(
        case.goal.first, case.link.after.equation.second, *standing.left
    )


def _uses(case: Case, facts: Sequence[Fact], mends: Sequence[Mend]) -> Sequence[Fact]:
    try:
        return case.search.solver.standing(
            case.resolved(mends[0].mended) if mends else case.goal, facts
        ).bearing
    except FAILURES:
        return ()


def _is_telling(case: Case, uses: Sequence[Fact], mends: Sequence[Mend]) -> bool:
    """Outside our subject, one edit often leads from a formula to its sibling for another case."""
    if mends and case.role != STEP and mends[0].side == 0 and forms.is_name(case.goal.first):
        return False  # a line for one quantity is seldom meant for another
    is_tied = contains(case.goal, ALPHA) or any(fact.kind == "tie" for fact in uses)
    if case.is_about_sets or (case.families.votes and is_tied):
        return not (mends and not mends[0].is_inside and len(uses) < 5 and case.role != STEP)
    if holds_for_positive_values(case) or not case.are_own(uses):
        return False
    if mends and isinstance(mends[0].repair.changes[0].old, Symbol):
        return case.role == STEP and _is_local(case, uses)
    return case.role == STEP or not mends or len(uses) > 1


def _is_local(case: Case, lines: Sequence[Fact]) -> bool:
    statement = case.link.statement
    return all(f.link and f.run == statement.run and f.link.line == case.link.line for f in lines)


def _follows_a_doubt(case: Case) -> bool:
    """A reported definition was left out of the scope, and may be what the link rests on."""
    defined = (f.subject for f in case.scope.doubted if f.link and f.link.after is None)
    return any(name in symbols(case.goal) for name in defined)


def _is_derived(case: Case, lines: Sequence[Fact], mends: Sequence[Mend]) -> bool:
    """Whether it rests on its own statement alone, or is too long to be a new definition."""
    if case.role == STEP and _is_local(case, lines):
        return True
    return len(symbols(case.goal)) > 4 and (not mends or mends[0].is_inside)


RULE = Rule(
    "does-not-follow",
    "A claim fails in its scope.",
    "The lines in force determine both sides, they differ, and the link is one slip from "
    "following, or right in most of its terms. Words may have begun a new case, so this is a "
    "query. It is wrong only where it is about phases and sequences, rests on its own scope "
    "alone, and is either too long to be a new definition or stands between two sides that agree.",
    check,
    flagged=(
        r"$$V_b = V_0 + a^2 V_1 + a V_2$$ $$V_0 = -Z_0 I_0, V_1 = E - Z_1 I_1, V_2 = -Z_2 I_2$$ "
        r"$$V_a = R I_a, I_b = I_c = 0$$ $$I_0 = \frac{E}{Z_0 + Z_1 + Z_2 + R}$$",
    ),
    spared=("For a star $$I = V / Z$$ and for a delta of the same legs $$I = 3 V / Z$$",),
)
