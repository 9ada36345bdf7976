"""Chapter 5: power."""

from symfort.catalogue.lecture import Lecture, Topic, right
from symfort.circuits.relations import complex_power, fluctuating_power
from symfort.figures.phasors import stars
from symfort.formula import build
from symfort.formula.tree import J, contains, ungrouped
from symfort.support.messages import say


def _opening(d: Lecture) -> None:
    d.remark("""Power is a product, and products mix the sequences. So we might fear nine terms, one
        for each voltage with each current. This chapter shows that only three of them carry power
        on average: the power of an unbalanced system is that of its three balanced ones, added up.
        The mixed terms are not lost. They make the power pulsate, which is what shakes a machine
        on an unbalanced supply.""")
    angles = {"0": (0.5 + 0.3j, 0.5 - 0.4j), "d": (1, 0.7 - 0.4j), "i": (0.2 + 0.6j, 0.6 + 0.1j)}
    titles = {"0": say("zero"), "d": say("positive"), "i": say("negative")}
    panels = [
        (titles[s], [(d.node(f"V_{s}"), angles[s][0]), (d.node(f"I_{s}"), angles[s][1])])
        for s in d.each("#s")
    ]
    d.figure(
        stars(d.notation, panels), "Each sequence has its own angle between voltage and current."
    )


CHAPTER = Topic("power", "Power", _opening)


@CHAPTER.derivation("complex-power", "Complex power")
def _complex(d: Lecture) -> None:
    why = """The complex power is the sum of those of the three phases. We call it $N$, since $𝐒$ is
        the matrix of the transform. There are three ways to bring it into components."""
    power = d.define("N", complex_power(d.nodes("V_#1"), d.nodes("I_#1")), why)
    d.keep(power, labels=[3])
    d.case("By expansion")
    with d.aside():
        conjugates = [
            d.consider(f"I_{s}^*")
            .substitute(d.component(f"I_{s}"))
            .conjugate_terms()
            .reduce_powers()
            for s in d.each("#s")
        ]
    why = """Write each voltage by its components, and gather them. Each bracket is then the
        conjugate of the formula for one component of the current."""
    line = power.substitute(*d.silently("V_#1"), why=why).skip().collect("V")
    d.box(line.recognise(*conjugates).skip().simplify())
    d.case("By matrices")
    (matrix,) = d.recall("determinant", 4)
    row, currents = build.matrix([d.nodes("V_#s")]), build.column(d.nodes("I_#s^*"))
    whole = d.consider(
        "N",
        """The power is the row of the voltages times the column of the conjugate currents. Each is
        $𝐒$ times its components, so a product of two matrices comes between them.""",
    )
    whole = whole.rewrite(build.juxtapose(row, d.node("𝐒^T 𝐒^*"), currents))
    with d.aside():
        core = d.consider("𝐒^T 𝐒^*").substitute(matrix).simplify()
    d.keep(core, why="By [inverse:3], that product is a multiple of the identity.")
    with d.aside():
        known = core.swap_sides()
    line = d.consider("N", "So the mixed products drop out.").substitute(whole).skip()
    line.recognise(known).skip().simplify()
    d.case("As a product of two sets")
    d.assume_each("J_#1 = I_#1^*", "Let $J$ be the set of the conjugate currents.")
    d.assume_each(
        "N_#1 = V_#1 J_#1", "The powers of the three phases form a set too, a product of two."
    )
    with d.aside():
        (product,) = d.apply("phasewise-product", d.of("0", (1, 2, 3)), P="N", U="J")
        crossed = d.apply("conjugate", 1, 2, 3, B="J", A="I")
    total = d.consider(
        "N",
        """Their sum needs only their zero sequence. By [phasewise-product:1-3], that pairs positive
        with negative, and conjugating crosses them back, by [conjugate:1-3].""",
    )
    total = total.rewrite("N_1 + N_2 + N_3").recognise(d.component("N_0"))
    total.substitute(product).substitute(*crossed).skip().simplify()


