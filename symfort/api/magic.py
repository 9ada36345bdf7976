"""`%%prove`: type LaTeX in a cell, and see each link marked."""

import re
import shlex
from typing import Any

from symfort.api.proofs import Proof, prove
from symfort.support.errors import InputError, SymfortError


def prove_cell(line: str, cell: str) -> Proof:
    """Lines that begin with `given` are assumptions. The first line may name a notation."""
    words = [word for word in shlex.split(line) if word != "--notation"]
    if len(words) > 1:
        raise InputError(f"%%prove takes at most the name of a notation, but got {line!r}")
    given = re.compile(r"^\s*given\b:?(.*)$", re.MULTILINE | re.IGNORECASE)
    rows = [row.strip() for row in given.sub("", cell).splitlines() if row.strip()]
    text = "\n".join(rows) if r"\\" in cell or r"\begin" in cell else " \\\\\n".join(rows)
    return prove(
        text,
        [formula.strip() for formula in given.findall(cell)],
        notation=words[0] if words else None,
    )


def register(shell: Any) -> None:
    from IPython.core.error import UsageError

    def magic(line: str, cell: str) -> Proof:
        try:
            return prove_cell(line, cell)
        except (SymfortError, ValueError) as error:
            raise UsageError(str(error)) from None

    magic.__doc__ = prove_cell.__doc__
    shell.register_magic_function(magic, "cell", "prove")
