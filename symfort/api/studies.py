"""Fault studies of networks."""

import json
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from os import PathLike
from typing import Any

from symfort.api.bus_matrices import BusMatrix
from symfort.api.display import Notes, Printable, as_path
from symfort.api.sets import Phases, Sequences
from symfort.api.values import Expr, Substitutions, Value, as_digits, phasors_in, substitutions
from symfort.circuits import bus_matrices
from symfort.circuits.circuit import Flows, Triple
from symfort.circuits.elements.line import Line
from symfort.circuits.examples import study_path
from symfort.circuits.quantities import stored_value
from symfort.circuits.solved_fault import Place, SolvedFault
from symfort.circuits.study import plain_errors, solve_study
from symfort.circuits.study_data import has_room, require_room, study_data
from symfort.circuits.study_faults import relay_of
from symfort.circuits.study_file import abridged, read_network
from symfort.circuits.study_readings import (
    between_lines,
    fault_level,
    in_phases,
    peak_of,
    relay_loops,
)
from symfort.exact.bridge import Bridge
from symfort.exact.divisors import require_defined
from symfort.formula.build import substitute
from symfort.formula.notation import SEQUENCE_NAMES, Notation, as_notation, sequence_symbol
from symfort.formula.tree import INFINITY, ZERO, Node, symbols
from symfort.render.document import Work
from symfort.solutions.works import study_work
from symfort.support.errors import InputError, unknown
from symfort.support.messages import LanguageName
from symfort.support.tables import read_table

_UNRESOLVED = 1e-13
_LOOPS = "ag", "bg", "cg", "ab", "bc", "ca"


class NetworkState:
    """The voltages and currents of a whole network, before a fault or during one.

    >>> import symfort as sf
    >>> sf.study("radial").prefault.voltages("G").a
    E
    """

    def __init__(self, whole: "Study", solved: SolvedFault | None = None) -> None:
        self._whole, self._source = whole, solved or whole._solved
        self._numbers, self._notation = self._source.arithmetic, whole._given[2]

    @cached_property
    def _bridge(self) -> Bridge:
        bridge = self._whole._bridge
        return bridge.copy(is_float=bridge.is_float or self._numbers.is_numeric)

    @property
    def _flows(self) -> Flows:
        source = self._source
        return source.flows if isinstance(source, SolvedFault) else source.prefault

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

    def relay(self, line: str, end: str = "from", k0: Value | None = None) -> dict[str, Expr]:
        """The impedances that a distance relay sees, by its loops: ag, bg, cg, ab, bc and ca.

        The residual factor `k0` is the line's own unless it is given. A loop with no current, or
        with no voltage to ground, sees infinity.
        """
        network = self._whole._solved.network
        lines = {known.id: known for known in network.each(Line)}
        if line not in lines:
            raise InputError(unknown("line", line, lines))
        if end not in ("from", "to"):
            raise InputError(unknown(f"end of {line}", end, ("from", "to")))
        if network.voltage_factors:
            raise InputError("the method iec60909 gives no true voltages, which a relay needs")
        factor = None if k0 is None else self._bridge.tree(k0, "k0")
        if factor and symbols(factor) and self._numbers.is_numeric:
            raise InputError("k0: must be a number, since the study is in numbers")
        relay = relay_of(lines[line], end, factor if network.has_zero else ZERO)
        with plain_errors():
            ground, between = relay_loops(relay, self._flows, self._numbers)
        return dict(zip(_LOOPS, map(self._value, (*ground, *between)), strict=True))

    def __repr__(self) -> str:
        buses, elements = ", ".join(self._flows.voltages), ", ".join(self._flows.currents)
        return f"NetworkState(buses: {buses}; elements: {elements})"


class StudyFault(NetworkState):
    """One fault of a study, and the state of the network while it lasts.

    Of several faults at once, each has its own values in `parts`.

    >>> import symfort as sf
    >>> round(sf.study("two-ends").faults["F1"].level)
    874
    """

    def __init__(self, whole: "Study", solved: SolvedFault, place: Place | None = None) -> None:
        super().__init__(whole, solved)
        self._solved, self._places = solved, [place] if place else solved.places

    @property
    def _place(self) -> Place:
        if self._places[1:]:
            raise InputError(f"fault {self._solved.request.id!r} has several parts: use .parts[k]")
        return self._places[0]

    @property
    def parts(self) -> tuple["StudyFault", ...]:
        """The faults that act at once, in the order of the study."""
        return tuple(StudyFault(self._whole, self._solved, place) for place in self._places)

    @property
    def emf(self) -> Expr:
        """The Thevenin EMF."""
        return self._value(self._place.emf)

    @property
    def impedances(self) -> Sequences:
        """The Thevenin impedances. One that the data do not give stays a symbol."""
        found = list(map(self._value, self._place.impedances))
        if not self._solved.network.has_zero:
            found[0] = self._bridge.expression(sequence_symbol(self._notation, "Z", 0))
        return Sequences._of(found, self._notation)

    @property
    def fault_currents(self) -> Phases:
        """Into the fault, or through a break."""
        return self._phases(in_phases(self._place.currents, self._numbers))

    @property
    def ground_current(self) -> Expr:
        """The sum of the three."""
        return self._value(3 * self._place.currents[0])

    @property
    def level(self) -> float | None:
        """The fault level, in MVA where that is known."""
        return fault_level(self._place)

    @property
    def ikss(self) -> float | None:
        """The initial symmetrical current in amperes, under the method iec60909."""
        return found.initial if (found := peak_of(self._solved)) else None

    @property
    def ip(self) -> float | None:
        """The peak current in amperes, under the method iec60909."""
        return found.peak if (found := peak_of(self._solved)) else None

    @property
    def _notes(self) -> Notes:
        alone = replace(self._whole._solved, faults=[self._solved])
        is_long = not has_room(replace(alone.network, faults=(self._solved.request,)), True)
        return Notes(partial(study_work, alone, self._notation, summary=is_long))

    def __repr__(self) -> str:
        return repr(self._notes)

    def _repr_markdown_(self) -> str:
        return self._notes._repr_markdown_()


