"""The findings of a check as pages: the errata sheet, and every formula by its verdict.

Formulas are printed from their trees, so nothing from the author's source becomes markup.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symfort.checker.findings import FileReport, Finding, Place
from symfort.derivation.steps import Text
from symfort.formula.latex import latex
from symfort.formula.notation import ODI
from symfort.formula.tree import Equation, Node
from symfort.proof.counterexamples import value_tree
from symfort.render.document import Block, Display, Document, Heading, Paragraph, Row
from symfort.reports import words


def errata_sheet(reports: Sequence[FileReport], title: str = "Errata") -> Document:
    amiss = list(words.in_order(reports, "wrong", "query"))
    operator = next((report.notation.operator for report, _ in amiss), "α")
    sheet = Document(title, replace(ODI, operator=operator))
    sheet.blocks.append(Paragraph((words.summary(reports),)))
    sheet.blocks += (block for report, finding in amiss for block in _entry(finding, report))
    for report in reports:
        if report.error or report.skipped:
            cause = report.error or f"{report.path}: {report.skipped}"
            sheet.blocks.append(Paragraph((f"Not checked: {cause}.",)))
        sheet.blocks += (Paragraph((f"{line}.",)) for line in words.omissions(report))
    return sheet


def _entry(finding: Finding, report: FileReport) -> Iterator[Block]:
    yield Heading(3, ("Query: " * finding.is_query + words.place_of(finding, column=False),))
    yield Paragraph(("Printed:" if finding.printed else f"Printed: {finding.source}",))
    if finding.printed:
        yield Display((Row(finding.printed.first, finding.printed.second),))
    if finding.mended:
        yield Paragraph((words.fix_heading(finding).capitalize() + ":",))
        yield Display((Row(finding.mended.first, finding.mended.second),))
    yield from (Paragraph((repair,)) for repair in _repairs_in_words(finding))
    yield Paragraph(_why(finding, report))


def _repairs_in_words(finding: Finding) -> Iterator[str]:
    """Those that have no formula to show for them."""
    unshown = (("Perhaps", () if finding.mended else finding.fix), ("Or", finding.other_fix))
    return (f"{lead}, {'; '.join(map(words.edit_text, fix))}." for lead, fix in unshown if fix)


def _why(finding: Finding, report: FileReport) -> Text:
    notes = [finding.reason, *words.remarks(replace(finding, refutation=None), report)]
    notes += [f"checked against {words.lines_used(finding)}"] if finding.uses else []
    parts: list[str | Node] = [" ".join(words.sentence(note) for note in notes if note) + " "]
    if found := finding.refutation:
        for k, (symbol, value) in enumerate(found.values.items()):
            parts += [", " if k else "With ", Equation(report.as_typed(symbol), value_tree(value))]
        entry = "" if found.entry is None else f" in entry {found.entry + 1}"
        parts += [
            f"{', the' if found.values else 'The'} left side{entry} is ",
            value_tree(found.left, 5),
            " and the right side is ",
            value_tree(found.right, 5),
            ".",
        ]
    return tuple(parts)


def check_html(reports: Sequence[FileReport]) -> str:
    from symfort.render.html import mathml, template  # Jinja2 is slow to import

    anchors: dict[Place, str] = {}
    files: list[tuple[FileReport, list[tuple[str, Finding]]]] = []
    for report in reports:
        entries: list[tuple[str, Finding]] = []
        for finding in report.findings:
            anchor = f"f{len(files)}-{len(entries)}"
            for line in range(finding.line, min(finding.end_line, finding.line + 200) + 1):
                anchors.setdefault(Place(finding.path, finding.cell, line), anchor)
            entries.append((anchor, finding))
        files.append((report, entries))
    return template("findings.html").render(
        title="Checked formulas",
        summary=words.summary(reports),
        files=files,
        anchors=anchors,
        words=words,
        repairs_in_words=_repairs_in_words,
        math=lambda link, report: mathml(latex(link, report.notation)),
    )
