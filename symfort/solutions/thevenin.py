"""The Thevenin equivalent of each sequence network, proved from its node equations."""

from collections.abc import Mapping, Sequence

from symfort.circuits.elimination import Scalar
from symfort.circuits.iec60909 import equivalent_source
from symfort.circuits.network import Bus, Drive
from symfort.circuits.reduction import reduced
from symfort.circuits.solved_fault import SolvedFault
from symfort.derivation.line import Line
from symfort.exact.balls import approximate
from symfort.exact.textbook import decimal_polar, decimal_rectangular, short_decimal
from symfort.formula.build import add_nonzero, divide, multiply, negate, subtract
from symfort.formula.notation import sequence_symbol
from symfort.formula.tree import ONE, ZERO, Equation, Node, Symbol, symbols
from symfort.solutions.blackboard import Blackboard
from symfort.solutions.study_given import Names, subscripts
from symfort.support.messages import say

EMF = Symbol("E", "th")
_MOST_SYMBOLS = 14  # past this, the solver's result is stated, as its proof would take too long


def work_thevenin(d: Blackboard, solved: SolvedFault, names: Names) -> list[Line]:
    """The EMF and the finite impedances. Their premises are set aside afterwards."""
    (place,), data = solved.places, names.recall(d)
    networks = [_Network(d, solved, role, names) for role in range(3)]
    why: str = (
        say("The Thevenin EMF is the voltage across the break with all three phases open.")
        if place.request.is_break
        else say("The Thevenin EMF is the voltage that the place had before the fault.")
    )
    if solved.circuit.injections and not place.request.is_break:
        why = say(
            "The Thevenin EMF is the voltage there with the converters at their fault current."
        )
    lines = (
        networks[1].equivalent_source() if solved.network.voltage_factors else networks[1].emf(why)
    )
    why = say("""Each Thevenin impedance is what the fault sees of its network, with the sources
        short-circuited.""")
    for role in (1, 2, 0):
        name = place.fault.impedances[role]
        if place.impedances[role] is not None:
            lines.append(networks[role].impedance(why))
            why = ""
        elif not solved.network.has_zero:
            d.remark(
                say(
                    "This fault draws no zero-sequence current, so {name} is not needed.", name=name
                )
            )
        elif networks[role].is_resonant:
            d.remark(
                say("The zero-sequence network is in resonance, so {name} is infinite.", name=name)
            )
        else:
            d.remark(say("One network has no closed path there, so {name} is infinite.", name=name))
    d.set_aside(data)
    return lines


