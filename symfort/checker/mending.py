"""Finds the smallest edit that makes a link provable, and writes it in the author's own text."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from symfort.checker.context import Fact, Tying
from symfort.checker.edits import Splice, spliced, splices_for
from symfort.checker.former.balls import precision
from symfort.checker.former.points import GENERIC, Point
from symfort.checker.former.prover import needs_conjugates
from symfort.checker.former.shapes import is_literal
from symfort.checker.former.system import ContradictionError
from symfort.checker.names import is_name
from symfort.checker.numbers import radius_for
from symfort.checker.repairs import THREE, Repair, is_searchable, is_vacuous, repairs
from symfort.checker.search import Search, Support
from symfort.checker.statements import Statement, read_member, tokens_of
from symfort.formula.build import multiply
from symfort.formula.layout import chains
from symfort.formula.tree import ZERO, Equation, Matrix, Node, Symbol, has_decimals, symbols, walk
from symfort.support.errors import ReadError, UndecidableError

Link = Callable[[Node, Node], Equation]
_CONFIRMED = 6
_LEFT_PENALTY = (
    0.15  # a slip is likelier in what is being worked out than in what it is set equal to
)


@dataclass(frozen=True)
class Mend:
    """`side` is 0 or 1, and `node` is that side after the repair."""

    side: int
    repair: Repair
    node: Node
    support: Support
    is_first: bool = False

    @property
    def restores_three(self) -> bool:
        """Whether it puts back the 3 of 3Z_n, the commonest slip of all."""
        change = self.repair.changes[0]
        return change.new == multiply(THREE, change.old) and len(change.path) > 1

    @property
    def cost(self) -> float:
        first, *more = self.repair.changes
        repeats = (
            not more
            and isinstance(first.new, Symbol)
            and sum(part == first.new for part in walk(self.node)) > 1
        )
        return round(
            0.9 * (repeats and isinstance(self.node, Matrix))
            + self.repair.cost
            + _LEFT_PENALTY * self.is_first
            + bool(self.support.facts) * 0.25,
            2,
        )


def siblings_in(known: Sequence[Symbol]) -> Callable[[Symbol], list[Symbol]]:
    """The symbols that differ from one by a single label."""

    def differs_once(first: Symbol, second: Symbol) -> bool:
        if (first.name, first.primes, first.font, first.real) != (
            second.name,
            second.primes,
            second.font,
            second.real,
        ):
            return False
        one, other = first.index + first.upper, second.index + second.upper
        changed = sum(a != b for a, b in zip(one, other, strict=False))
        return (
            len(one) == len(other) > 0
            and (len(first.index) == len(second.index) or len(one) == 1)
            and (changed == 1 or (changed == 2 and one == other[::-1]))
        )

    found: dict[Symbol, list[Symbol]] = {}

    def siblings(symbol: Symbol) -> list[Symbol]:
        if symbol not in found:
            found[symbol] = [
                Symbol(*other._key[1:]) for other in known if differs_once(symbol, other)
            ]
        return found[symbol]

    return siblings


def find_mends(
    search: Search,
    sides: Sequence[Node],
    open_sides: Sequence[int],
    link: Link,
    facts: Sequence[Fact],
    tying: Tying = "",
) -> list[Mend]:
    """The repairs that make the link follow from the facts, likeliest first."""
    if not all(map(is_searchable, sides)):
        return []
    context, goal = search.context, link(*sides)
    premises = context.premises(facts, goal, tying)
    known = list(
        dict.fromkeys(symbol for equation in (goal, *premises) for symbol in symbols(equation))
    )
    siblings = siblings_in(known)
    link = link if goal.children != tuple(sides) else Equation  # it has no name to write out
    rounded = any(map(has_decimals, (goal, *premises)))
    mirrored = any(map(needs_conjugates, premises))

    def candidates() -> Iterator[tuple[int, Repair, Node, Equation]]:
        system = context.prover.growing(lambda: context.prover.system(premises, mirrored))
        point = Point(system, GENERIC, radius_for(goal, search.results) if rounded else None)
        for side in open_sides:
            for repair, node in repairs(sides[side], siblings):
                try:
                    mended = link(*((node, sides[1]) if side == 0 else (sides[0], node)))
                    if point.holds(mended) and not is_vacuous(mended) and not _hides(repair, point):
                        yield side, repair, node, mended
                except UndecidableError:
                    continue

    try:
        with precision():
            likely = sorted(candidates(), key=lambda candidate: candidate[1].cost)[:_CONFIRMED]
    except (ContradictionError, UndecidableError):
        return []
    mends = []
    is_given = isinstance(sides[0], Symbol | Matrix) or (
        not symbols(goal) and is_literal(sides[1]) and sides[1] != ZERO
    )
    for side, repair, node, mended in likely:
        if (
            support := search.alone(mended)
            or search.under(mended, ())
            or search.under(mended, facts, tying)
        ):
            mends.append(Mend(side, repair, node, support, side == 0 and is_given))
    return sorted(mends, key=lambda mend: mend.cost)


def _hides(repair: Repair, point: Point) -> bool:
    """Whether the edit works only by bringing in a symbol that happens to be zero."""
    new = repair.changes[0].new
    return (
        len(repair.changes) == 1
        and bool(repair.changes[0].path)
        and isinstance(new, Symbol)
        and new not in symbols(repair.changes[0].old)
        and not is_name(new)
        and bool(point.substitution.number(new).contains(0))
        and not point.substitution.is_rounded
    )


def written(
    statement: Statement, place: int, side: Node, repair: Repair, holds: Callable[[Node], bool]
) -> tuple[tuple[Splice, ...], Node] | None:
    """The edit of the source, and the member as it then reads. `holds` judges that neutral tree."""
    member, text = statement.members[place], statement.source.masked
    found: list[Node] = []

    def confirms(splices: tuple[Splice, ...]) -> bool:
        node = reread(statement, place, splices)
        found[:] = [node] if node and holds(node) else []
        return bool(found)

    splices = splices_for(repair, side, text, confirms) if member.node else None
    return (splices, found[0]) if splices else None


def reread(statement: Statement, place: int, splices: tuple[Splice, ...]) -> Node | None:
    member = statement.members[place]
    if any(s.start < sign.end and sign.start < s.end for s in splices for sign in statement.signs):
        return None  # one call of a macro stands for both sides
    start, end = (
        min(member.start, *(s.start for s in splices)),
        max(member.end, *(s.end for s in splices)),
    )
    edited = spliced(statement.source.masked[start:end], splices, start)
    try:
        # The braces of a decoration may lie partly outside the span of the member.
        balance = edited.count("{") - edited.count("}")
        pieces = chains(
            tokens_of("x = " + "{" * -balance + edited + "}" * balance, start, statement.macros)
        )
    except ReadError:
        return None
    if len(pieces) != 1 or len(pieces[0].sides) != 2 or not pieces[0].sides[1]:
        return None
    return read_member(pieces[0].sides[1], statement.decimal_comma).node
