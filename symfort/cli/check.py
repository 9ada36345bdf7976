"""`symfort check`."""

import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from symfort.cli.options import Flags, add_output
from symfort.cli.output import complain, show, show_bytes, wants_colour
from symfort.support.errors import InputError
from symfort.support.escape import printable
from symfort.support.files import format_for

_PATIENCE = 0.7  # seconds before a progress bar is worth its import
_SWITCHES = {
    "--diff": "show the fixes as a patch",
    "--fix": "apply each fix that has no equally good rival",
    "--strict": "fail on unread and undecided formulas too",
    "--allow-empty": "pass when no file holds mathematics, as a commit hook must",
    "--allow-outside": "let \\input read outside the document's repository",
}


@contextmanager
def _progress_bar() -> Iterator[Callable[[float], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    began, done, updates = time.monotonic(), 0.0, list[Callable[[float], None]]()

    def advance(share: float) -> None:
        nonlocal done
        done += share
        if not updates and time.monotonic() - began > _PATIENCE:
            from rich.console import Console
            from rich.progress import Progress

            bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
            task = bar.add_task("checking", total=1)
            updates.append(lambda completed: bar.update(task, completed=completed))
        for update in updates:
            update(done)

    with ExitStack() as stack:
        yield advance


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="+",
        type=Path,
        metavar="PATH",
        help="LaTeX, Markdown, reST or notebook files, folders, or - for standard input",
    )
    add_output(parser, "text, json, sarif, html, or the errata sheet as tex, pdf or md")
    parser.add_argument(
        "-v", "--verbose", action="store_true", help="list the undecided formulas too"
    )
    for switch, purpose in _SWITCHES.items():
        parser.add_argument(switch, action="store_true", help=purpose)


def run(
    flags: Flags,
    paths: list[Path],
    format: str | None,
    output: Path | None,
    verbose: bool,
    diff: bool,
    fix: bool,
    strict: bool,
    allow_empty: bool,
    allow_outside: bool,
) -> int:
    from symfort.checker import fixing
    from symfort.checker.options import Options
    from symfort.checker.run import STANDARD_INPUT, check_paths
    from symfort.formula.notation import from_settings
    from symfort.reports.data import counts
    from symfort.reports.formats import CHECK_FORMATS, check_report

    chosen = format_for(output, format, CHECK_FORMATS)
    from_settings(flags)
    if fix and Path(STANDARD_INPUT) in paths:
        raise InputError("--fix needs a file to change; for standard input use --diff")
    with _progress_bar() as advance:
        reports = check_paths(paths, Options(flags, allow_outside), advance, on_all_cores=True)
    if output and any(
        output.resolve() == Path(name).resolve()
        for report in reports
        for name in (report.path, *report.files)
    ):
        raise InputError(f"-o {output} would overwrite a document that is being checked")
    for report in (report for report in reports if report.error):
        complain(f"symfort: {printable(report.error)}")
    if diff and chosen == "text":
        patch = fixing.diff(reports)
        if sys.stdout.isatty() and not output:
            show("\n".join(map(printable, patch.decode(errors="replace").split("\n"))))
        else:
            show_bytes(patch, output)
    elif chosen == "text":
        show(check_report(reports, chosen, wants_colour() and not output, verbose).decode(), output)
    else:
        show_bytes(check_report(reports, chosen), output)
    found = counts(reports)
    if fix:
        fixing.apply_fixes(reports)
        mended = sum(
            fixing.is_fixable(finding) for report in reports for finding in report.findings
        )
        complain(f"fixed {mended} of {found['wrong']} errata")
    if found["wrong"]:
        return 1
    is_empty = found["unread"] == sum(found.values()) and not (allow_empty and not found["unread"])
    if is_empty or any(report.error for report in reports) or (strict and found["unread"]):
        return 2
    return 3 if strict and found["undecided"] else 0