class _Faults(dict[str, StudyFault]):
    def __missing__(self, id: str) -> StudyFault:
        raise KeyError(unknown("fault", id, self))


class _WithData(Printable):
    """Its JSON is what the command prints: the results, and not the steps."""

    def _data(self) -> dict[str, Any]:
        raise NotImplementedError

    def render(
        self,
        format: str = "text",
        steps: str = "usual",
        *,
        language: LanguageName | None = None,
        results: bool = False,
    ) -> str:
        """The text in a format: text, tex, fragment, beamer, md, html, ipynb or json.

        JSON has the steps, or with `results` what `symfort study --format json` gives.
        """
        if not results:
            return super().render(format, steps, language=language)
        if format != "json":
            raise InputError(f"results: needs the format json, but got {format!r}")
        return json.dumps(self._data(), indent=1) + "\n"


class Study(_WithData):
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
        self._solved = solve_study(read_network(table, name, self._read, notation), notation)
        self.prefault = NetworkState(self)
        self.faults: Mapping[str, StudyFault] = _Faults(
            {fault.request.id: StudyFault(self, fault) for fault in self._solved.faults}
        )

    def _read(self, value: Any) -> Node:
        is_stored = isinstance(value, str | list | tuple | Node)
        node = stored_value(value) if is_stored else self._bridge.tree(value)
        node = substitute(node, self._values) if self._values else node
        if found := symbols(node):
            self._free |= {*map(self._bridge.expression, found), *phasors_in(self._bridge, node)}
        return node

    @property
    def symbols(self) -> tuple[Expr, ...]:
        """Those that the results may depend on."""
        return tuple(map(self._bridge.expression, self._solved.arithmetic.data))

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is implausible in the data, or has no effect."""
        return self._solved.network.warnings

    def _matrix(self, make: Callable[..., Any], sequence: str | int) -> BusMatrix:
        notation = self._given[2]
        roles = {
            label: role
            for labels in (range(3), notation.sequences, SEQUENCE_NAMES)
            for role, label in enumerate(labels)
        }
        if not isinstance(sequence, str | int) or sequence not in roles:
            raise InputError(unknown("sequence", sequence, SEQUENCE_NAMES))
        with plain_errors():
            rows = make(self._solved.circuit, roles[sequence])
        if rows is None:
            raise InputError("a branch has no impedance, so there is no admittance matrix")
        buses = [bus.id for bus in self._solved.network.buses]
        return BusMatrix(buses, [list(map(self.prefault._value, row)) for row in rows], notation)

    def y_bus(self, sequence: str | int = "positive") -> BusMatrix:
        """The bus admittance matrix of the `zero`, `positive` or `negative` network."""
        return self._matrix(bus_matrices.admittance_matrix, sequence)

    def z_bus(self, sequence: str | int = "positive") -> BusMatrix:
        """The bus impedance matrix. It is infinite within a part that has no path to ground."""
        return self._matrix(bus_matrices.impedance_matrix, sequence)

    def summary(self) -> Printable:
        """Each fault's own currents, without the state of the whole network."""
        return _Summary(self)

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
        require_room(self._solved.network, True, "summary(), or --summary")
        return study_work(self._solved, self._given[2], part)

    def _brief(self) -> Work:
        return self._work() if has_room(self._solved.network, True) else self.summary()._work()

    def _data(self) -> dict[str, Any]:
        require_room(self._solved.network, False, "summary(), or --summary")
        return study_data(self._solved, self._given[2])


class _Summary(_WithData):
    def __init__(self, whole: Study) -> None:
        self._solved, self._notation = whole._solved, whole._given[2]

    def _work(self, part: str = "solution") -> Work:
        return study_work(self._solved, self._notation, part, summary=True)

    def _data(self) -> dict[str, Any]:
        return study_data(self._solved, self._notation, summary=True)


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
        table, name = source, "the study"
    else:
        table, name = read_table(study_path(as_path(source, "source"))), str(source)
    solved = Study(table, name, as_notation(notation), Bridge(), {})
    for warning in abridged(solved.warnings):
        warnings.warn(warning, stacklevel=2)
    return solved
