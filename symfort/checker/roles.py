"""Whether the author claims a link, or defines, gives or stipulates it. The first match wins."""

from dataclasses import dataclass
from typing import Literal

from symfort.checker import forms
from symfort.checker.links import Link
from symfort.checker.reading.families import Families
from symfort.checker.scopes import Scope
from symfort.checker.solver import Standing
from symfort.formula.tree import Equation, Symbol, symbols


@dataclass(frozen=True)
class Role:
    """A claim that `may_rebind` is taken for a new definition or case if no rule speaks."""

    name: Literal["claim", "definition", "datum", "condition"]
    why: str
    may_rebind: bool = True


PROVED = Role("claim", "it holds in its scope", False)
CONSTANT = Role("claim", "it has no symbols", False)
STEP = Role("claim", "it goes on with a chain or an arrow, and brings no new quantity", False)
TRANSFORM = Role("claim", "it has the form of a row of the transform")
IDENTITY = Role("claim", "both sides are worked from the same quantities")
WORKED = Role("claim", "its scope has a number for each of its symbols")
DETERMINED = Role("claim", "its scope already determines what it is about")
DATUM = Role("datum", "it gives a number with no working")
DEFINITION = Role("definition", "it opens with a quantity that its scope leaves free")
CONDITION = Role("condition", "it restricts quantities that its scope leaves free")
DECLARED = Role("condition", "a comment declares it")


def role_of(
    link: Link,
    goal: Equation,
    scope: Scope,
    standing: Standing | None,
    families: Families,
    has_numbers: bool,
) -> Role:
    """For a link that was not proved. `scope` has not yet heard of the link's quantities."""
    if link.statement.is_declared:
        return DECLARED
    if not symbols(goal):
        return CONSTANT
    is_value = any(map(forms.is_number, goal.children)) and not forms.is_plain(goal)
    if (forms.data_in(goal) and not forms.is_plain(goal)) or _lists_names(link, goal):
        return WORKED if has_numbers else DATUM
    if is_value and (link.is_inner or forms.is_measured(goal)):
        return WORKED if has_numbers else DATUM
    if forms.transformed_family(goal, families):
        return TRANSFORM
    if _gives_a_new_set(link, goal, standing, families):
        return CONDITION if forms.given_phase(goal, families) else DEFINITION
    known = scope.keys.union(*map(families.keys, symbols(goal.first) if link.is_inner else ()))
    is_familiar = all(families.key(symbol) in known for symbol in symbols(goal))
    compares = standing is not None and is_comparable(standing, families)
    is_derived = link.is_inner or link.statement.after_arrow
    if link.is_inner and forms.is_like_identity(goal):
        return STEP
    if is_derived and is_familiar and compares and not _stipulates(link, goal):
        return STEP
    if forms.is_like_identity(goal) or (forms.is_nearly_identity(goal) and not compares):
        return IDENTITY
    if is_familiar and compares and not forms.is_condition(goal, families):
        return DETERMINED
    is_definition = forms.subject(goal) and not forms.is_condition(goal, families)
    return DEFINITION if is_definition else CONDITION


def _gives_a_new_set(
    link: Link, goal: Equation, standing: Standing | None, families: Families
) -> bool:
    """Whether it gives a phase of a set on which only the lines stated with it bear."""
    name = goal.first
    if link.is_inner or link.statement.after_arrow or not isinstance(name, Symbol):
        return False
    if name not in families.roles or families.roles[name].sequence is not None:
        return False
    earlier = (f for f in (standing.bearing if standing else ()) if f.link)
    said = (s for f in earlier if f.run != link.statement.run for s in symbols(f.equation))
    roles = [families.roles.get(symbol) for symbol in symbols(goal.second)]
    is_from_its_own = any(
        x and x.family == families.roles[name].family and x.sequence for x in roles
    )
    is_new = families.key(name) not in map(families.key, said)
    return is_new and not (is_from_its_own or name in symbols(goal.second))


def _lists_names(link: Link, goal: Equation) -> bool:
    """As in R₁ = R₂ = 10 Ω."""
    last = link.last_side()
    return (
        all(map(forms.is_name, goal.children)) and forms.is_number(last) and forms.is_measured(last)
    )


def _stipulates(link: Link, goal: Equation) -> bool:
    """A chain may end in a condition, as in V = V₀ + V₁ + V₂ = 0."""
    return link.is_inner and any(forms.is_name(x) or forms.is_number(x) for x in goal.children[1:])


def is_comparable(standing: Standing, families: Families) -> bool:
    """Whether the scope leaves the two sides in terms of some of the same quantities."""

    def letters(found: frozenset[Symbol]) -> set[str]:
        return {families.key(symbol).name for symbol in found}

    left, right = letters(standing.left), letters(standing.right)
    if not (left and right):
        return standing.collapses or any(fact.link for fact in standing.bearing)
    if standing.collapses or right <= left or (left <= right and standing.is_reversed):
        return True
    sets = [set(map(families.key, side)) for side in (standing.left, standing.right)]
    is_tied = sets[0] <= families.ties.keys() and any(fact.link for fact in standing.bearing)
    return is_tied and sets[0] <= sets[1]
