"""A line is one edit from a result of the course."""

from itertools import accumulate

from symfort.checker.known import Comparison, comparisons
from symfort.checker.repair.mends import Mend, Test
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.checker.scopes import Fact
from symfort.checker.solver import holds_at
from symfort.formula.tree import Sum, symbols
from symfort.support.messages import say


def check(case: Case) -> Diagnosis | None:
    if case.role.name == "datum":
        return None
    found = [
        (mend.cost, k, mend, comparison)
        for k, comparison in enumerate(comparisons(case.goal, case.families))
        for mend in case.mends(_test(comparison), only=1)[:1]
        if _is_in_a_sum(mend) and set(symbols(mend.mended)) == set(symbols(case.goal))
    ]
    if not found:
        return None
    *_, mend, comparison = min(found)
    refutation = case.refutation([Fact(mend.mended, "given")])
    reason = say("this is one slip from a standard result; is that result meant?")
    return (
        Diagnosis(
            False, reason, refutation, (), [mend], _test(comparison), known=comparison.result.id
        )
        if refutation
        else None
    )


def _is_in_a_sum(mend: Mend) -> bool:
    """Any other edit only scales the whole."""
    node, path = mend.link.equation.second, mend.repair.changes[0].path
    above = accumulate(path[:-1], lambda part, k: part.children[k], initial=node)
    return bool(path) and any(isinstance(part, Sum) for part in above)


def _test(comparison: Comparison) -> Test:
    return lambda link: holds_at(comparison.translated(link), comparison.result.values)


RULE = Rule(
    "near-known-result",
    "A line is one edit from a result of the course.",
    "A line that is stated without working is proved if it is a result of the course, in the "
    "document's letters. One that misses such a result by one edit inside its right side gets a "
    "query. A sign or a factor on the whole is taken for another convention.",
    check,
    flagged=(r"$$I_a = \frac{3E}{Z_0 + Z_1 + Z_2 + R_f}$$",),
    spared=(r"$$I_a = \frac{\sqrt3 U}{Z_0 + Z_1 + Z_2}$$",),
)
