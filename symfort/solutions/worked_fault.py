"""The working for any fault: from its conditions on the phases to every current and voltage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from symfort.circuits.connection import Connection, connection_equations, find_connection, in_words
from symfort.circuits.fault import Fault
from symfort.derivation import moves
from symfort.derivation.line import Line, without_units
from symfort.exact.infinity import Limit
from symfort.figures.faults import fault_and_connection
from symfort.formula import build
from symfort.formula.notation import sequence_symbol
from symfort.formula.tree import (
    INFINITY,
    ZERO,
    Equation,
    Fraction,
    Node,
    Product,
    Sum,
    Symbol,
    symbols,
    walk,
)
from symfort.proof.unbounded import finite_form
from symfort.solutions.blackboard import Blackboard, left, results, right
from symfort.solutions.worked_set import finished

_ORDER = (1, 2, 0)
_PLAIN_NETWORKS = "Seen from the fault, each network is a source behind an impedance."


@dataclass
class FaultWorking:
    """`names` define the abbreviations that the results use."""

    conditions: list[Line]
    names: list[Line]
    currents: list[Line]
    voltages: list[Line]


def work_fault(
    d: Blackboard, fault: Fault, why: str = "", networks_why: str = _PLAIN_NETWORKS
) -> FaultWorking:
    infinite = [symbol for symbol, value in fault.values.items() if value == INFINITY]
    limit = Limit(Equation(symbol, INFINITY) for symbol in infinite)
    limited = tuple(finite_form(condition, limit) for condition in fault.conditions)
    if limited != fault.conditions:
        fault = replace(fault, conditions=limited, kind="")
    conditions = d.assume_all(*fault.conditions, why=why or "The fault sets three conditions.")
    connection = find_connection(fault)
    tied = _on_the_sequences(d, fault, conditions, connection)
    d.remark(in_words(connection))
    if connection:
        d.figure(
            fault_and_connection(fault, connection),
            "The fault, and the connection of the sequence networks."
            if fault.kind
            else "The connection of the sequence networks.",
        )
    opened = {
        role
        for joint in (connection.joints if connection else ())
        if joint.how == "open"
        for role in joint.sequences
    }
    blocked = [
        role for role in range(3) if fault.impedances[role] in infinite and role not in opened
    ]
    equations = [
        Equation(fault.sequence_symbols("I")[role], ZERO)
        if role in blocked
        else fault.network_equations()[role]
        for role in _ORDER
    ]
    networks = d.assume_all(
        *equations,
        why=networks_why + " An infinite impedance lets no current pass." * bool(blocked),
    )
    return _Solver(d, fault, None if blocked else connection, conditions).solve(tied, networks)


def _is_signal(fault: Fault, node: Node) -> bool:
    return any(
        symbol.name in (fault.voltage, "I") and bool(symbol.index or symbol.upper)
        for symbol in symbols(node)
    )


def _on_the_sequences(
    d: Blackboard, fault: Fault, conditions: list[Line], connection: Connection | None
) -> list[Line]:
    rest = list(conditions)
    for letter, what in (("I", "currents"), (fault.voltage, "voltages")):
        phases = fault.phase_symbols(letter)
        own = [c for c in rest if left(c) in phases and set(symbols(right(c))) <= set(phases)]
        if len(own) >= 2 and connection:
            rest = [c for c in rest if c not in own]
            d.remark(f"Put the conditions on the {what} into the formulas for their components.")
            for role in (0, 1, 2):
                d.transform(fault.sequence_symbols(letter)[role]).substitute(*own).simplify()
    by_components = [line for letter in (fault.voltage, "I") for line in d.silently(f"{letter}_#1")]
    gathered = []
    for k, condition in enumerate(rest):
        why = (
            ""
            if k
            else (
                f"Write {'each other condition' if rest != conditions else 'each condition'} in "
                f"components."
            )
        )
        line = condition.substitute(*by_components, why=why, both_sides=True)
        gathered.append(_gathered(d, fault, line, build.subtract(left(line), right(line))))
    on_voltages = [
        line for line in gathered if any(s.name == fault.voltage for s in symbols(left(line)))
    ]
    if len(on_voltages) == 2 and connection:
        difference = build.subtract(*map(left, on_voltages))
        _gathered(
            d, fault, on_voltages[0], difference, "Subtract the two conditions on the voltages."
        )
    if connection is None:
        return results(gathered)
    d.remark("So these are the conditions on the sequences.")
    return results([d.state(equation) for equation in connection_equations(connection, fault)])


def _gathered(d: Blackboard, fault: Fault, line: Line, total: Node, why: str = "") -> Line:
    equation = Equation(
        moves.collected(total, lambda factor: _is_signal(fault, factor), line._simplified), ZERO
    )
    return line if equation == line._equation else d.state(equation, why)


class _Solver:
    def __init__(
        self, d: Blackboard, fault: Fault, connection: Connection | None, conditions: list[Line]
    ) -> None:
        self.d = d
        self.fault = fault
        self.connection = connection
        self.conditions = conditions
        self.names: list[Line] = []
        self.using = list(conditions)
        self.abbreviations: dict[Node, Node] = {}
        given = (*fault.sources, *fault.impedances, *fault.conditions)
        self.kept: list[Node] = [
            s for node in given for s in symbols(node) if not _is_signal(fault, s)
        ]

    def solve(self, tied: list[Line], networks: list[Line]) -> FaultWorking:
        d, fault = self.d, self.fault
        self.using += networks
        driven = [
            line for line in tied if any(s.name == fault.voltage for s in symbols(line._equation))
        ]
        by_one_current = [
            line for line in tied if line not in driven and isinstance(left(line), Symbol)
        ]
        for k, line in enumerate(driven):
            why = "" if k else "Put these into the conditions on the voltages."
            line.substitute(*networks, why=why, both_sides=True).substitute(
                *by_one_current, both_sides=True
            )
        seen = self.seen_impedance()
        unknowns = [fault.sequence_symbols("I")[role] for role in _ORDER]
        self.name_denominator(unknowns[0])
        d.remark("Together with the conditions on the currents, that fixes all three.")
        currents = []
        for unknown in unknowns:
            line = d.consider(unknown)
            if seen and unknown == unknowns[0]:
                line = line.rewrite(build.divide(fault.sources[1], seen))
            currents.append(self.closed(line))
        results(currents)
        d.remark("Each network then gives its voltage.")
        by_voltage = {left(line): line for line in networks}
        starts = (
            by_voltage.get(v) or d.consider(v)
            for v in (fault.sequence_symbols(fault.voltage)[role] for role in _ORDER)
        )
        voltages = results([self.closed(line.substitute(*currents)) for line in starts])
        for letter, what, lines in (
            ("I", "currents", currents),
            (fault.voltage, "voltages", voltages),
        ):
            d.remark(f"The phase {what} are the sums of their components.")
            lines += results([self.phase(symbol, lines) for symbol in fault.phase_symbols(letter)])
        return FaultWorking(self.conditions, self.names, currents, voltages)

    def phase(self, symbol: Symbol, components: list[Line]) -> Line:
        if given := [line for line in self.conditions if line._equation == Equation(symbol, ZERO)]:
            return given[0]
        line = self.d.transform(symbol)
        values = {left(component): right(component) for component in components}
        return self.closed(line.rewrite(moves.without_zeros(build.substitute(right(line), values))))

    def seen_impedance(self) -> Node | None:
        """What the source sees where three networks are in parallel."""
        joint = self.connection and self.connection.joints[0]
        if (
            not joint
            or joint.how != "parallel"
            or len(joint.sequences) < 3
            or any(self.fault.sources[k] != ZERO for k in (0, 2))
        ):
            return None
        branches = []
        for role, added in zip(joint.sequences, joint.impedances, strict=True):
            own = self.fault.impedances[role]
            if added != ZERO:
                name = replace(sequence_symbol(self.fault.notation, "Z", role), primes=1)
                self.names.append(
                    self.d.name(
                        name,
                        build.add(own, added),
                        "" if self.names else "Name the whole impedance of each branch.",
                    )
                )
                self.using.insert(0, self.names[-1])
                self.kept = [name if node == own else node for node in self.kept]
                own = name
            branches.append(own)
        return build.add(branches[0], build.parallel(*branches[1:]))

    def expressed(self, node: Node) -> Node:
        return self.d._expressed(node, self.kept, self.using)

    def name_denominator(self, current: Node) -> None:
        value = build.unsigned(self.expressed(current))
        below = (
            [part for part in walk(value.second) if isinstance(part, Sum)]
            if isinstance(value, Fraction)
            else []
        )
        if (
            len(below) == 1
            and sum(
                bool(self.fault.values) or isinstance(build.unsigned(term), Product)
                for term in below[0].parts
            )
            >= 3
            and Symbol("D") not in self.kept
            and not any(Symbol("D") in symbols(value) for value in self.fault.values.values())
        ):
            self.abbreviations[below[0]] = Symbol("D")
            self.names.append(
                self.d.name(Symbol("D"), below[0], "One denominator runs through all the results.")
            )

    def closed(self, line: Line) -> Line:
        """The line with its right side in the data alone."""
        value = self.expressed(left(line))
        if self.abbreviations:
            value = moves.without_zeros(build.substitute(value, self.abbreviations))
        return line.rewrite(value)


def put_in_values(
    d: Blackboard, fault: Fault, working: FaultWorking, per_unit: bool, known: Sequence[Line] = ()
) -> None:
    """Formula, substitution and result for each quantity. `known` values are already stated."""
    stated = {left(line) for line in known}
    finite = [
        (symbol, value)
        for symbol, value in fault.values.items()
        if value != INFINITY and symbol != value and symbol not in stated
    ]
    used = {
        symbol
        for line in (*working.names, *working.currents, *working.voltages)
        for symbol in symbols(right(line))
    }
    data = [
        *known,
        *(
            d.name(s, without_units(v), "" if k else "Now put in the values.")
            for k, (s, v) in enumerate(p for p in finite if p[0] in used)
        ),
    ]
    if not data:
        return
    is_numeric = not any(symbols(right(line)) for line in data) and used <= {
        *map(left, (*data, *working.names)),
        *fault.sequence_symbols("I"),
        *fault.sequence_symbols(fault.voltage),
    }
    for line in working.names:  # a rounded number is no coefficient of a result in symbols
        value = line.substitute(*data)
        data.append(value.evaluate(polar=False, digits=6) if is_numeric else value.simplify())
    for lines, unit in (
        (working.currents, "pu" if per_unit else "A"),
        (working.voltages, "pu" if per_unit else "V"),
    ):
        changed = [line for line in lines if right(line) != ZERO]
        starts = (d.consider(left(line)).rewrite(right(line)) for line in changed)
        results([finished(line.substitute(*data), unit) for line in starts])
