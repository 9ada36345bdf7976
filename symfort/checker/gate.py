"""The one gate before all rules: reasons why a link is never accused."""

import re

from symfort.checker.links import Link
from symfort.checker.reading.letters import Letters
from symfort.formula.angles import has_doubtful_angle
from symfort.formula.tree import (
    ALPHA,
    Equation,
    Number,
    Polar,
    Power,
    Symbol,
    contains,
    symbols,
    walk,
)

_DENIAL = re.compile(
    r"(?i)mistake|erroneous|incorrect|\btempt|wrong|\bfalse\b|not (?:true|hold|valid|correct)"
    r"|misconception|\bguess\b|contradict|absurd|falsch|fehlerhaft|irrt|gilt nicht|widerspruch"
    r"|\bfau(?:x|sse)\b|erreur (?:cl|fr|cour)|err[óô]ne|\bfals[oa]\b|sbagliat|errat[oa]\b|assurd"
    r"|errad[oa]|błędn|nieprawd|неверн|ошибочн|ошибк|chybn|neplatí|yanlış|hatalı|onjuist|错误"
    r"|不成立|pogrešn|fallac|\bmodulo \d"
)
_OF_MODULI = frozenset({"sqrt", "cos", "sin", "abs"})
_NEGATION = re.compile(r"(?i)\b(?:not|never|nicht|pas|non|não|nie|не|niet|ne|değil)\b|不是|并非")
_OTHER_CONVENTION = re.compile(
    r"(?i)\ba-?c-?b\b|(?:reversed?|opposite) (?:phase|rotation|order)|some (?:authors|books|texts)"
    r"|other convention|elsewhere"
)


def barred(link: Link, goal: Equation, letters: Letters) -> str:
    """The reason, if there is one."""
    statement = link.statement
    if statement.is_silenced:
        return "it is silenced by a comment"
    if any(member.is_ambiguous for member in statement.members[link.k : link.k + 2]):
        return "its signs can be read in two ways"
    if statement.is_listed:
        return "it opens a list of values"
    if link.is_approximate and symbols(goal.first) and symbols(goal.second):
        return "it is stated as an approximation"
    if has_doubtful_angle(goal) and not symbols(goal):
        return "an angle has no unit, and may be in degrees"
    if _may_hold_a_modulus(link.equation, letters):
        return "a bare letter may be a modulus, or the phasor itself"
    if _is_binary(goal):
        return "its numbers may be binary"
    if _is_denied(statement.prose_before, statement.prose_after, statement.is_display):
        return "the words round it deny it, or speak of another convention"
    return ""


def _may_hold_a_modulus(link: Equation, letters: Letters) -> bool:
    """Whether it has a phasor both bare and marked, or a bare one as only moduli are used."""
    if not letters.twins:
        return False
    twins = [p for p in walk(link) if isinstance(p, Symbol) and (p.name, p.index) in letters.twins]
    bare = {(s.name, s.index) for s in twins if not (s.mark or (s.typed and any(s.typed)))}
    marked = {(s.name, s.index) for s in twins if s.mark or (s.typed and any(s.typed))}
    if contains(link, ALPHA):
        return False
    is_sized = any(
        isinstance(p, Polar | Power) or getattr(p, "function", "") in _OF_MODULI for p in walk(link)
    )
    return bool(bare & marked) or (bool(bare) and not letters.moduli and is_sized)


def _is_binary(goal: Equation) -> bool:
    digits = [part.digits for part in walk(goal) if isinstance(part, Number)]
    is_plain = all(type(part).__name__ in _BOOLEAN for part in walk(goal))
    is_padded = any(len(x) > 1 and x[0] == "0" and "." not in x for x in digits)
    return is_padded or (is_plain and bool(digits) and set("".join(digits)) <= set("01"))


_BOOLEAN = frozenset({"Equation", "Number", "Sum", "Product", "Group"})


def _is_denied(before: str, after: str, is_display: bool) -> bool:
    leading = re.split(r"[.!?。]\s+(?=[^\W\d])|[。]", before)[-1]
    trailing = re.split(r"[.!?。](?:\s|$)|\n\s*\n\s*(?=[A-Z#\\])", after)[0]
    near = " ".join([*leading.split()[-3:], *trailing.split()[:5]])
    return bool(
        _OTHER_CONVENTION.search(before)
        or _DENIAL.search(leading)
        or _DENIAL.search(trailing)
        or (not is_display and _NEGATION.search(near))
    )
