"""Turns judgements into findings, each with its place in the source."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from symfort.checker import forms
from symfort.checker.binding import Binder, Judgement
from symfort.checker.evidence import Support
from symfort.checker.findings import Edit, Finding, Place, Verdict
from symfort.checker.links import Link
from symfort.checker.repair.mends import Mend, Written, written
from symfort.checker.rules.case import Diagnosis
from symfort.checker.scopes import Fact
from symfort.checker.statements import Statement
from symfort.formula.build import unfold
from symfort.formula.calculus import held_constant
from symfort.formula.plain import plain
from symfort.formula.sorts import Sorts, unsorted
from symfort.formula.tree import Equation, Symbol, replace_nodes, symbols
from symfort.proof.nonzero import nonzero_factors

_SOURCE_LENGTH = 2000
_AS_GOOD = 0.04


def finding_at(
    statement: Statement,
    k: int,
    verdict: Verdict,
    reason: str = "",
    span: tuple[int, int] | None = None,
) -> Finding:
    """For the members on either side of sign `k`. `span` is the part at fault."""
    source, members = statement.source, statement.members[k : k + 2]
    start, end = members[0].start, max(member.end for member in members)
    if len(members) == 2 and source.masked.count("=", members[0].end, members[1].start) > 1:
        start = statement.signs[k].start  # another column lies between its sides
    first, last = span or (start, end)
    nodes = [member.node for member in members if member.node]
    line = source.line(first)
    if statement.is_silenced and verdict != "proved":
        verdict, reason = "assumed", "silenced by a comment"
    return Finding(
        verdict,
        source.path,
        source.cell,
        line,
        max(line, source.line(max(start, end - 1))),
        source.column(first),
        source.text[start:end][:_SOURCE_LENGTH],
        reason,
        printed=Equation(*nodes) if len(nodes) == 2 else None,
        line_text=source.line_text(line) if verdict not in ("proved", "assumed") else "",
        marked=max(1, last - first),
    )


def finding_for(judgement: Judgement, binder: Binder) -> Finding:
    link, support, diagnosis = judgement.link, judgement.support, judgement.diagnosis
    if support:
        proved, sorts = support.proved, binder.reading.letters.sorts
        formulas = [proved.equation, *(fact.equation for fact in support.facts)]
        table = Sorts({**sorts.table, **support.sorts.table}) if support.sorts else sorts
        listed = (
            table.listed(formulas)
            if any(s.sort != "complex" for x in formulas for s in symbols(x))
            else []
        )
        written = {b: a for a, b in support.letters.items()}
        rates = {unsorted(b) for b, a in written.items() if isinstance(b, Symbol) and a.children}
        found = replace(
            finding_at(link.statement, link.k, "proved", _granted(link, support)),
            uses=_places(support.facts),
            rounded=proved.is_rounded,
            nonzero=tuple(
                replace_nodes(x, written) for x in nonzero_factors(proved.nonzero, formulas)
            ),
            known=support.known,
            sorts=tuple(
                (s, why.reason)
                for s, why in listed
                if isinstance(s, Symbol) and unsorted(s) not in rates
            ),
        )
    elif diagnosis:
        found = _accusation(judgement, diagnosis, binder)
    else:
        verdict: Verdict = "undecided" if judgement.doubt else "assumed"
        found = finding_at(link.statement, link.k, verdict, judgement.doubt)
    return replace(found, explanation=_explanation(judgement, found, binder))


def _granted(link: Link, support: Support) -> str:
    """What a proof takes for granted, beside the transform and the lines that it cites."""
    taken = [f.origin for f in support.facts if f.kind == "tie" and f.origin != "the transform"]
    taken += ["a number beside a name as its value" for f in support.facts if f.link and f.run < 0]
    sides = (member.node for member in link.statement.members[link.k : link.k + 2] if member.node)
    if constants := dict.fromkeys(plain(s) for side in sides for s in held_constant(side)):
        taken.append(f"{', '.join(constants)} as constant")
    said = (f"taking {x}" for x in dict.fromkeys(taken) if x not in support.remark)
    return ", ".join(filter(None, (support.remark, *said)))


def _accusation(judgement: Judgement, diagnosis: Diagnosis, binder: Binder) -> Finding:
    fixes = [
        (mend, text) for mend in diagnosis.mends if (text := _written(mend, diagnosis, binder))
    ]
    link, side = diagnosis.blamed or (judgement.link, 1)
    span = None
    if diagnosis.mends:
        best = fixes[0][0] if fixes else diagnosis.mends[0]
        link, side, span = best.link, best.side, best.repair.changes[0].old.span
    member = link.statement.members[link.k + side]
    if fixes:
        span = min(fixes[0][1].splices).start, min(fixes[0][1].splices).end
    verdict: Verdict = "wrong" if diagnosis.is_certain else "undecided"
    found = replace(
        finding_at(
            link.statement, link.k, verdict, diagnosis.reason, span or (member.start, member.end)
        ),
        uses=_places(diagnosis.uses),
        refutation=diagnosis.refutation,
        rule=judgement.rule,
        is_query=not diagnosis.is_certain,
        known=diagnosis.known,
    )
    if not fixes:
        return found
    (mend, text), *others = fixes
    is_numeric = forms.is_measured(link.equation)
    has_rivals = not is_numeric and any(other.cost < mend.cost + _AS_GOOD for other, _ in others)
    is_safe = (
        diagnosis.is_certain
        and not (is_numeric or has_rivals or _may_be_either_matrix(judgement, diagnosis))
        and _is_proved(text.meant, diagnosis, binder)
    )
    return replace(
        found,
        fix=_edits(link, text),
        mended=text.neutral,
        has_rivals=has_rivals,
        fix_is_safe=is_safe,
        other_fix=_edits(others[0][0].link, others[0][1]) if others and is_numeric else (),
    )


def _may_be_either_matrix(judgement: Judgement, diagnosis: Diagnosis) -> bool:
    """Where two matrices of numbers disagree, the slip may lie in the line that defined one."""
    return judgement.rule == "false-constant" and bool(diagnosis.uses)


def _written(mend: Mend, diagnosis: Diagnosis, binder: Binder) -> Written | None:
    def holds(link: Equation) -> bool:
        return link == mend.mended or (diagnosis.holds is not None and diagnosis.holds(link))

    return written(mend, binder.reading, holds)


def _is_proved(mended: Equation, diagnosis: Diagnosis, binder: Binder) -> bool:
    goal = Equation(*unfold(mended, binder.reading.names.resolve(mended).table).children)
    return binder.solver.any_proof(goal, diagnosis.facts) is not None


def _edits(link: Link, text: Written) -> tuple[Edit, ...]:
    source = link.statement.source
    return tuple(
        Edit(source.line(s.start), source.column(s.start), source.text[s.start : s.end], s.new)
        for s in sorted(text.splices)
    )


def _places(facts: Iterable[Fact]) -> tuple[Place, ...]:
    links = (fact.link for fact in facts if fact.link)
    places = {Place(x.statement.source.path, x.statement.source.cell, x.line) for x in links}
    return tuple(sorted(places, key=lambda place: (place.path, place.cell or 0, place.line)))


def _explanation(
    judgement: Judgement, found: Finding, binder: Binder
) -> tuple[tuple[str, str], ...]:
    scope, evidence = judgement.scope, judgement.support
    facts: Sequence[Fact] = (
        evidence.facts if evidence else judgement.diagnosis.uses if judgement.diagnosis else ()
    )
    named = dict.fromkeys(f"line {f.link.line}" if f.link else f.origin for f in facts)
    opened = (
        f"opened at line {scope.opened.line}, by {scope.why}"
        if scope.opened
        else f"opened by {scope.why}"
    )
    return (
        ("reading", binder.reading.in_words),
        ("role", f"{judgement.role.name}: {judgement.role.why}"),
        ("scope", opened),
        ("premises", ", ".join(named) or "none"),
        ("rule", judgement.rule or "none"),
    )
