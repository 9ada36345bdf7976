"""Chapter 6: faults between the phases and to ground."""

from dataclasses import replace

from symfort.catalogue.fault_method import FaultBoard
from symfort.catalogue.lecture import Lecture, Topic, right
from symfort.circuits.fault import preset
from symfort.derivation.line import Line
from symfort.figures.circuits import thevenin_networks
from symfort.formula.tree import Equation
from symfort.support.messages import say


def _opening(d: Lecture) -> None:
    d.remark("""Breakers must interrupt the largest fault current, relays must notice the smallest,
        and insulation must stand the voltages that a fault leaves on the healthy phases. Most
        faults are unbalanced, and finding these values is the chief use of symmetrical
        components.""")
    d.remark("""A fault is the one unbalanced spot in a symmetric network. Away from it the three
        sequence networks do not touch; at the fault, three conditions on the phases tie them
        together. So every fault is solved in the same four steps: state its conditions, carry them
        over to the sequences, connect the networks accordingly, and go back to the phases.""")
    d.remark("""The signs are the same throughout. A current $I$ flows out of the network and into
        the fault, and a voltage $V$ is that of a phase against ground. The load current is left
        out, so a healthy phase carries no current into the fault.""")


CHAPTER = Topic("faults", "Faults", _opening)


def by_components(d: Lecture, letter: str, meshes: list[Line], *kept: str) -> list[Line]:
    """The mesh equations of the three phases, carried over to the sequences."""
    names = (*d.each("E_#s"), *d.each("I_#s"), *kept)
    with d.aside():
        lines = (d.transform(name).substitute(*meshes) for name in d.each(f"{letter}_#s"))
        return [line.in_terms_of(*names).collect("E", "I", simplify=True) for line in lines]


def with_symmetrical_source(d: Lecture, networks: list[Line]) -> list[Line]:
    known = map(right, d.results_of("balanced-sets", 1, 2, 3))
    sources = d.assume_all(
        *map(Equation, d.nodes("E_#s"), known),
        why="A symmetrical source is a positive set. So it feeds the positive network alone.",
    )
    with d.aside():
        return [line.substitute(*sources).drop_zeros() for line in networks]


@CHAPTER.derivation("network-equivalent", "The network before the fault")
def _equivalent(d: Lecture) -> None:
    d.remark("""By Thevenin's theorem, two things describe a whole network at the place of a fault:
        its voltages with no current drawn, and its impedances with the sources at zero.""")
    meshes = d.assume_each(
        "V_#1 = E_#1 - Z I_#1 - Z_n (I_1 + I_2 + I_3)",
        "Take a source behind $Z$ in each phase, with $Z_n$ from its star point to ground.",
    )
    lines = by_components(d, "V", meshes, "Z", "Z_n")
    d.case("")
    with d.aside():
        d.assume_all("E_1 = E", "E_2 = α^2 E", "E_3 = α E", "I_1 = I_2 = I_3 = 0")
        voltages = [line.in_terms_of("E") for line in lines]
    why = """With no current, the voltages are the EMFs. Those of a symmetrical source are a
        positive set, whose first phase we call $E$."""
    d.keep(*voltages, why=why)
    d.case("")
    with d.aside():
        dead = d.assume_each("E_#s = 0")
        ratios = zip(d.each("Z_#s"), d.each("-V_#s/I_#s"), strict=True)
        named = [d.define(*pair).substitute(*lines).substitute(*dead).simplify() for pair in ratios]
    why = """With the EMFs at zero, drive a current of each sequence in turn, and divide the drop by
        it. As in [neutral-impedance:1-3], the neutral counts three times."""
    d.keep(*named, why=why)


