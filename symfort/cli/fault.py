"""`symfort fault`."""

from argparse import ArgumentParser
from functools import partial
from typing import Any

from symfort.cli.documents import Wishes, in_language
from symfort.cli.options import Flags, add_formats, notation_for
from symfort.cli.output import complain, show_json
from symfort.support.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "kind", nargs="?", metavar="KIND", help="lg, ll, llg, lll, lllg, open1, open2 or open3"
    )
    parser.add_argument(
        "--when",
        action="append",
        metavar="FORMULA",
        help="a linear condition; three stand in place of KIND",
    )
    parser.add_argument(
        "--phases", metavar="LETTERS", help="the faulted or open phases, as in 23 or bc"
    )
    parser.add_argument(
        "--set",
        action="append",
        dest="settings",
        metavar="NAME=VALUE",
        help="as in E=230, Z0=0.4+j2.1, Z0=inf or zf=5@30",
    )
    parser.add_argument("--per-unit", action="store_true", help="label the results pu, not V and A")
    add_formats(parser)


def run(
    flags: Flags,
    kind: str | None,
    when: list[str] | None,
    phases: str | None,
    settings: list[str] | None,
    per_unit: bool,
    **options: Any,
) -> None:
    from symfort.circuits.fault import described, unused_values
    from symfort.circuits.fault_solver import solve_fault
    from symfort.exact.typed import printable_value
    from symfort.solutions.works import fault_data, fault_work

    wishes, notation = Wishes(**options), notation_for(flags)
    values = {}
    for setting in settings or ():
        name, sign, text = (part.strip() for part in setting.partition("="))
        if not sign or name in values:
            raise InputError(f"--set takes NAME=VALUE, once for each name, but got {setting!r}")
        values[name] = printable_value(name, text, notation)
    asked = described(kind, when or (), phases, values, notation)
    solution = solve_fault(asked)
    for name in unused_values(asked):
        complain(f"note: {name} plays no part in this fault")
    if wishes.wants_data:
        with in_language(wishes.language):
            show_json(fault_data(asked, solution), wishes.output)
    else:
        work = partial(fault_work, asked, solution, per_unit or asked.is_per_unit)
        wishes.write(work, wishes.usual_part)
