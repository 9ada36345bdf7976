"""The search for certificates: premises solved one after another, each for one variable.

A `System` never changes, so contexts that begin alike share their work.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from symfort.exact.algebra import Algebra
from symfort.exact.element import Element
from symfort.exact.ring import Poly, is_rational
from symfort.exact.textbook import to_number
from symfort.formula.tree import (
    EULER,
    Call,
    Condition,
    Equation,
    Node,
    Power,
    Premise,
    Symbol,
    has_names,
    kept_on_node,
    symbols,
)
from symfort.proof import kernel
from symfort.proof.kernel import Theorem
from symfort.proof.rows import Remainder, Row
from symfort.support.errors import SymfortError, UndecidableError

SIGNALS = frozenset("VUIJvuij")
IMMITTANCES = frozenset("ZYRXzyrx")
UNSOLVABLE = 9


class ContradictionError(SymfortError):
    """Premises that no values satisfy."""

    def __init__(self, premises: frozenset[Premise]) -> None:
        super().__init__("the assumptions contradict each other")
        self.premises = premises


class DegenerateError(ContradictionError):
    """A premise that makes an earlier divisor zero. Another order of solving may avoid that."""


def _clash(premises: frozenset[Premise], rest: Remainder) -> ContradictionError:
    """x y = 0 and y = 2 clash only if x was cancelled."""
    return (DegenerateError if rest.cancels else ContradictionError)(premises | rest.premises)


@kept_on_node
def reluctance(node: Node) -> int:
    """How unwilling we are to solve for a variable: currents first, impedances late."""
    if isinstance(node, Symbol):
        letter = node.name[-1] if node.name[0] == "Δ" else node.name[0]
        return 4 if node.real else 0 if letter in SIGNALS else 3 if letter in IMMITTANCES else 1
    if not symbols(node):
        return UNSOLVABLE
    if isinstance(node, Call) and node.function == "conj":
        return reluctance(node.body) + 1
    return 5 if isinstance(node, Power) and node.first == EULER else 6


def _is_nonzero_number(value: Element) -> bool:
    if any(symbols(value.ring.nodes[k]) for k in value.variables()):
        return False
    try:
        return not value.variables() or bool(to_number(value))
    except UndecidableError:
        return False


@dataclass(frozen=True, eq=False)
class System:
    """`guards` must not vanish, and `declared` are those of them that a premise names."""

    algebra: Algebra
    rows: dict[int, Row] = field(default_factory=dict)  # by their pivots
    positions: dict[int, int] = field(default_factory=dict)  # of the pivots, in order of solving
    guards: tuple[Remainder, ...] = ()
    defined: frozenset[int] = frozenset()
    declared: tuple[Poly, ...] = ()
    kept: frozenset[Node] = frozenset()  # solved for only where nothing else is left
    extensions: dict[Premise, "System | SymfortError"] = field(default_factory=dict)

    # Shared by all systems that grow from one, since many take the same premise.
    assumed: dict[tuple[Equation, Node], tuple[Node, list[Theorem]]] = field(default_factory=dict)
    dividends: dict[int, Remainder] = field(default_factory=dict)  # by the identity of their poly

    def forget(self) -> None:
        """Drop the work that was kept for reuse, here and in the systems that grew from this."""
        systems, rests = [self], list(self.dividends.values())
        while systems:
            extensions = systems.pop().extensions
            systems += [found for found in extensions.values() if isinstance(found, System)]
            extensions.clear()
        while rests:
            rests += rests.pop().forget()
        self.assumed.clear()
        self.dividends.clear()

    def reduce(self, poly: Poly) -> Remainder:
        """What is left of `poly` under the rows."""
        if id(poly) not in self.dividends:
            self.dividends[id(poly)] = Remainder(self.algebra, poly)
        return self._reduced(self.dividends[id(poly)])

    def _reduced(self, rest: Remainder) -> Remainder:
        positions = self.positions
        for _ in range(3):  # a row of higher degree may bring earlier pivots back
            before, pending = rest, rest.support & positions.keys()
            while pending:
                pivot = min(pending, key=positions.__getitem__)
                pending.remove(pivot)
                row = self.rows[pivot]
                if (divided := rest.after(row)) is not rest:
                    rest, position = divided, positions[pivot]
                    pending.update([k for k in row.support if positions.get(k, -1) > position])
            if rest is before:
                break
        return rest

    def value(self, element: Element) -> Element:
        """The same value in terms of the variables that no row is solved for."""
        for _ in range(len(self.rows)):  # a row's leading coefficient may hold later pivots
            above, below = map(self.reduce, (element.numerator, element.denominator))
            if above.poly is element.numerator and below.poly is element.denominator:
                break
            element = above.value() / below.value()
        return element

    def excluding(self, condition: Condition) -> "System":
        """With a premise that keeps a value from zero."""
        gaps = self.algebra.differences(Equation(*condition.children))
        if condition.sign not in "≠>" or len(gaps) > 1 or has_names(condition):
            return self
        system = self._guarding([gaps[0].numerator], frozenset({condition}))
        return system._with(declared=(*self.declared, gaps[0].numerator))

    def assuming(self, equation: Equation, frames: Iterable[Node]) -> "System":
        system = self
        for frame in frames:
            if (equation, frame) not in self.assumed:
                subject = kernel.framed(equation, frame).first
                theorems = kernel.assume(self.algebra, equation, frame)
                self.assumed[equation, frame] = subject, theorems
            subject, theorems = self.assumed[equation, frame]
            for theorem in theorems:
                system = system._guarding(theorem.nonzero, theorem.premises)
                system = system._adding(theorem, subject).defining(theorem.poly)
        return system

    def defining(self, poly: Poly) -> "System":
        """With the square of each modulus and root in `poly`."""
        system, algebra = self, self.algebra
        if algebra.squares:
            for variable in sorted(algebra.ring.support(poly) & algebra.squares.keys()):
                if variable not in system.defined:
                    theorem = kernel.define(algebra, variable)
                    system = system._with(defined=system.defined | {variable})
                    system = system._adding(theorem, None, variable).defining(theorem.poly)
        return system

    def keeping(self, kept: frozenset[Node]) -> "System":
        return self._with(kept=kept)

    def _with(self, **changes: object) -> "System":
        made = object.__new__(System)
        made.__dict__.update(self.__dict__, extensions={}, **changes)
        return made

    def _guarding(self, nonzero: Iterable[Poly], premises: frozenset[Premise]) -> "System":
        guards = []
        for rest in map(self.reduce, nonzero):
            if rest.poly.is_zero():
                raise _clash(premises, rest)
            guards += [rest] if rest.support else []
        return self._with(guards=(*self.guards, *guards)) if guards else self

    def _adding(self, theorem: Theorem, subject: Node | None, pivot: int | None = None) -> "System":
        rest = self.reduce(theorem.poly)
        if rest.poly.is_zero():
            return self
        for factor in map(self.reduce, self.declared):
            if not is_rational(common := rest.poly.gcd(factor.poly)):
                return self._adding(rest.divided(theorem, common), subject, pivot)
        if pivot not in rest.support or pivot in self.rows:
            pivot = self._pivot(rest.poly, rest.support, subject)
        if pivot is None:
            if _is_nonzero_number(Element(self.algebra.ring, rest.poly)):
                raise _clash(theorem.premises, rest)
            return self
        row = rest.solved(theorem, pivot)
        system = self._with(
            rows={**self.rows, pivot: row}, positions={**self.positions, pivot: len(self.rows)}
        )
        guards = [system._reduced(old) if pivot in old.support else old for old in self.guards]
        if any(guard.poly.is_zero() for guard in guards):
            raise DegenerateError(row.premises)
        system.__dict__["guards"] = (*guards, row.guard) if row.guard else tuple(guards)
        return system

    def _pivot(self, poly: Poly, support: set[int], subject: Node | None) -> int | None:
        """A variable that occurs linearly, at best with a constant coefficient."""
        ring = self.algebra.ring
        if matrices := support & self.algebra.arrays:
            return min(matrices, key=lambda k: (len(poly.derivative(k)), -k))
        if self.kept:
            loose = {
                k
                for k in support
                if symbols(ring.nodes[k]) and self.kept.isdisjoint(symbols(ring.nodes[k]))
            }
            support = {k for k in loose if reluctance(ring.nodes[k]) < 3} or loose or support
        stated = ring.position.get(subject, -1) if subject else -1
        bare = subject.body if isinstance(subject, Call) and subject.function == "conj" else subject
        named = stated if isinstance(bare, Symbol) else -1
        if named in support and not any(named in row.support for row in self.rows.values()):
            mentions = sum(bare in symbols(ring.nodes[k]) for k in support)
            if mentions == 1 and poly.derivative(named).derivative(named).is_zero():
                return named  # a definition
        ranked = sorted(
            (k != stated, rank, -k)
            for k in support
            if k not in self.rows and (rank := reluctance(ring.nodes[k])) < UNSOLVABLE
        )
        # In V = |V| e^(jθ) it is the angle that is being defined.
        if any(rank == 6 for _, rank, _ in ranked):
            ranked = [entry for entry in ranked if entry[1] == 5] or ranked
        best, best_cost = None, 99
        for _, rank, negated in ranked:
            slope = poly.derivative(-negated)
            if not slope.derivative(-negated).is_zero():
                cost = 50 + rank
            else:
                others = () if is_rational(slope) else ring.support(slope)
                if not any(symbols(ring.nodes[k]) for k in others) and rank < 4:
                    return -negated
                cost = rank - (-negated == stated and not others) * 10
            if cost < best_cost:
                best, best_cost = -negated, cost
        return best
