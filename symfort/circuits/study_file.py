"""Turns the table of a study file into a `Network`, reporting every problem in one run."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from symfort.circuits.elements import EQUIPMENT
from symfort.circuits.elements.line import Line
from symfort.circuits.entry import Entry, Setting
from symfort.circuits.fields import Complaints, Fields
from symfort.circuits.floats import is_zero, real_in
from symfort.circuits.iec60909 import voltage_factor
from symfort.circuits.network import Bus, Equipment, Network, StudiedFault, bus_lags
from symfort.circuits.quantities import Reader, stored_value
from symfort.circuits.spelling import folded
from symfort.circuits.study_faults import FAULT_KEYS, RELAY_KEYS, needs_zero, read_fault, read_relay
from symfort.formula.notation import ODI, Notation
from symfort.formula.tree import Number
from symfort.support.errors import InputError
from symfort.support.messages import say

VERSION = 1
_TABLES = {
    "buses": ("bus", "busses", "nodes", "busbars"),
    **{kind.table: (kind.table.removesuffix("s"), *kind.other_tables) for kind in EQUIPMENT},
    "faults": ("fault",),
    "relays": ("relay",),
}
_TABLE_OF = {folded(name): table for table, names in _TABLES.items() for name in (table, *names)}
_KEYS = {
    "version": "", "title": "", "units": "", "base_mva": "MVA", "frequency": "Hz", "method": "",
    "lv_tolerance": "pu", **dict.fromkeys(_TABLES, ""),
}  # fmt: skip
_HIGHEST_KV = 1200
_LISTED = 40


def read_network(
    table: Mapping[str, Any],
    name: str = "the study",
    read: Reader = stored_value,
    notation: Notation = ODI,
) -> Network:
    """`notation` is that of any free conditions."""
    reader = _StudyReader(table, read)
    version = reader.top.raw("version", VERSION)
    if str(version) not in (f"{VERSION}", f"{VERSION}.0"):
        raise InputError(
            f"{name}: version: this release reads version {VERSION}, but got {version!r}"
        )
    network = reader.network(notation)
    if problems := list(dict.fromkeys(reader.complaints.problems)):
        count = f"{len(problems)} problem{'s' * (len(problems) > 1)}"
        raise InputError("\n  ".join([f"{name} has {count}:", *abridged(problems)]))
    return network


def abridged(lines: Iterable[str]) -> list[str]:
    found = list(lines)
    more = len(found) - _LISTED
    return found if more < 2 else [*found[:_LISTED], f"and {more} more"]


class _StudyReader:
    def __init__(self, table: Mapping[str, Any], read: Reader) -> None:
        self.complaints = Complaints()
        self.tables: dict[str, list[tuple[str, Any]]] = {name: [] for name in _TABLES}
        own = {}
        for name, value in table.items():
            if meant := _TABLE_OF.get(folded(str(name))):
                self.tables[meant].append((name, value))
            else:
                own[name] = value
        self.top = top = Fields("the study", own, _KEYS, self.complaints, read)
        self.setting = Setting(
            read,
            self.complaints,
            per_unit=top.choice("units", "units", ("ohm", "pu"), "ohm") == "pu",
            base=top.optional("base_mva"),
            frequency=top.optional("frequency"),
        )

    def entries(self, table: str, what: str, keys: Mapping[str, str]) -> Iterator[Entry]:
        found = []
        for name, given in self.tables[table]:
            if isinstance(given, Mapping) and given:  # TOML's [source], for the only one
                found.append(given)
            elif isinstance(given, list | tuple):
                found += given
            elif given:
                self.top.problem(name, f"must be a list; in TOML, head each entry with [[{table}]]")
        for count, entry in enumerate(found, 1):
            entry = {"id": entry} if table == "buses" and isinstance(entry, str | int) else entry
            if isinstance(entry, Mapping):
                yield Entry(what, count, entry, keys, self.setting)
            else:
                self.top.problem(table, f"entry {count} must be a table of keys, but got {entry!r}")

    def require_distinct(self, what: str, ids: Iterable[str]) -> None:
        self.complaints.problems += (
            f"{what} {id!r}, id: stands {n} times" for id, n in Counter(ids).items() if n > 1
        )

    def network(self, notation: Notation) -> Network:
        setting, top = self.setting, self.top
        self.read_buses()
        asked = list(self.entries("faults", "fault", FAULT_KEYS))
        setting.needs_zero = any(map(needs_zero, asked))
        elements = self.equipment()
        lines = {element.id: element for element in elements if isinstance(element, Line)}
        faults = [read_fault(entry, lines, notation) for entry in asked]
        relays = [read_relay(entry, lines) for entry in self.entries("relays", "relay", RELAY_KEYS)]
        self.require_distinct("fault", (fault.id for fault in faults))
        self.require_distinct("relay", (relay.id for relay in relays))
        self.check_layout(elements)
        self.check_breaks(lines, faults)
        title = top.text("title") if top.has("title") else say("Fault study")
        if not setting.uses_frequency:
            top.unused("no line gives a capacitance as C0 or C1", "frequency")
        if not (setting.per_unit or setting.uses_base):
            top.unused("the study is in ohms, and no value is in per unit of it", "base_mva")
        top.finish()
        return Network(
            title,
            tuple(setting.buses.values()),
            tuple(elements),
            tuple(faults),
            tuple(relays),
            setting.per_unit,
            setting.base,
            tuple(setting.conversions),
            setting.voltage_factors,
            setting.has_zero,
            tuple(dict.fromkeys(self.complaints.warnings)),
        )

    def read_buses(self) -> None:
        top, setting, ids = self.top, self.setting, []
        method = top.choice("method", "method", ("superposition", "iec60909"), "superposition")
        is_iec = method == "iec60909"
        is_tight = is_iec and self.has_tight_tolerance()
        for entry in self.entries("buses", "bus", {"id": "", "kv": "kV"}):
            kv = entry.optional("kv")
            if (real_in(kv) or 0) > _HIGHEST_KV:
                entry.warn("kv", f"{real_in(kv):g} kV is implausible; for volts, write the unit")
            if is_iec:
                nominal = real_in(entry.needed(kv, "kv", "a number, for the method iec60909"))
                setting.voltage_factors[entry.id] = voltage_factor(nominal or 1, is_tight)
            ids.append(entry.id)
            setting.buses[entry.id] = Bus(entry.id, kv)
        self.require_distinct("bus", ids)
        if not ids:
            top.problem("buses", "is missing")
        if setting.voltage_factors and setting.per_unit and not setting.base:
            top.problem("base_mva", "is missing, and the method iec60909 gives amperes")

    def has_tight_tolerance(self) -> bool:
        tolerance = real_in(self.top.rating("lv_tolerance", Number("0.1")))
        if tolerance not in (0.06, 0.1, 6, 10):
            self.top.problem("lv_tolerance", "must be '6 %' or '10 %'")
        return tolerance in (0.06, 6)

    def equipment(self) -> list[Equipment]:
        found = []
        for kind in EQUIPMENT:
            for entry in self.entries(kind.table, kind.what, kind.keys):
                found.append(kind.read(entry))
                self.setting.elements[entry.id] = found[-1]
                entry.finish()
        self.require_distinct("element", (element.id for element in found))
        return found

    def check_layout(self, elements: list[Equipment]) -> None:
        problems = self.complaints.problems
        lags, clashes = bus_lags(elements)
        if not any("vector_group" in problem for problem in problems):
            problems += (
                f"branch {id!r}: it closes a loop whose phase shifts do not add up; check the "
                f"vector_group of each transformer in it"
                for id in clashes
            )
        dead = [repr(bus) for bus in self.setting.buses if bus not in lags]
        if dead and all(element.supplies() != "" for element in elements):  # else told already
            problems.append(f"bus {', '.join(dead[:10])}: this part has no source")

    def check_breaks(self, lines: Mapping[str, Line], faults: list[StudiedFault]) -> None:
        for fault in faults:
            for part in fault.parts if len(fault.parts) == 1 else ():
                is_plain = part.line and not lines[part.line].has_shunt
                if part.is_break and is_plain and not is_zero(part.at):
                    self.complaints.warnings.append(
                        f"fault {fault.id!r}, at: has no effect, since a line with no capacitance "
                        f"carries one current all along"
                    )
