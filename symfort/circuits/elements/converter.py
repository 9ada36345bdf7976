"""A converter at its current limit: a source of positive-sequence current, and open to the rest."""

from dataclasses import dataclass
from typing import ClassVar, Self

from symfort.circuits.entry import Entry
from symfort.circuits.floats import number_in
from symfort.circuits.network import Drive, Equipment, Glyph, Injection
from symfort.exact.textbook import ROOT_3
from symfort.formula.build import divide, multiply, number
from symfort.formula.tree import ZERO
from symfort.support.messages import say

_OF_RATING = say("""A current in per unit is a multiple of the rated current: the rated power over
    $\\sqrt{3}$ times the rated voltage.""")
_LARGEST = 3  # times the rated current


@dataclass(frozen=True)
class Converter(Equipment):
    table = "converters"
    what = "converter"
    letter = "C"
    other_tables = ("inverters", "inverter")
    keys: ClassVar = {
        "id": "", "bus": "", "I": "A", "I_pu": "pu", "I_prefault": "A", "I_prefault_pu": "pu",
        "mva": "MVA", "kv": "kV",
    }  # fmt: skip

    bus: str
    before: Drive
    during: Drive

    @classmethod
    def read(cls, entry: Entry) -> Self:
        bus = entry.bus()
        if entry.is_iec:
            entry.not_covered("bus", "converters")
        is_loaded = entry.has("I_prefault", "I_prefault_pu")
        before = _current(entry, "I_prefault", bus) if is_loaded else Drive(ZERO)
        return cls(entry.id, bus, before, _current(entry, "I", bus))

    def injections(self) -> list[Injection]:
        return [Injection(self.id, self.bus, self.before, self.during)]

    def glyph(self) -> Glyph:
        return Glyph("box", (self.bus,))

    def remarks(self) -> list[str]:
        words = say("""A converter feeds a set positive-sequence current, whatever the voltage, and
            is open to the other sequences. Its current during the fault counts towards the
            Thevenin EMF.""")
        return [words]


def _current(entry: Entry, key: str, bus: str) -> Drive:
    own = key + "_pu"
    entry.either(key, own)
    if not entry.has(own):
        return Drive(entry.value(key))
    value, mva, kv = entry.value(own), entry.rating("mva"), entry.rated_kv("kv", bus)
    if abs(number_in(value) or 0) > _LARGEST:
        entry.warn(own, "a converter gives little more than its rated current")
    if entry.setting.per_unit:
        factors = [divide(mva, entry.base(own)), *([divide(entry.kv(bus, own), kv)] if kv else [])]
    else:
        factors = [divide(multiply(number(1000), mva), multiply(ROOT_3, kv or entry.kv(bus, own)))]
    return Drive(entry.worked(key, _OF_RATING, multiply(value, *factors)), follows_bus=True)
