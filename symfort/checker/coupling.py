"""The sequence impedances that follow from a matrix of coupled phases, though no line says so."""

from dataclasses import replace

from symfort.checker.accusation import Accuser
from symfort.checker.chain import Chain, Suspect, fact_of
from symfort.checker.context import Fact
from symfort.checker.mending import Mend, find_mends
from symfort.checker.outcomes import Outcome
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

    def _definitions(self, goal: Equation) -> list[Fact]:
        """The left side by each matrix that holds the symbols of the right, latest first."""
        name, used = goal.first, set(symbols(goal.second))
        if not (isinstance(name, Symbol) and isinstance(ungrouped(goal.second), Sum)):
            return []
        role = self.accuser.context.families.labelling.sequence(name.index or name.upper)
        return [
            fact_of(chain, 0, Equation(name, transformed_entry(role, role, entries)))
            for matrix, chain in self._matrices
            if role is not None
            and len(used) > 1
            and name.name == symbols(matrix)[0].name
            and used <= set(symbols(matrix))
            and name not in symbols(matrix)
            and (entries := tuple(map(as_factor, matrix.children)))
        ]

    def judged(self, suspect: Suspect) -> Outcome | None:
        """For a link such as Z₀ = Z_s + 2Z_m. What it should say holds from then on."""
        accuser, goal = self.accuser, suspect.goal
        definitions = self._definitions(goal)
        if fitting := [fact for fact in definitions if accuser.search.under(goal, [fact])]:
            outcome = Outcome("proved", uses=tuple(fitting[:1]))
        else:
            facts = definitions[:1] if definitions and not suspect.is_denied else []
            found = (
                find_mends(accuser.search, suspect.sides, (1,), Equation, facts) if facts else []
            )
            mends = list(filter(_is_slip, found))
            refutation = accuser.refutation(goal, facts) if mends else None
            if refutation is None:
                return None
            reason = "it is not the sequence impedance of the matrix before it"
            outcome = replace(accuser.mended(suspect, mends, facts, refutation), reason=reason)
        sound = Equation(goal.first, outcome.node or goal.second)
        accuser.context.assume(fact_of(suspect.chain, suspect.k, sound))
        return outcome
