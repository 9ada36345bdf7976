"""Opens a PDF, refuses those that cannot be read, and says which kind each is."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager

import pypdfium2
import pypdfium2.raw as raw

from symfort.sources.pdf.flow import Page, transcribe
from symfort.sources.pdf.fonts import Font, is_of_tex
from symfort.sources.pdf.ink import Ink, read_ink
from symfort.sources.pdf.pages import lines_on
from symfort.sources.shelf import Omission
from symfort.sources.transcripts import Transcript
from symfort.support import limits
from symfort.support.errors import InputError

_BY_TEX = re.compile(r"TeX|dvips|dvipdf|Tectonic")
_BY_WORD = re.compile(r"\bWord\b|Microsoft|PScript5|LibreOffice|OpenOffice")
_INSTEAD = "give its LaTeX or Word source, or a PDF that TeX made from it"


@contextmanager
def opened(name: str, data: bytes) -> Iterator[pypdfium2.PdfDocument]:
    if b"%%EOF" not in data[-4096:]:
        raise InputError(f"{name}: this PDF is cut off before its end; copy or download it again")
    try:
        with closing(pypdfium2.PdfDocument(data)) as document:
            yield document
    except pypdfium2.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise InputError(
                f"{name}: this PDF is encrypted; save a copy with no password, and give that"
            ) from None
        raise InputError(f"{name}: this PDF is damaged, and cannot be opened") from None


def read_pdf(
    name: str, data: bytes, chosen: Sequence[range], progress: Callable[[float], None] | None
) -> tuple[Transcript, list[Omission]]:
    """`chosen` are ranges of pages, from 1. With none, every page is read."""
    with opened(name, data) as document:
        makers = " ".join(_metadata(document, key) for key in ("Creator", "Producer"))
        if _BY_WORD.search(makers) and not _BY_TEX.search(makers):
            raise InputError(
                f"{name}: this PDF was made by Word or its like, which keeps no structure of a "
                f"formula; give the .docx file"
            )
        count, pages, omissions, fonts = len(document), [], [], Counter[Font]()
        numbers = _numbers(name, chosen, count)
        for number in numbers:
            with closing(document[number - 1]) as sheet:
                ink = read_ink(sheet)
            fonts += ink.fonts
            if reason := _why_unreadable(ink):
                omissions.append(Omission(name, 0, reason, number))
            lines = [] if reason else lines_on(ink.boxes, number)
            pages.append(Page(number, lines, ink.is_slide))
            if progress:
                progress(1 / len(numbers))
    _refuse_if_foreign(name, makers, fonts, omissions, pages)
    return transcribe(name, pages, count), omissions


def _metadata(document: pypdfium2.PdfDocument, key: str) -> str:
    try:
        return str(document.get_metadata_value(key))
    except UnicodeError:
        return ""


def _numbers(name: str, chosen: Sequence[range], count: int) -> list[int]:
    if late := [span.start for span in chosen if span.start > count]:
        raise InputError(f"{name}: there is no page {late[0]}; it has {count}")
    numbers = [n for n in range(1, count + 1) if not chosen or any(n in span for span in chosen)]
    if len(numbers) > limits.PAGES:
        raise InputError(f"{name}: more than the limit of {limits.PAGES} pages; use --pages")
    return numbers


_SCAN = "it is a scan, whose formulas no OCR reads surely"
_BITMAPS = "it is set in bitmap fonts, which do not say what their glyphs are"


def _why_unreadable(ink: Ink) -> str:
    glyphs = ink.fonts.total()
    if ink.is_pictured and (ink.hidden > glyphs or not glyphs):
        return _SCAN
    if 2 * sum(count for font, count in ink.fonts.items() if not font.name) > glyphs:
        return _BITMAPS
    if len(ink.boxes) > limits.PAGE_MARKS:
        return f"it has more than the limit of {limits.PAGE_MARKS} glyphs and strokes"
    return ""


def _refuse_if_foreign(
    name: str, makers: str, fonts: Counter[Font], omissions: list[Omission], pages: list[Page]
) -> None:
    reasons = Counter(omission.reason for omission in omissions)
    is_empty = not any(page.lines for page in pages)
    if reasons[_SCAN] and is_empty:
        raise InputError(f"{name}: {_SCAN}; {_INSTEAD}")
    if reasons[_BITMAPS] and (is_empty or 2 * reasons[_BITMAPS] > len(pages)):
        raise InputError(
            f"{name}: {_BITMAPS}; give its LaTeX source, or compile that again with "
            f"\\usepackage{{lmodern}}"
        )
    if fonts and not (_BY_TEX.search(makers) or any(map(is_of_tex, fonts))):
        is_word = any("CambriaMath" in font.name for font in fonts)
        maker = "Word" if is_word else "another program than TeX"
        raise InputError(f"{name}: this PDF was made by {maker}, so it is not read; {_INSTEAD}")
