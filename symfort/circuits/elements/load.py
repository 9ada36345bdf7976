"""A balanced load of constant impedance, in star or in delta."""

from dataclasses import dataclass
from typing import ClassVar, Self

from symfort.circuits.entry import Entry, impedance_keys
from symfort.circuits.network import Branch, Equipment, Glyph, with_neutral
from symfort.formula.build import divide, number
from symfort.formula.tree import Node


@dataclass(frozen=True)
class Load(Equipment):
    """`leg` is None where the method neglects the load."""

    table = "loads"
    what = "load"
    letter = "P"
    keys: ClassVar = {
        "id": "", "bus": "", "connection": "", **impedance_keys("Z", "zn"),
        "mva": "MVA", "kv": "kV",
    }  # fmt: skip

    bus: str
    is_delta: bool
    leg: Node | None
    neutral: Node | None

    @classmethod
    def read(cls, entry: Entry) -> Self:
        bus = entry.bus()
        connection = entry.choice("connection", "connection", ("star_grounded", "star", "delta"))
        neutral = entry.neutral("zn", bus, connection in ("star_grounded", ""))
        leg = entry.impedance("Z", bus)
        if entry.is_iec:
            entry.warn("Z", "has no effect, since IEC 60909 neglects loads that do not rotate")
        return cls(entry.id, bus, connection == "delta", None if entry.is_iec else leg, neutral)

    def branches(self, role: int) -> list[Branch]:
        if self.leg is None:
            return []
        if role:
            in_star = divide(self.leg, number(3)) if self.is_delta else self.leg
            return [Branch(self.id, None, self.bus, in_star)]
        if self.neutral is None:
            return []
        return [Branch(self.id, None, self.bus, with_neutral(self.leg, self.neutral))]

    def glyph(self) -> Glyph:
        return Glyph("arrow", (self.bus,))
