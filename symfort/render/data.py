"""Derivations as data, for the format `json`."""

from typing import Any

from symfort.derivation.steps import Claim, Result, Step, results_by_label
from symfort.formula.latex import latex
from symfort.formula.sort_words import sorts_data
from symfort.formula.tree import Node
from symfort.proof.counterexamples import counterexample_data
from symfort.proof.nonzero import nonzero_factors
from symfort.render.abridging import shown_steps
from symfort.render.document import Document, Work
from symfort.render.text import words
from symfort.support.messages import say, translated


def as_data(work: Work, document: Document, steps: str) -> list[dict[str, Any]]:
    def written(equation: Node) -> str:
        return latex(equation, work.notation)

    def result(item: Result) -> dict[str, Any]:
        return {
            "latex": written(item.equation),
            "given": list(map(written, item.given)),
            "nonzero": list(map(written, nonzero_factors(item.nonzero))),
            "sorts": sorts_data(item.sorts, work.notation),
            "key": item.key,
            "stated": item.stated,
        }

    def claim(item: Claim) -> dict[str, Any]:
        found = {
            "text": words(item.text, document),
            "latex": written(item.equation),
            "given": list(map(written, item.given)),
        }
        if item.refutation:
            return found | {
                "verdict": "wrong",
                "counterexample": counterexample_data(item.refutation, work.notation),
            }
        return found | {"verdict": "proved"}

    return [
        {
            "id": section.id,
            "title": section.title,
            "steps": [
                {
                    "latex": written(step.equation),
                    "why": words(step.why, document) or translated(_USUAL_REASONS[step.kind]),
                }
                | ({"minor": True} if step.minor else {})
                for step in shown_steps(
                    [item for item in section.items if isinstance(item, Step)],
                    "all" if steps == "usual" else steps,
                )
                if isinstance(step, Step)
            ],
            "results": list(map(result, results_by_label(section.items))),
            "claims": [claim(item) for item in section.items if isinstance(item, Claim)],
        }
        for section in work.sections
    ]


_USUAL_REASONS = {
    "assumed": say("A premise."),
    "stated": say("In the same way."),
    "follows": say("From the lines above."),
    "continues": say("Working out the line above."),
}
