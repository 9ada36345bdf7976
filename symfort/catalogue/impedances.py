"""Chapter 4: impedances."""

from symfort.catalogue.lecture import Lecture, Topic, results, right
from symfort.circuits.relations import analysis_matrix, phase_matrix, sequence_matrix
from symfort.derivation.line import Line
from symfort.figures.circuits import (
    four_wire_line,
    node_and_mesh,
    sequence_circuits,
    thevenin_networks,
    three_loads,
)
from symfort.formula import build
from symfort.formula.notation import matrix_order
from symfort.formula.tree import Equation, Matrix, Node
from symfort.proof.transform import scale, weight

_COUPLED = "V_#1 = Z_{#11} I_1 + Z_{#12} I_2 + Z_{#13} I_3"


def _opening(d: Lecture) -> None:
    d.remark("""The components are worth having because most equipment does not mix them. This
        chapter carries Ohm's and Kirchhoff's laws over to the sequences, finds exactly when the
        three sequence circuits fall apart, and shows what happens when they do not.""")
    d.figure(three_loads(d.notation), "Three kinds of load.")


CHAPTER = Topic("impedances", "Impedances", _opening)


def _general(d: Lecture) -> Matrix:
    return build.matrix([[d.node(f"Z_{{{h}{k}}}") for k in "123"] for h in "123"])


def _by_sequences(d: Lecture) -> Matrix:
    return build.matrix([[d.node(f"Z_{{{h}{k}}}") for k in d.each("#s")] for h in d.each("#s")])


def _cyclic(d: Lecture, first: str, second: str) -> Matrix:
    row = [d.node(name) for name in ("Z", first, second)]
    return build.matrix([[row[k - h] for k in range(3)] for h in range(3)])


def _unit_set(role: int) -> Node:
    return build.column(weight(k, role) for k in range(3))


@CHAPTER.derivation("phase-ohm-law", "Ohm's law for three phases")
def _ohm(d: Lecture) -> None:
    d.remark("One matrix describes any linear load. Its shape tells the kind.")
    loads = (
        ("A balanced load", build.diagonal([d.node("Z")] * 3)),
        ("An unbalanced load", build.diagonal(d.nodes("Z_#1"))),
        ("A coupled load", _general(d)),
    )
    for title, matrix in loads:
        d.case(title)
        whole = d.name(
            build.column(d.nodes("V_#1")), build.juxtapose(matrix, build.column(d.nodes("I_#1")))
        )
        whole.multiply_matrices().result()
    d.case("Measuring the entries")
    law = d.assume_each(_COUPLED)
    unfed = d.assume_all(
        "I_2 = I_3 = 0",
        why="Feed one phase alone. Its current then gives one column of the matrix.",
    )
    results(
        [
            line.substitute(*unfed).drop_zeros().solve(name)
            for line, name in zip(law, d.each("Z_{#11}"), strict=True)
        ]
    )


@CHAPTER.derivation("sequence-impedances", "The matrix of sequence impedances")
def _sequence_impedances(d: Lecture) -> None:
    d.remark(
        "Put $S$ times the components for the currents, and transform the voltages. The "
        "matrix between them is the sequence impedance matrix."
    )
    general, entries = _general(d), _by_sequences(d)
    d.name(entries, sequence_matrix(general, d.notation))
    d.remark(
        "Each entry takes one row of the inverse and one column of $S$. One shows the pattern."
    )
    row = build.matrix([[weight(-k, 1) for k in range(3)]])
    sample = d.consider("Z_{dd}").rewrite(
        build.juxtapose(scale("1/3", True), row, general, _unit_set(1))
    )
    sample.multiply_matrices().multiply_matrices().expand().reduce_powers()
    d.remark("These are all nine.")
    results([d.consider(entry).in_terms_of(general) for entry in entries.parts])
    d.assume_each(_COUPLED, "Now transform Ohm's law for the phases.")
    results([d.transform(name).in_terms_of(entries, *d.each("I_#s")) for name in d.each("V_#s")])
    d.figure(
        sequence_circuits(d.notation, entries.rows),
        "In general each sequence circuit is driven by the currents of the other two.",
    )


