"""Writes a row of boxes as LaTeX, with the spaces that tell the reader where things end."""

import re
from collections.abc import Sequence
from dataclasses import replace

from symfort.formula.alphabet import FUNCTIONS, GREEK_COMMAND
from symfort.sources.pdf.boxes import (
    CLOSERS,
    OPENERS,
    OPERATORS,
    PUNCTUATION,
    QUAD,
    RELATIONS,
    THIN_SPACE,
    WORD_SPACE,
    Box,
    around,
)

_COMMANDS = {letter: "\\" + name for letter, name in GREEK_COMMAND.items()} | {
    "−": "-", "·": r"\cdot", "×": r"\times", "∗": "*", "∘": r"\circ", "′": "'", "″": "''",
    "{": r"\{", "}": r"\}", "%": r"\%", "∠": r"\angle", "∑": r"\sum", "∫": r"\int", "∏": r"\prod",
    "≈": r"\approx", "∞": r"\infty", "⇒": r"\Rightarrow", "ℜ": r"\Re", "ℑ": r"\Im", "‖": r"\|",
    "\\": r"\setminus", "_": r"\_", "&": r"\&", "#": r"\#", "$": r"\S", "^": r"\wedge", "~": "∼",
    "⊤": "T", "⊺": "T", "ϵ": r"\epsilon",
}  # fmt: skip
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")
_OWN_SPACE = 0.17  # ems that TeX puts beside a sum or a pair of tall brackets
_KERN = 0.085  # ems; the letters of a word lie closer than this
SIGNS = RELATIONS | OPERATORS
_MATRICES = {"[]": "bmatrix", "()": "pmatrix"}


def words_in(boxes: Sequence[Box]) -> list[Box]:
    """Letters of a text font that touch are one word."""
    found: list[Box] = []
    word: Box | None = None
    for box in boxes:
        if box.kind != "letter" or box.style == "math":
            found.append(box)
            word = None
        elif (
            word
            and word.style == box.style
            and box.left - word.right < _KERN * box.size
            and not (word.sub or word.sup)
        ):
            word.text += box.text
            word.right, word.sub, word.sup = box.right, box.sub, box.sup
            word.bottom, word.top = min(word.bottom, box.bottom), max(word.top, box.top)
            word.doubt = word.doubt or box.doubt
        else:
            sides = box.left, box.bottom, box.right, box.top, box.baseline, box.size
            word = Box("word", box.text, *sides, box.style, False, box.sub, box.sup, box.doubt)
            found.append(word)
    return found


def gap(before: Box, after: Box) -> float:
    """The space that the author put between two boxes, in ems."""
    space = (after.left - before.right) / max(before.size, after.size, 1.0)
    if (before.is_centred or after.is_centred) and THIN_SPACE < space < 0.9:
        is_word = "word" in (before.kind, after.kind) and space > 0.21
        is_signed = before.text in SIGNS or after.text in SIGNS
        return space if is_word or is_signed else space - _OWN_SPACE
    return space


def ends_operand(box: Box) -> bool:
    return not (box.text in SIGNS or box.text in OPENERS or box.text in PUNCTUATION)


def starts_operand(box: Box) -> bool:
    return not (box.text in SIGNS or box.text in CLOSERS or box.text in PUNCTUATION)


def is_function(box: Box) -> bool:
    return box.style == "upright" and (box.text in FUNCTIONS or box.text == "lim")


def spelled(boxes: Sequence[Box]) -> str:
    boxes = _with_row_vectors(words_in(boxes))
    text = ""
    for k, box in enumerate(boxes):
        spaces = [gap(boxes[n], boxes[n + 1]) for n in (k - 1, k) if 0 <= n < len(boxes) - 1]
        if box.text.endswith("VA") and box.sub in ("r", r"\mathrm{r}"):  # the var, as some print it
            box = replace(box, text=box.text + "r", sub="")
        piece = _atom(box, max(spaces, default=0) >= WORD_SPACE)
        if box.text == "∥" and (len(spaces) < 2 or min(spaces) < THIN_SPACE):
            piece = r"\|"  # one glyph serves for a norm and, with space round it, for "parallel"
        space = _space(boxes, k) if k else ""
        if not space and piece[:1].isalpha() and _ENDS_IN_COMMAND.search(text[-16:]):
            space = " "
        text += space + piece + _script("_", box.sub) + _script("^", box.sup)
    text = re.sub(r"\\mathrm\{p\}\.(?:\\,| )*\\mathrm\{u\}\.?", r"\\text{pu}", text)
    return re.sub(r"(?:\.(?:\\,| )*){3}|(?:\\cdot(?:\\,| )*){3}", r"\\dots ", text).strip()


