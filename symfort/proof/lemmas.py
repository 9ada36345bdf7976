"""Proofs in two stages, for what a combination of the premises alone does not give."""

from collections.abc import Iterator

from symfort.exact.algebra import Algebra
from symfort.exact.signs import is_inequality, sign_of
from symfort.exact.words import Words
from symfort.formula import build
from symfort.formula.tree import Call, Equation, Group, Node, Power, has_names, ungrouped, walk
from symfort.proof import kernel
from symfort.proof.kernel import SIDE, Proved
from symfort.proof.prover import Premises, Prover, connected
from symfort.support import limits


def proof_by_signs(goal: Equation, premises: Premises, prover: Prover) -> Proved | None:
    """A modulus is what it is taken of, or minus that. Sides of one sign go by their squares."""
    related = connected([goal], premises)
    if not any(map(is_inequality, related)) or any(map(has_names, (goal, *related))):
        return None
    lemmas = list(_moduli(goal, related, prover))
    known = [*(lemma.equation for lemma in lemmas), *premises]
    if lemmas and (proved := prover.prove(goal, known)):
        return kernel.cited(proved, lemmas)
    squares = prover.prove(kernel.squared(goal), known)
    return squares and kernel.signed(goal, kernel.cited(squares, lemmas), related)


def _moduli(goal: Equation, premises: Premises, prover: Prover) -> Iterator[Proved]:
    algebra = Algebra(limits.VARIABLES // 8)
    for equation in (goal, *premises):
        algebra.differences(Equation(*equation.children))
    for node in (algebra.ring.nodes[k] for k in algebra.squares):
        if isinstance(node, Call) and node.function == "abs":
            if sign := sign_of(node.body, premises):
                lemma = Equation(node, node.body if sign.factor > 0 else build.negate(node.body))
                squares = prover.prove(kernel.squared(lemma), premises)
                if squares and (proved := kernel.signed(lemma, squares, premises)):
                    yield proved


def proof_by_brackets(goal: Equation, premises: Premises, prover: Prover) -> Proved | None:
    """A sum of matrices cancels its inverse once it counts as one letter."""
    sums = list(dict.fromkeys(x for node in (goal, *premises) for x in _inverted_sums(node)))
    for flipped in (True, False) if sums else ():
        lemmas = [kernel.bracketed(total, flipped) for total in sums]
        known = [*(lemma.equation for lemma in lemmas), *premises]
        if proved := prover.prove(goal, known):
            return kernel.cited(proved, lemmas)
        if all(len(build.terms(side)) == 1 for side in goal.children) and _is_square(goal):
            inverses = kernel.framed(goal, build.power(Group(SIDE), -1))
            if (lemma := prover.prove(inverses, known)) and (
                proved := prover.prove(goal, [inverses])
            ):
                return kernel.cited(kernel.cited(proved, [lemma]), lemmas)
    return None


def _is_square(goal: Equation) -> bool:
    return all(map(has_names, goal.children)) and all(
        getattr(part, "sort", "") != "vector" for part in walk(goal)
    )


def _inverted_sums(node: Node) -> Iterator[Node]:
    for part in walk(node) if has_names(node) else ():
        if isinstance(part, Power) and (build.integer_value(part.second) or 0) < 0:
            value = Algebra(limits.VARIABLES // 8).value(part.first)
            if isinstance(value, Words) and len(value.terms) > 1:
                yield ungrouped(part.first)
