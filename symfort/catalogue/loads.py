"""Chapter 4, second part: loads with no coupling between their phases."""

from symfort.catalogue.impedances import CHAPTER, column, unit_set
from symfort.catalogue.lecture import Lecture, right
from symfort.catalogue.transform import fortescue
from symfort.circuits.relations import star_point_voltage
from symfort.derivation.line import Line
from symfort.formula import build
from symfort.formula.tree import ZERO, Equation
from symfort.proof.transform import scale, weight
from symfort.support.messages import say


def _uncoupled(d: Lecture, letter: str, bold: str, whys: tuple[str, str], sample: str = "") -> Line:
    """The sequence matrix of three separate impedances or admittances."""
    names = f"{letter.lower()}_#s"
    matrices = fortescue(d)
    d.reason(whys[0])
    diagonal = d.define(bold, build.diagonal(d.nodes(f"{letter}_#1")))
    own = d.name_components(names, f"{letter}_#1", whys[1], "1/3")
    if sample:
        row = build.matrix([[weight(-k, 1) for k in range(3)]])
        entry = d.consider(
            build.juxtapose(scale("1/3", True), row, d.node(bold), unit_set("i")), sample
        )
        entry = (
            entry.substitute(diagonal).skip().multiply_matrices().skip().multiply_matrices().skip()
        )
        entry.expand().skip().reduce_powers().recognise(*own)
    with d.aside():
        line = d.consider(f"𝐒^{{-1}} {bold} 𝐒").substitute(*matrices, diagonal).simplify()
        return line.recognise(*own)


def _ohms_law(d: Lecture, matrix: Line, letter: str, response: str, drive: str) -> list[Line]:
    with d.aside():
        d.assume_each(f"{response}_#1 = {letter}_#1 {drive}_#1")
        product = build.juxtapose(right(matrix), column(d, f"{drive}_#s"))
        return d.state(Equation(column(d, f"{response}_#s"), product)).multiply_matrices().entries()


@CHAPTER.derivation("uncoupled-load", "A load of three separate impedances")
def _impedances(d: Lecture) -> None:
    matrix = _uncoupled(
        d,
        "Z",
        "𝐙",
        (
            "Now take a load that is not symmetric: three different impedances, with no coupling.",
            """They form a set, which has components like any other. We write these in lower case,
            for they are not sequence impedances.""",
        ),
        """With no mutual impedances, only three terms are left in each entry of the sequence
        matrix. Here is the one that leads from the negative sequence to the positive.""",
    )
    why = "Likewise, every entry is one of the three components."
    d.box(matrix, why=why)
    why = "With $U$ for the voltages across the three impedances, Ohm's law reads as follows."
    d.keep(*_ohms_law(d, matrix, "Z", "U", "I"), why=why)
    d.remark("""Here the transform makes things worse: the phases were apart, and the sequences are
        coupled. A balanced current causes voltages of all three sequences. This is how an
        unbalanced load spoils the supply of its neighbours.""")


@CHAPTER.derivation("uncoupled-admittances", "The same load by its admittances")
def _admittances(d: Lecture) -> None:
    d.case("")
    matrix = _uncoupled(
        d,
        "Y",
        "𝐘",
        (
            """Usually the voltages are known and the currents are wanted. Then admittances serve
            better.""",
            "Name their components in the same way.",
        ),
    )
    d.keep(matrix, why="The matrix has the same pattern as [uncoupled-load:1].")
    d.keep(*_ohms_law(d, matrix, "Y", "I", "U"), why="It gives the currents directly.")
    d.case("")
    with d.aside():
        loads = d.assume_all("Z_1 = 10", "Z_2 = 20", "Z_3 = 50")
        d.assume_each("Y_#1 = 1/Z_#1")
        d.name_components("y_#s", "Y_#1", scaling="1/3")
        d.name_components("z_#s", "Z_#1", scaling="1/3")
    d.deny(
        "y_0 = 1/z_0",
        say(
            """Beware: each admittance is the reciprocal of its impedance, but their components are
            not. Resistors of {first}, {second} and {third} ohms have {admittance} siemens, while
            {reciprocal}.""",
            first=right(loads[0]),
            second=right(loads[1]),
            third=right(loads[2]),
            admittance=d.number("y_0"),
            reciprocal=d.number("1/z_0"),
        ),
    )
    for s in "di":
        admittance, reciprocal = (d.number(x, polar=True) for x in (f"y_{s}", f"1/z_{s}"))
        words = say("Likewise {first}, while {second}.", first=admittance, second=reciprocal)
        d.deny(f"y_{s} = 1/z_{s}", words)


