"""The model of a small network. Values are trees, in ohms and volts or all in per unit."""

import re
from dataclasses import dataclass

from symfort.formula.tree import ONE, ZERO, Node
from symfort.support.errors import InputError

_VECTOR_GROUP = re.compile(r"(YN|Y|D)(yn|y|d)(\d{1,2})")


@dataclass(frozen=True)
class Bus:
    id: str
    kv: Node | None = None


@dataclass(frozen=True)
class Source:
    """`impedances` go by zero, positive, negative. `neutral` is None where it is not grounded.

    An EMF that `follows_bus` has its angle counted from the no-load angle of its own bus.
    """

    id: str
    bus: str
    emf: Node
    impedances: tuple[Node, Node, Node]
    neutral: Node | None = ZERO
    follows_bus: bool = False


@dataclass(frozen=True)
class Line:
    id: str
    start: str
    end: str
    zero: Node
    positive: Node


@dataclass(frozen=True)
class VectorGroup:
    high: str
    low: str
    clock: int

    @classmethod
    def read(cls, text: str) -> "VectorGroup":
        match = _VECTOR_GROUP.fullmatch(text.replace(" ", ""))
        if not match or int(match[3]) > 11:
            raise InputError(
                f"must be Y, YN or D, then y, yn or d, then a clock number from 0 to 11, "
                f"but got {text!r}"
            )
        is_mixed = (match[1] == "D") != (match[2] == "d")
        if int(match[3]) % 2 != is_mixed:
            raise InputError(
                f"{text!r} is impossible: these windings give only {'odd' if is_mixed else 'even'} "
                f"clock numbers"
            )
        return cls(match[1], match[2], int(match[3]))

    def __str__(self) -> str:
        return f"{self.high}{self.low}{self.clock}"


@dataclass(frozen=True)
class Transformer:
    """The leakages are seen from the LV side, and each neutral from its own."""

    id: str
    high: str
    low: str
    group: VectorGroup
    zero: Node
    positive: Node
    ratio: Node = ONE
    high_neutral: Node | None = None
    low_neutral: Node | None = None


@dataclass(frozen=True)
class Load:
    id: str
    bus: str
    is_delta: bool
    leg: Node
    neutral: Node | None = None


@dataclass(frozen=True)
class StudiedFault:
    """At `bus`, or in `line` at the fraction `at` of its length."""

    id: str
    kind: str
    phases: tuple[int, ...]
    bus: str | None = None
    line: str | None = None
    at: Node = ZERO
    zf: Node = ZERO
    zg: Node = ZERO


@dataclass(frozen=True)
class Conversion:
    """How a value of the model was worked out from an element's own data. `how` is the rule."""

    element: str
    key: str
    how: str
    formula: Node


@dataclass(frozen=True)
class Network:
    title: str
    buses: tuple[Bus, ...]
    sources: tuple[Source, ...]
    lines: tuple[Line, ...] = ()
    transformers: tuple[Transformer, ...] = ()
    loads: tuple[Load, ...] = ()
    faults: tuple[StudiedFault, ...] = ()
    per_unit: bool = False
    base_mva: Node | None = None
    conversions: tuple[Conversion, ...] = ()


def bus_lags(network: Network) -> tuple[dict[str, int], list[str]]:
    """By how many times 30 degrees each supplied bus lags its part's first source.

    Also the branches that close a loop whose shifts do not add up.
    """
    links: dict[str, list[tuple[str, int, str]]] = {bus.id: [] for bus in network.buses}
    branches = [(line.id, line.start, line.end, 0) for line in network.lines]
    branches += [(t.id, t.high, t.low, t.group.clock) for t in network.transformers]
    for name, start, end, clock in branches:
        links[start].append((end, clock, name))
        links[end].append((start, -clock, name))
    lags: dict[str, int] = {}
    clashes: dict[str, None] = {}
    for source in network.sources:
        pending = [] if source.bus in lags else [source.bus]
        lags.setdefault(source.bus, 0)
        for bus in pending:
            for other, clock, name in links[bus]:
                if other not in lags:
                    lags[other] = (lags[bus] + clock) % 12
                    pending.append(other)
                elif (lags[other] - lags[bus] - clock) % 12:
                    clashes[name] = None
    return lags, list(clashes)
