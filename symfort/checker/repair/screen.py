"""Tells which edits cannot make a link hold at a point, without building the edited link.

The equation is solved once for each of its parts: what must that part be worth, if the rest
stays? An edit that gives it another value is out. What gets through is still tested in full.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from flint import acb, acb_mat

from symfort.checker.repair.changes import Path, Repair
from symfort.checker.solver import holds_at
from symfort.exact.balls import Ball, Substitution, entries
from symfort.formula.build import unfold
from symfort.formula.tree import Equation, Fraction, Group, Matrix, Negative, Node, Product, Sum
from symfort.support.errors import UndecidableError


@dataclass(frozen=True)
class HoldsAt:
    """The test that a link holds at some values, with matrices put for their `names`."""

    values: Substitution
    names: Mapping[Node, Node] = field(default_factory=dict)

    def __call__(self, link: Equation) -> bool:
        return holds_at(Equation(*unfold(link, self.names).children), self.values)

    def value(self, node: Node) -> Ball:
        return self.values.value(unfold(node, self.names))


class Screen:
    """For the edits of one `side`, which must come to equal the `other`. Use it in `precision`."""

    def __init__(self, test: HoldsAt, side: Node, other: Node) -> None:
        self._test = test
        self._needs: dict[Path, tuple[Node, Ball | None]] = {}  # None where no value will do
        try:
            self._solve((), side, test.value(other))
        except UndecidableError:
            self._needs[()] = side, None

    def lets_through(self, repair: Repair) -> bool:
        changes = repair.changes
        path = changes[0].path if len(changes) == 1 else _shared([c.path for c in changes])
        while path not in self._needs:
            path = path[:-1]
        part, need = self._needs[path]
        if need is None:
            return False
        try:
            value = self._test.value(repair.applied(part, len(path)))
        except UndecidableError:
            return False
        return _shape(value) != _shape(need) or value.overlaps(need)  # type: ignore[arg-type]

    def _solve(self, path: Path, node: Node, need: Ball | None) -> None:
        self._needs[path] = node, need
        is_solvable = isinstance(node, Group | Negative | Sum | Product | Fraction | Matrix)
        if need is None or not is_solvable or node in self._test.names:
            return
        try:
            if _shape(self._test.value(node)) != _shape(need):
                return
            values = list(map(self._test.value, node.children))
        except UndecidableError:
            return
        for k, child in _needs_of_children(node, need, values).items():
            self._solve((*path, k), node.children[k], child)


def _shared(paths: Sequence[Path]) -> Path:
    steps = takewhile(lambda step: len(set(step)) == 1, zip(*paths, strict=False))
    return tuple(step[0] for step in steps)


def _shape(value: Ball) -> tuple[int, ...]:
    return () if isinstance(value, acb) else (value.nrows(), value.ncols())


def _needs_of_children(node: Node, need: Ball, values: list[Ball]) -> dict[int, Ball | None]:
    """A child is left out where the value that it needs cannot be told."""
    places = range(len(values))
    if isinstance(node, Group | Negative):
        return {0: need if isinstance(node, Group) else -need}
    if isinstance(node, Sum) and all(_shape(value) == _shape(need) for value in values):
        gap = need - sum(values[1:], values[0])
        return {k: values[k] + gap for k in places}
    if isinstance(node, Matrix) and isinstance(need, acb_mat):
        wanted = entries(need)
        off = {k for k in places if not wanted[k].overlaps(entries(values[k])[0])}
        return {k: wanted[k] if off <= {k} else None for k in places}
    if isinstance(node, Fraction):
        above, below = values
        if isinstance(above, acb) and isinstance(need, acb) and not need.contains(0):
            return {0: need * below, 1: above / need}
        return {0: need * below}
    if isinstance(node, Product):
        quotients = ((k, _divided(need, values[:k], values[k + 1 :])) for k in places)
        return {k: quotient for k, quotient in quotients if quotient is not None}
    return {}


def _divided(value: Ball, left: list[Ball], right: list[Ball]) -> Ball | None:
    """The x for which `left` x `right` is the value, if there is just one."""
    for end, factors in enumerate((left, right[::-1])):
        for factor in factors:
            if isinstance(factor, acb):
                if factor.contains(0):
                    return None
                value = value * (1 / factor)
                continue
            if isinstance(value, acb) or _shape(factor) != (_shape(value)[end],) * 2:
                return None
            try:
                value = value * factor.inv() if end else factor.inv() * value
            except ZeroDivisionError:
                return None
    return value
