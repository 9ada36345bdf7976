"""Which labels of a document name the phases, and which the sequences.

The reading is the one under which most of the document's own equations come out true.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise, product
from operator import itemgetter
from zlib import crc32

from flint import acb

from symfort.exact.balls import Substitution
from symfort.formula.notation import Labels
from symfort.formula.tree import ALPHA, Equation, Node, Symbol, contains, symbols
from symfort.proof.transform import (
    IMPEDANCE_LETTERS,
    PHASE_LABELS,
    SEQUENCE_LABELS,
    ZERO_LABELS,
    Labelling,
    Role,
)
from symfort.support.errors import UndecidableError

_VOTERS = 150
_SIGNALS = frozenset("VUI")


def _random(symbol: Symbol, role: int = 0) -> acb:
    seed = crc32(
        f"{role}{symbol.name}|{symbol.index}|{symbol.upper}{symbol.primes}{symbol.font}".encode()
    )
    return acb(seed % 997 + 300, 0 if symbol.real else seed // 997 % 991 + 200) / 512


def is_identity(link: Node, value: Callable[[Symbol], acb] = _random) -> bool:
    """A quick test at one random point, good enough for a vote."""
    try:
        sides = Substitution(value).sides(Equation(*link.children))
    except UndecidableError:
        return False
    return all((left - right).contains(0) for left, right in sides)


def holds(link: Equation, role_of: Callable[[Symbol], Role | None], scaling: str) -> bool:
    """Whether the link is true at random values that satisfy the transform, and only there."""
    turn = acb(-1, acb(3).sqrt().real) / 2

    def value(symbol: Symbol) -> acb:
        role = role_of(symbol)
        if role is None:
            return _random(symbol)
        shares = [_random(role.family, s) * turn ** (-(role.phase or 0) * s % 3) for s in range(3)]
        if role.sequence is not None:
            return shares[role.sequence]
        return sum(shares, acb(0)) / (
            1 if scaling == "1/3" or symbol.name in IMPEDANCE_LETTERS else acb(3).sqrt()
        )

    return is_identity(link, value) and not is_identity(link)


def votes_for(links: Sequence[Equation], labelling: Labelling, scaling: str) -> int:
    def is_mixed(link: Equation) -> bool:
        roles = [
            role
            for symbol in symbols(link)
            if symbol.name not in IMPEDANCE_LETTERS and (role := labelling.role(symbol))
        ]
        return (
            len(roles) > 3
            and any(role.sequence is None for role in roles)
            and any(role.sequence for role in roles)
        )

    return sum(
        holds(link, labelling.role, scaling)
        for link in [link for link in links if is_mixed(link)][:_VOTERS]
    )


def _present(sets: Iterable[Labels], found: Sequence[Symbol]) -> list[Labels]:
    labels = {
        label
        for symbol in found
        for k in range(4)
        for label in (symbol.upper, symbol.index[k:], symbol.index[:k])
    }
    return [candidate for candidate in sets if candidate[1] in labels and candidate[2] in labels]


def _own_labels(links: Sequence[Equation]) -> tuple[list[Labels], list[Labels]]:
    """Labels of no usual set, which stand as the three terms in a line like the transform's."""
    phases: dict[Labels, None] = {}
    sequences: dict[Labels, None] = {}
    for link in (link for link in links if contains(link, ALPHA) and len(symbols(link)) in (4, 6)):
        labels = [symbol.index or symbol.upper for symbol in symbols(link.second)]
        if (
            len(set(labels)) == len(labels) == 3
            and all(labels)
            and len({s.name for s in symbols(link)}) == 1
        ):
            first, second, third = sorted(labels, key=lambda label: label not in ZERO_LABELS)
            if first in ZERO_LABELS:
                sequences |= dict.fromkeys([("0", second, third), ("0", third, second)])
            else:
                phases[first, second, third] = None
    usual = [set(labels[1:]) for labels in (*PHASE_LABELS, *SEQUENCE_LABELS)]
    own = (
        [x for x in found if not any(known <= set(x) for known in usual)]
        for found in (phases, sequences)
    )
    return next(own)[:2], next(own)[:4]


