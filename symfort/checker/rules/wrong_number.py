"""A worked result is outside its rounding, or the numbers put in do not fit the formula."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, permutations

from symfort.checker import forms
from symfort.checker.numeric.arithmetic import (
    Gap,
    bare,
    gap_between,
    isolated,
    powers_of,
    table_of,
    value_in,
    with_numbers,
)
from symfort.checker.numeric.history import put_in
from symfort.checker.numeric.rereadings import (
    holds_otherwise,
    worked_value,
)
from symfort.checker.repair.changes import Change, Path, Repair, sites
from symfort.checker.repair.mends import Mend, Test, find_mends
from symfort.checker.repair.numbers import number_for, recomputed
from symfort.checker.roles import CONSTANT, DATUM, WORKED
from symfort.checker.rules.case import Case, Diagnosis, Rule
from symfort.checker.scopes import Fact
from symfort.checker.solver import FAILURES, Standing, holds_at
from symfort.exact.balls import Substitution
from symfort.exact.rounding import ENOUGH_DIGITS, is_printed
from symfort.formula.build import factors, juxtapose, unsigned
from symfort.formula.plain import plain
from symfort.formula.tree import (
    Equation,
    Negative,
    Node,
    Number,
    Product,
    Sum,
    Symbol,
    symbols,
    ungrouped,
    walk,
)
from symfort.proof.witness import Refutation
from symfort.support.messages import say

_ORDERS = 24


def check(case: Case) -> Diagnosis | None:
    if case.role == CONSTANT:
        return (
            _arithmetic(case, case.goal)
            if forms.is_measured(case.goal) and not case.names
            else None
        )
    if (numbers := forms.in_proportion(case.goal)) and case.link.is_inner:
        return _arithmetic(case, numbers)
    if case.role == WORKED:
        return _lost_sign(case) or _against_data(case)
    if case.role == DATUM:
        return _lost_sign(case) or _one_symbol_two_numbers(case) or _against_conditions(case)
    return _coefficient(case, case.standing) if case.standing else None


def _coefficient(case: Case, standing: Standing) -> Diagnosis | None:
    """Terms were collected, and all but one decimal coefficient come out exactly."""
    link, facts, unknown = case.link, case.scope.facts, Symbol("□")
    if not standing.is_near or case.names or link.is_approximate or len(symbols(case.goal)) < 3:
        return None
    for path, printed, _ in sites(case.goal):
        if not (isinstance(printed, Number) and printed.decimals and printed.span):
            continue
        solved = isolated(unknown, Equation(*_put(case.goal, path, printed, unknown).children))
        value = solved and case.search.solver.constant(solved.second, facts)
        if not value or value.imag or value.real < 0:
            continue
        right = Number(f"{value.real:.{printed.decimals}f}")
        mended = Equation(*_put(case.goal, path, printed, right).children)
        is_exact = case.test_under(facts)(mended)
        if is_exact and right != printed and (refutation := _refutation(case, facts)):
            repair = Repair(1, (Change(path[1:], printed, right),))
            mends, uses = [Mend(link, path[0], repair, mended, 1)], standing.bearing
            reason = say("the lines before give another coefficient; is a digit wrong?")
            return Diagnosis(False, reason, refutation, uses, mends, case.test_under(facts), facts)
    return None


def _put(link: Equation, path: Path, old: Node, new: Node) -> Node:
    return Repair(0, (Change(path, old, new),)).applied(link)


def _test(case: Case, facts: Sequence[Fact]) -> Test:
    return lambda link: bool(case.search.calculator.by_arithmetic(case.resolved(link), facts))


def _refutation(case: Case, facts: Sequence[Fact], gap: Gap | None = None) -> Refutation | None:
    """Without units, where the numbers come nearer to agreeing so."""
    goal = case.goal
    if gap and gap.is_bare:
        goal, facts = bare(goal), [replace(fact, equation=bare(fact.equation)) for fact in facts]
    found = case.search.solver.refutation(goal, facts)
    return found and found.showing(symbols(goal))


def _arithmetic(case: Case, goal: Equation) -> Diagnosis | None:
    link = case.link
    gap = gap_between(goal, goal, link.is_approximate)
    is_conversion = all(map(is_printed, goal.children))
    if gap.size == "explained" or (is_conversion and not link.is_inner):
        return None
    if holds_otherwise(link, goal):
        return None
    if (refutation := _refutation(case, (), gap)) is None:
        return None
    holds = _test(case, ())
    working = case.mends(holds, only=0)[:1]
    result = recomputed(link, refutation, gap.is_bare)
    slipped = [mend for mend in case.mends(holds, only=1)[:1] if _turns_a_sign(mend)]
    is_suggested = bool(working and not slipped) or _is_used_later(case)
    is_result_sound = _formula_gives(case, goal.second) or (
        is_suggested and not _formula_gives(case, goal.first)
    )
    result = slipped or result
    mends = [*working, *result] if is_result_sound else [*result, *working]
    is_certain = gap.size == "certainly" and not runs_on(case) and not is_conversion
    is_certain &= not _is_count(goal)
    reason = (
        say("the working does not give this result")
        if is_certain
        else say("the working gives a slightly different result; is a digit wrong?")
    )
    return Diagnosis(
        is_certain, reason, refutation, (), mends, holds, blamed=(link, 0 if is_result_sound else 1)
    )


def _turns_a_sign(mend: Mend) -> bool:
    return all(unsigned(change.old) == unsigned(change.new) for change in mend.repair.changes)


def _is_count(goal: Equation) -> bool:
    """Turns, cells and poles are rounded up or down to a whole number."""
    count = ungrouped(goal.second)
    if not isinstance(count, Number) or count.decimals or count.value < 2:
        return False
    return abs(worked_value(goal) - float(count.value)) < 0.999


def _lost_sign(case: Case) -> Diagnosis | None:
    """A formula and its numbers side by side, as where the sign between them was lost."""
    left, result = case.goal.children
    parts = factors(left)
    cut = (
        max(k for k, part in enumerate(parts) if symbols(part)) + 1 if symbols(left) else len(parts)
    )
    if cut == len(parts) or not is_printed(result) or all(map(is_printed, parts[cut:])):
        return None
    numbers = Equation(juxtapose(*parts[cut:]), result)
    if gap_between(numbers, numbers).size != "explained" or not forms.is_measured(numbers.first):
        return None
    facts = case.search.calculator.numbers(case.goal, case.scope) or ()
    if (refutation := _refutation(case, facts)) is None:
        return None
    formula = juxtapose(*parts[:cut])
    is_certain = all(s or n in walk(formula) for s, n in _mirrored(formula, numbers.first))
    reason = (
        say("a sign of equality is missing between the formula and its numbers")
        if is_certain
        else say("the numbers alone give this result; is a sign of equality missing before them?")
    )
    return Diagnosis(is_certain, reason, refutation, facts, blamed=(case.link, 0))


def _formula_gives(case: Case, side: Node) -> bool:
    """Whether the formula before the numbers has this value, by the data."""
    formula = next((x for x in case.link.sides_so_far()[:0:-1] if symbols(x)), None)
    facts = case.search.calculator.numbers(formula, case.scope) if formula else None
    return formula is not None and facts is not None and _test(case, facts)(Equation(formula, side))


def _is_used_later(case: Case) -> bool:
    digits = getattr(ungrouped(case.goal.second), "digits", None)
    text, end = case.link.statement.source.masked, case.link.statement.members[-1].end
    return digits is not None and digits in text[end : end + 2000]


def runs_on(case: Case) -> bool:
    """In 3·4 = 12 + 5 = 17 the sign only means "gives"."""
    left, right = case.goal.children
    parts = factors(unsigned(right)) if isinstance(unsigned(right), Product) else right.children[:1]
    own = (x for part in parts for x in (part, Negative(part)) if not symbols(part))
    is_scaled = set(factors(unsigned(left))) < set(factors(unsigned(right)))
    is_part = any(_test(case, ())(Equation(left, part)) for part in own)
    return not is_printed(right) and (is_scaled or is_part)


def _against_data(case: Case) -> Diagnosis | None:
    link, goal = case.link, case.goal
    facts = case.search.calculator.numbers(goal, case.scope)
    if facts is None:
        return None
    other_powers = [fact for fact in facts if link.is_inner and _has_other_power(fact, goal)]
    has_other_power = bool(other_powers) and not put_in(*goal.children)  # or else the data are new
    if any(fact.is_doubted for fact in facts) and not has_other_power:
        return None
    gap = gap_between(goal, with_numbers(goal, facts), link.is_approximate)
    if gap.size == "explained" or (refutation := _refutation(case, facts, gap)) is None:
        return None
    holds = _test(case, facts)
    if forms.data_in(goal):
        return _after_working(case, facts, refutation, gap)
    if not symbols(goal.first) or not link.is_inner:
        return None  # an equation to be solved
    data = [fact for fact in facts if fact.subject in symbols(goal) and fact.kind == "datum"]
    if is_printed(goal.second):
        if not case.are_own([fact for fact in facts if fact.kind == "datum"]):
            return None
        if holds_otherwise(link, with_numbers(goal, facts)):
            return None
        reason = say("the data of the lines before give another result; have they changed?")
        mends = recomputed(link, refutation, gap.is_bare)
        return Diagnosis(False, reason, refutation, facts, mends, holds)
    if len(data) < len(symbols(goal)):
        return None
    is_certain = gap.size == "certainly" and has_other_power
    is_certain &= any(map(_has_telling_digits, other_powers))
    if not (has_other_power or all(_is_put_in(fact, goal.second) for fact in data)):
        return None
    is_borne_out = link.after is not None and _test(case, ())(link.after.equation)
    mends = find_mends(link, case.siblings, holds, (0, 0.6) if is_borne_out else (0.6, 0))
    reason = (
        say("a number is put in with another power than its symbol has")
        if is_certain
        else say("these numbers do not fit the formula and its data; which of the two is meant?")
    )
    return Diagnosis(is_certain, reason, refutation, facts, mends[:2], holds)


def _has_other_power(datum: Fact, goal: Equation) -> bool:
    """A factor may be a convention, or a unit that words supply. A square cannot be."""
    numbers = [part for part in walk(value_in(datum)) if isinstance(part, Number)]
    if len(numbers) != 1 or datum.subject is None or numbers[0].value <= 10:
        return False
    stated, used = [*powers_of(datum.subject, goal.first)], [*powers_of(numbers[0], goal.second)]
    return len(stated) == len(used) == 1 and stated != used and abs(stated[0] * used[0]) > 1


def _has_telling_digits(datum: Fact) -> bool:
    """A round number may come again by chance, as that of another quantity."""
    numbers = (part for part in walk(value_in(datum)) if isinstance(part, Number))
    return any(len(x.digits.replace(".", "").strip("0")) >= ENOUGH_DIGITS for x in numbers)


def _is_put_in(datum: Fact, numbers: Node) -> bool:
    """Whether the digits of a datum stand among the numbers, which shows that it is in force."""

    def digits(node: Node) -> set[str]:
        return {p.digits.replace(".", "").strip("0") for p in walk(node) if isinstance(p, Number)}

    return bool((digits(value_in(datum)) - {"1"} or {"1"}) & digits(numbers))


def _after_working(
    case: Case, facts: Sequence[Fact], refutation: Refutation, gap: Gap
) -> Diagnosis | None:
    """A name that was just set equal to a calculation, and now to its result."""
    last = facts[-1]
    if not (last.link and last.link in case.earlier[-1:]) or is_printed(value_in(last)):
        return None
    if symbols(value_in(last)) and not case.are_own(facts):
        return None
    if not is_printed(case.goal.second) or gap.size != "certainly":
        return None
    result = case.goal.second

    def holds(link: Equation) -> bool:
        return _test(case, facts[:-1])(Equation(link.second, result))

    mends = find_mends(last.link, case.siblings, holds, (None, 0))[:1]
    mends += recomputed(case.link, refutation, gap.is_bare)
    reason = say("the line before does not give this result; is one of the two mistyped?")
    return Diagnosis(False, reason, refutation, facts, mends, holds)


def _against_conditions(case: Case) -> Diagnosis | None:
    """A final answer, however many steps were left out."""
    name = case.goal.first
    if (
        not is_printed(case.goal.second)
        or (case.link.is_inner and forms.is_name(case.link.sides_so_far()[-2]))
        or not forms.data_in(case.goal)
        or (name in case.scope.values and case.scope.owns(case.scope.values[name]))
    ):
        return None
    try:
        facts = case.search.calculator.solved_with_data(case.goal, case.scope)
    except FAILURES:
        return None
    refutation = _refutation(case, facts) if facts else None
    if not facts or refutation is None or not case.are_own([f for f in facts if f.kind != "law"]):
        return None
    if not case.search.solver.is_alive(case.goal, facts):
        return None
    value = Equation(number_for(refutation.left), case.goal.second)
    if gap_between(value, value, case.link.is_approximate).size != "certainly":
        return None
    uses = case.search.solver.standing(case.goal, facts).bearing
    is_certain = any(fact.kind == "given" for fact in uses) and case.are_own(uses)
    reason = (
        say("the data and the conditions give another answer")
        if is_certain
        else say("the data and the conditions give another answer; is this a new case?")
    )

    def holds(link: Equation) -> bool:
        return _test(case, ())(Equation(value.first, link.second))

    return Diagnosis(is_certain, reason, refutation, uses, recomputed(case.link, refutation), holds)


def _one_symbol_two_numbers(case: Case) -> Diagnosis | None:
    """Where the numbers mirror the formula, each symbol must get one number."""
    pairs = list(_mirrored(*case.goal.children)) if case.link.is_inner else []
    first = dict(reversed(pairs))
    for symbol, number in pairs:
        is_temperature = symbol and symbol.name in "Tθ"  # in kelvins, and in a difference in °C
        if symbol and symbol.index and not is_temperature and _differ(number, first[symbol]):
            facts = [
                Fact(Equation(s, n), "datum", case.scope.number, case.link, s)
                for s, n in first.items()
                if s
            ]
            if None in first or _fits_in_another_order(case):
                return None
            if refutation := _refutation(case, facts):
                reason = say(
                    "{symbol} stands for two different numbers here",
                    symbol=plain(symbol),
                )
                return Diagnosis(True, reason, refutation, blamed=(case.link, 0))
    return None


def _fits_in_another_order(case: Case) -> bool:
    """The data of its own scope keep their symbols."""
    formula, numbers = case.goal.children
    own = (fact for fact in case.scope.values.values() if case.scope.owns(fact))
    data = {name: x for name, x in table_of(list(own)).items() if x in walk(numbers)}
    return any(True for _ in _tables(formula, numbers, data))


def _differ(first: Node, second: Node) -> bool:
    """By more than a prefix, a rounding or a change to polar form."""
    both = Equation(first, second)
    if first == second or holds_at(both, Substitution()):
        return False
    return gap_between(both, both).size != "explained"


def _tables(formula: Node, numbers: Node, table: dict[Node, Node]) -> Iterator[dict[Node, Node]]:
    """Each way to give every symbol one number, with terms and factors in any order."""
    formula, numbers = ungrouped(formula), ungrouped(numbers)
    if isinstance(formula, Symbol):
        if table.get(formula, numbers) == numbers:
            yield {**table, formula: numbers}
    elif type(formula) is type(numbers) and len(formula.children) == len(numbers.children):
        orders = _ORDERS if isinstance(formula, Sum | Product) else 1
        for order in islice(permutations(numbers.children), orders):
            found = [table]
            for own, put in zip(formula.children, order, strict=True):
                found = [more for x in found[:_ORDERS] for more in _tables(own, put, x)]
            yield from found


def _mirrored(formula: Node, numbers: Node) -> Iterator[tuple[Symbol | None, Node]]:
    """Each symbol with the number in its place, and `None` where the two differ in shape."""
    formula, numbers = ungrouped(formula), ungrouped(numbers)
    if isinstance(formula, Symbol) and is_printed(numbers):
        yield formula, numbers
    elif type(formula) is type(numbers) and len(formula.children) == len(numbers.children):
        for pair in zip(formula.children, numbers.children, strict=True):
            yield from _mirrored(*pair)
    else:
        yield None, numbers


RULE = Rule(
    "wrong-number",
    "A worked result is outside its rounding, or the numbers put in do not fit the formula.",
    "Arithmetic that is off by more than 1%, and by more than the rounding of any of its numbers "
    "can explain, is wrong. A smaller gap is a query. So is a number that disagrees with the data, "
    "formulas and conditions of its own scope, since words may have changed those. A factor that a "
    "missing unit would explain, or a modulus in place of a phasor, is never reported.",
    check,
    flagged=(
        r"$$R = \frac{900}{3 \cdot 1.5} = 133.3$$",
        r"$$I = 0.25 V_1 + 4(V_1 - V_2) + 2(V_1 - V_3)$$ and so $$I = 6.52 V_1 - 4 V_2 - 2 V_3$$",
        r"With $U = 120$ and $I = 3$, $$R = \frac{U}{I} = 52.5$$",
    ),
    spared=(r"$$U = \frac{11}{\sqrt3} = 6350\,\text{V}$$", r"$$I = \frac{100}{3 + j4} = 20.0$$"),
)
