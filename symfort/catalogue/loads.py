"""Chapter 4, second part: loads with no coupling between their phases."""

from symfort.catalogue.impedances import CHAPTER
from symfort.catalogue.lecture import Lecture, results, right
from symfort.circuits.relations import sequence_matrix, star_point_voltage
from symfort.formula import build
from symfort.formula.tree import ZERO


def _uncoupled(d: Lecture, letter: str, response: str, drive: str) -> None:
    own = d.each(f"{letter.lower()}_#s")
    d.name_components(
        f"{letter.lower()}_#s", f"{letter}_#1", "These are the load's own components.", "1/3"
    )
    matrix = d.consider(
        sequence_matrix(build.diagonal(d.nodes(f"{letter}_#1")), d.notation),
        "Transform the diagonal matrix. Each entry is one of them.",
    )
    matrix.multiply_matrices().in_terms_of(*own).result()
    law = d.assume_each(
        f"{response}_#1 = {letter}_#1 {drive}_#1",
        "So Ohm's law mixes the sequences, as any product does in [phasewise-product].",
    )
    results(
        [
            d.transform(name).substitute(*law).in_terms_of(*own, *d.each(f"{drive}_#s"))
            for name in d.each(f"{response}_#s")
        ]
    )


@CHAPTER.derivation("uncoupled-load", "A load of three separate impedances")
def _impedances(d: Lecture) -> None:
    d.remark("""With no coupling between the phases, three numbers fill the whole sequence matrix.
        They are written in lower case, for they are not the sequence impedances of a network.""")
    _uncoupled(d, "Z", "U", "I")


@CHAPTER.derivation("uncoupled-admittances", "The same load by its admittances")
def _admittances(d: Lecture) -> None:
    d.remark("Where the voltages are known, admittances give the currents directly.")
    d.case("The sequence matrix")
    _uncoupled(d, "Y", "I", "U")
    d.case("The components are not reciprocals")
    d.assume_each("Y_#1 = \\frac{1}{Z_#1}")
    d.name_components("y_#s", "Y_#1", scaling="1/3")
    d.name_components("z_#s", "Z_#1", scaling="1/3")
    for k, claim in enumerate(d.each("y_#s = \\frac{1}{z_#s}")):
        d.refute(
            claim,
            "Nor does it hold here."
            if k
            else "What holds for each phase does not hold for a component.",
        )


@CHAPTER.derivation("balanced-load", "The balanced load")
def _balanced(d: Lecture) -> None:
    d.remark("Three equal impedances keep the sequences apart, however unbalanced the supply.")
    d.case("Each sequence sees the same impedance")
    law = d.assume_each("U_#1 = Z I_#1")
    lines = results(
        [
            d.transform(name).substitute(*law).in_terms_of("Z", *d.each("I_#s"))
            for name in d.each("U_#s")
        ]
    )
    open_neutral = d.assume(
        "I_0 = 0",
        "With no neutral there is no zero-sequence current, so the star point sits at the "
        "centroid.",
    )
    lines[d.each("#s").index("0")].substitute(open_neutral).drop_zeros().result()
    d.case("In delta")
    sides = d.assume_each("I_{#1#2} = \\frac{U_#1 - U_#2}{Z}")
    d.consider("I_{12} + I_{23} + I_{31}", "No current circulates.").substitute(
        *sides
    ).simplify().result()


@CHAPTER.derivation("apparent-impedances", "Apparent sequence impedances")
def _apparent(d: Lecture) -> None:
    d.remark(
        "The ratio of a sequence voltage to its current is no property of an unbalanced "
        "load: it depends on the other currents."
    )
    for title, source, letter, response, drive in (
        ("Impedances", "uncoupled-load", "z", "U", "I"),
        ("Admittances", "uncoupled-admittances", "y", "I", "U"),
    ):
        d.case(title)
        law = d.adopt(source, 2, 3, 4, why=f"Start from Ohm's law in [{source}], and divide.")
        lines = []
        for ratio, own in zip(
            d.each(f"\\frac{{{response}_#s}}{{{drive}_#s}}"), d.nodes(f"{drive}_#s"), strict=True
        ):
            line = d.consider(ratio).substitute(*law)
            above = right(line).children[0]
            others = build.add(
                *(term for term in build.terms(above) if own not in build.factors(term))
            )
            lines.append(line.rewrite(build.add(d.node(f"{letter}_0"), build.divide(others, own))))
        results(lines)
        d.refute(
            f"\\frac{{{response}_d}}{{{drive}_d}} = {letter}_0",
            "So the ratio is not the mean of the three phases.",
        )


@CHAPTER.derivation("delta-load", "An unbalanced delta")
def _delta(d: Lecture) -> None:
    d.remark(
        "A current circulates in an unbalanced delta. Here all voltages and currents are "
        "those of its three branches."
    )
    law = d.adopt("uncoupled-load", 2, 3, 4, why="Ohm's law is that of [uncoupled-load].")
    closed = d.assume("U_0 = 0", "The three voltages go round a closed triangle.")
    law[d.each("#s").index("0")].substitute(closed, both_sides=True).solve("I_0").result()


@CHAPTER.derivation("floating-star-load", "An unbalanced star with no neutral")
def _floating(d: Lecture) -> None:
    d.remark("With no neutral, the star point moves until the currents sum to zero.")
    unwired = d.assume("I_0 = 0")
    zero = d.each("#s").index("0")
    d.case("Where the star point goes")
    law = d.adopt(
        "uncoupled-admittances",
        2 + zero,
        why="Use the zero-sequence row of [uncoupled-admittances].",
    )
    law[0].substitute(unwired, both_sides=True).solve("U_0").result()
    d.case("The currents")
    law = d.adopt(
        "uncoupled-load",
        *(2 + k for k in range(3) if k != zero),
        why="Use the other two rows of [uncoupled-load].",
    )
    rows = results([line.substitute(unwired).drop_zeros() for line in law])
    results(d.solve(rows, "I_d", "I_i", why="Solve the pair."))


@CHAPTER.derivation("example-load", "Example: a broken neutral")
def _example(d: Lecture) -> None:
    d.remark(
        "Three resistive loads in star lose their neutral. How far does the star point "
        "move, and what does the lightest load then see?"
    )
    supply = d.assume_all(
        "E_1 = 230 \\text{V}", "E_2 = 230∠-120° \\text{V}", "E_3 = 230∠120° \\text{V}"
    )
    loads = d.assume_all(
        "Y_1 = \\frac{1}{10}",
        "Y_2 = \\frac{1}{20}",
        "Y_3 = \\frac{1}{50}",
        why="The admittances are in siemens.",
    )
    shift = d.name(
        "W",
        star_point_voltage(d.nodes("E_#1"), d.nodes("Y_#1"), ZERO),
        "The currents sum to zero where the star point is the weighted mean of the EMFs.",
    )
    shift = shift.substitute(*supply, *loads).evaluate("V")
    results([shift, d.consider("E_3 - W").substitute(*supply, shift).evaluate("V")])
