"""Checks values against formulas as they are written. Only this file makes a `Refutation`."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace

from flint import acb

from symfort.exact.balls import Ball, Substitution, to_complex
from symfort.formula.build import unfold
from symfort.formula.dimensions import units_disagree
from symfort.formula.tree import (
    IS_COMPLEX,
    Condition,
    Equation,
    Node,
    Premise,
    Symbol,
    rewrite,
    symbols,
    walk,
)

Shown = complex | tuple[tuple[complex, ...], ...]
_SHARP = 1e-20  # the share of its size to which an equation must be seen to hold
_FAR = 1e30  # the least size of a quantity on its way to infinity
_NEAR = 1e-12  # the share by which a value that has settled may still move
_SEAL = object()


@dataclass(frozen=True, eq=False, init=False)
class Refutation:
    """Values that satisfy the premises and every sort, and at which the goal's sides differ.

    `values` are those to show. `entry` counts along a matrix from 0. With a `mismatch`, it is
    the units of the sides that differ, and that says how.
    """

    goal: Equation
    premises: tuple[Premise, ...]
    balls: dict[Symbol, Ball]
    values: dict[Symbol, Shown]
    left: complex
    right: complex
    entry: int | None
    mismatch: str

    def __init__(self, *fields: object, seal: object = None) -> None:
        if seal is not _SEAL:
            raise TypeError("only checked values make a refutation")
        self.__dict__.update(zip(self.__dataclass_fields__, fields, strict=True))

    def showing(self, wanted: Iterable[Symbol]) -> "Refutation":
        """The same, with fewer values shown."""
        kept, made = set(wanted), copy(self)
        made.__dict__.update(
            self.__dict__, values={s: v for s, v in self.values.items() if s in kept}
        )
        return made

    def exchanging(self, first: str, second: str) -> "Refutation":
        """The same, with two letters exchanged throughout, which leaves it true."""
        other, made = {first: second, second: first}, copy(self)

        def renamed(node: Node) -> Node:
            if isinstance(node, Symbol) and node.name in other:
                return replace(node, name=other[node.name])
            return node

        made.__dict__.update(
            goal=rewrite(self.goal, renamed),
            premises=tuple(rewrite(premise, renamed) for premise in self.premises),
            balls={renamed(symbol): ball for symbol, ball in self.balls.items()},
            values={renamed(symbol): value for symbol, value in self.values.items()},
        )
        return made

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"balls": {}}  # FLINT's balls cannot be pickled


def has_its_sort(symbol: Symbol, value: Ball) -> bool:
    if not isinstance(value, acb):
        return symbol.is_array and (value.ncols() == 1) == (symbol.sort == "vector")
    if symbol.is_array or (symbol.real and not value.imag.contains(0)):
        return False
    return symbol.sort != "nonnegative" or not value.real < 0


def holds(premise: Premise, values: Substitution) -> bool:
    """An equation must hold to the working precision, and a strict condition surely."""
    pairs = values.sides(premise)
    if not isinstance(premise, Condition):
        return all(
            (gap := left - right).contains(0) and not gap.rad() > _SHARP * (1 + abs(left))
            for left, right in pairs
        )
    gaps = [left - right for left, right in pairs]
    if premise.sign == IS_COMPLEX:
        return True
    if premise.sign == "≠":
        return not all(gap.contains(0) for gap in gaps)
    return all(
        gap.imag.contains(0) and {"∈": True, ">": gap.real > 0, "≥": not gap.real < 0}[premise.sign]
        for gap in gaps
    )


def satisfies(premises: Iterable[Premise], values: Substitution) -> bool:
    return all(
        holds(premise, values) and all(has_its_sort(s, values.value(s)) for s in symbols(premise))
        for premise in premises
    )


def refutation(
    goal: Equation, premises: Sequence[Premise], value_of: Callable[[Symbol], Ball]
) -> Refutation | None:
    """The values as a counterexample, if they are one."""
    return _checked(goal, premises, value_of, "")


def refutation_by_units(
    goal: Equation,
    premises: Sequence[Premise],
    value_of: Callable[[Symbol], Ball],
    data: Mapping[Node, Node],
) -> Refutation | None:
    """Where the sides measure unlike things, with `data` put in. Zero is zero in any unit."""
    mismatch = units_disagree(*unfold(goal, data).children)
    found = _checked(goal, premises, value_of, mismatch) if mismatch else None
    return found if found and (found.left or found.right) else None


def refutation_at_infinity(
    near: Refutation, far: Refutation, infinite: Collection[Symbol | None]
) -> Refutation | None:
    """The limit of two counterexamples, between which only the infinite quantities have moved."""
    if (near.goal, near.premises, near.entry) != (far.goal, far.premises, far.entry):
        return None
    gap = far.left - far.right
    steps = [(near.left, far.left), (near.right, far.right)]
    for symbol, ball in far.balls.items():
        before = near.balls[symbol]
        if not (isinstance(ball, acb) and isinstance(before, acb)):
            return None
        if symbol not in infinite:
            steps.append((to_complex(before), to_complex(ball)))
        elif not abs(ball) > _FAR * abs(before) > _FAR**2:
            return None
    if not all(abs(new - old) < _NEAR * min(abs(gap), 1 + abs(new)) for old, new in steps):
        return None
    limits = {new: 0j if abs(new) < _NEAR * abs(old) else new for old, new in steps}
    shown = {
        s: limits[v] for s, v in far.values.items() if type(v) is complex and s not in infinite
    }
    sides = limits[far.left], limits[far.right]
    return Refutation(far.goal, far.premises, far.balls, shown, *sides, far.entry, "", seal=_SEAL)


def _checked(
    goal: Equation, premises: Sequence[Premise], value_of: Callable[[Symbol], Ball], mismatch: str
) -> Refutation | None:
    written: list[Node] = [goal, *premises]
    balls = {symbol: value_of(symbol) for node in written for symbol in symbols(node)}
    values = Substitution(balls.__getitem__)
    sides = values.sides(goal)
    differing = (k for k, (a, b) in enumerate(sides) if not (a - b).contains(0))
    entry = next(differing, 0 if mismatch else None)
    if entry is None or not all(map(has_its_sort, balls, balls.values())):
        return None
    if not satisfies(premises, values):
        return None
    shown = {_as_typed(s, written): _shown(x) for s, x in balls.items() if s.sort != "identity"}
    left, right = map(to_complex, sides[entry])
    place = entry if len(sides) > 1 else None
    return Refutation(goal, tuple(premises), balls, shown, left, right, place, mismatch, seal=_SEAL)


def _as_typed(symbol: Symbol, written: Sequence[Node]) -> Symbol:
    """The name of a matrix with the brackets that it had."""
    parts = (part for node in written for part in walk(node)) if symbol.is_array else ()
    uses = (part for part in parts if isinstance(part, Symbol) and part == symbol)
    return next((use for use in uses if use.typed and use.typed[0] == symbol.mark), symbol)


def _shown(value: Ball) -> Shown:
    if isinstance(value, acb):
        return to_complex(value)
    return tuple(tuple(map(to_complex, row)) for row in value.tolist())
