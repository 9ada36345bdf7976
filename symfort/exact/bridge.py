"""Carries values from SymPy to trees, and back."""

import math
import numbers
from fractions import Fraction as Rational
from typing import Any

import sympy

from symfort.exact.alpha import alpha
from symfort.exact.typed import typed_value
from symfort.formula import build
from symfort.formula.alphabet import GREEK_COMMAND
from symfort.formula.notation import Notation
from symfort.formula.tree import (
    ALPHA,
    EULER,
    INFINITY,
    PI,
    Call,
    Constant,
    Equation,
    Fraction,
    Group,
    J,
    Matrix,
    Negative,
    Node,
    Number,
    Parallel,
    Polar,
    Power,
    Product,
    Quantity,
    Sum,
    Symbol,
    has_decimals,
    symbols,
)
from symfort.formula.units import scale
from symfort.support.errors import InputError, KindError

_CONSTANTS = {ALPHA: alpha, J: sympy.I, EULER: sympy.E, PI: sympy.pi, INFINITY: sympy.oo}
_CONSTANT_NODES = {value: node for node, value in _CONSTANTS.items()} | {sympy.zoo: INFINITY}
_FUNCTIONS = {
    "conj": sympy.conjugate, "abs": sympy.Abs, "re": sympy.re, "im": sympy.im, "cos": sympy.cos,
    "sin": sympy.sin, "tan": sympy.tan, "cot": sympy.cot, "arg": sympy.arg, "ln": sympy.log,
    "arctan": sympy.atan, "arcsin": sympy.asin, "arccos": sympy.acos, "sinh": sympy.sinh,
    "cosh": sympy.cosh, "tanh": sympy.tanh,
}  # fmt: skip
_FUNCTION_NAMES = {function: name for name, function in _FUNCTIONS.items()}
_OPERATIONS = _FUNCTIONS | {
    "sqrt": sympy.sqrt, "det": sympy.det, "degrees": sympy.rad, "adj": lambda m: m.adjugate(),
    "transpose": sympy.transpose, "hermitian": sympy.adjoint,
}  # fmt: skip
_GREEK = {name: letter for letter, name in GREEK_COMMAND.items() if letter not in "απ"}
_NOISE = 1e-13
FLOAT_DIGITS = 15


