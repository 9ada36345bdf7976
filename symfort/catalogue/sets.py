"""Chapter 2, second part: what sums, conjugates and products do to the components."""

from symfort.catalogue.lecture import Lecture, left, right
from symfort.catalogue.transform import CHAPTER
from symfort.circuits.relations import unbalance
from symfort.derivation.line import Line
from symfort.exact.balls import approximate
from symfort.figures.phasors import stars, triangle
from symfort.formula.tree import Symbol
from symfort.support.messages import say

_CORNERS = (0.3 + 3.5j, 4.5 - 0.7j, -1.3 - 0.7j)
IMPURITY, DISSYMMETRY = Symbol("ρ", "i"), Symbol("ρ", "s")


@CHAPTER.derivation("linearity", "Sums and multiples")
def _linearity(d: Lecture) -> None:
    d.remark("The transform is linear: sets may be added and scaled one sequence at a time.")
    d.case("")
    phases = d.assume_each(
        "C_#1 = A_#1 + B_#1", "Let two sets be added, as currents are at a node."
    )

    def of_sum(s: str) -> Line:
        line = d.transform(f"C_{s}").skip().substitute(*phases).expand().skip()
        return line.recognise(d.component(f"A_{s}"), d.component(f"B_{s}")).skip().simplify()

    d.box(
        *d.for_sequences(of_sum, "The terms in $A$ make up its component, and so do those in $B$.")
    )
    d.case("")
    phases = d.assume_each(
        "C_#1 = k A_#1", "A factor common to the three phases comes out likewise."
    )

    def of_multiple(s: str) -> Line:
        line = d.transform(f"C_{s}").substitute(*phases).factor_out("k")
        return line.recognise(d.component(f"A_{s}"))

    d.keep(*d.for_sequences(of_multiple, shown=""))
    d.case("")
    d.assume_each(
        "Z_#1 = Z'_#1 + Z''_#1",
        """Three impedances form a set too, whose components we write in lower case. When two loads
        are in series, they add.""",
    )
    with d.aside():
        d.name_components("z'_#s", "Z'_#1", scaling="1/3")
        d.name_components("z''_#s", "Z''_#1", scaling="1/3")
        whole = d.name_components("z_#s", "Z_#1", scaling="1/3")
        sums = [line.in_terms_of(*d.each("z'_#s"), *d.each("z''_#s")) for line in whole]
    d.keep(*sums)


@CHAPTER.derivation("conjugate", "The conjugate set")
def _conjugate(d: Lecture) -> None:
    d.remark("""Power needs the conjugates of the currents. It is tempting to conjugate each
        component and leave it in its place, but that is wrong.""")
    mirrored = d.assume_each("B_#1 = A_#1^*", "Let each phase be conjugated.")

    def crossed(s: str) -> Line:
        line = d.transform(f"B_{s}").skip().substitute(*mirrored).conjugate_whole()
        return line.recognise(*d.silently("A_#s"))

    d.box(
        *d.for_sequences(
            crossed,
            """Draw the conjugate over the whole bracket. That exchanges $α$ and $α^2$, and leaves
            the formula of the other sequence under it.""",
            "The other two go likewise.",
        )
    )
    d.remark("""The positive and the negative sequence change places. Conjugating mirrors the phasor
        diagram in the real axis, and in a mirror the phases follow in the opposite order.""")


@CHAPTER.derivation("pure-set", "Sets that sum to zero")
def _pure_set(d: Lecture) -> None:
    d.remark("""A set that sums to zero is called pure. Line voltages are always pure, since they
        close a triangle, and so are the currents in three wires.""")
    d.case("")
    total = d.assume("A_1 + A_2 + A_3 = 0")
    why = "The zero sequence is a multiple of that very sum."
    d.keep(d.transform("A_0", why).substitute(total).skip().drop_zeros())
    d.case("")
    zero = d.assume("A_0 = 0", "Conversely, let a set have no zero sequence.")
    line = d.consider("A_1 + A_2 + A_3", "Its other two sets are balanced, and each sums to zero.")
    line = line.substitute(*d.silently("A_#1")).skip().collect().simplify()
    (line,) = d.keep(line.substitute(zero).skip().drop_zeros())
    d.claim(
        """So a set is pure exactly when it has no zero sequence. Drawn as a star, it then has its
        centre at the centroid $G$ of the triangle of its tips.""",
        line,
    )
    d.figure(
        triangle(d.notation, "A", _CORNERS, shifted=False),
        "A pure star has its centre at the centroid.",
    )
    d.case("")
    why = "Where the currents do not sum to zero, the rest returns by the neutral or the ground."
    neutral = d.define("I_n", "I_1 + I_2 + I_3", why)
    d.box(neutral.recognise(d.component("I_0")))
    d.remark("A ground relay measures this sum, and so sees the zero sequence alone.")


