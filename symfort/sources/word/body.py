"""Walks the paragraphs of a Word file in reading order, and writes its transcript."""

import re
from collections import Counter
from dataclasses import replace
from xml.etree.ElementTree import Element

from symfort.sources import outline
from symfort.sources.transcripts import Spot, Transcript
from symfort.sources.word.equations import LINK, ROW, Equation
from symfort.sources.word.files import Package, is_on, setting
from symfort.sources.word.paragraphs import Formula, Paragraph, Piece, Unread, text_in

_NUMBER = re.compile(r"[(\[]([A-Z]?[\d.\-–]+[a-z]?)[)\]]|Eq\w*\.? ?([\d.\-]+)")
_GOES_ON = re.compile(r"\s*[+×·*/^∠]|\s*[−–-]\s*[\d(]|\(?\d|[⁰-⁹²³]")
_LEADS_IN = re.compile(r"(?:[+−×·*/√]\s*|[\d)]|\d\s*[-–]\s*)$")
_CAPTION = re.compile(r"(?i)(fig|tab|abb|slika|рис|таб)\w*\.? ?\d")
_TERM = re.compile(r"(?:[& ]|\\quad|\\[ ,])*[-+±·×⋅∙]")
_LEVELS = tuple("012345678")
_STYLES_DEEP = 12


def read_word(name: str, data: bytes) -> Transcript:
    package = Package(name, data)
    body = package.body()
    walker = _Walker(name, package)
    walker.blocks(body, "")
    return walker.transcript


def _number_in(text: str) -> str:
    found = _NUMBER.fullmatch(text.strip(" \xa0.,;"))
    return found[1] or found[2] if found else ""


