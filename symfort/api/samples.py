"""NumPy arrays in the place of single values. The same formulas are worked out for each sample."""

import math
from collections.abc import Sequence
from typing import Any

from symfort.exact.balls import approximate
from symfort.exact.bridge import Bridge
from symfort.formula.notation import Notation
from symfort.formula.plain import plain
from symfort.formula.tree import (
    EULER,
    Call,
    Fraction,
    Group,
    Negative,
    Node,
    Power,
    Product,
    Sum,
    Symbol,
    symbols,
)
from symfort.support.errors import DivisionByZeroError, InputError, KindError

_IN_NUMPY = {"conj": "conj", "abs": "abs", "re": "real", "im": "imag", "cos": "cos", "sin": "sin"}


def is_sampled(value: object) -> bool:
    """Whether it is a list, a NumPy array or something that NumPy takes for one."""
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def as_samples(values: Any, argument: str) -> Any:
    """A copy in floats that cannot be changed. A masked sample becomes NaN."""
    import numpy

    try:
        given = numpy.asanyarray(values)
        if given.dtype.kind not in "iufcO" or (given.dtype.kind == "O" and _has_text(given)):
            raise TypeError
        is_complex = given.dtype.kind in "cO"
        array = numpy.array(
            numpy.ma.filled(given.astype(complex if is_complex else float), math.nan)
        )
    except (TypeError, ValueError):
        raise KindError(
            f"{argument}: must be an array of numbers, but got {values!r:.80}"
        ) from None
    array.flags.writeable = False
    return array


def _has_text(array: Any) -> bool:
    return any(isinstance(x, str | None) for x in array.flat)


def summary(array: Any) -> str:
    import numpy

    count = " × ".join(map(str, array.shape))
    sizes = abs(array) if array.dtype.kind == "c" else array
    sizes = sizes[numpy.isfinite(sizes)]
    if not sizes.size:
        return f"{count} samples"
    span = f"from {sizes.min():.4g} to {sizes.max():.4g}"
    return f"{count} samples {'of size ' * (array.dtype.kind == 'c')}{span}"


class Sampler(Bridge):
    """A bridge that takes arrays too. A symbol stands for each."""

    def __init__(self, notation: Notation | None = None) -> None:
        super().__init__(notation)
        self.samples: dict[Symbol, Any] = {}
        self._shape: tuple[int, ...] = ()

    def tree(self, value: object, argument: str = "value") -> Node:
        if not is_sampled(value):
            return super().tree(value, argument)
        import numpy

        array = as_samples(value, argument)
        try:
            self._shape = numpy.broadcast_shapes(self._shape, array.shape)
        except ValueError:
            raise InputError(
                f"{argument}: its samples have the shape {array.shape}, but the others have "
                f"{self._shape}"
            ) from None
        symbol = Symbol("samples", str(len(self.samples)))
        self.samples[symbol] = array
        return symbol

    def evaluated(self, nodes: Sequence[Node], what: str) -> list[Any]:
        """A sample that divides by zero gives NaN or infinity, and leaves the others alone."""
        import numpy

        if free := {s: None for node in nodes for s in symbols(node) if s not in self.samples}:
            raise InputError(
                f"{what}: arrays go only with numbers, but there is the symbol "
                f"{plain(next(iter(free)))}; use subs first, or vectorize"
            )
        try:
            with numpy.errstate(all="ignore"):
                return [numpy.broadcast_to(self._value(node), self._shape) for node in nodes]
        except DivisionByZeroError:
            raise InputError(f"{what}: this divides by zero") from None

    def _value(self, node: Node) -> Any:
        import numpy

        if isinstance(node, Symbol):
            return self.samples[node]
        if not symbols(node):
            number = approximate(node)
            return numpy.asarray(number if number.imag else number.real)
        if isinstance(node, Power) and node.first == EULER:
            return numpy.exp(self._value(node.second))
        parts = list(map(self._value, node.children))
        match node:
            case Sum() | Group():
                return sum(parts)
            case Product():
                return math.prod(parts)
            case Negative():
                return -parts[0]
            case Fraction():
                return parts[0] / parts[1]
            case Call(function=function) if function in _IN_NUMPY:
                return getattr(numpy, _IN_NUMPY[function])(parts[0])
        raise InputError(f"this cannot be worked out for arrays: {plain(node)}")
