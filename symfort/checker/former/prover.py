"""Proves and refutes one equation under premises, sharing the work between questions."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from symfort.checker.former import kernel
from symfort.checker.former.algebra import Algebra
from symfort.checker.former.balls import BITS, precision
from symfort.checker.former.kernel import Form, Proved
from symfort.checker.former.points import GENERIC, SMALL_ATTEMPTS, Point, Refutation
from symfort.checker.former.rounding import Agreement, agreement, printed_radius
from symfort.checker.former.shapes import is_nonnegative
from symfort.checker.former.system import ContradictionError, DegenerateError, System
from symfort.exact.element import Element
from symfort.exact.ring import BASE_ORDER, OutgrownError
from symfort.exact.textbook import textbook
from symfort.formula import build
from symfort.formula.alphabet import ANGLE_LETTERS, REAL_LETTERS
from symfort.formula.tree import (
    EULER,
    INFINITY,
    ONE,
    ZERO,
    Call,
    Equation,
    Fraction,
    Group,
    Node,
    Number,
    Power,
    Symbol,
    kept_on_node,
    replace_nodes,
    symbols,
    walk,
)
from symfort.support import limits
from symfort.support.errors import DivisionByZeroError, LimitError, SymfortError, UndecidableError

Premises = Sequence[Equation]
Radius = Callable[[Number], float]
_Result = TypeVar("_Result")
_WORKING_SIZE = 128  # FLINT slows down in larger rings, so a full one is begun afresh
_MIRRORING = frozenset({"conj", "abs", "re", "im", "hermitian"})


@kept_on_node
def needs_conjugates(node: Node) -> bool:
    return any(
        isinstance(part, Call) and part.function in _MIRRORING and bool(symbols(part))
        for part in walk(node)
    ) or any(symbol.real and symbol.name not in REAL_LETTERS for symbol in symbols(node))


@kept_on_node
def _relates_angles(premise: Node) -> bool:
    return (
        bool(symbols(premise))
        and all(s.real and s.name in ANGLE_LETTERS for s in symbols(premise))
        and not any(isinstance(p, Call) and p.function != "degrees" for p in walk(premise))
    )


@dataclass(frozen=True)
class Comparison:
    """How the sides agree to the digits printed. `determined` says that no symbol stayed free."""

    agreement: Agreement
    premises: frozenset[Equation]
    determined: bool


class Prover:
    def __init__(
        self,
        order: int = BASE_ORDER,
        measured: bool = False,
        size: int = 32,
        terms: int = limits.POLYNOMIAL_TERMS,
    ) -> None:
        self._terms = terms
        self._begin(Algebra(size, order, measured))

    def _begin(self, algebra: Algebra) -> None:
        self.algebra = algebra
        algebra.ring.term_limit = self._terms
        self._origin = System(algebra)
        self._empty: dict[tuple[bool, frozenset[Node]], System] = {}
        self._points: dict[System, Point] = {}

    def growing(self, work: Callable[[], _Result]) -> _Result:
        """Do the work, in a fresh ring if this one runs out of variables."""
        size = _WORKING_SIZE
        while True:
            try:
                return work()
            except OutgrownError:
                if size > limits.VARIABLES:
                    raise
                self._begin(Algebra(size, self.algebra.ring.order, self.algebra.measured))
                size *= 2

    def empty(self, mirrored: bool, kept: frozenset[Node] = frozenset()) -> System:
        if (mirrored, kept) not in self._empty:
            self._empty[mirrored, kept] = self._origin.keeping(kept)
        return self._empty[mirrored, kept]

    def system(self, premises: Premises, mirrored: bool = False) -> System:
        """Raises `ContradictionError` where no values satisfy the premises."""
        ordered, moved = list(premises), 0
        while True:
            system = self.empty(mirrored)
            try:
                for premise in ordered:
                    system = self.extended(system, premise, mirrored)
                return system
            except DegenerateError:
                moved += 1
                if moved > 3 or ordered[0] == premise:
                    raise
                ordered = [premise, *(other for other in ordered if other != premise)]

    def extended(self, system: System, premise: Equation, mirrored: bool = False) -> System:
        found = system.extensions.get(premise)
        if found is None:
            forms: list[Form] = ["plain", "conjugate"] if mirrored else ["plain"]
            if _relates_angles(premise):
                forms.append("exponential")
            try:
                found = system.assuming(premise, forms)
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
        mirrors = [True] if needs_conjugates(goal) else [False]
        if mirrors == [False] and any(map(needs_conjugates, premises)):
            mirrors.append(True)
        for mirrored in mirrors:
            system = self.system(premises, mirrored)
            proved = self.proof_in(system, goal)
            if proved is None and all(map(is_nonnegative, goal.children)):
                proved = self.proof_in(system, goal, by_squares=True)
            if proved is not None:
                used = [premise for premise in premises if premise in proved.premises]
                is_witnessed = (
                    self._is_witnessed(goal, used, system)
                    or (
                        not mirrored and self._is_witnessed(goal, used, self.system(premises, True))
                    )
                    or self._is_witnessed(goal, used, self.system(used, True))
                )
                return proved if is_witnessed else None
        return None

    def proof_in(self, system: System, goal: Equation, by_squares: bool = False) -> Proved | None:
        algebra, reductions = self.algebra, []
        for difference in algebra.differences(kernel.squared(goal) if by_squares else goal):
            claim = reduced = difference.numerator
            system = system.defining(claim)
            rest = system.reduce(claim)
            if len(rest.poly) == 1 and not rest.support.isdisjoint(algebra.squares):
                reduced = algebra.ring.product(
                    claim, claim
                )  # of a modulus only the square is known
                rest = system.reduce(reduced)
            if not rest.poly.is_zero():
                return None
            reductions.append((claim, reduced, rest))
        theorems = []
        for claim, reduced, rest in reductions:
            theorem = kernel.combine(algebra, reduced, *rest.certificate())
            theorems.append(theorem if reduced is claim else kernel.root(algebra, claim, theorem))
        return kernel.conclude(self.algebra, goal, theorems, by_squares)

    def generic_point(self, system: System) -> Point:
        if system not in self._points:
            self._points[system] = Point(system, GENERIC)
        return self._points[system]

    def _is_witnessed(self, goal: Equation, used: Premises, system: System) -> bool:
        """Whether some values satisfy the premises, keep the divisors from zero, and the goal."""
        with precision():
            for attempt in (GENERIC, GENERIC + 1, 1, 2, 3):
                point = self.generic_point(system) if attempt == GENERIC else Point(system, attempt)
                try:
                    if point.satisfies([*used, goal]):
                        return True
                except DivisionByZeroError:
                    continue
                except UndecidableError:
                    if not used:
                        return True  # an identity in functions that have no numeric value here
        return False

    def leanest(self, proved: Proved, premises: Premises, kept: Iterable[Equation] = ()) -> Proved:
        """The proof again, without each premise that it can do without."""
        fixed = set(kept)
        for spare in premises:
            if spare in proved.premises and spare not in fixed:
                rest = [p for p in premises if p != spare and (p in proved.premises or p in fixed)]
                proved = self.prove(proved.equation, rest) or proved
        return proved

    def involved(self, goal: Equation, system: System) -> frozenset[Equation]:
        """The premises that bear on the symbols of the goal."""
        ring = self.algebra.ring
        self.algebra.differences(goal)
        pending = [ring.position[n] for n in walk(goal) if n in ring.position]
        pending += [k for d in self.algebra.differences(goal) for k in ring.support(d.numerator)]
        seen: set[int] = set()
        while pending:
            variable = pending.pop()
            if variable not in seen:
                seen.add(variable)
                pending += system.rows[variable].support if variable in system.rows else ()
                pending += [
                    ring.position[s] for s in symbols(ring.nodes[variable]) if s in ring.position
                ]
        return frozenset().union(*(system.rows[k].premises for k in seen if k in system.rows))

    def refute(
        self,
        goal: Equation,
        premises: Premises = (),
        radius: Radius | None = None,
        whole: bool = True,
    ) -> Refutation | None:
        """A counterexample. Unless `whole`, it tests only the premises that bear on the goal."""
        return self.growing(lambda: self._refute(goal, premises, radius, whole))

    def _refute(
        self, goal: Equation, premises: Premises, radius: Radius | None, whole: bool
    ) -> Refutation | None:
        for mirrored in (False, True) if any(map(needs_conjugates, premises)) else (False,):
            system = self.system(premises, mirrored)
            bearing = self.involved(goal, system)
            tested = [p for p in premises if whole or p in bearing]
            shown = dict.fromkeys(
                s for node in (goal, *(tested if whole else ())) for s in symbols(node)
            )
            for attempt, bits in (
                *((a, BITS) for a in SMALL_ATTEMPTS),
                (GENERIC, limits.COEFFICIENT_BITS // 4),
            ):
                with precision(bits):
                    point = Point(system, attempt, radius)
                    try:
                        found = point.refutation(goal, shown)
                        if found and point.satisfies(tested):
                            return found
                    except LimitError:
                        raise
                    except UndecidableError:
                        continue
        return None

    def holds_at_a_root(self, goal: Equation, premises: Premises, radius: Radius | None) -> bool:
        """Whether the premises have several solutions, of which the goal picks one."""

        def work() -> bool:
            system = self.system(premises)
            bearing = self.involved(goal, system)
            rows = (row for row in system.rows.values() if row.premises & bearing)
            with precision():
                return any(len(row.coefficients) > 2 for row in rows) and any(
                    Point(system, GENERIC + k, radius).holds(goal) for k in (0, 1)
                )

        return self.growing(work)

    def compare(
        self, goal: Equation, premises: Premises, radius: Radius = printed_radius
    ) -> Comparison:
        """For formulas with decimals: the worst agreement over a few generic points."""

        def work() -> Comparison:
            system = self.system(premises, any(map(needs_conjugates, (goal, *premises))))
            bearing = self.involved(goal, system)
            worst, determined = Agreement.ROUNDED, True
            with precision():
                for attempt in range(GENERIC, GENERIC + 4):
                    point = Point(system, attempt, radius)
                    worst = min(worst, agreement(goal, point.substitution))
                    determined = not point.drawn or self._is_constant(goal, system)
                    if not point.satisfies([p for p in premises if p in bearing]):
                        raise UndecidableError("no values were found that satisfy the assumptions")
                    if not point.drawn or worst == Agreement.DIFFERS:
                        break
            return Comparison(worst, bearing, determined)

        return self.growing(work)

    def _is_constant(self, goal: Equation, system: System) -> bool:
        first, second = (Point(system, GENERIC + k).substitution.sides(goal) for k in (0, 1))
        return all(
            (a - b).contains(0)
            for pair in zip(first, second, strict=True)
            for a, b in zip(*pair, strict=True)
        )

    def premises_for(self, goal: Equation, system: System) -> frozenset[Equation] | None:
        """The premises from which the goal reduces to zero, with no certificate built yet."""
        used: frozenset[Equation] = frozenset()
        for difference in self.algebra.differences(goal):
            rest = system.defining(difference.numerator).reduce(difference.numerator)
            if not rest.poly.is_zero():
                return None
            used |= rest.premises
        return used


def nonzero_factors(nonzero: Iterable[Element]) -> list[Node]:
    """What must not vanish, as distinct irreducible factors."""
    found: dict[Node, None] = {}
    for element in nonzero:
        for factor, _ in element.numerator.factor()[1]:
            tree = build.unsigned(textbook(Element(element.ring, factor), factored=False))
            tree = tree.body if isinstance(tree, Group) else tree
            if symbols(tree) and not (isinstance(tree, Power) and tree.first == EULER):
                found[tree] = None
    return list(found)


def with_limits(equations: Sequence[Equation]) -> list[Equation]:
    """Read Z = ∞ as 1/Z = 0: put 1/w for Z everywhere, cancel, and set w to zero."""
    infinite = [e.first for e in equations if e.second == INFINITY and isinstance(e.first, Symbol)]
    if not infinite:
        return list(equations)
    inverses = {symbol: replace(symbol, name="1/" + symbol.name) for symbol in infinite}
    table = {symbol: Group(Fraction(ONE, inverse)) for symbol, inverse in inverses.items()}
    algebra, limited = Algebra(_WORKING_SIZE), []
    for equation in equations:
        if table.keys().isdisjoint(symbols(equation)):
            limited.append(equation)
            continue
        left, right = (replace_nodes(side, table) for side in equation.children)
        if INFINITY in (left, right):
            value = 1 / algebra.scalar(right if left == INFINITY else left)
        else:
            value = algebra.scalar(left) - algebra.scalar(right)
        rest = Element(algebra.ring, value.numerator)
        for inverse in inverses.values():
            if inverse in algebra.ring.position:
                rest = rest.at(algebra.ring.position[inverse], algebra.number(0))
        limited.append(Equation(textbook(rest), ZERO))
    return limited
