"""`symfort list` and `symfort derive`."""

from typing import Annotated

import typer

from symfort.cli.options import (
    Flags,
    Format,
    Output,
    Steps,
    TextOrJson,
    notation_for,
    with_notation,
)
from symfort.cli.output import show, show_json, show_work
from symfort.support.errors import InputError
from symfort.support.files import format_for


@with_notation
def list_derivations(flags: Flags, format: TextOrJson = "text") -> None:
    """List the derivations of the course."""
    from symfort.catalogue.course import TOPICS, entries

    notation_for(flags)
    if format_for(None, format, ("text", "json")) == "json":
        show_json(
            [
                {"id": entry.id, "chapter": entry.chapter, "title": entry.title}
                for entry in entries()
            ]
        )
    else:
        chapters = (
            "\n".join([topic.title, *(f"  {e.id:<27}{e.title}" for e in topic.entries)])
            for topic in TOPICS
        )
        show("\n\n".join(chapters))


@with_notation
def derive(
    flags: Flags,
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="[ID]...", help="As 'symfort list' shows them.")
    ] = None,
    all: Annotated[bool, typer.Option("--all", help="The whole course.")] = False,
    format: Format = None,
    output: Output = None,
    steps: Steps = None,
    split: Annotated[
        bool,
        typer.Option(
            "--split", help="With --all: a file for each chapter, in the folder given by -o."
        ),
    ] = False,
) -> None:
    """Derive relations step by step, check each step, and write them out."""
    from symfort.catalogue.course import course, selection
    from symfort.render.formats import FORMATS, save_chapters

    if bool(ids) == all:
        raise InputError("give either the ids of derivations, which 'symfort list' shows, or --all")
    if split and not (all and output and format):
        raise InputError("--split goes with --all, --format and -o FOLDER")
    chosen, notation = format_for(output, format, FORMATS), notation_for(flags)
    work = selection(ids, notation) if ids else course(notation)
    if split and output:
        save_chapters(work, output, chosen, steps or "all")
    else:
        show_work(work, chosen, steps or "all", output)
