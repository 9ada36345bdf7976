"""Whether the words round a link, which are not understood, may make it right.

If they may, what a rule has found is only a query.
"""

import re
from dataclasses import replace

from symfort.checker import forms
from symfort.checker.links import Link
from symfort.checker.rules.case import Case, Diagnosis
from symfort.exact.rounding import is_printed
from symfort.formula.tree import (
    ALPHA,
    Call,
    Equation,
    Fraction,
    J,
    Node,
    Polar,
    Power,
    contains,
    symbols,
    walk,
)
from symfort.formula.units import base_units, units_of
from symfort.support.messages import say

# Working that has no units may be in any other for an energy, a temperature or a mass.
_PLAIN_UNITS = frozenset(
    {"V", "A", "Ω", "ohm", "ohms", "Ohm", "S", "W", "VA", "var", "VAr", "VAR", "H", "F", "Hz"}
    | {"s", "m", "T", "Wb", "N", "C", "rad", "%", "pu", "dB", "rpm"}
)
_WORDED_RATIOS = (-1, 2**0.5, 2**-0.5, 3**0.5, 3**-0.5)  # "leading", "rms", "per phase"
_MARKUP = re.compile(
    r"\\(?:[,;:! ()\[\]\\]|(?:label|tag|begin|end)\*?\{[^}]*\}|(?!Omega)[a-zA-Z]+)|[${}~&*]"
)
_SENTENCE_END = re.compile(r"[.!?。](?:\s|$)|\\(?:item|frametitle)\b|\n#")
_PARAGRAPH_END = re.compile(r"\n\s*\n\s*(?![a-z])")
_WORD = re.compile(r"[^\W\d_]{3}|[^\x00-\u2fff]")
_BRACKETED_DIGITS = re.compile(r"\d[.,]\d*\(\d{1,2}\)")  # a period, or an uncertainty
_CONDITION = re.compile(
    r"(?i)\b(?:for|at|if|when|where|while|since|because|under|with|assum\w+|suppos\w+|requir\w+"
    r"|case|provided|für|bei|wenn|falls|da|mit|pour|si|avec|lorsque|para|con|cuando|como|per|se"
    r"|quando|com|при|если|для|za|ako|kada|dla|gdy|pro|için|ise)\b|[当若对<>≤≥=]|\\[lg]eq?\b"
)
_ALTERATION = re.compile(r"(?i)\bfault|\brefer|revers|backward|swap|exchang|\ba-?c-?b\b")


def tempered(case: Case, diagnosis: Diagnosis) -> Diagnosis:
    if not (diagnosis.is_certain and _words_may_explain(case, diagnosis)):
        return diagnosis
    reason = say("{reason}; or do the words round it explain that?", reason=diagnosis.reason)
    return replace(diagnosis, is_certain=False, reason=reason)


def _words_may_explain(case: Case, diagnosis: Diagnosis) -> bool:
    link, goal = case.link, case.goal
    if contains(goal, ALPHA) and not (case.is_about_sets or _turns_in_its_section(case)):
        return True
    if forms.transformed_family(goal, case.families):
        return bool(_ALTERATION.search(" ".join(_sentence_round(link))))
    if case.is_about_sets or contains(goal, ALPHA) or diagnosis.is_bracketed:
        return False
    if not symbols(goal):
        return _may_be_converted(link, goal, diagnosis)
    return not forms.is_measured(goal) and _may_be_restricted(link)


def _turns_in_its_section(case: Case) -> bool:
    """Under another heading, the operator's letter may be a ratio of turns."""
    section = case.link.statement.section
    near = (x for x in (*case.earlier, case.link, *case.later) if x.statement.section == section)
    return any(
        contains(goal, J)
        or walk(goal).count(ALPHA) > 1
        or any(isinstance(part, Polar) for part in walk(goal))
        or any(symbol in case.families.roles for symbol in symbols(goal))
        or case.test_under(())(goal)
        for goal in (link.equation for link in near)
        if contains(goal, ALPHA)
    )


def _sentence_round(link: Link) -> tuple[str, str]:
    statement = link.statement
    after = _PARAGRAPH_END.split(statement.prose_after)[0]
    return _SENTENCE_END.split(statement.prose_before)[-1], _SENTENCE_END.split(after)[0]


def _may_be_converted(link: Link, goal: Equation, diagnosis: Diagnosis) -> bool:
    """A result may be in a unit that is not read, and a value may be worked into another."""
    left, right = goal.children
    before, after = (_units_in(side) for side in goal.children)
    if (is_printed(left) and before and not after) or "dB" in before - after:
        return True
    result = link.statement.members[link.k + 1]
    if link.after:
        return False
    if _BRACKETED_DIGITS.search(link.statement.source.masked, result.start, result.end + 5):
        return True
    words = _MARKUP.sub(" ", re.split("[=\n]", _sentence_round(link)[1])[0]).split()
    if not after:
        return is_printed(right) and bool(words) and words[0].lstrip("(")[:1].isalpha()
    if not (before or after <= _PLAIN_UNITS):
        return True
    words = words[1:] if result.unit else words
    found = diagnosis.refutation
    ratio = found.left / found.right if found and found.right else 0
    is_usual = any(abs(ratio / x - 1) < 0.01 for x in _WORDED_RATIOS)
    return any(map(_WORD.search, words)) and (is_usual or any(x[0].isdigit() for x in words))


def _units_in(side: Node) -> set[str]:
    return {base for unit in units_of(side) for base in base_units(unit)}


def _may_be_restricted(link: Link) -> bool:
    """Any words may give the case in which a function or a ratio simplifies, as "n is odd" does.

    To multiply out or to turn a phasor takes none, so there only a condition beside it counts.
    """
    before, after = _sentence_round(link)
    if any(symbol.name == "u" and symbol.argument for symbol in symbols(link.equation)):
        return True  # it may be the unit step
    if not (_is_polynomial(link.equation) or contains(link.equation, J)):
        before = link.statement.prose_before.rpartition("\n#")[2]
        if _WORD.search(_MARKUP.sub(" ", f"{before} {after}")):
            return True
    return bool(_CONDITION.search(before) or _CONDITION.search(after))


def _is_polynomial(node: Node) -> bool:
    if isinstance(node, Call | Fraction | Power) and symbols(node.children[-1]):
        return False
    return all(map(_is_polynomial, node.children))
