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
from symfort.formula.tree import Equation, Matrix, Symbol, symbols
from symfort.proof.prover import Prover
from symfort.proof.system import ContradictionError, premises_of
from symfort.support.errors import LimitError, UndecidableError

Kind = Literal["standing", "special", "phase condition", "sequence condition"]
_LIVE, _STALE, _RECALLED, _CASES = 60, 200, 14, 8
_TERMS = 600


@dataclass(frozen=True, eq=False)
class Fact:
    equation: Equation
    source: Source
    offset: int
    kind: Kind = "standing"
    run: int = 0
    is_assumed: bool = True
    is_guessed: bool = False  # it rests on a guess at what a name stands for


def _is_driven(symbol: Symbol) -> bool:
    return is_signal(symbol) or symbol.name == "E"


class Context:
    def __init__(self, families: Families) -> None:
        self.families = families
        self.prover = Prover(measured=True, terms=_TERMS)
        self._keys: dict[Equation, frozenset[Symbol]] = {}
        self._widened: tuple[object, list[Fact]] = None, []
        self.live: list[Fact] = []
        self.stale: list[Fact] = []
        self.lemmas: list[Fact] = []  # proved from standing facts; they stand in for those later
        self.cases: list[list[Fact]] = []

    def keys(self, equation: Equation) -> frozenset[Symbol]:
        if equation not in self._keys:
            self._keys[equation] = frozenset(map(self.families.key, symbols(equation)))
        return self._keys[equation]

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

    def clash(self, equation: Equation, facts: Sequence[Fact], kind: Kind | None = None) -> list[Fact] | None:
        """The facts with which the equation is contradictory, or forces something to vanish.

        A law and a condition may rightly silence a current together, so with a `kind` only
        facts of that sort count as rivals.
        """
        prover, premises = self.prover, self.premises(facts, equation)

        family = self._defined_family(equation)

        def among(used: frozenset[Equation]) -> list[Fact]:
            return [fact for fact in facts if fact.equation in used]

        def work() -> list[Fact] | None:
            system, ring = prover.system(premises), prover.algebra.ring
            own = [symbol for symbol in symbols(equation) if _is_driven(symbol)]
            for difference in prover.algebra.differences(equation):
                rest, steps, support = system.reduce(difference.numerator)
                involved = [] if rest.is_zero() else among(premises_of(steps))
                left = {symbol for k in support for symbol in symbols(ring.nodes[k])}
                driven = [symbol for symbol in left if _is_driven(symbol)]
                if involved and (not left or (own and not driven and left.isdisjoint(symbols(equation)))):
                    return involved
                if kind == "standing" and family in self.families.ties and family not in map(self.families.key, left):
                    rivals = [f for f in involved if self._defined_family(f.equation) == family]
                    if rivals and all(fact.kind == kind for fact in involved):
                        return rivals  # the set is defined anew
                if involved and len(driven) == 1 and driven[0] in ring.position and (rest % ring.variable(driven[0])).is_zero():
                    are_rivals = len(left) > 1 and all((fact.kind == "standing") == (kind == "standing") for fact in involved)
                    if (len(own) > 1 and (kind is None or are_rivals)) or (not is_signal(driven[0]) and own != driven):
                        return involved
            prover.extended(system, equation)
            return None

        try:
            return prover.growing(work)
        except ContradictionError as error:
            return among(error.premises)

    def _defined_family(self, equation: Equation) -> Symbol | None:
        first = equation.first.parts[0] if isinstance(equation.first, Matrix) else equation.first
        return self.families.key(first) if isinstance(first, Symbol) and not is_value(equation) else None

    def assume(self, fact: Fact) -> None:
        """Add a fact, and retire those that it displaces: rival definitions first."""
        name = subject(fact.equation)
        if is_value(fact.equation):
            self.retire([old for old in self.live if is_value(old.equation) and subject(old.equation) == name])
        for attempt in range(4):
            try:
                involved = self.clash(fact.equation, self.bearing(fact.equation, self.live), fact.kind)
            except LimitError:
                involved = self.live
            if involved is None:
                break
            rivals = [old for old in involved if name and subject(old.equation) == name]
            if not rivals and any(old.kind.endswith("condition") for old in involved):
                self.end_case()
            else:
                values = [old for old in involved if is_value(old.equation)]
                self.retire((rivals or values or involved) if attempt < 3 else self.live)
        self.stale = [old for old in self.stale if old.equation != fact.equation]
        self.live.append(fact)
        self.retire(self.live[: len(self.live) // 3] if len(self.live) > _LIVE else [])

    def retire(self, facts: Sequence[Fact]) -> None:
        self.live = [fact for fact in self.live if fact not in facts]
        kept = [fact for fact in facts if fact.kind == "standing"]
        if kept:
            kept, self.lemmas = sorted([*kept, *self.lemmas], key=lambda fact: fact.run), []
        self.stale = list({fact.equation: fact for fact in (*self.stale, *kept)}.values())[-_STALE:] if kept else self.stale

    def conditions(self) -> list[Fact]:
        return [fact for fact in self.live if fact.kind.endswith("condition")]

    def end_case(self) -> None:
        if self.conditions():
            self._shelve(self.conditions())

    def _shelve(self, ended: list[Fact]) -> None:
        if case := [fact for fact in self.live if fact.kind != "standing"]:
            self.cases = [*(old for old in self.cases if not set(old) <= set(case)), case][-_CASES:]
            self.retire(ended)

    def end_section(self) -> None:
        self._shelve([])
        lemmas, self.lemmas = self.lemmas, []
        self.retire([*self.live, *lemmas])

    def revive(self, facts: Iterable[Fact]) -> None:
        back = [fact for fact in facts if fact not in self.live]
        self.stale = [fact for fact in self.stale if fact not in back]
        self.live += back

    def widened(self, goal: Equation, base: Sequence[Fact]) -> list[Fact]:
        """With earlier standing facts, nearest first, as far as they fit what is already there."""
        key = goal, tuple(base), len(self.stale)
        if self._widened[0] != key:
            candidates = self.bearing(goal, [*base, *self._within_reach(goal, base)])
            chosen = [fact for fact in candidates if fact in base]
            for fact in [fact for fact in candidates if fact not in base][:_RECALLED]:
                try:
                    if self.clash(fact.equation, chosen, "standing") is None:
                        chosen.append(fact)
                except UndecidableError:
                    break
            self._widened = key, chosen
        return self._widened[1]

    def _within_reach(self, goal: Equation, base: Sequence[Fact]) -> list[Fact]:
        """The stale facts that define a symbol in play, or bring in little that is not in play."""
        reach = self.keys(goal)
        reach = reach.union(*(self.keys(f.equation) for f in self.bearing(goal, base)))
        stale, taken = list(self._latest(base)), set[Fact]()
        for _ in range(3):
            count = len(taken)
            for fact in stale:
                name, new = subject(fact.equation), self.keys(fact.equation) - reach
                defines = name in reach and name not in self.families.ties
                bridges = len(new) == 1 and len(self.keys(fact.equation)) > 2 and (next(iter(new)) in self.families.ties)
                is_law = name is not None and self.families.key(name) in reach and not any(key in self.families.ties for key in new) and len(new) == 1
                if fact not in taken and (not new or defines or bridges or is_law):
                    taken.add(fact)
                    reach |= new if defines or is_value(fact.equation) or len(taken) < 12 else set()
            if len(taken) == count:
                break
        return [fact for fact in stale if fact in taken]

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
