"""Slips that no failed proof shows: in a number, a matrix, a fault, or a hollow step."""

from collections.abc import Sequence
from dataclasses import replace

from symfort.checker import numbers, plausible
from symfort.checker.accusation import Accuser
from symfort.checker.chain import Suspect
from symfort.checker.context import Fact
from symfort.checker.edits import Splice
from symfort.checker.former.balls import Substitution, approximate, precision
from symfort.checker.former.points import Refutation
from symfort.checker.former.shapes import is_literal
from symfort.checker.former.system import ContradictionError
from symfort.checker.mending import Mend, find_mends, reread, written
from symfort.checker.names import bound_name
from symfort.checker.outcomes import Outcome
from symfort.checker.repairs import repairs
from symfort.checker.search import Support
from symfort.formula import build
from symfort.formula.tree import (
    ALPHA,
    ONE,
    ZERO,
    Call,
    Equation,
    Matrix,
    Node,
    Number,
    Symbol,
    contains,
    symbols,
    walk,
)
from symfort.formula.units import units_of
from symfort.support.errors import LimitError, UndecidableError

_LONG = 14  # nodes


def wrong_number(accuser: Accuser, suspect: Suspect) -> Outcome | None:
    """For a link whose two sides are fixed numbers. None if they are not."""
    search, context, goal = accuser.search, accuser.context, suspect.goal
    live = context.bearing(goal, context.live)
    own = [search.printed[symbol] for symbol in symbols(goal) if symbol in search.printed]
    is_direct = len(own) == len(symbols(goal)) > 1 and all(
        f.section == context.section for f in own
    )
    printed = (own if is_direct else search.latest_numbers(goal)) if suspect.follows_proof else []
    # Results printed in the same breath are the tightest data: no rounding has piled up on them.
    run = suspect.chain.statement.run
    beside = [f for f in search.latest_numbers(goal) if f.run == run and f.subject in symbols(goal)]
    beside = beside if len(beside) > 1 and not plausible.is_value(goal) else []
    for facts in (
        (beside, live, search.recall.widened(goal, context.live), printed)
        if symbols(goal)
        else ([],)
    ):
        premises = context.premises(facts, goal)
        try:
            comparison = search.compared(goal, premises)
            if comparison.determined:
                found = numbers.mismatch(context.prover, goal, premises)
                break
        except (ContradictionError, UndecidableError) as error:
            if isinstance(error, LimitError) and not symbols(goal):
                raise  # it cannot be a premise, so the limit is all there is to report
            continue
    else:
        return None
    used = tuple(fact for fact in facts if fact.equation in comparison.premises)
    is_recalled = facts is not beside and any(fact not in live for fact in used)
    goes_on = any(fact.offset in suspect.drawn_on for fact in used)
    is_worked_out = (
        suspect.is_inner or suspect.is_derived or goes_on or not plausible.is_value(goal)
    )
    is_stretched = found.is_stretched and not plausible.is_value(goal)
    if used and facts is printed:
        if not (found.is_turned or is_stretched or (is_direct and found.has_one_part_right)):
            return None  # they may belong to another example
    elif is_recalled and not (
        is_worked_out
        and any(map(is_literal, suspect.sides))
        and all(map(search.has_one_value, used))
    ):
        return None
    if plausible.is_value(goal) and any(
        f.subject == plausible.subject(goal)
        and (
            plausible.is_datum(f.equation)
            or (plausible.is_value(f.equation) and not suspect.follows_proof)
        )
        for f in used
    ):
        return None  # new data
    if _is_new_reading(suspect, used):
        return None
    if not is_worked_out and any(fact.kind == "special" for fact in used):
        return None  # new data, for which an earlier equality need not hold
    if numbers.mixes_units(
        [fact.equation for fact in used if plausible.is_value(fact.equation)], goal
    ):
        return None
    is_approximate = suspect.chain.statement.signs[suspect.k].text == "≈"
    if reason := numbers.excuse(
        goal, [fact.equation for fact in used], comparison, found, is_approximate
    ):
        return Outcome("undecided", reason, used)
    units = {unit for link in suspect.chain.links() for unit in units_of(link)}
    data = [units_of(fact.equation) for fact in used if plausible.is_datum(fact.equation)]
    if suspect.follows_proof and data and all(data) and "pu" not in units.union(*data):
        units = set()
    elif beside and facts is beside:
        units -= set.intersection(*(set(units_of(fact.equation)) for fact in beside))
    if symbols(goal) and not (
        found.looks_like_slip or is_stretched or (is_worked_out and not is_recalled and not units)
    ):
        return None
    outcome = accuser.accuse(suspect, set())
    if outcome and (outcome.splices or not any(map(is_literal, suspect.sides))):
        return outcome
    refutation = accuser.refutation(goal, facts)
    if refutation is None:
        return Outcome(
            "undecided", "the sides are close, but do not agree to the digits printed", used
        )
    outcome = Outcome(
        "wrong", "the numbers do not agree, even allowing for rounding", used, refutation=refutation
    )
    return (
        _with_new_digits(accuser, suspect, outcome, facts, found.computed)
        if is_literal(suspect.sides[1])
        else outcome
    )


