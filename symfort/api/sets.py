"""Sets of three values and matrices of nine, by phases or by sequences. The two never mix."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, ClassVar, Self, TypeVar, overload

import sympy

from symfort.api.display import shown
from symfort.api.values import Expr, Substitutions, Value, matrix_tree, substitutions, worked_out
from symfort.circuits import relations
from symfort.exact.bridge import Bridge
from symfort.formula import build
from symfort.formula.latex import latex
from symfort.formula.notation import SEQUENCE_NAMES, Notation, as_notation, matrix_order
from symfort.formula.plain import plain, plain_lines
from symfort.formula.tree import Matrix, Node
from symfort.proof.transform import phase_from, sequence_from
from symfort.support.errors import InputError, KindError, unknown

_Made = TypeVar("_Made", bound="_Array")
_LEFT_OUT: Any = object()
_PHASE_NAMES = (("a", "b", "c"), ("1", "2", "3"), ("L1", "L2", "L3"))
_SEQUENCE_NAMES = (SEQUENCE_NAMES, ("0", "1", "2"), ("0", "d", "i"), ("0", "+", "-"))


class _Array:
    _by_sequence: ClassVar[bool]
    _columns: ClassVar[int]
    __array_ufunc__ = None  # so that NumPy and SymPy leave products with a set to the set
    _op_priority = 20.0
    _entries: tuple[Any, ...]
    notation: Notation

    @classmethod
    def _of(cls, entries: Sequence[Any], notation: Notation) -> Self:
        made = object.__new__(cls)
        made._entries, made.notation = tuple(entries), notation
        return made

    def _trees(self, bridge: Bridge) -> list[Node]:
        return [bridge.tree(entry) for entry in self._entries]

    def _computed(
        self, kind: type[_Made], formula: Callable[[list[Node], Bridge], Sequence[Node]]
    ) -> _Made:
        bridge = Bridge()
        found = worked_out(bridge, formula(self._trees(bridge), bridge), type(self).__name__)
        return kind._of(
            [entry for value in found for entry in (value if value.is_Matrix else [value])],
            self.notation,
        )

    def _require_like(self, other: object, action: str, columns: int | None = None) -> "_Array":
        if not isinstance(other, _Array) or other._columns != (columns or other._columns):
            raise KindError(f"cannot {action} {type(self).__name__} and {other!r}")
        if other._by_sequence != self._by_sequence:
            raise KindError(
                f"cannot {action} {type(self).__name__} and {type(other).__name__}: convert "
                f"one with .to_sequences() or .to_phases()"
            )
        if (
            self._by_sequence
            and self._columns == 1 == other._columns
            and other.notation.scaling != self.notation.scaling
        ):
            raise InputError(
                f"cannot {action} components in the scalings {self.notation.scaling} and "
                f"{other.notation.scaling}"
            )
        return other

    def __add__(self, other: Self) -> Self:
        theirs = self._require_like(other, "add", self._columns)
        return self._computed(
            type(self), lambda own, bridge: list(map(build.add, own, theirs._trees(bridge)))
        )

    def __radd__(self, other: object) -> Self:
        return self if isinstance(other, int) and other == 0 else self + other  # type: ignore[operator]

    def __sub__(self, other: Self) -> Self:
        theirs = self._require_like(other, "subtract", self._columns)
        return self._computed(
            type(self), lambda own, bridge: list(map(build.subtract, own, theirs._trees(bridge)))
        )

    def __neg__(self) -> Self:
        return self * -1

    def __mul__(self, factor: Value) -> Self:
        if isinstance(factor, _Array):
            raise KindError(
                f"factor: must be one value, but got {type(factor).__name__}; a matrix "
                f"multiplies with @"
            )
        return self._computed(
            type(self),
            lambda own, bridge: [build.multiply(bridge.tree(factor, "factor"), x) for x in own],
        )

    __rmul__ = __mul__

    def __truediv__(self, divisor: Value) -> Self:
        return self._computed(
            type(self),
            lambda own, bridge: [build.divide(x, bridge.tree(divisor, "divisor")) for x in own],
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and not any((self - other)._entries)

    __hash__ = None  # type: ignore[assignment]

    def __iter__(self) -> Iterator[Expr]:
        return iter(self._entries)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        import numpy

        return numpy.array(self._entries, dtype=dtype or object).reshape(self.shape)

    @property
    def __array_interface__(self) -> dict[str, Any]:
        """NumPy asks for this first, and gets floats. SymPy calls `__array__`, and stays exact."""
        if self.free_symbols:
            raise AttributeError("__array_interface__")
        data = bytearray(self.__array__(complex).astype("<c16").tobytes())
        return {"shape": self.shape, "typestr": "<c16", "data": data, "version": 3}

    @property
    def shape(self) -> tuple[int, ...]:
        return (3,) if self._columns == 1 else (3, 3)

    @property
    def free_symbols(self) -> set[Any]:
        return set().union(*(entry.free_symbols for entry in self._entries))

    def subs(self, /, *values: Substitutions, **named: Value) -> Self:
        """With values put for symbols, which may be given by name."""
        table = substitutions(self.free_symbols, values, named)
        changed = [entry.subs(table, simultaneous=True) for entry in self._entries]
        if any(entry.has(sympy.nan, sympy.zoo, sympy.oo) for entry in changed):
            raise InputError(f"values: {table} leave a result that is not finite")
        return self._of(changed, self.notation)._computed(type(self), lambda own, _: own)

    def evalf(self, digits: int = 15) -> Self:
        """In floating-point numbers."""
        return self._of([entry.evalf(digits, chop=True) for entry in self._entries], self.notation)

    def to_sympy(self) -> "sympy.ImmutableMatrix":
        """A plain SymPy matrix. Sequences go by zero, positive, negative."""
        return sympy.ImmutableMatrix(3, self._columns, self._entries)

    @property
    def _labels(self) -> tuple[str, ...]:
        return self.notation.sequences if self._by_sequence else self.notation.phases

    def _position(self, key: object) -> int:
        if isinstance(key, int) and not isinstance(key, bool):
            if not -3 <= key < 3:
                raise InputError(
                    f"position: must be 0, 1 or 2, but got {key}; a label goes in quotes"
                )
            return key % 3
        spellings = (self._labels, *(_SEQUENCE_NAMES if self._by_sequence else _PHASE_NAMES))
        for labels in spellings:
            if key in labels:
                return labels.index(key)
        raise InputError(
            unknown(
                "label of a sequence" if self._by_sequence else "label of a phase",
                key,
                dict.fromkeys((*spellings[0], *spellings[1])),
            )
        )

    def _order(self) -> Sequence[int]:
        return matrix_order(self.notation) if self._by_sequence else range(3)


class _Set(_Array):
    _columns = 1

    def _read(self, values: dict[str, Any], notation: Notation | str | None) -> None:
        self.notation = as_notation(notation)
        bridge = Bridge(self.notation)
        trees = [bridge.tree(value, name) for name, value in values.items()]
        self._entries = tuple(worked_out(bridge, trees, type(self).__name__))

    def __len__(self) -> int:
        return 3

    def __getitem__(self, key: int | str) -> Expr:
        """By label, as in `"b"` or `"positive"`, or by position from 0."""
        return self._entries[self._position(key)]

    def __repr__(self) -> str:
        names = SEQUENCE_NAMES if self._by_sequence else self._labels
        parts = (f"{names[k]}: {plain(shown(self[k]), self.notation)}" for k in self._order())
        return f"{type(self).__name__}({', '.join(parts)})"

    def _repr_latex_(self) -> str:
        names = (
            SEQUENCE_NAMES if self._by_sequence else [f"phase {label}" for label in self._labels]
        )
        rows = (
            rf"\text{{{names[k]}:}} &\quad {latex(shown(self[k]), self.notation)}"
            for k in self._order()
        )
        return r"$\displaystyle \begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}$"


class Phases(_Set):
    """Three phase quantities. Each is a number, a SymPy expression, or text such as `"5@30"`.

    >>> import symfort as sf
    >>> currents = sf.Phases(9, 0, 0)
    >>> currents.to_sequences()
    Sequences(zero: 3, positive: 3, negative: 3)
    >>> a, b, c = 2 * currents
    >>> a
    18
    """

    _by_sequence = False

    def __init__(
        self,
        a: Value | Iterable[Value],
        b: Value = _LEFT_OUT,
        c: Value = _LEFT_OUT,
        *,
        notation: Notation | str | None = None,
    ) -> None:
        if b is _LEFT_OUT or c is _LEFT_OUT:
            listed = (
                list(a)
                if b is c and isinstance(a, Iterable) and not isinstance(a, str | _Array)
                else []
            )
            if len(listed) != 3:
                given = ", ".join(repr(value) for value in (a, b, c) if value is not _LEFT_OUT)
                raise KindError(
                    f"Phases: must be three values, or one list of three, but got {given}"
                )
            a, b, c = listed
        self._read({"a": a, "b": b, "c": c}, notation)

    @property
    def a(self) -> Expr:
        return self[0]

    @property
    def b(self) -> Expr:
        return self[1]

    @property
    def c(self) -> Expr:
        return self[2]

    def to_phases(self) -> "Phases":
        return self

    def to_sequences(self) -> "Sequences":
        return self._computed(
            Sequences,
            lambda own, _: [sequence_from(own, role, self.notation.scaling) for role in range(3)],
        )

    def conjugate(self) -> "Phases":
        return self._computed(Phases, lambda own, _: list(map(build.conjugate, own)))


class Sequences(_Set):
    """The zero, positive and negative sequence of a set. They unpack in that order.

    >>> import symfort as sf
    >>> sf.Sequences(positive=230).to_phases()
    Phases(1: 230, 2: 230α², 3: 230α)
    """

    _by_sequence = True

    def __init__(
        self,
        zero: Value = 0,
        positive: Value = 0,
        negative: Value = 0,
        *,
        notation: Notation | str | None = None,
    ) -> None:
        self._read({"zero": zero, "positive": positive, "negative": negative}, notation)

    @property
    def zero(self) -> Expr:
        return self[0]

    @property
    def positive(self) -> Expr:
        return self[1]

    @property
    def negative(self) -> Expr:
        return self[2]

    def to_phases(self) -> Phases:
        return self._computed(
            Phases, lambda own, _: [phase_from(own, k, self.notation.scaling) for k in range(3)]
        )

    def to_sequences(self) -> "Sequences":
        return self

    def conjugate(self) -> "Sequences":
        """The components of the conjugate set, in which positive and negative change places."""
        return self._computed(
            Sequences, lambda own, _: [build.conjugate(own[-role]) for role in range(3)]
        )


class _Matrix(_Array):
    _columns = 3

    def __init__(self, rows: Any, *, notation: Notation | str | None = None) -> None:
        self.notation = as_notation(notation)
        if isinstance(rows, _Array):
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
