"""Gathers what one paragraph holds: words, equations, objects that are not read, and asides."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from symfort.sources.word.files import is_on, setting

_OLD_EQUATION = "it is an object of Equation Editor or MathType: convert it to an equation of Word"
_FIELD = "it is an EQ field: type it again as an equation of Word"
_PICTURE = "it is a picture or an object, and no formula in it is read"
_FORMULA_HEIGHT = 900_000  # in Word's units, 2.5 cm; what is taller is taken for a figure
_SIGNS = {"w:tab": " ", "w:br": " ", "w:cr": " ", "w:sym": "·", "w:noBreakHyphen": "-"}


@dataclass
class Formula:
    """Each of its `rows` is the elements of one equation."""

    rows: list[list[Element]]
    is_display: bool


@dataclass(frozen=True)
class Unread:
    reason: str
    may_be_formula: bool = True


Piece = str | Formula | Unread


@dataclass
class Paragraph:
    """`asides` are its text boxes and its references to notes. `lead` is its start in bold."""

    pieces: list[Piece] = field(default_factory=list)
    asides: list[Element] = field(default_factory=list)
    lead: str = ""

    @property
    def text(self) -> str:
        return "".join(piece for piece in self.pieces if isinstance(piece, str))

    def take(self, element: Element) -> None:
        tag = element.tag
        if tag == "w:t" or tag in _SIGNS:
            self._add(_SIGNS.get(tag, element.text or ""))
        elif tag == "m:oMathPara":
            self._add(Formula([[row] for row in element.iter("m:oMath")], True))
        elif tag == "m:oMath":
            self._add(Formula([[element]], False))
        elif tag in ("w:drawing", "w:pict", "w:object", "w:altChunk"):
            self._object(element)
        elif tag in ("w:footnoteReference", "w:endnoteReference"):
            self.asides.append(element)
        elif re.match(r"(?i)\s*EQ\b", element.get("instr") or element.text or ""):
            self._add(Unread(_FIELD))
        elif not tag.endswith("Pr"):
            if tag == "w:r":
                self._note_looks(element)
            for child in element:
                self.take(child)

    def _add(self, piece: Piece) -> None:
        """Equations that touch are one, and displays that touch are rows of one."""
        last = self.pieces[-1] if self.pieces else None
        if isinstance(last, str) and isinstance(piece, str):
            self.pieces[-1] = last + piece
        elif isinstance(last, Formula) and isinstance(piece, Formula) and last.rows:
            if piece.is_display:
                last.rows, last.is_display = last.rows + piece.rows, True
            else:
                last.rows[-1] += piece.rows[0]
        elif piece:
            self.pieces.append(piece)

    def _note_looks(self, run: Element) -> None:
        is_bold = is_on(run, "w:rPr", "w:b") or setting(run, "w:rPr", "w:rStyle") == "Strong"
        if is_bold and len(self.pieces) < 2 and self.text == self.lead:
            self.lead += text_in(run)
        if setting(run, "w:rPr", "w:vertAlign") in ("superscript", "subscript") and text_in(run):
            self._add("^")

    def _object(self, element: Element) -> None:
        own = list(_outside_text_boxes(element))
        boxes = [part for part in own if part.tag == "w:txbxContent"]
        self.asides += boxes
        if any(re.search("Equation|MathType|DSMT", part.get("ProgID", "")) for part in own):
            self._add(Unread(_OLD_EQUATION))
            return
        has_picture = any(part.tag in ("pic", "imagedata", "OLEObject") for part in own)
        if has_picture or not (boxes or any(part.get("hr") for part in own)):
            heights = [part.get("cy", "") for part in own if part.tag == "extent"]
            is_tall = any(h.isdecimal() and int(h[:18]) > _FORMULA_HEIGHT for h in heights)
            self._add(Unread(_PICTURE, not is_tall))


def text_in(element: Element) -> str:
    return "".join(part.text or "" for part in element.iter("w:t"))


def _outside_text_boxes(element: Element) -> Iterator[Element]:
    yield element
    for child in () if element.tag == "w:txbxContent" else element:
        yield from _outside_text_boxes(child)
