"""`symfort derive`."""

from argparse import ArgumentParser
from pathlib import Path

from symfort.cli.options import Flags, add_formats, notation_for
from symfort.cli.output import show_work
from symfort.support.errors import InputError
from symfort.support.files import format_for


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("ids", nargs="*", metavar="ID", help="as 'symfort list' shows them")
    parser.add_argument("--all", action="store_true", help="the whole course")
    parser.add_argument(
        "--split", action="store_true", help="with --all: a file for each chapter, in the folder -o"
    )
    add_formats(parser)


def run(
    flags: Flags,
    ids: list[str],
    all: bool,
    split: bool,
    format: str | None,
    output: Path | None,
    steps: str | None,
) -> None:
    from symfort.catalogue.course import course, selection
    from symfort.render.formats import FORMATS, save_chapters

    if bool(ids) == all:
        raise InputError("give either the ids of derivations, which 'symfort list' shows, or --all")
    if split and not (all and output and format):
        raise InputError("--split goes with --all, --format and -o FOLDER")
    chosen, notation = format_for(output, format, FORMATS), notation_for(flags)
    work = selection(ids, notation) if ids else course(notation)
    if split and output:
        save_chapters(work, output, chosen, steps or "usual")
    else:
        show_work(work, chosen, steps or "usual", output)
