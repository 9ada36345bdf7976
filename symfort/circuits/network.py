"""The model of a network. Values are trees, in ohms and volts or all in per unit.

Each kind of equipment, in `elements`, describes itself with the records of this module.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Literal, Self, TypeVar

from symfort.formula.build import add_nonzero, multiply, number
from symfort.formula.tree import ONE, ZERO, Equation, Node, Symbol

if TYPE_CHECKING:
    from symfort.circuits.entry import Entry


@dataclass(frozen=True)
class Bus:
    id: str
    kv: Node | None = None


@dataclass(frozen=True)
class Drive:
    """An EMF or a current. If it `follows_bus`, its angle counts from that bus's at no load."""

    value: Node
    follows_bus: bool = False


@dataclass(frozen=True)
class Branch:
    """V_start/ratio − V_end + emf = impedance · I, where I leaves by `end`.

    None is the reference. `terminals` name the element's terminals at `start` and at `end`, and
    are empty for a node inside it. Phase shifts are left out: each bus has its own frame, turned
    by its no-load angle. A branch that `idles` has the EMF at which it carries nothing before a
    fault. `label` tells an element's branches apart. A line that is cut has numbered
    sections, each with its `share` of the length.
    """

    element: str
    start: str | None
    end: str
    impedance: Node
    terminals: tuple[str, str] = ("", "bus")
    ratio: Node = ONE
    emf: Drive | None = None
    idles: bool = False
    label: str = ""
    section: int = 0
    share: Node = ONE
    shape: Literal["impedance", "capacitor"] = "impedance"

    @property
    def is_source(self) -> bool:
        return self.emf is not None or self.idles


Section = tuple[str, int]  # a line, and the number of one of its pieces


@dataclass(frozen=True)
class Mutual:
    """The voltage along each section for a unit current in the other."""

    element: str
    first: Section
    second: Section
    impedance: Node
    share: Node = ONE


@dataclass(frozen=True)
class Injection:
    """A positive-sequence current into a bus, before a fault and during it."""

    element: str
    bus: str
    before: Drive
    during: Drive


@dataclass(frozen=True)
class Glyph:
    """How the one-line diagram shows an element. A `tie` is at two lines, any other at buses."""

    shape: Literal["wire", "windings", "machine", "arrow", "box", "coil", "tie"]
    at: tuple[str, ...]
    caption: str = ""
    is_grounded: bool = False


@dataclass(frozen=True)
class Equipment:
    """One element of a network. A kind overrides what it has to say."""

    table: ClassVar[str]  # its name in a study file
    what: ClassVar[str]  # its name in a message
    letter: ClassVar[str]  # in subscripts, where its id will not do
    other_tables: ClassVar[tuple[str, ...]] = ()
    keys: ClassVar[Mapping[str, str]]  # each with what it measures; see `quantities`

    id: str

    @classmethod
    def read(cls, entry: "Entry") -> Self:
        raise NotImplementedError

    def glyph(self) -> Glyph:
        raise NotImplementedError

    def branches(self, role: int) -> list[Branch]:
        """What it adds to the zero, positive or negative network."""
        return []

    def mutuals(self, role: int) -> list[Mutual]:
        return []

    def injections(self) -> list[Injection]:
        return []

    def links(self) -> list[tuple[str, str, int]]:
        """The nodes that it joins, and by how many times 30 degrees the second lags."""
        return []

    def supplies(self) -> str | None:
        """The bus at which it keeps a network alive."""
        return None

    def remarks(self) -> list[str]:
        """What a worked solution says of its model."""
        return []


def with_neutral(impedance: Node, neutral: Node) -> Node:
    """All three phases' zero-sequence current flows in the neutral."""
    return add_nonzero(impedance, ZERO if neutral == ZERO else multiply(number(3), neutral))


