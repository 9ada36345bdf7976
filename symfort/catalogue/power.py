"""Chapter 5: power."""

from symfort.catalogue.lecture import Lecture, Topic, results, right
from symfort.circuits.relations import complex_power, fluctuating_power, synthesis_matrix
from symfort.figures.phasors import stars
from symfort.formula import build
from symfort.formula.tree import J, contains, ungrouped
from symfort.proof.transform import fortescue_matrix


def _opening(d: Lecture) -> None:
    d.remark("""A voltage of one sequence and a current of another exchange no power on average.
        So the power of an unbalanced system is the sum of the powers of three balanced ones. The
        cross terms are not lost: they make the power pulsate at twice the frequency.""")
    angles = {"0": (0.5 + 0.3j, 0.5 - 0.4j), "d": (1, 0.7 - 0.4j), "i": (0.2 + 0.6j, 0.6 + 0.1j)}
    titles = {"0": "zero", "d": "positive", "i": "negative"}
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
    d.remark(
        "The complex power can be found from the components alone. Here are three ways to see it."
    )
    power = d.name("S", complex_power(d.nodes("V_#1"), d.nodes("I_#1")))
    d.case("By expansion")
    line = power.substitute(
        *d.silently("V_#1"), *d.silently("I_#1"), why="Write each phase by its components."
    )
    line = (
        line.conjugate_terms("Conjugate factor by factor.")
        .expand("Multiply out.")
        .reduce_powers("Reduce the powers.")
    )
    line.collect(why="Gather equal products.").simplify(
        "The mixed products vanish, by [operator-sum:1]."
    ).result()
    d.case("By matrices")
    units, scale = (
        fortescue_matrix(d.notation),
        build.factors(synthesis_matrix(d.notation))[:-1] * 2,
    )
    middle = build.juxtapose(*scale, build.call("transpose", units), build.conjugate(units))
    core = d.consider(
        middle,
        "The power is a row of voltages times a column of currents. Between their "
        "components stands this product.",
    )
    core = (
        core.multiply_matrices()
        .conjugate_terms()
        .multiply_matrices()
        .reduce_powers()
        .simplify()
        .result()
    )
    row, column = build.matrix([d.nodes("V_#s")]), build.column(d.nodes("I_#s^*"))
    d.consider("S").rewrite(
        build.juxtapose(row, right(core), column)
    ).multiply_matrices().multiply_matrices().simplify()
    d.case("As a product of two sets")
    d.assume_each(
        "W_#1 = V_#1 I_#1^*",
        "The powers of the phases form a set, and their sum is a multiple of its zero sequence.",
    )
    total = d.consider("S").rewrite("W_1 + W_2 + W_3").substitute(*d.silently("W_#1")).simplify()
    zero = d.consider(
        "W_0",
        "That is known from [phasewise-product], with the sequences of the current crossed "
        "as in [conjugate].",
    )
    total.substitute(zero.in_terms_of(*d.each("V_#s"), *d.each("I_#s"))).simplify()


@CHAPTER.derivation("active-reactive-power", "Active and reactive power")
def _active(d: Lecture) -> None:
    d.remark("Each sequence has its own active and reactive power, and they add.")
    d.case("The two parts")
    (power,) = d.adopt("complex-power", 1, why="Start from [complex-power:1].")
    angles = d.assume_each(
        "V_#s I_#s^* = |V_#s| |I_#s| e^{j φ_#s}",
        "Let each current lag its voltage by its own angle.",
    )
    whole = power.substitute(*angles).trigonometric().expand()
    parts = d.assume_all(
        "P = \\operatorname{Re}(S)",
        "Q = \\operatorname{Im}(S)",
        why="The active power is the real part, and the reactive power the imaginary part.",
    )
    real = [term for term in build.terms(ungrouped(right(whole))) if not contains(term, J)]
    imaginary = [
        build.multiply(*(f for f in build.factors(term) if f != J))
        for term in build.terms(right(whole))
        if contains(term, J)
    ]
    results(
        [
            line.rewrite(build.add(*terms))
            for line, terms in zip(parts, (real, imaginary), strict=True)
        ]
    )
    d.case("Three wires")
    d.assume("I_1 + I_2 + I_3 = 0")
    moved = d.assume_each("U_#1 = V_#1 + W", "Measure the voltages from any other point.")
    line = (
        d.consider(complex_power(d.nodes("U_#1"), d.nodes("I_#1")))
        .substitute(*moved)
        .collect("V", "W")
    )
    d.claim(
        "The point drops out, so neither power depends on it.",
        line.in_terms_of("V_d", "V_i", "I_d", "I_i", "W").result(),
    )
    d.case("Apparent power and power factor")
    parts = d.assume_all("P = \\operatorname{Re}(S)", "Q = \\operatorname{Im}(S)")
    squares = d.consider("P^2 + Q^2").substitute(*parts).simplify()
    d.equate(d.consider("|S|^2").rewrite(right(squares)), squares).result()
    d.assume(
        "λ = \\frac{P}{|S|}", "The power factor is the share of the apparent power that does work."
    ).result()


@CHAPTER.derivation("fluctuating-power", "Fluctuating power")
def _fluctuating(d: Lecture) -> None:
    d.remark(
        "An unbalanced system delivers its power in pulses, which a machine feels as a "
        "torque at twice the frequency."
    )
    d.case("The power at each instant")
    waves = d.assume_each("v_#1 = \\sqrt{2} \\operatorname{Re}(V_#1 e^{jωt})") + d.assume_each(
        "i_#1 = \\sqrt{2} \\operatorname{Re}(I_#1 e^{jωt})"
    )
    voltages, currents = d.nodes("V_#1"), d.nodes("I_#1")
    d.name(
        "P",
        build.call("re", complex_power(voltages, currents)),
        "Name the mean power, and the sum of the products with no conjugate.",
    )
    d.name("F", fluctuating_power(voltages, currents))
    instant = d.assume(
        "p = v_1 i_1 + v_2 i_2 + v_3 i_3",
        "A product of two real parts has a steady term, and one that turns twice as fast.",
    )
    instant.substitute(*waves).rewrite("P + \\operatorname{Re}(F e^{j2ωt})").result()
    d.case("By components")
    line = d.name("F", fluctuating_power(voltages, currents)).substitute(
        *d.silently("V_#1"), *d.silently("I_#1")
    )
    line = line.collect("V", simplify=True).simplify().result()
    balanced = d.assume_all(
        "V_0 = V_i = 0",
        "I_0 = I_i = 0",
        why="With voltages and currents of positive sequence alone, the power is steady.",
    )
    line.substitute(*balanced).drop_zeros().result()


@CHAPTER.derivation("example-power", "Example: a motor on an unbalanced supply")
def _example(d: Lecture) -> None:
    d.remark(
        "A motor on three wires has these components of voltage and current. Find its "
        "complex power."
    )
    data = d.assume_all(
        "V_d = 228∠0° \\text{V}",
        "V_i = 9∠40° \\text{V}",
        "V_0 = 0",
        "I_d = 52∠-31° \\text{A}",
        "I_i = 12∠-28° \\text{A}",
        "I_0 = 0",
    )
    (power,) = d.adopt("complex-power", 1, why="Use [complex-power:1].")
    power.substitute(*data).drop_zeros().evaluate("kVA", polar=False).result()
