"""`symfort study`."""

from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from symfort.cli.documents import Wishes
from symfort.cli.options import Flags, add_formats, notation_for
from symfort.cli.output import complain, show, show_json
from symfort.support.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="a TOML or JSON study, or the name of an example; with none, list the examples",
    )
    parser.add_argument(
        "--source", action="store_true", help="print the study file itself, to start your own from"
    )
    parser.add_argument(
        "--summary",
        action="store_true",
        help="give each fault's own currents, without the state of the whole network",
    )
    parser.add_argument(
        "--matrices", action="store_true", help="add the bus admittance and impedance matrices"
    )
    add_formats(parser)


def run(
    flags: Flags,
    file: str | None,
    source: bool,
    summary: bool,
    matrices: bool,
    **options: Any,
) -> None:
    from symfort.circuits.examples import EXAMPLES, study_path
    from symfort.circuits.study import solve_study
    from symfort.circuits.study_data import require_room, study_data
    from symfort.circuits.study_file import abridged, read_network
    from symfort.support.files import read_text
    from symfort.support.tables import read_table

    wishes = Wishes(**options)
    output = wishes.output
    if file is None:
        if wishes.format == "json":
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
    network = read_network(read_table(path), file, notation=notation)
    for warning in abridged(network.warnings):
        complain(f"warning: {warning}")
    if not summary:
        require_room(network, is_document=not wishes.wants_data)
    solved = solve_study(network, notation)
    if wishes.wants_data:
        return show_json(study_data(solved, notation, summary, matrices), output)
    from symfort.solutions.works import study_work

    return wishes.write(partial(study_work, solved, notation, summary=summary, matrices=matrices))
