"""α = e^(j2π/3) as a SymPy algebraic number."""

from collections.abc import Callable
from functools import partial
from typing import Any

import sympy

from symfort.exact.hidden_zeros import without_zeros
from symfort.support.errors import InputError

_IN_COMPLEX_C = {
    "Pow": "cpow", "Abs": "cabs", "arg": "carg", "re": "creal", "im": "cimag", "conjugate": "conj",
    "exp": "cexp", "log": "clog", "sin": "csin", "cos": "ccos", "tan": "ctan", "asin": "casin",
    "acos": "cacos", "atan": "catan", "sinh": "csinh", "cosh": "ccosh", "tanh": "ctanh",
}  # fmt: skip
_X = sympy.Symbol("x")
RECTANGULAR = sympy.Rational(-1, 2) + sympy.sqrt(3) * sympy.I / 2
_PARTS = RECTANGULAR.as_real_imag()


class Alpha(sympy.AlgebraicNumber):  # type: ignore[misc]
    """SymPy knows its minimal polynomial, so its own algorithms stay sound."""

    is_extended_real = False
    is_imaginary = False
    is_zero = False
    is_finite = True

    def __new__(cls, *_: Any, **__: Any) -> Any:
        minimal = sympy.Poly(_X**2 + _X + 1, _X, domain="QQ")
        return super().__new__(cls, (minimal, RECTANGULAR))

    def __reduce_ex__(self, protocol: object) -> tuple[type, tuple[()]]:
        return Alpha, ()

    def _eval_power(self, exponent: Any) -> Any:
        if exponent.is_Integer and exponent != 2:
            return (sympy.S.One, self, sympy.Pow(self, 2))[int(exponent) % 3]
        return None

    def _eval_conjugate(self) -> Any:
        return self**2

    def _eval_Abs(self) -> Any:
        return sympy.S.One

    def as_real_imag(self, deep: bool = True, **hints: Any) -> Any:
        return _PARTS

    def _eval_expand_complex(self, **hints: Any) -> Any:
        return RECTANGULAR

    def _eval_evalf(self, precision: int) -> Any:
        real, imag = (part._evalf(precision) for part in _PARTS)
        return real + imag * sympy.I

    def _eval_simplify(self, **options: Any) -> Any:
        return self

    def _eval_subs(self, old: Any, new: Any) -> Any:
        return self  # its insides are not the user's to replace

    def _xreplace(self, rule: Any) -> tuple[Any, bool]:
        return (rule[self], True) if self in rule else (self, False)

    def _sympystr(self, printer: Any) -> str:
        return "α"

    def _sympyrepr(self, printer: Any) -> str:
        return "alpha"

    def _latex(self, printer: Any) -> str:
        return r"\alpha"

    def _pretty(self, printer: Any) -> Any:
        return printer._print(sympy.Symbol("alpha"))

    def _as_code(self, printer: Any, **_: Any) -> str:
        """SymPy's printers take α for an atom, and would put its two terms in bare."""
        return f"({printer._print(RECTANGULAR)})"

    _pythoncode = _numpycode = _mpmathcode = _lambdacode = _cmathcode = _jaxcode = _as_code
    _cupycode = _numexprcode = _torchcode = _tensorflowcode = _as_code
    _ccode = _cxxcode = _rcode = _octave = _julia = _mcode = _maple = _as_code
    _javascript = _glsl = _rust_code = _as_code

    def _fcode(self, printer: Any) -> str:
        """SymPy would write cmplx(x, y), which rounds both parts to single precision."""
        real, imag = map(printer._print, self.as_real_imag())
        return f"({real} + {imag}*{printer._print(sympy.I)})"

    def _smtlib(self, printer: Any) -> str:
        raise InputError("SMT-LIB has no complex numbers, and so no α: use as_real_imag() first")

    def _mathml_content(self, printer: Any) -> Any:
        return printer._print(RECTANGULAR)

    def _mathml_presentation(self, printer: Any) -> Any:
        return printer._print(sympy.Symbol("alpha"))


alpha: Any = Alpha()
"""The operator e^(j2π/3), exactly."""


# SymPy shows a new sum to whatever is listed here for the class of any of its terms.
_WATCH = partial(without_zeros, alpha)
for _kind in (Alpha, sympy.Mul, sympy.Pow):
    _hooks = sympy.Basic._constructor_postprocessor_mapping.setdefault(_kind, {})
    _hooks.setdefault("Add", []).append(_WATCH)
sympy.core.cache.clear_cache()  # it remembers that nothing was listed


def _c_printer_for(call: Any) -> Callable[[Any], str]:
    """C's `pow` and `fabs` silently drop an imaginary part, so α must not go into them.

    SymPy asks each part of an expression for `_ccode`. One without α has none, as before.
    """
    if not call.has(alpha) or isinstance(call, sympy.Piecewise):
        raise AttributeError("_ccode")

    def code(printer: Any) -> str:
        if call == alpha**2:
            return f"({printer._print(RECTANGULAR.conjugate())})"
        if call.is_Pow and call.exp == -1:
            return f"(1.0/({printer._print(call.base)}))"
        if (name := type(call).__name__) not in _IN_COMPLEX_C:
            raise InputError(f"C has no {name} of a complex number, so it cannot print {call}")
        return f"{_IN_COMPLEX_C[name]}({', '.join(map(printer._print, call.args))})"

    return code


sympy.Pow._ccode = sympy.Function._ccode = property(_c_printer_for)
