"""What parts a document, in any format: the ranks of headings, exercises, and nested lists."""

import re

CHAPTER, SUBPARAGRAPH = 1, 6  # and the sections between them
RUBRIC = 7  # a title that has no rank, such as a line in bold
FRAME = 8
EXERCISE = 9

_EXERCISE = (
    "examples?|exercises?|problem[ae]?s?|question|task|beispiel|aufgabe|(?:ü|ue)bung|esempio|"
    "esercizio|ejemplo|ejercicio|exempl[eo]|exerc[ií]cio|exercice|problème|zadatak|zadanie|"
    "przykład|пример|задача|задатак|例題|例题"
)
_EXERCISE_NAME = re.compile(
    rf"(?:my|worked|solved|homework|hw|prf:)?-?(?:{_EXERCISE}|ex|exa|exe|exm|exmp|exo|exr|prob|bsp)"
    r"(?:box|block|env|-start)?\*?",
    re.IGNORECASE,
)
_EXERCISE_TITLE = re.compile(rf"\W*(?:worked |solved )?(?:{_EXERCISE})(?![^\W\d])", re.IGNORECASE)
_SOLUTION_TITLE = re.compile(
    r"\W*(?:solu[tczç]|answer|proof|l(?:ö|oe)sung|beweis|risposta|respuesta|re[šs]enje|решен)",
    re.IGNORECASE,
)


def is_exercise(name: str, title: str = "") -> bool:
    """Whether a block of this name and title sets a new task. Its solution goes on with it."""
    is_named = _EXERCISE_NAME.fullmatch(name) and not _SOLUTION_TITLE.match(title)
    return bool(is_named or _EXERCISE_TITLE.match(title))


def indent(line: str, tab: int = 8) -> int:
    return len(line[: len(line) - len(line.lstrip(" \t"))].expandtabs(tab))


class Lists:
    """The open lists of a format that nests by indenting."""

    def __init__(self) -> None:
        self._open: list[tuple[int, int]] = []  # the margin of a block's text, and its depth

    @property
    def margin(self) -> int:
        return self._open[-1][0] if self._open else 0

    @property
    def depth(self) -> int:
        return self._open[-1][1] if self._open else 0

    def leave_to(self, column: int) -> None:
        while self.margin > column:
            self._open.pop()

    def enter(self, margin: int, is_item: bool = True) -> int:
        self._open.append((margin, self.depth + is_item))
        return self.depth