@CHAPTER.derivation("sequence-networks", "The three sequence networks")
def _networks(d: Lecture) -> None:
    meshes = d.assume_each(
        "V_#1 = E_#1 - Z I_#1 - Z_p I_#2 - Z_q I_#3",
        """Seen from the fault, any physically symmetric network is three EMFs behind coupled
        impedances.""",
    )
    d.recall("physically-symmetric", 2, 3, 4)
    why = """In components the coupling is gone, and each sequence has its impedance from
        [physically-symmetric:2-4]."""
    networks = d.keep(*by_components(d, "V", meshes, *d.each("Z_#s")), why=why)
    d.case("")
    d.box(*with_symmetrical_source(d, networks))
    fault = preset("lg", d.notation)
    d.figure(
        thevenin_networks(d.notation, fault.sources, fault.impedances, "V"),
        "The three networks as the fault sees them. Each current flows out towards the fault.",
    )
    d.remark("""These are three equations for six unknowns, and they are the same for every fault.
        The fault supplies the other three. Note the minus signs: the negative and the zero sequence
        have no source in the network, and their voltages are largest at the fault.""")
    d.case("")
    conditions = d.assume_all(
        "V_1 = 0",
        "I_2 = I_3 = 0",
        why="""An unsymmetrical source changes little, since the conditions of a fault do not
            mention the source. Suppose that a fault imposes these.""",
    )
    with d.aside():
        series = d.consider("I_0").in_terms_of("I_d", using=conditions)
        names = (*d.each("E_#s"), *d.each("Z_#s"))
        current = d.consider("I_d").in_terms_of(*names, using=[*networks, *conditions])
    d.claim(
        """Whatever the source, the three components of the current are then equal, and those of the
        voltage sum to zero. Add the three equations of [sequence-networks:1-3]: each network merely
        brings its own EMF.""",
        series,
    )
    d.keep(current)


@CHAPTER.derivation("fault-lg", "One phase to ground")
def _lg(d: Lecture) -> None:
    d.remark("""Most faults on overhead lines are of this kind: an insulator flashes over, or a
        conductor falls. Let the fault be in the first phase.""")
    board = FaultBoard(d, preset("lg", d.notation))
    why = "That phase is at ground, and the other two carry no current into the fault."
    grounded, *healthy = d.keep(
        *d.assume_all("V_1 = 0", "I_2 = I_3 = 0", why=why), labels=[13, 11, 12]
    )
    why = "With only $I_1$ left, the weights do not matter: all three components are the same."
    equal = board.equal_components("I", healthy, why)
    loop = board.sum_of_components(
        "V", grounded, "The first phase is the plain sum of its components."
    )
    d.box(*equal, loop, labels=[2, 1, 3])
    d.remark("""One current in all three, and voltages that sum to zero: these are the laws of a
        single loop. So the three networks are in series.""")
    board.draw("One phase to ground: the three networks are in series.")
    board.connect("Now bring in the equations of the networks.")
    currents = board.in_series(equal, loop, "Add them round the loop, and solve for its current.")
    d.keep(*currents, labels=[4, 5, 6])
    total = d.transform("I_1", "The fault current is the sum of the three.").substitute(*currents)
    d.box(total.skip().simplify(), labels=[10])
    why = "Put the current back into each network to find its voltage."
    voltages = d.keep(*board.voltages(currents), why=why, labels=[7, 8, 9])
    sums = board.phases(
        "V", "23", voltages, "The healthy phases are the sums of these, each turned as usual."
    )
    why = "Every coefficient is a difference of two roots, so $j√3$ comes out."
    d.keep(*board.mirrored(sums), why=why, labels=[14, 15])
    d.remark("""Everything depends on $Z_0$, and so on how the neutral is grounded. With a small
        $Z_0$, as next to a solidly grounded transformer, this fault draws more than a three-phase
        fault. With a large one, the current is small, but the healthy phases rise towards the line
        voltage.""")


