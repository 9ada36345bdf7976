"""Words for readers, in their language.

Mark whatever a document or an errata sheet says with `say`, and write it out with `translated`:

>>> title = say("Figure {number}", number=2)
>>> title
'Figure 2'
>>> with speaking("it"):
...     print(translated(title))
Figura 2

- A message is a whole sentence, or a whole title or label, in a literal string. Never join pieces,
  and never use an f-string: other languages have another order, and bend their words.
- What varies is a named placeholder. Its value may be a formula, a user's text or another message.
- Mathematics stands between dollar signs. Braces there are LaTeX, not placeholders.
- A sentence with a count goes through `say_counted`.
- A `Message` is its English text, so it can be stored, compared and sent as JSON. It is translated
  only when it is written out; `+` and `join` give plain text, which no longer can be.
- On a `Blackboard`, and so in the course, a title, `why`, remark or caption needs no `say` unless
  it has a placeholder. Labels in figures and cells of tables always do.

Errors and help are in English. `symfort messages` brings a catalogue up to date.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from os import PathLike

LanguageName = str | PathLike[str]  # a code such as "it", or the path of a .po file
MATHEMATICS = re.compile(r"\$[^$]+\$")
PLACEHOLDER = re.compile(rf"{MATHEMATICS.pattern}|\{{([a-z_]+)\}}")


class Message(str):
    """English text that remembers its template and its values."""

    template: str
    plural: str
    values: Mapping[str, object]


def say(template: str, /, **values: object) -> Message:
    return _message(template, "", values)


def say_counted(singular: str, plural: str, count: int, /, **values: object) -> Message:
    """The count is the placeholder `{count}`."""
    return _message(singular, plural, {"count": count, **values})


def _message(template: str, plural: str, values: Mapping[str, object]) -> Message:
    template, plural = one_line(template), one_line(plural)
    english = plural if plural and values["count"] != 1 else template
    message = Message("".join(map(str, filled(english, values, ENGLISH))))
    message.template, message.plural, message.values = template, plural, values
    return message


def listed(first: object, *others: object) -> object:
    """`a, b and c`, as the value of a placeholder."""
    if not others:
        return first
    if len(others) == 1:
        return say("{first} and {last}", first=first, last=others[0])
    return say("{first}, {others}", first=first, others=listed(*others))


def one_line(text: str) -> str:
    return " ".join(text.split())


@dataclass(frozen=True, eq=False)
class Language:
    """`tag` is as in HTML, and `patterns` is TeX's name for its hyphenation."""

    tag: str = "en"
    patterns: str = "english"
    decimal_comma: bool = False
    translations: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    plural_rule: str = "n != 1"
    asked: dict[str, None] = field(default_factory=dict)
    """The messages that it had no words for, in the order in which they came."""

    def template(self, text: str) -> str:
        """The translation with its placeholders still open, or else the English."""
        message = text if isinstance(text, Message) else say(text)
        forms = self.translations.get(message.template)
        if forms is None and self is not ENGLISH and message.template:
            self.asked[message.template] = None
        if not message.plural:
            return forms[0] if forms else message.template
        count = int(str(message.values["count"]))
        if forms is None:
            return message.template if count == 1 else message.plural
        from gettext import c2py

        return forms[min(c2py(self.plural_rule)(count), len(forms) - 1)]


ENGLISH = Language()
_SPOKEN = ContextVar("language", default=ENGLISH)


def spoken() -> Language:
    return _SPOKEN.get()


@contextmanager
def speaking(language: Language | LanguageName | None) -> Iterator[Language]:
    """Write in a language for a while. None leaves it as it is."""
    if language == "en":
        language = ENGLISH
    elif language is not None and not isinstance(language, Language):
        from symfort.support.catalogues import read_language  # Babel is slow to import

        language = read_language(language)
    token = _SPOKEN.set(language or spoken())
    try:
        yield spoken()
    finally:
        _SPOKEN.reset(token)


def filled(template: str, values: Mapping[str, object], language: Language) -> list[object]:
    """The words between the placeholders, and the values in their places."""
    found: list[object] = []
    end = 0
    for match in PLACEHOLDER.finditer(template):
        if match[1] in values:
            found += [template[end : match.start()], *_pieces(values[match[1]], language)]
            end = match.end()
    return [piece for piece in (*found, template[end:]) if piece != ""]


def _pieces(value: object, language: Language) -> list[object]:
    if isinstance(value, Message):
        return filled(language.template(value), value.values, language)
    return [str(value) if isinstance(value, int) else value]


def pieces(text: str) -> list[object]:
    """A message in the language spoken, with its formulas still as trees."""
    return _pieces(text, spoken())


def translated(text: str) -> str:
    """A message in the language spoken. Other text, such as a user's, stays as it is."""
    return "".join(map(str, pieces(text)))


def own_words(text: str) -> str:
    """Text that is known to be symfort's own, and so is translated even without its mark."""
    return translated(text if isinstance(text, Message) else say(text))
