"""Chapter 2: the transform."""

from dataclasses import replace

from symfort.catalogue.lecture import Lecture, Topic, left, right
from symfort.circuits.relations import synthesis_matrix
from symfort.derivation.line import Line
from symfort.derivation.moves import minor
from symfort.figures.phasors import decomposition
from symfort.formula import build
from symfort.formula.notation import matrix_order
from symfort.formula.tree import ONE, ZERO, Call, Equation, Fraction, Negative, Symbol
from symfort.proof.transform import fortescue_matrix, phase_from, scale, weight

ROLES = {"0": 0, "d": 1, "i": 2}


def _opening(d: Lecture) -> None:
    d.remark("""Three phasors, one for each phase, form a set. Three kinds of set are balanced. In
        a set of positive (or direct) sequence, each phase lags the one before it by 120 degrees:
        it is a multiple of $(1, α^2, α)$. In a set of negative (or inverse) sequence, each phase
        leads: it is a multiple of $(1, α, α^2)$. In a set of zero sequence, the three phasors are
        equal.""")
    d.remark("""A generator makes the first kind. The second would turn a motor backwards, and the
        third can flow only where there is a neutral or the ground to bring it back. Equipment
        treats the three so differently that it pays to split every set into them. This chapter
        shows that this can always be done, and in only one way.""")
    d.figure(
        decomposition(d.notation, "A", (0.45 + 0.35j, 1.0, -0.45 + 0.5j)),
        "Three balanced sets add up, phase by phase, to an unbalanced one.",
    )


CHAPTER = Topic("transform", "The transform", _opening)


def fortescue(d: Lecture) -> list[Line]:
    """S as a premise. Its inverse comes first, so that substituting finds that whole."""
    return [*d.results_of("inverse", 1), *d.recall("determinant", 4)]


@CHAPTER.derivation("fortescue-theorem", "Fortescue's theorem")
def _theorem(d: Lecture) -> None:
    d.remark("""Every set of three phasors is the sum of three balanced sets, one of each sequence,
        and in only one way. The first phasors $A_0$, $A_d$ and $A_i$ of those sets are called its
        symmetrical components.""")
    wanted = (line._equation for line in d.silently("A_#1"))
    phases = d.assume_all(*wanted, why="To prove it, suppose that there are such sets.")
    d.keep(*phases, labels=[4, 5, 6])

    def isolated(s: str) -> Line:
        total = d.combine(phases, [weight(-k, ROLES[s]) for k in range(3)])
        total = total.expand().skip().reduce_powers().skip().collect().simplify()
        with d.aside():
            return total.solve(f"A_{s}").factor_out(scale(d.notation.scaling, True))

    found = d.for_sequences(
        isolated,
        """To isolate $A_d$, multiply the three equations by $1$, $α$ and $α^2$, and add them. That
        turns the three phasors of the positive set into line. The other two sets cancel, by
        [operator-sum:1].""",
        "Likewise, the plain sum isolates $A_0$, and the weights $1$, $α^2$ and $α$ isolate $A_i$.",
    )
    d.box(*found)
    by_role = [right(d.of(s, found)) for s in ROLES]
    with d.aside():
        back = [d.consider(phase_from(by_role, k, d.notation.scaling)).simplify() for k in range(3)]
    d.claim(
        """So the components can only be these. Putting them into [fortescue-theorem:4] gives each
        phase back, so they exist for every set. Mind the order: $A_d$ has $α^2$ in the second
        phase, and is found with $α$ there.""",
        back[1],
    )


@CHAPTER.derivation("balanced-sets", "The three balanced sets")
def _balanced_sets(d: Lecture) -> None:
    d.remark("A balanced set should have one component and no other. The formulas bear that out.")

    def components(role: int, base: str, why: str, shown: str = "") -> list[Line]:
        values = (build.multiply(weight(k, role), d.node(base)) for k in range(3))
        phases = d.assume_all(*map(Equation, d.nodes("A_#1"), values), why=why)

        def component(s: str) -> Line:
            line = d.transform(f"A_{s}").skip().substitute(*phases)
            return line.expand().skip().reduce_powers().skip().collect().simplify()

        why = "Put them into the formulas for the components." * bool(shown)
        return d.for_sequences(component, why, shown=shown)

    d.case("")
    d.box(*components(1, "E", "A symmetrical source with the EMF $E$ is a positive set.", "di"))
    d.case("")
    d.keep(*components(2, "B", "Exchanging two of its phases makes a negative set."))
    d.case("")
    d.keep(*components(0, "B", "Three equal phasors are a zero-sequence set."))


