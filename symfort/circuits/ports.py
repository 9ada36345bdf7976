"""Solves the conditions of any number of faults together with the networks seen from their ports.

In each sequence a port has a drive and an answer: the current drawn and the voltage, or at a
break the voltage across it and the current. With H the transfers between the ports,

    answer = steady value − H · drives + the modes, each times an amplitude.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from symfort.circuits.elimination import Scalar, difference
from symfort.support.errors import InputError

_NOISE = 1e-10
SINGULAR_CASE = "this case is singular, as a bolted fault on an ideal source is: "
Matrix = list[list[Scalar]]


@dataclass(frozen=True)
class PortEquations:
    """`transfers` go by sequence. `steady` is of the positive one, and `modes` of the zero one."""

    is_break: Sequence[bool]
    steady: Sequence[Scalar]
    transfers: Sequence[Matrix]
    modes: Matrix
    zero: Scalar

    def answer(self, port: int, role: int, size: int) -> list[Scalar]:
        """Its coefficient for each unknown, and last its constant."""
        row = [self.zero] * size + [self.steady[port] if role == 1 else self.zero]
        for other, transfer in enumerate(self.transfers[role][port]):
            row[3 * other + role] = -transfer
        for k, mode in enumerate(self.modes if role == 0 else ()):
            row[3 * len(self.steady) + k] = mode[port]
        return row


@dataclass(frozen=True)
class PortSolution:
    """`unknowns` are the drives, three to a port, and then the amplitudes of the modes.

    Any multiple of a vector in `freedoms` may be added to them.
    """

    unknowns: list[Scalar]
    answers: Matrix
    freedoms: Matrix


def solve_ports(equations: PortEquations, conditions: Sequence[Matrix]) -> PortSolution:
    """A row of a port's conditions has three voltages, three currents, and the right side."""
    zero, count = equations.zero, len(conditions)
    size = 3 * count + len(equations.modes)
    answers = [[equations.answer(p, role, size) for role in range(3)] for p in range(count)]
    rows = []
    for port, own in enumerate(conditions):
        drive, answer = (0, 3) if equations.is_break[port] else (3, 0)
        for condition in own:
            row = [zero] * size + [-condition[6]]
            row[3 * port : 3 * port + 3] = condition[drive : drive + 3]
            for role in range(3):
                if factor := condition[answer + role]:
                    row = _less(row, -factor, answers[port][role])
            rows.append(row)
    for mode in equations.modes:  # it has no source, so the drives must not feed it
        rows.append([zero] * (size + 1))
        for port, value in enumerate(mode):
            rows[-1][3 * port] = -value if equations.is_break[port] else value
    reduced = _reduced(rows, 3 * count)
    unknowns = [-reduced[k][-1] if k in reduced else zero for k in range(size)]
    freedoms = [
        [-reduced[k][free] if k in reduced else zero + int(k == free) for k in range(size)]
        for free in range(size)
        if free not in reduced
    ]
    values = [[_value(row, unknowns) for row in own] for own in answers]
    return PortSolution(unknowns, values, freedoms)


def _less(row: list[Scalar], factor: Scalar, other: list[Scalar]) -> list[Scalar]:
    return [difference(a, factor * b, _NOISE) if b else a for a, b in zip(row, other, strict=True)]


def _value(row: list[Scalar], unknowns: list[Scalar]) -> Scalar:
    total = row[-1]
    for factor, unknown in zip(row, unknowns, strict=False):
        total = difference(total, -factor * unknown) if factor and unknown else total
    return total


def _cost(entry: Scalar, row: list[Scalar]) -> tuple[float, ...]:
    """A float should be large in its row, and an exact value short."""
    if isinstance(entry, complex):
        return (-abs(entry) / max(map(abs, row[:-1])),)
    return bool(entry.variables()), entry.size() + sum(x.size() for x in row if x)


def _reduced(rows: Matrix, drives: int) -> dict[int, list[Scalar]]:
    """Gauss and Jordan's, with each row equal to zero. An amplitude is the first to stay free."""
    done: dict[int, list[Scalar]] = {}
    while candidates := [
        (column >= drives, _cost(entry, row), k, column)
        for k, row in enumerate(rows)
        for column, entry in enumerate(row[:-1])
        if entry
    ]:
        *_, chosen, column = min(candidates)
        pivot = rows.pop(chosen)
        pivot = [entry and entry / pivot[column] for entry in pivot]
        for row in (*rows, *done.values()):
            if row[column]:
                row[:] = _less(row, row[column], pivot)
        done[column] = pivot
    if any(row[-1] for row in rows):
        raise InputError(SINGULAR_CASE + "no finite current satisfies it")
    return done
