"""`symfort transform`."""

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
from symfort.cli.output import show_json, show_work
from symfort.support.errors import InputError, unknown
from symfort.support.files import format_for


@with_notation
def transform(
    flags: Flags,
    values: Annotated[
        list[str],
        typer.Argument(metavar="A B C", help="Three values, as in 230@0, 0.4+j2.1 or Z_1."),
    ],
    to: Annotated[
        str, typer.Option("--to", metavar="KIND", help="sequences or phases.")
    ] = "sequences",
    magnitudes: Annotated[
        bool,
        typer.Option("--magnitudes", help="The values are line-voltage readings, with no angles."),
    ] = False,
    format: Format = None,
    output: Output = None,
    steps: Steps = None,
) -> None:
    """Take three phasors to their components, or back."""
    from symfort.catalogue.transformed import closed_triangle, set_data, set_work
    from symfort.render.formats import FORMATS

    chosen, notation = format_for(output, format, FORMATS), notation_for(flags)
    if len(values) != 3:
        raise InputError(f"give three values, but got {len(values)}: {' '.join(values)}")
    if to not in ("sequences", "phases"):
        raise InputError(unknown("value of --to", to, ("sequences", "phases")))
    if magnitudes and to == "phases":
        raise InputError("--magnitudes reads line voltages, so it goes only to the sequences")
    nodes = [typed_value(name, text, notation) for name, text in zip("ABC", values, strict=True)]
    nodes = closed_triangle(nodes) if magnitudes else nodes
    if chosen == "json":
        show_json(set_data(nodes, to == "sequences", notation), output)
    else:
        work = set_work(
            nodes, to == "sequences", notation, working=chosen != "text" or steps is not None
        )
        show_work(work, chosen, steps or "all", output)
