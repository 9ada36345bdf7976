"""The dimensions of the two sides differ."""

from symfort.checker.roles import CONSTANT
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.exact.rounding import is_printed
from symfort.formula.dimensions import units_disagree
from symfort.formula.tree import has_units
from symfort.support.messages import say


def check(case: Case) -> Diagnosis | None:
    if case.role != CONSTANT or not all(map(has_units, case.goal.children)):
        return None
    reason = units_disagree(*case.goal.children)
    if not reason or all(map(is_printed, case.goal.children)):
        return None
    return Diagnosis(False, say("{reason}; is a unit mistyped?", reason=reason), None)


RULE = Rule(
    "wrong-unit",
    "The dimensions of the two sides differ.",
    "Every number of a calculation has its unit, and these do not give the unit of the result.",
    check,
    flagged=(r"$$R = 2\,\text{V} \cdot 3\,\text{A} = 6\,\Omega$$",),
    spared=(r"$$S = 2\,\text{kV} \cdot 3\,\text{A} = 6\,\text{kVA}$$",),
)
