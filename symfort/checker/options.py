"""What the user asks of a check, beside the files."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from symfort.checker.rules import RULES
from symfort.formula.reader import parse_premises
from symfort.support.errors import InputError, ReadError, unknown

Progress = Callable[[float], None]  # is told each share of one file as it is done


@dataclass(frozen=True)
class Options:
    """`flags` set the notation, `given` are premises in LaTeX, and `ignore` names rules."""

    flags: Mapping[str, Any] = field(default_factory=dict)
    allow_outside: bool = False
    given: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    pages: tuple[range, ...] = ()  # of each PDF, from 1

    def __post_init__(self) -> None:
        for name in self.ignore:
            if name not in RULES:
                raise InputError(unknown("rule", name, RULES))
        for formula in self.given:
            try:
                parse_premises(formula)
            except ReadError as error:
                raise InputError(f"given: {error}") from None
