"""Balls that are sure to hold the values of SymPy expressions, on SymPy's own branches."""

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction as Rational
from typing import Any

import sympy
from flint import acb, arb, fmpq

from symfort.exact.alpha import alpha
from symfort.exact.balls import precision

Point = Mapping[Any, Any]
PRECISIONS = (192, 4096)  # bits; the second tells apart any two floats
_FLOAT_BITS = 53
_WAVES = (sympy.cos, sympy.sin, sympy.exp)

_CONSTANTS: dict[Any, Callable[[], Any]] = {
    sympy.I: lambda: acb(0, 1), sympy.pi: arb.pi, sympy.E: arb.const_e,
    sympy.EulerGamma: arb.const_euler, sympy.Catalan: arb.const_catalan,
    sympy.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2, alpha: lambda: acb(-1, arb(3).sqrt()) / 2,
}  # fmt: skip
_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sympy.Add: lambda *terms: sum(terms), sympy.Mul: lambda *factors: math.prod(factors),
    sympy.Pow: pow, sympy.exp: acb.exp, sympy.UnevaluatedExpr: acb,
    sympy.log: lambda z, base=None: z.log() if base is None else z.log() / base.log(),
    sympy.sin: acb.sin, sympy.cos: acb.cos, sympy.tan: acb.tan, sympy.cot: acb.cot,
    sympy.sec: acb.sec, sympy.csc: acb.csc, sympy.sinh: acb.sinh, sympy.cosh: acb.cosh,
    sympy.tanh: acb.tanh, sympy.coth: acb.coth, sympy.sech: acb.sech, sympy.csch: acb.csch,
    sympy.asin: acb.asin, sympy.acos: acb.acos, sympy.atan: acb.atan, sympy.asinh: acb.asinh,
    sympy.acosh: acb.acosh, sympy.atanh: acb.atanh, sympy.sinc: acb.sinc,
    sympy.gamma: acb.gamma, sympy.erf: acb.erf, sympy.conjugate: acb.conjugate, sympy.Abs: abs,
    sympy.re: lambda z: z.real, sympy.im: lambda z: z.imag,
    sympy.arg: lambda z: acb("nan") if z.contains(0) else z.arg(),
    sympy.besselj: lambda order, z: z.bessel_j(order),
    sympy.bessely: lambda order, z: z.bessel_y(order),
    sympy.besseli: lambda order, z: z.bessel_i(order),
    sympy.besselk: lambda order, z: z.bessel_k(order),
}  # fmt: skip


class NoValueError(ArithmeticError):
    """The expression is undefined at the point, or cannot be bounded there."""


def decimal_of(number: Any) -> Decimal:
    """A SymPy float is the decimal that prints for it."""
    is_double = number._prec <= _FLOAT_BITS and sympy.Float(float(number))._mpf_ == number._mpf_
    return Decimal(repr(float(number)) if is_double else str(number))


class Enclosure:
    """The values at one point, which gives each symbol an exact number."""

    def __init__(self, point: Point) -> None:
        self._point = point
        self._balls: dict[Any, acb] = {}

    def ball(self, value: Any) -> acb:
        if value not in self._balls:
            found = acb(self._evaluate(value))
            if not found.is_finite():
                raise NoValueError
            self._balls[value] = found
        return self._balls[value]

    def _evaluate(self, value: Any) -> Any:
        if value in self._point:
            return self.ball(self._point[value])
        if value.is_Rational:
            return fmpq(int(value.p), int(value.q))
        if value.is_Float:
            return fmpq(*Rational(decimal_of(value)).as_integer_ratio())
        if value in _CONSTANTS:
            return _CONSTANTS[value]()
        if value.func in _FUNCTIONS:
            return _FUNCTIONS[value.func](*map(self.ball, value.args))
        return self.ball(self._exactly(value))

    def _exactly(self, value: Any) -> Any:
        """`floor`, `Piecewise` and the like have a value where SymPy's own rules give one."""
        if not isinstance(value, sympy.Function | sympy.Max | sympy.Min):
            raise NoValueError
        try:
            found = value.subs(self._point, simultaneous=True)
        except (TypeError, ValueError, ZeroDivisionError):  # such as `<` between complex numbers
            raise NoValueError from None
        if value.func is sympy.sign or value.func is sympy.atan2:
            found = found.rewrite(sympy.Abs if value.func is sympy.sign else sympy.log)
        if found.has(value.func):
            raise NoValueError
        return found


def floating(value: Any, digits: int = 15) -> Any:
    """In floats. The real and the imaginary part each keep their digits, however small."""
    if value.free_symbols:
        return _with_floats(value, digits)
    for bits in PRECISIONS:
        with precision(bits + 4 * digits):
            try:
                ball = Enclosure({}).ball(value)
            except NoValueError:
                continue
            parts = ball.real, ball.imag
            is_sharp = all(part.rel_accuracy_bits() > 4 * digits + 8 for part in parts)
            if is_sharp or bits == PRECISIONS[-1]:
                return _float(parts[0], digits) + _float(parts[1], digits) * sympy.I
    return value.evalf(digits)


def _with_floats(value: Any, digits: int) -> Any:
    """Beside a symbol SymPy rounds term by term, and a difference such as p − q√3 may be lost."""
    if not (value.is_Add or value.is_Mul) or not value.is_commutative:
        if value.is_Pow and value.exp.is_Rational:
            return _with_floats(value.base, digits) ** value.exp
        found = value.evalf(digits)
        return found.xreplace({x: _with_floats_inside(x, digits) for x in found.atoms(*_WAVES)})
    number = value.func(*(part for part in value.args if not part.free_symbols))
    rest = (_with_floats(part, digits) for part in value.args if part.free_symbols)
    is_sign = value.is_Mul and number in (1, -1)
    return value.func(number if is_sign else floating(number, digits), *rest)


def _with_floats_inside(wave: Any, digits: int) -> Any:
    """SymPy leaves cos(3t/10) as it is. A fraction of π stays, and so do whole numbers."""
    terms = (term.as_coeff_Mul() for term in sympy.Add.make_args(wave.args[0]))
    ratios = ((r if r.is_Integer or x.has(sympy.pi) else r.evalf(digits), x) for r, x in terms)
    return wave.func(sympy.Add(*(ratio * rest for ratio, rest in ratios)))


def _float(part: arb, digits: int) -> Any:
    if part.contains(0):
        return sympy.S.Zero
    mantissa, exponent = map(int, part.mid().man_exp())
    return sympy.Float(
        sympy.Float((int(mantissa < 0), abs(mantissa), exponent), 40 + digits), digits
    )
