"""One element's fields in the setting of its study: its buses, its bases and its method."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from symfort.circuits.fields import Complaints, Fields
from symfort.circuits.floats import number_in, real_in
from symfort.circuits.network import Bus, Conversion, Drive, Equipment
from symfort.circuits.quantities import Reader
from symfort.circuits.spelling import folded
from symfort.exact.textbook import ROOT_3
from symfort.formula.build import add, call, divide, multiply, number, power
from symfort.formula.tree import INFINITY, ONE, ZERO, J, Node, Symbol
from symfort.support.messages import say

_NOT_GROUNDED = ("ungrounded", "unearthed", "isolated", "insulated", "floating", "open", "none")
_SOLID = ("solid", "solidly", "solidlygrounded", "solidlyearthed", "grounded", "earthed")
_TO_OHMS = say("""An impedance in per unit becomes ohms when it is multiplied by the square of the
    rated voltage over the rated power.""")
_TO_BASE = say("""An impedance in per unit of its own rating comes to the common base in proportion
    to the base power, and inversely to the square of the base voltage.""")
_TO_PER_UNIT = say("""An impedance in ohms is divided by the base impedance: the square of the base
    voltage over the base power.""")
_SAME_LEVEL = 1.25  # rated and nominal voltages of one level differ by less than this factor


def spellings_of(key: str) -> tuple[str, str, str]:
    """An impedance in the study's units, in per unit of the element's rating, and in ohms."""
    return key, key + "_pu", key + "_ohm"


def impedance_keys(*keys: str) -> dict[str, str]:
    return {
        name: measure
        for key in keys
        for name, measure in zip(spellings_of(key), ("Ω", "pu", "Ω"), strict=True)
    }


def at_angle(x_r: Node | None) -> Node:
    """The impedance of size 1 that has this ratio of reactance to resistance."""
    if x_r is None:
        return J
    return divide(add(ONE, multiply(J, x_r)), call("sqrt", add(ONE, power(x_r, 2))))


def differ(first: Node | None, second: Node | None) -> bool:
    """Whether two voltages are of different levels."""
    one, other = real_in(first), real_in(second)
    return bool(one and other and max(one / other, other / one) > _SAME_LEVEL)


@dataclass
class Setting:
    """What the entries of one study share. `elements` are those read so far."""

    read: Reader
    complaints: Complaints
    per_unit: bool = False
    base: Node | None = None
    frequency: Node | None = None
    uses_frequency: bool = False
    uses_base: bool = False
    needs_zero: bool = True
    has_zero: bool = True
    buses: dict[str, Bus] = field(default_factory=dict)
    voltage_factors: dict[str, Node] = field(default_factory=dict)
    elements: dict[str, Equipment] = field(default_factory=dict)
    conversions: list[Conversion] = field(default_factory=list)
    lacking: set[str] = field(default_factory=set)


class Entry(Fields):
    def __init__(
        self,
        what: str,
        count: int,
        table: Mapping[str, Any],
        keys: Mapping[str, str],
        setting: Setting,
    ) -> None:
        named = next((v for k, v in table.items() if str(k).casefold() in ("id", "name")), None)
        place = f"{what} number {count}" if named is None else f"{what} {named!r}"
        super().__init__(place, table, keys, setting.complaints, setting.read)
        self.setting = setting
        usual = None if what == "bus" else f"{what.split()[0]}{count}"
        self.id = self.text("id", usual) if "id" in keys else ""

    def measure(self, key: str) -> str:
        measure = super().measure(key)
        is_the_studys = measure in ("Ω", "S", "V", "A") and not key.endswith("_ohm")
        return "pu" if is_the_studys and self.setting.per_unit else measure

    @property
    def is_iec(self) -> bool:
        return bool(self.setting.voltage_factors)

    def not_covered(self, key: str, what: str) -> None:
        self.problem(key, f"the method iec60909 here does not cover {what}")

    def bus(self, key: str = "bus") -> str:
        return self.name(key, "bus", self.setting.buses)

    def ends(self, *keys: str) -> list[str]:
        buses = [self.bus(key) for key in keys]
        for k, bus in enumerate(buses):
            if bus and bus in buses[:k]:
                first = keys[buses.index(bus)]
                self.problem(keys[k], f"must differ from {first}, but both are {bus!r}")
        return buses

    def needed(self, node: Node | None, key: str, what: str) -> Node:
        if node is None and what not in self.setting.lacking:
            self.setting.lacking.add(what)
            self.problem(key, f"needs {what}")
        return node or ONE

    def nominal(self, bus: str) -> Node | None:
        return self.setting.buses[bus].kv if bus else None

    def kv(self, bus: str, key: str) -> Node:
        return self.needed(self.nominal(bus), key, f"the kv of bus {bus!r}") if bus else ONE

    def rated_kv(self, key: str, bus: str) -> Node | None:
        rated = self.optional(key)
        if differ(rated, self.nominal(bus)):
            self.warn(key, f"{real_in(rated):g} kV is far from the kv of bus {bus!r}")
        return rated

    def base(self, key: str) -> Node:
        return self.needed(self.setting.base, key, "the base_mva of the study")

    def worked(self, key: str, how: str, formula: Node, name: Symbol | None = None) -> Node:
        """A line of working."""
        self.setting.conversions.append(Conversion(self.id, key, how, formula, name))
        return formula

    def from_rating(
        self, value: Node, key: str, bus: str, kv: Node | None, mva: Node | None
    ) -> Node:
        """From per unit on `kv` and `mva`, which default to the bases of the bus."""
        if not self.setting.per_unit:
            self.setting.uses_base |= mva is None
            mva = mva or self.needed(self.setting.base, key, "an mva, or the base_mva of the study")
            ohms = multiply(value, divide(power(kv or self.kv(bus, key), 2), mva))
            return self.worked(key, _TO_OHMS, ohms)
        factors = [divide(self.base(key), mva)] if mva else []
        if kv and kv != self.kv(bus, key):
            factors.append(power(divide(kv, self.kv(bus, key)), 2))
        return self.worked(key, _TO_BASE, multiply(value, *factors)) if factors else value

    def on_own_rating(self, value: Node, key: str, bus: str) -> Node:
        return self.from_rating(value, key, bus, self.rated_kv("kv", bus), self.optional("mva"))

    def from_ohms(self, value: Node, key: str, bus: str) -> Node:
        if not self.setting.per_unit:
            return value
        formula = multiply(value, divide(self.base(key), power(self.kv(bus, key), 2)))
        return self.worked(key, _TO_PER_UNIT, formula)

    def gives(self, key: str) -> bool:
        return self.has(*spellings_of(key))

    def impedance(
        self, key: str, bus: str, default: Node | None = None, infinite: bool = False
    ) -> Node:
        stated = list(filter(self.has, spellings_of(key)))
        if len(stated) > 1:
            self.problem(key, f"is given twice, as {' and '.join(stated)}")
        name = stated[0] if stated else key
        value = self.value(name, default, infinite)
        if not stated or value == INFINITY:
            return value
        if (real_in(value) or 0) < 0 and not self.has("lines"):  # a mutual one has either sign
            self.warn(name, "its resistance is negative")
        if name.endswith("_pu"):
            return self.on_own_rating(value, name, bus)
        return self.from_ohms(value, name, bus) if name.endswith("_ohm") else value

    def inductive(self, key: str, bus: str) -> Node:
        """The impedance of a machine or a winding."""
        value = self.impedance(key, bus)
        name = next(filter(self.has, spellings_of(key)), key)
        self.expect_reactance(name, value)
        return value

    def expect_reactance(self, key: str, value: Node) -> None:
        if (found := number_in(value)) and found.imag <= 0:
            self.warn(key, "it has no inductive reactance; a reactance needs its j, as in 'j0.1'")

    def zero_impedance(self, key: str, bus: str) -> Node:
        """It may be left out where no fault needs it."""
        return self.impedance(key, bus) if self.gives(key) else self.without_zero(key)

    def without_zero(self, key: str) -> Node:
        if self.setting.needs_zero:
            self.problem(key, "is missing, and a fault of this study needs the zero sequence")
        self.setting.has_zero = False
        return ONE

    def neutral(self, key: str, bus: str, is_star: bool = True) -> Node | None:
        """None where it is not grounded."""
        name = next((name for name in spellings_of(key) if name in self.table), key)
        given = self.raw(name, 0)
        word = folded(given) if isinstance(given, str) else ""
        if given is None or word in _NOT_GROUNDED:
            return None
        value = ZERO if word in _SOLID else self.impedance(key, bus, ZERO, infinite=True)
        if not is_star and self.gives(key) and value != INFINITY:
            self.problem(name, "this winding or load has no neutral that is brought out")
        return value if is_star and value != INFINITY else None

    def emf(self, bus: str) -> Drive:
        """From `E` or `E_pu`, and 1 per unit where both are left out."""
        self.either("E", "E_pu")
        if self.has("E"):
            value = self.value("E")
            volts = (real_in(self.nominal(bus)) or 0) * 1000 / 3**0.5
            usual = 1 if self.setting.per_unit else volts
            self._expect_near("E", value, usual, "; it is in volts from line to neutral")
            return Drive(value)
        value = self.value("E_pu", ONE)
        self._expect_near("E_pu", value, 1, "")
        if not self.setting.per_unit:
            value = multiply(value, divide(multiply(number(1000), self.kv(bus, "E")), ROOT_3))
        return Drive(value, follows_bus=True)

    def _expect_near(self, key: str, value: Node, usual: float, hint: str) -> None:
        size = abs(number_in(value) or 0) / usual if usual else 0
        if size and not 0.5 < size < 1.6:
            hint = "" if self.setting.per_unit else hint
            self.warn(key, f"this is {size:.3g} times the nominal voltage{hint}")
