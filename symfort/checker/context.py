"""What may be used at one point of a document: the transform, and the facts that are in force.

A fact is live until a heading or a rival displaces it. After that it is only a candidate: it
comes back to life if a later line follows from it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from symfort.checker.families import Families
from symfort.checker.plausible import is_signal, is_value, subject
from symfort.checker.sources.passages import Source
from symfort.formula.tree import Equation, Symbol, symbols
from symfort.proof.prover import Prover
from symfort.proof.system import ContradictionError, premises_of
from symfort.support.errors import UndecidableError

Kind = Literal["standing", "phase condition", "sequence condition"]
_LIVE, _STALE, _RECALLED, _CASES = 70, 300, 24, 8


@dataclass(frozen=True, eq=False)
class Fact:
    equation: Equation
    source: Source
    offset: int
    kind: Kind = "standing"
    run: int = 0


class Context:
    def __init__(self, families: Families) -> None:
        self.families = families
        self.prover = Prover(measured=True)
        self.live: list[Fact] = []
        self.stale: list[Fact] = []
        self.cases: list[list[Fact]] = []

    def keys(self, equation: Equation) -> set[Symbol]:
        return {self.families.key(symbol) for symbol in symbols(equation)}

    def premises(self, facts: Iterable[Fact], goal: Equation, with_loads: bool = False) -> list[Equation]:
        """The facts, each after the ties of the families that it is the first to name."""
        families, found = self.families, dict[Equation, None]()
        seen: set[Symbol] = set()

        def tie(symbol: Symbol) -> None:
            seen.add(symbol)
            if role := families.roles.get(symbol):
                found.update(dict.fromkeys(families.ties.get(role.family, ())))
                found.update(dict.fromkeys(families.load_ties.get(role.family, ()) if with_loads else ()))
            if line := families.line_ties.get(symbol):
                for other in (other for other in symbols(line) if other not in seen):
                    tie(other)
                found[line] = None

        for equation in (*(fact.equation for fact in facts), None):
            for symbol in symbols(equation or goal):
                if symbol not in seen:
                    tie(symbol)
            found.update({equation: None} if equation else {})
        return list(found)

    def bearing(self, goal: Equation, facts: Sequence[Fact]) -> list[Fact]:
        """Without the facts that have a symbol of their own, which nothing else can reach."""
        kept, wanted = list(facts), self.keys(goal)
        keys = {fact: self.keys(fact.equation) for fact in kept}
        while True:
            counts: dict[Symbol, int] = {}
            for key in (key for fact in kept for key in keys[fact]):
                counts[key] = counts.get(key, 0) + 1
            loose = {key for key, count in counts.items() if count == 1 and key not in wanted and key not in self.families.ties}
            needed = [f for f in kept if keys[f].isdisjoint(loose) or self._may_cancel(f, loose)]
            if len(needed) == len(kept):
                break
            kept = needed
        reached = set(wanted)
        for _ in kept:
            before = len(reached)
            reached = reached.union(*(keys[fact] for fact in kept if not keys[fact].isdisjoint(reached)))
            if len(reached) == before:
                break
        return [fact for fact in kept if not keys[fact].isdisjoint(reached)]

    def _may_cancel(self, fact: Fact, loose: set[Symbol]) -> bool:
        """An impedance drops out where its current is zero, so its fact may still matter."""
        return subject(fact.equation) not in loose and any(is_signal(s) for s in symbols(fact.equation)) and not any(is_signal(s) for s in loose.intersection(symbols(fact.equation)))

    def overdetermines(self, equation: Equation, facts: Sequence[Fact]) -> frozenset[Equation] | None:
        """The premises with which the equation is contradictory, or forces things to vanish."""
        prover = self.prover
        premises = self.premises(facts, equation)

        def work() -> frozenset[Equation] | None:
            system, ring = prover.system(premises), prover.algebra.ring
            own = {s for s in symbols(equation) if is_signal(s) or s.name == "E"}
            for difference in prover.algebra.differences(equation):
                rest, steps, support = system.reduce(difference.numerator)
                left = {symbol for k in support for symbol in symbols(ring.nodes[k])}
                signals = {s for s in left if is_signal(s) or s.name == "E"}
                if rest.is_zero() or not premises_of(steps) & {fact.equation for fact in facts}:
                    continue
                is_multiple = len(signals) == 1 and next(iter(signals)) in ring.position and (rest % ring.variable(*signals)).is_zero()
                kills = is_multiple and (len(own) > 1 or not is_signal(*signals))
                if not left or kills or (own and not signals and left.isdisjoint(symbols(equation))):
                    return premises_of(steps)
            prover.extended(system, equation)
            return None

        try:
            return prover.growing(work)
        except ContradictionError as error:
            return error.premises

    def assume(self, fact: Fact) -> None:
        """Add a fact, and retire those that it displaces: rival definitions first."""
        name = subject(fact.equation)
        for choice in ("rivals", "conditions", "all", "rest"):
            clash = self.overdetermines(fact.equation, self.bearing(fact.equation, self.live))
            if clash is None:
                break
            involved = [old for old in self.live if old.equation in clash or choice == "rest"]
            if choice == "rivals":
                self.retire([old for old in involved if name and subject(old.equation) == name])
            elif choice == "conditions" and any(old.kind != "standing" for old in involved):
                self.end_case()
            elif choice != "conditions":
                values = [old for old in involved if is_value(old.equation)]
                self.retire(values if choice == "all" and values else involved)
        self.stale = [old for old in self.stale if old.equation != fact.equation]
        self.live.append(fact)
        self.retire(self.live[: len(self.live) // 3] if len(self.live) > _LIVE else [])

    def retire(self, facts: Sequence[Fact]) -> None:
        self.live = [fact for fact in self.live if fact not in facts]
        self.stale = [*self.stale, *(fact for fact in facts if fact.kind == "standing")][-_STALE:]

    def conditions(self) -> list[Fact]:
        return [fact for fact in self.live if fact.kind != "standing"]

    def end_case(self) -> None:
        if case := self.conditions():
            self.cases = [*(old for old in self.cases if not set(old) <= set(case)), case][-_CASES:]
            self.retire(case)

    def end_section(self) -> None:
        self.end_case()
        self.retire(self.live)

    def revive(self, facts: Iterable[Fact]) -> None:
        back = [fact for fact in facts if fact not in self.live]
        self.stale = [fact for fact in self.stale if fact not in back]
        self.live += back

    def widened(self, goal: Equation, base: Sequence[Fact]) -> list[Fact]:
        """With earlier standing facts, nearest first, as far as they fit what is already there."""
        candidates = self.bearing(goal, [*base, *self._latest(base)])
        chosen = [fact for fact in candidates if fact in base]
        for fact in [fact for fact in candidates if fact not in base][:_RECALLED]:
            try:
                if self.overdetermines(fact.equation, chosen) is None:
                    chosen.append(fact)
            except UndecidableError:
                continue
        return chosen

    def _latest(self, base: Sequence[Fact]) -> Iterator[Fact]:
        """Of the stale definitions of one symbol only the latest counts, and likewise its values."""
        taken = {(subject(fact.equation), is_value(fact.equation)) for fact in base if fact.kind == "standing"}
        for fact in reversed(self.stale):
            role = subject(fact.equation), is_value(fact.equation)
            if role[0] is None or role not in taken:
                taken.add(role)
                yield fact

    def constrained(self) -> set[Symbol]:
        facts = (*self.live, *self.stale, *(fact for case in self.cases for fact in case))
        return {key for fact in facts for key in self.keys(fact.equation)}
