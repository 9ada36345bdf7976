"""The outcome of one link, and how it becomes a finding with its place in the source."""

from dataclasses import dataclass

from symfort.checker.context import Fact
from symfort.checker.edits import Splice
from symfort.checker.findings import Edit, Finding, Place, Verdict
from symfort.checker.former.points import Refutation
from symfort.checker.statements import Statement
from symfort.formula.tree import Equation, Node

_SOURCE_LENGTH = 2000


@dataclass(frozen=True)
class Outcome:
    """`blamed` is the side at fault, 0 or 1. `node` is what it should mean, and `text` how it
    reads.
    """

    verdict: Verdict
    reason: str = ""
    uses: tuple[Fact, ...] = ()
    rounded: bool = False
    refutation: Refutation | None = None
    blamed: int = 1
    span: tuple[int, int] | None = None
    splices: tuple[Splice, ...] = ()
    node: Node | None = None
    text: Node | None = None
    has_rivals: bool = False
    is_tied: bool = False


def finding(statement: Statement, k: int, outcome: Outcome) -> Finding:
    source, members = statement.source, statement.members[k : k + 2]
    start, end = members[0].start, max(member.end for member in members)
    first, last = start, end
    if outcome.splices:
        first, last = min(outcome.splices).start, min(outcome.splices).end
    elif outcome.span:
        first, last = outcome.span
    elif outcome.verdict == "wrong":
        first, last = members[outcome.blamed].start, members[outcome.blamed].end
    nodes = [member.node for member in members if member.node]
    printed = Equation(*nodes) if len(nodes) == 2 else None
    mended = (
        Equation(*(outcome.text if n == outcome.blamed else node for n, node in enumerate(nodes)))
        if outcome.text and printed
        else None
    )
    if statement.is_silenced and outcome.verdict not in ("proved", "assumed"):
        outcome, mended = Outcome("assumed", "silenced by a comment"), None
    line = source.line(first)
    uses = dict.fromkeys(
        Place(f.source.path, f.source.cell, f.source.line(f.offset)) for f in outcome.uses
    )
    return Finding(
        outcome.verdict,
        source.path,
        source.cell,
        line,
        max(line, source.line(max(start, end - 1))),
        source.column(first),
        source.text[start:end][:_SOURCE_LENGTH],
        outcome.reason,
        tuple(sorted(uses, key=lambda place: (place.path, place.cell or 0, place.line))),
        outcome.rounded,
        outcome.refutation,  # type: ignore[arg-type]
        tuple(
            Edit(source.line(s.start), source.column(s.start), source.text[s.start : s.end], s.new)
            for s in sorted(outcome.splices)
        ),
        outcome.has_rivals,
        printed,
        mended,
        source.line_text(line) if outcome.verdict not in ("proved", "assumed") else "",
        max(1, last - first),
    )
