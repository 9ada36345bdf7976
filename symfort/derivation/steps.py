"""What a derivation is made of, as plain data for the renderers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal

from symfort.exact.element import Element
from symfort.formula.prose import Piece
from symfort.formula.sorts import Sorted
from symfort.formula.tree import Equation, Node, Premise
from symfort.proof.witness import Refutation


@dataclass(frozen=True)
class Citation:
    """An earlier derivation, or one of its results counted from 0.

    A document that leaves the result out prints what is `restated` in its place.
    """

    id: str
    title: str
    result: int | None = None
    restated: tuple[Equation, ...] = ()


Text = tuple[Piece | Citation, ...]
StepKind = Literal["assumed", "stated", "follows", "continues"]


@dataclass(frozen=True)
class Step:
    """One line. A step that `continues` has the left side of the step before it.

    A `minor` one is shown only with all steps. A premise with a `source` is an earlier result, and
    is shown only where the document lacks that.
    """

    equation: Equation
    why: Text
    kind: StepKind
    minor: bool = False
    hands_on: bool = False  # where it is not shown, the next step takes its reason
    defines: bool = False
    source: Citation | None = None


@dataclass(frozen=True)
class Result:
    """A `key` result is boxed, and one that `joins` shares the line of the result before it.

    `places` are the numbers in its labels, from 0. With none it takes the first that is free.
    """

    equation: Equation
    why: Text
    given: tuple[Premise, ...]
    nonzero: tuple[Element, ...]
    sorts: tuple[tuple[Node, Sorted], ...] = ()
    key: bool = True
    joins: bool = False
    places: tuple[int, ...] = ()

    @property
    def stated(self) -> bool:
        """Whether it is a definition or a premise, and so was not derived."""
        return self.equation in self.given


@dataclass(frozen=True)
class Claim:
    """A statement in words, with the result that proves it or a counterexample to `equation`."""

    text: Text
    equation: Equation
    given: tuple[Premise, ...]
    refutation: Refutation | None = None
    tells_values: bool = False  # its own words give the counterexample


@dataclass(frozen=True)
class Remark:
    """One that `is_reason` belongs to the working, and is left out with it."""

    text: Text
    is_reason: bool = False


@dataclass(frozen=True)
class Exercise:
    """The steps before it are its working."""

    question: Text
    answer: Text


@dataclass(frozen=True)
class Case:
    """A part with assumptions of its own."""

    title: Text


@dataclass(frozen=True)
class Exhibit:
    """A drawing or a table. The renderers know which."""

    content: object
    caption: Text


Item = Step | Result | Claim | Remark | Exercise | Case | Exhibit


def placed(items: Sequence[Item]) -> list[Item]:
    """The items, with each result in its places."""
    taken = {place for item in items if isinstance(item, Result) for place in item.places}
    free = (place for place in count() if place not in taken)
    return [
        replace(item, places=(next(free),))
        if isinstance(item, Result) and not item.places
        else item
        for item in items
    ]


def results_by_label(items: Sequence[Item]) -> list[Result]:
    """A result with two labels stands here twice."""
    results = (item for item in placed(items) if isinstance(item, Result))
    found = {place: result for result in results for place in result.places}
    return [found[place] for place in sorted(found)]
