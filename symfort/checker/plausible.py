"""The shapes of equations that an author may simply assume."""

import re

from symfort.checker.families import Families
from symfort.checker.former.shapes import is_literal
from symfort.checker.former.system import IMMITTANCES
from symfort.formula.alphabet import TRIGONOMETRIC
from symfort.formula.build import factors, terms, unsigned
from symfort.formula.tree import (
    ALPHA,
    ZERO,
    Call,
    Equation,
    Fraction,
    Negative,
    Node,
    Number,
    Power,
    Symbol,
    replace_nodes,
    symbols,
    ungrouped,
    walk,
)

_SIGNALS = frozenset("VUIJvuij")
# A formula that the prose denies is no erratum. These words only ever withhold an accusation.
_DENIAL = re.compile(
    r"(?i)mistake|erroneous|incorrect|tempt|wrong|\bfalse\b|not "
    r"(?:true|hold|valid|correct)|misconception|falsch|fehlerhaft"
    r"|irrt|gilt nicht|\bfau(?:x|sse)\b|erreur "
    r"(?:cl|fr|cour)|err[óô]ne|\bfals[oa]\b|sbagliat|errat[oa]\b|errad[oa]|błędn|nieprawd"
    r"|неверн|ошибочн|ошибк|chybn|neplatí|yanlış|hatalı|onjuist|错误|不成立|pogrešn"
)
_OTHER_CONVENTION = re.compile(
    r"(?i)\ba-?c-?b\b|reversed? (?:phase|rotation)|some (?:authors|books|texts)|other convention"
)
_NEGATION = re.compile(r"(?i)\b(?:not|never|nicht|pas|non|não|nie|не|niet|ne|değil)\b|不是|并非")


def is_signal(symbol: Symbol) -> bool:
    return symbol.name.removeprefix("Δ") in _SIGNALS


def is_signal_or_source(symbol: Symbol) -> bool:
    return is_signal(symbol) or symbol.name == "E"


def subject(link: Equation) -> Symbol | None:
    """The symbol that stands alone on one side, on the left if both do."""
    sides = (ungrouped(side) for side in link.children)
    bare = (
        side.body if isinstance(side, Call) and side.function in ("conj", "abs") else side
        for side in sides
    )
    return next((symbols(side)[0] for side in bare if isinstance(side, Symbol)), None)


def is_modulus(node: Node) -> bool:
    return isinstance(node, Call) and node.function == "abs" and isinstance(node.body, Symbol)


def is_value(link: Equation) -> bool:
    """Whether it gives one symbol a number."""
    return (
        subject(link) is not None
        and len(symbols(link)) == 1
        and any(not symbols(side) for side in link.children)
    )


def is_datum(link: Equation) -> bool:
    return is_value(link) and ZERO not in link.children and any(map(is_literal, link.children))


def _signed_terms(link: Equation) -> list[tuple[bool, list[Node]]]:
    """Each term with its sign once all are on the left, and its factors."""
    found = []
    for k, side in enumerate(link.children):
        for term in terms(ungrouped(side)):
            parts = [ungrouped(part) for part in factors(ungrouped(unsigned(term)))]
            found += [(isinstance(term, Negative) == bool(k), parts)] * (parts != [ZERO])
    return found


def _is_turn(node: Node) -> bool:
    return node == ALPHA or (isinstance(node, Power) and node.first == ALPHA)


def is_plain_condition(link: Equation, families: Families) -> bool:
    """Something vanishes, two like things are equal or opposite, or like things sum to zero."""
    found = _signed_terms(link)
    plain = [[part for part in parts if not _is_turn(part)] for _, parts in found]
    if not all(len(parts) == 1 and isinstance(parts[0], Symbol) for parts in plain):
        return False
    named = symbols(link)
    roles = [families.roles.get(symbol) for symbol in named]
    if any(_is_turn(part) for _, parts in found for part in parts):
        return (
            len(found) == 2
            and all(role is None or role.sequence is None for role in roles)
            and len({s.name for s in named}) == 1
        )
    kinds = {
        (role.family, role.sequence is None) if role else symbol.name
        for symbol, role in zip(named, roles, strict=True)
    }
    is_sum = len({sign for sign, _ in found}) == 1 or (
        len(found) == 3 and any(role is None for role in roles)
    )
    return len(found) == len(named) and (
        len(found) <= 2 or (is_sum and len(kinds) <= 1 + (None in roles))
    )


