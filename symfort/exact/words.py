"""Sums of products of named matrices, which do not commute.

A name stands for a square matrix or a column, all of one order. So a product is invertible
where each factor is, and a row times a column is a single value.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from symfort.exact.element import Element
from symfort.exact.grid import ShapeError
from symfort.formula import build
from symfort.formula.tree import Call, Group, Node, Symbol
from symfort.support import limits
from symfort.support.errors import LimitError

IDENTITY = Symbol("1", font="bold", sort="identity")
WHOLE = "⟨"  # the bracket round a sum that counts as one letter


class Letter(NamedTuple):
    """`name` is a symbol, its conjugate, or a bracket that has been inverted."""

    name: Node
    is_column: bool = False
    is_transposed: bool = False
    is_inverted: bool = False

    def tree(self) -> Node:
        node = self.name
        if self.is_inverted:
            node = build.power(node, -1)
        elif isinstance(node, Group):
            node = Group(node.body, WHOLE)
        return build.call("transpose", node) if self.is_transposed else node


Word = tuple[Letter, ...]


def word_tree(word: Word) -> Node:
    return build.juxtapose(*(letter.tree() for letter in word)) if word else IDENTITY


def transposed(word: Word) -> Word:
    return tuple(x._replace(is_transposed=not x.is_transposed) for x in reversed(word))


def is_square(word: Word) -> bool:
    """Whether each of its letters is."""
    return not any(letter.is_column for letter in word)


def inverted(word: Word) -> Word:
    if not is_square(word):
        raise ShapeError("it inverts a vector")
    return tuple(x._replace(is_inverted=not x.is_inverted) for x in reversed(word))


def shape(word: Word) -> tuple[bool, bool]:
    """Whether it has one row, and whether it has one column."""
    if not word:
        return False, False
    first, last = word[0], word[-1]
    return first.is_column and first.is_transposed, last.is_column and not last.is_transposed


def joined(first: Word, second: Word) -> Word:
    """The product, in which a letter cancels its inverse."""
    if first and second and shape(first)[1] != shape(second)[0]:
        raise ShapeError
    while (
        first and second and first[-1]._replace(is_inverted=not first[-1].is_inverted) == second[0]
    ):
        first, second = first[:-1], second[1:]
    return first + second


class Words:
    """The coefficient of each word. None is zero."""

    def __init__(self, terms: Iterable[tuple[Word, Element]]) -> None:
        summed: dict[Word, Element] = {}
        for word, coefficient in terms:
            summed[word] = summed[word] + coefficient if word in summed else coefficient
        if len(set(map(shape, summed))) > 1:
            raise ShapeError
        if len(summed) > limits.VARIABLES or any(len(w) > limits.NESTING for w in summed):
            raise LimitError("a product of matrices grows past the size limit")
        self.terms: Mapping[Word, Element] = {word: c for word, c in summed.items() if c}

    def __add__(self, other: "Words") -> "Words":
        return Words([*self.terms.items(), *other.terms.items()])

    def __matmul__(self, other: "Words") -> "Words":
        return Words(
            (joined(first, second), a * b)
            for first, a in self.terms.items()
            for second, b in other.terms.items()
        )

    def scaled(self, factor: Element) -> "Words":
        return Words((word, coefficient * factor) for word, coefficient in self.terms.items())

    def transposed(self) -> "Words":
        return Words((transposed(word), c) for word, c in self.terms.items())

    def inverse(self, written: Node) -> "Words":
        """The inverse of a sum is a new letter."""
        if len(self.terms) == 1:
            return Words((inverted(word), 1 / c) for word, c in self.terms.items())
        if not self.terms or shape(next(iter(self.terms))) != (False, False):
            raise ShapeError("it inverts what is no square matrix")
        one = next(iter(self.terms.values())) ** 0
        return Words([((Letter(Group(written), is_inverted=True),), one)])


def under_trace(word: Word) -> Word:
    """One word for all that turning and transposing give, since they have one trace."""
    if not is_square(word):
        raise ShapeError("it needs a square matrix")
    while len(word) > 1 and not joined(word[-1:], word[:1]):
        word = word[1:-1]
    turned = (form[k:] + form[:k] for form in (word, transposed(word)) for k in range(len(word)))
    return min(turned, key=repr, default=word)


def determinant_of(letter: Letter) -> Node:
    if letter.is_column:
        raise ShapeError("it needs a square matrix")
    return Call(letter.name, "det")
