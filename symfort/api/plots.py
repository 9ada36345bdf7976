"""Phasor diagrams and waveforms on Matplotlib axes."""

from typing import TYPE_CHECKING, Any

from symfort.api.faults import Fault
from symfort.api.sets import Phases, Sequences
from symfort.figures.plots import draw_phasors, draw_waveforms
from symfort.formula.notation import SEQUENCE_NAMES
from symfort.support.errors import InputError, KindError, unknown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KINDS = {"phasors": draw_phasors, "waveforms": draw_waveforms}


def plot(values: Phases | Sequences | Fault, kind: str = "phasors", *, ax: Any = None) -> "Axes":
    """Draw a set as `phasors` or as `waveforms`, on your axes or on new ones.

    A fault shows its voltages and its currents, on two axes. The first is returned.
    To save the picture, call `.figure.savefig("name.png")` on what is returned.

    >>> import symfort as sf
    >>> from matplotlib.figure import Figure
    >>> axes = sf.plot(sf.Phases(1, "0.8@-120", "1@120"), "waveforms", ax=Figure().subplots())
    >>> len(axes.get_legend().get_texts())
    3
    """
    if not isinstance(kind, str):
        raise KindError(
            f"kind: must be text, but got {type(kind).__name__}; plot one set at a time"
        )
    if kind not in _KINDS:
        raise InputError(unknown("kind of plot", kind, _KINDS))
    if not isinstance(values, Phases | Sequences | Fault):
        raise KindError(
            f"values: must be Phases, Sequences or a Fault, but got {type(values).__name__}"
        )
    panels = (
        {"voltages": values.voltages, "currents": values.currents}
        if isinstance(values, Fault)
        else {"": values}
    )
    if free := sorted({symbol.name for panel in panels.values() for symbol in panel.free_symbols}):
        raise InputError(
            f"values: must be numbers, but they have the symbols {', '.join(free)}; use subs first"
        )
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(
            1,
            len(panels),
            figsize=((4.2 if kind == "phasors" else 6) * len(panels), 3.8),
            layout="constrained",
        )[1]
    every = [ax] if hasattr(ax, "plot") else list(ax) if hasattr(ax, "__iter__") else []
    if len(every) != len(panels) or not all(hasattr(axes, "plot") for axes in every):
        raise KindError(f"ax: must be {len(panels)} Matplotlib axes, but got {ax!r}")
    for axes, (title, panel) in zip(every, panels.items(), strict=True):
        names = (
            SEQUENCE_NAMES
            if isinstance(panel, Sequences)
            else [f"phase {label}" for label in panel.notation.phases]
        )
        _KINDS[kind](axes, dict(zip(names, map(complex, panel), strict=True)))
        if title:
            axes.set_title(title)
    first: Axes = every[0]
    return first
