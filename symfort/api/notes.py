"""The derivations of the course, and derivations of one's own."""

from typing import Any

from symfort.api.display import Notes, Printable, results_in
from symfort.catalogue import course
from symfort.derivation import derivation
from symfort.formula.notation import Notation, as_notation
from symfort.render.document import Section, Work
from symfort.solutions.works import single
from symfort.support.errors import KindError


class Derivation(derivation.Derivation, Printable):
    """A derivation of your own. State premises, then let the moves of each `Line` compute.

    Formulas are LaTeX. Phase and sequence symbols of one capital letter, Z and Y aside, are
    tied by the transform. Every line is checked, and a false one raises `FalseStepError`.

    >>> import symfort as sf
    >>> d = sf.Derivation("One phase loaded")
    >>> idle = d.assume_all("I_2 = I_3 = 0")
    >>> d.transform("I_d").substitute(*idle).simplify().result()
    I_d = I₁/3
    >>> d.results
    [Eq(I_d, I_1/3)]
    """

    def _work(self) -> Work:
        return single(Section("derivation", self.title, self._items), self.notation)

    @property
    def results(self) -> list[Any]:
        """Each marked result, as a SymPy equation."""
        return results_in(self._work())


def derivations() -> dict[str, str]:
    """The title of each derivation of the course, by its id.

    >>> import symfort as sf
    >>> sf.derivations()["fault-lg"]
    'One phase to ground'
    """
    return {entry.id: entry.title for entry in course.entries()}


def derive(*ids: str, notation: Notation | str | None = None) -> Notes:
    """Derivations of the course by their ids, or with none the whole course.

    >>> import symfort as sf
    >>> sf.derive("transposed-line").results[0]
    Eq(Z_0, Z + 2*Z_m)
    """
    for id in ids:
        if not isinstance(id, str):
            raise KindError(f"ids: must each be text, but got {id!r}")
    chosen = as_notation(notation)
    return Notes(course.selection(ids, chosen) if ids else course.course(chosen))
