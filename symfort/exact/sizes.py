"""The modulus, angle, real and imaginary part of a value in real symbols, as real expressions.

SymPy takes the modulus of k − α as the root of k² − kα − kα² + 1, and then no longer knows that it
is real. So its four functions come here with any argument that holds α, and with no other.
"""

from collections.abc import Callable
from typing import Any

import sympy

from symfort.exact.alpha import RECTANGULAR, alpha
from symfort.exact.bridge import Bridge
from symfort.exact.forms import short_forms
from symfort.formula import build
from symfort.formula.tree import ALPHA, Call, J, Node, walk
from symfort.support.errors import SymfortError

PARTS = (sympy.Abs, sympy.arg, sympy.re, sympy.im)


def complex_symbols(value: Any) -> list[Any]:
    return sorted((s for s in value.free_symbols if not s.is_extended_real), key=str)


def _worked_out(value: Any, *functions: str) -> list[Any] | None:
    """The real part, the imaginary part or the squared modulus, unless one stays complex."""
    bridge = Bridge()
    try:
        tree = bridge.tree(value)
        square = build.multiply(tree, build.conjugate(tree))
        trees = [square if name == "square" else build.call(name, tree) for name in functions]
        forms = short_forms(trees, not bridge.is_float)
    except SymfortError:
        return None
    if any(map(_looks_complex, forms)):
        return None
    return list(map(bridge.result, forms))


def _looks_complex(form: Node) -> bool:
    return any(
        part in (J, ALPHA) or (isinstance(part, Call) and part.function == "conj")
        for part in walk(form)
    )


def _without_alpha(value: Any) -> Any:
    return value.xreplace({alpha**2: RECTANGULAR.conjugate(), alpha: RECTANGULAR})


def rectangular_parts(value: Any) -> list[Any]:
    return _worked_out(value, "re", "im") or list(_without_alpha(value).as_real_imag())


def modulus(value: Any) -> Any:
    """Factor by factor, so that each root stays short."""
    if value.is_Mul:
        return sympy.Mul(*map(modulus, value.args))
    if value.is_Pow and value.exp.is_Integer:
        return modulus(value.base) ** value.exp
    square = value.is_Add and not value.is_extended_real and _worked_out(value, "square")
    return sympy.sqrt(square[0]) if square else sympy.Abs(_without_alpha(value))


def angle(value: Any) -> Any:
    """In radians, from −π to π. What is positive in both parts is left out of them."""
    above, below = sympy.fraction(value)
    factors = sympy.Mul.make_args(above * below.conjugate())  # the same angle, with no divisor
    real, imag = rectangular_parts(sympy.Mul(*(f for f in factors if not f.is_positive)))
    real, imag = map(sympy.factor_terms, (real, imag))
    common = set(sympy.Mul.make_args(real)) & set(sympy.Mul.make_args(imag))
    scale = sympy.Mul(*(factor for factor in common if factor.is_positive))
    found = sympy.atan2(imag / scale, real / scale)
    return found.replace(sympy.atan, lambda x: sympy.atan(sympy.factor_terms(x, clear=True)))


_EXACTLY: dict[Any, Callable[[Any], Any]] = {
    sympy.Abs: modulus,
    sympy.arg: angle,
    sympy.re: lambda value: rectangular_parts(value)[0],
    sympy.im: lambda value: rectangular_parts(value)[1],
}


def with_real_parts(value: Any) -> Any:
    """With each of the four functions worked out, also where its argument holds no α."""
    return value.replace(
        lambda part: part.func in _EXACTLY and not complex_symbols(part) and _is_complex(part),
        lambda part: _EXACTLY[part.func](part.args[0]),
    )


def _is_complex(call: Any) -> bool:
    return bool(call.args[0].has(sympy.I, alpha))


def _take_over(function: Any) -> None:
    stock = function.eval.__func__

    def evaluate(cls: Any, value: Any) -> Any:
        is_ours = isinstance(value, sympy.Expr) and not value.is_Matrix and value.has(alpha)
        if is_ours and not complex_symbols(value):
            return _EXACTLY[function](value)
        return stock(cls, value)

    function.eval = classmethod(evaluate)


for _function in PARTS:
    _take_over(_function)
