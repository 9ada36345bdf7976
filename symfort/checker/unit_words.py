"""A unit that follows a formula in the words, as in "$A = 4$ cm$^2$"."""

import re

from symfort.formula.build import call
from symfort.formula.tree import Node, Quantity, at
from symfort.formula.units import canonical_unit

_CLAUSE = re.compile(r"[ }]*(?:\$|\\\)|`)((?:[^,;:()\n.]|\.(?=\w)|(?<=\\)[,;:]){1,40})")
_SPELLINGS = {
    r"\\[,;: ]|~|\xa0|&nbsp;": " ",
    r"<sup>(-?\d)</sup>|\\textsuperscript\{(-?\d)\}": r"^\1\2",
    r"\$[^$]*[=<>].*": "",  # the next formula
    r"[${}*]": "",
    r"^\s*(?:per ?cent|pour ?cent|Prozent|por ?cien?to|per ?cento)\b": "%",
    r"^\s*(?:°|\^\\circ|degrees?|degrés|Grad|gra[du]\w?s?)(?![\w°]| [CF]\b| elec)": "°",
    r"\s*(?:/|\bper\b)\s*": "/",
    r"\s*(?:\\cdot|[·⋅.])\s*": "·",
}
DEGREES = "°"
_WORDS_TOO = frozenset({"as", "As", "am", "Am", "mi"})


def with_unit(node: Node, unit: str) -> Node:
    marked = call("degrees", node) if unit == DEGREES else Quantity(node, unit)
    return at(marked, node.span)


def unit_after(text: str, end: int) -> str | None:
    """`end` is where the formula's last number ends. A unit that is read only in part is none."""
    found = _CLAUSE.match(text, end)
    clause = found[1] if found else ""
    for pattern, spelling in _SPELLINGS.items():
        clause = re.sub(pattern, spelling, clause)
    words = clause.split()
    if words[:1] == [DEGREES]:
        return DEGREES
    if not words or words[0] in _WORDS_TOO or not canonical_unit(words[0]):
        return None
    has_second = len(words) > 1 and canonical_unit(words[1]) and words[1] not in _WORDS_TOO
    return canonical_unit("·".join(words[: 2 if has_second else 1]))
