"""`symfort study`."""

from argparse import ArgumentParser
from pathlib import Path

from symfort.cli.options import Flags, add_formats, notation_for
from symfort.cli.output import show, show_json, show_work
from symfort.support.errors import InputError
from symfort.support.files import format_for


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
    add_formats(parser)


def run(
    flags: Flags,
    file: str | None,
    source: bool,
    format: str | None,
    output: Path | None,
    steps: str | None,
) -> None:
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
    from symfort.render.formats import FORMATS
    from symfort.solutions.works import study_work

    return show_work(
        study_work(solved, notation), format_for(output, format, FORMATS), steps or "usual", output
    )
