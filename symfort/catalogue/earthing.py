"""The chapter on earthing, networks and protection: how the neutral is grounded."""

from symfort.catalogue.lecture import Lecture, Topic, right
from symfort.circuits.connection import find_connection
from symfort.circuits.fault import KINDS, preset
from symfort.circuits.fault_forms import shortest_results
from symfort.circuits.fault_solver import solve_fault
from symfort.derivation.line import Line
from symfort.formula.build import add, call, divide, multiply, substitute, terms
from symfort.formula.tree import ZERO, Equation, Node, ungrouped
from symfort.render.document import Cell, Table
from symfort.support.messages import say


def _opening(d: Lecture) -> None:
    d.remark("""The zero sequence is the one that a designer chooses. The grounding of the neutral
        and the windings of the transformers set the current of a ground fault, the voltage on the
        healthy phases, and what a relay can measure. This chapter makes those choices, and gathers
        the tools for networks too large to reduce by hand.""")


CHAPTER = Topic("networks", "Earthing, networks and protection", _opening)
_CONNECTIONS = {
    "series": say("series"),
    "parallel": say("parallel"),
    "shorted": say("shorted"),
    "open": say("none"),
}


@CHAPTER.derivation("fault-summary", "All faults at a glance")
def _summary(d: Lecture) -> None:
    d.remark("""One phase tied to ground, or one phase left whole, puts the networks in series. Two
        phases tied together, or two left whole, put them in parallel.""")
    rows: list[tuple[Cell, ...]] = []
    for kind in KINDS:
        fault = preset(kind, d.notation)
        connection, found = find_connection(fault), shortest_results(fault, solve_fault(fault))
        assert connection
        currents = [*map(Equation, fault.phase_symbols("I"), found["currents"])]
        first = next((current for current in currents if current.second != ZERO), currents[0])
        rows.append((kind, *fault.conditions, _CONNECTIONS[connection.name], first))
    header = (say("fault"), say("conditions"), "", "", say("connection"), say("current"))
    caption = """The faults, with l for each line, g for ground, and the number of open conductors.
        The current is that of the first phase that carries any."""
    d.figure(Table(header, tuple(rows)), caption)
    with d.aside():
        d.adopt("sequence-networks", 4, 5, 6)
        d.assume_all(*preset("ll", d.notation).conditions)
    d.assume("Z_i = Z_d", "Away from generators, the negative sequence meets the same impedance.")
    with d.aside():
        between = d.consider("I_2").in_terms_of("E", "Z_d")
    why = """A fault between two phases then draws $√3/2$ of the three-phase current. So it is the
        one that a relay must still notice, and never the one that a breaker is rated for."""
    d.keep(between, why=why)


@CHAPTER.derivation("earth-fault-factor", "The earth fault factor")
def _factor(d: Lecture) -> None:
    why = "A ground fault draws this current, and leaves this voltage on a healthy phase."
    current, voltage = d.adopt("fault-lg", 10, 14, why=why)
    why = "Let the impedances have one angle. Then one real ratio $k$ describes the grounding."
    d.assume("k > 0", why)
    ratios = d.assume_all("Z_i = Z_d", "Z_0 = k Z_d")
    with d.aside():
        current, voltage = (x.substitute(*ratios).simplify() for x in (current, voltage))
    d.keep(current, voltage, why="Put it in. The impedance cancels from the voltage.")
    with d.aside():
        times = d.consider("|I_1|/|E/Z_d|").substitute(current).simplify()
    d.box(times, why="Compare the current with that of a three-phase fault.")
    why = "For the size of the voltage, multiply it by its conjugate."
    square = d.consider("V_2 V_2^*/(E E^*)", why).substitute(voltage).skip().simplify()
    with d.aside():
        above, below = right(square).children
        root = multiply(d.node("|E|"), call("sqrt", above))
        size = d.consider("|V_2|").rewrite(divide(root, below.children[0]))
    d.box(size)
    d.remark("""The factor of $|E|$ is the earth fault factor. It is 1 at $k = 1$ and tends to $√3$,
        while the current falls to zero: a grounding trades current for voltage. A network counts as
        effectively grounded while the factor stays below 1.4, which holds up to about $k = 5$.""")


def _behind_zero_sequence(d: Lecture, zero: Line) -> tuple[Line, Line]:
    """The current and a healthy voltage of a ground fault that the zero sequence alone limits."""
    with d.aside():
        current, voltage = d.adopt("fault-lg", 10, 14)
        small = d.assume_all("Z_d = 0", "Z_i = 0")
        voltage = voltage.substitute(*small).simplify()
    why = "The series impedances are small beside it, so leave them out of [fault-lg:10]."
    line = d.consider("I_1", why).substitute(current).skip().substitute(*small).skip()
    return line.drop_zeros().substitute(zero).skip(), voltage


