"""What a proof of a link rests on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from symfort.checker.scopes import Fact
from symfort.formula.sorts import Sorts
from symfort.formula.tree import (
    Node,
)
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
