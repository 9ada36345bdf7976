"""A copy of a checked PDF, with each erratum and each query highlighted and explained."""

import io
import logging
from collections.abc import Sequence

from pypdf import PdfReader, PdfWriter
from pypdf.annotations import Highlight
from pypdf.errors import DependencyError, PyPdfError
from pypdf.generic import ArrayObject, FloatObject, NameObject, TextStringObject

from symfort.checker.findings import FileReport, Finding
from symfort.formula.plain import plain
from symfort.reports import words
from symfort.reports.crops import original
from symfort.support.errors import InputError

_COLOURS = {"wrong": "ffb0a0", "query": "fff080"}


def annotated(reports: Sequence[FileReport]) -> bytes:
    if len(reports) != 1 or not reports[0].path.lower().endswith(".pdf"):
        raise InputError("only one PDF at a time can be annotated")
    (report,) = reports
    if report.error:
        raise InputError(f"{report.path} was not checked, so no copy of it was written")
    logging.getLogger("pypdf").setLevel(logging.ERROR)  # it remarks on what it has put right
    try:
        reader = PdfReader(io.BytesIO(original(report)))
        if reader.is_encrypted:
            raise PyPdfError("it is protected against changes")
        copy = PdfWriter(clone_from=reader)
        for _, finding in words.in_order(reports, *_COLOURS):
            if finding.spot and finding.spot.area:
                left, bottom, right, top = finding.spot.area
                area = left - 2, bottom - 2, right + 2, top + 2
                copy.add_annotation(finding.spot.page - 1, _highlight(finding, report, area))
        copy.write(stream := io.BytesIO())
    except (PyPdfError, DependencyError) as error:
        raise InputError(f"{report.path}: no annotated copy can be made: {error}") from None
    return stream.getvalue()


def _highlight(
    finding: Finding, report: FileReport, area: tuple[float, float, float, float]
) -> Highlight:
    left, bottom, right, top = area
    corners = ArrayObject(map(FloatObject, (left, top, right, top, left, bottom, right, bottom)))
    mark = Highlight(
        rect=area, quad_points=corners, highlight_color=_COLOURS[finding.kind], printing=True
    )
    mark[NameObject("/T")] = TextStringObject(f"symfort: {finding.kind}")
    mark[NameObject("/Contents")] = TextStringObject(_explanation(finding, report))
    return mark


def _explanation(finding: Finding, report: FileReport) -> str:
    notes = [finding.reason, *words.remarks(finding, report)]
    if finding.uses:
        notes.append(f"checked against {words.lines_used(finding)}")
    for lead, link in (("read as", finding.printed), (words.fix_heading(finding), finding.mended)):
        if link:
            notes.append(f"{lead}: {plain(link, report.notation)}")
    return "\n".join(words.sentence(note) for note in notes if note)
