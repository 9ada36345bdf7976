"""A motor in the first cycles of a fault: an EMF behind its locked-rotor impedance."""

from dataclasses import dataclass
from typing import ClassVar, Self

from symfort.circuits.entry import Entry, at_angle, impedance_keys, spellings_of
from symfort.circuits.floats import real_in
from symfort.circuits.network import Branch, Drive, Equipment, Glyph
from symfort.formula.build import divide
from symfort.formula.tree import Node
from symfort.support.messages import say

_LOCKED_ROTOR = say("""A motor's impedance, in per unit of its rating, is its rated current over
    its locked-rotor current.""")


@dataclass(frozen=True)
class Motor(Equipment):
    """Its star point is isolated. With no `emf` of its own it `idles`, except under IEC 60909."""

    table = "motors"
    what = "motor"
    letter = "M"
    keys: ClassVar = {
        "id": "", "bus": "", "E": "V", "E_pu": "pu", **impedance_keys("Z1", "Z2"),
        "mva": "MVA", "kv": "kV", "locked_rotor": "pu", "x_r": "pu",
    }  # fmt: skip

    bus: str
    positive: Node
    negative: Node
    emf: Drive | None
    idles: bool

    @classmethod
    def read(cls, entry: Entry) -> Self:
        bus = entry.bus()
        entry.either("locked_rotor", *spellings_of("Z1"))
        if entry.has("locked_rotor"):
            ratio = entry.rating("locked_rotor")
            if not 2 <= (real_in(ratio) or 2) <= 15:
                entry.warn("locked_rotor", "it is a multiple of the rated current, such as 6")
            own = divide(at_angle(entry.optional("x_r")), ratio)
            entry.worked("locked_rotor", _LOCKED_ROTOR, own)
            rating = entry.rated_kv("kv", bus), entry.rating("mva")
            positive = entry.from_rating(own, "Z1", bus, *rating)
        else:
            positive = entry.inductive("Z1", bus)
        if entry.is_iec:
            entry.unused("the equivalent source of IEC 60909 takes its place", "E", "E_pu")
        emf = entry.emf(bus) if entry.has("E", "E_pu") and not entry.is_iec else None
        negative = entry.impedance("Z2", bus, positive)
        return cls(entry.id, bus, positive, negative, emf, emf is None and not entry.is_iec)

    def branches(self, role: int) -> list[Branch]:
        if role == 1:
            return [Branch(self.id, None, self.bus, self.positive, emf=self.emf, idles=self.idles)]
        return [Branch(self.id, None, self.bus, self.negative)] if role else []

    def glyph(self) -> Glyph:
        return Glyph("machine", (self.bus,), "M")

    def remarks(self) -> list[str]:
        feeds = say("""A motor's flux lasts through the first cycles, so it feeds the fault as a
            generator does. Its star point is isolated.""")
        idles = say("A motor that idles has the voltage of its bus before the fault as its EMF.")
        return [feeds, *[idles] * self.idles]
