"""`symfort prove`."""

from typing import Annotated

import typer

from symfort.cli.options import Flags, TextOrJson, settings_for, with_notation
from symfort.cli.output import show, show_json
from symfort.support.errors import InputError, ReadError
from symfort.support.files import format_for

_EXIT_CODES = {"proved": 0, "wrong": 1, "undecided": 3}


@with_notation
def prove(
    flags: Flags,
    formula: Annotated[str, typer.Argument(help="An equation or a chain of them, in LaTeX.")],
    given: Annotated[
        list[str] | None,
        typer.Option("--given", metavar="FORMULA", help="An assumption. Repeat it for more."),
    ] = None,
    format: TextOrJson = "text",
) -> None:
    """Prove or refute a formula. Exits 0 if proved, 1 if wrong and 3 if undecided."""
    from symfort.proof.judge import judge
    from symfort.render.verdicts import overall, verdicts_data, verdicts_text

    as_json = format_for(None, format, ("text", "json")) == "json"
    try:
        links, notation = judge(formula, given or (), settings_for(flags))
    except InputError as error:
        if as_json and isinstance(error, ReadError):
            empty: dict[str, object] = {
                "uses": [],
                "nonzero": [],
                "counterexample": None,
                "fix": None,
            }
            show_json(
                {
                    "verdict": "unread",
                    **empty,
                    "reason": error.reason,
                    "source": error.source,
                    "column": error.offset + 1,
                }
            )
        elif as_json:
            show_json({"verdict": None, "error": str(error)})
        raise
    if as_json:
        show_json(verdicts_data(formula, links, notation))
    else:
        show(verdicts_text(formula, links, notation))
    raise typer.Exit(_EXIT_CODES[overall(links)])
