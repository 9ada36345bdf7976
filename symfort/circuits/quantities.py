"""Reads one value of a study as engineers type it: with a unit in any case, and never a word."""

import math
import re
from collections.abc import Callable
from fractions import Fraction as Rational
from typing import Any

from symfort.circuits.floats import number_in
from symfort.formula import build
from symfort.formula.tree import INFINITY, ZERO, J, Node, Number, symbols
from symfort.formula.typed_values import read_value
from symfort.formula.units import canonical_unit, dimension, scale, units_of
from symfort.support.errors import InputError, ReadError

Reader = Callable[[Any], Node]

# What a key may measure: its dimension, and the unit of a bare number.
MEASURES = {
    "kV": ("voltage", "kV"),
    "MVA": ("power", "MVA"),
    "km": ("length", "km"),
    "m": ("length", "m"),
    "Hz": ("frequency", "Hz"),
    "V": ("voltage", "V"),
    "A": ("current", "A"),
    "Ω": ("impedance", "Ω"),
    "S": ("admittance", "S"),
    "F": ("capacitance", "F"),
    "pu": ("pu", "pu"),
}
# Units whose case leaves no doubt in a power system, which has no millivolt-amperes.
_ANY_CASE = {
    unit.casefold(): unit for unit in ("V", "kV", "VA", "kVA", "MVA", "GVA", "A", "kA", "Hz", "km")
}
_TRAILING_UNIT = re.compile(
    r"""(?<=[\d)\s°.])(?<![_^]\d)(?P<unit>%|p\.?\s?u\.?|per[-\s]?(?:unit|cent)
    |[kmgμµun]?\s?(?:ohms?|Ω|va|var|volts?|amps?|hz|siemens)|[kmμµunp]?[vasfw]|k?m|mi|miles?|ft)
    (?:\s*(?:/|per)\s*(?P<per>k?m|mi|miles?|ft))?\s*$""",
    re.IGNORECASE | re.VERBOSE,
)
_NUMBER = r"\s*(\d+(?:[.,]\d+)?)\s*"
_PAIR = re.compile(rf"{_NUMBER}(?:k?V|Y)?\s*/{_NUMBER}", re.IGNORECASE)
_LETTERS = re.compile(r"\\[A-Za-z]+(?:\{[^}]*\})?|_\{[^}]*\}|_\w+|([A-Za-z]{2,})")
_NO_WORD = re.compile(
    r"j?(?:[A-Za-z]|w[LC]|(?!yes|Yes|zero|Zero)[ZRXYzrx][a-z]{1,5}|[EVUILCBG][a-z]"
    r"|sqrt|exp|sin|cos|tan|abs|conj|pi|alpha|deg|rad|inf|infinity|oo|[eE]j)j?"
)
_BLANK = re.compile(r"(?i)n\s*[/.]\s*[ad]\.?|-+|\?+|")


def stored_value(given: Any) -> Node:
    """A value as a file holds it: a number, `[re, im]`, or text."""
    if isinstance(given, Node):
        return given
    if isinstance(given, str):
        return _from_text(given)
    if (
        isinstance(given, list | tuple)
        and len(given) == 2
        and all(isinstance(x, int | float | str) for x in given)
    ):
        real, imag = map(stored_value, given)
        for part, node in zip(given, (real, imag), strict=True):
            if isinstance(part, str) and (number_in(node) or 0).imag:
                raise InputError(f"the parts of a pair [re, im] have no j, but got {given!r}")
        return build.add_nonzero(real, ZERO if imag == ZERO else build.multiply(J, imag))
    if (
        isinstance(given, bool)
        or not isinstance(given, int | float)
        or (isinstance(given, float) and math.isnan(given))
    ):
        raise InputError(
            f"must be a number, a pair [re, im] or text such as '0.1+j2', but got {given!r}"
        )
    if abs(given) > 1e100:
        return INFINITY
    if isinstance(given, float) and 1e-4 < given < 1e15:  # the usual case, which has no exponent
        return Number(repr(given).removesuffix(".0"))
    return build.number(given) if isinstance(given, int) else build.of_complex(given)


def _from_text(text: str) -> Node:
    if _BLANK.fullmatch(text.strip()):
        raise InputError(f"{text!r} is no value: give a number or a symbol, or leave the key out")
    try:
        node = read_value(text)
    except ReadError as error:
        raise InputError(f"cannot read {text!r}: {error.reason}") from None
    for word in _LETTERS.findall(text) if symbols(node) else ():
        if word and not _NO_WORD.fullmatch(word) and canonical_unit(word) not in units_of(node):
            raise InputError(
                f"{word!r} is neither a unit nor a symbol; write a symbol as Z_line, and a "
                f"product as X*L"
            )
    return node


def _spelled(unit: str) -> str | None:
    unit = re.sub(r"\s", "", unit)
    if unit.casefold() in _ANY_CASE:
        return _ANY_CASE[unit.casefold()]
    if re.fullmatch(r"(?i)per-?cent", unit):
        return "%"
    if unit.startswith("MOHM"):
        raise InputError(f"{unit} may be milliohms or megohms: type mΩ or MΩ")
    unit = re.sub(r"(?i)(?<=.)f$", "F", re.sub(r"(?i)ohms?$", "Ω", unit))
    return canonical_unit(re.sub("^[uµ]", "μ", unit)) or canonical_unit(unit.lower())


def split_unit(given: Any, measure: str) -> tuple[Any, str, str]:
    """The value, the unit that follows it, and the length that it is for, as in Ω/km."""
    match = _TRAILING_UNIT.search(given) if isinstance(given, str) else None
    if not match or not (body := given[: match.start()].strip()) or body[-1] in "+-*/(∠@":
        return given, "", ""
    unit = _spelled(match["unit"])
    # One letter is a unit where the key measures it, and a symbol in `2 V` for a ratio.
    is_symbol = re.fullmatch("[A-Za-z]", match["unit"]) and not match["per"]
    if not unit or (is_symbol and dimension(unit) != MEASURES[measure][0]):
        return given, "", ""
    if re.search(r"(?i)Ω|ohm|%|\d\s*k?V\s*[-+]", body):  # each term has a unit of its own
        return given, "", ""
    return body, unit, (match["per"] or "").lower()


def one_of_pair(given: Any, unit: str, measure: str) -> Any:
    """In 400/230 V, the line voltage for a rating, and the phase voltage for an EMF."""
    match = _PAIR.fullmatch(given) if isinstance(given, str) else None
    if not match or not (measure in ("kV", "MVA") or (unit and measure == "V")):
        return given
    low, high = sorted(match.groups(), key=lambda text: float(text.replace(",", ".")))
    sizes = [float(text.replace(",", ".")) for text in (low, high)]
    if not unit or measure == "MVA" or not math.isclose(sizes[1], 3**0.5 * sizes[0], rel_tol=0.03):
        raise InputError(f"{given!r} holds two values: give the one that you mean")
    return high if measure == "kV" else low


def rescaled(node: Node, unit: str, own: str) -> Node:
    """From `unit` to the key's own."""
    return times(node, scale(unit) / scale(own))


def times(node: Node, factor: Rational) -> Node:
    if factor == 1 or node == INFINITY:
        return node
    if (value := number_in(node)) is None:
        return build.multiply(build.number(factor), node)
    parts = (float(Rational(repr(part)) * factor) for part in (value.real, value.imag))
    return build.of_complex(complex(*parts))
