"""Whether the words round a link, which are not understood, may make it right.

If they may, what a rule has found is only a query.
"""

import re
from dataclasses import replace
from functools import partial

from symfort.checker import forms
from symfort.checker.links import Link
from symfort.checker.rules.case import Case, Diagnosis
from symfort.exact.rounding import is_printed
from symfort.formula.build import terms
from symfort.formula.tree import (
    ALPHA,
    ZERO,
    Call,
    Equation,
    Fraction,
    J,
    Node,
    Polar,
    Power,
    Product,
    Sum,
    Symbol,
    contains,
    has_decimals,
    has_entries,
    symbols,
    walk,
)
from symfort.formula.units import base_units, canonical_unit, units_of
from symfort.proof.witness import Refutation
from symfort.support.messages import say

# Working that has no units may be in any other for an energy, a temperature or a mass.
_PLAIN_UNITS = frozenset(
    {"V", "A", "Ω", "ohm", "ohms", "Ohm", "S", "W", "VA", "var", "VAr", "VAR", "H", "F", "Hz"}
    | {"s", "m", "T", "Wb", "N", "C", "rad", "%", "pu", "dB", "rpm"}
)
_WORDED_RATIOS = (-1, 2**0.5, 3**0.5, 2, 8**0.5, 3)  # "leading", "rms", "per phase", "p-p"
_QUALIFIER = re.compile(r"\\(?:text|mathrm)\{\s*[^\s{}]+(?:\s+[^\s{}]|\}_)[^=]*$")  # as in "V rms"
_ERROR = re.compile(
    r"(?i)\b(?:error[es]?|erreur|erro|fehler|a student writes)\b|ошибк"
)  # it may be quoted as one
_SMALL_WORDS = ("as", "As", "am", "Am")  # which also spell units
# Any words before a result would hide the missing √3 and the wrong sign, which are common slips.
_QUALIFYING_WORD = re.compile(
    r"(?i)magnitude|absolute|m[oó]dul[oe]\b|betrag|модул|\brms\b|capacitive|deliver|standard"
)
_BASE = re.compile(r"(?i)bas[eiu]|bezug|баз|_\{?b\b")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_FORMULA = re.compile(r"\$[^$]*\$")
_PER_CENT = re.compile(r"=.*(?:\\times|\\cdot)\s*100\W*$")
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
    if _ERROR.search(_sentence_round(link)[0]):
        return True
    if contains(goal, ALPHA) and not (case.is_about_sets or _turns_in_its_section(case)):
        return True
    if forms.transformed_family(goal, case.families):
        return bool(_ALTERATION.search(" ".join(_sentence_round(link)))) or _is_of_a_case(case)
    if case.is_about_sets or contains(goal, ALPHA) or diagnosis.is_bracketed:
        return False
    if not symbols(goal):
        found = diagnosis.refutation
        return _may_be_converted(link, goal) or bool(found and _may_be_qualified(link, found))
    if forms.is_measured(goal):
        return _has_new_data(link) or bool(_PER_CENT.search(link.text))
    return _may_be_restricted(link)


def _has_new_data(link: Link) -> bool:
    """Whether the words just before give a decimal that it puts in."""
    words = _FORMULA.sub("", _sentence_round(link)[0].rpartition("\n")[2])
    return any(digits in link.text for digits in _NUMBER.findall(words) if "." in digits)


def _is_of_a_case(case: Case) -> bool:
    """Whether words lead to a lone row, after the transform has been given rightly."""
    link, is_row = case.link, partial(forms.transformed_family, families=case.families)
    rows = [x for x in (*case.earlier, *case.later) if is_row(x.equation)]
    is_alone = all(x.statement.run != link.statement.run for x in rows) and not link.is_inner
    given = [x for x in rows if x in case.earlier and x.statement.run == rows[0].statement.run]
    return is_alone and len(given) > 1 and not has_entries(case.goal)


def _turns_in_its_section(case: Case) -> bool:
    """Under another heading, the operator's letter may be a ratio of turns."""
    section = case.link.statement.section
    near = (x for x in (*case.earlier, case.link, *case.later) if x.statement.section == section)
    return any(_turns(link.equation, case) for link in near if contains(link.equation, ALPHA))


