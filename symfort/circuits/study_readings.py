"""What is read off a solved study: phase quantities, the fault level, and what a relay sees."""

import math

from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.circuit import Flows, Triple
from symfort.circuits.elimination import Scalar, difference, is_same
from symfort.circuits.floats import real_in
from symfort.circuits.iec60909 import Peak
from symfort.circuits.network import Relay
from symfort.circuits.solved_fault import Place, SolvedFault
from symfort.formula.notation import Notation
from symfort.formula.tree import ONE, Node
from symfort.proof.transform import scale


def in_phases(sequences: Triple, numbers: Arithmetic) -> Triple:
    """The phase quantities, with the transform that has 1/3 on the way to the sequences."""
    zero, positive, negative = sequences
    lead, lag = numbers.turn(4), numbers.turn(8)
    phases = [
        zero + positive + negative,
        zero + positive * lag + negative * lead,
        zero + positive * lead + negative * lag,
    ]
    if not numbers.is_numeric:
        return phases
    noise = 1e-11 * max(map(abs, sequences))
    return [
        complex(x.real if abs(x.real) > noise else 0, x.imag if abs(x.imag) > noise else 0)
        for x in phases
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
    return component / (numbers.value(factor) if numbers else real_in(factor))


def level_bus(place: Place) -> str:
    """A bus of the uncut network that has the voltage level of the place."""
    return place.port.tap[0].start if place.port.tap else place.bus


def nominal_kv(place: Place) -> Node | None:
    return place.network.nominal[level_bus(place)]


def largest_current(place: Place) -> float:
    return float(max(map(abs, in_phases(place.currents, place.arithmetic))))


def fault_level(place: Place) -> float | None:
    """√3 times the nominal voltage times the largest fault current, in MVA.

    A bus with no `kv` counts with its voltage before the fault. With no base it is in per unit.
    """
    network = place.network
    if not place.arithmetic.is_numeric or place.request.is_break:
        return None
    largest = largest_current(place)
    rating = network.base_mva or ONE if network.per_unit else nominal_kv(place)
    if rating is None:
        return float(3e-6 * abs(place.emf) * largest)
    size = real_in(rating)
    return size and size * largest * (1 if network.per_unit else 3**0.5 / 1000)


def base_current(place: Place) -> float | None:
    """One per unit at the fault, in kA, where the study has its bases."""
    mva, kv = real_in(place.network.base_mva), real_in(nominal_kv(place))
    return mva / (kv * math.sqrt(3)) if place.network.per_unit and mva and kv else None


def peak_of(solved: SolvedFault) -> Peak | None:
    """The currents of IEC 60909, where that is the method."""
    if not solved.network.voltage_factors:
        return None
    (place,), circuit = solved.places, solved.circuit
    base = base_current(place)
    amperes = largest_current(place) * (1000 * base if base else 1)
    return Peak(amperes, circuit.transfer(circuit.low_frequency, place.port, place.port))


def relay_loops(relay: Relay, flows: Flows, numbers: Arithmetic) -> tuple[Triple, Triple]:
    """The impedances of the loops a, b, c to ground, and of ab, bc, ca.

    A loop that has no current, or no defined voltage, reads None.
    """
    voltages, currents = flows.voltages[relay.bus], flows.currents[relay.line][relay.end]
    residual = 3 * numbers.value(relay.k0) * currents[0]
    to_ground = [difference(i, -residual) for i in in_phases(currents, numbers)]

    def ratios(above: Triple, below: Triple) -> Triple:
        return [v / i if i else None for v, i in zip(above, below, strict=True)]

    ground = (
        [None] * 3
        if relay.bus in flows.floating
        else ratios(in_phases(voltages, numbers), to_ground)
    )
    return ground, ratios(between_lines(voltages, numbers), between_lines(currents, numbers))
