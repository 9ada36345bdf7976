"""Sets of three values, by phases or by sequences."""

from cmath import phase
from collections.abc import Iterable
from functools import partial
from math import degrees
from typing import Any

from symfort.api.arrays import Array
from symfort.api.display import Notes, shown
from symfort.api.values import Expr, Value, worked_out
from symfort.exact.balls import approximate
from symfort.exact.bridge import Bridge
from symfort.exact.textbook import decimal_rectangular, short_decimal
from symfort.formula import build
from symfort.formula.build import negate, unsigned
from symfort.formula.latex import latex
from symfort.formula.notation import SEQUENCE_NAMES, Notation, as_notation
from symfort.formula.plain import plain
from symfort.formula.size import width
from symfort.formula.tree import Call, Negative, Node, Polar, symbols
from symfort.proof.transform import phase_from, sequence_from
from symfort.solutions.transformed import set_work
from symfort.support.errors import KindError

_LEFT_OUT: Any = object()


def _as_typed(value: Node) -> Node:
    """A number in its shortest form. SymPy has made exponentials of the angles that were typed."""
    if symbols(value):
        return value
    number = approximate(decimal_rectangular(approximate(value), 12))
    size, angle = (
        short_decimal(float(f"{x:.10g}"), 10) for x in (abs(number), degrees(phase(number)))
    )
    turn = Call(unsigned(angle), "degrees")
    polar = Polar(size, negate(turn) if isinstance(angle, Negative) else turn)
    return min(short_decimal(number, 12), polar, value, key=width)


class _Set(Array):
    _columns = 1

    def _read(self, values: dict[str, Any], notation: Notation | str | None) -> None:
        self.notation = as_notation(notation)
        bridge = Bridge(self.notation)
        trees = [bridge.tree(value, name) for name, value in values.items()]
        self._entries = tuple(worked_out(bridge, trees, type(self).__name__))

    @property
    def solution(self) -> Notes:
        """The working that takes this set to its components, or back to its phases."""
        values = [_as_typed(Bridge(self.notation).tree(self[k])) for k in self._order()]
        return Notes(partial(set_work, values, not self._by_sequence, self.notation))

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
                if b is c and isinstance(a, Iterable) and not isinstance(a, str | Array)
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
