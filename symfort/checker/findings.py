"""Findings are data. Every report is rendered from them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from symfort.formula.notation import ODI, Notation
from symfort.formula.tree import Equation, Node, Symbol, symbols
from symfort.proof.witness import Refutation
from symfort.sources.shelf import Omission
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


@dataclass(frozen=True)
class Finding:
    """The verdict on one link. `marked` is how many characters from `column` are at fault.

    `printed` and `mended` are the link as it stands and as it should read. A fix with
    `has_rivals` is one of several that are equally good.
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

    @property
    def kind(self) -> str:
        """The verdict, with queries set apart from the other undecided links."""
        return "query" if self.is_query else self.verdict

    @property
    def has_safe_fix(self) -> bool:
        return bool(self.fix) and self.fix_is_safe and self.verdict == "wrong"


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
