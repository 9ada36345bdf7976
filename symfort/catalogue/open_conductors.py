"""Chapter 6, second part: open conductors, and the close of the chapter."""

from symfort.catalogue.fault_method import FaultBoard
from symfort.catalogue.faults import (
    CHAPTER,
    by_components,
    common_voltage,
    over_denominator,
    with_symmetrical_source,
)
from symfort.catalogue.lecture import Lecture, right
from symfort.circuits.fault import preset
from symfort.support.messages import say


@CHAPTER.derivation("series-networks", "The networks at a break")
def _series(d: Lecture) -> None:
    d.remark("""A broken conductor or a blown fuse is a fault in series with the line. Now $I$ is
        the line current, from the source to the load, and $U$ is the voltage across the break, in
        the same direction.""")
    meshes = d.assume_each(
        "U_#1 = E_#1 - (Z_S + Z_L) I_#1 - Z_n (I_1 + I_2 + I_3)",
        """Each mesh runs through the source's side $Z_S$, the break, the load's side $Z_L$ and the
        neutral.""",
    )
    lines = by_components(d, "U", meshes, "Z_S", "Z_L", "Z_n")
    why = """Seen from the break, the two sides are in series. So each sequence impedance is now
        that of the whole loop, load included."""
    totals = {
        "0": d.define("Z_0", "Z_S + Z_L + 3 Z_n", why),
        "d": d.define("Z_d", "Z_S + Z_L"),
        "i": d.define("Z_i", "Z_S + Z_L"),
    }
    with d.aside():
        named = [line.recognise(totals[s]) for line, s in zip(lines, d.each("#s"), strict=True)]
    d.keep(
        *named, why="In components, the equations are those of any other fault, with $U$ for $V$."
    )
    d.box(*with_symmetrical_source(d, named))


@CHAPTER.derivation("open-one", "One conductor open")
def _open_one(d: Lecture) -> None:
    board = FaultBoard(d, preset("open1", d.notation))
    why = (
        "The open phase carries nothing, and the two intact ones have no voltage across the break."
    )
    idle, *whole = d.keep(*d.assume_all("I_1 = 0", "U_2 = U_3 = 0", why=why), labels=[10, 14, 15])
    with d.aside():
        equal = board.equal_components("U", whole, "")
        node = board.sum_of_components("I", idle)
    why = """These are the conditions of two phases to ground, which gave [fault-llg:1-3]. So the
        three networks are in parallel, across the break."""
    d.keep(*equal, node, why=why, labels=[3, 2, 1])
    board.draw("One conductor open: the three networks are in parallel across the break.")
    with d.aside():
        board.connect("")
        currents = board.in_parallel(("Z_d", "Z_i", "Z_0"), ("", ""))
    d.box(*currents, why=over_denominator(board), labels=[4, 5, 6])
    why = """The line currents and the voltage across the break follow from these and
        [series-networks:4-6]."""
    d.keep(*board.mirrored(board.phases("I", "23", currents)), why=why, labels=[11, 12])
    voltages = common_voltage(d, board, currents, equal)
    d.keep(*voltages, *board.phases("U", "1", voltages), labels=[7, 8, 9, 13])
    d.remark("""Since the impedances include the load, the currents are about as large as load
        currents, and an overcurrent relay may not notice. But a motor with no neutral now draws as
        much negative sequence as positive, and overheats.""")


@CHAPTER.derivation("open-two", "Two conductors open")
def _open_two(d: Lecture) -> None:
    board = FaultBoard(d, preset("open2", d.notation))
    why = "Two phases carry nothing, and the intact one has no voltage across the break."
    *idle, whole = d.keep(*d.assume_all("I_2 = I_3 = 0", "U_1 = 0", why=why), labels=[11, 12, 13])
    with d.aside():
        equal = board.equal_components("I", idle, "")
        loop = board.sum_of_components("U", whole)
    why = """These are the conditions of one phase to ground, which gave [fault-lg:1-3]. So the
        three networks are in series."""
    d.keep(*equal, loop, why=why, labels=[2, 1, 3])
    board.draw("Two conductors open: the three networks are in series.")
    with d.aside():
        board.connect("")
        currents = board.in_series(equal, loop, "")
    d.keep(
        *currents,
        why="With the networks of [series-networks:4-6], the loop gives its current.",
        labels=[4, 5, 6],
    )
    d.box(*board.phases("I", "1", currents), labels=[10])
    why = "Each network then gives its voltage, and their sums stand across the two breaks."
    voltages = d.keep(*board.voltages(currents), why=why, labels=[7, 8, 9])
    d.keep(*board.mirrored(board.phases("U", "23", voltages)), labels=[14, 15])
    d.remark(
        "The current returns by the neutral. Without one, $Z_0$ is infinite and nothing flows."
    )