class _Walker:
    def __init__(self, name: str, package: Package) -> None:
        self.transcript = Transcript(name)
        self._styles = {style.get("styleId"): style for style in package.related("styles")}
        self._notes = {
            (f"w:{kind}Reference", note.get("id")): note
            for kind in ("footnote", "endnote")
            for note in package.related(kind + "s")
        }
        self._counts = Counter[str]()
        self._spot = Spot()
        self._is_open = False  # whether a display that starts with = has a sure one to go on from

    @property
    def _is_in_note(self) -> bool:
        return bool(self._spot.footnote or self._spot.endnote)

    def blocks(self, parent: Element, number: str) -> None:
        """`number` is that of an equation, where it stands in another cell of a table's row."""
        paragraph = Paragraph()
        for element in parent:
            if element.tag in ("w:p", "m:oMath", "m:oMathPara", "w:altChunk"):
                paragraph.take(element)
                if not is_on(element, "w:pPr", "w:rPr", "w:del"):  # else it runs on into the next
                    self._write(paragraph, element, number)
                    paragraph = Paragraph()
            elif element.tag == "w:tr":
                numbers = (_number_in(text_in(cell)) for cell in element)
                self.blocks(element, next(filter(None, numbers), ""))
            elif not element.tag.endswith("Pr"):
                self.blocks(element, number)
        self._write(paragraph, parent, number)

    def _write(self, paragraph: Paragraph, element: Element, number: str) -> None:
        if any(not isinstance(piece, str) or piece.strip() for piece in paragraph.pieces):
            count = self._spot.paragraph + (not self._is_in_note)
            self._spot = replace(self._spot, paragraph=count)
            self._open(paragraph, element)
            self._content(paragraph.pieces, number)
        for aside in paragraph.asides:
            if aside.tag == "w:txbxContent":
                self.blocks(aside, "")
            elif not self._is_in_note:
                self._note(aside)

    def _note(self, reference: Element) -> None:
        note, outer = self._notes.pop((reference.tag, reference.get("id")), None), self._spot
        if note is not None:
            self._counts[reference.tag] += 1
            count, is_foot = self._counts[reference.tag], "foot" in reference.tag
            self._spot = replace(outer, footnote=count * is_foot, endnote=count * (not is_foot))
            self.blocks(note, "")
            self._spot = outer

    def _property(self, paragraph: Element, *path: str) -> str:
        """A paragraph's own setting, or else that of its style or of one that this is based on."""
        owner: Element | None = paragraph
        for _ in range(_STYLES_DEEP):
            if owner is None:
                break
            name = re.fullmatch(r"(?i)heading ([1-9])", setting(owner, "w:name"))
            if name and path == ("w:outlineLvl",):
                return str(int(name[1]) - 1)
            if value := setting(owner, "w:pPr", *path):
                return value
            style = setting(owner, "w:pPr", "w:pStyle") or setting(owner, "w:basedOn")
            owner = self._styles.get(style)
        return ""

    def _open(self, paragraph: Paragraph, element: Element) -> None:
        title, lead = " ".join(paragraph.text.split()), paragraph.lead.strip()
        level, rank = self._property(element, "w:outlineLvl"), 0
        if level in _LEVELS:
            rank = min(int(level) + 1, outline.SUBPARAGRAPH)
        elif lead == title and 3 < len(title) < 80 and len(paragraph.pieces) == 1:
            rank = 0 if _number_in(title) or _CAPTION.match(title) else outline.RUBRIC
        if outline.is_exercise("", title if rank else lead):
            rank, title = outline.EXERCISE, title if rank else lead
        is_heading = rank and not self._is_in_note
        if is_heading:
            self._spot, self._is_open = replace(self._spot, heading=title), False
        self.transcript.paragraph(self._spot)
        if is_heading:
            self.transcript.heading(title, rank)
        elif self._property(element, "w:numPr", "w:numId") not in ("", "0"):
            depth = self._property(element, "w:numPr", "w:ilvl")
            self.transcript.item(int(depth) + 1 if depth in _LEVELS else 1)
        elif lead:
            self.transcript.lead(lead)

    def _content(self, pieces: list[Piece], number: str) -> None:
        words = [piece for piece in pieces if isinstance(piece, str)]
        number = next(filter(None, map(_number_in, words)), number)
        has_words = any(text.strip(" \xa0.,;") and not _number_in(text) for text in words)
        is_alone = not has_words and len(pieces) == len(words) + 1
        padded: list[Piece] = ["", *pieces, ""]
        for before, piece, after in zip(padded, pieces, padded[2:], strict=False):
            if isinstance(piece, str):
                self.transcript.words("" if _number_in(piece) else piece)
            elif isinstance(piece, Unread):
                self.transcript.line(replace(self._spot, equation=number))
                self.transcript.unread(piece.reason, piece.may_be_formula)
                self._is_open &= not piece.may_be_formula
            else:
                doubt = "" if piece.is_display or is_alone else _doubt_beside(before, after)
                self._formula(piece, piece.is_display or is_alone, doubt, number)

    def _formula(self, formula: Formula, is_display: bool, doubt: str, number: str) -> None:
        equations = list(map(Equation, formula.rows))
        latex = ROW.join(equation.latex for equation in equations)
        doubt = next((equation.doubt for equation in equations if equation.doubt), doubt)
        is_term = is_display and bool(_TERM.match(latex))
        if is_term and doubt and self._is_open:
            self.transcript.doubt_last("it goes on in a formula that was not read")
        is_headless = LINK.match(latex.lstrip("& ")) or (is_term and latex.lstrip()[0] != "-")
        if is_display and is_headless and not self._is_open:
            doubt = doubt or "it goes on from a formula that was not read"
        if is_display or LINK.search(latex):
            self._is_open = is_display and not doubt
        elif doubt:
            self.transcript.words(" … ")
            return
        own = (equation.number for equation in equations if equation.number)
        spot = replace(self._spot, equation=next(own, number * is_display))
        self.transcript.line(spot)
        self.transcript.formula([(latex, spot)], is_display, doubt)


def _doubt_beside(before: Piece, after: Piece) -> str:
    """Authors type part of a formula as text, or paste it as an object."""
    is_typed = isinstance(before, str) and _LEADS_IN.search(before[-40:])
    is_typed = is_typed or (isinstance(after, str) and _GOES_ON.match(after[:40]))
    is_pasted = any(isinstance(p, Unread) and p.may_be_formula for p in (before, after))
    return "it seems to go on outside the equation" if is_typed or is_pasted else ""
