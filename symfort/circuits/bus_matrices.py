"""The bus admittance and impedance matrices of a sequence network, with phase shifts left out."""

from symfort.circuits.circuit import Circuit
from symfort.circuits.elimination import Scalar, kron_reduced
from symfort.support import limits
from symfort.support.errors import InputError

BusMatrix = list[list[Scalar | None]]


def _buses(circuit: Circuit, role: int) -> list[str]:
    buses = [bus.id for bus in circuit.network.buses]
    if len(buses) > limits.MATRIX_BUSES:
        raise InputError(
            f"the matrices of {len(buses)} buses would not fit: the limit is {limits.MATRIX_BUSES}"
        )
    if not (role or circuit.network.has_zero):
        raise InputError("the study does not give the zero-sequence impedance of every element")
    return buses


def admittance_matrix(circuit: Circuit, role: int) -> BusMatrix | None:
    """None where a branch has no impedance, and so no admittance."""
    buses, nodal = _buses(circuit, role), circuit.nodal[role]
    rows = {
        key: {column: nodal.bound(value) for column, value in row.items()}
        for key, row in nodal.equations().items()
    }
    reduced = kron_reduced(rows, list(rows)[len(buses) :], nodal.zero)
    if reduced is None:
        return None
    return [[reduced[row].get(column, nodal.zero) for column in buses] for row in buses]


def impedance_matrix(circuit: Circuit, role: int) -> BusMatrix:
    """An entry is None where it is infinite or undefined, for want of a path to ground."""
    buses, nodal = _buses(circuit, role), circuit.nodal[role]
    columns = {bus: nodal.solve({bus: nodal.one}, {}).voltages for bus in buses}

    def entry(row: str, column: str) -> Scalar | None:
        own, other = (nodal.modes_at.get(bus, []) for bus in (row, column))
        value = columns[column][row]
        is_shared = any(mode in other for mode in own)
        return None if is_shared or (value and (own or other)) else value

    return [[entry(row, column) for column in buses] for row in buses]
