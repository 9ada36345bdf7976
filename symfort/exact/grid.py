"""Small exact matrices. Authors write a vector as a row or a column at will, so both fit."""

from collections.abc import Callable, Sequence

from symfort.exact.element import Element
from symfort.support import limits
from symfort.support.errors import LimitError, UndecidableError


class ShapeError(UndecidableError):
    def __init__(self, reason: str = "the shapes of its matrices do not fit") -> None:
        super().__init__(reason)


class Grid:
    def __init__(self, rows: Sequence[Sequence[Element]]) -> None:
        self.rows = [list(row) for row in rows]
        self.shape = len(self.rows), len(self.rows[0])

    @property
    def entries(self) -> list[Element]:
        return [entry for row in self.rows for entry in row]

    def map(self, change: Callable[[Element], Element]) -> "Grid":
        return Grid([[change(entry) for entry in row] for row in self.rows])

    def transposed(self) -> "Grid":
        return Grid(list(zip(*self.rows, strict=True)))

    def __add__(self, other: "Grid") -> "Grid":
        if other.shape != self.shape and 1 in other.shape:
            other = other.transposed()
        if other.shape != self.shape:
            raise ShapeError
        pairs = zip(self.rows, other.rows, strict=True)
        return Grid([[a + b for a, b in zip(*pair, strict=True)] for pair in pairs])

    def __matmul__(self, other: "Grid") -> "Grid":
        if self.shape[1] != other.shape[0]:
            if other.shape == (1, self.shape[1]) and self.shape[0] > 1:
                return self @ other.transposed()
            if self.shape == other.shape and self.shape[1] == 1:
                return self.transposed() @ other
            raise ShapeError
        columns = other.transposed().rows
        return Grid([[_dot(row, column) for column in columns] for row in self.rows])

    def _order(self) -> int:
        if self.shape[0] != self.shape[1]:
            raise ShapeError("it needs a square matrix")
        if self.shape[0] > limits.DETERMINANT_ORDER:
            raise LimitError(f"a determinant has more than {limits.DETERMINANT_ORDER} rows")
        return self.shape[0]

    def cofactor(self, row: int, column: int) -> Element:
        rest = [r[:column] + r[column + 1 :] for k, r in enumerate(self.rows) if k != row]
        if len(rest) == 2:
            (a, b), (c, d) = rest
            return b * c - a * d if (row + column) % 2 else a * d - b * c
        minor = Grid(rest).determinant() if rest else self.rows[0][0] ** 0
        return -minor if (row + column) % 2 else minor

    def determinant(self) -> Element:
        if self._order() == 1:
            return self.rows[0][0]
        top = self.rows[0]
        return _dot(top, [self.cofactor(0, k) if entry else entry for k, entry in enumerate(top)])

    def adjugate(self) -> "Grid":
        size = range(self._order())
        return Grid([[self.cofactor(k, h) for k in size] for h in size])

    def inverse(self) -> "Grid":
        adjugate = self.adjugate()
        reciprocal = 1 / _dot(self.rows[0], [row[0] for row in adjugate.rows])
        return adjugate.map(lambda entry: entry * reciprocal)


def _dot(row: Sequence[Element], column: Sequence[Element]) -> Element:
    products = [a * b for a, b in zip(row, column, strict=True) if a and b]
    return sum(products[1:], products[0]) if products else row[0] * 0


def _cost_as_pivot(entry: Element) -> tuple[bool, int]:
    """Dividing by a number keeps the rows free of fractions."""
    return bool(entry.variables()), entry.size()


def echelon(rows: Sequence[Sequence[Element]], unknowns: int) -> dict[int, list[Element]]:
    """The reduced rows by their leading column, which is `unknowns` for a contradiction."""
    pending, done = [list(row) for row in rows], dict[int, list[Element]]()
    for column in range(unknowns + 1):
        candidates = [row for row in pending if column < len(row) and row[column]]
        if not candidates:
            continue
        chosen = min(candidates, key=lambda row: _cost_as_pivot(row[column]))
        pending.remove(chosen)
        reciprocal = 1 / chosen[column]
        pivot = [entry and entry * reciprocal for entry in chosen]
        for row in pending if column == unknowns else (*pending, *done.values()):
            if factor := row[column]:
                row[:] = [a - factor * b if b else a for a, b in zip(row, pivot, strict=True)]
        done[column] = pivot
    return done
