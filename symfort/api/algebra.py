"""Exact algebra on SymPy objects. Each function answers rightly, or declines and says why."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import sympy
from sympy.concrete.expr_with_limits import ExprWithLimits

from symfort.api.values import Expr, broken_assumption, explicit, matrix_tree, worked_out
from symfort.exact.algebra import Algebra, NotLinearError, field_order
from symfort.exact.alpha import alpha
from symfort.exact.bridge import Bridge
from symfort.exact.cancellation import is_rounded_zero
from symfort.exact.direct import plain_grid
from symfort.exact.divisors import divisors, is_transparent, require_defined
from symfort.exact.element import Element
from symfort.exact.grid import echelon
from symfort.exact.sizes import with_real_parts
from symfort.exact.textbook import textbook
from symfort.exact.witness import can_divide_by, differ
from symfort.formula import build
from symfort.formula.tree import (
    ONE,
    ZERO,
    Call,
    Equation,
    Matrix,
    Node,
    Power,
    replace_nodes,
    symbols,
    walk,
)
from symfort.proof.prover import Prover
from symfort.support import limits
from symfort.support.errors import DivisionByZeroError, InputError, KindError, UndecidableError

_HALF_TURNS = {sympy.S.NegativeOne: 1, sympy.I: sympy.S.Half, alpha: sympy.Rational(2, 3)}
_UNEVALUATED = sympy.Derivative, sympy.Subs
_BY_EXPONENTIALS = (
    sympy.sec, sympy.csc, sympy.sinh, sympy.cosh, sympy.tanh, sympy.coth, sympy.sech, sympy.csch,
)  # fmt: skip


def _tree(bridge: Bridge, value: Any, argument: str) -> Node:
    is_matrix = (
        getattr(value, "is_Matrix", False)
        or getattr(value, "ndim", 0) == 2
        or isinstance(value, list)
    )
    return matrix_tree(bridge, value, argument) if is_matrix else bridge.tree(value, argument)


def _square_tree(bridge: Bridge, matrix: Any) -> Matrix:
    tree = matrix_tree(bridge, matrix, "matrix")
    if len(tree.rows) != tree.columns:
        raise InputError(f"matrix: must be square, but is {len(tree.rows)} by {tree.columns}")
    return tree


def _as_matrix(value: Any) -> Any:
    """Exact algebra takes a matrix with one entry as that entry."""
    return value if value.is_Matrix else sympy.ImmutableMatrix([[value]])


def simplify(value: Any) -> Any:
    """An expression, a set or a matrix, reduced exactly to the form that a textbook prints.

    >>> import symfort as sf
    >>> sf.simplify(sf.alpha**2 - sf.alpha)
    -sqrt(3)*I
    """
    if hasattr(value, "_simplified"):
        return value._simplified()
    bridge = Bridge()
    tree = _tree(bridge, with_real_parts(value) if hasattr(value, "atoms") else value, "value")
    found = worked_out(bridge, [tree])[0]
    return _as_matrix(found) if isinstance(tree, Matrix) else found


def det(matrix: Any) -> Expr:
    """The exact determinant.

    >>> import symfort as sf
    >>> sf.det(sf.fortescue_matrix())
    3*sqrt(3)*I
    """
    bridge = Bridge()
    if grid := plain_grid(bridge, matrix):
        with suppress(UndecidableError):
            return bridge.result(textbook(grid.determinant()))
    return worked_out(bridge, [Call(_square_tree(bridge, matrix), "det")], "matrix")[0]


def inv(matrix: Any) -> "sympy.ImmutableMatrix":
    """The exact inverse. A matrix that is singular, or may be, raises `SymfortError`.

    >>> import symfort as sf
    >>> sf.inv(sf.fortescue_matrix())[1, :]
    Matrix([[1/3, α/3, α**2/3]])
    """
    bridge = Bridge()
    if grid := plain_grid(bridge, matrix):
        with suppress(UndecidableError):  # the long way says why
            return bridge.result(textbook(grid.inverse()))
    inverse = build.power(_square_tree(bridge, matrix), -1)
    return _as_matrix(worked_out(bridge, [inverse], "matrix", "it is singular")[0])


def equal(first: Any, second: Any) -> bool:
    """Whether two expressions or matrices are equal wherever both are defined.

    True is a proof. False has a counterexample within the symbols' assumptions, or two shapes.
    Otherwise this raises `SymfortError`.

    >>> import symfort as sf
    >>> sf.equal(1 + sf.alpha, -sf.alpha**2), sf.equal(sf.alpha**4, sf.alpha**2)
    (True, False)
    """
    bridge = Bridge()
    right = _tree(bridge, second, "second") if isinstance(first, str) else None  # text names these
    left, right = _tree(bridge, first, "first"), right or _tree(bridge, second, "second")
    if isinstance(left, Matrix) != isinstance(right, Matrix):
        raise KindError("cannot compare a matrix with a single value")
    pairs = [(left, right)]
    if isinstance(left, Matrix) and isinstance(right, Matrix):
        if (len(left.rows), left.columns) != (len(right.rows), right.columns):
            return False
        pairs = list(zip(left.parts, right.parts, strict=True))
    doubt = None
    for pair in pairs:
        try:
            if not _is_identity(bridge, Equation(*pair)):
                return False
        except DivisionByZeroError:
            raise InputError(f"cannot compare {first} with {second}: one divides by zero") from None
        except UndecidableError as error:
            doubt = doubt or error
    if doubt:
        raise UndecidableError(f"cannot tell whether {first} equals {second}: {doubt}")
    return True


def _is_identity(bridge: Bridge, goal: Equation) -> bool:
    obstacle = None
    try:
        if _is_proved(bridge, goal):
            return True
    except DivisionByZeroError:
        raise
    except UndecidableError as error:
        obstacle = error
    sides = [bridge.expression(side, exact=True) for side in goal.children]
    if differ(*sides):
        return False
    if obstacle:
        raise obstacle
    if _is_proved(bridge, Equation(*map(bridge.tree, _spelled_out(sympy.Tuple(*sides))))):
        require_defined(bridge, [goal])
        return True
    unknown = ", ".join(map(str, bridge.opaque_terms(goal)))
    raise UndecidableError(
        "neither a proof nor a counterexample was found"
        + f", and exact algebra knows nothing of {unknown}" * bool(unknown)
    )


def _is_proved(bridge: Bridge, goal: Equation) -> bool:
    if not Prover(field_order([goal])).prove(goal):
        return False
    require_defined(bridge, [goal])
    return True


def _spelled_out(value: Any) -> Any:
    """With the definitions put for names that exact algebra does not know."""
    value = value.replace(
        lambda part: isinstance(part, _UNEVALUATED) and not part.has(sympy.Integral, sympy.Sum),
        lambda part: part.doit(),
    )
    value = value.replace(
        lambda part: part.is_Pow and part.base in _HALF_TURNS,
        lambda part: sympy.exp(sympy.I * sympy.pi * _HALF_TURNS[part.base] * part.exp),
    )
    value = value.xreplace({sympy.GoldenRatio: (1 + sympy.sqrt(5)) / 2})
    value = value.rewrite(*_BY_EXPONENTIALS, sympy.exp)

    @cache
    def growth(*_: Any) -> Any:
        return sympy.Dummy()

    def as_power(term: Any) -> Any:
        """Exact algebra knows that e^(jx) e^(−jx) is 1, but not so of a real exponent."""
        ratio, rest = term.as_coeff_Mul(rational=True)
        return sympy.exp(term) if rest.has(sympy.I) else growth(rest, ratio.q) ** ratio.p

    # Inside a sum or an integral, a symbol for an exponential would lose its bound variable.
    if value.has(ExprWithLimits, sympy.Limit, *_UNEVALUATED):
        return value
    return value.xreplace(
        {
            power: sympy.Mul(*map(as_power, sympy.Add.make_args(power.exp.expand())))
            for power in value.atoms(sympy.exp)
        }
    )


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
    if not unknowns or len(set(unknowns)) < len(unknowns):
        raise InputError(f"unknowns: must name each symbol once, but got {unknowns!r}")
    if not isinstance(equations, Iterable) or isinstance(equations, str):
        raise KindError(f"equations: must be a list, but got {equations!r}")
    bridge = Bridge()
    nodes = [bridge.tree(symbol, "unknowns") for symbol in unknowns]
    trees = [tree for equation in equations for tree in _equation_trees(bridge, equation)]
    for term in bridge.opaque_terms(Matrix(tuple(trees), 1)):
        if hidden := [symbol for symbol in unknowns if term.has(symbol)]:
            raise NotLinearError(f"equations: {term} is not linear in {hidden[0]}")
    if fixed := [s for s, node in zip(unknowns, nodes, strict=True) if node not in symbols(node)]:
        raise InputError(f"unknowns: {fixed[0]} is assumed to be zero")
    try:
        found = _solution(bridge, trees, nodes)
    except DivisionByZeroError:
        raise InputError("equations: one divides by zero") from None
    except UndecidableError as error:
        raise UndecidableError(f"equations: cannot be solved: {error}") from None
    for symbol, value in zip(unknowns, found, strict=True):
        if len(symbol.assumptions0) > 1:  # every symbol commutes
            _require_allowed(symbol, bridge.expression(value, exact=True))
    return dict(zip(unknowns, map(bridge.result, found), strict=True))


def _equation_trees(bridge: Bridge, equation: Any) -> list[Equation]:
    if equation is sympy.true or equation is sympy.false:  # SymPy has decided this `Eq` already
        equation = int(not equation)
    if isinstance(equation, sympy.Eq):
        left, right = map(explicit, equation.args)
    else:
        left = explicit(equation)
        right = sympy.zeros(*left.shape) if isinstance(left, sympy.MatrixBase) else 0
    pairs = [(left, right)]
    if isinstance(left, sympy.MatrixBase) and left.shape == getattr(right, "shape", None):
        pairs = list(zip(left, right, strict=True))
    return [Equation(*(bridge.tree(side, "equations") for side in pair)) for pair in pairs]


def _solution(bridge: Bridge, equations: Sequence[Equation], unknowns: list[Node]) -> list[Node]:
    size = 4 * len({symbol for tree in equations for symbol in symbols(tree)}) + len(unknowns)
    is_clear = all(is_transparent(bridge, equation) for equation in equations)
    algebra = Algebra(min(limits.VARIABLES, max(16, size // 2) if is_clear else size + 64))
    rows = [row for equation in equations for row in algebra.linear_rows(equation, unknowns)]
    reduced = echelon(rows, len(unknowns))
    names = ", ".join(bridge.expression(node).name for node in unknowns)
    if len(unknowns) in reduced:
        if not is_clear and not can_divide_by([_matrix(bridge, rows)]):
            raise UndecidableError("there are more than needed, and they cannot be shown to agree")
        raise InputError(
            f"no value of {names} alone satisfies all these equations; if they have more "
            f"unknowns, name those too"
        )
    if len(reduced) < len(unknowns):
        raise InputError(f"these equations do not fix {names}")
    found = [textbook(reduced[k][-1]) for k in range(len(unknowns))]
    if bridge.rounded and len(rows) == len(unknowns):
        _require_well_posed(bridge, equations, unknowns)
    # The rows are the numerators of the equations, so a denominator may still vanish.
    solution = dict(zip(unknowns, found, strict=True))
    for node in divisors(equations):
        if set(symbols(node)) & set(unknowns) and _vanishes(algebra, replace_nodes(node, solution)):
            values = ", ".join(str(bridge.result(value)) for value in found)
            raise InputError(
                f"equations: have no solution, since they are undefined at {names} = {values}"
            )
    if not is_clear:
        _require_unique(bridge, rows, solution, equations)
    return found


def _vanishes(algebra: Algebra, divisor: Node) -> bool:
    try:
        return not algebra.scalar(divisor)
    except DivisionByZeroError:
        return True


def _matrix(bridge: Bridge, rows: Sequence[Sequence[Element]]) -> Any:
    entries = [[bridge.expression(textbook(x, False), exact=True) for x in row] for row in rows]
    return sympy.ImmutableMatrix(entries)


def _require_unique(
    bridge: Bridge,
    rows: Sequence[Sequence[Element]],
    solution: dict[Node, Node],
    equations: Sequence[Equation],
) -> None:
    """A pivot or a denominator may be a zero that exact algebra does not see."""
    parts = (part for tree in equations for part in walk(tree) if isinstance(part, Call | Power))
    functions = [part for part in parts if set(symbols(part)) & set(solution)]
    written = [
        node
        for node in divisors(equations)
        if set(symbols(node)) & set(solution) or not is_transparent(bridge, node)
    ]

    def solved(nodes: Iterable[Node]) -> list[Any]:
        return [bridge.expression(replace_nodes(node, solution), exact=True) for node in nodes]

    slopes = _matrix(bridge, [row[:-1] for row in rows])
    below = solved([*written, *divisors(solution.values())])
    if not can_divide_by([slopes, *below], solved(functions)):
        raise UndecidableError("they are singular, or undefined at their solution, or may be")


def _require_well_posed(
    bridge: Bridge, equations: Sequence[Equation], unknowns: list[Node]
) -> None:
    """Rounded floats can make singular equations regular, with a solution that means nothing."""
    origin = dict.fromkeys(unknowns, ZERO)
    slopes = [
        [
            build.subtract(replace_nodes(gap, origin | {x: ONE}), replace_nodes(gap, origin))
            for x in unknowns
        ]
        for gap in (build.subtract(*equation.children) for equation in equations)
    ]
    if is_rounded_zero(Call(build.matrix(slopes), "det"), bridge.rounded):
        raise UndecidableError("they are singular, but for the rounding of their floats")


def _require_allowed(symbol: Any, value: Any) -> None:
    if fact := broken_assumption(symbol, value):
        raise InputError(f"equations: have no solution, since {symbol} = {value} must be {fact}")
