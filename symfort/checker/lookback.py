"""Proves a link in symbols from a few earlier lines, wherever they stand.

Each symbol of a derivation stands in two of its lines at least, or it could not drop out. So the
lines are chosen by their symbols alone, and only a set in which none is left over is solved.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain, islice

from symfort.checker import forms
from symfort.checker.evidence import Support, in_sorts, supported
from symfort.checker.links import Link
from symfort.checker.reading.families import Families
from symfort.checker.reading.usual_sorts import needs_sorts, usual_sorts
from symfort.checker.scopes import Fact, Scope, equations
from symfort.checker.solver import FAILURES, Solver, holds_at, is_alive_at
from symfort.formula.arrays import array_names
from symfort.formula.rates import with_rates_named
from symfort.formula.sorts import infer_sorts
from symfort.formula.tree import ZERO, Equation, Node, Opaque, Symbol, has_entries, symbols, walk
from symfort.proof.decide import Decider

_RATE_SIGN = re.compile(r"\\partial|∂|(?<![a-z_\\])d(?=\}?\s*t\b)")
_LATEST = 8  # lines for each symbol
_MOST_LINES = 5
_FEW_LINES, _JUST_BEFORE = 3, 12  # lines, and links back, that may raise a query
_STEPS = 300
_SETS_TRIED = 6
_CASE_REACH = 40  # links; a condition or a datum from further back belongs to another case


@dataclass(frozen=True, eq=False)
class _Line:
    """`fact` has a symbol for each derivative, and `rates` says what these stand for."""

    fact: Fact
    named: tuple[Symbol, ...]
    rates: dict[Node, Node]
    time: int
    is_of_one_case: bool


class Lookback:
    """It may prove a line, and never makes one wrong."""

    def __init__(self, solver: Solver, families: Families) -> None:
        self.solver = solver
        self.families = families
        self._lines: dict[Symbol, list[_Line]] = {}
        self._time = 0
        self._by_newton = Decider()

    def note(self, link: Link, scope: Scope) -> None:
        """The numbers that a chain puts in are not known to be right, so they are left out."""
        goal = link.equation
        is_worked = link.is_inner and forms.is_number(goal.second) and forms.is_measured(goal)
        self._time += 1
        if (not is_worked or forms.data_in(goal)) and (line := self._line(goal, link, scope)):
            for symbol in line.named:
                kept = (
                    x for x in self._lines.get(symbol, [])[-_LATEST:] if not _displaces(line, x)
                )
                self._lines[symbol] = [*kept, line]

    def _line(
        self, goal: Equation, link: Link, scope: Scope, is_step: bool = False
    ) -> _Line | None:
        if not symbols(goal) or any(isinstance(part, Opaque) for part in walk(goal)):
            return None
        signs = {"d" if found == "d" else "∂" for found in _RATE_SIGN.findall(link.text)}
        equation, rates = with_rates_named(goal, link.meaning.dependent, max(signs, default="d"))
        if rates and len(signs) > 1:
            return None  # its tree does not tell which derivative is the partial one
        fact = Fact(equation, "law", scope.number, link, forms.subject(equation))
        is_of_one_case = forms.is_plain(goal) or any(map(forms.is_number, goal.children))
        with suppress(*FAILURES):
            named = self.solver.essential(equation, by_factors=is_step)
            return _Line(fact, named, rates, self._time, is_of_one_case)
        return None

    def support(self, link: Link, scope: Scope) -> Support | None:
        if forms.is_plain(link.equation) or forms.data_in(link.equation):
            return None
        is_step = link.is_inner and forms.is_worked_on_both_sides(link.equation)
        if (goal := self._line(link.equation, link, scope, is_step)) is None:
            return None
        is_identity = bool(goal.named) and forms.is_like_identity(goal.fact.equation)
        closed = islice(self._closed_sets(goal, _MOST_LINES, self._time), _SETS_TRIED)
        for lines in chain([[]] * is_identity, closed):
            with suppress(*FAILURES):
                if self._are_alive(goal, lines) and (found := self._proof(goal, lines)):
                    return found
        return None

    def recent_symbols(self, letter: str) -> list[Symbol]:
        own = ((s, lines) for s, lines in self._lines.items() if s.name == letter and lines)
        return [symbol for symbol, lines in own if self._time - lines[-1].time <= _JUST_BEFORE]

    def just_before(self, goal: Equation, link: Link, scope: Scope) -> Iterator[list[Fact]]:
        """The few latest lines from which a link in these symbols might follow."""
        if not all(self._within(_JUST_BEFORE, symbol) for symbol in symbols(goal)):
            return
        if (own := self._line(goal, link, scope)) and len(own.named) > 2 and not own.rates:
            for lines in islice(self._closed_sets(own, _FEW_LINES, _JUST_BEFORE), _SETS_TRIED):
                if not any(line.rates for line in lines) and self._are_alive(own, lines):
                    yield [line.fact for line in lines]

    def _closed_sets(self, goal: _Line, size: int, reach: int) -> Iterator[list[_Line]]:
        """The smallest first, and of those the latest."""
        pending: list[list[_Line]] = [[]]
        seen: set[frozenset[_Line]] = set()
        offered = cache(partial(self._within, reach))
        for chosen in islice(pending, _STEPS):
            counts = Counter(symbol for line in (goal, *chosen) for symbol in line.named)
            lone = [symbol for symbol, count in counts.items() if count == 1]
            if not lone:
                yield chosen
            elif len(chosen) < size:
                for line in min(map(offered, lone), key=len):
                    wider = [*chosen, line]
                    if frozenset(wider) not in seen and not any(_exclude(line, x) for x in chosen):
                        seen.add(frozenset(wider))
                        pending.append(wider)

    def _within(self, reach: int, symbol: Symbol) -> list[_Line]:
        return [
            line
            for line in reversed(self._lines.get(symbol, ()))
            if self._time - line.time <= (min(reach, _CASE_REACH) if line.is_of_one_case else reach)
        ]

    def _are_alive(self, goal: _Line, lines: Sequence[_Line]) -> bool:
        """Lines that force a quantity to zero, where none says so, belong to two cases."""
        zeros = {line.fact.subject for line in lines if ZERO in line.fact.equation.children}
        named: set[Node] = {s for line in (goal, *lines) for s in line.named if s not in zeros}
        equation = goal.fact.equation
        if zeros and ZERO not in equation.children and not has_entries(equation):
            named.add(equation.first)  # or else it would hold only as 0 = 0
        with suppress(*FAILURES):
            values = self.solver.point([line.fact for line in lines])
            return all(is_alive_at([symbol], values) for symbol in named)
        return False

    def _proof(self, goal: _Line, lines: Sequence[_Line]) -> Support | None:
        equation, facts = goal.fact.equation, [line.fact for line in lines]
        named = [symbol for node in (equation, *equations(facts)) for symbol in symbols(node)]
        is_likely = holds_at(equation, self.solver.point(facts))
        if array_names([equation, *equations(facts)]):
            # Only Newton's method finds values for matrices, which a proof must have.
            sorts = infer_sorts([equation], equations(facts))
            found = in_sorts(equation, facts, sorts, self._by_newton) if is_likely else None
        else:
            found = supported(self.solver.any_proof(equation, facts), facts) if is_likely else None
            if not found and needs_sorts(equation):
                sorts = usual_sorts(named, self.families)
                found = in_sorts(equation, facts, sorts, self.solver.decider)
        letters = {old: new for line in (goal, *lines) for new, old in line.rates.items()}
        return found and replace(found, letters=letters)


def _displaces(new: _Line, old: _Line) -> bool:
    """A quantity that is given or defined anew loses its number."""
    is_later = old.fact.run != new.fact.run or new.is_of_one_case
    return (
        old.is_of_one_case
        and is_later
        and bool(old.fact.subject)
        and old.fact.subject == new.fact.subject
    )


def _exclude(first: _Line, second: _Line) -> bool:
    """Two laws for one quantity in two scopes belong to two cases."""
    one, other = first.fact, second.fact
    is_rival = one.scope != other.scope and one.subject is not None and one.subject == other.subject
    return is_rival or first is second
