"""Chapter 3: star and delta."""

from symfort.catalogue.lecture import Lecture, Topic, results, right
from symfort.circuits.relations import line_currents, line_voltages, star_to_delta
from symfort.derivation.line import Line
from symfort.figures.circuits import delta_load, star_delta_windings
from symfort.formula.tree import ZERO


def _opening(d: Lecture) -> None:
    d.remark("""Line voltages are differences of phase voltages, and line currents are differences
        of the currents in a delta. A difference removes the zero sequence, and turns the other
        two by equal angles in opposite directions. The index $Δ$ marks the components of what is
        measured between two lines.""")
    d.figure(delta_load(d.notation), "The currents in a delta, and in the lines that feed it.")


CHAPTER = Topic("star-delta", "Star and delta", _opening)


def _line_voltages(d: Lecture) -> list[Line]:
    pairs = zip(d.each("U_{#1#2}"), line_voltages(d.nodes("U_#1")), strict=True)
    return [
        d.name(name, value, "" if k else "Each line voltage is a difference of two phases.")
        for k, (name, value) in enumerate(pairs)
    ]


def _line_currents(d: Lecture) -> list[Line]:
    pairs = zip(d.each("I_#1"), line_currents(d.nodes("I_{#1#2}")), strict=True)
    return [
        d.name(name, value, "" if k else "Kirchhoff's law holds at each corner of the delta.")
        for k, (name, value) in enumerate(pairs)
    ]


@CHAPTER.derivation("line-voltages-opposite", "Line voltages named by the opposite corner")
def _opposite(d: Lecture) -> None:
    d.remark(
        "If each side of the triangle is named by the corner that it faces, the factors "
        "are a quarter turn."
    )
    for title, premise in (
        ("The usual orientation", "B_#1 = A_#2 - A_#3"),
        ("The opposite orientation", "B_#1 = A_#3 - A_#2"),
    ):
        d.case(title)
        sides = d.assume_each(premise)
        d.remark(
            "Gather each phase. What is left of a sum is the component of the phases themselves."
        )
        lines = [
            d.transform(name).substitute(*sides).expand().collect().in_terms_of(*d.each("A_#s"))
            for name in d.each("B_#s")
        ]
        results(lines)
        turned = [
            (line, name)
            for line, name in zip(lines, d.each("A_#s"), strict=True)
            if right(line) != ZERO
        ]
        d.remark("The way back is open for all but the zero sequence.")
        results([line.solve(name) for line, name in turned])


@CHAPTER.derivation("line-voltages-adjacent", "Line voltages named by their two ends")
def _adjacent(d: Lecture) -> None:
    d.remark("With the more common naming, the factors are turns by 30 degrees.")
    sides = _line_voltages(d)
    components = d.name_components("U_{Δ#s}", "U_{#1#2}", "These are their components.")
    d.remark("Put in the differences, gather each phase, and use [operator-table].")
    lines = [
        line.substitute(*sides).collect().in_terms_of(*d.each("U_#s")).polar()
        for line in components
    ]
    results(lines)


@CHAPTER.derivation("phase-from-line-voltages", "Phase voltages from line voltages")
def _from_lines(d: Lecture) -> None:
    d.remark(
        "Two line voltages fix the positive and the negative sequence of the phase "
        "voltages, but not the zero sequence."
    )
    sides = _line_voltages(d)
    d.case("What the line voltages fix")
    others = d.solve(sides[:2], "U_1", "U_3", why="Measure the other two phases from the second.")
    results([d.transform(name).substitute(*others).collect().simplify() for name in ("U_d", "U_i")])
    d.case("What they leave free")
    d.assume_all("U_{12} = 0", "U_{23} = 0")
    d.refute("U_0 = 0", "Even with no line voltage at all, the zero sequence need not vanish.")
    d.case("A pure set")
    d.assume("U_1 + U_2 + U_3 = 0", "Without a zero sequence, the phases follow too.")
    difference = (
        d.consider("U_{12} - U_{31}").substitute(*sides).collect(simplify=True).in_terms_of("U_1")
    )
    difference.solve("U_1").result()


