"""What may be used at one point of a document: the transform, and the facts that are in force.

A fact is live until a heading or a rival displaces it. After that it is only a candidate: it
comes back to life if a later line follows from it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Literal

from symfort.checker.families import BETWEEN, Families
from symfort.checker.former.prover import Prover
from symfort.checker.former.system import ContradictionError
from symfort.checker.plausible import given_set, is_signal, is_signal_or_source, is_value, subject
from symfort.exact.ring import Poly, Ring, is_rational
from symfort.formula.tree import ZERO, Equation, Matrix, Symbol, symbols
from symfort.proof.transform import sequence_impedance_ties
from symfort.sources.passages import Source
from symfort.support.errors import LimitError, UndecidableError

Kind = Literal["standing", "special", "phase condition", "sequence condition"]
Tying = Literal["", "load", "network"]
_LIVE, _STALE, _SECTIONS, _CASES = 60, 200, 40, 8
_TERMS, _SHORT = 600, 60


@dataclass(frozen=True, eq=False)
class Fact:
    equation: Equation
    source: Source
    offset: int
    kind: Kind = "standing"
    run: int = 0
    section: int = 0
    is_assumed: bool = True
    is_guessed: bool = False  # at what a name stands for, or at whether it is a slip

    @cached_property
    def subject(self) -> Symbol | None:
        return subject(self.equation)

    @cached_property
    def topic(self) -> tuple[int, bool]:
        """Facts on one topic are rivals: definitions of one symbol, or values of one."""
        return id(self.subject), is_value(self.equation)


@dataclass(frozen=True)
class Section:
    """The standing facts that one section made or used, and the keys of their symbols."""

    facts: list[Fact]
    keys: frozenset[Symbol]


class Context:
    def __init__(self, families: Families) -> None:
        self.families = families
        self.prover = Prover(measured=True, terms=_TERMS)
        self._keys: dict[Equation, frozenset[Symbol]] = {}
        self._ties: dict[tuple[int, bool, int], tuple[Equation, list[Sequence[Equation]]]] = {}
        self._fits: dict[tuple[Fact, ...], bool] = {}
        self.section = 0
        self.sections: list[Section] = []
        self.epoch = 0  # counts the changes to the stale facts
        self._retired: list[Fact] = []  # in this section
        self.live: list[Fact] = []
        self.stale: list[Fact] = []
        self.lemmas: list[Fact] = []  # proved from standing facts; they stand in for those later
        self.cases: list[list[Fact]] = []

    def keys(self, equation: Equation) -> frozenset[Symbol]:
        if equation not in self._keys:
            self._keys[equation] = frozenset(
                key for symbol in symbols(equation) for key in self.families.keys(symbol)
            )
        return self._keys[equation]

    def premises(self, facts: Sequence[Fact], goal: Equation, tying: Tying = "") -> list[Equation]:
        """The facts, each after the ties of the families that it is the first to name."""
        found: list[Equation] = []
        if tying == "network":
            named = [
                s
                for equation in (goal, *(fact.equation for fact in facts))
                for s in symbols(equation)
            ]
            found += sequence_impedance_ties(
                named, self.families.labelling, self.families.is_reciprocal
            )
        seen: set[int] = set()
        for equation in (*(fact.equation for fact in facts), goal):
            for group in self._ties_of(equation, tying == "load"):
                if id(group[0]) not in seen:
                    seen.add(id(group[0]))
                    found += group
            found.append(equation)
        return found[:-1]

    def _ties_of(self, equation: Equation, with_loads: bool) -> list[Sequence[Equation]]:
        families = self.families
        key = id(equation), with_loads, len(families.roles)
        if key not in self._ties:
            lines = [families.line_ties[s] for s in symbols(equation) if s in families.line_ties]
            roles = (
                families.roles.get(symbol)
                for node in (equation, *lines)
                for symbol in symbols(node)
            )
            tables = (families.ties, families.load_ties) if with_loads else (families.ties,)
            groups = [
                ties
                for role in roles
                if role
                for table in tables
                if (ties := table.get(role.family))
            ]
            self._ties[key] = equation, [*groups, *([line] for line in lines)]
        return self._ties[key][1]

    def tyings(self, goal: Equation, facts: Sequence[Fact]) -> list[Tying]:
        """Z_0, Z_d and Z_i may be a load's components, or a network's sequence impedances."""
        families = self.families
        named = {
            s
            for equation in (goal, *(fact.equation for fact in facts))
            for s in symbols(equation)
            if s.name in "ZzYy"
        }
        loads = [
            role
            for s in named
            if (role := families.roles.get(s)) and role.family in families.load_ties
        ]
        found: list[Tying] = []
        if sum(role.sequence is None for role in loads) > 1 and any(
            role.sequence is not None for role in loads
        ):
            found.append("load")
        is_coupled = sum(families.labelling.pair(symbol.index) is not None for symbol in named) > 2
        if is_coupled and sequence_impedance_ties(named, families.labelling):
            found.append("network")
        return found

    def bearing(self, goal: Equation, facts: Sequence[Fact]) -> list[Fact]:
        """Without the facts that have a symbol of their own, which nothing else can reach."""
        kept, wanted = list(facts), self.keys(goal)
        keys = {fact: self.keys(fact.equation) for fact in kept}
        while True:
            counts: dict[Symbol, int] = {}
            for key in (key for fact in kept for key in keys[fact]):
                counts[key] = counts.get(key, 0) + 1
            loose = {
                key
                for key, count in counts.items()
                if count == 1
                and key not in wanted
                and key not in self.families.ties
                and key.index != BETWEEN
            }
            needed = [f for f in kept if keys[f].isdisjoint(loose) or self._may_cancel(f, loose)]
            if len(needed) == len(kept):
                break
            kept = needed
        reached = self.reached(goal, kept)
        return [fact for fact in kept if not keys[fact].isdisjoint(reached)]

    def reached(self, goal: Equation, facts: Sequence[Fact]) -> frozenset[Symbol]:
        reached, every = self.keys(goal), [self.keys(fact.equation) for fact in facts]
        while (
            wider := reached.union(*(keys for keys in every if not keys.isdisjoint(reached)))
        ) != reached:
            reached = wider
        return reached

    def _may_cancel(self, fact: Fact, loose: set[Symbol]) -> bool:
        """An impedance drops out where its current is zero, so its fact may still matter."""
        return (
            fact.subject not in loose
            and any(is_signal(s) for s in symbols(fact.equation))
            and not any(is_signal(s) for s in loose.intersection(symbols(fact.equation)))
        )

    def clash(
        self, equation: Equation, facts: Sequence[Fact], kind: Kind | None = None
    ) -> list[Fact] | None:
        """The facts with which the equation is contradictory, or forces something to vanish.

        A law and a condition may rightly silence a current together, so with a `kind` only
        facts of that sort count as rivals.
        """
        prover, premises = self.prover, self.premises(facts, equation)

        family = self.defined_family(equation)

        def among(used: frozenset[Equation]) -> list[Fact]:
            return [fact for fact in facts if fact.equation in used]

        def work() -> list[Fact] | None:
            system, ring = prover.system(premises), prover.algebra.ring
            own = [symbol for symbol in symbols(equation) if self._is_driven(symbol)]
            for difference in prover.algebra.differences(equation):
                rest = system.reduce(difference.numerator)
                involved = [] if rest.poly.is_zero() else among(rest.premises)
                left = {symbol for k in rest.support for symbol in symbols(ring.nodes[k])}
                driven = [symbol for symbol in left if self._is_driven(symbol)]
                if involved and (
                    not left or (own and not driven and left.isdisjoint(symbols(equation)))
                ):
                    return involved
                if (
                    kind == "standing"
                    and family in self.families.ties
                    and family not in map(self.families.key, left)
                ):
                    rivals = [f for f in involved if self.defined_family(f.equation) == family]
                    if rivals and all(fact.kind == kind for fact in involved):
                        return rivals  # the set is defined anew
                factor = _parameter_factor(ring, rest.poly, driven) if involved else None
                if factor is not None and len(own) > 1:
                    are_rivals = not is_rational(factor) and all(
                        (f.kind == "standing") == (kind == "standing") for f in involved
                    )
                    if are_rivals or (kind is None and len(driven) == 1):
                        return involved
            extended = prover.extended(system, equation)
            for source in self._sources(equation, facts):
                poly = prover.algebra.scalar(source).numerator
                rest = extended.reduce(poly)
                if rest.poly.is_zero() and not system.reduce(poly).poly.is_zero():
                    return among(rest.premises)
            return None

        try:
            return prover.growing(work)
        except ContradictionError as error:
            return among(error.premises)

    def _sources(self, equation: Equation, facts: Sequence[Fact]) -> list[Symbol]:
        """The EMFs and other given voltages. No sound set of facts makes one vanish."""
        defined = {fact.subject for fact in facts} | {subject(equation)}
        named = dict.fromkeys(
            s for node in (equation, *(f.equation for f in facts)) for s in symbols(node)
        )
        free = (
            s
            for s in named
            if s.name in "EVU"
            and s not in self.families.line_ties
            and self.families.key(s) not in self.families.ties
        )
        return [
            s for s in free if s not in defined or (s.name == "E" and s not in symbols(equation))
        ][:3]

    def _is_driven(self, symbol: Symbol) -> bool:
        """Whether it is a voltage, a current or a source, and not a parameter."""
        return is_signal_or_source(symbol) or self.families.key(symbol) in self.families.ties

    def defined_family(self, equation: Equation) -> Symbol | None:
        first = equation.first.parts[0] if isinstance(equation.first, Matrix) else equation.first
        return (
            self.families.key(first)
            if isinstance(first, Symbol) and not is_value(equation)
            else None
        )

    def assume(self, fact: Fact) -> None:
        """Add a fact, and retire those that it displaces: rival definitions first."""
        name = fact.subject
        if not is_value(fact.equation) and (family := given_set(fact.equation, self.families)):
            before = [
                f
                for f in self.live
                if f.run < fact.run and given_set(f.equation, self.families) == family
            ]
            self.retire(before if any(old.subject == name for old in before) else [])
        if is_value(fact.equation):
            self.retire(
                [old for old in self.live if is_value(old.equation) and old.subject == name]
            )
        if fact.kind.endswith("condition") and self._silences_set(fact):
            line = fact.source.line(fact.offset)
            beside = [
                old
                for old in self.conditions()[-1:]
                if old.source is fact.source
                and old.source.line(old.offset) == line
                and ZERO in old.equation.children
            ]
            self.end_case()
            self.live += beside
        for attempt in range(4):
            try:
                involved = self.clash(
                    fact.equation, self.bearing(fact.equation, self.live), fact.kind
                )
            except LimitError:
                involved = self.live
            if involved is None:
                break
            rivals = [old for old in involved if name and old.subject == name]
            if any(
                old.kind.endswith("condition") and (not rivals or fact.kind == old.kind)
                for old in rivals or involved
            ):
                self.end_case()
            else:
                values = [old for old in involved if is_value(old.equation)]
                self.retire((rivals or values or involved) if attempt < 3 else self.live)
        self.stale = [old for old in self.stale if old.equation != fact.equation]
        self.live.append(fact)
        self.retire(self.live[: len(self.live) // 3] if len(self.live) > _LIVE else [])

    def _silences_set(self, fact: Fact) -> bool:
        """Whether a condition leaves a whole set no value but zero, without saying so."""
        keys, earlier = self.keys(fact.equation), self.conditions()
        family = next(iter(keys)) if len(keys) == 1 else None
        says_so = ZERO in fact.equation.children and all(
            old.run == fact.run or ZERO in old.equation.children
            for old in earlier
            if self.keys(old.equation) == keys
        )
        if not earlier or says_so or family not in self.families.ties:
            return False
        premises = self.premises(
            [*(old for old in earlier if self.keys(old.equation) == keys), fact], fact.equation
        )
        members = Equation(Matrix(tuple(self.families.members[family]), 1), ZERO)
        try:
            return (
                self.prover.growing(
                    lambda: self.prover.premises_for(members, self.prover.system(premises))
                )
                is not None
            )
        except (ContradictionError, UndecidableError):
            return False

    def retire(self, facts: Sequence[Fact]) -> None:
        self.live = [fact for fact in self.live if fact not in facts]
        kept = [fact for fact in facts if fact.kind == "standing"]
        if kept:
            kept, self.lemmas = sorted([*kept, *self.lemmas], key=lambda fact: fact.run), []
            self._retired += kept
            self.epoch += 1
        self.stale = (
            list({fact.equation: fact for fact in (*self.stale, *kept)}.values())[-_STALE:]
            if kept
            else self.stale
        )

    def conditions(self) -> list[Fact]:
        return [fact for fact in self.live if fact.kind.endswith("condition")]

    def borrowed(self) -> list[Fact]:
        """The live conditions that a proof has brought back from before the last heading."""
        return [fact for fact in self.conditions() if fact.section < self.section]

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
        if facts := sorted(dict.fromkeys(self._retired), key=lambda fact: fact.run):
            keys = frozenset().union(*(self.keys(fact.equation) for fact in facts))
            self.sections = [*self.sections[-_SECTIONS:], Section(facts, keys)]
        self._retired = []

    def revive(self, facts: Iterable[Fact]) -> None:
        back = [fact for fact in dict.fromkeys(facts) if fact not in self.live]
        self.epoch += bool(back)
        self.stale = [fact for fact in self.stale if fact not in back]
        self.live += back

    def fits(self, fact: Fact, facts: Sequence[Fact]) -> bool:
        """Whether an earlier law agrees with the laws among the facts, and with all of them."""
        key = fact, *facts
        if key not in self._fits:
            laws = [other for other in facts if other.kind == "standing"]
            tests = [laws, facts] if len(laws) < len(facts) else [facts]
            self._fits[key] = self._names_something_new(fact, facts) or all(
                self.clash(fact.equation, others, "standing") is None for others in tests
            )
        return self._fits[key]

    def _names_something_new(self, fact: Fact, facts: Sequence[Fact]) -> bool:
        name = fact.subject
        if name is None or self.families.key(name) != name or name in symbols(fact.equation.second):
            return False
        return not any(name in self.keys(other.equation) for other in facts)

    def is_constrained(self, key: Symbol) -> bool:
        facts = (*self.live, *self.stale, *(fact for case in self.cases for fact in case))
        return any(key in self.keys(fact.equation) for fact in facts)


def _parameter_factor(ring: Ring, poly: Poly, driven: Sequence[Symbol]) -> Poly | None:
    """The factor p, if the polynomial is p times a plain sum of voltages or currents."""
    places = [ring.position[symbol] for symbol in driven if symbol in ring.position]
    if not places or len(poly) > _SHORT:
        return None
    factor = reduce(Poly.gcd, (poly.derivative(place) for place in places))
    rest, remainder = divmod(poly, factor) if not factor.is_zero() else (poly, poly)
    is_linear = remainder.is_zero() and rest.subs(dict.fromkeys(places, 0)).is_zero()
    if not is_linear or not ring.support(rest) <= set(places) or ring.support(factor) & set(places):
        return None
    return factor if ring.support(factor) else ring.one
