"""`symfort check`."""

import sys
import time
from argparse import ArgumentParser
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symfort.cli.documents import in_language
from symfort.cli.options import Flags, add_language, add_output
from symfort.cli.output import complain, show, show_bytes, show_json, wants_colour
from symfort.support.errors import InputError, SymfortError, breakdown
from symfort.support.escape import printable
from symfort.support.files import format_for, real_path
from symfort.support.messages import speaking

if TYPE_CHECKING:
    from symfort.checker.findings import FileReport, Finding
    from symfort.reports.selection import Selection

_PATIENCE = 0.7  # seconds before a progress bar is worth its import
_SWITCHES = {
    "--fix": "apply the safe fixes",
    "--diff": "show the safe fixes as a patch",
    "--unsafe-fixes": "with --fix or --diff, take the other fixes too, those of queries included",
    "--annotate": "with -o marked.pdf, write a copy of a PDF with its errata highlighted",
    "--strict": "fail on queries, unread and undecided formulas and missing inputs too",
    "--allow-empty": "pass when no formula could be checked",
    "--allow-unreadable": "pass when a file cannot be read, as a commit hook must",
    "--allow-outside": "let \\input read outside the document's repository",
}
_REPEATED = {
    "--given": ("FORMULA", "a premise that the documents do not state; may be repeated"),
    "--ignore": ("RULE", "turn a rule off; may be repeated"),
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
        help="LaTeX, Markdown, reST, notebook, PDF or Word files, folders, or - for standard input",
    )
    add_output(parser, "text, json, sarif, html, or the errata sheet as tex, pdf or md")
    add_language(parser)
    parser.add_argument(
        "-v", "--verbose", action="store_true", help="list the undecided formulas too"
    )
    parser.add_argument(
        "--explain",
        metavar="LINE",
        help="show how each link on a line got its verdict: 12, notes.tex:12, 'a.ipynb:cell 3:2'",
    )
    parser.add_argument("--pages", metavar="RANGE", help="the pages of a PDF: 7, 45-50 or 3,45-")
    for option, (value, purpose) in _REPEATED.items():
        parser.add_argument(option, action="append", default=[], metavar=value, help=purpose)
    for switch, purpose in _SWITCHES.items():
        parser.add_argument(switch, action="store_true", help=purpose)


@dataclass(frozen=True)
class _Request:
    paths: list[Path]
    format: str | None
    output: Path | None
    language: str | None
    verbose: bool
    explain: str | None
    pages: str | None
    annotate: bool
    given: list[str]
    ignore: list[str]
    fix: bool
    diff: bool
    unsafe_fixes: bool
    strict: bool
    allow_empty: bool
    allow_unreadable: bool
    allow_outside: bool


def run(flags: Flags, **arguments: Any) -> int:
    try:
        return _run(flags, _Request(**arguments))
    except (SymfortError, BrokenPipeError):
        raise
    except Exception as error:  # left to Python it would exit 1, which means a wrong formula
        raise InputError(f"the check stopped: {breakdown(error)}") from None


def _run(flags: Flags, request: _Request) -> int:
    from symfort.checker.options import Options
    from symfort.checker.run import check_paths, options_in
    from symfort.formula.notation import from_settings
    from symfort.reports.formats import check_report
    from symfort.sources.printed import page_ranges

    format, selection = _validated(request)
    from_settings(flags)
    pages = () if request.pages is None else page_ranges(request.pages)
    given, ignore = tuple(request.given), tuple(request.ignore)
    options = Options(flags, request.allow_outside, given, ignore, pages)
    for folder in {path.parent for path in request.paths if request.allow_unreadable}:
        options_in(folder, options)  # a slip in the settings must not pass for an unreadable file
    with _progress_bar() as advance:
        reports = check_paths(request.paths, options, advance, on_all_cores=True)
    output, read = request.output, (n for r in reports for n in (r.path, *r.files, *r.consulted))
    if output and real_path(output) in map(real_path, read):
        raise InputError(f"-o {output} would overwrite a document that is being checked")
    for report in (report for report in reports if report.error):
        complain(f"symfort: {printable(report.error)}")
    if selection:
        _explain(reports, selection, format, output)
    elif request.annotate:
        from symfort.reports.highlights import annotated

        show_bytes(annotated(reports), output)
        show(check_report(reports, "text", wants_colour(), request.verbose).decode())
    elif format != "text":
        with in_language(request.language):
            show_bytes(check_report(reports, format, path=output), output)
    elif request.diff:
        _show_patch(reports, request)
    else:
        text = check_report(reports, format, wants_colour() and not output, request.verbose)
        show(text.decode(), output)
    has_failed = request.fix and not _fix(reports, request.unsafe_fixes)
    code = _exit_code(reports, request)
    return 2 if has_failed and code != 1 else code


