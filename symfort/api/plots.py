"""Phasor diagrams, waveforms and the path of the space vector, on Matplotlib axes."""

from typing import TYPE_CHECKING, Any

import sympy

from symfort.api.faults import Fault
from symfort.api.frames import INSTANTANEOUS
from symfort.api.sets import Set
from symfort.api.sweeps import vectorize
from symfort.figures.plots import draw_curves, draw_locus, draw_phasors
from symfort.support.errors import InputError, KindError, unknown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KINDS = ("phasors", "waveforms", "locus")
_DEGREES = range(0, 721, 2)


def plot(values: Set | Fault, kind: str | None = None, *, ax: Any = None) -> "Axes":
    """Draw a set as `phasors`, as `waveforms`, or as the `locus` of its space vector.

    Phasors are RMS values. A set may also hold arrays, or functions of one angle. By default a
    space vector draws its locus, values that vary draw their waveforms, and others their phasors.
    A fault shows its voltages and its currents, on two axes. The first is returned.
    To save the picture, call `.figure.savefig("name.png")` on what is returned.

    >>> import symfort as sf
    >>> from matplotlib.figure import Figure
    >>> axes = sf.plot(sf.Phases(1, "0.8@-120", "1@120"), "waveforms", ax=Figure().subplots())
    >>> len(axes.get_legend().get_texts())
    3
    """
    if not isinstance(kind, str | None):
        raise KindError(
            f"kind: must be text, but got {type(kind).__name__}; plot one set at a time"
        )
    if kind not in (None, *_KINDS):
        raise InputError(unknown("kind of plot", kind, _KINDS))
    if not isinstance(values, Set | Fault):
        raise KindError(
            f"values: must be Phases, Sequences, Components or a Fault, but got "
            f"{type(values).__name__}"
        )
    panels = (
        {"voltages": values.voltages, "currents": values.currents}
        if isinstance(values, Fault)
        else {"": values}
    )
    drawings = [_Drawing(panel, kind) for panel in panels.values()]
    if ax is None:
        from matplotlib import pyplot

        width = 6 if drawings[0].kind == "waveforms" else 4.2
        size = width * len(panels), 3.8
        ax = pyplot.subplots(1, len(panels), figsize=size, layout="constrained")[1]
    every = [ax] if hasattr(ax, "plot") else list(ax) if hasattr(ax, "__iter__") else []
    if len(every) != len(panels) or not all(hasattr(axes, "plot") for axes in every):
        raise KindError(f"ax: must be {len(panels)} Matplotlib axes, but got {ax!r}")
    for axes, title, drawing in zip(every, panels, drawings, strict=True):
        drawing.draw(axes)
        if title:
            axes.set_title(title)
    first: Axes = every[0]
    return first


def _only_angle(values: Set) -> Any:
    """The one symbol of the set, if it has one. It may stand only inside waves."""
    free = sorted(
        {symbol for entry in values._expressions for symbol in entry.free_symbols}, key=str
    )
    waves = (sympy.cos, sympy.sin, sympy.exp)
    is_outside = not values._is_sampled and any(
        entry.xreplace(dict.fromkeys(entry.atoms(*waves), sympy.pi)).free_symbols
        for entry in values
    )
    if len(free) > 1 or is_outside:
        names = ", ".join(symbol.name for symbol in free)
        raise InputError(
            f"values: must be numbers, but they have the symbols {names}; use subs first"
        )
    return free[0] if free else None


class _Drawing:
    """What is to be drawn of one set. Whatever is refused is so before any axes are made."""

    def __init__(self, values: Set, kind: str | None) -> None:
        import numpy

        self._values, name, angle = values, values.frame.name, _only_angle(values)
        radians = numpy.radians(_DEGREES)
        self._along: Any = _DEGREES
        self._labels = [
            f"{sympy.pretty(angle) if angle else 'ωt'} in degrees",
            "instantaneous value",
        ]
        varies = bool(angle) or values._is_sampled
        is_locus = name == "space-vector" or (name == "park" and not varies)
        self.kind = kind or ("locus" if is_locus else "waveforms" if varies else "phasors")
        self._rows = vectorize(values, angle)(radians) if angle else numpy.asarray(values)
        if self._rows.ndim > 2:
            raise InputError(f"values: must have one row of samples each, but has {values.shape}")
        if self.kind == "phasors" and (varies or name in INSTANTANEOUS):
            raise InputError("kind: only single phasors can be drawn as phasors; try 'waveforms'")
        if self.kind == "locus" and len(values) != 3:
            raise InputError(f"kind: a locus is for three phases, but this has {len(values)}")
        if values._is_sampled:
            self._along, self._labels = range(values.shape[1]), ["sample", "value"]
        elif not varies and self.kind != "phasors" and name not in INSTANTANEOUS:
            self._rows = (2**0.5 * numpy.outer(self._rows, numpy.exp(1j * radians))).real
        elif not varies and self.kind == "waveforms":
            self._rows = numpy.outer(self._rows, numpy.ones(len(radians)))
        if self.kind == "locus":
            self._path = self._locus(varies)

    def _is_real(self) -> bool:
        import numpy

        return not (abs(self._rows.imag) > 1e-9 * numpy.nanmax(abs(self._rows), initial=0)).any()

    def _locus(self, varies: bool) -> Any:
        import numpy

        name, rows = self._values.frame.name, self._rows.reshape(3, -1)
        if name == "space-vector":
            return rows[0]
        if not self._is_real():
            raise InputError("kind: a locus is for one set of phasors, or instantaneous values")
        if name in ("clarke", "park"):
            return rows[0].real + 1j * rows[1].real
        if name == "phases":
            return type(self._values)(*rows.real).to("space-vector")[0]
        if varies:
            raise InputError("kind: convert this set with .to_phases() to draw its locus")
        return self._values.instantaneous(numpy.radians(_DEGREES)).to("space-vector")[0]

    def draw(self, axes: Any) -> None:
        named = dict(zip(self._values._titles, self._rows, strict=True))
        if self.kind == "phasors":
            draw_phasors(axes, {name: complex(value) for name, value in named.items()})
        elif self.kind == "locus":
            draw_locus(axes, self._path, "dq" if self._values.frame.name == "park" else "αβ")
        else:
            is_real = self._is_real()
            curves = {name: row.real if is_real else abs(row) for name, row in named.items()}
            draw_curves(
                axes, self._along, curves, self._labels if is_real else [self._labels[0], "size"]
            )
            if self._along is _DEGREES:
                axes.set_xticks(_DEGREES[::60])
