"""Reads the fields of one table of a study, and notes each problem instead of stopping."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from symfort.circuits.floats import is_zero, number_in
from symfort.circuits.quantities import (
    MEASURES,
    Reader,
    one_of_pair,
    rescaled,
    split_unit,
    stored_value,
    times,
)
from symfort.circuits.spelling import chosen, folded, key_spellings
from symfort.formula.build import multiply
from symfort.formula.tree import INFINITY, ONE, Node, contains, symbols
from symfort.formula.units import dimension, scale, units_of
from symfort.support.errors import InputError, SymfortError, unknown


@dataclass
class Complaints:
    """A problem stops the study, and a warning does not."""

    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Fields:
    """A value with a problem reads as 1, so that the rest can still be checked.

    It remembers which keys were read, so that none is passed over in silence.
    """

    def __init__(
        self,
        place: str,
        table: Mapping[str, Any],
        keys: Mapping[str, str],
        complaints: Complaints,
        read: Reader = stored_value,
    ) -> None:
        self.place = place
        self.complaints = complaints
        self.table: dict[str, Any] = {}
        self.length: Node | None = None  # in km, for values that are given for a length
        self.is_per_length = False
        self._keys, self._read = keys, read
        self._units: dict[str, str] = {}
        self._used: set[str] = set()
        self._faulty: set[str] = set()
        for name, value in table.items():
            key, unit = (name, "") if name in keys else self._meant(str(name))
            if key in self.table:
                self.problem(key, f"is given twice, the second time as {name!r}")
            elif key:
                self.table[key], self._units[key] = value, unit

    def _meant(self, name: str) -> tuple[str, str]:
        found = key_spellings(tuple(self._keys)).get(folded(name))
        if not found:
            self.complaints.problems.append(f"{self.place}: {unknown('key', name, self._keys)}")
        return found or ("", "")

    def problem(self, key: str, message: str) -> None:
        self._faulty.add(key)
        self.complaints.problems.append(f"{self.place}, {key}: {message}")

    def warn(self, key: str, message: str) -> None:
        if key not in self._faulty:
            self.complaints.warnings.append(f"{self.place}, {key}: {message}")

    def has(self, *keys: str) -> bool:
        return any(self.table.get(key) is not None for key in keys)

    def raw(self, key: str, default: Any = None) -> Any:
        self._used.add(key)
        return self.table.get(key, default)

    def either(self, key: str, *others: str) -> None:
        if self.has(key) and self.has(*others):
            self.problem(key, f"give either this or {' and '.join(filter(self.has, others))}")

    def unused(self, why: str, *keys: str) -> None:
        """Warns of those that are given, unless as zero."""
        for key in filter(self.has, keys):
            if not (self._keys[key] and is_zero(self.value(key, infinite=True))):
                self.warn(key, f"has no effect{why and ', since '}{why}")
            self._used.add(key)

    def finish(self) -> None:
        if not self._faulty:
            self.unused("", *(key for key in self.table if key not in self._used))

    def text(self, key: str, default: str | None = None) -> str:
        given = self.raw(key, default)
        if isinstance(given, bool) or not isinstance(given, str | int):
            self.problem(key, "is missing" if given is None else f"must be text, but got {given!r}")
            return ""
        return given if isinstance(given, str) else str(given)

    def name(self, key: str, what: str, names: Collection[str]) -> str:
        """The id of something else in the study, which is spelled just as it is there."""
        given = self.text(key)
        if given not in names and (given or self.table.get(key) == ""):
            if given.strip() in names:
                return given.strip()
            self.problem(key, unknown(what, given, names))
            return ""
        return given

    def choice(
        self, key: str, what: str, choices: Collection[str], default: str | None = None
    ) -> str:
        given = self.text(key, default)
        found = chosen(given, choices)
        if not found and (given or self.table.get(key) == ""):
            self.problem(key, unknown(what, given, choices))
        return found or ""

    def measure(self, key: str) -> str:
        return self._keys[key]

    def value(self, key: str, default: Node | None = None, infinite: bool = False) -> Node:
        given = self.raw(key)
        if given is None:
            if default is None:
                self.problem(key, "is missing")
            return default or ONE
        try:
            node = self._in_own_unit(key, given)
            is_infinite = number_in(node) is None and contains(node, INFINITY)
            if is_infinite and not (infinite and node == INFINITY):
                raise InputError("must be finite")
        except SymfortError as error:
            self.problem(key, str(error))
            return ONE
        return node

    def _in_own_unit(self, key: str, given: Any) -> Node:
        """A value may repeat the unit that its key has anyway, with any prefix."""
        measure = self.measure(key)
        body, unit, per = split_unit(given, measure)
        node = self._read(one_of_pair(body, unit, measure))
        expected, own = MEASURES[measure]
        is_typed = isinstance(body, str) or (
            isinstance(body, list | tuple) and any(isinstance(part, str) for part in body)
        )
        inner = units_of(node) if is_typed else []
        for found in (*inner, unit) if unit else inner:
            if dimension(found).replace("%", "pu") != expected:
                other = {"impedance": "_ohm", "pu": "_pu", "%": "_pu"}.get(dimension(found), "")
                hint = f"; use the key {key}{other}" * (key + other in self._keys and bool(other))
                wanted = "per unit" if measure == "pu" else f"a unit of {expected}"
                raise InputError(f"must be in {wanted}, but got {found}{hint}")
        is_rating = isinstance(body, str) and measure in ("kV", "MVA")
        if is_rating and re.fullmatch(r"[\d.,\s]+[A-Za-z]+\s*", body) and symbols(node):
            raise InputError(f"cannot read the unit in {given!r}; a bare number is in {own}")
        if inner:  # such a tree has its value in volts, ohms and so on
            return times(node, 1 / scale(own))
        if unit := unit or self._units[key]:
            node = rescaled(node, unit, own)
        return self._for_length(node, per) if per else node

    def _for_length(self, node: Node, per: str) -> Node:
        if self.length is None:
            advice = "give the line's km" if "km" in self._keys else "this element has no length"
            raise InputError(f"is given per {per}, but {advice}")
        self.is_per_length = True
        return multiply(node, rescaled(self.length, "km", per))

    def real(self, key: str, default: Node | None = None) -> Node:
        node = self.value(key, default)
        if self.has(key) and (number_in(node) or 0).imag:
            self.problem(key, f"must be real, with no j, but got {self.table[key]!r}")
        return node

    def rating(self, key: str, default: Node | None = None) -> Node:
        node = self.value(key, default)
        if (number := number_in(node)) is not None and (number.imag or number.real <= 0):
            self.problem(key, f"must be a positive number, but got {self.table.get(key)!r}")
            return ONE
        return node

    def optional(self, key: str) -> Node | None:
        return self.rating(key) if self.has(key) else None
