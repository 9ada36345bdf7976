"""Other readings of what some symbols stand for. No proof takes one; each can spare a line."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from symfort.formula.build import divide, multiply, number, subtract
from symfort.formula.tree import (
    ONE,
    Call,
    Group,
    Node,
    Number,
    Power,
    Symbol,
    replace_nodes,
    symbols,
    walk,
)
from symfort.proof.transform import PHASE_LABELS, VOLTAGE_LETTERS

Renaming = Mapping[Node, Node]
_PHASES = sorted({label for labels in PHASE_LABELS for label in labels})
_POINT = f"({'|'.join(_PHASES)}|[nNgGeEoO0])"
_TWO_POINTS = re.compile(f"{_POINT}[,-]?{_POINT}")
_SUM = re.compile(r"\d{1,3}(?:[-+]\d{1,3})+")
_PERIOD, _FREQUENCY = Symbol("T"), Symbol("ω")
_LINES = {
    x + y: x
    for labels in PHASE_LABELS[:2]
    for x, y in zip(labels, [*labels[1:], labels[0]], strict=True)
}


def relabellings(nodes: Sequence[Node]) -> Iterator[tuple[Renaming, str]]:
    """What to put for some parts of neutral trees, and that in words."""
    found = list(dict.fromkeys(symbol for node in nodes for symbol in symbols(node)))
    groups = (part for node in nodes for part in walk(node) if isinstance(part, Group))
    norms = [group for group in groups if group.bracket == "‖"]
    outside = (symbols(replace_nodes(node, dict.fromkeys(norms, ONE))) for node in nodes)
    if norms and {s for norm in norms for s in symbols(norm)}.intersection(chain(*outside)):
        yield {norm: Call(norm.body, "abs") for norm in norms}, "double bars are a modulus"
    if potentials := _as_potentials(found):
        yield potentials, "a voltage with two labels is the difference of two potentials"
    beside = {sign for s in found if s.index[1:] for sign in s.index}
    counts = Counter((s.name, sign) for s in found for sign in sorted(set(s.index)))
    shared = (sign for (_, sign), count in counts.items() if count > 1 and sign in beside)
    for sign in dict.fromkeys(x for x in shared if x.isalpha() and x not in "abcABC"):
        marked = (s for s in found if sign in s.index)
        renaming: Renaming = {s: _set_apart(s, s.index.replace(sign, "", 1), sign) for s in marked}
        yield renaming, f"the labels beside {sign} are phases and sequences"
    lines = [s for s in found if s.index[:2] in _LINES]
    if any(s.index[2:] or s.upper for s in lines):
        renaming = {s: _set_apart(s, _LINES[s.index[:2]] + s.index[2:], "Δ") for s in lines}
        yield renaming, "the quantities between the phases are a set with components of its own"
    sums = [s for s in found if _SUM.fullmatch(s.index)]
    if sums:
        yield {s: replace(s, index=_added(s.index)) for s in sums}, "an index is worked out"
    raised = [s for s in found if s.upper.isalnum() and not s.upper[1:]]
    bases = [s for s in raised if s.name in "xyz" or replace(s, upper="") in found]
    if bases:
        yield {s: _as_power(s) for s in bases}, "a superscript is a power"
    if {_PERIOD, _FREQUENCY} <= set(found):
        yield (
            {_PERIOD: Group(divide(multiply(number(2), Symbol("π")), _FREQUENCY))},
            "T is 2π/ω; say so",
        )


def _as_power(symbol: Symbol) -> Node:
    exponent = Number(symbol.upper) if symbol.upper.isdigit() else Symbol(symbol.upper)
    return Power(Group(replace(symbol, upper="")), exponent)


def _added(index: str) -> str:
    return str(sum(map(int, re.findall(r"[-+]?\d+", index))))


def _as_potentials(found: Sequence[Symbol]) -> Renaming:
    renaming: dict[Node, Node] = {}
    for symbol in (s for s in found if s.name in VOLTAGE_LETTERS):
        if (match := _TWO_POINTS.fullmatch(symbol.index)) and match[1] != match[2]:
            ends = (replace(symbol, index=point) for point in match.groups())
            renaming[symbol] = Group(subtract(*ends))
    return renaming


def _set_apart(symbol: Symbol, index: str, sign: str) -> Symbol:
    return replace(symbol, index=index.strip(",-"), argument=symbol.argument + sign)
