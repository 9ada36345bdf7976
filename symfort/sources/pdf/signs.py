"""Puts together the signs that TeX draws in parts, and takes away what only decorates."""

import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from symfort.formula.alphabet import ACCENTS as COMBINING
from symfort.sources.pdf.boxes import SMALLER, UNKNOWN, Box, around, run_after, run_before
from symfort.sources.pdf.fonts import ACCENTS, DELIMITERS, PIECES
from symfort.sources.pdf.spelling import spelled

_SLASH = "\u0338"
_OVERLAPPED = {
    "=⇒": "⇒", "⇐⇒": "⇔", "⇐=": "⇐", "−→": "→", "←−": "←", "←→": "↔", "−−": "−", "==": "=",
    "∼=": "≅", _SLASH + "=": "≠", "=" + _SLASH: "≠", _SLASH + "≡": "≠", _SLASH + "≈": "≠",
    "/=": "≠", "=/": "≠",
}  # fmt: skip
_OF_WORDS = COMBINING | {"acute": "\u0301", "grave": "\u0300", "c": "\u0327"}
_FIRST = frozenset(pair[0] for pair in _OVERLAPPED)


def whole_signs(boxes: list[Box]) -> list[Box]:
    return _without_braces(_accented(list(_overlaid(list(_stacked(boxes))))))


def _stacked(boxes: list[Box]) -> Iterator[Box]:
    """A tall bracket is a column of pieces."""
    k = 0
    while k < len(boxes):
        first, end = boxes[k], k + 1
        if first.kind == "tall" or first.text in ("|", "‖", "∥"):
            while end < len(boxes) and _is_next_piece(boxes[end - 1], boxes[end]):
                end += 1
            if first.kind == "tall" or end > k + 1:
                first = _bracket(boxes[k:end])
        yield first
        k = end


def _is_next_piece(last: Box, box: Box) -> bool:
    is_piece = box.text in PIECES or box.text in DELIMITERS or box.text == UNKNOWN
    is_in_column = abs(box.x - last.x) < 0.3 * last.size and abs(box.y - last.y) > 0.02
    is_overprint = box.text == UNKNOWN or last.text == UNKNOWN
    is_of_column = box.text in PIECES or last.text in PIECES or box.text == last.text
    is_whole = box.text == last.text and box.text in "()[]"
    return (
        is_piece
        and (is_of_column or is_overprint)
        and (is_in_column and not is_whole)
        and (is_overprint or abs(box.left - last.left) < 0.1)
        and last.meets(box, above=0.03 * last.size)
    )


def _bracket(pieces: list[Box]) -> Box:
    known = [piece for piece in pieces if piece.text != UNKNOWN]
    texts = {piece.text for piece in known}
    wholes = {PIECES[text] for text in texts if text in PIECES} - {""} or texts
    box = around(pieces, min(wholes).replace("∥", "‖"))
    box.kind, box.doubt = "tall", pieces[0].doubt
    is_open_ended = any(len(texts & set(ends)) == 1 for ends in ("⎡⎣", "⎤⎦", "⎛⎝", "⎞⎠"))
    if len(wholes) > 1 or is_open_ended or box.text in PIECES:
        box.doubt = "the pieces of a bracket in it do not fit"
    if box.text == "√":
        box.kind = "sign"
    return box.centre_on(box.y)


def _overlaid(boxes: list[Box]) -> Iterator[Box]:
    """Long arrows, struck signs, and the angle that LaTeX makes of a slash and a rule."""
    last: Box | None = None
    for box in boxes:
        if last is not None and last.text in _FIRST and last.style != "code":
            sign = _OVERLAPPED.get(last.text + box.text)
            if sign and last.meets(box, -0.1 * box.size, 0.25 * box.size * (sign == "≅")):
                last = around([last, box], sign, box if last.text == _SLASH else last)
                last.kind, last.baseline = "sign", min(last.baseline, box.baseline)
                continue
            if last.text == _SLASH and box.kind == "rule" and last.meets(box, 1, 1):
                last = around([last, box], "∠")
                last.kind, last.size = "sign", box.width / 0.47
                last.left -= 0.1 * last.size
                last.centre_on(box.bottom + 0.25 * last.size)
                continue
        if last is not None:
            yield last
        last = box
    if last is not None:
        yield last


