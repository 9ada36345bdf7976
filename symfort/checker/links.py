"""The links of a document under the reading that was chosen for it."""

import re
from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from symfort.checker.reading.families import Families, find_families
from symfort.checker.reading.letters import Letters, read_letters
from symfort.checker.reading.names import Names
from symfort.checker.reading.quantities import Dimensions, read_dimensions
from symfort.checker.statements import Statement
from symfort.formula.arrays import is_array_valued
from symfort.formula.build import unfold
from symfort.formula.calculus import dependences
from symfort.formula.meaning import Meaning, has_bars, with_determinants
from symfort.formula.notation import from_settings, matrix_order
from symfort.formula.sorts import scalar_sorts
from symfort.formula.tree import (
    Condition,
    Derivative,
    Equation,
    Integral,
    Node,
    Premise,
    Symbol,
    symbols,
    walk,
)
from symfort.proof.transform import Labelling

_RATE = re.compile(r"=\s*(?:d\s*/\s*dt|\\d?frac\s*\{?d\}?\s*\{dt\})\s*$")
_DEFINITIONS_KEPT = 20  # links that may show a letter under a derivative to be no constant


@dataclass(eq=False)
class Link:
    """Sign `k` of a statement, with the two sides as they are meant."""

    statement: Statement
    k: int
    equation: Equation
    meaning: Meaning
    conditions: tuple[Condition, ...] = ()  # the inequalities and sorts that are in force
    before: "Link | None" = field(default=None, repr=False)
    after: "Link | None" = field(default=None, repr=False)

    @property
    def line(self) -> int:
        return self.statement.source.line(self.statement.signs[self.k].start)

    @property
    def is_inner(self) -> bool:
        return self.k > 0

    @property
    def is_approximate(self) -> bool:
        return self.statement.signs[self.k].text == "≈"

    @property
    def text(self) -> str:
        first, second = self.statement.members[self.k : self.k + 2]
        return self.statement.source.masked[first.start : second.end]

    def sides_so_far(self) -> list[Node]:
        """Every side of its chain up to its own left one."""
        link, sides = self, [self.equation.first]
        while link.before:
            link = link.before
            sides.append(link.equation.first)
        return sides[::-1]

    def last_side(self) -> Node:
        link = self
        while link.after:
            link = link.after
        return link.equation.second


@dataclass(frozen=True)
class Reading:
    letters: Letters
    families: Families
    names: Names
    dimensions: Dimensions = field(default_factory=dict)
    derivatives: frozenset[Node] = frozenset()  # the letters that stand for d/dt
    strays: frozenset[Symbol] = frozenset()  # the symbols that stand in one link alone

    def meant(self, neutral: Node, meaning: Meaning) -> Node:
        """Bars round a matrix are a determinant where the other side is a single value."""
        node = self.letters.meant(neutral, meaning)
        if isinstance(node, Equation) and has_bars(node):
            determined = with_determinants(node)
            names = [s for s in symbols(node) if s.font.startswith("bold")]
            is_scalar = [not is_array_valued(side, names) for side in node.children]
            if any(is_scalar) and not any(is_array_valued(x, names) for x in determined.children):
                is_name = len(symbols(node.first)) == 1 and node.first == symbols(node.first)[0]
                if not (
                    is_name
                    and symbols(node.first)[0].name.isupper()
                    and not symbols(node.first)[0].index
                ):
                    return determined
        return node

    @cached_property
    def in_words(self) -> str:
        parts = self.summary().items()
        return "; ".join(f"{k} {v if isinstance(v, str) else ' '.join(v)}" for k, v in parts)

    def summary(self) -> dict[str, str | list[str]]:
        meaning, labelling = self.letters.meaning, self.families.labelling
        found: dict[str, str | list[str]] = {
            "operator": " and ".join(sorted(meaning.operators)) or "none",
            "phases": list(labelling.phases[0]),
            "sequences": list(labelling.sequences[0]),
            "order": [labelling.sequences[0][role] for role in self.names.order],
            "phasor": self.letters.phasor,
            "conjugate": "bar" if "bar" in meaning.conjugate_marks else "star",
            "scaling": self.families.scaling,
        }
        if self.letters.twins:
            bare = "the modulus" if self.letters.moduli else "the same quantity"
            found["marks"] = f"the bare letter is {bare}"
        return found


