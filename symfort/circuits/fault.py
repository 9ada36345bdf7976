"""A fault as three linear conditions. The named kinds are only presets of these."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from symfort.formula.build import add, add_nonzero, multiply, negate, number, subtract
from symfort.formula.notation import Notation, phase_symbol, sequence_symbol, translate
from symfort.formula.reader import read_equations
from symfort.formula.tree import ZERO, Equation, Group, Node, Symbol, replace_nodes, symbols
from symfort.formula.units import dimension, units_of
from symfort.proof.transform import Labelling, scale
from symfort.support.errors import InputError, unknown
from symfort.support.messages import listed, say

# The number of phases that each kind names, and its title.
KINDS = {
    "lg": (1, say("Line-to-ground fault")),
    "ll": (2, say("Line-to-line fault")),
    "llg": (2, say("Double line-to-ground fault")),
    "lll": (3, say("Three-phase fault")),
    "lllg": (3, say("Three-phase fault to ground")),
    "open1": (1, say("One open conductor")),
    "open2": (2, say("Two open conductors")),
    "open3": (3, say("Three open conductors")),
}
EMF = Symbol("E")

_HINTS = dict.fromkeys(("Z1", "Z2", "E1", "E2"), "; this name goes with the notation 012")
_HINTS |= dict.fromkeys(("ZD", "ZI"), "; this name goes with the notation odi")
_HINTS["ZN"] = "; add three times a neutral impedance to Z0"


@dataclass(frozen=True)
class Fault:
    """`voltage` is the letter of the voltages. Triples go by zero, positive, negative."""

    notation: Notation
    conditions: tuple[Equation, ...]
    sources: tuple[Node, ...]
    impedances: tuple[Node, ...]
    voltage: str = "V"
    kind: str = ""
    phases: tuple[int, ...] = ()
    values: Mapping[Node, Node] = field(default_factory=dict)
    between: Node = ZERO  # for the drawing: one impedance from phase to phase

    @property
    def title(self) -> str:
        if not self.kind:
            return say("Fault with given conditions")
        kind, labels = KINDS[self.kind][1], [self.notation.phases[k] for k in self.phases]
        if len(labels) == 1:
            return say("{fault}, phase {phase}", fault=kind, phase=labels[0])
        return (
            kind if labels[2:] else say("{fault}, phases {both}", fault=kind, both=listed(*labels))
        )

    @property
    def is_per_unit(self) -> bool:
        return any("pu" in units_of(value) for value in self.values.values())

    def sequence_symbols(self, letter: str) -> list[Symbol]:
        return [sequence_symbol(self.notation, letter, role) for role in range(3)]

    def phase_symbols(self, letter: str) -> list[Symbol]:
        return [phase_symbol(self.notation, letter, k) for k in range(3)]

    def network_equations(self) -> list[Equation]:
        columns = (
            self.sequence_symbols(self.voltage),
            self.sources,
            self.impedances,
            self.sequence_symbols("I"),
        )
        return [
            Equation(v, subtract(e, multiply(z, i))) for v, e, z, i in zip(*columns, strict=True)
        ]


def fault_impedances(notation: Notation) -> dict[str, Symbol]:
    """The symbols of `zf` and `zg`, which give way to the labels of the notation."""
    named = {"zf": Symbol("Z", "f"), "zg": Symbol("Z", "G")}
    return {name: symbols(translate(symbol, notation))[0] for name, symbol in named.items()}


def behind(
    notation: Notation, conditions: Sequence[Equation], voltage: str = "V", emf: Node = EMF
) -> Fault:
    """The conditions at the terminals of a symmetrical source."""
    sources = (
        ZERO,
        emf
        if notation.scaling == "1/3"
        else multiply(scale(notation.scaling, False).children[1], emf),
        ZERO,
    )
    impedances = tuple(sequence_symbol(notation, "Z", role) for role in range(3))
    return Fault(notation, tuple(conditions), sources, impedances, voltage)


def preset(
    kind: str,
    notation: Notation,
    phases: Sequence[int] = (),
    zf: Node = ZERO,
    zg: Node = ZERO,
    emf: Node = EMF,
) -> Fault:
    """By default the fault is symmetrical about the first phase."""
    named = tuple(phases) or {1: (0,), 2: (1, 2), 3: (0, 1, 2)}[KINDS[kind][0]]
    others = [k for k in range(3) if k not in named]
    voltage = "U" if kind.startswith("open") else "V"
    v, i = ([phase_symbol(notation, letter, k) for k in range(3)] for letter in (voltage, "I"))
    first, total = named[0], add(*(i[k] for k in named))

    def drop(impedance: Node, current: Node) -> Node:
        return ZERO if impedance == ZERO else multiply(impedance, current)

    healthy = [Equation(i[k], ZERO) for k in others]
    if voltage == "U":
        conditions = [Equation(i[k], ZERO) for k in named] + [
            Equation(v[k], drop(zf, i[k])) for k in others
        ]
    elif kind == "lg":
        conditions = [Equation(v[first], drop(add_nonzero(zf, zg), i[first])), *healthy]
    elif kind.endswith("g"):
        conditions = [
            *(Equation(v[k], add_nonzero(drop(zf, i[k]), drop(zg, total))) for k in named),
            *healthy,
        ]
    elif kind == "ll":
        across = Equation(subtract(v[first], v[named[1]]), multiply(number(2), zf, i[first]))
        joined = Equation(v[first], v[named[1]]) if zf == ZERO else across
        conditions = [joined, *healthy, Equation(i[first], negate(i[named[1]]))]
    else:
        point = [subtract(v[k], drop(zf, i[k])) for k in range(3)]
        conditions = [
            Equation(point[1], point[0]),
            Equation(point[2], point[0]),
            Equation(total, ZERO),
        ]
    return replace(behind(notation, conditions, voltage, emf), kind=kind, phases=named)


def read_phases(kind: str, text: str, label_sets: Sequence[Sequence[str]]) -> tuple[int, ...]:
    count, letters = KINDS[kind][0], re.sub(r"[\s,;-]", "", text).lower()
    for labels in label_sets:
        lowered = [label.lower() for label in labels]
        found = re.findall("|".join(map(re.escape, lowered)), letters)
        if "".join(found) == letters and len(set(found)) == len(found) == count:
            places = sorted(map(lowered.index, found))
            return (2, 0) if places == [0, 2] else tuple(places)
    raise InputError(
        f"phases: the fault {kind!r} takes {count} of the phases {', '.join(label_sets[0])}, "
        f"but got {text!r}"
    )


def _names(symbol: Symbol) -> str:
    return re.sub(r"[()]", "", symbol.name + symbol.index + symbol.upper)


def described(
    kind: str | None,
    when: Sequence[str],
    phases: str | None,
    values: Mapping[str, Node],
    notation: Notation,
) -> Fault:
    """The fault that a user describes by its kind or by its conditions, with values by name."""
    if bool(kind) == bool(when):
        raise InputError("give either the kind of the fault or its conditions, as in: lg")
    given = {re.sub(r"[_^{}()]", "", name): value for name, value in values.items()}
    if kind:
        if kind not in KINDS:
            raise InputError(unknown("kind of fault", kind, KINDS))
        given = {
            name.lower() if name.lower() in ("zf", "zg") else name: v for name, v in given.items()
        }
        known = fault_impedances(notation)
        zf, zg = (s if given.get(name, ZERO) != ZERO else ZERO for name, s in known.items())
        digits = [[label.lstrip("L") for label in notation.phases]]
        named = read_phases(kind, phases, [notation.phases, *digits]) if phases else ()
        fault = preset(kind, notation, named, zf, zg)
    else:
        if phases:
            raise InputError("phases: the conditions name their own phases, so leave this out")
        fault = _with_conditions(
            [e for text in when for e in read_equations(text, notation)], notation
        )
        unknowns = {
            s
            for letter in (fault.voltage, "I")
            for s in (*fault.phase_symbols(letter), *fault.sequence_symbols(letter))
        }
        known = {_names(s): s for c in fault.conditions for s in symbols(c) if s not in unknowns}
        known |= {name.lower(): s for name, s in known.items() if name.lower() in ("zf", "zg")}
    known["E"] = EMF
    for letter in "ZE":
        for role, symbol in enumerate(fault.sequence_symbols(letter)):
            meant = EMF if (letter, role) == ("E", 1) else symbol
            known[_names(symbol)] = meant
            if notation.position == "superscript":
                known[f"{letter}{role}"] = meant
    for name in given:
        if name not in known:
            raise InputError(unknown("name", name, known) + _HINTS.get(name.upper(), ""))
        measure = {"Z": "impedance", "E": "voltage"}.get(known[name].name)
        for unit in units_of(given[name]) if measure else ():
            if dimension(unit) not in (measure, "pu", "%"):
                raise InputError(f"{name}: {unit} is no unit of {measure}")
    table: dict[Node, Node] = {known[name]: value for name, value in given.items()}
    sources = [
        s if table.get(s, ZERO) != ZERO else old
        for s, old in zip(fault.sequence_symbols("E"), fault.sources, strict=True)
    ]
    return replace(fault, sources=tuple(sources), values=table)


def _with_conditions(conditions: list[Equation], notation: Notation) -> Fault:
    found = {symbol for condition in conditions for symbol in symbols(condition)}
    letters = {symbol.name for symbol in found if symbol.index or symbol.upper} & {"V", "U"}
    if len(letters) > 1:
        raise InputError("conditions: write the voltages with V or with U, not with both")
    fault = behind(notation, conditions, letters.pop() if letters else "V")
    labelling, lines = Labelling.of(notation), dict[Node, Node]()
    for symbol in sorted(found, key=repr):
        if symbol.name in (fault.voltage, "I") and (symbol.index or symbol.upper):
            phases = fault.phase_symbols(symbol.name)
            if symbol.name != "I" and (pair := labelling.pair(symbol.index)):
                lines[symbol] = Group(subtract(phases[pair[0]], phases[pair[1]]))
            elif symbol not in (*phases, *fault.sequence_symbols(symbol.name)):
                labels = ", ".join((*notation.phases, *notation.sequences))
                raise InputError(
                    f"conditions: {_names(symbol)} has none of the labels of this notation, "
                    f"which are {labels}; choose another notation, such as 012"
                )
    return replace(
        fault,
        conditions=tuple(
            Equation(*(replace_nodes(s, lines) for s in c.children)) for c in conditions
        ),
    )


def unused_values(fault: Fault) -> list[str]:
    named = {symbol for condition in fault.conditions for symbol in symbols(condition)}
    return [
        name
        for name, symbol in fault_impedances(fault.notation).items()
        if symbol not in named and fault.values.get(symbol, ZERO) != ZERO
    ]