class Bridge:
    """Remembers the SymPy object behind each symbol, and whether any value was a float."""

    def __init__(self, notation: Notation | None = None) -> None:
        self.notation = notation
        self.is_float = False
        self.digits = FLOAT_DIGITS
        self._nodes: dict[Any, Symbol] = {}
        self._objects: dict[Symbol, Any] = {}

    def copy(self, is_float: bool | None = None) -> "Bridge":
        made = Bridge(self.notation)
        made.is_float = self.is_float if is_float is None else is_float
        made.digits = self.digits
        made._nodes, made._objects = dict(self._nodes), dict(self._objects)
        return made

    def floating(self, digits: int) -> "Bridge":
        """A copy whose results are floats with so many digits."""
        if digits > FLOAT_DIGITS:
            raise InputError(f"digits: must be at most {FLOAT_DIGITS}, but got {digits}")
        made = self.copy(is_float=True)
        made.digits = digits
        return made

    def tree(self, value: object, argument: str = "value") -> Node:
        """The tree of anything that a user may give as one value."""
        if isinstance(value, str):
            node = typed_value(argument, value, self.notation)
            self.is_float |= has_decimals(node)
            return node
        if isinstance(value, sympy.Expr) and not getattr(value, "is_Matrix", False):
            if value is sympy.nan:
                raise InputError(f"{argument}: must be a number, but got nan")
            return self._tree(value)
        if isinstance(value, bool) or not isinstance(value, numbers.Complex):
            raise KindError(
                f"{argument}: must be a number, a SymPy expression or text, but got {value!r}"
            )
        if isinstance(value, numbers.Rational):
            return build.number(Rational(int(value.numerator), int(value.denominator)))
        number = complex(value)
        if math.isnan(number.real) or math.isnan(number.imag):
            raise InputError(f"{argument}: must be a number, but got {value!r}")
        if math.isinf(abs(number)):
            return INFINITY
        self.is_float = True
        return build.of_complex(number)

    def _tree(self, value: Any) -> Node:
        if value.is_Symbol:
            return self._symbol(value)
        if value.is_Rational:
            return build.number(Rational(int(value.p), int(value.q)))
        if value.is_Add:
            return build.add(*map(self._tree, value.args))
        if value.is_Mul:
            return build.multiply(*map(self._tree, value.args))
        if value.is_Float:
            self.is_float = True
            return build.of_complex(float(value))
        if value in _CONSTANT_NODES:
            return _CONSTANT_NODES[value]
        if value.is_Pow or value.func is sympy.exp:
            return Power(build.as_base(self._tree(value.base)), self._tree(value.exp))
        if value.func in _FUNCTION_NAMES:
            return build.call(_FUNCTION_NAMES[value.func], self._tree(value.args[0]))
        return self._symbol(value)

    def _symbol(self, value: Any) -> Symbol:
        if value not in self._nodes:
            name, _, upper = (value.name if value.is_Symbol else "f").partition("^")
            head, _, index = name.partition("_")
            if not index and head.rstrip("'") not in _GREEK and "'" not in head:
                head, index = head[:1], head[1:]
            head, primes = head.rstrip("'") or "x", head.count("'")
            while (
                node := Symbol(
                    _GREEK.get(head, head),
                    index.strip("{}"),
                    upper,
                    primes,
                    sort="real" if value.is_real else "complex",
                )
            ) in self._objects:
                primes += 1
            self._nodes[value], self._objects[node] = node, value
        return self._nodes[value]

    def result(self, node: Node) -> Any:
        """The SymPy object of a result: exact, unless a float went in."""
        value = self.expression(node)
        if not self.is_float or value is sympy.oo:
            return value
        return value.applyfunc(self._float) if value.is_Matrix else self._float(value)

    def _float(self, value: Any) -> Any:
        found = _floating(value)
        return found if self.digits == FLOAT_DIGITS else found.evalf(self.digits)

    def expression(self, node: Node) -> Any:
        if isinstance(node, Symbol):
            return self._objects[node] if node in self._objects else to_symbol(node)
        if isinstance(node, Constant):
            return _CONSTANTS[node]
        if isinstance(node, Number):
            return sympy.Float(node.digits, 15) if node.decimals else sympy.Integer(node.digits)
        parts = [self.expression(child) for child in node.children]
        match node:
            case Sum():
                return sum(parts[1:], parts[0]) if parts[0].is_Matrix else sympy.Add(*parts)
            case Product():
                return math.prod(parts) if any(p.is_Matrix for p in parts) else sympy.Mul(*parts)
            case Group():
                return parts[0]
            case Negative():
                return -parts[0]
            case Fraction() if parts[1].is_Integer and parts[1]:
                return parts[0] * sympy.Rational(1, parts[1].p)  # spares SymPy a general power
            case Fraction():
                return parts[0] / parts[1]
            case Power():
                return parts[0] ** parts[1]
            case Matrix(columns=columns):
                return sympy.ImmutableMatrix(len(parts) // columns, columns, parts)
            case Polar():
                return parts[0] * sympy.exp(sympy.I * parts[1])
            case Parallel():
                return 1 / sympy.Add(*(1 / part for part in parts))
            case Quantity(unit=unit):
                return parts[0] * sympy.Rational(scale(unit))
            case Equation():
                return sympy.Eq(*parts, evaluate=False)
            case Call(function=function) if function in _OPERATIONS:
                return _OPERATIONS[function](parts[0])
        raise InputError(f"this has no counterpart in SymPy: {symbols(node) or node}")


def to_symbol(symbol: Symbol) -> Any:
    """Z_d becomes Symbol('Z_d'), and an angle is real."""
    name = GREEK_COMMAND.get(symbol.name, symbol.name) + "'" * symbol.primes
    name += f"_{symbol.index}" * bool(symbol.index) + f"^{symbol.upper}" * bool(symbol.upper)
    return sympy.Symbol(name, real=True) if symbol.real else sympy.Symbol(name)


def _floating(value: Any) -> Any:
    if value.free_symbols:
        return value.evalf()
    number = complex(value.evalf(20))
    return sympy.Add(
        *(
            sympy.Float(part) * unit
            for part, unit in ((number.real, 1), (number.imag, sympy.I))
            if abs(part) > _NOISE * abs(number)
        )
    )
