"""Frames as values: Fortescue's for any number of phases, Clarke's, Park's, or your own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy

from symfort.api.algebra import equal, inv
from symfort.api.samples import Sampler, as_samples, is_sampled, summary
from symfort.api.values import Value, matrix_tree, worked_out
from symfort.exact.bridge import Bridge
from symfort.exact.witness import differ
from symfort.formula import build
from symfort.formula.tree import ONE, Matrix, Node
from symfort.formula.units import units_of
from symfort.proof import reference_frames as data
from symfort.proof.reference_frames import ALIGNMENTS, MOST_PHASES, SCALINGS, ReferenceFrame
from symfort.support.errors import InputError, KindError, SymfortError, unknown

NAMES = ("phases", "sequences", "clarke", "park", "space-vector")
INSTANTANEOUS = ("park", "space-vector")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Frame:
    """A way to describe a set: the names of its components, and the matrix that gives them.

    The usual frames have constructors. For one of your own, give the matrix from the phases.

    >>> import symfort as sf
    >>> sf.Frame.clarke().matrix[0, :]
    Matrix([[2/3, -1/3, -1/3]])
    >>> poles = sf.Frame("poles", ["common", "differential"], [["1/2", "1/2"], [1, -1]])
    >>> sf.Phases(5, 1, count=2).to(poles)
    Components(common: 3, differential: 4)
    """

    name: str
    count: int
    scaling: str = "amplitude"
    angle: Any = None
    align: str = "d"
    q_lags: bool = False
    _own: tuple[tuple[str, ...], Any] | None = None

    def __init__(self, name: str, components: Sequence[str], matrix: Any) -> None:
        if not isinstance(name, str) or name in NAMES:
            raise InputError(f"name: must be text, and none of {', '.join(NAMES)}; got {name!r}")
        names = tuple(components) if isinstance(components, list | tuple) else ()
        if not all(isinstance(x, str) and x.isalnum() for x in names) or len({*names}) < max(
            2, len(names)
        ):
            raise InputError(
                f"components: must be a list of different words, but got {components!r}"
            )
        bridge = Bridge()
        rows = worked_out(bridge, [matrix_tree(bridge, matrix, "matrix", len(names))], "matrix")[0]
        inv(rows)  # which refuses a singular one
        self.__dict__.update(name=name, count=len(names), _own=(names, rows))

    @classmethod
    def _usual(cls, name: str, count: int = 3, scaling: str = "amplitude", **rest: Any) -> "Frame":
        if scaling not in SCALINGS:
            raise InputError(unknown("scaling", scaling, SCALINGS))
        made = object.__new__(cls)
        made.__dict__.update(name=name, count=as_count(count), scaling=scaling, **rest)
        return made

    @classmethod
    def phases(cls, count: int = 3) -> "Frame":
        """The phases themselves."""
        return cls._usual("phases", count)

    @classmethod
    def fortescue(cls, count: int = 3, scaling: str = "amplitude") -> "Frame":
        """The sequences of 2 to 12 phases. With `scaling="power"` the matrix is unitary."""
        return cls._usual("sequences", count, scaling)

    @classmethod
    def clarke(cls, scaling: str = "amplitude") -> "Frame":
        """alpha, beta and zero. The `scaling` keeps the `amplitude`, or else the `power`."""
        return cls._usual("clarke", 3, scaling)

    @classmethod
    def park(
        cls, angle: Any, scaling: str = "amplitude", align: str = "d", *, q_lags: bool = False
    ) -> "Frame":
        """d, q and zero. The axis `align` stands at `angle` from the first phase, and q leads d.

        The angle is in radians, as ωt is, unless it is text that ends in `°`.
        """
        if align not in ALIGNMENTS:
            raise InputError(unknown("axis to align", align, ALIGNMENTS))
        radians = as_radians(angle)
        return cls._usual("park", 3, scaling, angle=radians, align=align, q_lags=bool(q_lags))

    @classmethod
    def space_vector(cls, scaling: str = "amplitude") -> "Frame":
        """The vector, which is alpha + j beta, its conjugate, and zero."""
        return cls._usual("space-vector", 3, scaling)

    @property
    def components(self) -> tuple[str, ...]:
        """Their names, in the order of the matrix."""
        return self._own[0] if self._own else self._data(Sampler()).names

    @property
    def matrix(self) -> "sympy.ImmutableMatrix":
        """It takes phases to components."""
        return self._matrix(lambda frame: frame.analysis)

    @property
    def inverse(self) -> "sympy.ImmutableMatrix":
        """It takes components to phases."""
        return self._matrix(lambda frame: frame.synthesis)

    def _matrix(self, which: Callable[[ReferenceFrame], Node]) -> Any:
        self._require_one_angle()
        bridge = Bridge()
        return worked_out(bridge, [which(self._data(bridge))], "frame")[0]

    def _require_one_angle(self) -> None:
        if is_sampled(self.angle):
            raise InputError("frame: a matrix needs one angle, but this frame has an array")

    def _data(self, bridge: Bridge) -> ReferenceFrame:
        if self._own:
            names, rows = self._own
            return data.of_matrices(
                names, *(matrix_tree(bridge, m, "frame") for m in (rows, inv(rows)))
            )
        match self.name:
            case "phases":
                same: Matrix = build.diagonal([ONE] * self.count)
                return data.of_matrices(data.phase_labels("abc", self.count), same, same)
            case "sequences":
                return data.fortescue(self.count, self.scaling)
            case "park":
                angle = bridge.tree(self.angle, "angle")
                return data.park(angle, self.scaling, self.align, self.q_lags)
        return (data.clarke if self.name == "clarke" else data.space_vector)(self.scaling)

    @property
    def _values(self) -> list[Any]:
        """What may hold symbols."""
        found = self._own[1] if self._own else [self.angle]
        return [value for value in found if isinstance(value, sympy.Expr)]

    def _changed(self, change: Callable[[Any], Any]) -> "Frame":
        if self._own:
            return Frame(self.name, self._own[0], self._own[1].applyfunc(change))
        if not self._values:
            return self
        return self._usual(**self.__dict__ | {"angle": change(self.angle)})

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Frame) or self._key != other._key:
            return False
        if is_sampled(self.angle) or is_sampled(other.angle):
            import numpy

            return bool(numpy.array_equal(self.angle, other.angle))
        try:
            return all(
                a == b or equal(a, b) for a, b in zip(self._values, other._values, strict=True)
            )
        except SymfortError:
            return False

    @property
    def _key(self) -> tuple[Any, ...]:
        return (
            self.name,
            self.count,
            self.scaling,
            self.align,
            self.q_lags,
            self._own and self._own[0],
        )

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        if self._own:
            return f"Frame({self.name!r}, {list(self._own[0])}, {self._own[1].tolist()})"
        given = {
            str(self.count): self.count != 3,
            f"<{summary(self.angle)}>" if is_sampled(self.angle) else str(self.angle): (
                self.name == "park"
            ),
            f"scaling={self.scaling!r}": self.scaling != "amplitude",
            f"align={self.align!r}": self.align != "d",
            "q_lags=True": self.q_lags,
        }
        maker = "fortescue" if self.name == "sequences" else self.name.replace("-", "_")
        return f"Frame.{maker}({', '.join(text for text, shown in given.items() if shown)})"


def as_count(count: object) -> int:
    if isinstance(count, bool) or not hasattr(count, "__index__"):
        raise KindError(f"count: must be a whole number of phases, but got {count!r}")
    if not 2 <= count.__index__() <= MOST_PHASES:
        raise InputError(f"count: a set has 2 to {MOST_PHASES} phases, but got {count}")
    return int(count.__index__())


def fits(found: int, count: int | None) -> bool:
    """Two phases must be asked for, since two values are more often three with one forgotten."""
    return 3 <= found <= MOST_PHASES if count is None else found == as_count(count)


def as_radians(angle: Value | Any) -> Any:
    """A whole number is refused, since 30 is far more often meant as degrees."""
    if is_sampled(angle):
        radians = as_samples(angle, "angle")
        if radians.dtype.kind == "c":
            raise InputError("angle: must be real, but got complex samples")
        return radians
    bridge = Bridge()
    tree = bridge.tree(angle, "angle")
    if build.integer_value(tree) and not bridge.is_float:
        raise InputError(
            f"angle: {angle} may be degrees or radians; write '{angle}°' or '{angle} rad'"
        )
    radians = worked_out(bridge, [tree], "angle")[0]
    if set(units_of(tree)) - {"rad"} or (
        radians.is_number and differ(radians, radians.conjugate())
    ):
        raise InputError(f"angle: must be a real angle, but got {angle!r}")
    return radians


def as_frame(given: object, count: int, scaling: str) -> Frame:
    """A name takes the usual convention. `scaling` is that of the set's own sequences."""
    if isinstance(given, str):
        name = given.lower().replace("_", "-").replace(" ", "-")
        if name not in NAMES:
            raise InputError(unknown("frame", given, NAMES))
        if name == "park":
            raise InputError("frame: Park's needs its angle; write Frame.park(angle)")
        is_general = name in ("phases", "sequences")
        given = Frame._usual(
            name, count if is_general else 3, scaling if name == "sequences" else "amplitude"
        )
    if not isinstance(given, Frame):
        raise KindError(f"frame: must be a Frame or the name of one, but got {given!r}")
    if given.count != count:
        raise InputError(
            f"frame: {given!r} is for {given.count} phases, but this has {count}; only phases "
            f"and sequences go with any number"
        )
    return given
