"""Chooses the facts from before the last heading that may bear on a link."""

from collections.abc import Iterator, Sequence

from symfort.checker.context import Context, Fact
from symfort.checker.plausible import given_set
from symfort.formula.tree import Equation, Symbol
from symfort.support.errors import UndecidableError

_RECALLED, _SECTIONS = 14, 2


class Recall:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.families = context.families
        self._found: dict[tuple[Equation, tuple[Fact, ...], int], list[Fact]] = {}
        self._epoch = -1

    def contexts(self, goal: Equation, base: Sequence[Fact]) -> Iterator[list[Fact]]:
        """`base` with the facts of one earlier section, which fit together, and then of all."""
        context = self.context
        tried = [context.bearing(goal, base)]
        known = {key for fact in base for key in context.keys(fact.equation)}
        needed = {key for key in context.keys(goal) - known if key not in self.families.ties}
        wanted = context.keys(goal)
        fitting = (
            s
            for s in reversed(context.sections)
            if needed <= s.keys and len(wanted & s.keys) >= min(2, len(wanted))
        )
        for pool, _ in zip((section.facts for section in fitting), range(_SECTIONS), strict=False):
            if (facts := self.widened(goal, base, pool)) not in tried:
                tried.append(facts)
                yield facts
        if (facts := self.widened(goal, base)) not in tried:
            yield facts

    def widened(
        self, goal: Equation, base: Sequence[Fact], pool: Sequence[Fact] = ()
    ) -> list[Fact]:
        """With earlier standing facts, nearest first, as far as they fit what is already there."""
        context = self.context
        if self._epoch != context.epoch:
            self._found, self._epoch = {}, context.epoch
        key = goal, tuple(base), id(pool) if pool else 0
        if key not in self._found:
            is_last = bool(pool) and pool is context.sections[-1].facts and len(pool) <= _RECALLED
            near = (
                list(self._latest(base, pool))
                if is_last
                else self._within_reach(goal, base, pool or context.stale)
            )
            candidates = context.bearing(goal, [*base, *near])
            chosen = [fact for fact in candidates if fact in base]
            try:
                for fact in [fact for fact in candidates if fact not in base][:_RECALLED]:
                    chosen += [fact] * context.fits(fact, chosen)
            except UndecidableError:
                pass
            self._found[key] = chosen
        return self._found[key]

    def _within_reach(
        self, goal: Equation, base: Sequence[Fact], pool: Sequence[Fact]
    ) -> list[Fact]:
        """The facts that define a symbol in play, or bring in little that is not in play."""
        reach, tied = self.context.reached(goal, base), self.families.ties
        stale = [(fact, self.context.keys(fact.equation)) for fact in self._latest(base, pool)]
        taken: set[Fact] = set()
        for _ in range(3):
            count = len(taken)
            for fact, keys in stale:
                if fact in taken or keys.isdisjoint(reach):
                    continue
                name, new = fact.subject, keys - reach
                defines = name in reach and name not in tied
                is_about = name is not None and self.families.key(name) in reach
                if (
                    not new
                    or defines
                    or (len(new) == 1 and (is_about or new <= tied.keys() or len(keys) > 3))
                ):
                    taken.add(fact)
                    reach = reach | new if defines or len(taken) < _RECALLED else reach
            if len(taken) == count:
                break
        return [fact for fact, _ in stale if fact in taken]

    def _latest(self, base: Sequence[Fact], pool: Sequence[Fact]) -> Iterator[Fact]:
        """Of the facts on one topic only the latest counts."""
        taken = {fact.topic for fact in base if fact.kind == "standing"}
        # The definitions of a set's phases stand and fall together.
        rivals = (
            f
            for f in pool
            if f.topic in taken and f.is_assumed and f not in base and self._is_phase(f.subject)
        )
        overruled = {(fact.run, self.context.defined_family(fact.equation)) for fact in rivals}
        runs = {run for run, _ in overruled}
        given = set(map(self.given_set, base)) - {None}
        for fact in reversed(pool):
            is_overruled = (given and self.given_set(fact) in given) or (
                fact.run in runs
                and (fact.run, self.context.defined_family(fact.equation)) in overruled
            )
            if (
                (fact.subject is None or fact.topic not in taken)
                and not is_overruled
                and fact not in base
            ):
                taken.add(fact.topic)
                yield fact

    def given_set(self, fact: Fact) -> Symbol | None:
        return given_set(fact.equation, self.families)

    def is_overtaken(self, earlier: Fact) -> bool:
        """Whether it gives a member of a set that has since been given anew, in full."""
        family = self.given_set(earlier)
        later = (fact for fact in self.context.live if fact.run > earlier.run)
        return family is not None and sum(self.given_set(fact) == family for fact in later) == 3

    def _is_phase(self, symbol: Symbol | None) -> bool:
        return symbol in self.families.roles and self.families.roles[symbol].sequence is None
