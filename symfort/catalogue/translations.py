"""Gathers all that symfort can say, and brings a gettext catalogue up to date with it."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import write_po

from symfort.catalogue.course import TOPICS, chapter, course
from symfort.formula.notation import Notation
from symfort.support.catalogues import forms, parsed, slips_in
from symfort.support.errors import InputError
from symfort.support.files import read_text, write_whole
from symfort.support.messages import Language, one_line, speaking

_PACKAGE = Path(__file__).parents[1]
_MARKS = {"say": (1,), "say_counted": (1, 2)}
_NOTATIONS = (Notation(), Notation.named("iec", scaling="1/sqrt3"))  # they differ in every part
Source = str | tuple[str, ...]  # a message, or its singular and its plural


def marked_messages() -> Iterator[tuple[Source, str]]:
    """What the code marks with `say`, and the file in which it stands."""
    for path in sorted(_PACKAGE.rglob("*.py")):
        if b"say" in path.read_bytes():
            for _, found, *_ in extract_from_file("python", path, _MARKS):
                source = one_line(found) if isinstance(found, str) else tuple(map(one_line, found))
                yield source, path.relative_to(_PACKAGE).as_posix()


def _course_messages() -> Iterator[tuple[Source, str]]:
    """The prose of the course needs no mark: it is overheard while the course is derived."""
    with speaking(Language()) as listener:
        for topic in TOPICS:
            known = len(listener.asked)
            for notation in _NOTATIONS:
                chapter(topic, notation)
            yield from ((text, f"course/{topic.id}") for text in list(listener.asked)[known:])
        known = len(listener.asked)
        course(Notation())
        yield from ((text, "course") for text in list(listener.asked)[known:])


@cache
def all_messages() -> dict[Source, str]:
    """Each message with its place, the marked ones first."""
    found: dict[Source, str] = {}
    for source, place in marked_messages():
        found.setdefault(source, place)
    marked = {forms(source)[0] for source in found}
    return found | {text: place for text, place in _course_messages() if text not in marked}


@dataclass(frozen=True)
class Gaps:
    """`slips` are translations that break a rule, each with its line."""

    missing: list[Source]
    stale: list[Source]
    slips: list[tuple[int, str]]


def gaps_in(path: Path, messages: dict[Source, str]) -> Gaps:
    catalogue = parsed(read_text(path).text, path)
    entries = {forms(entry.id): entry for entry in catalogue if entry.id}
    done = {key for key, entry in entries.items() if all(forms(entry.string)) and not entry.fuzzy}
    wanted = set(map(forms, messages))
    return Gaps(
        [source for source in messages if forms(source) not in done],
        [key[0] for key in entries if key not in wanted],
        slips_in(catalogue),
    )


def update(path: Path, messages: dict[Source, str]) -> None:
    """A translation whose message is gone stays at the end of the file, as a comment."""
    catalogue = parsed(read_text(path).text, path) if path.exists() else _new_catalogue(path)
    template = Catalog(creation_date=catalogue.creation_date)
    for source, place in messages.items():
        template.add(source, locations=[(place, 0)])
    for key, entry in list(catalogue.obsolete.items()):
        if entry.id in template and entry.id not in catalogue:
            catalogue[entry.id] = catalogue.obsolete.pop(key)
    catalogue.update(template, no_fuzzy_matching=True)
    catalogue.obsolete = {k: e for k, e in catalogue.obsolete.items() if any(forms(e.string))}
    for entry in catalogue:
        entry.flags &= {"fuzzy"}  # Babel takes LaTeX and per cent signs for Python's formats
    written = io.BytesIO()
    write_po(written, catalogue, width=0, include_lineno=False)
    write_whole(path, written.getvalue().rstrip() + b"\n")


def _new_catalogue(path: Path) -> Catalog:
    try:
        locale = Locale.parse(path.stem.replace("-", "_"))
    except (ValueError, UnknownLocaleError):
        raise InputError(
            f"{path}: name a new catalogue by the code of its language, as in de.po or pt_BR.po"
        ) from None
    return Catalog(
        locale,
        header_comment=f"# The words of symfort in {locale.english_name}.",
        project="symfort",
        version="1",
        msgid_bugs_address=" ",
        last_translator=" ",
        language_team=" ",
        fuzzy=False,
    )
