"""Reads one page into lines, and doubts each formula that has unexplained ink in or near it."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from symfort.sources.pdf.bars import with_bars
from symfort.sources.pdf.boxes import ARROWS, LINKS, PUNCTUATION, SMALLER, Box, around
from symfort.sources.pdf.fences import arranged
from symfort.sources.pdf.prose import LABEL, NUMBER, Line, Phrase, line_of
from symfort.sources.pdf.rows import Row
from symfort.sources.pdf.signs import whole_signs, without_frames

_NOT_TEXT = frozenset({"rule", "post", "slant", "drawing", "shade", "picture"})
_NOT_FOLDED = _NOT_TEXT - {"rule", "slant"}
_NEAR = 0.85  # ems; two columns stand at least one apart
_CROWDED = 1500  # rows; no page of text has as many, and each is compared with all the others
_INTRUDED = "something beside it is not understood"
_VARIANTS = "gjvwy"  # a font may have only these letters, as other shapes of the text's


def lines_on(boxes: list[Box], page: int) -> list[Line]:
    has_math_italic = any(
        box.style == "math"
        and box.kind == "letter"
        and box.text < "{"
        and box.text not in _VARIANTS
        for box in boxes
    )
    boxes = without_frames(_without_specks(_with_bullets(boxes)))
    figures = list(_figures(boxes))
    strokes = [box for box in boxes if box.kind in _NOT_FOLDED]
    folded = with_bars(whole_signs([box for box in boxes if box.kind not in _NOT_FOLDED]))
    strokes += [box for box in folded if box.kind in _NOT_TEXT]
    rows = arranged([box for box in folded if box.kind not in _NOT_TEXT])
    lines: list[Line] = []
    for row in rows:
        last = lines[-1].phrases[-1].boxes if lines and lines[-1].phrases else []
        lines.append(line_of(row, has_math_italic, bool(last) and last[-1].kind == "digit"))
        lines[-1].page = page
    surroundings = _Surroundings(lines, rows, strokes)
    lines = [line for line in lines if not _is_label(line, figures, -0.3, -0.3)]
    for line in lines:
        beside = "it may be the label of a figure" * _is_label(line, figures, 2, 0.5)
        for phrase in line.phrases:
            if phrase.boxes and not phrase.doubt:
                phrase.doubt = beside or surroundings.doubt(phrase, line)
    for above, line in pairwise(lines):  # the further rows of an array that has no brackets
        is_stacked = above.extent.meets(line.extent, 0, 0.8 * line.extent.size)
        is_flush = abs(above.extent.left - line.extent.left) < 0.1
        if is_stacked and is_flush and len(above.phrases) == len(line.phrases) == 1:
            if above.phrases[0].doubt == _INTRUDED:
                line.phrases[0].doubt = line.phrases[0].doubt or _INTRUDED
    return lines


def _with_bullets(boxes: list[Box]) -> list[Box]:
    """Slides number an item in a little square, which then is only a bullet."""
    squares = set()
    for square, digit in pairwise(boxes):
        if square.kind == "shade" and digit.kind == "digit" and square.holds(digit):
            if max(square.width, square.height) < 1.6 * digit.size and digit.size < 9.5:
                digit.kind, digit.text = "sign", "•"
                squares.add(square)
    return [box for box in boxes if box not in squares]


def _without_specks(boxes: list[Box]) -> list[Box]:
    """A drawn angle has a speck that rounds its corner."""
    corners = [box for box in boxes if box.kind == "slant"]

    def is_speck(box: Box) -> bool:
        is_tiny = box.kind in ("shade", "drawing") and max(box.width, box.height) < 1.3
        return is_tiny and any(abs(c.left - box.x) + abs(c.bottom - box.y) < 1 for c in corners)

    return [box for box in boxes if not is_speck(box)] if corners else boxes


def _figures(boxes: Sequence[Box]) -> Iterator[Box]:
    """The extent of each group of strokes that is too rich to be part of a formula or a table."""
    group: list[Box] = []
    extent: Box | None = None
    glyphs = 0
    for box in [*boxes, None]:
        if box is not None and box.kind not in _NOT_TEXT:
            glyphs += 1
            continue
        if box is not None and (box.kind in ("shade", "picture") or _is_frame(box)):
            continue
        if extent and (box is None or glyphs > 40 or not extent.meets(box, 90, 60)):
            drawn = [part for part in group if part.kind in ("drawing", "post")]
            curves = sum(part.kind == "drawing" for part in group)
            if curves >= 2 and len(drawn) >= 3:
                figure = around([part for part in group if part.kind != "rule"])
                yield from [figure] * (min(figure.width, figure.height) > 24)
            group, extent, glyphs = [], None, 0
        if box is not None and (extent or box.kind != "rule"):
            group.append(box)
            extent, glyphs = around([extent or box, box]), glyphs * (box.kind != "drawing")


def _is_frame(box: Box) -> bool:
    return box.kind == "drawing" and box.width > 240


def _is_label(line: Line, figures: list[Box], beside: float, above: float) -> bool:
    """What is written on a figure is passed over, as in a source. Margins are in ems."""
    extent = line.extent
    if line.number or sum(len(phrase.text.split()) for phrase in line.phrases) > 4:
        return False
    return any(
        figure.meets(extent, beside * extent.size, above * extent.size) for figure in figures
    )


class _Surroundings:
    def __init__(self, lines: list[Line], rows: list[Row], strokes: list[Box]) -> None:
        self._rows = dict(zip(lines, rows, strict=True))
        self._strokes = strokes
        self._footnotes = {
            mark.text
            for mark, note in pairwise(lines)
            if len(mark.text) < 3 and mark.extent.size < SMALLER * note.extent.size
            if mark.extent.meets(note.extent, note.extent.size)
        }

    def doubt(self, phrase: Phrase, line: Line) -> str:
        if len(self._rows) > _CROWDED:
            return _INTRUDED
        boxes = phrase.boxes
        whole = around(boxes, like=line.extent)
        size = whole.size
        last = next((box for box in reversed(boxes) if box.text not in PUNCTUATION), boxes[-1])
        if last.sup in self._footnotes:
            return "its last exponent may be the mark of a footnote"
        for stroke in self._strokes:
            if whole.meets(stroke, _NEAR * size, 0.4 * size) and _is_stray(stroke, whole, boxes):
                return "a stroke in or near it is not understood"
        for other, row in self._rows.items():
            if other is not line and whole.meets(other.extent, _NEAR * size, 0.5 * size):
                if _intrudes(other, row, whole, line):
                    return _INTRUDED
        return ""


def _is_stray(stroke: Box, whole: Box, boxes: list[Box]) -> bool:
    size = whole.size
    if stroke.kind in ("shade", "drawing", "picture") and stroke.holds(whole, 0.15 * size):
        return False  # a background or a frame
    if stroke.kind == "rule":  # no bar or mark reaches over a sign of equality
        is_long = stroke.width > 8 * size or stroke.width > whole.width + 0.8 * size
        is_long |= any(stroke.left < box.x < stroke.right for box in boxes if box.text in LINKS)
        is_clear = stroke.y > whole.top or stroke.y < whole.bottom
        return not (is_long and is_clear) and whole.meets(stroke, 0.5 * size, 0.4 * size)
    if stroke.kind == "post" and stroke.bottom <= whole.bottom and stroke.top >= whole.top:
        return any(box.meets(stroke, 0.25 * size) for box in boxes)  # else a rule of a table
    is_small = max(stroke.width, stroke.height) < 1.3 * size
    if stroke.kind in ("shade", "picture") and is_small and stroke.right < whole.left - 0.2 * size:
        return False  # a bullet
    if stroke.kind in ("shade", "picture") and not is_small:
        return any(box.meets(stroke, 0, -0.1 * size) for box in boxes) and not stroke.holds(
            whole, 0.6 * size
        )
    return any(box.meets(stroke, 0.6 * size, 0.25 * size) for box in boxes)


def _intrudes(other: Line, row: Row, whole: Box, line: Line) -> bool:
    size, extent = whole.size, other.extent
    if NUMBER.fullmatch(other.text):
        return False
    if LABEL.fullmatch(other.text + "." * other.text.isdigit()):
        if extent.right < line.extent.left - 0.25 * size:
            return False
    level = [box for box in row if whole.meets(box, _NEAR * size, -0.08 * size)]
    if level:
        nearest = min(level, key=lambda box: abs(box.x - whole.x))
        return not (nearest.text in ARROWS or (nearest.text in ",.;" and len(level) == 1))
    is_slight = extent.size < 0.85 * size or all(box.kind == "accent" for box in row)
    is_words = sum(len(phrase.text.split()) for phrase in other.phrases) > 3
    return is_slight and not is_words and whole.meets(extent, 0, 0.5 * size)
