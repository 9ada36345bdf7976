"""What the form of a link says of it, before anything is known of its truth."""

from collections import Counter

from symfort.checker.reading.families import Families
from symfort.exact.rounding import is_printed
from symfort.formula.build import factors, juxtapose, unsigned
from symfort.formula.tree import (
    ALPHA,
    ONE,
    ZERO,
    Call,
    Equation,
    Matrix,
    Negative,
    Node,
    Number,
    Symbol,
    contains,
    has_decimals,
    has_entries,
    has_units,
    symbols,
    ungrouped,
    walk,
)

_SIGNALS = frozenset("VUIJvuij")
_LARGEST_COEFFICIENT = 12
_IMMITTANCES = frozenset("ZYRXzyrx")


def is_signal(symbol: Symbol) -> bool:
    return symbol.name[-1] in _SIGNALS


def is_name(side: Node) -> bool:
    """A quantity, or a function of one such as cos φ or |V|."""
    side = ungrouped(side)
    return isinstance(ungrouped(side.body) if isinstance(side, Call) else side, Symbol)


def is_number(side: Node) -> bool:
    return not symbols(side)


def subject(link: Equation) -> Node | None:
    """The quantity that one side names alone, and the other side does not hold."""
    for name, other in (link.children, link.children[::-1]):
        if is_name(name) and symbols(name)[0] not in symbols(other):
            return ungrouped(name)
    return None


def is_measured(node: Node) -> bool:
    """Whether it has numbers that come from data, and not from algebra."""
    return has_decimals(node) or has_units(node) or _has_large_number(node)


def _has_large_number(node: Node) -> bool:
    if isinstance(node, Number):
        return node.value > _LARGEST_COEFFICIENT
    if isinstance(node, Call) and node.function == "degrees":
        return not isinstance(node.body, Number) or node.body.value % 15 != 0
    return any(map(_has_large_number, node.children))


def in_proportion(link: Equation) -> Equation | None:
    """The link between the numbers, where both sides are a number times the same thing."""
    split = []
    for side in link.children:
        parts = factors(unsigned(ungrouped(side)))
        numbers = juxtapose(*[part for part in parts if is_number(part)] or [ONE])
        signed = Negative(numbers) if isinstance(ungrouped(side), Negative) else numbers
        split.append((Counter(part for part in parts if symbols(part)), signed))
    (left, first), (right, second) = split
    return Equation(first, second) if left == right and is_measured(link) else None


def data_in(link: Equation) -> list[Equation]:
    """The link as quantities and their numbers, if that is all it says."""
    for names, numbers in (link.children, link.children[::-1]):
        if is_name(names) and is_number(numbers):
            return [Equation(ungrouped(names), numbers)]
        if isinstance(names, Matrix) and isinstance(numbers, Matrix) and is_printed(numbers):
            if len(names.parts) == len(numbers.parts) and all(map(is_name, names.parts)):
                return list(map(Equation, names.parts, numbers.parts))
    return []


def is_plain(link: Equation) -> bool:
    """Of the form x = 0, x = y or x = −y, which anyone may stipulate."""
    sides = [unsigned(ungrouped(side)) for side in link.children]
    return all(side == ZERO or is_name(side) for side in sides)


def is_condition(link: Equation, families: Families) -> bool:
    """Whether it says how things are connected, as a fault does, and so holds for one case."""
    if is_plain(link):
        return True
    named = [symbol for symbol in symbols(link) if symbol.name not in _IMMITTANCES]
    roles = [families.roles.get(symbol) for symbol in named]
    return (
        bool(named)
        and all(map(is_signal, named))
        and all(role and role.sequence is None and not role.family.index for role in roles)
        and not (contains(link, ALPHA) or is_measured(link))
        and not has_entries(link)
    )


def given_phase(link: Equation, families: Families) -> Node | None:
    """The phase that it gives by what belongs to no other set, as V_b = a²E does."""
    name, value = ungrouped(link.first), link.second
    role = families.roles.get(name) if isinstance(name, Symbol) else None
    if not role or role.sequence is not None or role.family not in families.ties:
        return None
    others = (families.roles.get(symbol) for symbol in symbols(value))
    is_own = all(not x or (x.family == role.family and x.sequence is None) for x in others)
    is_simple = not any(symbol.name in _IMMITTANCES for symbol in symbols(value))
    return name if is_own and is_simple and name not in symbols(value) else None


def is_worked_on_both_sides(link: Equation) -> bool:
    return not any(is_name(side) or is_number(side) for side in link.children)


def is_like_identity(link: Equation) -> bool:
    """Both sides are worked from the very same quantities."""
    left, right = link.children
    has_work = not any(isinstance(ungrouped(side), Symbol) for side in link.children)
    return has_work and bool(symbols(left)) and set(symbols(left)) == set(symbols(right))


def is_nearly_identity(link: Equation) -> bool:
    """One label keeps the sides from having the same quantities, or turns of one add up to zero."""
    left, right = (set(symbols(side)) for side in link.children)
    if ZERO in link.children:
        return len(left | right) == 1 and contains(link, ALPHA)
    odd = left ^ right
    is_relabelled = len(odd) == 1 and any(s.name == x.name for s in odd for x in left & right)
    return is_relabelled and len(left & right) > 2 and not any(map(is_name, link.children))


def transformed_family(link: Equation, families: Families) -> Symbol | None:
    """The family, if the link gives members of one kind by all three of the other."""
    roles = [families.roles.get(symbol) for symbol in symbols(link)]
    if (
        not 3 <= len(roles) <= 6
        or len({role and role.family for role in roles}) > 1
        or not roles[0]
    ):
        return None
    for single, spread in (link.children, link.children[::-1]):
        core = [ungrouped(f) for f in factors(unsigned(ungrouped(single))) if symbols(f)]
        places = [part for part in walk(spread) if isinstance(part, Symbol)]
        is_row = len(core) == 1 and isinstance(core[0], Symbol | Matrix) and len(places) == 3
        kinds = {families.roles[s].sequence is None for s in symbols(link)}
        if is_row and len(kinds) == 2:
            return roles[0].family
    return None
