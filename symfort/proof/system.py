"""The search for certificates: premises solved one after another, each for one variable.

A `System` never changes, so contexts that begin alike share their work. Each row remembers how it
was found, and has the kernel check that only when a proof needs the row.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

from symfort.exact.algebra import Algebra
from symfort.exact.element import Element
from symfort.exact.ring import Poly, Ring, is_rational
from symfort.formula.tree import EULER, Call, Equation, Node, Power, Symbol, kept_on_node, symbols
from symfort.proof import kernel
from symfort.proof.kernel import Form, Theorem
from symfort.support.errors import SymfortError

SIGNALS = frozenset("VUIJvuij")
IMMITTANCES = frozenset("ZYRXzyrx")
UNSOLVABLE = 9


class ContradictionError(SymfortError):
    """Premises that no values satisfy."""

    def __init__(self, premises: frozenset[Equation]) -> None:
        super().__init__("the assumptions contradict each other")
        self.premises = premises


class DegenerateError(ContradictionError):
    """A premise that makes an earlier divisor zero. Another order of solving may avoid that."""


Steps = list[tuple[Poly, Poly, "Row"]]  # each takes p to multiplier·p − quotient·row


@dataclass(eq=False)
class Row:
    """`poly` is zero, and is solved for `pivot`. `coefficients` go by the powers of the pivot."""

    poly: Poly
    pivot: int
    coefficients: list[Poly]
    support: set[int]
    position: int
    premises: frozenset[Equation]
    origin: Theorem
    steps: Steps
    divisor: Poly
    numeric: dict[int, Any] = field(default_factory=dict)

    @cached_property
    def theorem(self) -> Theorem:
        algebra = self.origin.algebra
        multiplier, parts = _unrolled(algebra.ring, self.steps)
        parts = [(multiplier, self.origin), *((-quotient, theorem) for quotient, theorem in parts)]
        return kernel.combine(algebra, self.poly, self.divisor, parts)


def _unrolled(ring: Ring, steps: Steps) -> tuple[Poly, list[tuple[Poly, Theorem]]]:
    """m and the qₖ such that the steps take p to m·p − Σ qₖ·rowₖ."""
    total, parts = ring.one, []
    for multiplier, quotient, row in reversed(steps):
        parts.append((ring.product(total, quotient), row.theorem))
        total = total if multiplier.is_one() else ring.product(total, multiplier)
    return total, parts


def premises_of(steps: Steps) -> frozenset[Equation]:
    return frozenset().union(*(row.premises for _, _, row in steps))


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


@dataclass(frozen=True, eq=False)
class System:
    """`guards` must not vanish. `residues` are what premises ask of printed decimals alone."""

    algebra: Algebra
    rows: dict[int, Row] = field(default_factory=dict)
    guards: tuple[tuple[Poly, set[int]], ...] = ()
    defined: frozenset[int] = frozenset()
    residues: tuple[Equation, ...] = ()
    kept: frozenset[Node] = frozenset()  # solved for only where nothing else is left
    extensions: dict[Equation, "System | SymfortError"] = field(default_factory=dict)

    # Shared by all systems that grow from one, since many take the same premise.
    assumed: dict[tuple[Equation, Form], tuple[Node, list[Theorem]]] = field(default_factory=dict)

    def reduce(self, poly: Poly) -> tuple[Poly, Steps, set[int]]:
        """What is left of `poly` under the rows, how that was found, and its variables."""
        ring, rows = self.algebra.ring, self.rows
        steps: Steps = []
        support = ring.support(poly)
        for _ in range(3):  # a row of higher degree may bring earlier pivots back
            before, position = len(steps), -1
            while later := [rows[k] for k in support if k in rows and rows[k].position > position]:
                row = min(later, key=lambda candidate: candidate.position)
                position = row.position
                divided = self._divided(poly, row, steps)
                if divided is not poly:
                    poly, support = divided, support | row.support
            if len(steps) == before:
                break
            support = ring.support(poly)
            if support.isdisjoint(rows):
                break
        return poly, steps, support

    def _divided(self, poly: Poly, row: Row, steps: Steps) -> Poly:
        ring, lead = self.algebra.ring, row.coefficients[-1]
        variable = ring.context.gen(row.pivot)
        top = variable ** (len(row.coefficients) - 1) if len(row.coefficients) > 2 else variable
        while not (quotient := poly // top).is_zero():
            scaled = poly if lead.is_one() else ring.product(lead, poly)
            poly = scaled - ring.product(quotient, row.poly)
            steps.append((lead, quotient, row))
        return poly

    def value(self, element: Element) -> Element:
        """The same value in terms of the variables that no row is solved for."""
        ring, parts = self.algebra.ring, []
        for poly in (element.numerator, element.denominator):
            rest, steps, _ = self.reduce(poly)
            multipliers = (multiplier for multiplier, _, _ in steps)
            parts.append(
                Element(ring, rest) / Element(ring, reduce(ring.product, multipliers, ring.one))
            )
        return parts[0] / parts[1]

    def certify(self, poly: Poly, steps: Steps) -> Theorem:
        return kernel.combine(self.algebra, poly, *_unrolled(self.algebra.ring, steps))

    def assuming(self, equation: Equation, forms: Iterable[Form]) -> "System":
        system = self
        for form in forms:
            if (equation, form) not in self.assumed:
                subject = kernel.in_form(equation, form).first
                self.assumed[equation, form] = subject, kernel.assume(self.algebra, equation, form)
            subject, theorems = self.assumed[equation, form]
            for theorem in theorems:
                system = system._guarding(theorem)._adding(theorem, subject).defining(theorem.poly)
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

    def _with(self, **changes: object) -> "System":
        made = object.__new__(System)
        made.__dict__.update(self.__dict__, extensions={}, **changes)
        return made

    def _guarding(self, theorem: Theorem) -> "System":
        guards = []
        for divisor in theorem.nonzero:
            rest, steps, support = self.reduce(divisor)
            if rest.is_zero():
                raise ContradictionError(theorem.premises | premises_of(steps))
            guards += [(rest, support)] if support else []
        return self._with(guards=(*self.guards, *guards)) if guards else self

    def _adding(self, theorem: Theorem, subject: Node | None, pivot: int | None = None) -> "System":
        ring = self.algebra.ring
        poly, steps, support = self.reduce(theorem.poly)
        if poly.is_zero():
            return self
        premises = theorem.premises | premises_of(steps)
        if pivot not in support or pivot in self.rows:
            pivot = self._pivot(poly, support, subject)
        if pivot is None:
            if not support:
                raise ContradictionError(premises)
            return self._with(residues=(*self.residues, *theorem.premises))
        coefficients = ring.coefficients(poly, pivot)
        lead = divisor = coefficients[-1]
        guard = ring.support(lead) if not is_rational(lead) else set()
        if not guard:
            poly = poly if lead.is_one() else ring.product(poly, ring.inverse(lead))
        else:
            for coefficient in coefficients[:-1]:
                divisor = divisor.gcd(coefficient)
            poly = poly / divisor
            support = ring.support(poly)
        if not divisor.is_one():
            coefficients = ring.coefficients(poly, pivot)
        row = Row(
            poly, pivot, coefficients, support, len(self.rows), premises, theorem, steps, divisor
        )
        system = self._with(rows={**self.rows, pivot: row})
        guards = [system._still_nonzero(*old, row) for old in self.guards]
        system.__dict__["guards"] = (*guards, (lead, guard)) if guard else tuple(guards)
        return system

    def _still_nonzero(self, guard: Poly, support: set[int], row: Row) -> tuple[Poly, set[int]]:
        if row.pivot in support:
            guard, _, support = self.reduce(guard)
            if guard.is_zero():
                raise DegenerateError(row.premises)
        return guard, support

    def _pivot(self, poly: Poly, support: set[int], subject: Node | None) -> int | None:
        """A variable that occurs linearly, at best with a constant coefficient."""
        ring = self.algebra.ring
        if self.kept:
            loose = {
                k
                for k in support
                if symbols(ring.nodes[k]) and self.kept.isdisjoint(symbols(ring.nodes[k]))
            }
            support = {k for k in loose if reluctance(ring.nodes[k]) < 3} or loose or support
        ranked = sorted(
            (ring.nodes[k] != subject, rank, -k)
            for k in support
            if k not in self.rows and (rank := reluctance(ring.nodes[k])) < UNSOLVABLE
        )
        bare = subject.body if isinstance(subject, Call) and subject.function == "conj" else subject
        named = ring.position.get(subject, -1) if subject and isinstance(bare, Symbol) else -1
        if named in support and not any(named in row.support for row in self.rows.values()):
            mentions = sum(bare in symbols(ring.nodes[k]) for k in support)
            if mentions == 1 and poly.derivative(named).derivative(named).is_zero():
                return named  # a definition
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
                cost = rank - (ring.nodes[-negated] == subject and not others) * 10
            if cost < best_cost:
                best, best_cost = -negated, cost
        return best
