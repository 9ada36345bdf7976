"""The question and the answer of any derivation, cut out of its solution."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import cast

from symfort.derivation.steps import Case, Claim, Exercise, Item, Remark, Result, Step, Text, placed
from symfort.render.document import Chapter, Work
from symfort.support.errors import InputError, unknown
from symfort.support.messages import listed, pieces, say, translated

PARTS = ("question", "answer", "solution")


def as_part(part: object) -> str:
    if part not in PARTS:
        raise InputError(unknown("part", part, PARTS))
    return str(part)


def part_of(work: Work, part: str) -> Work:
    """A chapter that has exercises is asked and answered by those alone."""
    if part == "solution":
        return work
    return replace(work, chapters=[_of_chapter(chapter, part) for chapter in work.chapters])


def _of_chapter(chapter: Chapter, part: str) -> Chapter:
    told: list[Item] = []
    for count, exercise in enumerate((i for i in chapter.closing if isinstance(i, Exercise)), 1):
        number = f"{chapter.number}.{count}"
        if part == "question":
            lead, text = say("Exercise {number}.", number=number), exercise.question
        else:
            lead, text = say("Answer {number}.", number=number), exercise.answer
        told.append(Remark((translated(lead), " ", *text)))
    if told:
        return replace(chapter, opening=told, sections=[], closing=())
    cut = _question if part == "question" else _answer
    sections = [replace(section, items=cut(section.items)) for section in chapter.sections]
    return replace(chapter, opening=(), sections=sections, closing=())


def _question(items: Sequence[Item]) -> list[Item]:
    """The opening words, and for each case its premises and what is to be found."""
    kept = list(takewhile(lambda item: isinstance(item, Remark), items))
    found: list[Result] = []
    for item in (*items, Case(())):
        if isinstance(item, Case):
            chosen = [result for result in found if result.key] or found
            if wanted := dict.fromkeys(result.equation.first for result in chosen):
                task = say("Find {quantities}.", quantities=listed(*wanted))
                kept.append(Remark(cast(Text, tuple(pieces(task)))))
            found = []
        if isinstance(item, Case) or (isinstance(item, Step) and item.kind == "assumed"):
            kept.append(item)
        elif isinstance(item, Result) and not item.stated:
            found.append(item)
    return kept


def _answer(items: Sequence[Item]) -> list[Item]:
    """The results, and the names that they use."""
    return [
        replace(item, why=()) if isinstance(item, Step | Result) else item
        for item in placed(items)
        if isinstance(item, Result | Claim | Case) or (isinstance(item, Step) and item.defines)
    ]
