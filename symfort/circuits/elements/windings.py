"""What transformers of two and of three windings share: vector groups, ratios and leakages."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from symfort.circuits.entry import Entry
from symfort.circuits.floats import real_in
from symfort.formula.build import add, add_nonzero, divide, multiply, negate
from symfort.formula.tree import ONE, ZERO, J, Node, Number, Symbol
from symfort.support.errors import InputError
from symfort.support.messages import say

_WINDING = "(YN|Y|D|ZN|Z)"
_CORRECTION = say("""IEC 60909 corrects the impedances of a transformer, in every sequence, by the
    factor $K_T = 0.95 c/(1 + 0.6 x_T)$.""")
_USUAL_LEAKAGE = 0.005, 0.6


@dataclass(frozen=True)
class Winding:
    """`kind` is Y, YN, D, Z or ZN. `neutral` is in ohms on its own side, or None if it floats.

    `tap` is its rated voltage, over that of its bus where the study is in per unit.
    """

    terminal: str
    bus: str
    kind: str
    clock: int
    rated: Node | None
    tap: Node
    neutral: Node | None

    def ratio_to(self, other: "Winding", role: int = 1) -> Node:
        ratio = ONE if self.tap == other.tap else divide(self.tap, other.tap)
        # Between two stars, the clock numbers 2, 6 and 10 have their windings reversed.
        is_reversed = not role and (self.clock % 4 > 1) != (other.clock % 4 > 1)
        return negate(ratio) if is_reversed else ratio


def vector_group(text: str, count: int) -> list[tuple[str, int]]:
    """The kind of each winding, and its clock number, as in `Dyn11`, `DYN-11` or `Yg/d1`."""
    plain = re.sub(r"[\s,/_-]", "", text.replace("Δ", "D")).upper()
    plain = re.sub("(?<=[YZ])G", "N", plain)
    match = re.fullmatch(_WINDING + rf"{_WINDING}(\d{{1,2}})" * (count - 1), plain)
    if not match or any(int(clock) > 11 for clock in match.groups()[2::2]):
        raise InputError(
            f"must be Y, YN, D, Z or ZN, then for each further winding y, yn, d, z or zn with a "
            f"clock number from 0 to 11, as in {'Dyn11' if count == 2 else 'YNyn0d11'}, but got "
            f"{text!r}"
        )
    first, *rest = match.groups()
    others = list(zip(rest[::2], map(int, rest[1::2]), strict=True))
    for kind, clock in others:
        is_mixed = (first[0] == "Y") != (kind[0] == "Y")
        if clock % 2 != is_mixed:
            raise InputError(
                f"{text!r} is impossible: these windings give only {'odd' if is_mixed else 'even'} "
                f"clock numbers"
            )
    return [(first, 0), *others]


def group_name(windings: Sequence[Winding]) -> str:
    return windings[0].kind + "".join(f"{w.kind.lower()}{w.clock}" for w in windings[1:])


def read_windings(entry: Entry, *terminals: str) -> list[Winding]:
    buses = entry.ends(*terminals)
    group = [("YN", 0)] * len(terminals)
    try:
        if (text := entry.text("vector_group")) or entry.has("vector_group"):
            group = vector_group(text, len(terminals))
    except InputError as error:
        entry.problem("vector_group", str(error))
    rated = [entry.rated_kv(f"kv_{t}", bus) for t, bus in zip(terminals, buses, strict=True)]
    high, low = (real_in(entry.nominal(bus)) for bus in (buses[0], buses[-1]))
    if high and low and high < low and not all(rated):
        entry.problem(
            "hv", f"bus {buses[0]!r} has a lower kv than {buses[-1]!r}: exchange hv and lv"
        )
    windings = []
    for terminal, bus, (kind, clock), kv in zip(terminals, buses, group, rated, strict=True):
        key = f"kv_{terminal}"
        if entry.setting.per_unit:
            tap = divide(kv, entry.kv(bus, key)) if kv and kv != entry.kv(bus, key) else ONE
        else:
            tap = kv or entry.kv(bus, key)
        neutral = entry.neutral(f"zn_{terminal}", bus, kind.endswith("N"))
        windings.append(Winding(terminal, bus, kind, clock, kv, tap, neutral))
    return windings


def leakage(entry: Entry, resistance: Node, key: str, reactance: Node) -> Node:
    """In per unit of the transformer's own rating, which tells whether it is plausible."""
    x, r = real_in(reactance), real_in(resistance)
    if x is not None and x <= 0:
        entry.warn(key, "the transformer has no inductive reactance")
    elif x is not None and x > _USUAL_LEAKAGE[1] and (entry.has("mva") or x >= 2):
        entry.warn(key, f"{x:g} per unit of leakage is implausible; for per cent, write '{x:g} %'")
    elif x is not None and x < _USUAL_LEAKAGE[0] and entry.has("mva"):
        entry.warn(key, f"{x:g} per unit of leakage is implausibly small")
    if r is not None and not 0 <= r <= max(0.1, x or 0):
        entry.warn("r" + key[1:], f"{r:g} per unit of resistance is implausible")
    return complex_of(resistance, reactance)


def complex_of(resistance: Node, reactance: Node) -> Node:
    return add_nonzero(resistance, ZERO if reactance == ZERO else multiply(J, reactance))


def correction(entry: Entry, pair: str, reactance: Node, low: Winding) -> Node:
    """K_T, with the voltage factor of the lower side. It is 1 outside IEC 60909."""
    if not entry.is_iec:
        return ONE
    factor = entry.setting.voltage_factors.get(low.bus, ONE)
    formula = divide(multiply(Number("0.95"), factor), add(ONE, multiply(Number("0.6"), reactance)))
    return entry.worked("K_T", _CORRECTION, formula, Symbol("K", pair))
