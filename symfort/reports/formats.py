"""Chooses the writer for a check's report."""

import json
from collections.abc import Sequence

from symfort.checker.findings import FileReport
from symfort.reports.data import check_data
from symfort.reports.text import check_text
from symfort.support.errors import InputError

CHECK_FORMATS = ("text", "json", "sarif", "html", "tex", "pdf", "md")
SHEET_FORMATS = ("tex", "pdf", "md")


def require_sheet(format: str, language: object) -> None:
    if language not in (None, "en") and format not in SHEET_FORMATS:
        raise InputError("language: only the errata sheet is translated; choose tex, pdf or md")


def check_report(
    reports: Sequence[FileReport], format: str, colour: bool = False, verbose: bool = False
) -> bytes:
    if format == "text":
        return (check_text(reports, colour, verbose) + "\n").encode()
    if format == "json":
        return (json.dumps(check_data(reports), indent=1) + "\n").encode()
    if format == "sarif":
        from symfort.reports.sarif import sarif

        return (json.dumps(sarif(reports), indent=1) + "\n").encode()
    from symfort.render import markdown, pdf, tex  # a check on every save needs none of these
    from symfort.reports import pages
    from symfort.reports.sheet import errata_sheet

    if format == "html":
        return pages.check_html(reports).encode()
    sheet = errata_sheet(reports)
    if format == "md":
        return markdown.markdown(sheet).encode()
    return pdf.pdf(tex.article(sheet)) if format == "pdf" else tex.article(sheet).encode()
