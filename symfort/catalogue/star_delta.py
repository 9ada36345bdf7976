"""Chapter 3: star and delta."""

from collections.abc import Sequence

from symfort.catalogue.lecture import Lecture, Topic, right
from symfort.circuits.relations import star_to_delta
from symfort.derivation.line import Line
from symfort.figures.circuits import delta_load, star_delta_windings
from symfort.figures.triangles import opposite_sides
from symfort.formula.build import factors, terms
from symfort.formula.tree import ungrouped
from symfort.support.messages import say


def _opening(d: Lecture) -> None:
    d.remark("""Often we cannot measure what we want to know. A three-wire supply offers no star
        point to measure from, and the branches of a delta are hidden inside the machine. What we
        can reach are differences: line voltages are differences of phase voltages, and line
        currents are differences of the currents in a delta.""")
    d.remark("""This chapter shows that a difference always does the same thing. It removes the zero
        sequence, multiplies the other two by $√3$, and turns them by equal angles in opposite
        directions. That one fact also explains the star-delta transformer.""")


CHAPTER = Topic("star-delta", "Star and delta", _opening)


def _of_differences(s: str, line: Line, differences: Sequence[Line], component: Line) -> Line:
    """Gather each member, take out the factor of the first, and recognise what is left."""
    line = line.substitute(*differences).expand().skip().collect()
    if s == "0":
        return line.simplify()
    first = terms(ungrouped(factors(right(line))[-1]))[0]
    return line.factor_out(factors(first)[0]).recognise(component)


def _line_voltages(d: Lecture, why: str) -> list[Line]:
    return d.assume_each("U_{#1#2} = U_#1 - U_#2", why)


def _line_currents(d: Lecture, why: str) -> list[Line]:
    return d.assume_each("I_#1 = I_{#1#2} - I_{#3#1}", why)


@CHAPTER.derivation("line-voltages-opposite", "Line voltages named by the opposite corner")
def _opposite(d: Lecture) -> None:
    def component(s: str, sides: list[Line]) -> Line:
        line = _of_differences(s, d.transform(f"B_{s}").skip(), sides, d.component(f"A_{s}"))
        return line.simplify()

    def way_back(lines: list[Line]) -> list[Line]:
        with d.aside():
            return [d.of(s, lines).solve(f"A_{s}") for s in "di"]

    d.case("")
    sides = d.assume_each(
        "B_#1 = A_#2 - A_#3",
        """The tips of three phase voltages $A$ span the triangle of the line voltages $B$. Name
        each side by the corner that it faces.""",
    )
    d.figure(
        opposite_sides(d.notation, "A", "B"),
        "In a positive set, each side lags the phase that faces it by a right angle.",
    )
    lines = d.for_sequences(
        lambda s: component(s, sides),
        """Put the differences into the formula for $B_d$, and gather each phase. The three brackets
        are one number, turned by 120 degrees each time. Take it out, and what is left is $A_d$.""",
        """The negative sequence goes likewise, with the opposite sign. In the zero sequence, every
        phase cancels.""",
    )
    d.box(*lines)
    why = """So the line voltages give back the positive and the negative sequence of the phases.
        They say nothing of $A_0$."""
    d.keep(*way_back(lines), why=why)
    d.case("")
    sides = d.assume_each(
        "B_#1 = A_#3 - A_#2",
        "Some books run the sides the other way round. Then every sign turns, so check before use.",
    )
    lines = d.keep(*d.for_sequences(lambda s: component(s, sides), shown=""))
    d.keep(*way_back(lines))


@CHAPTER.derivation("line-voltages-adjacent", "Line voltages named by their two ends")
def _adjacent(d: Lecture) -> None:
    sides = _line_voltages(d, "More often a line voltage is named by the two phases that it joins.")
    with d.aside():
        components = d.name_components("U_{Δ#s}", "U_{#1#2}")

    def component(s: str) -> Line:
        line = d.consider(f"U_{{Δ{s}}}").substitute(d.of(s, components))
        return _of_differences(s, line, sides, d.component(f"U_{s}")).polar()

    d.box(
        *d.for_sequences(
            component,
            """A delta in the index marks the components of this set. Gather each phase, and take
            out the factor of the first. Its polar form is known from [operator-table:3].""",
            "The other two go likewise.",
        )
    )
    d.remark("""The rule that a line voltage leads by 30 degrees holds for the positive sequence
        alone. In the negative sequence it lags by 30 degrees. Both grow by $√3$, so line and phase
        voltages have the same dissymmetry.""")


