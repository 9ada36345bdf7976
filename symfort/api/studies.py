"""Fault studies of small networks."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

from symfort.api.display import Notes, Printable, as_path
from symfort.api.sets import Phases, Sequences
from symfort.api.values import Expr, Substitutions, Value, as_digits, phasors_in, substitutions
from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.examples import study_path
from symfort.circuits.study import (
    Flows,
    SolvedFault,
    Triple,
    solve_study,
)
from symfort.circuits.study_fields import stored_value
from symfort.circuits.study_file import read_network
from symfort.circuits.study_readings import (
    between_lines,
    fault_level,
    in_phases,
)
from symfort.exact.bridge import Bridge
from symfort.exact.divisors import require_defined
from symfort.formula.build import substitute
from symfort.formula.notation import Notation, as_notation
from symfort.formula.tree import INFINITY, Node, symbols
from symfort.render.document import Work
from symfort.solutions.works import study_work
from symfort.support.errors import InputError, unknown
from symfort.support.tables import read_table

_UNRESOLVED = 1e-13


class NetworkState:
    """The voltages and currents of a whole network, before a fault or during one.

    >>> import symfort as sf
    >>> sf.study("radial").prefault.voltages("G").a
    E
    """

    def __init__(
        self, flows: Flows, numbers: Arithmetic, bridge: Bridge, notation: Notation
    ) -> None:
        self._flows, self._numbers, self._notation = flows, numbers, notation
        self._bridge = bridge.copy(is_float=bridge.is_float or numbers.is_numeric)

    def _value(self, value: Any) -> Expr:
        if isinstance(value, complex):  # solved in floats, so a part this far down is not known
            parts = (
                x if abs(x) > _UNRESOLVED * abs(value) else 0 for x in (value.real, value.imag)
            )
            value = complex(*parts)
        tree = INFINITY if value is None else self._numbers.in_full(self._numbers.tree(value))
        require_defined(self._bridge, [tree])
        return self._bridge.result(tree)

    def _phases(self, values: Triple) -> Phases:
        return Phases._of(list(map(self._value, values)), self._notation)

    def _at(self, bus: str) -> Triple:
        if bus not in self._flows.voltages:
            raise InputError(unknown("bus", bus, self._flows.voltages))
        return self._flows.voltages[bus]

    def voltages(self, bus: str) -> Phases:
        """From each line to ground."""
        if bus in self._flows.floating:
            raise InputError(
                f"bus: {bus!r} has no path to ground, so its voltages to ground are "
                f"undefined; use line_voltages"
            )
        return self._phases(in_phases(self._at(bus), self._numbers))

    def line_voltages(self, bus: str) -> Phases:
        """V_ab, V_bc and V_ca."""
        return self._phases(between_lines(self._at(bus), self._numbers))

    def currents(self, element: str, end: str | None = None) -> Phases:
        """From the bus into an element, at its end `from`, `to`, `hv` or `lv`, or at its first."""
        if element not in self._flows.currents:
            raise InputError(unknown("element", element, self._flows.currents))
        ends = self._flows.currents[element]
        if end is not None and end not in ends:
            raise InputError(unknown(f"end of {element}", end, ends))
        return self._phases(in_phases(ends[end or next(iter(ends))], self._numbers))

    def __repr__(self) -> str:
        buses, elements = ", ".join(self._flows.voltages), ", ".join(self._flows.currents)
        return f"NetworkState(buses: {buses}; elements: {elements})"


class StudyFault(NetworkState):
    """One fault of a study, and the state of the network while it lasts.

    `impedances` are the three Thevenin impedances, and `level` is in MVA where that is known.

    >>> import symfort as sf
    >>> round(sf.study("two-ends").faults["F1"].level)
    874
    """

    def __init__(
        self, solved: SolvedFault, bridge: Bridge, notation: Notation, notes: Notes
    ) -> None:
        super().__init__(solved.flows, solved.arithmetic, bridge, notation)
        self.emf = self._value(solved.emf)
        self.impedances = Sequences._of(list(map(self._value, solved.impedances)), notation)
        self.fault_currents = self._phases(in_phases(solved.currents, solved.arithmetic))
        self.ground_current = self._value(3 * solved.currents[0])
        self.level = fault_level(solved)
        self._notes = notes

    def __repr__(self) -> str:
        return repr(self._notes)

    def _repr_markdown_(self) -> str:
        return self._notes._repr_markdown_()


class _Faults(dict[str, StudyFault]):
    def __missing__(self, id: str) -> StudyFault:
        raise KeyError(unknown("fault", id, self))


class Study(Printable):
    """A solved study. It shows as its worked solution.

    >>> import symfort as sf
    >>> study = sf.study("radial").subs(E=1, Z_g=1, Z_g0=1, Z_t=1, Z_n=0, Z_l=1, Z_l0=2)
    >>> round(abs(complex(study.faults["F1"].ground_current)), 4)
    0.3333
    """

    def __init__(
        self,
        table: Mapping[str, Any],
        name: str,
        notation: Notation,
        bridge: Bridge,
        values: Mapping[Node, Node],
    ) -> None:
        self._given, self._bridge, self._values = (table, name, notation), bridge, values
        self._free: set[Any] = set()
        self._solved = solved = solve_study(read_network(table, name, self._read), notation)
        self.prefault = NetworkState(solved.prefault, solved.arithmetic, bridge, notation)
        self.faults: Mapping[str, StudyFault] = _Faults(
            {
                f.request.id: StudyFault(f, bridge, notation, _Section(self, k))
                for k, f in enumerate(solved.faults, 1)
            }
        )

    def _read(self, value: Any) -> Node:
        node = substitute(
            stored_value(value)
            if isinstance(value, str | list | tuple)
            else self._bridge.tree(value),
            self._values,
        )
        self._free |= set(map(self._bridge.expression, symbols(node)))
        self._free |= set(phasors_in(self._bridge, node))
        return node

    def subs(self, /, *values: Substitutions, **named: Value) -> "Study":
        """Solved again with values put for symbols."""
        bridge = self._bridge.copy()
        table = bridge.substitution(substitutions(self._free, values, named))
        return Study(
            *self._given,
            bridge,
            table | {name: substitute(value, table) for name, value in self._values.items()},
        )

    def evalf(self, digits: int = 15) -> "Study":
        """In floating-point numbers, with at most 15 digits."""
        return Study(*self._given, self._bridge.floating(as_digits(digits)), self._values)

    def _work(self, part: str = "solution") -> Work:
        return study_work(self._solved, self._given[2], part)


class _Section(Notes):
    """One fault's part of the worked solution, written only when it is shown."""

    def __init__(self, whole: Study, number: int) -> None:
        self._whole, self._number = whole, number

    def _work(self, part: str = "solution") -> Work:
        notation = self._whole._given[2]
        solved = self._whole._solved
        return study_work(replace(solved, faults=[solved.faults[self._number - 1]]), notation, part)


def study(
    source: str | PathLike[str] | Mapping[str, Any], *, notation: Notation | str | None = None
) -> Study:
    """Solve a study: a TOML or JSON file, the name of an example, or a dictionary like the file.

    >>> import symfort as sf
    >>> study = sf.study({
    ...     "buses": ["A"],
    ...     "sources": [{"bus": "A", "E": "E", "Z1": "Z", "Z0": "Z", "zn": "R"}],
    ...     "faults": [{"id": "F", "bus": "A", "kind": "lg"}],
    ... })
    >>> study.faults["F"].impedances.zero
    3*R + Z
    """
    if isinstance(source, Mapping):
        return Study(source, "the study", as_notation(notation), Bridge(), {})
    return Study(
        read_table(study_path(as_path(source, "source"))),
        str(source),
        as_notation(notation),
        Bridge(),
        {},
    )
