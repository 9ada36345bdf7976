"""Chapter 1: the operator."""

from symfort.catalogue.lecture import Lecture, Topic, right
from symfort.figures.phasors import cube_roots
from symfort.support.messages import say


def _opening(d: Lecture) -> None:
    d.remark("""A balanced three-phase system can be solved one phase at a time, because the other
        two phases do the same a third of a period later. A fault, a blown fuse or a single-phase
        load takes that shortcut away. The method of symmetrical components restores it: it splits
        an unbalanced system into three balanced ones, solves each alone, and adds the results.""")
    d.remark("""All of it rests on one complex number, the operator $α$, which turns a phasor by a
        third of a circle. This chapter collects the few facts about it that every later step uses.
        Most of them can be read off the figure.""")
    d.figure(
        cube_roots(d.notation),
        "The powers of the operator are the corners of an equilateral triangle.",
    )
    d.remark("""Throughout the notes, phasors are RMS values and bold letters are matrices. A
        colon before the equals sign marks a definition, and an arrow a conclusion
        from the lines above it. A box marks what is worth remembering.""")


CHAPTER = Topic("operator", "The operator", _opening)


@CHAPTER.derivation("operator-forms", "Polar and rectangular forms")
def _forms(d: Lecture) -> None:
    why = """Multiplying a phasor by the operator advances it by 120 degrees, and leaves its modulus
        as it is."""
    (polar,) = d.keep(d.define("α", "e^{j2π/3}", why))
    d.reason("""That form serves for products. For sums we need the real and imaginary parts, which
        Euler's formula gives. The square turns by 240 degrees, or 120 degrees backwards.""")
    first = polar.trigonometric().rectangular()
    square = d.consider("α^2").substitute(polar).skip().polar().trigonometric().rectangular()
    d.box(first, square)
    why = """The two differ only in the sign of the imaginary part, so each is the conjugate of the
        other."""
    d.box(d.consider("α^*").substitute(first).skip().rectangular().skip().simplify(), why=why)


@CHAPTER.derivation("operator-powers", "Powers")
def _powers(d: Lecture) -> None:
    polar, mirror = d.results_of("operator-forms", 1, 4)
    cube = d.consider("α^3", "Three turns of 120 degrees make a full circle.")
    (cube,) = d.box(cube.substitute(polar).simplify())
    period = d.consider(
        "α^{n+3}",
        """So the powers repeat with period three: a multiple of three may be added to any exponent,
        or taken from it.""",
    )
    d.keep(period.rewrite("α^n α^3").substitute(cube).skip().drop_zeros())
    with d.aside():
        back = [
            d.consider(f"α^{{{n}}}").rewrite(f"α^{{{n}}} α^3").reduce_powers() for n in (-1, -2)
        ]
    d.keep(*back, why="In particular, we never need to divide by the operator.")
    turned = d.consider(
        "(α^2)^*", "Conjugating exchanges the two turns, since [operator-forms:4] holds."
    )
    d.keep(turned.rewrite("(α^*)^2").substitute(mirror).reduce_powers())


@CHAPTER.derivation("cube-roots", "The cube roots of unity")
def _cube_roots(d: Lecture) -> None:
    d.remark("Which other numbers have the cube one? They are the roots of $x^3 - 1$.")
    d.keep(
        d.consider(
            "x^3 - 1", "The root $x = 1$ is plain to see, so its factor splits off."
        ).simplify()
    )
    pair = d.consider("(x - α)(x - α^2)", "The operator and its square make up the other factor.")
    (pair,) = d.keep(pair.expand().skip().reduce_powers().simplify())
    d.claim(
        "A cubic has three roots, so they are $1$, $α$ and $α^2$, and there are no others.", pair
    )


