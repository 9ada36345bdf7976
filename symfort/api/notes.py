"""The derivations of the course, and derivations of one's own."""

import re
from functools import partial
from typing import Any

from symfort.api.display import Notes, Printable, results_in
from symfort.api.sympy_input import SympyReader
from symfort.catalogue import course
from symfort.derivation import derivation
from symfort.derivation.line import Formula
from symfort.formula.notation import Notation, as_notation
from symfort.formula.prose import Prose
from symfort.formula.tree import Equation, Node, Premise
from symfort.render.document import Section, Work
from symfort.render.parts import part_of
from symfort.solutions.works import single
from symfort.support.errors import KindError
from symfort.support.messages import LanguageName


class Derivation(derivation.Derivation, Printable):
    """A derivation of your own. State premises, then let the moves of each `Line` compute.

    Formulas are LaTeX or SymPy objects. Phase and sequence symbols of one capital letter, Z and Y
    aside, are tied by the transform. A line that does not follow raises `FalseStepError`.

    >>> import symfort as sf
    >>> d = sf.Derivation("One phase loaded")
    >>> idle = d.assume_all("I_2 = I_3 = 0")
    >>> d.transform("I_d").substitute(*idle).simplify().result()
    I_d = I₁/3
    >>> d.results
    [Eq(I_d, I_1/3)]
    """

    def __init__(self, title: str, notation: Notation | str | None = None) -> None:
        super().__init__(title, notation)
        self._sympy = SympyReader()

    def _typed(self, formula: Formula) -> Formula:
        """The assumptions of its symbols become premises as each symbol is first met."""
        if isinstance(formula, Node):
            return formula
        text = self._sympy.text(formula)
        self.assume_all(*self._sympy.new_assumptions())
        return text

    def _read(self, formula: Formula) -> Node:
        return super()._read(self._typed(formula))

    def _equations(self, formula: Formula) -> list[Equation]:
        return super()._equations(self._typed(formula))

    def _premises_in(self, formula: Formula) -> list[Premise]:
        return super()._premises_in(self._typed(formula))

    def _work(self, part: str = "solution") -> Work:
        section = Section(id_for(self.title), Prose(self.title), self._items)
        return part_of(single(section, self.notation), part)

    @property
    def results(self) -> list[Any]:
        """Each marked result, as a SymPy equation."""
        return list(map(self._sympy.restored, results_in(self._work())))


def id_for(title: str) -> str:
    """What the labels of one's own work begin with. It is the id of nothing in the course."""
    from anyascii import anyascii

    name = "-".join(re.findall("[a-z0-9]+", anyascii(title).lower())) or "derivation"
    return f"own-{name}" if name in derivations() else name


def derivations() -> dict[str, str]:
    """The title of each derivation of the course, by its id.

    >>> import symfort as sf
    >>> sf.derivations()["fault-lg"]
    'One phase to ground'
    """
    return {entry.id: entry.title for entry in course.entries()}


def derive(
    *ids: str, notation: Notation | str | None = None, language: LanguageName | None = None
) -> Notes:
    """Derivations of the course by their ids, or with none the whole course.

    >>> import symfort as sf
    >>> sf.derive("transposed-line").results[0]
    Eq(Z_0, Z + 2*Z_m)
    """
    for id in ids:
        if not isinstance(id, str):
            raise KindError(f"ids: must each be text, but got {id!r}")
    course.require_known(ids)
    return Notes(partial(course.chosen, ids, as_notation(notation)), language)
