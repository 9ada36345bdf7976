"""The numbers of a fault: its formulas with the values put in, and what the answer means."""

from collections.abc import Sequence

from symfort.circuits.fault import Fault
from symfort.derivation.line import Line, without_units
from symfort.exact.balls import approximate
from symfort.exact.textbook import decimal
from symfort.formula.build import substitute
from symfort.formula.size import width
from symfort.formula.tree import INFINITY, ZERO, symbols
from symfort.solutions.blackboard import Blackboard, left, right
from symfort.solutions.worked_fault import FaultWorking
from symfort.solutions.worked_set import finished
from symfort.support.messages import say

_READABLE = 26  # em; a longer substitution is a minor step
_NOISE = 1e-9


def put_in_values(
    d: Blackboard, fault: Fault, working: FaultWorking, per_unit: bool, known: Sequence[Line] = ()
) -> None:
    """Formula, substitution and result, for one quantity of each set. `known` values are stated."""
    formulas = (*working.names, *working.currents, *working.voltages)
    used = {symbol for line in formulas for symbol in symbols(right(line))}
    wanted = used - set(map(left, known))
    given = [(s, v) for s, v in fault.values.items() if v not in (INFINITY, s) and s in wanted]
    why: str = say("Now put in the values.")
    data = [*known]
    for name, value in given:
        data.append(d.name(name, without_units(value), why))
        why = ""
    if not data:
        return
    is_numeric = not any(symbols(right(line)) for line in data) and used <= {
        *map(left, (*data, *working.names)),
        *fault.sequence_symbols("I"),
        *fault.sequence_symbols(fault.voltage),
    }
    why = why or say("The named parts are then these.")
    for line in working.names:  # a rounded number is no coefficient of a result in symbols
        part = d.consider(left(line), why).rewrite(right(line)).skip().substitute(*data)
        data.append(part.evaluate(polar=False, digits=6) if is_numeric else part.simplify())
        why = ""
    amperes, volts = ("pu", "pu") if per_unit else ("A", "V")
    sets = (
        (fault.sequence_symbols("I"), amperes, say("The sequence currents:")),
        (fault.phase_symbols("I"), amperes, say("The phase currents:")),
        (fault.sequence_symbols(fault.voltage), volts, say("The sequence voltages:")),
        (fault.phase_symbols(fault.voltage), volts, say("The phase voltages:")),
    )
    has_box = False
    for k, (names, unit, words) in enumerate(sets):
        if lines := [line for line in formulas if left(line) in names and right(line) != ZERO]:
            is_key = k % 2 == 1 and not has_box
            _evaluate(d, lines, data, unit, words, is_key)
            has_box |= is_key


def _evaluate(
    d: Blackboard, lines: list[Line], data: list[Line], unit: str, why: str, is_key: bool
) -> None:
    table = {left(line): without_units(right(line)) for line in data}
    first = right(lines[0])
    is_shown = len(symbols(first)) > 1 and width(substitute(first, table)) < _READABLE
    found: list[Line] = []
    for line in lines:
        with d.shown_if(is_shown and not found):
            start = d.consider(left(line), why if is_shown and not found else "")
            found.append(finished(start.rewrite(right(line)).substitute(*data), unit).skip())
    d.conclude(*found, why="" if is_shown else why, boxed=is_key)


def tell_meaning(
    d: Blackboard,
    fault: Fault,
    currents: Sequence[complex],
    voltages: Sequence[complex],
    emf: complex,
) -> None:
    """How the fault compares with a three-phase fault, and what it does to the healthy phases."""
    impedance = fault.values.get(fault.impedances[1], INFINITY)
    if not emf or not fault.kind or impedance == INFINITY or symbols(impedance):
        return
    share = max(map(abs, currents)) * abs(approximate(impedance) / emf)
    healthy = [abs(voltages[k] / emf) for k in range(3) if k not in fault.phases]
    ratio = decimal(share, 3)
    if share < _NOISE:
        told = [say("No current flows, so overcurrent protection does not see this fault.")]
    elif fault.voltage == "U":
        told = [say("The largest current is {ratio} times that before the break.", ratio=ratio)]
    elif abs(share - 1) > _NOISE:
        words = say(
            "The largest current is {ratio} times that of a bolted three-phase fault here.",
            ratio=ratio,
        )
        told = [words]
    else:
        told = []
    if healthy and fault.voltage != "U":
        words = say(
            "The highest voltage of a healthy phase is {ratio} times that before the fault.",
            ratio=decimal(max(healthy), 3),
        )
        told.append(words)
    d.paragraph(*told)
