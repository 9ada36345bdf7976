"""The premises that are added to the assumptions of a typed formula, each with its name."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, permutations, starmap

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
from symfort.support.errors import UndecidableError

TRANSFORM = "the transform"
_LINES = "the line voltages as differences of the phases"
_MEASURED = "the phase voltages as measured from {}"
_SET = "the transform, applied to {} as to a set of phasors"
_LOAD = "the impedances as the components of a load"
_NETWORK = "the impedances as sequence impedances"
OPTIONAL_LETTERS = IMPEDANCE_LETTERS | DOUBTFUL_LETTERS
_Members = Sequence[tuple[Symbol, Role]]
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
            if family.name in OPTIONAL_LETTERS and self._is_of_one_sequence(listed):
                continue
            if family.name in IMPEDANCE_LETTERS:
                load |= self._of_family(listed, "1/3", _LOAD)
            elif family.name in DOUBTFUL_LETTERS:
                load |= self._of_family(listed, self.scaling, _SET.format(family.name))
        for axes, words in conventional_ties(framed, angles_in([*self.goals, *self.given])):
            yield ties | dict.fromkeys(axes, words)
        if not framed:
            yield ties
        points = by_reference(self.symbols, self.labelling)
        for point, members in points.items() if len(points) == 1 else ():
            bare = [phase for _, phase in members]
            if self._are_the_phases(point, [symbol for symbol, _ in members]):
                same = dict.fromkeys(starmap(Equation, members), _MEASURED.format(point))
                yield ties | self._transform([*named, *bare]) | same
        if load:
            yield ties | load
        if any(s.name in IMPEDANCE_LETTERS and self.labelling.pair(s.index) for s in self.symbols):
            network = sequence_impedance_ties(self.symbols, self.labelling)
            yield ties | dict.fromkeys(network, _NETWORK)

    def _is_of_one_sequence(self, members: _Members) -> bool:
        """In V₁ = Z₁ I₁ and in S₁ = V₁ I₁*, the label is that of a network."""
        own = {symbol for symbol, _ in members}
        for named in map(symbol_set, self.given):
            roles = {symbol: role for symbol in named if (role := self.labelling.role(symbol))}
            sequences = {role.sequence for role in roles.values()}
            if own & named and roles.keys() - own and len(sequences) == 1 and None not in sequences:
                return True
        return False

    def _are_the_phases(self, point: str, measured: Sequence[Symbol]) -> bool:
        """Not beside bare phases, nor where an assumption may measure the components elsewhere."""
        own = (s for s in self.symbols if s.name == measured[0].name)
        roles = {symbol: role for symbol in own if (role := self.labelling.role(symbol))}
        zeros = [symbol for symbol, role in roles.items() if role.sequence == 0 and point in "nN"]
        return all(role.sequence is not None for role in roles.values()) and not any(
            named.intersection(zeros)
            or (named.intersection(measured) and named.intersection(roles))
            for named in map(symbol_set, self.given)
        )

    def _transform(self, named: Sequence[Symbol]) -> Named:
        ties: Named = {}
        for family, members in families(named, self.labelling).items():
            if family.name not in OPTIONAL_LETTERS:
                ties = self._of_family(members, self.scaling, TRANSFORM) | ties
        return ties

    def _of_family(self, members: _Members, scaling: str, words: str) -> Named:
        """None where an assumption is a row of another transform, as I₀ = I_a + I_b + I_c is."""
        ties, roles = member_ties(members, scaling), dict(members)
        for premise in (p for p in self.given if isinstance(p, Equation) and _is_row(p, roles)):
            with suppress(UndecidableError):
                if not self.decider.proof(premise, ties):
                    return {}
        return dict.fromkeys(ties, words)

    def _reference_ties(self, named: Sequence[Symbol]) -> list[Equation]:
        """None where an assumption says itself how the voltages to two points differ."""
        spellings: dict[Symbol, set[Symbol]] = {}
        for measured, bare in chain(*by_reference(named, self.labelling).values()):
            spellings.setdefault(bare, {bare}).add(measured)
        if any(len(same & symbol_set(p)) > 1 for same in spellings.values() for p in self.given):
            return []
        return reference_ties(named, self.labelling)

    def _line_ties(self, named: Sequence[Symbol]) -> list[Equation]:
        """There are none where an assumption defines a line voltage by its phases itself."""
        ties = [tie for s in dict.fromkeys(named) if (tie := line_tie(s, self.labelling, named))]
        for tie in ties:
            if any(set(symbols(tie)) == set(symbols(premise)) for premise in self.given):
                return []
        ends = [symbol for tie in ties for symbol in symbols(tie)]
        ties += self._reference_ties([*named, *ends])
        try:
            self.decider.require_consistent([*ties, *self.given] if ties else [])
        except ContradictionError:
            return []  # they are readings of a voltmeter
        return ties


def _is_row(equation: Equation, roles: Mapping[Symbol, Role]) -> bool:
    """One component by the three phases, or one phase by the three components."""
    for one, three in permutations(map(symbols, equation.children)):
        if (len(one), len(three)) == (1, 3) and all(symbol in roles for symbol in one + three):
            is_phase = roles[one[0]].sequence is None
            return all((roles[symbol].sequence is None) != is_phase for symbol in three)
    return False
