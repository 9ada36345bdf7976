"""Proving one formula."""

from dataclasses import asdict, replace
from typing import Any

from symfort.api.sympy_input import SympyReader
from symfort.checker.question import judge
from symfort.exact.bridge import Bridge, to_symbol
from symfort.formula.latex import latex
from symfort.formula.notation import ODI, Notation, as_notation
from symfort.formula.sort_words import sorts_data
from symfort.formula.tree import Equation
from symfort.proof.counterexamples import counterexample_text, value_tree
from symfort.proof.decide import Undecided
from symfort.proof.witness import Refutation
from symfort.reports import verdicts


def notation_settings(notation: Notation | str | None) -> dict[str, Any]:
    return {} if notation is None else {"notation": "odi", **asdict(as_notation(notation))}


class Counterexample:
    """Values of the symbols at which the two sides of a formula differ.

    >>> import symfort as sf
    >>> found = sf.prove("(x + 1)^2 = x^2 + 1").counterexample
    >>> found.left != found.right
    True
    """

    def __init__(self, refutation: Refutation, notation: Notation = ODI) -> None:
        self._refutation, self._notation = refutation, notation
        self.values: dict[Any, Any] = {
            to_symbol(symbol): value for symbol, value in refutation.values.items()
        }
        self.left: complex = refutation.left
        self.right: complex = refutation.right

    def __repr__(self) -> str:
        return counterexample_text(self._refutation, self._notation)

    def _repr_latex_(self) -> str:
        values = "".join(
            rf"{latex(Equation(s, value_tree(v)))},\; " for s, v in self._refutation.values.items()
        )
        return (
            rf"$\displaystyle {values}\quad {latex(value_tree(self.left, 6))} \neq "
            rf"{latex(value_tree(self.right, 6))}$"
        )


class Proof:
    """The verdict on a formula: proved, wrong or undecided. It is true only if proved.

    `sorts` has the sort of each letter that was not taken as a complex scalar, by its LaTeX.

    >>> import symfort as sf
    >>> proof = sf.prove(r"\\alpha^2 - \\alpha = j\\sqrt{3}")
    >>> proof.verdict, proof.fix
    ('wrong', '\\\\alpha^2 - \\\\alpha = -j\\\\sqrt{3}')
    """

    def __init__(self, formula: object, given: object, notation: Notation | str | None) -> None:
        reader = SympyReader()
        formula, premises = reader.text(formula), reader.texts(given, "given")
        premises += reader.new_assumptions()
        links, shown = judge(formula, premises, notation_settings(notation))
        if narrower := ", ".join(map(str, reader.narrower())):
            doubt = Undecided(f"a counterexample may break what SymPy assumes of {narrower}")
            links = [
                replace(k, evidence=doubt, fix=(), mended=None) if k.refutation else k
                for k in links
            ]
        self._parts = formula, links, shown
        self.verdict: str = verdicts.overall(links)
        self.uses: list[str] = list(dict.fromkeys(use for link in links for use in link.uses))
        self.nonzero: list[Any] = list(
            dict.fromkeys(
                reader.restored(Bridge().expression(f)) for link in links for f in link.nonzero
            )
        )
        self.sorts: dict[str, str] = {
            entry["symbol"]: entry["sort"]
            for link in links
            for entry in sorts_data(link.sorts, shown)
        }
        self.counterexample: Counterexample | None = next(
            (Counterexample(k.refutation, shown) for k in links if k.refutation), None
        )
        if self.counterexample:
            values = self.counterexample.values
            self.counterexample.values = {reader.restored(s): v for s, v in values.items()}
        self.fix: str | None = verdicts.fixed(formula, links)

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __repr__(self) -> str:
        return verdicts.verdicts_text(*self._parts)

    def _repr_markdown_(self) -> str:
        return verdicts.verdicts_markdown(*self._parts)


def prove(formula: Any, given: Any = (), *, notation: Notation | str | None = None) -> Proof:
    """Does a formula follow from the assumptions and the transform?

    Each is LaTeX, a SymPy equation or relation, or a `Line`. `given` is one of these, a list of
    them, or anything with `results`.

    >>> import symfort as sf
    >>> sf.prove("I_0 = I_a/3", given="I_b = I_c = 0")
    proved: I₀ = I_a/3
      from I_b = I_c = 0; the transform
    """
    return Proof(formula, given, notation)
