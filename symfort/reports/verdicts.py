"""The verdicts on a typed formula, as text, as Markdown and as data."""

from collections.abc import Sequence
from typing import Any

from symfort.checker.question import LinkVerdict, Verdict
from symfort.checker.repair.splices import spliced
from symfort.formula.latex import latex
from symfort.formula.notation import Notation
from symfort.formula.plain import plain
from symfort.formula.sort_words import sorts_data, sorts_in_words
from symfort.proof.counterexamples import counterexample_data, counterexample_text
from symfort.support.escape import escape_markdown, printable

MARKS = {"proved": "✓", "wrong": "✗", "undecided": "?"}


def overall(links: Sequence[LinkVerdict]) -> Verdict:
    found = {link.verdict for link in links}
    return "wrong" if "wrong" in found else "undecided" if "undecided" in found else "proved"


def fixed(formula: str, links: Sequence[LinkVerdict]) -> str | None:
    return next((spliced(formula, link.fix) for link in links if link.fix), None)


def _notes(link: LinkVerdict, formula: str, notation: Notation) -> list[str]:
    notes = [link.reason] if link.reason else []
    notes += ["to the digits printed"] * link.rounded
    if link.uses:
        notes.append("from " + "; ".join(link.uses))
    if link.nonzero:
        notes.append(
            "where " + ", ".join(f"{plain(factor, notation)} ≠ 0" for factor in link.nonzero)
        )
    notes += link.reading
    if link.sorts:
        notes.append("taking " + "; ".join(sorts_in_words(link.sorts, notation)))
    if link.refutation:
        notes.append(counterexample_text(link.refutation, notation))
    if link.fix:
        notes.append("should read: " + spliced(formula, link.fix))
    return notes


def verdicts_text(formula: str, links: Sequence[LinkVerdict], notation: Notation) -> str:
    lines = []
    for link in links:
        lines.append(f"{link.verdict}: {plain(link.equation, notation)}")
        lines += (f"  {printable(note)}" for note in _notes(link, formula, notation))
    return "\n".join(lines)


def verdicts_markdown(formula: str, links: Sequence[LinkVerdict], notation: Notation) -> str:
    parts = []
    for link in links:
        notes = _notes(link, formula, notation)[: -1 if link.fix else None]
        lines = [
            f"**{MARKS[link.verdict]} {link.verdict}** $\\displaystyle "
            f"{latex(link.equation, notation)}$",
            *map(escape_markdown, notes),
        ]
        lines += (
            [f"should read $\\displaystyle {latex(link.mended, notation)}$"] if link.mended else []
        )
        parts.append("  \n".join(lines))
    return "\n\n".join(parts)


def verdicts_data(formula: str, links: Sequence[LinkVerdict], notation: Notation) -> dict[str, Any]:
    refutation = next((link.refutation for link in links if link.refutation), None)
    edits = [
        {
            "line": formula.count("\n", 0, s.start) + 1,
            "column": s.start - formula.rfind("\n", 0, s.start),
            "old": formula[s.start : s.end],
            "new": s.new,
        }
        for link in links
        for s in link.fix
    ]
    return {
        "verdict": overall(links),
        "uses": list(dict.fromkeys(use for link in links for use in link.uses)),
        "nonzero": list(
            dict.fromkeys(latex(factor, notation) for link in links for factor in link.nonzero)
        ),
        "sorts": sorts_data(
            dict(entry for link in links for entry in link.sorts).items(), notation
        ),
        "reading": list(links[0].reading),
        "rounded": any(link.rounded for link in links),
        "counterexample": refutation and counterexample_data(refutation, notation),
        "fix": edits or None,
        "fixed": fixed(formula, links),
        "reason": next((link.reason for link in links if link.reason), None),
        "links": [
            {"latex": latex(link.equation, notation), "verdict": link.verdict} for link in links
        ],
    }
