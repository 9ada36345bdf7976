"""SymPy objects as formulas. Each is read as its LaTeX would be, under its assumptions."""

from dataclasses import replace
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanAtom

from symfort.api.values import matrix_tree
from symfort.derivation.line import Line
from symfort.exact.bridge import Bridge, to_symbol
from symfort.formula import build
from symfort.formula.latex import latex
from symfort.formula.meaning import BOLD
from symfort.formula.sorts import unsorted
from symfort.formula.tree import (
    ZERO,
    Condition,
    Equation,
    Node,
    Power,
    Symbol,
    replace_nodes,
    symbols,
)
from symfort.support.errors import InputError, KindError

_OF_MATRICES = {
    sympy.Transpose: "transpose", sympy.transpose: "transpose", sympy.Adjoint: "hermitian",
    sympy.adjoint: "hermitian", sympy.conjugate: "conj", sympy.Determinant: "det",
    sympy.Trace: "trace",
}  # fmt: skip
_SIGNS = {"!=": "≠", ">": ">", ">=": "≥"}
_PREDICATES = {"real": "∈", "positive": ">", "nonnegative": "≥"}
_CONSTANT_LETTERS = frozenset("aeij")


class SympyReader:
    """Remembers the user's symbols, so that results come back in them."""

    def __init__(self) -> None:
        self._bridge = Bridge()
        self._originals: dict[Symbol, Any] = {}
        self._assumptions: list[str] = []

    def text(self, value: object, argument: str = "formula") -> str:
        """Text stays as it is."""
        if isinstance(value, str):
            return value
        if isinstance(value, Line):
            return value.latex
        if isinstance(value, sympy.And):
            return r", \quad ".join(self.text(part, argument) for part in value.args)
        return latex(self._formula(value, argument))

    def texts(self, values: object, argument: str) -> list[str]:
        """One premise or several. A relation that SymPy has already found true adds nothing."""
        values = getattr(values, "results", values)
        listed = values if isinstance(values, list | tuple | set | frozenset) else [values]
        return [self.text(value, argument) for value in listed if value is not sympy.true]

    def new_assumptions(self) -> list[str]:
        """What SymPy knows of the symbols that were met since the last call."""
        found, self._assumptions = self._assumptions, []
        return found

    def narrower(self) -> list[Any]:
        """The symbols of which SymPy knows more than a premise can say, as of an integer."""
        scalars = (value for value in self._originals.values() if isinstance(value, sympy.Symbol))
        return [s for s in scalars if s.is_algebraic or s.is_irrational or s.is_real is False]

    def restored(self, expression: Any) -> Any:
        """With the user's own symbols for those that stand for them."""
        own = {to_symbol(node).name: value for node, value in self._originals.items()}
        met = (s for s in expression.atoms(sympy.Symbol) if s.name in own and s.is_commutative)
        table = {symbol: own[symbol.name] for symbol in met}
        if isinstance(expression, sympy.Eq):
            return sympy.Eq(*(side.xreplace(table) for side in expression.args), evaluate=False)
        return expression.xreplace(table)

    def _formula(self, value: Any, argument: str) -> Node:
        if isinstance(value, BooleanAtom | bool):
            raise InputError(
                f"{argument}: SymPy has already turned this into {value}; write it as "
                f"Eq(left, right, evaluate=False)"
            )
        if isinstance(value, Relational):
            value = value.reversed if value.rel_op in ("<", "<=") else value
            left, right = (self._tree(side, argument) for side in value.args)
            is_equation = value.rel_op == "=="
            return (
                Equation(left, right)
                if is_equation
                else Condition(left, _SIGNS[value.rel_op], right)
            )
        if isinstance(value, sympy.Contains) and value.args[1] == sympy.Reals:
            return Condition(self._tree(value.args[0], argument), "∈", ZERO)
        if isinstance(value, sympy.AppliedPredicate) and str(value.function.name) in _PREDICATES:
            sign = _PREDICATES[str(value.function.name)]
            return Condition(self._tree(value.arguments[0], argument), sign, ZERO)
        return self._tree(value, argument)

    def _tree(self, value: Any, argument: str) -> Node:
        if hasattr(value, "to_sympy") or isinstance(value, sympy.MatrixBase):
            return self._named(matrix_tree(self._bridge, value, argument), argument)
        if not isinstance(value, sympy.Expr | int | float | complex) and not hasattr(value, "real"):
            raise KindError(f"{argument}: must be LaTeX text or a SymPy object, but got {value!r}")
        if isinstance(value, sympy.Expr) and _has_matrices(value):
            return self._of_matrices(value, argument)
        return self._named(self._bridge.tree(value, argument), argument)

    def _of_matrices(self, value: Any, argument: str) -> Node:
        if isinstance(value, sympy.Identity):
            return Symbol("1", font=BOLD)
        if isinstance(value, sympy.ZeroMatrix):
            return ZERO
        if isinstance(value, sympy.MatrixSymbol | sympy.Symbol):
            (name,) = symbols(Bridge().tree(sympy.Symbol(value.name)))
            return replace(name, font=BOLD)
        if isinstance(value, sympy.Add | sympy.Mul):
            parts = [self._tree(part, argument) for part in value.args]
            return build.add(*parts) if isinstance(value, sympy.Add) else build.multiply(*parts)
        if isinstance(value, sympy.MatPow | sympy.Pow):
            base, exponent = (self._tree(part, argument) for part in (value.base, value.exp))
            return Power(build.as_base(base), exponent)
        function = "det" if value.func.__name__ == "det" else _OF_MATRICES.get(value.func)
        if function is None:
            raise InputError(f"{argument}: symfort has no algebra for {value}")
        return build.call(function, self._tree(value.args[0], argument))

    def _named(self, node: Node, argument: str) -> Node:
        """A symbol that has the letter of a constant takes a prime, and so stays a symbol."""
        for term in self._bridge.opaque_terms(node):
            if not isinstance(term, AppliedUndef):
                raise InputError(f"{argument}: symfort has no algebra for {term}")
        renamed: dict[Node, Node] = {}
        for symbol in symbols(node):
            is_taken = symbol.name in _CONSTANT_LETTERS and not (symbol.index or symbol.upper)
            renamed[symbol] = own = replace(unsorted(symbol), primes=symbol.primes + is_taken)
            if own not in self._originals:
                self._originals[own] = original = self._bridge.expression(symbol)
                self._assumptions += map(latex, _assumed(own, original))
        return replace_nodes(node, renamed)


def _has_matrices(value: Any) -> bool:
    parts = sympy.preorder_traversal(value)
    return any(
        isinstance(p, sympy.MatrixExpr) or getattr(p, "is_commutative", None) is False
        for p in parts
    )


def _assumed(symbol: Symbol, original: Any) -> list[Node]:
    if original.is_positive or original.is_negative:
        return [
            Condition(symbol, ">", ZERO) if original.is_positive else Condition(ZERO, ">", symbol)
        ]
    found: list[Node] = [Condition(symbol, "≠", ZERO)] if original.is_zero is False else []
    if original.is_nonnegative:
        return [Condition(symbol, "≥", ZERO), *found]
    if original.is_nonpositive:
        return [Condition(ZERO, "≥", symbol), *found]
    if original.is_imaginary:
        return [Equation(build.conjugate(symbol), build.negate(symbol)), *found]
    return [Condition(symbol, "∈", ZERO), *found] if original.is_real else found
