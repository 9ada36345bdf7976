"""One document from many parts."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any

from symfort.api.display import Notes, Printable, as_path, as_text
from symfort.api.notes import id_for
from symfort.derivation.derivation import Derivation
from symfort.derivation.steps import Exhibit, Item, Remark
from symfort.formula.notation import Notation, as_notation
from symfort.formula.prose import Prose
from symfort.render.document import Chapter, Section, Work, with_answers_last
from symfort.render.pictures import Picture
from symfort.render.templating import Template, macros_in
from symfort.support.errors import InputError, KindError
from symfort.support.messages import LanguageName

_Part = Printable | str | tuple[Picture, str]


def handout(
    *parts: Any,
    title: str = "",
    author: str = "",
    language: LanguageName | None = None,
    template: str | PathLike[str] | None = None,
    macros: str | Mapping[str, str] = "",
) -> Notes:
    """Join parts, in the order given, into one document with one run of numbers.

    A part is what `derive` returns, a `Derivation`, a fault, a study, a set, a paragraph, or a
    figure. A paragraph that is one line after `# ` begins a section. A figure is a `Path` to an
    image or a Matplotlib plot, or a pair of that and its caption.

    >>> import symfort as sf
    >>> task = sf.fault("ll", E=230, Zd="j2", Zi="j2").part("question")
    >>> sheet = sf.handout("Hand this in by Friday.", sf.derive("fault-ll"), task, title="Week 5")
    >>> [line for line in sheet.render("md").splitlines() if line.startswith(("# ", "## 2"))]
    ['# Week 5', '## 2 Line-to-line fault, phases 2 and 3']
    """
    if not parts:
        raise InputError("parts: give at least one")
    own = None if template is None else Template.read(as_path(template, "template"))
    empty = Work(
        Prose(as_text(title, "title")),
        as_notation(None),
        [],
        as_text(author, "author"),
        own,
        {**macros_in(own.source if own else ""), **macros_in(macros)},
    )
    checked = [_as_part(part, number) for number, part in enumerate(parts, 1)]
    return Notes(partial(_joined, empty, checked), language)


def _as_part(part: Any, number: int) -> _Part:
    if isinstance(part, Printable | str):
        return part
    if isinstance(solution := getattr(part, "solution", None), Printable):
        return solution
    source, caption = part if isinstance(part, tuple) and len(part) == 2 else (part, "")
    caption = as_text(caption, f"the caption of part {number}")
    if isinstance(source, str | PathLike):
        return Picture.read(as_path(source)), caption
    if hasattr(figure := getattr(source, "figure", source), "savefig"):
        return Picture.of_plot(figure), caption
    raise KindError(
        f"part {number}: must be notes, a derivation, a fault, a study, a set, text or a figure, "
        f"but got {type(part).__name__}" + "; unpack the list with *" * isinstance(part, list)
    )


def _joined(empty: Work, parts: Sequence[_Part], face: str) -> Work:
    works = {k: part._work(face) for k, part in enumerate(parts) if isinstance(part, Printable)}
    notation = next((work.notation for work in works.values()), empty.notation)
    sections: list[Section] = []
    for k, part in enumerate(parts):
        if k not in works:
            sections += _own_sections(part, notation)
        elif works[k].notation == notation:
            sections += _sections(works[k])
        else:
            raise InputError(
                f"part {k + 1}: its notation differs from that of part {min(works) + 1}; "
                f"give them all the same"
            )
    macros = {name: macro for work in works.values() for name, macro in work.macros.items()}
    chapters = [Chapter("", list(_with_distinct_ids(sections)))]
    return replace(empty, notation=notation, chapters=chapters, macros=macros | {**empty.macros})


def _own_sections(part: _Part, notation: Notation) -> Iterator[Section]:
    """A section with no title goes on from the one before it."""
    read = Derivation("", notation)._text
    if isinstance(part, tuple):
        yield Section("figure", "", [Exhibit(part[0], read(part[1]))])
        return
    for paragraph in filter(None, map(str.strip, re.split(r"\n\s*\n", str(part)))):
        heading, _, rest = (
            paragraph.partition("\n") if paragraph[:2] == "# " else ("", "", paragraph)
        )
        items: list[Item] = [Remark(read(rest))] if rest.strip() else []
        yield Section(id_for(heading[2:]), Prose(heading[2:].strip()), items)


def _sections(work: Work) -> Iterator[Section]:
    """Chapters become plain sections, and a study begins under its own title."""
    for chapter in work.chapters:
        if chapter.title:
            yield Section(chapter.id, chapter.title, chapter.opening)
        for k, section in enumerate(chapter.sections):
            yield (
                replace(section, title=work.title) if (k, section.id) == (0, "network") else section
            )
        if chapter.closing:
            yield Section(
                f"{chapter.id}-end", "", with_answers_last(chapter.closing, f"{chapter.number}.")
            )


def _with_distinct_ids(sections: Sequence[Section]) -> Iterator[Section]:
    """A second `fault` becomes `fault.2`. No id of a part has a full stop."""
    counts = Counter[str]()
    for section in sections:
        counts[section.id] += 1
        count = counts[section.id]
        yield replace(section, id=f"{section.id}.{count}") if count > 1 else section
