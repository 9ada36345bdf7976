"""Reads what a study asks: its faults, and its relays."""

from collections.abc import Mapping
from dataclasses import replace

from symfort.circuits.elements.line import Line
from symfort.circuits.entry import Entry, impedance_keys, spellings_of
from symfort.circuits.fault import KINDS, described, read_phases
from symfort.circuits.floats import is_zero, number_in
from symfort.circuits.network import FaultPart, Relay, StudiedFault
from symfort.circuits.spelling import chosen
from symfort.formula.build import divide, multiply, number, substitute, subtract
from symfort.formula.notation import PRESETS, Notation
from symfort.formula.tree import ZERO, Equation, Node, symbols
from symfort.support.errors import InputError, SymfortError

_PART_KEYS = {
    "bus": "", "line": "", "at": "pu", "side": "", "kind": "", "phases": "", "when": "",
    **impedance_keys("zf", "zg"),
}  # fmt: skip
FAULT_KEYS = {"id": "", **_PART_KEYS, "parts": ""}
RELAY_KEYS = {"id": "", "line": "", "end": "", "k0": "pu"}
_PHASE_LABELS = "abc", "123", ("L1", "L2", "L3"), "RST", "UVW", "RYB"
_NO_ZERO_SEQUENCE = "lll", "lllg", "ll", "open3"


def needs_zero(fault: Entry) -> bool:
    """Asked before the elements are read, so it reports nothing."""
    if fault.has("parts"):
        return True
    return chosen(str(fault.table.get("kind")), KINDS) not in _NO_ZERO_SEQUENCE


def read_fault(entry: Entry, lines: Mapping[str, Line], notation: Notation) -> StudiedFault:
    if not entry.has("parts"):
        parts = [(entry, _part(entry, lines, notation))]
    else:
        entry.either("parts", *_PART_KEYS)
        given = entry.raw("parts")
        if entry.is_iec:
            entry.not_covered("parts", "several faults at once")
        if not (given and isinstance(given, list | tuple)) or not all(
            isinstance(part, Mapping) for part in given
        ):
            entry.problem("parts", "must be a list of tables, each with the keys of a fault")
            given = []
        entries = [
            Entry(f"{entry.place}, part", count, table, _PART_KEYS, entry.setting)
            for count, table in enumerate(given, 1)
        ]
        parts = [(own, _part(own, lines, notation)) for own in entries]
    breaks = {(part.line, part.at) for _, part in parts if part.is_break}
    found = [_beside_break(own, part, (part.line, part.at) in breaks) for own, part in parts]
    for own, _ in parts:
        own.finish()
    return StudiedFault(entry.id, tuple(found), entry.has("parts"))


def _beside_break(entry: Entry, part: FaultPart, has_break: bool) -> FaultPart:
    if part.is_break or not has_break:
        entry.unused("no conductor is open at that place", "side")
        return part
    if not entry.has("side"):
        entry.problem("side", "is missing: say on which side of the break it is, 'from' or 'to'")
        return part
    return replace(part, side=entry.choice("side", "side", ("from", "to")))


