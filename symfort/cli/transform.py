"""`symfort transform`."""

from argparse import ArgumentParser
from pathlib import Path

from symfort.cli.options import Flags, add_formats, notation_for
from symfort.cli.output import show_json, show_work
from symfort.support.errors import InputError
from symfort.support.files import format_for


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
    parser.add_argument(
        "--letter", choices=("V", "U", "E", "I", "J"), default="V", help="what to call the set"
    )
    add_formats(parser)


def run(
    flags: Flags,
    values: list[str],
    to: str,
    magnitudes: bool,
    letter: str,
    format: str | None,
    output: Path | None,
    steps: str | None,
) -> None:
    from symfort.exact.typed import printable_value
    from symfort.render.formats import FORMATS
    from symfort.solutions.transformed import closed_triangle, set_data, set_work

    chosen, notation = format_for(output, format, FORMATS), notation_for(flags)
    if len(values) != 3:
        raise InputError(f"give three values, but got {len(values)}: {' '.join(values)}")
    if magnitudes and to == "phases":
        raise InputError("--magnitudes reads line voltages, so it goes only to the sequences")
    nodes = [printable_value(f"value {k}", text, notation) for k, text in enumerate(values, 1)]
    nodes = closed_triangle(nodes) if magnitudes else nodes
    if chosen == "json":
        show_json(set_data(nodes, to == "sequences", notation), output)
    else:
        work = set_work(
            nodes,
            to == "sequences",
            notation,
            "solution" if chosen != "text" or steps else "answer",
            letter=letter,
        )
        show_work(work, chosen, steps or "usual", output)
