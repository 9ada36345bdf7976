"""What the user asks of a check, beside the files."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

Progress = Callable[[float], None]  # is told each share of one file as it is done


@dataclass(frozen=True)
class Options:
    """`flags` set the notation, `given` are premises in LaTeX, and `ignore` names rules."""

    flags: Mapping[str, Any] = field(default_factory=dict)
    allow_outside: bool = False
    given: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
