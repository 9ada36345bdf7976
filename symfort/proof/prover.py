"""Exact proofs and counterexamples for one equation, with the work shared between questions."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import product
from typing import TypeVar

from symfort.exact.algebra import Algebra
from symfort.exact.balls import BITS, Ball, Substitution, precision
from symfort.exact.element import Element
from symfort.exact.ring import BASE_ORDER, OutgrownError, Poly, is_rational
from symfort.exact.shapes import is_nonnegative, is_real
from symfort.exact.textbook import textbook
from symfort.formula.alphabet import REAL_LETTERS
from symfort.formula.dimensions import units_agree
from symfort.formula.tree import (
    ALPHA,
    EULER,
    Call,
    Condition,
    Equation,
    J,
    Matrix,
    Node,
    Power,
    Premise,
    Product,
    Symbol,
    contains,
    has_names,
    kept_on_node,
    symbols,
    walk,
)
from symfort.proof import kernel, newton
from symfort.proof.draws import GENERIC, SMALL_ATTEMPTS, WIDE_ATTEMPTS, oddness, within_bounds
from symfort.proof.kernel import SIDE, Proved, Theorem
from symfort.proof.multipliers import frames_for
from symfort.proof.points import Point
from symfort.proof.system import ContradictionError, DegenerateError, System
from symfort.proof.witness import Refutation, refutation, satisfies
from symfort.support import limits
from symfort.support.errors import DivisionByZeroError, LimitError, SymfortError, UndecidableError

Premises = Sequence[Premise]
_Values = Callable[[Symbol], Ball]
_Result = TypeVar("_Result")
_WORKING_SIZE = 128  # FLINT slows down in larger rings, so a full one is begun afresh
_MIRRORING = frozenset({"conj", "abs", "re", "im", "hermitian"})
_CONJUGATE = Call(SIDE, "conj")
_EXPONENTIAL = Power(EULER, Product((J, SIDE)))
_NEWTON_ATTEMPTS = (0, 4, 7, GENERIC)


@kept_on_node
def needs_conjugates(node: Node) -> bool:
    return any(
        isinstance(part, Call) and part.function in _MIRRORING and bool(symbols(part))
        for part in walk(node)
    ) or any(symbol.real and symbol.name not in REAL_LETTERS for symbol in symbols(node))


@kept_on_node
def _relates_angles(premise: Node) -> bool:
    return (
        any(symbol.sort == "angle" for symbol in symbols(premise))
        and all(map(is_real, premise.children))
        and not any(isinstance(p, Call) and p.function != "degrees" for p in walk(premise))
    )


def _frames(premise: Equation, mirrored: bool) -> list[Node]:
    """Between real symbols, the two parts of an equation are easier to solve than it is."""
    frames: list[Node] = [SIDE, _CONJUGATE] if mirrored else [SIDE]
    if mirrored and contains(premise, J, ALPHA) and all(s.real for s in symbols(premise)):
        frames = [Call(SIDE, "re"), Call(SIDE, "im")]
    return [*frames, _EXPONENTIAL] if _relates_angles(premise) else frames


def conditions_on(nodes: Iterable[Node], premises: Iterable[Premise]) -> list[Premise]:
    """The conditions that may have given a symbol of these formulas its sort."""
    named = {symbol for node in nodes for symbol in symbols(node)}
    return [p for p in premises if isinstance(p, Condition) and not named.isdisjoint(symbols(p))]


def connected(nodes: Iterable[Node], premises: Premises) -> list[Premise]:
    """The premises that share a symbol with the nodes, directly or through each other."""
    reached = {symbol for node in nodes for symbol in symbols(node)}
    found: set[Premise] = set()
    while new := [p for p in premises if p not in found and not reached.isdisjoint(symbols(p))]:
        found.update(new)
        reached.update(symbol for premise in new for symbol in symbols(premise))
    return [premise for premise in premises if premise in found]


class Prover:
    """Without `by_newton` it finds fewer witnesses and counterexamples, and gives up sooner."""

    def __init__(
        self,
        order: int = BASE_ORDER,
        size: int = 32,
        terms: int = limits.POLYNOMIAL_TERMS,
        by_newton: bool = True,
    ) -> None:
        self._terms = terms
        self._by_newton = by_newton
        self._begin(Algebra(size, order))

    def _begin(self, algebra: Algebra) -> None:
        self.algebra = algebra
        algebra.ring.term_limit = self._terms
        self._origin = System(algebra)
        self._empty: dict[tuple[bool, frozenset[Node]], System] = {}
        self._points: dict[System, Point] = {}

    def _release(self) -> None:
        """A point that is still in use keeps its system, and must not keep all the others."""
        for system in (self._origin, *self._empty.values()):
            system.forget()
        self.algebra.forget()

    def growing(self, work: Callable[[], _Result]) -> _Result:
        """Do the work, in a fresh ring if this one runs out of variables."""
        size = _WORKING_SIZE
        while True:
            try:
                return work()
            except OutgrownError:
                if size > limits.VARIABLES:
                    raise
                self._release()
                self._begin(Algebra(size, self.algebra.ring.order))
                size *= 2

    def empty(self, mirrored: bool, kept: frozenset[Node] = frozenset()) -> System:
        if (mirrored, kept) not in self._empty:
            self._empty[mirrored, kept] = self._origin.keeping(kept)
        return self._empty[mirrored, kept]

    def system(
        self, premises: Premises, mirrored: bool = False, kept: frozenset[Node] = frozenset()
    ) -> System:
        """Raises `ContradictionError` where no values satisfy the premises."""
        ordered, moved = sorted(premises, key=lambda p: isinstance(p, Equation)), 0
        while True:
            system = self.empty(mirrored, kept)
            try:
                for premise in ordered:
                    system = self.extended(system, premise, mirrored)
                return system
            except DegenerateError:
                moved += 1
                if moved > 3 or ordered[0] == premise:
                    raise
                ordered = [premise, *(other for other in ordered if other != premise)]

    def extended(self, system: System, premise: Premise, mirrored: bool = False) -> System:
        found = system.extensions.get(premise)
        if found is None:
            try:
                if isinstance(premise, Condition):
                    found = system.excluding(premise)
                else:
                    found = system.assuming(premise, _frames(premise, mirrored))
            except OutgrownError:
                raise
            except (ContradictionError, LimitError) as error:
                found = error
            system.extensions[premise] = found
        if isinstance(found, SymfortError):
            raise found.with_traceback(None)
        return found

    def prove(self, goal: Equation, premises: Premises = ()) -> Proved | None:
        """A proof that the kernel has checked and that numeric substitution confirms."""
        return self.growing(lambda: self._prove(goal, premises))

    def _prove(self, goal: Equation, premises: Premises) -> Proved | None:
        proofs = (self.witnessed_proof(goal, premises, s) for s in self._systems(goal, premises))
        return next(filter(None, proofs), None)

    def witnessed_proof(self, goal: Equation, premises: Premises, system: System) -> Proved | None:
        """`system` is that of the premises."""
        if not units_agree(*goal.children):
            return None
        proved = self.proof_in(system, goal)
        if proved is None and all(map(is_nonnegative, goal.children)):
            proved = self.proof_in(system, goal, by_squares=True)
        if proved and any(system.reduce(f.numerator).poly.is_zero() for f in proved.nonzero):
            raise DivisionByZeroError
        return proved if proved and self._is_witnessed(proved, premises, system) else None

    def _systems(self, goal: Equation, premises: Premises) -> Iterator[System]:
        mirrors = [True] if needs_conjugates(goal) else [False]
        is_real_sought = bool(premises) and any(getattr(x, "real", False) for x in goal.children)
        if mirrors == [False] and (is_real_sought or any(map(needs_conjugates, premises))):
            mirrors.append(True)
        for mirrored in mirrors:
            system = self.system(premises, mirrored)
            if has_names(goal) or any(map(has_names, premises)):
                equations = [premise for premise in premises if isinstance(premise, Equation)]
                for premise, frames in frames_for(self.algebra, goal, equations).items():
                    for frame in frames:
                        with suppress(ContradictionError):  # it may invert a singular matrix
                            system = system.assuming(premise, [frame])
            yield system

    def proof_in(self, system: System, goal: Equation, by_squares: bool = False) -> Proved | None:
        algebra, reductions = self.algebra, []
        for difference in algebra.differences(kernel.squared(goal) if by_squares else goal):
            claim = reduced = difference.numerator
            try:
                system = system.defining(claim)
            except ContradictionError:  # it is the goal's own root that has no value
                raise DivisionByZeroError from None
            rest = system.reduce(claim)
            if len(rest.poly) == 1 and not rest.support.isdisjoint(system.rows):
                reduced = algebra.ring.product(claim, claim)  # a row may give only its square
                rest = system.reduce(reduced)
            if not rest.poly.is_zero():
                return None
            reductions.append((claim, reduced, rest))
        theorems = []
        for claim, reduced, rest in reductions:
            theorem = kernel.combine(algebra, reduced, *_in_lowest_terms(*rest.certificate()))
            theorems.append(theorem if reduced is claim else kernel.root(algebra, claim, theorem))
        return kernel.conclude(self.algebra, goal, theorems, by_squares)

    def generic_point(self, system: System) -> Point:
        if system not in self._points:
            self._points[system] = Point(system, GENERIC)
        return self._points[system]

    def _is_witnessed(self, proved: Proved, premises: Premises, system: System) -> bool:
        """Whether some values satisfy the premises and the goal, and keep its divisors from zero.

        A premise that the proof does not use may still leave a side undefined.
        """
        goal = proved.equation
        used = [p for p in premises if p in proved.premises or isinstance(p, Condition)]
        tested = connected([goal, *used], premises) if proved.nonzero else used
        is_hidden = any(_may_hide_a_zero(divisor, system) for divisor in proved.nonzero) or (
            bool(proved.nonzero) and any(map(needs_conjugates, tested))
        )
        for values in self._candidates(goal, tested, system, (GENERIC, GENERIC + 1, 1, 4, 7)):
            try:
                with precision():
                    if satisfies([*tested, goal], values):
                        if not is_hidden or _keeps_from_zero(proved, values):
                            return True
            except DivisionByZeroError:
                continue
            except UndecidableError:
                if not tested and _keeps_from_zero(proved, values):
                    return True  # an identity in functions that have no numeric value here
        return False

    def witnesses(self, goal: Equation, premises: Premises) -> Iterator[Substitution]:
        """Values that may satisfy the premises. Whoever uses them must check that."""
        system = self.growing(lambda: self.system(premises))
        return self._candidates(goal, premises, system, SMALL_ATTEMPTS)

    def _candidates(
        self, goal: Equation, premises: Premises, system: System, attempts: Sequence[int]
    ) -> Iterator[Substitution]:
        """Values that may satisfy the premises, the cheapest first."""
        nodes = [goal, *premises]
        if not any(map(has_names, nodes)):
            for attempt in attempts:
                is_generic = attempt == GENERIC
                yield (self.generic_point(system) if is_generic else Point(system, attempt)).values
            if any(map(needs_conjugates, nodes)):
                mirrored = self.system(premises, True)
                yield from (Point(mirrored, attempt).values for attempt in attempts)
                yield from (Point(mirrored, attempt).values for attempt in WIDE_ATTEMPTS)
            for values in within_bounds(premises):
                with suppress(ContradictionError):
                    yield Point(self.system([*values, *premises], True), GENERIC).values
        if self._by_newton:
            yield from _by_newton(goal, premises)

    def refute(self, goal: Equation, premises: Premises = ()) -> Refutation | None:
        """A counterexample that satisfies all the premises, in the plainest values found."""
        return self.growing(lambda: self._refute(goal, premises))

    def _refute(self, goal: Equation, premises: Premises) -> Refutation | None:
        if any(map(has_names, (goal, *premises))):
            return _refutation_in_names(goal, premises)
        system, found = self.system(premises), list[Refutation]()
        attempts = (*SMALL_ATTEMPTS, GENERIC, GENERIC + 1)
        for count, values in enumerate(self._candidates(goal, premises, system, attempts)):
            found += _refutations(goal, premises, values.value, BITS)
            if found and (count + 1 >= len(SMALL_ATTEMPTS) or not oddness(found[-1])):
                break
        if not found:
            finest = Point(system, GENERIC).value_of  # the sides may differ only very slightly
            found += _refutations(goal, premises, finest, limits.COEFFICIENT_BITS // 4)
        return min(found, key=oddness, default=None)


def _may_hide_a_zero(divisor: Element, system: System) -> bool:
    """To exact algebra, √y with y = 0 is no zero, nor is Z with Z² = 0, nor ln 6 − ln 2 − ln 3."""
    ring, left = divisor.ring, system.reduce(divisor.numerator).support
    return not left.isdisjoint(system.rows) or not all(
        isinstance(ring.nodes[k], Symbol) for k in left | ring.support(divisor.numerator)
    )


def _keeps_from_zero(proved: Proved, values: Substitution) -> bool:
    with suppress(UndecidableError), precision():
        return not any(values.number(textbook(x, False)).contains(0) for x in proved.nonzero)
    return False


def _in_lowest_terms(
    divisor: Poly, parts: list[tuple[Poly, Theorem]]
) -> tuple[Poly, list[tuple[Poly, Theorem]]]:
    """A factor of the whole certificate comes from the order of solving, and may vanish."""
    if is_rational(divisor):
        return divisor, parts
    common = reduce(Poly.gcd, (multiplier for multiplier, _ in parts), divisor)
    return divisor / common, [(multiplier / common, theorem) for multiplier, theorem in parts]


def _by_newton(goal: Equation, premises: Premises, order: int = 0) -> Iterator[Substitution]:
    nodes = [goal, *premises]
    ways = (True, False) if any(map(has_names, nodes)) else (False,)
    for moves_few, attempt in product(ways, _NEWTON_ATTEMPTS):
        with suppress(UndecidableError, ZeroDivisionError):
            size = order or newton.matrix_order(nodes)
            if found := newton.solution(premises, attempt, size, moves_few):
                yield Substitution(found)


def _refutation_in_names(goal: Equation, premises: Premises) -> Refutation | None:
    """det(2A) = 4 det A holds for matrices of order 2, so it is not wrong of a name."""

    def of_order(order: int) -> Refutation | None:
        solutions = (values.value for values in _by_newton(goal, premises, order))
        return next((r for s in solutions for r in _refutations(goal, premises, s, BITS)), None)

    parts = [part for node in (goal, *premises) for part in walk(node)]
    counts_rows = any(getattr(part, "function", "") in ("det", "trace") for part in walk(goal))
    if counts_rows and not any(isinstance(part, Matrix) for part in parts):
        if not (of_order(2) and of_order(4)):
            return None
    return of_order(0)


def _refutations(
    goal: Equation, premises: Premises, values: _Values, bits: int
) -> list[Refutation]:
    try:
        with precision(bits):
            found = refutation(goal, premises, values)
    except LimitError:
        raise
    except UndecidableError:
        return []
    return [found] if found else []