@CHAPTER.derivation("active-reactive-power", "Active and reactive power")
def _active(d: Lecture) -> None:
    why = """The active power is the real part of the complex power, and the reactive power its
        imaginary part."""
    parts = [d.define("P", r"\Re(N)", why), d.define("Q", r"\Im(N)")]
    d.case("")
    (power,) = d.recall("complex-power", 1)
    with d.aside():
        angles = d.assume_each("V_#s I_#s^* = |V_#s| |I_#s| e^{j φ_#s}")
        whole = power.substitute(*angles).trigonometric().expand()
        terms = build.terms(ungrouped(right(whole)))
        real = [term for term in terms if not contains(term, J)]
        imaginary = [
            build.multiply(*(factor for factor in build.factors(term) if factor != J))
            for term in terms
            if contains(term, J)
        ]
        both = zip(parts, (real, imaginary), strict=True)
        lines = [line.rewrite(build.add(*own)) for line, own in both]
    why = say(
        """Let each current lag the voltage of its sequence by an angle of its own, so that {angle}.
        Then split [complex-power:1] by Euler's formula.""",
        angle=d.of("d", angles),
    )
    d.box(*lines, why=why)
    d.remark("Each sequence has the powers of a balanced system, and they simply add.")
    d.case("")
    d.assume("I_1 + I_2 + I_3 = 0", "On three wires there is no star point to measure from.")
    moved = d.assume_each("U_#1 = V_#1 + W", "So measure the voltages from any point at all.")
    line = d.consider(
        complex_power(d.nodes("U_#1"), d.nodes("I_#1")),
        "The shift $W$ is multiplied by the sum of the currents, and drops out.",
    )
    line = line.substitute(*moved).skip().collect("W")
    (line,) = d.keep(line.in_terms_of("V_d", "V_i", "I_d", "I_i"))
    d.claim(
        """Neither power depends on the point. We may even choose one of the lines, and that is why
        two wattmeters are enough.""",
        line,
    )
    d.case("")
    with d.aside():
        squares = d.consider("P^2 + Q^2").substitute(*parts).simplify()
        apparent = d.equate(d.consider("|N|^2").rewrite(right(squares)), squares)
    d.keep(apparent, why="The modulus of the complex power is the apparent power.")
    why = """The power factor is the share of it that does work. With unbalance, it is not the
        cosine of the angle in any one phase or sequence."""
    d.keep(d.define("λ", "P/|N|", why))


@CHAPTER.derivation("fluctuating-power", "Fluctuating power")
def _fluctuating(d: Lecture) -> None:
    d.remark("""The power of one phase pulsates at twice the frequency. In a balanced system the
        three pulsations cancel. What is left of them in an unbalanced one?""")
    voltages, currents = d.nodes("V_#1"), d.nodes("I_#1")
    with d.aside():
        pulsating = d.define("F", fluctuating_power(voltages, currents))
    d.case("")
    with d.aside():
        waves = d.assume_each(r"v_#1 = √2 \Re(V_#1 e^{jωt})")
        waves += d.assume_each(r"i_#1 = √2 \Re(I_#1 e^{jωt})")
        d.define("P", build.call("re", complex_power(voltages, currents)))
    d.consider(
        "v_1 i_1",
        say(
            """A phasor stands for the wave {wave}. A real part is half the sum of a number and its
            conjugate, so the product of two waves has a steady term and one that turns twice as
            fast.""",
            wave=waves[0],
        ),
    ).rewrite(r"\Re(V_1 I_1^*) + \Re(V_1 I_1 e^{j2ωt})")
    with d.aside():
        instant = d.define("p", "v_1 i_1 + v_2 i_2 + v_3 i_3").rewrite(r"P + \Re(F e^{j2ωt})")
    added = say(
        """Add the three phases to get the power $p$ at each instant. The steady terms make the
        active power $P$. The others make the fluctuating power {sum}, which has no conjugates.""",
        sum=pulsating,
    )
    d.box(instant, why=added)
    d.case("")
    why = """As for the complex power, write each voltage by its components. Without the conjugate,
        the bracket beside $V_d$ is the formula for $I_i$."""
    line = pulsating.substitute(*d.silently("V_#1"), why=why).skip().collect("V")
    (line,) = d.box(line.recognise(*d.silently("I_#s")).skip().simplify())
    balanced = d.assume_all(
        "V_0 = V_i = 0",
        "I_0 = I_i = 0",
        why="With voltages and currents of positive sequence alone, every term vanishes.",
    )
    d.keep(line.substitute(*balanced).skip().drop_zeros())
    d.remark("""That is the great merit of three phases: a balanced machine has a steady torque. A
        negative-sequence current spoils it even on a perfect supply, through the term $V_d
        I_i$.""")


