"""What sets and matrices share. Each is in one frame, and frames never mix."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import isqrt
from typing import Any, ClassVar, Self, TypeVar

import sympy

from symfort.api.algebra import equal
from symfort.api.frames import Frame, as_frame
from symfort.api.samples import Sampler, is_sampled
from symfort.api.values import Expr, Substitutions, Value, as_digits, substitutions, worked_out
from symfort.exact import assembly
from symfort.exact.bridge import Bridge
from symfort.exact.enclosure import floating
from symfort.exact.sizes import with_real_parts
from symfort.formula import build
from symfort.formula.notation import SEQUENCE_NAMES, Notation, matrix_order
from symfort.formula.tree import Node
from symfort.proof.reference_frames import phase_labels
from symfort.support.errors import InputError, KindError, unknown

_Made = TypeVar("_Made", bound="Array")
_PHASE_NAMES = (("a", "b", "c"), ("1", "2", "3"), ("L1", "L2", "L3"))
_SEQUENCE_NAMES = (SEQUENCE_NAMES, ("0", "1", "2"), ("0", "d", "i"), ("0", "+", "-"))
_SCALINGS = {"1/3": "amplitude", "1/sqrt3": "power"}
SHORT_NAMES = {"alpha": "α", "beta": "β", "zero": "0"}


class Array:
    _kind: ClassVar[str] = ""  # "phases" or "sequences"; any other frame is kept in `_frame`
    _is_matrix: ClassVar[bool] = False
    __array_ufunc__ = None  # so that NumPy and SymPy leave products with a set to the set
    _op_priority = 20.0
    _entries: tuple[Any, ...]
    _frame: Frame | None = None
    notation: Notation

    @classmethod
    def _of(cls, entries: Sequence[Any], notation: Notation, frame: Frame | None = None) -> Self:
        made = object.__new__(cls)
        made._entries, made.notation = tuple(entries), notation
        if not cls._kind:
            made._frame = frame
        return made

    @property
    def _count(self) -> int:
        return isqrt(len(self._entries)) if self._is_matrix else len(self._entries)

    @property
    def _columns(self) -> int:
        return self._count if self._is_matrix else 1

    @property
    def frame(self) -> Frame:
        """The frame that its entries are in."""
        return self._frame or self._as_frame(self._kind)

    def _as_frame(self, frame: Frame | str) -> Frame:
        return as_frame(frame, self._count, _SCALINGS[self.notation.scaling])

    def _in(self, frame: Frame, entries: Sequence[Any], kinds: Sequence[type["Array"]]) -> Any:
        """These entries as the kind that goes with the frame. The last kind takes any frame."""
        notation = self.notation
        if frame.name == "sequences" and frame.scaling != _SCALINGS[notation.scaling]:
            notation = replace(
                notation, scaling=next(s for s in _SCALINGS if s != notation.scaling)
            )
        kind = next(kind for kind in kinds if kind._kind in (frame.name, ""))
        return kind._of(entries, notation, frame)

    def _trees(self, bridge: Bridge) -> list[Node]:
        return [bridge.tree(entry) for entry in self._entries]

    def _worked_out(self, formula: Callable[[list[Node], Bridge], Sequence[Node]]) -> list[Any]:
        bridge = (Bridge if self._is_matrix else Sampler)(self.notation)
        found = worked_out(bridge, formula(self._trees(bridge), bridge), type(self).__name__)
        is_nested = isinstance(found[0], sympy.MatrixBase)
        return found[0].flat() if is_nested else found

    def _computed(
        self, kind: type[_Made], formula: Callable[[list[Node], Bridge], Sequence[Node]]
    ) -> _Made:
        return kind._of(self._worked_out(formula), self.notation, self._frame)

    def _require_like(self, other: object, action: str, is_any_shape: bool = False) -> "Array":
        own = type(self).__name__
        if not isinstance(other, Array) or not (
            is_any_shape or other._is_matrix == self._is_matrix
        ):
            raise KindError(f"cannot {action} {own} and {other!r}")
        if other._count != self._count:
            raise InputError(
                f"cannot {action} {own} of {self._count} phases and {type(other).__name__} of "
                f"{other._count}: no frame converts between them, so make a new set of the "
                f"entries that you mean"
            )
        if self._kind and other._kind and self._kind != other._kind:
            raise KindError(
                f"cannot {action} {own} and {type(other).__name__}: convert one with "
                f".to_sequences() or .to_phases()"
            )
        is_unscaled = self._kind == other._kind == "sequences" and self._is_matrix
        if self.frame != other.frame and not is_unscaled:  # S⁻¹ Z S is the same in both scalings
            raise (InputError if self._kind == other._kind == "sequences" else KindError)(
                f"cannot {action} values in {self.frame!r} and in {other.frame!r}: convert the "
                f"second with .to(first.frame)"
            )
        return other

    def __add__(self, other: Self) -> Self:
        theirs = self._require_like(other, "add")
        return self._computed(
            type(self), lambda own, bridge: list(map(build.add, own, theirs._trees(bridge)))
        )

    def __radd__(self, other: object) -> Self:
        return self if isinstance(other, int) and other == 0 else self + other  # type: ignore[operator]

    def __sub__(self, other: Self) -> Self:
        theirs = self._require_like(other, "subtract")
        return self._computed(
            type(self), lambda own, bridge: list(map(build.subtract, own, theirs._trees(bridge)))
        )

    def __neg__(self) -> Self:
        return self * -1

    def __mul__(self, factor: Value) -> Self:
        if isinstance(factor, Array):
            raise KindError(
                f"factor: must be one value, but got {type(factor).__name__}; a matrix "
                f"multiplies with @"
            )
        return self._scaled(lambda entry, by: build.multiply(by, entry), factor, "factor")

    __rmul__ = __mul__

    def __truediv__(self, divisor: Value) -> Self:
        return self._scaled(build.divide, divisor, "divisor")

    def _scaled(self, operation: Callable[[Node, Node], Node], by: Value, argument: str) -> Self:
        if isinstance(by, list | tuple):
            raise KindError(f"{argument}: must be one value, or a NumPy array, but got {by!r}")

        def scaled(own: list[Node], bridge: Bridge) -> list[Node]:
            tree = bridge.tree(by, argument)
            return [operation(entry, tree) for entry in own]

        return self._computed(type(self), scaled)

    def __abs__(self) -> Self:
        """The modulus of each entry."""
        return self.applyfunc(abs)

    def applyfunc(self, function: Callable[[Any], Any]) -> Self:
        """With a function applied to each entry, such as `sympy.arg` or `lambda x: x.diff(t)`."""
        return self._of(
            list(map(function, self._entries)), self.notation, self._frame
        )._simplified()

    def _simplified(self) -> Self:
        entries = [with_real_parts(x) if isinstance(x, sympy.Expr) else x for x in self._entries]
        return self._of(entries, self.notation, self._frame)._computed(
            type(self), lambda own, _: own
        )

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, type(self))
            and other._count == self._count
            and other._frame == self._frame
            and all(
                not gap.any() if is_sampled(gap) else gap == 0 or equal(gap, 0)
                for gap in self - other
            )
        )

    __hash__ = None  # type: ignore[assignment]

    def __iter__(self) -> Iterator[Expr]:
        return iter(self._entries)

    @property
    def _is_sampled(self) -> bool:
        return is_sampled(self._entries[0])

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        import numpy

        kind = dtype or (None if self._is_sampled else object)
        return numpy.array(self._entries, dtype=kind).reshape(self.shape)

    @property
    def __array_interface__(self) -> dict[str, Any]:
        """NumPy asks for this first, and gets floats. SymPy calls `__array__`, and stays exact."""
        if self._is_sampled or any(entry.free_symbols for entry in self._entries):
            raise AttributeError("__array_interface__")
        data = bytearray(self.__array__(complex).astype("<c16").tobytes())
        return {"shape": self.shape, "typestr": "<c16", "data": data, "version": 3}

    @property
    def shape(self) -> tuple[int, ...]:
        """The phases or components come first, and then the samples, if it holds arrays."""
        rest = self._entries[0].shape if self._is_sampled else (self._count,) * self._is_matrix
        return (self._count, *rest)

    @property
    def _expressions(self) -> list[Any]:
        own = [] if self._is_sampled else list(self._entries)
        return own + (self._frame._values if self._frame else [])

    @property
    def free_symbols(self) -> set[Any]:
        return set().union(*(value.free_symbols for value in self._expressions))

    def subs(self, /, *values: Substitutions, **named: Value) -> Self:
        """With values put for symbols, which may be given by name."""
        table = substitutions(self._expressions, values, named)
        if self._is_sampled:
            return self
        changed = [entry.subs(table, simultaneous=True) for entry in self._entries]
        if any(entry.has(sympy.nan, sympy.zoo, sympy.oo) for entry in changed):
            raise InputError(f"values: {table} leave a result that is not finite")
        frame = self._frame and self._frame._changed(lambda x: x.subs(table, simultaneous=True))
        return self._of(changed, self.notation, frame)._computed(type(self), lambda own, _: own)

    def evalf(self, digits: int = 15) -> Self:
        """In floating-point numbers."""
        digits = as_digits(digits)
        entries = [x if self._is_sampled else floating(x, digits) for x in self._entries]
        return self._of(entries, self.notation, self._frame)

    def to_sympy(self) -> "sympy.ImmutableMatrix":
        """A plain SymPy matrix. Sequences go by zero, positive, negative."""
        if self._is_sampled:
            raise InputError("this set holds arrays, and SymPy does not; use numpy.asarray")
        return assembly.matrix(self._entries, self._columns)

    def _typeset(self) -> str:
        raise NotImplementedError

    def _latex(self, printer: object) -> str:
        """What `sympy.latex` calls."""
        return self._typeset()

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._typeset()}$"

    @property
    def _labels(self) -> tuple[str, ...]:
        if self._kind == "phases":
            return phase_labels(self.notation.phases, self._count)
        if self._kind and self._count == 3:
            return self.notation.sequences
        return tuple(SHORT_NAMES.get(name, name) for name in self.frame.components)

    def _spellings(self) -> list[tuple[str, ...]]:
        count = self._count
        if self._kind == "phases":
            return [self._labels, *(phase_labels(names, count) for names in _PHASE_NAMES)]
        if self._kind and count == 3:
            return [self._labels, *_SEQUENCE_NAMES]
        if self._kind:
            negative = (*self._labels[:-1], "negative")
            return [self._labels, ("zero", "positive", *negative[2:]), negative]
        return [self.frame.components, self._labels]

    def _position(self, key: object) -> int:
        count, spellings = self._count, self._spellings()
        if isinstance(key, int) and not isinstance(key, bool):
            if not -count <= key < count:
                places = ", ".join(map(str, range(count - 1)))
                raise InputError(
                    f"position: must be {places} or {count - 1}, but got {key}; a label goes in "
                    f"quotes"
                )
            return key % count
        for labels in spellings:
            if isinstance(key, str) and key in labels:
                return labels.index(key)
        what = {"phases": "phase", "sequences": "sequence"}.get(self._kind, "component")
        choices = dict.fromkeys((*spellings[0], *spellings[1]))
        raise InputError(unknown(f"label of a {what}", key, choices))

    def _order(self) -> Sequence[int]:
        is_arranged = self._kind == "sequences" and self._count == 3
        return matrix_order(self.notation) if is_arranged else range(self._count)
