"""`symfort derive`."""

from argparse import ArgumentParser
from functools import partial
from typing import Any

from symfort.cli.documents import Wishes, in_language
from symfort.cli.options import Flags, add_formats, notation_for
from symfort.cli.output import complain
from symfort.support.errors import InputError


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
    **options: Any,
) -> None:
    from symfort.catalogue.course import chosen
    from symfort.render.splitting import save_chapters

    wishes, notation = Wishes(**options), notation_for(flags)
    if bool(ids) == all:
        raise InputError("give either the ids of derivations, which 'symfort list' shows, or --all")
    if not split:
        return wishes.write(partial(chosen, ids, notation))
    if not (all and wishes.output and wishes.format):
        raise InputError("--split goes with --all, --format and -o FOLDER")
    with in_language(wishes.language):
        work = wishes.dressed(chosen(ids, notation, wishes.part or "solution"))
        edited = save_chapters(work, wishes.output, wishes.chosen, wishes.steps or "usual")
    for path, copy in edited.items():
        complain(f"note: {path} had been edited; that text is kept in {copy}")
    return None
