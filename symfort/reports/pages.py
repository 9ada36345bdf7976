"""The findings of a check as pages: the errata sheet, and every formula by its verdict.

Formulas are printed from their trees, so nothing from the author's source becomes markup.
"""

from collections.abc import Sequence
from dataclasses import replace

from symfort.checker.findings import FileReport, Finding, Place
from symfort.derivation.steps import Text
from symfort.exact.textbook import short_number
from symfort.formula.latex import latex
from symfort.formula.notation import ODI
from symfort.formula.tree import Equation, Node
from symfort.render.document import Display, Document, Heading, Paragraph, Row
from symfort.reports.data import explanation
from symfort.reports.text import lines_used, notation_text, place_of, summary


def errata_sheet(reports: Sequence[FileReport], title: str = "Errata") -> Document:
    sheet = Document(
        title,
        replace(ODI, operator=next((r.notation.operator for r in reports if r.findings), "α")),
    )
    sheet.blocks.append(Paragraph((summary(reports),)))
    for finding in (
        finding for report in reports for finding in report.findings if finding.verdict == "wrong"
    ):
        sheet.blocks.append(Heading(3, (place_of(finding, column=False),)))
        choice = "Could read, among other repairs:" if finding.has_rivals else "Should read:"
        for words, link in (("Printed:", finding.printed), (choice, finding.mended)):
            sheet.blocks += (
                [Paragraph((words,)), Display((Row(link.first, link.second),))] if link else []
            )
        sheet.blocks.append(Paragraph(_why(finding)))
    sheet.blocks += [
        Paragraph((f"Not checked: {r.error or f'{r.path}: {r.skipped}'}.",))
        for r in reports
        if r.error or r.skipped
    ]
    return sheet


def _why(finding: Finding) -> Text:
    words: list[str | Node] = [
        f"Why: {finding.reason}" + f" ({lines_used(finding)})" * bool(finding.uses) + ". "
    ]
    if found := finding.refutation:
        for k, (symbol, value) in enumerate(found.values.items()):
            words += [", " if k else "With ", Equation(symbol, short_number(value))]
        entry = "" if found.entry is None else f" in entry {found.entry + 1}"
        words += [
            f"{', the' if found.values else 'The'} left side{entry} is ",
            short_number(found.left, 5),
            " and the right side is ",
            short_number(found.right, 5),
            ".",
        ]
    return tuple(words)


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
        summary=summary(reports),
        files=files,
        anchors=anchors,
        place_of=place_of,
        explanation=explanation,
        notation_text=notation_text,
        math=lambda link: mathml(latex(link)),
    )