@CHAPTER.derivation("fault-lg-impedance", "One phase to ground through an impedance")
def _lg_impedance(d: Lecture) -> None:
    board = FaultBoard(d, preset("lg", d.notation, zg=d.node("Z_G")))
    why = "An arc or the footing of a tower puts an impedance $Z_G$ in the way of the current."
    drop, *healthy = d.assume_all("V_1 = Z_G I_1", "I_2 = I_3 = 0", why=why)
    d.keep(drop, *healthy, labels=[16, 11, 12])
    equal = board.equal_components("I", healthy, "")
    why = """The components of the current are equal, as in [fault-lg:1-2], so $I_1$ is a multiple
        of $I_d$."""
    loop = board.sum_of_components("V", drop, why).in_terms_of("Z_G", "I_d")
    d.keep(*equal, loop, labels=[2, 1, 3])
    d.remark("""The networks are still in series, and the loop is closed through $3 Z_G$. The three
        is easily forgotten: the loop carries only a third of the current in the real impedance.""")
    board.draw("The impedance to ground closes the loop, and counts three times.")
    with d.aside():
        board.connect("")
        currents = board.in_series(equal, loop, "")
    d.keep(
        *currents,
        why="With the networks of [sequence-networks:4-6], the loop gives its current.",
        labels=[4, 5, 6],
    )
    (total,) = d.box(*board.phases("I", "1", currents), labels=[10])
    voltages = d.keep(
        *board.voltages(currents), why="Each network then gives its voltage.", labels=[7, 8, 9]
    )
    why = "Their sums are the voltages of the healthy phases."
    d.keep(*board.mirrored(board.phases("V", "23", voltages)), why=why, labels=[14, 15])
    with d.aside():
        faulted = drop.substitute(total).simplify()
    why = """The faulted phase keeps the drop across $Z_G$. A large $Z_G$ can hide a fault from a
        relay."""
    d.keep(faulted, why=why, labels=[13])


def _opposite_currents(d: Lecture, idle: Line, back: Line, why: str) -> tuple[Line, Line, Line]:
    """With I₁ = 0 and I₃ = −I₂: I_i by I_d, I₀, and I₂ by I_d."""

    def component(s: str) -> Line:
        line = d.transform(f"I_{s}").skip().substitute(idle, back).skip()
        return line.drop_zeros().skip().collect()

    parts = d.for_sequences(component, why, shown="di" * bool(why))
    with d.aside():
        second = d.of("d", parts).solve("I_2")
        return d.of("i", parts).substitute(second).simplify(), d.of("0", parts).simplify(), second


def _across(d: Lecture, why: str) -> Line:
    line = d.consider("V_2 - V_3", why).substitute(*d.silently("V_#1")).skip()
    return line.collect(simplify=True).skip().factor_out(d.node("α^2 - α"))


def _between_phases(d: Lecture, board: FaultBoard, ties: list[Line], why: str) -> list[Line]:
    """The currents of the positive and the negative network, set against each other."""
    opposite, zero, joined = ties
    line = joined.substitute(*board.networks.values(), why=why, both_sides=True).skip()
    line = line.substitute(opposite, both_sides=True)
    with d.aside():
        positive = line.solve("I_d")
        return [positive, opposite.substitute(positive), zero]


@CHAPTER.derivation("fault-ll", "Two phases together")
def _ll(d: Lecture) -> None:
    d.remark("""Two conductors touch, clear of the ground. Let them be the second and the third, so
        that the fault is again symmetrical about the first phase.""")
    board = FaultBoard(d, preset("ll", d.notation))
    why = "The two share one voltage, and the current goes out in one and back in the other."
    joined, back, idle = d.assume_all("V_2 = V_3", "I_3 = -I_2", "I_1 = 0", why=why)
    d.keep(joined, back, idle, labels=[17, 18, 10])
    why = "The currents sum to zero, so they have no zero sequence. The other two are opposite."
    opposite, zero, second = _opposite_currents(d, idle, back, why)
    across = _across(
        d, "In the voltage between the two phases, $V_0$ cancels. This voltage is zero."
    )
    with d.aside():
        equal = across.substitute(joined, both_sides=True).solve("V_i")
    ties = d.box(opposite, zero, equal, labels=[1, (2, 6), 3])
    d.remark("""One voltage, and a current that leaves one network and enters the other: the
        positive and the negative network are in parallel. The zero network is left open.""")
    board.draw("Two phases together: two networks are in parallel, and the third is open.")
    board.connect("Now bring in the equations of the networks.")
    currents = _between_phases(
        d, board, ties, "Set the two voltages equal, and solve for the current."
    )
    d.keep(*currents[:2], labels=[4, 5])
    d.keep(second, why="The fault current is a fixed multiple of $I_d$.", labels=[16])
    d.box(*board.phases("I", "23", currents), labels=[11, 12])
    voltages = d.keep(
        *board.voltages(currents), why="Each network then gives its voltage.", labels=[7, 8, 9]
    )
    d.keep(
        *board.phases("V", "123", voltages),
        why="Their sums are the phase voltages.",
        labels=[13, 14, 15],
    )
    d.remark("""Where $Z_i = Z_d$, the current is $√3/2$ times that of a three-phase fault, and the
        healthy phase keeps its voltage. The faulted phases are not at zero: they meet at half of
        it, with the opposite sign.""")


