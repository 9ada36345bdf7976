"""Matrices of impedances or admittances: by phases, by sequences, or in another frame."""

from typing import Any, Self, overload

import sympy

from symfort.api.arrays import Array
from symfort.api.display import Typeset
from symfort.api.frames import Frame, as_count, as_frame, fits
from symfort.api.sets import Components, Phases, Sequences
from symfort.api.values import Expr, Value, matrix_tree, worked_out
from symfort.circuits import relations
from symfort.exact.bridge import Bridge
from symfort.formula import build
from symfort.formula.notation import Notation, as_notation
from symfort.formula.tree import Matrix, Node
from symfort.proof.reference_frames import MOST_PHASES, weighted
from symfort.support.errors import InputError, KindError


class _Matrix(Array):
    _is_matrix = True

    def _read(self, rows: Any, notation: Notation | str | None, count: int | None = None) -> None:
        self.notation = as_notation(notation)
        if isinstance(rows, Array):
            raise KindError(
                f"rows: must be a list of rows, but got {type(rows).__name__}; convert with "
                f".to_sequences() or .to_phases()"
            )
        bridge = Bridge(self.notation)
        tree = matrix_tree(bridge, rows, "rows", count and as_count(count))
        if len(tree.rows) != tree.columns or not fits(tree.columns, count):
            raise InputError(
                f"rows: must be 3 by 3, or square up to {MOST_PHASES}, but got {len(tree.rows)} by "
                f"{tree.columns}" + "; two phases need count=2" * (len(tree.parts) == 4)
            )
        self._entries = tuple(worked_out(bridge, list(tree.parts), "rows"))

    def __getitem__(self, key: tuple[int | str, int | str]) -> Expr:
        if not isinstance(key, tuple) or len(key) != 2:
            raise KindError(f"key: must be a row and a column, but got {key!r}")
        return self._entries[self._count * self._position(key[0]) + self._position(key[1])]

    def _tree(self, own: list[Node]) -> Matrix:
        return Matrix(tuple(own), self._count)

    def to(self, frame: Frame | str) -> Any:
        """The same matrix in another frame: T Z T⁻¹, where T takes phases to that frame."""
        source, target = self.frame, self._as_frame(frame)
        if source == target:
            return self
        source._require_one_angle()
        target._require_one_angle()

        def converted(own: list[Node], bridge: Bridge) -> list[Node]:
            factors: list[Node] = [self._tree(own)]
            if source.name != "phases":
                data = source._data(bridge)
                factors = [data.synthesis, *factors, data.analysis]
            if target.name != "phases":
                data = target._data(bridge)
                factors = [data.analysis, *factors, data.synthesis]
            return [build.juxtapose(*factors)]

        kinds = PhaseMatrix, SequenceMatrix, ComponentMatrix
        return self._in(target, self._worked_out(converted), kinds)

    def to_phases(self) -> "PhaseMatrix":
        found: PhaseMatrix = self.to("phases")
        return found

    def to_sequences(self) -> "SequenceMatrix":
        found: SequenceMatrix = self.to("sequences")
        return found

    def _times(self, other: Any) -> Any:
        theirs = self._require_like(other, "multiply", is_any_shape=True)

        def product(other_trees: list[Node], bridge: Bridge) -> list[Node]:
            own = self._tree(self._trees(bridge))
            if theirs._is_matrix:
                return [build.juxtapose(own, self._tree(other_trees))]
            return [weighted(row, other_trees) for row in own.rows]

        return theirs._computed(type(theirs), product)

    def inverse(self) -> Self:
        """Admittances from impedances, and back."""
        return self._computed(type(self), lambda own, _: [build.power(self._tree(own), -1)])

    def _diagonal(self) -> tuple[Any, ...]:
        return self._entries[:: self._count + 1]

    def _shown(self) -> Typeset:
        rows = [[self[h, k] for k in self._order()] for h in self._order()]
        return Typeset(rows, self.notation, as_polar=False)

    def __repr__(self) -> str:
        labels = ", ".join(self._labels[k] for k in self._order())
        return f"{type(self).__name__}, in the order {labels}:\n{self._shown().plain()}"

    def _typeset(self) -> str:
        labels = [self._labels[k] for k in self._order()]
        joined = ("" if self._kind and self._count < 10 else r"\,").join(labels)
        index = joined.replace("α", r"\alpha ").replace("β", r"\beta ")
        return f"{self._shown().latex()}_{{{index}}}"