@CHAPTER.derivation("determinant", "The matrix of the transform and its determinant")
def _determinant(d: Lecture) -> None:
    why = """Take the three balanced sets of unit size as the columns of a matrix. It is called the
        Fortescue matrix, and is $𝐒$ throughout these notes."""
    (matrix,) = d.keep(d.define("𝐒", synthesis_matrix(d.notation), why), labels=[4])
    phases, components = (build.column(d.nodes(names)) for names in ("A_#1", "A_#s"))
    whole = Equation(phases, build.multiply(d.node("𝐒"), components))
    d.keep(d.state(whole, "It takes the components of a set to its phases."), labels=[5])
    why = """The transform can be undone exactly when the determinant of $𝐒$ is not zero. Expand it
        along the first row, reduce $α^4$ to $α$, and use [operator-table:4]."""
    line = d.consider(r"\det 𝐒", why).substitute(matrix).skip()
    for _ in range(2 if d.notation.scaling == "1/3" else 3):
        line = line.expand_determinants()
    line = line.expand().skip().reduce_powers().collect("α", simplify=True).skip()
    gathered = line.factor_out("3") if d.notation.scaling == "1/3" else line
    d.box(gathered, gathered.simplify())
    zero, positive, negative = d.notation.sequences
    is_first = matrix_order(d.notation)[0] == 0
    order = (positive, negative, zero) if is_first else (zero, positive, negative)
    other = d.consider(
        Call(synthesis_matrix(replace(d.notation, order=order)), "det"),
        """It is not zero, which proves Fortescue's theorem once more. Some books put the zero
        sequence at the other end. That exchanges columns twice, so the value stays.""",
    )
    d.keep(other.simplify())


@CHAPTER.derivation("inverse", "The inverse matrix")
def _inverse(d: Lecture) -> None:
    d.remark("""The inverse of $𝐒$ takes the phases to the components. It is the transposed matrix
        of the cofactors, divided by the determinant.""")
    (matrix,) = d.recall("determinant", 4)
    units, is_plain = fortescue_matrix(d.notation), d.notation.scaling == "1/3"

    def cofactor(place: str) -> Line:
        h, k = (int(digit) - 1 for digit in place)
        value = Negative(minor(units, h, k)) if (h + k) % 2 else minor(units, h, k)
        line = d.define(Symbol("c", place), value).expand_determinants().skip()
        return line.drop_zeros().expand().reduce_powers().simplify()

    cofactors = d.for_each(
        [h + k for h in "123" for k in "123"],
        cofactor,
        """For a cofactor, strike out its row and its column, and give the rest the sign of its
        place. Each comes out as a difference of two roots, like [operator-table:4].""",
        shown=["11", "22", "23"],
    )
    adjugate = build.matrix([[left(cofactors[3 * k + h]) for k in range(3)] for h in range(3)])
    with d.aside():
        determinant = right(d.consider(Call(units, "det")).simplify())
    inverse = d.consider(
        "𝐒^{-1}",
        """The other six go the same way. Each has the factor $j√3$, which cancels against the
        determinant.""",
    )
    over = Fraction(ONE if is_plain else d.node("√3"), determinant)
    inverse = inverse.rewrite(build.multiply(over, adjugate)).substitute(*cofactors)
    (inverse,) = d.box(inverse.factor_out(scale(d.notation.scaling, True)))
    with d.aside():
        product = d.consider("𝐒 𝐒^{-1}").substitute(inverse, matrix).multiply_matrices()
        sums = right(product.reduce_powers())
    product = d.consider(
        "𝐒 𝐒^{-1}",
        """Its rows are the weights that isolated each component. As a check, multiply the two
        matrices: every sum off the diagonal vanishes, by [operator-sum:1].""",
    )
    d.keep(product.rewrite(sums).simplify())
    factor = scale("1/3", True) if is_plain else ONE
    with d.aside():
        mirror = d.consider(build.multiply(factor, d.node("(𝐒^*)^T"))).substitute(matrix).simplify()
        mirror = d.equate(inverse, mirror)
    why = "There is no need to learn a second matrix: conjugate $𝐒$, and transpose it."
    d.box(mirror, why=why)
    if matrix_order(d.notation)[0] == 0:
        rows = [[ONE if h == -k % 3 else ZERO for k in range(3)] for h in range(3)]
        with d.aside():
            swapped = d.consider(build.multiply(factor, build.matrix(rows), d.node("𝐒")))
            swapped = d.equate(inverse, swapped.substitute(matrix).simplify())
        d.keep(swapped, why="Exchanging the last two rows of $𝐒$ does the same.")
