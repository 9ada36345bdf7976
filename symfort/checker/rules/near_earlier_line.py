"""A step is one sign or one label from what the lines just before it give."""

from collections.abc import Iterator, Sequence
from itertools import chain

from symfort.checker import forms
from symfort.checker.repair.changes import Change, Repair, sites
from symfort.checker.repair.mends import Mend, find_mends
from symfort.checker.roles import STEP
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.checker.scopes import Fact
from symfort.formula.build import unsigned
from symfort.formula.tree import Equation, Symbol, symbols
from symfort.proof.excuses import has_branches
from symfort.support.messages import say


def check(case: Case) -> Diagnosis | None:
    link, goal = case.link, case.goal
    if case.names or forms.is_measured(goal) or len(symbols(goal)) < 3:
        return None
    is_step = link.is_inner and forms.is_worked_on_both_sides(goal)
    row = (x for x in (*case.earlier, link) if x.line == link.line)
    is_derived = not link.is_inner and any(x.statement.after_arrow for x in row)
    inputs = [symbol for symbol in symbols(goal) if is_step or symbol != forms.subject(goal)]
    suspects = [s for s in inputs if is_step or is_derived or s in case.search.reading.strays]
    is_worked = (
        is_derived or case.role == STEP or (link.is_inner and not forms.is_name(goal.second))
    )
    signs = _signs(case) if is_worked else ()
    for mend, facts in chain(signs, _labels(case, suspects)):
        if case.search.lookback.support(link, case.scope):
            return None
        if link.is_inner or case.are_own(facts):
            refutation = case.refutation(facts)
            reason = say("this is one slip from what the lines before it give; is it mistyped?")
            holds = case.test_under(facts)
            if refutation:
                return Diagnosis(False, reason, refutation, facts, [mend], holds, facts)
    return None


def _signs(case: Case) -> Iterator[tuple[Mend, list[Fact]]]:
    """The sign of a root is a matter of choice."""
    link, (left, right) = case.link, case.goal.children
    alike = (side for side in link.sides_so_far()[:-1] if set(symbols(side)) == set(symbols(right)))
    own = ([Fact(Equation(left, side), "law", case.scope.number, link.before)] for side in alike)
    others = case.search.lookback.just_before(case.goal, link, case.scope)
    for facts in () if has_branches(case.goal) else chain(own, others):
        for mend in find_mends(link, lambda _: (), case.test_under(facts)):
            _, old, new = mend.repair.changes[0]
            if mend.is_inside and unsigned(old) == unsigned(new):
                yield mend, facts


def _labels(case: Case, suspects: Sequence[Symbol]) -> Iterator[tuple[Mend, list[Fact]]]:
    lookback, sides = case.search.lookback, case.goal.children
    places = ((k, path, x) for k, side in enumerate(sides) for path, x, _ in sites(side))
    for k, path, old in places:
        if not isinstance(old, Symbol) or old not in suspects or not old.index:
            continue
        for new in lookback.recent_symbols(old.name):
            if new != old and new.index and new.mark == old.mark:
                repair = Repair(1, (Change(path, old, new),))
                mended = Equation(
                    *(repair.applied(x) if n == k else x for n, x in enumerate(sides))
                )
                for facts in lookback.just_before(mended, case.link, case.scope):
                    if case.test_under(facts)(mended):
                        yield Mend(case.link, k, repair, mended, 1), facts


RULE = Rule(
    "near-earlier-line",
    "A step is one sign or one label from what the lines just before it give.",
    "A step inside a chain, with working on both sides, is seldom a new definition. Nor is a line "
    "with a symbol that the document has nowhere else. If such a link would follow from up to "
    "three of the last twelve, but for one sign or one label, it gets a query.",
    check,
    flagged=(
        "$$U_1 I_1 = U_2 I_2$$\n\n# Together\n\n$$S = U_1 (I_1 - I_2) = (U_1 + U_2) I_2$$",
        r"$$P = W f$$ $$W = \frac12 L_m I^2$$ So in all $$P = \frac12 L_1 I^2 f$$",
    ),
    spared=("$$I_1 = S / U_1$$ and on the other side $$I_2 = S / U_2$$",),
)
