"""Every formula of a check by its verdict, as a web page.

Formulas are printed from their trees, so nothing from the author's source becomes markup.
"""

from base64 import b64encode
from collections.abc import Sequence

from symfort.checker.findings import FileReport, Finding, Place
from symfort.formula.latex import latex
from symfort.reports import words
from symfort.reports.crops import crops
from symfort.reports.sheet import repairs_in_words
from symfort.sources.transcripts import Spot


def _crops(report: FileReport) -> dict[Spot, str]:
    """Of what a reader may want to verify: what is amiss, what that rests on, and the unread."""
    shown = [f for f in report.findings if f.kind in ("wrong", "query", "unread")]
    used = {place.line for finding in shown for place in finding.uses}
    shown += [f for f in report.findings if not used.isdisjoint(range(f.line, f.end_line + 1))]
    found = crops(report, (finding.spot for finding in shown))
    return {spot: f"data:image/png;base64,{b64encode(png).decode()}" for spot, png in found.items()}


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
        crops={report.path: _crops(report) for report in reports},
        words=words,
        repairs_in_words=repairs_in_words,
        math=lambda link, report: mathml(latex(link, report.notation)),
    )
