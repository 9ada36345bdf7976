"""Reads the fields of one element of a study, and notes each problem instead of stopping."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from symfort.exact.balls import approximate
from symfort.formula import build
from symfort.formula.tree import INFINITY, ONE, ZERO, J, Node, contains, symbols
from symfort.formula.typed_values import read_value
from symfort.formula.units import dimension, units_of
from symfort.support.errors import InputError, ReadError, SymfortError, unknown

Reader = Callable[[Any], Node]
_RATINGS = {"kv": ("voltage", 10**3), "mva": ("power", 10**6)}
_NOT_GROUNDED = ("ungrounded", "isolated", "open", "none", "inf")


def stored_value(given: Any) -> Node:
    """A value as a file holds it: a number, `[re, im]`, or text."""
    if isinstance(given, str):
        try:
            return read_value(given)
        except ReadError as error:
            raise InputError(f"cannot read {given!r}: {error.reason}") from None
    if (
        isinstance(given, list | tuple)
        and len(given) == 2
        and all(isinstance(x, int | float | str) for x in given)
    ):
        real, imag = map(stored_value, given)
        return build.add_nonzero(real, ZERO if imag == ZERO else build.multiply(J, imag))
    if (
        isinstance(given, bool)
        or not isinstance(given, int | float)
        or (isinstance(given, float) and math.isnan(given))
    ):
        raise InputError(
            f"must be a number, a pair [re, im] or text such as '0.1+j2', but got {given!r}"
        )
    if abs(given) > 1e100:
        return INFINITY
    return build.number(given) if isinstance(given, int) else build.of_complex(given)


class Fields:
    """A value with a problem reads as 1, so that the rest can still be checked."""

    def __init__(
        self,
        place: str,
        table: Mapping[str, Any],
        keys: Sequence[str],
        problems: list[str],
        read: Reader,
        per_unit: bool = False,
    ) -> None:
        self._per_unit = per_unit
        self.place = place
        self.table = table
        self._problems = problems
        self._read = read
        self._keys = keys
        for key in table:
            if key not in keys:
                problems.append(f"{place}: {unknown('key', key, keys)}")

    def problem(self, key: str, message: str) -> None:
        self._problems.append(f"{self.place}, {key}: {message}")

    def has(self, key: str) -> bool:
        return self.table.get(key) is not None

    def text(self, key: str, default: str | None = None) -> str:
        given = self.table.get(key, default)
        if isinstance(given, bool) or not isinstance(given, str | int):
            self.problem(key, "is missing" if given is None else f"must be text, but got {given!r}")
            return ""
        return str(given)

    def choice(
        self,
        key: str,
        what: str,
        choices: Sequence[str] | Mapping[str, object],
        default: str | None = None,
    ) -> str:
        given = self.text(key, default)
        if given not in choices and (given or self.table.get(key) == ""):
            self.problem(key, unknown(what, given, choices))
            return ""
        return given

    def value(self, key: str, default: Node | None = None, infinite: bool = False) -> Node:
        if not self.has(key):
            if default is None:
                self.problem(key, "is missing")
            return default or ONE
        try:
            node = self._in_own_unit(key, self._read(self.table[key]))
            if contains(node, INFINITY) and not (infinite and node == INFINITY):
                raise InputError("must be finite")
            if node != INFINITY and not symbols(node):
                approximate(node)  # refuses a value that no float holds
        except SymfortError as error:
            self.problem(key, str(error))
            return ONE
        return node

    def _in_own_unit(self, key: str, node: Node) -> Node:
        """A value may repeat the unit that its key has anyway, with any prefix."""
        units = units_of(node)
        if not units:
            return node
        measure, scale = next(
            (_RATINGS[word] for word in key.split("_") if word in _RATINGS), ("", 1)
        )
        if not measure and not key.endswith("_pu") and key[0] in "EZz" and key != "z0_z1":
            is_ohms = key.endswith("_ohm") or not self._per_unit
            measure = "" if not is_ohms else "voltage" if key == "E" else "impedance"
        for unit in units:
            if dimension(unit) not in ((measure,) if measure else ("pu", "%")):
                other = {"impedance": "_ohm", "pu": "_pu", "%": "_pu"}.get(dimension(unit), "")
                hint = f"; use the key {key}{other}" * (key + other in self._keys and bool(other))
                expected = f"a unit of {measure}" if measure else "per unit"
                raise InputError(f"must be in {expected}, but got {unit}{hint}")
        return node if scale == 1 else build.of_complex(approximate(node) / scale)

    def rating(self, key: str, default: Node | None = None) -> Node:
        node = self.value(key, default)
        if not symbols(node) and ((number := approximate(node)).imag or number.real <= 0):
            self.problem(key, f"must be a positive number, but got {self.table.get(key)!r}")
            return ONE
        return node

    def is_ungrounded(self, key: str) -> bool:
        given = self.table.get(key, 0)
        if given is None or (isinstance(given, str) and given.strip().lower() in _NOT_GROUNDED):
            return True
        return given != "solid" and self.has(key) and self.value(key, infinite=True) == INFINITY