def _turns(goal: Equation, case: Case) -> bool:
    roles = (case.families.roles.get(symbol) for symbol in symbols(goal))
    has_phases = any(role and role.sequence is None for role in roles)
    is_complex = any(part == J or isinstance(part, Polar) for part in walk(goal))
    squares = sum(isinstance(part, Power) and part.first == ALPHA for part in walk(goal))
    has_turns = 0 < squares < walk(goal).count(ALPHA)
    is_turning = (has_phases or is_complex) and not forms.is_measured(goal)
    return is_turning or has_turns or case.test_under(())(goal)


def _sentence_round(link: Link) -> tuple[str, str]:
    statement = link.statement
    after = _PARAGRAPH_END.split(statement.prose_after)[0]
    return _SENTENCE_END.split(statement.prose_before)[-1], _SENTENCE_END.split(after)[0]


def _may_be_converted(link: Link, goal: Equation) -> bool:
    """Whether the sides may be in other units, or one of them begins or ends in the words."""
    (left, right), (before, after) = goal.children, map(_units_in, goal.children)
    result, text = link.statement.members[link.k + 1], link.statement.source.masked
    is_level = "dB" in before or ("dB" in after and not is_printed(right))
    if is_level or (is_printed(left) and before and not after):
        return True
    if not (link.is_inner or link.statement.is_display) and isinstance(left, Sum | Product):
        if _MARKUP.sub("", _sentence_round(link)[0]).strip():
            return True
    if link.after:
        return False
    if _BRACKETED_DIGITS.search(text, result.start, result.end + 5):
        return True
    if not after:
        name = text[link.statement.members[0].start : link.statement.members[0].end]
        named = re.findall(r"°?\w{2,}|°\w", _MARKUP.sub(" ", f"{_sentence_round(link)[0]} {name}"))
        is_named = any(
            canonical_unit(word) or word in ("hp", "horsepower")
            for word in named
            if word not in _SMALL_WORDS
        )
        is_followed = "".join(_words_after(link)).lstrip("(")[:1].isalpha()
        return is_printed(right) and (is_named or is_followed)
    return not (before or after <= _PLAIN_UNITS)


def _may_be_qualified(link: Link, found: Refutation) -> bool:
    """By a word such as "rms" or "chosen", or by a base that its sentence gives."""
    if not (found.left and found.right):
        return False
    before, ratio = link.statement.prose_before, found.right / found.left
    numbers = _NUMBER.findall(before) if _BASE.search(before) else []
    bases = [float(x.replace(",", ".")) for x in numbers]
    if any(_is_about(ratio, x * 1000.0**k) for x in bases for k in (-1, 0, 1)):
        return True
    after = _words_after(link)
    has_words = len(after) > bool(link.statement.members[link.k + 1].unit)
    has_words |= bool(_QUALIFYING_WORD.search(_sentence_round(link)[0]))
    is_next_size = not ratio.imag and 1 < ratio.real < 2 and not has_decimals(link.equation.second)
    if not (has_words or _QUALIFIER.search(link.text)):
        return is_next_size and link.is_approximate
    is_usual = any(_is_about(ratio, x**k) for x in _WORDED_RATIOS for k in (1, -1))
    is_mirrored = _is_about(found.left.conjugate(), found.right)
    return is_usual or is_next_size or is_mirrored or any(map(_NUMBER.match, after))


def _words_after(link: Link) -> list[str]:
    return _MARKUP.sub(" ", re.split("[=\n]", _sentence_round(link)[1])[0]).split()


def _is_about(first: complex, second: complex) -> bool:
    return abs(first - second) < 0.01 * abs(second)


def _units_in(side: Node) -> set[str]:
    return {base for unit in units_of(side) for base in base_units(unit)}


def _may_be_restricted(link: Link) -> bool:
    """Any words may give the case in which a function or a ratio simplifies, as "n is odd" does.

    To multiply out or to turn a phasor takes none, so there only a condition beside it counts.
    """
    before, after = _sentence_round(link)
    if any(symbol.name in "uδ" and symbol.argument for symbol in symbols(link.equation)):
        return True  # it may be the unit step, or the impulse
    if link.last_side() == ZERO or Symbol("C") in terms(link.equation.second):
        return True  # both sides may be zero, or C a constant of integration
    if not (_is_polynomial(link.equation) or contains(link.equation, J)):
        before = link.statement.prose_before.rpartition("\n#")[2]
        if _WORD.search(_MARKUP.sub(" ", f"{before} {after}")):
            return True
    return bool(_CONDITION.search(before) or _CONDITION.search(after))


def _is_polynomial(node: Node) -> bool:
    if isinstance(node, Call | Fraction | Power) and symbols(node.children[-1]):
        return False
    return all(map(_is_polynomial, node.children))
