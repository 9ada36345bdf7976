"""Chapter 4: impedances."""

from symfort.catalogue.lecture import Lecture, Topic, left, right
from symfort.catalogue.transform import ROLES, fortescue
from symfort.derivation.line import Line
from symfort.figures.circuits import (
    four_wire_line,
    node_and_mesh,
    sequence_circuits,
    thevenin_networks,
    three_loads,
)
from symfort.formula import build
from symfort.formula.tree import Equation, Matrix, Node
from symfort.proof.transform import scale, weight
from symfort.support.messages import say


def _opening(d: Lecture) -> None:
    d.remark("""So far the components are only another way to write three phasors. Here they become
        useful. The phases of a line or a machine are coupled: a current in one induces a voltage in
        the other two, so their equations must be solved together. In components, most equipment
        falls apart into three separate single-phase circuits.""")
    d.remark("""This chapter carries Ohm's and Kirchhoff's laws over to the sequences, finds exactly
        when they fall apart, and shows what happens in a load where they do not.""")


CHAPTER = Topic("impedances", "Impedances", _opening)


def _entries(d: Lecture, labels: list[str]) -> Matrix:
    return build.matrix([[d.node(f"Z_{{{h}{k}}}") for k in labels] for h in labels])


def _general(d: Lecture) -> Matrix:
    return _entries(d, d.each("#1"))


def unit_set(s: str) -> Node:
    return build.column(weight(k, ROLES[s]) for k in range(3))


def column(d: Lecture, template: str) -> Matrix:
    return build.column(d.nodes(template))


@CHAPTER.derivation("phase-ohm-law", "Ohm's law for three phases")
def _ohm(d: Lecture) -> None:
    why = """Write the three voltages of a load as a column $𝐕$, and its three currents as a column
        $𝐈$. Whatever the load, if it is linear then one matrix of impedances relates them."""
    (law,) = d.keep(d.assume("𝐕 = 𝐙 𝐈", why), labels=[7])
    d.figure(three_loads(d.notation), "Three kinds of load.")
    with d.aside():
        columns = [d.define("𝐕", column(d, "V_#1")), d.define("𝐈", column(d, "I_#1"))]

    def written_out(matrix: Matrix, why: str) -> Line:
        d.case("")
        with d.aside():
            named = d.define("𝐙", matrix)
        line = law.substitute(*columns, named, why=why, both_sides=True)
        return d.keep(line.multiply_matrices())[0]

    written_out(
        build.diagonal([d.node("Z")] * 3),
        "The shape of $𝐙$ tells the kind of load. A balanced load has one impedance three times.",
    )
    written_out(build.diagonal(d.nodes("Z_#1")), "An unbalanced load has three different ones.")
    coupled = written_out(
        _general(d),
        "Where the phases are coupled, the mutual impedances stand off the diagonal.",
    )
    unfed = d.assume_all(
        "I_2 = I_3 = 0", why="To measure them, feed one phase and leave the others open."
    )
    with d.aside():
        rows = zip(coupled.entries(), d.each("Z_{#11}"), strict=True)
        measured = [row.substitute(*unfed).drop_zeros().solve(name) for row, name in rows]
    d.keep(*measured, why="The three voltages then give one column of the matrix.")


