"""Carries values from SymPy to trees, and back."""

import cmath
import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction as Rational
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from symfort.exact import assembly
from symfort.exact.alpha import alpha
from symfort.exact.enclosure import decimal_of, floating
from symfort.exact.typed import typed_value
from symfort.formula import build
from symfort.formula.alphabet import GREEK_COMMAND
from symfort.formula.notation import Notation
from symfort.formula.tree import (
    ALPHA,
    EULER,
    INFINITY,
    PI,
    ZERO,
    Call,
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
    Sort,
    Sum,
    Symbol,
    has_decimals,
    replace_nodes,
    symbols,
    walk,
)
from symfort.formula.units import scale
from symfort.support.errors import InputError, KindError, LimitError

_CONSTANTS: dict[Node, Any] = {
    ALPHA: alpha,
    J: sympy.I,
    EULER: sympy.E,
    PI: sympy.pi,
    INFINITY: sympy.oo,
}
_CONSTANT_NODES = {value: node for node, value in _CONSTANTS.items()}
_CONSTANT_NODES |= {sympy.zoo: INFINITY, -sympy.oo: INFINITY}
_CONSTANTS |= {Call(Number("3"), "sqrt"): assembly.ROOT_3}
_ASSEMBLED: dict[type, Callable[[list[Any]], Any]] = {
    Sum: assembly.total,
    Product: assembly.product,
    Negative: lambda parts: assembly.negative(*parts),
    Fraction: lambda parts: assembly.quotient(*parts),
    Power: lambda parts: assembly.power(*parts),
}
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
_ASSUMPTIONS: dict[Sort, dict[str, bool]] = {
    "complex": {}, "real": {"real": True}, "angle": {"real": True},
    "nonnegative": {"nonnegative": True},
    "matrix": {"commutative": False}, "vector": {"commutative": False},
}  # fmt: skip
_NO_VALUES = sympy.Order, sympy.AccumBounds, type(sympy.nan)
_TYPED_DIGITS = 11  # a float with more was computed, and so is rounded
_LONGEST = 4000  # digits; Python will not print a much longer integer
FLOAT_DIGITS = 15


