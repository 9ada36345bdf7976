"""The chapter on other frames: Clarke, the space vector, Park, harmonics and n phases."""

from dataclasses import replace

from symfort.catalogue.lecture import Lecture, Topic, left, right
from symfort.derivation.line import Line
from symfort.exact.forms import short_forms
from symfort.figures.vectors import axes, ellipse
from symfort.formula import build
from symfort.formula.tree import Equation, Node, Symbol, rewrite
from symfort.proof.reference_frames import fortescue, weighted
from symfort.support.messages import say


def _opening(d: Lecture) -> None:
    d.remark("""Symmetrical components are made for phasors, and so for the steady state. A
        converter or a machine in a transient has only the values of each instant. This chapter
        transforms those, first to two fixed axes and then to two that turn. The old sequences come
        back as two vectors that turn opposite ways. In this chapter alone, phasors are peak
        values.""")
    d.figure(
        axes(d.notation, d.nodes("v_#1"), d.node("v_α"), d.node("v_β")),
        "Three axes lie in one plane, so two are enough.",
    )


CHAPTER = Topic("frames", "Other frames", _opening)


def _shortened(line: Line, why: str = "") -> Line:
    """With each rotating factor written once, and any root of unity worked out."""
    return line.rewrite(short_forms([right(line)])[0], why)


def _for_letter(line: Line, letter: str) -> Equation:
    def renamed(part: Node) -> Node:
        return replace(part, name=letter) if isinstance(part, Symbol) else part

    return Equation(rewrite(left(line), renamed), rewrite(right(line), renamed))


@CHAPTER.derivation("clarke", "Clarke's transform")
def _clarke(d: Lecture) -> None:
    why = """Lay each phase along the axis of its winding, and project all three on two axes at
        right angles. The factor keeps the amplitude of a balanced set."""
    along = d.define("v_α", r"\frac23 (v_1 + v_2 \cos 120° + v_3 \cos 240°)", why)
    across = d.define("v_β", r"\frac23 (v_2 \sin 120° + v_3 \sin 240°)")
    plane = d.box(along.simplify().skip(), across.simplify().skip())
    why = "What the three phases have in common casts no shadow, so we keep it apart."
    (zero,) = d.keep(d.define("v_0", "(v_1 + v_2 + v_3)/3", why))
    with d.aside():
        back = d.solve([*plane, zero], *d.each("v_#1"))
    d.keep(*back, why="Solve these three equations for the way back.")
    d.case("For phasors")
    with d.aside():
        phasors = [d.assume(_for_letter(line, "V")) for line in plane]
    why = """The weights are real, so phasors obey the same formulas. Write each phase by its
        components, and the zero sequence drops out."""
    with d.aside():
        second = phasors[1].substitute(*d.silently("V_#1")).simplify()
    first = d.consider("V_α", why).substitute(phasors[0]).substitute(*d.silently("V_#1")).skip()
    d.box(first.expand().skip().collect("V").simplify(), second)
    d.remark("""Books differ here. Some put $√(2/3)$ in front, which keeps the power and not the
        amplitude. Check the factor before you borrow a formula.""")


@CHAPTER.derivation("space-vector", "The space vector")
def _space_vector(d: Lecture) -> None:
    why = "Start from Clarke's two components."
    plane = d.assume_all(*(_for_letter(x, "i") for x in d.results_of("clarke", 1, 2)), why=why)
    why = "Join them into one complex number."
    vector = d.define("s", "i_α + j i_β", why).substitute(*plane)
    (vector,) = d.box(vector.simplify().skip().factor_out("2/3"))
    d.remark(
        "It looks like the formula for $I_d$, but it holds instantaneous values, and it moves."
    )
    d.case("In the steady state")
    waves = d.assume_each(
        r"i_#1 = \frac12 (I_#1 e^{jωt} + I_#1^* e^{-jωt})",
        "Each wave is half the sum of a turning phasor and its conjugate.",
    )
    why = """Put these into [space-vector:1]. Gather what turns each way, and mind that
        conjugating exchanges $α$ and $α^2$."""
    line = d.consider("s", why).substitute(vector).substitute(*waves).skip()
    line = line.rewrite(
        r"\frac13 (I_1 + α I_2 + α^2 I_3) e^{jωt} + [\frac13 (I_1 + α^2 I_2 + α I_3)]^* e^{-jωt}"
    )
    line = line.recognise(d.component("I_d"), d.component("I_i")).skip()
    (line,) = d.box(_shortened(line))
    d.remark("""The two parts are in line twice in a period, and opposed twice. So the tip runs
        round an ellipse, whose half-axes are the sum and the difference of their lengths. The zero
        sequence does not show.""")
    forward, backward = d.node("I_d e^{jωt}"), d.node("I_i^* e^{-jωt}")
    d.figure(
        ellipse(d.notation, forward, backward, d.node("s")),
        "Two vectors that turn opposite ways add up to an ellipse.",
    )
    with d.aside():
        circle = _shortened(line.substitute(d.assume("I_i = 0")))
    d.claim("Without a negative sequence, the ellipse is a circle.", circle)


