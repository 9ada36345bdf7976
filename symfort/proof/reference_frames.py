"""A transform as data: the names of its components, and its matrix in each direction."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction as Rational
from functools import cache

from symfort.exact.textbook import ROOT_3
from symfort.formula import build
from symfort.formula.build import divide, multiply, negate, number
from symfort.formula.tree import EULER, ONE, PI, ZERO, Call, J, Matrix, Node, Number, Power
from symfort.proof.transform import scale, weight

SCALINGS = ("amplitude", "power")
ALIGNMENTS = ("d", "q")
MOST_PHASES = 12
_HALF = number(Rational(1, 2))
_Row = tuple[Node, ...]


@dataclass(frozen=True)
class ReferenceFrame:
    """Component k is `scales[k]` times row k of `forward`, applied to the phases.

    The phases are the sum of the components, each times its `back_scales` and its row of `back`.
    """

    names: tuple[str, ...]
    scales: _Row
    forward: tuple[_Row, ...]
    back_scales: _Row
    back: tuple[_Row, ...]

    def component(self, k: int, phases: Sequence[Node]) -> Node:
        return multiply(self.scales[k], weighted(self.forward[k], phases))

    def phase(self, k: int, components: Sequence[Node]) -> Node:
        weights = [row[k] for row in self.back]
        if len(set(self.back_scales)) == 1:
            return multiply(self.back_scales[0], weighted(weights, components))
        return weighted(list(map(_times, self.back_scales, weights)), components)

    def components(self, phases: Sequence[Node]) -> list[Node]:
        return [self.component(k, phases) for k in range(len(self.names))]

    def phases(self, components: Sequence[Node]) -> list[Node]:
        return [self.phase(k, components) for k in range(len(self.names))]

    @property
    def analysis(self) -> Matrix:
        """It takes phases to components."""
        return build.matrix(_scaled_rows(self.scales, self.forward))

    @property
    def synthesis(self) -> Matrix:
        """It takes components to phases."""
        return build.matrix(list(zip(*_scaled_rows(self.back_scales, self.back), strict=True)))


def weighted(weights: Sequence[Node], values: Sequence[Node]) -> Node:
    return build.add_nonzero(*map(_times, weights, values))


def _times(factor: Node, value: Node) -> Node:
    """A cosine or a sine goes behind what it multiplies."""
    if ZERO in (factor, value):
        return ZERO
    last = build.factors(build.unsigned(factor))[-1]
    if isinstance(last, Call) and last.function in ("cos", "sin"):
        rest = build.factors(build.unsigned(factor))[:-1]
        product = multiply(*rest, value, last)
        return product if factor == build.unsigned(factor) else negate(product)
    return multiply(factor, value)


def _scaled_rows(scales: _Row, rows: Sequence[_Row]) -> list[list[Node]]:
    pairs = zip(scales, rows, strict=True)
    return [list(row) if by == ONE else [_times(x, by) for x in row] for by, row in pairs]


@cache
def fortescue(count: int = 3, scaling: str = "amplitude") -> ReferenceFrame:
    """In component k, each phase lags the one before it by k steps of 1/count turn."""
    written, places = "1/3" if scaling == "amplitude" else "1/sqrt3", range(count)
    return ReferenceFrame(
        ("zero", "positive", "negative") if count == 3 else tuple(map(str, places)),
        (scale(written, True, count),) * count,
        tuple(tuple(weight(-phase, k, count) for phase in places) for k in places),
        (scale(written, False, count),) * count,
        tuple(tuple(weight(phase, k, count) for phase in places) for k in places),
    )


def _in_the_plane(
    names: tuple[str, str], first: _Row, second: _Row, scaling: str
) -> ReferenceFrame:
    """Two real axes at right angles, and the zero component."""
    rows = first, second, (ONE, ONE, ONE)
    if scaling == "amplitude":
        scales = number(Rational(2, 3)), number(Rational(2, 3)), number(Rational(1, 3))
        return ReferenceFrame((*names, "zero"), scales, rows, (ONE, ONE, ONE), rows)
    root = Call(number(Rational(2, 3)), "sqrt")
    scales = root, root, divide(ONE, ROOT_3)
    return ReferenceFrame((*names, "zero"), scales, rows, scales, rows)


@cache
def clarke(scaling: str = "amplitude") -> ReferenceFrame:
    """The α axis lies on the first phase, and the β axis is a quarter turn ahead."""
    sine = divide(ROOT_3, Number("2"))
    along, across = (ONE, negate(_HALF), negate(_HALF)), (ZERO, sine, negate(sine))
    return _in_the_plane(("alpha", "beta"), along, across, scaling)


def park(
    angle: Node, scaling: str = "amplitude", align: str = "d", q_lags: bool = False
) -> ReferenceFrame:
    """The axis `align` stands at `angle` from the first phase. q leads d, unless it lags."""
    third = divide(multiply(number(2), PI), number(3))
    angles = angle, build.add(angle, negate(third)), build.add(angle, third)
    along, behind = (tuple(build.call(f, x) for x in angles) for f in ("cos", "sin"))
    other = behind if (align == "d") == q_lags else tuple(map(negate, behind))
    d, q = (along, other) if align == "d" else (other, along)
    return _in_the_plane(("d", "q"), d, q, scaling)


@cache
def space_vector(scaling: str = "amplitude") -> ReferenceFrame:
    """x_α + jx_β, its conjugate, and the zero component."""
    plane, sequences = clarke(scaling), fortescue()
    forward, back = ((*rows[1:], rows[0]) for rows in (sequences.forward, sequences.back))
    half = multiply(_HALF, plane.back_scales[0])
    names = "vector", "conjugate", "zero"
    return ReferenceFrame(names, plane.scales, forward, (half, half, plane.back_scales[2]), back)


def of_matrices(names: Sequence[str], analysis: Matrix, synthesis: Matrix) -> ReferenceFrame:
    ones = (ONE,) * len(names)
    back = tuple(zip(*synthesis.rows, strict=True))
    return ReferenceFrame(tuple(names), ones, tuple(analysis.rows), ones, back)


def instantaneous(phasor: Node, angle: Node, is_peak: bool = False) -> Node:
    """The value of a phasor when ωt is `angle`. An RMS phasor peaks at √2 times its size."""
    value = build.call("re", multiply(phasor, Power(EULER, multiply(J, angle))))
    return value if is_peak else multiply(Call(Number("2"), "sqrt"), value)


def phase_labels(three: Sequence[str], count: int) -> tuple[str, ...]:
    """The labels of any number of phases, in the manner of a notation's three."""
    if count == 3:
        return tuple(three)
    if three[0] in ("a", "A"):
        return tuple(chr(ord(three[0]) + k) for k in range(count))
    return tuple("L" * (three[0] == "L1") + str(k + 1) for k in range(count))
