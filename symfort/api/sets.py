"""Sets of values: by phases, by sequences, or in another frame."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import sympy

from symfort.api.arrays import Array
from symfort.api.display import Notes, Typeset
from symfort.api.frames import INSTANTANEOUS, Frame, as_count, as_frame, as_radians, fits
from symfort.api.samples import Sampler, is_sampled
from symfort.api.values import Expr, Value, worked_out
from symfort.exact.alpha import alpha
from symfort.exact.bridge import Bridge
from symfort.exact.forms import short_forms
from symfort.exact.sizes import complex_symbols
from symfort.formula import build
from symfort.formula.notation import Notation, as_notation
from symfort.formula.tree import Node
from symfort.proof.reference_frames import MOST_PHASES, instantaneous, phase_labels
from symfort.solutions.reframed import Conversion, conversion_work
from symfort.solutions.transformed import set_work
from symfort.support.errors import InputError, KindError, unknown

_LEFT_OUT: Any = object()


class Set(Array):
    def _read(self, values: dict[str, Any], notation: Notation | str | None) -> None:
        self.notation = as_notation(notation)
        bridge = Sampler(self.notation)
        trees = [bridge.tree(value, name) for name, value in values.items()]
        self._entries = tuple(worked_out(bridge, trees, type(self).__name__))

    def to(self, frame: Frame | str) -> Any:
        """The same set in a `Frame`, or in `phases`, `sequences`, `clarke` or `space-vector`."""
        source, target = self.frame, self._as_frame(frame)
        if source == target:
            return self
        if target.name in INSTANTANEOUS and source.name not in INSTANTANEOUS:
            self.to_phases()._require_real(target)

        def converted(own: list[Node], bridge: Bridge) -> list[Node]:
            phases = own if source.name == "phases" else source._data(bridge).phases(own)
            return phases if target.name == "phases" else target._data(bridge).components(phases)

        entries = self._worked_out(converted)
        if source.name == "space-vector" and is_sampled(entries[0]) and target.name != "sequences":
            entries = _without_rounding(entries)
        return self._in(target, entries, (Phases, Sequences, Components))

    def to_phases(self) -> "Phases":
        found: Phases = self.to("phases")
        return found

    def to_sequences(self) -> "Sequences":
        found: Sequences = self.to("sequences")
        return found

    def instantaneous(self, angle: Any, *, peak: bool = False) -> "Phases":
        """The phases at the instant when ωt is `angle`, in radians, or at an array of angles.

        The set holds RMS phasors, so each is √2 Re(X e^(j angle)). With `peak` there is no √2.
        """
        if self.frame.name in INSTANTANEOUS:
            raise InputError(f"this set is in {self.frame!r}, and so holds no phasors")
        radians = as_radians(angle)
        if not is_sampled(radians) and (unknown_angles := complex_symbols(radians)):
            raise InputError(
                f"angle: must be real, so make its symbols so, as in "
                f"sympy.Symbol({unknown_angles[0].name!r}, real=True)"
            )

        def values(own: list[Node], bridge: Bridge) -> list[Node]:
            turn = bridge.tree(radians, "angle")
            return [instantaneous(phasor, turn, peak) for phasor in own]

        return self.to_phases()._computed(Phases, values)

    @property
    def solution(self) -> Notes:
        """The working that takes this set to its components, or back to its phases."""
        if self._is_sampled:
            raise InputError("solution: is for single values, but this set holds arrays")
        bridge = Bridge(self.notation)
        values = [bridge.tree(self[k]) for k in self._order()]
        values = values if bridge.is_float else short_forms(values)
        if self._kind and len(self) == 3:
            return Notes(partial(set_work, values, self._kind == "phases", self.notation))
        is_forward = self._kind == "phases"
        frame = (self._as_frame("sequences") if is_forward else self.frame)._data(bridge)
        ends = (None, frame) if is_forward else (frame, None)
        return Notes(partial(conversion_work, Conversion(values, *ends), self.notation))

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, key: int | str) -> Expr:
        """By label, as in `"b"` or `"positive"`, or by position from 0."""
        return self._entries[self._position(key)]

    @property
    def _names(self) -> Sequence[str]:
        return self._labels if self._kind == "phases" else self.frame.components

    def _shown(self) -> list[Typeset]:
        """Only phasors are polar. Values that are all real, in another frame, are not phasors."""
        is_polar = bool(self._kind) or self._is_sampled or not all(x.is_real for x in self)
        return [Typeset(entry, self.notation, is_polar) for entry in self]

    def __repr__(self) -> str:
        shown = self._shown()
        parts = (f"{self._names[k]}: {shown[k].plain()}" for k in self._order())
        return f"{type(self).__name__}({', '.join(parts)})"

    @property
    def _titles(self) -> list[str]:
        noun = "phase " if self._kind == "phases" else "sequence " * (len(self) != 3)
        return [noun * bool(self._kind) + name for name in self._names]

    def _typeset(self) -> str:
        shown, titles = self._shown(), self._titles
        rows = (rf"\text{{{titles[k]}:}} &\quad {shown[k].latex()}" for k in self._order())
        return r"\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}"


def _without_rounding(entries: list[Any]) -> list[Any]:
    """A space vector and its conjugate give real values, but for the rounding of floats."""
    import numpy

    size = max(numpy.nanmax(abs(entry), initial=0) for entry in entries)
    is_real = not any((abs(entry.imag) > 1e-12 * size).any() for entry in entries)
    return [entry.real for entry in entries] if is_real else entries


class Phases(Set):
    """The phase quantities: three, or up to 12. Two need `count=2`, since one may be forgotten.

    Each is a number, a SymPy expression, text such as `"5@30"`, or a NumPy array of samples.

    >>> import symfort as sf
    >>> currents = sf.Phases(9, 0, 0)
    >>> currents.to_sequences()
    Sequences(zero: 3, positive: 3, negative: 3)
    >>> currents.to("clarke")
    Components(alpha: 6, beta: 0, zero: 3)
    >>> a, b, c = 2 * currents
    >>> a
    18
    """

    _kind = "phases"

    def __init__(
        self,
        a: Value | Iterable[Value],
        b: Value = _LEFT_OUT,
        c: Value = _LEFT_OUT,
        *more: Value,
        notation: Notation | str | None = None,
        count: int | None = None,
    ) -> None:
        values: list[Any] = [value for value in (a, b, c, *more) if value is not _LEFT_OUT]
        if b is _LEFT_OUT:
            is_list = c is b and isinstance(a, Iterable) and not isinstance(a, str | Array)
            values = list(a) if is_list else []  # type: ignore[arg-type]
            if len(values) != 3 and any(map(is_sampled, values)):
                raise InputError(
                    f"Phases: one table must have three rows, but this has {len(values)}; "
                    f"transpose it, or give each phase by itself, as in Phases(*rows)"
                )
        if not fits(len(values), count):
            given = ", ".join(f"{x!r:.60}" for x in (a, b, c, *more) if x is not _LEFT_OUT)
            raise KindError(
                f"Phases: must be {count or f'3 to {MOST_PHASES}'} values, or one list of them, "
                f"but got {given}" + "; two phases need count=2" * (len(values) == 2)
            )
        self._read(dict(zip(phase_labels("abc", len(values)), values, strict=True)), notation)

    @property
    def a(self) -> Expr:
        return self[0]

    @property
    def b(self) -> Expr:
        return self[1]

    @property
    def c(self) -> Expr:
        return self[2]

    def conjugate(self) -> "Phases":
        return self._computed(Phases, lambda own, _: list(map(build.conjugate, own)))

    def _require_real(self, frame: Frame) -> None:
        entries = _without_rounding(list(self)) if self._is_sampled else self._entries
        if any(map(_is_phasor, entries)):
            raise InputError(
                f"{frame!r} takes instantaneous values, but these are phasors; call "
                f".instantaneous(angle) first"
            )


def _is_phasor(value: Any) -> bool:
    if is_sampled(value):
        return bool(value.dtype.kind == "c")
    is_conjugated = value.has(sympy.conjugate)  # as in X e^(jθ) + X* e^(−jθ)
    return bool(value.has(sympy.I, alpha) and not is_conjugated and not value.is_extended_real)


class Sequences(Set):
    """The zero, positive and negative sequence of a set. They unpack in that order.

    With a `count` of phases other than 3 they go by 0, 1, 2 and so on. The positive sequence is
    then number 1, and the negative one is the last.

    >>> import symfort as sf
    >>> sf.Sequences(positive=230).to_phases()
    Phases(1: 230, 2: 230α², 3: 230α)
    >>> sf.Sequences(positive=230, count=4).to_phases()
    Phases(1: 230, 2: −j230, 3: −230, 4: j230)
    """

    _kind = "sequences"

    def __init__(
        self,
        zero: Value = 0,
        positive: Value = 0,
        negative: Value = 0,
        *,
        notation: Notation | str | None = None,
        count: int = 3,
    ) -> None:
        between = dict.fromkeys(map(str, range(2, as_count(count) - 1)), 0)
        last = {"negative": negative} if count > 2 else {}
        if not last and not (isinstance(negative, int) and negative == 0):
            raise InputError("negative: two phases have only a zero and a positive sequence")
        self._read({"zero": zero, "positive": positive, **between, **last}, notation)

    @property
    def zero(self) -> Expr:
        return self[0]

    @property
    def positive(self) -> Expr:
        return self[1]

    @property
    def negative(self) -> Expr:
        return self[-1]

    def conjugate(self) -> "Sequences":
        """The components of the conjugate set, in which positive and negative change places."""
        return self._computed(
            Sequences, lambda own, _: [build.conjugate(own[-role]) for role in range(len(own))]
        )


class Components(Set):
    """A set in any `Frame`. Give its components in order, or by name; those left out are zero.

    >>> import symfort as sf, sympy
    >>> theta = sympy.Symbol("theta", real=True)
    >>> dq = sf.Components(sf.Frame.park(theta), d=2)
    >>> dq.to_phases()
    Phases(1: 2 cos θ, 2: 2 cos(θ − 2π/3), 3: 2 cos(θ + 2π/3))
    >>> dq.to("space-vector").vector
    2*exp(I*theta)
    """

    def __new__(cls, frame: Any = None, /, *_: Any, **__: Any) -> Any:
        """In the frames that have a class of their own, the set is of that class."""
        name = getattr(frame, "name", frame)
        if name not in ("phases", "sequences"):
            return super().__new__(cls)
        made = super().__new__(cls)
        made.__init__(frame, *_, **__)  # type: ignore[misc]
        return made._in(made.frame, made._entries, (Phases, Sequences))

    def __init__(
        self,
        frame: Frame | str,
        /,
        *values: Value,
        notation: Notation | str | None = None,
        **named: Value,
    ) -> None:
        count = frame.count if isinstance(frame, Frame) else max(3, len(values))
        self._frame = chosen = as_frame(frame, count, "amplitude")
        names = chosen.components
        if len(values) > count:
            raise InputError(f"values: {chosen!r} has {count} components, but got {len(values)}")
        given: dict[str, Any] = dict(zip(names, values, strict=False))
        for name in named:
            if name not in names:
                raise InputError(unknown("component", name, names))
            if name in given:
                raise InputError(f"{name}: is given twice, in order and by name")
        given |= named
        self._read({name: given.get(name, 0) for name in names}, notation)
        if chosen.name == "space-vector" and "conjugate" not in given:
            self._entries = tuple(
                self._worked_out(lambda own, _: [own[0], build.conjugate(own[0]), own[2]])
            )

    def __getattr__(self, name: str) -> Expr:
        """Each component by its name, as in `.d` or `.alpha`."""
        if name.startswith("_") or name not in self.frame.components:
            raise AttributeError(f"Components has no attribute {name!r}")
        return self[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.frame.components]
