"""`symfort prove`."""

from argparse import ArgumentParser

from symfort.cli.options import Flags, add_text_or_json, settings_for
from symfort.cli.output import show, show_json
from symfort.support.errors import InputError, ReadError

_EXIT_CODES = {"proved": 0, "wrong": 1, "undecided": 3}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("formula", metavar="FORMULA", help="an equation or a chain, in LaTeX")
    parser.add_argument(
        "--given",
        action="append",
        metavar="FORMULA",
        help=r"an equation, or x > 0, x \neq 0, x \in \mathbb{R}; repeat it for more",
    )
    add_text_or_json(parser)


def run(flags: Flags, formula: str, given: list[str] | None, format: str) -> int:
    from symfort.checker.question import judge
    from symfort.reports.verdicts import overall, verdicts_data, verdicts_text

    as_json = format == "json"
    try:
        links, notation = judge(formula, given or (), settings_for(flags))
    except InputError as error:
        if as_json and isinstance(error, ReadError):
            empty: dict[str, object] = {
                "uses": [],
                "nonzero": [],
                "sorts": [],
                "counterexample": None,
                "fix": None,
            }
            show_json(
                {
                    "verdict": "unread",
                    **empty,
                    "reason": error.reason,
                    "source": error.source,
                    "column": error.offset + 1,
                }
            )
        elif as_json:
            show_json({"verdict": None, "error": str(error)})
        raise
    if as_json:
        show_json(verdicts_data(formula, links, notation))
    else:
        show(verdicts_text(formula, links, notation))
    return _EXIT_CODES[overall(links)]
