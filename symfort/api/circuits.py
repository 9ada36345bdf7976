"""Star and delta, loads, power and unbalance, for symbols and numbers alike."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from itertools import starmap
from typing import Any, Self, TypeVar

import sympy

from symfort.api.display import Typeset
from symfort.api.frames import INSTANTANEOUS
from symfort.api.magnitudes import closed_triangles, largest_deviation, readings
from symfort.api.samples import Sampler, is_sampled
from symfort.api.sets import Components, Phases, Sequences, Set
from symfort.api.values import Expr, Substitutions, Value, substitutions, worked_out
from symfort.circuits import relations
from symfort.exact.bridge import Bridge
from symfort.exact.sizes import with_real_parts
from symfort.formula import build
from symfort.formula.notation import ODI, Notation
from symfort.formula.tree import INFINITY, ONE, ZERO, Node
from symfort.proof.transform import sequence_from
from symfort.support.errors import InputError, KindError

_OPEN = 0.02  # readings never close exactly
_ROUNDING = 1e-14
_Set = TypeVar("_Set", Phases, Sequences, Components)


def _phases(given: object, argument: str) -> Phases:
    if not isinstance(given, Set):
        raise KindError(f"{argument}: must be Phases or Sequences, but got {given!r}")
    if len(given) != 3:
        raise InputError(f"{argument}: must have three phases, but has {len(given)}")
    return given.to_phases()


def _phasors(given: object, argument: str) -> Phases:
    if isinstance(given, Set) and given.frame.name in INSTANTANEOUS:
        raise InputError(
            f"{argument}: must be phasors, but {given.frame!r} has instantaneous values"
        )
    return _phases(given, argument)


def _mapped(
    given: _Set, argument: str, formula: Callable[[list[Node], Bridge], Sequence[Node]]
) -> _Set:
    """A relation between phases, in the kind of set that was given."""
    found: _Set = _phases(given, argument)._computed(Phases, formula).to(given.frame)
    return found


def _three(impedances: object) -> list[Value]:
    listed = (
        list(impedances)
        if isinstance(impedances, Iterable)
        and not isinstance(impedances, str | Sequences | Components)
        else []
    )
    if len(listed) != 3:
        raise KindError(
            f"impedances: must be Phases or a list of three values, but got {impedances!r}"
        )
    return listed


def _legs(impedances: object) -> Phases:
    legs = _three(impedances)
    return impedances if isinstance(impedances, Phases) else Phases(*legs)


def _admittances(impedances: object, bridge: Bridge) -> list[Node]:
    """An infinite leg is an open one."""
    legs = (bridge.tree(leg, "impedances") for leg in _three(impedances))
    return [ZERO if leg == INFINITY else build.divide(ONE, leg) for leg in legs]


@dataclass(frozen=True, repr=False)
class _Record:
    @property
    def _notation(self) -> Notation:
        return next(
            (value.notation for _, value in self._items() if isinstance(value, Phases)), ODI
        )

    def _items(self) -> list[tuple[str, Any]]:
        items = ((field.name, getattr(self, field.name)) for field in fields(self))
        return [(name, value) for name, value in items if value is not None]

    def _changed(self, change: Callable[[Phases], Phases]) -> Self:
        def changed(value: Any) -> Any:
            return (
                change(value)
                if isinstance(value, Phases)
                else change(Phases._of([value] * 3, ODI)).a
            )

        return replace(self, **{name: changed(value) for name, value in self._items()})

    def subs(self, /, *values: Substitutions, **named: Value) -> Self:
        """With values put for symbols, which may be given by name."""
        known = {s for _, value in self._items() for s in getattr(value, "free_symbols", ())}
        table = substitutions(known, values, named)
        return self._changed(lambda value: value.subs(table))

    def evalf(self, digits: int = 15) -> Self:
        """In floating-point numbers."""
        return self._changed(lambda value: value.evalf(digits))

    def __repr__(self) -> str:
        def text(value: Any) -> str:
            is_set = isinstance(value, Phases)
            return repr(value) if is_set else self._shown(value).plain()

        parts = (f"{name}={text(value)}" for name, value in self._items())
        return f"{type(self).__name__}({', '.join(parts)})"

    def _repr_latex_(self) -> str:
        def typeset(value: Any) -> str:
            if not isinstance(value, Phases):
                return self._shown(value).latex()
            parts = ",\\; ".join(self._shown(entry).latex() for entry in value)
            return rf"\left({parts}\right)"

        rows = (
            rf"\text{{{name.replace('_', ' ')}:}} &\quad {typeset(value)}"
            for name, value in self._items()
        )
        return r"$\displaystyle \begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}$"

    def _shown(self, value: Any) -> Typeset:
        return Typeset(value, self._notation, as_polar=isinstance(self, StarLoad))


@dataclass(frozen=True, repr=False)
class Power(_Record):
    """The powers of a set of voltages and currents. `fluctuating` is Σ V I, with no conjugate.

    `zero`, `positive` and `negative` are the shares of the sequences in the complex power.

    >>> import symfort as sf
    >>> sf.power(sf.Sequences(positive=10), sf.Sequences(positive="4-j3")).reactive
    90
    """

    complex: Expr
    active: Expr
    reactive: Expr
    apparent: Expr
    fluctuating: Expr
    zero: Expr
    positive: Expr
    negative: Expr


@dataclass(frozen=True, repr=False)
class Unbalance(_Record):
    """`negative` and `zero` are the moduli of those sequences, over that of the positive.

    `nema` is the largest deviation of a line voltage's size from their mean, over that mean, and
    `ieee` is the same of the phases. Each is None where it cannot be told from what was given.

    >>> import symfort as sf
    >>> sf.unbalance(sf.Sequences(1, 50, 2)).negative
    1/25
    """

    negative: Expr
    zero: Expr
    nema: Expr = None
    ieee: Expr = None


@dataclass(frozen=True, repr=False)
class StarLoad(_Record):
    """The state of a star load. `voltages` are those across its three legs.

    >>> import symfort as sf
    >>> sf.star_load(sf.Sequences(positive=6), [1, 2, 3], neutral=0).currents.a
    6
    """

    currents: Phases
    voltages: Phases
    star_point: Expr
    neutral_current: Expr


def line_voltages(voltages: _Set) -> _Set:
    """V_ab, V_bc and V_ca from the phase voltages, or their components from theirs.

    >>> import symfort as sf
    >>> sf.line_voltages(sf.Phases(5, 2, 1))
    Phases(1: 3, 2: 1, 3: −4)
    """
    return _mapped(voltages, "voltages", lambda own, _: relations.line_voltages(own))


def phase_voltages(lines: _Set, zero: Value = 0) -> _Set:
    """Phase voltages from V_ab, V_bc and V_ca. These leave free what all three have in common.

    >>> import symfort as sf
    >>> sf.phase_voltages(sf.Phases(3, 0, -3), zero=1)
    Phases(1: 3, 2: 0, 3: 0)
    """
    _require_closed(lines, "lines")
    return _mapped(
        lines, "lines", lambda own, bridge: relations.phase_voltages(own, bridge.tree(zero, "zero"))
    )


def line_currents(delta: _Set) -> _Set:
    """The line currents, from I_ab, I_bc and I_ca inside a delta.

    >>> import symfort as sf
    >>> sf.line_currents(sf.Phases(1, 0, 0))
    Phases(1: 1, 2: −1, 3: 0)
    """
    return _mapped(delta, "delta", lambda own, _: relations.line_currents(own))


def delta_currents(lines: _Set, circulating: Value = 0) -> _Set:
    """I_ab, I_bc and I_ca from the line currents. These leave the circulating current free.

    >>> import symfort as sf
    >>> sf.delta_currents(sf.Phases(3, -3, 0), circulating=1)
    Phases(1: 3, 2: 0, 3: 0)
    """
    _require_closed(lines, "lines")
    return _mapped(
        lines,
        "lines",
        lambda own, bridge: relations.delta_currents(own, bridge.tree(circulating, "circulating")),
    )


def _require_closed(lines: Set, argument: str) -> None:
    import numpy

    phases = _phases(lines, argument)
    values = numpy.asarray(phases)
    if not phases.free_symbols and (abs(values.sum(0)) > _OPEN * abs(values).max()).any():
        raise InputError(f"{argument}: must sum to zero, but got {phases!r}")


def star_to_delta(impedances: Phases | Sequence[Value]) -> Phases:
    """Z_ab, Z_bc and Z_ca of the delta that is equivalent to a star.

    >>> import symfort as sf
    >>> sf.star_to_delta([2, 2, 2])
    Phases(1: 6, 2: 6, 3: 6)
    """
    return _legs(impedances)._computed(Phases, lambda own, _: relations.star_to_delta(own))


def delta_to_star(impedances: Phases | Sequence[Value]) -> Phases:
    """The star that is equivalent to the delta Z_ab, Z_bc, Z_ca.

    >>> import symfort as sf
    >>> sf.delta_to_star([6, 6, 6])
    Phases(1: 2, 2: 2, 3: 2)
    """
    return _legs(impedances)._computed(Phases, lambda own, _: relations.delta_to_star(own))


def star_load(
    voltages: Set, impedances: Phases | Sequence[Value], neutral: Value | None = None
) -> StarLoad:
    """A star of three impedances. `neutral` is the impedance of the neutral wire, if it has one.

    >>> import symfort as sf
    >>> sf.star_load(sf.Sequences(positive=10), [1, 2, 2]).star_point
    5/2
    """
    bridge, supply = Sampler(), _phasors(voltages, "voltages")
    sources, admittances = supply._trees(bridge), _admittances(impedances, bridge)
    if isinstance(neutral, bool) or (
        isinstance(neutral, str) and neutral in ("solid", "ungrounded")
    ):
        raise InputError(
            f"neutral: must be an impedance, 0 for a solid wire or None for no wire, but "
            f"got {neutral!r}"
        )
    wire = INFINITY if neutral is None else bridge.tree(neutral, "neutral")
    grounding = ZERO if wire == INFINITY else build.divide(ONE, wire)
    shorted = [k for k, y in enumerate(admittances) if ZERO in y.children]
    if wire == ZERO:
        shift: Node = ZERO
    elif len(shorted) == 1:
        shift = sources[shorted[0]]
    else:
        shift = relations.star_point_voltage(sources, admittances, grounding)
    drops = [build.subtract(source, shift) for source in sources]
    currents = list(map(build.multiply, admittances, drops))
    if wire != ZERO and len(shorted) == 1:  # it carries what the other wires leave
        k = shorted[0]
        currents[k] = build.subtract(
            build.multiply(grounding, shift), build.add(currents[k - 1], currents[k - 2])
        )
    found = worked_out(bridge, [*currents, *drops, shift, build.add(*currents)], "impedances")
    return StarLoad(
        Phases._of(found[:3], supply.notation), Phases._of(found[3:6], supply.notation), *found[6:]
    )


def delta_load(voltages: Set, impedances: Phases | Sequence[Value]) -> Phases:
    """I_ab, I_bc and I_ca in the delta Z_ab, Z_bc, Z_ca, from the phase voltages.

    >>> import symfort as sf
    >>> sf.delta_load(sf.Phases(6, 0, 0), [1, 2, 3])
    Phases(1: 6, 2: 0, 3: −2)
    """
    return _phasors(voltages, "voltages")._computed(
        Phases,
        lambda own, bridge: list(
            map(build.multiply, relations.line_voltages(own), _admittances(impedances, bridge))
        ),
    )


def power(voltages: Set, currents: Set) -> Power:
    """The powers that RMS phase voltages and line currents carry.

    >>> import symfort as sf
    >>> sf.power(sf.Sequences(positive=10), sf.Sequences(positive=2)).active
    60
    """
    bridge = Sampler()
    trees = (
        _phasors(voltages, "voltages")._trees(bridge),
        _phasors(currents, "currents")._trees(bridge),
    )
    components = ([[sequence_from(tree, role, "1/sqrt3")] for tree in trees] for role in range(3))
    whole, pulsing, *shares = worked_out(
        bridge,
        [
            relations.complex_power(*trees),
            relations.fluctuating_power(*trees),
            *starmap(relations.complex_power, components),
        ],
        "voltages",
    )
    parts = [build.call(function, bridge.tree(whole)) for function in ("re", "im", "abs")]
    found = (
        worked_out(bridge, parts)
        if is_sampled(whole) or whole.is_number
        else [bridge.expression(part) for part in parts]
    )
    return Power(whole, found[0], found[1], found[2], pulsing, *shares)


def unbalance(
    values: Set | None = None, *, magnitudes: Any = None, phase_magnitudes: Any = None
) -> Unbalance:
    """The unbalance of a set, or of readings with no angles: line voltages, phases, or both.

    >>> import symfort as sf
    >>> sf.unbalance(sf.Phases(1, -1, 0))
    Unbalance(negative=1, zero=0, nema=0.5000, ieee=1.000)
    >>> sf.unbalance(magnitudes=[460, 467, 450], phase_magnitudes=[265, 270, 260])
    Unbalance(negative=0.02146, zero=0, nema=0.01961, ieee=0.01887)
    """
    if magnitudes is None and phase_magnitudes is None:
        phases = _phasors(values, "values")
        factors = _sequence_factors(phases)
        if phases.free_symbols:
            return Unbalance(*factors)
        import numpy

        numbers = numpy.asarray(phases)
        sizes = abs(numbers - numpy.roll(numbers, -1, 0)), abs(numbers)
        return Unbalance(*factors, *map(_deviation, sizes))
    if values is not None:
        raise InputError("magnitudes: go in place of a set, but there is a set too")
    ieee = None
    if phase_magnitudes is not None:
        ieee = _deviation(readings(phase_magnitudes, "phase_magnitudes"))
    if magnitudes is None:
        return Unbalance(None, None, None, ieee)
    lines = readings(magnitudes, "magnitudes")
    sides = (
        closed_triangles(lines) if lines.ndim > 1 else relations.triangle_from_sides(lines.tolist())
    )
    return Unbalance(*_sequence_factors(Phases(*sides)), _deviation(lines), ieee)


def _deviation(sizes: Any) -> Any:
    found = largest_deviation(sizes)
    return found if found.ndim else sympy.Float(found if found > _ROUNDING else 0)


def _sequence_factors(phases: Phases) -> tuple[Expr, Expr]:
    bridge = Sampler()
    zero, positive, negative = phases.to_sequences()._trees(bridge)
    if positive == ZERO:
        raise InputError(
            f"values: must have a positive sequence to compare with, but got {phases!r}"
        )
    ratios = [relations.unbalance(part, positive) for part in (negative, zero)]
    first, second = worked_out(bridge, ratios, "values")
    return (first, second) if bridge.samples else (with_real_parts(first), with_real_parts(second))
