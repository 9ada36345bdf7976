"""The series impedances of conductors above the earth, by the modified Carson equations."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

_MU_0 = 4e-7 * math.pi * 1000  # H/km
_EULER_GAMMA = 0.5772156649015329


@dataclass(frozen=True)
class Conductor:
    """`place` is x + jy and `radius` the geometric mean radius, in m. Resistance is in Ω/km."""

    place: complex
    radius: float
    resistance: float


def primitive_matrix(
    conductors: Sequence[Conductor], frequency: float, resistivity: float
) -> list[list[complex]]:
    """In Ω/km. The first terms of Carson's series put the earth's return at one depth."""
    omega = cmath.tau * frequency
    depth = 2 * math.exp(0.5 - _EULER_GAMMA) / math.sqrt(omega * _MU_0 / 1000 / resistivity)

    def through_earth(distance: float) -> complex:
        return omega * _MU_0 * complex(1 / 8, math.log(depth / distance) / cmath.tau)

    return [
        [
            own.resistance + through_earth(own.radius)
            if h == k
            else through_earth(abs(own.place - other.place))
            for k, other in enumerate(conductors)
        ]
        for h, own in enumerate(conductors)
    ]
