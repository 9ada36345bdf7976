"""The small edits that make a refuted link hold, and how each is written in the source."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from symfort.checker.links import Link, Reading
from symfort.checker.repair.changes import Repair, Siblings, is_vacuous, repairs
from symfort.checker.repair.screen import HoldsAt, Screen
from symfort.checker.repair.splices import Splice, spliced, splices_for
from symfort.checker.statements import read_member, tokens_of
from symfort.checker.unit_words import with_unit
from symfort.exact.balls import precision
from symfort.formula.layout import chains
from symfort.formula.tree import Equation, Node
from symfort.support.errors import ReadError

Test = Callable[[Equation], bool]
_KEPT = 4
_SCRIPT = r"\s*(?:\{[^{}]*\}|\\[A-Za-z]+|[^\s{\\])\s*"
_DOUBLE_SCRIPT = re.compile(rf"\^{_SCRIPT}(?:_{_SCRIPT})?\^|_{_SCRIPT}_")  # which TeX refuses


@dataclass(frozen=True)
class Mend:
    """An edit of side 0 or 1 of a link, and the link after it."""

    link: Link
    side: int
    repair: Repair
    mended: Equation
    cost: float

    @property
    def is_inside(self) -> bool:
        """Whether it changes a part of its side. A factor on the whole may be a convention."""
        return any(change.path for change in self.repair.changes)


def find_mends(
    link: Link, siblings: Siblings, holds: Test, handicaps: Sequence[float | None] = (0.05, 0)
) -> list[Mend]:
    """The likeliest edits. Each side has a handicap on its cost, or `None` if it is sound."""
    sides = link.equation.children
    candidates = [
        (repair.cost + handicap, side, repair)
        for side, handicap in enumerate(handicaps)
        if handicap is not None
        for repair in reversed(_worth_trying(sides[side], sides[1 - side], siblings, holds))
    ]
    found: list[Mend] = []
    for cost, side, repair in sorted(candidates, key=lambda candidate: candidate[0]):
        if found and (cost > found[0].cost + 0.3 or len(found) == _KEPT):
            break
        edited = repair.applied(sides[side])
        mended = Equation(sides[0], edited) if side else Equation(edited, sides[1])
        if holds(mended) and not is_vacuous(mended):
            if all(mended != other.mended for other in found):
                found.append(Mend(link, side, repair, mended, cost))
    return found


def _worth_trying(side: Node, other: Node, siblings: Siblings, holds: Test) -> Sequence[Repair]:
    edits = repairs(side, siblings)
    if not edits or not isinstance(holds, HoldsAt):
        return edits
    with precision():
        return list(filter(Screen(holds, side, other).lets_through, edits))


@dataclass(frozen=True)
class Written:
    """The edit of the source, and the link as it then reads, as typed and as meant."""

    splices: tuple[Splice, ...]
    neutral: Equation
    meant: Equation


def written(mend: Mend, reading: Reading, holds: Test) -> Written | None:
    """The first spelling that reads back as a link that holds."""
    link, found = mend.link, list[Written]()
    members = link.statement.members[link.k : link.k + 2]

    def confirms(splices: tuple[Splice, ...]) -> bool:
        node = _reread(link, mend.side, splices)
        sides = [node if k == mend.side else member.node for k, member in enumerate(members)]
        if sides[0] and sides[1]:
            neutral = Equation(sides[0], sides[1])
            meant = Equation(*reading.meant(neutral, link.meaning).children)
            found[:] = [Written(splices, neutral, meant)] if holds(meant) else []
        return bool(found)

    side = link.equation.children[mend.side]
    splices_for(mend.repair, side, link.statement.source.masked, confirms)
    return found[0] if found else None


def _reread(link: Link, side: int, splices: tuple[Splice, ...]) -> Node | None:
    statement = link.statement
    member = statement.members[link.k + side]
    if any(s.start < sign.end and sign.start < s.end for s in splices for sign in statement.signs):
        return None  # one call of a macro stands for both sides
    start = min(member.start, *(splice.start for splice in splices))
    end = max(member.end, *(splice.end for splice in splices))
    typed = statement.source.masked[start:end]
    edited = spliced(typed, splices, start)
    # The braces of a decoration may lie partly outside the span of the member.
    balance = edited.count("{") - edited.count("}")
    if balance != typed.count("{") - typed.count("}"):
        return None
    if len(_DOUBLE_SCRIPT.findall(edited)) > len(_DOUBLE_SCRIPT.findall(typed)):
        return None
    try:
        text = "x = " + "{" * -balance + edited + "}" * balance
        pieces = chains(tokens_of(text, start, statement.macros, statement.names))
    except ReadError:
        return None
    if len(pieces) != 1 or len(pieces[0].sides) != 2 or not pieces[0].sides[1]:
        return None
    node = read_member(pieces[0].sides[1], statement.decimal_comma).node
    return with_unit(node, member.unit) if node and member.unit else node
