"""Checks one document: from its passages to its findings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from symfort.checker.chain import Chain
from symfort.checker.families import Families, find_families
from symfort.checker.findings import FileReport, Finding
from symfort.checker.names import Names
from symfort.checker.options import Options, Progress
from symfort.checker.reading import Reading, infer_reading, shadowed_operator
from symfort.checker.referee import Referee
from symfort.checker.statements import Statement, read_statements
from symfort.formula.notation import (
    Notation,
    from_settings,
    matrix_order,
)
from symfort.formula.tree import Equation
from symfort.proof.transform import Labelling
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
    stated = from_settings(settings)
    statements = read_statements(passages)
    if not statements:
        has_mathematics = any(passage.kind in ("inline", "display") for passage in passages)
        return FileReport(
            path,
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
        findings += map(_graded, found)
        if progress:
            progress(1 / len(chains))
    inferred = _inferred(reading, families, names)
    shown = Notation(operator="a" if "a" in reading.meaning.operators else "α")
    return FileReport(path, tuple(findings), inferred, shown, files=files)


def _graded(finding: Finding) -> Finding:
    if finding.verdict != "wrong":
        return finding
    has_symbols = bool(finding.refutation and finding.refutation.values)
    rule = (
        "does-not-follow" if finding.uses else "false-identity" if has_symbols else "false-constant"
    )
    return replace(finding, rule=rule, fix_is_safe=bool(finding.fix) and not finding.has_rivals)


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
