"""Large numeric networks, factored once by SciPy. Importing this module takes a while."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from symfort.circuits.elimination import Key, Rows

_BLOCK = 32  # columns solved at once, which keeps them in the cache
_RESONANT = 1e-11


class SingularError(ArithmeticError):
    pass


class SparseFactors:
    """Stands in for an `Elimination` of a regular matrix."""

    free: Sequence[Key] = ()
    slack: Sequence[Key] = ()

    def __init__(self, rows: Rows) -> None:
        self._place = place = {key: k for k, key in enumerate(rows)}
        values = [value for row in rows.values() for value in row.values()]
        at = (
            np.repeat(np.arange(len(rows)), [len(row) for row in rows.values()]),
            np.array([place[column] for row in rows.values() for column in row], int),
        )
        matrix = csc_array((np.array(values, complex), at), shape=(len(rows),) * 2)
        try:
            self._factors = splu(
                matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.01, options={"SymmetricMode": True}
            )
        except RuntimeError:
            raise SingularError from None
        pivots = np.abs(self._factors.U.diagonal())[self._factors.perm_c]
        if (pivots <= _RESONANT * np.abs(matrix.diagonal())).any():
            raise SingularError

    def _columns(self, patterns: Sequence[Mapping[Key, complex]]) -> np.ndarray:
        right = np.zeros((len(self._place), len(patterns)), complex, order="F")
        for column, pattern in enumerate(patterns):
            for key, value in pattern.items():
                if key in self._place:
                    right[self._place[key], column] = value
        return right

    def solve(self, given: Mapping[Key, complex]) -> dict[Key, complex]:
        found = self._factors.solve(self._columns([given]))
        return dict(zip(self._place, found[:, 0].tolist(), strict=True))

    def quadratic_forms(self, patterns: Sequence[Mapping[Key, complex]]) -> list[complex]:
        """pᵀ A⁻¹ p for each pattern p."""
        found: list[complex] = []
        for first in range(0, len(patterns), _BLOCK):
            right = self._columns(patterns[first : first + _BLOCK])
            found += np.einsum("ij,ij->j", right, self._factors.solve(right)).tolist()
        return found
