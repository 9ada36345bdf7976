"""A transformer of three windings, as a star of three arms."""

from dataclasses import dataclass
from typing import ClassVar, Self

from symfort.circuits.elements.windings import (
    Winding,
    correction,
    group_name,
    leakage,
    read_windings,
)
from symfort.circuits.entry import Entry, impedance_keys
from symfort.circuits.network import Branch, Equipment, Glyph, with_neutral
from symfort.formula.build import (
    add,
    add_nonzero,
    as_factor,
    divide,
    multiply,
    negate,
    number,
    power,
)
from symfort.formula.tree import ONE, ZERO, Node, Symbol
from symfort.support.messages import say

_PAIRS = {"hm": 1, "hl": 2, "ml": 2}  # each with its lower winding
_ARMS = ("hm", "hl", "ml"), ("hm", "ml", "hl"), ("hl", "ml", "hm")
_OF_PAIRS = say("""Each measured leakage is the sum of two arms of a star. So an arm is half of its
    own two leakages less the third, and it may be negative.""")


@dataclass(frozen=True)
class ThreeWinding(Equipment):
    """The `arms` meet in a node of its own, which is at the level of the HV side."""

    table = "three_winding"
    what = "three-winding transformer"
    letter = "T"
    other_tables = ("three_winding_transformers", "three_windings", "trafo3w")
    keys: ClassVar = {
        "id": "", "hv": "", "mv": "", "lv": "", "vector_group": "",
        "kv_hv": "kV", "kv_mv": "kV", "kv_lv": "kV", "mva": "MVA",
        **{f"{part}_{pair}_pu": "pu" for pair in _PAIRS for part in "rx"},
        **{f"Z_{pair}": "Ω" for pair in _PAIRS},
        **impedance_keys("zn_hv", "zn_mv", "zn_lv"),
    }  # fmt: skip

    windings: tuple[Winding, ...]
    arms: tuple[Node, ...]
    star: str

    @classmethod
    def read(cls, entry: Entry) -> Self:
        windings = read_windings(entry, "hv", "mv", "lv")
        if any(winding.kind[0] == "Z" for winding in windings):
            entry.problem("vector_group", "a zigzag is not supported among three windings")
        pairs = {pair: _leakage(entry, pair, windings) for pair in _PAIRS}
        arms = []
        for names in _ARMS:
            first, second, third = (as_factor(pairs[name]) for name in names)
            arms.append(divide(add(first, second, negate(third)), number(2)))
        grounded = [winding for winding in windings if winding.neutral is not None]
        if len(grounded) == 1 and all(winding.kind != "D" for winding in windings):
            entry.warn(
                f"zn_{grounded[0].terminal}",
                "this neutral carries no current, since no other winding balances it",
            )
        star = entry.id + "*"
        while star in entry.setting.buses:
            star += "*"
        return cls(entry.id, tuple(windings), tuple(arms), star)

    def branches(self, role: int) -> list[Branch]:
        found, high = [], self.windings[0]
        for winding, arm in zip(self.windings, self.arms, strict=True):
            if not role and winding.kind == "D":
                found.append(
                    Branch(self.id, None, self.star, arm, ("", ""), label=winding.terminal[0])
                )
            elif role or winding.neutral is not None:
                neutral = with_neutral(ZERO, ZERO if role else winding.neutral or ZERO)
                if neutral != ZERO and (ratio := high.ratio_to(winding)) != ONE:
                    neutral = multiply(neutral, power(ratio, 2))
                ends, ratio = (winding.terminal, ""), winding.ratio_to(high, role)
                total = add_nonzero(arm, neutral)
                found.append(
                    Branch(
                        self.id,
                        winding.bus,
                        self.star,
                        total,
                        ends,
                        ratio,
                        label=winding.terminal[0],
                    )
                )
        return found

    def links(self) -> list[tuple[str, str, int]]:
        return [(self.star, winding.bus, winding.clock) for winding in self.windings]

    def glyph(self) -> Glyph:
        return Glyph("windings", tuple(w.bus for w in self.windings), group_name(self.windings))

    def remarks(self) -> list[str]:
        words = say(
            """The three arms of {transformer} meet in the node {node}, and are referred to its
            high-voltage side. In the zero sequence, the arm of a delta goes to the reference, and
            that of an isolated star is open.""",
            transformer=self.id,
            node=self.star,
        )
        return [words]


def _leakage(entry: Entry, pair: str, windings: list[Winding]) -> Node:
    """Seen from the HV side."""
    whole, r, x = f"Z_{pair}", f"r_{pair}_pu", f"x_{pair}_pu"
    entry.either(whole, r, x)
    if entry.has(whole):
        if entry.is_iec:
            entry.not_covered(whole, f"a leakage in ohms; give {r} and {x}, which K_T needs")
        entry.expect_reactance(whole, value := entry.value(whole))
        return entry.worked(whole, _OF_PAIRS, value, Symbol("Z", pair))
    reactance, high = entry.real(x), windings[0]
    own = leakage(entry, entry.real(r, ZERO), x, reactance)
    factor = correction(entry, pair, reactance, windings[_PAIRS[pair]])
    value = entry.from_rating(
        multiply(factor, own), whole, high.bus, high.rated, entry.optional("mva")
    )
    return entry.worked(whole, _OF_PAIRS, value, Symbol("Z", pair))
