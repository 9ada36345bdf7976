"""When a link that was not proved is wrong. That takes positive evidence."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from symfort.checker import plausible
from symfort.checker.chain import Suspect
from symfort.checker.context import Fact, Tying
from symfort.checker.conviction import Conviction
from symfort.checker.former.points import Refutation, has_branches
from symfort.checker.former.system import ContradictionError
from symfort.checker.mending import Mend, find_mends, written
from symfort.checker.names import is_name
from symfort.checker.numbers import mismatch, radius_for
from symfort.checker.outcomes import Outcome
from symfort.checker.search import Search
from symfort.formula.build import terms
from symfort.formula.tree import (
    ALPHA,
    ZERO,
    Equation,
    Node,
    Sum,
    Symbol,
    contains,
    has_decimals,
    symbols,
    ungrouped,
    walk,
)
from symfort.support.errors import UndecidableError

_CLEAR = 0.08  # more than two-digit rounding explains
_LONG_SUM = 9
_RESEMBLING = 2


class Accuser:
    """`mentions` counts the statements in which each symbol stands."""

    def __init__(self, search: Search, mentions: Counter[Symbol]) -> None:
        self.search = search
        self.context = search.context
        self.mentions = mentions
        self.stated: dict[Equation, Fact] = {}  # every sound line so far

    def refutation(
        self, goal: Equation, facts: Sequence[Fact], tying: Tying = ""
    ) -> Refutation | None:
        premises = self.context.premises(facts, goal, tying)
        radius = (
            radius_for(goal, self.search.results)
            if any(map(has_decimals, (goal, *premises)))
            else None
        )
        try:
            if self.context.prover.holds_at_a_root(goal, premises, radius):
                return None
            return self.context.prover.refute(goal, premises, radius, whole=False)
        except (ContradictionError, UndecidableError):
            return None

    def proves(self, goal: Equation, facts: Sequence[Fact]) -> bool:
        try:
            return bool(
                self.search.alone(goal)
                or self.search.under(goal, facts)
                or self.search.by_impedance_ties(goal, facts)
            )
        except UndecidableError:
            return False

    def holds_as_written(self, goal: Equation) -> bool:
        """Whether it names no matrix, and follows from the live facts."""
        return not any(map(is_name, symbols(goal))) and self.proves(goal, self.context.live)

    def accuse(self, suspect: Suspect, fresh: set[Symbol]) -> Outcome | None:
        """`fresh` symbols are those of the link that no fact and no tie constrains."""
        context, goal = self.context, suspect.goal
        if has_branches(goal) and symbols(goal):
            return None
        is_plausible = plausible.is_plausible(goal, context.families)
        conviction = Conviction(self.search, suspect, fresh, self.mentions)
        live = context.bearing(self._with_siblings(goal), context.live)
        live = self.search.with_couplings(goal, live)
        open_sides = (1,) if suspect.follows_proof else (0, 1)
        for offered in self._contexts(suspect, live, wider=not is_plausible and not fresh):
            facts = [fact for fact in offered if not fact.is_guessed]
            for tying in ["", *context.tyings(goal, facts)]:
                found = find_mends(
                    self.search, suspect.sides, open_sides, suspect.chain.link, facts, tying
                )
                mends = [mend for mend in found if conviction.convinces(mend, facts)]
                if mends and (refutation := self.refutation(goal, facts, tying)):
                    return self.mended(suspect, mends, facts, refutation)
        if (
            not symbols(goal)
            or (not is_plausible and not fresh and self._stands_alone_in_error(suspect, live))
        ) and (refutation := self.refutation(goal, live)):
            return Outcome(
                "wrong",
                _reason(live and bool(symbols(goal)), goal),
                refutation=refutation,
                blamed=self._blamed(suspect, live),
            )
        return None

    def _contexts(self, suspect: Suspect, live: list[Fact], wider: bool) -> Iterator[list[Fact]]:
        """The live facts, then the stale ones too, then each earlier line of a like shape."""
        goal, context = suspect.goal, self.context
        is_algebra = set(symbols(goal.first)) == set(symbols(goal.second))
        if live and (is_algebra or plausible.has_form_of_transform(goal, context.families)):
            yield []
        yield live
        if wider:
            yield from self.search.recall.contexts(self._with_siblings(goal), context.live)
        if wider and live and (idle := self._idle_zero_sequences(goal)):
            yield [*live, *idle]
        own = set(symbols(goal))
        if (wider or ZERO in goal.children) and len(own) > 2:
            alike = (
                fact
                for fact in reversed(self.stated.values())
                if len(own ^ set(symbols(fact.equation))) <= (2 if len(own) > 3 else 0)
            )
            yield from (
                [fact]
                for fact in islice(alike, _RESEMBLING)
                if wider or ZERO in fact.equation.children
            )

    def _idle_zero_sequences(self, goal: Equation) -> list[Fact]:
        """That three wires carry no zero sequence is said once, and outlasts a heading."""
        context, roles = self.context, self.context.families.roles
        ended = context.cases[-1] if context.cases and not context.conditions() else []
        return [
            fact
            for fact in ended
            if fact.equation.second == ZERO
            and fact.subject in roles
            and roles[fact.subject].sequence == 0
            and context.keys(fact.equation) <= context.keys(goal)
            and fact.subject not in symbols(goal)
        ]

    def _with_siblings(self, goal: Equation) -> Equation:
        """A stand-in that also names what a slipped label may have been meant for."""
        families = self.context.families
        roles = (
            families.roles.get(s) for s in symbols(goal) if families.key(s) not in families.ties
        )
        siblings = [
            s
            for role in roles
            if role
            for s in families.members[role.family]
            if (families.roles[s].sequence is None) == (role.sequence is None)
        ]
        return Equation(goal.first, Sum((goal.second, *siblings))) if siblings else goal

    def misdefined(self, suspect: Suspect) -> Outcome | None:
        """A component of impedances that is defined with a slip in its weights."""
        goal = suspect.goal
        for tying in self.context.tyings(goal, ()) if len(symbols(goal)) > 3 else ():
            mends = find_mends(self.search, suspect.sides, (1,), suspect.chain.link, (), tying)
            mends = [mend for mend in mends if mend.repair.cost < 1.35 or contains(goal, ALPHA)]
            if mends and (refutation := self.refutation(goal, (), tying)):
                return self.mended(suspect, mends, (), refutation)
        return None

    def against(
        self,
        suspect: Suspect,
        facts: Sequence[Fact],
        only_labels: bool = False,
        to: Equation | None = None,
    ) -> Outcome | None:
        """Wrong if an edit makes it follow from just these facts, and gives `to` if named."""
        open_sides = (1,) if suspect.follows_proof else (0, 1)
        found = find_mends(self.search, suspect.sides, open_sides, suspect.chain.link, facts)
        mends = [mend for mend in found if bool(mend.support.facts) == bool(facts)]
        if to:
            mends = [mend for mend in mends if mend.node == to.children[mend.side]]
        if only_labels:  # a guess at a name is trusted only where a label stands twice by mistake
            mends = [
                mend
                for mend in mends
                if _removes_repeat(mend, suspect.sides[mend.side])
                or (suspect.is_inner and mend.restores_three)
            ]
        refutation = self.refutation(suspect.goal, facts) if mends else None
        return self.mended(suspect, mends, facts, refutation) if refutation else None

    def _stands_alone_in_error(self, suspect: Suspect, facts: Sequence[Fact]) -> bool:
        """With no repair, it is wrong if its neighbours agree, or it misses by a few terms."""
        chain, (left, right) = suspect.chain, suspect.sides
        if (
            suspect.following
            and self.proves(chain.link(left, suspect.following), facts)
            and set(symbols(right)) <= {*symbols(left), *symbols(suspect.following)}
            and len(symbols(right)) > 1
        ):
            return True
        if (
            suspect.is_inner
            and set(symbols(left)) == set(symbols(right))
            and len(symbols(left)) > 1
            and len(walk(right)) > 12
        ):
            return True
        if suspect.reworks and len(symbols(right)) > 2 and len(walk(right)) > 12:
            return True
        if suspect.is_inner and symbols(left) == symbols(right) and has_decimals(right):
            return (
                len(symbols(left)) == 1
                and mismatch(self.context.prover, suspect.goal, ()).gap > _CLEAR
            )
        written_terms = max(len(terms(ungrouped(side))) for side in suspect.sides)
        return (
            written_terms >= _LONG_SUM
            and 0 < self._missing_terms(suspect.goal, facts) <= written_terms / 3
        )

    def _missing_terms(self, goal: Equation, facts: Sequence[Fact]) -> int:
        prover, premises = self.context.prover, self.context.premises(facts, goal)

        def work() -> int:
            system = prover.system(premises, True)
            rests = (system.reduce(d.numerator).poly for d in prover.algebra.differences(goal))
            return sum(len(prover.algebra.ring.field_coefficients(rest)) for rest in rests)

        try:
            return prover.growing(work)
        except (ContradictionError, UndecidableError):
            return 0

    def _blamed(self, suspect: Suspect, facts: Sequence[Fact]) -> int:
        """The first member is at fault only if all the others agree against it."""
        if suspect.k or not suspect.following:
            return 1
        return (
            0 if self.proves(suspect.chain.link(suspect.sides[1], suspect.following), facts) else 1
        )

    def _is_bypassed(self, suspect: Suspect) -> bool:
        """Whether the member before an unproved left side equals the right side."""
        before = suspect.chain.nodes[suspect.k - 1] if suspect.k else None
        if before is None or suspect.follows_proof:
            return False
        link = suspect.chain.link(before, suspect.sides[1])
        with suppress(UndecidableError):
            return bool(self.search.in_force(link) or self.search.recalled(link))
        return False

    def mended(
        self, suspect: Suspect, mends: list[Mend], facts: Sequence[Fact], refutation: Refutation
    ) -> Outcome:
        chain, following = suspect.chain, suspect.following

        def breaks_neighbour(mend: Mend) -> bool:
            """In a chain, the member before vouches for the side that it agrees with."""
            if suspect.is_inner and contested and mend.side == is_bypassed:
                return True
            return following is not None and not self.proves(
                chain.link(mend.node if mend.side else suspect.sides[1], following), facts
            )

        # A name that a line beside this one works out is not the one that was meant.
        mends = [mend for mend in mends if mend.side or mend.node not in suspect.beside] or mends
        contested = any(mend.side for mend in mends)
        is_bypassed = contested and self._is_bypassed(suspect)
        ranked = sorted((breaks_neighbour(mend), mend.cost, k) for k, mend in enumerate(mends))
        best = mends[ranked[0][2]]
        outcome = Outcome(
            "wrong",
            _reason(bool(best.support.facts), suspect.goal),
            best.support.facts,
            refutation=refutation,
            blamed=best.side,
            span=best.repair.changes[0].old.span,
        )
        if (
            ranked[0][0]
            and following
            and self.proves(chain.link(suspect.sides[1], following), facts)
        ):
            return outcome  # the slip is carried on, so one edit would not mend the chain
        rivals = [
            mends[k]
            for *rank, k in ranked[1:]
            if tuple(rank) == ranked[0][:2] and mends[k].node != best.node
        ]
        other = suspect.sides[1 - best.side]

        def holds(neutral: Node) -> bool:
            return any(
                self.proves(chain.link(*pair), facts)
                for pair in chain.readings(chain.meant(neutral), other)
            )

        splices, text = written(
            chain.statement, suspect.k + best.side, suspect.sides[best.side], best.repair, holds
        ) or ((), None)
        return replace(outcome, splices=splices, node=best.node, text=text, has_rivals=bool(rivals))


def _removes_repeat(mend: Mend, side: Node) -> bool:
    (change, *more), found = mend.repair.changes, list(walk(side))
    return (
        not more
        and isinstance(change.new, Symbol)
        and found.count(change.old) == 2
        and change.new not in found
    )


def _reason(uses_facts: object, goal: Equation) -> str:
    if not symbols(goal):
        return "the two sides are different numbers"
    return (
        "it does not follow from the lines before it"
        if uses_facts
        else "it is false as an identity and under the transform"
    )
