"""Units: which words are units, what each measures, and the power of ten of its prefix."""

import re

from symfort.formula.tree import Node, Quantity, walk

_PREFIXES = {"G": 9, "M": 6, "k": 3, "K": 3, "": 0, "c": -2, "m": -3, "μ": -6, "n": -9, "p": -12}
_DIMENSIONS = {
    "V": "voltage", "A": "current", "Ω": "impedance", "ohm": "impedance", "ohms": "impedance",
    "Ohm": "impedance", "S": "admittance", "W": "power", "VA": "power", "var": "power",
    "VAr": "power", "VAR": "power", "Var": "power", "Hz": "frequency", "H": "inductance",
    "F": "capacitance", "m": "length", "s": "time",
}  # fmt: skip
_PLAIN = {"pu": 0, "%": -2, "rad": 0, "mi": 0, "mile": 0}
_CYRILLIC = {
    "Ом": "Ω", "См": "S", "ВА": "VA", "Вт": "W", "вар": "var", "Гн": "H", "Гц": "Hz", "мк": "μ",
    "В": "V", "А": "A", "Ф": "F", "к": "k", "М": "M", "м": "m",
}  # fmt: skip
_PER_UNIT = re.compile(r"(?i)p\.?u\.?|perunit|о\.?е\.?|j\.w\.?|b\.d\.?|p\.j\.?")

SIUNITX = {
    "giga": "G", "mega": "M", "kilo": "k", "centi": "c", "milli": "m", "micro": "μ", "nano": "n",
    "pico": "p", "volt": "V", "ampere": "A", "ohm": "Ω", "siemens": "S", "watt": "W",
    "hertz": "Hz", "henry": "H", "farad": "F", "metre": "m", "meter": "m", "second": "s",
    "percent": "%", "radian": "rad", "per": "/", "voltampere": "VA", "degree": "°",
}  # fmt: skip


def canonical_unit(word: str) -> str | None:
    """The usual spelling of a unit such as `k V` or `Ω/km`, or None if the word is no unit."""
    word = re.sub(r"[\s~·]|\\[,;! ]", "", word).replace("\\%", "%").replace(r"\Omega", "Ω")
    word = word.replace("$", "").strip("()[]").rstrip(",;")
    if _PER_UNIT.fullmatch(word):
        return "pu"
    if not word.isascii():
        for letters, latin in _CYRILLIC.items():
            word = word.replace(letters, latin)
    parts = word.rstrip(".").split("/")
    if len(parts) > 2 or any(_split(part) is None for part in parts):
        return None
    return "/".join(parts)


def _split(unit: str) -> tuple[int, str] | None:
    if unit in _PLAIN:
        return _PLAIN[unit], unit
    if unit in _DIMENSIONS:
        return 0, _DIMENSIONS[unit]
    if unit[:1] in _PREFIXES and unit[1:] in _DIMENSIONS:
        return _PREFIXES[unit[0]], _DIMENSIONS[unit[1:]]
    return None


def power_of_ten(unit: str) -> int:
    powers = [(_split(part) or (0, ""))[0] for part in unit.split("/")]
    return powers[0] - sum(powers[1:])


def dimension(unit: str) -> str:
    return "/".join((_split(part) or (0, part))[1] for part in unit.split("/"))


def units_of(node: Node) -> list[str]:
    return [part.unit for part in walk(node) if isinstance(part, Quantity)]
