"""The working for any fault: from its conditions on the phases to every current and voltage."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from symfort.circuits.connection import Connection, connection_equations, find_connection, in_words
from symfort.circuits.fault import Fault
from symfort.derivation import lecturing, moves
from symfort.derivation.line import Line
from symfort.exact.infinity import Limit
from symfort.figures.faults import fault_and_connection
from symfort.formula import build
from symfort.formula.notation import sequence_symbol
from symfort.formula.size import width
from symfort.formula.tree import (
    ALPHA,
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
from symfort.solutions.blackboard import Blackboard, left, right
from symfort.support.messages import say, say_counted

_ORDER = (1, 2, 0)
_READABLE = 30  # em
CONDITIONS = say("The fault sets three conditions.")
_PLAIN_NETWORKS = say("Seen from the fault, each network is a source behind an impedance.")
_TOGETHER = say("Together, the conditions read:")
_LIKEWISE = say("The other two components follow in the same way.")


@dataclass
class FaultWorking:
    """`names` define the abbreviations that the results use."""

    conditions: list[Line]
    names: list[Line]
    currents: list[Line]
    voltages: list[Line]


def work_fault(
    d: Blackboard,
    fault: Fault,
    why: str = "",
    networks_why: str = _PLAIN_NETWORKS,
    briefly: bool = False,
) -> FaultWorking:
    """`briefly` makes all working minor, for a reader who has seen this kind of fault solved."""
    infinite = [symbol for symbol, value in fault.values.items() if value == INFINITY]
    limit = Limit(Equation(symbol, INFINITY) for symbol in infinite)
    limited = tuple(finite_form(condition, limit) for condition in fault.conditions)
    if limited != fault.conditions:
        fault = replace(fault, conditions=limited, kind="")
    conditions = d.assume_all(*fault.conditions, why=why or CONDITIONS)
    connection = find_connection(fault)
    with d.shown_if(not briefly):
        tied = _on_the_sequences(d, fault, conditions, connection)
    d.conclude(
        *tied, why=say("In components, they read:") if briefly else _TOGETHER, boxed=not briefly
    )
    show_connection(d, fault, connection)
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
    no_current = (" ", *d._text(say("An infinite impedance lets no current pass.")))
    d.consider(ZERO, (*d._text(networks_why), *no_current * bool(blocked)))
    networks = d.assume_all(*equations)
    solver = _Solver(d, fault, None if blocked else connection, conditions, not briefly)
    return solver.solve(tied, networks)


def directions(fault: Fault) -> str:
    if fault.voltage != ("V" if fault.kind else fault.notation.voltage):
        return say("""Each current flows along the line, and each voltage is the drop across the
            break in that direction.""")
    return say("Currents flow from the network into the fault, and voltages are to ground.")


def show_connection(d: Blackboard, fault: Fault, connection: Connection | None) -> None:
    d.paragraph(*in_words(connection), *[directions(fault)] * (connection is None))
    if connection:
        what = (
            say("The fault, and the connection of the sequence networks.")
            if fault.kind
            else say("The connection of the sequence networks.")
        )
        caption = (*d._text(what), " ", *d._text(directions(fault)))
        d.figure(fault_and_connection(fault, connection), caption)


def _is_signal(fault: Fault, node: Node) -> bool:
    return any(
        symbol.name in (fault.voltage, "I") and bool(symbol.index or symbol.upper)
        for symbol in symbols(node)
    )


def _on_the_sequences(
    d: Blackboard, fault: Fault, conditions: list[Line], connection: Connection | None
) -> list[Line]:
    rest = list(conditions)
    reasons = {
        "I": say("Put the conditions on the currents into the transform."),
        fault.voltage: say("Put the conditions on the voltages into the transform."),
    }
    for letter, why in reasons.items():
        phases = fault.phase_symbols(letter)
        own = [c for c in rest if left(c) in phases and set(symbols(right(c))) <= set(phases)]
        if len(own) >= 2 and connection:
            rest = [c for c in rest if c not in own]
            first, *others = (fault.sequence_symbols(letter)[role] for role in _ORDER)
            d.transform(first, why).substitute(*own).simplify()
            for name, likewise in zip(others, (_LIKEWISE, ""), strict=True):
                d.transform(name, likewise).skip().substitute(*own).skip().simplify()
    by_components = [line for letter in (fault.voltage, "I") for line in d.silently(f"{letter}_#1")]
    reason: str = say_counted(
        "Write the remaining condition by its components.",
        "Write the remaining conditions by their components.",
        len(rest),
    )
    reason = say("Write the conditions by their components.") if rest == conditions else reason
    gathered = []
    for condition in rest:
        line = condition.substitute(*by_components, why=reason, both_sides=True)
        gathered.append(_gathered(d, fault, line, build.subtract(left(line), right(line))))
        reason = ""
    on_voltages = [
        line for line in gathered if any(s.name == fault.voltage for s in symbols(left(line)))
    ]
    if len(on_voltages) == 2 and connection:
        difference = build.subtract(*map(left, on_voltages))
        why = say("Subtract the two conditions on the voltages.")
        _gathered(d, fault, on_voltages[0], difference, why)
    if connection is None:
        return gathered
    with d.likewise():
        return [d.state(equation) for equation in connection_equations(connection, fault)]


def _gathered(d: Blackboard, fault: Fault, line: Line, total: Node, why: str = "") -> Line:
    equation = Equation(
        moves.collected(total, lambda factor: _is_signal(fault, factor), line._simplified), ZERO
    )
    return line if equation == line._equation else d.state(equation, why)


class _Solver:
    def __init__(
        self,
        d: Blackboard,
        fault: Fault,
        connection: Connection | None,
        conditions: list[Line],
        is_shown: bool,
    ) -> None:
        self.d = d
        self.fault = fault
        self.connection = connection
        self.conditions = conditions
        self.is_shown = is_shown
        self.names: list[Line] = []
        self.using = list(conditions)
        self.abbreviations: dict[Node, Node] = {}
        given = (*fault.sources, *fault.impedances, *fault.conditions)
        self.kept: list[Node] = [
            s for node in given for s in symbols(node) if not _is_signal(fault, s)
        ]

    def solve(self, tied: list[Line], networks: list[Line]) -> FaultWorking:
        self.using += networks
        driven = [
            line
            for line in tied
            if any(s.name == self.fault.voltage for s in symbols(line._equation))
        ]
        by_one_current = [
            line for line in tied if line not in driven and isinstance(left(line), Symbol)
        ]
        if branches := self.parallel_branches():
            currents = self.by_division(branches)
        else:
            currents = self.by_elimination(driven, networks, by_one_current)
        voltages = self.sequence_voltages(networks, currents)
        why = say("Each phase current is the sum of its components.")
        is_key = self.is_shown and not branches
        currents += self.phases("I", currents, by_one_current, why, is_key)
        equal = [x for x in driven if all(isinstance(s, Symbol) for s in x._equation.children)]
        why = say("The phase voltages follow in the same way.")
        voltages += self.phases(self.fault.voltage, voltages, equal, why, False)
        return FaultWorking(self.conditions, self.names, currents, voltages)

    def by_elimination(
        self, driven: list[Line], networks: list[Line], by_one_current: list[Line]
    ) -> list[Line]:
        d, unknowns = self.d, [self.fault.sequence_symbols("I")[role] for role in _ORDER]
        why: str = say("Put these into the conditions on the voltages.")
        with d.shown_if(self.is_shown):
            for line in driven:
                line = line.substitute(*networks, why=why, both_sides=True)
                line.substitute(*by_one_current, both_sides=True)
                why = ""
        self.name_denominator(unknowns[0])
        with d.likewise():
            currents = [self.closed(d.consider(unknown)) for unknown in unknowns]
        return d.conclude(*currents, why=say("Solve for the currents."), boxed=False)

    def by_division(self, branches: dict[int, Node]) -> list[Line]:
        """The source feeds the other two networks in parallel, and they share its current."""
        d, names = self.d, self.fault.sequence_symbols("I")
        assert self.connection
        ratios = self.connection.ratios
        self.name_denominator(names[1])
        why = say("The source sees its own branch in series with the other two in parallel.")
        seen = build.add(branches[1], build.parallel(branches[2], branches[0]))
        line = d.consider(names[1], why).rewrite(build.divide(self.fault.sources[1], seen))
        currents = [self.closed(line).result(boxed=self.is_shown)]
        reason: str = say("""That current returns through the two parallel branches. Each takes a
            share in proportion to the impedance of the other.""")
        for k, role in enumerate((2, 0)):
            turn = line._simplified(build.divide(ratios[1], ratios[role]))
            total = build.multiply(build.negate(turn), names[1])
            share = lecturing.current_shares(total, [branches[2], branches[0]])[k]
            line = d.consider(names[role], "" if k else reason).rewrite(share)
            currents.append(self.closed(line).result(boxed=False))
        return currents

    def sequence_voltages(self, networks: list[Line], currents: list[Line]) -> list[Line]:
        d, by_voltage = self.d, {left(line): line for line in networks}
        names = (self.fault.sequence_symbols(self.fault.voltage)[role] for role in _ORDER)
        with d.likewise():
            starts = (by_voltage.get(name) or d.consider(name) for name in names)
            voltages = [self.closed(line.substitute(*currents)) for line in starts]
        return d.conclude(*voltages, why=say("Each network then gives its voltage."), boxed=False)

    def phases(
        self, letter: str, components: list[Line], ties: Sequence[Line], why: str, is_key: bool
    ) -> list[Line]:
        """One phase is worked in full. Its last line stands with the others, as the result."""
        d, found, is_first = self.d, [], self.is_shown
        values = {left(component): right(component) for component in components}
        shorter = _table(ties) | {name: ZERO for name, value in values.items() if value == ZERO}
        for symbol in self.fault.phase_symbols(letter):
            given = [line for line in self.conditions if line._equation == Equation(symbol, ZERO)]
            if given or all(value == ZERO for value in values.values()):
                with d.likewise():
                    found.append(given[0] if given else self.closed(d.transform(symbol)))
                continue
            with d.shown_if(is_first):
                line = d.transform(symbol, why if is_first else "")
                why, is_first = "" if is_first else why, False
                by_one = moves.without_zeros(build.substitute(right(line), shorter))
                written = moves.without_zeros(build.substitute(right(line), values))
                if len(symbols(by_one)) == 1:
                    gathered = moves.collected(by_one, lambda part: bool(symbols(part)), None)
                    line = line.rewrite(
                        gathered if ALPHA in walk(by_one) else line._simplified(by_one)
                    )
                elif width(written) < _READABLE:
                    line = line.rewrite(written)
                found.append(self.closed(line, written).skip())
        return d.conclude(*found, why=why, boxed=is_key and any(right(x) != ZERO for x in found))

    def parallel_branches(self) -> dict[int, Node]:
        """The whole impedance of each branch, where one source feeds three networks in parallel."""
        joint = self.connection and self.connection.joints[0]
        if (
            not joint
            or joint.how != "parallel"
            or len(joint.sequences) < 3
            or any(self.fault.sources[k] != ZERO for k in (0, 2))
        ):
            return {}
        branches = {}
        for role, added in zip(joint.sequences, joint.impedances, strict=True):
            own = self.fault.impedances[role]
            if added != ZERO:
                name = replace(sequence_symbol(self.fault.notation, "Z", role), primes=1)
                why = "" if self.names else say("Name the whole impedance of each branch.")
                self.names.append(self.d.define(name, build.add(own, added), why))
                self.using.insert(0, self.names[-1])
                self.kept = [name if node == own else node for node in self.kept]
                own = name
            branches[role] = own
        return branches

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
            why = say("All the results have one denominator.")
            self.names.append(self.d.define(Symbol("D"), below[0], why))

    def closed(self, line: Line, written: Node | None = None) -> Line:
        """The line with its right side in the data alone, in the shorter of two forms."""
        value = self.expressed(left(line))
        if self.abbreviations:
            value = moves.without_zeros(build.substitute(value, self.abbreviations))
        written = written or right(line)
        if self.names and not _is_signal(self.fault, written):
            value = min(value, line._simplified(written), key=lambda node: len(list(walk(node))))
        return line.rewrite(value)


def _table(lines: Sequence[Line]) -> dict[Node, Node]:
    return {left(line): right(line) for line in lines}
