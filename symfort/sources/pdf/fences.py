"""Folds what stands in more than one row: limits, matrices and systems of equations."""

from collections.abc import Sequence
from itertools import pairwise

from symfort.sources.pdf.boxes import (
    ARROWS,
    DISPLAY_STYLE,
    LINKS,
    OPENERS,
    OPERATORS,
    RELATIONS,
    SMALLER,
    WORD_SPACE,
    Box,
    around,
    first_doubt,
    run_after,
    run_before,
)
from symfort.sources.pdf.rows import Row, rows_in
from symfort.sources.pdf.spelling import (
    as_matrix,
    cells_in,
    ends_operand,
    gap,
    spelled,
    starts_operand,
    words_in,
)
from symfort.sources.transcripts import MATRICES

_DELIMITERS = {"{": r"\{", "}": r"\}", "‖": r"\|"}
_COLUMN = 0.36  # ems; the spaces inside one entry are narrower
_RAGGED = "the rows and columns of a matrix in it are not clear"


def arranged(boxes: Sequence[Box]) -> list[Row]:
    """The rows of a run in which no rule is left."""
    return rows_in(_with_systems(_with_pairs(_with_limits(list(boxes)))))


def _with_limits(boxes: list[Box]) -> list[Box]:
    """What stands over a sum or a relation is drawn before it, and what stands under, after."""
    k = 0
    while k < len(boxes):
        sign = boxes[k]
        if sign.kind == "big":
            sign.centre_on(sign.y)
        if sign.kind == "big" or sign.text in LINKS or sign.text in ARROWS:
            k = _fold_limits(boxes, k)
        k += 1
    return boxes


def _fold_limits(boxes: list[Box], k: int) -> int:
    sign = boxes[k]

    def is_small(box: Box) -> bool:
        return box.size < SMALLER * sign.size and sign.meets(box, 4 * sign.size, 0.8 * sign.size)

    def limit(run: list[Box]) -> Row:
        is_centred = run and abs(around(run).x - sign.x) < 0.15 * sign.size
        rows = rows_in(run) if is_centred else []
        return rows[0] if len(rows) == 1 else []

    start = run_before(boxes, k, lambda box: is_small(box) and box.y > sign.top)
    end = run_after(boxes, k, lambda box: is_small(box) and box.y < sign.bottom)
    above, below = limit(boxes[start:k]), limit(boxes[k + 1 : end])
    if not (above or below):
        return k
    whole = around([sign, *above, *below], sign.text)
    whole.kind = sign.kind
    label = spelled([*above, *below])
    if sign.kind == "big":
        whole.sup, whole.sub = spelled(above), spelled(below)
    elif sign.text in ARROWS:
        whole.text = "↔"  # a labelled arrow need not say that one side follows from the other
    elif "?" in label or "∧" in label:
        whole.text = "≠"
    elif any(word in label for word in ("def", "!", "Delta", "△")):
        whole.text = "≔"
    start, end = start if above else k, end if below else k + 1
    boxes[start:end] = [whole]
    return start


def _with_pairs(boxes: list[Box]) -> list[Box]:
    found: list[Box] = []
    opened: list[int] = []
    for box in boxes:
        found.append(box)
        if box.kind != "tall" or box.text == "/":
            continue
        mates = [] if box.text in OPENERS else [k for k in opened[-8:] if _encloses(found, k)]
        if mates:
            start = mates[-1]
            found[start:] = [_fenced(found[start], found[start + 1 : -1], box)]
            opened = [k for k in opened if k < start]
        elif box.text in OPENERS or box.text in "|‖":
            opened.append(len(found) - 1)
    return found


def _encloses(boxes: list[Box], start: int) -> bool:
    opener, closer = boxes[start], boxes[-1]
    if max(abs(opener.top - closer.top), abs(opener.bottom - closer.bottom)) > 0.1 * opener.size:
        return False
    if (opener.text in "|‖" or closer.text in "|‖") and opener.text != closer.text:
        return False
    span = around([opener, closer])
    inside = boxes[start + 1 : -1]
    return bool(inside) and all(span.holds(box, 0.9 * opener.size) for box in inside)


def _fenced(opener: Box, inside: list[Box], closer: Box) -> Box:
    rows, brackets = rows_in(_with_systems(inside)), opener.text + closer.text
    left, right = (_DELIMITERS.get(box.text, box.text) for box in (opener, closer))
    doubt = ""
    if len(rows) == 1:
        text = as_matrix(brackets, rows[0]) or rf"\left{left} {spelled(rows[0])} \right{right}"
        if abs(rows[0][0].axis - opener.axis) > 0.3 * opener.size:
            doubt = _RAGGED
    elif any(box.text in RELATIONS for row in rows for box in row):
        text, doubt = _system(rows, left, right)
    else:
        name = MATRICES.get(brackets, "")
        entries, doubt = _entries(rows)
        text = rf"\begin{{{name}}} {entries} \end{{{name}}}"
        doubt = doubt if name else _RAGGED
        if (
            brackets == "()"
            and len(rows) == 2
            and "&" not in entries
            and _is_binomial(rows, opener)
        ):
            doubt = "a column in it may be a binomial coefficient"
    parts = [box for row in rows for box in row]
    whole = around([opener, *parts, closer], text, doubt=doubt)
    whole.size = max(box.size for box in parts)
    return whole.centre_on(opener.y)


