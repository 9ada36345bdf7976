"""The rules that say what is amiss with a refuted link."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rule:
    name: str
    summary: str
    explanation: str


RULES = {
    name: Rule(name, summary, summary)
    for name, summary in (
        ("false-constant", "Two numbers differ."),
        ("false-identity", "A step of algebra fails."),
        ("false-transform", "A row or the matrix of a transform is off."),
        ("does-not-follow", "A claim fails in its scope."),
        ("wrong-number", "A worked result is outside its rounding."),
        ("wrong-unit", "The dimensions of the two sides differ."),
        ("overdetermined", "A case has too many conditions."),
        ("broken-pattern", "A law differs from its two siblings."),
        ("near-known-result", "It is one edit from a result of the course."),
    )
}
