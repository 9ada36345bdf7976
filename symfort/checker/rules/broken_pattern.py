"""A law differs from its two siblings, or a rotation has lost its j or its e."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations

from symfort.checker import forms
from symfort.checker.repair.changes import Change, Repair, sites
from symfort.checker.repair.mends import Mend, find_mends
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.checker.scopes import Fact
from symfort.formula.build import factors, unsigned
from symfort.formula.tree import (
    EULER,
    PI,
    Equation,
    Fraction,
    J,
    Matrix,
    Negative,
    Node,
    Power,
    Product,
    Sum,
    Symbol,
    contains,
    map_children,
    replace_nodes,
    symbols,
    walk,
)
from symfort.support.messages import say

_USUAL_LABELS = (("a", "b", "c"), ("A", "B", "C"))


def check(case: Case) -> Diagnosis | None:
    patterns = (_rotation, _lost_factor, _third_law, _third_term, _member_twice)
    return next(filter(None, (pattern(case) for pattern in patterns)), None)


def _lost_factor(case: Case) -> Diagnosis | None:
    """A factor of the side before, which this side lacks and the side after has again."""
    link, (before, middle) = case.link, case.goal.children
    if not (link.is_inner and link.after) or forms.is_name(middle):
        return None
    own, later = set(symbols(middle)), set(symbols(link.after.equation.second))
    lost = (set(symbols(part)) for part in factors(unsigned(before)))
    if not own <= later & set(symbols(before)) or not any(x and x <= later - own for x in lost):
        return None
    refutation = case.refutation(())
    reason = say("a factor drops out of the chain here, and comes back; is it missing?")
    return Diagnosis(False, reason, refutation) if refutation else None


def _rotation(case: Case) -> Diagnosis | None:
    link = case.link
    for path, node, _ in sites(link.equation.second):
        if not (isinstance(node, Power) and node.span):
            continue
        base, exponent = node.children
        if base == EULER and not symbols(exponent) and _is_a_share_of_a_turn(exponent):
            inner = unsigned(exponent)
            change = Change((*path, 1, *(0,) * (inner is not exponent)), inner, Product((J, inner)))
            reason = say("this exponent is an angle, but has no j; is a rotation meant?")
        elif isinstance(base, Symbol) and contains(exponent, J) and contains(exponent, PI):
            change = Change(path, node, Product((base, Power(EULER, exponent))))
            reason = say("a quantity is raised to an imaginary angle; is an e missing?")
        else:
            continue
        repair = Repair(1, (change,))
        mended = Equation(link.equation.first, repair.applied(link.equation.second))
        refutation = case.search.solver.refutation(case.goal, [Fact(mended, "given")])
        return Diagnosis(False, reason, refutation, (), [Mend(link, 1, repair, mended, 1)])
    return None


def _is_a_share_of_a_turn(exponent: Node) -> bool:
    is_share = contains(exponent, PI) and any(isinstance(part, Fraction) for part in walk(exponent))
    has_degrees = any(getattr(part, "function", "") == "degrees" for part in walk(exponent))
    has_root = any(getattr(part, "function", "") == "sqrt" for part in walk(exponent))
    return (is_share or has_degrees) and not (
        contains(exponent, J) or has_root or forms.is_measured(exponent)
    )


def _label_sets(case: Case) -> list[Sequence[str]]:
    labelling = case.families.labelling
    sequences = labelling.sequences if case.families.votes else ()
    phases = labelling.phases if case.families.votes else ()
    return list(dict.fromkeys([*sequences, *phases, *_USUAL_LABELS]))


def _third_law(case: Case) -> Diagnosis | None:
    """Two links beside it say what it should be, and it misses that by one label or one sign."""
    goal = case.link.equation
    if len(symbols(goal)) < 3 or not any(map(forms.is_signal, symbols(goal))):
        return None
    alike = [x for x in case.beside if len(walk(x.equation)) - len(walk(goal)) in (-1, 0, 1)]
    laws = [link.equation for link in alike]
    thirds = [
        (third, first, second)
        for first, second in combinations(alike, 2)
        if len(set(symbols(first.equation)) - set(symbols(second.equation))) > 1
        for labels in _label_sets(case)
        if isinstance(third := _third(first.equation, second.equation, labels), Equation)
    ]
    if any(third == goal for third, *_ in thirds):
        return None
    for third, first, second in thirds:
        if (
            third not in laws
            and len(symbols(third)) == len(symbols(first.equation))
            and _is_slip(goal, third, case)
        ):
            uses = [Fact(x.equation, "law", case.scope.number, x) for x in (first, second)]
            reason = say("the same law differs for the other two labels; is this one mistyped?")
            return _towards(case, third, reason, uses)
    return None


def _third_term(case: Case) -> Diagnosis | None:
    """The three powers of a system are written alike and add up, whatever the connection."""
    goal = case.link.equation
    for total in (
        part for part in walk(goal.second) if isinstance(part, Sum) and len(part.parts) == 3
    ):
        for k, term in enumerate(total.parts):
            first, second = total.parts[:k] + total.parts[k + 1 :]
            if (
                not isinstance(first, Product)
                or len(set(symbols(first)) - set(symbols(second))) != 2
            ):
                continue
            if not any(getattr(part, "function", "") == "conj" for part in first.parts):
                continue
            for labels in _label_sets(case):
                third = _third(first, second, labels)
                if third and len(list(_differences(term, third))) == 1:
                    whole = total.rebuilt([*total.parts[:k], third, *total.parts[k + 1 :]])
                    reason = say(
                        "one of three like terms differs from the other two; is it mistyped?"
                    )
                    return _towards(
                        case,
                        Equation(goal.first, replace_nodes(goal.second, {total: whole})),
                        reason,
                        (),
                    )
    return None


def _member_twice(case: Case) -> Diagnosis | None:
    """Three places for the members of one set, of which one stands twice and one not at all."""
    goal, families = case.link.equation, case.families
    if not families.votes or case.link.is_inner:
        return None
    for part in (part for part in walk(goal) if isinstance(part, Sum | Matrix)):
        places = [
            x
            for term in part.parts
            for x in walk(term)
            if isinstance(x, Symbol) and x in families.roles
        ]
        for family in dict.fromkeys(families.roles[x].family for x in places):
            own = [x for x in places if families.roles[x].family == family]
            is_spread = all(sum(x in own for x in walk(term)) < 2 for term in part.parts)
            is_set = family in families.ties or (
                isinstance(part, Matrix) and part.parts == tuple(own)
            )
            if len(own) != 3 or len(set(own)) != 2 or not (is_spread and is_set):
                continue
            missing = [
                x for x in case.siblings(own[0]) if x not in own and x in families.members[family]
            ]
            if len(missing) == 1 and own[0] != own[2]:
                twice = next(x for x in own if own.count(x) > 1)
                if not case.test_under(case.scope.facts)(Equation(twice, missing[0])):
                    reason = say(
                        "one member of a set stands twice, and one never; is a label wrong?"
                    )
                    return _in_order(case, own, missing[0], reason)
    return None


def _in_order(case: Case, own: Sequence[Symbol], missing: Symbol, reason: str) -> Diagnosis | None:
    """The missing member goes where the usual order has it."""
    roles = case.families.roles

    def rank(symbol: Symbol) -> int:
        role = roles[symbol]
        return (
            role.phase or 0
            if role.sequence is None
            else case.search.reading.names.order.index(role.sequence)
        )

    misplaced = own[rank(missing)] if own.count(own[rank(missing)]) > 1 else own[1]

    def changed(node: Node) -> Node:
        return missing if node is misplaced else map_children(node, changed)

    return _towards(case, Equation(*changed(case.link.equation).children), reason, ())


def _towards(case: Case, expected: Equation, reason: str, uses: Sequence[Fact]) -> Diagnosis | None:
    def holds(link: Equation) -> bool:
        return link == expected

    def siblings(symbol: Symbol) -> list[Symbol]:
        return [s for s in symbols(expected) if s.name == symbol.name and s != symbol]

    refutation = case.refutation([Fact(case.resolved(expected), "given")])
    mends = find_mends(case.link, siblings, holds)
    return Diagnosis(False, reason, refutation, uses, mends, holds) if refutation else None


@lru_cache(4096)  # each pair of links is met again from every link beside them
def _third(first: Node, second: Node, labels: Sequence[str]) -> Node | None:
    """The tree with the third label wherever these two differ in one, if that is all."""
    if isinstance(first, Symbol) and isinstance(second, Symbol):
        index = _third_label(first.index, second.index, labels)
        upper = _third_label(first.upper, second.upper, labels)
        is_alike = replace(first, index=second.index, upper=second.upper) == second
        if index is None or upper is None or not is_alike:
            return None
        return replace(first, index=index, upper=upper, span=None)
    if len(first.children) != len(second.children) or first.rebuilt(second.children) != second:
        return None
    children = [_third(*pair, labels) for pair in zip(first.children, second.children, strict=True)]
    return None if None in children else first.rebuilt([child for child in children if child])


@lru_cache(1024)
def _third_label(first: str, second: str, labels: Sequence[str]) -> str | None:
    """Labels such as L1 and (2) differ in one character."""
    signs = {sign for label in labels for sign in label if not all(sign in x for x in labels)}
    pairs = zip(first, second, strict=False)
    rests = [{one} if one == other else signs - {one, other} for one, other in pairs]
    is_plain = len(first) == len(second) and all(len(rest) == 1 for rest in rests)
    return "".join(rest.pop() for rest in rests) if is_plain else None


def _differences(first: Node, second: Node) -> Iterator[tuple[Node, Node]]:
    if first != second:
        is_alike = first.children and len(first.children) == len(second.children)
        if is_alike and first.rebuilt(second.children) == second:
            for pair in zip(first.children, second.children, strict=True):
                yield from _differences(*pair)
        else:
            yield first, second


def _is_slip(goal: Node, expected: Node, case: Case) -> bool:
    """One label is off, or the sign of a later term. Z₂ may rightly be Z₁."""
    found = list(_differences(goal, expected))
    if len(found) != 1:
        return False
    old, new = found[0]
    if isinstance(old, Symbol) and isinstance(new, Symbol):
        own = old.index + old.upper
        if not own or replace(old, index=new.index, upper=new.upper) != new:
            return False
        if all((s.index + s.upper).startswith(own) for s in symbols(goal) if s.index or s.upper):
            return False  # with one label throughout, it is the likeliest of the three
        roles = [case.families.labelling.sequence(s.index or s.upper) for s in (old, new)]
        return forms.is_signal(old) or roles != [1, 2]
    later = (term for part in walk(goal) if isinstance(part, Sum) for term in part.parts[1:])
    is_sign = unsigned(old) == unsigned(new) and isinstance(old, Negative) != isinstance(
        new, Negative
    )
    return is_sign and case.is_about_sets and any(term is old for term in later)


RULE = Rule(
    "broken-pattern",
    "A law differs from its two siblings, or a rotation has lost its j.",
    "A law is often written three times, once for each phase or sequence, and so is each term of "
    "a power. Where the third misses the pattern by one label or one sign, it gets a query. So "
    "does an exponential of a plain angle with no j, and an imaginary angle with no e.",
    check,
    flagged=(
        "$$U_a = Z_a I_a$$ $$U_b = Z_b I_c$$ $$U_c = Z_c I_c$$",
        r"$$u_b = U e^{-2\pi/3}$$",
        "$$S = U_a I_a^* - U_b I_b^* + U_c I_c^*$$",
    ),
    spared=(r"$$k = e^{-\pi}$$", "$$V_0 = Z_0 I_0$$ $$V_1 = Z_1 I_1$$ $$V_2 = Z_1 I_2$$"),
)
