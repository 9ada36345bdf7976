"""A row or the matrix of the transform is off."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symfort.checker import forms
from symfort.checker.roles import TRANSFORM
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.checker.scopes import Fact
from symfort.formula.tree import ALPHA, Fraction, Symbol, contains, has_entries
from symfort.proof.transform import member_ties
from symfort.support.messages import say


def check(case: Case) -> Diagnosis | None:
    family = forms.transformed_family(case.goal, case.families)
    if case.role != TRANSFORM or family is None:
        return None
    families = case.families
    if not (families.votes or contains(case.goal, ALPHA)):
        return None
    own, *others = _conventions(case, family)
    holds = case.test_under(own)
    mends = case.mends(holds)
    is_conventional = any(case.test_under(ties)(case.link.equation) for ties in others)
    if not mends or (is_conventional and (families.has_both_scalings or not families.votes)):
        return None
    refutation = case.refutation(own)
    if refutation is None:
        return None
    is_rescaled = is_conventional and not families.is_scaling_stated
    is_rescaled &= case.test_under(others[0])(case.link.equation)
    if is_rescaled and not case.link.statement.is_display:
        return None
    is_certain = not is_rescaled and family in families.ties and case.are_own(())
    is_certain &= contains(case.goal, ALPHA) or families.votes > 1
    if not families.is_scaling_stated and _is_a_multiple(case, own):
        is_certain &= _has_a_right_row_beside(case, family, own)
    is_certain &= not _equates_two_phases(case, own)
    reason = (
        say("it is not a row of the transform")
        if is_certain
        else say("it is not a row of the transform as the document has it; is another one meant?")
    )
    return Diagnosis(is_certain, reason, refutation, own, mends, holds, own)


def _is_a_multiple(case: Case, ties: Sequence[Fact]) -> bool:
    """A space vector is twice a component, and a residual current three times."""
    ratio = Fraction(*case.goal.children)
    return not has_entries(ratio) and case.search.solver.constant(ratio, ties) is not None


def _has_a_right_row_beside(case: Case, family: Symbol, ties: Sequence[Fact]) -> bool:
    section = case.link.statement.section
    near = (x.equation for x in (*case.earlier, *case.later) if x.statement.section == section)
    rows = (x for x in near if forms.transformed_family(x, case.families) == family)
    return any(map(case.test_under(ties), rows))


def _equates_two_phases(case: Case, ties: Sequence[Fact]) -> bool:
    """After both right rows, a phase with the row of another may be a fault's condition."""
    name, row = case.goal.children
    stated = [x for x in case.earlier if x.statement.section == case.link.statement.section]
    rows = [x.equation for x in stated if x.statement.run != case.link.statement.run]
    right = list(filter(case.test_under(ties), rows))
    return any(x.first == name for x in right) and any(x.second == row for x in right)


def _conventions(case: Case, family: Symbol) -> Iterator[Sequence[Fact]]:
    """The document's own, the other scaling, and each with the two rotating sequences exchanged."""
    families = case.families
    members = [(symbol, families.roles[symbol]) for symbol in families.members[family]]
    turned = [(s, replace(r, sequence=r.sequence and 3 - r.sequence)) for s, r in members]
    own = families.scaling if family in families.ties else "1/3"
    for listed in (members, turned):
        for scaling in (own, "1/sqrt3" if own == "1/3" else "1/3"):
            yield [Fact(tie, "tie", origin="the transform") for tie in member_ties(listed, scaling)]


RULE = Rule(
    "false-transform",
    "A row or the matrix of the transform is off.",
    "The link gives a phase by its three components, or a component by the three phases, and is "
    "one slip from doing so rightly. The scaling and the order are those that most of the "
    "document's own rows have. A row that is right in the other scaling is at most a query.",
    check,
    flagged=("$$V_b = V_0 + a^2 V_1 + a V_2$$ $$V_c = V_0 + a V_1 + a V_2$$",),
    spared=(r"$$V_1 = \frac{1}{\sqrt3}(V_a + a V_b + a^2 V_c)$$",),
)
