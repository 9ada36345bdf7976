"""The glyphs and strokes of a page from PDFium, in the order in which they were drawn."""

import ctypes
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pypdfium2
import pypdfium2.raw as raw

from symfort.sources.pdf.boxes import UNKNOWN, Box, Kind
from symfort.sources.pdf.fonts import DELIMITERS, Font, font_named, glyph_of
from symfort.sources.pdf.programs import bracket, named_characters
from symfort.support import limits

_RULE = 1.6  # points; what is thicker is no rule of a formula
_STRETCHED = 1.05  # ems; a bracket that is taller has been sized
_PARKED = 600  # points; slides hide text by setting it further off the page than this
_UNKNOWN = "a glyph in it is not known"


@dataclass
class Ink:
    """`fonts` counts the glyphs of each font, and `hidden` those that are not painted."""

    boxes: list[Box] = field(default_factory=list)
    fonts: Counter[Font] = field(default_factory=Counter)
    hidden: int = 0
    is_pictured: bool = False  # whether one image covers the page
    is_slide: bool = False


@dataclass(slots=True)
class _Run:
    """One operator that shows text."""

    handle: Any
    matrix: pypdfium2.PdfMatrix | None
    boxes: list[Box] = field(default_factory=list)
    font: Font | None = None
    size: float = 0.0
    is_sideways: bool = False


def _address(handle: Any) -> int:
    return ctypes.addressof(handle.contents) if handle else 0


def read_ink(page: pypdfium2.PdfPage) -> Ink:
    sheet = Box("shade", "", *page.get_bbox())
    ink = Ink(is_slide=sheet.width > 1.2 * sheet.height and sheet.height < 450)
    count = raw.FPDFPage_CountObjects(page)
    drawn = list(_objects([raw.FPDFPage_GetObject(page, k) for k in range(count)], None, sheet))
    runs = {_address(run.handle): run for run in drawn if isinstance(run, _Run)}
    text = page.get_textpage()
    try:
        _Glyphs(text.raw).fill(runs)
    finally:
        text.close()
    for thing in drawn:
        if isinstance(thing, Box):
            ink.is_pictured |= thing.text == "image" and _covers(thing, sheet)
            ink.boxes.append(thing)
        elif raw.FPDFTextObj_GetTextRenderMode(thing.handle) == raw.FPDF_TEXTRENDERMODE_INVISIBLE:
            ink.hidden += len(thing.boxes)
        elif thing.font:
            ink.fonts[thing.font] += len(thing.boxes)
            ink.boxes += thing.boxes
        else:  # PDFium leaves out text that is printed over its like
            lost = _bounds("sign", thing.handle, thing.matrix)
            lost.text, lost.doubt = UNKNOWN, _UNKNOWN
            lost.baseline, lost.size = lost.bottom, max(lost.height, 1.0)
            ink.boxes += [lost] * (lost.width > 0 and lost.height > 0)
    ink.boxes = [box for box in ink.boxes if sheet.meets(box, _PARKED, _PARKED)]
    for box in ink.boxes:
        if not sheet.meets(box):
            box.doubt = "it runs off the page"
    return ink


def _covers(box: Box, sheet: Box) -> bool:
    return box.width * box.height > 0.6 * sheet.width * sheet.height


def _bounds(kind: Kind, handle: Any, matrix: pypdfium2.PdfMatrix | None) -> Box:
    sides = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(handle, *sides)
    area = [side.value for side in sides]
    left, bottom, right, top = matrix.on_rect(*area) if matrix else area
    return Box(kind, "", left, bottom, right, top)


def _matrix(handle: Any, outer: pypdfium2.PdfMatrix | None) -> pypdfium2.PdfMatrix:
    found = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(handle, found)
    own = pypdfium2.PdfMatrix.from_raw(found)
    return own.multiply(outer) if outer else own


def _objects(
    handles: list[Any], matrix: pypdfium2.PdfMatrix | None, sheet: Box, depth: int = 0
) -> Iterator[Box | _Run]:
    """An included graphic is one picture, unless it is a whole page."""
    for handle in handles:
        kind = raw.FPDFPageObj_GetType(handle)
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            yield _Run(handle, matrix)
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            yield _path(handle, matrix)
        elif kind == raw.FPDF_PAGEOBJ_FORM:
            box, count = _bounds("picture", handle, matrix), raw.FPDFFormObj_CountObjects(handle)
            inner = [raw.FPDFFormObj_GetObject(handle, k) for k in range(count)]
            kinds = set(map(raw.FPDFPageObj_GetType, inner))
            if kinds <= {raw.FPDF_PAGEOBJ_SHADING, raw.FPDF_PAGEOBJ_FORM} and count < 2:
                box.kind = "shade"
            is_page = len(handles) <= 8 and box.height > 0.3 * sheet.height and count > 20
            is_alone = raw.FPDF_PAGEOBJ_TEXT not in map(raw.FPDFPageObj_GetType, handles[:8])
            if (is_page and is_alone) and depth < limits.NESTING:
                yield from _objects(inner, _matrix(handle, matrix), sheet, depth + 1)
            else:
                yield box
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            box = _bounds("picture", handle, matrix)
            box.text = "image"
            yield _as_rule(box) if min(box.width, box.height) < _RULE else box  # as dvips draws
        else:
            yield _bounds("shade", handle, matrix)


def _as_rule(box: Box) -> Box:
    box.kind = "rule" if box.width > box.height else "post"
    return box


