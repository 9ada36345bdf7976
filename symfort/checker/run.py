"""Checks files: from their paths to their findings."""

import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from symfort.checker.document import check_passages
from symfort.checker.findings import FileReport
from symfort.checker.options import Options, Progress
from symfort.formula.notation import (
    find_settings,
    merged_settings,
)
from symfort.sources.documents import documents_in, read_document
from symfort.support import limits
from symfort.support.errors import InputError
from symfort.support.files import TextFile, decode, read_text

STANDARD_INPUT = "-"


def check_paths(
    paths: Sequence[Path],
    options: Options,
    progress: Progress | None = None,
    on_all_cores: bool = False,
) -> list[FileReport]:
    """One report for each file, in the order given. A folder stands for the documents in it."""
    files = [
        file
        for path in paths
        for file in (documents_in(path) or [path] if path.is_dir() else [path])
    ]
    tell = (lambda share: progress(share / len(files))) if progress else None
    cores = min(
        len(files),
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1,
    )
    if on_all_cores and cores > 1 and Path(STANDARD_INPUT) not in files:
        reports = list(_in_parallel(files, options, cores, tell))
    else:
        reports = [check_file(file, options, tell) for file in files]
    return _without_inputs(reports)


def _in_parallel(
    files: list[Path], options: Options, cores: int, progress: Progress | None
) -> Iterator[FileReport]:
    import multiprocessing
    import signal
    from functools import partial

    with multiprocessing.Pool(cores, signal.signal, (signal.SIGINT, signal.SIG_IGN)) as pool:
        for report in pool.imap(partial(check_file, options=options), files):
            if progress:
                progress(1)
            yield report


def _without_inputs(reports: list[FileReport]) -> list[FileReport]:
    """A chapter that another file inputs was checked there, with the macros that it needs."""
    inputs = {Path(name).resolve(): r.path for r in reports for name in r.files if name != r.path}
    roots = {report.path for report in reports if Path(report.path).resolve() not in inputs}
    owners = [inputs.get(Path(report.path).resolve()) for report in reports]
    return [
        FileReport(r.path, skipped=f"it was checked as part of {owner}") if owner in roots else r
        for r, owner in zip(reports, owners, strict=True)
    ]


def check_file(path: Path, options: Options, progress: Progress | None = None) -> FileReport:
    try:
        if path.is_dir():
            return FileReport(
                str(path), skipped="this folder holds no LaTeX, Markdown, reST or notebook file"
            )
        is_piped = str(path) == STANDARD_INPUT
        if is_piped and sys.stdin is None:
            raise InputError("standard input is closed")
        file = (
            decode(sys.stdin.buffer.read(limits.FILE_BYTES + 1), "standard input")
            if is_piped
            else read_text(path)
        )
        return check_text(path, file, options, progress)
    except InputError as error:
        return FileReport(str(path), error=str(error))


def check_text(
    path: Path, file: TextFile, options: Options, progress: Progress | None = None
) -> FileReport:
    settings = merged_settings(find_settings(path.parent), options.flags)
    document = read_document(path, file, options.allow_outside)
    report = check_passages(
        str(path), document.passages, document.files, settings, options, progress
    )
    return replace(report, omissions=document.omissions, consulted=document.consulted)
