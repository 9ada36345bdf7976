"""Reads one value as people type it, which is looser than LaTeX."""

import re
from fractions import Fraction as Rational

from symfort.formula import build
from symfort.formula.notation import Notation
from symfort.formula.reader import read_expression
from symfort.formula.tree import (
    INFINITY,
    PI,
    Call,
    Group,
    Negative,
    Node,
    Polar,
    Quantity,
    Sum,
    Symbol,
    has_entries,
    is_call,
    map_children,
    rewrite,
    walk,
)
from symfort.formula.units import units_of
from symfort.support import limits
from symfort.support.errors import ReadError

_EXPONENT = re.compile(r"(?<![\w.])(\d+\.?\d*|\.\d+)[eE]([-+]?\d{1,3})(?!\d)")
_INDEXED = re.compile(
    r"(?<![\\A-Z_a-ik-z])([A-Za-z])_?((?<=_)\w+|(?<=[A-Zzr])[a-z\d]\w*|(?<=x)\w+)"
)
_PREFIXED = r"[GMkmμµun](?:VA|var|[VAΩSWHF]|Hz|[Oo]hms?)"
_UNIT = re.compile(
    rf"(?<=[\d)])\s*(?:({_PREFIXED}|Ω|[Oo]hms?|VA|var|Hz|p\.?u\.?)\s*(?=$|[-+*/)∠])"
    r"|([VA])\s*(?=$|∠))|(?:(?<=[\d)])\s*|(?<=[\w}])\s+)(rad)\b"
)
_GIVE_RADIANS = frozenset({"arg", "arctan", "arcsin", "arccos"})
_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?!\d)")
_INFINITE = frozenset({"inf", "infinity", "oo", "∞", r"\infty"})


def read_value(source: str, notation: Notation | None = None) -> Node:
    """A value as people type it: `0.45+2.1j`, `0,45+j2,1`, `5@30`, `1e-3`, `inf`, `2*Zg`."""
    text = source.strip()
    if re.sub(r"^j\s*\*?\s*|\s*\*?\s*j$", "", text.lower()) in _INFINITE:
        return INFINITY
    if re.search(r"(?i)(?<![\\A-IK-Z_{])(nan|inf(inity)?)\b", text):
        raise ReadError("this is not a finite number", 0, source)
    text = _EXPONENT.sub(_written_out, text).replace("**", "^").replace("@", "∠")
    doubt = _THOUSANDS.search(text)
    if doubt and len(_THOUSANDS.findall(text)) == text.count(","):
        choices = doubt[0].replace(",", ""), doubt[0].replace(",", ".")
        raise ReadError(
            f"{doubt[0]} may be {' or '.join(choices)}: type the one that you mean", 0, source
        )
    text = re.sub(r"/\s*([\d.,]+j)\b", r"/(\1)", text)  # as in Python, 4j is one number
    text = _UNIT.sub(_as_unit, text)
    text = re.sub(r"(?<=\d)\s*deg\b", "°", text)
    text = re.sub(r"(?<=∠)\s*(-?\\?[A-Za-z]+)\s*°", r"(\1)", text)  # it is in degrees anyway
    pieces = re.split(r"(\\text\{.*?\})", text)
    text = "".join(p if k % 2 else _INDEXED.sub(r"\1_{\2}", p) for k, p in enumerate(pieces))
    text = re.sub(r"(?<![\\A-Za-z])(alpha|pi)\b", r"\\\1 ", text)
    node = read_expression(text, notation)
    if has_entries(node):
        raise ReadError("this is a list, not one value", 0, source)
    if any(isinstance(part, Symbol) and len(part.name) > 1 for part in walk(node)):
        raise ReadError("a symbol is one letter and an index, as in Z_line", 0, source)
    return rewrite(node, lambda part: _in_degrees(part, text))


def _in_degrees(node: Node, text: str) -> Node:
    """An angle after `∠` is in degrees, unless `rad` follows or it is made of radians."""
    if not isinstance(node, Polar):
        return node
    angle = node.second
    is_marked = is_call(build.unsigned(angle), "degrees")
    has_radians = any(part == PI or is_call(part, *_GIVE_RADIANS) for part in walk(angle))
    if is_marked or has_radians or (node.span and re.search(r"rad\W*$", text[slice(*node.span)])):
        return node
    return node.rebuilt([node.first, build.call("degrees", count_of_degrees(angle))])


def count_of_degrees(angle: Node) -> Node:
    """30 for `30°`, for `π/6 rad` and for a bare 30."""
    if isinstance(angle, Call):  # the degrees in `cos 30°` are the cosine's own
        return angle.body if angle.function == "degrees" else angle
    if isinstance(angle, Sum | Group | Negative) or "rad" not in units_of(angle):
        return map_children(angle, count_of_degrees)
    # In `π/6 rad` the unit belongs to the whole term, though it stands beside the 6.
    radians = rewrite(angle, lambda part: part.body if isinstance(part, Quantity) else part)
    return build.divide(build.multiply(build.number(180), radians), PI)


def _as_unit(match: re.Match[str]) -> str:
    """`230V` has a unit, but `3V` is three times a voltage."""
    number = re.search(r"[\d.,]*$", match.string[: match.start()])
    is_symbol = len(match[0]) == 1 and match[0] != "Ω" and len(number[0] if number else "") < 2
    unit = re.sub("^[uµ]", "μ", match[1] or match[2] or match[3])
    return match[0] if is_symbol else rf"\,\text{{{unit}}}"


def _written_out(match: re.Match[str]) -> str:
    value = Rational(match[0])
    places = max(1, len(match[1].partition(".")[2]) - int(match[2]))
    if places > limits.NUMBER_DIGITS // 2:
        return rf"({match[1]}\cdot 10^{{{match[2]}}})"
    digits = str(int(value * 10**places)).rjust(places + 1, "0")
    return f"{digits[:-places]}.{digits[-places:]}"