def _is_new_reading(suspect: Suspect, used: Sequence[Fact]) -> bool:
    """After some words, I₁ = I₂ = 0.58 takes the place of an earlier I₁ = I₂ = I₀ = 0.33."""
    chain = suspect.chain
    return (
        bool(used)
        and all(isinstance(node, Symbol) for node in chain.nodes[:-1])
        and not suspect.is_derived
        and all(fact.run < chain.statement.run for fact in used)
        and all(
            plausible.is_datum(fact.equation)
            or all(isinstance(side, Symbol) for side in fact.equation.children)
            for fact in used
        )
        and sum(plausible.is_datum(fact.equation) for fact in used) == 1
    )


def _with_new_digits(
    accuser: Accuser, suspect: Suspect, outcome: Outcome, facts: Sequence[Fact], value: complex
) -> Outcome:
    """Rewrite one number of a printed result, or else both, to the digits that it had."""
    literal, statement = suspect.sides[1], suspect.chain.statement
    parts = [part for part in walk(literal) if isinstance(part, Number) and part.span]
    if not 0 < len(parts) <= 2:
        return outcome
    options = [
        [_digits(part, new, statement.source.masked) for new in _fitting(literal, part, value)]
        for part in parts
    ]
    singles = [(splice,) for own in options for splice in own]
    for splices in singles + [(a, b) for a in options[0] for b in options[-1] if len(parts) == 2]:
        text = reread(statement, suspect.k + 1, splices)
        node = text and suspect.chain.meant(text)
        if node and accuser.proves(suspect.chain.link(suspect.sides[0], node), facts):
            return replace(outcome, splices=splices, text=text, node=node)
    return outcome


def _fitting(literal: Node, part: Number, value: complex) -> list[float]:
    """What one number of the literal would be, as a part, a modulus or an angle."""
    unit = [p for p in walk(literal) if hasattr(p, "unit")]
    scale = approximate(replace(unit[0], body=ONE)).real if unit else 1  # type: ignore[call-arg]
    is_angle = any(
        isinstance(p, Call) and p.function == "degrees" and part in walk(p) for p in walk(literal)
    )
    angle = (
        abs(approximate(Call(build.of_complex(value), "arg")).real) * 57.29577951308232
        if value
        else 0
    )
    if is_angle:
        return [angle, 360 - angle]
    # The other side may have no units, so the scale is the one that keeps the size.
    sizes = [abs(x) / unit for unit in (scale, 1) for x in (value, value.real, value.imag)]
    return [size for size in sizes if not part.value or 1 / 30 < size / float(part.value) < 30]


def _digits(part: Number, value: float, text: str) -> Splice:
    assert part.span
    old = text[slice(*part.span)]
    point = (
        "{,}" if "{,}" in old else "," if "," in old and "." not in old and part.decimals else "."
    )
    return Splice(*part.span, f"{value:.{part.decimals}f}".replace(".", point))


def _is_fortescue(matrix: Node) -> bool:
    product = build.juxtapose(matrix, Call(matrix, "hermitian"))
    with precision():
        return all(
            (a - b).contains(0)
            for a, b in Substitution().sides(Equation(product, build.diagonal([Number("3")] * 3)))
        )


def wrong_matrix(suspect: Suspect) -> Outcome | None:
    """A definition that is one edit away from a matrix of the transform, and is none itself."""
    side, chain = suspect.sides[1], suspect.chain
    turns = (ONE, ALPHA, build.alpha_power(2))
    matrix = next(
        (part for part in walk(side) if isinstance(part, Matrix) and len(part.parts) == 9), None
    )
    if (
        matrix is None
        or not set(matrix.parts) <= set(turns)
        or matrix.parts.count(ONE) not in (4, 5, 6)
        or _is_fortescue(matrix)
    ):
        return None

    def is_mended(node: Node) -> bool:
        found = next((part for part in walk(node) if isinstance(part, Matrix)), None)
        return (
            found is not None
            and set(found.parts) <= set(turns)
            and found.parts.count(ONE) == 5
            and _is_fortescue(found)
        )

    mends = [(repair, tree) for repair, tree in repairs(side, lambda _: ()) if is_mended(tree)]
    if not mends:
        return None
    repair, node = mends[0]
    change = repair.changes[0]
    splices, text = written(
        chain.statement, suspect.k + 1, side, repair, lambda n: is_mended(chain.meant(n))
    ) or ((), None)
    refutation = Refutation({}, approximate(change.old), approximate(change.new), change.path[-1])
    reason = "this is no matrix of the transform, since its columns are not the three balanced sets"
    return Outcome(
        "wrong",
        reason,
        refutation=refutation,
        span=change.old.span,
        splices=splices,
        node=node,
        text=text,
        has_rivals=len(mends) > 1 and mends[1][0].cost == repair.cost,
    )


