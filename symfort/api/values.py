"""Single values: polar form, exact simplification and equality, and exact linear algebra."""

import cmath
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Integral
from typing import Any, TypeAlias

import sympy

from symfort.derivation.derivation import solved
from symfort.exact.algebra import Algebra, field_order
from symfort.exact.balls import approximate
from symfort.exact.bridge import Bridge
from symfort.exact.textbook import textbook
from symfort.formula import build
from symfort.formula.tree import ZERO, Call, Equation, Node, Polar, symbols
from symfort.proof.prover import Prover
from symfort.support import limits
from symfort.support.errors import (
    DivisionByZeroError,
    InputError,
    KindError,
    UndecidableError,
    unknown,
)

Expr: TypeAlias = sympy.Expr
Value: TypeAlias = Expr | complex | str
Substitutions: TypeAlias = Mapping[Any, Value] | Value | None
_NOISE = 1e-13


def worked_out(bridge: Bridge, nodes: Sequence[Node], what: str = "value") -> list[Any]:
    """The values of the trees, in the form that a textbook prints."""
    algebra = Algebra(
        min(limits.VARIABLES, max(16, 4 * len({s for node in nodes for s in symbols(node)}) + 8))
    )
    try:
        found = [
            bridge.result(textbook(algebra.value(node), not bridge.is_float)) for node in nodes
        ]
    except DivisionByZeroError:
        raise InputError(f"{what}: this divides by zero") from None
    except UndecidableError as error:
        raise InputError(f"{what}: cannot be worked out: {error}") from None
    return _without_noise(found) if bridge.is_float else found


def _without_noise(values: list[Any]) -> list[Any]:
    """Floats that should cancel leave a trace in their last digits."""
    entries = [entry for value in values for entry in (value if value.is_Matrix else [value])]
    noise = _NOISE * max((abs(complex(entry)) for entry in entries if entry.is_number), default=0)

    def cleaned(entry: Any) -> Any:
        return sympy.S.Zero if entry.is_number and abs(complex(entry)) < noise else entry

    return [value.applyfunc(cleaned) if value.is_Matrix else cleaned(value) for value in values]


def matrix_tree(bridge: Bridge, matrix: Any, argument: str, size: int | None = None) -> Node:
    matrix = matrix.to_sympy() if hasattr(matrix, "to_sympy") else matrix
    rows = matrix.tolist() if hasattr(matrix, "tolist") else matrix
    if (
        isinstance(rows, str)
        or not isinstance(rows, Sequence)
        or not all(isinstance(r, Sequence) and not isinstance(r, str) for r in rows)
    ):
        raise KindError(f"{argument}: must be a matrix or a list of rows, but got {matrix!r}")
    if (
        not rows
        or not rows[0]
        or any(len(row) != (size or len(rows[0])) for row in rows)
        or len(rows) != (size or len(rows))
    ):
        shape = f"be {size} by {size}" if size else "have rows of one length"
        raise InputError(
            f"{argument}: must {shape}, but got rows of {[len(row) for row in rows]} entries"
        )
    return build.matrix([[bridge.tree(entry, argument) for entry in row] for row in rows])


def _tree(bridge: Bridge, value: Any, argument: str) -> Node:
    is_matrix = (
        getattr(value, "is_Matrix", False)
        or getattr(value, "ndim", 0) == 2
        or isinstance(value, list)
    )
    return matrix_tree(bridge, value, argument) if is_matrix else bridge.tree(value, argument)


def as_digits(digits: object) -> int:
    if isinstance(digits, bool) or not isinstance(digits, Integral):
        raise KindError(f"digits: must be a whole number, but got {digits!r}")
    if int(digits) < 1:
        raise InputError(f"digits: must be at least 1, but got {digits!r}")
    return int(digits)


def plain_name(name: str) -> str:
    return re.sub(r"[_^{}()]", "", name)