def specifies_member(link: Equation, families: Families) -> bool:
    """One member of a set as a constant multiple of a phasor from outside it, as in V_b = α²E."""
    role = families.roles.get(link.first) if isinstance(link.first, Symbol) else None
    others = symbols(link.second)
    is_multiple = (
        len(others) == 1
        and len(terms(ungrouped(link.second))) == 1
        and others[0] not in families.roles
    )
    return role is not None and is_multiple


def given_set(link: Equation, families: Families) -> Symbol | None:
    """The set of which the link gives one member by numbers and sources, as in V_b = α²E."""
    name = subject(link)
    if (
        name is None
        or name not in families.roles
        or name.name in IMMITTANCES
        or ZERO in link.children
    ):
        return None
    others = (symbol for symbol in symbols(link) if symbol != name)
    is_given = not any(
        s in families.roles or s.name in IMMITTANCES or s.name in "IJ" for s in others
    )
    return families.key(name) if is_given else None


def is_ohms_law(link: Equation, families: Families) -> bool:
    """Voltages on one side, and on the other impedances times currents of the same labels."""
    named = symbols(link)
    if (
        len(named) == 3
        and sum(map(is_signal, named)) == 2
        and any(isinstance(part, Fraction) for part in walk(link))
    ):
        return any(s.name in IMMITTANCES for s in named) and not any(
            isinstance(p, Number) or _is_turn(p) for p in walk(link)
        )
    found = _signed_terms(link)
    voltages = [parts[0] for _, parts in found if len(parts) == 1 and isinstance(parts[0], Symbol)]
    drops = [parts for _, parts in found if len(parts) > 1]
    if not voltages or not drops or len(voltages) + len(drops) != len(found) or len(found) > 3:
        return False
    if any(
        _is_turn(part) or (isinstance(part, Number) and part.digits not in "03")
        for part in walk(link)
    ):
        return False
    if not all(
        any(s.name in IMMITTANCES for part in parts for s in symbols(part)) for parts in drops
    ):
        return False
    roles = [role for symbol in symbols(link) if (role := families.roles.get(symbol))]
    return (
        all(role.sequence is None for role in roles)
        or len({(role.sequence, role.phase or 0) for role in roles}) == 1
    )


def is_phase_condition(link: Equation, families: Families) -> bool:
    """One of the three conditions of a fault."""
    signals = [
        symbol for symbol in symbols(link) if is_signal(symbol) and (symbol.index or symbol.upper)
    ]
    roles = [families.roles.get(symbol) for symbol in signals]
    on_phases = all(
        s in families.line_ties or (role and role.sequence is None and not role.family.primes)
        for s, role in zip(signals, roles, strict=True)
    )
    others = [symbol for symbol in symbols(link) if symbol not in signals]
    if not signals or not on_phases or any(map(_is_turn, walk(link))):
        return False
    if not others:
        return (
            is_plain_condition(link, families)
            and len({families.key(s).name for s in signals}) == 1
            and sum(s in families.line_ties for s in signals) in (0, len(signals))
            and not (len(signals) == 3 and signals[0] in families.line_ties)
        )
    is_fault_impedance = all(
        s.name in IMMITTANCES and s not in families.roles and not families.labelling.pair(s.index)
        for s in others
    )
    return is_fault_impedance and is_ohms_law(link, families)


def is_sequence_condition(link: Equation, families: Families) -> bool:
    roles = [families.roles.get(symbol) for symbol in symbols(link) if is_signal(symbol)]
    is_on_sequences = len(roles) == len(symbols(link)) and all(
        role and role.sequence is not None for role in roles
    )
    return (
        bool(roles)
        and is_on_sequences
        and is_plain_condition(link, families)
        and len({role.family for role in roles if role}) == 1
    )


