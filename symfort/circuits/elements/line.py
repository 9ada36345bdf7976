"""A transposed line or a cable, as a π section."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

from symfort.circuits.entry import Entry, differ, impedance_keys
from symfort.circuits.floats import is_zero, number_in, real_in
from symfort.circuits.network import Branch, Equipment, Glyph
from symfort.formula.build import divide, multiply, number, power
from symfort.formula.tree import ONE, PI, ZERO, J, Node
from symfort.support.messages import say

_OF_CAPACITANCE = say("A capacitance $C$ has the admittance $j 2 \\pi f C$.")


@dataclass(frozen=True)
class Line(Equipment):
    """Pairs go by zero and positive sequence, for the whole length."""

    table = "lines"
    what = "line"
    letter = "W"
    other_tables = ("cables", "cable")
    keys: ClassVar = {
        "id": "", "from": "", "to": "", **impedance_keys("Z0", "Z1"),
        "Y0": "S", "Y1": "S", "C0": "F", "C1": "F", "km": "km",
    }  # fmt: skip

    start: str
    end: str
    impedances: tuple[Node, Node]
    admittances: tuple[Node, Node] = (ZERO, ZERO)
    terminals: tuple[str, str] = ("from", "to")
    section: int = 0
    share: Node = ONE

    @classmethod
    def read(cls, entry: Entry) -> Self:
        start, end = entry.ends("from", "to")
        levels = entry.nominal(start), entry.nominal(end)
        if differ(*levels):
            first, second = map(real_in, levels)
            entry.warn("to", f"the line joins {first:g} kV to {second:g} kV with no transformer")
        entry.length = entry.optional("km")
        impedances = entry.zero_impedance("Z0", start), entry.impedance("Z1", start)
        if entry.is_iec:
            entry.unused("IEC 60909 keeps only the zero-sequence capacitance", "Y1", "C1")
        admittances = _shunt(entry, "0", start), ZERO if entry.is_iec else _shunt(entry, "1", start)
        if entry.length and not entry.is_per_length:
            entry.problem("km", "no value is given per length: write one as '0.2+j0.4 ohm/km'")
        return cls(entry.id, start, end, impedances, admittances)

    @property
    def has_shunt(self) -> bool:
        return not all(map(is_zero, self.admittances))

    def piece(self, share: Node, section: int, start: str, end: str) -> Self:
        """A share of its length. Only an end at one of its own buses is a terminal."""
        share = ZERO if is_zero(share) else share
        zero, positive, *shunts = (
            ZERO if ZERO in (share, whole) else multiply(share, whole)
            for whole in (*self.impedances, *self.admittances)
        )
        return replace(
            self,
            start=start,
            end=end,
            impedances=(zero, positive),
            admittances=(shunts[0], shunts[1]),
            terminals=("from" * (start == self.start), "to" * (end == self.end)),
            section=section,
            share=share,
        )

    def branches(self, role: int) -> list[Branch]:
        series, shunt = self.impedances[role > 0], self.admittances[role > 0]
        ends, terminals, share = (self.start, self.end), self.terminals, self.share
        along = Branch(self.id, *ends, series, terminals, section=self.section, share=share)
        if shunt is ZERO or is_zero(shunt):
            return [along]
        half = divide(number(2), shunt)
        return [along] + [
            Branch(self.id, None, bus, half, ("", end), label="c", share=share, shape="capacitor")
            for bus, end in zip(ends, terminals, strict=True)
        ]

    def links(self) -> list[tuple[str, str, int]]:
        return [(self.start, self.end, 0)]

    def glyph(self) -> Glyph:
        return Glyph("wire", (self.start, self.end))

    def remarks(self) -> list[str]:
        words = say("""Half of a line's shunt admittance $Y$ stands at each of its ends, as the
            impedance $2/Y$. In the zero sequence it is a path to ground.""")
        return [words] * self.has_shunt


def _shunt(entry: Entry, digit: str, bus: str) -> Node:
    admittance, capacitance = "Y" + digit, "C" + digit
    entry.either(admittance, capacitance)
    if not entry.has(capacitance):
        value = entry.value(admittance, ZERO)
        if (found := number_in(value)) and found.imag <= 0:
            entry.warn(admittance, "it is not capacitive; a susceptance needs its j, as in 'j1e-4'")
        return value
    setting, farads = entry.setting, entry.real(capacitance)
    if not 0 <= (real_in(farads) or 0) < 1e-3:
        entry.warn(capacitance, "a bare number is in farads; give its unit, as in '0.3 uF'")
    setting.uses_frequency = True
    hertz = entry.needed(setting.frequency, capacitance, "the frequency of the study")
    value = multiply(J, number(2), PI, hertz, farads)
    if setting.per_unit:
        ohms = divide(power(entry.kv(bus, capacitance), 2), entry.base(capacitance))
        value = multiply(value, ohms)
    return entry.worked(admittance, _OF_CAPACITANCE, value)
