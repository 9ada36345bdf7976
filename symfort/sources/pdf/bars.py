"""Finds what each level rule is for: a fraction, a root, a line above or below, or an angle."""

from typing import NamedTuple

from symfort.sources.pdf.boxes import (
    DISPLAY_STYLE,
    LINKS,
    SMALLER,
    TEXT_STYLE,
    Box,
    around,
    first_doubt,
    run_after,
    run_before,
)
from symfort.sources.pdf.fences import arranged
from symfort.sources.pdf.spelling import spelled

_MARK_GAP = 0.2  # ems from a line to the ink that it marks; TeX leaves about 0.12
_BESIDE_FRACTION = 1.2  # points of white that are part of it
_LONGEST = 400  # boxes that one rule may hold
_STROKES = ("rule", "slant")


class _Fold(NamedTuple):
    start: int
    end: int
    box: Box


def with_bars(boxes: list[Box]) -> list[Box]:
    """The shortest rules are the innermost. One that explains nothing stays where it is."""
    rules = sorted((box for box in boxes if box.kind == "rule"), key=lambda box: box.width)
    for is_last_try in (False, False, True):
        left = []
        for rule in rules:
            k = boxes.index(rule)
            if fold := _root(boxes, k) or _angle(boxes, k) or _bar(boxes, k, is_last_try):
                boxes[fold.start : fold.end] = [fold.box]
            else:
                left.append(rule)
        rules = left
    return boxes


def _spans(rule: Box, box: Box) -> bool:
    slack = 0.2 * box.size + 0.3
    return rule.left - slack < box.left and box.right < rule.right + slack and (
        rule.left < box.x < rule.right
    )  # fmt: skip


def _is_above(rule: Box, box: Box) -> bool:
    return box.bottom > rule.y - 0.03 * box.size and _spans(rule, box)


def _is_below(rule: Box, box: Box) -> bool:
    return box.top < rule.y + 0.03 * box.size and _spans(rule, box)


def _one_row(run: list[Box]) -> Box | None:
    """The run as one box, if it is a single row in which every rule has been explained."""
    if not 0 < len(run) <= _LONGEST or any(box.kind in _STROKES for box in run):
        return None
    rows = arranged(run)
    if len(rows) != 1:
        return None
    like = next((box for box in rows[0] if not box.is_centred), rows[0][0])
    return around(rows[0], spelled(rows[0]), like)


def _held_below(boxes: list[Box], k: int) -> tuple[int, Box | None]:
    """What follows a rule and hangs under it, up to where the next row would begin."""
    rule, floor = boxes[k], None
    end = run_after(boxes, k, lambda box: _is_below(rule, box))
    if whole := _one_row(boxes[k + 1 : end]):
        return end, whole
    for cut in range(k + 2, min(end, k + _LONGEST)):
        floor = min(boxes[cut - 1].bottom, floor or boxes[cut - 1].bottom)
        is_new_row = boxes[cut].top < floor - 0.15 * boxes[cut].size
        if is_new_row and (whole := _one_row(boxes[k + 1 : cut])):
            return cut, whole
    return end, None


def _held_above(boxes: list[Box], k: int) -> tuple[int, Box | None]:
    rule, ceiling = boxes[k], None
    start = run_before(boxes, k, lambda box: _is_above(rule, box))
    if whole := _one_row(boxes[start:k]):
        return start, whole
    for cut in reversed(range(max(start + 1, k - _LONGEST), k)):
        ceiling = max(boxes[cut].top, ceiling or boxes[cut].top)
        if boxes[cut - 1].bottom > ceiling and (whole := _one_row(boxes[cut:k])):
            return cut, whole
    return start, None


def _is_vinculum(boxes: list[Box], k: int) -> bool:
    sign, rule = boxes[k - 1], boxes[k]
    return k > 0 and sign.text == "√" and abs(sign.top - rule.top) < 0.15 * sign.size


def _root(boxes: list[Box], k: int) -> _Fold | None:
    if not _is_vinculum(boxes, k):
        return None
    sign, rule = boxes[k - 1], boxes[k]
    end, body = _held_below(boxes, k)
    if body is None or abs(sign.right - rule.left) > 0.2 * sign.size:
        return None

    def is_degree(box: Box) -> bool:
        is_small = box.size < SMALLER * sign.size and box.kind not in _STROKES
        return is_small and box.x > sign.left and box.top > sign.y and sign.meets(box)

    start = run_before(boxes, k - 1, is_degree)
    degree = f"[{spelled(boxes[start : k - 1])}]" if start < k - 1 else ""
    whole = around([*boxes[start : k + 1], body], rf"\sqrt{degree}{{{body.text}}}", body)
    return _Fold(start, end, whole)


