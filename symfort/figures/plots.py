"""Draws named phasors on Matplotlib axes."""

import cmath
import math
from collections.abc import Mapping
from typing import Any

from symfort.figures.drawing import COLOURS

_PALETTE = [f"#{code}" for code in COLOURS[1:4]]


def _legend_entry(name: str, value: complex) -> str:
    return f"{name}: {abs(value):.4g}" + f"∠{math.degrees(cmath.phase(value)) + 0:.1f}°" * bool(
        value
    )


def draw_phasors(axes: Any, phasors: Mapping[str, complex]) -> None:
    for (name, value), colour in zip(phasors.items(), _PALETTE, strict=True):
        axes.plot([0, value.real], [0, value.imag], color=colour, label=_legend_entry(name, value))
        if value:
            head = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", (value.real, value.imag), (0, 0), arrowprops=head)
    reach = 1.15 * (max(map(abs, phasors.values())) or 1)
    axes.update_datalim([(-reach, -reach), (reach, reach)])
    axes.autoscale_view()
    axes.set(aspect="equal", xlabel="real part", ylabel="imaginary part")
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")


def draw_waveforms(axes: Any, phasors: Mapping[str, complex]) -> None:
    """The phasors are RMS values, so each peak is larger by √2."""
    angles = range(0, 721, 4)
    for (name, value), colour in zip(phasors.items(), _PALETTE, strict=True):
        wave = [
            math.sqrt(2) * (value * cmath.rect(1, math.radians(angle))).real for angle in angles
        ]
        axes.plot(angles, wave, color=colour, label=name)
    axes.set(
        xlabel="ωt in degrees",
        ylabel="instantaneous value",
        xticks=range(0, 721, 120),
        xlim=(0, 720),
    )
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small", loc="upper right")
