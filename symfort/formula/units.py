"""Units: which words are units, what each measures, and its exact factor to SI."""

import re
from fractions import Fraction as Rational
from functools import lru_cache
from math import prod
from typing import NamedTuple

from symfort.formula.tree import Node, Polar, Quantity, walk


class Dimension(NamedTuple):
    """The powers of five base units, chosen so that those of a circuit are simple."""

    volt: Rational | int = 0
    ampere: Rational | int = 0
    second: Rational | int = 0
    metre: Rational | int = 0
    kelvin: Rational | int = 0

    def times(self, other: "Dimension") -> "Dimension":
        return Dimension(*(own + its for own, its in zip(self, other, strict=True)))

    def raised(self, exponent: Rational | int) -> "Dimension":
        return Dimension(*(own * exponent for own in self))


class _Factor(NamedTuple):
    prefix: str
    base: str
    exponent: int


NO_DIMENSION = Dimension()
# What is measured, its dimension, and its units of size 1.
_MEASURES = {
    "voltage": (Dimension(1), "V volt volts Volt Volts"),
    "current": (Dimension(0, 1), "A amp amps Amp Amps ampere amperes Ampere"),
    "impedance": (Dimension(1, -1), "Ω ohm ohms Ohm Ohms"),
    "admittance": (Dimension(-1, 1), "S ℧ mho siemens"),
    "power": (Dimension(1, 1), "W VA var VAr VAR Var vars VARs watt watts Watt Watts"),
    "energy": (Dimension(1, 1, 1), "J"),
    "charge": (Dimension(0, 1, 1), "C"),
    "flux": (Dimension(1, 0, 1), "Wb"),
    "flux density": (Dimension(1, 0, 1, -2), "T"),
    "inductance": (Dimension(1, -1, 1), "H"),
    "capacitance": (Dimension(-1, 1, 1), "F"),
    "time": (Dimension(0, 0, 1), "s sec"),
    "frequency": (Dimension(0, 0, -1), "Hz"),
    "length": (Dimension(0, 0, 0, 1), "m"),
    "force": (Dimension(1, 1, 1, -1), "N"),
    "mass": (Dimension(1, 1, 3, -2), "kg"),
    "pressure": (Dimension(1, 1, 1, -3), "Pa"),
    "temperature": (Dimension(0, 0, 0, 0, 1), "K °C"),
    "pure number": (NO_DIMENSION, "pu rad dB"),
}
_MULTIPLES = {
    "%": ("1/100", "pu"), "min": ("60", "s"), "h": ("3600", "s"), "g": ("1/1000", "kg"),
    "rpm": ("1/60", "Hz"), "RPM": ("1/60", "Hz"), "mi": ("1609.344", "m"),
    "mile": ("1609.344", "m"), "miles": ("1609.344", "m"), "ft": ("0.3048", "m"),
}  # fmt: skip
_DIMENSIONS = {unit: dimension for dimension, units in _MEASURES.values() for unit in units.split()}
_DIMENSIONS |= {unit: _DIMENSIONS[base] for unit, (_, base) in _MULTIPLES.items()}
_NAMES = {dimension: name for name, (dimension, _) in _MEASURES.items()}
_POWER_KINDS = {"w": "W", "watt": "W", "var": "var", "va": "VA"}
_PREFIXES = {
    "T": 12, "G": 9, "M": 6, "k": 3, "K": 3, "": 0, "d": -1, "c": -2, "m": -3, "μ": -6, "u": -6,
    "n": -9, "p": -12,
}  # fmt: skip
_ONLY_BEFORE = {"T": ("W",), "d": ("m",), "c": ("m",), "u": ("F", "H", "A")}
_UNPREFIXED = frozenset({*_MULTIPLES, "kg", "°C", "K", "pu", "dB"})
# Products that are written with no sign between their factors.
_GLUED = re.compile(r"(.?(?:W|VA|var|VAr|A))(h)|(.?[VAW])(s)|(.?(?:N|Ω|kg|A))([mc]?m)")
_FACTOR = re.compile(r"([·/]?)([^·/⁻¹²³⁴]+)(⁻?[¹²³⁴])?")
_RAISED = str.maketrans("-1234", "⁻¹²³⁴")
_LOWERED = str.maketrans("⁻¹²³⁴", "-1234")
_SPELLINGS = {
    r"\%": "%", r"\Omega": "Ω", "\u2126": "Ω", r"\mu": "μ", "µ": "μ", r"\cdot": "·", "⋅": "·",
    r"^\circ": "°", "℃": "°C", "Ом": "Ω", "См": "S", "ВА": "VA", "Вт": "W", "вар": "var",
    "Гн": "H", "Гц": "Hz", "мк": "μ", "В": "V", "А": "A", "Ф": "F", "к": "k", "М": "M", "м": "m",
}  # fmt: skip
_SPELLING = re.compile("|".join(map(re.escape, _SPELLINGS)))
_PER_UNIT = re.compile(r"(?i)p\.?u\.?|per-?unit|о\.?е\.?|j\.w\.?|b\.d\.?|p\.j\.?")
_PER_MINUTE = re.compile(r"(?:tr|r|rev|U|giri|obr|ot)/mi?n|r\.p\.m")
_LONGEST = 40


