"""The Thevenin impedance as a person finds it: by series and parallel steps."""

from collections.abc import Sequence

from symfort.formula.build import add_nonzero, parallel
from symfort.formula.tree import ZERO, Node

Edge = tuple[str | None, str | None, Node]


def series_parallel(edges: Sequence[Edge], first: str | None, second: str | None) -> Node | None:
    """The impedance between two nodes, or None where such steps do not reach it."""
    left = list(edges)
    while True:
        joined: dict[frozenset[str | None], Edge] = {}
        for start, end, impedance in left:
            if start != end:
                if (twin := joined.get(frozenset((start, end)))) is not None:
                    impedance = (
                        ZERO if ZERO in (twin[2], impedance) else parallel(twin[2], impedance)
                    )
                joined[frozenset((start, end))] = start, end, impedance
        left = list(joined.values())
        inner = dict.fromkeys(
            node for edge in left for node in edge[:2] if node not in (first, second)
        )
        meeting = ((node, [edge for edge in left if node in edge[:2]]) for node in inner)
        node, there = next((pair for pair in meeting if len(pair[1]) <= 2), (None, []))
        if not there:
            return left[0][2] if len(left) == 1 else None
        place = left.index(there[0])
        left = [edge for edge in left if not any(edge is other for other in there)]
        if len(there) == 2:
            start, end = (edge[0] if edge[1] == node else edge[1] for edge in there)
            left.insert(place, (start, end, add_nonzero(there[0][2], there[1][2])))
