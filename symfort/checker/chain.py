"""One statement as it is being judged: its members with their meaning, and its links."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from symfort.checker.context import Fact, Kind
from symfort.checker.former.meaning import Meaning, has_bars, with_determinants
from symfort.checker.names import Names, Resolved, with_names
from symfort.checker.plausible import is_denied
from symfort.checker.reading import Reading
from symfort.checker.statements import Statement
from symfort.formula.tree import Equation, Node


class Chain:
    """`nodes` change as slips are repaired, so that one slip gives one finding."""

    def __init__(
        self, statement: Statement, reading: Reading, meaning: Meaning, names: Names | None = None
    ) -> None:
        self.statement = statement
        self.reading = reading
        self.meaning = meaning
        self.names = names or Names(())
        self.nodes = [member.node and self.meant(member.node) for member in statement.members]

    def meant(self, neutral: Node) -> Node:
        return with_names(self.reading.meant(neutral, self.meaning))

    def sides(self, k: int) -> tuple[Node, Node] | None:
        left, right = self.nodes[k : k + 2] if k + 1 < len(self.nodes) else (None, None)
        return (left, right) if left and right else None

    def links(self) -> list[Equation]:
        return [Equation(*sides) for k in range(len(self.nodes)) if (sides := self.sides(k))]

    def resolved(self, left: Node, right: Node) -> Resolved:
        return self.names.resolve(Equation(left, right))

    def link(self, left: Node, right: Node) -> Equation:
        return Equation(*self.resolved(left, right).node.children)

    def readings(self, left: Node, right: Node) -> Iterator[tuple[Node, Node]]:
        """Bars round a square matrix may be its brackets, or its determinant."""
        options = (
            [side, with_determinants(side)] if has_bars(side) else [side] for side in (left, right)
        )
        yield from dict.fromkeys(product(*options))  # type: ignore[misc]


def fact_of(chain: Chain, k: int, equation: Equation, kind: Kind = "standing") -> Fact:
    statement = chain.statement
    return Fact(
        equation, statement.source, statement.signs[k].start, kind, statement.run, statement.section
    )


@dataclass
class Suspect:
    """Link `k` of a chain. `follows_proof` says that its left side is already vouched for."""

    chain: Chain
    k: int
    sides: tuple[Node, Node]
    goal: Equation
    follows_proof: bool
    reworks: bool = False  # the line before gave the same quantity in the same symbols
    beside: tuple[Node, ...] = ()  # the left sides of the links in the lines round it
    drawn_on: frozenset[int] = (
        frozenset()
    )  # offsets of the facts that the line before was proved by

    @property
    def is_inner(self) -> bool:
        return self.k > 0

    @property
    def following(self) -> Node | None:
        return self.chain.nodes[self.k + 2] if self.k + 2 < len(self.chain.nodes) else None

    @property
    def is_derived(self) -> bool:
        return self.chain.statement.after_arrow

    @property
    def is_denied(self) -> bool:
        statement = self.chain.statement
        return is_denied(statement.prose_before, statement.prose_after, statement.is_display)
