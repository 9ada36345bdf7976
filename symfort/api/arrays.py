"""What sets and matrices share. Those by phases never mix with those by sequences."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, ClassVar, Self, TypeVar

import sympy

from symfort.api.algebra import equal
from symfort.api.values import Expr, Substitutions, Value, as_digits, substitutions, worked_out
from symfort.exact.bridge import Bridge
from symfort.exact.enclosure import floating
from symfort.formula import build
from symfort.formula.notation import SEQUENCE_NAMES, Notation, matrix_order
from symfort.formula.tree import Node
from symfort.support.errors import InputError, KindError, unknown

_Made = TypeVar("_Made", bound="Array")
_PHASE_NAMES = (("a", "b", "c"), ("1", "2", "3"), ("L1", "L2", "L3"))
_SEQUENCE_NAMES = (SEQUENCE_NAMES, ("0", "1", "2"), ("0", "d", "i"), ("0", "+", "-"))


class Array:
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

    def _require_like(self, other: object, action: str, columns: int | None = None) -> "Array":
        if not isinstance(other, Array) or other._columns != (columns or other._columns):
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
        if isinstance(factor, Array):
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
        return isinstance(other, type(self)) and all(
            gap == 0 or equal(gap, 0) for gap in self - other
        )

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
        table = substitutions(self._entries, values, named)
        changed = [entry.subs(table, simultaneous=True) for entry in self._entries]
        if any(entry.has(sympy.nan, sympy.zoo, sympy.oo) for entry in changed):
            raise InputError(f"values: {table} leave a result that is not finite")
        return self._of(changed, self.notation)._computed(type(self), lambda own, _: own)

    def evalf(self, digits: int = 15) -> Self:
        """In floating-point numbers."""
        digits = as_digits(digits)
        return self._of([floating(entry, digits) for entry in self._entries], self.notation)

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
