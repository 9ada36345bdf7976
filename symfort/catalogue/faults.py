"""Chapter 6: faults."""

from dataclasses import replace

from symfort.catalogue.lecture import Lecture, Topic, results
from symfort.circuits.fault import preset
from symfort.derivation.line import Line
from symfort.figures.circuits import thevenin_networks
from symfort.formula.tree import ZERO, Node
from symfort.solutions.worked_fault import FaultWorking, put_in_values, work_fault

_SYMMETRICAL = ("E_1 = E", "E_2 = α^2 E", "E_3 = α E")
_SHUNT = "The networks are those of [sequence-networks], with a symmetrical source."
_SERIES = "The networks are those of [series-networks], with a symmetrical source."


def _opening(d: Lecture) -> None:
    d.remark("""A fault is the one unbalanced spot in a symmetric network. Away from it the three
        sequence networks do not touch; at the fault, three conditions on the phases tie them
        together. Every fault in this chapter goes the same way: state the conditions, carry them
        over to the sequences, read off the connection, and solve. Currents flow from the network
        into the fault.""")
    fault = preset("lg", d.notation)
    d.figure(
        thevenin_networks(d.notation, fault.sources, fault.impedances, "V"),
        "The three networks as the fault sees them. Only one has a source.",
    )


CHAPTER = Topic("faults", "Faults", _opening)


def _by_components(d: Lecture, letter: str, lines: list[Line], *kept: str) -> list[Line]:
    names = (*d.each("E_#s"), *d.each("I_#s"), *kept)
    return [
        d.transform(name).substitute(*lines).in_terms_of(*names) for name in d.each(f"{letter}_#s")
    ]


@CHAPTER.derivation("network-equivalent", "The network before the fault")
def _equivalent(d: Lecture) -> None:
    d.remark(
        "Thevenin's theorem needs two things at the place of the fault: the voltages with "
        "no current, and the impedances with no source."
    )
    meshes = d.assume_each(
        "V_#1 = E_#1 - Z I_#1 - Z_n (I_1 + I_2 + I_3)",
        "Take a source behind $Z$ in each phase, with $Z_n$ from its star point to ground.",
    )
    lines = _by_components(d, "V", meshes, "Z", "Z_n")
    d.case("With no current")
    d.assume_all(*_SYMMETRICAL, "I_1 = I_2 = I_3 = 0", why="The source is symmetrical.")
    results([line.in_terms_of("E") for line in lines])
    d.case("With no source")
    d.assume_all("E_1 = E_2 = E_3 = 0", why="Each sequence now sees an impedance of its own.")
    results(
        [
            d.assume(text).in_terms_of("Z", "Z_n", *d.each("I_#s"))
            for text in d.each("Z_#s = -\\frac{V_#s}{I_#s}")
        ]
    )


@CHAPTER.derivation("sequence-networks", "The three sequence networks")
def _networks(d: Lecture) -> None:
    d.remark(
        "Any physically symmetric network gives three equations between the six unknowns "
        "at a fault. The fault adds the other three."
    )
    meshes = d.assume_each("V_#1 = E_#1 - Z I_#1 - Z_p I_#2 - Z_q I_#3")
    d.adopt(
        "physically-symmetric",
        2,
        3,
        4,
        why="The sequence impedances are those of [physically-symmetric].",
    )
    networks = results(_by_components(d, "V", meshes, *d.each("Z_#s")))
    d.case("A symmetrical source")
    d.assume_all(*_SYMMETRICAL)
    sources = [d.transform(name).in_terms_of("E") for name in d.each("E_#s")]
    results(
        [line.substitute(*sources).drop_zeros() for line in networks],
        "It feeds the positive network alone.",
    )
    d.case("An unsymmetrical source")
    conditions = d.assume_all(
        "V_1 = 0",
        "I_2 = I_3 = 0",
        why=(
            "A connection comes from the conditions alone, so the source cannot change it. "
            "Take one phase to ground."
        ),
    )
    series = [d.consider(name).in_terms_of("I_d", using=conditions) for name in ("I_0", "I_i")]
    d.claim("The networks are in series, whatever the source.", series[0])
    current = d.consider(
        "I_d", "Each now adds its own EMF, and the six equations fix every unknown."
    )
    current.in_terms_of(*d.each("E_#s"), *d.each("Z_#s"), using=[*networks, *conditions]).result()


def _fault(
    d: Lecture, kind: str, purpose: str, why: str, zf: Node = ZERO, zg: Node = ZERO
) -> FaultWorking:
    d.remark(purpose)
    return work_fault(
        d,
        preset(kind, d.notation, zf=zf, zg=zg),
        why,
        _SERIES if kind.startswith("open") else _SHUNT,
    )


@CHAPTER.derivation("fault-lg", "One phase to ground")
def _lg(d: Lecture) -> None:
    _fault(
        d,
        "lg",
        "This is the commonest fault by far, and it sets the earth-fault relays.",
        "The faulted phase is at ground, and the other two carry no fault current.",
    )


@CHAPTER.derivation("fault-lg-impedance", "One phase to ground through an impedance")
def _lg_impedance(d: Lecture) -> None:
    _fault(
        d,
        "lg",
        "An arc or the footing of a tower adds an impedance, which the sequence current "
        "sees three times.",
        "The faulted phase now has the drop across $Z_G$.",
        zg=d.node("Z_G"),
    )


