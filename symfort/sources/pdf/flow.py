"""From the lines of all the pages to one transcript, with its headings and its lists."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from symfort.sources import outline
from symfort.sources.pdf import formulas
from symfort.sources.pdf.boxes import ARROWS, OPERATORS, RELATIONS, around
from symfort.sources.pdf.formulas import BROKEN, Formula, Part
from symfort.sources.pdf.prose import LABEL, Line
from symfort.sources.transcripts import Spot, Transcript

_SECTION = re.compile(r"(?:\d{1,2}|[A-Z])((?:\.\d{1,2})*)\.? ")
_CONTINUED = re.compile(r"(?i)\s*(\(cont\w*\.?\)|\(?[IVX]+\)?|\(\d+\))$")
_CUT = "it may go on outside the pages that were chosen"


@dataclass
class Page:
    number: int
    lines: list[Line]
    is_slide: bool


def transcribe(path: str, pages: Sequence[Page], count: int) -> Transcript:
    """`count` is the number of pages in the file."""
    sizes = Counter[float]()
    for line in (line for page in pages for line in page.lines):
        sizes[round(line.extent.size, 1)] += len(line.text)
    body = max(sizes, key=lambda size: sizes[size], default=10.0)
    chosen = {page.number for page in pages}
    flow = _Flow()
    for page in _without_overlays(pages, body):
        lines = _without_furniture(page.lines, body)
        if page.number > 1 and page.number - 1 not in chosen:
            flow.cut(before=not page.is_slide)
        if page.is_slide and lines:
            flow.frame(lines[0], _title(page, body))
        for line in lines:
            flow.add(line, 0 if page.is_slide else _rank(line, body))
        if page.number < count and page.number + 1 not in chosen and not page.is_slide:
            flow.cut(before=False)
    return _Writer(path).written(flow.entries)


def _has_link(line: Line) -> bool:
    return any(formulas.has_link(phrase.boxes) for phrase in line.phrases)


def _title(page: Page, body: float) -> str:
    large = (line.text for line in page.lines[:12] if line.extent.size > 1.08 * body)
    return _CONTINUED.sub("", next(large, ""))


def _without_overlays(pages: Sequence[Page], body: float) -> Iterator[Page]:
    """A slide that is uncovered step by step is read once, when it is whole."""

    def shown(page: Page) -> set[tuple[str, int]]:
        return {(line.text, round(line.extent.left)) for line in page.lines if _has_link(line)}

    for page, following in pairwise([*pages, None]):
        assert page is not None
        is_step = page.is_slide and following and _title(page, body) == _title(following, body)
        if not (is_step and following and shown(page) and shown(page) <= shown(following)):
            yield page


def _without_furniture(lines: list[Line], body: float) -> list[Line]:
    """A running head or a page number stands clear of the text, above or below all of it."""
    for side in (1, -1):
        ordered = sorted(lines, key=lambda line: -side * line.extent.y)
        edge = [line for line in ordered if abs(line.extent.y - ordered[0].extent.y) < body / 2]
        if len(edge) == len(lines):
            break
        text, inner = " ".join(line.text for line in edge), ordered[len(edge)].extent
        is_clear = not edge[0].extent.meets(inner, 1e4, 0.9 * body)
        is_plain = not set(text) & (RELATIONS | OPERATORS - {"/"}) and "\\frac" not in text
        is_running = re.search(r"^\d+\b|\b\d+$|^[ivxl]+$", text) or (side == 1 and text.isupper())
        if (
            (is_clear or edge[0].extent.size < 0.7 * body)
            and is_plain
            and is_running
            and not any(_rank(line, body) for line in edge)
        ):
            lines = [line for line in lines if line not in edge]
    return lines


def _rank(line: Line, body: float) -> int:
    """The rank of a heading, or 0 for any other line."""
    has_words = any(len(phrase.text) > 2 for phrase in line.phrases)
    scale = line.extent.size / body
    is_bold = bool(line.lead) and len(line.lead) + len(line.label) + 1 >= len(line.text)
    if not has_words or _has_link(line) or not (scale > 1.13 or is_bold):
        return 0
    if outline.is_exercise("", line.text):
        return outline.EXERCISE
    if numbered := _SECTION.match(line.text):
        return min(2 + numbered[1].count("."), outline.SUBPARAGRAPH)
    return 1 if scale > 1.65 else 2 if scale > 1.3 else 3 if scale > 1.13 else outline.RUBRIC


@dataclass
class _Entry:
    """One line of print. A formula stands in the entry of the line on which it starts."""

    line: Line
    content: list[Formula | str]
    rank: int = 0
    title: str = ""


class _Flow:
    def __init__(self) -> None:
        self.entries: list[_Entry] = []
        self._open: Formula | None = None  # the next line may continue it
        self._last: Formula | None = None  # the last display or equation
        self._dangling: Line | None = None  # where a formula lost its end to a footnote or a float
        self._is_cut = False
        self._frame = ""

    def frame(self, line: Line, title: str) -> None:
        if not title or title != self._frame:
            self.entries.append(_Entry(line, [], outline.FRAME, title))
            self._last = None
        self._frame, self._open = title, None

    def cut(self, before: bool) -> None:
        if self._open and self._open.parts[-1].boxes[-1].text != ".":
            self._open.doubt = self._open.doubt or _CUT
        self._open, self._last, self._is_cut = None, None, before

    def add(self, line: Line, rank: int) -> None:
        if not line.phrases:
            if line.number and self._last:
                self._last.numbers.setdefault(self._last.parts[-1].line, line.number)
            return
        earlier, self._open = self._open, None
        entry = _Entry(line, [], rank, line.text)
        self.entries.append(entry)
        if rank:
            self._last = self._dangling = None
        for k, phrase in enumerate(line.phrases):
            if not phrase.boxes:
                entry.content.append(phrase.text)
                self._open = self._open if self._open and self._open.is_display else None
                continue
            if not k and earlier and formulas.goes_on(earlier, phrase, line):
                formulas.extend(earlier, phrase, line)
                formula, earlier = earlier, None
            else:
                formula = Formula([Part(phrase.boxes, line)], phrase.is_set_off, phrase.doubt)
                entry.content.append(formula)
                if not k and earlier and formulas.may_go_on(earlier, phrase, line):
                    earlier.doubt = earlier.doubt or BROKEN
                self._begin(formula, starts_line=not k and not line.label)
            if formula.is_display or not self._open:
                self._open = formula
            if formula.is_display or formula.is_statement:
                self._last = formula
        if earlier and earlier.parts[-1].boxes[-1].text in OPERATORS:
            last = earlier.parts[-1].line
            if line.extent.size < last.extent.size or formulas.is_turned(last, line):
                self._dangling = last
        self._is_cut = False

    def _begin(self, formula: Formula, starts_line: bool) -> None:
        """Doubt a formula that may be the rest of another, and that other too."""
        (boxes, line), last = formula.parts[0], self._last
        is_away = last is not None and last.parts[-1].line.page != line.page
        if starts_line and self._is_cut:
            formula.doubt = formula.doubt or _CUT
        if starts_line and self._dangling and formulas.is_turned(self._dangling, line):
            formula.doubt = formula.doubt or BROKEN * (line.page <= self._dangling.page + 1)
            self._dangling = None
        if formulas.starts_with_term(boxes) and (formula.is_display or formula.is_statement):
            formula.doubt = formula.doubt or BROKEN
            if last and starts_line and (boxes[0].text != "−" or is_away):
                last.doubt = last.doubt or BROKEN
        elif formula.is_display and boxes[0].text in RELATIONS - ARROWS:
            if not (last and last.is_display and not last.doubt and starts_line):
                formula.doubt = formula.doubt or BROKEN


class _Writer:
    def __init__(self, path: str) -> None:
        self._transcript = Transcript(path)
        self._heading = ""
        self._margins: list[float] = []  # of the labels of the open lists

    def written(self, entries: list[_Entry]) -> Transcript:
        transcript, above = self._transcript, None
        for entry in entries:
            line = entry.line
            self._heading = entry.title if entry.rank else self._heading
            spot = Spot(line.page, line.extent.area, heading=self._heading)
            is_apart = above is None or not above.extent.meets(
                line.extent, 1e4, 0.7 * line.extent.size
            )
            opens = is_apart or line.label or line.lead
            (transcript.paragraph if opens else transcript.line)(spot)
            if entry.rank:
                transcript.heading(entry.title, entry.rank)
                self._margins = []
            else:
                self._opening(line, is_apart or bool(above and above.text.endswith((".", ":"))))
            for content in entry.content:
                self._content(content)
            above = line
        return transcript

    def _opening(self, line: Line, starts_paragraph: bool) -> None:
        if line.label or (len(line.text) == 1 and LABEL.fullmatch(line.text)):
            left = line.extent.left
            self._margins = [x for x in self._margins if x < left - line.extent.size] + [left]
            self._transcript.item(len(self._margins))
        elif line.lead and starts_paragraph:
            if outline.is_exercise("", line.lead):
                self._transcript.heading(line.lead, outline.EXERCISE)
            self._transcript.lead(line.lead)

    def _content(self, content: Formula | str) -> None:
        if isinstance(content, str):
            self._transcript.words(f" {content} ")
            return
        for piece in [content] if content.is_display else formulas.in_prose(content):
            if isinstance(piece, str):
                self._transcript.words(piece)
            else:
                self._formula(piece)

    def _formula(self, formula: Formula) -> None:
        doubt = formula.doubt or formulas.doubt_of_cells(formula)
        if not formula.is_statement:
            if doubt or not any(box.kind != "digit" and box.text != "." for box in formula.boxes):
                self._transcript.words(" … " if doubt else "".join(formula.rows()))
                return
        numbers = [formula.numbers.get(line, line.number) for _, line in formula.parts]
        spots = [
            Spot(
                line.page,
                around(boxes).area,
                heading=self._heading,
                equation=next(filter(None, [*numbers[k:], *numbers[::-1]]), ""),
            )
            for k, (boxes, line) in enumerate(formula.parts)
        ]
        self._transcript.line(spots[0])
        rows = list(zip(formula.rows(), spots, strict=True))
        self._transcript.formula(rows, formula.is_display, doubt)
