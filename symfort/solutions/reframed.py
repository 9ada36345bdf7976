"""The user's own values, taken from any frame to any other: as a document and as data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from symfort.derivation.line import Line
from symfort.exact.balls import approximate
from symfort.exact.forms import short_forms
from symfort.exact.textbook import short_decimal
from symfort.exact.typed import printable_value
from symfort.formula import build
from symfort.formula.notation import Notation
from symfort.formula.tree import (
    ALPHA,
    INFINITY,
    ZERO,
    Equation,
    J,
    Negative,
    Node,
    Number,
    Polar,
    Symbol,
    contains,
    replace_nodes,
    symbols,
    walk,
)
from symfort.formula.units import units_of
from symfort.proof.reference_frames import ReferenceFrame, instantaneous, phase_labels
from symfort.render.document import Work
from symfort.solutions.blackboard import Blackboard, right
from symfort.solutions.works import as_json, single, value_table
from symfort.support.errors import InputError
from symfort.support.messages import say

_SMALL = {"E": "E", "J": "J"}  # e and j are taken
_INDICES = {"alpha": "α", "beta": "β", "zero": "0", "positive": "+", "negative": "-"}


@dataclass(frozen=True)
class Conversion:
    """A frame of None is the phases. With an `instant`, the values are RMS phasors, taken then."""

    values: Sequence[Node]
    source: ReferenceFrame | None
    target: ReferenceFrame | None
    instant: Node | None = None

    def __post_init__(self) -> None:
        if any(contains(value, INFINITY) for value in self.values):
            raise InputError("values: must be finite")

    def phases_of(self, given: Sequence[Node]) -> list[Node]:
        phases = self.source.phases(given) if self.source else list(given)
        return [instantaneous(x, self.instant) for x in phases] if self.instant else phases

    def results(self) -> tuple[list[Node], list[Node]]:
        """The phases, and the components in the target."""
        phases = self.phases_of(self.values)
        return short_forms(phases), short_forms(
            self.target.components(phases) if self.target else phases
        )


def are_phasors(values: Sequence[Node]) -> bool:
    return any(p in (J, ALPHA) or isinstance(p, Polar) for value in values for p in walk(value))


def typed_angle(text: str, notation: Notation) -> Node:
    """A bare number counts degrees, as it does after `@`. A symbol is in radians, and real."""
    angle = printable_value("--angle", text, notation)
    if are_phasors([angle]) or contains(angle, INFINITY) or set(units_of(angle)) - {"rad"}:
        raise InputError(f"--angle: must be a real angle, but got {text!r}")
    if isinstance(build.unsigned(angle), Number):
        degrees = build.call("degrees", build.unsigned(angle))
        return build.negate(degrees) if isinstance(angle, Negative) else degrees
    return replace_nodes(angle, {s: replace(s, sort="real") for s in symbols(angle) if not s.real})


def conversion_data(conversion: Conversion, notation: Notation) -> dict[str, Any]:
    phases, components = conversion.results()
    frame = conversion.target or conversion.source
    assert frame is not None
    listed = components if conversion.target else conversion.values
    numeric = not any(map(symbols, (*phases, *listed)))
    return {
        "phases": as_json(phases, notation, numeric),
        "sequences" if frame.names[0] in ("0", "zero") else "components": as_json(
            listed, notation, numeric
        ),
        "order": list(frame.names),
    }


class _Board(Blackboard):
    def _tie(self, node: Node) -> None:
        """The transform is written out here, and need not be Fortescue's for three phases."""


def _names(letter: str, frame: ReferenceFrame | None, count: int, notation: Notation) -> list[Node]:
    if frame is None:
        return [Symbol(letter, label) for label in phase_labels(notation.phases, count)]

    def named(name: str) -> Node:
        if name in ("vector", "conjugate"):
            vector = Symbol(letter, mark="vec")
            return vector if name == "vector" else build.conjugate(vector)
        return (
            Symbol(letter, upper=f"({name})")
            if name.isdigit()
            else Symbol(letter, _INDICES.get(name, name))
        )

    return list(map(named, frame.names))


def conversion_work(
    conversion: Conversion, notation: Notation, part: str = "solution", letter: str | None = None
) -> Work:
    source, target, values = conversion.source, conversion.target, conversion.values
    d = _Board(say("From one frame to another"), notation)
    phases, components = conversion.results()
    taken = {s.name.upper() for value in (*values, *components) for s in symbols(value)}
    letter = next(x for x in (letter or notation.voltage) + "XWBCFGHKMN" if x not in taken)
    after = (
        letter
        if are_phasors(phases) or not (conversion.instant or _is_real(conversion))
        else _SMALL.get(letter, letter.lower())
    )
    given = _names(letter if conversion.instant else after, source, len(values), notation)
    between, wanted = (_names(after, frame, len(values), notation) for frame in (None, target))
    if target and source and not conversion.instant:  # both may have a zero component
        wanted = [Symbol(after, "0", primes=1) if name in given else name for name in wanted]
    found = [Equation(*pair) for pair in zip(wanted, components, strict=True)]
    task = (
        say("Find the components of this set.") if target else say("Find the phases of this set.")
    )
    if part != "answer":
        data = d.assume_all(*map(Equation, given, values), why=task)
    if conversion.instant:
        words = say(
            "These are RMS phasors, and are taken at the instant when $ω t$ is {angle}.",
            angle=conversion.instant,
        )
        d.remark(words)
    if part == "solution":
        if source or conversion.instant:
            why = say("First find the value of each phase.") if target else ""
            data = _worked(d, between, conversion.phases_of(given), phases, data, why)
        if target:
            why = say("Each component is a weighted sum of the phases.")
            data = _worked(d, wanted, target.components(between), components, data, why)
        d.conclude(*data)
    elif part == "answer":
        _tell(d, found)
    return single(d.section("transform"), notation)


def _is_real(conversion: Conversion) -> bool:
    frames = (frame for frame in (conversion.source, conversion.target) if frame)
    return any(frame.names[0] in ("alpha", "d", "vector") for frame in frames)


def _worked(
    d: Blackboard,
    names: Sequence[Node],
    formulas: Sequence[Node],
    results: Sequence[Node],
    data: Sequence[Line],
    why: str,
) -> list[Line]:
    lines = []
    for name, formula, result in zip(names, formulas, results, strict=True):
        line = d.assume(Equation(name, formula), why).substitute(*data)
        if symbols(right(line)) or result == ZERO:
            lines.append(line.rewrite(result))
        else:
            lines.append(line.evaluate(polar=bool(approximate(result).imag)))
        why = ""
    return lines


def _tell(d: Blackboard, found: Sequence[Equation]) -> None:
    if any(symbols(equation.second) for equation in found):
        d.report(found, "")
    elif any(approximate(equation.second).imag for equation in found):
        d.figure(value_table([(e.first, e.second, "") for e in found]), ())
    else:
        d.report([Equation(e.first, short_decimal(approximate(e.second))) for e in found], "")
