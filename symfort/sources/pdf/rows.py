"""Cuts a run of boxes into rows, and hangs each script on its base."""

from collections.abc import Sequence

from symfort.sources.pdf.boxes import CLOSERS, OPENERS, SMALLER, Box, around, first_doubt
from symfort.sources.pdf.spelling import spelled
from symfort.support import limits

Row = list[Box]
_UNCLEAR = "it is not clear where a script in it belongs"


def rows_in(boxes: Sequence[Box], depth: int = 0) -> list[Row]:
    rows: list[Row] = []
    scripts: list[Box] = []
    for box in boxes:
        base = rows[-1][-1] if rows else None
        is_level = base is not None and _is_level(base, box)
        # The exponent of a subscript may come to lie on the baseline.
        is_nested = base is not None and scripts and box.size < 0.8 * base.size
        if (
            base
            and (is_nested or not is_level)
            and depth < limits.NESTING
            and _is_script(base, scripts, box)
        ):
            scripts.append(box)
            continue
        if base and scripts:
            rows[-1][-1] = _with_scripts(base, scripts, depth)
            scripts = []
        if base and is_level:
            if box.is_centred and not base.is_centred:
                box.size, box.baseline = base.size, base.baseline
            is_ligature = box.kind == base.kind == "letter" and box.style != "math"
            if box.left < base.left + 0.25 * base.width and not is_ligature:
                box.doubt = box.doubt or "signs in it are printed over each other"
            rows[-1].append(box)
        else:
            rows.append([box])
    if scripts:
        rows[-1][-1] = _with_scripts(rows[-1][-1], scripts, depth)
    return rows


def _is_level(base: Box, box: Box) -> bool:
    size = base.size if base.size > box.size else box.size
    if box.left < base.left - 0.1 * size:
        return False
    if base.is_centred or box.is_centred or (box.size != base.size and _is_sized(base, box)):
        return abs(base.axis - box.axis) < 0.1 * size
    return abs(base.baseline - box.baseline) < 0.06 * size


def _is_sized(*boxes: Box) -> bool:
    """TeX may take a bracket from a larger font, and centre it on the axis."""
    return max(boxes, key=lambda box: box.size).text in OPENERS | CLOSERS


def _is_script(base: Box, scripts: list[Box], box: Box) -> bool:
    size = base.size
    reach = max([script.right for script in scripts], default=base.right)
    overlap = 0.75 * base.width if base.kind == "big" else min(0.35 * size, 0.8 * base.width)
    is_tall = box.is_centred or _is_sized(box)
    goes_on = is_tall and bool(scripts) and abs(box.axis - scripts[-1].axis) < 0.05 * size
    return (
        (box.size <= SMALLER * size or goes_on)
        and base.right - overlap <= box.left <= reach + (0.5 if scripts else 0.3) * size
        and box.top > min(base.bottom, base.baseline) - 0.45 * size
        and box.bottom < max(base.top, base.baseline + 0.7 * size) + 0.45 * size
    )


def _with_scripts(base: Box, scripts: list[Box], depth: int) -> Box:
    above: list[Box] = []
    below: list[Box] = []
    side: list[Box] = []
    for box in scripts:
        is_nested = side and box.size <= SMALLER * side[0].size and box.left > side[-1].left + 0.5
        if not is_nested:
            side = above if box.axis > base.axis else below
        side.append(box)
    whole = around([base, *scripts], base.text)
    whole.kind, whole.style, whole.sub, whole.sup = base.kind, base.style, base.sub, base.sup
    for side in filter(None, (above, below)):
        rows = rows_in(side, depth + 1)
        start = below[-1].right if below and side is above else base.right  # as in {V_a}^2
        is_late = side[0].left > max(start, base.right) + 0.35 * base.size
        is_level = abs(side[0].axis - base.axis) < 0.08 * base.size
        if len(rows) > 1 or is_late or is_level or (base.sup if side is above else base.sub):
            whole.doubt = _UNCLEAR
        whole.doubt = whole.doubt or first_doubt(rows[0])
        text = " ".join(map(spelled, rows))
        whole.sup, whole.sub = (text, whole.sub) if side is above else (whole.sup, text)
    if whole.sub and whole.sup and (r"\overline" in whole.sub or r"\underline" in whole.sup):
        whole.doubt = _UNCLEAR  # it may be a small fraction
    return whole
