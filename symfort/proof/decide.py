"""The one way to a verdict: a proof from the kernel, a checked counterexample, or neither."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from symfort.exact.algebra import field_order
from symfort.exact.balls import Substitution, precision
from symfort.exact.infinity import Limit, infinite_symbol
from symfort.exact.ring import BASE_ORDER
from symfort.exact.rounding import is_printed
from symfort.exact.textbook import textbook
from symfort.formula import build
from symfort.formula.build import unfold
from symfort.formula.dimensions import units_agree, units_disagree
from symfort.formula.tree import (
    ONE,
    ZERO,
    Call,
    Condition,
    Equation,
    Matrix,
    Node,
    Premise,
    Symbol,
    has_decimals,
    has_names,
    has_units,
    symbols,
    walk,
)
from symfort.proof import kernel
from symfort.proof.excuses import excuse
from symfort.proof.kernel import Proved
from symfort.proof.newton import matrix_order
from symfort.proof.nonzero import nonzero_factors
from symfort.proof.prover import Premises, Prover, connected, needs_conjugates
from symfort.proof.system import SIGNALS, ContradictionError
from symfort.proof.witness import Refutation, holds
from symfort.support.errors import DivisionByZeroError, UndecidableError

_IMMITTANCES = frozenset("ZYRXzy")


@dataclass(frozen=True)
class Undecided:
    reason: str


Evidence = Proved | Refutation | Undecided


class Decider:
    """Raises `ContradictionError` where no values satisfy the premises."""

    def __init__(self, prover: Prover | None = None) -> None:
        self.prover = prover or Prover()
        self._wider: dict[int, Prover] = {}

    def decide(self, goal: Equation, premises: Premises = ()) -> Evidence:
        try:
            proved = self.proof(goal, premises)
            if proved is None:
                return self.disproof(goal, premises)
            for case in self._other_cases(proved, premises):
                with suppress(ContradictionError, DivisionByZeroError):
                    if not self.proof(goal, case):
                        if isinstance(found := self.disproof(goal, case), Refutation):
                            return found
            return proved
        except UndecidableError as error:
            return Undecided(str(error))

    def require_consistent(self, premises: Premises) -> None:
        """As far as algebra shows. A proof also needs values that satisfy its premises."""
        with suppress(UndecidableError):
            self._require_consistent([p for p in premises if not infinite_symbol(p)])

    def _require_consistent(self, finite: Premises) -> None:
        if _mixes_matrices(finite):
            finite = _with_entries(finite, _entries(finite))
        prover = self.prover
        for mirrored in (False, True) if any(map(needs_conjugates, finite)) else (False,):
            prover.growing(lambda mirrored=mirrored: prover.system(finite, mirrored))  # type: ignore[misc]
        for condition in (premise for premise in finite if isinstance(premise, Condition)):
            equals = self._closing(condition, finite)
            closed = unfold(condition, _table(equals))
            with suppress(UndecidableError), precision():
                if isinstance(closed, Condition) and not holds(closed, Substitution()):
                    used = (premise for each in equals for premise in each.premises)
                    raise ContradictionError(frozenset({condition, *used}))

    def proof(self, goal: Equation, premises: Premises = ()) -> Proved | None:
        """Exact if it can be, and else to the digits printed."""
        limit = Limit(premises) if any(map(infinite_symbol, premises)) else None
        finite = [p for p in premises if p not in limit.premises] if limit else premises
        if limit and any(map(limit.touches, (goal, *connected([goal], finite)))):
            return self._proof_at_infinity(goal, finite, limit)
        if any(map(has_names, (goal, *finite))) and _mixes_matrices(
            [goal, *connected([goal], finite)]
        ):
            return self._proof_by_entries(goal, connected([goal], finite))
        if reason := _unit_trouble(goal, finite):
            raise UndecidableError(reason)
        return self._exact_proof(goal, finite) or self.rounded_proof(goal, finite)

    def _exact_proof(self, goal: Equation, premises: Premises) -> Proved | None:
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
        return kernel.rounded(goal, self._closing(goal, premises))

    def _closing(self, goal: Node, premises: Premises) -> list[Proved]:
        """Equations that put numbers for the symbols: the data, and what they determine."""
        equals = definitions(goal, premises)
        for symbol in symbols(unfold(goal, _table(equals))):
            if found := self._determined(symbol, premises):
                equals += found
            elif found := definitions(symbol, premises, closed=False):
                inner = symbols(unfold(symbol, _table(found)))
                equals += [*found, *(x for s in inner for x in self._determined(s, premises))]
        for side in goal.children:
            if symbols(unfold(side, _table(equals))):
                equals += self._determined(side, premises)
        return _needed([goal], equals)

    def _determined(self, node: Node, premises: Premises) -> list[Proved]:
        prover = self.prover

        def value() -> Node:
            return textbook(prover.system(premises).value(prover.algebra.scalar(node)), False)

        with suppress(UndecidableError):
            if not symbols(number := prover.growing(value)):
                proved = prover.prove(Equation(node, number), premises)
                return [proved] if proved else []
        return []

    def _proof_by_entries(self, goal: Equation, premises: Premises) -> Proved | None:
        equals = _entries([goal, *premises], first_is_goal=True)
        entrywise = Equation(*unfold(goal, _table(equals)).children)
        proved = self.proof(entrywise, _with_entries(premises, equals))
        equations = [premise for premise in premises if isinstance(premise, Equation)]
        if proved is None:
            return None
        sources = [goal, *(p for p in equations if unfold(p, _table(equals)) in proved.premises)]
        return kernel.unfolded(goal, proved, _needed(sources, equals), sources[1:])

    def _proof_at_infinity(self, goal: Equation, premises: Premises, limit: Limit) -> Proved | None:
        sources = {finite_form(p, limit): p for p in premises if isinstance(p, Equation)}
        conditions = [p for p in premises if isinstance(p, Condition) and not limit.touches(p)]
        try:
            proved = self._exact_proof(finite_form(goal, limit, True), [*conditions, *sources])
        except ContradictionError:
            raise UndecidableError("the other quantities cannot all stay finite") from None
        if proved is None:
            raise UndecidableError("it was not shown to hold in the limit")
        proved = kernel.at_infinity(goal, proved, limit, sources)
        for factor in nonzero_factors(proved.nonzero):
            if self.prover.prove(Equation(factor, ZERO), [*conditions, *sources]):
                raise UndecidableError("a divisor vanishes in the limit")
        return proved

    def _other_cases(self, proved: Proved, premises: Premises) -> Iterator[list[Premise]]:
        """From x y = 0 a proof may take y = 0. Unless x is an impedance, x = 0 is as likely."""
        if (
            not proved.nonzero
            or any(map(infinite_symbol, premises))
            or any(map(has_names, premises))
        ):
            return
        system = self.prover.growing(lambda: self.prover.system(premises))
        ring = system.algebra.ring
        for pivot, row in list(system.rows.items()):
            if row.premises <= proved.premises:
                is_signal = any(s.name[-1] in SIGNALS | {"E"} for s in symbols(ring.nodes[pivot]))
                for factor in nonzero_factors([row.cancelled]):
                    if not (is_signal and all(s.name in _IMMITTANCES for s in symbols(factor))):
                        yield [Equation(factor, ZERO), *premises]

    def disproof(self, goal: Equation, premises: Premises) -> Refutation | Undecided:
        """A counterexample that nothing excuses."""
        infinite = connected(filter(infinite_symbol, premises), premises)
        finite = [premise for premise in premises if premise not in infinite]
        found = self.prover.refute(goal, finite)
        if found is None:
            return Undecided("neither a proof nor a counterexample was found")
        reason = excuse(found, _table(definitions(goal, finite, closed=False)))
        return Undecided(reason) if reason else found


def finite_form(equation: Equation, limit: Limit, is_goal: bool = False) -> Equation:
    if not limit.touches(equation):
        return equation
    return Equation(textbook(limit.value(equation, is_goal)), ZERO)


def definitions(goal: Node, premises: Premises, closed: bool = True) -> list[Proved]:
    """The premises that give a value to a symbol of the goal, or to a function of one, and so on.

    With `closed`, only those that end in numbers.
    """
    found: dict[Node, Proved] = {}
    table: dict[Node, Node] = {}
    pending = [
        kernel.given(premise, flipped)
        for flipped in (False, True)
        for premise in premises
        if isinstance(premise, Equation) and _is_name(premise.children[flipped])
    ]
    for must_close in (True,) if closed else (True, False):
        count = -1
        while count < len(found):
            count = len(found)
            for each in pending:
                name, value = each.equation.children
                if name not in found:
                    left = symbols(unfold(value, table))
                    if not left or not (must_close or set(left) & set(symbols(name))):
                        found[name], table[name] = each, value
    return _needed([goal], list(found.values()))


def _is_name(node: Node) -> bool:
    return isinstance(node.body if isinstance(node, Call) else node, Symbol)


def _table(equals: Sequence[Proved]) -> dict[Node, Node]:
    return {each.equation.first: each.equation.second for each in equals}


def _needed(nodes: Sequence[Node], equals: Sequence[Proved]) -> list[Proved]:
    table, reached, pending = _table(equals), set[Node](), list(nodes)
    while pending:
        if (node := pending.pop()) not in reached:
            reached.add(node)
            pending += [table[node]] if node in table else node.children
    return [each for each in equals if each.equation.first in reached]


def _unit_trouble(goal: Equation, premises: Premises) -> str:
    if not any(map(has_units, (goal, *premises))):
        return ""
    left, right = unfold(goal, _table(definitions(goal, premises, closed=False))).children
    if units_agree(left, right) and units_agree(*goal.children):
        return ""
    return units_disagree(left, right) or "the sides are in units that may differ"


def _is_written_out(node: Node) -> bool:
    return any(isinstance(part, Matrix) for part in walk(node))


def _mixes_matrices(nodes: Sequence[Node]) -> bool:
    return any(map(has_names, nodes)) and any(map(_is_written_out, nodes))


def _entries(nodes: Sequence[Node], first_is_goal: bool = False) -> list[Proved]:
    """A matrix for each name: the one that a premise gives it, or else one of new symbols."""
    found: dict[Node, Proved] = {}
    equations = [node for node in nodes[first_is_goal:] if isinstance(node, Equation)]
    for flipped in (False, True):
        for each in (kernel.given(equation, flipped) for equation in equations):
            name, value = each.equation.children
            if isinstance(name, Symbol) and name.sort in ("matrix", "vector") and name not in found:
                is_array = has_names(value) or _is_written_out(value)
                is_used = any(each.premises == other.premises for other in found.values())
                if is_array and not is_used:
                    if name not in symbols(unfold(value, _table(list(found.values())))):
                        found[name] = each
    order = matrix_order(nodes)
    for name in (s for node in nodes for s in symbols(node) if s.is_array and s not in found):
        found[name] = kernel.given(Equation(name, _of_new_symbols(name, order)))
    return list(found.values())


def _of_new_symbols(name: Symbol, order: int) -> Matrix:
    if name.sort == "identity":
        return build.diagonal([ONE] * order)
    columns = [""] if name.sort == "vector" else [str(k + 1) for k in range(order)]
    labels = [[f"{name.index}[{h + 1}{k}]" for k in columns] for h in range(order)]
    return build.matrix([[replace(name, index=x, sort="complex") for x in row] for row in labels])


def _with_entries(premises: Premises, equals: Sequence[Proved]) -> list[Premise]:
    bindings = {premise for each in equals for premise in each.premises}
    rest = (
        p for p in premises if p not in bindings and (isinstance(p, Equation) or not has_names(p))
    )
    return [p.rebuilt(unfold(p, _table(equals)).children) for p in rest]  # type: ignore[misc]