@CHAPTER.derivation("pure-set-from-two", "A pure set from two of its members")
def _from_two(d: Lecture) -> None:
    d.remark(
        "Two members of a pure set fix the third, so two instruments are enough to measure it."
    )
    third = d.assume("A_1 + A_2 + A_3 = 0").solve("A_3").skip()
    factors = {"d": "1 - α^2", "i": "1 - α"}

    def component(s: str) -> Line:
        line = d.transform(f"A_{s}").skip().substitute(third).skip().collect()
        return line.factor_out(d.scaled(factors[s]))

    d.box(
        *d.for_each(
            "di",
            component,
            """Eliminate the third member, gather the other two, and take out the factor of the
            first.""",
            "For the negative sequence, exchange $α$ and $α^2$.",
        )
    )


@CHAPTER.derivation("two-phasors", "A set with one phase missing")
def _two_phasors(d: Lecture) -> None:
    missing = d.assume(
        "A_3 = 0", "If one phase carries nothing, its term drops out of each formula."
    )
    lines = d.for_sequences(
        lambda s: d.transform(f"A_{s}").substitute(missing).drop_zeros(), shown=""
    )
    d.keep(*lines)
    opposite = d.assume_all(
        "A_1 = B",
        "A_2 = -B",
        why="A load between two lines draws opposite currents from them.",
    )

    def component(s: str) -> Line:
        line = d.of(s, lines).substitute(*opposite).skip().collect()
        return line.simplify() if s == "0" else line.polar()

    d.box(
        *d.for_sequences(
            component,
            "Each bracket is now a difference of two roots, as in [operator-table:1].",
        )
    )
    d.remark("""Such a load draws as much negative sequence as positive. That is why railways and
        furnaces, the largest single-phase loads, are the chief causes of unbalance.""")


@CHAPTER.derivation("unbalance-factors", "Unbalance factors")
def _unbalance(d: Lecture) -> None:
    zero, positive, negative = map(d.node, ("A_0", "A_d", "A_i"))
    d.case("")
    why = """Two ratios say how far a set is from a positive one. The impurity measures its zero
        sequence, and the dissymmetry its negative sequence."""
    d.keep(
        d.define(IMPURITY, unbalance(zero, positive), why),
        d.define(DISSYMMETRY, unbalance(negative, positive)),
    )
    d.case("")
    why = "A positive set has no other component, so both vanish."
    d.assume_all("A_2 = α^2 A_1", "A_3 = α A_1", why=why)
    with d.aside():
        absent = [d.transform(name).in_terms_of("A_1") for name in ("A_0", "A_i")]
        ratios = [d.consider(unbalance(part, positive)) for part in (zero, negative)]
        ratios = [ratio.substitute(*absent).simplify() for ratio in ratios]
    d.keep(*ratios)
    d.case("")
    with d.aside():
        absent = d.assume_all("A_0 = 0", "A_i = 0")
        second, third = (
            d.transform(x).substitute(*absent).in_terms_of("A_1") for x in ("A_2", "A_3")
        )
    d.claim(
        say(
            "Conversely, if both vanish, then {second} and {third}, and the set is a positive one.",
            second=second,
            third=third,
        ),
        second,
    )
    d.case("")
    why = """At the other extreme, a negative set has an unbounded dissymmetry: its reciprocal
        vanishes."""
    d.assume_all("A_2 = α A_1", "A_3 = α^2 A_1", why=why)
    with d.aside():
        line = d.consider(unbalance(positive, negative))
        line = line.substitute(d.transform("A_d").in_terms_of("A_1")).simplify()
    d.keep(line)
    d.case("")
    with d.aside():
        d.assume(r"t \in \mathbb{R}")
    phases = d.assume_all(
        "A_1 = B",
        "A_2 = t B",
        "A_3 = -(1 + t) B",
        why="Halfway between lies a pure set whose phasors are on one line. Here $t$ is real.",
    )
    d.reason("Its two components have conjugate brackets, and so the same modulus.")
    parts = [
        d.transform(name).skip().substitute(*phases).skip().factor_out(d.scaled("B"))
        for name in ("A_d", "A_i")
    ]
    d.keep(d.consider(unbalance(negative, positive)).substitute(*parts).skip().simplify())
    d.remark("The voltage of a public supply is usually held to a dissymmetry of 2 per cent.")


@CHAPTER.derivation("star-point-shift", "Moving the star point")
def _star_point(d: Lecture) -> None:
    d.remark("""Phase voltages are measured from a star point, and we are free to choose it. Every
        choice gives another star on the same triangle of line voltages.""")
    moved = d.assume_each(
        "A'_#1 = A_#1 + W", "Moving the point adds one phasor to all three phases."
    )

    def shifted(s: str) -> Line:
        line = d.transform(f"A'_{s}").skip().substitute(*moved).skip().collect()
        return line.recognise(d.component(f"A_{s}")).skip().simplify()

    d.box(
        *d.for_sequences(
            shifted,
            "In the positive sequence it cancels, by [operator-sum:1].",
            "It cancels in the negative sequence too, and stays in the zero sequence alone.",
        )
    )
    why = """Seen from the star point, the centroid of the triangle is the mean of its corners. So
        the zero sequence tells how far the star point is from the centroid."""
    d.keep(d.define("G", r"\frac{A_1 + A_2 + A_3}{3}", why).recognise(d.component("A_0")))
    d.figure(
        triangle(d.notation, "A", _CORNERS, shifted=True),
        "The zero sequence runs from the star point $O$ to the centroid $G$.",
    )
    why = """The currents in a delta behave in the same way. A current that circulates in it changes
        their zero sequence, and cancels in every line current."""
    d.keep(d.consider("(I_{12} + W) - (I_{31} + W)", why).simplify())


