"""The results of the course, against which a line that is stated without working is tried.

`known.json` has the premises of each, and is generated from the course. A line is put into the
course's letters: its phases and sequences by their labels, its other symbols in every way.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import permutations
from pathlib import Path

from symfort.checker.reading.families import Families
from symfort.checker.scopes import Fact
from symfort.checker.solver import Solver
from symfort.exact.balls import Substitution
from symfort.formula.notation import PRESETS, phase_symbol, sequence_symbol
from symfort.formula.reader import read_equations
from symfort.formula.tree import Equation, Node, Symbol, replace_nodes, symbols
from symfort.proof.transform import Labelling, ties

TABLE = Path(__file__).with_name("known.json")
NOTATION = PRESETS["012"]
_KINDS = {"V": "VUE", "I": "IJ", "Z": "ZRX"}
_MUTUAL = ("m", "M")
_MOST_OTHERS = 3


def _kind(symbol: Symbol) -> str:
    return next((kind for kind, letters in _KINDS.items() if symbol.name in letters), "")


def _in_course(symbol: Symbol, labelling: Labelling) -> Symbol | None:
    """The course's symbol for a phase or a sequence of a voltage, a current or an impedance."""
    role, kind = labelling.role(symbol), _kind(symbol)
    if not role or not kind or role.family.index or symbol.name == "E" or symbol.primes:
        return None
    if role.sequence is not None and not role.phase:
        return sequence_symbol(NOTATION, kind, role.sequence)
    return (
        phase_symbol(NOTATION, kind, role.phase or 0)
        if role.sequence is None and kind != "Z"
        else None
    )


@dataclass(frozen=True)
class Result:
    id: str
    facts: tuple[Fact, ...]

    @cached_property
    def others(self) -> list[Symbol]:
        """Its sources and further impedances."""
        named = dict.fromkeys(s for fact in self.facts for s in symbols(fact.equation))
        return [
            s
            for s in named
            if _kind(s) and not s.primes and not _in_course(s, Labelling.of(NOTATION))
        ]

    @cached_property
    def values(self) -> Substitution:
        return Solver().point(self.facts)


@cache
def _results() -> list[Result]:
    members = (phase_symbol, sequence_symbol)
    sets = [[tuple(member(NOTATION, x, k) for k in range(3)) for member in members] for x in "VI"]
    tied = [Fact(tie, "tie") for pair in sets for tie in ties(*pair, NOTATION.scaling)]
    return [
        Result(id, (*tied, *(Fact(e, "given") for e in read_equations(premises, NOTATION))))
        for id, premises in json.loads(TABLE.read_text("utf-8"))
    ]


@dataclass(frozen=True)
class Comparison:
    """A result, and the course's symbol for each of a link's."""

    result: Result
    letters: dict[Node, Node]

    def translated(self, link: Equation) -> Equation:
        return Equation(*replace_nodes(link, self.letters).children)


def comparisons(goal: Equation, families: Families) -> Iterator[Comparison]:
    """There are none unless the link gives a voltage, a current or an impedance by impedances."""
    named = symbols(goal)
    fixed = {s: own for s in named if (own := _in_course(s, families.labelling))}
    others = [symbol for symbol in named if symbol not in fixed]
    impedances = sum(own.name == "Z" for own in fixed.values())
    has_signal = any(_kind(symbol) in "VI" for symbol in named)
    is_anchored = (impedances > 1 and has_signal) or (
        impedances == 1 and any(s.index in _MUTUAL for s in others)
    )
    if not is_anchored or len(others) > _MOST_OTHERS or not all(map(_kind, others)):
        return
    if families.scaling != NOTATION.scaling or len(set(fixed.values())) < len(fixed):
        return
    currents = [phase_symbol(NOTATION, "I", k) for k in range(2)]
    for result in _results():
        spare = [*result.others, *(currents if has_signal else ())]
        for chosen in permutations(spare, len(others)):
            pairs = list(zip(others, chosen, strict=True))
            fits = all(
                _kind(a) == _kind(b) and (a.index in _MUTUAL) == (b.index in _MUTUAL)
                for a, b in pairs
            )
            if fits and set(result.others) <= set(chosen) | {Symbol("E")}:
                yield Comparison(result, dict([*fixed.items(), *pairs]))
