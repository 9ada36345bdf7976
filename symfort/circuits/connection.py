"""Finds how the sequence networks are connected, from the conditions on the sequences."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from typing import Literal

from symfort.circuits.fault import Fault
from symfort.circuits.fault_solver import UNKNOWNS, condition_rows
from symfort.exact.algebra import Algebra
from symfort.exact.element import Element
from symfort.exact.grid import echelon
from symfort.exact.textbook import textbook
from symfort.formula.build import add, multiply, negate, subtract
from symfort.formula.plain import plain
from symfort.formula.tree import ONE, ZERO, Equation, Node
from symfort.proof.transform import weight
from symfort.support.messages import Message, listed, pieces, say

_PARTITIONS = (((1,), (2,), (0,)), ((1, 2), (0,)), ((1, 0), (2,)), ((1,), (2, 0)), ((1, 2, 0),))
_CURRENT = 3  # the column of a sequence's current, after that of its voltage


@dataclass(frozen=True)
class Joint:
    """Networks that are joined. In parallel each has its own impedance; otherwise there is one."""

    how: Literal["open", "shorted", "series", "parallel"]
    sequences: tuple[int, ...]
    impedances: tuple[Node, ...] = ()


@dataclass(frozen=True)
class Connection:
    """`ratios` are those of the ideal transformers before the zero, positive and negative port."""

    joints: tuple[Joint, ...]
    ratios: tuple[Node, ...]

    @property
    def name(self) -> str:
        ways = [joint.how for joint in self.joints]
        return next(way for way in ("series", "parallel", "shorted", "open") if way in ways)

    @property
    def is_shifted(self) -> bool:
        return any(ratio != ONE for ratio in self.ratios)


def find_connection(fault: Fault) -> Connection | None:
    """None where no series or parallel connection expresses the conditions."""
    algebra = Algebra()
    rows = condition_rows(fault, algebra)
    if any(row[-1] for row in rows):
        return None
    references = [tuple(weight(phase, role) for role in range(3)) for phase in range(3)]

    @cache
    def turned(ratios: tuple[Node, ...]) -> list[list[Element]]:
        scaled = [[row[k] / algebra.scalar(ratios[k % 3]) for k in range(UNKNOWNS)] for row in rows]
        return list(echelon(scaled, UNKNOWNS).values())

    for partition in _PARTITIONS:
        for ratios in references:
            found = (_joint(turned(ratios), group) for group in partition)
            joints = tuple(filter(None, takewhile(bool, found)))
            if len(joints) == len(partition):
                return Connection(joints, ratios)
    return None


def _relation(rows: list[list[Element]], columns: Sequence[int]) -> list[Element] | None:
    """A consequence of the rows among these columns alone, with 1 in the first of them."""
    order = [k for k in range(UNKNOWNS) if k not in columns] + list(columns)
    first = UNKNOWNS - len(columns)
    row = echelon([[row[k] for k in order] for row in rows], UNKNOWNS).get(first)
    return row and row[first:]


def _follows(rows: list[list[Element]], coefficients: dict[int, int]) -> bool:
    """The rows are reduced, so each one's share shows in its leading column."""
    left: list[Element | int] = [coefficients.get(k, 0) for k in range(UNKNOWNS)]
    for row in rows:
        if share := coefficients.get(next(k for k, entry in enumerate(row) if entry)):
            left = [a - share * b if b else a for a, b in zip(left, row, strict=True)]
    return not any(left)


def _joint(rows: list[list[Element]], group: tuple[int, ...]) -> Joint | None:
    first, *others = group
    if not others and _follows(rows, {first + _CURRENT: 1}):
        return Joint("open", group)
    if others and _follows(rows, {role + _CURRENT: 1 for role in group}):
        return _parallel(rows, group)
    if all(_follows(rows, {first + _CURRENT: 1, role + _CURRENT: -1}) for role in others):
        loop = _relation(rows, [*group, first + _CURRENT])
        if loop and all(coefficient.equals(1) for coefficient in loop[:-1]):
            return Joint("series" if others else "shorted", group, (textbook(-loop[-1]),))
    return None


