"""Proves one link from as little as possible: alone, by the transform, then by earlier lines."""

from cmath import isclose
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from symfort.checker.context import Context, Fact, Tying
from symfort.checker.former.algebra import field_order
from symfort.checker.former.balls import approximate, precision
from symfort.checker.former.prover import Comparison, Prover, needs_conjugates
from symfort.checker.former.rounding import Agreement
from symfort.checker.former.system import ContradictionError
from symfort.checker.numbers import is_numeric, radius_for, unit_readings
from symfort.checker.plausible import has_form_of_transform, is_datum, subject
from symfort.checker.recall import Recall
from symfort.exact.ring import BASE_ORDER
from symfort.formula.tree import Call, Equation, Polar, Power, Symbol, has_decimals, symbols, walk
from symfort.proof.transform import sequence_impedance_ties
from symfort.support.errors import LimitError, UndecidableError

_CASES_TRIED = 4


@dataclass(frozen=True)
class Support:
    """The facts that a proof uses. `case` is an earlier case that it has brought back."""

    facts: tuple[Fact, ...] = ()
    rounded: bool = False
    case: tuple[Fact, ...] = ()
    is_tied: bool = False  # it needs one reading of the impedances


class Search:
    """`printed` holds the latest number that was printed for each symbol."""

    def __init__(self, context: Context, links: Sequence[Equation]) -> None:
        self._data: dict[Symbol | None, list[complex]] = {}
        for link in filter(is_datum, links):
            with suppress(UndecidableError):
                value = approximate(next(side for side in link.children if not symbols(side)))
                self._data.setdefault(subject(link), []).append(value)
        self.context = context
        self.recall = Recall(context)
        self.printed: dict[Symbol, Fact] = {}
        self.results: set[str] = set()
        self._exact: dict[int, Prover] = {}

    def alone(self, goal: Equation) -> Support | None:
        """Raises `UndecidableError` where the link has no value at all."""
        if self.context.prover.prove(goal):
            return Support()
        if has_decimals(goal) or any(isinstance(part, Power | Polar | Call) for part in walk(goal)):
            order = self._order(goal)
            if order != BASE_ORDER or has_decimals(goal):
                if order not in self._exact:
                    self._exact[order] = Prover(order)
                if self._exact[order].prove(goal):
                    return Support()
        return None

    def _order(self, goal: Equation) -> int:
        try:
            return field_order([goal]) if not symbols(goal) else BASE_ORDER
        except LimitError:
            if is_numeric(goal) and not any(
                len(getattr(part, "digits", "")) > 6 for part in walk(goal)
            ):
                return BASE_ORDER
            raise

    def under(self, goal: Equation, facts: Sequence[Fact], tying: Tying = "") -> Support | None:
        context = self.context
        premises = context.premises(facts, goal, tying)
        try:
            if premises and (proved := context.prover.prove(goal, premises)):
                return Support(
                    tuple(fact for fact in facts if fact.equation in proved.premises),
                    is_tied=bool(tying),
                )
            if is_numeric(goal) or (
                len(symbols(goal)) < 3 and sum(is_numeric(fact.equation) for fact in facts) > 1
            ):
                comparison = self.compared(goal, premises)
                if comparison.agreement == Agreement.ROUNDED and (
                    comparison.determined or has_decimals(goal)
                ):
                    return Support(
                        tuple(fact for fact in facts if fact.equation in comparison.premises), True
                    )
        except (ContradictionError, UndecidableError):
            pass
        return None

    def compared(self, goal: Equation, premises: Sequence[Equation]) -> Comparison:
        """The best agreement over the readings of the units."""
        found = []
        for reading, stated in unit_readings(goal, premises):
            comparison = self.context.prover.compare(
                reading, stated, radius_for(goal, self.results)
            )
            used = frozenset(
                old for old, new in zip(premises, stated, strict=True) if new in comparison.premises
            )
            found.append(replace(comparison, premises=used))
            if comparison.agreement == Agreement.ROUNDED:
                break
        return max(found, key=lambda comparison: comparison.agreement)

    def in_force(self, goal: Equation) -> Support | None:
        """By the transform, or by the live facts."""
        context = self.context
        found = self.under(goal, ())
        live = context.bearing(goal, context.live)
        found = found or (self.under(goal, live) if live else None)
        if not found and (printed := self.latest_numbers(goal)):
            found = self.under(goal, printed) or self.under(goal, self._with_laws(printed, live))
        return found or self.by_impedance_ties(goal, self.with_couplings(goal, live))

    def in_other_scaling(self, goal: Equation, is_remark: bool) -> Support | None:
        """Where the document uses both, or a remark in the text may name the other."""
        families = self.context.families
        if not (
            families.has_both_scalings or (is_remark and has_form_of_transform(goal, families))
        ):
            return None
        rescaled = families.in_other_scaling(goal)
        return None if rescaled == goal else self.in_force(rescaled) or self.recalled(rescaled)

    def with_couplings(self, goal: Equation, facts: list[Fact]) -> list[Fact]:
        """What is said of Z_ab bears on Z_01, though the two share no symbol."""
        if not sequence_impedance_ties(symbols(goal), self.context.families.labelling):
            return facts
        return [fact for fact in self.context.live if fact in facts or fact.kind == "special"]

    def from_recent(self, goal: Equation, recent: Sequence[Fact]) -> Support | None:
        """From the last few lines alone, whatever has become of their premises."""
        given = {self.recall.given_set(fact): fact.run for fact in self.context.live}
        given.pop(None, None)
        current = [fact for fact in recent if given.get(self.recall.given_set(fact), 0) <= fact.run]
        facts = self.context.bearing(goal, current)
        if all(fact in self.context.live for fact in facts):
            return None
        try:
            fitting = [
                fact
                for k, fact in enumerate(facts)
                if self.context.clash(fact.equation, facts[k + 1 :], "standing") is None
            ]
        except UndecidableError:
            return None
        return self.under(goal, fitting)

    def has_one_value(self, fact: Fact) -> bool:
        """Whether this is no datum, or the only one that its symbol is ever given."""
        values = self._data.get(fact.subject, []) if is_datum(fact.equation) else []
        return all(isclose(value, values[0], rel_tol=0.01) for value in values)

    def latest_numbers(self, goal: Equation) -> list[Fact]:
        keys = self.context.keys(goal)
        return (
            [
                fact
                for symbol, fact in self.printed.items()
                if self.context.families.key(symbol) in keys and fact.equation != goal
            ][-8:]
            if is_numeric(goal)
            else []
        )

    def _with_laws(self, printed: list[Fact], live: Sequence[Fact]) -> list[Fact]:
        return [
            *(
                fact
                for fact in reversed(self.printed.values())
                if fact in printed
                or any(symbols(fact.equation)[0] in symbols(law.equation) for law in live)
            ),
            *live,
        ]

    def by_impedance_ties(self, goal: Equation, facts: Sequence[Fact]) -> Support | None:
        found = (self.under(goal, facts, tying) for tying in self.context.tyings(goal, facts))
        return next(filter(None, found), None)

    def recalled(self, goal: Equation) -> Support | None:
        """By standing facts from before the last heading, beside the live ones or alone."""
        context = self.context
        hollow = None
        for facts in self.recall.contexts(goal, context.live):
            if found := self.under(goal, facts) or self.by_impedance_ties(goal, facts):
                if not self.is_vacuous(goal, found):
                    return found
                hollow = hollow or found
        if hollow or not context.bearing(goal, context.live):
            return hollow
        earlier = self.recall.widened(goal, [])  # the live facts may be what hinders the proof
        return self.under(goal, [fact for fact in earlier if not self.recall.is_overtaken(fact)])

    def in_earlier_case(self, goal: Equation) -> Support | None:
        context = self.context
        cases, borrowed = context.cases, context.borrowed()
        live = [fact for fact in context.live if fact not in borrowed]
        if any(fact.kind == "phase condition" for fact in live):
            cases = [[fact for fact in case if fact.kind == "special"] for case in cases]
        given = set(map(self.recall.given_set, live)) - {None}
        cases = [case for case in cases if given.isdisjoint(map(self.recall.given_set, case))]
        if not any(cases):
            return None
        keys = context.keys(goal)
        related = [
            case
            for case in reversed(cases)
            if any(keys & context.keys(fact.equation) for fact in case)
        ]
        wide = self.recall.widened(goal, [*live, *related[0]]) if related else []
        standing = [fact for fact in wide if fact in live or fact.kind == "standing"]
        for case in related[:_CASES_TRIED]:
            found = self.under(
                goal,
                context.bearing(
                    goal, [*standing, *(fact for fact in case if fact not in standing)]
                ),
            )
            if found and set(case) & set(found.facts) and not self._collapses(found.facts):
                return replace(found, case=tuple(case))
        return None

    def _collapses(self, facts: Sequence[Fact]) -> bool:
        try:
            return any(
                self.context.clash(f.equation, facts[:k], f.kind) is not None
                for k, f in enumerate(facts)
                if k
            )
        except UndecidableError:
            return True

    def is_vacuous(self, goal: Equation, support: Support, whole_sides: bool = False) -> bool:
        """Whether the proof works by making a symbol of the link, or both its sides, vanish."""
        return self.vanishing(goal, support, whole_sides) > 0

    def vanishing(self, goal: Equation, support: Support, whole_sides: bool = False) -> int:
        prover, premises = self.context.prover, self.context.premises(support.facts, goal)

        def work() -> int:
            with precision():
                system = prover.system(premises, any(map(needs_conjugates, premises)))
                values = prover.generic_point(system).substitution
                if whole_sides:
                    return all(left.contains(0) for left, _ in values.sides(goal))
                return sum(values.number(symbol).contains(0) for symbol in symbols(goal))

        try:
            return prover.growing(work)
        except (ContradictionError, UndecidableError):
            return 0
