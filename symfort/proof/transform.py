"""The transform as premises: the equations that tie phase symbols to sequence symbols."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction as Rational
from functools import cache, lru_cache
from itertools import product

from symfort.exact.textbook import half_turns
from symfort.formula import build
from symfort.formula.alphabet import REAL_LETTERS
from symfort.formula.build import add, alpha_power, multiply
from symfort.formula.notation import Labels, Notation, matrix_order
from symfort.formula.tree import ONE, Call, Equation, Fraction, Matrix, Node, Number, Symbol

Triple = tuple[Node, Node, Node]
_PLACES = tuple(product(range(3), repeat=2))
IMPEDANCE_LETTERS = frozenset("ZYzy")
# X₁ is more often a sequence reactance, and S₁ is V₁ I₁*, than a component of the three phases.
DOUBTFUL_LETTERS = frozenset("RXLCGSPQ")
VOLTAGE_LETTERS = frozenset("VUEvue")
PHASE_LABELS: tuple[Labels, ...] = (
    ("a", "b", "c"), ("A", "B", "C"), ("L1", "L2", "L3"), ("R", "S", "T"), ("r", "s", "t"),
    ("U", "V", "W"), ("u", "v", "w"), ("R", "Y", "B"), ("1", "2", "3"),
)  # fmt: skip
SEQUENCE_LABELS: tuple[Labels, ...] = (
    ("0", "d", "i"), ("0", "+", "-"), ("(0)", "(1)", "(2)"), ("0", "1", "2"), ("0", "p", "n"),
    ("z", "p", "n"),
)  # fmt: skip
_REFERENCES = ("", "n", "N", "g", "G")  # the point from which a phase voltage is measured
ZERO_LABELS = ("0", "o", "h", "(0)")


def weight(phase: int, role: int, count: int = 3) -> Node:
    """What one sequence contributes to one phase, of so many."""
    if count == 3:
        return alpha_power(-phase * role)
    turn = Rational(1, 2) - (Rational(1, 2) + Rational(phase * role, count)) % 1
    return build.negate(ONE) if turn == Rational(1, 2) else half_turns(2 * turn)


def scale(scaling: str, to_sequences: bool, count: int = 3) -> Node:
    if scaling == "1/3":
        return Fraction(ONE, Number(str(count))) if to_sequences else ONE
    return Fraction(ONE, Call(Number(str(count)), "sqrt"))


def fortescue_matrix(notation: Notation) -> Matrix:
    """The unscaled matrix whose columns are the three unit sets."""
    return build.matrix([[weight(k, role) for role in matrix_order(notation)] for k in range(3)])


def phase_from(
    sequences: Sequence[Node], k: int, scaling: str, order: Sequence[int] = (0, 1, 2)
) -> Node:
    total = add(*(multiply(weight(k, role), sequences[role]) for role in order))
    return multiply(scale(scaling, False), total)


def sequence_from(phases: Sequence[Node], role: int, scaling: str) -> Node:
    total = add(*(multiply(weight(-k, role), phases[k]) for k in range(3)))
    return multiply(scale(scaling, True), total)


@cache
def ties(phases: Triple, sequences: Triple, scaling: str) -> tuple[Equation, ...]:
    return tuple(Equation(phases[k], phase_from(sequences, k, scaling)) for k in range(3))


@dataclass(frozen=True)
class Role:
    """What a symbol's labels say. `family` is the symbol with its labels taken off.

    With both `phase` and `sequence` it is one phase of one sequence, as in V_b1.
    """

    family: Symbol
    phase: int | None = None
    sequence: int | None = None


@dataclass(frozen=True)
class Labelling:
    """The sets of labels that are in use."""

    phases: tuple[Labels, ...]
    sequences: tuple[Labels, ...]

    @classmethod
    def of(cls, notation: Notation) -> "Labelling":
        return cls((notation.phases,), (notation.sequences,))

    @classmethod
    def inferred(cls, found: Iterable[Symbol]) -> "Labelling":
        """From the symbols alone. 1 and 2 are phases only beside a 3, or beside other sequences."""
        listed = [symbol for symbol in found if symbol.sort != "angle" and not symbol.is_array]
        indices = {symbol.index for symbol in listed}
        labels = indices | {symbol.upper for symbol in listed}
        indices |= {end for symbol in listed for end in _ends_of_line(symbol)}
        phases = [
            p
            for p in PHASE_LABELS[:-1]
            if sum(any(i == x or (i[:-1] == x and i[-1] in "012") for i in indices) for x in p)
            >= 1 + (p not in PHASE_LABELS[:3])
        ]
        voltages = {symbol.index for symbol in listed if symbol.name in VOLTAGE_LETTERS}
        marked = [s for s in SEQUENCE_LABELS[:3] if s[1] in labels or s[2] in labels]
        if (
            ("0", "d", "i") in marked
            and phases
            and not indices >= {"d", "i"}
            and indices & {"1", "2"}
        ):
            marked.remove(("0", "d", "i"))
        if (
            not marked
            and labels >= {"p", "n"}
            and (phases or "3" in indices)
            and not (phases and "1" in indices)
        ):
            marked = [SEQUENCE_LABELS[4]]
        if not phases and (marked or indices & {"3", "23", "31"} or "12" in voltages):
            return cls((PHASE_LABELS[-1],), tuple(marked or SEQUENCE_LABELS[:1]))
        return cls(tuple(phases or PHASE_LABELS[:1]), (*marked, SEQUENCE_LABELS[3]))

    def sequence(self, label: str) -> int | None:
        if label in ZERO_LABELS:
            return 0
        return next((labels.index(label) for labels in self.sequences if label in labels), None)

    def role(self, symbol: Symbol) -> Role | None:
        """Each set of phase labels after the first has families of its own, as a winding has."""
        return _role(self, symbol)

    def _in_family(self, family: Symbol, label: str, sequence: int | None = None) -> Role | None:
        for number, labels in enumerate(self.phases):
            if label in labels:
                return Role(
                    replace(family, mark=f"set{number}{family.mark}") if number else family,
                    labels.index(label),
                    sequence,
                )
        return None

    def pair(self, index: str) -> tuple[int, int] | None:
        """The two phases of an index such as `ab` or `L1L2`."""
        for cut, labels in product(range(1, len(index)), self.phases):
            first, second = index[:cut], index[cut:].lstrip(",-")
            if first in labels and second in labels:
                return labels.index(first), labels.index(second)
        return None


def _ends_of_line(symbol: Symbol) -> list[str]:
    """The letters of the two phases that a voltage such as V_AB stands between."""
    for labels in PHASE_LABELS[:-1] if symbol.name in VOLTAGE_LETTERS else ():
        if (pair := Labelling((labels,), ()).pair(symbol.index)) and pair[0] != pair[1]:
            return [labels[k] for k in pair]
    return []


@cache
def _role(labelling: Labelling, symbol: Symbol) -> Role | None:
    if symbol.is_array or symbol.sort == "angle" or (symbol.real and symbol.name in REAL_LETTERS):
        return None
    index, upper = symbol.index, symbol.upper
    bare = Symbol(symbol.name, "", "", symbol.primes, symbol.mark, symbol.font, symbol.argument)
    above = labelling.sequence(upper) if upper else None
    if upper in ("1", "2", "(1)", "(2)") and above is None:
        above = int(upper.strip("()"))
    if above is not None:
        return labelling._in_family(bare, index, above) or Role(
            replace(bare, index=index), None, above
        )
    if not index:
        return labelling._in_family(bare, upper.strip("()"))
    family = replace(bare, upper=upper)
    if role := labelling._in_family(family, index):
        return role
    if (sequence := labelling.sequence(index)) is not None:
        return Role(family, None, sequence)
    for cut in range(1, len(index) if symbol.name not in IMPEDANCE_LETTERS else 0):
        head, tail = index[:cut].rstrip(","), index[cut:]
        for phase_label, sequence_label in ((head, tail), (tail, head)):
            sequence = labelling.sequence(sequence_label)
            if sequence is not None and (
                role := labelling._in_family(family, phase_label, sequence)
            ):
                return role
    return None


def member_ties(members: Iterable[tuple[Symbol, Role]], scaling: str) -> list[Equation]:
    """Each member of one family in terms of the three components."""
    listed = list(members)
    components: list[Node] = [replace(listed[0][1].family, upper=f"({role})") for role in range(3)]
    for symbol, role in sorted(listed, key=lambda member: member[1].phase is not None)[::-1]:
        if role.sequence is not None and not role.phase:
            components[role.sequence] = symbol
    equations = []
    for symbol, role in listed:
        if role.sequence is None:
            equations.append(Equation(symbol, phase_from(components, role.phase or 0, scaling)))
        elif symbol not in components:
            share = multiply(weight(role.phase or 0, role.sequence), components[role.sequence])
            equations.append(Equation(symbol, share))
    return equations


def families(
    found: Iterable[Symbol], labelling: Labelling
) -> dict[Symbol, list[tuple[Symbol, Role]]]:
    """The members of each family that has any sequence among them."""
    grouped: dict[Symbol, list[tuple[Symbol, Role]]] = {}
    for symbol in dict.fromkeys(found):
        if role := labelling.role(symbol):
            grouped.setdefault(role.family, []).append((symbol, role))
    return {
        family: members
        for family, members in grouped.items()
        if any(role.sequence is not None for _, role in members)
    }


def line_tie(symbol: Symbol, labelling: Labelling, known: Iterable[Symbol] = ()) -> Equation | None:
    """V_ab is V_a − V_b, and a component of it is the difference of theirs.

    `known` symbols are used where they have the same labels, since they may have another sort.
    """
    if symbol.name not in VOLTAGE_LETTERS or symbol.is_array:
        return None
    spellings = [(symbol.index, symbol.upper), (symbol.index[:-1].rstrip(","), symbol.index[-1:])]
    own = {replace(other, sort="complex"): other for other in known}
    for (index, label), labels in product(spellings[: 1 if symbol.upper else 2], labelling.phases):
        pair = Labelling((labels,), ()).pair(index)
        role = labelling.sequence(label) if label else None
        if pair and pair[0] != pair[1] and (role is not None or not label):
            bare = replace(symbol, sort="complex", span=None, typed=None)
            if role is None:
                choices = [[replace(bare, index=labels[k] + x) for k in pair] for x in _REFERENCES]
                ends = max(choices, key=lambda both: sum(end in own for end in both))
                return Equation(symbol, build.subtract(*(own.get(end, end) for end in ends)))
            component = replace(bare, index=labels[0], upper=f"({role})")
            turn = build.subtract(*(weight(k, role) for k in pair))
            return Equation(symbol, multiply(turn, component))
    return None


def by_reference(
    found: Iterable[Symbol], labelling: Labelling
) -> dict[str, list[tuple[Symbol, Symbol]]]:
    """For each point such as n: the voltages to it, each with the bare one, as V_an with V_a."""
    own = {replace(symbol, sort="complex"): symbol for symbol in found}
    grouped: dict[str, list[tuple[Symbol, Symbol]]] = {}
    for key, symbol in own.items():
        phase, point = symbol.index[:-1], symbol.index[-1:]
        if symbol.name in VOLTAGE_LETTERS and point in _REFERENCES[1:] and not symbol.is_array:
            is_phase = any(phase in labels for labels in labelling.phases)
            if is_phase and not (phase.isdigit() or labelling.role(symbol)):  # U_1N may be a rating
                bare = replace(key, index=phase)
                grouped.setdefault(point, []).append((symbol, own.get(bare, bare)))
    return grouped


def reference_ties(found: Sequence[Symbol], labelling: Labelling) -> list[Equation]:
    """V_an − V_bn is V_a − V_b: a difference of phases is the same from any point."""
    ties = []
    for members in by_reference(found, labelling).values():
        firsts: dict[Symbol | None, tuple[Symbol, Symbol]] = {}
        for member in members:
            role = labelling.role(member[1])
            if role and (first := firsts.setdefault(role.family, member)) != member:
                ties.append(Equation(*map(build.subtract, member, first)))
    return ties


def sequence_impedance_ties(
    found: Iterable[Symbol], labelling: Labelling, is_symmetric: bool = False
) -> list[Equation]:
    """Z_d and Z_di as entries of S⁻¹ Z S, where Z has the entries Z_12 and so on."""
    listed = [symbol for symbol in dict.fromkeys(found) if symbol.name in IMPEDANCE_LETTERS]
    entries = {(s.name, pair): s for s in listed if (pair := labelling.pair(s.index))}
    if is_symmetric:
        entries = {(name, pair[::-1]): s for (name, pair), s in entries.items()} | entries
    labels = labelling.phases[0]
    equations = []
    for symbol in listed:
        label = symbol.index or symbol.upper
        halves = (label, label), (label[: len(label) // 2], label[len(label) // 2 :])
        roles = [tuple(map(labelling.sequence, half)) for half in halves]
        row, column = next((r for r in roles if None not in r), (None, None))
        if row is None or column is None or labelling.pair(label):
            continue
        matrix = (
            entries.get((symbol.name, (h, k))) or Symbol(symbol.name, labels[h] + labels[k])
            for h, k in _PLACES
        )
        equations.append(Equation(symbol, transformed_entry(row, column, tuple(matrix))))
    return equations


@lru_cache(256)
def transformed_entry(row: int, column: int, matrix: tuple[Node, ...]) -> Node:
    """One entry of S⁻¹ Z S, from the entries of Z row by row."""
    turns = (alpha_power(h * row - k * column) for h, k in _PLACES)
    return multiply(scale("1/3", True), add(*map(multiply, turns, matrix)))