def _parallel(rows: list[list[Element]], group: tuple[int, ...]) -> Joint | None:
    first, *others = group
    if len(others) == 1:
        mesh = _relation(rows, [*group, first + _CURRENT])
        return (
            Joint("parallel", group, (textbook(-mesh[2]), ZERO))
            if mesh and mesh[1].equals(-1)
            else None
        )
    meshes = [
        m for k in others if (m := _relation(rows, [first, k, first + _CURRENT, k + _CURRENT]))
    ]
    if len(meshes) < 2 or not all(m[1].equals(-1) and m[2].equals(meshes[0][2]) for m in meshes):
        return None
    return Joint("parallel", group, tuple(map(textbook, (-meshes[0][2], *(m[3] for m in meshes)))))


def connection_equations(connection: Connection, fault: Fault) -> list[Equation]:
    """The conditions on the sequences that the connection stands for, currents first."""
    v, i = (
        [
            multiply(ratio, s)
            for ratio, s in zip(connection.ratios, fault.sequence_symbols(x), strict=True)
        ]
        for x in (fault.voltage, "I")
    )

    def drop(impedance: Node, role: int) -> Node:
        return ZERO if impedance == ZERO else multiply(impedance, i[role])

    currents, voltages = [], []
    for joint in connection.joints:
        first, *others = joint.sequences
        if joint.how == "open":
            currents.append(Equation(i[first], ZERO))
        elif joint.how == "parallel":
            total = add(*(i[role] for role in sorted(joint.sequences)))
            currents.append(
                Equation(i[others[0]], negate(i[first]))
                if len(others) == 1
                else Equation(total, ZERO)
            )
            ends = [
                subtract(v[role], drop(z, role))
                for role, z in zip(joint.sequences, joint.impedances, strict=True)
            ]
            voltages += [Equation(end, ends[0]) for end in ends[1:]]
        else:
            currents += [Equation(i[role], i[first]) for role in others]
            voltages.append(
                Equation(
                    add(*(v[role] for role in sorted(joint.sequences))),
                    drop(joint.impedances[0], first),
                )
            )
    return currents + voltages


_NETWORKS = {
    (0,): say("the zero-sequence network"),
    (1,): say("the positive-sequence network"),
    (2,): say("the negative-sequence network"),
    (0, 1): say("the positive- and zero-sequence networks"),
    (0, 2): say("the negative- and zero-sequence networks"),
    (1, 2): say("the positive- and negative-sequence networks"),
}
_ALL_THREE = {
    "series": say("All three networks are in series."),
    "parallel": say("All three networks are in parallel."),
    "open": say("All three networks are open."),
    "shorted": say("Each network is short-circuited on its own."),
}


def in_words(connection: Connection | None) -> list[Message]:
    """The sentences that describe a connection."""
    if connection is None:
        return [say("No series or parallel connection of the networks expresses these conditions.")]
    sentences = []
    for how in dict.fromkeys(joint.how for joint in connection.joints):
        joints = [joint for joint in connection.joints if joint.how == how]
        roles = tuple(sorted(role for joint in joints for role in joint.sequences))
        sentences.append(_ALL_THREE[how] if roles[2:] else _of_some(how, _NETWORKS[roles]))
        if added := dict.fromkeys(z for joint in joints for z in joint.impedances if z != ZERO):
            sentences.append(
                say("The connection runs through {impedances}.", impedances=listed(*added))
            )
    if connection.is_shifted:
        sentences.append(
            say("""Ideal transformers turn each sequence to the phase about which the fault is
                symmetrical.""")
        )
    return sentences


def _of_some(how: str, networks: object) -> Message:
    return {
        "series": say("The fault puts {networks} in series.", networks=networks),
        "parallel": say("The fault puts {networks} in parallel.", networks=networks),
        "open": say("The fault draws no current from {networks}.", networks=networks),
        "shorted": say("The fault short-circuits {networks}.", networks=networks),
    }[how]


def in_plain_words(connection: Connection | None, fault: Fault) -> str:
    return " ".join(
        "".join(plain(p, fault.notation) if isinstance(p, Node) else str(p) for p in pieces(words))
        for words in in_words(connection)
    )
