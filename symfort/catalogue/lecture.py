"""The entries of the course, which cite each other. They are derived in any notation."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TypeVar, cast

from symfort.derivation.line import Formula, Line, equations_of, rounded
from symfort.derivation.steps import Citation, Exercise, Result, Step, Text, results_by_label
from symfort.exact.balls import approximate
from symfort.formula.build import substitute
from symfort.formula.meaning import BOLD, Meaning
from symfort.formula.notation import Notation, translate
from symfort.formula.prose import Piece
from symfort.formula.reader import parse_equations, parse_expression, parse_premises
from symfort.formula.tree import (
    Equation,
    Fraction,
    Node,
    Premise,
    Sort,
    Symbol,
    rewrite,
    symbols,
    ungrouped,
)
from symfort.render.document import Section
from symfort.solutions.blackboard import Blackboard, left, right
from symfort.support.messages import Language, own_words, spoken

__all__ = ["ENTRIES", "Entry", "Lecture", "Topic", "derived", "left", "right"]

_CITATION = re.compile(r"\[([a-z-]+)(?::(\d+)(?:-(\d+))?)?\]")
_BOLD_LETTER = re.compile("[\U0001d400-\U0001d433\U0001d7cf]")
_CONDITION = re.compile(r"[<>≠≥≤∈]|\\(?:neq|geq|leq|in)\b")
_MATRICES: dict[str, Sort] = dict.fromkeys("CKSTYZ", "matrix")
_ARRAY_SORTS: dict[str, Sort] = {"1": "identity", **_MATRICES}
_Found = TypeVar("_Found")
Script = Callable[["Lecture"], None]
Labels = Sequence[int | tuple[int, ...]]


@dataclass(frozen=True)
class Entry:
    id: str
    title: str
    chapter: str
    script: Script


ENTRIES: dict[str, Entry] = {}


@dataclass
class Topic:
    """A chapter. `opening` says why it matters, and `closing` has its summary and exercises."""

    id: str
    title: str
    opening: Script
    entries: list[Entry] = field(default_factory=list)
    closing: list[tuple[str, Script]] = field(default_factory=list)

    def derivation(self, id: str, title: str) -> Callable[[Script], Script]:
        def register(script: Script) -> Script:
            ENTRIES[id] = Entry(id, title, self.title, script)
            self.entries.append(ENTRIES[id])
            return script

        return register

    def summary(self, script: Script) -> Script:
        self.closing.append(("Summary", script))
        return script

    def exercises(self, script: Script) -> Script:
        self.closing.append(("Exercises", script))
        return script


def derived(id: str, notation: Notation) -> Section:
    return _derived(id, notation, spoken())


@cache
def _derived(id: str, notation: Notation, language: Language) -> Section:
    entry = ENTRIES[id]
    lecture = Lecture(entry.title, notation, id)
    entry.script(lecture)
    return lecture.section(id)


def _spelled_out(formula: str) -> str:
    return _BOLD_LETTER.sub(lambda m: rf"\mathbf{{{unicodedata.normalize('NFKC', m[0])}}}", formula)


def _stacked(node: Node) -> Node:
    """A quotient that is typed with a slash needs its brackets no longer."""
    return rewrite(
        node, lambda p: Fraction(*map(ungrouped, p.children)) if isinstance(p, Fraction) else p
    )


def _with_arrays(neutral: Node, notation: Notation) -> Node:
    """A bold letter has one sort in the whole course, whatever stands beside it."""

    def sorted_(part: Node) -> Node:
        if isinstance(part, Symbol) and part.font == BOLD:
            return replace(part, sort=_ARRAY_SORTS.get(part.name, "vector"))
        return part

    return translate(rewrite(Meaning().apply(neutral), sorted_), notation)


class Lecture(Blackboard):
    """The blackboard of the course. docs/architecture.md says how to write on it."""

    def __init__(self, title: str, notation: Notation, id: str = "") -> None:
        super().__init__(title, notation)
        self._id = id

    def _read(self, formula: Formula) -> Node:
        if isinstance(formula, str) and _BOLD_LETTER.search(formula):
            return _with_arrays(parse_expression(_spelled_out(formula)), self.notation)
        node = self._sorted(super()._read(formula))
        return _stacked(node) if isinstance(formula, str) else node

    def _equations(self, formula: Formula) -> list[Equation]:
        if isinstance(formula, str) and _BOLD_LETTER.search(formula):
            links = parse_equations(_spelled_out(formula))
            return [cast(Equation, _with_arrays(link, self.notation)) for link, _ in links]
        return list(map(self._sorted, super()._equations(formula)))

    def _premises_in(self, formula: Formula) -> list[Premise]:
        if isinstance(formula, str) and _CONDITION.search(formula):
            read = [translate(premise, self.notation) for premise, _ in parse_premises(formula)]
            return cast(list[Premise], self._taken_in(read, are_premises=True))
        return super()._premises_in(formula)

    def _in_prose(self, formula: str) -> Node:
        if _CONDITION.search(formula):
            return translate(Meaning().apply(parse_premises(formula)[0][0]), self.notation)
        if "=" not in formula:
            return self._read(formula)
        chain, *links = self._equations(formula)
        for link in links:
            chain = Equation(chain, link.second)
        return chain

    def _text(self, words: str | Text) -> Text:
        if isinstance(words, tuple):
            return words
        pieces: list[Piece | Citation] = []
        for piece in cast(Sequence[str | Node | Line], super()._text(words)):
            if not isinstance(piece, str):
                pieces.append(piece._equation if isinstance(piece, Line) else piece)
                continue
            first, *rest = _CITATION.split(piece)
            pieces.append(first)
            for id, low, high, after in zip(*(rest[k::4] for k in range(4)), strict=True):
                numbers = range(int(low), int(high or low) + 1) if low else ()
                pieces += [self._citation(id, *numbers), after]
        return tuple(piece for piece in pieces if piece != "")

    def _citation(self, id: str, *numbers: int) -> Citation:
        cited = () if id == self._id else equations_of(self.results_of(id, *numbers))
        place = numbers[0] - 1 if numbers else None
        return Citation(id, own_words(ENTRIES[id].title), place, tuple(cited))

    # Earlier results, by the numbers in their labels.

    def results_of(self, id: str, *numbers: int) -> list[Line]:
        """For substituting or recognising. They do not become premises."""
        found = results_by_label(derived(id, self.notation).items) if numbers else []
        return [Line(found[number - 1].equation, self) for number in numbers]

    def adopt(self, id: str, *numbers: int, why: str = "") -> list[Line]:
        """Write them down as premises."""
        return self.assume_all(*equations_of(self.results_of(id, *numbers)), why=why)

    def recall(self, id: str, *numbers: int) -> list[Line]:
        """Take them as premises, which are written down only in a selection that lacks them."""
        lines = self.adopt(id, *numbers)
        source = self._citation(id)
        steps = cast(list[Step], self._items[-len(lines) :])
        self._items[-len(lines) :] = [replace(step, source=source) for step in steps]
        return lines

    def apply(self, id: str, *numbers: int, why: str = "", **letters: str) -> list[Line]:
        """Write them for other letters, as with `A="I"`. The premises must prove them again."""

        def renamed(part: Node) -> Node:
            if isinstance(part, Symbol) and part.name in letters:
                return replace(part, name=letters[part.name])
            return part

        found = equations_of(self.results_of(id, *numbers))
        return [self.state(rewrite(e, renamed), "" if k else why) for k, e in enumerate(found)]

    def restate(self, id: str, *numbers: int, why: str = "") -> None:
        """Show them again in a summary."""
        for k, equation in enumerate(equations_of(self.results_of(id, *numbers))):
            self._append(Step(equation, () if k else self._text(why), "stated"))

    # Working one case for all.

    def reason(self, why: str) -> None:
        """Words that lead to the next line, and are left out with it."""
        self._pending = self._text(why)

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Routine working, which is proved and is shown only with all steps."""
        with self.likewise():
            yield

    def for_sequences(
        self, work: Callable[[str], _Found], why: str = "", likewise: str = "", shown: str = "d"
    ) -> list[_Found]:
        """Do the work for `0`, `d` and `i`, and show it for some. The list is in matrix order."""
        return self.for_each(self.each("#s"), work, why, likewise, list(shown))

    def for_each(
        self,
        cases: Sequence[str],
        work: Callable[[str], _Found],
        why: str = "",
        likewise: str = "",
        shown: Sequence[str] | None = None,
    ) -> list[_Found]:
        """Do the work for each case, and show it for the first unless `shown` names others."""
        if why:
            self.reason(why)
        found = {case: work(case) for case in (cases[:1] if shown is None else shown)}
        with self.likewise(likewise):
            found |= {case: work(case) for case in cases if case not in found}
        return [found[case] for case in cases]

    def of(self, sequence: str, triple: Sequence[_Found]) -> _Found:
        """The member for `0`, `d` or `i` of a list in matrix order."""
        return triple[self.each("#s").index(sequence)]

    def component(self, name: str) -> Line:
        """A line of the transform, for substituting or recognising, that is not written down."""
        return Line(self._transform_of(self._read(name)), self)

    # Results.

    def box(self, *lines: Line, why: str = "", labels: Labels = ()) -> list[Line]:
        """Results that are worth remembering, on one line."""
        return self._labelled(self.conclude(*lines, why=why), labels)

    def keep(self, *lines: Line, why: str = "", labels: Labels = ()) -> list[Line]:
        """Results, definitions or premises that get a number and no box."""
        return self._labelled(self.conclude(*lines, why=why, boxed=False), labels)

    def _labelled(self, lines: list[Line], labels: Labels) -> list[Line]:
        if labels:
            marked = zip(cast(list[Result], self._items[-len(lines) :]), labels, strict=True)
            self._items[-len(lines) :] = [
                replace(result, places=tuple(k - 1 for k in ([n] if isinstance(n, int) else n)))
                for result, n in marked
            ]
        return lines

    # Numbers.

    def number(
        self, expression: Formula, unit: str = "", polar: bool = False, digits: int = 3
    ) -> Line:
        """The rounded value of an expression that the premises fix, for use in a sentence."""
        node = self._read(expression)
        data = {symbol: self._expressed(symbol, (), None) for symbol in symbols(node)}
        value = rounded(approximate(substitute(node, data)), unit, polar, digits)
        with self.aside():
            return self._write(Equation(node, value), "", None, rounded=True)

    def deny(self, formula: Formula, text: str) -> None:
        """Show that an equation fails at the values assumed. The text tells those values."""
        claim = self._denial(self._equations(formula)[0], ())
        self._items.append(replace(claim, text=self._text(text), tells_values=True))

    @contextmanager
    def working(self) -> Iterator[None]:
        """The working of an exercise, with premises of its own."""
        self.case("")
        with self.aside():
            yield

    def exercise(self, question: str, answer: str) -> None:
        """It follows its `working`, whose lines are the placeholders of both texts."""
        self._items.append(Exercise(self._text(question), self._text(answer)))
