"""The search for a proof or a counterexample where a premise makes a quantity infinite."""

from collections.abc import Iterator
from contextlib import suppress

from symfort.exact.balls import precision, to_complex
from symfort.exact.infinity import Limit
from symfort.exact.signs import is_inequality
from symfort.exact.textbook import textbook
from symfort.formula import build
from symfort.formula.build import unfold
from symfort.formula.tree import (
    INFINITY,
    ZERO,
    Condition,
    Equation,
    Node,
    Number,
    Power,
    Premise,
    Symbol,
    contains,
    symbols,
    walk,
)
from symfort.proof import kernel
from symfort.proof.definitions import table_of
from symfort.proof.entries import Search
from symfort.proof.kernel import Proved
from symfort.proof.nonzero import nonzero_factors
from symfort.proof.points import Point
from symfort.proof.prover import Premises, Prover
from symfort.proof.system import IMMITTANCES, ContradictionError, reluctance
from symfort.proof.witness import Refutation, refutation, refutation_at_infinity
from symfort.support.errors import UndecidableError

_SIZES = (40, 80)  # the powers of ten at which the way to infinity is sampled
_ORDINARY_DIGITS = 12  # beside a longer number, those sizes would not be large
_BITS = 1536
_ATTEMPTS = (0, 1, 4, 7)


def finite_form(equation: Equation, limit: Limit, is_goal: bool = False) -> Equation:
    if not limit.touches(equation):
        return equation
    return Equation(textbook(limit.value(equation, is_goal)), ZERO)


def proof_at_infinity(
    goal: Equation, premises: Premises, limit: Limit, search: Search, prover: Prover
) -> Proved:
    """`premises` are the others. Raises `UndecidableError` with the reason for having none."""
    for condition in filter(is_inequality, premises):
        is_floor = condition.first in limit.infinite and not limit.touches(condition.second)
        if limit.touches(condition) and not is_floor:
            raise UndecidableError("a premise bounds an infinite quantity")
    try:
        return _proof(goal, premises, limit, search)
    except UndecidableError:
        with suppress(UndecidableError):
            if proved := _proof_with_definitions(goal, premises, limit, search):
                return proved
        with suppress(UndecidableError):
            if equals := prover.growing(lambda: list(_solutions(goal, premises, limit, prover))):
                solved = Equation(*unfold(goal, table_of(equals)).children)
                return kernel.unfolded(goal, _proof(solved, premises, limit, search), equals)
        with suppress(UndecidableError):
            squares = _proof(kernel.squared(goal), premises, limit, search)
            if proved := kernel.signed(goal, squares, premises):
                return proved
        with suppress(UndecidableError):  # it may hold all along the way
            if (proved := search(goal, premises)) and proved.premises:
                return proved
        raise


def _proof(goal: Equation, premises: Premises, limit: Limit, search: Search) -> Proved:
    sources = {finite_form(p, limit): p for p in premises if isinstance(p, Equation)}
    finite: Premises = [
        *(p for p in premises if isinstance(p, Condition) and not limit.touches(p)),
        *sources,
    ]
    try:
        proved = search(finite_form(goal, limit, True), finite)
    except ContradictionError:
        raise UndecidableError("the other quantities cannot all stay finite") from None
    if proved is None:
        raise UndecidableError("it was not shown to hold in the limit")
    proved = kernel.at_infinity(goal, proved, limit, sources)
    if any(search(Equation(factor, ZERO), finite) for factor in nonzero_factors(proved.nonzero)):
        raise UndecidableError("a divisor vanishes in the limit")
    return proved


def _solutions(
    goal: Equation, premises: Premises, limit: Limit, prover: Prover
) -> Iterator[Proved]:
    """Z I has no limit by itself, but has one with the value of I put in."""
    for symbol in (s for s in symbols(goal) if s not in limit.infinite):
        value = textbook(prover.system(premises).value(prover.algebra.scalar(symbol)), False)
        if limit.touches(value) and (proved := prover.prove(Equation(symbol, value), premises)):
            yield proved


def _proof_with_definitions(
    goal: Equation, premises: Premises, limit: Limit, search: Search
) -> Proved | None:
    """An impedance such as Z₀ = Z + 3Z_n grows with Z_n, so its definition is put in."""
    growing = [premise for premise in premises if _defines_infinite(premise, limit)]
    if not growing:
        return None
    equals = [kernel.given(premise) for premise in growing if isinstance(premise, Equation)]
    table, rest = table_of(equals), [premise for premise in premises if premise not in growing]
    if any(not table.keys().isdisjoint(symbols(p)) for p in rest if isinstance(p, Condition)):
        return None
    others: Premises = [
        p if isinstance(p, Condition) else Equation(*unfold(p, table).children) for p in rest
    ]
    proved = _proof(Equation(*unfold(goal, table).children), others, limit, search)
    return kernel.unfolded(goal, proved, equals, rest)


def _defines_infinite(premise: Premise, limit: Limit) -> bool:
    """V = Z I does not, since it is I that gives way."""
    name, value = premise.children
    if isinstance(premise, Condition) or not isinstance(name, Symbol) or limit.touches(name):
        return False
    growth = Equation(value, INFINITY)
    with suppress(UndecidableError):
        is_forced = not nonzero_factors(limit.nonzero(growth, is_goal=True))
        return not limit.value(growth, is_goal=True) and (is_forced or name.name in IMMITTANCES)
    return False


def counterexample_at_infinity(
    goal: Equation, premises: Premises, limit: Limit, prover: Prover
) -> Refutation | None:
    nodes = [goal, *premises]
    if any(contains(node, INFINITY) or any(map(_is_huge, walk(node))) for node in nodes):
        return None
    for attempt in _ATTEMPTS:
        with suppress(UndecidableError, ContradictionError), precision(_BITS):
            held = list(_held_still(premises, limit, prover, attempt))
            near, far = (
                refutation(
                    goal, premises, _point(premises, held, limit, size, prover, attempt).value_of
                )
                for size in _SIZES
            )
            if near and far and (found := refutation_at_infinity(near, far, limit.infinite)):
                return found
    return None


def _is_huge(node: Node) -> bool:
    if isinstance(node, Power) and not symbols(node):
        return abs(build.integer_value(node.second) or 0) > _ORDINARY_DIGITS
    return isinstance(node, Number) and len(node.digits) > _ORDINARY_DIGITS


def _held_still(
    premises: Premises, limit: Limit, prover: Prover, attempt: int
) -> Iterator[Equation]:
    """Values for the symbols that stay free in the limit, as V does in V = Z I."""
    equations = [premise for premise in premises if isinstance(premise, Equation)]
    with suppress(UndecidableError, ContradictionError):
        point = Point(prover.system([finite_form(e, limit) for e in equations]), attempt)
        for symbol in (s for e in equations for s in symbols(e) if s not in limit.infinite):
            point.value_of(symbol)
        for symbol in sorted(point.drawn, key=reluctance, reverse=True):
            yield Equation(symbol, build.of_complex(to_complex(point.drawn[symbol])))


def _point(
    premises: Premises, held: Premises, limit: Limit, size: int, prover: Prover, attempt: int
) -> Point:
    names = dict.fromkeys(s for premise in limit.premises for s in symbols(premise))
    far = [Equation(name, build.number((k + 1) * 10**size)) for k, name in enumerate(names)]
    system = prover.system([*far, *premises])
    for value in held:
        with suppress(ContradictionError):
            system = prover.extended(system, value)
    return Point(system, attempt)
