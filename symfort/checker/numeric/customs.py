"""What the customary letters of circuit theory say of each other, where no line says it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from symfort.checker.numeric.history import History
from symfort.checker.scopes import Fact
from symfort.formula.build import divide, multiply, negate, number, power, subtract
from symfort.formula.marks import PHASOR_MARKS
from symfort.formula.tree import (
    PI,
    Call,
    Equation,
    J,
    Node,
    Polar,
    Quantity,
    Sum,
    Symbol,
    ungrouped,
    walk,
)

_TRIANGLES = ("SPQ", "ZRX")  # the hypotenuse, the real part and the imaginary part
_INVERSES = {"cos": "arccos", "tan": "arctan", "sin": "arcsin"}
_ANGLES = frozenset("φθ")


def customary(name: Symbol, history: History) -> Iterator[Fact]:
    """Ties that give the symbol by others which the document has named."""
    for value, origin in _meanings(name, history):
        yield Fact(Equation(name, value), "tie", subject=name, origin=origin)


def _meanings(name: Symbol, history: History) -> Iterator[tuple[Node, str]]:
    for function, inverse in _INVERSES.items():
        if (ratio := Call(name, function)) in history.values:
            yield Call(ratio, inverse), "the angle as the principal value"
    if share := history.known_as(replace(name, index=name.index + "%")):
        given = history.values.get(share)
        has_sign = given and isinstance(ungrouped(given.equation.second), Quantity)
        yield share if has_sign else divide(share, number(100)), "the same value in per cent"
    may_be_mechanical = history.known_as(replace(name, name="n")) and not name.index
    if (
        name.name == "ω"
        and not may_be_mechanical
        and (frequency := history.known_as(replace(name, name="f")))
    ):
        yield multiply(number(2), PI, frequency), "ω as 2πf"
    if name.name in "UV" and len(name.index) == 2 and name.index.isalpha():
        yield from _voltages(name, history)
    if not name.mark:
        yield from _in_triangles(name, history)


def _voltages(name: Symbol, history: History) -> Iterator[tuple[Node, str]]:
    if (reverse := history.known_as(replace(name, index=name.index[::-1]))) and reverse != name:
        yield negate(reverse), "the voltage in the other direction"
    for letter in dict.fromkeys((name.name, "V")):
        high, low = (history.known_as(replace(name, name=letter, index=x)) for x in name.index)
        if high and low:
            yield subtract(high, low), "the voltage as a difference of potentials"


def _is_outdated(parts: Sequence[Symbol | None], history: History) -> bool:
    """Whether a later power, such as a capacitor's, may have to be added to these."""
    times = [history.time(history.values[x]) for x in parts if x in history.values]
    others = (f for x, f in history.values.items() if getattr(x, "name", "") in ("P", "Q"))
    return bool(times) and any(history.time(fact) > max(times) for fact in others)


def _in_triangles(name: Symbol, history: History) -> Iterator[tuple[Node, str]]:
    for letters in _TRIANGLES:
        if name.name not in (*letters, *_ANGLES):
            continue
        origin = "the triangle of {}, {} and {}".format(*letters)
        whole, real, imaginary = (history.known_as(replace(name, name=x)) for x in letters)
        given = history.values.get(whole) if whole else None
        is_complex = given and any(x == J or isinstance(x, Polar) for x in walk(given.equation))
        for mark in [*sorted(PHASOR_MARKS), *([""] if is_complex else [])]:
            if phasor := history.known_as(replace(name, name=letters[0], mark=mark)):
                parts = dict(zip(letters, ("abs", "re", "im"), strict=True))
                yield Call(phasor, parts.get(name.name, "arg")), origin
        if letters[0] == "Z" or _is_outdated((whole, real, imaginary), history):
            continue  # a resistance and a reactance may be in parallel
        if name.name == letters[0] and real and imaginary:
            yield Call(Sum((power(real, 2), power(imaginary, 2))), "sqrt"), origin
        elif name.name in _ANGLES and real and imaginary:
            yield Call(Sum((real, multiply(J, imaginary))), "arg"), origin
        elif name.name in letters[1:] and whole and not is_complex:
            if other := imaginary if name.name == letters[1] else real:
                yield Call(subtract(power(whole, 2), power(other, 2)), "sqrt"), origin