class Bridge:
    """Remembers the SymPy object behind each symbol, and whether any value was a float.

    A term that has no tree, such as `floor(x)`, is opaque: a symbol stands for it, but is not free.
    """

    def __init__(self, notation: Notation | None = None) -> None:
        self.notation = notation
        self.is_float = False
        self.digits = FLOAT_DIGITS
        self.rounded: set[Number] = set()
        self._typed: set[Symbol] = set()
        self._nodes: dict[Any, Symbol] = {}
        self._objects: dict[Symbol, Any] = {}
        self._trees: dict[Any, Node] = {}
        self._made: dict[Node, Any] = {}

    def copy(self, is_float: bool | None = None) -> "Bridge":
        made = Bridge(self.notation)
        made.is_float = self.is_float if is_float is None else is_float
        made.digits = self.digits
        made.rounded, made._typed = set(self.rounded), set(self._typed)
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
        if isinstance(value, sympy.Expr) and value.is_commutative and not value.is_Matrix:
            return self._tree(value, argument)
        node = self._any_tree(value, argument)
        if any(symbol.is_array for symbol in symbols(node)):
            raise KindError(
                f"{argument}: must be made of numbers, but {value} does not commute; give a "
                f"matrix by its entries"
            )
        return node

    def _any_tree(self, value: object, argument: str) -> Node:
        if isinstance(value, str):
            node = typed_value(argument, value, self.notation)
            self.is_float |= has_decimals(node)
            return self._told_apart(node)
        if isinstance(value, sympy.Expr) and not getattr(value, "is_Matrix", False):
            return self._tree(value, argument)
        if isinstance(value, bool) or not isinstance(value, numbers.Complex):
            raise KindError(
                f"{argument}: must be a number, a SymPy expression or text, but got {value!r}"
            )
        if isinstance(value, numbers.Rational):
            return _exact(int(value.numerator), int(value.denominator), argument)
        number = complex(value)
        if math.isnan(number.real) or math.isnan(number.imag):
            raise InputError(f"{argument}: must be a number, but got {value!r}")
        return INFINITY if cmath.isinf(number) else self._of_float(build.of_complex(number))

    def _of_float(self, node: Node) -> Node:
        self.is_float = True
        self.rounded |= {
            part
            for part in walk(node)
            if isinstance(part, Number)
            and len(part.digits.replace(".", "").strip("0")) > _TYPED_DIGITS
        }
        return node

    def _tree(self, value: Any, argument: str) -> Node:
        if value not in self._trees:
            self._trees[value] = self._new_tree(value, argument)
        return self._trees[value]

    def _new_tree(self, value: Any, argument: str) -> Node:
        if value.is_Rational:
            return _exact(int(value.p), int(value.q), argument)
        if value.is_Add or value.is_Mul:
            parts = [self._tree(part, argument) for part in value.args]
            return build.add(*parts) if value.is_Add else build.multiply(*parts)
        if value.is_Float:
            decimal = decimal_of(value)
            if abs(decimal.adjusted()) + len(decimal.as_tuple().digits) > _LONGEST:
                raise LimitError(f"{argument}: a number has more than {_LONGEST} digits")
            size = Number(f"{decimal.copy_abs():f}".removesuffix(".0"))
            return self._of_float(Negative(size) if decimal < 0 else size)
        if value in _CONSTANT_NODES:
            return _CONSTANT_NODES[value]
        if value.is_Pow or value.func is sympy.exp:
            base, exponent = (self._tree(part, argument) for part in (value.base, value.exp))
            return Power(build.as_base(base), exponent)
        if value.func in _FUNCTION_NAMES and len(value.args) == 1:
            return build.call(_FUNCTION_NAMES[value.func], self._tree(value.args[0], argument))
        if value not in self._nodes:
            if isinstance(value, _NO_VALUES) or value.has(sympy.nan) or value.is_finite is False:
                raise InputError(f"{argument}: must be a number, but got {value}")
            if value.is_zero:
                return ZERO
            self._remember(value, _symbol_for(value))
        return self._nodes[value]

    def _remember(self, value: Any, node: Symbol) -> None:
        while node in self._objects or (node in self._typed and not _has_name(value)):
            node = replace(node, primes=node.primes + 1)
        self._nodes[value], self._objects[node] = node, value
        self._made.clear()

    def _told_apart(self, typed: Node) -> Node:
        """Text may name a SymPy symbol, but never a `Dummy` or an opaque term."""
        named = {_unsorted(_symbol_for(v)): node for v, node in self._nodes.items() if _has_name(v)}
        renamed = {}
        for symbol in symbols(typed):
            own = to_symbol(symbol)
            if own not in self._nodes and _unsorted(symbol) in named and not symbol.is_array:
                renamed[symbol] = named[_unsorted(symbol)]
            elif own in self._nodes or symbol in self._objects:
                if own not in self._nodes:
                    self._remember(own, symbol)
                renamed[symbol] = self._nodes[own]
            else:
                self._typed.add(symbol)
        return replace_nodes(typed, renamed) if renamed else typed

    def is_free(self, symbol: Symbol) -> bool:
        """Whether it takes infinitely many values, whatever those of the other symbols are."""
        value = self._objects.get(symbol)
        return value is None or (isinstance(value, sympy.Symbol) and not value.is_prime)

    def opaque_terms(self, node: Node) -> list[Any]:
        known = (self._objects[symbol] for symbol in symbols(node) if symbol in self._objects)
        return [value for value in known if not isinstance(value, sympy.Symbol)]

    def substitution(self, values: Mapping[Any, Any]) -> dict[Node, Node]:
        """SymPy's substitution as one of trees, which reaches into the opaque terms."""
        inside = {
            term: term.subs(values, simultaneous=True)
            for term in self._nodes
            if not isinstance(term, sympy.Symbol) and term.has(*values)
        }
        return {self.tree(key): self.tree(value) for key, value in {**inside, **values}.items()}

    def result(self, node: Node) -> Any:
        """The SymPy object of a result: exact, unless a float went in."""
        value = self.expression(node, exact=True)
        if not self.is_float or value is sympy.oo:
            return value
        if value.is_Matrix:
            return value.applyfunc(lambda entry: floating(entry, self.digits))
        return floating(value, self.digits)

    def expression(self, node: Node, exact: bool = False) -> Any:
        """With `exact`, a decimal is a fraction."""
        if not (exact and node.children):
            return self._expression(node, exact)
        if node not in self._made:
            self._made[node] = self._expression(node, exact)
        return self._made[node]

    def _expression(self, node: Node, exact: bool) -> Any:
        kind = type(node)
        if isinstance(node, Symbol):
            if node.sort == "angle":  # SymPy knows it only as real
                self._nodes.setdefault(to_symbol(node), node)
            return self._objects[node] if node in self._objects else to_symbol(node)
        if node in _CONSTANTS:
            return _CONSTANTS[node]
        if isinstance(node, Number):
            if not node.decimals:
                return sympy.Integer(int(node.digits))
            ratio = node.value.as_integer_ratio()
            return sympy.Rational(*ratio) if exact else sympy.Float(node.digits, 15)
        parts = [self.expression(child, exact) for child in node.children]
        if kind in _ASSEMBLED and not any(part.is_Matrix for part in parts):
            return _ASSEMBLED[kind](parts)
        match node:
            case Sum():
                return sum(parts[1:], parts[0])
            case Product() if any(map(_is_named_matrix, parts)):
                return sympy.Mul(*parts, evaluate=False)  # or SymPy would scale each entry
            case Product():
                return math.prod(parts)
            case Call(function="det") if _is_named_matrix(parts[0]):
                return sympy.Function("det", commutative=True)(parts[0])
            case Group():
                return parts[0]
            case Negative():
                return -parts[0]
            case Fraction():
                return parts[0] / parts[1]
            case Power():
                return parts[0] ** parts[1]
            case Matrix(columns=columns):
                return assembly.matrix(parts, columns)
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