@CHAPTER.derivation("sequence-measurement", "Measuring sequence impedances")
def _measurement(d: Lecture) -> None:
    d.remark("A balanced test current of one sequence measures one column of the matrix.")
    law = d.adopt(
        "sequence-impedances",
        10,
        11,
        12,
        why="Start from Ohm's law between the components, found in [sequence-impedances].",
    )
    for fed, title in (("0", "zero"), ("d", "positive"), ("i", "negative")):
        d.case(f"Feeding the {title} sequence")
        unfed = d.assume_all(*(f"I_{other} = 0" for other in "0di" if other != fed))
        results(
            [
                line.substitute(*unfed).drop_zeros().solve(name)
                for line, name in zip(law, d.each(f"Z_{{#s{fed}}}"), strict=True)
            ]
        )


@CHAPTER.derivation("physically-symmetric", "Physically symmetric systems")
def _symmetric(d: Lecture) -> None:
    d.remark("""A system is physically symmetric if it looks the same after its phases are renamed
        in a cycle. Machines and transposed lines are built so. Such systems, and only they, keep
        the sequences apart.""")
    matrix = _cyclic(d, "Z_p", "Z_q")
    d.case("They decouple")
    d.remark(
        "The matrix has one self impedance and two mutual ones. Let it act on each unit "
        "set: the set comes back, times a factor."
    )
    factors = []
    for role in matrix_order(d.notation):
        product = d.consider(build.juxtapose(matrix, _unit_set(role))).multiply_matrices()
        factors.append(right(product).children[0])
        product.factor_out(factors[-1])
    whole = d.consider(
        sequence_matrix(matrix, d.notation),
        "The inverse of $S$ then picks out each factor alone, by [inverse].",
    )
    whole.multiply_matrices().simplify().result()
    names = d.nodes("Z_#s")
    results(
        [
            d.name(name, factor, "" if k else "The three factors are the sequence impedances.")
            for k, (name, factor) in enumerate(zip(names, factors, strict=True))
        ]
    )
    d.figure(
        sequence_circuits(d.notation, build.diagonal(names).rows),
        "The coupled circuit splits into three single-phase circuits.",
    )
    inverse = sequence_matrix(build.power(matrix, -1), d.notation)
    d.consider(inverse, "The sequence admittances are their reciprocals.").in_terms_of(
        *names
    ).result()
    d.case("No others do")
    d.name(
        sequence_matrix(_general(d), d.notation),
        build.diagonal(names),
        "Suppose that some matrix becomes diagonal.",
    )
    forced = d.consider(_general(d), "Its six zeros leave only three entries free.").in_terms_of(
        "Z_{11}", "Z_{12}", "Z_{21}"
    )
    d.claim(
        "So the sequences decouple only if the system is physically symmetric.", forced.result()
    )


@CHAPTER.derivation("transposed-line", "The transposed line")
def _transposed(d: Lecture) -> None:
    d.remark("On a transposed line every pair of phases has the same mutual impedance.")
    impedances = d.adopt(
        "physically-symmetric",
        2,
        3,
        4,
        why="Start from the sequence impedances of [physically-symmetric].",
    )
    equal = d.assume_all("Z_p = Z_q = Z_m")
    results([line.substitute(*equal).collect().simplify() for line in impedances])


@CHAPTER.derivation("solve-by-sequences", "Solving a circuit by sequences")
def _solving(d: Lecture) -> None:
    d.remark(
        "A symmetric circuit with unbalanced feeding takes three steps: transform, apply "
        "Ohm's law three times, and transform back."
    )
    d.assume_each("V_#s = Z_#s I_#s", "The sequences do not mix, by [physically-symmetric].")
    for wanted, known, entry, why in (
        ("V", "I", "Z_#s", "The voltages follow from the currents."),
        (
            "I",
            "V",
            "\\frac{1}{Z_#s}",
            "The currents follow from the voltages, with the reciprocals.",
        ),
    ):
        components = d.consider(build.column(d.nodes(f"{known}_#s")), why)
        phases = build.column(d.nodes(f"{known}_#1"))
        components.rewrite(build.juxtapose(analysis_matrix(d.notation), phases))
        scaled = d.consider(build.column(d.nodes(f"{wanted}_#s")))
        scaled.rewrite(
            build.juxtapose(build.diagonal(d.nodes(entry)), build.column(d.nodes(f"{known}_#s")))
        )
        whole = build.juxtapose(phase_matrix(build.diagonal(d.nodes(entry)), d.notation), phases)
        d.state(Equation(build.column(d.nodes(f"{wanted}_#1")), whole)).result()


