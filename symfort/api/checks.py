"""Checking documents."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import sympy

from symfort.api.display import as_path
from symfort.api.proofs import Counterexample, notation_settings
from symfort.checker import findings
from symfort.checker.options import Options
from symfort.checker.run import check_paths, check_text
from symfort.exact.bridge import Bridge
from symfort.formula.latex import latex
from symfort.formula.notation import Notation
from symfort.formula.plain import plain
from symfort.formula.tree import Node
from symfort.render.markdown import markdown
from symfort.reports.data import explanation, spot_data
from symfort.reports.formats import CHECK_FORMATS, check_report, require_sheet
from symfort.reports.sheet import errata_sheet
from symfort.reports.words import counts, omissions
from symfort.sources.printed import page_ranges
from symfort.support.errors import InputError, KindError
from symfort.support.files import TextFile, format_for, real_path, write_whole
from symfort.support.messages import LanguageName, speaking


@dataclass(frozen=True)
class Finding:
    """The verdict on one link of a document. Each edit of `fix` is (line, column, old, new).

    `uses` has lines, and the id of a derivation where the link is a known result. A query is
    `undecided`, with `query` set. `explanation` is what `--explain` prints. In a PDF it has a
    `page`, in a Word file a `paragraph`, and in both its `heading` and its `equation`'s number.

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
    uses: tuple[int | str, ...]
    rounded: bool
    counterexample: Counterexample | None
    fix: tuple[tuple[int, int, str, str], ...]
    rule: str = ""
    query: bool = False
    fix_is_safe: bool = False
    other_fix: tuple[tuple[int, int, str, str], ...] = ()
    nonzero: tuple[Any, ...] = ()
    sorts: dict[str, str] = field(default_factory=dict, hash=False)
    explanation: dict[str, str] = field(default_factory=dict, hash=False, repr=False)
    page: int | None = None
    paragraph: int | None = None
    heading: str = ""
    equation: str = ""


def _in_sympy(factor: Node) -> Any:
    """What SymPy has no counterpart for, such as di/dt of a bare i, is a symbol of that name."""
    try:
        return Bridge().expression(factor)
    except InputError:
        return sympy.Symbol(plain(factor))


def _public(found: findings.Finding, notation: Notation) -> Finding:
    def edits(fix: tuple[findings.Edit, ...]) -> tuple[tuple[int, int, str, str], ...]:
        return tuple((edit.line, edit.column, edit.old, edit.new) for edit in fix)

    lines = tuple(place.line for place in found.uses)
    return Finding(
        verdict=found.verdict,
        path=found.path,
        cell=found.cell,
        line=found.line,
        end_line=found.end_line,
        column=found.column,
        source=found.source,
        reason=found.reason,
        uses=(*lines, found.known) if found.known else lines,
        rounded=found.rounded,
        counterexample=Counterexample(found.refutation, notation) if found.refutation else None,
        fix=edits(found.fix),
        rule=found.rule,
        query=found.is_query,
        fix_is_safe=found.has_safe_fix,
        other_fix=edits(found.other_fix),
        nonzero=tuple(map(_in_sympy, found.nonzero)),
        sorts={latex(symbol, notation): symbol.sort for symbol, _ in found.sorts},
        explanation=explanation(found),
        **spot_data(found.spot, ("page", "paragraph", "heading", "equation")),
    )


class Report:
    """The findings of a check. `notation` has what was inferred, and `skipped` why, by path.

    `errata` are the wrong findings, and `queries` those that only look amiss. `omissions` has a
    line for each input that is missing.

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
        self.queries: list[Finding] = [finding for finding in self.findings if finding.query]
        self.omissions: list[str] = [line for report in reports for line in omissions(report)]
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

    def render(self, format: str = "text", *, language: LanguageName | None = None) -> str:
        """The text in a format: text, json, sarif, html, or the errata sheet as tex or md."""
        format = format_for(None, format, [f for f in CHECK_FORMATS if f != "pdf"])
        return self._written(format, language).decode()

    def save(
        self,
        path: str | PathLike[str],
        format: str | None = None,
        *,
        language: LanguageName | None = None,
    ) -> None:
        """Write a file, whose ending chooses the format unless one is given."""
        target = self._target(path)
        write_whole(
            target, self._written(format_for(target, format, CHECK_FORMATS), language, target)
        )

    def _written(
        self, format: str, language: LanguageName | None, path: Path | None = None
    ) -> bytes:
        require_sheet(format, language)
        with speaking(language):
            return check_report(self._reports, format, path=path)

    def annotate(self, path: str | PathLike[str]) -> None:
        """Write a copy of the one PDF that was checked, with its errata highlighted."""
        from symfort.reports.highlights import annotated

        write_whole(self._target(path), annotated(self._reports))

    def _target(self, path: str | PathLike[str]) -> Path:
        target = as_path(path)
        if any(real_path(report.path) == real_path(target) for report in self._reports):
            raise InputError(f"{target}: this would overwrite a document that was checked")
        return target


def _texts(name: str, value: object) -> tuple[str, ...]:
    texts = (value,) if isinstance(value, str) else value
    if not isinstance(texts, Collection) or not all(isinstance(text, str) for text in texts):
        raise KindError(f"{name}: must be a text or a list of texts, but got {value!r}")
    return tuple(texts)


def check(
    *paths: str | PathLike[str],
    text: str | None = None,
    notation: Notation | str | None = None,
    allow_outside: bool = False,
    given: str | Sequence[str] = (),
    ignore: str | Sequence[str] = (),
    pages: str | int | None = None,
) -> Report:
    """Find the wrong formulas in files and folders, or in a text.

    It raises `InputError` if no file could be read. Others that could not are in `skipped`.
    `given` adds premises in LaTeX, and `ignore` turns rules off by their names. `pages` picks
    those of a PDF, as in "45-50".

    >>> import symfort as sf
    >>> report = sf.check(text="$$V_b = V_0 + a^2 V_1 + a V_2, V_c = V_0 + a V_1 + a V_2$$")
    >>> report.errata[0].fix
    ((1, 53, '', '^2'),)
    """
    if bool(paths) == (text is not None):
        raise InputError("give either paths or text")
    if not isinstance(text, str | None):
        raise KindError(f"text: must be text, but got {text!r}")
    premises, rules = _texts("given", given), _texts("ignore", ignore)
    chosen = () if pages is None else page_ranges(str(pages))
    options = Options(notation_settings(notation), allow_outside, premises, rules, chosen)
    reports = (
        check_paths(list(map(as_path, paths)), options)
        if text is None
        else [check_text(Path("text"), TextFile(text), options)]
    )
    if all(report.error for report in reports):
        raise InputError("\n".join(report.error for report in reports))
    return Report(reports)
