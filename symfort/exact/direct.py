"""The short way in, for a SymPy matrix whose entries are products of symbols and exact numbers.

Such entries hide no float, divisor or relation, so they need no tree and none of its safeguards.
"""

from functools import reduce
from typing import Any

import sympy

from symfort.exact.algebra import Algebra
from symfort.exact.alpha import Alpha
from symfort.exact.bridge import Bridge
from symfort.exact.element import Element
from symfort.exact.grid import Grid

_BITS = 64
_DEGREE = 12


def plain_grid(bridge: Bridge, matrix: Any) -> Grid | None:
    """None for any other matrix, and for one that is not square."""
    if not isinstance(matrix, sympy.MatrixBase) or not 0 < matrix.rows == matrix.cols:
        return None
    entries = _entries(matrix)
    known: dict[Any, Any] = {entry: _powers(entry) for entry in dict.fromkeys(entries)}
    found = dict.fromkeys(base for factors in known.values() for base, _ in factors)
    if not all(map(_is_plain, found)):
        return None
    algebra = Algebra(sum(base.is_Symbol for base in found))
    ring, polys = algebra.ring, {base: _value(bridge, algebra, base).numerator for base in found}
    for entry, factors in known.items():
        parts = (polys[base] for base, count in factors for _ in range(count))
        known[entry] = Element(ring, reduce(ring.product, parts))
    values = [known[entry] for entry in entries]
    return Grid([values[k : k + matrix.cols] for k in range(0, len(values), matrix.cols)])


def _entries(matrix: Any) -> list[Any]:
    """Row by row. SymPy's own `flat` copies the whole matrix first."""
    held = getattr(matrix, "_rep", None)
    if held is None or not held.domain.is_EXRAW or not isinstance(held.rep, dict):
        return list(matrix.flat())
    rows = (held.rep.get(h, {}) for h in range(matrix.rows))
    return [row.get(k, sympy.S.Zero) for row in rows for k in range(matrix.cols)]


def _powers(entry: Any) -> list[tuple[Any, int]]:
    return [
        (x.base, x.exp.p) if x.is_Pow and x.exp.is_Integer and 0 < x.exp.p < _DEGREE else (x, 1)
        for x in (entry.args if entry.is_Mul else (entry,))
    ]


def _is_plain(base: Any) -> bool:
    if base.is_Rational:
        return bool(max(abs(base.p), base.q).bit_length() < _BITS)
    if type(base) is sympy.Symbol:
        return bool(base.is_commutative and not base.is_prime and base.is_finite is not False)
    return base is sympy.I or type(base) is Alpha


def _value(bridge: Bridge, algebra: Algebra, base: Any) -> Element:
    if base.is_Rational:
        return (
            Element(algebra.ring, algebra.ring.one) if base is sympy.S.One else algebra.number(base)
        )
    if base.is_Symbol:
        return algebra.scalar(bridge.tree(base))
    return algebra.j if base is sympy.I else algebra.alpha
