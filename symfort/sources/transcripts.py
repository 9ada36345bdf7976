"""A PDF or a Word file written out as prose and LaTeX, with the place of each line in print.

The checker reads the transcript as it reads any text, and so knows nothing of pages.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from symfort.sources.passages import Passage, Source
from symfort.support.messages import say

Area = tuple[float, float, float, float]  # left, bottom, right and top, in points
# LaTeX's environment for a matrix, by its brackets
MATRICES = {"()": "pmatrix", "[]": "bmatrix", "{}": "Bmatrix", "||": "vmatrix", "‖‖": "Vmatrix"}
_MARKUP = re.compile(r"[\\$%*{}`\s\x00-\x1f]+")


@dataclass(frozen=True, slots=True)
class Spot:
    """Where a line stands: on a `page` of a PDF, or in a `paragraph` of a Word file.

    `equation` is the number printed beside it. A note has the paragraph that refers to it.
    """

    page: int = 0
    area: Area | None = None
    paragraph: int = 0
    heading: str = ""
    equation: str = ""
    footnote: int = 0
    endnote: int = 0

    def words(self, with_heading: bool = False) -> str:
        """
        >>> Spot(page=45, equation="3.2").words()
        'page 45, equation (3.2)'
        """
        place = say("page {number}", number=self.page)
        if not self.page:
            place = say("paragraph {number}", number=self.paragraph)
        if self.heading and with_heading and not self.page:
            place = say("“{heading}”, {place}", heading=self.heading[:60], place=place)
        if self.footnote:
            place = say("{place}, footnote {number}", place=place, number=self.footnote)
        if self.endnote:
            place = say("{place}, endnote {number}", place=place, number=self.endnote)
        if self.equation:
            place = say("{place}, equation ({number})", place=place, number=self.equation)
        return place


class Transcript:
    """`spots` has one entry for each line of the text.

    `doubts` has the line of each formula that is unread, with as much of it as was made out.
    """

    def __init__(self, path: str) -> None:
        self._source = Source(path, "")
        self._pieces: list[str] = []
        self._length = 0
        self._passages: list[Passage] = []
        self.spots: list[Spot] = []
        self.doubts: list[tuple[int, str]] = []

    def _write(self, text: str) -> None:
        self._pieces.append(text)
        self._length += len(text)

    def _mark(
        self, kind: Literal["heading", "item", "problem"], start: int, text: str, level: int = 0
    ) -> None:
        self._passages.append(Passage(kind, self._source, start, self._length, {}, text, level))

    def line(self, spot: Spot) -> None:
        self._write("\n" * bool(self.spots))
        self.spots.append(spot)

    def paragraph(self, spot: Spot) -> None:
        self.line(spot)
        self.line(spot)

    def words(self, text: str) -> None:
        self._write(_MARKUP.sub(" ", text))

    def lead(self, text: str) -> None:
        """Words in bold at the start of a paragraph."""
        self._write(f"**{_MARKUP.sub(' ', text).strip()}** ")

    def heading(self, title: str, level: int) -> None:
        self._mark("heading", self._length, title, level)

    def item(self, depth: int) -> None:
        self._mark("item", self._length, "", depth)

    def formula(self, rows: Sequence[tuple[str, Spot]], is_display: bool, doubt: str = "") -> None:
        """Each row but the first opens a line. With a `doubt`, the formula is left unread."""
        self._write(r"\[ " if is_display else "$")
        start = self._length
        for k, (latex, spot) in enumerate(rows):
            if k:
                self.line(spot)
            self._write(" ".join(latex.split()))
        if doubt:
            self._mark("problem", start, doubt)
            self.doubts.append((len(self.spots), rows[0][0]))
        else:
            kind: Literal["display", "inline"] = "display" if is_display else "inline"
            self._passages.append(Passage(kind, self._source, start, self._length))
        self._write(r" \]" if is_display else "$")

    def doubt_last(self, doubt: str) -> None:
        """Leave the last display unread after all."""
        k = max(k for k, passage in enumerate(self._passages) if passage.kind == "display")
        self._passages[k] = replace(self._passages[k], kind="problem", text=doubt)
        self.doubts.append((len(self.spots), ""))

    def unread(self, reason: str, may_be_formula: bool) -> None:
        """Something of which nothing can be made out."""
        self._write("[…]")
        self._mark("problem", self._length - len("[…]"), reason)
        self.doubts += [(len(self.spots), "")] * may_be_formula

    def finished(self) -> tuple[Source, list[Passage]]:
        if len(self._source.text) < self._length:
            self._source.text = self._source.masked = "".join(self._pieces)
        return self._source, self._passages
