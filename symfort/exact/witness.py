"""Finds values for symbols, within their assumptions, at which an expression is surely not zero.

Exact algebra takes a function or a root that it does not know as one more variable. What it finds
to be zero is zero, but what it does not may be zero too. So each "not zero" needs a witness.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import sympy
from flint import acb, acb_mat
from sympy.core.function import AppliedUndef
from sympy.matrices.expressions.matexpr import MatrixElement

from symfort.exact.balls import precision
from symfort.exact.enclosure import PRECISIONS, Enclosure, NoValueError, Point, decimal_of

_TRIALS = 48
_SHARP_TRIALS = 4  # these are tried again with more digits
_MODES = 3  # of the sum of exponentials that stands in for an undefined function


@cache
def _pools() -> tuple[list[Any], ...]:
    """Numbers of each kind: complex, real, whole, special, and for rarer assumptions."""
    primes = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
    sizes = [sympy.Rational(p, q) for p in primes for q in (4, 9, 10)]
    reals = [*sizes, *(-size for size in sizes)]
    mixed = [a + b * sympy.I for a, b in zip(reals, reals[::5] * 5, strict=False)]
    whole = list(map(sympy.Integer, range(-6, 14)))
    units = (sympy.I, sympy.sqrt(2), sympy.pi, sympy.pi * sympy.I)
    odd = [size * unit for size in reals[::6] for unit in units]
    return mixed, reals, whole, list(map(sympy.Integer, (-1, 0, 1))), odd


@cache
def _allowed(facts: frozenset[tuple[str, bool]]) -> list[list[Any]]:
    def fits(number: Any) -> bool:
        return all(getattr(number, f"is_{fact}", None) is truth for fact, truth in facts)

    return [kept for pool in _pools() if (kept := list(filter(fits, pool)))]


def _points(symbols: Sequence[Any]) -> Iterator[Point]:
    """Generic points first, then points of each kind, then mixed ones."""
    choices = [_allowed(frozenset(symbol.assumptions0.items())) for symbol in symbols]
    chance = random.Random(0)
    for trial in range((_TRIALS if symbols else 1) * all(choices)):
        kind = 0 if trial < _SHARP_TRIALS else trial
        yield {
            symbol: chance.choice(
                pools[kind % len(pools)] if trial < _TRIALS // 2 else chance.choice(pools)
            )
            for symbol, pools in zip(symbols, choices, strict=True)
        }


def _stand_in(uses: Sequence[tuple[Any, ...]], facts: dict[str, bool]) -> Callable[..., Any]:
    """One function that has the assumed facts at all these arguments, with symbols as weights."""

    @cache
    def weight(*_: Any) -> Any:
        return sympy.Dummy(**facts)

    @cache
    def rate(*_: int) -> Any:
        return sympy.Dummy(real=True)

    def modes(*arguments: Any) -> Any:
        powers = (sum(rate(m, k) * x for k, x in enumerate(arguments)) for m in range(_MODES))
        return sum(weight(m) * sympy.exp(power) for m, power in enumerate(powers))

    if all(x.is_Rational for arguments in uses for x in arguments):
        return weight
    known = (modes(*arguments) for arguments in uses)
    if all(getattr(y, f"is_{fact}") is truth for y in known for fact, truth in facts.items()):
        return modes
    return lambda *_: weight()


def _family(use: Any) -> tuple[Any, tuple[Any, ...]]:
    return (use.func, use.args) if isinstance(use, AppliedUndef) else (use.args[0], use.args[1:])


def _concrete(values: Any) -> Any:
    """With a function put for each undefined one, and its derivatives worked out."""
    values = values.xreplace(
        {x: sympy.Rational(str(decimal_of(x))) for x in values.atoms(sympy.Float)}
    )
    kinds = AppliedUndef, sympy.Indexed, MatrixElement
    families: dict[Any, list[tuple[Any, ...]]] = {}
    for use in sympy.ordered(values.atoms(*kinds)):
        head, arguments = _family(use)
        if not all(isinstance(x, sympy.Expr) and not x.is_Matrix for x in arguments):
            raise NoValueError
        is_entry = isinstance(use, MatrixElement)
        if hasattr(head, "_imp_") or (is_entry and not isinstance(head, sympy.MatrixSymbol)):
            raise NoValueError
        families.setdefault(head, []).append(arguments)
    functions = {}
    for head, uses in families.items():
        facts = head.assumptions0 if isinstance(head, sympy.IndexedBase) else {}
        facts = getattr(head, "default_assumptions", {}) if isinstance(head, type) else facts
        functions[head] = _stand_in(uses, {k: v for k, v in facts.items() if v is not None})
    values = values.replace(
        lambda part: isinstance(part, kinds),
        lambda use: functions[_family(use)[0]](*_family(use)[1]),
    )
    return values.replace(
        lambda part: isinstance(part, sympy.Derivative | sympy.Subs),
        lambda part: part if part.has(sympy.Integral, sympy.Sum, sympy.Limit) else part.doit(),
    )


def _holds_somewhere(values: Sequence[Any], test: Callable[[list[Any]], bool]) -> bool:
    """Whether the values are all defined at one point, and their balls pass the test there."""
    try:
        concrete = _concrete(sympy.Tuple(*values))
    except (NoValueError, TypeError, ValueError):  # as for a derivative by a function
        return False
    symbols = [s for s in concrete.free_symbols if isinstance(s, sympy.Symbol)]
    symbols.sort(key=lambda s: (getattr(s, "dummy_index", 0), s.name, str(s.assumptions0)))
    for trial, point in enumerate(_points(symbols)):
        for bits in PRECISIONS if trial < _SHARP_TRIALS else PRECISIONS[:1]:
            with precision(bits):
                try:
                    if test([_balls(Enclosure(point), value) for value in concrete]):
                        return True
                except NoValueError:
                    continue
    return False


def _balls(enclosure: Enclosure, value: Any) -> acb | acb_mat:
    if isinstance(value, sympy.MatrixBase):
        return acb_mat(int(value.rows), int(value.cols), list(map(enclosure.ball, value)))
    return enclosure.ball(value)


def _is_regular(ball: acb | acb_mat) -> bool:
    if isinstance(ball, acb_mat):
        is_square = ball.nrows() == ball.ncols()
        ball = (ball if is_square else ball.transpose().conjugate() * ball).det()
    return not ball.contains(0)


def can_divide_by(divisors: Sequence[Any], defined: Sequence[Any] = ()) -> bool:
    """Whether, at one point, no divisor is zero and each matrix has independent columns."""
    values = sympy.Tuple(*divisors, *defined)
    parts = sympy.preorder_traversal(values)
    units = {part: part.scale_factor for part in parts if hasattr(part, "scale_factor")}
    return _holds_somewhere(
        values.xreplace(units), lambda balls: all(map(_is_regular, balls[: len(divisors)]))
    )


def differ(first: Any, second: Any) -> bool:
    """Whether there is a point at which both are defined and surely not equal."""
    return _holds_somewhere([first, second], lambda balls: not balls[0].overlaps(balls[1]))
