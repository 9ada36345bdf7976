"""Proving one formula, and checking documents."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from symfort.api.display import as_path
from symfort.checker import findings
from symfort.checker.judge import judge
from symfort.checker.run import Options, check_paths, check_text
from symfort.exact.bridge import Bridge, to_symbol
from symfort.exact.textbook import short_number
from symfort.formula.latex import latex
from symfort.formula.notation import ODI, Notation, as_notation
from symfort.formula.tree import Equation
from symfort.proof.counterexamples import counterexample_text
from symfort.proof.points import Refutation
from symfort.render.markdown import markdown
from symfort.reports import verdicts
from symfort.reports.data import counts
from symfort.reports.formats import CHECK_FORMATS, check_report
from symfort.reports.pages import errata_sheet
from symfort.support.errors import InputError, KindError
from symfort.support.files import TextFile, format_for, write_whole


def _settings(notation: Notation | str | None) -> dict[str, Any]:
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
        self.values: dict[Any, complex] = {
            to_symbol(symbol): value for symbol, value in refutation.values.items()
        }
        self.left: complex = refutation.left
        self.right: complex = refutation.right

    def __repr__(self) -> str:
        return counterexample_text(self._refutation, self._notation)

    def _repr_latex_(self) -> str:
        values = "".join(
            rf"{latex(Equation(s, short_number(v)))},\; "
            for s, v in self._refutation.values.items()
        )
        return (
            rf"$\displaystyle {values}\quad {latex(short_number(self.left, 6))} \neq "
            rf"{latex(short_number(self.right, 6))}$"
        )


class Proof:
    """The verdict on a formula: proved, wrong or undecided. It is true only if proved.

    >>> import symfort as sf
    >>> proof = sf.prove(r"\\alpha^2 - \\alpha = j\\sqrt{3}")
    >>> proof.verdict, proof.fix
    ('wrong', '\\\\alpha^2 - \\\\alpha = -j\\\\sqrt{3}')
    """

    def __init__(self, formula: str, given: Sequence[str], notation: Notation | str | None) -> None:
        links, shown = judge(formula, given, _settings(notation))
        self._parts = formula, links, shown
        self.verdict: str = verdicts.overall(links)
        self.uses: list[str] = list(dict.fromkeys(use for link in links for use in link.uses))
        self.nonzero: list[Any] = list(
            dict.fromkeys(Bridge().expression(f) for link in links for f in link.nonzero)
        )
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


@dataclass(frozen=True)
class Finding:
    """The verdict on one link of a document. Each edit of `fix` is (line, column, old, new).

    >>> import symfort as sf
    >>> (finding,) = sf.check(text="$a^3 = a$, where $a = e^{j 2 \\\\pi / 3}$").errata
    >>> finding.line, finding.source
    (1, 'a^3 = a')
    """

    verdict: str
    path: str
    cell: int | None
    line: int
    end_line: int
    column: int
    source: str
    reason: str
    uses: tuple[int, ...]
    rounded: bool
    counterexample: Counterexample | None
    fix: tuple[tuple[int, int, str, str], ...]


def _public(found: findings.Finding, notation: Notation) -> Finding:
    place = found.path, found.cell, found.line, found.end_line, found.column
    counterexample = Counterexample(found.refutation, notation) if found.refutation else None
    fix = tuple((edit.line, edit.column, edit.old, edit.new) for edit in found.fix)
    return Finding(
        found.verdict,
        *place,
        found.source,
        found.reason,
        tuple(p.line for p in found.uses),
        found.rounded,
        counterexample,
        fix,
    )


class Report:
    """The findings of a check. `notation` has what was inferred, and `skipped` why, by path.

    >>> import symfort as sf
    >>> sf.check(text="$$1 + a + a^2 = 0$$").counts["proved"]
    1
    """

    def __init__(self, reports: Sequence[findings.FileReport]) -> None:
        self._reports = reports
        self.findings: list[Finding] = [
            _public(f, report.notation) for report in reports for f in report.findings
        ]
        self.errata: list[Finding] = [
            finding for finding in self.findings if finding.verdict == "wrong"
        ]
        self.counts: dict[str, int] = counts(reports)
        self.notation: dict[str, dict[str, str | list[str]]] = {
            r.path: r.inferred for r in reports if r.inferred
        }
        self.skipped: dict[str, str] = {
            r.path: r.error or r.skipped for r in reports if r.error or r.skipped
        }

    def __iter__(self) -> Iterator[Finding]:
        return iter(self.findings)

    def __repr__(self) -> str:
        return self.render().rstrip()

    def _repr_markdown_(self) -> str:
        return markdown(errata_sheet(self._reports, ""), for_jupyter=True)

    def render(self, format: str = "text") -> str:
        """The text in a format: text, json, sarif, html, or the errata sheet as tex or md."""
        return check_report(
            self._reports, format_for(None, format, [f for f in CHECK_FORMATS if f != "pdf"])
        ).decode()

    def save(self, path: str | PathLike[str], format: str | None = None) -> None:
        """Write a file, whose ending chooses the format unless one is given."""
        target = as_path(path)
        write_whole(target, check_report(self._reports, format_for(target, format, CHECK_FORMATS)))


def check(
    *paths: str | PathLike[str],
    text: str | None = None,
    notation: Notation | str | None = None,
    allow_outside: bool = False,
) -> Report:
    """Find the wrong formulas in files and folders, or in a text.

    It raises `InputError` if no file could be read. Others that could not are in `skipped`.

    >>> import symfort as sf
    >>> report = sf.check(text="$$V_b = V_0 + a^2 V_1 + a V_2, V_c = V_0 + a V_1 + a V_2$$")
    >>> report.errata[0].fix
    ((1, 53, '', '^2'),)
    """
    if bool(paths) == (text is not None):
        raise InputError("give either paths or text")
    if not isinstance(text, str | None):
        raise KindError(f"text: must be text, but got {text!r}")
    options = Options(_settings(notation), allow_outside)
    reports = (
        check_paths(list(map(as_path, paths)), options)
        if text is None
        else [check_text(Path("text"), TextFile(text), options)]
    )
    if all(report.error for report in reports):
        raise InputError("\n".join(report.error for report in reports))
    return Report(reports)