@dataclass(frozen=True)
class FaultPart:
    """At `bus`, or in `line` at the fraction `at` of its length.

    It has a `kind`, or else `conditions`. Beside a break, `side` is `from` or `to`.
    """

    kind: str
    phases: tuple[int, ...] = ()
    bus: str | None = None
    line: str | None = None
    at: Node = ZERO
    zf: Node = ZERO
    zg: Node = ZERO
    conditions: tuple[Equation, ...] = ()
    is_break: bool = False
    side: str = ""


@dataclass(frozen=True)
class StudiedFault:
    """Its parts act at once. It is `in_parts` if the study lists them, even where there is one."""

    id: str
    parts: tuple[FaultPart, ...]
    in_parts: bool = False


@dataclass(frozen=True)
class Relay:
    """A distance relay at one end of a line, which stands at `bus`."""

    id: str
    line: str
    end: str
    bus: str
    k0: Node


@dataclass(frozen=True)
class Conversion:
    """How a value of the model was worked out from an element's own data. `how` is the rule.

    With a `name`, the value gets a line of its own, and later lines use that.
    """

    element: str
    key: str
    how: str
    formula: Node
    name: Symbol | None = None


_Kind = TypeVar("_Kind", bound=Equipment)


@dataclass(frozen=True)
class Network:
    """`voltage_factors` holds each bus's c under IEC 60909, and is otherwise empty.

    Without `has_zero`, no fault needs the zero-sequence network, and the data do not give it.
    """

    title: str
    buses: tuple[Bus, ...]
    elements: tuple[Equipment, ...]
    faults: tuple[StudiedFault, ...] = ()
    relays: tuple[Relay, ...] = ()
    per_unit: bool = False
    base_mva: Node | None = None
    conversions: tuple[Conversion, ...] = ()
    voltage_factors: Mapping[str, Node] = field(default_factory=dict)
    has_zero: bool = True
    warnings: tuple[str, ...] = ()

    @cached_property
    def nominal(self) -> dict[str, Node | None]:
        return {bus.id: bus.kv for bus in self.buses}

    def each(self, kind: type[_Kind]) -> Iterator[_Kind]:
        return (element for element in self.elements if isinstance(element, kind))

    def branches(self, role: int) -> list[Branch]:
        elements = self.elements if role or self.has_zero else ()
        return [branch for element in elements for branch in element.branches(role)]

    def mutuals(self, role: int) -> list[Mutual]:
        elements = self.elements if role or self.has_zero else ()
        return [mutual for element in elements for mutual in element.mutuals(role)]

    def injections(self) -> list[Injection]:
        return [injection for element in self.elements for injection in element.injections()]

    def nodes(self, branches: Iterable[Branch]) -> list[str]:
        """The buses, and after them the nodes inside elements that these branches reach."""
        ends = (branch.end for branch in branches)
        return list(dict.fromkeys([*(bus.id for bus in self.buses), *ends]))


def bus_lags(elements: Iterable[Equipment]) -> tuple[dict[str, int], list[str]]:
    """By how many times 30 degrees each supplied node lags its part's first source.

    Also the elements that close a loop whose shifts do not add up.
    """
    links: dict[str, list[tuple[str, int, str]]] = {}
    supplied = []
    for element in elements:
        supplied.append(element.supplies())
        for start, end, clock in element.links():
            if start and end:  # an unknown bus has been reported already
                links.setdefault(start, []).append((end, clock, element.id))
                links.setdefault(end, []).append((start, -clock, element.id))
    lags: dict[str, int] = {}
    clashes: dict[str, None] = {}
    for root in filter(None, supplied):
        pending = [] if root in lags else [root]
        lags.setdefault(root, 0)
        for bus in pending:
            for other, clock, name in links.get(bus, ()):
                if other not in lags:
                    lags[other] = (lags[bus] + clock) % 12
                    pending.append(other)
                elif (lags[other] - lags[bus] - clock) % 12:
                    clashes[name] = None
    return lags, list(clashes)
