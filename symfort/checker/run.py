"""Checks files: from their paths to their findings."""

import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from symfort.checker.chain import Chain
from symfort.checker.families import Families, find_families
from symfort.checker.findings import FileReport, Finding
from symfort.checker.names import Names
from symfort.checker.reading import Reading, infer_reading, shadowed_operator
from symfort.checker.referee import Referee
from symfort.checker.statements import Statement, read_statements
from symfort.formula.notation import (
    Notation,
    find_settings,
    from_settings,
    matrix_order,
    merged_settings,
)
from symfort.formula.tree import Equation
from symfort.proof.transform import Labelling
from symfort.sources.documents import documents_in, passages_of
from symfort.support import limits
from symfort.support.errors import InputError
from symfort.support.files import TextFile, decode, read_text

Progress = Callable[[float], None]  # is told each share of one file as it is done
STANDARD_INPUT = "-"


@dataclass(frozen=True)
class Options:
    flags: Mapping[str, Any] = field(default_factory=dict)
    allow_outside: bool = False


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
    stated = from_settings(settings)
    passages, files = passages_of(path, file, options.allow_outside)
    statements = read_statements(passages)
    if not statements:
        has_mathematics = any(passage.kind in ("inline", "display") for passage in passages)
        return FileReport(
            str(path),
            skipped="its mathematics holds no equation"
            if has_mathematics
            else "it holds no LaTeX mathematics",
            files=files,
        )
    reading = infer_reading(statements, settings)
    chains = list(_chains(statements, reading))
    links = [link for chain in chains for link in chain.links()]
    names = Names(links)
    fixed = Labelling.of(stated) if settings.keys() & {"notation", "phases", "sequences"} else None
    resolved = [Equation(*names.resolve(link).node.children) for link in links]
    families = find_families(resolved, fixed, settings.get("scaling") and stated.scaling)
    names.learn_order(links, families)
    names.order = matrix_order(stated) if settings.keys() & {"notation", "order"} else names.order
    for chain in chains:
        chain.names = names
    findings: list[Finding] = []
    for found in Referee(chains, families, names).findings():
        findings += found
        if progress:
            progress(1 / len(chains))
    inferred = _inferred(reading, families, names)
    shown = Notation(operator="a" if "a" in reading.meaning.operators else "α")
    return FileReport(str(path), tuple(findings), inferred, shown, files=files)


def _chains(statements: Sequence[Statement], reading: Reading) -> Iterator[Chain]:
    """The operator's letter may be bound to something else, until the next heading."""
    shadowed: dict[str, int] = {}
    for statement in statements:
        if binding := shadowed_operator(statement, reading.meaning):
            shadowed[binding[0]] = statement.section if binding[1] else -1
        letters = frozenset(
            letter for letter, section in shadowed.items() if section == statement.section
        )
        yield Chain(statement, reading, reading.for_statement(statement, letters))


def _inferred(reading: Reading, families: Families, names: Names) -> dict[str, str | list[str]]:
    sequences = families.labelling.sequences[0]
    return {
        "operator": " and ".join(sorted(reading.meaning.operators)) or "none",
        "phases": list(families.labelling.phases[0]),
        "sequences": list(sequences),
        "order": [sequences[role] for role in names.order],
        "phasor": reading.phasor,
        "conjugate": "bar" if "bar" in reading.meaning.conjugate_marks else reading.conjugate,
        "scaling": families.scaling,
    }