@CHAPTER.derivation("delta-currents", "Line currents from the currents in a delta")
def _delta(d: Lecture) -> None:
    d.remark("The line currents of a delta have no zero sequence, whatever circulates inside it.")
    corners = _line_currents(d)
    d.name_components("I_{Δ#s}", "I_{#1#2}", "These are the components inside the delta.")
    d.remark("Transform the line currents, and gather each branch.")
    results(
        [
            d.transform(name).substitute(*corners).collect().in_terms_of(*d.each("I_{Δ#s}")).polar()
            for name in d.each("I_#s")
        ]
    )


@CHAPTER.derivation("delta-from-line-currents", "The currents in a delta from the line currents")
def _delta_back(d: Lecture) -> None:
    d.remark("From outside, two of the three components in a delta can be found.")
    corners = _line_currents(d)
    inside = d.name_components("I_{Δ#s}", "I_{#1#2}", "These are the components inside the delta.")
    d.case("What the line currents fix")
    others = d.solve(
        corners[:2], "I_{23}", "I_{31}", why="Measure the other two branches from the first."
    )
    turned = [line for line, name in zip(inside, d.each("#s"), strict=True) if name != "0"]
    results([line.substitute(*others).collect().factor_out(d.scaled("α")) for line in turned])
    d.case("What they leave free")
    d.assume_all("I_1 = 0", "I_2 = 0")
    d.refute("I_{Δ0} = 0", "A current can circulate while the lines carry nothing.")


@CHAPTER.derivation("star-delta-transformer", "The star-delta transformer")
def _transformer(d: Lecture) -> None:
    d.remark(
        "A star-delta transformer turns the two rotating sequences in opposite directions, "
        "and blocks the third."
    )
    d.figure(
        star_delta_windings(d.notation), "Each winding of the star drives one side of the delta."
    )
    secondary = d.assume_each(
        "J_#1 = K (I_#3 - I_#2)",
        "With the turns ratio $K$, each secondary line takes the difference of two windings.",
    )
    d.assume("R = \\sqrt{3} K", "The ratio of the line currents is larger.")
    lines = [
        d.transform(name).substitute(*secondary).collect("I").in_terms_of("R", *d.each("I_#s"))
        for name in d.each("J_#s")
    ]
    results(lines)
    d.claim(
        "So a zero-sequence current in the star stays inside the delta.",
        lines[d.each("#s").index("0")],
    )


@CHAPTER.derivation("star-delta-impedances", "Equivalent star and delta loads")
def _impedances(d: Lecture) -> None:
    d.remark(
        "A delta may be replaced by the star that has the same impedance between each pair "
        "of lines."
    )
    seen = d.assume_each(
        "Z_#1 + Z_#2 = \\frac{Z_{#1#2} (Z_{#2#3} + Z_{#3#1})}{Z_{12} + Z_{23} + Z_{31}}",
        "Between two lines, one side is in parallel with the other two.",
    )
    legs = results(
        d.solve(seen, *d.each("Z_#1"), why="These are three linear equations for the star.")
    )
    star = [d.consider(value) for value in star_to_delta(d.nodes("Z_#1"))]
    d.remark("The way back takes the sum of the products, over the opposite leg.")
    results([line.in_terms_of(*d.each("Z_{#1#2}"), using=legs) for line in star])


@CHAPTER.derivation("example-line-voltages", "Example: components from two line voltages")
def _example(d: Lecture) -> None:
    d.remark(
        "A three-wire supply has these two line voltages. Find the components of its phase "
        "voltages."
    )
    data = d.assume_all("U_{12} = 400∠30° \\text{V}", "U_{23} = 385∠-93° \\text{V}")
    formulas = d.adopt(
        "phase-from-line-voltages",
        1,
        2,
        why="Use [phase-from-line-voltages:1] and its twin for the negative sequence.",
    )
    results([line.substitute(*data).evaluate("V") for line in formulas])
