"""Proves links with the numbers that their scope has."""

import cmath
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from symfort.checker import forms
from symfort.checker.archive import Archive
from symfort.checker.evidence import Support, supported
from symfort.checker.links import Reading
from symfort.checker.numeric.arithmetic import PREFIXES, bare, numbers_for, with_numbers
from symfort.checker.scopes import Fact, Scope, connected_facts
from symfort.checker.solver import FAILURES, Solver, holds_at
from symfort.exact.balls import Substitution, precision, to_complex
from symfort.exact.rounding import is_printed, is_rounding
from symfort.formula.tree import (
    PI,
    Equation,
    Node,
    Product,
    Sum,
    contains,
    has_decimals,
    has_units,
    is_call,
    symbols,
    walk,
)
from symfort.formula.units import base_units, scale, units_of
from symfort.proof import kernel
from symfort.proof.excuses import without_units
from symfort.proof.kernel import Proved

_MOST_FACTS = 24


class Calculator:
    def __init__(self, reading: Reading, solver: Solver, archive: Archive) -> None:
        self.reading = reading
        self.solver = solver
        self.archive = archive

    def numbers(self, node: Node, scope: Scope) -> list[Fact] | None:
        return numbers_for(node, scope, self.archive.definitions, self.reading.letters.moduli)

    def by_values(self, goal: Equation, scope: Scope) -> Support | None:
        """A number that is merely given again is no result."""
        if not scope.values or not (
            forms.is_measured(goal) or any(map(forms.is_number, goal.children))
        ):
            return None
        facts = self.numbers(goal, scope)
        if facts is None or (forms.data_in(goal) and len(facts) == 1 and not scope.owns(facts[0])):
            return None
        return self.by_arithmetic(goal, facts)

    def by_arithmetic(self, goal: Equation, facts: Sequence[Fact]) -> Support | None:
        """As written, or else with the side that has no unit in the unit of the other."""
        lines = tuple(map(_as_stated, facts))
        with suppress(*FAILURES):
            if found := self._worked(goal, facts):
                return Support(found, lines)
            if _may_lose_its_units(with_numbers(goal, facts)):
                if found := self._worked(bare(goal), list(map(_without_units, facts))):
                    return Support(found, lines, remark="with its units left aside")
        return None

    def _worked(self, goal: Equation, facts: Sequence[Fact]) -> Proved | None:
        closed = with_numbers(goal, facts)
        exact = self.solver.any_proof(closed, ()) if holds_at(closed, Substitution()) else None
        if not (exact or has_decimals(closed) or any(map(is_printed, goal.children))):
            return None
        if not exact and any(f.solved_from for f in facts) and not is_rounding(goal, closed):
            return None
        equals = [equal for fact in facts if (equal := self._equal(fact))]
        if len(equals) < len(facts):
            return None
        if exact and not exact.is_rounded:
            return kernel.unfolded(goal, exact, equals)
        return kernel.rounded(goal, equals)

    def _equal(self, fact: Fact) -> Proved | None:
        line = fact.solved_from or fact.equation
        if fact.equation.children in (line.children, line.children[::-1]):
            return kernel.given(line, line.second == fact.subject)
        proved = self.solver.any_proof(fact.equation, [_as_stated(fact)])
        return None if proved and proved.is_rounded else proved

    def solved_with_data(self, goal: Equation, scope: Scope) -> list[Fact] | None:
        """The scope's conditions with its data put in, where together they fix the goal."""
        facts = connected_facts(goal, scope.facts)
        named = {symbol for fact in facts for symbol in symbols(fact.equation)}
        data = [
            fact
            for name, fact in scope.values.items()
            if name in named and scope.owns(fact) and not fact.basis and name not in symbols(goal)
        ]
        if not data or len(facts) > _MOST_FACTS:
            return None
        for datum in data:
            if self.solver.admits([*facts, datum]):
                facts.append(datum)
        standing = self.solver.standing(goal, facts)
        return facts if standing.follows or not (standing.left or standing.right) else None

    def by_solving(self, goal: Equation, scope: Scope) -> Support | None:
        facts = self.solved_with_data(goal, scope)
        return supported(self.solver.any_proof(goal, facts), facts) if facts else None


def has_other_arithmetic(goal: Equation, facts: Sequence[Fact]) -> bool:
    """A level is neither its ratio nor a factor, and turns give a torque only with 2π."""
    data = [fact for fact in facts if fact.subject and has_units(fact.equation)]
    closed = with_numbers(goal, data)
    units = {base for unit in units_of(closed) for base in base_units(unit)}
    if units & {"rpm", "RPM", "min"} and {"W", "N"} <= units and not contains(closed, PI):
        return True
    if "dB" not in units:
        return False
    products = (part.parts for part in walk(closed) if isinstance(part, Product))
    is_factor = any(sum(map(has_units, x)) > 1 and any(map(_is_level, x)) for x in products)
    return is_factor or (_is_level(closed.second) and not _is_level(closed.first))


def _is_level(node: Node) -> bool:
    return "dB" in units_of(node) or any(is_call(part, "log", "ln") for part in walk(node))


def _may_lose_its_units(closed: Equation) -> bool:
    """Whether just one side has units, and the other may be in one of them, or in a multiple.

    Terms with other prefixes do not add up without them, and only a 100 makes a ratio per cent.
    """
    measured, plain = sorted(closed.children, key=has_units, reverse=True)
    if has_units(plain) or not has_units(measured):
        return False
    sums = (part.parts for part in walk(measured) if isinstance(part, Sum))
    if not all(_are_alike([x for term in terms for x in _scales(term)]) for terms in sums):
        return False
    if is_printed(measured) and "%" in units_of(measured):
        return is_printed(plain) or any(getattr(x, "digits", "") == "100" for x in walk(plain))
    known = [*(float(scale(unit)) for unit in units_of(closed)), *PREFIXES]
    is_known = all(any(_are_alike([x, y]) for y in known) for x in _scales(measured))
    return is_known or not is_printed(plain)


def _scales(node: Node) -> list[complex]:
    """The factor by which its units change each entry."""
    with precision():
        pairs = Substitution().sides(Equation(node, without_units(node)))
        ratios = [to_complex(full / bare) for full, bare in pairs if not bare.contains(0)]
    return ratios if has_units(node) else []


def _are_alike(values: Sequence[complex]) -> bool:
    return all(cmath.isclose(value, values[0]) for value in values)


def _as_stated(fact: Fact) -> Fact:
    return replace(fact, equation=fact.solved_from, solved_from=None) if fact.solved_from else fact


def _without_units(fact: Fact) -> Fact:
    line = fact.solved_from and bare(fact.solved_from)
    return replace(fact, equation=bare(fact.equation), solved_from=line)
