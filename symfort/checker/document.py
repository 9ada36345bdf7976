"""Checks one document: from its passages to its findings."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from symfort.checker.binding import Binder
from symfort.checker.findings import FileReport, Finding
from symfort.checker.links import Link, read_links
from symfort.checker.numeric.mentions import mentions_before
from symfort.checker.options import Options, Progress
from symfort.checker.statements import Statement, read_statements
from symfort.checker.verdicts import finding_at, finding_for
from symfort.formula.notation import Notation
from symfort.formula.reader import parse_premises
from symfort.formula.tree import Equation
from symfort.sources.passages import Passage
from symfort.support.files import TextFile


def check_passages(
    path: str,
    passages: Sequence[Passage],
    files: dict[str, TextFile],
    settings: Mapping[str, Any],
    options: Options,
    progress: Progress | None,
) -> FileReport:
    statements = read_statements(passages)
    if not statements:
        has_mathematics = any(passage.kind in ("inline", "display") for passage in passages)
        skipped = (
            "its mathematics holds no equation"
            if has_mathematics
            else "it holds no LaTeX mathematics"
        )
        return FileReport(path, skipped=skipped, files=files)
    given = [
        p for formula in options.given for p, is_near in parse_premises(formula) if not is_near
    ]
    reading, links, premises = read_links(statements, given, settings)
    binder = Binder(
        reading, links, [premise for premise in premises if isinstance(premise, Equation)]
    )
    judged: dict[tuple[int, int], Finding] = {}
    for link, found in _findings(links, binder, mentions_before(links, passages, reading)):
        judged[id(link.statement), link.k] = found
        if progress:
            progress(1 / len(links))
    findings = [
        judged.get((id(statement), k)) or _unread(statement, k)
        for statement in statements
        for k in range(max(1, len(statement.signs)))
    ]
    shown = Notation(operator="a" if "a" in reading.letters.meaning.operators else "α")
    return FileReport(path, tuple(findings), reading.summary(), shown, files=files)


def _findings(
    links: Sequence[Link], binder: Binder, mentions: Mapping[Link, Sequence[Link]]
) -> Iterator[tuple[Link, Finding]]:
    """An internal error costs its one formula, and the check goes on."""
    scope = binder.start
    for link in links:
        try:
            for mention in mentions.get(link, ()):
                binder.search.recall.history.note_data(mention)
            judgement, scope = binder.step(scope, link)
            found = finding_for(judgement, binder)
        except Exception as error:
            if os.environ.get("SYMFORT_DEBUG"):
                raise
            reason = f"internal error, please report it: {type(error).__name__}: {error}"
            found = finding_at(link.statement, link.k, "undecided", reason)
        yield link, found


def _unread(statement: Statement, k: int) -> Finding:
    for member in statement.members[k : k + 2]:
        if error := member.error:
            span = (
                min(error.offset, member.end),
                min(error.offset + 1, max(member.end, error.offset + 1)),
            )
            return finding_at(statement, k, "unread", error.reason, span)
    return finding_at(statement, k, "undecided", "one of its sides stands in the prose")
