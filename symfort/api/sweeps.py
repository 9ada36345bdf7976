"""Results as functions for NumPy."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import sympy

from symfort.api.values import given_for, plain_name
from symfort.exact.balls import approximate
from symfort.exact.bridge import Bridge
from symfort.support.errors import (
    InputError,
    KindError,
)


def _require_assumed(symbol: Any, array: Any) -> None:
    """The result may rest on these facts. A sweep may start at the zero of a positive symbol."""
    for fact, is_broken in (
        ("real", array.imag != 0),
        ("imaginary", array.real != 0),
        ("nonnegative", array.real < 0),
        ("nonpositive", array.real > 0),
        ("integer", array.real != array.real.round()),
    ):
        if getattr(symbol, f"is_{fact}", None) and is_broken.any():
            raise InputError(f"values: must be {fact} for {symbol}, as was assumed")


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

    def array_of(symbol: Any, value: Any) -> Any:
        number = value
        if isinstance(value, str):
            number = approximate(given_for(symbol, Bridge().tree(value, "values"), entries))
        if number is not None:
            with suppress(TypeError, ValueError):
                return numpy.asarray(number, dtype=complex)
        raise KindError(f"values: must be numbers or arrays of numbers, but got {value!r}")

    def evaluate(*values: Any) -> Any:
        if len(values) != len(chosen):
            raise InputError(
                f"values: must be one for each of {arguments!r}, but got {len(values)}"
            )
        arrays = list(map(array_of, chosen, values))
        for symbol, array in zip(chosen, arrays, strict=True):
            _require_assumed(symbol, array)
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