@CHAPTER.derivation("operator-sum", "The sum of the three roots")
def _sum(d: Lecture) -> None:
    d.remark("Three equal phasors, spaced evenly round a circle, add up to nothing.")
    total = d.consider("1 + α + α^2", "To see it, add their real and imaginary parts.")
    d.box(total.rectangular())
    d.remark("""This is why a balanced load needs no neutral wire. It is also the identity that we
        shall use most: whenever a term vanishes in these notes, look for this sum.""")


@CHAPTER.derivation("operator-table", "A table of sums and differences")
def _table(d: Lecture) -> None:
    d.remark(
        """A line voltage is a difference of two phases, so differences of two roots are met
        everywhere. Each is a side of the triangle of the roots, and has the modulus $√3$."""
    )
    upright = d.consider("α - α^2", "In the upright side, the real parts cancel.").rectangular()
    d.box(upright, labels=[4])
    with d.likewise("The other sides are found in the same way."):
        first = d.consider("1 - α").rectangular().polar()
        turned = first.simplify()
        second = d.consider("1 - α^2").rectangular().polar()
        last = d.consider("α^2 - 1").rectangular().simplify()
    d.keep(first, turned, second, last)
    with d.aside():
        sums = [d.consider(text).simplify() for text in ("1 + α", "1 + α^2")]
    inverses = d.for_each(
        ["1/(1 + α)", "1/(1 + α^2)"],
        lambda text: d.consider(text).substitute(*sums).simplify(),
        "By [operator-sum:1], the sum of two roots is minus the third. That clears a denominator.",
    )
    d.keep(*inverses)


@CHAPTER.derivation("example-operator", "Example: turning a phasor")
def _example(d: Lecture) -> None:
    d.remark("""One phase of a balanced supply has the voltage below. Find the voltage of the phase
        that lags it by a third of a period, and the voltage between the two.""")
    given = d.assume(r"V = 230∠20° \text{V}")
    lagging = d.consider("α^2 V", "To lag by 120 degrees is to be multiplied by $α^2$.")
    d.keep(lagging.substitute(given).evaluate("V"))
    between = d.consider(
        "V - α^2 V", "For the difference, take out $V$ and use [operator-table:3]."
    )
    d.keep(between.factor_out("V").polar().substitute(given).skip().evaluate("V"))
    d.remark("""This is the familiar 400 V of the low-voltage network. A line voltage is $√3$ times
        the phase voltage, and leads it by 30 degrees.""")


@CHAPTER.summary
def _summary(d: Lecture) -> None:
    why = """Four identities do nearly all the work. Reduce every power to $1$, $α$ or $α^2$ first,
        and put in numbers last."""
    d.restate("operator-powers", 1, why=why)
    d.restate("operator-forms", 4)
    d.restate("operator-sum", 1)
    d.restate("operator-table", 4)


@CHAPTER.exercises
def _exercises(d: Lecture) -> None:
    with d.working():
        powers = d.consider("α^{10} + α^{-7}").reduce_powers().simplify()
        product = d.consider("(1 - α)(1 - α^2)").expand().reduce_powers().simplify()
    d.exercise(
        "Simplify $α^{10} + α^{-7}$ and $(1 - α)(1 - α^2)$ without a calculator.",
        say("{first} and {second}.", first=powers, second=product),
    )
    with d.working():
        ratio = d.consider(r"\frac{1 - α}{1 - α^2}").simplify().polar()
    d.exercise(
        r"Write $\frac{1 - α}{1 - α^2}$ in polar form, and check it on the triangle of the roots.",
        say(
            "{ratio}: two sides of an equilateral triangle meet at 60 degrees.", ratio=right(ratio)
        ),
    )
    with d.working():
        first = d.assume(r"I = 10 \text{A}")
        total = d.number("I + α^2 I", "A", polar=True)
    d.exercise(
        say(
            """A balanced load with a neutral draws {current} in its first phase. The fuse of the
            third phase blows. What does the neutral carry?""",
            current=first,
        ),
        say("{total}, as much as a phase.", total=total),
    )
