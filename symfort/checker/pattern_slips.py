"""Slips that break a pattern of three: among laws, terms of a sum, or entries of a vector."""

from collections.abc import Sequence
from dataclasses import replace

from symfort.checker import parallels
from symfort.checker.accusation import Accuser
from symfort.checker.chain import Suspect, fact_of
from symfort.checker.context import Fact
from symfort.checker.mending import siblings_in, written
from symfort.checker.outcomes import Outcome
from symfort.checker.repairs import repairs
from symfort.formula.tree import Equation, Matrix, replace_nodes, symbols


def broken_law(accuser: Accuser, suspect: Suspect, beside: Sequence[Fact]) -> Outcome | None:
    """A law for one label that differs by a slip from the same law for the other two."""
    laws = [fact.equation for fact in beside]
    found = parallels.predicted(suspect.goal, laws, accuser.context.families)
    if found is None:
        return None
    law, places = found
    slip = accuser.against(suspect, [fact_of(suspect.chain, suspect.k, law)], to=law)
    reason = "it breaks the pattern that the same law has for the other two labels"
    return slip and replace(slip, reason=reason, uses=tuple(beside[k] for k in places))


def broken_part(accuser: Accuser, suspect: Suspect, side: int) -> Outcome | None:
    """A vector with one member twice, or a sum of three powers of which one differs."""
    context, chain, node = accuser.context, suspect.chain, suspect.sides[side]
    is_fault = any(fact.kind == "phase condition" for fact in context.live)
    for part, whole in parallels.slipped_part(node, context.families, with_vectors=not is_fault):
        gap, mended = Equation(part, whole), replace_nodes(node, {part: whole})
        changed = [
            pair for pair in zip(part.children, whole.children, strict=True) if pair[0] != pair[1]
        ]
        if Equation(*changed[0]) in accuser.stated or Equation(*changed[0][::-1]) in accuser.stated:
            continue
        siblings = siblings_in(symbols(gap))
        repair = next((r for r, tree in repairs(node, siblings) if tree == mended), None)
        refutation = accuser.refutation(gap, ())
        if repair and refutation:
            splices, text = written(
                chain.statement,
                suspect.k + side,
                node,
                repair,
                lambda n, m=mended: chain.meant(n) == m,  # type: ignore[misc]
            ) or ((), None)
            reason = (
                "one member of a set stands twice, and another not at all"
                if isinstance(part, Matrix)
                else "one of three like terms differs from the other two"
            )
            return Outcome(
                "wrong",
                reason,
                refutation=refutation,
                blamed=side,
                span=repair.changes[0].old.span,
                splices=splices,
                node=mended,
                text=text,
            )
    return None


def doubtful_premise(
    accuser: Accuser, suspect: Suspect, slip: Outcome, beside: Sequence[Fact]
) -> Fact | None:
    """Two lines side by side that fail for want of one assumption outvote it."""
    used, context = slip.uses, accuser.context
    if suspect.is_inner or len(used) < 2 or not all(fact.is_assumed for fact in used):
        return None
    own = fact_of(suspect.chain, suspect.k, suspect.goal)
    named = frozenset().union(*(context.keys(fact.equation) for fact in used))
    for other in beside:
        if context.keys(other.equation) <= named and not accuser.proves(other.equation, used):
            denied = [fact for fact in used if not accuser.proves(fact.equation, [own, other])]
            if len(denied) == 1:
                return denied[0]
    return None
