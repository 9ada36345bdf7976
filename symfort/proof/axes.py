"""Clarke's and Park's frames as premises, under each usual convention."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

from symfort.formula import build
from symfort.formula.reader import read_expression
from symfort.formula.tree import Call, Equation, Node, Symbol, symbols, ungrouped, walk
from symfort.proof.reference_frames import clarke, park, weighted
from symfort.proof.transform import IMPEDANCE_LETTERS, PHASE_LABELS, Labelling
from symfort.support.messages import listed, say

PHASES, STILL, TURNING = ("a", "b", "c"), ("α", "β"), ("d", "q")
ZERO_AXIS = "0"
ANY_ANGLE = Symbol("θ", "frame", sort="angle")
_GAINS = {  # of the two axes, with the factors of the zero component that go with each
    "2/3": ("1/3", "√2/3", "2/3"),
    "√(2/3)": ("1/√3",),
    "1": ("1", "1/2", "1/√2", "1/3"),
    "√2/3": ("1/3", "1/(3√2)"),
}


@dataclass(frozen=True)
class Convention:
    gain: str = "2/3"
    zero: str = "1/3"
    align: str = "d"
    q_lags: bool = False
    beta_lags: bool = False

    def row(self, label: str, angle: Node) -> tuple[Node, Sequence[Node]]:
        """The factor of a component, and the weight of each phase in it."""
        if label == ZERO_AXIS:
            return _number(self.zero), clarke().forward[2]
        gain = _number(self.gain)
        if label in TURNING:
            frame = park(angle, "amplitude", self.align, self.q_lags)
            return gain, frame.forward[TURNING.index(label)]
        is_turned = label == "β" and self.beta_lags
        return build.negate(gain) if is_turned else gain, clarke().forward[STILL.index(label)]

    def in_words(self, labels: Iterable[str]) -> str:
        """Only as much of it as bears on these components."""
        named, parts = set(labels), list[object]()
        if self.gain in ("2/3", "√(2/3)"):
            is_unitary = self.gain != "2/3"
            parts.append(say("power-invariant") if is_unitary else say("amplitude-invariant"))
        else:
            parts.append(say("with the factor {factor}", factor=self.gain))
        if ZERO_AXIS in named and self.zero != _GAINS[self.gain][0]:
            parts.append(say("with {factor} in the zero component", factor=self.zero))
        if "β" in named and self.beta_lags:
            parts.append(say("with β behind α"))
        if named.isdisjoint(TURNING):
            return say("Clarke's transform, {convention}", convention=listed(*parts))
        parts.append(say("with the {axis} axis at the angle", axis=self.align))
        parts += [say("with q behind d")] * self.q_lags
        return say("Park's transform, {convention}", convention=listed(*parts))


CONVENTIONS = [
    Convention(gain, zero, align, q_lags, beta_lags)
    for beta_lags, gain in product((False, True), _GAINS)
    for zero, q_lags, align in product(_GAINS[gain], (False, True), "dq")
]


@cache
def _number(text: str) -> Node:
    return read_expression(text)


@dataclass(frozen=True)
class Axes:
    """The symbols of one quantity in two or more frames, by label. The phases are a, b and c."""

    members: dict[str, Symbol]

    def ties(self, convention: Convention, angle: Node) -> list[Equation]:
        """Each component in terms of the phases. A phase that is not named is made up."""
        like = next(iter(self.members.values()))
        phases = [self.members.get(x) or replace(like, index=f"phase {x}") for x in PHASES]
        rows = {x: convention.row(x, angle) for x in self.members if x not in PHASES}
        return [
            Equation(self.members[label], build.multiply(gain, weighted(weights, phases)))
            for label, (gain, weights) in rows.items()
        ]


def _spellings(symbol: Symbol) -> Iterator[tuple[str, str]]:
    """The rest of its index, and its label, which may stand first or last."""
    index = symbol.index
    for size in (1, 2) if index else ():
        yield index[:-size].rstrip(","), index[-size:]
        yield index[size:].lstrip(","), index[:size]


def find_axes(nodes: Sequence[Node]) -> list[Axes]:
    """The quantities that have α, β or q, or else d beside an angle, and a second frame too."""
    named = dict.fromkeys(s for node in nodes for s in symbols(node))
    in_angles = {symbol for angle in angles_in(nodes) for symbol in symbols(angle)}
    families: dict[tuple[object, ...], dict[str, Symbol]] = {}
    for s in named:
        if not (s.is_array or s in in_angles or s.name in IMPEDANCE_LETTERS):
            for rest, label in _spellings(s):
                key = s.name, rest, s.primes, s.mark, s.argument
                families.setdefault(key, {}).setdefault(label, s)
    found: list[Axes] = []
    for labelled in families.values():
        members = {x: labelled[x] for x in STILL if x in labelled}
        if "q" in labelled or (in_angles and "i" not in labelled):
            members |= {x: labelled[x] for x in TURNING if x in labelled}
        frames = sum(not members.keys().isdisjoint(frame) for frame in (STILL, TURNING))
        labels = max(PHASE_LABELS, key=lambda three: sum(x in labelled for x in three))
        has_sequences = labels[0] == "1" and "3" not in labelled
        phases = {} if has_sequences else dict(zip(PHASES, labels, strict=True))
        members |= {x: labelled[own] for x, own in phases.items() if own in labelled}
        if frames and (frames > 1 or members.keys() & set(PHASES) or len(labelled) > len(members)):
            zero = next((labelled[x] for x in ("0", "o", "γ") if x in labelled), None)
            found.append(Axes(members | ({ZERO_AXIS: zero} if zero else {})))
    return [axes for k, axes in enumerate(found) if axes not in found[:k]]


def framed_quantities(
    goals: Sequence[Node], given: Sequence[Node], labelling: Labelling
) -> list[Axes]:
    """Those of a question, but for any that the assumptions speak of in two frames themselves."""
    named = {symbol for node in (*goals, *given) for symbol in symbols(node)}
    assumed = {symbol for premise in given for symbol in symbols(premise)}
    found = []
    for axes in find_axes([*goals, *given]):
        members = dict(axes.members)
        frames = [{members.get(x) for x in frame} for frame in (PHASES, STILL, TURNING)]
        if sum(not frame.isdisjoint(assumed) for frame in frames) > 1:
            continue
        like = next(iter(members.values()))
        if len(like.index) == 1 and _sequences_beside(axes, named, labelling):
            own = (replace(like, index=label) for label in labelling.phases[0])
            members = dict(zip(PHASES, own, strict=True)) | members
            members.pop(ZERO_AXIS, None)  # it is Fortescue's
        elif sum(frame != {None} for frame in frames) < 2:
            continue
        found.append(Axes(members))
    return found


def _sequences_beside(axes: Axes, named: Iterable[Symbol], labelling: Labelling) -> list[Symbol]:
    like = next(iter(axes.members.values()))
    others = (s for s in named if s.name == like.name and s not in axes.members.values())
    return [s for s in others if (role := labelling.role(s)) and role.sequence]


def for_fortescue(named: Sequence[Symbol], quantities: Sequence[Axes]) -> list[Symbol]:
    """The d and the 0 of another frame are no sequences, and its phases may be new."""
    members = [item for axes in quantities for item in axes.members.items()]
    axial = {symbol for label, symbol in members if label not in PHASES}
    return [s for s in dict.fromkeys((*named, *(s for _, s in members))) if s not in axial]


def angles_in(nodes: Iterable[Node]) -> list[Node]:
    """The arguments of the cosines and sines, less their constant terms."""
    parts = (part for node in nodes for part in walk(node))
    waves = (p.body for p in parts if isinstance(p, Call) and p.function in ("cos", "sin"))
    varying = ([term for term in build.terms(ungrouped(x)) if symbols(term)] for x in waves)
    return list(dict.fromkeys(build.add(*terms) for terms in varying if terms))


def conventional_ties(
    quantities: Sequence[Axes], angles: Sequence[Node]
) -> Iterator[tuple[list[Equation], str]]:
    """The different ways to tie them, the most usual first, each with its convention in words."""
    seen = set()
    labels = {label for axes in quantities for label in axes.members}
    for convention, angle in product(CONVENTIONS if quantities else (), angles[:2] or [ANY_ANGLE]):
        ties = [tie for axes in quantities for tie in axes.ties(convention, angle)]
        if tuple(ties) not in seen:
            seen.add(tuple(ties))
            yield ties, convention.in_words(labels)
