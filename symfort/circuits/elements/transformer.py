"""A transformer of two windings, each in star, in delta or in zigzag."""

from dataclasses import dataclass
from typing import ClassVar, Self

from symfort.circuits.elements.windings import (
    Winding,
    complex_of,
    correction,
    group_name,
    leakage,
    read_windings,
)
from symfort.circuits.entry import Entry, impedance_keys
from symfort.circuits.floats import real_in
from symfort.circuits.network import Branch, Equipment, Glyph, with_neutral
from symfort.formula.build import add_nonzero, call, divide, multiply, power, subtract
from symfort.formula.tree import ONE, ZERO, Node
from symfort.support.messages import say

_ZERO_KEYS = "x0_pu", "r0_pu", "Z0"
_OF_VOLTAGE = say("""The short-circuit voltage is the size of the leakage impedance, so its
    reactance follows by Pythagoras.""")


@dataclass(frozen=True)
class Transformer(Equipment):
    """The impedances are seen from the LV side. `zero` is None where no such current flows."""

    table = "transformers"
    what = "transformer"
    letter = "T"
    other_tables = ("trafos", "trafo")
    keys: ClassVar = {
        "id": "", "hv": "", "lv": "", "vector_group": "", "kv_hv": "kV", "kv_lv": "kV",
        "mva": "MVA", "r_pu": "pu", "x_pu": "pu", "uk_pu": "pu", "r0_pu": "pu", "x0_pu": "pu",
        "Z": "Ω", "Z0": "Ω", **impedance_keys("zn_hv", "zn_lv"),
    }  # fmt: skip

    high: Winding
    low: Winding
    zero: Node | None
    positive: Node

    @classmethod
    def read(cls, entry: Entry) -> Self:
        high, low = read_windings(entry, "hv", "lv")
        entry.either("Z", "r_pu", "x_pu", "uk_pu")
        entry.either("Z0", "r0_pu", "x0_pu")
        entry.either("uk_pu", "x_pu")

        def converted(own: Node, key: str) -> Node:
            corrected = multiply(factor, own)
            return entry.from_rating(corrected, key, low.bus, low.rated, entry.optional("mva"))

        resistance, reactance = entry.real("r_pu", ZERO), None
        factor: Node = ONE
        if entry.is_iec and entry.has("Z", "Z0"):
            entry.not_covered("Z", "a leakage in ohms; give r_pu and x_pu, which K_T needs")
        if entry.has("Z"):
            positive = entry.value("Z")
            entry.expect_reactance("Z", positive)
        else:
            reactance = _reactance(entry, resistance)
            own = leakage(entry, resistance, "uk_pu" if entry.has("uk_pu") else "x_pu", reactance)
            factor = correction(entry, "", reactance, low)
            positive = converted(own, "x_pu")
        zero = _usual_zero(entry, high, low, positive)
        if entry.has("Z0") and _grounded(high, low):
            zero = entry.value("Z0")
        elif entry.has("x0_pu", "r0_pu") and _grounded(high, low):
            own = complex_of(entry.real("r0_pu", resistance), entry.real("x0_pu", reactance))
            zero = converted(own, "x0_pu")
        return cls(entry.id, high, low, zero, positive)

    def branches(self, role: int) -> list[Branch]:
        high, low = self.high, self.low
        ratio, ends = high.ratio_to(low, role), ("hv", "lv")
        if role:
            return [Branch(self.id, high.bus, low.bus, self.positive, ends, ratio)]
        if self.zero is None:
            return []
        square = ONE if high.tap == low.tap else power(high.ratio_to(low), 2)
        if high.kind == low.kind == "YN" and high.neutral is not None and low.neutral is not None:
            referred = with_neutral(ZERO, high.neutral)
            total = add_nonzero(
                with_neutral(self.zero, low.neutral),
                ZERO if referred == ZERO else divide(referred, square),
            )
            return [Branch(self.id, high.bus, low.bus, total, ends, ratio)]
        return [
            Branch(
                self.id,
                None,
                side.bus,
                with_neutral(multiply(self.zero, square) if side is high else self.zero, neutral),
                ("", side.terminal),
                label=side.terminal[0] if high.kind == low.kind == "ZN" else "",
            )
            for side in _grounded(high, low)
            if (neutral := side.neutral) is not None
        ]

    def links(self) -> list[tuple[str, str, int]]:
        return [(self.high.bus, self.low.bus, self.low.clock)]

    def glyph(self) -> Glyph:
        return Glyph("windings", (self.high.bus, self.low.bus), group_name((self.high, self.low)))

    def remarks(self) -> list[str]:
        zigzag = say("""The two halves of a zigzag winding cancel each other's zero-sequence flux.
            So it offers a low impedance to ground, and passes nothing to the other side.""")
        core = say("""Where a grounded star faces an isolated one, no current balances its zero
            sequence. The flux returns outside the limbs, and this gives a large impedance to
            ground.""")
        if self.zero is None:
            return []
        if any(side.kind == "ZN" for side in _grounded(self.high, self.low)):
            return [zigzag]
        return [core] * _needs_core(self.high, self.low)


def _reactance(entry: Entry, resistance: Node) -> Node:
    if not entry.has("uk_pu"):
        return entry.real("x_pu")
    size = entry.rating("uk_pu")
    if (real_in(size) or 1e9) <= (real_in(resistance) or 0):
        entry.problem("uk_pu", "must be larger than r_pu")
    if resistance == ZERO:
        return size
    root = call("sqrt", subtract(power(size, 2), power(resistance, 2)))
    return entry.worked("uk_pu", _OF_VOLTAGE, root)


def _grounded(high: Winding, low: Winding) -> list[Winding]:
    """The sides that can take zero-sequence current. A star that faces a zigzag cannot."""
    return [
        side
        for side, other in ((high, low), (low, high))
        if side.neutral is not None and (side.kind == "ZN" or other.kind[0] != "Z")
    ]


def _needs_core(high: Winding, low: Winding) -> bool:
    return high.kind[0] == low.kind[0] == "Y" and len(_grounded(high, low)) == 1


def _usual_zero(entry: Entry, high: Winding, low: Winding, positive: Node) -> Node | None:
    """The zero-sequence impedance where the data give none, with what is to be said of that."""
    grounded = _grounded(high, low)
    for side in (high, low):
        if side.neutral is not None and side not in grounded:
            key = f"zn_{side.terminal}"
            entry.unused("a star that faces a zigzag is open", key, key + "_pu", key + "_ohm")
    if not grounded:
        entry.unused("no winding takes zero-sequence current", *_ZERO_KEYS)
        return None
    if entry.has(*_ZERO_KEYS):
        if _needs_core(high, low) and high.kind == low.kind:
            key = next(filter(entry.has, _ZERO_KEYS))
            entry.warn(key, "with one neutral isolated, this is taken for the core's path")
        return None
    if any(side.kind == "ZN" for side in grounded):
        return entry.without_zero("x0_pu")
    if not _needs_core(high, low):
        return positive
    if entry.setting.needs_zero:
        entry.warn(
            "x0_pu",
            "is left out, so the grounded star, which faces an isolated one, is taken to carry no "
            "earth-fault current; give the impedance of the core's path",
        )
    return None
