"""Links in named matrices whose entries the document does not give."""

from contextlib import suppress

from symfort.checker.evidence import Support
from symfort.checker.links import Link
from symfort.checker.rules.case import Diagnosis
from symfort.checker.scopes import Fact, Scope, connected_facts, equations
from symfort.checker.solver import FAILURES
from symfort.formula.sorts import Sorts, infer_sorts
from symfort.formula.tree import Equation, has_entries, symbols
from symfort.proof.decide import Decider
from symfort.proof.prover import Prover
from symfort.support.messages import say

_KEPT = 6


class Matrices:
    """Keeps the latest such links of the scope as premises."""

    def __init__(self) -> None:
        self._facts: list[Fact] = []
        self._decider = Decider(Prover())

    def note(self, link: Link, scope: Scope) -> None:
        if not has_entries(link.equation):
            kept = [fact for fact in self._facts if scope.owns(fact)]
            self._facts = [*kept, Fact(link.equation, "law", scope.number, link)][-_KEPT:]

    def judged(self, link: Link, scope: Scope) -> Support | Diagnosis | None:
        written = link.equation
        facts = connected_facts(written, filter(scope.owns, self._facts))
        sorts = infer_sorts([written], equations(facts))
        goal, *premises = (_sorted(x, sorts) for x in (written, *equations(facts)))
        known = {s for x in (goal.first, *premises) for s in symbols(x)}
        with suppress(*FAILURES):
            if set(symbols(goal.second)) <= known and not has_entries(goal):
                if proved := self._decider.proof(goal, premises):
                    used = (f for f, p in zip(facts, premises, strict=True) if p in proved.premises)
                    return Support(proved, tuple(used), sorts=sorts)
                if link.is_inner and self._decider.prover.prove(written):
                    if refutation := self._decider.prover.refute(goal):
                        reason = say("this holds only if the matrices commute; do they?")
                        return Diagnosis(False, reason, refutation)
        self.note(link, scope)
        return None


def _sorted(link: Equation, sorts: Sorts) -> Equation:
    return Equation(*sorts.apply(link).children)
