"""Sparse Gaussian elimination, in floats or exactly."""

from collections.abc import Iterable, Mapping
from heapq import heapify, heappop, heappush
from typing import Any

from symfort.exact.element import Element
from symfort.support import limits
from symfort.support.errors import LimitError

Scalar = Any  # complex or Element, never mixed
Key = str | int
Rows = dict[Key, dict[Key, Scalar]]
_NOISE = 1e-12
TOO_LARGE = "this network is too large to solve in symbols: give numbers to some of the values"


def is_same(first: Scalar, second: Scalar, noise: float = _NOISE) -> bool:
    if isinstance(first, Element):
        return first.equals(second)
    return bool(abs(first - second) <= noise * abs(first))


def difference(first: Scalar, second: Scalar, noise: float = _NOISE) -> Scalar:
    """Floats that cancel down to their rounding give exactly zero."""
    if not isinstance(first, Element):
        left = first - second
        return 0j if abs(left) <= noise * abs(first) else left
    if first.size() + second.size() > limits.STUDY_TERMS:
        raise LimitError(TOO_LARGE)
    return first - second


class Elimination:
    """Takes the sparsest column first. It uses up the rows.

    Of a singular matrix, `free` are the columns with no pivot, and `slack` the rows left over.
    """

    def __init__(self, rows: Rows, zero: Scalar) -> None:
        self._zero = zero
        self._steps: list[tuple[Key, Key, dict[Key, Scalar], list[tuple[Key, Scalar]]]] = []
        self.free: list[Key] = []
        holders: dict[Key, dict[Key, None]] = {key: {} for key in rows}
        for key, row in rows.items():
            for column in row:
                holders[column][key] = None
        place = {key: k for k, key in enumerate(rows)}
        queue = [(len(holders[key]), place[key], key) for key in rows]
        heapify(queue)
        while queue:
            count, _, column = heappop(queue)
            if column not in holders or count != len(holders[column]):
                continue  # a later entry has its present count
            if count:
                for other in self._clear(column, rows, holders):
                    heappush(queue, (len(holders[other]), place[other], other))
            else:
                self.free.append(column)
                del holders[column]
        self.slack = list(rows)

    def _clear(self, column: Key, rows: Rows, holders: dict[Key, dict[Key, None]]) -> list[Key]:
        """Returns the other columns that it touched."""
        candidates = holders.pop(column)
        chosen = column if column in candidates else next(iter(candidates))
        if isinstance(self._zero, complex):
            chosen = max(
                candidates, key=lambda key: abs(rows[key][column]) * (100 if key == column else 1)
            )
        pivot, multiples = rows.pop(chosen), []
        others = [other for other in pivot if other != column]
        for other in others:
            del holders[other][chosen]
        for key in (key for key in candidates if key != chosen):
            row = rows[key]
            multiple = row.pop(column) / pivot[column]
            multiples.append((key, multiple))
            for other in others:
                row[other] = difference(row.get(other, self._zero), multiple * pivot[other])
                holders[other][key] = None
                if not row[other]:
                    del row[other], holders[other][key]
        self._steps.append((chosen, column, pivot, multiples))
        return others

    def pivots(self) -> list[Scalar]:
        return [pivot[column] for _, column, pivot, _ in self._steps]

    def solve(
        self, given: Mapping[Key, Scalar], free: Mapping[Key, Scalar] | None = None
    ) -> dict[Key, Scalar]:
        """The free unknowns are zero unless they are given."""
        zero, right = self._zero, dict(given)
        for chosen, _, _, multiples in self._steps:
            for key, multiple in multiples if right.get(chosen) else ():
                right[key] = difference(right.get(key, zero), multiple * right[chosen])
        values = dict.fromkeys(self.free, zero) | dict(free or {})
        for chosen, column, pivot, _ in reversed(self._steps):
            known = sum((v * values[c] for c, v in pivot.items() if c != column), zero)
            values[column] = difference(right.get(chosen, zero), known) / pivot[column]
        return values


def kron_reduced(rows: Rows, dropped: Iterable[Key], zero: Scalar) -> Rows | None:
    """The Schur complement, or None where the part to drop is singular."""
    left = {key: {c: v for c, v in row.items() if v} for key, row in rows.items()}
    columns = [key for key in dropped if left[key] or any(key in row for row in left.values())]
    for key in set(dropped).difference(columns):
        del left[key]
    pending = list(columns)
    for column in columns:
        candidates = [key for key in pending if column in left[key]]
        if not candidates:
            return None
        chosen = column if column in candidates else candidates[0]
        if isinstance(zero, complex):
            chosen = max(candidates, key=lambda key: abs(left[key][column]))
        pending.remove(chosen)
        pivot = left.pop(chosen)
        lead = pivot.pop(column)
        for row in (row for row in left.values() if column in row):
            multiple = row.pop(column) / lead
            for other, value in pivot.items():
                row[other] = difference(row.get(other, zero), multiple * value)
                if not row[other]:
                    del row[other]
    return left
