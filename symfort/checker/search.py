"""Looks for a proof of one link, from the nearest premises to the furthest."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from symfort.checker import forms
from symfort.checker.archive import Archive
from symfort.checker.axis_rows import by_convention
from symfort.checker.evidence import Support, in_sorts, supported
from symfort.checker.known import comparisons
from symfort.checker.links import Link, Reading
from symfort.checker.lookback import Lookback
from symfort.checker.misreadings import is_misread
from symfort.checker.numeric.calculator import Calculator, has_other_arithmetic
from symfort.checker.numeric.recall import Recall
from symfort.checker.reading.names import Resolved
from symfort.checker.reading.usual_sorts import needs_sorts, usual_sorts
from symfort.checker.scopes import Fact, Scope, conditions_among, connected_facts, equations
from symfort.checker.solver import FAILURES, Solver, Standing, holds_at, is_alive_at
from symfort.exact.balls import Substitution, precision
from symfort.formula.meaning import angles_in
from symfort.formula.sorts import DECLARED, Sorted, Sorts, declared
from symfort.formula.tree import (
    ZERO,
    Call,
    Equation,
    Node,
    Sum,
    Symbol,
    symbols,
    walk,
)
from symfort.proof import kernel
from symfort.proof.transform import IMPEDANCE_LETTERS, sequence_impedance_ties
from symfort.support.errors import DivisionByZeroError

_Way = Callable[[], Support | None]
_FEW = 12  # facts that the slower ways of proof are given


class Search:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.solver = Solver()
        self.archive = Archive(reading.families, self.solver)
        self.calculator = Calculator(reading, self.solver, self.archive)
        self.recall = Recall(self.calculator)
        self.lookback = Lookback(self.solver, reading.families)
        self._open: Link | None = None  # the last link, if it was left undecided
        self._proofs: dict[Equation, Support] = {}
        self._wider: tuple[Node | None, Scope | None, list[tuple[list[Fact], Standing]]]
        self._wider = None, None, []
        self._pending: Iterator[list[Fact]] = iter(())

    def note(
        self, link: Link, after: Scope, names: Resolved, is_sound: bool, is_open: bool
    ) -> None:
        """Keep a link for later proofs. `after` is the scope that it leaves."""
        self._open = link if is_open else None
        self.recall.history.note(link, after, is_sound)
        self.archive.seen |= self.archive.keys(link.equation)
        if is_sound and not link.is_approximate and names.are_marked:
            self.lookback.note(link, after)

    def note_proof(self, goal: Equation, support: Support) -> None:
        if not support.proved.is_rounded and any(fact.kind == "law" for fact in support.facts):
            self._proofs.setdefault(goal, support)

    def near(
        self, link: Link, goal: Equation, scope: Scope, standing: Standing | None
    ) -> Support | None:
        """From its scope, from the laws before that, or as a result of the course."""
        ways = self._ways_near(goal, scope, standing)
        return self._first(link, scope, [*ways, partial(self._under_conditions, link, goal, scope)])

    def afar(self, link: Link, goal: Equation, scope: Scope) -> Support | None:
        """From single lines, wherever they stand, or by custom. This is tried last."""
        ways: list[_Way] = [partial(self.recall.support, link, goal, scope)]
        if goal is link.equation:
            ways.append(partial(self.lookback.support, link, scope))
        return self._first(link, scope, [*ways, partial(by_convention, goal, self.solver)])

    def in_names(self, link: Link, scope: Scope, names: Resolved) -> Support | None:
        """By the algebra of named matrices."""
        return self._first(
            link, scope, [partial(self.lookback.support, link, scope)] * names.are_marked
        )

    def _first(self, link: Link, scope: Scope, ways: Iterable[_Way]) -> Support | None:
        """What a comment declares needs no proof."""
        is_barred = link.statement.is_declared or is_misread(link, self.reading.derivatives)
        for way in () if is_barred else ways:
            with suppress(*FAILURES):
                if (found := way()) and all(self._may_support(f, link) for f in found.facts):
                    is_void = found.proved.nonzero and self._is_undefined(link.equation, scope)
                    is_void = is_void or has_other_arithmetic(link.equation, found.facts)
                    return None if is_void else found
        return None

    def _is_undefined(self, link: Equation, scope: Scope) -> bool:
        """Whether the lines in force make a divisor zero, though the proof does not use them."""
        try:
            with precision():
                self.solver.point(scope.facts).sides(link)
        except FAILURES as error:
            return isinstance(error, DivisionByZeroError)
        return False

    def _may_support(self, fact: Fact, link: Link) -> bool:
        """An approximation proves only another. A side in doubt is not vouched for by itself."""
        if fact.link is None or not all(map(symbols, fact.equation.children)):
            return True
        is_in_doubt = fact.link is link.before is self._open
        return not is_in_doubt and (link.is_approximate or not fact.link.is_approximate)

    def _ways_near(self, goal: Equation, scope: Scope, standing: Standing | None) -> list[_Way]:
        if not symbols(goal):
            return [partial(self.calculator.by_arithmetic, goal, ())]
        ways: list[Callable[[Equation, Scope], Support | None]] = [self._in_proportion]
        if standing and standing.follows:
            ways.append(self._in_scope)
        ways.append(self.calculator.by_values)
        if standing is None and forms.is_like_identity(goal):
            ways.append(lambda goal, _: supported(self.solver.any_proof(goal, ()), ()))
        if standing and not standing.follows:
            ways += [self._at_the_point, self._with_sorts]
        if standing and not forms.is_plain(goal) and not forms.data_in(goal):
            ways += [self._restated, self._with_more, self._as_known]
        elif standing and scope.facts and not standing.follows:
            ways += [self._with_more]
        if forms.data_in(goal):
            ways.append(self.calculator.by_solving)
        return [partial(way, goal, scope) for way in ways]

    def _in_proportion(self, goal: Equation, scope: Scope) -> Support | None:
        numbers = forms.in_proportion(goal)
        found = numbers and self.calculator.by_arithmetic(numbers, ())
        if found and found.proved.is_rounded:
            return replace(found, remark="with the factor of both sides left aside")
        return None

    def _in_scope(self, goal: Equation, scope: Scope) -> Support | None:
        """What holds by itself, or by the transform alone, is not made to rest on more."""
        ties = [fact for fact in scope.facts if fact.kind == "tie"]
        for facts in ((), connected_facts(goal, ties)):
            if len(facts) < len(scope.facts) and self.solver.standing(goal, facts).follows:
                return supported(self.solver.proof(goal, facts), facts)
        says_zero = forms.is_plain(goal) or ZERO in walk(goal)
        if not says_zero and not self.solver.is_alive(goal, scope.facts):
            return None
        found = supported(self.solver.proof(goal, scope.facts), scope.facts)
        is_inherited = found and any(
            f.kind == "condition" and not scope.owns(f) for f in found.facts
        )
        if is_inherited and not _spares_all(goal, self.solver.point(scope.facts)):
            return None
        return found

    def _at_the_point(self, goal: Equation, scope: Scope) -> Support | None:
        found = supported(self.solver.screened_proof(goal, scope.facts), scope.facts)
        return found if found and self.solver.is_alive(goal, found.facts) else None

    def _with_sorts(self, goal: Equation, scope: Scope) -> Support | None:
        """With bare letters as moduli, and resistances and their kin as real."""
        moduli = self.reading.letters.moduli
        if not (needs_sorts(goal) or not moduli.keys().isdisjoint(symbols(goal))):
            return None
        facts = connected_facts(goal, scope.facts)
        marked = [moduli[s] for s in symbols(goal) if s in moduli]
        facts = list(
            dict.fromkeys([*facts, *(f for s in marked for f in connected_facts(s, scope.facts))])
        )
        named = list(dict.fromkeys(s for x in (goal, *equations(facts)) for s in symbols(x)))
        ties = [
            Fact(
                Equation(s, Call(moduli[s], "abs")), "tie", origin="the bare letter as the modulus"
            )
            for s in named
            if s in moduli and moduli[s] in named
        ]
        sorts = usual_sorts(named, self.reading.families)
        ties += [fact for fact in facts if fact.kind == "tie"]
        lines = [fact for fact in facts if fact.kind != "tie"]
        if len(ties) + len(lines) > _FEW or not (sorts.table or ties):
            return None
        options = [ties, [*lines, *ties]] if ties and lines else [[*lines, *ties]]
        proofs = (in_sorts(goal, facts, sorts, self.solver.decider) for facts in options)
        return next(filter(None, proofs), None)

    def _under_conditions(self, link: Link, goal: Equation, scope: Scope) -> Support | None:
        """With the inequalities and the sorts that the author has declared."""
        facts = connected_facts(goal, scope.facts) if link.conditions else []
        conditions = conditions_among(link.conditions, goal, facts)
        if not conditions or len(facts) > _FEW:
            return None
        sorts = Sorts({s: Sorted(sort, DECLARED) for s, sort in declared(conditions).items()})
        proofs = (in_sorts(goal, x, sorts, self.solver.decider, conditions) for x in ([], facts))
        return next(filter(None, proofs), None)

    def _restated(self, goal: Equation, scope: Scope) -> Support | None:
        fact = self.archive.stated.get(goal)
        return self._proofs.get(goal) or (Support(kernel.given(goal), (fact,)) if fact else None)

    def impedance_ties(self, goal: Equation, scope: Scope) -> Iterator[list[Fact]]:
        """The scope with impedances as the components of a load, and as those of a network."""
        families = self.reading.families
        impedances = [s for s in symbols(goal) if s.name in IMPEDANCE_LETTERS]
        if not impedances or not families.votes:
            return
        entries = (s for x in equations(scope.facts) for s in symbols(x) if self._is_entry(s))
        spoken_of = Sum((goal, *entries)) if forms.is_plain(goal) else goal
        related = connected_facts(spoken_of, scope.facts)
        named = list(dict.fromkeys(s for x in (goal, *equations(related)) for s in symbols(x)))
        roles = (families.roles.get(symbol) for symbol in impedances)
        load = [
            t
            for f in dict.fromkeys(r.family for r in roles if r)
            for t in families.load_ties.get(f, ())
        ]
        options = [(load, "the impedances as the components of a load")]
        if any(map(self._is_entry, named)):
            network = sequence_impedance_ties(named, families.labelling, families.is_reciprocal)
            options.append((network, "the impedances as sequence impedances"))
        for ties, origin in options:
            if ties:
                tied = [Fact(tie, "tie", origin=origin) for tie in ties]
                yield tied
                if related:
                    yield [*related, *tied]

    def _is_entry(self, symbol: Symbol) -> bool:
        """Of a matrix of impedances between phases."""
        pair = self.reading.families.labelling.pair(symbol.index)
        return symbol.name in IMPEDANCE_LETTERS and pair is not None

    def wider(self, goal: Equation, scope: Scope) -> Iterator[tuple[list[Fact], Standing]]:
        """The scope with earlier laws, or with tied impedances, where they leave it alive."""
        if goal is not self._wider[0] or scope is not self._wider[1]:
            self._wider = goal, scope, []
            keys = self.archive.keys(goal)
            is_familiar = keys <= self.archive.seen and not keys.isdisjoint(
                self.reading.families.ties
            )
            is_familiar &= not (forms.is_measured(goal) or any(map(symbols, angles_in(goal))))
            laws = self.archive.with_laws(scope, goal) if is_familiar else ()
            self._pending = itertools.chain(laws, self.impedance_ties(goal, scope))
        yield from list(self._wider[2])
        for facts in self._pending:
            with suppress(*FAILURES):
                standing = self.solver.standing(goal, facts)
                if self._keeps_alive(goal, scope, facts):
                    self._wider[2].append((facts, standing))
                    yield facts, standing

    def _keeps_alive(self, goal: Equation, scope: Scope, facts: Sequence[Fact]) -> bool:
        """Whether each set or source that the goal draws on still has a member that is not zero."""
        families, values = self.reading.families, self.solver.point(facts)
        named = {s for fact in connected_facts(goal, facts) for s in symbols(fact.equation)}
        sets = [
            families.members[role.family]
            for s in symbols(goal)
            if (role := families.roles.get(s)) and role.family in families.ties
        ]
        sources = [[s] for s in named if s.name == "E" and s not in families.roles]
        own = self.solver.point(scope.facts)
        is_dead = (not is_alive_at(group, values) and is_alive_at(group, own) for group in sources)
        return not any(is_dead) and (
            not sets
            or any(is_alive_at(group, values) for group in sets)
            or any(is_alive_at(x, values) for x in sources)
        )

    def _with_more(self, goal: Equation, scope: Scope) -> Support | None:
        roles = map(self.reading.families.roles.get, symbols(goal))
        if forms.is_plain(goal) and all(role and role.sequence is None for role in roles):
            return None  # a condition on the phases is stipulated
        for facts, standing in self.wider(goal, scope):
            found = self.solver.proof(goal, facts) if standing.follows else None
            support = supported(found, facts)
            if support and not _spares_all(goal, self.solver.point(facts)):
                continue
            if support and (
                not forms.is_plain(goal) or any(f.scope == scope.number for f in support.facts)
            ):
                return support
        return None

    def _as_known(self, goal: Equation, scope: Scope) -> Support | None:
        for comparison in comparisons(goal, self.reading.families):
            result, translated = comparison.result, comparison.translated(goal)
            if holds_at(translated, result.values) and self.solver.is_alive(
                translated, result.facts
            ):
                if proved := self.solver.any_proof(translated, result.facts):
                    return Support(proved, (), result.id, letters=comparison.letters)
        return None


def _spares_all(goal: Equation, values: Substitution) -> bool:
    """Lines from elsewhere prove nothing by making a term vanish, unless the goal says it does."""
    signals = [symbol for symbol in symbols(goal) if forms.is_signal(symbol)]
    return forms.is_plain(goal) or all(is_alive_at([symbol], values) for symbol in signals)
