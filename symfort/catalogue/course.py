"""The whole course, and any selection from it."""

from collections.abc import Sequence

from symfort.catalogue import (
    frames,
    loads,
    networks,
    open_conductors,
    operator,
    power,
    sets,
    star_delta,
    studies,
)
from symfort.catalogue.lecture import ENTRIES, Entry, Lecture, Topic, derived
from symfort.derivation.steps import Case, Item
from symfort.formula.notation import Notation
from symfort.render.document import Chapter, Work
from symfort.render.parts import part_of
from symfort.solutions.letters import in_letters
from symfort.support.errors import InputError, unknown
from symfort.support.messages import say, translated

TITLE = say("Symmetrical components")
TOPICS = [
    module.CHAPTER
    for module in (
        operator,
        sets,
        star_delta,
        loads,
        power,
        open_conductors,
        studies,
        networks,
        frames,
    )
]


def entries() -> list[Entry]:
    return [entry for topic in TOPICS for entry in topic.entries]


def chapter(topic: Topic, notation: Notation) -> Chapter:
    opening = Lecture(topic.title, notation)
    topic.opening(opening)
    sections = [derived(entry.id, notation) for entry in topic.entries]
    closing: list[Item] = []
    for title, script in topic.closing:
        part = Lecture(title, notation)
        script(part)
        closing += [Case((part.title,)), *part.section(topic.id).items]
    return Chapter(
        opening.title,
        sections,
        opening.section(topic.id).items,
        TOPICS.index(topic) + 1,
        f"chapter-{topic.id}",
        closing,
    )


def course(notation: Notation) -> Work:
    return Work(translated(TITLE), notation, [chapter(topic, notation) for topic in TOPICS])


def chosen(ids: Sequence[str], notation: Notation, part: str = "solution") -> Work:
    """Some derivations, or with no ids the whole course."""
    return part_of(in_letters(selection(ids, notation) if ids else course(notation)), part)


def require_known(ids: Sequence[str]) -> None:
    if missing := [unknown("derivation", id, ENTRIES) for id in ids if id not in ENTRIES]:
        raise InputError("\n".join(missing))


def selection(ids: Sequence[str], notation: Notation) -> Work:
    require_known(ids)
    sections = [derived(id, notation) for id in dict.fromkeys(ids)]
    return Work(
        sections[0].title if len(sections) == 1 else translated(TITLE),
        notation,
        [Chapter("", sections)],
    )
