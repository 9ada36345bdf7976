"""The Thevenin equivalent of each sequence network, proved from its node equations."""

from collections.abc import Mapping, Sequence

from symfort.circuits.network import bus_lags
from symfort.circuits.nodal import Scalar
from symfort.circuits.reduction import reduced
from symfort.circuits.sequence_networks import Branch
from symfort.circuits.study import SolvedFault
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


def broken_line(solved: SolvedFault) -> str | None:
    return solved.request.line if solved.fault.voltage == "U" else None


def work_thevenin(d: Blackboard, solved: SolvedFault, names: Names) -> list[Line]:
    """The EMF and the finite impedances. Their premises are set aside afterwards."""
    data = names.recall(d)
    networks = [_Network(d, solved, role, names.branches(solved, role)) for role in range(3)]
    why: str = (
        say("The Thevenin EMF is the voltage across the break with all three phases open.")
        if broken_line(solved)
        else say("The Thevenin EMF is the voltage that the place had before the fault.")
    )
    lines = networks[1].emf(why)
    why = say("""Each Thevenin impedance is what the fault sees of its network, with the sources
        short-circuited.""")
    for role in (1, 2, 0):
        if solved.impedances[role] is None:
            name = solved.fault.impedances[role]
            d.remark(say("One network has no closed path there, so {name} is infinite.", name=name))
        else:
            lines.append(networks[role].impedance(why))
            why = ""
    d.set_aside(data)
    return lines


class _Network:
    """One sequence network as the fault sees it. Its node equations are minor steps."""

    def __init__(
        self, d: Blackboard, solved: SolvedFault, role: int, branches: Sequence[Branch]
    ) -> None:
        self.d, self.solved, self.role, self.branches = d, solved, role, branches
        self.numbers = solved.arithmetic
        self.broken = next((b for b in branches if b.element == broken_line(solved)), None)
        self.tags = subscripts({"B": [bus.id for bus in solved.network.buses]}, 1)
        self.lags = bus_lags(solved.network)[0]
        named = {symbol for branch in branches for symbol in symbols(branch.impedance)}
        self.is_proved = self.numbers.is_numeric or len(named) <= _MOST_SYMBOLS

    def emf(self, why: str) -> list[Line]:
        solved, numbers = self.solved, self.numbers
        value = (
            decimal_polar(solved.emf, 5)
            if numbers.is_numeric
            else numbers.in_full(solved.fault.values[EMF])
        )
        if value == EMF:
            return []
        emfs = {
            s.id: multiply(self._turn(0 if s.follows_bus else self.lags[s.bus]), s.emf)
            for s in solved.network.sources
        }
        intro = say("""Before the fault, the currents that leave each bus add up to zero. Phase
            shifts are left out of these voltages.""")
        premises, across = self._node_equations("u", emfs, ZERO, intro)
        meaning = multiply(self._turn(-self.lags[solved.bus]), across)
        return [self._concluded(EMF, meaning, premises, None, value, why)]

    def impedance(self, why: str) -> Line:
        solved, numbers, role = self.solved, self.numbers, self.role
        test = Symbol("J", "th")
        intro = say("Feed a test current {current} into the network at the fault.", current=test)
        premises, across = self._node_equations("v", {}, test, intro)
        meaning = add_nonzero(divide(across, test), self.broken.impedance if self.broken else ZERO)
        steps = solved.reductions[role] and reduced(self.branches, solved.bus, broken_line(solved))
        found: Scalar = solved.impedances[role]
        if numbers.is_numeric:
            value = short_decimal(approximate(decimal_rectangular(found, 12)), 5)  # with no noise
        else:
            value = steps or numbers.in_full(numbers.tree(found))
        return self._concluded(solved.fault.impedances[role], meaning, premises, steps, value, why)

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
        self, letter: str, emfs: Mapping[str, Node], fed: Node, why: str
    ) -> tuple[list[Line], Node]:
        """Kirchhoff's current law at each bus, and the voltage that the fault then sees."""

        def voltage(bus: str | None) -> Node:
            if bus is None:
                return ZERO
            return sequence_symbol(self.d.notation, letter, self.role, self.tags[bus])

        leaving: dict[str | None, list[Node]] = {}
        equations = []
        for k, branch in enumerate(self.branches):
            if branch is self.broken:
                continue
            behind = emfs.get(branch.element, ZERO) if branch.is_source else ZERO
            start = divide(voltage(branch.start), branch.ratio) if branch.start else behind
            drop = subtract(start, voltage(branch.end))
            current = divide(drop, branch.impedance)
            if not self._is_finite_admittance(branch.impedance):
                current = sequence_symbol(self.d.notation, "i", self.role, f"{letter}{k + 1}")
                equations.append(Equation(drop, ZERO))
            leaving.setdefault(branch.start, []).append(divide(current, branch.ratio))
            leaving.setdefault(branch.end, []).append(negate(current))
        plus, minus = (
            (self.broken.start, self.broken.end) if self.broken else (self.solved.bus, None)
        )
        entering = {minus: negate(fed) if fed != ZERO else ZERO, plus: fed}
        equations += (
            Equation(add_nonzero(*currents), entering.get(bus, ZERO))
            for bus, currents in leaving.items()
            if bus
        )
        with self.d.likewise():
            lines = self.d.assume_all(*equations, why=why) if self.is_proved else []
        return lines, subtract(voltage(plus), voltage(minus))

    def _is_finite_admittance(self, impedance: Node) -> bool:
        return bool(self.d._algebra.scalar(impedance))
