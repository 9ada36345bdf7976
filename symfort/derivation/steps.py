"""What a derivation is made of, as plain data for the renderers."""

from dataclasses import dataclass
from typing import Literal

from symfort.exact.element import Element
from symfort.formula.sorts import Sorted
from symfort.formula.tree import Equation, Node, Premise
from symfort.proof.witness import Refutation


@dataclass(frozen=True)
class Citation:
    """An earlier derivation, or one of its results counted from 0."""

    id: str
    title: str
    result: int | None = None


Text = tuple[str | Node | Citation, ...]


@dataclass(frozen=True)
class Step:
    """One line. A step that `continues` has the left side of the step before it."""

    equation: Equation
    why: Text
    kind: Literal["assumed", "stated", "follows", "continues"]


@dataclass(frozen=True)
class Result:
    equation: Equation
    why: Text
    given: tuple[Premise, ...]
    nonzero: tuple[Element, ...]
    sorts: tuple[tuple[Node, Sorted], ...] = ()


@dataclass(frozen=True)
class Claim:
    """A statement in words, with the result that proves it or a counterexample to `equation`."""

    text: Text
    equation: Equation
    given: tuple[Premise, ...]
    refutation: Refutation | None = None


@dataclass(frozen=True)
class Remark:
    text: Text


@dataclass(frozen=True)
class Case:
    """A part with assumptions of its own."""

    title: Text


@dataclass(frozen=True)
class Exhibit:
    """A drawing or a table. The renderers know which."""

    content: object
    caption: Text


Item = Step | Result | Claim | Remark | Case | Exhibit
