"""Nodal analysis of one sequence network, in floats or exactly."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from symfort.circuits.elimination import Elimination, Key, Rows, Scalar, difference, is_same
from symfort.circuits.network import Branch, Mutual, Section
from symfort.exact.element import Element
from symfort.exact.ring import Ring
from symfort.formula.tree import ONE, ZERO, Node
from symfort.support.errors import DivisionByZeroError, InputError

SINGULAR = "the network is singular: it has a loop with no impedance, or one in exact resonance"
_SCIPY_NODES = 250  # from here on, SciPy repays its import


@dataclass(frozen=True)
class State:
    """The voltage of each node, and the current of each branch by its number."""

    voltages: dict[str, Scalar]
    currents: list[Scalar]


@dataclass(frozen=True, eq=False)
class Mode:
    """A state that needs no source: of a part with no path to ground, or of a resonance.

    It holds only what is not zero, so that of a floating part has no currents.
    """

    voltages: dict[str, Scalar]
    currents: dict[int, Scalar]


class Nodal:
    """The unknowns are the nodes' voltages, and the currents of branches that are coupled or have
    no impedance. With `modes` the matrix is singular, and `solve` gives one of the solutions.

    Exact values are eliminated with j left free, since fractions over Q(j) would not cancel.
    """

    def __init__(
        self,
        nodes: Sequence[str],
        branches: Sequence[Branch],
        mutuals: Sequence[Mutual],
        value: Callable[[Node], Scalar],
    ) -> None:
        self.nodes = nodes
        self.branches = branches
        self.zero, self.one = value(ZERO), value(ONE)
        self.impedances = [value(branch.impedance) for branch in branches]
        self.ratios = [value(branch.ratio) for branch in branches]
        self.numbers: dict[Section, int] = {
            (b.element, b.section): k for k, b in enumerate(branches) if b.start is not None
        }
        self._mutuals = [
            (self.numbers[m.first], self.numbers[m.second], value(m.impedance)) for m in mutuals
        ]
        self._coupled = {k for mutual in self._mutuals for k in mutual[:2]}
        self.floating = self.floating_parts()
        parts = {id(part): part for part in self.floating.values()}.values()
        # A floating part is measured from one of its own nodes, whose equation is redundant.
        self._roots = {next(iter(part)) for part in parts}
        is_exact = isinstance(self.one, Element)
        self._factor(self.one.ring.without_relations() if is_exact else None)
        if is_exact and not self._has_true_pivots():
            self._factor(None)  # a resonance shows only once j² is −1
        self.modes = [Mode(part, {}) for part in parts] + list(
            map(self._resonance, self._factors.free)
        )
        self.modes_at: dict[str, list[Mode]] = {}
        for mode in self.modes:
            for node in mode.voltages:
                self.modes_at.setdefault(node, []).append(mode)

    def _factor(self, ring: Ring | None) -> None:
        self._ring = ring
        self._zero, self._one = self._freed(self.zero), self._freed(self.one)
        self._impedances = list(map(self._freed, self.impedances))
        self._ratios = list(map(self._freed, self.ratios))
        rows = self.equations()
        for root in self._roots:
            for other in rows.pop(root):
                rows.get(other, {}).pop(root, None)
        self._factors: Any
        if isinstance(self.one, complex) and len(rows) >= _SCIPY_NODES:
            from symfort.circuits.sparse import SingularError, SparseFactors

            try:
                self._factors = SparseFactors(rows)
                return
            except SingularError:
                pass  # the slow way finds the modes
        self._factors = Elimination(rows, self._zero)

    def _has_true_pivots(self) -> bool:
        try:
            return all(pivot.in_ring(self.one.ring) for pivot in self._factors.pivots())
        except DivisionByZeroError:
            return False

    def _freed(self, value: Scalar) -> Scalar:
        return value.in_ring(self._ring) if self._ring else value

    def bound(self, value: Scalar) -> Scalar:
        try:
            return value.in_ring(self.one.ring) if self._ring else value
        except DivisionByZeroError:
            raise InputError(SINGULAR) from None

    def floating_parts(self, without: int | None = None) -> dict[str, dict[str, Scalar]]:
        """For each node with no path to ground, the relative voltages of its part."""
        links: dict[str, list[tuple[str | None, Scalar]]] = {node: [] for node in self.nodes}
        for k, (branch, ratio) in enumerate(zip(self.branches, self.ratios, strict=True)):
            if k != without:
                links[branch.end].append((branch.start, ratio))
                if branch.start is not None:
                    links[branch.start].append((branch.end, self.one / ratio))
        found: dict[str, dict[str, Scalar]] = {}
        seen: set[str] = set()
        for root in self.nodes:
            if root in seen:
                continue
            part, pending, is_held = {root: self.one}, [root], False
            for node in pending:
                for other, ratio in links[node]:
                    if other is not None and other not in part:
                        part[other] = part[node] * ratio
                        pending.append(other)
                    elif not is_held:  # by the reference, or by a loop of unequal ratios
                        is_held = other is None or not is_same(part[other], part[node] * ratio)
            seen.update(part)
            found |= {} if is_held else dict.fromkeys(part, part)
        return found

    def _incidence(self, k: int) -> list[tuple[str, Scalar]]:
        branch = self.branches[k]
        return [(branch.end, -self._one)] + (
            [] if branch.start is None else [(branch.start, self._one / self._ratios[k])]
        )

    def _is_unknown(self, k: int) -> bool:
        return k in self._coupled or not self._impedances[k]

    def equations(self) -> Rows:
        """The symmetric matrix. Its entries still have j free; see `bound`."""
        rows: Rows = {node: {} for node in self.nodes}

        def take(key: Key, column: Key, value: Scalar) -> None:
            row = rows.setdefault(key, {})
            row[column] = difference(row[column], value) if column in row else -value

        for k, impedance in enumerate(self._impedances):
            ends = self._incidence(k)
            if self._is_unknown(k):
                take(k, k, impedance)
                for node, weight in ends:
                    rows[node][k] = rows[k][node] = weight
            else:
                for node, weight in ends:
                    for other, other_weight in ends:
                        take(node, other, -weight * other_weight / impedance)
        for first, second, mutual in self._mutuals:
            take(first, second, self._freed(mutual))
            take(second, first, self._freed(mutual))
        return {key: {c: v for c, v in row.items() if v} for key, row in rows.items()}

    def _resonance(self, free: Key) -> Mode:
        state = self._state(self._factors.solve({}, {free: self._one}), {}, {})
        voltages = {node: value for node, value in state.voltages.items() if value}
        if not voltages:
            raise InputError(SINGULAR)
        return Mode(voltages, {k: current for k, current in enumerate(state.currents) if current})

    def solve(self, injections: Mapping[str, Scalar], emfs: Mapping[int, Scalar]) -> State:
        """The state under currents fed into nodes and EMFs in branches."""
        injections = {node: self._freed(current) for node, current in injections.items()}
        emfs = {k: self._freed(emf) for k, emf in emfs.items()}
        right: dict[Key, Scalar] = dict(injections.items())
        for k, emf in emfs.items():
            if self._is_unknown(k):
                right[k] = -emf
                continue
            for node, weight in self._incidence(k):
                right[node] = right.get(node, self._zero) - weight * emf / self._impedances[k]
        return self._state(self._factors.solve(right), injections, emfs)

    def driving_points(self, patterns: Sequence[Mapping[str, Scalar]]) -> list[Scalar] | None:
        """The impedance that each pattern of currents sees, where many can be had at once."""
        if isinstance(self._factors, Elimination):
            return None
        return list(self._factors.quadratic_forms(patterns))

    def _state(
        self,
        values: dict[Key, Scalar],
        injections: Mapping[str, Scalar],
        emfs: Mapping[int, Scalar],
    ) -> State:
        values.update(dict.fromkeys(self._roots, self._zero))
        currents = []
        for k, branch in enumerate(self.branches):
            driven = emfs.get(k, self._zero)
            if branch.start is not None:
                driven = driven + values[branch.start] / self._ratios[k]
            currents.append(
                values[k]
                if k in values
                else difference(driven, values[branch.end]) / self._impedances[k]
            )
        if not self._factors.slack:
            self._require_balance(injections, currents)
        voltages = {node: self.bound(values[node]) for node in self.nodes}
        return State(voltages, list(map(self.bound, currents)))

    def _require_balance(self, injections: Mapping[str, Scalar], currents: list[Scalar]) -> None:
        """Kirchhoff's current law at every node, as a check on the elimination."""
        left = {node: injections.get(node, self._zero) for node in self.nodes}
        for k, current in enumerate(currents):
            for node, weight in self._incidence(k) if current else ():
                left[node] = left[node] - weight * current
        if isinstance(self._one, complex):
            noise = 1e-6 * max(map(abs, (*currents, *injections.values())), default=0)
            left = {node: abs(rest) > noise + 1e-9 for node, rest in left.items()}
        if any(rest for node, rest in left.items() if node not in self._roots):
            raise InputError(
                "the network is too ill-conditioned to solve: its impedances differ too "
                "much in size"
            )
