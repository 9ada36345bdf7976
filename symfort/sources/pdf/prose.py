"""Tells the words of a row from its formulas, and takes off its label and its number."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from symfort.formula.units import canonical_unit
from symfort.sources.pdf.boxes import (
    ARROWS,
    CLOSERS,
    OPENERS,
    PUNCTUATION,
    QUAD,
    THIN_SPACE,
    UNKNOWN,
    WORD_SPACE,
    Box,
    around,
)
from symfort.sources.pdf.spelling import (
    SIGNS,
    ends_operand,
    gap,
    is_function,
    starts_operand,
    words_in,
)

LABEL = re.compile(
    rf"[•▶►▸▷◦∘∗*⋆★·–—■□▪◆♦✓{UNKNOWN}-]|\(?(?:\d{{1,2}}|[a-z]|[ivx]{{2,4}})\)|(?:\d{{1,2}}|[a-z])\."
)
NUMBER = re.compile(
    r"\(((?:[A-Z]{1,3}[.\-–]?)?\d{1,3}(?:[.\-–]\d{1,3}){0,3}\.?[a-z]?['′]?|[∗*]+)\)"
)
QUOTES = frozenset("“”‘’«»„\"'¿¡?!")
DASHES = frozenset("-–—")
_AROUND_WORDS = PUNCTUATION | QUOTES | DASHES | OPENERS | CLOSERS | {"/"}
_SPOKEN = re.compile(r"[^\W\d_](?=[^\W\d_A-Z]{2,}$)|[A-Z]{5}")
_VOWEL = re.compile(r"(?i)[aeiouy]|[^\x00-\x7f]")
_NAMED = "words stand in it for a quantity"
_NAME_WORDS = 4
_OPERATOR_SPACE = 0.24  # ems; some fonts pad their letters, so that a thin space looks this wide


@dataclass(slots=True)
class Phrase:
    """Words, or a formula, which has `boxes`. One that `is_set_off` has no words close by."""

    text: str = ""
    boxes: list[Box] = field(default_factory=list)
    is_set_off: bool = False
    doubt: str = ""


@dataclass(slots=True, eq=False)
class Line:
    """`lead` is the words in bold that it starts with, and `label` makes it an item of a list."""

    extent: Box
    phrases: list[Phrase]
    text: str
    page: int = 0
    number: str = ""
    label: str = ""
    lead: str = ""


def plain(boxes: Sequence[Box]) -> str:
    texts = (" " * (gap(a, b) >= WORD_SPACE) + b.text for a, b in pairwise(boxes))
    return boxes[0].text + "".join(texts) if boxes else ""


def line_of(row: Sequence[Box], has_math_italic: bool, follows_number: bool) -> Line:
    """Where mathematics has no italic of its own, italic words are told by their spelling."""
    boxes = words_in(row)
    line = Line(around(boxes, like=max(boxes, key=lambda box: box.width)), [], plain(boxes))
    boxes = _without_label(_without_number(boxes, line), line)
    is_prose = _Words(boxes, has_math_italic, follows_number).prose()
    end = 0
    for is_words, group in groupby(is_prose):
        start, end = end, end + len(list(group))
        run = boxes[start:end]
        if is_words:
            line.phrases.append(Phrase(plain(run)))
            continue
        edges = [gap(boxes[k - 1], boxes[k]) for k in (start, end) if 0 < k < len(boxes)]
        phrase = Phrase(boxes=run, is_set_off=all(space >= QUAD for space in edges))
        phrase.doubt = next((box.doubt for box in run if box.doubt), "")
        if any(_are_factors(boxes[k - 1], boxes[k]) for k in (start, end) if 0 < k < len(boxes)):
            phrase.doubt = phrase.doubt or _NAMED
        line.phrases.append(phrase)
    bold = next((k for k, box in enumerate(boxes) if box.style != "bold"), len(boxes))
    if any(is_prose[:bold]):
        line.lead = plain(boxes[:bold])
    return line


def _are_factors(before: Box, after: Box) -> bool:
    """Words in brackets that touch a formula are part of it, as in 3(power per phase)."""
    is_bracket = before.text in CLOSERS or after.text in OPENERS
    is_tight = gap(before, after) < WORD_SPACE
    return is_bracket and is_tight and ends_operand(before) and starts_operand(after)


def _without_number(boxes: list[Box], line: Line) -> list[Box]:
    """The number of an equation stands apart, at either end of its row."""
    if NUMBER.fullmatch(line.text):
        line.number = line.text[1:-1]
        return []
    for k in range(3, min(len(boxes), 14)):
        for number, rest, space in (
            (boxes[-k:], boxes[:-k], gap(boxes[-k - 1], boxes[-k]) + 0.35),
            (boxes[:k], boxes[k:], gap(boxes[k - 1], boxes[k])),
        ):
            if number[0].text == "(" and space >= QUAD and not (number[-1].sup or number[-1].sub):
                if (found := NUMBER.fullmatch(plain(number))) and rest[-1].text not in SIGNS:
                    line.number = found[1]
                    return rest
    return boxes


def _without_label(boxes: list[Box], line: Line) -> list[Box]:
    for k in range(1, min(len(boxes), 5)):
        if (space := gap(boxes[k - 1], boxes[k])) >= WORD_SPACE:
            is_plain = not any(box.sub or box.sup for box in boxes[:k])
            goes_on = boxes[k].text in SIGNS and boxes[k].text != "−"
            if space >= 0.37 and is_plain and not goes_on and LABEL.fullmatch(plain(boxes[:k])):
                line.label = plain(boxes[:k])
                return boxes[k:]
            break
    return boxes


class _Words:
    def __init__(self, boxes: list[Box], has_math_italic: bool, follows_number: bool) -> None:
        self._boxes = boxes
        self._has_math_italic, self._follows_number = has_math_italic, follows_number
        self._gaps = [9.0, *(gap(a, b) for a, b in pairwise(boxes)), 9.0]  # before each box
        self._is_prose = [box.kind == "word" for box in boxes]

    def prose(self) -> list[bool]:
        words = [k for k, box in enumerate(self._boxes) if box.kind == "word"]
        for k in words:
            self._is_prose[k] = not self._is_symbol(k)
        for k in words:
            if not self._is_prose[k]:
                self._is_prose[k] = self._is_short_word(k)
        for k in words:
            if self._is_prose[k] and self._boxes[k].style != "code":
                self._take_into_formula(k)
        for k in words:
            if self._is_prose[k] and self._boxes[k].style != "code" and self._is_operand(k):
                self._take_name(k)
        self._join_punctuation()
        return self._is_prose

    def _text(self, k: int) -> str:
        return self._boxes[k].text if 0 <= k < len(self._boxes) else ""

    def _is_word(self, k: int) -> bool:
        return 0 <= k < len(self._boxes) and self._is_prose[k]

    def _is_math(self, k: int) -> bool:
        return bool(self._text(k)) and not self._is_prose[k] and self._text(k) not in _AROUND_WORDS

    def _is_value(self, k: int) -> bool:
        return (self._is_math(k) and self._text(k) not in SIGNS) or self._text(k) in CLOSERS

    def _is_symbol(self, k: int) -> bool:
        box = self._boxes[k]
        if box.style == "code":
            return False
        if box.sub or (box.sup and len(box.text) < 3):
            return True
        if box.style == "bold":
            return len(box.text) == 1 or (box.text.isupper() and len(box.text) < 4)
        if box.style == "italic" and not self._has_math_italic:
            return not (_SPOKEN.match(box.text) and _VOWEL.search(box.text))
        return False

    def _is_short_word(self, k: int) -> bool:
        """Such as "a" or "is" in a sentence that is all in italic or in bold."""
        box = self._boxes[k]
        if box.sub or box.sup or self._is_operand(k) or self._is_glued(k):
            return False
        has_like = any(
            self._is_word(n) and self._boxes[n].style == box.style for n in (k - 1, k + 1)
        )
        is_spelt = len(box.text) == 2 and box.text[1].islower() and bool(_VOWEL.search(box.text))
        return has_like or (is_spelt and not canonical_unit(box.text))

    def _is_operand(self, k: int) -> bool:
        """A minus sign that clings to what follows it starts a formula of its own."""
        before, after = self._text(k - 1), self._text(k + 1)
        is_unary = after in ("−", "+", "±") and self._gaps[k + 1] > THIN_SPACE > self._gaps[k + 2]
        return (before in SIGNS and before != "/" and self._gaps[k] < 1.5) or (
            after in SIGNS and after != "/" and not is_unary and self._gaps[k + 1] < 1.5
        )

    def _is_glued(self, k: int) -> bool:
        is_tight = [self._gaps[n] < WORD_SPACE for n in (k, k + 1)]
        if (is_tight[0] and self._is_math(k - 1)) or (is_tight[1] and self._is_math(k + 1)):
            return True
        if is_tight[0] and self._text(k - 1) in CLOSERS | {"/"} and self._is_math(k - 2):
            return True
        return is_tight[1] and self._text(k + 1) in OPENERS | {"/"} and self._is_math(k + 2)

    def _is_unit(self, k: int) -> bool:
        is_bracketed = self._text(k - 1) in OPENERS
        last = k - 1 - is_bracketed
        if last < 0:
            is_measured = self._follows_number and not is_bracketed
        else:
            before = self._boxes[last]
            is_value = before.kind in ("digit", "built") or before.text in CLOSERS | {"°", "j", "π"}
            is_measured = (is_value or bool(before.sub)) and self._gaps[last + 1] < 2.2
        if is_measured and [self._text(n) for n in (k, k + 1, k + 2)] == ["p", ".", "u"]:
            self._is_prose[k + 2] = False
            return True
        return is_measured and bool(canonical_unit(self._text(k)))

    def _take_into_formula(self, k: int) -> None:
        box = self._boxes[k]
        has_argument = self._is_math(k + 1) or self._text(k + 1) in OPENERS
        if is_function(box) and (has_argument or box.sup):
            self._is_prose[k] = False
            if min(self._gaps[k : k + 2]) > _OPERATOR_SPACE and self._is_value(k - 1):
                box.doubt = f"“{box.text}” in it may be a function or a word"
        elif self._is_unit(k) or self._is_glued(k) or (has_argument and self._is_lone(k)):
            self._is_prose[k] = False

    def _is_lone(self, k: int) -> bool:
        """The only word of a row, if it is set closer than a word, is the name of an operator."""
        return sum(self._is_prose) == 1 and self._gaps[k + 1] < _OPERATOR_SPACE

    def _take_name(self, k: int) -> None:
        """Words beside a sign name a quantity, if it is clear where they begin and end."""
        start = end = k
        while self._is_word(start - 1) and self._gaps[start] < QUAD:
            start -= 1
        while self._is_word(end + 1) and self._gaps[end + 1] < QUAD:
            end += 1
        signs = {self._text(start - 1), self._text(end + 1)} & SIGNS
        if start == end or (end - start < _NAME_WORDS and not signs <= ARROWS):
            self._is_prose[start : end + 1] = [False] * (end + 1 - start)
            if start < end:
                self._boxes[k].doubt = _NAMED

    def _join_punctuation(self) -> None:
        """What clings to a word is part of the prose."""
        count = len(self._boxes)
        for order, step in ((range(1, count), -1), (range(count - 2, -1, -1), 1)):
            for k in order:
                is_tight = self._gaps[k + (step > 0)] < WORD_SPACE
                if is_tight and self._is_prose[k + step] and self._text(k) in _AROUND_WORDS:
                    self._is_prose[k] = True