def _script(sign: str, text: str) -> str:
    if sign == "^" and text and not text.strip("'"):
        return text
    return text and (sign + text if len(text) == 1 and text.isalnum() else f"{sign}{{{text}}}")


def _space(boxes: Sequence[Box], k: int) -> str:
    before, box = boxes[k - 1], boxes[k]
    space = gap(before, box)
    is_defined = box.text == ":" and k + 1 < len(boxes) and boxes[k + 1].text == "="
    if before.text in RELATIONS or box.text in RELATIONS or is_defined:
        return "" if (before.text, box.text) == (":", "=") else " "
    if space >= QUAD:
        return r" \quad "
    if before.text == "," and box.kind == "digit" and k > 1 and boxes[k - 2].kind == "digit":
        return "" if space < 0.22 else " "  # TeX spaces the comma of 0,5 as it does any other
    if ends_operand(before) and starts_operand(box) and space >= THIN_SPACE:
        if is_function(before) or is_function(box):
            return " "
        return r"\ " if space >= 0.24 else r"\,"
    return " " if space >= THIN_SPACE else ""


def _atom(box: Box, is_spaced: bool) -> str:
    text = box.text
    if box.kind == "built":
        return text
    if box.kind == "word" and box.style in ("upright", "code"):
        if is_function(box) and text != "sqrt":
            return "\\" + text
        text = re.sub(r"[\\{}$%&#^_~]", "?", text)
        return rf"\text{{{text}}}" if is_spaced and len(text) > 1 else rf"\mathrm{{{text}}}"
    if box.style == "bold" and box.kind in ("word", "letter"):
        if len(text) > 2 and text[1:].islower():
            return rf"\text{{{text}}}"
        return "".join(rf"\mathbf{{{_COMMANDS.get(letter, letter)}}}" for letter in text)
    return _COMMANDS.get(text, text)


def cells_in(boxes: Sequence[Box], least: float) -> list[list[Box]]:
    cells = [[boxes[0]]]
    for box in boxes[1:]:
        last = cells[-1][-1]
        if box.left - last.right >= least * max(box.size, last.size):
            cells.append([])
        cells[-1].append(box)
    return cells


def as_matrix(brackets: str, inside: Sequence[Box]) -> str:
    """A matrix of one row, if only wide spaces part what stands between the brackets."""
    cells = cells_in(inside, 0.65) if inside and brackets in _MATRICES else []
    if len(cells) == 1 and brackets == "[]" and all(box.sub for box in inside):
        cells = close if len(close := cells_in(inside, 0.14)) > 2 else cells  # [V_a V_b V_c]
    if len(cells) < 2 or any(box.text in RELATIONS for box in inside):
        return ""
    if not all(ends_operand(cell[-1]) for cell in cells):
        return ""
    name = _MATRICES[brackets]
    return rf"\begin{{{name}}} {' & '.join(map(spelled, cells))} \end{{{name}}}"


def _with_row_vectors(boxes: list[Box]) -> list[Box]:
    opened: list[int] = []
    found: list[Box] = []
    for box in boxes:
        found.append(box)
        if box.text in OPENERS:
            opened.append(len(found) - 1)
        elif box.text in CLOSERS and opened:
            start = opened.pop()
            if text := as_matrix(found[start].text + box.text, found[start + 1 : -1]):
                found[start:] = [replace(around(found[start:], text), sub=box.sub, sup=box.sup)]
    return found
