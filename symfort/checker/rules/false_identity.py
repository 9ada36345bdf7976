"""A step of algebra fails."""

from functools import partial

from flint import acb

from symfort.checker import forms
from symfort.checker.reading.names import is_name
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.checker.rules.false_constant import sound_side
from symfort.checker.solver import holds_at
from symfort.exact.balls import Substitution
from symfort.formula.sorts import infer_sorts
from symfort.formula.tree import ZERO, Call, Equation, Fraction, Symbol, has_entries, symbols, walk
from symfort.proof.draws import GENERIC, draw
from symfort.proof.prover import Prover
from symfort.support.messages import say


def check(case: Case) -> Diagnosis | None:
    if any(map(is_name, symbols(case.goal))):
        return _commuted(case)
    return _step(case)


def _commuted(case: Case) -> Diagnosis | None:
    """A step in named matrices that would hold of numbers."""
    solver, goal = case.search.solver, case.goal
    if not case.link.is_inner or has_entries(goal) or not solver.any_proof(goal, ()):
        return None
    refutation = Prover().refute(Equation(*infer_sorts([goal]).apply(goal).children))
    reason = say("this holds only if the matrices commute; do they?")
    return Diagnosis(False, reason, refutation) if refutation else None


def _step(case: Case) -> Diagnosis | None:
    link, goal = case.link, case.goal
    is_alike = forms.is_like_identity(goal)
    if case.role.name != "claim" or not (is_alike or forms.is_nearly_identity(goal)):
        return None
    if forms.in_proportion(goal) or _is_scaled_zero(case):
        return None
    if not case.is_about_sets and holds_for_positive_values(case):
        return None
    holds, in_scope = case.test_under(()), case.test_under(case.scope.facts)
    side = sound_side(case, holds)
    side = sound_side(case, in_scope) if side is None else side
    mends = case.mends(holds, only=None if side is None else 1 - side)
    is_step = link.is_inner or link.after is not None
    is_shown = bool(mends) or side is not None
    if not (mends or (link.is_inner and is_alike and not _puts_numbers_in(goal))):
        return None
    if in_scope(link.equation) and case.search.solver.is_alive(goal, case.scope.facts):
        return None
    refutation = case.refutation(())
    if refutation is None:
        return None
    is_formula = any(isinstance(part, Call) for part in walk(goal)) or len(symbols(goal)) > 1
    if not (is_step or is_formula or mends[0].is_inside):
        return None
    if not is_alike and mends[0].repair.changes[0].old not in symbols(goal) and symbols(goal)[1:]:
        return None
    is_certain = is_step and is_shown and is_alike and case.are_own(())
    reason = (
        say("the two sides are not the same function")
        if is_certain
        else say("the two sides are not the same function; is a condition meant?")
    )
    blamed, is_bracketed = (link, 0) if side == 1 else None, side is not None
    return Diagnosis(
        is_certain, reason, refutation, (), mends, holds, blamed=blamed, is_bracketed=is_bracketed
    )


def _is_scaled_zero(case: Case) -> bool:
    """As in 2s + 4 = s + 2 = 0."""
    if case.link.last_side() != ZERO or has_entries(case.goal) or case.is_about_sets:
        return False
    return bool(case.search.solver.constant(Fraction(*case.goal.children), ()))


def _puts_numbers_in(goal: Equation) -> bool:
    left, right = (sum(isinstance(x, Symbol) for x in walk(side)) for side in goal.children)
    return right < left and forms.is_measured(goal.second)


def holds_for_positive_values(case: Case) -> bool:
    """The author may know that the symbols are real, or whole numbers, and need not say so."""

    def real_part(k: int, symbol: Symbol) -> acb:
        return acb(draw(symbol, k).real)

    draws = (Substitution(partial(real_part, k)) for k in (GENERIC, GENERIC + 1))
    return all(holds_at(case.goal, values) for values in draws)


RULE = Rule(
    "false-identity",
    "A step of algebra fails.",
    "Both sides are worked from the very same quantities, and differ at values that satisfy every "
    "line in force. Inside a chain that is wrong, if one slip explains it or the sides before and "
    "after agree. A link that stands alone may be an equation to be solved, so it is only a query.",
    check,
    flagged=("$$P = U(I_1 + I_2) = U I_1 - U I_2$$", "$$x^3 - 1 = (x - 1)(x^2 - x + 1)$$"),
    spared=("Solve $$x^2 + 1 = 2x + 4$$", r"$$|Z| = |R + jX| = \sqrt{R^2 + X^2}$$"),
)
