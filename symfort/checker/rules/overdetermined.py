"""A case has too many conditions."""

from symfort.checker import forms
from symfort.checker.roles import CONDITION
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.checker.scopes import Fact
from symfort.formula.tree import Equation, symbols
from symfort.support.messages import say

_CONDITIONS_OF_A_FAULT = 3


def check(case: Case) -> Diagnosis | None:
    if case.role != CONDITION or not case.is_about_sets or not _is_on_phases(case.goal, case):
        return None
    statement = case.link.statement
    stated = [fact for fact in case.scope.facts if fact.link and case.scope.owns(fact)]
    together: list[Fact] = [
        f for f in stated if f.run == statement.run and _is_on_phases(f.equation, case)
    ]
    sets = {
        case.families.key(s) for f in together for s in symbols(f.equation) if forms.is_signal(s)
    }
    if len(together) != _CONDITIONS_OF_A_FAULT or len(sets) != 2:
        return None
    if case.families.key(symbols(case.goal)[0]) not in sets or len(stated) > len(together):
        return None
    refutation = case.refutation(case.scope.facts)
    reason = say("three conditions fix a fault, and this is a fourth; does it belong to another?")
    return Diagnosis(False, reason, refutation, together) if refutation else None


def _is_on_phases(link: Equation, case: Case) -> bool:
    roles = [case.families.roles.get(symbol) for symbol in symbols(link)]
    return forms.is_plain(link) and all(role and role.sequence is None for role in roles)


RULE = Rule(
    "overdetermined",
    "A case has too many conditions.",
    "A fault is fixed by three conditions on its phase voltages and currents. A fourth that is "
    "stated with them, and does not follow from them, would leave no current at all.",
    check,
    flagged=(
        "$$V_b = V_0 + a^2 V_1 + a V_2$$ $$I_b = I_0 + a^2 I_1 + a I_2$$\n\n# Two phases to ground"
        "\n\n$$V_b = V_c = 0$$ $$I_a = 0, I_b = -I_c$$",
    ),
    spared=(
        "$$V_b = V_0 + a^2 V_1 + a V_2$$ $$I_b = I_0 + a^2 I_1 + a I_2$$\n\n# Two phases"
        "\n\n$$V_b = V_c$$ $$I_a = 0, I_b = -I_c$$",
    ),
)
