"""What every report of a check says in the same words, and in the same order."""

from collections import Counter
from collections.abc import Iterator, Sequence

from symfort.checker.findings import VERDICTS, Edit, FileReport, Finding, Place
from symfort.formula.plain import plain
from symfort.proof.counterexamples import counterexample_text


def in_order(reports: Sequence[FileReport], *kinds: str) -> Iterator[tuple[FileReport, Finding]]:
    """The findings of each kind in turn, from all the files."""
    return ((r, f) for kind in kinds for r in reports for f in r.findings if f.kind == kind)


def counts(reports: Sequence[FileReport]) -> dict[str, int]:
    """The queries are among the undecided."""
    findings = [finding for report in reports for finding in report.findings]
    found = Counter(finding.verdict for finding in findings)
    queries = sum(finding.is_query for finding in findings)
    return {verdict: found[verdict] for verdict in VERDICTS} | {"queries": queries}


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"


def summary(reports: Sequence[FileReport]) -> str:
    found, links = counts(reports), sum(len(report.findings) for report in reports)
    if not links:
        return "Nothing was checked."
    queries = f" ({counted(found['queries'], 'query', 'queries')})" if found["queries"] else ""
    listed = ", ".join(f"{found[v]} {v}" + queries * (v == "undecided") for v in VERDICTS)
    files = sum(bool(report.findings) for report in reports)
    return f"{counted(links, 'link')} in {counted(files, 'file')}: {listed}."


def place_of(place: Finding | Place, column: bool = True) -> str:
    if place.spot:
        return f"{place.path}, {place.spot.words(with_heading=True)}"
    cell = f":cell {place.cell}" if place.cell else ""
    return f"{place.path}{cell}:{place.line}" + (
        f":{place.column}" if column and isinstance(place, Finding) else ""
    )


def is_beside(place: Place, finding: Finding) -> bool:
    return (place.path, place.cell) == (finding.path, finding.cell)


def lines_used(finding: Finding) -> str:
    if finding.spot:
        return "; ".join(dict.fromkeys(p.spot.words() for p in finding.uses if p.spot))
    places = [str(p.line) if is_beside(p, finding) else place_of(p) for p in finding.uses]
    return f"line{'s' * (len(places) > 1)} {', '.join(places)}"


def notation_text(report: FileReport) -> str:
    return "; ".join(
        f"{part} {value if isinstance(value, str) else ' '.join(value)}"
        for part, value in report.inferred.items()
    )


def omissions(report: FileReport) -> list[str]:
    return [
        (f"{o.path}, page {o.page}" if o.page else f"{o.path}:{o.line}") + f": not read: {o.reason}"
        for o in report.omissions
    ]


def sentence(text: str) -> str:
    """With a capital, unless it opens with a symbol, and with a stop, unless it is a question."""
    first = text.partition(" ")[0].rstrip(",:")
    text = text[0].upper() + text[1:] if first.isascii() and first.isalpha() and first[1:] else text
    return text if text.endswith(("?", ".")) else text + "."


def remarks(finding: Finding, report: FileReport) -> Iterator[str]:
    """What the verdict rests on, beside its reason and the lines that it uses."""
    if finding.refutation:
        yield counterexample_text(finding.refutation, report.notation, report.as_typed)
    if finding.known:
        yield (
            f"it is compared with the course's derivation “{finding.known}”"
            if finding.rule
            else (f"it is a known result: see the course's derivation “{finding.known}”")
        )
    if finding.nonzero:
        yield "where " + ", ".join(f"{plain(n, report.notation)} ≠ 0" for n in finding.nonzero)
    for symbol, why in finding.sorts:
        yield f"taking {plain(symbol, report.notation)} as {symbol.sort} ({why})"


def fix_heading(finding: Finding) -> str:
    if finding.has_rivals:
        return "one of several equally good fixes"
    return "should read" if finding.has_safe_fix else "could read"


def edit_text(edit: Edit, finding: Finding) -> str:
    """Print has no lines and no columns."""
    line, column = (
        ("", "") if finding.spot else (f"on line {edit.line}, ", f" at column {edit.column}")
    )
    if edit.old and edit.new:
        return f"{line}put “{edit.new}” for “{edit.old}”"
    change = f"insert “{edit.new}”" if edit.new else f"delete “{edit.old}”"
    return line + change + column


def fixes_text(
    reports: Sequence[FileReport], fixed: Sequence[Finding], verb: str, unsafe: bool
) -> str:
    """What was fixed, and why the rest was left."""
    amiss = [finding for _, finding in in_order(reports, "wrong", "query")]
    found, done = Counter(f.kind for f in amiss), Counter(f.kind for f in fixed)
    parts = [f"{verb} {done['wrong']} of {found['wrong']} errata"]
    if done["query"]:
        parts[0] += f" and {done['query']} of {found['query']} queries"
    if held := sum(bool(f.fix) and not f.has_safe_fix for f in amiss if not unsafe):
        parts.append(f"left {counted(held, 'unsafe fix', 'unsafe fixes')} for --unsafe-fixes")
    if bare := sum(not f.fix for f in amiss if not f.is_query):
        parts.append(f"{counted(bare, 'erratum has', 'errata have')} no fix")
    if failed := sum(bool(f.fix) and (unsafe or f.has_safe_fix) for f in amiss) - len(fixed):
        parts.append(f"{counted(failed, 'fix', 'fixes')} could not be made")
    return "; ".join(parts)