class _UsualMatrix(_Matrix):
    def __init__(
        self, rows: Any, *, notation: Notation | str | None = None, count: int | None = None
    ) -> None:
        self._read(rows, notation, count)

    @classmethod
    def uncoupled(
        cls,
        first: Value,
        second: Value,
        third: Value | None = None,
        *more: Value,
        notation: Notation | str | None = None,
    ) -> Self:
        """The matrix with these entries on its diagonal, and no others."""
        own = [first, second, *([] if third is None and not more else [third]), *more]
        places = range(as_count(len(own)))
        return cls(
            [[own[h] if h == k else 0 for k in places] for h in places],
            notation=notation,
            count=len(places),
        )


class PhaseMatrix(_UsualMatrix):
    """Impedances or admittances between the phases, of which there may be 2 to 12.

    >>> import symfort as sf
    >>> line = sf.PhaseMatrix([[5, 2, 2], [2, 5, 2], [2, 2, 5]])
    >>> line.to_sequences()["zero", "zero"]
    9
    >>> line @ sf.Phases(1, 0, 0)
    Phases(1: 5, 2: 2, 3: 2)
    """

    _kind = "phases"

    @classmethod
    def circulant(cls, *first_row: Value, notation: Notation | str | None = None) -> Self:
        """The matrix in which each row is the one above, moved one place to the right."""
        places = range(as_count(len(first_row)))
        return cls(
            [[first_row[k - h] for k in places] for h in places],
            notation=notation,
            count=len(places),
        )

    @overload
    def __matmul__(self, other: Phases) -> Phases: ...
    @overload
    def __matmul__(self, other: "PhaseMatrix") -> "PhaseMatrix": ...
    def __matmul__(self, other: Any) -> Any:
        return self._times(other)

    def diagonal(self) -> Phases:
        """The self impedances."""
        return Phases._of(self._diagonal(), self.notation)


class SequenceMatrix(_UsualMatrix):
    """Impedances or admittances between the sequences, by zero, positive, negative.

    >>> import symfort as sf
    >>> sf.SequenceMatrix.uncoupled(9, 3, 3).to_phases()["a", "b"]
    2
    """

    _kind = "sequences"

    @overload
    def __matmul__(self, other: Sequences) -> Sequences: ...
    @overload
    def __matmul__(self, other: "SequenceMatrix") -> "SequenceMatrix": ...
    def __matmul__(self, other: Any) -> Any:
        return self._times(other)

    def diagonal(self) -> Sequences:
        """The zero-, positive- and negative-sequence impedance."""
        return Sequences._of(self._diagonal(), self.notation)


class ComponentMatrix(_Matrix):
    """Impedances, inductances or the like between the components of any `Frame`.

    >>> import symfort as sf
    >>> sf.PhaseMatrix.circulant("L", "M", "M").to("clarke").diagonal()
    Components(alpha: L − M, beta: L − M, zero: L + 2M)
    >>> sf.ComponentMatrix("clarke", [[3, 0, 0], [0, 6, 0], [0, 0, 0]]).to_phases()["a", "b"]
    -1
    """

    def __init__(
        self, frame: Frame | str, rows: Any, *, notation: Notation | str | None = None
    ) -> None:
        self._frame = as_frame(frame, frame.count if isinstance(frame, Frame) else 3, "amplitude")
        if self._frame.name in ("phases", "sequences"):
            raise InputError(f"frame: {self._frame.name} have a PhaseMatrix or a SequenceMatrix")
        self._read(rows, notation, self._frame.count)

    def __matmul__(self, other: "Components | ComponentMatrix") -> Any:
        return self._times(other)

    def diagonal(self) -> Components:
        return Components._of(self._diagonal(), self.notation, self._frame)


def fortescue_matrix(notation: Notation | str | None = None) -> "sympy.ImmutableMatrix":
    """The matrix S that takes sequences to phases, in the order and scaling of the notation.

    >>> import symfort as sf
    >>> sf.fortescue_matrix()[1, :]
    Matrix([[1, α**2, α]])
    """
    return Bridge().expression(relations.synthesis_matrix(as_notation(notation)))
