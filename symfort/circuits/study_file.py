"""Turns the table of a study file into a `Network`, reporting every problem in one run."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from symfort.circuits.fault import KINDS, read_phases
from symfort.circuits.network import (
    Bus,
    Conversion,
    Line,
    Load,
    Network,
    Source,
    StudiedFault,
    Transformer,
    VectorGroup,
    bus_lags,
)
from symfort.circuits.study_fields import Fields, Reader, stored_value
from symfort.exact.balls import approximate
from symfort.exact.textbook import ROOT_3
from symfort.formula.build import add, add_nonzero, call, divide, multiply, number, power
from symfort.formula.tree import ONE, ZERO, J, Node, symbols
from symfort.support.errors import InputError
from symfort.support.messages import say

VERSION = 1


def _in_units(*keys: str) -> list[str]:
    return [key + suffix for suffix in ("", "_pu", "_ohm") for key in keys]


_KEYS = {
    "buses": ["id", "kv"],
    "sources": ["id", "bus", "E", "E_pu", *_in_units("Z0", "Z1", "Z2", "zn"),
                "mva", "kv", "sc_mva", "x_r", "z0_z1"],
    "lines": ["id", "from", "to", *_in_units("Z0", "Z1")],
    "transformers": ["id", "hv", "lv", "vector_group", "kv_hv", "kv_lv", "mva", "r_pu", "x_pu",
                     "r0_pu", "x0_pu", "Z", "Z0", *_in_units("zn_hv", "zn_lv")],
    "loads": ["id", "bus", "connection", *_in_units("Z", "zn"), "mva", "kv"],
    "faults": ["id", "bus", "line", "at", "kind", "phases", *_in_units("zf", "zg")],
}  # fmt: skip
_PHASE_LABELS = ("a", "b", "c"), ("1", "2", "3"), ("L1", "L2", "L3")


def _number(node: Node | None) -> float | None:
    return None if node is None or symbols(node) else approximate(node).real


_TO_OHMS = say("""An impedance in per unit becomes ohms when it is multiplied by the square of the
    rated voltage over the rated power.""")
_TO_BASE = say("""An impedance in per unit of its own rating comes to the common base in proportion
    to the base power, and inversely to the square of the base voltage.""")
_TO_PER_UNIT = say("""An impedance in ohms is divided by the base impedance: the square of the base
    voltage over the base power.""")
_OF_GRID = say("""A grid has an impedance of 1 per unit on its short-circuit power, at the angle
    that its ratio of reactance to resistance gives.""")


def read_network(
    table: Mapping[str, Any], name: str = "the study", read: Reader = stored_value
) -> Network:
    version = table.get("version", VERSION)
    if str(version) != str(VERSION):
        raise InputError(
            f"{name}: version: this release reads version {VERSION}, but got {version!r}"
        )
    reader = _StudyReader(table, read)
    network = reader.network()
    if problems := list(dict.fromkeys(reader.problems)):
        count = f"{len(problems)} problem{'s' * (len(problems) > 1)}"
        raise InputError("\n  ".join([f"{name} has {count}:", *problems]))
    return network


class _StudyReader:
    def __init__(self, table: Mapping[str, Any], read: Reader) -> None:
        self.problems: list[str] = []
        self.read = read
        self.top = Fields(
            "the study",
            table,
            ["version", "title", "units", "base_mva", *_KEYS],
            self.problems,
            read,
        )
        self.per_unit = self.top.choice("units", "units", ("ohm", "pu"), "ohm") == "pu"
        self.base = self.top.rating("base_mva") if self.top.has("base_mva") else None
        self.conversions: list[Conversion] = []
        buses = [
            Bus(id, f.rating("kv") if f.has("kv") else None) for id, f in self.elements("buses")
        ]
        self.require_distinct("bus", [bus.id for bus in buses])
        self.buses = {bus.id: bus for bus in buses}

    def elements(self, section: str) -> Iterator[tuple[str, Fields]]:
        given = self.top.table.get(section) or []
        if not isinstance(given, list | tuple):
            self.top.problem(
                section, f"must be a list; in TOML, head each entry with [[{section}]]"
            )
            return
        what = "bus" if section == "buses" else section[:-1]
        for count, entry in enumerate(given, 1):
            entry = {"id": entry} if section == "buses" and isinstance(entry, str | int) else entry
            if not isinstance(entry, Mapping):
                self.top.problem(
                    section, f"entry {count} must be a table of keys, but got {entry!r}"
                )
                continue
            place = f"{what} {entry['id']!r}" if "id" in entry else f"{what} number {count}"
            fields = Fields(place, entry, _KEYS[section], self.problems, self.read, self.per_unit)
            yield fields.text("id", None if section == "buses" else f"{what}{count}"), fields

    def require_distinct(self, what: str, ids: list[str]) -> None:
        self.problems += (
            f"{what} {id!r}, id: stands {n} times" for id, n in Counter(ids).items() if n > 1
        )

    def network(self) -> Network:
        sources = tuple(self.source(*entry) for entry in self.elements("sources"))
        lines = tuple(self.line(*entry) for entry in self.elements("lines"))
        transformers = tuple(self.transformer(*entry) for entry in self.elements("transformers"))
        loads = tuple(self.load(*entry) for entry in self.elements("loads"))
        by_id = {line.id: line for line in lines}
        faults = tuple(self.fault(id, fields, by_id) for id, fields in self.elements("faults"))
        self.require_distinct(
            "element", [e.id for group in (sources, lines, transformers, loads) for e in group]
        )
        self.require_distinct("fault", [fault.id for fault in faults])
        title = self.top.text("title", "Fault study")
        title = title if self.top.has("title") else say("Fault study")
        network = Network(
            title,
            tuple(self.buses.values()),
            sources,
            lines,
            transformers,
            loads,
            faults,
            self.per_unit,
            self.base,
            tuple(self.conversions),
        )
        self.check_layout(network)
        return network

    def check_layout(self, network: Network) -> None:
        if not self.buses:
            self.top.problem("buses", "is missing")
        sound = replace(
            network,
            sources=tuple(source for source in network.sources if source.bus),
            lines=tuple(line for line in network.lines if line.start and line.end),
            transformers=tuple(t for t in network.transformers if t.high and t.low),
        )
        lags, clashes = bus_lags(sound)
        if not any("vector_group" in problem for problem in self.problems):
            self.problems += (
                f"branch {id!r}: it closes a loop whose phase shifts do not add up; check the "
                f"vector_group of each transformer in it"
                for id in clashes
            )
        if dead := [repr(bus) for bus in self.buses if bus not in lags]:
            self.problems.append(f"bus {', '.join(dead[:10])}: this part has no source")

    def bus(self, fields: Fields, key: str) -> str:
        return fields.choice(key, "bus", self.buses)

    def needed(self, node: Node | None, fields: Fields, key: str, what: str) -> Node:
        if node is None:
            if not any(problem.endswith(f"needs {what}") for problem in self.problems):
                fields.problem(key, f"needs {what}")
        return node or ONE

    def kv(self, bus: str, fields: Fields, key: str) -> Node:
        return self.needed(
            self.buses[bus].kv if bus else ONE, fields, key, f"the kv of bus {bus!r}"
        )

    def converted(self, fields: Fields, key: str, how: str, formula: Node) -> Node:
        self.conversions.append(Conversion(fields.place, key, how, formula))
        return formula

    def from_rating(
        self, value: Node, fields: Fields, key: str, bus: str, kv: Node | None, mva: Node | None
    ) -> Node:
        """From per unit on `kv` and `mva`, which default to the bases of the bus."""
        if not self.per_unit:
            mva = mva or self.needed(self.base, fields, key, "an mva, or the base_mva of the study")
            ohms = multiply(value, divide(power(kv or self.kv(bus, fields, key), 2), mva))
            return self.converted(fields, key, _TO_OHMS, ohms)
        factors = (
            [divide(self.needed(self.base, fields, key, "the base_mva of the study"), mva)]
            if mva
            else []
        )
        if kv and kv != self.kv(bus, fields, key):
            factors.append(power(divide(kv, self.kv(bus, fields, key)), 2))
        rebased = multiply(value, *factors)
        return self.converted(fields, key, _TO_BASE, rebased) if factors else value

    def impedance(
        self,
        fields: Fields,
        key: str,
        bus: str,
        default: Node | None = None,
        infinite: bool = False,
    ) -> Node:
        stated = [name for name in _in_units(key) if fields.has(name)]
        if len(stated) > 1:
            fields.problem(key, f"is given twice, as {' and '.join(stated)}")
        name = stated[0] if stated else key
        value = ZERO if fields.table.get(name) == "solid" else fields.value(name, default, infinite)
        if name.endswith("_pu"):
            kv, mva = (fields.rating(k) if fields.has(k) else None for k in ("kv", "mva"))
            return self.from_rating(value, fields, name, bus, kv, mva)
        if name.endswith("_ohm") and self.per_unit:
            base = self.needed(self.base, fields, name, "the base_mva of the study")
            formula = multiply(value, divide(base, power(self.kv(bus, fields, name), 2)))
            return self.converted(fields, name, _TO_PER_UNIT, formula)
        return value

    def neutral(self, fields: Fields, key: str, bus: str, is_star: bool = True) -> Node | None:
        if fields.is_ungrounded(key):
            return None
        if not is_star and any(map(fields.has, _in_units(key))):
            fields.problem(key, "this winding or load has no neutral that is brought out")
        return self.impedance(fields, key, bus, ZERO) if is_star else None

    def source(self, id: str, fields: Fields) -> Source:
        bus = self.bus(fields, "bus")
        neutral = self.neutral(fields, "zn", bus)
        if fields.has("sc_mva"):
            if any(map(fields.has, _in_units("Z1"))):
                fields.problem("Z1", "give either this or sc_mva")
            ratio = fields.rating("x_r") if fields.has("x_r") else None
            unit = (
                divide(add(ONE, multiply(J, ratio)), call("sqrt", add(ONE, power(ratio, 2))))
                if ratio
                else J
            )
            self.converted(fields, "sc_mva", _OF_GRID, unit)
            positive = self.from_rating(
                unit,
                fields,
                "sc_mva",
                bus,
                fields.rating("kv") if fields.has("kv") else None,
                fields.rating("sc_mva"),
            )
        else:
            positive = self.impedance(fields, "Z1", bus)
        if fields.has("z0_z1") and any(map(fields.has, _in_units("Z0"))):
            fields.problem("Z0", "give either this or z0_z1")
        if fields.has("x_r") and not fields.has("sc_mva"):
            fields.problem("x_r", "goes only with sc_mva")
        usual = (
            multiply(fields.rating("z0_z1"), positive)
            if fields.has("z0_z1")
            else positive
            if neutral is None
            else None
        )
        impedances = (
            self.impedance(fields, "Z0", bus, usual),
            positive,
            self.impedance(fields, "Z2", bus, positive),
        )
        if fields.has("E"):
            if fields.has("E_pu"):
                fields.problem("E", "is given twice, as E and E_pu")
            return Source(id, bus, fields.value("E"), impedances, neutral)
        emf = fields.value("E_pu", ONE)
        if not self.per_unit:
            emf = multiply(emf, divide(multiply(number(1000), self.kv(bus, fields, "E")), ROOT_3))
        return Source(id, bus, emf, impedances, neutral, follows_bus=True)

    def ends(self, fields: Fields, first: str, second: str) -> tuple[str, str]:
        start, end = self.bus(fields, first), self.bus(fields, second)
        if start and start == end:
            fields.problem(second, f"must differ from {first}, but both are {start!r}")
        return start, end

    def line(self, id: str, fields: Fields) -> Line:
        start, end = self.ends(fields, "from", "to")
        return Line(
            id, start, end, self.impedance(fields, "Z0", start), self.impedance(fields, "Z1", start)
        )

    def transformer(self, id: str, fields: Fields) -> Transformer:
        high, low = self.ends(fields, "hv", "lv")
        group = VectorGroup("YN", "yn", 0)
        try:
            group = VectorGroup.read(fields.text("vector_group") or str(group))
        except InputError as error:
            fields.problem("vector_group", str(error))
        rated = {
            key: fields.rating(key) if fields.has(key) else None
            for key in ("kv_hv", "kv_lv", "mva")
        }
        nominal = [_number(self.buses[bus].kv) if bus else None for bus in (high, low)]
        if (
            nominal[0]
            and nominal[1]
            and nominal[0] < nominal[1]
            and not (rated["kv_hv"] and rated["kv_lv"])
        ):
            fields.problem("hv", f"bus {high!r} has a lower kv than {low!r}: exchange hv and lv")
        taps = []
        for key, bus in (("kv_hv", high), ("kv_lv", low)):
            kv = rated[key]
            if self.per_unit:
                taps.append(
                    divide(kv, self.kv(bus, fields, key))
                    if kv and kv != self.kv(bus, fields, key)
                    else ONE
                )
            else:
                taps.append(kv or self.kv(bus, fields, key))

        def leakage(resistance: str, reactance: str, usual: str = "") -> Node:
            r = fields.value(resistance, fields.value("r_pu", ZERO))
            x = fields.value(reactance, fields.value(usual, ONE) if usual else None)
            for key, part in ((resistance, r), (reactance, x)):
                if not symbols(part) and approximate(part).imag and fields.has(key):
                    fields.problem(key, f"must be real, with no j, but got {fields.table[key]!r}")
            value = add_nonzero(r, multiply(J, x))
            return self.from_rating(value, fields, reactance, low, rated["kv_lv"], rated["mva"])

        if fields.has("Z") and (fields.has("x_pu") or fields.has("r_pu")):
            fields.problem("Z", "give either this or r_pu and x_pu")
        positive = fields.value("Z") if fields.has("Z") else leakage("r_pu", "x_pu")
        own_zero = fields.has("x0_pu") or fields.has("r0_pu")
        if own_zero and fields.has("Z0"):
            fields.problem("Z0", "give either this or r0_pu and x0_pu")
        zero = (
            leakage("r0_pu", "x0_pu", "x_pu" * fields.has("x_pu"))
            if own_zero
            else fields.value("Z0", positive)
        )
        neutrals = (
            self.neutral(fields, "zn_hv", high, group.high == "YN"),
            self.neutral(fields, "zn_lv", low, group.low == "yn"),
        )
        return Transformer(
            id,
            high,
            low,
            group,
            zero,
            positive,
            ONE if taps[0] == taps[1] else divide(*taps),
            *neutrals,
        )

    def load(self, id: str, fields: Fields) -> Load:
        bus = self.bus(fields, "bus")
        connection = fields.choice("connection", "connection", ("star_grounded", "star", "delta"))
        neutral = self.neutral(fields, "zn", bus, connection in ("star_grounded", ""))
        return Load(id, bus, connection == "delta", self.impedance(fields, "Z", bus), neutral)

    def fault(self, id: str, fields: Fields, lines: Mapping[str, Line]) -> StudiedFault:
        kind = fields.choice("kind", "kind of fault", KINDS)
        phases: tuple[int, ...] = ()
        try:
            phases = (
                read_phases(kind, fields.text("phases"), _PHASE_LABELS)
                if kind and fields.has("phases")
                else ()
            )
        except InputError as error:
            fields.problem("phases", str(error).removeprefix("phases: "))
        if fields.has("bus") and (
            fields.has("line") or fields.has("at") or kind.startswith("open")
        ):
            fields.problem(
                "bus", "an open conductor, or a fault at a fraction, takes a line in place of a bus"
            )
        line = fields.choice("line", "line", lines) if fields.has("line") else None
        bus = self.bus(fields, "bus") if line is None else None
        at = ZERO if line is None else fields.value("at", ZERO if kind.startswith("open") else None)
        if not symbols(at) and ((place := approximate(at)).imag or not 0 <= place.real <= 1):
            fields.problem("at", f"must be a fraction from 0 to 1, but got {fields.table['at']!r}")
        zf, zg = (
            self.impedance(fields, key, lines[line].start if line else bus or "", ZERO, True)
            for key in ("zf", "zg")
        )
        return StudiedFault(id, kind, phases, bus, line, at, zf, zg)