@CHAPTER.derivation("isolated-neutral", "The isolated neutral")
def _isolated(d: Lecture) -> None:
    why = """With no star point grounded, the zero sequence returns only through the capacitance $C$
        from each phase to ground."""
    current, voltage = _behind_zero_sequence(d, d.assume(r"Z_0 = \frac{1}{jωC}", why))
    d.box(current.simplify())
    with d.aside():
        size = d.consider("|V_2|/|E|").substitute(voltage).simplify()
    why = "The whole star of voltages moves, and a healthy phase rises to the line voltage."
    d.keep(voltage, size, why=why)
    d.remark("""The capacitance is that of the whole network, not of the faulted feeder. So the
        current does not depend on where the fault lies, and it grows with every cable that is
        added, until the arc no longer goes out by itself.""")


@CHAPTER.derivation("petersen-coil", "The Petersen coil")
def _petersen(d: Lecture) -> None:
    why = """A coil $L$ from the star point to ground counts three times, and lies in parallel with
        the capacitance $C$ of each phase."""
    zero = d.assume(r"Z_0 = \frac{1}{jωC + \frac{1}{3jωL}}", why)
    current, _ = _behind_zero_sequence(d, zero)
    why = "The admittances add, and their currents are opposite."
    (current,) = d.box(current.rewrite(multiply(d.node("E"), _tripled(d, zero)), why))
    with d.aside():
        factored = current.simplify()
    d.keep(factored, why="Over one denominator, the tuning shows.")
    d.claim(
        """With the source alive, this current vanishes exactly when $3 ω^2 L C = 1$. The coil is
        then tuned, and $Z_0$ is infinite.""",
        factored,
    )
    d.remark("""What is left is the small current of the losses, so the arc goes out and the supply
        goes on. The healthy phases still rise to the line voltage.""")


def _tripled(d: Lecture, zero: Line) -> Node:
    """Three times the admittance of `zero`, term by term."""
    admittances = terms(ungrouped(right(zero).children[1]))
    return add(*(zero._simplified(multiply(d.node("3"), term)) for term in admittances))


@CHAPTER.derivation("steinmetz", "Balancing a single-phase load")
def _steinmetz(d: Lecture) -> None:
    d.remark("""A furnace or a railway draws its power between two phases. Steinmetz showed that
        reactances alone, on the other two sides of the delta, make it a balanced load.""")
    with d.aside():
        d.assume_all(*(rf"{name} \in \mathbb{{R}}" for name in ("G", "B_p", "B_q")))
        supply = d.assume_all("V_1 = E", "V_2 = α^2 E", "V_3 = α E")
    sides = d.assume_all(
        "I_{12} = G (V_1 - V_2)",
        "I_{23} = j B_p (V_2 - V_3)",
        "I_{31} = j B_q (V_3 - V_1)",
        why="On a symmetrical supply, take the conductance $G$ and two susceptances.",
    )
    with d.aside():
        lines = d.assume_each("I_#1 = I_{#1#2} - I_{#3#1}")
        negative = d.transform("I_i").substitute(*lines).substitute(*sides).substitute(*supply)
        negative = negative.simplify()
        names = [d.node(name) for name in ("G", "B_p", "B_q")]
        parts = [substitute(right(negative), {n: ZERO for n in names if n != own}) for own in names]
        common = negative._simplified(divide(parts[0], names[0]))
        bracket = add(*(negative._simplified(divide(part, common)) for part in parts))
        negative = negative.rewrite(multiply(common, bracket))
    d.keep(negative, why="The line currents have no zero sequence, and this negative sequence.")
    why = """The bracket must vanish. That is one complex condition on two real unknowns, so its
        conjugate is the second equation."""
    first = d.assume(Equation(bracket, ZERO), why)
    mirrored = (first._simplified(call("conj", term)) for term in terms(bracket))
    second = d.state(Equation(add(*mirrored), ZERO))
    with d.aside():
        found = d.solve([first, second], "B_p", "B_q")
        drawn = d.transform("I_1").in_terms_of("G", "E")
    d.box(*found, why="So a capacitor follows the load, and an equal inductor goes before it.")
    d.keep(drawn, why="The supply then sees a balanced load with no reactive power.")
    d.remark("""With the phase order reversed, the same circuit doubles the negative sequence. And
        it balances one value of $G$ only, which is why compensators for furnaces are
        controlled.""")