@CHAPTER.derivation("sequence-impedances", "The matrix of sequence impedances")
def _sequence_impedances(d: Lecture) -> None:
    law, voltages, currents = d.assume_all(
        "𝐕 = 𝐙 𝐈",
        "𝐕_s = 𝐒^{-1} 𝐕",
        "𝐈 = 𝐒 𝐈_s",
        why="""Let $𝐕_s$ and $𝐈_s$ be the columns of the components. We have Ohm's law for the
        phases, and the transform in each direction.""",
    )
    line = (
        d.consider("𝐕_s", "Start from the components of the voltage, and substitute twice.")
        .substitute(voltages)
        .substitute(law)
    )
    (line,) = d.box(line.substitute(currents), labels=[13])
    why = "So the components obey Ohm's law too, with a matrix of their own."
    (named,) = d.keep(d.define("𝐙_s", "𝐒^{-1} 𝐙 𝐒", why), labels=[14])
    d.recall("determinant", 4)
    general, entries = _general(d), _entries(d, d.each("#s"))
    with d.aside():
        d.define("𝐙", general)
        names = d.define("𝐙_s", entries)
    row = build.matrix([[weight(-k, 1) for k in range(3)]])
    sample = d.consider(
        "Z_{dd}",
        """Its entry $Z_{dd}$ is the voltage of positive sequence caused by a unit current of
        positive sequence. It takes one row of $𝐒^{-1}$ and one column of $𝐒$.""",
    )
    sample = sample.rewrite(build.juxtapose(scale("1/3", True), row, general, unit_set("d")))
    sample.multiply_matrices()
    with d.likewise("Multiply out, and gather the powers of $α$. Here are all nine entries."):
        nine = [d.consider(entry).in_terms_of(general) for entry in entries.parts]
        nine = [line.factor_out(scale("1/3", True)).collect("α") for line in nine]
    for k in range(3):
        d.keep(*nine[3 * k : 3 * k + 3])
    with d.aside():
        columns = [d.define("𝐕_s", column(d, "V_#s")), d.define("𝐈_s", column(d, "I_#s"))]
        rows = line.recognise(named).substitute(*columns, names, both_sides=True)
        equations = rows.multiply_matrices().entries()
    why = """There is no need to learn them. What matters is that, in general, a current of one
        sequence causes voltages of all three."""
    d.keep(*equations, why=why)
    d.figure(
        sequence_circuits(d.notation, entries.rows),
        "In general each sequence circuit is driven by the currents of the other two.",
    )


@CHAPTER.derivation("sequence-measurement", "Measuring sequence impedances")
def _measurement(d: Lecture) -> None:
    d.remark("""The entries of [sequence-impedances:10-12] can be measured without knowing the phase
        impedances. Feed a balanced current of one sequence, measure the three voltages, and find
        their components. That gives one column of the matrix.""")
    law = d.recall("sequence-impedances", 10, 11, 12)
    for fed, why in (
        ("0", "For the zero sequence, send one current through the three phases in series."),
        ("d", "For the positive sequence, use a symmetrical current source."),
        ("i", "For the negative sequence, exchange two of its leads."),
    ):
        d.case("")
        with d.aside():
            unfed = d.assume_all(*(f"I_{other} = 0" for other in ROLES if other != fed))
            rows = zip(law, d.each(f"Z_{{#s{fed}}}"), strict=True)
            measured = [row.substitute(*unfed).drop_zeros().solve(name) for row, name in rows]
        d.keep(*measured, why=why)


@CHAPTER.derivation("physically-symmetric", "Physically symmetric systems")
def _symmetric(d: Lecture) -> None:
    d.remark("""A system is physically symmetric if it looks the same after its phases are renamed
        in a cycle. Machines, transformers and transposed lines are built to be so. Such systems
        keep the sequences apart, and no others do. This is the reason for the whole method.""")
    matrices = fortescue(d)
    (named,) = d.recall("sequence-impedances", 14)
    diagonal = build.diagonal(d.nodes("Z_#s"))
    d.case("Symmetry keeps the sequences apart")
    row = [d.node(name) for name in ("Z", "Z_p", "Z_q")]
    cyclic = d.assume(
        Equation(d.node("𝐙"), build.matrix([[row[k - h] for k in range(3)] for h in range(3)])),
        """Every phase has the same self impedance $Z$, the same coupling $Z_p$ to the next phase,
        and the same coupling $Z_q$ to the one before. In a rotating machine these two differ.""",
    )

    def factor(s: str) -> Node:
        line = d.consider(build.juxtapose(d.node("𝐙"), unit_set(s))).substitute(cyclic).skip()
        line = line.multiply_matrices()
        line.factor_out(first := right(line).children[0])
        return first

    factors = d.for_sequences(
        factor,
        """Feed it a unit current of positive sequence. Each row is $α^2$ times the row above, so
        the voltages are a positive set again.""",
    )
    with d.aside():
        scaled = d.consider("𝐙 𝐒").rewrite(build.multiply(d.node("𝐒"), build.diagonal(factors)))
        whole = d.consider(right(named)).recognise(scaled.swap_sides())
        whole = whole.substitute(*matrices).simplify()
    why = """The other two sets likewise come back, each with a factor of its own. These three sets
        are the columns of $𝐒$. So $𝐙 𝐒$ is $𝐒$ times the diagonal matrix of the factors, and
        multiplying by $𝐒^{-1}$ leaves only the diagonal matrix."""
    d.keep(whole, why=why)
    with d.aside():
        names = d.define("𝐙_s", diagonal)
        impedances = d.state(Equation(diagonal, right(whole))).entries()[::4]
        admittances = d.consider("𝐒^{-1} 𝐙^{-1} 𝐒").rewrite("𝐙_s^{-1}").substitute(names).simplify()
    why = """Its three entries are called the sequence impedances. Each sequence now has an Ohm's
        law of its own, such as $V_d = Z_d I_d$."""
    d.box(*impedances, why=why)
    d.figure(
        sequence_circuits(d.notation, diagonal.rows),
        "The coupled circuit splits into three single-phase circuits.",
    )
    why = """A diagonal matrix is inverted entry by entry, so the sequence admittances are the
        reciprocals."""
    d.keep(admittances, why=why)
    d.case("Nothing else does")
    with d.aside():
        names, phases = d.define("𝐙_s", diagonal), d.define("𝐙", _general(d))
    back = d.consider(
        "𝐙",
        """Conversely, let $𝐙_s$ be diagonal, with any three entries. Solve its definition for $𝐙$,
        and multiply out.""",
    )
    back = back.rewrite("𝐒 𝐙_s 𝐒^{-1}").substitute(*matrices, names).skip()
    back = back.factor_out(scale("1/3", True))
    with d.aside():
        entries = back.substitute(phases, both_sides=True).simplify().entries()
        forced = d.consider(right(phases)).in_terms_of("Z_{11}", "Z_{12}", "Z_{21}", using=entries)
    why = (
        "Only three different entries are left, and each row is the row above, moved one place on."
    )
    d.box(forced, why=why)
    d.claim("So the sequences stay apart only if the system is physically symmetric.", forced)


