"""Reads a language from its gettext catalogue, as it stands: there is no step of compiling."""

import io
import re
import warnings
from collections import Counter
from contextlib import redirect_stdout
from functools import lru_cache
from gettext import c2py
from os import PathLike
from pathlib import Path

from babel import Locale
from babel.messages import Catalog
from babel.messages.pofile import PoFileError, read_po

from symfort.support.errors import InputError, KindError, unknown
from symfort.support.files import read_text
from symfort.support.messages import MATHEMATICS, PLACEHOLDER, Language, LanguageName, one_line

FOLDER = Path(__file__).parents[1] / "languages"
_CITATION = re.compile(r"\[[a-z-]+(?::[\w-]+)?\]")


def shipped() -> dict[str, Path]:
    return {path.stem: path for path in sorted(FOLDER.glob("*.po"))}


def catalogue_path(name: LanguageName) -> Path:
    if not isinstance(name, str | PathLike):
        raise KindError(f"language: must be a code or the path of a .po file, but got {name!r}")
    if Path(name).suffix.lower() == ".po":
        return Path(name)
    if str(name) not in shipped():
        raise InputError(unknown("language", str(name), ["en", *shipped(), "FILE.po"]))
    return shipped()[str(name)]


def read_language(name: LanguageName) -> Language:
    path = catalogue_path(name)
    return _language(read_text(path).text, path)


@lru_cache(maxsize=16)
def _language(text: str, path: Path) -> Language:
    catalogue = parsed(text, path)
    if slips := [f"{path}:{line}: {slip}" for line, slip in slips_in(catalogue)]:
        raise InputError("\n".join(slips[:10]))
    locale = catalogue.locale
    name = Locale(locale.language).english_name if locale else ""
    return Language(
        re.sub(r"[^A-Za-z0-9]+", "-", catalogue.locale_identifier or path.stem),
        re.sub("[^a-z]", "", str(name).lower()),
        locale is not None and locale.number_symbols["latn"]["decimal"] == ",",
        {
            forms(entry.id)[0]: tuple(map(one_line, forms(entry.string)))
            for entry in catalogue
            if entry.id and all(forms(entry.string)) and not entry.fuzzy
        },
        catalogue.plural_expr,
    )


def parsed(text: str, path: Path) -> Catalog:
    try:
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            catalogue = read_po(io.StringIO(text), abort_invalid=True)
        c2py(catalogue.plural_expr)
    except PoFileError as error:
        raise InputError(f"{path}:{error.lineno + 1}: this is no line of a .po file") from None
    except (ValueError, LookupError) as error:
        raise InputError(f"{path}: its header cannot be read: {error}") from None
    return catalogue


def forms(text: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return (text or "",) if text is None or isinstance(text, str) else tuple(text)


def slips_in(catalogue: Catalog) -> list[tuple[int, str]]:
    """Each translation that has other placeholders, mathematics or citations than its source."""
    slips = []
    for entry in catalogue:
        source = _fixed_parts(forms(entry.id)[-1])
        for form in forms(entry.string) if entry.id and not entry.fuzzy else ():
            own = _fixed_parts(one_line(form))
            lost, added = source - own, own - source
            if entry.pluralizable:
                del lost["{count}"]  # the form for one may spell it out
            if form and (lost or added):
                what = [f"lacks {part}" for part in lost] + [f"adds {part}" for part in added]
                slips.append((entry.lineno or 1, f"the translation {' and '.join(what)}"))
    return slips


def _fixed_parts(text: str) -> Counter[str]:
    words = MATHEMATICS.sub(" ", text)
    parts = {match[0] for match in PLACEHOLDER.finditer(text)} | set(_CITATION.findall(words))
    return Counter([*parts, *["$"] * words.count("$")])