def restricts_one_set(link: Equation, families: Families) -> bool:
    """Whether it narrows the values of one set of voltages or currents, as only a case does."""
    named = symbols(link)
    keys = {families.key(symbol) for symbol in named if symbol.index or symbol.upper}
    is_one_set = (
        len(keys) == 1
        and keys <= families.ties.keys()
        and len({s.name for s in named if s not in families.roles} | {next(iter(keys)).name}) == 1
    )
    return (
        is_one_set
        and all(map(is_signal, named))
        and not is_datum(link)
        and not (len(named) > 2 and subject(link) in families.line_ties)
    )


def has_form_of_transform(link: Equation, families: Families) -> bool:
    """One phase by all three sequences of its set, or one sequence by all three phases."""
    if not isinstance(link.first, Symbol) or len(symbols(link)) != 4:
        return False
    first, *others = map(families.roles.get, symbols(link))
    return (
        first is not None
        and link.first not in symbols(link.second)
        and all(
            role
            and role.family == first.family
            and (role.sequence is None) != (first.sequence is None)
            for role in others
        )
    )


def is_solution(link: Equation, families: Families) -> bool:
    """Whether it gives one voltage or current by the source and the impedances, as a case does."""
    members = [symbol for symbol in symbols(link) if symbol in families.roles and is_signal(symbol)]
    is_wave = any(isinstance(part, Call) and part.function in TRIGONOMETRIC for part in walk(link))
    return len(members) == 1 and len(symbols(link)) > 2 and not is_wave


def is_solved_for_member(link: Equation, families: Families) -> bool:
    """A solution whose voltage or current stands alone, unlike E − Z₁I₁ = 0.8."""
    name = subject(link)
    return is_solution(link, families) and name in families.roles and is_signal(name)


def fixes_signal(link: Equation, families: Families) -> bool:
    """Whether it gives a voltage or a current of a set its value, in numbers or by the data."""
    members = [s for s in symbols(link) if is_signal(s) and s in families.roles]
    return is_solution(link, families) or (
        len(members) == 1 and len(symbols(link)) < 3 and ZERO not in link.children
    )


def is_special_case(link: Equation, families: Families) -> bool:
    """Whether it makes an impedance vanish, or two of them equal."""
    named = symbols(link)
    is_on_impedances = (
        all(symbol.name in IMMITTANCES for symbol in named)
        and len({symbol.name for symbol in named}) == 1
    )
    return is_on_impedances and len(named) <= 2 and is_plain_condition(link, families)


def is_parallel_law(link: Equation, other: Equation) -> bool:
    """Whether two equations are one law, written for different phases or sequences."""

    def pattern(equation: Equation) -> Node:
        labels = list(dict.fromkeys(symbol.index + symbol.upper for symbol in symbols(equation)))
        return replace_nodes(
            equation,
            {s: Symbol(s.name, str(labels.index(s.index + s.upper))) for s in symbols(equation)},
        )

    return not any(map(_is_turn, walk(link))) and pattern(link) == pattern(other)


def is_denied(before: str, after: str, is_display: bool) -> bool:
    """Whether the sentence round a formula says that it does not hold."""
    leading = re.split(r"[.!?。]\s+(?=[^\W\d])|[。]", before)[-1]
    trailing = re.split(r"[.!?。](?:\s|$)|\n\s*\n\s*(?=[A-Z#\\])", after)[0]
    near = " ".join([*leading.split()[-3:], *trailing.split()[:5]])
    return bool(
        _OTHER_CONVENTION.search(before)
        or _DENIAL.search(leading)
        or _DENIAL.search(trailing)
        or (not is_display and _NEGATION.search(near))
    )


def is_plausible(link: Equation, families: Families) -> bool:
    """Whether the link has a shape that needs no proof."""
    shapes = (specifies_member, is_plain_condition, is_ohms_law)
    return bool(symbols(link)) and (is_value(link) or any(has(link, families) for has in shapes))
