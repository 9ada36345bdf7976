"""IEC 60909-0, for maximum currents. The corrections of the elements are in their own files."""

import math
from dataclasses import dataclass

from symfort.circuits.network import Bus, Network
from symfort.exact.textbook import ROOT_3
from symfort.formula.build import divide, multiply, number
from symfort.formula.tree import ONE, Node, Number

LOW_FREQUENCY = 0.4  # 20 Hz for 50 Hz, and 24 Hz for 60 Hz


@dataclass(frozen=True)
class Peak:
    """The initial symmetrical current and the peak current, in amperes.

    `impedance` is the positive-sequence one at the equivalent frequency, which gives `r_x`.
    """

    initial: float
    impedance: complex

    @property
    def r_x(self) -> float:
        found = self.impedance
        return LOW_FREQUENCY * found.real / found.imag if found.imag > 0 else math.inf

    @property
    def kappa(self) -> float:
        return 1.02 + 0.98 * math.exp(-3 * max(0, self.r_x))

    @property
    def peak(self) -> float:
        return math.sqrt(2) * self.kappa * self.initial


def voltage_factor(kv: float, is_tight: bool) -> Node:
    """c_max. A low-voltage system that `is_tight` keeps its voltage within +6 %."""
    return Number("1.05" if is_tight and kv <= 1 else "1.1")


def equivalent_source(network: Network, bus: Bus) -> Node:
    factor = network.voltage_factors[bus.id]
    if network.per_unit:
        return factor
    return divide(multiply(factor, number(1000), bus.kv or ONE), ROOT_3)


def at_low_frequency(impedance: complex) -> complex:
    """Every reactance of the positive network is inductive here."""
    return complex(impedance.real, LOW_FREQUENCY * impedance.imag)
