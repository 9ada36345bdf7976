"""Joins the parts of a formula that stand on several lines, and finds where one ends in prose."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import NamedTuple

from symfort.formula.units import canonical_unit
from symfort.sources.pdf.boxes import (
    ARROWS,
    CLOSERS,
    LINKS,
    OPENERS,
    OPERATORS,
    PUNCTUATION,
    QUAD,
    RELATIONS,
    UNKNOWN,
    Box,
)
from symfort.sources.pdf.prose import DASHES, NUMBER, QUOTES, Line, Phrase, plain
from symfort.sources.pdf.spelling import (
    SIGNS,
    cells_in,
    ends_operand,
    gap,
    is_function,
    spelled,
    starts_operand,
)

BROKEN = "it is broken across lines, and its parts could not be joined"
_ENDLESS = "it is not clear where it begins or ends"
_BOLD = re.compile(r"\\mathbf\{([^{}]*)\}")
_REFERENCE = re.compile(rf"{NUMBER.pattern}|\[\d{{1,3}}\]")
_SPACE = 0.215  # ems; the narrowest space between words, which is wider than a thin one


class Part(NamedTuple):
    boxes: list[Box]
    line: Line


@dataclass(eq=False)
class Formula:
    parts: list[Part]
    is_display: bool
    doubt: str = ""
    numbers: dict[Line, str] = field(default_factory=dict)

    @property
    def boxes(self) -> list[Box]:
        return [box for part in self.parts for box in part.boxes]

    @property
    def is_statement(self) -> bool:
        """A glyph that is not known may be the sign of equality."""
        boxes = self.boxes
        return has_link(boxes) or any(box.text == UNKNOWN for box in boxes[1:-1])

    def rows(self) -> Iterator[str]:
        """Where even the sign of equality is bold, that is emphasis and marks no letter."""
        is_bold = any(box.text in LINKS and box.style == "bold" for box in self.boxes)
        for k, (boxes, _) in enumerate(self.parts):
            latex = _BOLD.sub(r"{\1}", spelled(boxes)) if is_bold else spelled(boxes)
            is_term = boxes[0].text in OPERATORS or boxes[0].text == "∠"
            yield (r"\\ & " + r"\quad " * is_term) * (k > 0 and self.is_display) + latex


def has_link(boxes: list[Box]) -> bool:
    return any(
        box.text in LINKS or (box.kind == "built" and any(f" {s} " in box.text for s in LINKS))
        for box in boxes
    )


def _opening_space(boxes: list[Box]) -> float | None:
    """How far the space after the sign that opens an equation is from none, 0, to a binary one, 1.

    Fonts differ in their spaces, so it is measured against that of the sign of equality.
    """
    k = next((k for k, box in enumerate(boxes[:-1]) if box.text in LINKS), 0)
    if boxes[0].text not in ("−", "+", "±") or k < 2:
        return None
    share = gap(boxes[0], boxes[1]) / min(max(gap(boxes[k], boxes[k + 1]), 0.2), 0.35)
    is_padded = is_function(boxes[1]) or boxes[1].text.startswith((r"\left", r"\begin", "∑", "∫"))
    least, most = (0.56, 0.72) if is_padded else (0.35, 0.55)
    return (share - least) / (most - least)


def starts_with_term(boxes: list[Box]) -> bool:
    """Whether a row opens with a sign that needs something before it."""
    if (space := _opening_space(boxes)) is not None:
        return space > 0
    return boxes[0].text in OPERATORS or (boxes[0].text == "∠" and not has_link(boxes))


def is_unfinished(boxes: list[Box]) -> bool:
    last = boxes[-1]
    return (last.text in SIGNS - ARROWS or last.text in OPENERS) and not (last.sub or last.sup)


def is_turned(last: Line, line: Line) -> bool:
    """Whether a line lies in a later column or on a later page."""
    return line.page != last.page or line.extent.bottom > last.extent.top + 2 * line.extent.size


def _depth(boxes: list[Box]) -> int:
    return sum((box.text in OPENERS) - (box.text in CLOSERS) for box in boxes)


def goes_on(formula: Formula, phrase: Phrase, line: Line) -> bool:
    """Whether the first phrase of a line continues the last formula of the line before."""
    (before, last), boxes = formula.parts[-1], phrase.boxes
    size = line.extent.size
    drop = last.extent.bottom - line.extent.top
    is_new_column = is_turned(last, line)
    if line.label or not (is_new_column or -0.3 * size < drop < 4 * size):
        return False
    if is_unfinished(before) or boxes[0].text in RELATIONS - ARROWS or starts_with_term(boxes):
        return True
    if formula.is_display:
        return _depth(formula.boxes) > 0 > _depth(boxes)
    is_unit = len(boxes) < 4 and bool(canonical_unit(boxes[0].text))
    return (is_unit or not phrase.is_set_off) and (is_new_column or drop < size)


def extend(formula: Formula, phrase: Phrase, line: Line) -> None:
    before = formula.parts[-1].boxes
    if formula.is_display and not is_unfinished(before) and _is_crossed(before, phrase.boxes):
        formula.doubt = formula.doubt or "it is not clear which equation a row of it continues"
    if not is_unfinished(before) and 0 < (_opening_space(phrase.boxes) or 0) < 1:
        formula.doubt = formula.doubt or BROKEN
    is_headless = not formula.is_display and phrase.is_set_off and not is_unfinished(before)
    formula.is_display |= is_headless and not canonical_unit(phrase.boxes[0].text)
    formula.parts.append(Part(phrase.boxes, line))
    formula.doubt = formula.doubt or phrase.doubt


def _is_crossed(above: list[Box], row: list[Box]) -> bool:
    """Equations side by side: a row may only continue the one that it stands under."""
    starts = [
        cell[0].left
        for cell in cells_in(above, QUAD)
        if has_link(cell) and cell[0].text not in RELATIONS - ARROWS
    ]
    return len(starts) > 1 and row[0].left < starts[-1]


def may_go_on(formula: Formula, phrase: Phrase, line: Line) -> bool:
    """Whether a row with no sign of its own could be a further factor of the display above."""
    before, last = formula.parts[-1]
    sign = next((box for box in reversed(formula.boxes) if box.text in LINKS), None)
    boxes = phrase.boxes
    if not (sign and formula.is_display and phrase.is_set_off) or before[-1].text in PUNCTUATION:
        return False
    is_close = -0.5 < (last.extent.bottom - line.extent.top) / line.extent.size < 1.2
    is_bare = not has_link(boxes) and not any(box.text in RELATIONS for box in boxes)
    is_bare &= boxes[0].size > 0.8 * sign.size
    return is_close and line.page == last.page and is_bare and boxes[0].left > sign.left


def doubt_of_cells(formula: Formula) -> str:
    """What stands after a wide space may belong to another column, as in a table."""
    for boxes, _ in formula.parts:
        for before, cell in pairwise(cells_in(boxes, QUAD)):
            is_term = cell[0].text in OPERATORS and not has_link(cell)
            is_far = cell[0].text in LINKS and has_link(before) and gap(before[-1], cell[0]) > 3
            if (is_term and ends_operand(before[-1])) or is_far:
                return "it is not clear to which column a part of it belongs"
    return ""


def in_prose(formula: Formula) -> Iterator[Formula | str]:
    """The formulas of a run between words, with the punctuation between them."""
    placed = [(box, line) for boxes, line in formula.parts for box in boxes]
    spaces = [gap(a, b) if here is there else 0.3 for (a, here), (b, there) in pairwise(placed)]
    boxes = formula.boxes
    for start, end, doubt in _pieces(boxes, [*spaces, 9.0]):
        first, last = _trimmed(boxes, start, end)
        yield plain(boxes[start:first])
        parts: list[Part] = []
        for box, line in placed[first:last]:
            if not parts or parts[-1].line is not line:
                parts.append(Part([], line))
            parts[-1].boxes.append(box)
        if parts:
            own = next((box.doubt for box in boxes[first:last] if box.doubt), "")
            is_others = any(box.doubt == formula.doubt for box in boxes)
            yield Formula(parts, False, own or ("" if is_others else formula.doubt) or doubt)
        yield plain(boxes[last:end]) + " "


def _pieces(boxes: list[Box], spaces: list[float]) -> Iterator[tuple[int, int, str]]:
    """Each piece ends at punctuation, or at a reference such as (3), that a space follows."""
    start, depth, doubt = 0, 0, ""
    for k, box in enumerate(boxes):
        depth = max(0, depth + (box.text in OPENERS) - (box.text in CLOSERS))
        is_last = k + 1 == len(boxes)
        if not is_last and (depth or spaces[k] < _SPACE):
            is_dash = box.text in DASHES and k > start
            doubt = _ENDLESS if is_dash else doubt
            continue
        ahead = boxes[k + 1 : _reference_end(boxes, k + 1)]
        is_cited = bool(ahead) or bool(_REFERENCE.fullmatch(plain(boxes[start : k + 1])))
        is_aside = not is_last and _is_aside(boxes[k + 1 :])
        if (
            is_last
            or box.text in PUNCTUATION
            or (is_aside and ends_operand(box))
            or (is_cited and _are_operands(box, boxes[k + 1]))
        ):
            yield start, k + 1, doubt
            start, doubt = k + 1, ""
        elif box.text in DASHES or boxes[k + 1].text in DASHES:
            is_between = k > start if box.text in DASHES else k + 2 < len(boxes)
            doubt = _ENDLESS if is_between else doubt
        elif _are_operands(box, boxes[k + 1]) and spaces[k] < QUAD:
            doubt = doubt if _is_one_term(box, boxes[k + 1 : k + 4]) else _ENDLESS


def _is_aside(boxes: list[Box]) -> bool:
    """Whether a bracket opens here that holds a statement of its own."""
    if boxes[0].text != "(":
        return False
    inside = takewhile(lambda box: box.text != ")", boxes)
    return any(box.text in RELATIONS for box in inside)


def _are_operands(before: Box, after: Box) -> bool:
    return ends_operand(before) and starts_operand(after)


def _is_one_term(before: Box, after: list[Box]) -> bool:
    """Whether a wide space is one that authors put inside a formula."""
    texts = [box.text for box in after]
    is_unit = any(canonical_unit("".join(texts[:k])) for k in (1, 2, 3))
    is_unit &= after[0].style != "math" or after[0].text in "Ωμ%p"
    is_unit &= not (after[0].sub or set(texts[1:2]) & RELATIONS - LINKS)
    is_angle = texts[0] in ("∠", "°") or before.text == "∠"
    return is_unit or is_angle or before.text == texts[0] == "|" or is_function(before)


def _reference_end(boxes: list[Box], start: int) -> int:
    """Where a reference that closes the run ends, or else `start`."""
    end = len(boxes) - (boxes[-1].text in PUNCTUATION)
    return end if 2 < end - start < 12 and _REFERENCE.fullmatch(plain(boxes[start:end])) else start


def _trimmed(boxes: list[Box], start: int, end: int) -> tuple[int, int]:
    """Without the punctuation and the brackets that belong to the sentence."""
    outer = PUNCTUATION | QUOTES | {"–", "—"}
    while start < end:
        first, last, depth = boxes[start].text, boxes[end - 1].text, _depth(boxes[start:end])
        is_decimal = first == "." and start + 1 < end and boxes[start + 1].kind == "digit"
        if (last in outer and last != "!") or (last in CLOSERS and depth < 0):
            end -= 1
        elif (first in outer and not is_decimal) or (first in OPENERS and depth > 0):
            start += 1
        else:
            break
    return start, end