def _part(entry: Entry, lines: Mapping[str, Line], notation: Notation) -> FaultPart:
    entry.either("when", "kind", "phases", *spellings_of("zf"), *spellings_of("zg"))
    kind = "" if entry.has("when") else entry.choice("kind", "kind of fault", KINDS)
    conditions, is_break = _conditions(entry, notation) if entry.has("when") else ((), False)
    is_break |= kind.startswith("open")
    if entry.has("bus") and (entry.has("line", "at") or is_break):
        entry.problem(
            "bus", "an open conductor, or a fault at a fraction, takes a line in place of a bus"
        )
    line = entry.name("line", "line", lines) if entry.has("line") else None
    bus = entry.bus() if line is None else None
    at = ZERO if line is None else entry.value("at", ZERO if is_break else None)
    if (place := number_in(at)) is not None and (place.imag or not 0 <= place.real <= 1):
        entry.problem("at", f"must be a fraction from 0 to 1, but got {entry.table['at']!r}")
    level = lines[line].start if line else bus or ""
    if kind and not kind.endswith("g"):
        entry.unused(f"the fault {kind} does not reach the ground", *spellings_of("zg"))
    if kind == "open3":
        entry.unused("no conductor is intact", *spellings_of("zf"))
    zf = ZERO if kind == "open3" else entry.impedance("zf", level, ZERO, infinite=True)
    zg = entry.impedance("zg", level, ZERO, infinite=True) if kind.endswith("g") else ZERO
    if entry.is_iec and (is_break or conditions):
        entry.not_covered("kind" if kind else "when", "open conductors or free conditions")
    if entry.is_iec and not (is_zero(zf) and is_zero(zg)):
        entry.not_covered("zg" if is_zero(zf) else "zf", "an impedance in the fault")
    return FaultPart(kind, _phases(entry, kind), bus, line, at, zf, zg, conditions, is_break)


def _phases(entry: Entry, kind: str) -> tuple[int, ...]:
    if not (kind and entry.has("phases")):
        return ()
    given = entry.raw("phases")
    text = "".join(map(str, given)) if isinstance(given, list | tuple) else entry.text("phases")
    try:
        return read_phases(kind, text, _PHASE_LABELS)
    except InputError as error:
        entry.problem("phases", str(error).removeprefix("phases: "))
        return ()


def _conditions(entry: Entry, notation: Notation) -> tuple[tuple[Equation, ...], bool]:
    """In the notation of the run, or else in the first that has all their labels.

    Also whether they are of a break: in a line, with the other letter for their voltages.
    """
    given = entry.raw("when")
    texts = [given] if isinstance(given, str) else given
    if not (texts and isinstance(texts, list | tuple) and all(isinstance(t, str) for t in texts)):
        entry.problem("when", "must be a list of conditions, as in ['V_a = 0', 'I_b = I_c = 0']")
        return (), False
    errors = []
    for written in (notation, *PRESETS.values()):
        try:
            fault = described(None, texts, None, {}, written)
            ours = replace(fault, notation=notation)
            is_break = entry.has("line") and fault.voltage != notation.voltage
            table: dict[Node, Node] = {
                theirs: own
                for letter, usual in ((fault.voltage, "U" if is_break else "V"), ("I", "I"))
                for theirs, own in (
                    *zip(fault.phase_symbols(letter), ours.phase_symbols(usual), strict=True),
                    *zip(fault.sequence_symbols(letter), ours.sequence_symbols(usual), strict=True),
                )
            }
            data = {s for condition in fault.conditions for s in symbols(condition)} - set(table)
            table |= {symbol: entry.setting.read(symbol) for symbol in data}
        except SymfortError as error:
            errors.append(str(error).removeprefix("conditions: "))
            continue
        sides = ((substitute(side, table) for side in c.children) for c in fault.conditions)
        return tuple(Equation(*pair) for pair in sides), is_break
    entry.problem("when", errors[0])
    return (), False


def read_relay(entry: Entry, lines: Mapping[str, Line]) -> Relay:
    line = lines.get(entry.name("line", "line", lines))
    end = entry.choice("end", "end", ("from", "to"), "from")
    if entry.is_iec:
        entry.not_covered("line", "relays, since it gives no true voltages")
    if line is None:
        return Relay(entry.id, "", end, "", ZERO)
    relay = relay_of(line, end, entry.value("k0") if entry.has("k0") else None)
    return replace(relay, id=entry.id, k0=relay.k0 if entry.setting.has_zero else ZERO)


def relay_of(line: Line, end: str, k0: Node | None) -> Relay:
    """Unless it is given, the residual factor is the line's own."""
    zero, positive = line.impedances
    usual = (
        ZERO
        if is_zero(positive)
        else divide(subtract(zero, positive), multiply(number(3), positive))
    )
    return Relay(line.id, line.id, end, line.start if end == "from" else line.end, k0 or usual)
