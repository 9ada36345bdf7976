"""A solved study as plain data: pairs [re, im] for numbers, and LaTeX for symbols."""

from typing import Any

from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.nodal import Scalar
from symfort.circuits.study import (
    Flows,
    SolvedFault,
    SolvedStudy,
    Triple,
)
from symfort.circuits.study_readings import (
    between_lines,
    fault_level,
    in_phases,
    scaled_for,
)
from symfort.formula.latex import latex
from symfort.formula.notation import Notation, matrix_order
from symfort.formula.size import width

_WRITTEN_OUT = 150  # em; a longer result keeps its named parts


def study_data(study: SolvedStudy, notation: Notation) -> dict[str, Any]:
    prefault = _Writer(study.arithmetic, notation)
    return {
        "order": list(notation.order),
        "prefault": prefault.flows(study.prefault) | prefault.parts(),
        "faults": [_Writer(fault.arithmetic, notation).fault(fault) for fault in study.faults],
    }


class _Writer:
    def __init__(self, numbers: Arithmetic, notation: Notation) -> None:
        self.numbers = numbers
        self.notation = notation

    def value(self, value: Scalar | None) -> Any:
        if value is None or self.numbers.is_numeric:
            return None if value is None else [value.real, value.imag]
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
        }

    def fault(self, fault: SolvedFault) -> dict[str, Any]:
        impedances = {
            f"Z{role}": self.value(impedance) for role, impedance in enumerate(fault.impedances)
        }
        return {
            "id": fault.request.id,
            "bus": fault.bus,
            "thevenin": {"E": self.value(fault.emf), **impedances},
            "I": self.phases(fault.currents),
            "I_seq": self.sequences(fault.currents),
            "ground_I": self.value(3 * fault.currents[0]),
            "level": fault_level(fault),
            **({"U": self.phases(fault.voltages)} if fault.fault.voltage == "U" else {}),
            **self.flows(fault.flows),
            **self.parts(),
        }
