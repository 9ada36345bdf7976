"""Single values: working them out, substitution, and polar form."""

import cmath
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, TypeAlias

import sympy

from symfort.api.samples import Sampler
from symfort.exact import sizes
from symfort.exact.bridge import Bridge
from symfort.exact.cancellation import disturbed, without_trace_terms, without_traces
from symfort.exact.divisors import require_defined
from symfort.exact.enclosure import floating
from symfort.exact.forms import outside_angles, short_forms
from symfort.exact.witness import differ
from symfort.formula import build
from symfort.formula.tree import EULER, Call, Matrix, Node, Polar, walk
from symfort.formula.typed_values import count_of_degrees
from symfort.formula.units import units_of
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
_SIGNS = ("real", "imaginary", "positive", "negative", "nonnegative", "nonpositive", "zero")


def worked_out(
    bridge: Bridge, nodes: Sequence[Node], what: str = "value", zero: str = "this divides by zero"
) -> list[Any]:
    """The values of the trees, in the form that a textbook prints, or else as arrays."""
    if isinstance(bridge, Sampler) and bridge.samples:
        return bridge.evaluated(nodes, what)
    try:
        trees = short_forms(nodes, not bridge.is_float)
        require_defined(bridge, [*nodes, *trees])
        found = list(map(bridge.result, trees))
        return _cleaned(bridge, nodes, found) if bridge.rounded else found
    except DivisionByZeroError:
        raise InputError(f"{what}: {zero}") from None
    except UndecidableError as error:
        raise InputError(f"{what}: cannot be worked out: {error}") from None


def _cleaned(bridge: Bridge, nodes: Sequence[Node], found: list[Any]) -> list[Any]:
    """Without what only the rounding of floats has made."""
    found = without_traces(found, nodes, bridge.rounded)
    if not any(value.free_symbols for value in found):
        return found
    table = disturbed(bridge.rounded)
    moved = short_forms([outside_angles(node, table) for node in nodes], False)
    return [
        without_trace_terms(value, bridge.result(other), bridge.rounded)
        for value, other in zip(found, moved, strict=True)
    ]


def explicit(value: Any) -> Any:
    """An expression in `MatrixSymbol`s, entry by entry. Any other value stays as it is."""
    if not isinstance(value, sympy.MatrixExpr) or isinstance(value, sympy.MatrixBase):
        return value
    try:
        return value.as_explicit()
    except (ValueError, NotImplementedError):
        raise InputError(f"the matrix {value} cannot be written out entry by entry") from None


def matrix_tree(bridge: Bridge, matrix: Any, argument: str, size: int | None = None) -> Matrix:
    matrix = matrix.to_sympy() if hasattr(matrix, "to_sympy") else explicit(matrix)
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


def as_digits(digits: object) -> int:
    if isinstance(digits, bool) or not isinstance(digits, Integral):
        raise KindError(f"digits: must be a whole number, but got {digits!r}")
    if int(digits) < 1:
        raise InputError(f"digits: must be at least 1, but got {digits!r}")
    return int(digits)


def plain_name(name: str) -> str:
    return re.sub(r"[_^{}()]", "", name)


def broken_assumption(symbol: Any, value: Any) -> str | None:
    """What is assumed of the symbol, but is false of the value."""
    value = value.xreplace({x: sympy.Rational(str(x)) for x in value.atoms(sympy.Float)})
    if not value.is_number:
        forms = [value]
    elif value.is_finite is False:
        return None  # it stands for a limit
    else:
        forms = [value, value.expand(complex=True)]
    facts = symbol.assumptions0
    for fact in ("real", "imaginary", "integer", "positive", "negative", *sorted(facts)):
        answers = {getattr(form, f"is_{fact}") for form in forms} - {None}
        if not answers and value.is_number and fact.removeprefix("extended_") in _SIGNS:
            answers = {getattr(floating(value), f"is_{fact}")}
        if fact in facts and (not facts[fact]) in answers:
            return ("" if facts[fact] else "not ") + fact
    return None