@CHAPTER.derivation("fault-ll-impedance", "Two phases through an impedance")
def _ll_impedance(d: Lecture) -> None:
    why = "Let two phases be joined by an arc, with the impedance $Z$."
    drop, back, idle = d.assume_all("V_2 - V_3 = Z I_2", "I_3 = -I_2", "I_1 = 0", why=why)
    d.keep(drop, back, idle, labels=[16, 17, 10])
    conditions = tuple(line._equation for line in (drop, idle, back))
    board = FaultBoard(
        d, replace(preset("ll", d.notation), conditions=conditions, between=d.node("Z"))
    )
    opposite, zero, second = _opposite_currents(d, idle, back, "")
    with d.aside():
        across = _across(d, "").swap_sides().substitute(drop).substitute(second)
    d.reason(
        """The currents are still related by [fault-ll:16]. Write both sides of the first condition
        in components."""
    )
    across = across.simplify().skip().swap_sides().skip().simplify()
    with d.aside():
        shifted = across.solve("V_i")
    why = "The common factor cancels. So $Z$ stands between the two networks, and counts only once."
    ties = d.keep(opposite, zero, shifted, why=why, labels=[1, (2, 6), 3])
    board.draw("The impedance between the phases stands between the two networks.")
    with d.aside():
        board.connect("")
        currents = _between_phases(d, board, ties, "")
    d.keep(
        *currents[:2],
        why="With the networks of [sequence-networks:4-6], the loop gives its current.",
        labels=[4, 5],
    )
    d.box(*board.phases("I", "23", currents), labels=[11, 12])
    voltages = d.keep(
        *board.voltages(currents),
        why="The voltages of the networks follow, and then those of the phases.",
        labels=[7, 8, 9],
    )
    d.keep(*board.phases("V", "123", voltages), labels=[13, 14, 15])


def over_denominator(board: FaultBoard) -> str:
    return say("With {name} for short, the three currents are these.", name=board.denominator)


def common_voltage(
    d: Lecture, board: FaultBoard, currents: list[Line], equal: list[Line]
) -> list[Line]:
    """The one voltage of three networks in parallel, for each sequence."""
    with d.aside():
        negative = board.networks["i"].substitute(*currents).simplify()
        positive = equal[1].swap_sides().substitute(negative)
        return [positive, negative, equal[0].substitute(positive)]