@CHAPTER.derivation("park", "Park's transform")
def _park(d: Lecture) -> None:
    (vector,) = d.adopt("space-vector", 2, why="Start from the space vector.")
    why = "Watch it from axes that turn with the supply. That turns it back by their angle."
    line = d.define("r", "s e^{-jωt}", why).substitute(vector)
    d.box(_shortened(line))
    d.remark("""The real and the imaginary part of $r$ are the d and the q component. The positive
        sequence now stands still, so a controller can treat it as a direct current. The negative
        sequence passes at twice the frequency, as a ripple. Do not take this d axis for the
        positive sequence: it carries both.""")


@CHAPTER.derivation("instantaneous-power", "Instantaneous power")
def _power(d: Lecture) -> None:
    voltages = d.adopt("clarke", 4, 5, 6, why="Write the voltages by Clarke's components.")
    why = "Do the same for the currents."
    currents = d.assume_all(*(_for_letter(line, "i") for line in voltages), why=why)
    power = d.define("p", "v_1 i_1 + v_2 i_2 + v_3 i_3", "The power is the sum over the phases.")
    why = """Put both in. Between the second and the third
        phase, all that mixes the two axes cancels."""
    for phases, words in (("v_2 i_2 + v_3 i_3", why), ("v_1 i_1", "")):
        with d.aside():
            share = d.consider(phases).substitute(*voltages, *currents).simplify().expand()
        d.state(Equation(left(share), right(share)), words)
    with d.aside():
        line = power.substitute(*voltages, *currents).simplify()
    d.box(line, why="In the sum, the products that mix in the zero sequence cancel too.")
    d.remark("""The factors are the price of keeping the amplitude: two axes stand for three phases.
        To forget them is the commonest slip in this subject.""")


@CHAPTER.derivation("harmonics", "The sequences of the harmonics")
def _harmonics(d: Lecture) -> None:
    why = """In a balanced set, each phase has the same wave a third of a period later. For the
        harmonic of order $h$, that delay is $h$ thirds of its own period."""
    d.case("")
    delays = d.assume_all("J_2 = α^{-h} J_1", "J_3 = α^{-2h} J_1", why=why)
    why = "Three orders higher, the delay is longer by a whole period. So there are three cases."
    d.keep(d.consider("α^{-(h + 3)}").rewrite("α^{-h}").skip(), why=why)

    def order(h: int, letter: str, kept: str, why: str) -> list[Line]:
        d.case("")
        table = {d.node("h"): build.number(h), d.node("2h"): build.number(2 * h)}
        table |= dict(zip(d.nodes("J_#1"), d.nodes(f"{letter}_#1"), strict=True))
        with d.aside():
            given = [d.assume(build.substitute(line._equation, table)) for line in delays]
            phases = [line.simplify() for line in given]
            names = d.each(f"{letter}_#s")
            found = [d.transform(name).substitute(*phases).simplify() for name in names]
        d.keep(*phases, *(line for line in found if line is not d.of(kept, found)), why=why)
        d.box(d.of(kept, found))
        return phases

    why = "The orders $3k + 1$ follow each other as the fundamental does. Let $A$ be the seventh."
    order(7, "A", "d", why)
    why = "The orders $3k + 2$ run the other way round, and brake a motor. Let $B$ be the fifth."
    order(5, "B", "i", why)
    why = "The orders $3k$, the triplens, are in step in all three phases. Let $I$ be the third."
    phases = order(3, "I", "0", why)
    neutral = d.define(
        "I_n", "I_1 + I_2 + I_3", "So they do not cancel in the neutral, but add up."
    )
    d.keep(neutral.substitute(*phases).skip().simplify())
    d.remark("""That is why the neutral of an office full of rectifiers can carry more than a phase,
        though the load is balanced.""")


