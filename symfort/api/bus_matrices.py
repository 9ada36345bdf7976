"""A matrix of one sequence network, by the names of its buses."""

from collections.abc import Sequence

import sympy

from symfort.api.display import Typeset
from symfort.api.values import Expr
from symfort.formula.notation import Notation
from symfort.support.errors import KindError, unknown


class BusMatrix:
    """The admittances or impedances between the `buses`, with phase shifts left out.

    >>> import symfort as sf
    >>> sf.study("radial").z_bus("zero")["T", "F"]
    3*Z_n + Z_t
    """

    def __init__(
        self, buses: Sequence[str], rows: Sequence[Sequence[Expr]], notation: Notation
    ) -> None:
        self.buses, self._rows, self._notation = tuple(buses), rows, notation

    def __getitem__(self, key: tuple[str, str]) -> Expr:
        if not isinstance(key, tuple) or len(key) != 2:
            raise KindError(f"key: must be the names of two buses, but got {key!r}")
        for bus in key:
            if str(bus) not in self.buses:
                raise KeyError(unknown("bus", bus, self.buses))
        return self._rows[self.buses.index(str(key[0]))][self.buses.index(str(key[1]))]

    def to_sympy(self) -> "sympy.ImmutableMatrix":
        """In the order of `buses`."""
        return sympy.ImmutableMatrix(self._rows)

    def _shown(self) -> Typeset:
        return Typeset(list(self._rows), self._notation, as_polar=False)

    def __repr__(self) -> str:
        return f"BusMatrix, in the order {', '.join(self.buses)}:\n{self._shown().plain()}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._shown().latex()}$"
