"""Whether a repair is evidence of a slip, or the link may be right as it stands."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from symfort.checker import plausible
from symfort.checker.chain import Suspect
from symfort.checker.context import Fact
from symfort.checker.mending import Mend
from symfort.checker.names import has_matrix
from symfort.checker.repairs import THREE
from symfort.checker.search import Search
from symfort.formula.build import alpha_power
from symfort.formula.tree import (
    ALPHA,
    Equation,
    Group,
    J,
    Matrix,
    Power,
    Symbol,
    contains,
    replace_nodes,
    symbols,
    ungrouped,
    walk,
)
from symfort.proof.transform import Role

_SMALLEST = 1.3  # the cost of a sign, a label or a power of the operator
_NEAR_RUNS = 3
_SECTIONS = 3  # lines from more sections than this were hardly meant to be used together


def _is_equation_to_solve(goal: Equation) -> bool:
    """P² = P is no identity. It says what kind of thing P is."""
    bases = (part.first for part in walk(goal) if isinstance(part, Power))
    return len(symbols(goal)) == 1 and symbols(goal)[0] in bases and goal.second in symbols(goal)


def _is_same_member(role: Role, other: Role | None) -> bool:
    return other is not None and replace(role, phase=role.phase or 0) == replace(
        other, phase=other.phase or 0
    )


@dataclass
class Conviction:
    """`fresh` symbols are those of the link that nothing constrains. `mentions` counts the
    statements in which each symbol stands.
    """

    search: Search
    suspect: Suspect
    fresh: set[Symbol]
    mentions: Counter[Symbol]

    def convinces(self, mend: Mend, facts: Sequence[Fact]) -> bool:
        suspect, goal, used = self.suspect, self.suspect.goal, mend.support.facts
        if not symbols(goal):
            return True
        if self._removes_new_symbol(mend) or self._only_respells(mend):
            return False
        if not contains(goal, J, ALPHA) and contains(mend.repair.changes[0].new, J, ALPHA):
            return False  # it may speak of magnitudes
        if used and not mend.side and mend.node in suspect.beside:
            return False  # the line beside it already works that out
        if len({fact.section for fact in used}) > _SECTIONS or self._swaps_equals(mend):
            return False
        if not used and _is_equation_to_solve(goal):
            return False
        if suspect.is_derived or self._goes_on_working(mend):
            return True
        if (
            self._is_another_connection(mend)
            or self._is_another_solution(used)
            or self._is_alternative(used)
            or self._outweighs_earlier_section(mend)
            or self._is_other_rotation(mend)
            or any(plausible.is_parallel_law(goal, fact.equation) for fact in used)
        ):
            return False
        if plausible.is_plausible(goal, self.search.context.families):
            is_small = (
                mend.repair.cost <= _SMALLEST
                or mend.restores_three
                or (len(mend.repair.changes) == 2 and len(symbols(goal)) > 3)
            )
            return is_small and bool(used) and self._is_ruled_out(mend, facts)
        return not self._redefines(mend) and self._may_relabel(mend, facts)

    def _goes_on_working(self, mend: Mend) -> bool:
        """The line before worked out a sibling from the same facts, so this is no new premise."""
        suspect, name = self.suspect, self.suspect.goal.first
        return (
            isinstance(name, Symbol)
            and any(
                isinstance(other, Symbol) and other.name == name.name for other in suspect.beside
            )
            and mend.side == 1
            and suspect.chain.statement.is_display
            and (mend.repair.cost <= _SMALLEST or len(mend.repair.changes) == 2)
            and any(fact.offset in suspect.drawn_on for fact in mend.support.facts)
            and not plausible.is_plain_condition(suspect.goal, self.search.context.families)
        )

    def _is_alternative(self, used: Sequence[Fact]) -> bool:
        """A short relation may be listed case by case, and so may equal moduli."""
        goal, suspect = self.suspect.goal, self.suspect
        if used and all(plausible.is_modulus(side) for side in goal.children):
            return True
        is_short = len(symbols(goal)) == 2 and not suspect.is_inner and suspect.following is None
        is_restated = all(set(symbols(fact.equation)) <= set(symbols(goal)) for fact in used)
        return is_short and bool(used) and (is_restated or not suspect.chain.statement.is_display)

    def _is_another_connection(self, mend: Mend) -> bool:
        """After some words, a law may come again with a factor 3: a delta in place of a star."""
        suspect, used, change = self.suspect, mend.support.facts, mend.repair.changes[0]
        goal, run = suspect.goal, suspect.chain.statement.run
        if suspect.is_inner or not used or any(fact.run == run for fact in used):
            return False
        is_law = (
            len(symbols(goal)) == 3 == 1 + sum(map(plausible.is_signal_or_source, symbols(goal)))
        )
        return (
            is_law and contains(goal, THREE) and contains(Equation(change.old, change.new), THREE)
        )

    def _outweighs_earlier_section(self, mend: Mend) -> bool:
        """An old result is weak against a chain that works out, or a change from phase to line."""
        suspect, used, change = self.suspect, mend.support.facts, mend.repair.changes[0]
        old = [fact for fact in used if fact.section < suspect.chain.statement.section]
        named = set(symbols(suspect.goal))
        if not any(set(symbols(fact.equation)) == named for fact in old):
            return False
        if len(named) == 2 and any(fact.is_assumed for fact in old):
            return True
        if contains(change.old, THREE) != contains(change.new, THREE) and symbols(change.old):
            return True
        if len(used) > 1 or suspect.following is None:
            return False
        return bool(
            self.search.under(suspect.chain.link(suspect.sides[1], suspect.following), used)
        )

    def _is_other_rotation(self, mend: Mend) -> bool:
        """Words may reverse a balanced set. The chain then works out with α and α² exchanged."""
        suspect, following = self.suspect, self.suspect.following
        mirrored = Equation(*replace_nodes(suspect.goal, {ALPHA: Group(alpha_power(2))}).children)
        return (
            following is not None
            and any(
                fact.is_assumed
                and fact.run < suspect.chain.statement.run
                and contains(fact.equation, ALPHA)
                for fact in mend.support.facts
            )
            and bool(self.search.alone(suspect.chain.link(suspect.sides[1], following)))
            and bool(self.search.under(mirrored, mend.support.facts))
        )

    def _is_another_solution(self, used: Sequence[Fact]) -> bool:
        """Under a new heading and new conditions, a quantity has a new solution."""
        goal, context = self.suspect.goal, self.search.context
        return (
            len(used) == 1
            and used[0].section != self.suspect.chain.statement.section
            and used[0].equation.first == goal.first
            and plausible.is_solved_for_member(goal, context.families)
            and bool(context.conditions())
        )

    def _removes_new_symbol(self, mend: Mend) -> bool:
        """A new symbol is a slip only deep in a formula, and if it stands nowhere else."""
        sides = self.suspect.sides
        gone = self.fresh - set(symbols(mend.node)) - set(symbols(sides[1 - mend.side]))
        is_deep = (
            not isinstance(ungrouped(sides[mend.side]), Symbol)
            and len(symbols(self.suspect.goal)) > 2
        )
        return bool(gone) and not (is_deep and all(self.mentions[symbol] == 1 for symbol in gone))

    def _only_respells(self, mend: Mend) -> bool:
        """I₊ = I₁ is true of any set, so it shows nothing about I₊ = I₋."""
        roles, new = self.search.context.families.roles, mend.repair.changes[0].new
        role = roles.get(new) if isinstance(new, Symbol) else None
        others = (symbol for symbol in symbols(self.suspect.goal) if symbol != new)
        return role is not None and any(_is_same_member(role, roles.get(s)) for s in others)

    def _swaps_equals(self, mend: Mend) -> bool:
        """Whether the edit puts one symbol for another that was shown equal to it earlier."""
        old, new = mend.repair.changes[0].old, mend.repair.changes[0].new
        is_swap = isinstance(old, Symbol) and isinstance(new, Symbol) and not has_matrix(old)
        equal = self.search.recalled(Equation(old, new)) if is_swap and mend.support.facts else None
        return equal is not None and not self.search.is_vacuous(Equation(old, new), equal)

    def _may_relabel(self, mend: Mend, facts: Sequence[Fact]) -> bool:
        """A sibling quantity often has a like formula, so a new label on a name needs care."""
        change, suspect, context = mend.repair.changes[0], self.suspect, self.search.context
        if not (isinstance(change.old, Symbol) and isinstance(change.new, Symbol)):
            return True
        roles, is_live = (
            context.families.roles,
            all(fact in context.live for fact in mend.support.facts),
        )
        if not is_live and (change.old in roles) != (change.new in roles):
            return False
        if change.path:
            return True
        key = context.families.key
        if key(change.old) != key(change.new):
            return suspect.is_inner and bool(mend.support.facts) and not mend.support.is_tied
        if change.old in suspect.beside and change.new not in suspect.beside:
            return True  # one name is worked out twice, and its sibling not at all
        stands_alone = mend.support.facts and not suspect.is_inner and suspect.following is None
        return not stands_alone or context.clash(suspect.goal, facts) is not None

    def _redefines(self, mend: Mend) -> bool:
        """A name may be defined anew, for another connection, geometry or convention."""
        goal, families = self.suspect.goal, self.search.context.families
        names = goal.first.parts if isinstance(goal.first, Matrix) else (goal.first,)
        assumed = (f for f in mend.support.facts if f.is_assumed and f.kind != "phase condition")
        earlier = [fact for fact in assumed if fact.equation.first in names]
        if self.suspect.is_inner or not earlier or contains(goal, ALPHA):
            return False
        if any(fact.kind != "standing" for fact in earlier):
            return True  # another case has another solution
        if any(families.key(symbol) in families.ties for symbol in symbols(goal.first)):
            return len(mend.support.facts) == 1 and len(symbols(goal)) < 5
        is_restated = any(set(symbols(fact.equation)) <= set(symbols(goal)) for fact in earlier)
        is_remark = not self.suspect.chain.statement.is_display
        return isinstance(goal.first, Matrix) or is_restated or is_remark

    def _is_ruled_out(self, mend: Mend, facts: Sequence[Fact]) -> bool:
        """A would-be assumption is a slip where the facts in force leave no room for it."""
        suspect, context, used = self.suspect, self.search.context, mend.support.facts
        goal, families, statement = suspect.goal, context.families, suspect.chain.statement
        if plausible.is_phase_condition(goal, families):
            return False
        if suspect.is_inner and suspect.follows_proof:
            return True
        if plausible.is_ohms_law(goal, families):
            is_another_law = self._redefines(mend) or any(
                plausible.is_parallel_law(goal, f.equation) for f in facts
            )
            return (
                statement.is_display
                and not is_another_law
                and (len(used) > 1 or not used[0].is_assumed)
            )
        conditions = [fact for fact in context.live if fact.kind == "phase condition"]
        is_consequence = plausible.is_sequence_condition(goal, families) and len(symbols(goal)) > 1
        is_near = len(conditions) == 3 and statement.run - conditions[-1].run <= _NEAR_RUNS
        return (
            is_consequence
            and is_near
            and statement.is_display
            and not set(used).isdisjoint(conditions)
        )