_FEEDING = """Let each row of the impedances be the one above, moved one place on. Feed one
    sequence, and name the impedance that the first phase sees."""
_OTHER_ROWS = """Every other phase sees the same impedance. So the voltages are of the same
    sequence, and no other appears."""
_DIAGONAL = """Each of the other sequences does likewise, so the transform makes the matrix
    diagonal. Now let every mutual impedance be $Z_m$."""


@CHAPTER.derivation("n-phases", "Five and six phases")
def _n_phases(d: Lecture) -> None:
    d.remark("""Nothing in the method needs three phases. With $n$ of them there are $n$ sequences.
        In sequence $k$, each phase lags the one before it by $k$ steps, and $n$ steps make a
        turn.""")
    for count, letter, title in ((5, "μ", say("Five phases")), (6, "ν", say("Six phases"))):
        d.case(title)
        first_row = [d.node(name) for name in ("Z", "Z_p", "Z_q", "Z_r", "Z_s", "Z_w")[:count]]
        matrix = build.matrix([first_row[-h:] + first_row[:-h] for h in range(count)])
        own: dict[int, Line] = {}
        for k in (1, 0, *range(2, count)):
            unit_set, is_first = fortescue(count).back[k], (count, k) == (5, 1)
            with d.shown_if(k == 1):
                name, column = Symbol(letter, upper=f"({k})"), build.column(unit_set)
                why = _FEEDING if is_first else "The same holds with steps of 60 degrees."
                own[k] = d.define(name, weighted(unit_set, first_row), why)
                with d.aside():
                    product = d.consider(build.juxtapose(matrix, column))
                    product = product.rewrite(build.juxtapose(name, column))
            if k == 1:
                d.keep(product, why=_OTHER_ROWS * is_first)
        with d.aside():
            equal = [d.assume(Equation(mutual, d.node("Z_m"))) for mutual in first_row[1:]]
            found = [_shortened(own[k].substitute(*equal)) for k in range(count)]
        d.box(*found[:2], why=_DIAGONAL)
    d.remark("""The steps of any sequence but the zero one close a polygon, and so sum to zero. That
        leaves $Z - Z_m$ for them all, and $Z + (n - 1) Z_m$ for the zero sequence, as in
        [transposed-line:1-3].""")


@CHAPTER.summary
def _summary(d: Lecture) -> None:
    d.restate(
        "space-vector", 1, why="The space vector holds the three phases, less what they share."
    )
    why = "In axes that turn with the supply, unbalance is a ripple at twice the frequency."
    d.restate("park", 1, why=why)
    d.remark("A harmonic's sequence is the remainder of its order, divided by three.")


@CHAPTER.exercises
def _exercises(d: Lecture) -> None:
    with d.working():
        d.adopt("clarke", 1, 2)
        data = d.assume_all(r"v_1 = 300 \text{V}", r"v_2 = -60 \text{V}", r"v_3 = -240 \text{V}")
        first, second = (d.number(name, "V") for name in ("v_α", "v_β"))
    d.exercise(
        say(
            "At one instant, {first}, {second} and {third}. Find the two components of the vector.",
            first=data[0],
            second=data[1],
            third=data[2],
        ),
        say(
            "{first} and {second}: with no zero sequence, the first is the first phase.",
            first=first,
            second=second,
        ),
    )
    with d.working():
        d.assume_all("V_1 = E", "V_2 = V_3 = 0")
        first, second = (d.consider(name).in_terms_of("E") for name in ("V_d", "V_i"))
    d.exercise(
        "Only the first phase is fed, with $V_1 = E$. What path does the space vector take?",
        say(
            "{first} and {second}: the ellipse is flat, and the vector only swings along one axis.",
            first=first,
            second=second,
        ),
    )
