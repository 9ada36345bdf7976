"""How values and documents show themselves, in a terminal and in Jupyter."""

from collections.abc import Callable
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import sympy

from symfort.api.samples import summary
from symfort.derivation.steps import results_by_label
from symfort.exact.bridge import Bridge
from symfort.exact.forms import short_forms
from symfort.exact.textbook import decimal_polar, decimal_rectangular
from symfort.formula import build
from symfort.formula.latex import latex
from symfort.formula.notation import Notation
from symfort.formula.plain import plain, plain_lines
from symfort.formula.size import width
from symfort.formula.tree import ZERO, Node, Number, Symbol, replace_nodes, rewrite, symbols
from symfort.render.document import Work
from symfort.render.finishing import finished
from symfort.render.formats import FORMATS, rendered, save
from symfort.render.markdown import markdown
from symfort.render.parts import as_part
from symfort.support.errors import InputError, KindError, UndecidableError
from symfort.support.files import format_for
from symfort.support.messages import LanguageName, speaking

_READABLE = 14  # em


def _has_odd_angle(number: Any) -> bool:
    return any(
        not (6 * turn.exp / (sympy.pi * sympy.I)).is_integer for turn in number.atoms(sympy.exp)
    )


class Typeset:
    """A value, or rows of values, to show. SymPy prints what has no tree, such as f(t)."""

    def __init__(self, value: Any, notation: Notation, as_polar: bool = True) -> None:
        self._notation, self._as_polar = notation, as_polar
        self._opaque: dict[Symbol, Any] = {}
        self._words = summary(value) if getattr(value, "ndim", 0) else ""
        if isinstance(value, list):
            self._node: Node = build.matrix([list(map(self._tree, row)) for row in value])
        else:
            self._node = ZERO if self._words else self._tree(value)

    def _tree(self, value: Any) -> Node:
        bridge = Bridge()
        node = _shown(bridge, value, self._as_polar)
        names = {}
        for symbol in symbols(node):
            for term in bridge.opaque_terms(symbol):
                # As wide as its text, so that the columns of a matrix stay straight.
                name = f"{len(self._opaque)}q".ljust(len(str(term)) - 2, "q")
                names[symbol] = Symbol(symbol.name, name, sort="real")
                self._opaque[names[symbol]] = term
        return replace_nodes(node, names)

    def plain(self) -> str:
        text = "\n".join(plain_lines(self._node, self._notation))
        for symbol, term in self._opaque.items():
            text = text.replace(plain(symbol, self._notation), str(term))
        return self._words or text

    def latex(self) -> str:
        text = latex(self._node, self._notation)
        for symbol, term in self._opaque.items():
            own = sympy.latex(term, imaginary_unit="j")
            whole = f"{{{own}}}" if term.is_Function else rf"\left({own}\right)"
            text = text.replace(latex(symbol, self._notation), whole)
        return rf"\text{{{self._words}}}" if self._words else text


def _shown(bridge: Bridge, value: Any, as_polar: bool) -> Node:
    """A float is rounded, and an exact value is put in a textbook's order if that can be read."""
    node = bridge.tree(value)
    if bridge.is_float and value.is_number:
        return (decimal_polar if as_polar else decimal_rectangular)(complex(value))
    if bridge.is_float:
        return rewrite(
            node,
            lambda part: (
                decimal_rectangular(float(part.value))
                if isinstance(part, Number) and part.decimals
                else part
            ),
        )
    try:
        exact = short_forms([node])[0]
        if value.is_number and (width(exact) > _READABLE or _has_odd_angle(value)):
            return (decimal_polar if as_polar else decimal_rectangular)(complex(value))
        return exact
    except UndecidableError:
        return node


def as_path(path: object, argument: str = "path") -> Path:
    if not isinstance(path, str | PathLike):
        raise KindError(f"{argument}: must be a path, but got {path!r}")
    return Path(path)


def as_text(text: object, argument: str) -> str:
    if not isinstance(text, str):
        raise KindError(f"{argument}: must be text, but got {text!r}")
    return text


class Printable:
    """Something with a worked solution, which can be written in every format."""

    _language: LanguageName | None = None

    def _work(self, part: str = "solution") -> Work:
        raise NotImplementedError

    def _brief(self) -> Work:
        return self._work()

    def __repr__(self) -> str:
        with speaking(self._language):
            return rendered(self._brief(), "text").decode().rstrip()

    def _repr_markdown_(self) -> str:
        with speaking(self._language):
            return markdown(finished(self._brief()), for_jupyter=True)

    def part(self, name: str) -> "Notes":
        """The `question`, the `answer` or the `solution` alone, to show, save or hand out."""
        return Notes(partial(_fixed_part, self, as_part(name)), self._language)

    def render(
        self, format: str = "text", steps: str = "usual", *, language: LanguageName | None = None
    ) -> str:
        """The text in a format: text, tex, fragment, beamer, md, html, ipynb or json."""
        if format == "pdf":
            raise InputError("format: a PDF is no text; use save('name.pdf')")
        with speaking(language or self._language):
            return rendered(self._work(), format_for(None, format, FORMATS), steps).decode()

    def save(
        self,
        path: str | PathLike[str],
        format: str | None = None,
        steps: str = "usual",
        *,
        language: LanguageName | None = None,
    ) -> None:
        """Write a file, whose ending chooses the format unless one is given."""
        target = as_path(path)
        with speaking(language or self._language):
            save(self._work(), target, format_for(target, format, FORMATS), steps)


def _fixed_part(whole: Printable, part: str, _: str) -> Work:
    return whole._work(part)


class Notes(Printable):
    """Derivations or a worked solution, to show or to save.

    >>> import symfort as sf
    >>> r"\\label{symfort:operator-sum:1}" in sf.derive("operator-sum").render("fragment")
    True
    """

    def __init__(self, work: Callable[[str], Work], language: LanguageName | None = None) -> None:
        """The work for each part is made when it is written, in the language asked for then."""
        with speaking(language):
            self._made, self._language = work, language

    def _work(self, part: str = "solution") -> Work:
        return self._made(part)

    @property
    def results(self) -> list[Any]:
        """Each marked result, as a SymPy equation."""
        return results_in(self._work())


def results_in(work: Work) -> list[Any]:
    results = (result for section in work.sections for result in results_by_label(section.items))
    return [Bridge().expression(result.equation) for result in results]