@CHAPTER.derivation("balanced-load", "The balanced load")
def _balanced(d: Lecture) -> None:
    d.case("")
    law = d.assume_each(
        "U_#1 = Z I_#1", "Three equal impedances are the simplest symmetric system."
    )

    def component(s: str) -> Line:
        line = d.transform(f"U_{s}").skip().substitute(*law).factor_out("Z")
        return line.recognise(d.component(f"I_{s}"))

    why = "The impedance comes out of each formula, so every sequence sees the same $Z$."
    lines = d.box(*d.for_sequences(component, why))
    unwired = d.assume(
        "I_0 = 0",
        """With no neutral there is no zero-sequence current, and so no zero-sequence voltage. The
        star point sits at the centroid of the line voltages, however unbalanced they are.""",
    )
    d.keep(d.of("0", lines).substitute(unwired).skip().drop_zeros())
    d.case("")
    sides = d.assume_each(
        r"I_{#1#2} = \frac{U_#1 - U_#2}{Z}", "In delta, each branch has a line voltage across it."
    )
    total = d.consider("I_{12} + I_{23} + I_{31}", "These sum to zero, so no current circulates.")
    d.keep(total.substitute(*sides).skip().simplify())


@CHAPTER.derivation("apparent-impedances", "Apparent sequence impedances")
def _apparent(d: Lecture) -> None:
    def ratios(source: str, template: str, why: str) -> list[Line]:
        d.case("")
        law = d.recall(source, 2, 3, 4)
        with d.aside():
            lines = [d.consider(x).substitute(*law).split_fraction() for x in d.each(template)]
        d.keep(*lines, why=why)
        return lines

    d.remark("""Could we still give an unbalanced load one impedance for each sequence, as the ratio
        of that voltage to that current?""")
    ratios(
        "uncoupled-load",
        "U_#s/I_#s",
        "Divide each line of [uncoupled-load:2-4] by its own current.",
    )
    with d.aside():
        d.name_components("z_#s", "Z_#1", scaling="1/3")
        loads = d.assume_all("Z_1 = 10", "Z_2 = 20", "Z_3 = 50")
        d.assume_each("U_#1 = Z_#1 I_#1")
        d.assume_all("U_1 = 230", "U_2 = 230 α^2", "U_3 = 230 α")
    d.deny(
        "U_d/I_d = z_0",
        say(
            """The ratios depend on the other currents, so they are no property of the load.
            Resistors of {first}, {second} and {third} ohms show {mean} ohms to a balanced current,
            but {ratio} ohms on a balanced supply with a neutral.""",
            first=right(loads[0]),
            second=right(loads[1]),
            third=right(loads[2]),
            mean=d.number("z_0"),
            ratio=d.number("U_d/I_d"),
        ),
    )
    why = "The apparent admittances depend on the other voltages in the same way."
    ratios("uncoupled-admittances", "I_#s/U_#s", why)


def _row(d: Lecture, s: str) -> int:
    """The label of one row of Ohm's law for an uncoupled load."""
    return d.of(s, (2, 3, 4))


@CHAPTER.derivation("delta-load", "An unbalanced delta")
def _delta(d: Lecture) -> None:
    why = """Let $U$ and $I$ belong to the three branches of a delta. They are separate impedances,
        so we can use the zero-sequence row of their Ohm's law."""
    (law,) = d.adopt("uncoupled-load", _row(d, "0"), why=why)
    closed = d.assume("U_0 = 0", "The three voltages go round a closed triangle, so they are pure.")
    why = "That fixes the current which circulates in the delta."
    d.box(law.substitute(closed, both_sides=True).skip().solve("I_0", why))
    d.remark("It vanishes in a balanced delta, where $z_d = z_i = 0$.")


@CHAPTER.derivation("floating-star-load", "An unbalanced star with no neutral")
def _floating(d: Lecture) -> None:
    unwired = d.assume(
        "I_0 = 0",
        """With no neutral, the star point of a load moves until its currents sum to zero. The
        supply fixes only $U_d$ and $U_i$.""",
    )
    d.case("")
    why = "To find where the point goes, take the zero-sequence row of the admittances."
    (law,) = d.adopt("uncoupled-admittances", _row(d, "0"), why=why)
    d.box(law.substitute(unwired, both_sides=True).skip().solve("U_0"))
    d.case("")
    law_rows = d.recall("uncoupled-load", *sorted(_row(d, s) for s in "di"))
    with d.aside():
        rows = [line.substitute(unwired).drop_zeros() for line in law_rows]
        currents = d.solve(rows, "I_d", "I_i")
    d.keep(
        *rows,
        why="""For the currents, take the other two rows of the impedances. They do not contain
            $U_0$.""",
    )
    d.box(*currents, why="These are two equations in two unknowns.")
    d.remark("Even a symmetrical supply, with $U_i = 0$, drives a current of negative sequence.")