def _accented(boxes: list[Box]) -> list[Box]:
    """An accent is drawn just before or just after what it marks."""
    for arrow, box in pairwise(boxes):
        if arrow.text == "→" and box.kind == "letter" and _is_base(box, arrow) and box.y < arrow.y:
            arrow.kind, arrow.text = "accent", "\u20d7"
    for accent in [box for box in boxes if box.kind == "accent"]:
        k = boxes.index(accent)
        if accent.width > 0.75 * accent.size:
            _widely_accented(boxes, k)
            continue
        near = [n for n in (k + 1, k - 1) if 0 <= n < len(boxes) and _is_base(boxes[n], accent)]
        if near:
            n = min(near, key=lambda n: abs(boxes[n].x - accent.x))
            following = boxes[max(n, k) + 1 :][:1]
            boxes[min(n, k) : max(n, k) + 1] = [_marked(boxes[n], accent, following)]
        else:
            accent.doubt = "an accent in it belongs to no letter"
    return boxes


def _is_base(box: Box, accent: Box) -> bool:
    is_clear = not box.bottom + 0.05 * box.size < accent.y < box.top
    is_marked = box.kind in ("letter", "digit", "built") or box.text == "="
    is_close = box.meets(accent, above=0.4 * box.size)
    return is_marked and is_close and (is_clear or ACCENTS.get(accent.text) == "c")


def _marked(base: Box, accent: Box, following: list[Box]) -> Box:
    mark = ACCENTS[accent.text]
    if base.text == "=":
        base.text = "∼" if mark == "hat" else "≐"
        return base
    is_below = accent.y < base.y
    if base.kind == "letter" and (mark in ("acute", "grave", "c") or base.style == "upright"):
        letter = unicodedata.normalize("NFC", base.text.replace("ı", "i") + _OF_WORDS[mark])
        if mark not in ("bar", "vec", "hat", "dot") and len(letter) == 1:
            base.text = letter
            return base
    mark = "underline" if is_below and mark == "bar" else mark
    box = around([base, accent], rf"\{mark}{{{spelled([base])}}}")
    box.left, box.right = base.left, base.right
    has_script = any(part.size < SMALLER * base.size for part in following)
    is_off = abs(accent.x - base.x) > 0.27 * base.size and not has_script
    if is_off or (is_below and mark != "underline"):
        box.doubt = "it is not clear what an accent in it marks"
    return box


def _widely_accented(boxes: list[Box], k: int) -> None:
    accent = boxes[k]

    def is_under(box: Box) -> bool:
        is_near = accent.meets(box, above=0.7 * accent.size) and box.kind in ("letter", "digit")
        return is_near and accent.left < box.x < accent.right and box.y < accent.y

    start, end = run_before(boxes, k, is_under), run_after(boxes, k, is_under)
    under = boxes[start:k] + boxes[k + 1 : end]
    if under and all(abs(box.baseline - under[0].baseline) < 0.1 for box in under):
        text = rf"\{ACCENTS[accent.text]}{{{spelled(under)}}}"
        boxes[start:end] = [around([*under, accent], text)]
    else:
        accent.doubt = "it is not clear what an accent in it marks"


def _without_braces(boxes: list[Box]) -> list[Box]:
    """A brace over or under some terms, with its label, only comments on them."""
    while (k := next((n for n, box in enumerate(boxes) if box.kind == "brace"), None)) is not None:
        start, end = _brace_with_label(boxes, k)
        del boxes[start:end]
    return boxes


def _brace_with_label(boxes: list[Box], k: int) -> tuple[int, int]:
    tip = boxes[k]
    end = run_after(boxes, k, lambda b: b.kind in ("brace", "rule") and tip.meets(b, 1e4, 0.5))
    brace = around(boxes[k:end])

    def is_small(box: Box) -> bool:
        return box.size < SMALLER * tip.size and brace.meets(box, 6 * tip.size, 1.5 * tip.size)

    if k and boxes[k - 1].y > brace.y and not is_small(boxes[k - 1]):
        return k, run_after(boxes, end - 1, lambda box: is_small(box) and box.top < brace.y)
    if end < len(boxes) and boxes[end].y < brace.y and not is_small(boxes[end]):
        return run_before(boxes, k, lambda box: is_small(box) and box.bottom > brace.y), end
    return k, run_after(boxes, end - 1, lambda box: is_small(box) and box.top < brace.y)


def without_frames(boxes: list[Box]) -> list[Box]:
    """A rule that has a post at each of its ends is the side of a frame or of a table."""
    posts = [box for box in boxes if box.kind == "post"]
    if not 2 <= len(posts) <= 2000:
        return boxes
    sides: set[Box] = set()
    for rule in (box for box in boxes if box.kind == "rule"):
        touching = [post for post in posts if rule.meets(post, 0.5, 0.5)]
        ends = [[p for p in touching if abs(p.x - x) < 1.5] for x in (rule.left, rule.right)]
        if all(ends) and ends[0] != ends[1]:
            sides.update([rule, *ends[0], *ends[1]])
    return [box for box in boxes if box not in sides]