def _path(handle: Any, matrix: pypdfium2.PdfMatrix | None) -> Box:
    box, count = _bounds("drawing", handle, matrix), raw.FPDFPath_CountSegments(handle)
    fill, is_stroked = ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(handle, fill, is_stroked)
    if not is_stroked.value:
        box.kind = "shade"
        return _as_rule(box) if count <= 5 and min(box.width, box.height) < _RULE else box
    if count != 2:
        return box
    place, ends = _matrix(handle, matrix), []
    x, y, width = ctypes.c_float(), ctypes.c_float(), ctypes.c_float()
    for k in (0, 1):
        raw.FPDFPathSegment_GetPoint(raw.FPDFPath_GetPathSegment(handle, k), x, y)
        ends.append(place.on_point(x.value, y.value))
    (left, start), (right, end) = sorted(ends)
    raw.FPDFPageObj_GetStrokeWidth(handle, width)
    half = width.value * max(abs(place.a), abs(place.b)) / 2
    if abs(end - start) < 0.05:
        return Box("rule", "", left, start - half, right, start + half)
    if right - left < 0.05:
        return Box("post", "", left - half, min(start, end), right + half, max(start, end))
    return Box("slant", "", left, start, right, end) if end > start else box


class _Glyphs:
    """A call to PDFium costs more than all else here, so a letter is measured once a page."""

    def __init__(self, text: Any) -> None:
        self._text = text
        self._doubles = [ctypes.c_double() for _ in range(4)]
        self._known: dict[tuple[Font, float, int], Box] = {}
        self._named: dict[int, dict[int, str]] = {}

    def fill(self, runs: dict[int, _Run]) -> None:
        text, (x, y, _, _) = self._text, self._doubles
        for k in range(raw.FPDFText_CountChars(text)):
            code = raw.FPDFText_GetUnicode(text, k)
            if code <= 32 and raw.FPDFText_IsGenerated(text, k):
                continue
            run = runs.get(_address(raw.FPDFText_GetTextObject(text, k)))
            if run is None or 0xDC00 <= code < 0xE000:
                continue
            if 0xD800 <= code < 0xDC00:
                low = raw.FPDFText_GetUnicode(text, k + 1)
                code = 0x10000 + ((code - 0xD800) << 10) + (low & 0x3FF)
            font = run.font or self._describe(run, k)
            raw.FPDFText_GetCharOrigin(text, k, x, y)
            left, baseline = x.value, y.value
            shape = self._known.get((font, run.size, code))
            shape = shape or self._shape(run, font, k, code, left, baseline)
            if shape:
                run.boxes.append(self._placed(shape, left, baseline, run))

    def _describe(self, run: _Run, k: int) -> Font:
        name, matrix = ctypes.create_string_buffer(128), raw.FS_MATRIX()
        raw.FPDFText_GetFontInfo(self._text, k, name, len(name), None)
        raw.FPDFText_GetMatrix(self._text, k, matrix)
        run.font = font_named(name.value.decode("latin-1"))
        run.is_sideways = abs(matrix.b) > 0.01 * abs(matrix.a) or min(matrix.a, matrix.d) <= 0
        scale = max(abs(matrix.d), abs(matrix.b))
        run.size = max(1.0, round(raw.FPDFText_GetFontSize(self._text, k) * scale, 2))
        return run.font

    def _shape(self, run: _Run, font: Font, k: int, code: int, x: float, y: float) -> Box | None:
        """The glyph as if it stood at the origin. A space has none."""
        is_character = code > 0 and not raw.FPDFText_HasUnicodeMapError(self._text, k)
        if is_character and code in (32, 0xA0):
            return None
        kind, text, style = glyph_of(font, code, is_character)
        if text == UNKNOWN and (meant := self._from_program(run, font, code, is_character)):
            kind, text, style = glyph_of(font, ord(meant), True)
        raw.FPDFText_GetCharBox(self._text, k, *self._doubles)
        left, right, bottom, top = (side.value for side in self._doubles)
        if kind != "accent" and text != "\u0338" and not run.is_sideways:
            loose = raw.FS_RECTF()
            raw.FPDFText_GetLooseCharBox(self._text, k, loose)
            left, right = x, max(right, loose.right)
        if text in DELIMITERS and top - bottom > _STRETCHED * run.size and style != "code":
            kind = "tall"
        shape = Box(kind, text, left - x, bottom - y, right - x, top - y, 0, run.size, style)
        if kind in ("letter", "digit") and is_character and not run.is_sideways:
            self._known[font, run.size, code] = shape
        return shape

    def _from_program(self, run: _Run, font: Font, code: int, is_character: bool) -> str:
        program = raw.FPDFTextObj_GetFont(run.handle)
        if is_character:
            return bracket(program, code) if font.layout == "extension" else ""
        if font.name.startswith("LM"):  # TeX always gives these other codes than their own
            return ""
        if (address := _address(program)) not in self._named:
            self._named[address] = named_characters(program)
        return self._named[address].get(code, "")

    @staticmethod
    def _placed(shape: Box, x: float, y: float, run: _Run) -> Box:
        sides = shape.left + x, shape.bottom + y, shape.right + x, shape.top + y
        box = Box(shape.kind, shape.text, *sides, y, shape.size, shape.style)
        if run.is_sideways:
            box.doubt = "it is set at an angle"
        elif shape.text == UNKNOWN:
            box.doubt = _UNKNOWN
        return box
