"""The sequence impedances that follow from a matrix of coupled phases, though no line says so."""

from dataclasses import replace

from symfort.checker.accusation import Accuser
from symfort.checker.chain import Chain, Suspect, fact_of
from symfort.checker.context import Fact
from symfort.checker.mending import Mend, find_mends
from symfort.checker.outcomes import Outcome
from symfort.checker.plausible import is_signal
from symfort.formula.build import as_factor
from symfort.formula.tree import (
    ALPHA,
    Equation,
    Matrix,
    Node,
    Sum,
    Symbol,
    contains,
    symbols,
    ungrouped,
    walk,
)
from symfort.proof.transform import IMPEDANCE_LETTERS, transformed_entry

_KEPT = 4


def _is_coupled(node: Node) -> bool:
    return (
        isinstance(node, Matrix)
        and (len(node.parts), node.columns) == (9, 3)
        and all(map(symbols, node.parts))
        and len({symbol.name for symbol in symbols(node)}) == 1
        and symbols(node)[0].name in IMPEDANCE_LETTERS
        and not contains(node, ALPHA)
    )


def _is_slip(mend: Mend) -> bool:
    """A factor on the whole may be a change of base, or of a delta into a star."""
    return bool(mend.repair.changes[0].path) and (mend.repair.cost < 1.5 or mend.restores_three)


class Couplings:
    def __init__(self, accuser: Accuser) -> None:
        self.accuser = accuser
        self._matrices: list[tuple[Node, Chain]] = []

    def note(self, chain: Chain) -> None:
        found = (part for node in chain.nodes if node for part in walk(node) if _is_coupled(part))
        self._matrices = [*((matrix, chain) for matrix in found), *self._matrices][:_KEPT]

    def _definition(self, goal: Equation) -> Fact | None:
        """The left side by the latest matrix that holds the symbols of the right."""
        name, used, context = goal.first, set(symbols(goal.second)), self.accuser.context
        if not (isinstance(name, Symbol) and isinstance(ungrouped(goal.second), Sum)):
            return None
        role = context.families.labelling.sequence(name.index or name.upper)
        holders = (entry for entry in self._matrices if used <= set(symbols(entry[0])))
        matrix, chain = next(holders, (None, None))
        if role is None or matrix is None or chain is None or name.primes or len(used) < 2:
            return None
        if name.name != symbols(matrix)[0].name or name in symbols(matrix):
            return None
        entries = tuple(map(as_factor, matrix.children))
        return fact_of(chain, 0, Equation(name, transformed_entry(role, role, entries)))

    def _still_governs(self, definition: Fact, goal: Equation) -> bool:
        """No heading has come since the matrix, nor another law with the same impedances."""
        context, used = self.accuser.context, set(symbols(goal.second))
        return definition.section == context.section and not any(
            fact.offset > definition.offset
            and used <= set(symbols(fact.equation))
            and any(map(is_signal, symbols(fact.equation)))
            for fact in context.live
        )

    def judged(self, suspect: Suspect) -> Outcome | None:
        """For a link such as Z₀ = Z_s + 2Z_m. What it should say holds from then on."""
        accuser, goal = self.accuser, suspect.goal
        definition = self._definition(goal)
        if definition is None:
            return None
        facts = [definition]
        if accuser.search.under(goal, facts):
            outcome = Outcome("proved", uses=(definition,))
        elif suspect.is_denied or not self._still_governs(definition, goal):
            return None
        else:
            found = find_mends(accuser.search, suspect.sides, (1,), Equation, facts)
            mends = list(filter(_is_slip, found))
            refutation = accuser.refutation(goal, facts) if mends else None
            if refutation is None:
                return None
            reason = "it is not the sequence impedance of the matrix before it"
            outcome = replace(accuser.mended(suspect, mends, facts, refutation), reason=reason)
        sound = Equation(goal.first, outcome.node or goal.second)
        accuser.context.assume(fact_of(suspect.chain, suspect.k, sound))
        return outcome
