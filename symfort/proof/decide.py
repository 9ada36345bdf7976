"""The one way to a verdict: a proof from the kernel, a checked counterexample, or neither."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from symfort.exact.algebra import field_order
from symfort.exact.balls import Substitution, precision
from symfort.exact.infinity import Limit, infinite_symbol
from symfort.exact.ring import BASE_ORDER
from symfort.exact.rounding import is_printed
from symfort.exact.signs import is_inequality, sign_of
from symfort.exact.textbook import textbook
from symfort.formula.build import subtract, unfold
from symfort.formula.dimensions import mixed_powers, unit_doubt, units_agree, units_disagree
from symfort.formula.tree import (
    ZERO,
    Condition,
    Equation,
    Node,
    Premise,
    has_decimals,
    has_entries,
    has_names,
    has_units,
    is_call,
    kept_on_node,
    symbols,
    walk,
)
from symfort.proof import kernel
from symfort.proof.definitions import data_for, definitions, needed, table_of
from symfort.proof.entries import by_entries, mixes_matrices, proof_by_entries
from symfort.proof.excuses import excuse
from symfort.proof.kernel import Proved
from symfort.proof.lemmas import (
    proof_by_brackets,
    proof_by_cancelling,
    proof_by_definitions,
    proof_by_signs,
    proof_by_vanishing,
)
from symfort.proof.measures import units_fit
from symfort.proof.nonzero import nonzero_factors
from symfort.proof.prover import Premises, Prover, connected, needs_conjugates
from symfort.proof.system import SIGNALS, ContradictionError, DegenerateError
from symfort.proof.unbounded import counterexample_at_infinity, proof_at_infinity
from symfort.proof.witness import Refutation, holds, refutation_by_units
from symfort.support.errors import DivisionByZeroError, UndecidableError

_IMMITTANCES = frozenset("ZYRXzy")
_NOT_FOUND = "neither a proof nor a counterexample was found"


@dataclass(frozen=True)
class Undecided:
    reason: str


Evidence = Proved | Refutation | Undecided


class _UnprovedError(UndecidableError):
    """Why there is no proof, where there may still be a counterexample."""


class Decider:
    """Raises `ContradictionError` where no values satisfy the premises."""

    def __init__(self, prover: Prover | None = None) -> None:
        self.prover = prover or Prover()
        self._wider: dict[int, Prover] = {}

    def decide(self, goal: Equation, premises: Premises = ()) -> Evidence:
        if any(map(_transposes_a_scalar, (goal, *premises))):
            if any(map(_transposes_a_scalar, (goal, *connected([goal], premises)))):
                return Undecided("it transposes what is no matrix, so a power may be meant")
        try:
            proved = self.proof(goal, premises)
            if proved is None:
                return self.disproof(goal, premises)
            return self._in_another_case(proved, premises) or proved
        except _UnprovedError as error:
            with suppress(UndecidableError):
                if isinstance(found := self.disproof(goal, premises), Refutation):
                    return found
            return Undecided(str(error))
        except DegenerateError:
            return Undecided("the assumptions could not be solved without dividing by zero")
        except UndecidableError as error:
            return Undecided(str(error))

    def require_consistent(self, premises: Premises) -> None:
        """As far as algebra shows. A proof also needs values that satisfy its premises."""
        finite = [premise for premise in premises if not infinite_symbol(premise)]
        with suppress(UndecidableError, DegenerateError):
            finite = by_entries(finite) if mixes_matrices(finite) else finite
            for mirrored in (False, True) if any(map(needs_conjugates, finite)) else (False,):
                self.prover.growing(partial(self.prover.system, finite, mirrored))
            for condition in (premise for premise in finite if isinstance(premise, Condition)):
                self._require_possible(condition, finite)

    def _require_possible(self, condition: Condition, premises: Premises) -> None:
        equals = self._closing(condition, premises)
        closed = unfold(condition, table_of(equals))
        with suppress(UndecidableError), precision():
            if isinstance(closed, Condition) and not holds(closed, Substitution()):
                used = (premise for each in equals for premise in each.premises)
                raise ContradictionError(frozenset({condition, *used}))
        if condition.sign == ">":
            others = [p for p in connected([condition], premises) if is_inequality(p)]
            sign = sign_of(subtract(condition.second, condition.first), others)
            if sign and sign.factor == 1:
                raise ContradictionError(sign.premises | {condition})

    def proof(self, goal: Equation, premises: Premises = ()) -> Proved | None:
        """Exact if it can be, and else to the digits printed."""
        if reason := _unit_trouble(goal, premises):
            raise _UnprovedError(reason)
        proved = self._search(goal, premises)
        if proved and any(map(has_units, proved.premises)):
            if not units_fit([goal, *proved.premises]):
                raise UndecidableError(
                    "the numbers agree, but the units do not fit the assumptions"
                )
        if proved and has_units(goal):
            if mixed := mixed_powers(unfold(goal, data_for(goal, premises))):
                raise UndecidableError(f"the numbers agree, but {mixed} measure unlike powers")
        return proved

    def _search(self, goal: Equation, premises: Premises) -> Proved | None:
        limit, finite = _apart_from_infinity(goal, premises)
        if limit:
            try:
                return proof_at_infinity(goal, finite, limit, self._combination, self.prover)
            except UndecidableError as error:
                raise _UnprovedError(str(error)) from None
        if mixes_matrices([goal, *finite]):
            finite = connected([goal], finite)
            if mixes_matrices([goal, *finite]):
                return proof_by_entries(goal, finite, self.proof)
        return (
            self._combination(goal, finite)
            or proof_by_signs(goal, finite, self.prover)
            or proof_by_cancelling(goal, finite, self.prover)
            or proof_by_vanishing(goal, finite, self.prover)
            or proof_by_definitions(goal, finite, self.prover)
            or proof_by_brackets(goal, finite, self.prover)
            or self.rounded_proof(goal, finite)
        )

    def _combination(self, goal: Equation, premises: Premises) -> Proved | None:
        proved = self.prover.prove(goal, premises)
        if proved is None and not any(map(has_decimals, (goal, *premises))):
            if (order := field_order([goal, *premises])) != BASE_ORDER:
                if order not in self._wider:
                    self._wider[order] = Prover(order)
                return self._wider[order].prove(goal, premises)
        return proved

    def rounded_proof(self, goal: Equation, premises: Premises) -> Proved | None:
        if not (has_decimals(goal) or any(map(is_printed, goal.children))):
            return None
        equals = self._closing(goal, premises)
        for name in (name for name in table_of(equals) if is_call(name, "abs")):
            value = unfold(name, table_of(equals))
            with suppress(UndecidableError), precision():
                if Substitution().number(value).real < 0:
                    return None  # no values satisfy a premise that makes a modulus negative
        return kernel.rounded(goal, equals)

    def _closing(self, goal: Node, premises: Premises) -> list[Proved]:
        """Equations that put numbers for the symbols: the data, and what they determine."""
        equals = definitions(goal, premises)
        for symbol in symbols(unfold(goal, table_of(equals))):
            if found := self._determined(symbol, premises):
                equals += found
            elif found := definitions(symbol, premises, closed=False):
                inner = symbols(unfold(symbol, table_of(found)))
                equals += [*found, *(x for s in inner for x in self._determined(s, premises))]
        for side in goal.children:
            if symbols(unfold(side, table_of(equals))):
                equals += self._determined(side, premises)
        return needed([goal], equals)

    def _determined(self, node: Node, premises: Premises) -> list[Proved]:
        prover = self.prover

        def value() -> Node:
            return textbook(prover.system(premises).value(prover.algebra.scalar(node)), False)

        with suppress(UndecidableError):
            if not symbols(number := prover.growing(value)):
                proved = prover.prove(Equation(node, number), premises)
                return [proved] if proved else []
        return []

    def _in_another_case(self, proved: Proved, premises: Premises) -> Refutation | None:
        """From x y = 0 a proof may take y = 0. Unless x is an impedance, x = 0 is as likely."""
        if not proved.nonzero or any(map(infinite_symbol, premises)):
            return None
        goal, has_matrices = proved.equation, any(map(has_names, premises))
        for factor in (self._singular if has_matrices else self._cancelled)(proved, premises):
            case = [Equation(factor, ZERO), *premises]
            with suppress(ContradictionError, DivisionByZeroError):
                if has_matrices or not self.proof(goal, case):
                    if isinstance(found := self.disproof(goal, case), Refutation):
                        return found
        if any(needs_conjugates(factor) for factor in nonzero_factors(proved.nonzero)):
            if any(map(needs_conjugates, premises)):  # such a factor is too hard to solve for
                with suppress(ContradictionError, UndecidableError):
                    if isinstance(found := self.disproof(goal, premises), Refutation):
                        return found
        return None

    def _cancelled(self, proved: Proved, premises: Premises) -> Iterator[Node]:
        system = self.prover.growing(lambda: self.prover.system(premises))
        ring = system.algebra.ring
        for pivot, row in list(system.rows.items()):
            if row.premises <= proved.premises:
                is_signal = any(s.name[-1] in SIGNALS | {"E"} for s in symbols(ring.nodes[pivot]))
                for factor in nonzero_factors([row.cancelled]):
                    if not (is_signal and _is_immittance(factor)):
                        yield factor
        if any(_has_signals(factor) for factor in nonzero_factors(proved.nonzero)):
            yield from filter(_has_signals, self._singular(proved, premises))

    def _singular(self, proved: Proved, premises: Premises) -> Iterator[Node]:
        """What only the proof divides by."""
        nodes = [proved.equation, *premises]
        if not mixes_matrices(nodes):
            written = nonzero_factors(x for n in nodes for x in self.prover.algebra.divisors(n))
            written += [premise.first for premise in premises if isinstance(premise, Condition)]
            for factor in nonzero_factors(proved.nonzero):
                if factor not in written and not _is_immittance(factor):
                    yield factor

    def disproof(self, goal: Equation, premises: Premises) -> Refutation | Undecided:
        """A counterexample that nothing excuses."""
        limit, finite = _apart_from_infinity(goal, premises)
        trouble = _unit_trouble(goal, finite)
        if limit:
            search = partial(counterexample_at_infinity, goal, finite, limit, self.prover)
            found = None if trouble else self.prover.growing(search)
        else:
            infinite = connected(filter(infinite_symbol, premises), premises)
            finite = [premise for premise in premises if premise not in infinite]
            found = (self._by_units if trouble else self.prover.refute)(goal, finite)
        if found is None:
            return Undecided(trouble or _NOT_FOUND)
        reason = "" if found.mismatch else excuse(found, data_for(goal, finite))
        return Undecided(reason) if reason else found

    def _by_units(self, goal: Equation, premises: Premises) -> Refutation | None:
        data = data_for(goal, premises)
        if units_disagree(*unfold(goal, data).children):
            for values in self.prover.witnesses(goal, premises):
                with suppress(UndecidableError), precision():
                    if found := refutation_by_units(goal, premises, values.value, data):
                        return found
        return None


def _apart_from_infinity(goal: Equation, premises: Premises) -> tuple[Limit | None, list[Premise]]:
    """The limit, if it bears on the goal, and the premises that make nothing infinite."""
    finite = [premise for premise in premises if not infinite_symbol(premise)]
    if len(finite) < len(premises):
        limit = Limit(premises)
        if any(map(limit.touches, (goal, *connected([goal], finite)))):
            return limit, finite
    return None, finite


@kept_on_node
def _transposes_a_scalar(node: Node) -> bool:
    """As in 2ᵗ, or in xᵀ y where nothing says that x is a vector."""
    bodies = (part.children[0] for part in walk(node) if is_call(part, "transpose", "hermitian"))
    return not all(has_names(body) or has_entries(body) for body in bodies)


def _has_signals(node: Node) -> bool:
    return any(symbol.name in SIGNALS for symbol in symbols(node))


def _is_immittance(node: Node) -> bool:
    return all(symbol.name in _IMMITTANCES for symbol in symbols(node))


def _unit_trouble(goal: Equation, premises: Premises) -> str:
    if not any(map(has_units, (goal, *premises))):
        return ""
    left, right = unfold(goal, data_for(goal, premises)).children
    if units_agree(left, right) and units_agree(*goal.children):
        return unit_doubt(goal)
    return units_disagree(left, right) or "the sides are in units that may differ"
