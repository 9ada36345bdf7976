"""How the commands write a document, by the options that they share."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from symfort.cli.output import complain, show, show_bytes
from symfort.support.errors import InputError
from symfort.support.files import format_for
from symfort.support.messages import speaking

if TYPE_CHECKING:
    from symfort.render.document import Work


@contextmanager
def in_language(name: str | None) -> Iterator[None]:
    """Afterwards, tells what could not be written as it was asked."""
    with speaking(name) as language, warnings.catch_warnings(record=True) as caught:
        language.asked.clear()
        yield
    for note in dict.fromkeys(str(warning.message) for warning in caught):
        complain(f"note: {note}")
    if language.asked:
        complain(
            f"note: {name} lacks {len(language.asked)} of the messages, which stay in English; "
            f"'symfort messages {name}' lists them"
        )


@dataclass(frozen=True)
class Wishes:
    """The options of `add_formats`."""

    format: str | None
    output: Path | None
    steps: str | None
    part: str | None
    language: str | None
    title: str | None
    author: str | None
    template: Path | None

    @property
    def chosen(self) -> str:
        from symfort.render.formats import FORMATS

        return format_for(self.output, self.format, FORMATS)

    @property
    def wants_data(self) -> bool:
        """Whether the answer is to be JSON. It needs no document, and so loads none."""
        is_json = self.output and self.output.suffix.lower() == ".json"
        if not (self.format == "json" or (self.format is None and is_json)):
            return False
        if self.part == "question":
            raise InputError("--part question: the format json would give the answer away")
        return True

    @property
    def usual_part(self) -> str:
        """In the terminal a fault or a set shows its answer, unless steps are asked for."""
        return "answer" if self.chosen == "text" and not self.steps else "solution"

    def dressed(self, work: "Work") -> "Work":
        from symfort.formula.prose import Prose
        from symfort.render.templating import Template, macros_in

        template = Template.read(self.template) if self.template else None
        return replace(
            work,
            title=work.title if self.title is None else Prose(self.title),
            author=self.author or "",
            template=template,
            macros=macros_in(template.source if template else ""),
        )

    def write(self, make: Callable[[str], "Work"], usual_part: str = "solution") -> None:
        from symfort.render.formats import rendered, save

        format, steps = self.chosen, self.steps or "usual"
        with in_language(self.language):
            work = self.dressed(make(self.part or usual_part))
            if self.output:
                save(work, self.output, format, steps)
            elif format == "text":
                show(rendered(work, format, steps).decode())
            else:
                show_bytes(rendered(work, format, steps))
