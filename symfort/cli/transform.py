"""`symfort transform`."""

from argparse import ArgumentParser
from functools import partial
from typing import Any

from symfort.cli.documents import Wishes
from symfort.cli.options import Flags, add_formats, notation_for
from symfort.cli.output import show_json
from symfort.support.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "values", nargs="+", metavar="VALUE", help="three, as in 230@0, 0.4+j2.1 or Z_1"
    )
    parser.add_argument("--to", choices=("sequences", "phases"), default="sequences")
    parser.add_argument(
        "--magnitudes",
        action="store_true",
        help="the values are line-voltage readings, with no angles",
    )
    parser.add_argument("--letter", choices=("V", "U", "E", "I", "J"), help="what to call the set")
    add_formats(parser)


def run(
    flags: Flags,
    values: list[str],
    to: str,
    magnitudes: bool,
    letter: str | None,
    **options: Any,
) -> None:
    from symfort.exact.typed import printable_value
    from symfort.solutions.transformed import closed_triangle, set_data, set_work

    wishes, notation = Wishes(**options), notation_for(flags)
    if len(values) != 3:
        raise InputError(f"give three values, but got {len(values)}: {' '.join(values)}")
    if magnitudes and to == "phases":
        raise InputError("--magnitudes reads line voltages, so it goes only to the sequences")
    nodes = [printable_value(f"value {k}", text, notation) for k, text in enumerate(values, 1)]
    nodes = closed_triangle(nodes) if magnitudes else nodes
    if wishes.wants_data:
        show_json(set_data(nodes, to == "sequences", notation), wishes.output)
    else:
        work = partial(set_work, nodes, to == "sequences", notation, letter=letter)
        wishes.write(work, wishes.usual_part)
