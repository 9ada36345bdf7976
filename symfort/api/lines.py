"""The impedance matrix of a line: from its geometry, and with its earthed wires eliminated."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from numbers import Integral, Real
from typing import Any

import sympy

from symfort.api.matrices import PhaseMatrix
from symfort.api.values import matrix_tree, worked_out
from symfort.circuits.carson import Conductor, primitive_matrix
from symfort.circuits.elimination import Rows, Scalar, kron_reduced
from symfort.circuits.fields import Complaints, Fields
from symfort.circuits.floats import number_in, real_in
from symfort.exact.algebra import Algebra
from symfort.exact.bridge import Bridge
from symfort.exact.textbook import textbook
from symfort.formula import build
from symfort.formula.notation import Notation
from symfort.formula.tree import ONE, ZERO, Node, symbols
from symfort.formula.units import scale
from symfort.support.errors import InputError, KindError, UndecidableError, unknown

_CONDUCTOR_KEYS = {"x": "m", "y": "m", "gmr": "m", "r": "Ω"}
_LENGTHS = ("km", "m", "mile", "ft")


def _reduced(matrix: Sequence[Sequence[Scalar]], kept: Sequence[int], zero: Scalar) -> list[Scalar]:
    rows: Rows = {h: dict(enumerate(row)) for h, row in enumerate(matrix)}
    left = kron_reduced(rows, [k for k in rows if k not in kept], zero)
    if left is None:
        raise InputError("matrix: the part to be eliminated is singular")
    return [left[h].get(k, zero) for h in kept for k in kept]


def kron_reduce(matrix: Any, keep: int | Sequence[int] = 3) -> "sympy.ImmutableMatrix":
    """What is left of a square matrix once the other conductors, at zero voltage, are eliminated.

    `keep` is how many of the first rows stay, or else their positions.

    >>> import symfort as sf
    >>> sf.kron_reduce([[5, 1, 2], [1, 5, 2], [2, 2, 4]], keep=2)
    Matrix([
    [4, 0],
    [0, 4]])
    """
    bridge = Bridge()
    rows = matrix_tree(bridge, matrix, "matrix").rows
    if len(rows) != len(rows[0]):
        raise InputError(f"matrix: must be square, but is {len(rows)} by {len(rows[0])}")
    kept = list(range(int(keep))) if isinstance(keep, Integral) else keep
    if not isinstance(kept, Sequence) or not all(isinstance(k, Integral) for k in kept):
        raise KindError(f"keep: must be a count or a list of positions, but got {keep!r}")
    if not kept or len(set(kept)) < len(kept) or not all(0 <= k < len(rows) for k in kept):
        raise InputError(f"keep: must choose some of the {len(rows)} rows, but got {keep!r}")
    named = {symbol for row in rows for entry in row for symbol in symbols(entry)}
    try:
        if bridge.is_float and not named:
            values = _reduced([[number_in(x) for x in row] for row in rows], kept, 0j)
            found: list[Node] = list(map(build.of_complex, values))
        else:
            algebra = Algebra(32 + 2 * len(named))
            exact = [list(map(algebra.scalar, row)) for row in rows]
            found = list(map(textbook, _reduced(exact, kept, algebra.scalar(ZERO))))
    except UndecidableError:
        raise InputError("matrix: too large to reduce in symbols, or not finite") from None
    return sympy.ImmutableMatrix(len(kept), len(kept), worked_out(bridge, found, "matrix"))


def line_impedances(
    conductors: Sequence[Mapping[str, Any]],
    *,
    frequency: float,
    resistivity: float = 100,
    per: str = "km",
    notation: Notation | str | None = None,
) -> PhaseMatrix:
    """A line's series impedances, in ohms for one `per`, by the modified Carson equations.

    The first three conductors are the phases, and any others are earthed. Each has its place `x`
    and `y` and its geometric mean radius `gmr`, in metres, and its resistance `r`, in Ω/km. Text
    may bring another unit. `frequency` is in hertz, and the earth's `resistivity` in Ω m.

    >>> import symfort as sf
    >>> wires = [{"x": x, "y": 10, "gmr": "7 mm", "r": 0.2} for x in (0, 1, 2)]
    >>> line = sf.line_impedances(wires, frequency=50).to_sequences()
    >>> round(complex(line["positive", "positive"]).imag, 3)
    0.326
    """
    for name, value in (("frequency", frequency), ("resistivity", resistivity)):
        if isinstance(value, bool) or not isinstance(value, Real):
            raise KindError(f"{name}: must be a number, but got {value!r}")
        if not 0 < value < 1e12:
            raise InputError(f"{name}: must be positive and finite, but got {value!r}")
    if per not in _LENGTHS:
        raise InputError(f"per: {unknown('length', per, _LENGTHS)}")
    primitive = primitive_matrix(_read(conductors), float(frequency), float(resistivity))
    length = float(scale(per) / scale("km"))
    entries = [length * z for z in _reduced(primitive, range(3), 0j)]
    return PhaseMatrix([entries[k : k + 3] for k in (0, 3, 6)], notation=notation)


def _read(given: Sequence[Mapping[str, Any]]) -> list[Conductor]:
    if not isinstance(given, Sequence) or not all(isinstance(entry, Mapping) for entry in given):
        raise KindError(f"conductors: must be a list of dictionaries, but got {given!r}")
    if len(given) < 3:
        raise InputError(f"conductors: the first three are the phases, but got {len(given)}")
    complaints, found = Complaints(), []
    for count, table in enumerate(given, 1):
        fields = Fields(f"conductor {count}", table, _CONDUCTOR_KEYS, complaints)
        fields.length = ONE
        values = {
            k: real_in(fields.rating(k) if k == "gmr" else fields.real(k)) for k in _CONDUCTOR_KEYS
        }
        for key in (key for key, value in values.items() if value is None):
            fields.problem(key, "must be a number")
        x, y, radius, resistance = (value or 0 for value in values.values())
        found.append(Conductor(complex(x, y), radius, resistance))
    for (h, one), (k, other) in combinations(enumerate(found, 1), 2):
        if not complaints.problems and abs(one.place - other.place) <= one.radius + other.radius:
            complaints.problems.append(f"conductors {h} and {k} overlap; a bare gmr is in metres")
    if complaints.problems:
        raise InputError("\n".join(complaints.problems))
    return found
