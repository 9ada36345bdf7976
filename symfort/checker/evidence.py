"""What a proof of a link rests on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from symfort.checker.scopes import Fact, equations
from symfort.formula.plain import plain
from symfort.formula.sorts import Sorts
from symfort.formula.tree import Condition, Equation, Node
from symfort.proof.decide import Decider
from symfort.proof.kernel import Proved


@dataclass(frozen=True)
class Support:
    """The kernel's proof, the facts behind its premises, and the reading that it needs."""

    proved: Proved
    facts: tuple[Fact, ...]
    known: str = ""
    remark: str = ""
    sorts: Sorts | None = None
    letters: Mapping[Node, Node] = field(default_factory=dict)  # the course's, for a known result


def supported(proved: Proved | None, facts: Sequence[Fact]) -> Support | None:
    if proved is None:
        return None
    used = {fact.equation: fact for fact in facts if fact.equation in proved.premises}
    return Support(proved, tuple(used.values()))


def in_sorts(
    goal: Equation,
    facts: Sequence[Fact],
    sorts: Sorts,
    decider: Decider,
    conditions: Sequence[Condition] = (),
) -> Support | None:
    """A proof with the symbols taken to have these sorts."""

    def resorted(link: Equation) -> Equation:
        return Equation(*sorts.apply(link).children)

    facts = [replace(fact, equation=resorted(fact.equation)) for fact in facts]
    bounds = [Condition(sorts.apply(x.first), x.sign, sorts.apply(x.second)) for x in conditions]
    found = supported(decider.proof(resorted(goal), [*bounds, *equations(facts)]), facts)
    remark = ", ".join(f"taking {plain(condition)}" for condition in conditions)
    return found and replace(found, sorts=sorts, remark=remark)
