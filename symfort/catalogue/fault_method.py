"""The steps that the faults of chapter 6 share. Their results are labelled alike: the connection
1 to 3, the sequence currents 4 to 6 and voltages 7 to 9, the phase currents and voltages 10 to 15.
"""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field

from symfort.catalogue.lecture import Lecture
from symfort.circuits.connection import find_connection
from symfort.circuits.fault import Fault
from symfort.derivation.line import Line
from symfort.figures.faults import fault_and_connection
from symfort.formula import build
from symfort.formula.tree import Node


@dataclass
class FaultBoard:
    """Lists of sequence quantities go by `d`, `i` and `0`."""

    d: Lecture
    fault: Fault
    networks: dict[str, Line] = field(default_factory=dict)
    denominator: Line | None = None

    @property
    def letter(self) -> str:
        return self.fault.voltage

    def draw(self, caption: str) -> None:
        connection = find_connection(self.fault)
        assert connection
        self.d.figure(fault_and_connection(self.fault, connection), caption)

    def connect(self, why: str) -> None:
        """Write down the three networks, with a symmetrical source."""
        source = "sequence-networks" if self.letter == "V" else "series-networks"
        lines = self.d.adopt(source, 4, 5, 6, why=why)
        self.networks = {s: self.d.of(s, lines) for s in "di0"}

    def voltages(self, currents: Sequence[Line]) -> list[Line]:
        with self.d.aside():
            lines = [line.substitute(*currents) for line in self.networks.values()]
            # A difference with D below it only grows longer when it is put over one denominator.
            is_long = self.denominator is not None
            return [x if is_long and not k else x.simplify() for k, x in enumerate(lines)]

    def phases(
        self, letter: str, labels: str, components: Sequence[Line], why: str = ""
    ) -> list[Line]:
        """Phase quantities as the sums of their components. With a `why`, the sums are shown."""
        with nullcontext() if why else self.d.aside():
            self.d.reason(why)
            sums = [self.d.transform(f"{letter}_{k}") for k in labels]
        with self.d.aside():
            return [line.substitute(*components).simplify() for line in sums]

    def mirrored(self, pair: Sequence[Line]) -> list[Line]:
        """The second and the third phase, in forms that are each other's mirror image."""
        with self.d.aside():
            return [
                line.factor_out(factor)
                for line, factor in zip(pair, ("-j√3 E", "j√3 E"), strict=True)
            ]

    def equal_components(self, letter: str, absent: Sequence[Line], why: str) -> list[Line]:
        """Of a set with its first phase alone: the zero and the negative, each as the positive."""
        d = self.d

        def component(s: str) -> Line:
            return d.transform(f"{letter}_{s}").substitute(*absent).skip().simplify()

        parts = d.for_sequences(component, why, shown="d" * bool(why))
        with d.aside():
            return [d.equate(d.of(s, parts), d.of("d", parts)) for s in "0i"]

    def sum_of_components(self, letter: str, first: Line, why: str = "") -> Line:
        """The three components of a set add up to its first phase."""
        total = self.d.consider(build.add(*map(self.d.node, _sequences(letter))), why)
        return total.recognise(self.d.component(f"{letter}_1")).substitute(first)

    def in_series(self, equal: Sequence[Line], loop: Line, why: str) -> list[Line]:
        """The one current of three networks in series, for each sequence."""
        line = loop.substitute(*self.networks.values(), why=why, both_sides=True).skip()
        line = line.substitute(*equal, both_sides=True)
        with self.d.aside():
            positive = line.solve("I_d")
            return [positive, *(each.substitute(positive) for each in reversed(equal))]

    def in_parallel(self, impedances: Sequence[str], whys: tuple[str, str]) -> list[Line]:
        """The currents of three networks in parallel, whose branches have these impedances."""
        d = self.d
        own, negative, zero = map(d.node, impedances)
        products = build.add(*map(build.multiply, (zero, own, negative), (own, negative, zero)))
        both = build.divide(build.multiply(zero, negative), build.add(zero, negative))
        source: Node = self.fault.sources[1]
        positive = d.consider("I_d", whys[0]).rewrite(build.divide(source, build.add(own, both)))
        positive = positive.simplify()
        with d.aside():
            name = d.define("D", products)
        shares = d.divide_current("-I_d", {"I_i": negative, "I_0": zero}, whys[1])
        with d.aside():
            currents = [positive, *(share.substitute(positive).simplify() for share in shares)]
            currents = [line.recognise(name) for line in currents]
        self.denominator = name
        return currents


def _sequences(letter: str) -> list[str]:
    return [f"{letter}_{s}" for s in "0di"]
