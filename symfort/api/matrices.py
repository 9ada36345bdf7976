"""Matrices of impedances or admittances, by phases or by sequences."""

from typing import Any, Self, overload

import sympy

from symfort.api.arrays import Array
from symfort.api.display import shown
from symfort.api.sets import Phases, Sequences
from symfort.api.values import Expr, Value, matrix_tree, worked_out
from symfort.circuits import relations
from symfort.exact.bridge import Bridge
from symfort.formula import build
from symfort.formula.latex import latex
from symfort.formula.notation import Notation, as_notation
from symfort.formula.plain import plain_lines
from symfort.formula.tree import Matrix, Node
from symfort.support.errors import KindError


class _Matrix(Array):
    _columns = 3

    def __init__(self, rows: Any, *, notation: Notation | str | None = None) -> None:
        self.notation = as_notation(notation)
        if isinstance(rows, Array):
            raise KindError(
                f"rows: must be a list of rows, but got {type(rows).__name__}; convert with "
                f".to_sequences() or .to_phases()"
            )
        bridge = Bridge(self.notation)
        self._entries = tuple(worked_out(bridge, [matrix_tree(bridge, rows, "rows", 3)], "rows")[0])

    @classmethod
    def uncoupled(
        cls, first: Value, second: Value, third: Value, *, notation: Notation | str | None = None
    ) -> Self:
        """The matrix with these entries on its diagonal, and no others."""
        return cls([[first, 0, 0], [0, second, 0], [0, 0, third]], notation=notation)

    def __getitem__(self, key: tuple[int | str, int | str]) -> Expr:
        if not isinstance(key, tuple) or len(key) != 2:
            raise KindError(f"key: must be a row and a column, but got {key!r}")
        return self._entries[3 * self._position(key[0]) + self._position(key[1])]

    def _times(self, other: Any) -> Any:
        theirs = self._require_like(other, "multiply")

        def product(own: list[Node], bridge: Bridge) -> list[Node]:
            return [
                build.juxtapose(
                    Matrix(tuple(own), 3), Matrix(tuple(theirs._trees(bridge)), theirs._columns)
                )
            ]

        return type(theirs)._of(self._computed(type(theirs), product)._entries, theirs.notation)

    def inverse(self) -> Self:
        """Admittances from impedances, and back."""
        return self._computed(type(self), lambda own, _: [build.power(Matrix(tuple(own), 3), -1)])

    def _shown(self) -> Node:
        return build.matrix(
            [[shown(self[h, k], as_polar=False) for k in self._order()] for h in self._order()]
        )

    def __repr__(self) -> str:
        labels = ", ".join(self._labels[k] for k in self._order())
        return "\n".join(
            [
                f"{type(self).__name__}, in the order {labels}:",
                *plain_lines(self._shown(), self.notation),
            ]
        )

    def _repr_latex_(self) -> str:
        labels = "".join(self._labels[k] for k in self._order())
        return rf"$\displaystyle {latex(self._shown(), self.notation)}_{{{labels}}}$"


class PhaseMatrix(_Matrix):
    """Impedances or admittances between the phases.

    >>> import symfort as sf
    >>> line = sf.PhaseMatrix([[5, 2, 2], [2, 5, 2], [2, 2, 5]])
    >>> line.to_sequences()["zero", "zero"]
    9
    >>> line @ sf.Phases(1, 0, 0)
    Phases(1: 5, 2: 2, 3: 2)
    """

    _by_sequence = False

    @overload
    def __matmul__(self, other: Phases) -> Phases: ...
    @overload
    def __matmul__(self, other: "PhaseMatrix") -> "PhaseMatrix": ...
    def __matmul__(self, other: Any) -> Any:
        return self._times(other)

    def diagonal(self) -> Phases:
        """The self impedances."""
        return Phases._of(self._entries[::4], self.notation)

    def to_phases(self) -> "PhaseMatrix":
        return self

    def to_sequences(self) -> "SequenceMatrix":
        return self._computed(
            SequenceMatrix,
            lambda own, _: [relations.sequence_matrix(Matrix(tuple(own), 3), Notation())],
        )


class SequenceMatrix(_Matrix):
    """Impedances or admittances between the sequences, by zero, positive, negative.

    >>> import symfort as sf
    >>> sf.SequenceMatrix.uncoupled(9, 3, 3).to_phases()["a", "b"]
    2
    """

    _by_sequence = True

    @overload
    def __matmul__(self, other: Sequences) -> Sequences: ...
    @overload
    def __matmul__(self, other: "SequenceMatrix") -> "SequenceMatrix": ...
    def __matmul__(self, other: Any) -> Any:
        return self._times(other)

    def diagonal(self) -> Sequences:
        """The zero-, positive- and negative-sequence impedance."""
        return Sequences._of(self._entries[::4], self.notation)

    def to_phases(self) -> PhaseMatrix:
        return self._computed(
            PhaseMatrix, lambda own, _: [relations.phase_matrix(Matrix(tuple(own), 3), Notation())]
        )

    def to_sequences(self) -> "SequenceMatrix":
        return self


def fortescue_matrix(notation: Notation | str | None = None) -> "sympy.ImmutableMatrix":
    """The matrix S that takes sequences to phases, in the order and scaling of the notation.

    >>> import symfort as sf
    >>> sf.fortescue_matrix()[1, :]
    Matrix([[1, α**2, α]])
    """
    return Bridge().expression(relations.synthesis_matrix(as_notation(notation)))
