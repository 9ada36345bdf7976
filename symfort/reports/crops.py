"""Pictures of the formulas of a PDF as they are printed, to set beside what was read."""

import hashlib
import io
from collections.abc import Iterable
from contextlib import closing
from itertools import groupby
from pathlib import Path

from symfort.checker.findings import FileReport
from symfort.sources.printed import printed_bytes
from symfort.sources.transcripts import Spot
from symfort.support.errors import InputError

SCALE = 3  # pixels for each point
_MARGIN = 5  # points, so that what stands near a formula shows too


def original(report: FileReport) -> bytes:
    """The PDF that a report is on, as it was when it was checked."""
    data = printed_bytes(Path(report.path))
    if hashlib.sha256(data).hexdigest() != report.digest:
        raise InputError(f"{report.path}: it has changed since it was checked; check it again")
    return data


def crops(report: FileReport, spots: Iterable[Spot | None], width: float = 0) -> dict[Spot, bytes]:
    """A PNG for each spot that lies on a page. A narrow one is padded to `width` points."""
    wanted = sorted({spot for spot in spots if spot and spot.area}, key=lambda spot: spot.page)
    if not wanted:
        return {}
    from PIL import ImageOps

    from symfort.sources.pdf.files import opened

    found = {}
    with opened(report.path, original(report)) as document:
        for number, group in groupby(wanted, lambda spot: spot.page):
            with closing(document[number - 1]) as page:
                page.set_rotation(0)
                x, y, x_end, y_end = page.get_bbox()
                for spot in group:
                    left, bottom, right, top = spot.area or (x, y, x_end, y_end)
                    cuts = left - x, bottom - y, x_end - right, y_end - top
                    crop = [max(0, cut - _MARGIN) for cut in cuts]
                    scale = min(SCALE, 4000 / max(right - left, top - bottom, 1))
                    image = page.render(scale, crop=crop).to_pil()
                    padding = max(0, round(width * SCALE - image.width) // 2)
                    image = ImageOps.expand(image, (padding, 0), "white")
                    image.save(stream := io.BytesIO(), "png", dpi=(72 * SCALE,) * 2)
                    found[spot] = stream.getvalue()
    return found
