"""Whether the words round a link, which are not understood, may make it right.

If they may, what a rule has found is only a query. So a list that is too short costs no accusation
of a right line: only what it knows to be harmless leaves a line wrong.
"""

import re

from symfort.checker.links import Link
from symfort.exact.rounding import is_printed
from symfort.formula.tree import Equation, has_units, symbols
from symfort.formula.units import base_units, units_of

# Working that has no units may be in any other for an energy, a temperature, a mass or a force.
_PLAIN_UNITS = frozenset(
    [
        "V",
        "A",
        "Ω",
        "ohm",
        "ohms",
        "Ohm",
        "S",
        "W",
        "VA",
        "var",
        "VAr",
        "VAR",
        "H",
        "F",
        "Hz",
        "s",
        "m",
        "T",
        "Wb",
        "N",
        "C",
        "rad",
        "%",
        "pu",
        "dB",
        "rpm",
    ]
)
_SPACING = re.compile(
    r"\\(?:[,;:! )\]\\]|q?quad|(?:label|tag|end)\*?\{[^}]*\}|right\.|pause)|[$}~&]"
)
_SENTENCE_END = re.compile(r"[.!?。](?:\s|$)|\n\s*\n|\\(?:item|frametitle)\b|\n#")
_CONDITION = re.compile(
    r"(?i)\b(?:for|at|if|when|while|since|because|under|with|assum\w+|suppos\w+|case|provided"
    r"|für|bei|wenn|falls|da|mit|pour|si|avec|lorsque|para|con|cuando|como|per|se|quando|com"
    r"|при|если|для|za|ako|kada|dla|gdy|pro|için|ise)\b|[当若对]|[<>≤≥]|\\[lg]eq?\b"
)


def words_may_explain_number(link: Link, goal: Equation) -> bool:
    """A result may be converted to a unit that is not read, and a value to other working."""
    left, right = goal.children
    if is_printed(left) and has_units(left) and not has_units(right):
        return True
    if not is_printed(right) or link.after:
        return False
    units = {base for unit in units_of(right) for base in base_units(unit)}
    if units:
        return not (has_units(left) or units <= _PLAIN_UNITS)
    statement = link.statement
    after = _SPACING.sub("", statement.prose_after.split("\n")[0]).lstrip(" (")
    return after[:1].isalpha() or after.startswith(("\\text", "\\mathrm", "\\mbox"))


def words_may_restrict_step(link: Link) -> bool:
    """As "for odd n" does, or an equation in one of its symbols within the same sentence."""
    statement, named = link.statement, symbols(link.equation)
    before = _SENTENCE_END.split(statement.prose_before)[-1]
    after = _SENTENCE_END.split(statement.prose_after)[0]
    letters = "|".join(re.escape(symbol.name) for symbol in named)
    is_given = re.search(rf"(?<![\\A-Za-z])(?:{letters})(?:_\S{{1,4}})?\s*=", before + " " + after)
    has_unit_step = any(s.name == "u" and s.argument and not s.index for s in named)
    return bool(_CONDITION.search(before) or _CONDITION.search(after) or is_given or has_unit_step)