def _validated(request: _Request) -> tuple[str, "Selection | None"]:
    from symfort.checker.run import STANDARD_INPUT
    from symfort.reports.formats import CHECK_FORMATS, require_sheet

    format = format_for(None if request.diff else request.output, request.format, CHECK_FORMATS)
    require_sheet(format, request.language)
    with speaking(request.language):  # a slip in its name should not wait for a long check
        pass
    _validate_print(request, format)
    if request.fix and STANDARD_INPUT in request.paths:
        raise InputError("--fix needs a file to change; for standard input use --diff")
    if request.unsafe_fixes and not (request.fix or request.diff):
        raise InputError("--unsafe-fixes needs --fix to apply them, or --diff to show them")
    if request.explain is None:
        return format, None
    if request.fix or request.diff or format not in ("text", "json"):
        raise InputError("--explain writes text or json, and cannot go with --fix or --diff")
    from symfort.reports.selection import Selection

    return format, Selection.parse(request.explain)


def _validate_print(request: _Request, format: str) -> None:
    from symfort.sources.documents import is_printed

    printed = list(filter(is_printed, request.paths))
    if (request.fix or request.diff) and printed:
        declined = (
            f"{printed[0]}: a PDF or a Word file is never changed, so --fix and --diff leave it; "
            f"mend its source, or list its errata with -o errata.html"
        )
        if printed == request.paths and not request.allow_unreadable:
            raise InputError(declined)
        complain(f"symfort: {printable(declined)}")
    if request.annotate:
        if [path.suffix.lower() for path in request.paths] != [".pdf"]:
            raise InputError("--annotate takes one PDF")
        if not request.output or format != "pdf" or request.explain is not None:
            raise InputError("--annotate needs a name for the copy, as in -o marked.pdf")


def _explain(
    reports: Sequence["FileReport"], selection: "Selection", format: str, output: Path | None
) -> None:
    from symfort.reports.data import check_data
    from symfort.reports.text import explanation_text

    chosen = selection.of(reports)
    if format == "json":
        show_json(check_data(chosen, explain=True), output)
    if not any(report.findings for report in chosen):
        raise InputError(selection.why_empty(reports))
    if format == "text":
        show(explanation_text(chosen, wants_colour() and not output), output)


def _show_patch(reports: Sequence["FileReport"], request: _Request) -> None:
    from symfort.checker.fixing import mends
    from symfort.reports.patch import patch
    from symfort.reports.words import fixes_text

    mended = list(mends(reports, request.unsafe_fixes))
    data, folder = patch(mended)
    if sys.stdout.isatty() and not request.output:
        lines = data.decode(errors="replace").replace("\r\n", "\n").split("\n")
        show("\n".join(map(printable, lines)))
    else:
        show_bytes(data, request.output)
    if not request.fix:
        fixed = [finding for mend in mended for finding in mend.findings]
        complain(fixes_text(reports, fixed, "the patch fixes", request.unsafe_fixes))
    if folder != real_path("."):
        complain(f"it changes files outside this folder, so apply it in {folder}")


def _fix(reports: Sequence["FileReport"], unsafe: bool) -> bool:
    """A file that cannot be written does not keep the others from being fixed."""
    from symfort.checker.fixing import mends
    from symfort.reports.words import fixes_text

    fixed: list[Finding] = []
    is_done = True
    for mend in mends(reports, unsafe):
        try:
            mend.apply()
            fixed += mend.findings
        except InputError as error:
            complain(f"symfort: {printable(str(error))}")
            is_done = False
    complain(fixes_text(reports, fixed, "fixed", unsafe))
    return is_done


def _exit_code(reports: Sequence["FileReport"], request: _Request) -> int:
    verdicts = {finding.verdict for report in reports for finding in report.findings}
    if "wrong" in verdicts:
        return 1
    has_error = any(report.error for report in reports) and not request.allow_unreadable
    is_empty = verdicts <= {"unread"} and not request.allow_empty
    has_gap = "unread" in verdicts or any(report.omissions for report in reports)
    if has_error or is_empty or (request.strict and has_gap):
        return 2
    return 3 if request.strict and "undecided" in verdicts else 0
