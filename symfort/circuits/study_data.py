"""A solved study as plain data: pairs [re, im] for numbers, and LaTeX for symbols."""

from typing import Any

from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.bus_matrices import BusMatrix, admittance_matrix, impedance_matrix
from symfort.circuits.circuit import Circuit, Flows, Triple
from symfort.circuits.elimination import Scalar
from symfort.circuits.network import Network
from symfort.circuits.solved_fault import Place, SolvedFault
from symfort.circuits.study import SolvedStudy, plain_errors
from symfort.circuits.study_readings import (
    between_lines,
    fault_level,
    in_phases,
    peak_of,
    relay_loops,
    scaled_for,
)
from symfort.formula.latex import latex
from symfort.formula.notation import Notation, matrix_order
from symfort.formula.size import width
from symfort.support import limits
from symfort.support.errors import InputError

_WRITTEN_OUT = 150  # em; a longer result keeps its named parts


def has_room(network: Network, is_document: bool) -> bool:
    """Whether the whole network can be written out for every fault."""
    rows = (len(network.buses) + 2 * len(network.elements)) * (len(network.faults) + 1)
    return rows <= (limits.STUDY_DOCUMENT_ROWS if is_document else limits.STUDY_DATA_ROWS)


def require_room(network: Network, is_document: bool, option: str = "--summary") -> None:
    if not has_room(network, is_document):
        raise InputError(
            f"the state of {len(network.buses)} buses during {len(network.faults)} "
            f"fault{'s' * (len(network.faults) != 1)} would not fit: ask for {option}, which gives "
            f"each fault's own currents"
        )


@plain_errors()
def study_data(
    study: SolvedStudy, notation: Notation, summary: bool = False, matrices: bool = False
) -> dict[str, Any]:
    network, whole = study.network, _Writer(study.network, study.arithmetic, notation)
    data: dict[str, Any] = {
        "order": list(notation.order),
        "symbols": [latex(symbol, notation) for symbol in study.arithmetic.data],
        "warnings": list(network.warnings),
    }
    if matrices:
        data["matrices"] = whole.matrices(study.circuit)
    if not summary:
        data["prefault"] = whole.flows(study.prefault) | whole.parts()
    data["faults"] = [
        _Writer(network, fault.arithmetic, notation).fault(fault, summary) for fault in study.faults
    ]
    return data


class _Writer:
    def __init__(self, network: Network, numbers: Arithmetic, notation: Notation) -> None:
        self.network = network
        self.numbers = numbers
        self.notation = notation

    def value(self, value: Scalar | None) -> Any:
        if value is None or self.numbers.is_numeric:
            return None if value is None else [value.real + 0.0, value.imag + 0.0]
        short = self.numbers.tree(value)
        full = self.numbers.in_full(short)
        return latex(full if width(full) < _WRITTEN_OUT else short, self.notation)

    def phases(self, sequences: Triple) -> list[Any]:
        return list(map(self.value, in_phases(sequences, self.numbers)))

    def sequences(self, sequences: Triple, floating: bool = False) -> list[Any]:
        scaled = [scaled_for(value, self.notation, self.numbers) for value in sequences]
        return [
            None if floating and not role else self.value(scaled[role])
            for role in matrix_order(self.notation)
        ]

    def parts(self) -> dict[str, Any]:
        named = {
            latex(name, self.notation): latex(value, self.notation)
            for name, value in self.numbers.parts.items()
        }
        return {"parts": named} if named else {}

    def matrices(self, circuit: Circuit) -> dict[str, Any]:
        buses = [bus.id for bus in self.network.buses]

        def by_name(matrix: BusMatrix | None) -> Any:
            return matrix and {
                bus: dict(zip(buses, map(self.value, row), strict=True))
                for bus, row in zip(buses, matrix, strict=True)
            }

        return {
            f"{letter}{role}": by_name(make(circuit, role))
            for letter, make in (("Y", admittance_matrix), ("Z", impedance_matrix))
            for role in range(not self.network.has_zero, 3)
        }

    def flows(self, flows: Flows) -> dict[str, Any]:
        voltages, currents = flows.voltages.items(), flows.currents.items()
        return {
            "V": {bus: None if bus in flows.floating else self.phases(v) for bus, v in voltages},
            "Vll": {
                bus: list(map(self.value, between_lines(v, self.numbers))) for bus, v in voltages
            },
            "branch_I": {
                id: {end: self.phases(i) for end, i in ends.items()}
                for id, ends in currents
                if "bus" not in ends
            },
            "shunt_I": {id: self.phases(ends["bus"]) for id, ends in currents if "bus" in ends},
            "V_seq": {bus: self.sequences(v, bus in flows.floating) for bus, v in voltages},
            "branch_I_seq": {
                id: {end: self.sequences(i) for end, i in ends.items()}
                for id, ends in currents
                if "bus" not in ends
            },
            **self.relays(flows),
        }

    def relays(self, flows: Flows) -> dict[str, Any]:
        found = {}
        for relay in self.network.relays:
            ground, phase = (
                list(map(self.value, loops)) for loops in relay_loops(relay, flows, self.numbers)
            )
            k0 = self.value(self.numbers.value(relay.k0))
            found[relay.id] = {"k0": k0, "ground": ground, "phase": phase}
        return {"relays": found} if found else {}

    def place(self, place: Place) -> dict[str, Any]:
        roles = range(not self.network.has_zero, 3)
        impedances = {f"Z{role}": self.value(place.impedances[role]) for role in roles}
        return {
            "bus": place.bus,
            "thevenin": {"E": self.value(place.emf), **impedances},
            "I": self.phases(place.currents),
            "I_seq": self.sequences(place.currents),
            "ground_I": self.value(3 * place.currents[0]),
            "level": fault_level(place),
            **({"U": self.phases(place.voltages)} if place.request.is_break else {}),
        }

    def together(self, fault: SolvedFault) -> dict[str, Any]:
        """`I` is what leaves each bus for the faults there."""
        drawn: dict[str, Triple] = {}
        for place in (place for place in fault.places if not place.request.is_break):
            others = drawn.get(place.bus, [0] * 3)
            drawn[place.bus] = [a + b for a, b in zip(place.currents, others, strict=True)]
        return {
            "I": {bus: self.phases(currents) for bus, currents in drawn.items()},
            "places": list(map(self.place, fault.places)),
        }

    def fault(self, fault: SolvedFault, summary: bool) -> dict[str, Any]:
        peak = peak_of(fault)
        return {
            "id": fault.request.id,
            **(self.together(fault) if fault.request.in_parts else self.place(fault.places[0])),
            **({"ikss": peak.initial, "ip": peak.peak, "kappa": peak.kappa} if peak else {}),
            **({} if summary else self.flows(fault.flows)),
            **self.parts(),
        }
