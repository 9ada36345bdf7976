"""The zero-sequence mutual impedance of two lines that run side by side."""

from dataclasses import dataclass
from typing import ClassVar, Self

from symfort.circuits.elements.line import Line
from symfort.circuits.entry import Entry, impedance_keys
from symfort.circuits.floats import number_in
from symfort.circuits.network import Equipment, Glyph, Mutual
from symfort.formula.build import divide, multiply
from symfort.formula.tree import ONE, Node
from symfort.support.errors import unknown
from symfort.support.messages import say


@dataclass(frozen=True)
class Coupling(Equipment):
    """`impedance` is for currents that both run from `from` to `to`.

    `shares` gives each pair of sections that face each other, with its share of the length.
    """

    table = "couplings"
    what = "coupling"
    letter = "X"
    other_tables = ("mutuals", "mutual")
    keys: ClassVar = {"id": "", "lines": "", **impedance_keys("Z0")}

    lines: tuple[str, str]
    impedance: Node
    shares: tuple[tuple[int, int, Node], ...] = ((0, 0, ONE),)

    @classmethod
    def read(cls, entry: Entry) -> Self:
        lines = _lines(entry)
        if not lines:
            return cls(entry.id, ("", ""), ONE)
        first, second = lines
        impedance = entry.zero_impedance("Z0", first.start)
        levels = entry.nominal(first.start), entry.nominal(second.start)
        if levels[0] and levels[1] and levels[0] != levels[1]:
            # The base impedance between two levels has the product of their voltages.
            if entry.setting.per_unit and entry.has("Z0_ohm"):
                impedance = multiply(impedance, divide(levels[0], levels[1]))
            elif not entry.setting.per_unit and entry.has("Z0_pu"):
                impedance = multiply(impedance, divide(levels[1], levels[0]))
        mutual, own, other = map(number_in, (impedance, first.impedances[0], second.impedances[0]))
        if (
            entry.setting.has_zero
            and mutual
            and own
            and other
            and abs(mutual**2 / own / other) >= 1
        ):
            entry.warn("Z0", "it is no smaller than the lines' own zero-sequence impedances")
        return cls(entry.id, (first.id, second.id), impedance)

    def mutuals(self, role: int) -> list[Mutual]:
        first, second = self.lines
        return [
            Mutual(self.id, (first, own), (second, other), multiply(share, self.impedance), share)
            for own, other, share in (() if role else self.shares)
        ]

    def glyph(self) -> Glyph:
        return Glyph("tie", self.lines)

    def remarks(self) -> list[str]:
        words = say(
            """The lines {first} and {second} are coupled in the zero sequence alone: the current
            in each adds a drop along the other, through their mutual impedance.""",
            first=self.lines[0],
            second=self.lines[1],
        )
        return [words]


def _lines(entry: Entry) -> list[Line]:
    given, known = entry.raw("lines"), entry.setting.elements
    names = [str(name) for name in given] if isinstance(given, list | tuple) else []
    if len(names) != 2 or names[0] == names[1]:
        entry.problem("lines", f"must name two lines, as in ['L1', 'L2'], but got {given!r}")
        return []
    found = [line for name in names if isinstance(line := known.get(name), Line)]
    for name in names:
        if not isinstance(known.get(name), Line):
            lines = [line.id for line in known.values() if isinstance(line, Line)]
            entry.problem("lines", unknown("line", name, lines))
    return found if len(found) == 2 else []