class _Network:
    """One sequence network as the fault sees it. Its node equations are minor steps."""

    def __init__(self, d: Blackboard, solved: SolvedFault, role: int, names: Names) -> None:
        self.d, self.place, self.role, self.circuit = d, solved.places[0], role, solved.circuit
        self.numbers, nodal = solved.arithmetic, solved.circuit.nodal[role]
        self.branches = names.branches(self.circuit, role)
        self.mutuals = [
            (nodal.numbers[m.first], nodal.numbers[m.second], m.impedance)
            for m in names.mutuals(self.circuit, role)
        ]
        self.broken = nodal.numbers.get(self.place.port.section or ("", 0))
        self.tags = subscripts({"B": list(nodal.nodes)}, 1)
        self.is_resonant = any(mode.currents for mode in self.circuit.modes_at(self.place.port))
        named = {symbol for branch in self.branches for symbol in symbols(branch.impedance)}
        self.is_proved = self.numbers.is_numeric or len(named) <= _MOST_SYMBOLS

    def equivalent_source(self) -> list[Line]:
        network, bus = self.place.network, self.place.bus
        why = say("""By IEC 60909 the only source is an equivalent one at the fault: $c$ times the
            nominal voltage from phase to neutral.""")
        source = equivalent_source(network, Bus(bus, network.nominal[bus]))
        value = multiply(self._turn(-self.circuit.lags[bus]), source)
        line = self.d.define(EMF, value, why)
        found = line._next(decimal_polar(self.place.emf, 5), "", rounded=True).result(boxed=False)
        self.d.set_aside([line])
        return [found]

    def _drive(self, drive: Drive, bus: str) -> Node:
        return multiply(self._turn(0 if drive.follows_bus else self.circuit.lags[bus]), drive.value)

    def emf(self, why: str) -> list[Line]:
        place, numbers, circuit = self.place, self.numbers, self.circuit
        value = (
            decimal_polar(place.emf, 5)
            if numbers.is_numeric
            else numbers.in_full(place.fault.values[EMF])
        )
        if value == EMF:
            return []
        emfs = {
            b.element: self._drive(b.emf, b.end) if b.emf else numbers.tree(circuit.emfs[b.element])
            for b in self.branches
            if b.is_source
        }
        fed = [(i.bus, self._drive(i.during, i.bus)) for i in circuit.injections]
        intro = say("""Before the fault, the currents that leave each bus add up to zero. Phase
            shifts are left out of these voltages.""")
        premises, across = self._node_equations("u", emfs, fed, ZERO, intro)
        meaning = multiply(self._turn(-circuit.lags[place.bus]), across)
        return [self._concluded(EMF, meaning, premises, None, value, why)]

    def impedance(self, why: str) -> Line:
        place, numbers, role = self.place, self.numbers, self.role
        test = Symbol("J", "th")
        intro = say("Feed a test current {current} into the network at the fault.", current=test)
        premises, across = self._node_equations("v", {}, [], test, intro)
        own = ZERO if self.broken is None else self.branches[self.broken].impedance
        meaning = add_nonzero(divide(across, test), own)
        steps = place.reductions[role] and reduced(self.branches, place.bus, place.port.section)
        found: Scalar = place.impedances[role]
        if numbers.is_numeric:
            value = short_decimal(approximate(decimal_rectangular(found, 12)), 5)  # with no noise
        else:
            value = steps or numbers.in_full(numbers.tree(found))
        self.is_proved &= not (role == 0 and self.is_resonant)
        return self._concluded(place.fault.impedances[role], meaning, premises, steps, value, why)

    def _concluded(
        self,
        name: Node,
        meaning: Node,
        premises: list[Line],
        steps: Node | None,
        value: Node,
        why: str,
    ) -> Line:
        d = self.d
        if not self.is_proved:
            line = d.define(name, value, why).result(boxed=False)
            d.set_aside([line])
            return line
        with d.likewise():
            premises = [*premises, d.define(name, meaning)]
        line = d.consider(name, why)
        line = line.rewrite(steps) if steps else line
        line = line._next(value, "", rounded=self.numbers.is_numeric).result(boxed=False)
        d.set_aside(premises)
        return line

    def _turn(self, steps: int) -> Node:
        """e^(j 30° steps)."""
        steps = (steps + 5) % 12 - 5
        return self.d.node(f"e^{{{'-' * (steps < 0)}j {abs(steps)} π/6}}") if steps else ONE

    def _node_equations(
        self,
        letter: str,
        emfs: Mapping[str, Node],
        fed: Sequence[tuple[str, Node]],
        test: Node,
        why: str,
    ) -> tuple[list[Line], Node]:
        """Kirchhoff's current law at each node, and the voltage that the fault then sees."""

        def voltage(node: str | None) -> Node:
            if node is None:
                return ZERO
            return sequence_symbol(self.d.notation, letter, self.role, self.tags[node])

        def own_current(k: int) -> Node:
            if k == self.broken:  # the test current returns through the broken line
                return negate(test)
            return sequence_symbol(self.d.notation, "i", self.role, f"{letter}{k + 1}")

        def induced(k: int) -> list[Node]:
            facing = ((a + b - k, z) for a, b, z in self.mutuals if k in (a, b))
            return [multiply(z, own_current(other)) for other, z in facing]

        leaving: dict[str | None, list[Node]] = {}
        equations = []
        for k, branch in enumerate(self.branches):
            if k == self.broken:
                continue
            behind = emfs.get(branch.element, ZERO) if branch.is_source else ZERO
            start = divide(voltage(branch.start), branch.ratio) if branch.start else behind
            drop = subtract(start, voltage(branch.end))
            current = divide(drop, branch.impedance)
            if not (is_finite := self._is_finite_admittance(branch.impedance)) or induced(k):
                current = own_current(k)
                own = multiply(branch.impedance, current) if is_finite else ZERO
                equations.append(Equation(drop, add_nonzero(own, *induced(k))))
            leaving.setdefault(branch.start, []).append(divide(current, branch.ratio))
            leaving.setdefault(branch.end, []).append(negate(current))
        plus, minus = (
            self.place.bus,
            None if self.broken is None else self.branches[self.broken].end,
        )
        entering = [*fed, (minus, negate(test)), (plus, test)]
        equations += (
            Equation(add_nonzero(*currents), add_nonzero(*(i for at, i in entering if at == node)))
            for node, currents in leaving.items()
            if node
        )
        with self.d.likewise():
            lines = self.d.assume_all(*equations, why=why) if self.is_proved else []
        along = [] if self.broken is None else induced(self.broken)
        return lines, add_nonzero(voltage(plus), *map(negate, (voltage(minus), *along)))

    def _is_finite_admittance(self, impedance: Node) -> bool:
        return bool(self.d._algebra.scalar(impedance))
