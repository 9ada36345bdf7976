"""One solve for each scope, against which every link of it is then tried."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from symfort.checker.scopes import Fact, connected_facts, equations
from symfort.exact.balls import Substitution, precision, to_complex
from symfort.formula.tree import Condition, Equation, Node, Sum, Symbol, kept_on_node, symbols, walk
from symfort.proof.decide import Decider
from symfort.proof.draws import GENERIC
from symfort.proof.kernel import Proved
from symfort.proof.points import Point
from symfort.proof.prover import Prover
from symfort.proof.rows import Remainder
from symfort.proof.system import ContradictionError, System
from symfort.proof.witness import Refutation, holds
from symfort.support import limits
from symfort.support.errors import UndecidableError

_SOURCES_AND_SIGNALS = frozenset("VUIJEvuije")
_NEAR = 3  # a link is near if no more than one term in so many is left over
_FACTORED = 8  # terms
FAILURES = (UndecidableError, ContradictionError)


@dataclass(frozen=True)
class Standing:
    """How a link stands to some facts. `bearing` are those that its symbols depend on.

    It `collapses` them if it could hold only with a signal that is zero, or not at all.
    """

    follows: bool
    bearing: tuple[Fact, ...]
    collapses: bool = False
    left: frozenset[Symbol] = frozenset()
    right: frozenset[Symbol] = frozenset()
    is_near: bool = False
    is_reversed: bool = False  # whether its left side is no lone quantity


class Solver:
    def __init__(self) -> None:
        self.prover = Prover(size=64, terms=limits.CHECKED_TERMS, by_newton=False)
        self.decider = Decider(self.prover)

    def system(self, facts: Sequence[Fact]) -> System:
        return self.prover.growing(lambda: self.prover.system(equations(facts)))

    def admits(self, facts: Sequence[Fact]) -> bool:
        try:
            self.system(facts)
        except FAILURES:
            return False
        return True

    def point(self, facts: Sequence[Fact]) -> Substitution:
        """Values that satisfy the facts, with no other relation between them."""
        return self.prover.generic_point(self.system(facts)).values

    def constant(self, node: Node, facts: Sequence[Fact]) -> complex | None:
        """Its value, if that is the same at two points that satisfy the facts."""
        points = (self.point(facts), Point(self.system(facts), GENERIC + 1).values)
        with precision():
            first, second = (values.number(node) for values in points)
            return to_complex(first) if first.overlaps(second) else None

    def standing(self, goal: Equation, facts: Sequence[Fact]) -> Standing:
        return self.prover.growing(lambda: self._standing(goal, facts))

    def _system_for(self, goal: Equation, facts: Sequence[Fact]) -> System:
        """Conjugates double the work, so they come with only the facts that can bear on them."""
        if _has_conjugates(goal):
            return self.prover.system(equations(connected_facts(goal, facts)), mirrored=True)
        return self.prover.system(equations(facts))

    def _standing(self, goal: Equation, facts: Sequence[Fact]) -> Standing:
        algebra, system = self.prover.algebra, self._system_for(goal, facts)
        rests = [system.reduce(gap.numerator) for gap in algebra.differences(goal)]
        used = frozenset().union(*(rest.premises for rest in rests))
        bearing = tuple(fact for fact in facts if fact.equation in used)
        left_over = [rest for rest in rests if not rest.poly.is_zero()]
        if not left_over:
            return Standing(True, bearing)
        nodes = algebra.ring.nodes

        def collapses(rest: Remainder) -> bool:
            signals = [k for k in rest.support if _is_signal(nodes[k])]
            if not any(symbols(nodes[k]) for k in rest.support):
                return True
            if not signals:
                return any(map(_is_signal, symbols(goal)))
            return (
                len(signals) == 1 and algebra.ring.coefficients(rest.poly, signals[0])[0].is_zero()
            )

        def free_in(side: Node) -> frozenset[Symbol]:
            entries = algebra.grid(side).entries
            polys = [poly for entry in entries for poly in (entry.numerator, entry.denominator)]
            variables = (k for poly in polys for k in system.reduce(poly).support)
            return frozenset(symbol for k in variables for symbol in symbols(nodes[k]))

        left, right = map(free_in, goal.children)
        allowed = max(map(_terms, goal.children)) // _NEAR
        is_near = left == right and _has_few_terms(left_over, allowed)
        return Standing(
            False,
            bearing,
            any(map(collapses, left_over)),
            left,
            right,
            is_near,
            not isinstance(goal.first, Symbol),
        )

    def essential(self, link: Equation, by_factors: bool) -> tuple[Symbol, ...]:
        """Its symbols, without those that cancel or are only a factor of both sides.

        A factor that is a sum is found only `by_factors`, which is slow.
        """

        def found() -> set[Symbol]:
            ring, variables = self.prover.algebra.ring, set[int]()
            for gap in self.prover.algebra.differences(link):
                poly = gap.numerator
                parts = [poly / poly.term_content() if len(poly) > 1 else poly]
                if by_factors and 1 < len(poly) <= _FACTORED:
                    parts = [factor for factor, _ in poly.factor()[1]]
                variables |= max(map(ring.support, parts), key=len, default=set())
            return {symbol for k in variables for symbol in symbols(ring.nodes[k])}

        return tuple(filter(self.prover.growing(found).__contains__, symbols(link)))

    def is_alive(self, goal: Equation, facts: Sequence[Fact]) -> bool:
        """Facts that force all the goal's signals to zero neither prove nor accuse."""
        signals = [symbol for symbol in symbols(goal) if _is_signal(symbol)]
        return not signals or is_alive_at(signals, self.point(facts))

    def proof(self, goal: Equation, facts: Sequence[Fact]) -> Proved | None:
        """For a link that reduces to zero under the facts."""
        prover = self.prover
        with suppress(*FAILURES):
            return prover.growing(
                lambda: prover.witnessed_proof(
                    goal, equations(facts), self._system_for(goal, facts)
                )
            )
        return None

    def screened_proof(self, goal: Equation, facts: Sequence[Fact]) -> Proved | None:
        """With conjugates, moduli and any root of unity. Only what holds at the point is tried."""
        with suppress(*FAILURES):
            if holds_at(goal, self.point(facts)):
                return self.decider.proof(goal, equations(connected_facts(goal, facts)))
        return None

    def any_proof(self, goal: Equation, facts: Sequence[Fact]) -> Proved | None:
        with suppress(*FAILURES):
            return self.decider.proof(goal, equations(connected_facts(goal, facts)))
        return None

    def refutation(
        self, goal: Equation, facts: Sequence[Fact], conditions: Sequence[Condition] = ()
    ) -> Refutation | None:
        """Values that satisfy each of the facts that can bear on the goal."""
        related = connected_facts(goal, facts)
        with suppress(*FAILURES):
            return self.prover.refute(goal, [*conditions, *equations(related)])
        return None


def holds_at(goal: Equation, values: Substitution) -> bool:
    try:
        with precision():
            return holds(goal, values)
    except UndecidableError:
        return False


def is_alive_at(nodes: Sequence[Node], values: Substitution) -> bool:
    with precision():
        return not all(values.number(node).contains(0) for node in nodes)


@kept_on_node
def _has_conjugates(node: Node) -> bool:
    return any(getattr(part, "function", "") == "conj" and symbols(part) for part in walk(node))


def _has_few_terms(rests: Sequence[Remainder], allowed: int) -> bool:
    """Terms that differ only in their root of unity count as one."""
    ring = rests[0].algebra.ring
    if sum(len(rest.poly) for rest in rests) > allowed * ring.order:
        return False
    return sum(len({term.monomial for term in ring.terms(x.poly)}) for x in rests) <= allowed


def _terms(side: Node) -> int:
    return sum(len(part.parts) - 1 for part in walk(side) if isinstance(part, Sum)) + 1


def _is_signal(node: Node) -> bool:
    node = node.children[0] if getattr(node, "function", "") == "conj" else node
    if not isinstance(node, Symbol):
        return False
    return node.name[-1] in _SOURCES_AND_SIGNALS or (node.name in "AB" and bool(node.index))