def wrong_entry(accuser: Accuser, suspect: Suspect) -> Outcome | None:
    """A name was guessed at, and a sign, a factor or a label aside, nine entries bear it out."""
    goal, context = suspect.goal, accuser.context
    is_written_out = any(
        isinstance(part, Matrix) and len(part.parts) == 9 and len(symbols(part)) > 1
        for part in walk(suspect.sides[1])
    )
    if not is_written_out or not bound_name(suspect.sides[0]):
        return None

    def is_slip(mend: Mend) -> bool:
        change, *more = mend.repair.changes
        old, new = symbols(change.old), symbols(change.new)
        if isinstance(change.old, Symbol) and isinstance(change.new, Symbol):
            labels = [context.families.labelling.sequence(s.index) for s in (*old, *new)]
            return not more and labels == [2, 1]  # Z₁ may rightly stand for Z₂
        return not more and old == new

    facts = accuser.search.with_couplings(goal, context.bearing(goal, context.live))
    for tying in ["", *context.tyings(goal, facts)]:
        found = find_mends(accuser.search, suspect.sides, (1,), suspect.chain.link, facts, tying)
        mends = list(filter(is_slip, found))
        if mends and (refutation := accuser.refutation(goal, facts, tying)):
            return accuser.mended(suspect, mends, facts, refutation)
    return None


def fourth_condition(
    accuser: Accuser, suspect: Suspect, conditions: Sequence[Fact]
) -> Outcome | None:
    """A fault has three conditions. A fourth is wrong unless every symmetrical source obeys it."""
    families, goal = accuser.context.families, suspect.goal
    keys = list(
        dict.fromkeys(
            families.key(s)
            for fact in conditions
            for s in symbols(fact.equation)
            if plausible.is_signal(s)
        )
    )
    currents = [key for key in keys if key.name.upper() in "IJ"]
    if (
        len(keys) != 2
        or len(currents) != 1
        or len(symbols(goal)) != 2
        or any(key not in families.ties for key in keys)
    ):
        return None
    voltage = next(key for key in keys if key not in currents)
    v, i = (families.triple(key.name, (0, 1, 2)) for key in (voltage, currents[0]))
    sources = (ZERO, Symbol("E"), ZERO)
    laws = (
        Equation(v[k], build.subtract(sources[k], build.multiply(Symbol("Z", f"({k})"), i[k])))
        for k in range(3)
    )
    network = [replace(conditions[0], equation=law) for law in laws]
    refutation = accuser.refutation(goal, [*conditions, *network])
    reason = "a fault has three independent conditions, and this is a fourth"
    if refutation is None:
        return None
    return Outcome("wrong", reason, tuple(conditions), refutation=refutation, blamed=0)


def false_implication(
    accuser: Accuser, suspect: Suspect, before: Sequence[Fact], support: Support | None
) -> Outcome | None:
    """After `X = 0 ⇒` stands X written out. It is a slip even if another line makes it true."""
    if not (
        suspect.is_derived and not suspect.is_inner and before and contains(suspect.goal, ALPHA)
    ):
        return None
    statement, premise = suspect.chain.statement, before[0]
    source = statement.source
    is_beside = premise.source is source and source.line(premise.offset) == source.line(
        statement.members[0].start
    )
    if not is_beside or not plausible.is_phase_condition(
        premise.equation, accuser.context.families
    ):
        return None
    if support and (
        not support.facts or any(fact.equation == premise.equation for fact in support.facts)
    ):
        return None
    return None if accuser.search.under(suspect.goal, before) else accuser.against(suspect, before)


def false_identity(accuser: Accuser, suspect: Suspect, support: Support) -> Outcome | None:
    """A step of algebra, or of the transform, is suspect if it holds only because all vanishes."""
    if not support.facts:
        return None
    goal, (left, right) = suspect.goal, (set(symbols(side)) for side in suspect.sides)
    is_long = suspect.is_inner or len(walk(goal)) > _LONG
    is_algebra = (
        is_long and left == right and not any(isinstance(side, Symbol) for side in suspect.sides)
    )
    is_transform = (
        len(left | right) in (3, 4)
        and len(accuser.context.keys(goal)) == 1
        and contains(goal, ALPHA)
    )
    search = accuser.search
    is_hollow = (
        (is_algebra and search.is_vacuous(goal, support, whole_sides=True))
        or (is_transform and search.vanishing(goal, support) > 1)
        or (
            not suspect.is_inner and plausible.has_form_of_transform(goal, accuser.context.families)
        )
    )
    return accuser.against(suspect, ()) if is_hollow else None
