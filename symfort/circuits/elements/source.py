"""A generator or a grid: a symmetrical EMF behind three sequence impedances."""

from dataclasses import dataclass
from typing import ClassVar, Self

from symfort.circuits.entry import Entry, at_angle, impedance_keys, spellings_of
from symfort.circuits.network import Branch, Drive, Equipment, Glyph, with_neutral
from symfort.formula.build import multiply
from symfort.formula.tree import ONE, ZERO, Node
from symfort.support.messages import say

_OF_GRID = say("""A grid has an impedance of 1 per unit on its short-circuit power, at the angle
    that its ratio of reactance to resistance gives.""")
_OF_FEEDER = say("""By IEC 60909 a grid has an impedance of $c$ per unit on its short-circuit
    power, at the angle that its ratio of reactance to resistance gives.""")


@dataclass(frozen=True)
class Source(Equipment):
    """`impedances` go by zero, positive, negative. `neutral` is None where it is not grounded."""

    table = "sources"
    what = "source"
    letter = "G"
    other_tables = ("generators", "generator", "grids", "grid")
    keys: ClassVar = {
        "id": "", "bus": "", "E": "V", "E_pu": "pu", **impedance_keys("Z0", "Z1", "Z2", "zn"),
        "mva": "MVA", "kv": "kV", "sc_mva": "MVA", "x_r": "pu", "z0_z1": "pu",
    }  # fmt: skip

    bus: str
    emf: Drive | None
    impedances: tuple[Node, Node, Node]
    neutral: Node | None

    @classmethod
    def read(cls, entry: Entry) -> Self:
        bus = entry.bus()
        neutral = entry.neutral("zn", bus)
        entry.either("sc_mva", *spellings_of("Z1"))
        entry.either("z0_z1", *spellings_of("Z0"))
        if entry.has("x_r") and not entry.has("sc_mva"):
            entry.problem("x_r", "goes only with sc_mva")
        if entry.is_iec and not entry.has("sc_mva"):
            entry.not_covered("sc_mva", "generators, but only grids that give their sc_mva")
        positive = _grid(entry, bus) if entry.has("sc_mva") else entry.inductive("Z1", bus)
        if neutral is None:
            entry.unused("the neutral is not grounded", "z0_z1", *spellings_of("Z0"))
            zero: Node = ZERO
        elif entry.has("z0_z1"):
            zero = multiply(entry.rating("z0_z1"), positive)
        else:
            zero = entry.zero_impedance("Z0", bus)
        if entry.is_iec:
            entry.unused("the equivalent source of IEC 60909 takes its place", "E", "E_pu")
        emf = None if entry.is_iec else entry.emf(bus)
        return cls(
            entry.id, bus, emf, (zero, positive, entry.impedance("Z2", bus, positive)), neutral
        )

    def branches(self, role: int) -> list[Branch]:
        impedance = self.impedances[role]
        if role:
            return [Branch(self.id, None, self.bus, impedance, emf=self.emf if role == 1 else None)]
        if self.neutral is None:
            return []
        return [Branch(self.id, None, self.bus, with_neutral(impedance, self.neutral))]

    def supplies(self) -> str:
        return self.bus

    def glyph(self) -> Glyph:
        return Glyph("machine", (self.bus,), is_grounded=self.neutral is not None)


def _grid(entry: Entry, bus: str) -> Node:
    factor = entry.setting.voltage_factors.get(bus, ONE)
    unit = multiply(factor, at_angle(entry.optional("x_r")))
    entry.worked("sc_mva", _OF_FEEDER if entry.is_iec else _OF_GRID, unit)
    return entry.from_rating(unit, "sc_mva", bus, entry.rated_kv("kv", bus), entry.rating("sc_mva"))