def _is_binomial(rows: list[Row], opener: Box) -> bool:
    above, below = rows[0][0], rows[1][0]
    apart = (above.baseline - below.baseline) / above.size
    return above.size < 0.85 * opener.size or abs(apart - DISPLAY_STYLE) < 0.035


def _are_stacked(rows: list[Row]) -> bool:
    return all(a[0].axis - b[0].axis > 0.7 * b[0].size for a, b in pairwise(rows))


def _gutters(rows: list[Row], least: float) -> list[float]:
    """The middle of each strip of white that runs down through all the rows."""
    boxes = sorted((box for row in rows for box in row), key=lambda box: box.left)
    size, reach, found = max(box.size for box in boxes), boxes[0].right, []
    for box in boxes:
        if box.left - reach >= least * size:
            found.append((box.left + reach) / 2)
        reach = max(reach, box.right)
    return found


def _entries(rows: list[Row]) -> tuple[str, str]:
    edges = [-1e9, *_gutters(rows, _COLUMN), 1e9]
    table = [[[box for box in row if a < box.x < b] for a, b in pairwise(edges)] for row in rows]
    text = r" \\ ".join(" & ".join(map(spelled, cells)) for cells in table)
    is_clear = _are_stacked(rows) and all(_is_entry(cell) for cells in table for cell in cells)
    for x in set(_gutters(rows, WORD_SPACE)) - set(edges):  # columns that were set very close
        pairs = [(a, b) for row in rows for a, b in pairwise(row) if a.x < x < b.x]
        is_parted = [
            ends_operand(a) and starts_operand(b) and b.style != "upright" for a, b in pairs
        ]
        is_clear &= not (len(pairs) == len(rows) and all(is_parted))
    return text, "" if is_clear else _RAGGED


def _is_entry(cell: Row) -> bool:
    if not cell or len(cells_in(cell, 0.6)) > 1:
        return False
    goes_on = cell[0].text in OPERATORS and len(cell) > 1 and gap(*cell[:2]) > WORD_SPACE
    return not goes_on and cell[-1].text not in OPERATORS


def _system(rows: list[Row], left: str, right: str) -> tuple[str, str]:
    lines = []
    for row in rows:
        cells = cells_in(words_in(row), 0.8)
        is_term = row[0].text in OPERATORS and len(row) > 1 and gap(*row[:2]) > WORD_SPACE
        lines.append(r"& \quad " * is_term + " & ".join(map(spelled, cells)))
    body = r" \\ ".join(lines)
    text = rf"\left{left} \begin{{array}}{{ll}} {body} \end{{array}} \right{right}"
    return text, "" if _are_stacked(rows) else "the rows of a system in it are not clear"


def _with_systems(boxes: list[Box]) -> list[Box]:
    """A tall brace with no mate holds the rows beside it."""
    for brace in reversed([box for box in boxes if box.kind == "tall" and box.text in "{}"]):
        if brace.height > 1.7 * brace.size and brace in boxes:
            fold = _fold_opened if brace.text == "{" else _fold_closed
            fold(boxes, boxes.index(brace))
    return boxes


def _is_beside(brace: Box, box: Box) -> bool:
    is_on_its_side = box.left > brace.x if brace.text == "{" else box.right < brace.x
    return is_on_its_side and brace.bottom - 0.3 * brace.size < box.y < brace.top + 0.3 * brace.size


def _fold_opened(boxes: list[Box], k: int) -> None:
    brace = boxes[k]
    end = run_after(boxes, k, lambda box: _is_beside(brace, box))
    rows = rows_in(boxes[k + 1 : end])
    count = next((n for n in range(1, len(rows)) if not _are_stacked(rows[n - 1 : n + 1])), None)
    if len(own := rows[:count]) > 1:
        after = [box for row in rows[len(own) :] for box in row]
        boxes[k:end] = [_braced(brace, own, r"\{", "."), *after]


def _fold_closed(boxes: list[Box], k: int) -> None:
    brace = boxes[k]
    start = run_before(boxes, k, lambda box: _is_beside(brace, box))
    rows = rows_in(boxes[start:k])
    breaks = [n for n in range(1, len(rows)) if not _are_stacked(rows[n - 1 : n + 1])]
    first = max(breaks, default=0)
    if len(own := rows[first:]) > 1:
        before = [box for row in rows[:first] for box in row]
        boxes[start : k + 1] = [*before, _braced(brace, own, ".", r"\}")]


def _braced(brace: Box, rows: list[Row], left: str, right: str) -> Box:
    text, doubt = _system(rows, left, right)
    parts = [box for row in rows for box in row]
    whole = around([brace, *parts], text, doubt=doubt or first_doubt(parts))
    whole.size = max(box.size for box in parts)
    return whole.centre_on(brace.y)