@CHAPTER.derivation("fault-llg", "Two phases to ground")
def _llg(d: Lecture) -> None:
    d.remark(
        """Two phases touch each other and the ground, and the healthy one carries no current into
        the fault."""
    )
    board = FaultBoard(d, preset("llg", d.notation))
    why = "These are the conditions of one phase to ground, with voltages and currents exchanged."
    *grounded, idle = d.keep(
        *d.assume_all("V_2 = V_3 = 0", "I_1 = 0", why=why), labels=[14, 15, 10]
    )
    equal = board.equal_components(
        "V", grounded, "With only $V_1$ left, its three components are the same."
    )
    node = board.sum_of_components(
        "I", idle, "The components of the current add up to the first phase."
    )
    d.box(*equal, node, labels=[3, 2, 1])
    d.remark("""One voltage on all three, and currents that sum to zero: these are the laws of a
        single node. So the three networks are in parallel.""")
    board.draw("Two phases to ground: the three networks are in parallel.")
    board.connect("Now bring in the equations of the networks.")
    currents = board.in_parallel(
        ("Z_d", "Z_i", "Z_0"),
        (
            "The source sees $Z_d$ in series with the other two in parallel.",
            """Its current comes back through those two, against their arrows. It divides as any
            current does: each branch takes the share of the other's impedance.""",
        ),
    )
    d.box(*currents, why=over_denominator(board), labels=[4, 5, 6])
    sums = board.phases("I", "23", currents, "Their sums are the currents in the faulted phases.")
    d.keep(*board.mirrored(sums), labels=[11, 12])
    with d.aside():
        ground = d.consider("I_2 + I_3").in_terms_of("I_0", using=[idle])
        in_full = ground.substitute(*currents).simplify()
    why = "These are not opposite, as they were with no ground. Their sum flows into the ground."
    d.keep(ground, in_full, why=why, labels=[16, 17])
    voltages = common_voltage(d, board, currents, equal)
    why = """The common voltage is the drop across $Z_i$, and the healthy phase has three times as
        much."""
    d.keep(*voltages, *board.phases("V", "1", voltages), why=why, labels=[7, 8, 9, 13])
    with d.aside():
        _, *data = d.assume_all(
            r"E = 11547 \text{V}", r"Z_d = Z_i = j3 \,\Omega", r"Z_0 = j9 \,\Omega"
        )
    d.deny(
        "I_2 + I_3 = 0",
        say(
            """On a 20 kV feeder with {positive}, the same $Z_i$ and {zero}, each faulted phase
            carries {phase}, and the ground {ground}. As $Z_0$ grows, the ground current fades, and
            the fault becomes one between two phases.""",
            positive=data[0],
            zero=data[2],
            phase=d.number("|I_2|", "kA"),
            ground=d.number("|I_2 + I_3|", "kA"),
        ),
    )


@CHAPTER.derivation("fault-llg-impedance", "Two phases to ground through impedances")
def _llg_impedance(d: Lecture) -> None:
    board = FaultBoard(d, preset("llg", d.notation, zf=d.node("Z_f"), zg=d.node("Z_G")))
    *drops, idle = d.assume_all(
        "V_2 = Z_f I_2 + Z_G (I_2 + I_3)",
        "V_3 = Z_f I_3 + Z_G (I_2 + I_3)",
        "I_1 = 0",
        why="""Each faulted phase reaches a common point through $Z_f$, and that point reaches
            ground through $Z_G$.""",
    )
    d.keep(*drops, idle, labels=[16, 17, 10])
    with d.aside():
        node = board.sum_of_components("I", idle)
        behind = d.assume_each("V'_#1 = V_#1 - Z_f I_#1 - Z_G (I_1 + I_2 + I_3)")
        kept = (*d.each("V_#s"), *d.each("I_#s"), "Z_f", "Z_G")
        parts = {
            s: d.transform(f"V'_{s}")
            .in_terms_of(*kept, using=behind)
            .collect("V", "I", simplify=True)
            for s in "di0"
        }
        equal = [d.equate(parts[s].swap_sides(), parts["d"].swap_sides()) for s in "i0"]
    why = """Count these impedances as part of the network: $Z_f$ in each phase, and $Z_G$ in the
        neutral. Behind them the fault is a solid one, so the voltages there have equal
        components."""
    d.keep(node, *equal, why=why, labels=[1, 2, 3])
    board.draw("Each branch takes $Z_f$, and the zero-sequence branch $3 Z_G$ as well.")
    with d.aside():
        board.connect("")
    why = "So the networks of [sequence-networks:4-6] are in parallel again, with longer branches."
    branches = [
        d.define("Z'_d", "Z_d + Z_f", why),
        d.define("Z'_i", "Z_i + Z_f"),
        d.define("Z'_0", "Z_0 + Z_f + 3 Z_G"),
    ]
    with d.aside():
        currents = board.in_parallel(("Z'_d", "Z'_i", "Z'_0"), ("", ""))
    d.box(*currents, why=over_denominator(board), labels=[4, 5, 6])
    faulted = d.keep(*board.mirrored(board.phases("I", "23", currents)), labels=[11, 12])
    why = "The voltages are those of the networks themselves, on the near side of the impedances."
    voltages = d.keep(*board.voltages(currents), why=why, labels=[7, 8, 9])
    with d.aside():
        names = ("E", "D", "Z_G", *d.each("Z'_#s"))
        healthy = d.consider("V_1").in_terms_of(
            *names, using=[*equal, node, *voltages[1:], *currents[1:], *branches]
        )
        others = board.mirrored([drop.substitute(*faulted).simplify() for drop in drops])
    d.keep(healthy, *others, labels=[13, 14, 15])


