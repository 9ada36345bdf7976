"""The exceptions that symfort raises on purpose. Each message names the cause and the place."""

import os
from collections.abc import Iterable
from difflib import get_close_matches


class SymfortError(Exception):
    """The base of every error that symfort raises on purpose.

    >>> import symfort as sf
    >>> try:
    ...     sf.derive("determinnt")
    ... except sf.SymfortError as error:
    ...     print(error)
    unknown derivation 'determinnt'; did you mean 'determinant'?
    """


class InputError(SymfortError, ValueError):
    """A value, a name or a file that breaks a rule.

    >>> import symfort as sf
    >>> try:
    ...     sf.fault("lg", phases="12")
    ... except sf.InputError as error:
    ...     print(error)
    phases: the fault 'lg' takes 1 of the phases 1, 2, 3, but got '12'
    """


class KindError(SymfortError, TypeError):
    """A value of the wrong type.

    >>> import symfort as sf
    >>> try:
    ...     sf.Phases(1, 2, 3) + sf.Sequences(1, 2, 3)
    ... except sf.KindError as error:
    ...     print(error)
    cannot add Phases and Sequences: convert one with .to_sequences() or .to_phases()
    """


class ReadError(InputError):
    """A formula that cannot be read. `offset` is where reading stopped."""

    def __init__(self, reason: str, offset: int, source: str | None = None) -> None:
        super().__init__(reason, offset, source)
        self.reason = reason
        self.offset = offset
        self.source = source

    def __str__(self) -> str:
        if self.source is None:
            return self.reason
        first = max(0, self.offset - 60)
        shown = "".join(c if c.isprintable() else " " for c in self.source[first : first + 100])
        marker = " " * (self.offset - first) + "^"
        return f"{self.reason}, at column {self.offset + 1}\n  {shown}\n  {marker}"


class UndecidableError(SymfortError):
    """A formula that was read, but that exact arithmetic cannot or may not evaluate."""


class LimitError(UndecidableError):
    """Work that would pass one of the limits."""


class DivisionByZeroError(UndecidableError):
    """A denominator that is exactly zero."""

    def __str__(self) -> str:
        return "it divides by zero"


def unknown(what: str, given: object, choices: Iterable[str]) -> str:
    """The message for a name that is not among `choices`, with the nearest ones."""
    names = list(choices)
    text = str(given)
    nearest = [name for name in names if name.lower() == text.lower()]
    nearest = nearest or get_close_matches(text, names, n=3, cutoff=0.6)
    nearest = nearest or [name for name in names if text and text.lower() in name.lower()][:4]
    if nearest:
        return f"unknown {what} {given!r}; did you mean {' or '.join(map(repr, nearest))}?"
    shown = ", ".join(names[:14]) + (", ..." if len(names) > 14 else "")
    return f"unknown {what} {given!r}; choose from {shown}"


def breakdown(error: Exception) -> str:
    """The words for an error that nobody raised on purpose. SYMFORT_DEBUG=1 adds its traceback."""
    if os.environ.get("SYMFORT_DEBUG"):
        import traceback

        traceback.print_exception(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory"
    if isinstance(error, RecursionError):
        return "it is nested too deeply"
    return f"an internal error of symfort ({type(error).__name__}: {str(error)[:200]})"
