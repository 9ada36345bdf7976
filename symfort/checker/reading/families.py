"""Which symbols of a document are phases and sequences of one quantity."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from symfort.checker.reading.labels import find_labelling, holds, votes_for
from symfort.formula.build import subtract
from symfort.formula.tree import (
    Equation,
    Matrix,
    Node,
    Symbol,
    symbols,
)
from symfort.proof.transform import (
    IMPEDANCE_LETTERS,
    Labelling,
    Role,
    member_ties,
)

BETWEEN = "between"  # the family of V_ab, V_bc and V_ca has this index
_VOLTAGES = frozenset("VUEvue")
_NEVER_SETS = frozenset("RXLCGMNkKnmxr")
Roles = dict[Symbol, Role]
_POWERS = frozenset("SPQ")  # S₁ is V₁ I₁*, and no component of the three phases' powers


@dataclass
class Families:
    labelling: Labelling
    scaling: str = "1/3"
    roles: Roles = field(default_factory=dict)
    members: dict[Symbol, list[Symbol]] = field(default_factory=dict)
    ties: dict[Symbol, list[Equation]] = field(default_factory=dict)
    load_ties: dict[Symbol, list[Equation]] = field(default_factory=dict)
    line_ties: dict[Symbol, Equation] = field(default_factory=dict)
    votes: int = 0
    has_both_scalings: bool = False
    is_scaling_stated: bool = False
    is_reciprocal: bool = False  # each mutual impedance is written in one order only

    def key(self, symbol: Symbol) -> Symbol:
        """Symbols with one key are tied together."""
        role = self.roles.get(symbol)
        if role and role.family in self.ties:
            return symbols(role.family)[0]
        if symbol in self.line_ties:
            phase = self.key(symbols(self.line_ties[symbol].second)[0])
            return phase if phase in self.ties else symbols(Symbol(symbol.name, BETWEEN))[0]
        return symbol

    def keys(self, symbol: Symbol) -> list[Symbol]:
        """A line voltage may be tied both to components of its own and to the phases."""
        phases = symbols(self.line_ties[symbol].second) if symbol in self.line_ties else ()
        return [self.key(symbol), *(self.key(phase) for phase in phases if phase in self.roles)]

    def ties_for(self, node: Node) -> Iterator[tuple[Equation, str]]:
        """What ties its symbols to the other members of their sets, and that in words."""
        for symbol in symbols(node):
            line = self.line_ties.get(symbol)
            for member in (*(symbols(line.second) if line else ()), symbol):
                role = self.roles.get(member)
                for tie in self.ties.get(role.family, ()) if role else ():
                    yield tie, "the transform"
            if line:
                yield line, "the line voltages as differences of the phases"

    def triple(self, letter: str, order: Sequence[int] | None) -> list[Symbol]:
        """The sequences of a letter in this order, or else its phases. Missing ones are made."""
        family = next(
            (
                role.family
                for symbol, role in self.roles.items()
                if symbol.name == letter
                and not symbol.primes
                and self.labelling.role(symbol)
                and not (role.family.index or role.family.mark)
            ),
            Symbol(letter),
        )
        known = len(self.members.setdefault(family, []))
        found = self._all_members(family)
        if len(self.members[family]) > known:
            self.ties[family] = member_ties(
                [(s, self.roles[s]) for s in self.members[family]], self.scaling
            )
        return [found[3 + k] for k in order] if order else found[:3]

    def complete(self, family: Symbol) -> None:
        """Add the one member that a set lacks, since a slip may have taken its only mention."""
        plain = [
            symbol for symbol in self.members[family] if len(symbol.index) == 1 and not symbol.upper
        ]
        if len(plain) == len(self.members[family]) == 5 and not (family.index or family.mark):
            self._all_members(family)

    def _all_members(self, family: Symbol) -> list[Symbol]:
        wanted = [Role(family, k) for k in range(3)] + [Role(family, None, k) for k in range(3)]
        return [self._member(role) for role in wanted]

    def _member(self, role: Role) -> Symbol:
        for symbol in self.members[role.family]:
            own = self.roles[symbol]
            if own.sequence == role.sequence and (own.phase or 0) == (role.phase or 0):
                return symbol
        labels = self.labelling.phases[0] if role.sequence is None else self.labelling.sequences[0]
        made = replace(role.family, index=labels[role.phase or role.sequence or 0])
        self.roles[made] = role
        self.members[role.family].append(made)
        return made


def _qualified_roles(symbol: Symbol, labelling: Labelling) -> list[Role]:
    """The readings of an index that has a label and something more, as V_ab, U_dl or I_1f."""
    bare, found = replace(symbol, index=BETWEEN + "*" * symbol.index.isupper(), span=None), []
    pair = labelling.pair(symbol.index)
    if pair and pair[1] == (pair[0] + 1) % 3 and symbol.name not in IMPEDANCE_LETTERS:
        above = labelling.sequence(symbol.upper) if symbol.upper else None
        return [
            Role(replace(bare, upper=""), pair[0], above)
            if above is not None
            else Role(bare, pair[0])
        ]
    for cut in range(1, len(symbol.index)):
        head, tail = symbol.index[:cut].rstrip(","), symbol.index[cut:].lstrip(",")
        for label, rest in ((tail, head), (head, tail)):
            plain = labelling.role(replace(symbol, index=label)) if label and rest else None
            if plain:
                found.append(replace(plain, family=replace(plain.family, index=rest)))
    return found


def _whole_sets(roles: Iterable[Role]) -> set[Symbol]:
    """The voltages and currents of which two phases and two sequences are named."""
    members = {(r.family, r.sequence, r.phase if r.sequence is None else None) for r in roles}
    counts = Counter((family, sequence is None) for family, sequence, _ in members)
    return {
        family
        for family, _ in counts
        if family.name in "VUI" and min(counts[family, True], counts[family, False]) > 1
    }


def _relabelled(links: Sequence[Equation], roles: Roles, labelling: Labelling) -> Roles:
    """Phases in later labels are the same phases, unless they may be those of another winding."""

    def main(family: Symbol) -> Symbol:
        return replace(family, mark="") if family.mark.startswith("set") else family

    has_sequences = {role.family for role in roles.values() if role.sequence is not None}
    apart = {family.mark for family in has_sequences}
    cased = [label.swapcase() for label in labelling.phases[0]]
    apart |= {f"set{k}" for k, labels in enumerate(labelling.phases) if list(labels) == cased}
    for link in links:
        families = {
            roles[s].family for s in symbols(link) if s in roles and roles[s].sequence is None
        }
        apart |= {f.mark for f in families for g in families if f != g and main(f) == main(g)}
    return {
        symbol: role if role.family.mark in apart else replace(role, family=main(role.family))
        for symbol, role in roles.items()
    }


def _partners(
    links: Sequence[Equation], readings: dict[Symbol, list[Role]], scaling: str
) -> Counter[tuple[Symbol, Symbol]]:
    """How many links state the transform between one family's sequences and another's phases."""
    votes: Counter[tuple[Symbol, Symbol]] = Counter()
    for link in links:
        named = symbols(link)
        if not 4 <= len(named) <= 6 or not all(symbol in readings for symbol in named):
            continue
        roles = [role for symbol in named for role in readings[symbol]]
        components = dict.fromkeys(role.family for role in roles if role.sequence is not None)
        phases = dict.fromkeys(role.family for role in roles if role.sequence is None)
        for first, second in ((first, second) for first in components for second in phases):
            chosen = {
                s: replace(r, family=first)
                for s in named
                for r in readings[s]
                if r.family == (second if r.sequence is None else first)
            }
            if (
                len(chosen) == len(named)
                and (first != second or first.index)
                and holds(link, chosen.get, scaling)
            ):
                votes[first, second] += 1
    return votes


def _roles(
    links: Sequence[Equation], found: Sequence[Symbol], labelling: Labelling, scaling: str
) -> Roles:
    sets = [symbol for symbol in found if not symbol.real and symbol.name not in _NEVER_SETS]
    plain = {symbol: role for symbol in sets if (role := labelling.role(symbol))}
    qualified = {
        s: _qualified_roles(s, labelling) for s in sets if s not in plain or plain[s].family.index
    }
    readings = {s: [role] for s, role in plain.items()} | {
        symbol: single
        for symbol, roles in qualified.items()
        if symbol not in plain
        and (
            single := [
                r
                for r in roles
                if r.family.index.startswith(BETWEEN) or None in (r.phase, r.sequence)
            ]
        )
    }
    every = [role for roles in readings.values() for role in roles]
    has_phases = {role.family for role in every if role.sequence is None}
    has_sequences = {role.family for role in every if role.sequence is not None}
    merged: dict[Symbol, Symbol] = {}

    def root(family: Symbol) -> Symbol:
        return root(merged[family]) if family in merged else family

    voted: set[Symbol] = set()
    placed: set[Symbol] = set()
    for (first, second), _ in _partners(links, readings, scaling).most_common():
        is_respelled = {first.name.upper(), second.name.upper()} <= {
            "I",
            "J",
        } and not first.index + second.index
        is_free = first not in placed and (
            first not in has_phases or bool(first.index) or second not in has_sequences
        )
        if (is_respelled or is_free) and (first.name in IMPEDANCE_LETTERS) == (
            second.name in IMPEDANCE_LETTERS
        ):
            voted |= {first, second}
            placed.add(first)
            if root(first) != root(second):
                merged[root(first)] = root(second)
    whole = _whole_sets(
        role
        for roles in qualified.values()
        for role in roles
        if not role.family.index.startswith(BETWEEN)
    )
    chosen = {
        s: next((r for r in readings.get(s, ()) if r.family in voted), None)
        or next((r for r in qualified.get(s, ()) if r.family in whole), plain.get(s))
        for s in sets
    }
    return _relabelled(
        links,
        {s: replace(role, family=root(role.family)) for s, role in chosen.items() if role},
        labelling,
    )


def find_families(
    links: Sequence[Equation], fixed: Labelling | None, scaling: str | None
) -> Families:
    found = list(dict.fromkeys(symbol for link in links for symbol in symbols(link)))
    links = list(dict.fromkeys(links))
    scalings = [scaling] if scaling else ["1/3", "1/sqrt3"]
    if fixed:
        families = Families(fixed, max(scalings, key=lambda s: votes_for(links, fixed, s)), votes=1)
    else:
        labelling, best, votes = find_labelling(links, found, scalings)
        families = Families(labelling, best, votes=votes)
    if scaling:
        families.is_scaling_stated, families.votes = True, max(1, families.votes)
    other = "1/3" if families.scaling == "1/sqrt3" else "1/sqrt3"
    matrices = [link for link in links if isinstance(link.first, Matrix)]
    families.has_both_scalings = not scaling and (
        votes_for(links, families.labelling, other) + votes_for(matrices, families.labelling, other)
        > 1
    )
    families.roles = _roles(links, found, families.labelling, families.scaling)
    for symbol, role in families.roles.items():
        families.members.setdefault(role.family, []).append(symbol)
    for family, members in families.members.items():
        families.complete(family)
        listed = [(symbol, families.roles[symbol]) for symbol in members]
        if any(role.sequence is not None for _, role in listed) and not _is_own_zero(
            listed, links, families
        ):
            if family.name in IMPEDANCE_LETTERS:
                families.load_ties[family] = member_ties(listed, "1/3")
            elif family.name not in _POWERS and (ties := member_ties(listed, families.scaling)):
                families.ties[family] = ties
    families.line_ties = _line_ties(links, found, families)
    pairs = {families.labelling.pair(s.index) for s in found if s.name in IMPEDANCE_LETTERS}
    families.is_reciprocal = not any(p and p[0] < p[1] and p[::-1] in pairs for p in pairs)
    return families


def _is_own_zero(
    listed: Sequence[tuple[Symbol, Role]], links: Sequence[Equation], families: Families
) -> bool:
    """The zero component beside α and β has any factor that the author likes."""
    members = {symbol for symbol, _ in listed}
    letter = listed[0][0].name
    if any(role.sequence for _, role in listed) or not any(
        s.name == letter and s.index in ("α", "β", "q") for link in links for s in symbols(link)
    ):
        return False
    stating = (link for link in links if len(members.intersection(symbols(link))) == 4)
    return not any(holds(link, families.roles.get, families.scaling) for link in stating)


def _line_ties(
    links: Sequence[Equation], found: Sequence[Symbol], families: Families
) -> dict[Symbol, Equation]:
    """V_ab is V_a − V_b, unless the document takes the difference the other way."""
    ties: dict[Symbol, Equation] = {}
    for symbol in found:
        pair = families.labelling.pair(symbol.index)
        if pair and pair[0] != pair[1] and symbol.name in _VOLTAGES and not symbol.upper:
            labels = next(
                p for p in families.labelling.phases if symbol.index.startswith(p[pair[0]])
            )
            ties[symbol] = Equation(
                symbol, subtract(*(replace(symbol, index=labels[k], span=None) for k in pair))
            )
    reversed_ties: set[Node] = {
        Equation(tie.first, subtract(*symbols(tie.second)[::-1])) for tie in ties.values()
    }
    return (
        {}
        if sum(link in reversed_ties for link in links)
        > sum(link in ties.values() for link in links)
        else ties
    )
