"""The dimensions of the two sides, or of two terms, differ."""

from symfort.checker.reading.quantities import clash_in
from symfort.checker.roles import CONSTANT
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.exact.rounding import is_printed
from symfort.formula.dimensions import units_disagree
from symfort.formula.plain import plain
from symfort.formula.tree import has_units, walk
from symfort.support.messages import say


def check(case: Case) -> Diagnosis | None:
    return _by_units(case) if case.role == CONSTANT else _by_letters(case)


def _by_units(case: Case) -> Diagnosis | None:
    sides = case.goal.children
    reason = all(map(has_units, sides)) and units_disagree(*sides)
    if not reason or all(map(is_printed, sides)):
        return None
    return Diagnosis(False, say("{reason}; is a unit mistyped?", reason=reason), None)


def _by_letters(case: Case) -> Diagnosis | None:
    clash = clash_in(case.link.equation, case.search.reading.dimensions)
    if clash is None:
        return None
    if any(set(clash.terms) <= set(walk(fact.equation)) for fact in case.scope.doubted):
        return None  # it carries on a slip that was reported
    first, second = map(plain, clash.terms)
    reason = say(
        "by their letters, {first} and {second} differ in dimension; is one mistyped?",
        first=first,
        second=second,
    )
    return Diagnosis(False, reason, None)


RULE = Rule(
    "wrong-unit",
    "The dimensions of the two sides, or of two terms, differ.",
    "Every number of a calculation has its unit, and these do not give the unit of the result. "
    "In a formula, U is taken for a voltage, I for a current, R for a resistance and so on, if the "
    "document's other formulas balance so. A letter may mean something else, so it is a query.",
    check,
    flagged=(
        r"$$R = 2\,\text{V} \cdot 3\,\text{A} = 6\,\Omega$$",
        r"$$U = R I$$ $$X = \omega L$$ $$Q = X I^2$$ $$Y = j \omega C$$ $$P = I R^2$$",
    ),
    spared=(
        r"$$S = 2\,\text{kV} \cdot 3\,\text{A} = 6\,\text{kVA}$$",
        r"In per unit, $$U_d = E - L_q I_q$$ $$U_q = L_d I_d$$",
    ),
)
