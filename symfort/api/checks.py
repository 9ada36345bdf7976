"""Checking documents."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from symfort.api.display import as_path
from symfort.api.proofs import Counterexample, notation_settings
from symfort.checker import findings
from symfort.checker.options import Options
from symfort.checker.run import check_paths, check_text
from symfort.formula.notation import Notation
from symfort.render.markdown import markdown
from symfort.reports.data import counts
from symfort.reports.formats import CHECK_FORMATS, check_report
from symfort.reports.pages import errata_sheet
from symfort.support.errors import InputError, KindError
from symfort.support.files import TextFile, format_for, write_whole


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
    options = Options(notation_settings(notation), allow_outside)
    reports = (
        check_paths(list(map(as_path, paths)), options)
        if text is None
        else [check_text(Path("text"), TextFile(text), options)]
    )
    if all(report.error for report in reports):
        raise InputError("\n".join(report.error for report in reports))
    return Report(reports)
