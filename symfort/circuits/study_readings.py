"""What is read off a solved study: phase quantities, line voltages and the fault level."""

import math

from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.nodal import Scalar, is_same
from symfort.circuits.study import SolvedFault, Triple
from symfort.exact.balls import approximate
from symfort.formula.notation import Notation
from symfort.formula.tree import ONE, symbols
from symfort.proof.transform import scale


def in_phases(sequences: Triple, numbers: Arithmetic) -> Triple:
    """The phase quantities, with the transform that has 1/3 on the way to the sequences."""
    shares = [
        [sequences[role] * numbers.turn(-4 * k * role) for role in range(3)] for k in range(3)
    ]
    if not numbers.is_numeric:
        return [zero + positive + negative for zero, positive, negative in shares]
    noise = 1e-11 * max(map(abs, sequences))
    return [
        complex(*(x if abs(x) > noise else 0 for x in (sum(row).real, sum(row).imag)))
        for row in shares
    ]


def between_lines(sequences: Triple, numbers: Arithmetic) -> Triple:
    phases = in_phases([sequences[0] * 0, *sequences[1:]], numbers)
    return [
        phases[0] * 0 if is_same(phases[k], phases[k - 2]) else phases[k] - phases[k - 2]
        for k in range(3)
    ]


def scaled_for(component: Scalar, notation: Notation, numbers: Arithmetic | None = None) -> Scalar:
    """A component in the scaling of the notation."""
    factor = scale(notation.scaling, False)
    return component / (numbers.value(factor) if numbers else approximate(factor))


def fault_level(solved: SolvedFault) -> float | None:
    """√3 times the nominal voltage times the largest fault current, in MVA.

    A bus with no `kv` counts with its voltage before the fault. With no base it is in per unit.
    """
    network = solved.network
    if not solved.arithmetic.is_numeric or solved.fault.voltage == "U":
        return None
    largest = max(map(abs, in_phases(solved.currents, solved.arithmetic)))
    rating = (
        network.base_mva or ONE
        if network.per_unit
        else next(b.kv for b in network.buses if b.id == solved.bus)
    )
    if rating is None:
        return float(3e-6 * abs(solved.emf) * largest)
    return (
        None
        if symbols(rating)
        else float(approximate(rating).real * largest * (1 if network.per_unit else 3**0.5 / 1000))
    )


def base_current(solved: SolvedFault) -> float | None:
    """One per unit at the fault, in kA, where the study has its bases."""
    network = solved.network
    kv = next(bus.kv for bus in network.buses if bus.id == solved.bus)
    if (
        not (network.per_unit and kv and network.base_mva)
        or symbols(kv)
        or symbols(network.base_mva)
    ):
        return None
    return approximate(network.base_mva).real / (approximate(kv).real * math.sqrt(3))