def substitutions(
    known: Iterable[Any], given: Sequence[Substitutions], named: Mapping[str, Value]
) -> dict[Any, Any]:
    """Symbols may be given by their names, with or without the underscore."""
    is_pair = len(given) == 2 and isinstance(given[0], sympy.Basic | str)
    values: Any = (
        {given[0]: given[1]} if is_pair else given if given[1:] else next(iter(given), None)
    )
    if not isinstance(values, Mapping | None):
        raise KindError(
            f"values: must be a dictionary, or a symbol and its value, but got {values!r}"
        )
    by_name, table = {plain_name(symbol.name): symbol for symbol in sorted(known, key=str)}, {}
    for key, value in {**(values or {}), **named}.items():
        if isinstance(key, str) and plain_name(key) not in by_name:
            raise InputError(
                unknown("symbol", key, by_name)
                if by_name
                else f"unknown symbol {key!r}; there are none here"
            )
        bridge = Bridge()
        table[by_name[plain_name(key)] if isinstance(key, str) else key] = bridge.result(
            bridge.tree(value, str(key))
        )
    return table


def polar(modulus: Value, degrees: Value) -> Expr:
    """The phasor with this modulus and this angle in degrees.

    >>> import symfort as sf
    >>> sf.polar(230, -120)
    230*α**2
    >>> sf.polar(2.0, 90)
    2.0*I
    """
    bridge = Bridge()
    size, angle = bridge.tree(modulus, "modulus"), bridge.tree(degrees, "degrees")
    if not symbols(angle) and approximate(angle).imag:
        raise InputError(f"degrees: must be real, but got {degrees!r}")
    return worked_out(bridge, [Polar(size, Call(build.as_base(angle), "degrees"))], "modulus")[0]


def to_polar(value: Value) -> tuple[float, float]:
    """The modulus and the angle in degrees of a number.

    >>> import symfort as sf
    >>> [round(part, 3) for part in sf.to_polar(1 - sf.alpha)]
    [1.732, -30.0]
    """
    node = Bridge().tree(value)
    if symbols(node):
        raise InputError(f"value: must be a number, but got {value!r}")
    number = approximate(node)
    return abs(number), math.degrees(cmath.phase(number))


def simplify(value: Any) -> Any:
    """An expression or a matrix, reduced exactly to the form that a textbook prints.

    >>> import symfort as sf
    >>> sf.simplify(sf.alpha**2 - sf.alpha)
    -sqrt(3)*I
    """
    bridge = Bridge()
    return worked_out(bridge, [_tree(bridge, value, "value")])[0]


def equal(first: Any, second: Any) -> bool:
    """Whether two expressions or matrices are equal for all values of their symbols.

    True is a proof and False has a counterexample. Otherwise this raises `SymfortError`.

    >>> import symfort as sf
    >>> sf.equal(1 + sf.alpha, -sf.alpha**2), sf.equal(sf.alpha**4, sf.alpha**2)
    (True, False)
    """
    bridge = Bridge()
    goal = Equation(_tree(bridge, first, "first"), _tree(bridge, second, "second"))
    prover = Prover(field_order([goal]))
    if prover.prove(goal):
        return True
    if prover.refute(goal):
        return False
    raise UndecidableError(f"neither a proof nor a counterexample was found for {first} = {second}")


def det(matrix: Any) -> Expr:
    """The exact determinant.

    >>> import symfort as sf
    >>> sf.det(sf.fortescue_matrix())
    3*sqrt(3)*I
    """
    bridge = Bridge()
    return worked_out(bridge, [Call(matrix_tree(bridge, matrix, "matrix"), "det")], "matrix")[0]


def inv(matrix: Any) -> "sympy.ImmutableMatrix":
    """The exact inverse.

    >>> import symfort as sf
    >>> sf.inv(sf.fortescue_matrix())[1, :]
    Matrix([[1/3, α/3, α**2/3]])
    """
    bridge = Bridge()
    return worked_out(bridge, [build.power(matrix_tree(bridge, matrix, "matrix"), -1)], "matrix")[0]


