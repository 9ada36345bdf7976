"""The options that several commands share."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from symfort.support.errors import InputError, ReadError

if TYPE_CHECKING:
    from symfort.formula.notation import Notation
    from symfort.formula.tree import Node

Flags = dict[str, str]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write here. The ending chooses the format."
    ),
]
Format = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="NAME",
        help="text, tex, fragment, beamer, md, html, ipynb, pdf or json.",
    ),
]
TextOrJson = Annotated[str, typer.Option("--format", metavar="NAME", help="text or json.")]
Steps = Annotated[
    str | None,
    typer.Option("--steps", metavar="AMOUNT", help="How much working to show: all, main or none."),
]

_NOTATION_FLAGS = {
    "notation": ("--notation", "odi, 012, pm0 or iec."),
    "operator": ("--operator", "The operator's letter: alpha, a or h."),
    "phases": ("--phase-labels", "As in a,b,c."),
    "sequences": ("--sequence-labels", "Zero, positive, negative, as in 0,1,2."),
    "order": ("--order", "The sequences in a matrix, as in 1,2,0."),
    "position": ("--position", "Of a sequence's label: subscript or superscript."),
    "phasor": ("--phasor", "none, underline, bar, dot, vec, tilde or bold."),
    "conjugate": ("--conjugate", "star, check or bar."),
    "scaling": ("--scaling", "1/3 or 1/sqrt3."),
}


def with_notation(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the notation's options. It takes those that were set as `flags`."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        given = {part: arguments.pop(f"notation_{part}") for part in _NOTATION_FLAGS}
        command(
            flags={part: value for part, value in given.items() if value is not None}, **arguments
        )

    own = list(inspect.signature(command).parameters.values())[1:]
    added = [
        inspect.Parameter(
            f"notation_{part}",
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[str | None, typer.Option(flag, metavar="TEXT", help=help)],
        )
        for part, (flag, help) in _NOTATION_FLAGS.items()
    ]
    run.__dict__["__signature__"] = inspect.Signature([*own, *added])
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *added)}
    return run


def settings_for(flags: Flags, folder: Path = Path()) -> dict[str, Any]:
    from symfort.formula.notation import find_settings, merged_settings

    return merged_settings(find_settings(folder), flags)


def notation_for(flags: Flags, folder: Path = Path()) -> "Notation":
    from symfort.formula.notation import from_settings

    return from_settings(settings_for(flags, folder))


def typed_value(name: str, text: str, notation: "Notation") -> "Node":
    from symfort.formula.reader import read_value

    try:
        return read_value(text, notation)
    except ReadError as error:
        raise InputError(f"cannot read the value of {name}: {error}") from None
