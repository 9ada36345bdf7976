"""Two numbers differ."""

from symfort.checker import forms
from symfort.checker.numeric.arithmetic import gap_between
from symfort.checker.numeric.rereadings import holds_otherwise
from symfort.checker.repair.mends import Test
from symfort.checker.roles import CONSTANT
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.checker.rules.wrong_number import runs_on
from symfort.exact.rounding import is_printed
from symfort.formula.tree import Equation, J, Symbol
from symfort.support.messages import say


def check(case: Case) -> Diagnosis | None:
    if case.role != CONSTANT or (forms.is_measured(case.goal) and not case.names):
        return None
    goal = case.goal
    if case.names and isinstance(case.link.equation.first, Symbol) and not case.link.is_inner:
        return None  # the name is bound anew
    if goal.first == J and not case.link.is_inner:
        return None  # the letter is a counter
    if all(map(is_printed, goal.children)) and case.link.statement.after_arrow:
        return None  # an argument that arrives at 0 = 1 means to
    if gap_between(goal, goal, case.link.is_approximate).size != "certainly":
        return None
    if not case.names and holds_otherwise(case.link, goal):
        return None
    refutation, holds = case.refutation(()), case.test_under(())
    if refutation is None:
        return None
    if case.link.after and is_printed(case.link.last_side()) and runs_on(case):
        reason = say("the working gives a slightly different result; is a digit wrong?")
        return Diagnosis(False, reason, refutation, case.bindings)
    side = sound_side(case, holds)
    mends = case.mends(holds, only=None if side is None else 1 - side)
    is_certain = case.are_own(())
    reason = (
        say("the two sides are different numbers")
        if is_certain
        else say("the two sides differ with the matrices as last defined; is another one meant?")
    )
    return Diagnosis(
        is_certain,
        reason,
        refutation,
        case.bindings,
        mends,
        holds,
        blamed=(case.link, 0) if side == 1 else None,
    )


def sound_side(case: Case, holds: Test) -> int | None:
    """The side that agrees with the far side of the link before, or after."""
    link = case.link
    if link.after and holds(Equation(link.equation.first, link.after.equation.second)):
        return 0
    if link.before and holds(Equation(link.before.equation.first, link.equation.second)):
        return 1
    return None


RULE = Rule(
    "false-constant",
    "Two exact numbers differ.",
    "The link has no symbols and no measured data, so it can only be a claim. Its sides are "
    "evaluated in ball arithmetic, and do not meet.",
    check,
    flagged=(r"With $a = e^{j2\pi/3}$, $1 + a = a^2$.", r"$$\sin 120^\circ = \frac{2}{\sqrt3}$$"),
    spared=(r"With $a = e^{j2\pi/3}$, it is a mistake to write $1 + a = a^2$.", "$$01 + 01 = 10$$"),
)