@CHAPTER.derivation("open-three", "Three conductors open")
def _open_three(d: Lecture) -> None:
    board = FaultBoard(d, preset("open3", d.notation))
    why = "An open breaker is the limiting case, and a check on the method."
    idle = d.keep(*d.assume_all("I_1 = I_2 = I_3 = 0", why=why), labels=[10, 11, 12])
    with d.aside():
        currents = [d.transform(f"I_{s}").substitute(*idle).simplify() for s in "di0"]
        board.connect("")
    d.keep(*currents, why="All three networks are open.", labels=[(1, 4), (2, 5), (3, 6)])
    board.draw("Three conductors open: each network is open too.")
    why = "With no drops in [series-networks:4-6], the EMFs of the source stand across the break."
    voltages = d.keep(*board.voltages(currents), why=why, labels=[7, 8, 9])
    d.keep(*board.phases("U", "123", voltages), labels=[13, 14, 15])


@CHAPTER.derivation("example-fault", "Example: a ground fault on a 20 kV feeder")
def _example(d: Lecture) -> None:
    d.remark("""One phase of a 20 kV feeder falls to the ground. Find the fault current, and the
        voltages of the healthy phases.""")
    data = d.assume_all(
        r"E = 11547 \text{V}",
        r"Z_d = (0.8 + j3.1) \,\Omega",
        r"Z_i = (0.8 + j3.1) \,\Omega",
        r"Z_0 = (2.4 + j9.5) \,\Omega",
        why="The EMF is the phase voltage, and the impedances are those seen from the fault.",
    )
    current, *healthy = d.recall("fault-lg", 10, 14, 15)
    line = current.substitute(*data, why="The networks are in series, so use [fault-lg:10].")
    d.keep(line.evaluate("kA", digits=3))
    with d.aside():
        voltages = [line.substitute(*data).evaluate("kV", digits=3) for line in healthy]
    d.keep(*voltages, why="The healthy phases follow from [fault-lg:14-15].")
    d.remark(
        say(
            """A three-phase fault here would draw {balanced}, so a relay set for that could miss
            this one. And the healthy phases rise to {rise} times their normal voltage, which the
            surge arresters must stand until the fault is cleared.""",
            balanced=right(d.number("|E/Z_d|", "kA")),
            rise=right(d.number("|V_2/E|")),
        )
    )


@CHAPTER.summary
def _summary(d: Lecture) -> None:
    why = "The network gives the same three equations for every fault."
    d.restate("sequence-networks", 4, 5, 6, why=why)
    d.restate("fault-lg", 10, why="One phase to ground puts the three networks in series.")
    d.restate(
        "fault-ll", 11, why="Two phases together put the positive and the negative one in parallel."
    )
    d.restate("fault-lll", 10, why="A three-phase fault shorts the positive network alone.")
    d.remark("""Two phases to ground put all three in parallel, and the current divides as in
        [fault-llg:4-6]. The zero network takes part only where there is a path to ground, and an
        impedance in that path counts three times. One open conductor is solved like two phases to
        ground, and two open conductors like one.""")


@CHAPTER.exercises
def _exercises(d: Lecture) -> None:
    def generator() -> None:
        d.assume_all("E = 1", "Z_d = j/5", "Z_i = j/5", "Z_0 = j/20")

    def current(id: str, label: int, name: str) -> object:
        with d.working():
            d.adopt(id, label)
            generator()
            return right(d.number(f"|{name}|", "pu"))

    d.exercise(
        """A solidly grounded generator has $E = 1$, $Z_d = Z_i = j0.2$ and $Z_0 = j0.05$ per unit.
        Find the current of a fault at its terminals: of three phases, of two, and of one to
        ground.""",
        say(
            "{three}, {two} and {one}. The ground fault is the worst.",
            three=current("fault-lll", 10, "I_1"),
            two=current("fault-ll", 11, "I_2"),
            one=current("fault-lg", 10, "I_1"),
        ),
    )
    with d.working():
        d.adopt("fault-lg-impedance", 10)
        generator()
        d.assume("I_1 = E/Z_d")
        reactor = d.number("Z_G", "pu")
    d.exercise(
        """A reactor between its star point and ground acts like $Z_G$. Which one brings the ground
        fault down to the current of the three-phase fault?""",
        say("{reactor}, which makes the three impedances in the loop equal.", reactor=reactor),
    )
    with d.working():
        d.adopt("sequence-networks", 4, 5, 6)
        d.assume_all("V_2 = 0", "I_1 = I_3 = 0")
        turned = [d.consider(name).in_terms_of("I_d") for name in ("I_0", "I_i")]
        total = d.consider("I_2").in_terms_of("E", *d.each("Z_#s"))
    d.exercise(
        "Repeat the fault of one phase to ground with the second phase faulted. What changes?",
        say(
            "Only the angles: {zero}, {negative} and {total}.",
            zero=turned[0],
            negative=turned[1],
            total=total,
        ),
    )