@CHAPTER.derivation("example-power", "Example: a motor on an unbalanced supply")
def _example(d: Lecture) -> None:
    data = d.assume_all(
        r"V_d = 228∠0° \text{V}",
        r"V_i = 9∠40° \text{V}",
        "V_0 = 0",
        why="A motor on three wires has these components of voltage.",
    )
    data += d.assume_all(
        r"I_d = 52∠-31° \text{A}",
        r"I_i = 12∠-28° \text{A}",
        "I_0 = 0",
        why="It draws these currents. Find its complex power, and how much its power pulsates.",
    )
    (power,) = d.recall("complex-power", 1)
    line = power.substitute(*data, why="Use [complex-power:1].").skip().drop_zeros()
    d.keep(line.evaluate("kVA", polar=False, digits=3))
    (pulsating,) = d.recall("fluctuating-power", 2)
    line = pulsating.substitute(*data, why="For the pulsation, use [fluctuating-power:2].").skip()
    d.keep(line.drop_zeros().evaluate("kVA", digits=3))
    d.remark(
        say(
            """The negative sequence carries almost none of the mean power, and what it does carry
            only heats the rotor. But it makes the power swing by {swing} of its mean, at twice the
            frequency of the supply.""",
            swing=right(d.number(r"|F|/\Re(N)", "%", digits=2)),
        )
    )


@CHAPTER.summary
def _summary(d: Lecture) -> None:
    why = "The mean power pairs each voltage with the current of its own sequence."
    d.restate("complex-power", 1, why=why)
    why = "The pulsation at twice the frequency pairs the positive with the negative sequence."
    d.restate("fluctuating-power", 2, why=why)
    d.remark("On three wires the zero sequence plays no part in either.")


@CHAPTER.exercises
def _exercises(d: Lecture) -> None:
    def powers() -> None:
        d.define("N", complex_power(d.nodes("V_#1"), d.nodes("I_#1")))
        d.define("F", fluctuating_power(d.nodes("V_#1"), d.nodes("I_#1")))

    with d.working():
        powers()
        supply, *_ = d.assume_all(r"V_1 = 230 \text{V}", "V_2 = α^2 V_1", "V_3 = α V_1")
        load, *_ = d.assume_all(r"I_1 = 10 \text{A}", "I_2 = I_3 = 0")
        mean, swing = (d.number(name, "kVA") for name in "NF")
    d.exercise(
        say(
            """A symmetrical supply with {supply} feeds one resistor, which draws {load}. Find $N$
            and $F$ from the components.""",
            supply=supply,
            load=load,
        ),
        say(
            "{first} and {second}: the power falls to zero twice in a period.",
            first=mean,
            second=swing,
        ),
    )
    with d.working():
        d.adopt("complex-power", 1)
        data = d.assume_all(
            r"V_d = 230 \text{V}",
            r"I_d = 20∠-30° \text{A}",
            r"V_i = 10 \text{V}",
            r"I_i = 6∠-60° \text{A}",
            "V_0 = I_0 = 0",
        )
        active, reactive = d.number(r"\Re(N)", "kW"), d.number(r"\Im(N)", "kvar")
    d.exercise(
        say(
            "A load on three wires has {first}, {second}, {third} and {fourth}. Find $P$ and $Q$.",
            first=data[0],
            second=data[1],
            third=data[2],
            fourth=data[3],
        ),
        say("{first} and {second}.", first=right(active), second=right(reactive)),
    )
    with d.working():
        powers()
        d.assume_all("V_1 = E", "V_2 = α^2 E", "V_3 = α E", "I_1 = J", "I_2 = α J", "I_3 = α^2 J")
        mean, swing = (d.consider(name).in_terms_of("E", "J") for name in "NF")
    d.exercise(
        """The voltages are a positive set with $V_1 = E$, and the currents a negative set with
        $I_1 = J$. Find $N$ and $F$.""",
        say("{first} and {second}: the power only swings to and fro.", first=mean, second=swing),
    )
