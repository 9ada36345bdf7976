"""Checks files: from their paths to their findings."""

import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from symfort.checker.document import check_passages
from symfort.checker.findings import FileReport, Finding, withdrawn, without_fixes
from symfort.checker.in_print import placed
from symfort.checker.options import Options, Progress
from symfort.formula.notation import find_ignored, find_settings, merged_settings
from symfort.sources.documents import documents_in, is_printed, kind_of, read_document
from symfort.sources.passages import Source
from symfort.sources.printed import printed_bytes, read_printed
from symfort.support import limits
from symfort.support.errors import InputError, breakdown
from symfort.support.files import TextFile, decode, read_text, real_path

STANDARD_INPUT = Path("-")


def check_paths(
    paths: Sequence[Path],
    options: Options,
    progress: Progress | None = None,
    on_all_cores: bool = False,
) -> list[FileReport]:
    """One report for each file, in the order given. A folder stands for the documents in it.

    A chapter that another file inputs is checked there, with the lines that lead up to it.
    """
    files = [file for path in paths for file in documents_in(path) or [path]]
    if options.pages and not any(file.suffix.lower() == ".pdf" for file in files):
        raise InputError("pages: they can be chosen only in a PDF, and none was given")
    if len(files) == 1:
        return [check_file(files[0], options, progress)]
    distinct = list(dict.fromkeys(files))
    tell = (lambda share: progress(share / len(distinct))) if progress else None
    check = partial(_in_workers if on_all_cores else _in_turn, options=options, progress=tell)
    reports = dict(check([file for file in distinct if not _is_chapter(file)]))
    owners = _owners(reports)
    reports |= check([f for f in distinct if f not in reports and real_path(f) not in owners])
    owners = _owners(reports)
    return [
        FileReport(str(file), skipped=f"it was checked as part of {owner}")
        if (owner := owners.get(real_path(file)))
        else reports[file]
        for file in files
    ]


def _is_chapter(path: Path) -> bool:
    if kind_of(path) != "tex":
        return False
    from symfort.sources.tex_inputs import is_chapter, text_or_nothing

    return is_chapter(text_or_nothing(path))


def _owners(reports: dict[Path, FileReport]) -> dict[Path, str]:
    """For each input, a document that holds it. Of two that input each other, the first stands."""
    owners: dict[Path, str] = {}
    for path, report in reports.items():
        if real_path(path) not in owners:
            owners |= {real_path(name): report.path for name in report.files if name != report.path}
    return owners


def _in_turn(
    files: list[Path], options: Options, progress: Progress | None
) -> Iterator[tuple[Path, FileReport]]:
    return ((file, check_file(file, options, progress)) for file in files)


def _in_workers(
    files: list[Path], options: Options, progress: Progress | None
) -> Iterator[tuple[Path, FileReport]]:
    from symfort.support.workers import Loss, as_done, cores

    named = [file for file in files if file != STANDARD_INPUT]
    done = {}
    for file, report in as_done(partial(check_file, options=options), named, cores()):
        done[file] = _failed(file, report.cause) if isinstance(report, Loss) else report
        if progress:
            progress(1)
    return ((file, done.get(file) or check_file(file, options, progress)) for file in files)


def _failed(path: Path, cause: str) -> FileReport:
    return FileReport(str(path), error=f"{path}: the check stopped: {cause}")


def check_file(path: Path, options: Options, progress: Progress | None = None) -> FileReport:
    """Whatever goes wrong is an error of this one file."""
    try:
        if os.path.isdir(path):
            reason = "this folder holds no LaTeX, Markdown, reST, notebook, PDF or Word file"
            return FileReport(str(path), skipped=reason)
        if is_printed(path):
            return check_printed(path, printed_bytes(path), options, progress)
        return check_text(path, _read(path), options, progress)
    except InputError as error:
        return FileReport(str(path), error=str(error))
    except Exception as error:
        return _failed(path, breakdown(error))


def _read(path: Path) -> TextFile:
    if path != STANDARD_INPUT:
        may_hold_outputs = kind_of(path) in ("ipynb", None)
        return read_text(path, limits.FILE_BYTES if may_hold_outputs else limits.TEXT_BYTES)
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return decode(sys.stdin.buffer.read(limits.FILE_BYTES + 1), "standard input")


def options_in(folder: Path, options: Options) -> Options:
    """The options with what the folder's `symfort.toml` adds."""
    flags = merged_settings(find_settings(folder), options.flags)
    settings_file, ignored = find_ignored(folder)
    try:
        return replace(options, flags=flags, ignore=(*options.ignore, *ignored))
    except InputError as error:
        raise InputError(f"{settings_file}: ignore: {error}") from None


def check_text(
    path: Path, file: TextFile, options: Options, progress: Progress | None = None
) -> FileReport:
    options = options_in(path.parent, options)
    document = read_document(path, file, options.allow_outside)
    passages = document.passages
    report = check_passages(str(path), passages, document.files, options.flags, options, progress)
    sources = {(p.source.path, p.source.cell): p.source for p in passages}
    findings = (
        _spared(_heeded(f, options), sources.get((f.path, f.cell))) for f in report.findings
    )
    return replace(
        report, findings=tuple(findings), consulted=document.consulted, omissions=document.omissions
    )


def check_printed(
    path: Path, data: bytes, options: Options, progress: Progress | None = None
) -> FileReport:
    """A PDF or a Word file. Reading it is the first half of the work."""
    from hashlib import sha256

    options = options_in(path.parent, options)
    half = (lambda share: progress(share / 2)) if progress else None
    transcript, omissions = read_printed(path, data, options.pages, half)
    report = check_passages(str(path), transcript.finished()[1], {}, options.flags, options, half)
    return replace(
        report,
        findings=tuple(placed(_heeded(f, options), transcript) for f in report.findings),
        skipped=report.skipped and "no equation was found in it",
        omissions=tuple(omissions),
        digest=sha256(data).hexdigest(),
    )


def _heeded(finding: Finding, options: Options) -> Finding:
    if finding.rule not in options.ignore:
        return finding
    return withdrawn(finding, f"the rule {finding.rule} is ignored: {finding.reason}")


def _spared(finding: Finding, source: Source | None) -> Finding:
    """No fix is offered that would change code or swallow a comment."""
    for edit in (*finding.fix, *finding.other_fix):
        start = source.offset(edit.line, edit.column) if source else 0
        if not source or not source.may_edit(start, start + len(edit.old)):
            return without_fixes(finding)
    return finding
