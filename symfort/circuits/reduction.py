"""The Thevenin impedance as a person finds it: by series and parallel steps."""

from collections.abc import Sequence

from symfort.circuits.network import Branch, Section
from symfort.formula.build import add_nonzero, divide, multiply, parallel, power
from symfort.formula.tree import ONE, ZERO, Fraction, Node

Edge = tuple[str | None, str | None, Node]


def reduced(branches: Sequence[Branch], bus: str, broken: Section | None) -> Node | None:
    """Seen from a bus or from a break in a line, with each impedance referred to that side."""
    ratios: dict[str, Node] = {bus: ONE}
    for _ in branches:
        for branch in branches:
            if branch.start and branch.start in ratios:
                ratios.setdefault(branch.end, multiply(ratios[branch.start], branch.ratio))
            elif branch.start and branch.end in ratios:
                inverse = (
                    divide(*branch.ratio.children[::-1])
                    if isinstance(branch.ratio, Fraction)
                    else divide(ONE, branch.ratio)
                )
                ratios[branch.start] = multiply(ratios[branch.end], inverse)
    edges: list[Edge] = []
    for branch in (branch for branch in branches if branch.end in ratios):
        ratio, own = ratios[branch.end], branch.impedance
        referred = own if ratio == ONE else multiply(own, power(ratio, 2))
        is_broken = branch.start and (branch.element, branch.section) == broken
        edges.append(("" if is_broken else branch.start, branch.end, referred))
    return series_parallel(edges, bus, "" if broken else None)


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
