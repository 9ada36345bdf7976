"""The sorts that were taken, in words and as data."""

from collections.abc import Iterable

from symfort.formula.latex import latex
from symfort.formula.notation import Notation
from symfort.formula.plain import plain
from symfort.formula.sorts import Sorted
from symfort.formula.tree import Call, Node

_SORT_WORDS = {
    "real": ("real", "real"),
    "nonnegative": ("not negative", "not negative"),
    "angle": ("a real angle", "real angles"),
    "matrix": ("a square matrix", "square matrices"),
    "vector": ("a column", "columns"),
    "identity": ("the identity", "the identity"),
}


def _sort_name(letter: Node, sort: Sorted) -> str:
    return "modulus" if isinstance(letter, Call) else sort.sort


def sorts_in_words(sorts: Iterable[tuple[Node, Sorted]], notation: Notation) -> list[str]:
    """One clause for each modulus, and for each other sort with its reason."""
    clauses, grouped = [], dict[Sorted, list[str]]()
    for letter, sort in sorts:
        if isinstance(letter, Call):
            phasor = plain(letter.body, notation)
            clauses.append(f"{plain(letter, notation)} as the modulus of {phasor}")
        else:
            grouped.setdefault(sort, []).append(plain(letter, notation))
    for (name, reason), letters in grouped.items():
        clauses.append(f"{', '.join(letters)} as {_SORT_WORDS[name][len(letters) > 1]} ({reason})")
    return clauses


def sorts_data(sorts: Iterable[tuple[Node, Sorted]], notation: Notation) -> list[dict[str, str]]:
    return [
        {"symbol": latex(letter, notation), "sort": _sort_name(letter, sort), "reason": sort.reason}
        for letter, sort in sorts
    ]
