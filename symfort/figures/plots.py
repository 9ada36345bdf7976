"""Draws named phasors, curves and the path of a vector on Matplotlib axes."""

import cmath
import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

from symfort.figures.drawing import COLOURS

_MORE_COLOURS = (
    "7B4FA3",
    "B58900",
    "1A8F9C",
    "C2478D",
    "5C5C5C",
    "8C5A2B",
    "6B8E23",
    "3D3D99",
    "000000",
)
_PALETTE = [f"#{code}" for code in (*COLOURS[1:4], *_MORE_COLOURS)]


def _legend_entry(name: str, value: complex) -> str:
    return f"{name}: {abs(value):.4g}" + f"∠{math.degrees(cmath.phase(value)) + 0:.1f}°" * bool(
        value
    )


def _arrow(axes: Any, value: complex, colour: str, label: str) -> None:
    axes.plot([0, value.real], [0, value.imag], color=colour, label=label)
    if value:
        head = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (value.real, value.imag), (0, 0), arrowprops=head)


def _as_plane(axes: Any, size: float, labels: Sequence[str]) -> None:
    reach = 1.15 * (size or 1)
    axes.update_datalim([(-reach, -reach), (reach, reach)])
    axes.autoscale_view()
    axes.set(aspect="equal", xlabel=labels[0], ylabel=labels[1])
    axes.grid(alpha=0.3)


def draw_phasors(axes: Any, phasors: Mapping[str, complex]) -> None:
    for (name, value), colour in zip(phasors.items(), cycle(_PALETTE)):
        _arrow(axes, value, colour, _legend_entry(name, value))
    _as_plane(axes, max(map(abs, phasors.values())), ("real part", "imaginary part"))
    axes.legend(fontsize="small")


def draw_curves(
    axes: Any, along: Sequence[float], curves: Mapping[str, Any], labels: Sequence[str]
) -> None:
    for (name, curve), colour in zip(curves.items(), cycle(_PALETTE)):
        axes.plot(along, curve, color=colour, label=name)
    axes.set(xlabel=labels[0], ylabel=labels[1])
    axes.margins(x=0)
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small", loc="upper right")


def draw_locus(axes: Any, path: Sequence[complex], labels: Sequence[str]) -> None:
    """The path of a vector's tip, and the vector at its start."""
    points = [point for point in map(complex, path) if cmath.isfinite(point)] or [0j]
    if len(points) > 1:
        axes.plot([p.real for p in points], [p.imag for p in points], color=_PALETTE[0])
    _arrow(axes, points[0], _PALETTE[1], "vector")
    _as_plane(axes, max(map(abs, points)), labels)
