"""The numbers and units of the siunitx package."""

import re

from symfort.formula.tokens import Token
from symfort.formula.units import canonical_unit

PREFIXES = {
    r"\tera": "T", r"\giga": "G", r"\mega": "M", r"\kilo": "k", r"\deci": "d", r"\centi": "c",
    r"\milli": "m", r"\micro": "μ", r"\nano": "n", r"\pico": "p",
}  # fmt: skip
UNITS = {
    r"\volt": "V", r"\ampere": "A", r"\ohm": "Ω", r"\siemens": "S", r"\watt": "W", r"\hertz": "Hz",
    r"\henry": "H", r"\farad": "F", r"\metre": "m", r"\meter": "m", r"\second": "s",
    r"\percent": "%", r"\radian": "rad", r"\voltampere": "VA", r"\degree": "°", r"\joule": "J",
    r"\coulomb": "C", r"\weber": "Wb", r"\tesla": "T", r"\newton": "N", r"\gram": "g",
    r"\kilogram": "kg", r"\pascal": "Pa", r"\kelvin": "K", r"\celsius": "°C",
    r"\degreeCelsius": "°C", r"\minute": "min", r"\hour": "h", r"\decibel": "dB",
}  # fmt: skip
_AFTER = {r"\squared": "^2", r"\cubed": "^3", r"\tothe": "^"}
_BEFORE = {r"\square": "^2", r"\cubic": "^3"}
WORDS = frozenset({*PREFIXES, *UNITS, *_AFTER, r"\per"})
VALUES = frozenset({r"\num", r"\ang", r"\complexnum", r"\tablenum"})
QUANTITIES = frozenset({r"\SI", r"\qty", r"\complexqty"})
BARE_UNITS = frozenset({r"\si", r"\unit"})
_SILENT = frozenset({"{", "}", "_", "$", r"\text", r"\mathrm", r"\textrm", r"\of"})
_JOINTS = frozenset({"~", r"\,", r"\cdot"})


def unit_text(tokens: list[Token]) -> str:
    """The usual spelling of a unit, or its words run together if it is not known.

    All that follows `\\per` divides, as authors mean it.
    """
    above: list[str] = []
    below: list[str] = []
    current, is_whole, is_below, power = above, True, False, ""
    for token in tokens:
        text = token.text
        if text in _SILENT:
            continue
        if text == r"\per":
            is_below = is_whole = True
        elif text in _BEFORE or text in _JOINTS:
            power, is_whole = _BEFORE.get(text, ""), True
        else:
            is_word = text in PREFIXES or text in UNITS
            is_suffix = text in _AFTER or text in "^-r" or text.isdigit()
            if not current or (is_whole and (is_word or is_below or not is_suffix)):
                current, is_below = below if is_below or below else above, False
                current.append("")
            word = PREFIXES.get(text) or UNITS.get(text) or _AFTER.get(text) or text.lstrip("\\")
            current[-1] += {"Omega": "Ω", "mu": "μ"}.get(word, word)
            is_whole = text in UNITS or (is_whole and is_suffix and text != "r")
            if text in UNITS:
                current[-1], power = current[-1] + power, ""
    word = "/".join(["·".join(above) or "1" * bool(below), *below])
    word = below[0] + "^-1" if not above and len(below) == 1 and below[0].isalpha() else word
    word = re.sub(r"^(.?)ohm$", r"\1Ω", word)
    return canonical_unit(word) or word
