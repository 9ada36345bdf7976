"""SymPy's sums, products and powers, put together directly where there is nothing to evaluate.

SymPy's constructors look for like terms, zeros and infinities, and that takes longer than all of
the exact algebra. A result in textbook form has none. The objects made here are the very ones
that those constructors give, and whatever is not plainly so is left to them.
"""

from collections.abc import Sequence
from typing import Any

import sympy
from sympy.core.add import _addsort
from sympy.core.mul import _mulsort
from sympy.polys.domains import EXRAW
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.sdm import SDM

from symfort.exact.alpha import Alpha, alpha

ROOT_3 = sympy.sqrt(3)
_ALPHA_SQUARED = alpha**2
_ONE, _I = sympy.S.One, sympy.I


def _base(factor: Any) -> Any:
    """What another factor must share to combine with it. None if it is not a plain factor."""
    if factor is _I or factor is ROOT_3:
        return factor
    base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
    return base if type(base) is Alpha or _varies(base) else None


def _varies(value: Any) -> bool:
    """Whether it is a symbol, or a sum that shows one, and so is no number."""
    if value.is_Add:
        terms = (term.args[-1:] + term.args[:-1] if term.is_Mul else (term,) for term in value.args)
        return bool(value.is_commutative) and any(_is_symbol(x) for term in terms for x in term)
    return _is_symbol(value)


def _is_symbol(value: Any) -> bool:
    return type(value) is sympy.Symbol and value.is_commutative is True


def product(parts: Sequence[Any]) -> Any:
    ratio, factors = _ONE, []
    for factor in (f for part in parts for f in (part.args if part.is_Mul else (part,))):
        if factor.is_Rational:
            ratio = factor if ratio is _ONE else ratio * factor
        else:
            factors.append(factor)
    bases = list(map(_base, factors))
    is_spread = len(factors) == 1 and factors[0].is_Add and ratio is not _ONE
    if not ratio or is_spread or any(b is None for b in bases) or len(set(bases)) < len(bases):
        return sympy.Mul(*parts)
    _mulsort(factors)
    return sympy.Mul._from_args(factors if ratio is _ONE else [ratio, *factors], True)


def negative(value: Any) -> Any:
    return product([sympy.S.NegativeOne, value]) if value.is_Mul or value.is_Symbol else -value


def total(parts: Sequence[Any]) -> Any:
    terms = [term for part in parts for term in (part.args if part.is_Add else (part,))]
    shapes = set()
    for term in terms:
        factors = [f for f in (term.args if term.is_Mul else (term,)) if not f.is_Rational]
        bases = list(map(_base, factors))
        if not factors or any(base is None or base.is_Add for base in bases):
            return sympy.Add(*parts)
        shapes.add(frozenset(f for f, base in zip(factors, bases, strict=True) if base.is_Symbol))
    if len(shapes) < len(terms):
        return sympy.Add(*parts)
    _addsort(terms)
    return sympy.Add._from_args(terms, True)


def power(base: Any, exponent: Any) -> Any:
    if base is alpha and exponent == 2:
        return _ALPHA_SQUARED
    if exponent.is_Integer and exponent.p not in (0, 1) and _varies(base) and _is_exact(base):
        made = sympy.Expr.__new__(sympy.Pow, base, exponent)
        made.is_commutative = True
        return made
    return base**exponent


def _is_exact(value: Any) -> bool:
    """SymPy takes a float out of a sum that it raises to a power, and minds infinities."""
    return all(
        factor.is_Rational or _base(factor) is not None
        for term in value.args
        for factor in (term.args if term.is_Mul else (term,))
    )


def quotient(above: Any, below: Any) -> Any:
    if below.is_Rational and below:
        return product([sympy.Rational(below.q, below.p), above])
    factors = below.args if below.is_Mul else (below,)
    if not all(f.is_Rational or _varies(f) for f in factors) or not below:
        return above / below
    inverses = [power(factor, sympy.S.NegativeOne) for factor in factors]
    return product([above, *inverses])


def matrix(entries: Sequence[Any], columns: int) -> Any:
    shape = len(entries) // columns, columns
    if not all(isinstance(x, sympy.Expr) and not x.is_Matrix for x in entries) or all(
        entry.is_Rational for entry in entries
    ):
        return sympy.ImmutableMatrix(*shape, list(entries))
    rows: dict[int, dict[int, Any]] = {}
    for k, entry in enumerate(entries):
        if entry is not sympy.S.Zero:
            rows.setdefault(k // columns, {})[k % columns] = entry
    return sympy.ImmutableMatrix._fromrep(DomainMatrix.from_rep(SDM(rows, shape, EXRAW)))