def _balanced_fault(d: Lecture, board: FaultBoard, shorted: list[Line]) -> list[Line]:
    """The currents of the networks that are shorted, each on itself."""
    with d.aside():
        board.connect("")
        pairs = zip(board.networks.items(), shorted, strict=False)
        return [line.substitute(zero, both_sides=True).solve(f"I_{s}") for (s, line), zero in pairs]


@CHAPTER.derivation("fault-lll", "Three phases together")
def _lll(d: Lecture) -> None:
    board = FaultBoard(d, preset("lll", d.notation))
    why = """This fault is rare, but it usually sets the rating of a breaker. The three phases share
        one voltage, and nothing flows to ground."""
    *joined, total = d.assume_all("V_2 = V_1", "V_3 = V_1", "I_1 + I_2 + I_3 = 0", why=why)
    shorted = d.for_each(
        "di",
        lambda s: d.transform(f"V_{s}").skip().substitute(*joined).skip().collect().simplify(),
        """Three equal voltages are of zero sequence alone, and currents that sum to zero have no
        zero sequence.""",
    )
    with d.aside():
        zero = d.transform("I_0").substitute(total).drop_zeros()
    d.keep(*shorted, zero, labels=[(2, 7), (3, 8), (1, 6)])
    d.remark(
        "So the positive and the negative network are each shorted, and the zero network is open."
    )
    board.draw("Three phases together: the networks do not touch each other.")
    currents = _balanced_fault(d, board, shorted)
    with d.aside():
        voltage = board.networks["0"].substitute(zero).simplify()
    why = "Of the networks in [sequence-networks:4-6], only the positive one has a source."
    d.keep(*currents, voltage, why=why, labels=[4, 5, 9])
    why = "The currents are a positive set, as the one-phase calculation would have told us."
    d.box(*board.phases("I", "123", [*currents, zero]), why=why, labels=[10, 11, 12])
    why = "The common point is at the potential of the ground, though it does not touch it."
    d.keep(*board.phases("V", "123", [*shorted, voltage]), why=why, labels=[13, 14, 15])


@CHAPTER.derivation("fault-lllg", "Three phases to ground")
def _lllg(d: Lecture) -> None:
    board = FaultBoard(d, preset("lllg", d.notation))
    why = "A breaker is closed while the grounding clamps are still on the line."
    grounded = d.keep(*d.assume_all("V_1 = V_2 = V_3 = 0", why=why), labels=[13, 14, 15])
    with d.aside():
        shorted = [d.transform(f"V_{s}").substitute(*grounded).simplify() for s in "di0"]
    why = "Now all three components vanish, so all three networks are shorted."
    d.keep(*shorted, why=why, labels=[(1, 7), (2, 8), (3, 9)])
    board.draw("Three phases to ground: each network is shorted.")
    why = """But in [sequence-networks:4-6] the zero network has no source, so it still carries
        nothing."""
    currents = d.keep(*_balanced_fault(d, board, shorted), why=why, labels=[4, 5, 6])
    why = "The currents are those of the fault without ground."
    d.keep(*board.phases("I", "123", currents), why=why, labels=[10, 11, 12])
