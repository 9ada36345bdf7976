"""The one gate before all rules: reasons why a link is never accused."""

import re
from itertools import product

from symfort.checker.forms import is_signal
from symfort.checker.links import Link
from symfort.checker.reading.labels import is_identity
from symfort.checker.reading.letters import Letters
from symfort.formula.angles import has_doubtful_angle
from symfort.formula.build import unsigned
from symfort.formula.tree import (
    ALPHA,
    Equation,
    Group,
    Negative,
    Node,
    Number,
    Polar,
    Power,
    Product,
    Quantity,
    Sum,
    Symbol,
    contains,
    symbols,
    ungrouped,
    walk,
)

_DENIAL = re.compile(
    r"(?i)mistake|erroneous|incorrect|\btempt|wrong|\bfalse\b|not (?:true|hold|valid|correct)"
    r"|misconception|\bguess\b|contradict|absurd|falsch|fehlerhaft|irrt|gilt nicht|widerspruch"
    r"|\bfau(?:x|sse)\b|erreur (?:cl|fr|cour)|err[óô]ne|\bfals[oa]\b|sbagliat|errat[oa]\b|assurd"
    r"|errad[oa]|błędn|nieprawd|неверн|ошибочн|ошибк|chybn|neplatí|yanlış|hatalı|onjuist|错误"
    r"|不成立|pogrešn|fallac|octal|overflow"
    r"|\bmod(?:ulo)? \$?\d|\bCRC\b|\bGF\(|boole|binar|\bhex|'s complement|\bbits\b"
)
_OF_MODULI = frozenset({"sqrt", "cos", "sin", "abs"})
_NEGATION = re.compile(r"(?i)\b(?:not|never|nicht|pas|non|não|nie|не|niet|ne|değil)\b|不是|并非")
_CONTINUED = re.compile(r"[{}\s]*\+")
_CROSSED = re.compile(r"[^\W\d][\s})]*(?:\\times|×)[\s({]*(?:[^\W\d]|\\[a-z])")
# An x that multiplies, a raised decimal point, a slash for an angle sign, ÷ for a range, a star
# after an angle, and an argument with no brackets that may go on.
_OTHER_SIGNS = re.compile(
    r"\d\s+x\s+\d|\b0·\d|\d\s*/(?:\\!|\s)+-?[\d.,]+\s*(?:\^\{?\\circ|°)|(\\div\b|÷).*=.*\1"
    r"|\\circ\}?(?:\{\})?\^\{?\*"
    r"|(?:\\(?:sin|cos|tan)\s*|√)\d[^()=+{}-]*?(?:/|\\times|\\cdot|×)\s*\d"
)
_BOOLEAN = frozenset({Equation, Number, Sum, Product, Group})
_MOST_INPUTS = 6
_OTHER_CONVENTION = re.compile(
    r"(?i)\ba-?c-?b\b|(?:reversed?|opposite) (?:phase|rotation|order)|some (?:authors|books|texts)"
    r"|other convention|elsewhere|phase \$?[bc2-3]\$? as (?:the )?reference"
)


def barred(link: Link, goal: Equation, letters: Letters) -> str:
    """The reason, if there is one."""
    statement = link.statement
    if statement.is_silenced:
        return "it is silenced by a comment"
    is_ambiguous = any(member.is_ambiguous for member in statement.members[link.k : link.k + 2])
    if is_ambiguous or _OTHER_SIGNS.search(link.text):
        return "its signs can be read in two ways"
    if _CONTINUED.match(statement.source.masked, statement.members[0].start) and not link.is_inner:
        return "its left side may begin in the formula before"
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
    if _holds_in_logic(goal):
        return "it holds in Boolean algebra"
    if any(map(_adds_a_share, walk(goal))):
        return "a percentage may be one of the term before it"
    if _CROSSED.search(link.text) and is_identity(Equation(Negative(goal.first), goal.second)):
        return "it may hold a cross product"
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
    is_plain = all(type(part) in _BOOLEAN for part in walk(goal))
    is_padded = any(len(x) > 1 and x[0] == "0" and "." not in x for x in digits)
    return is_padded or (is_plain and bool(digits) and set("".join(digits)) <= set("01"))


def _holds_in_logic(goal: Equation) -> bool:
    """With sums as OR, products as AND, and a mark as NOT."""
    inputs = {(symbol.name, symbol.index) for symbol in symbols(goal)}
    parts = [part for part in walk(goal) if not isinstance(part, Symbol)]
    if any(map(is_signal, symbols(goal))):
        return False
    if not 1 < len(inputs) <= _MOST_INPUTS or not all(
        type(part) in _BOOLEAN and getattr(part, "digits", "0") in ("0", "1") for part in parts
    ):
        return False

    def truth(node: Node, row: dict[tuple[str, str], bool]) -> bool:
        if isinstance(node, Symbol):
            return row[node.name, node.index] != bool(node.mark)
        if isinstance(node, Number):
            return node.digits == "1"
        return (all if isinstance(node, Product) else any)(truth(x, row) for x in node.children)

    values = product((False, True), repeat=len(inputs))
    rows = (dict(zip(inputs, row, strict=True)) for row in values)
    return all(truth(goal.first, row) == truth(goal.second, row) for row in rows)


def _adds_a_share(node: Node) -> bool:
    """As in 230 V − 10 %."""
    total = node.body if isinstance(node, Quantity) and node.unit == "%" else node
    if not isinstance(total, Sum):
        return False
    first, last = (ungrouped(unsigned(total.children[k])) for k in (0, -1))
    is_share = total is not node or getattr(last, "unit", "") == "%"
    return is_share and getattr(first, "unit", "") != "%" and getattr(first, "digits", "") != "1"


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