@CHAPTER.derivation("neutral-impedance", "The impedance of the neutral")
def _neutral(d: Lecture) -> None:
    d.remark(
        "The neutral carries the zero-sequence current of all three phases, so it counts "
        "three times."
    )
    d.figure(
        four_wire_line(d.notation),
        "A four-wire line. $Z_n$ is all that lies between the two star points.",
    )
    d.case("With a neutral")
    meshes = d.assume_each(
        "U_#1 = E_#1 - Z_l I_#1 - Z_n I_n", "Each phase forms a mesh with the neutral."
    )
    d.assume("I_n = I_1 + I_2 + I_3")
    lines = [
        d.transform(name)
        .substitute(*meshes)
        .in_terms_of(*d.each("E_#s"), *d.each("I_#s"), "Z_l", "Z_n")
        for name in d.each("U_#s")
    ]
    d.remark("The impedance of each sequence is its drop over its current.")
    named = [
        d.assume(text).substitute(*lines).simplify()
        for text in d.each("Z_#s = \\frac{E_#s - U_#s}{I_#s}")
    ]
    results(named)
    by_role = [named[matrix_order(d.notation).index(role)] for role in range(3)]
    d.figure(
        thevenin_networks(
            d.notation, [d.node(f"E_{s}") for s in "0di"], list(map(right, by_role)), "U"
        ),
        "The three networks of the four-wire line.",
    )
    d.case("With the neutral open")
    total = d.assume("I_1 + I_2 + I_3 = 0")
    d.transform("I_0").substitute(total).drop_zeros().result()


@CHAPTER.derivation("kirchhoff-laws", "Kirchhoff's laws")
def _kirchhoff(d: Lecture) -> None:
    d.remark("Both laws are sums, so by [linearity] they hold for each sequence alone.")
    d.figure(node_and_mesh(d.notation), "Each line stands for three phases.")
    d.case("A node")
    d.assume_each("I_#1 + J_#1 + K_#1 = 0")
    results(_summing_to_zero(d, "I_#s + J_#s + K_#s", "IJK"))
    d.case("A mesh")
    d.assume_each("E_#1 - U_#1 - V_#1 = 0", "Let $V$ be the drop across the impedance.")
    meshes = results(_summing_to_zero(d, "E_#s - U_#s - V_#s", "EUV"))
    law = d.adopt(
        "sequence-impedances",
        10,
        11,
        12,
        why="Only Ohm's law, from [sequence-impedances], may couple the sequences.",
    )
    results([mesh.substitute(*law, both_sides=True) for mesh in meshes])


def _summing_to_zero(d: Lecture, template: str, letters: str) -> list[Line]:
    components = [line for letter in letters for line in d.silently(f"{letter}_#s")]
    return [d.consider(text).substitute(*components).in_terms_of() for text in d.each(template)]


@CHAPTER.derivation("example-line", "Example: the sequence impedances of a line")
def _example(d: Lecture) -> None:
    d.remark(
        "A transposed overhead line has these self and mutual impedances. Find its "
        "sequence impedances."
    )
    data = d.assume_all("Z = (4.50 + j17.20) \\,\\Omega", "Z_m = (1.50 + j7.40) \\,\\Omega")
    formulas = d.adopt("transposed-line", 1, 2, 3, why="Use the results of [transposed-line].")
    results(
        [line.substitute(*data).evaluate("Ω", polar=False) for line in formulas],
        "The zero sequence sees about three times as much as the others.",
    )