@CHAPTER.derivation("phase-from-line-voltages", "Phase voltages from line voltages")
def _from_lines(d: Lecture) -> None:
    sides = _line_voltages(d, "What can be known of the phases, if only the lines can be reached?")
    d.case("")
    others = d.solve(sides[:2], "U_1", "U_3", why="Measure the other two phases from the second.")
    d.box(
        *d.for_each(
            "di",
            lambda s: d.transform(f"U_{s}").skip().substitute(*others).skip().collect().simplify(),
            "The unknown $U_2$ then cancels in the positive sequence, by [operator-sum:1].",
            "It cancels in the negative sequence too.",
        )
    )
    d.case("")
    with d.aside():
        tied, *_ = d.assume_all(r"U_1 = U_2 = U_3 = 230 \text{V}")
    d.deny(
        "U_0 = 0",
        say(
            """The zero sequence stays free. Join all three lines to one live conductor, with {tied}
            against ground: every line voltage is zero, and yet {zero}.""",
            tied=tied,
            zero=d.number("U_0", "V"),
        ),
    )
    d.case("")
    d.assume("U_1 + U_2 + U_3 = 0", "If we know that the set is pure, the phases follow too.")
    difference = (
        d.consider("U_{12} - U_{31}", "Subtract the two sides that meet at the first corner.")
        .substitute(*sides)
        .skip()
        .collect(simplify=True)
    )
    d.keep(difference.in_terms_of("U_1").solve("U_1"))


@CHAPTER.derivation("delta-currents", "Line currents from the currents in a delta")
def _delta(d: Lecture) -> None:
    corners = _line_currents(
        d, "At each corner of a delta, the line current is the difference of two branch currents."
    )
    d.figure(delta_load(d.notation), "The currents in a delta, and in the lines that feed it.")
    with d.aside():
        inside = d.name_components("I_{Δ#s}", "I_{#1#2}")
    d.box(
        *d.for_sequences(
            lambda s: _of_differences(
                s, d.transform(f"I_{s}").skip(), corners, d.of(s, inside)
            ).polar(),
            """Gather each branch, and take out the factor of the first. What is left is the
            component $I_{Δd}$ of the branch currents.""",
            "The other two go likewise.",
        )
    )
    d.remark("""The angles are opposite to those of the voltages. And whatever zero sequence flows
        in the branches goes round and round the delta, and never reaches the lines.""")


@CHAPTER.derivation("delta-from-line-currents", "The currents in a delta from the line currents")
def _delta_back(d: Lecture) -> None:
    corners = _line_currents(
        d, "The branches of a delta are out of reach, but two of its line currents can be measured."
    )
    with d.aside():
        inside = d.name_components("I_{Δ#s}", "I_{#1#2}")
    d.case("")
    why = "Express the other two branch currents by the first."
    others = d.solve(corners[:2], "I_{23}", "I_{31}", why=why)

    def component(s: str) -> Line:
        line = d.consider(f"I_{{Δ{s}}}").substitute(d.of(s, inside)).skip()
        return line.substitute(*others).skip().collect().factor_out(d.scaled("α"))

    d.box(
        *d.for_each(
            "di",
            component,
            "The unknown $I_{12}$ cancels in the positive sequence of the branch currents.",
            "It cancels in the negative sequence too.",
        )
    )
    d.case("")
    with d.aside():
        round_, *_ = d.assume_all(r"I_{12} = I_{23} = I_{31} = 5 \text{A}")
    d.deny(
        "I_{Δ0} = 0",
        say(
            """The circulating current stays free. With {current} in every branch, the lines carry
            nothing, and yet {zero}. A delta winding can overheat with no sign of it outside.""",
            current=right(round_),
            zero=d.number("I_{Δ0}", "A"),
        ),
    )


@CHAPTER.derivation("star-delta-transformer", "The star-delta transformer")
def _transformer(d: Lecture) -> None:
    d.remark("""Take an ideal transformer with its primary in star and its secondary in delta. The
        star point is grounded, so the primary currents $I$ may have a zero sequence.""")
    d.figure(
        star_delta_windings(d.notation), "Each winding of the star drives one side of the delta."
    )
    secondary = d.assume_each(
        "J_#1 = K (I_#3 - I_#2)",
        """With the turns ratio $K$, each side of the delta carries $K$ times the current of its
        primary winding. Each secondary line takes the difference of two sides.""",
    )
    ratio = d.define(
        "R",
        "√3 K",
        "Give a name to the ratio of the line currents, which is not that of the turns.",
    )

    def component(s: str) -> Line:
        line = d.transform(f"J_{s}").substitute(*secondary).skip().in_terms_of("K", f"I_{s}")
        return line.recognise(ratio).skip().simplify()

    with d.aside():
        lines = d.for_sequences(component)
    why = """These are the differences that gave [line-voltages-opposite:6-8], with $K I$ in the
        place of $A$. So we can read off the components."""
    d.box(*lines, why=why)
    d.claim(
        """A zero-sequence current in the star circulates in the delta, and goes no further. Without
        the neutral it could not flow in the star at all.""",
        d.of("0", lines),
    )
    renamed = d.assume_each(
        "J'_#1 = J_#2",
        """The angle depends on how the terminals are named. The vector group gives the lag of the
        positive sequence in hours of 30 degrees. A lead of 90 degrees is a lag of nine hours, so
        this is a YNd9. Rename the secondary terminals by one step, and it is the common YNd1.""",
    )
    with d.aside():
        turned = [
            d.transform(f"J'_{s}").substitute(*renamed).in_terms_of("R", f"I_{s}").polar()
            for s in "di"
        ]
    d.keep(*turned)
    d.remark("Whatever the group, the negative sequence turns by the same angle the other way.")


