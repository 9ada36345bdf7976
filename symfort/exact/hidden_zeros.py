"""Finds the terms of a SymPy sum that cancel only because 1 + α + α² is zero.

SymPy would take such a sum as 2 + 2α + 2α² to be non-zero, and divide by it. Every sum is shown
to `without_zeros` as it is made, so one without α must pass at a glance.
"""

import cmath
from typing import Any

import sympy

_ROOT = cmath.rect(1, 2 * cmath.pi / 3)
_DEPTH = 3  # α is sought no deeper than in x(1 + 2α)²


def _shows(kind: type, value: Any, depth: int = _DEPTH) -> bool:
    if type(value) is kind:
        return True
    if value.is_Add and not all(term.is_number for term in value.args[:2]):
        return False
    is_open = depth >= 0 and (value.is_Mul or value.is_Pow or value.is_Add)
    return is_open and any(_shows(kind, part, depth - 1) for part in value.args if part.args)


def _estimate(kind: type, value: Any) -> complex | None:
    """The value of a number made of α, j, rational numbers, their roots and roots of unity."""
    if type(value) is kind:
        return _ROOT
    if value.is_Rational or value is sympy.I:
        return complex(value.p / value.q) if value.is_Rational else 1j
    if value.func is sympy.exp:
        ratio, rest = value.exp.as_coeff_Mul(rational=True)
        return cmath.rect(1, cmath.pi * float(ratio)) if rest == sympy.I * sympy.pi else None
    is_power = value.is_Pow and (value.exp.is_Integer or (value.exp + value.base).is_Rational)
    if not (is_power or value.is_Add or value.is_Mul):
        return None
    total = complex(not value.is_Add)
    for k, part in enumerate(value.args):
        if (found := _estimate(kind, part)) is None:
            return None
        total = total + found if value.is_Add else total**found if is_power and k else total * found
    return total


def without_zeros(alpha: Any, total: Any) -> Any:
    """Like terms whose numbers sum to zero are dropped, and cα + cα² becomes −c."""
    kind = type(alpha)
    if not total.is_Add or not any(_shows(kind, term) for term in total.args):
        return total
    groups: dict[frozenset[Any], list[tuple[Any, list[Any], complex]]] = {}
    try:
        for term in total.args:
            factors = {factor: _estimate(kind, factor) for factor in sympy.Mul.make_args(term)}
            numbers = {factor: size for factor, size in factors.items() if size is not None}
            rest = frozenset(factors.keys() - numbers) if term.is_commutative else frozenset([term])
            size = complex(1)
            for factor in numbers.values():
                size *= factor
            groups.setdefault(rest, []).append((term, list(numbers), size))
    except ArithmeticError:  # a number past the range of floats
        return total
    terms = [term for group in groups.values() for term in _reduced(alpha, group)]
    return total if len(terms) == len(total.args) else sympy.Add(*terms)


def _reduced(alpha: Any, group: list[tuple[Any, list[Any], complex]]) -> list[Any]:
    terms, sizes = [term for term, _, _ in group], [size for _, _, size in group]
    if len(group) < 2:
        return terms
    if abs(sum(sizes)) <= 1e-9 * max(map(abs, sizes)):
        exact = (sympy.Mul(*numbers).expand(complex=True) for _, numbers, _ in group)
        if sympy.Add(*exact) == 0:
            return []
    for term, numbers, _ in group:
        if alpha in numbers and (twin := term * alpha) in terms:
            return [*(other for other in terms if other not in (term, twin)), -twin * alpha]
    return terms
