"""An earthing transformer: a path to ground for the zero sequence, and open to the others."""

from dataclasses import dataclass
from typing import ClassVar, Self

from symfort.circuits.entry import Entry, impedance_keys, spellings_of
from symfort.circuits.network import Branch, Equipment, Glyph, with_neutral
from symfort.formula.tree import Node
from symfort.support.messages import say


@dataclass(frozen=True)
class Earthing(Equipment):
    """A Petersen coil is the impedance of its `neutral`."""

    table = "earthing"
    what = "earthing transformer"
    letter = "N"
    other_tables = ("grounding", "earthing_transformers", "grounding_transformers")
    keys: ClassVar = {"id": "", "bus": "", **impedance_keys("Z0", "zn"), "mva": "MVA", "kv": "kV"}

    bus: str
    zero: Node
    neutral: Node | None

    @classmethod
    def read(cls, entry: Entry) -> Self:
        bus = entry.bus()
        zero, neutral = entry.zero_impedance("Z0", bus), entry.neutral("zn", bus)
        if neutral is None:
            entry.unused("the neutral is not grounded", *spellings_of("Z0"))
        return cls(entry.id, bus, zero, neutral)

    def branches(self, role: int) -> list[Branch]:
        if role or self.neutral is None:
            return []
        return [Branch(self.id, None, self.bus, with_neutral(self.zero, self.neutral))]

    def glyph(self) -> Glyph:
        return Glyph("coil", (self.bus,), is_grounded=self.neutral is not None)

    def remarks(self) -> list[str]:
        words = say("""An earthing transformer is open to the positive and the negative sequence.
            To the zero sequence it offers its own impedance, and three times that of its
            neutral.""")
        return [words]
