"""α = e^(j2π/3) as a SymPy algebraic number."""

from typing import Any

import sympy

_X = sympy.Symbol("x")
_RECTANGULAR = sympy.Rational(-1, 2) + sympy.sqrt(3) * sympy.I / 2


class Alpha(sympy.AlgebraicNumber):  # type: ignore[misc]
    """SymPy knows its minimal polynomial, so its own algorithms stay sound."""

    is_extended_real = False
    is_imaginary = False
    is_zero = False
    is_finite = True

    def __new__(cls, *_: Any, **__: Any) -> Any:
        minimal = sympy.Poly(_X**2 + _X + 1, _X, domain="QQ")
        return super().__new__(cls, (minimal, _RECTANGULAR))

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
        return _RECTANGULAR.as_real_imag()

    def _eval_expand_complex(self, **hints: Any) -> Any:
        return _RECTANGULAR

    def _eval_evalf(self, precision: int) -> Any:
        return _RECTANGULAR._evalf(precision)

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

    def _pythoncode(self, printer: Any) -> str:
        return f"({printer._print(_RECTANGULAR)})"

    _numpycode = _mpmathcode = _lambdacode = _cmathcode = _jaxcode = _pythoncode


alpha: Any = Alpha()
"""The operator e^(j2π/3), exactly."""


def _is_plain_number(factor: Any) -> bool:
    """j, a root of a rational number, or a root of unity."""
    base, exponent = factor.as_base_exp()
    if base == sympy.E:
        return bool((exponent / sympy.pi / sympy.I).is_Rational)
    return bool(base.is_Rational and exponent.is_Rational)


def _closed_triangle(total: Any) -> Any:
    """α + α² is −1. SymPy calls this only for sums that have α itself as a term."""
    pair = (alpha, alpha**2)
    if total.is_Add and all(term in total.args for term in pair):
        return sympy.Add(-1, *(term for term in total.args if term not in pair))
    # Or SymPy would divide by such a zero as α − e^(j2π/3). Its rectangular form is exact.
    factors = {factor for term in total.args for factor in sympy.Mul.make_args(term)}
    others = [factor for factor in factors - set(pair) if not factor.is_Rational]
    if (
        total.is_Add
        and others
        and all(map(_is_plain_number, others))
        and sympy.Add(*(term.expand(complex=True) for term in total.args)) == 0
    ):
        return sympy.S.Zero
    return total


sympy.Basic._constructor_postprocessor_mapping[Alpha] = {"Add": [_closed_triangle]}
