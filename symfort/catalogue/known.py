"""Writes the table of the course's results that the checker knows."""

import json
from collections.abc import Iterator
from dataclasses import replace

from symfort.catalogue import course
from symfort.catalogue.lecture import derived
from symfort.checker.known import NOTATION, TABLE
from symfort.derivation.steps import Result
from symfort.formula.latex import latex
from symfort.formula.tree import (
    Equation,
    Node,
    Symbol,
    has_decimals,
    has_names,
    replace_nodes,
    symbols,
)

_IMPEDANCES = {Symbol("Z", label) for label in NOTATION.sequences}
_APPLIED = "studies", "networks"  # their premises hold in special cases only


def _premises(id: str) -> Iterator[tuple[Node, ...]]:
    """All that a fault's results rest on, and each formula for a sequence impedance."""
    results = [item for item in derived(id, NOTATION).items if isinstance(item, Result)]
    results = [
        r
        for r in results
        if not any(has_decimals(x) or has_names(x) for x in (r.equation, *r.given))
    ]
    givens = [tuple(p for p in result.given if isinstance(p, Equation)) for result in results]
    for given in givens:
        named = {symbol for premise in given for symbol in symbols(premise)}
        is_whole = not any(set(given) < set(other) for other in givens)
        sources = {symbol for symbol in named if symbol.name == "E"}
        if is_whole and sources == {Symbol("E")} and named & _IMPEDANCES:
            voltages = {s: replace(s, name="V") for s in named if s.name == "U"}
            yield tuple(replace_nodes(premise, voltages) for premise in given)
    for result in results:
        name, value = result.equation.children
        if name in _IMPEDANCES and any(symbol.index == "m" for symbol in symbols(value)):
            yield (result.equation,)


def table() -> str:
    rows = dict.fromkeys(
        (entry.id, "; ".join(latex(premise, NOTATION) for premise in premises))
        for topic in course.TOPICS
        if topic.id not in _APPLIED
        for entry in topic.entries
        for premises in _premises(entry.id)
    )
    return "[\n" + ",\n".join(json.dumps(row) for row in rows) + "\n]\n"


if __name__ == "__main__":
    TABLE.write_text(table(), "utf-8")