def _neutral_links(statement: Statement) -> Iterator[tuple[int, Equation]]:
    for k, (left, right) in enumerate(pairwise(statement.members)):
        if left.node and right.node:
            yield k, Equation(left.node, right.node)


def read_links(
    statements: Sequence[Statement], given: Sequence[Premise], settings: Mapping[str, Any]
) -> tuple[Reading, list[Link], list[Premise]]:
    """`given` are neutral premises from outside, which come back as they are meant."""
    neutral = [list(_neutral_links(statement)) for statement in statements]
    equations = [premise for premise in given if isinstance(premise, Equation)]
    letters = read_letters([*(link for own in neutral for _, link in own), *equations], settings)
    reading = Reading(letters, Families(Labelling((), ())), Names(()))
    links = list(_meant_links(statements, neutral, reading))
    premises = [letters.meant(premise, letters.meaning) for premise in given]
    meant = [link.equation for link in links]
    sorts = scalar_sorts([*meant, *premises])
    bounds = [premise for premise in given if isinstance(premise, Condition)]
    for link in links:
        link.equation = Equation(*sorts.apply(link.equation).children)
        assumed = (letters.meant(x, link.meaning) for x in (*link.statement.conditions, *bounds))
        link.conditions = tuple(x for x in map(sorts.apply, assumed) if isinstance(x, Condition))
    given = [premise.rebuilt(sorts.apply(premise).children) for premise in premises]  # type: ignore[misc]
    meant = [*(link.equation for link in links), *(p for p in given if isinstance(p, Equation))]
    stated, names = from_settings(settings), Names(meant)
    fixed = Labelling.of(stated) if settings.keys() & {"notation", "phases", "sequences"} else None
    written_out = [Equation(*unfold(x, names.resolve(x).table).children) for x in meant]
    families = find_families(written_out, fixed, settings.get("scaling") and stated.scaling)
    names.learn_order(meant, families)
    if settings.keys() & {"notation", "order"}:
        names.order = matrix_order(stated)
    counts = Counter(symbol for link in meant for symbol in symbols(link))
    strays = frozenset(symbol for symbol, count in counts.items() if count == 1)
    derivatives = frozenset(link.equation.first for link in links if _RATE.search(link.text))
    dimensions = read_dimensions(meant)
    reading = Reading(
        replace(letters, sorts=sorts), families, names, dimensions, derivatives, strays
    )
    return reading, links, list(given)


def _meant_links(
    statements: Sequence[Statement],
    neutral: Sequence[Sequence[tuple[int, Equation]]],
    reading: Reading,
) -> Iterator[Link]:
    """The operator's letter may be bound to something else, until it turns a phasor again."""
    hidden = frozenset[str]()
    latest: deque[Equation] = deque(maxlen=_DEFINITIONS_KEPT)
    for statement, own in zip(statements, neutral, strict=True):
        if not own:
            continue
        hidden = reading.letters.hidden_in([link for _, link in own], hidden)
        meaning = reading.letters.meaning_in([link for _, link in own], hidden)
        if any(isinstance(part, Derivative | Integral) for _, x in own for part in walk(x)):
            meaning = replace(meaning, dependent=frozenset().union(*map(dependences, latest)))
        latest.extend(link for _, link in own)
        links = [
            Link(statement, k, Equation(*reading.meant(x, meaning).children), meaning)
            for k, x in own
        ]
        for first, second in pairwise(links):
            if first.k + 1 == second.k:
                first.after, second.before = second, first
        yield from links