def substitutions(
    known: Iterable[Any], given: Sequence[Substitutions], named: Mapping[str, Value]
) -> dict[Any, Any]:
    """Values for the symbols of `known`, which may be named, with or without the underscore."""
    known = list(known)
    is_pair = len(given) == 2 and isinstance(given[0], sympy.Basic | str)
    values: Any = (
        {given[0]: given[1]} if is_pair else given if given[1:] else next(iter(given), None)
    )
    if not isinstance(values, Mapping | None):
        raise KindError(
            f"values: must be a dictionary, or a symbol and its value, but got {values!r}"
        )
    by_name: dict[str, list[Any]] = {}
    for symbol in sorted({s for value in known for s in value.free_symbols}, key=str):
        by_name.setdefault(plain_name(symbol.name), []).append(symbol)
    table = {}
    for key, value in {**(values or {}), **named}.items():
        if isinstance(key, str) and plain_name(key) not in by_name:
            raise InputError(
                unknown("symbol", key, by_name)
                if by_name
                else f"unknown symbol {key!r}; there are none here"
            )
        for symbol in by_name[plain_name(key)] if isinstance(key, str) else [key]:
            bridge = Bridge()
            table[symbol] = bridge.result(given_for(symbol, bridge.tree(value, str(key)), known))
            if isinstance(symbol, sympy.Symbol) and (
                fact := broken_assumption(symbol, table[symbol])
            ):
                raise InputError(f"{key}: must be {fact}, as was assumed, but got {value!r}")
    return table


def phasors_in(bridge: Bridge, node: Node) -> list[Any]:
    """They show `substitutions` which symbols count degrees."""
    turns = (part for part in walk(node) if isinstance(part, Polar) or EULER in part.children)
    return [bridge.expression(turn, exact=True) for turn in turns]


def given_for(symbol: Any, value: Node, known: Iterable[Any]) -> Node:
    """30° is 30 for the θ of 1∠θ, which a multiple of π turns into radians."""
    turns = (turn.exp.expand() for value in known for turn in value.atoms(sympy.exp))
    counted = count_of_degrees(value)
    is_counted = counted != value and any(turn.coeff(symbol).has(sympy.pi) for turn in turns)
    return counted if is_counted else value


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
    angle = count_of_degrees(angle)
    if units_of(angle):
        raise InputError(f"degrees: must be an angle, but got {degrees!r}")
    turn = bridge.expression(angle, exact=True)
    if turn.is_finite is False or (turn.is_number and differ(turn, turn.conjugate())):
        raise InputError(f"degrees: must be real, but got {degrees!r}")
    return worked_out(bridge, [Polar(size, Call(build.as_base(angle), "degrees"))], "modulus")[0]


def to_polar(value: Value) -> tuple[Any, Any]:
    """The modulus and the angle in degrees: floats for a number, and else real expressions.

    >>> import symfort as sf, sympy
    >>> [round(part, 3) for part in sf.to_polar(1 - sf.alpha)]
    [1.732, -30.0]
    >>> sf.to_polar(sympy.Symbol("k", positive=True) - sf.alpha)
    (sqrt(k**2 + k + 1), -180*atan(sqrt(3)/(2*k + 1))/pi)
    """
    bridge = Bridge()
    exact = worked_out(bridge, [bridge.tree(value)])[0]
    if unknown_angles := sizes.complex_symbols(exact):
        raise InputError(
            f"value: its size depends on the angle of {', '.join(map(str, unknown_angles))}; "
            f"use subs, or symbols such as sympy.Symbol('k', positive=True)"
        )
    if exact.free_symbols:
        return sizes.modulus(exact), sympy.deg(sizes.angle(exact))
    try:
        number = complex(floating(exact))
    except TypeError:
        raise InputError(f"value: must be a number, but got {value!r}") from None
    if not math.isfinite(math.hypot(number.real, number.imag)) or (not number and floating(exact)):
        raise InputError(f"value: is past the range of floats: {floating(exact, 4)}")
    return abs(number), math.degrees(cmath.phase(number))