@CHAPTER.derivation("example-load", "Example: a broken neutral")
def _example(d: Lecture) -> None:
    supply = d.assume_all(
        r"E_1 = 230 \text{V}",
        r"E_2 = 230∠-120° \text{V}",
        r"E_3 = 230∠120° \text{V}",
        why="Three houses, one on each phase of this supply, lose their common neutral.",
    )
    loads = d.assume_all(
        r"Y_1 = 0.1 \text{S}",
        r"Y_2 = 0.05 \text{S}",
        r"Y_3 = 0.02 \text{S}",
        why="Their loads are resistive. What voltage does the house with the lightest load see?",
    )
    shift = d.assume(
        Equation(d.node("W"), star_point_voltage(d.nodes("E_#1"), d.nodes("Y_#1"), ZERO)),
        """The currents $Y_1 (E_1 - W)$ and so on must sum to zero. That puts the star point $W$ at
        the weighted mean of the EMFs.""",
    )
    (shift,) = d.keep(shift.substitute(*supply, *loads).skip().evaluate("V"))
    third = d.consider(
        "E_3 - W", "It has moved towards the heaviest load, and away from the lightest."
    )
    d.keep(third.substitute(*supply, shift).skip().evaluate("V"))
    d.remark(
        say(
            """That house gets {ratio} times its proper voltage, enough to destroy appliances. This
            is why a neutral never has a fuse of its own.""",
            ratio=right(d.number("|E_3 - W|/|E_3|")),
        )
    )


@CHAPTER.summary
def _summary(d: Lecture) -> None:
    d.restate("sequence-impedances", 14, why="The components obey Ohm's law with their own matrix.")
    why = """It is diagonal exactly when the system is physically symmetric. The network then splits
        into three, with these impedances."""
    d.restate("physically-symmetric", 2, 3, 4, why=why)
    d.remark("""In lines and transformers $Z_d = Z_i$, by [transposed-line:1-3]. An impedance in the
        neutral counts three times, and in the zero sequence alone, by [neutral-impedance:1-3]. An
        unbalanced load couples the sequences, by [uncoupled-load:1], and has no sequence impedances
        of its own.""")


@CHAPTER.exercises
def _exercises(d: Lecture) -> None:
    with d.working():
        d.adopt("transposed-line", 1, 2, 3)
        data = d.assume_all(r"Z_d = (2 + j8) \,\Omega", r"Z_0 = (8 + j26) \,\Omega")
        own, mutual = (d.number(name, "Ω") for name in ("Z", "Z_m"))
    d.exercise(
        say(
            """Tests on a transposed line give {first} and {second}. Find its self and mutual
            impedance.""",
            first=data[0],
            second=data[1],
        ),
        say("{first} and {second}.", first=own, second=mutual),
    )
    with d.working():
        d.adopt("neutral-impedance", 1, 2, 3)
        data = d.assume_all(r"Z_l = (0.2 + j0.1) \,\Omega", r"Z_n = (0.4 + j0.1) \,\Omega")
        positive, zero = (d.number(name, "Ω") for name in ("Z_d", "Z_0"))
    d.exercise(
        say(
            """A cable has {first} and a thinner neutral with {second}. Find its sequence
            impedances.""",
            first=data[0],
            second=data[1],
        ),
        say("{first}, as is $Z_i$, and {second}.", first=positive, second=zero),
    )
    with d.working():
        d.assume_each("I_#1 = Y_#1 (E_#1 - W)")
        d.assume_all("E_1 = E", "E_2 = α^2 E", "E_3 = α E", "I_1 + I_2 + I_3 = 0")
        d.assume_all("Y_1 = 0", "Y_2 = Y_3 = Y")
        shift = d.consider("W").in_terms_of("E")
        across = d.consider("E_1 - W").in_terms_of("E")
    d.exercise(
        """Three equal lamps in star, with no neutral, are fed by a symmetrical source with the EMF
        $E$. The first burns out. Find the voltage $W$ of the star point, and that across the dead
        lamp.""",
        say("{first} and {second}.", first=shift, second=across),
    )