@CHAPTER.derivation("transposed-line", "The transposed line")
def _transposed(d: Lecture) -> None:
    impedances = d.recall("physically-symmetric", 2, 3, 4)
    equal = d.assume_all(
        "Z_p = Z_q = Z_m",
        why="""The conductors of a transposed line take each position for a third of the way. So
        every pair has the same mutual impedance.""",
    )
    d.box(
        *d.for_sequences(
            lambda s: d.of(s, impedances).substitute(*equal).skip().collect().simplify(),
            "Put this into [physically-symmetric:2-4].",
        )
    )
    d.remark("""With no moving parts, the order of the phases cannot matter, and so $Z_d = Z_i$. The
        zero sequence sees more, because its three currents flow the same way and their fields
        add.""")


@CHAPTER.derivation("solve-by-sequences", "Solving a circuit by sequences")
def _solving(d: Lecture) -> None:
    d.recall("determinant", 4)
    d.assume_each(
        "V_#s = Z_#s I_#s",
        "A symmetric circuit obeys three separate laws, however unbalanced its supply.",
    )

    def solved(wanted: str, entry: str, known: str, why: str) -> None:
        own, other = column(d, f"{wanted}_#s"), column(d, f"{known}_#s")
        with d.aside():
            (back,) = d.apply("determinant", 5, A=wanted)
            law = d.state(Equation(own, build.juxtapose(build.diagonal(d.nodes(entry)), other)))
            analysis = build.juxtapose(d.node("𝐒^{-1}"), column(d, f"{known}_#1"))
            components = d.state(Equation(other, analysis))
        line = d.consider(left(back), why).substitute(back).substitute(law).skip()
        d.conclude(line.substitute(components), boxed=wanted == "V")

    solved(
        "V",
        "Z_#s",
        "I",
        """So it is solved in three steps, which are read here from right to left: find the
        components, apply Ohm's law to each, and add up the phases.""",
    )
    solved("I", "1/Z_#s", "V", "The currents follow from the voltages in the same way.")


