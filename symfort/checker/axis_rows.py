"""Links that are rows or the matrix of Clarke's or Park's transform, and which convention fits.

Conventions are tried in floats, on the link's coefficients. That only chooses: a proof is the
kernel's, and a counterexample is confirmed like any other.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import product

from flint import acb, acb_mat

from symfort.checker.evidence import Support, supported
from symfort.checker.scopes import Fact
from symfort.checker.solver import FAILURES, Solver
from symfort.exact.balls import Substitution, approximate, precision
from symfort.formula import build
from symfort.formula.tree import (
    Equation,
    Matrix,
    Node,
    Number,
    Symbol,
    has_decimals,
    symbols,
    ungrouped,
    walk,
)
from symfort.proof.axes import (
    ANY_ANGLE,
    CONVENTIONS,
    PHASES,
    STILL,
    TURNING,
    ZERO_AXIS,
    Axes,
    Convention,
    angles_in,
    find_axes,
)
from symfort.support.messages import say

_ANY_SETS = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))
_PURE_SETS = ((1.0, -1.0, 0.0), (0.0, 1.0, -1.0), (0.3, 0.7, -1.0))
_TURNING_ENTRIES = 6
_CLOSE = 1e-9


@dataclass(frozen=True)
class Rows:
    """`outputs` are the labels of one side. `weights` has a column for each of `inputs`."""

    axes: Axes
    outputs: Sequence[str]
    inputs: Sequence[str]
    weights: Sequence[Sequence[complex]]
    angle: Node
    radians: float

    def _applied(self, convention: Convention, phases: Sequence[float]) -> list[complex]:
        values = [_value(convention, label, self.radians, phases) for label in self.inputs]
        return [sum(w * x for w, x in zip(row, values, strict=True)) for row in self.weights]

    def conventions(self, is_pure: bool = False) -> Iterator[Convention]:
        """Those under which it holds: for all sets, or for those with no zero component."""
        for convention in CONVENTIONS:
            if all(
                abs(found - _value(convention, label, self.radians, phases)) < _CLOSE
                for phases in (_PURE_SETS if is_pure else _ANY_SETS)
                for label, found in zip(
                    self.outputs, self._applied(convention, phases), strict=True
                )
            ):
                yield convention

    def holds(self) -> bool:
        """A row that leaves out the zero component is meant for sets that have none."""
        is_pure = ZERO_AXIS not in (*self.inputs, *self.outputs) and set(self.inputs) != set(PHASES)
        return next(self.conventions(is_pure), None) is not None

    def facts(self, convention: Convention) -> list[Fact]:
        words, ties = convention.in_words(self.axes.members), self.axes.ties(convention, self.angle)
        return [Fact(tie, "tie", origin=words) for tie in ties]

    def is_whole(self) -> bool:
        """Whether it takes in all of a frame, and so is no formula for a special case."""
        inputs = set(self.inputs) - {ZERO_AXIS}
        is_beta = list(self.outputs) == ["β"] and inputs == {"b", "c"}
        return is_beta or inputs in map(set, (PHASES, STILL, TURNING))

    def is_distorted(self) -> bool:
        """Whether no factor and no choice of axes could make it a transform of this kind."""
        plane = [k for k, label in enumerate(self.outputs) if label != ZERO_AXIS]
        if set(self.inputs) == set(PHASES) and any(
            abs(sum(self.weights[k])) > _CLOSE for k in plane
        ):
            return True
        if {self.outputs[k] for k in plane} not in map(set, (PHASES, STILL, TURNING)):
            return False
        gains = [
            sum(abs(self._applied(Convention(), phases)[k]) ** 2 for k in plane)
            / sum(x * x for x in phases)
            for phases in _PURE_SETS
        ]
        return max(gains) - min(gains) > _CLOSE


def _value(convention: Convention, label: str, radians: float, phases: Sequence[float]) -> complex:
    if label in PHASES:
        return phases[PHASES.index(label)]
    return sum(w * x for w, x in zip(_row(convention, label, radians), phases, strict=True))


@cache
def _row(convention: Convention, label: str, radians: float) -> list[complex]:
    gain, weights = convention.row(label, build.of_complex(radians))
    return [approximate(gain) * approximate(weight) for weight in weights]


def rows_of(goal: Equation) -> Rows | None:
    """The link as rows, if one side names components and the other is worked from one frame."""
    if has_decimals(goal) or len(found := find_axes([goal])) != 1:
        return None
    labels = {symbol: label for label, symbol in found[0].members.items()}
    for named, worked in (goal.children, goal.children[::-1]):
        named = ungrouped(named)
        names = named.parts if isinstance(named, Matrix) else (named,)
        if all(name in labels for name in names) and set(names).isdisjoint(symbols(worked)):
            with suppress(*FAILURES), precision():
                return _rows(found[0], [labels[symbols(name)[0]] for name in names], worked)
    return None


def _rows(axes: Axes, outputs: list[str], worked: Node) -> Rows | None:
    inputs = [label for label, symbol in axes.members.items() if symbol in symbols(worked)]
    angles = angles_in([worked])
    others = [s for s in symbols(worked) if s not in axes.members.values()]
    is_turning = not set(axes.members).isdisjoint(TURNING)
    if (
        not inputs
        or len(angles) != is_turning
        or set(others) != {s for a in angles for s in symbols(a)}
    ):
        return None
    point = {symbol: acb(7 + 3 * k) / 16 for k, symbol in enumerate(others)}

    def column(sizes: Sequence[float]) -> list[complex]:
        given = {axes.members[x]: acb(size) for x, size in zip(inputs, sizes, strict=True)}
        value = Substitution((point | given).__getitem__).value(worked)
        return list(map(complex, value.entries() if isinstance(value, acb_mat) else [value]))

    columns = [column([float(x == label) for x in inputs]) for label in inputs]
    weights, doubled = list(zip(*columns, strict=True)), column([2.0] * len(inputs))
    if len(weights) != len(outputs):
        return None
    if any(abs(2 * sum(row) - x) > _CLOSE for row, x in zip(weights, doubled, strict=True)):
        return None  # it is not linear
    angle = angles[0] if angles else ANY_ANGLE
    radians = complex(Substitution(point.__getitem__).number(angle)).real if angles else 0.0
    return Rows(axes, outputs, inputs, weights, angle, radians)


def by_convention(goal: Equation, solver: Solver) -> Support | None:
    """A proof from the first usual convention under which the link holds."""
    rows = rows_of(goal)
    if rows is None or (convention := next(rows.conventions(), None)) is None:
        return None
    facts = rows.facts(convention)
    support = supported(solver.any_proof(goal, facts), facts)
    remark = say("it holds in {transform}", transform=facts[0].origin)
    return support and Support(support.proved, support.facts, remark=remark)


def uses_of_matrix(value: Node) -> Iterator[Equation]:
    """A matrix with no labels, applied in each way in which such a transform is written."""
    matrices = [part for part in walk(value) if isinstance(part, Matrix)]
    if len(matrices) != 1 or (
        not any(map(symbols, matrices)) and Number("3") not in walk(matrices[0])
    ):
        return
    if sum(bool(symbols(entry)) for entry in matrices[0].parts) > _TURNING_ENTRIES + 1:
        return  # one slip cannot give it the constant row of the zero component
    shape = len(matrices[0].rows), matrices[0].columns
    plane = TURNING if angles_in([value]) else STILL
    orders = [plane, plane[::-1]] if plane == TURNING else [plane]
    frames = [*orders, *((*x, ZERO_AXIS) for x in orders), *((ZERO_AXIS, *x) for x in orders)]
    for frame, is_back in product(frames, (False, True)):
        outputs, inputs = (PHASES, frame) if is_back else (frame, PHASES)
        if (len(outputs), len(inputs)) == shape:
            left, right = (build.column(Symbol("x", k) for k in x) for x in (outputs, inputs))
            yield Equation(left, build.juxtapose(value, right))
