"""`symfort fault`."""

from typing import Annotated

import typer

from symfort.cli.options import (
    Flags,
    Format,
    Output,
    Steps,
    notation_for,
    typed_value,
    with_notation,
)
from symfort.cli.output import complain, show_json, show_work
from symfort.support.errors import InputError
from symfort.support.files import format_for


@with_notation
def fault(
    flags: Flags,
    kind: Annotated[
        str | None,
        typer.Argument(metavar="[KIND]", help="lg, ll, llg, lll, lllg, open1, open2 or open3."),
    ] = None,
    when: Annotated[
        list[str] | None,
        typer.Option(
            "--when", metavar="FORMULA", help="A linear condition, in place of KIND. Give three."
        ),
    ] = None,
    phases: Annotated[
        str | None,
        typer.Option(
            "--phases", metavar="LETTERS", help="The faulted or open phases, as in 23 or bc."
        ),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="NAME=VALUE", help="As in E=230, Z0=0.4+j2.1, Z0=inf or zf=5@30."
        ),
    ] = None,
    per_unit: Annotated[
        bool, typer.Option("--per-unit", help="Label the results pu, not V and A.")
    ] = False,
    format: Format = None,
    output: Output = None,
    steps: Steps = None,
) -> None:
    """Solve a fault or an open conductor, in symbols or numbers."""
    from symfort.catalogue.solutions import fault_data, fault_work
    from symfort.circuits.fault import described, unused_values
    from symfort.circuits.fault_solver import solve_fault
    from symfort.render.formats import FORMATS

    chosen, notation = format_for(output, format, FORMATS), notation_for(flags)
    values = {}
    for setting in settings or ():
        name, sign, text = (part.strip() for part in setting.partition("="))
        if not sign or name in values:
            raise InputError(f"--set takes NAME=VALUE, once for each name, but got {setting!r}")
        values[name] = typed_value(name, text, notation)
    asked = described(kind, when or (), phases, values, notation)
    solution = solve_fault(asked)
    for name in unused_values(asked):
        complain(f"note: {name} plays no part in this fault")
    if chosen == "json":
        show_json(fault_data(asked, solution), output)
    else:
        work = fault_work(asked, solution, per_unit, working=chosen != "text" or steps is not None)
        show_work(work, chosen, steps or "all", output)
