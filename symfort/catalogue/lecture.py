"""The entries of the course, which cite each other. They are derived in any notation."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from symfort.derivation.line import Line
from symfort.derivation.steps import Citation, Result, Text
from symfort.formula.notation import Notation
from symfort.formula.tree import Node
from symfort.render.document import Section
from symfort.solutions.blackboard import Blackboard, left, results, right
from symfort.support.messages import Language, own_words, spoken

__all__ = ["ENTRIES", "Entry", "Lecture", "Topic", "derived", "left", "results", "right"]

_CITATION = re.compile(r"\[([a-z-]+)(?::(\d+))?\]")
Script = Callable[["Lecture"], None]


@dataclass(frozen=True)
class Entry:
    id: str
    title: str
    chapter: str
    script: Script


ENTRIES: dict[str, Entry] = {}


@dataclass
class Topic:
    """A chapter. `opening` writes its first words and its picture."""

    id: str
    title: str
    opening: Script
    entries: list[Entry] = field(default_factory=list)

    def derivation(self, id: str, title: str) -> Callable[[Script], Script]:
        def register(script: Script) -> Script:
            ENTRIES[id] = Entry(id, title, self.title, script)
            self.entries.append(ENTRIES[id])
            return script

        return register


def derived(id: str, notation: Notation) -> Section:
    return _derived(id, notation, spoken())


@cache
def _derived(id: str, notation: Notation, language: Language) -> Section:
    entry = ENTRIES[id]
    lecture = Lecture(entry.title, notation)
    entry.script(lecture)
    return lecture.section(id)


class Lecture(Blackboard):
    """In words, `[id]` cites a derivation and `[id:2]` its second result."""

    def _text(self, words: str | Text) -> Text:
        if isinstance(words, tuple):
            return words
        pieces: list[str | Node | Citation] = []
        for piece in super()._text(words):
            if not isinstance(piece, str):
                pieces.append(piece)
                continue
            first, *rest = _CITATION.split(piece)
            pieces.append(first)
            for id, number, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
                pieces += [
                    Citation(id, own_words(ENTRIES[id].title), int(number) - 1 if number else None),
                    after,
                ]
        return tuple(piece for piece in pieces if piece != "")

    def results_of(self, id: str, *numbers: int) -> list[Line]:
        """Earlier results, counted from 1, for substituting."""
        found = [
            item.equation for item in derived(id, self.notation).items if isinstance(item, Result)
        ]
        return [Line(found[number - 1], self) for number in numbers]

    def adopt(self, id: str, *numbers: int, why: str) -> list[Line]:
        """Take earlier results as premises."""
        return self.assume_all(*(line._equation for line in self.results_of(id, *numbers)), why=why)
