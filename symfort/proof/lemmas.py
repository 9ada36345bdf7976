"""Proofs in two stages, for what a combination of the premises alone does not give."""

from collections.abc import Iterator

from symfort.exact.algebra import Algebra
from symfort.exact.signs import is_inequality, sign_of
from symfort.exact.words import Words
from symfort.formula import build
from symfort.formula.tree import (
    ZERO,
    Call,
    Condition,
    Equation,
    Group,
    Node,
    Polar,
    Power,
    Premise,
    Sum,
    has_names,
    symbols,
    ungrouped,
    walk,
)
from symfort.proof import kernel
from symfort.proof.definitions import definitions, table_of
from symfort.proof.kernel import SIDE, Proved
from symfort.proof.nonzero import nonzero_factors
from symfort.proof.prover import Premises, Prover, connected
from symfort.support import limits

_MARGIN = build.power(build.number(10), -9)  # what is at least this is not zero
_ALGEBRAIC = frozenset({"conj", "re", "im", "transpose", "hermitian"})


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


def proof_by_cancelling(goal: Equation, premises: Premises, prover: Prover) -> Proved | None:
    """With x > 0, the factor x + 2 of x² − x − 6 = 0 cancels. The proof names it as not zero."""
    related = connected([goal], premises)
    if not any(map(is_inequality, related)) or any(map(has_names, related)):
        return None
    algebra, positive = Algebra(limits.VARIABLES // 8), list[Premise]()
    for equation in (premise for premise in related if isinstance(premise, Equation)):
        factors = nonzero_factors(algebra.differences(equation))
        for factor in factors if len(factors) > 1 else ():
            sign = sign_of(build.subtract(factor, _MARGIN), related)
            positive += [Condition(factor, "≠", ZERO)] if sign and sign.factor == 1 else []
    return prover.prove(goal, [*positive, *premises]) if positive else None


def proof_by_vanishing(goal: Equation, premises: Premises, prover: Prover) -> Proved | None:
    """Between real symbols, x² + y² = 0 is two equations."""
    lemmas = [x for p in premises if isinstance(p, Equation) for x in kernel.vanishing(p)]
    if not lemmas:
        return None
    proved = prover.prove(goal, [*(lemma.equation for lemma in lemmas), *premises])
    return proved and kernel.cited(proved, lemmas)


def proof_by_definitions(goal: Equation, premises: Premises, prover: Prover) -> Proved | None:
    """A function of a symbol is a variable of its own, so the symbol's value is put in it."""
    inner = [argument for part in walk(goal) if (argument := _argument(part)) and symbols(argument)]
    equals = definitions(Sum(tuple(inner)), premises, closed=False) if inner else []
    if not equals:
        return None
    proved = prover.prove(Equation(*build.unfold(goal, table_of(equals)).children), premises)
    return proved and kernel.unfolded(goal, proved, equals)


def _argument(node: Node) -> Node | None:
    if isinstance(node, Call) and node.function not in _ALGEBRAIC:
        return node.body
    return node.second if isinstance(node, Power | Polar) else None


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