def find_labelling(
    links: Sequence[Equation], found: Sequence[Symbol], scalings: Sequence[str]
) -> tuple[Labelling, str, int]:
    counts = Counter(symbol for link in links for symbol in symbols(link) if symbol.name in "VUIEA")
    usual = Labelling.inferred(counts or found)
    own_phases, own_sequences = _own_labels(links)
    pairs = product(
        _present([*PHASE_LABELS, *own_phases], found),
        _present([*SEQUENCE_LABELS, *own_sequences], found),
    )
    tried = [
        Labelling((p,), (s,))
        for p, s in pairs
        if not set(p) & set(s) or any(x.upper == "1" for x in found)
    ]
    votes = {
        (labelling, scaling): votes_for(links, labelling, scaling)
        for labelling in tried
        for scaling in scalings
    }
    (best, scaling), most = max(
        votes.items(), key=lambda item: item[1], default=((usual, scalings[0]), 0)
    )
    if not most:
        endings = {symbol.index[-1:] for symbol in counts}
        lettered = tuple(labels for labels in PHASE_LABELS[:2] if endings >= set(labels))
        if lettered and not any(symbol.index == "3" for symbol in counts):
            usual = replace(usual, phases=usual.phases if lettered[0] in usual.phases else lettered)
        used = Counter(symbol.index[:1] for symbol in counts.elements())
        by_use = sorted(usual.phases, key=lambda labels: -sum(used[x[0]] for x in labels))
        usual = replace(usual, phases=tuple(by_use))
        turned = [link for link in links if contains(link, ALPHA)]
        most, scaling = max(((votes_for(turned, usual, x), x) for x in scalings), key=itemgetter(0))
        return usual, scaling, most
    phases, sequences = list(best.phases), list(best.sequences)
    for other in (other for other in tried if votes[other, scaling]):
        if not {x for s in (*sequences, *other.sequences) for x in s} & {
            x for p in (*phases, *other.phases) for x in p
        }:
            phases, sequences = [*phases, *other.phases], [*sequences, *other.sequences]
    phases += [p for p in _present(PHASE_LABELS[:2], found) if phases[0] in PHASE_LABELS[:2]]
    voted = Labelling(tuple(dict.fromkeys(phases)), tuple(dict.fromkeys(sequences)))
    return _with_later_labels(voted, links), scaling, most


def _with_later_labels(voted: Labelling, links: Sequence[Equation]) -> Labelling:
    """An author may go on in other labels, and not state the transform again."""
    subjects = [link.first for link in links if isinstance(link.first, Symbol)]
    together = (*map(symbols, links), *pairwise(subjects))
    named = [[s for s in own if s.name[-1] in _SIGNALS and not s.primes] for own in together]
    pairs = {
        (s.upper or s.index, t.upper or t.index)
        for own in named
        for s in own
        for t in own
        if s.name == t.name
    }
    indices = {index for index, _ in pairs}
    phases, sequences = list(voted.phases), list(voted.sequences)

    def meet(first: Iterable[str], second: Iterable[str]) -> bool:
        return not pairs.isdisjoint(product(first, second))

    def is_free(labels: Iterable[str]) -> bool:
        return not any(label in known for label in labels for known in (*phases, *sequences))

    # Not p and n, nor R, S and T, which name a neutral, a source and much else.
    for labels in SEQUENCE_LABELS[:4]:
        is_set = (
            meet(labels[1:2], labels[2:]) and meet(ZERO_LABELS, labels[1:]) and "3" not in indices
        )
        sequences += [labels] * (is_set and is_free(labels[1:]))
    components = [*ZERO_LABELS, *(label for labels in sequences for label in labels)]
    for labels in PHASE_LABELS[:3]:
        is_set = (
            indices >= set(labels) and meet(labels[1:2], labels[2:]) and meet(labels, components)
        )
        phases += [labels] * (is_set and is_free(labels))
    return Labelling(tuple(phases), tuple(sequences))
