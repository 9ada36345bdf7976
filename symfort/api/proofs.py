"""Proving one formula."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from symfort.checker.question import judge
from symfort.exact.bridge import Bridge, to_symbol
from symfort.formula.latex import latex
from symfort.formula.notation import ODI, Notation, as_notation
from symfort.formula.sort_words import sorts_data
from symfort.formula.tree import Equation
from symfort.proof.counterexamples import counterexample_text, value_tree
from symfort.proof.witness import Refutation
from symfort.reports import verdicts
from symfort.support.errors import KindError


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

    def __init__(self, formula: str, given: Sequence[str], notation: Notation | str | None) -> None:
        links, shown = judge(formula, given, notation_settings(notation))
        self._parts = formula, links, shown
        self.verdict: str = verdicts.overall(links)
        self.uses: list[str] = list(dict.fromkeys(use for link in links for use in link.uses))
        self.nonzero: list[Any] = list(
            dict.fromkeys(Bridge().expression(f) for link in links for f in link.nonzero)
        )
        self.sorts: dict[str, str] = {
            entry["symbol"]: entry["sort"]
            for link in links
            for entry in sorts_data(link.sorts, shown)
        }
        self.counterexample: Counterexample | None = next(
            (Counterexample(k.refutation, shown) for k in links if k.refutation), None
        )
        self.fix: str | None = verdicts.fixed(formula, links)

    def __bool__(self) -> bool:
        return self.verdict == "proved"

    def __repr__(self) -> str:
        return verdicts.verdicts_text(*self._parts)

    def _repr_markdown_(self) -> str:
        return verdicts.verdicts_markdown(*self._parts)


def prove(
    formula: str, given: str | Sequence[str] = (), *, notation: Notation | str | None = None
) -> Proof:
    """Does a LaTeX formula follow from the assumptions and the transform?

    >>> import symfort as sf
    >>> sf.prove("I_0 = I_a/3", given="I_b = I_c = 0")
    proved: I₀ = I_a/3
      from I_b = I_c = 0; the transform
    """
    if not isinstance(given, Sequence):
        raise KindError(f"given: must be a formula or a list of formulas, but got {given!r}")
    return Proof(formula, [given] if isinstance(given, str) else given, notation)