def _exact(numerator: int, denominator: int, argument: str) -> Node:
    if max(abs(numerator), denominator).bit_length() > _LONGEST * math.log2(10):
        raise LimitError(f"{argument}: a number has more than {_LONGEST} digits")
    return build.number(Rational(numerator, denominator))


def _has_name(value: Any) -> bool:
    return type(value) is sympy.Symbol


def _unsorted(symbol: Symbol) -> Symbol:
    return replace(symbol, sort="complex")


def _is_named_matrix(value: Any) -> bool:
    return not value.is_Matrix and not value.is_commutative


def _sort(value: Any) -> Sort:
    if value.is_commutative is False:
        return "matrix"
    return "nonnegative" if value.is_nonnegative else "real" if value.is_real else "complex"


def _symbol_for(value: Any) -> Symbol:
    is_named = isinstance(value, sympy.Symbol | AppliedUndef)
    name, _, upper = (value.name if is_named else "f").partition("^")
    head, _, index = name.partition("_")
    if not index and head.rstrip("'") not in _GREEK and "'" not in head:
        head, index = head[:1], head[1:]
    head, primes = head.rstrip("'") or "x", head.count("'")
    node = Symbol(_GREEK.get(head, head), index.strip("{}"), upper, primes, sort=_sort(value))
    # Neither E(t) nor a dummy E is the E that a fault brings in by itself.
    if isinstance(value, AppliedUndef) and (argument := ",".join(map(str, value.args))).isalnum():
        return replace(node, argument=argument)
    return node if _has_name(value) or not is_named else replace(node, primes=primes + 1)


def to_symbol(symbol: Symbol) -> Any:
    """Z_d becomes Symbol('Z_d'), with its sort as an assumption. A mark is spelled out: Vhat."""
    font = "" if symbol.is_array else symbol.font
    name = GREEK_COMMAND.get(symbol.name, symbol.name) + symbol.mark + font + "'" * symbol.primes
    name += f"_{symbol.index}" * bool(symbol.index) + f"^{symbol.upper}" * bool(symbol.upper)
    name += f"({symbol.argument})" * bool(symbol.argument)
    return sympy.Symbol(name, **_ASSUMPTIONS[symbol.sort])