@CHAPTER.derivation("phasewise-product", "The product of two sets")
def _product(d: Lecture) -> None:
    why = "Ohm's law and power both multiply two sets, phase by phase."
    products = d.assume_each("P_#1 = V_#1 U_#1", why)

    def component(s: str) -> Line:
        line = d.transform(f"P_{s}").skip().substitute(*products)
        line = line.substitute(*d.silently("U_#1")).skip().expand().skip().reduce_powers().skip()
        return line.collect("U").recognise(*d.silently("V_#s")).skip().simplify()

    d.box(
        *d.for_sequences(
            component,
            """Write only $U$ by its components, and gather them. Each bracket is then one of the
            formulas for the components of $V$.""",
            "The other two go likewise.",
        )
    )
    d.remark("""Unlike a sum, a product mixes the sequences. To remember how, count zero, positive
        and negative as 0, 1 and 2: the counts of two factors add, and 3 is 0 again.""")


@CHAPTER.derivation("example-components", "Example: an unbalanced supply")
def _example(d: Lecture) -> None:
    data = d.assume_all(
        r"V_1 = 231∠0° \text{V}",
        r"V_2 = 214∠-124° \text{V}",
        r"V_3 = 238∠117° \text{V}",
        why="""A recorder reads these voltages at the end of a rural feeder. How unbalanced are
            they?""",
    )
    found = d.for_sequences(
        lambda s: d.transform(f"V_{s}").skip().substitute(*data).evaluate("V"),
        """For the positive sequence, turn the second phase forwards and the third backwards, and
        add.""",
        "The other two go likewise.",
    )
    d.keep(*found)
    with d.aside():
        factors = [
            d.define(name, unbalance(d.node(part), d.node("V_d")))
            .substitute(*found)
            .evaluate("%", polar=False, digits=3)
            for name, part in ((DISSYMMETRY, "V_i"), (IMPURITY, "V_0"))
        ]
    d.keep(*factors, why="Their moduli give the dissymmetry and the impurity.")
    panels = [
        (title, [(left(line), approximate(right(line))) for line in lines])
        for title, lines in ((say("phases"), data), (say("components"), found))
    ]
    d.figure(
        stars(d.notation, panels, common_scale=True), "The set and its components, to one scale."
    )
    d.remark("""The phases differ by 24 V, yet the dissymmetry is within the usual 2 per cent. Most
        of the unbalance is of zero sequence: the neutral has shifted. Single-phase customers
        notice that, and a motor on three wires does not.""")


@CHAPTER.summary
def _summary(d: Lecture) -> None:
    why = """Any set is the sum of three balanced sets. The matrix $𝐒$ adds them up, and its inverse
        finds them."""
    d.restate("determinant", 4, why=why)
    d.restate("inverse", 1)
    d.remark("""Sums and multiples keep the sequences apart, by [linearity:1-3]. Conjugating
        exchanges the positive and the negative one, by [conjugate:1-3], and a product mixes all
        three, by [phasewise-product:1-3].""")
    why = """The zero sequence is what the three phases have in common. It alone depends on the star
        point, and it alone flows in the neutral."""
    d.restate("pure-set", 3, why=why)


@CHAPTER.exercises
def _exercises(d: Lecture) -> None:
    with d.working():
        load, *_ = d.assume_all(r"I_1 = 30 \text{A}", "I_2 = I_3 = 0")
        each = [d.number(name, "A") for name in ("I_0", "I_d", "I_i")]
    d.exercise(
        say("A heater draws {load}, and the other phases nothing. Find the components.", load=load),
        say("{zero}, {positive} and {negative}.", zero=each[0], positive=each[1], negative=each[2]),
    )
    with d.working():
        d.assume_all("V_1 = E", "V_2 = α^2 E", "V_3 = -α E")
        each = [d.transform(name).in_terms_of("E") for name in ("V_0", "V_d", "V_i")]
        ratio = d.consider(unbalance(d.node("V_i"), d.node("V_d"))).substitute(*each).simplify()
    d.exercise(
        """The third winding of a symmetrical source is connected the wrong way round, so that
        $V_3 = -α E$. Find the positive sequence and the dissymmetry.""",
        say("{first} and {second}.", first=each[1], second=ratio),
    )
    with d.working():
        data = d.assume_all(r"I_d = 100 \text{A}", r"I_i = 20∠90° \text{A}", "I_0 = 0")
        sizes = [d.number(f"|I_{k}|", "A") for k in "123"]
    d.exercise(
        say(
            "Three wires carry {positive} and {negative}. What does an ammeter read in each?",
            positive=data[0],
            negative=data[1],
        ),
        say("{first}, {second} and {third}.", first=sizes[0], second=sizes[1], third=sizes[2]),
    )
