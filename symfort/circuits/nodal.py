"""Nodal analysis of one sequence network, in floats or exactly, by sparse elimination."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from symfort.circuits.sequence_networks import Branch
from symfort.exact.element import Element
from symfort.formula.tree import ONE, ZERO, Node
from symfort.support import limits
from symfort.support.errors import DivisionByZeroError, InputError, LimitError

Scalar = Any  # complex or Element, never mixed
_Key = str | int  # a bus, or the number of a branch that has no impedance
_NOISE = 1e-12
_SINGULAR = "the network is singular: it has a loop with no impedance, or one in exact resonance"


@dataclass(frozen=True)
class State:
    """The voltage of each bus, and the current of each branch by its number."""

    voltages: dict[str, Scalar]
    currents: list[Scalar]


def is_same(first: Scalar, second: Scalar) -> bool:
    if isinstance(first, Element):
        return first.equals(second)
    return bool(abs(first - second) <= _NOISE * abs(first))


class Nodal:
    """`floating` gives, for each bus with no path to ground, its part's relative voltages.

    Exact values are eliminated with j left free, since fractions over Q(j) would not cancel.
    """

    def __init__(
        self, buses: Sequence[str], branches: Sequence[Branch], value: Callable[[Node], Scalar]
    ) -> None:
        self.buses = buses
        self.branches = branches
        self.zero, self.one = value(ZERO), value(ONE)
        self.impedances = [value(branch.impedance) for branch in branches]
        self.ratios = [value(branch.ratio) for branch in branches]
        self.floating = self.floating_parts()
        self._ring = self.one.ring.without_relations() if isinstance(self.one, Element) else None
        self._zero, self._one = self._freed(self.zero), self._freed(self.one)
        self._impedances = list(map(self._freed, self.impedances))
        self._ratios = list(map(self._freed, self.ratios))
        self._eliminate(self._equations())

    def _freed(self, value: Scalar) -> Scalar:
        return value.in_ring(self._ring) if self._ring else value

    def _bound(self, value: Scalar) -> Scalar:
        try:
            return value.in_ring(self.one.ring) if self._ring else value
        except DivisionByZeroError:
            raise InputError(_SINGULAR) from None

    def floating_parts(self, without: int | None = None) -> dict[str, dict[str, Scalar]]:
        links: dict[str, list[tuple[str | None, Scalar]]] = {bus: [] for bus in self.buses}
        for k, (branch, ratio) in enumerate(zip(self.branches, self.ratios, strict=True)):
            if k != without:
                links[branch.end].append((branch.start, ratio))
                if branch.start is not None:
                    links[branch.start].append((branch.end, self.one / ratio))
        found: dict[str, dict[str, Scalar]] = {}
        seen: set[str] = set()
        for root in self.buses:
            if root in seen:
                continue
            part, pending, is_held = {root: self.one}, [root], False
            for bus in pending:
                for other, ratio in links[bus]:
                    if other is not None and other not in part:
                        part[other] = part[bus] * ratio
                        pending.append(other)
                    elif other is None or not is_same(part[other], part[bus] * ratio):
                        is_held = True  # by the reference, or by a loop of unequal ratios
            seen.update(part)
            found |= {} if is_held else dict.fromkeys(part, part)
        return found

    def _incidence(self, k: int) -> list[tuple[str, Scalar]]:
        branch = self.branches[k]
        return [(branch.end, -self._one)] + (
            [] if branch.start is None else [(branch.start, self._one / self._ratios[k])]
        )

    def _equations(self) -> dict[_Key, dict[_Key, Scalar]]:
        rows: dict[_Key, dict[_Key, Scalar]] = {bus: {} for bus in self.buses}
        for k, impedance in enumerate(self._impedances):
            ends = self._incidence(k)
            for bus, weight in ends:
                if impedance:
                    for other, other_weight in ends:
                        rows[bus][other] = (
                            rows[bus].get(other, self._zero) + weight * other_weight / impedance
                        )
                else:
                    rows[bus][k] = rows.setdefault(k, {})[bus] = weight
        # A floating part is measured from one of its own buses, whose equation is redundant.
        self._roots = {next(iter(part)) for part in self.floating.values()}
        return {
            key: {c: v for c, v in row.items() if v and c not in self._roots}
            for key, row in rows.items()
            if key not in self._roots
        }

    def _eliminate(self, rows: dict[_Key, dict[_Key, Scalar]]) -> None:
        holders: dict[_Key, dict[_Key, None]] = {key: {} for key in rows}
        for key, row in rows.items():
            for column in row:
                holders[column][key] = None
        self._steps: list[tuple[_Key, _Key, dict[_Key, Scalar], list[tuple[_Key, Scalar]]]] = []
        while holders:
            column = min(holders, key=lambda c: len(holders[c]))
            candidates = holders.pop(column)
            if not candidates:
                raise InputError(_SINGULAR)
            chosen = column if column in candidates else next(iter(candidates))
            if isinstance(self._one, complex):
                chosen = max(
                    candidates,
                    key=lambda key: abs(rows[key][column]) * (100 if key == column else 1),
                )
            pivot, multiples = rows.pop(chosen), []
            for other in pivot.keys() - {column}:
                del holders[other][chosen]
            for key in (key for key in candidates if key != chosen):
                multiple = rows[key].pop(column) / pivot[column]
                multiples.append((key, multiple))
                for other in (other for other in pivot if other != column):
                    rows[key][other] = _difference(
                        rows[key].get(other, self._zero), multiple * pivot[other]
                    )
                    holders[other][key] = None
                    if not rows[key][other]:
                        del rows[key][other], holders[other][key]
            self._steps.append((chosen, column, pivot, multiples))

    def solve(self, injections: Mapping[str, Scalar], emfs: Mapping[int, Scalar]) -> State:
        """The state under currents fed into buses and EMFs in branches."""
        injections = {bus: self._freed(current) for bus, current in injections.items()}
        emfs = {k: self._freed(emf) for k, emf in emfs.items()}
        right: dict[_Key, Scalar] = dict(injections.items())
        for k, emf in emfs.items():
            for bus, weight in self._incidence(k) if self._impedances[k] else ():
                right[bus] = right.get(bus, self._zero) - weight * emf / self._impedances[k]
            right[k] = -emf
        for chosen, _, _, multiples in self._steps:
            for key, multiple in multiples if right.get(chosen) else ():
                right[key] = _difference(right.get(key, self._zero), multiple * right[chosen])
        values: dict[_Key, Scalar] = dict.fromkeys(self._roots, self._zero)
        for chosen, column, pivot, _ in reversed(self._steps):
            known = sum((v * values[c] for c, v in pivot.items() if c != column), self._zero)
            values[column] = _difference(right.get(chosen, self._zero), known) / pivot[column]
        currents = []
        for k, (branch, impedance) in enumerate(zip(self.branches, self._impedances, strict=True)):
            driven = emfs.get(k, self._zero) + (
                self._zero if branch.start is None else values[branch.start] / self._ratios[k]
            )
            currents.append(
                _difference(driven, values[branch.end]) / impedance if impedance else values[k]
            )
        self._require_balance(injections, currents)
        return State(
            {bus: self._bound(values[bus]) for bus in self.buses}, list(map(self._bound, currents))
        )

    def _require_balance(self, injections: Mapping[str, Scalar], currents: list[Scalar]) -> None:
        """Kirchhoff's current law at every bus, as a check on the elimination."""
        left = {bus: injections.get(bus, self._zero) for bus in self.buses}
        for k, current in enumerate(currents):
            for bus, weight in self._incidence(k):
                left[bus] = left[bus] - weight * current
        if isinstance(self._one, complex):
            noise = 1e-6 * max(map(abs, (*currents, *injections.values())), default=0)
            left = {bus: abs(rest) > noise + 1e-9 for bus, rest in left.items()}
        if any(left.values()):
            raise InputError(
                "the network is too ill-conditioned to solve: its impedances differ too "
                "much in size"
            )


def _difference(first: Scalar, second: Scalar) -> Scalar:
    if not isinstance(first, Element):
        return 0j if is_same(first, second) else first - second
    if first.size() + second.size() > limits.STUDY_TERMS:
        raise LimitError(
            "this network is too large to solve in symbols: give numbers to some of the values"
        )
    return first - second