@CHAPTER.derivation("star-delta-impedances", "Equivalent star and delta loads")
def _impedances(d: Lecture) -> None:
    d.remark("""Seen from its three terminals, a delta cannot be told from a star that has the same
        impedance between each pair of them.""")
    seen = d.assume_each(
        r"Z_#1 + Z_#2 = \frac{Z_{#1#2} (Z_{#2#3} + Z_{#3#1})}{Z_{12} + Z_{23} + Z_{31}}",
        """In the star, two legs are in series. In the delta, one side is in parallel with the other
        two.""",
    )
    with d.aside():
        legs = d.solve(seen, *d.each("Z_#1"))
        star = [d.consider(value) for value in star_to_delta(d.nodes("Z_#1"))]
        sides = [line.in_terms_of(*d.each("Z_{#1#2}"), using=legs) for line in star]
    why = """Add two of these and subtract the third. Each leg is the product of the two sides that
        meet it, over the sum of all three."""
    d.keep(*legs, why=why)
    why = "The way back takes the sum of the products of the legs, over the opposite leg."
    d.keep(*sides, why=why)
    with d.aside():
        equal = d.assume_all("Z_{12} = Z_{23} = Z_{31} = Z_Δ")
        leg = legs[0].substitute(*equal).simplify()
    d.box(leg, why="For a balanced delta with $Z_Δ$ in each side, only a factor of three is left.")


@CHAPTER.derivation("example-line-voltages", "Example: components from two line voltages")
def _example(d: Lecture) -> None:
    data = d.assume_all(
        r"U_{12} = 400∠30° \text{V}",
        r"U_{23} = 385∠-93° \text{V}",
        why="A three-wire supply has these two line voltages. Is it fit to run a motor?",
    )
    with d.aside():
        d.assume_each("U_{#1#2} = U_#1 - U_#2")
    d.reason("Find the components of its phase voltages from [phase-from-line-voltages:1-2].")
    for formula in d.results_of("phase-from-line-voltages", 1, 2):
        d.keep(formula.substitute(*data).evaluate("V"))
    d.remark(
        say(
            """The dissymmetry is {ratio}, about twice the usual limit. A motor offers the negative
            sequence only about a sixth of its normal impedance, so its currents would be some six
            times as unbalanced. It would have to run below its rating.""",
            ratio=right(d.number("|U_i|/|U_d|", "%", digits=2)),
        )
    )


@CHAPTER.summary
def _summary(d: Lecture) -> None:
    why = """From phase to line voltages, the positive sequence is advanced by 30 degrees and the
        negative one is set back."""
    d.restate("line-voltages-adjacent", 1, 2, 3, why=why)
    why = "From the branches of a delta to its lines, the angles are the other way round."
    d.restate("delta-currents", 1, 2, 3, why=why)
    d.remark("""In both, the zero sequence is lost: no measurement on the lines can find the star
        point or the circulating current. For the same reason a delta winding stops the zero
        sequence, by [star-delta-transformer:1-3].""")


@CHAPTER.exercises
def _exercises(d: Lecture) -> None:
    with d.working():
        d.assume_each("U_{#1#2} = U_#1 - U_#2")
        d.assume_all("U_1 = 0", r"U_2 = 230∠-120° \text{V}", "U_3 = α^2 U_2")
        sizes = [d.number(f"|U_{{{k}}}|", "V") for k in ("12", "23", "31")]
    d.exercise(
        """One phase of a symmetrical supply of 230 V falls to zero, and the other two stay
        as they were. How large are the three line voltages?""",
        say("{first}, {second} and {third}.", first=sizes[0], second=sizes[1], third=sizes[2]),
    )
    with d.working():
        d.assume_each("I_#1 = I_{#1#2} - I_{#3#1}")
        load, *_ = d.assume_all(r"I_{12} = 30 \text{A}", "I_{23} = I_{31} = 0")
        parts = [d.number(name, "A", polar=True) for name in ("I_d", "I_i")]
    d.exercise(
        say(
            """Only one branch of a delta is loaded, with {load}. Find the components of the line
            currents.""",
            load=load,
        ),
        say("{first} and {second}, with no zero sequence.", first=parts[0], second=parts[1]),
    )
    with d.working():
        secondary = d.assume_each("J_#1 = K (I_#3 - I_#2)")
        idle = d.assume_all("I_2 = I_3 = 0")
        lines = [line.substitute(*idle).simplify() for line in secondary]
    d.exercise(
        """The star side of the star-delta transformer carries a current in its
        first phase alone. Which lines of the delta side carry current?""",
        say("{first}, {second} and {third}.", first=lines[0], second=lines[1], third=lines[2]),
    )