def _angle(boxes: list[Box], k: int) -> _Fold | None:
    """Steinmetz's sign: a stroke rises from the left end of a line that runs under the angle."""
    rule = boxes[k]
    for n in (k + 1, k - 1):
        if 0 <= n < len(boxes) and (slant := boxes[n]).kind == "slant":
            if abs(slant.left - rule.left) < 0.6 and abs(slant.bottom - rule.y) < 0.6:
                end = run_after(boxes, max(n, k), lambda box: _is_above(rule, box))
                body = _one_row(boxes[max(n, k) + 1 : end])
                if body and body.bottom - rule.y < 0.6 * body.size:
                    whole = around([rule, slant, body], rf"\phase{{{body.text}}}", body)
                    return _Fold(min(n, k), end, whole.centre_on(body.axis))
    return None


def _fills(rule: Box, box: Box | None) -> bool:
    return box is not None and rule.width - box.width < 0.4 * box.size


def _is_marked(rule: Box, box: Box | None, reach: float = _MARK_GAP) -> bool:
    if box is None or not _fills(rule, box):
        return False
    return max(box.bottom - rule.top, rule.bottom - box.top) < reach * box.size


def _has_link(box: Box) -> bool:
    return any(f" {sign} " in box.text for sign in LINKS)


def _bar(boxes: list[Box], k: int, is_last_try: bool) -> _Fold | None:
    rule = boxes[k]
    if _is_vinculum(boxes, k):
        return None
    (start, above), (end, below) = _held_above(boxes, k), _held_below(boxes, k)
    near = [*boxes[max(start - 2, 0) : start], *boxes[end : end + 2]]
    beside = max((box.size for box in near if rule.meets(box, 2 * box.size, 2)), default=0)
    if above and below and (fraction := _fraction(above, rule, below, beside)):
        return _Fold(start, end, fraction)
    # A rule on the other side may turn out to be part of a numerator or a denominator.
    is_pending = (above is None and start < k) or (below is None and end > k + 1)
    if is_pending and not is_last_try and not _is_letter_marked(boxes, k, above, below):
        return None
    reach = _MARK_GAP if is_pending else 0.36
    is_under, is_over = _is_marked(rule, above, reach), _is_marked(rule, below, reach)
    if above and below and is_under and is_over:
        is_under = above.bottom - rule.top < rule.bottom - below.top
    if above and is_under:
        return _Fold(start, k + 1, _lined("underline", above, rule))
    if below and is_over and not _has_link(below):
        return _Fold(k, end, _lined("overline", below, rule))
    return None


def _is_letter_marked(boxes: list[Box], k: int, above: Box | None, below: Box | None) -> bool:
    """Whether the rule is a phasor's mark that lies against the bar of a fraction."""
    rule = boxes[k]
    if _is_marked(rule, above):
        return k + 1 < len(boxes) and boxes[k + 1].kind == "rule" and below is None
    return _is_marked(rule, below) and k > 0 and boxes[k - 1].kind == "rule"


def _lined(command: str, body: Box, rule: Box) -> Box:
    whole = around([body, rule], rf"\{command}{{{body.text}}}")
    if body.text.count(r"\text{") and not _has_link(body) and body.text.startswith(r"\text{"):
        whole.kind, whole.style = "word", "upright"  # underlined prose
        whole.text = " ".join(part.partition("}")[0] for part in body.text.split(r"\text{")[1:])
    return whole


def _fraction(above: Box, rule: Box, below: Box, beside: float) -> Box | None:
    """`beside` is the size of what stands before and after it."""
    size = max(above.size, below.size)
    is_centred = max(abs(above.x - rule.x), abs(below.x - rule.x)) < 0.2 * size
    is_close = above.bottom - rule.top < 0.75 * size and rule.bottom - below.top < 0.95 * size
    if not (is_centred and is_close and (_fills(rule, above) or _fills(rule, below))):
        return None
    if _has_link(above) or _has_link(below):
        return None
    apart = (above.baseline - below.baseline) / size
    is_small = apart < TEXT_STYLE or size < 0.78 * beside
    is_usual = is_small or abs(apart - DISPLAY_STYLE) < 0.035
    if not is_usual and _may_be_column(above, rule, below):
        return None
    text = rf"\frac{{{above.text}}}{{{below.text}}}"
    whole = around([above, rule, below], text, doubt=first_doubt([above, below]))
    whole.size = size / 0.72 if is_small else size
    whole.left, whole.right = rule.left - _BESIDE_FRACTION, rule.right + _BESIDE_FRACTION
    return whole.centre_on(rule.y)


def _may_be_column(above: Box, rule: Box, below: Box) -> bool:
    """Whether these may be a marked letter in a matrix, and the entry over or under it."""
    size, pair = above.size, (above, below)
    are_letters = all(box.width < 1.1 * size and box.height < 0.95 * size for box in pair)
    bare = (box for box in pair if "line{" not in box.text and not box.text.isdigit())
    is_marked = any(_is_marked(rule, box, 0.17) for box in bare)
    return are_letters and is_marked and abs(size - below.size) < 0.1
