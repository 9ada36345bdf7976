"""Chooses the writer for a check's report."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from symfort.checker.findings import FileReport
from symfort.reports.data import check_data
from symfort.reports.text import check_text
from symfort.support.errors import InputError
from symfort.support.files import write_whole

CHECK_FORMATS = ("text", "json", "sarif", "html", "tex", "pdf", "md")
SHEET_FORMATS = ("tex", "pdf", "md")


def require_sheet(format: str, language: object) -> None:
    if language not in (None, "en") and format not in SHEET_FORMATS:
        raise InputError("language: only the errata sheet is translated; choose tex, pdf or md")


def check_report(
    reports: Sequence[FileReport],
    format: str,
    colour: bool = False,
    verbose: bool = False,
    path: Path | None = None,
) -> bytes:
    """LaTeX has crops only if it is bound for a `path`: they go into `figures/` beside it."""
    if format == "text":
        return (check_text(reports, colour, verbose) + "\n").encode()
    if format == "json":
        return (json.dumps(check_data(reports), indent=1) + "\n").encode()
    if format == "sarif":
        from symfort.reports.sarif import sarif

        return (json.dumps(sarif(reports), indent=1) + "\n").encode()
    from symfort.render import markdown, pdf, tex  # a check on every save needs none of these
    from symfort.render.formats import pictures_for_tex
    from symfort.reports import pages
    from symfort.reports.sheet import errata_sheet

    if format == "html":
        return pages.check_html(reports).encode()
    has_folder = path is not None and (path.is_file() or not path.exists())
    sheet = errata_sheet(reports, has_crops=format != "tex" or has_folder)
    if format == "md":
        return markdown.markdown(sheet).encode()
    source, pictures = tex.article(sheet), pictures_for_tex(sheet)
    if format == "pdf":
        return pdf.pdf(source, pictures)
    for name, data in pictures.items() if path else ():
        target = (path or Path()).parent / name
        with suppress(OSError):  # writing the file then says what is amiss
            target.parent.mkdir(exist_ok=True)
        write_whole(target, data)
    return source.encode()
