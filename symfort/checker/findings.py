"""Findings are data. Every report is rendered from them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from symfort.formula.notation import ODI, Notation
from symfort.formula.tree import Equation, Node, Symbol, symbols
from symfort.proof.witness import Refutation
from symfort.sources.shelf import Omission
from symfort.sources.transcripts import Spot
from symfort.support.files import TextFile

Verdict = Literal["proved", "assumed", "wrong", "undecided", "unread"]
VERDICTS: tuple[Verdict, ...] = ("proved", "assumed", "wrong", "undecided", "unread")


@dataclass(frozen=True)
class Edit:
    """Put `new` for `old`, which starts at this line and column."""

    line: int
    column: int
    old: str
    new: str


@dataclass(frozen=True)
class Place:
    path: str
    cell: int | None
    line: int
    spot: Spot | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Finding:
    """The verdict on one link. `marked` is how many characters from `column` are at fault.

    `printed` and `mended` are the link as it stands and as it should read. A fix with
    `has_rivals` is one of several that are equally good. In a PDF or a Word file the lines are
    those of its transcript, and `spot` is the place in print.
    """

    verdict: Verdict
    path: str
    cell: int | None
    line: int
    end_line: int
    column: int
    source: str
    reason: str = ""
    uses: tuple[Place, ...] = ()
    rounded: bool = False
    refutation: Refutation | None = None
    fix: tuple[Edit, ...] = ()
    has_rivals: bool = False
    printed: Equation | None = None
    mended: Equation | None = None
    line_text: str = ""
    marked: int = 1
    rule: str = ""  # on each wrong link and each query
    is_query: bool = False  # the verdict is then undecided, and `reason` is a question
    fix_is_safe: bool = False
    other_fix: tuple[Edit, ...] = ()  # where numbers disagree, the repair of the other side
    nonzero: tuple[Node, ...] = ()
    known: str = ""  # the id of the derivation whose result this is
    sorts: tuple[tuple[Symbol, str], ...] = ()  # each symbol that is no complex scalar, and why
    explanation: tuple[tuple[str, str], ...] = ()  # reading, role, scope, premises and rule
    spot: Spot | None = None

    @property
    def kind(self) -> str:
        """The verdict, with queries set apart from the other undecided links."""
        return "query" if self.is_query else self.verdict

    @property
    def has_safe_fix(self) -> bool:
        return bool(self.fix) and self.fix_is_safe and self.verdict == "wrong"


def without_fixes(finding: Finding) -> Finding:
    return replace(finding, fix=(), other_fix=(), fix_is_safe=False, has_rivals=False)


def withdrawn(finding: Finding, reason: str) -> Finding:
    """An accusation or a query that is not to be made."""
    return replace(
        without_fixes(finding),
        verdict="undecided",
        reason=reason,
        rule="",
        is_query=False,
        refutation=None,
        mended=None,
    )


@dataclass(frozen=True)
class FileReport:
    """`files` are the file itself and its inputs, as they were read."""

    path: str
    findings: tuple[Finding, ...] = ()
    inferred: dict[str, str | list[str]] = field(default_factory=dict)
    notation: Notation = ODI
    error: str = ""
    skipped: str = ""
    files: dict[str, TextFile] = field(default_factory=dict)
    consulted: frozenset[str] = frozenset()  # the files that gave only macros
    omissions: tuple[Omission, ...] = ()
    digest: str = ""  # of a PDF or a Word file, which is too large to keep

    @cached_property
    def _printed_symbols(self) -> frozenset[Symbol]:
        return frozenset(s for f in self.findings if f.printed for s in symbols(f.printed))

    def as_typed(self, symbol: Symbol) -> Symbol:
        """Reading takes the mark off a phasor. This puts it back, where the author had one."""
        if symbol.mark or symbol.font or symbol.sort != "complex":
            return symbol
        mark = str(self.inferred.get("phasor"))
        marked = replace(symbol, font=mark) if mark == "bold" else replace(symbol, mark=mark)
        return marked if marked in self._printed_symbols else symbol