def solve(equations: Iterable[Any], unknowns: Sequence[Any]) -> dict[Any, Expr]:
    """The one solution of linear equations. Each is a SymPy `Eq`, or an expression that is zero.

    >>> import symfort as sf, sympy
    >>> x, y = sympy.symbols("x y")
    >>> sf.solve([x + y - 1, x + sf.alpha * y - sf.alpha], [x, y])
    {x: 0, y: 1}
    """
    if not isinstance(unknowns, Sequence) or not all(
        isinstance(symbol, sympy.Symbol) for symbol in unknowns
    ):
        raise KindError(f"unknowns: must be a list of SymPy symbols, but got {unknowns!r}")
    if not isinstance(equations, Iterable) or isinstance(equations, str):
        raise KindError(f"equations: must be a list, but got {equations!r}")
    bridge = Bridge()
    sides = (
        equation.args if isinstance(equation, sympy.Eq) else (equation, 0) for equation in equations
    )
    trees = [Equation(*(bridge.tree(side, "equations") for side in pair)) for pair in sides]
    nodes = [bridge.tree(symbol) for symbol in unknowns]
    size = 2 * len({symbol for tree in trees for symbol in symbols(tree)}) + len(nodes)
    found = solved(Algebra(min(limits.VARIABLES, max(16, size))), trees, nodes)
    return {
        symbol: bridge.result(found.get(node, ZERO))
        for symbol, node in zip(unknowns, nodes, strict=True)
    }


def vectorize(result: Any, *arguments: Any) -> Callable[..., Any]:
    """A NumPy function of the named symbols. A set gives an array with its three values first.

    >>> import symfort as sf
    >>> current = sf.vectorize(sf.fault("lg", E=1, Zd=1, Zi=1).currents.a, "Z0")
    >>> current([1, 4]).real.tolist()
    [1.0, 0.5]
    """
    import numpy

    is_many = isinstance(result, Iterable) and not isinstance(result, str)
    bridge = Bridge()
    entries = [
        bridge.expression(bridge.tree(entry, "result"))
        for entry in (result if is_many else [result])
    ]
    free = set().union(*(entry.free_symbols for entry in entries))
    by_name = {plain_name(symbol.name): symbol for symbol in sorted(free, key=str)}
    chosen = [
        by_name.get(plain_name(a)) or sympy.Dummy() if isinstance(a, str) else a for a in arguments
    ]
    if missing := sorted(symbol.name for symbol in free - set(chosen)):
        raise InputError(
            f"arguments: must name every symbol of the result, but {arguments!r} leaves out "
            f"{', '.join(missing)}"
        )
    function = sympy.lambdify(
        chosen, entries, "numpy", dummify=True
    )  # no name of the user's becomes code

    def array_of(value: Any) -> Any:
        number = approximate(Bridge().tree(value, "values")) if isinstance(value, str) else value
        if number is not None:
            with suppress(TypeError, ValueError):
                return numpy.asarray(number, dtype=complex)
        raise KindError(f"values: must be numbers or arrays of numbers, but got {value!r}")

    def evaluate(*values: Any) -> Any:
        if len(values) != len(chosen):
            raise InputError(
                f"values: must be one for each of {arguments!r}, but got {len(values)}"
            )
        arrays = list(map(array_of, values))
        try:
            results = function(*arrays)
        except TypeError:  # some of NumPy's functions take real numbers only
            if any(array.imag.any() for array in arrays):
                raise InputError(f"values: must be real for {result}, but got {values!r}") from None
            results = function(*(array.real for array in arrays))
        found = numpy.array(
            numpy.broadcast_arrays(*results, *arrays)[: len(entries)], dtype=complex
        )
        found = found.real if all(entry.is_extended_real for entry in entries) else found
        return (
            found.reshape((*getattr(result, "shape", (-1,)), *found.shape[1:]))
            if is_many
            else found[0]
        )

    return evaluate
