"""The results of a study: tables for numbers, and lists of equations for symbols."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.network import Network
from symfort.circuits.study import (
    Flows,
    SolvedFault,
    Triple,
    element_of,
)
from symfort.circuits.study_readings import (
    base_current,
    between_lines,
    fault_level,
    in_phases,
    scaled_for,
)
from symfort.derivation.steps import Step
from symfort.exact.textbook import decimal, decimal_polar
from symfort.formula.notation import (
    SEQUENCE_NAMES,
    Notation,
    matrix_order,
    phase_symbol,
    sequence_symbol,
)
from symfort.formula.tree import INFINITY, ZERO, Equation, Node, Symbol, symbols
from symfort.render.document import Cell, Table
from symfort.solutions.blackboard import Blackboard

_UNDEFINED = "undefined"
_NAME_LENGTH = 24


def _tag(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9]", "", name)[:8] or "x"


def _rows(names: Sequence[str], triple: Sequence[complex | None]) -> tuple[Cell, ...]:
    shortened = (
        name if len(name) <= _NAME_LENGTH else name[: _NAME_LENGTH - 1] + "…" for name in names
    )
    return (
        *shortened,
        *(_UNDEFINED if value is None else decimal_polar(value) for value in triple),
    )


def _by_sequence(triple: Sequence[complex | None], notation: Notation) -> list[complex | None]:
    return [triple[role] and scaled_for(triple[role], notation) for role in matrix_order(notation)]


def _headers(letter: str, notation: Notation, sequences: bool) -> list[Symbol]:
    if sequences:
        return [sequence_symbol(notation, letter, role) for role in matrix_order(notation)]
    return [phase_symbol(notation, letter, k) for k in range(3)]


def tabulate_fault(d: Blackboard, solved: SolvedFault) -> None:
    numbers, per_unit = solved.arithmetic, solved.network.per_unit
    volts, amperes, ohms = ("pu",) * 3 if per_unit else ("V", "A", "Ω")
    currents = in_phases(solved.currents, numbers)
    fault = solved.fault
    rows: list[tuple[Cell, ...]] = [("Thevenin EMF", decimal_polar(solved.emf), volts)]
    rows += [
        (
            f"{SEQUENCE_NAMES[role]}-sequence impedance",
            INFINITY if z is None else decimal_polar(z),
            ohms,
        )
        for role, z in enumerate(solved.impedances)
    ]
    named = {
        f"current in phase {label}": i
        for label, i in zip(fault.notation.phases, currents, strict=True)
    }
    if fault.voltage != "U":
        named["ground current"] = 3 * solved.currents[0]
    base = base_current(solved)
    for name, current in named.items():
        rows.append((name, decimal_polar(current), amperes))
        rows += [("", decimal_polar(current * base), "kA")] if base and current else []
    if fault.voltage == "U":
        drops = zip(fault.notation.phases, in_phases(solved.voltages, numbers), strict=True)
        rows += [(f"voltage across phase {label}", decimal_polar(u), volts) for label, u in drops]
    if (level := fault_level(solved)) is not None:
        rows.append(
            (
                "fault level",
                decimal(level),
                "pu" if per_unit and not solved.network.base_mva else "MVA",
            )
        )
    d.figure(Table(("quantity", "value", "unit"), tuple(rows)), ("At the fault.",))


def tabulate_flows(
    d: Blackboard, network: Network, flows: Flows, numbers: Arithmetic, sequences: bool
) -> None:
    notation = d.notation
    volts, amperes = ("per unit",) * 2 if network.per_unit else ("volts", "amperes")
    terminals = [
        (f"{element} {end}".removesuffix(" bus"), triple)
        for element, ends in flows.currents.items()
        for end, triple in ends.items()
    ]

    def table(
        first: str, headers: Sequence[Node], rows: Iterator[tuple[Cell, ...]], caption: str
    ) -> None:
        d.figure(Table((first, *headers), tuple(rows)), (caption,))

    if sequences:
        voltages = (
            (bus, [None if bus in flows.floating else v[0], *v[1:]])
            for bus, v in flows.voltages.items()
        )
        table(
            "bus",
            _headers("V", notation, True),
            (_rows([bus], _by_sequence(v, notation)) for bus, v in voltages),
            f"Sequence voltages, in {volts}.",
        )
    rows = (
        _rows([bus], [None] * 3 if bus in flows.floating else in_phases(v, numbers))
        for bus, v in flows.voltages.items()
    )
    table("bus", _headers("V", notation, False), rows, f"Voltages to ground, in {volts}.")
    if flows.floating:
        base = " of the voltage to ground" * network.per_unit
        pairs: list[Node] = [
            Symbol("V", notation.phases[k] + notation.phases[k - 2]) for k in range(3)
        ]
        table(
            "bus",
            pairs,
            (_rows([bus], between_lines(v, numbers)) for bus, v in flows.voltages.items()),
            f"Voltages between the lines, in {volts}{base}.",
        )
    if sequences:
        table(
            "terminal",
            _headers("I", notation, True),
            (_rows([name], _by_sequence(i, notation)) for name, i in terminals),
            f"Sequence currents, in {amperes}.",
        )
    table(
        "terminal",
        _headers("I", notation, False),
        (_rows([name], in_phases(i, numbers)) for name, i in terminals),
        f"Phase currents, in {amperes}.",
    )


def list_flows(d: Blackboard, flows: Flows, numbers: Arithmetic, roles: Sequence[int]) -> None:
    """Symbolic results, which the solver has checked against Kirchhoff's law at every bus."""
    groups = [
        ("V", bus, f"Bus {bus}:", v, bus in flows.floating) for bus, v in flows.voltages.items()
    ]
    groups += [
        (
            "I",
            element + end[0] * (end != "bus"),
            f"Into {element_of(element)}{f', at its {end} end' * (end != 'bus')}:",
            i,
            False,
        )
        for element, ends in flows.currents.items()
        for end, i in ends.items()
        if end != "to"
    ]
    steps = []
    for letter, name, title, triple, is_floating in groups:
        if len(roles) == 1 and not triple[1]:
            continue
        equations = _equations_of(
            letter,
            _tag(name),
            triple,
            numbers,
            d.notation,
            [r for r in roles if r or not is_floating],
            len(roles) > 1 and not is_floating,
        )
        steps += [
            Step(equation, () if k else (title,), "stated") for k, equation in enumerate(equations)
        ]
    used = {symbol for step in steps for symbol in symbols(step.equation)}
    parts = [
        Equation(name, value)
        for name, value in numbers.parts.items()
        if name in used and name.name == "K"
    ]
    d._items += [
        Step(part, () if k else ("These long parts get names.",), "assumed")
        for k, part in enumerate(parts)
    ] + steps


def _equations_of(
    letter: str,
    tag: str,
    triple: Triple,
    numbers: Arithmetic,
    notation: Notation,
    roles: Sequence[int],
    with_phases: bool,
) -> list[Equation]:
    values = [
        (sequence_symbol(notation, letter, role), scaled_for(triple[role], notation, numbers))
        for role in roles
    ]
    values += (
        zip(_headers(letter, notation, False), in_phases(triple, numbers), strict=True)
        if with_phases
        else ()
    )
    return [
        Equation(
            replace(name, index=f"{tag},{name.index}".rstrip(",")),
            numbers.by_signals(value) if value else ZERO,
        )
        for name, value in values
    ]
