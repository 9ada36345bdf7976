"""`symfort study`."""

from pathlib import Path
from typing import Annotated

import typer

from symfort.cli.options import Flags, Format, Output, Steps, notation_for, with_notation
from symfort.cli.output import show, show_json, show_work
from symfort.support.errors import InputError
from symfort.support.files import format_for


@with_notation
def study(
    flags: Flags,
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="[FILE]",
            help=(
                "A TOML or JSON study, or the name of an example. Leave it out to list the "
                "examples."
            ),
        ),
    ] = None,
    source: Annotated[
        bool, typer.Option("--source", help="Print the study file itself, to start your own from.")
    ] = False,
    format: Format = None,
    output: Output = None,
    steps: Steps = None,
) -> None:
    """Work out a fault study of a small network."""
    from symfort.circuits.examples import EXAMPLES, study_path
    from symfort.circuits.study import solve_study
    from symfort.circuits.study_data import study_data
    from symfort.circuits.study_file import read_network
    from symfort.support.files import read_text
    from symfort.support.tables import read_table

    if file is None:
        if format == "json":
            return show_json([{"name": name, "about": about} for name, about in EXAMPLES.items()])
        return show(
            "\n".join(
                [
                    "Examples, to run as 'symfort study NAME':",
                    *(f"  {n:<12}{about}" for n, about in EXAMPLES.items()),
                ]
            )
        )
    path = study_path(file)
    if output and output.resolve() == path.resolve():
        raise InputError(f"-o {output} would overwrite the study itself")
    if source:
        return show(read_text(path).text, output)
    notation = notation_for(flags, Path(file).parent)
    solved = solve_study(read_network(read_table(path), file), notation)
    if format == "json" or (format is None and output and output.suffix.lower() == ".json"):
        return show_json(study_data(solved, notation), output)
    from symfort.catalogue.solutions import study_work
    from symfort.render.formats import FORMATS

    return show_work(
        study_work(solved, notation), format_for(output, format, FORMATS), steps or "all", output
    )
