"""The premises that are added to the assumptions of a typed formula, each with its name."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import starmap

from symfort.formula.tree import (
    Equation,
    Premise,
    Symbol,
    symbol_set,
    symbols,
)
from symfort.proof.axes import angles_in, conventional_ties, for_fortescue, framed_quantities
from symfort.proof.decide import Decider
from symfort.proof.system import ContradictionError
from symfort.proof.transform import (
    DOUBTFUL_LETTERS,
    IMPEDANCE_LETTERS,
    Labelling,
    Role,
    by_reference,
    families,
    line_tie,
    member_ties,
    reference_ties,
    sequence_impedance_ties,
)

TRANSFORM = "the transform"
_LINES = "the line voltages as differences of the phases"
_MEASURED = "the phase voltages as measured from {}"
_SET = "the transform, applied to {} as to a set of phasors"
_LOAD = "the impedances as the components of a load"
_NETWORK = "the impedances as sequence impedances"
Named = dict[Premise, str]


@dataclass(frozen=True)
class Ties:
    goals: Sequence[Equation]
    given: Sequence[Premise]
    symbols: Sequence[Symbol]
    labelling: Labelling
    scaling: str
    decider: Decider

    def choices(self, more: Sequence[Symbol] = ()) -> Iterator[Named]:
        """The transform, and then that with each further tie that a proof may need."""
        framed = framed_quantities(self.goals, self.given, self.labelling)
        named = [*self.symbols, *more]
        if framed:
            named = for_fortescue(named, framed)
        ties: Named = dict.fromkeys(self._line_ties(named), _LINES)
        load: Named = {}
        named += [symbol for tie in ties for symbol in symbols(tie)]
        ties = self._transform(named) | ties
        for family, listed in families(named, self.labelling).items():
            if family.name in IMPEDANCE_LETTERS:
                load |= dict.fromkeys(member_ties(listed, "1/3"), _LOAD)
            elif family.name in DOUBTFUL_LETTERS and not self._defines_a_sequence(listed):
                load |= dict.fromkeys(member_ties(listed, self.scaling), _SET.format(family.name))
        for axes, words in conventional_ties(framed, angles_in([*self.goals, *self.given])):
            yield ties | dict.fromkeys(axes, words)
        if not framed:
            yield ties
        points = by_reference(self.symbols, self.labelling)
        for point, members in points.items() if len(points) == 1 else ():
            bare = [phase for _, phase in members]
            if self._are_the_phases([symbol for symbol, _ in members]):
                same = dict.fromkeys(starmap(Equation, members), _MEASURED.format(point))
                yield ties | self._transform([*named, *bare]) | same
        if load:
            yield ties | load
        if any(s.name in IMPEDANCE_LETTERS and self.labelling.pair(s.index) for s in self.symbols):
            network = sequence_impedance_ties(self.symbols, self.labelling)
            yield ties | dict.fromkeys(network, _NETWORK)

    def _defines_a_sequence(self, members: Sequence[tuple[Symbol, Role]]) -> bool:
        """As S₁ = V₁ I₁* does, by other letters."""
        sequences = {symbol for symbol, role in members if role.sequence is not None}
        return any(
            name in sequences and len({s.name for s in symbols(value)} - {members[0][0].name}) > 1
            for premise in self.given
            for name, value in (premise.children, premise.children[::-1])
        )

    def _are_the_phases(self, measured: Sequence[Symbol]) -> bool:
        """Not beside bare phases, nor where an assumption ties them to the components itself."""
        own = (s for s in self.symbols if s.name == measured[0].name)
        roles = {symbol: role for symbol in own if (role := self.labelling.role(symbol))}
        return all(role.sequence is not None for role in roles.values()) and not any(
            named.intersection(measured) and named.intersection(roles)
            for named in map(symbol_set, self.given)
        )

    def _transform(self, named: Sequence[Symbol]) -> Named:
        ties: Named = {}
        for family, members in families(named, self.labelling).items():
            if family.name not in IMPEDANCE_LETTERS | DOUBTFUL_LETTERS:
                ties = dict.fromkeys(member_ties(members, self.scaling), TRANSFORM) | ties
        return ties

    def _line_ties(self, named: Sequence[Symbol]) -> list[Equation]:
        """There are none where an assumption defines a line voltage by its phases itself."""
        ties = [tie for s in dict.fromkeys(named) if (tie := line_tie(s, self.labelling, named))]
        for tie in ties:
            if any(set(symbols(tie)) == set(symbols(premise)) for premise in self.given):
                return []
        ends = [symbol for tie in ties for symbol in symbols(tie)]
        ties += reference_ties([*named, *ends], self.labelling)
        try:
            self.decider.require_consistent([*ties, *self.given] if ties else [])
        except ContradictionError:
            return []  # they are readings of a voltmeter
        return ties