@CHAPTER.derivation("fault-ll", "Two phases together")
def _ll(d: Lecture) -> None:
    working = _fault(
        d,
        "ll",
        "With no path to ground, the zero sequence plays no part.",
        "Two phases share one voltage, and the current goes out in one and back in the other.",
    )
    d.consider(
        "I_2", "The fault current is a fixed multiple of the positive-sequence current."
    ).in_terms_of("I_d", using=working.conditions).result()


@CHAPTER.derivation("fault-ll-impedance", "Two phases through an impedance")
def _ll_impedance(d: Lecture) -> None:
    d.remark("An impedance between the two phases ends up between the two networks.")
    bolted = preset("ll", d.notation)
    fault = replace(
        bolted,
        conditions=(*d._equations("V_2 - V_3 = Z I_2"), *bolted.conditions[1:]),
        between=d.node("Z"),
    )
    work_fault(d, fault, "The two phases differ by the drop across $Z$.", _SHUNT)


@CHAPTER.derivation("fault-llg", "Two phases to ground")
def _llg(d: Lecture) -> None:
    working = _fault(
        d,
        "llg",
        "Two phases touch each other and the ground.",
        "Two phases are at ground, and the healthy one carries no fault current.",
    )
    ground = d.consider("I_2 + I_3", "The sum of the two currents flows to ground.").in_terms_of(
        "I_0", using=working.conditions
    )
    results([ground, ground.substitute(*working.currents).simplify()])
    d.refute("I_2 + I_3 = 0", "The two currents are not opposite, as they were with no ground.")


@CHAPTER.derivation("fault-llg-impedance", "Two phases to ground through impedances")
def _llg_impedance(d: Lecture) -> None:
    _fault(
        d,
        "llg",
        "Each phase reaches a common point through $Z_f$, and that point reaches ground "
        "through $Z_G$.",
        "Each faulted phase has its own drop and the common one.",
        d.node("Z_f"),
        d.node("Z_G"),
    )


@CHAPTER.derivation("fault-lll", "Three phases together")
def _lll(d: Lecture) -> None:
    _fault(
        d,
        "lll",
        "This fault is balanced, so its currents form a positive set. It usually sets the "
        "rating of a breaker.",
        "The three phases share one voltage, and nothing flows to ground.",
    )


@CHAPTER.derivation("fault-lllg", "Three phases to ground")
def _lllg(d: Lecture) -> None:
    _fault(
        d,
        "lllg",
        "Grounding the common point changes no current, since the zero network has no source.",
        "All three phases are at ground.",
    )


@CHAPTER.derivation("series-networks", "The networks at a break")
def _series(d: Lecture) -> None:
    d.remark(
        "A broken conductor is a fault in series with the line. Here $U$ is the voltage "
        "across the break, and $I$ the line current."
    )
    meshes = d.assume_each(
        "U_#1 = E_#1 - (Z_S + Z_L) I_#1 - Z_n (I_1 + I_2 + I_3)",
        "Each mesh runs through the source's side $Z_S$, the break, the load's side $Z_L$ "
        "and the neutral.",
    )
    lines = _by_components(d, "U", meshes, "Z_S", "Z_L", "Z_n")
    totals = d.assume_all(
        "Z_0 = Z_S + Z_L + 3 Z_n",
        "Z_d = Z_i = Z_S + Z_L",
        why="Name the impedance of each whole loop.",
    )
    kept = (*d.each("E_#s"), *d.each("I_#s"), *d.each("Z_#s"))
    named = [
        line.in_terms_of(*kept, using=[totals["0di".index(s)]])
        for line, s in zip(lines, d.each("#s"), strict=True)
    ]
    results(named, "The equations are those of a shunt fault, with $U$ for $V$.")


@CHAPTER.derivation("open-one", "One conductor open")
def _open_one(d: Lecture) -> None:
    _fault(
        d,
        "open1",
        "A blown fuse leaves two phases in service. The conditions are those of two phases "
        "to ground.",
        "The open phase carries nothing, and the whole ones have no voltage across the break.",
    )


@CHAPTER.derivation("open-two", "Two conductors open")
def _open_two(d: Lecture) -> None:
    _fault(
        d,
        "open2",
        "One phase is left, and its current returns by the neutral. The conditions are "
        "those of one phase to ground.",
        "Two phases carry nothing, and the whole one has no voltage across the break.",
    )


@CHAPTER.derivation("open-three", "Three conductors open")
def _open_three(d: Lecture) -> None:
    _fault(
        d,
        "open3",
        "An open breaker is the limiting case: the voltages of the source stand across it.",
        "No phase carries current.",
    )


@CHAPTER.derivation("example-fault", "Example: a ground fault on a 20 kV feeder")
def _example(d: Lecture) -> None:
    d.remark(
        "One phase of a 20 kV feeder falls to the ground. Find the fault current, and the "
        "voltages of the healthy phases."
    )
    data = {"E": "11547", "Z_d": "0.80 + j3.10", "Z_i": "0.80 + j3.10", "Z_0": "2.40 + j9.50"}
    fault = replace(
        preset("lg", d.notation),
        values={d.node(name): d.node(value) for name, value in data.items()},
    )
    currents = d.adopt(
        "fault-lg", 10, why="The formulas are those of [fault-lg]. The data are in volts and ohms."
    )
    put_in_values(
        d,
        fault,
        FaultWorking([], [], currents, d.adopt("fault-lg", 14, 15, why="")),
        per_unit=False,
    )