@CHAPTER.derivation("neutral-impedance", "The impedance of the neutral")
def _neutral(d: Lecture) -> None:
    d.remark("""A four-wire line has $Z_l$ in each phase. Let $Z_n$ be all that lies between the two
        star points: the neutral wire, the ground, and any grounding resistor.""")
    d.figure(four_wire_line(d.notation), "A four-wire line.")
    d.case("")
    meshes = d.assume_each(
        "U_#1 = E_#1 - Z_l I_#1 - Z_n I_n", "Each phase forms a mesh with the neutral."
    )
    (neutral,) = d.recall("pure-set", 3)
    kept = (*d.each("E_#s"), *d.each("I_#s"), "Z_l", "Z_n")

    def component(s: str) -> Line:
        line = d.transform(f"U_{s}").skip().substitute(*meshes).skip()
        return line.in_terms_of(*kept, using=[*meshes, neutral]).collect("E", "I", simplify=True)

    lines = d.for_sequences(
        component,
        """The drop on the neutral is common to the three phases, so it appears in the zero sequence
        alone. There we use [pure-set:3].""",
        shown="0di",
    )
    with d.aside():
        names = zip(d.each("Z_#s"), d.each("(E_#s - U_#s)/I_#s"), strict=True)
        named = [d.define(name, ratio).substitute(*lines).simplify() for name, ratio in names]
    d.box(*named, why="The impedance of each sequence is its drop, divided by its current.")
    d.remark("""Do not forget the three. The zero-sequence network carries $I_0$, but the neutral
        carries the zero sequence of all three phases.""")
    impedances = [right(d.of(s, named)) for s in ROLES]
    d.figure(
        thevenin_networks(d.notation, [d.node(f"E_{s}") for s in ROLES], impedances, "U"),
        "The three networks of the four-wire line.",
    )
    d.case("")
    total = d.assume(
        "I_1 + I_2 + I_3 = 0", "If the neutral breaks, the zero-sequence network is open."
    )
    d.keep(d.transform("I_0").substitute(total).skip().drop_zeros())


@CHAPTER.derivation("kirchhoff-laws", "Kirchhoff's laws")
def _kirchhoff(d: Lecture) -> None:
    d.remark(
        "Both laws are sums, and the transform is linear. So they hold for each sequence alone."
    )
    d.figure(node_and_mesh(d.notation), "Each line stands for three phases.")

    def vanishing(
        template: str, sums: list[Line], letters: str, why: str, shown: str
    ) -> list[Line]:
        def total(s: str) -> Line:
            line = d.combine(sums, [d.scaled(weight(-k, ROLES[s])) for k in range(3)])
            parts = [d.component(f"{letter}_{s}") for letter in letters]
            with d.aside():
                own = d.consider(template.replace("#s", s)).substitute(*parts)
                return own.rewrite(left(line)).substitute(line)

        return d.conclude(*d.for_sequences(total, why, shown=shown), boxed=bool(shown))

    d.case("")
    sums = d.assume_each(
        "I_#1 + J_#1 + K_#1 = 0", "At a node, the currents of each phase sum to zero."
    )
    why = (
        "Add these with the weights of a component. The terms in each letter make up its component."
    )
    vanishing("I_#s + J_#s + K_#s", sums, "IJK", why, "d")
    d.case("")
    with d.aside():
        sums = d.assume_each("E_#1 - U_#1 - V_#1 = 0")
    d.remark("Likewise round a mesh, where $V$ is the drop across the impedance.")
    meshes = vanishing("E_#s - U_#s - V_#s", sums, "EUV", "", "")
    law = d.recall("sequence-impedances", 10, 11, 12)
    with d.aside():
        coupled = [mesh.substitute(*law, both_sides=True) for mesh in meshes]
    d.keep(
        *coupled,
        why="Only Ohm's law can couple the sequences, through [sequence-impedances:10-12].",
    )
    d.remark("""So a network of symmetric parts, however large, falls apart into three networks of
        the same shape, one for each sequence.""")


@CHAPTER.derivation("example-line", "Example: the sequence impedances of a line")
def _example(d: Lecture) -> None:
    data = d.assume_all(
        r"Z = (4.5 + j17.2) \,\Omega",
        r"Z_m = (1.5 + j7.4) \,\Omega",
        why="""A transposed overhead line, 25 km long, has these self and mutual impedances. Both
        include the return through the ground. Find its sequence impedances.""",
    )
    formulas = d.recall("transposed-line", 1, 2, 3)
    d.reason("Use [transposed-line:1-3].")
    for s in "0di":
        line = d.of(s, formulas).substitute(*data).evaluate("Ω", polar=False)
        d.keep(line, labels=[d.of(s, (1, 2, 3))])
    d.remark(
        say(
            """The zero sequence sees {ratio} times as much as the others, which is typical of an
            overhead line. A fault to ground far along it therefore draws less current than a fault
            of all three phases.""",
            ratio=right(d.number("|Z_0|/|Z_d|", digits=2)),
        )
    )
