"""A row or the matrix of Clarke's or Park's transform is off."""

from collections.abc import Iterator

from symfort.checker.axis_rows import Rows, rows_of, uses_of_matrix
from symfort.checker.repair.mends import find_mends
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.formula.tree import Equation, Symbol, symbols
from symfort.support.messages import say


def _readings(goal: Equation) -> Iterator[tuple[Equation, Rows]]:
    """The link itself, or else each use of the matrix that it gives a name to."""
    if rows := rows_of(goal):
        yield goal, rows
    elif len(symbols(goal.first)) == 1:
        for use in uses_of_matrix(goal.second):
            if rows := rows_of(use):
                yield use, rows


def check(case: Case) -> Diagnosis | None:
    readings = list(_readings(case.goal))
    if not readings or not all(rows.is_whole() for _, rows in readings):
        return None
    if any(next(rows.conventions(is_pure=True), None) for _, rows in readings):
        return None

    def holds(link: Equation) -> bool:
        return any(rows.holds() for _, rows in _readings(case.resolved(link)))

    def siblings(symbol: Symbol) -> list[Symbol]:
        members = readings[0][1].axes.members.values()
        return [other for other in members if other != symbol] if symbol in members else []

    mends = find_mends(case.link, siblings, holds, (0.6, 0))
    if not mends:
        return None
    mended = next(rows for _, rows in _readings(case.resolved(mends[0].mended)) if rows.holds())
    goal, own = next((x for x in readings if x[1].outputs == mended.outputs), readings[0])
    facts = mended.facts(next(mended.conventions(), None) or next(mended.conventions(True)))
    is_certain = own.is_distorted() and goal is case.goal and case.are_own(())
    if not (is_certain or case.link.statement.is_display):
        return None
    refutation = case.refutation(facts, goal)
    if refutation is None:
        return None
    reason = (
        say(
            "it fits no usual convention, and is one slip from {transform}",
            transform=facts[0].origin,
        )
        if is_certain
        else say(
            "this is one slip from {transform}; is another convention meant?",
            transform=facts[0].origin,
        )
    )
    return Diagnosis(is_certain, reason, refutation, facts, mends, holds, facts)


RULE = Rule(
    "false-frame",
    "A row or the matrix of Clarke's or Park's transform is off.",
    "The link ties the phases, the components α and β, or d and q. It holds under none of the "
    "usual factors and alignments, and is one slip from holding under one. Where some other factor "
    "or choice of axes could explain it, or the matrix has no labels, it is a query.",
    check,
    flagged=(r"$$v_\alpha = \frac23 (v_a - \frac12 v_b + \frac12 v_c)$$",),
    spared=(r"$$v_\alpha = \sqrt{\frac23} (v_a - \frac12 v_b - \frac12 v_c)$$",),
)