@lru_cache(maxsize=4096)
def canonical_unit(word: str) -> str | None:
    """The usual spelling of a unit such as `k V`, `mm^2` or `Ω/km`, or None if it is no unit."""
    if len(word) > _LONGEST:
        return None
    word = re.sub(r"\\[,;! ]|~", " ", word)
    word = re.sub(r"\bm +s(?=[\^⁻])", "m·s", word)  # metres per second, not milliseconds
    word = re.sub(r"[\s${}]", "", word).rstrip(",;")
    if word[:1] + word[-1:] in ("()", "[]"):
        word = word[1:-1]
    if _PER_UNIT.fullmatch(word):
        return "pu"
    word = _SPELLING.sub(lambda match: _SPELLINGS[match[0]], word).rstrip(".")
    if _PER_MINUTE.fullmatch(word):
        return "rpm"
    word = re.sub(r"\^(-?[1-4])", lambda match: match[1].translate(_RAISED), word)
    word = re.sub(r"(?<=[²³])(?=[^·/])|(?<=[A-Za-zΩ])\.", "·", word)
    word = re.sub(r"V·A(?![⁻²])", "VA", word).replace("W·h", "Wh")
    return word if _factors(word) else None


@lru_cache(maxsize=4096)
def _factors(unit: str) -> tuple[_Factor, ...]:
    """Empty if the word is no unit. All that follows a slash divides."""
    text = unit[1:] if unit.startswith("1/") else unit
    pieces = _FACTOR.findall(text)
    if "".join(map("".join, pieces)) != text or unit.startswith(("·", "/")):
        return ()
    found, sign = [], 1
    for joint, word, raised in pieces:
        sign = -1 if joint == "/" else sign
        glued = None if _prefixed(word) else _GLUED.fullmatch(word)
        words = [part for part in glued.groups() if part] if glued else [word]
        exponents = [1] * (len(words) - 1) + [int(raised.translate(_LOWERED) or 1)]
        for part, exponent in zip(words, exponents, strict=True):
            if not (split := _prefixed(part)):
                return ()
            found.append(_Factor(*split, sign * exponent))
    return tuple(found)


def _prefixed(word: str) -> tuple[str, str] | None:
    if word in _DIMENSIONS:
        return "", word
    prefix, base = word[:1], word[1:]
    if prefix in _PREFIXES and base in _DIMENSIONS and base not in _UNPREFIXED:
        return (prefix, base) if base in _ONLY_BEFORE.get(prefix, (base,)) else None
    return None


def scale(unit: str) -> Rational:
    """The exact factor to SI. A revolution counts 1, and a degree Celsius is a difference."""
    sizes = (
        (Rational(10) ** _PREFIXES[prefix] * Rational(_MULTIPLES.get(base, "1")[0])) ** exponent
        for prefix, base, exponent in _factors(unit)
    )
    return Rational(prod(sizes))


def base_units(unit: str) -> set[str]:
    return {factor.base for factor in _factors(unit)}


def power_kind(unit: str) -> str | None:
    """`W`, `var` or `VA`, for a unit that is built on one of these."""
    bases = (base.lower().removesuffix("s") for base in sorted(base_units(unit)))
    return next((_POWER_KINDS[base] for base in bases if base in _POWER_KINDS), None)


def unit_dimension(unit: str) -> Dimension:
    found = NO_DIMENSION
    for _, base, exponent in _factors(unit):
        found = found.times(_DIMENSIONS[base].raised(exponent))
    return found


def measure_name(of: Dimension) -> str | None:
    return _NAMES.get(of)


def dimension(unit: str) -> str:
    """What a unit measures, such as `voltage`, or else the unit itself, such as `pu`."""
    found = unit_dimension(unit)
    return unit if found == NO_DIMENSION else _NAMES.get(found, unit)


def units_of(node: Node) -> list[str]:
    """The units in a formula, apart from the radians after an angle sign."""
    parts = walk(node)
    angles = {id(part.second) for part in parts if isinstance(part, Polar)}
    return [part.unit for part in parts if isinstance(part, Quantity) and id(part) not in angles]
