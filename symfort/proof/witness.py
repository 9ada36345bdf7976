"""Checks values against formulas as they are written. Only this file makes a `Refutation`."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass

from flint import acb

from symfort.exact.balls import Ball, Substitution, to_complex
from symfort.formula.tree import Condition, Equation, Node, Premise, Symbol, symbols

Shown = complex | tuple[tuple[complex, ...], ...]
_SHARP = 1e-20  # the share of its size to which an equation must be seen to hold
_SEAL = object()


@dataclass(frozen=True, eq=False, init=False)
class Refutation:
    """Values that satisfy the premises and every sort, and at which the goal's sides differ.

    `values` are those to show. `entry` counts along a matrix from 0.
    """

    goal: Equation
    premises: tuple[Premise, ...]
    balls: dict[Symbol, Ball]
    values: dict[Symbol, Shown]
    left: complex
    right: complex
    entry: int | None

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
    pairs = values.sides(Equation(*premise.children))
    if not isinstance(premise, Condition):
        return all(
            (left - right).contains(0) and not (left - right).rad() > _SHARP * (1 + abs(left))
            for left, right in pairs
        )
    gaps = [left - right for left, right in pairs]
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
    written: list[Node] = [goal, *premises]
    balls = {symbol: value_of(symbol) for node in written for symbol in symbols(node)}
    values = Substitution(balls.__getitem__)
    sides = values.sides(goal)
    entry = next((k for k, (a, b) in enumerate(sides) if not (a - b).contains(0)), None)
    if entry is None or not all(map(has_its_sort, balls, balls.values())):
        return None
    if not satisfies(premises, values):
        return None
    shown = {symbol: _shown(ball) for symbol, ball in balls.items() if symbol.sort != "identity"}
    left, right = map(to_complex, sides[entry])
    place = entry if len(sides) > 1 else None
    return Refutation(goal, tuple(premises), balls, shown, left, right, place, seal=_SEAL)


def _shown(value: Ball) -> Shown:
    if isinstance(value, acb):
        return to_complex(value)
    return tuple(tuple(map(to_complex, row)) for row in value.tolist())
