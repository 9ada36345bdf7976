"""Chapter 2: the transform."""

from dataclasses import replace

from symfort.catalogue.lecture import Lecture, Topic, left, results, right
from symfort.circuits.relations import synthesis_matrix, unbalance
from symfort.derivation.moves import minor
from symfort.figures.phasors import decomposition, triangle
from symfort.formula import build
from symfort.formula.notation import matrix_order
from symfort.formula.tree import ONE, ZERO, Call, Fraction, Negative, Symbol
from symfort.proof.transform import fortescue_matrix, phase_from, scale, weight
from symfort.solutions.worked_set import work_set

_CORNERS = (0.3 + 3.5j, 4.5 - 0.7j, -1.3 - 0.7j)


def _opening(d: Lecture) -> None:
    d.remark("""Any three phasors are the sum of three balanced sets: one of positive (direct)
        sequence, one of negative (inverse) sequence, and one of zero sequence. This chapter finds
        those sets, shows that there is only one way to choose them, and works out what sums,
        conjugates and products do to them.""")
    d.figure(
        decomposition(d.notation, "A", (0.45 + 0.35j, 1.0, -0.45 + 0.5j)),
        "Three balanced sets add up to an unbalanced one.",
    )


CHAPTER = Topic("transform", "The transform", _opening)


@CHAPTER.derivation("balanced-sets", "The three balanced sets")
def _balanced_sets(d: Lecture) -> None:
    d.remark(
        "A balanced set is fixed by one base phasor. Each of the three kinds has one "
        "component only."
    )
    d.figure(
        decomposition(d.notation, "A", (1, 1, 1), with_sum=False),
        "The three balanced sets of one base phasor.",
    )
    kinds = (
        (
            1,
            "Positive sequence",
            "E",
            "Each phase lags the one before it, as in a symmetrical source with the EMF $E$.",
        ),
        (2, "Negative sequence", "B", "Each phase leads the one before it."),
        (0, "Zero sequence", "B", "The three phases are alike."),
    )
    for role, title, base, why in kinds:
        d.case(title)
        phases = [
            d.name(name, build.multiply(weight(k, role), d.node(base)), "" if k else why)
            for k, name in enumerate(d.each("A_#1"))
        ]
        results(d.components_under("A", phases, "Put these into the formulas for the components."))


@CHAPTER.derivation("determinant", "The determinant")
def _determinant(d: Lecture) -> None:
    d.remark("""The matrix $S$ has the three unit sets as its columns, and takes the components to
        the phases. The transform can be undone exactly when its determinant is not zero.""")
    line = d.consider(Call(synthesis_matrix(d.notation), "det"), "Expand along the first row.")
    for _ in range(2 if d.notation.scaling == "1/3" else 3):
        line = line.expand_determinants()
    line = line.expand("Multiply out.").reduce_powers(
        "Add the exponents, and use [operator-powers:1]."
    )
    gathered = line.collect("α", why="Gather equal powers.", simplify=True)
    results([gathered, gathered.rectangular("Put in the rectangular forms.")])
    zero, positive, negative = d.notation.sequences
    order = (
        (positive, negative, zero)
        if matrix_order(d.notation)[0] == 0
        else (zero, positive, negative)
    )
    other = d.consider(
        Call(synthesis_matrix(replace(d.notation, order=order)), "det"),
        "Some books put the zero sequence at the other end.",
    )
    other.expand_determinants().simplify().result()


@CHAPTER.derivation("inverse", "The inverse matrix")
def _inverse(d: Lecture) -> None:
    d.remark(
        "The inverse of $S$ takes the phases to the components. We find it from the nine cofactors."
    )
    matrix, units = synthesis_matrix(d.notation), fortescue_matrix(d.notation)
    cofactors = []
    for h, k in ((h, k) for h in range(3) for k in range(3)):
        value = Negative(minor(units, h, k)) if (h + k) % 2 else minor(units, h, k)
        line = d.name(
            Symbol("c", f"{h + 1}{k + 1}"),
            value,
            "" if h + k else "Strike out a row and a column, and alternate the signs.",
        )
        cofactors.append(line.expand_determinants().reduce_powers().simplify())
    whole = d.consider(
        Call(units, "det"), "The determinant is found as in [determinant]."
    ).simplify()
    adjugate = build.matrix([[left(cofactors[3 * k + h]) for k in range(3)] for h in range(3)])
    unscaled = ONE if d.notation.scaling == "1/3" else d.node("\\sqrt{3}")
    inverse = d.consider(
        build.power(matrix, -1), "Transpose the cofactors, and divide by the determinant."
    )
    inverse = inverse.rewrite(
        build.multiply(Fraction(unscaled, right(whole)), adjugate)
    ).substitute(*cofactors)
    inverse = inverse.factor_out(
        scale(d.notation.scaling, True), "The factor $j\\sqrt{3}$ cancels."
    ).result()
    product = d.consider(build.juxtapose(matrix, right(inverse)), "As a check, multiply the two.")
    product.multiply_matrices().reduce_powers().simplify(
        "Each sum off the diagonal is zero, by [operator-sum:1]."
    ).result()
    mirrored = build.multiply(
        scale(d.notation.scaling, True), build.call("transpose", build.conjugate(units))
    )
    mirror = d.consider(mirrored, "The inverse is also a multiple of the conjugate transpose.")
    d.equate(inverse, mirror.multiply_matrices().conjugate_terms().reduce_powers()).result()
    if matrix_order(d.notation)[0] == 0:
        exchange = build.matrix(
            [[ONE if h == -k % 3 else ZERO for k in range(3)] for h in range(3)]
        )
        swapped = d.consider(
            build.multiply(scale(d.notation.scaling, True), exchange, units),
            "Exchanging the last two rows gives it as well.",
        )
        d.equate(inverse, swapped.multiply_matrices()).result()


@CHAPTER.derivation("fortescue-theorem", "Fortescue's theorem")
def _theorem(d: Lecture) -> None:
    d.remark("Every set of three phasors has components, and they are unique.")
    phases = [
        d.transform(name, "" if k else "Suppose that the set is a sum of three balanced sets.")
        for k, name in enumerate(d.each("A_#1"))
    ]
    reasons = (
        "Add the three equations.",
        "Add them with the weights $1$, $α$ and $α^2$.",
        "Add them with the weights $1$, $α^2$ and $α$.",
    )
    found = []
    for role, name in enumerate(("A_0", "A_d", "A_i")):
        total = d.combine(phases, [weight(-k, role) for k in range(3)], reasons[role])
        total = total.expand().reduce_powers().collect().simplify()
        found.append(total.solve(name))
    results(found)
    back = d.consider(
        phase_from([right(line) for line in found], 1, d.notation.scaling),
        "So the components can only be these. They do give the phases back; for the second "
        "phase, say:",
    )
    d.claim("The other two phases go the same way, so the components exist.", back.simplify())


@CHAPTER.derivation("linearity", "Sums and multiples")
def _linearity(d: Lecture) -> None:
    d.remark("The transform is linear, so sets may be added and scaled sequence by sequence.")
    for title, premise in (("A sum", "C_#1 = A_#1 + B_#1"), ("A multiple", "C_#1 = k A_#1")):
        d.case(title)
        phases = d.assume_each(premise)
        lines = [
            d.transform(name).substitute(*phases).in_terms_of(*d.each("A_#s"), *d.each("B_#s"), "k")
            for name in d.each("C_#s")
        ]
        results(lines)
    d.case("Impedances in series")
    d.assume_each("Z_#1 = Z'_#1 + Z''_#1", "Two loads are in series, phase by phase.")
    d.name_components("z'_#s", "Z'_#1", "Each has its own components, and so has the whole.", "1/3")
    d.name_components("z''_#s", "Z''_#1", scaling="1/3")
    whole = d.name_components("z_#s", "Z_#1", scaling="1/3")
    results([line.in_terms_of(*d.each("z'_#s"), *d.each("z''_#s")) for line in whole], "They add.")


@CHAPTER.derivation("conjugate", "The conjugate set")
def _conjugate(d: Lecture) -> None:
    d.remark(
        "Power needs the conjugates of the currents. Conjugating mirrors a set, and so "
        "reverses its order."
    )
    mirrored = d.assume_each("B_#1 = A_#1^*", "Let each phase be conjugated.")
    why = (
        "Write each phase by its components, and conjugate factor by factor with "
        "[operator-forms:4]."
    )
    results(
        d.components_under("B", mirrored, why, then=d.silently("A_#1")),
        "The positive and the negative sequence change places.",
    )


@CHAPTER.derivation("pure-set", "Sets that sum to zero")
def _pure_set(d: Lecture) -> None:
    d.remark(
        "A set that sums to zero is called pure. Line voltages are pure, and so are the "
        "currents of three wires."
    )
    d.figure(
        triangle(d.notation, "A", _CORNERS, shifted=False),
        "A pure star has its centre at the centroid of the triangle.",
    )
    d.case("A pure set has no zero sequence")
    total = d.assume("A_1 + A_2 + A_3 = 0")
    d.transform("A_0").substitute(total).drop_zeros().result()
    d.case("The converse")
    zero = d.assume("A_0 = 0")
    line = (
        d.consider("A_1 + A_2 + A_3")
        .substitute(*d.silently("A_#1"))
        .collect()
        .simplify()
        .substitute(zero)
        .drop_zeros()
    )
    d.claim(
        "So a set sums to zero only if it has no zero sequence, and always then.", line.result()
    )
    d.case("The neutral")
    neutral = d.assume(
        "I_n = I_1 + I_2 + I_3", "A neutral wire carries the sum of the line currents."
    )
    neutral.substitute(*d.silently("I_#1")).collect().simplify().result()


@CHAPTER.derivation("pure-set-from-two", "A pure set from two of its members")
def _from_two(d: Lecture) -> None:
    d.remark("Two readings are enough for a pure set, such as the line voltages.")
    third = d.assume("A_1 + A_2 + A_3 = 0").solve("A_3")
    lines = [
        d.transform(name, why).substitute(third).collect().factor_out(d.scaled(factor))
        for name, factor, why in (
            ("A_d", "1 - α^2", "Put this for the third member."),
            ("A_i", "1 - α", ""),
        )
    ]
    results(lines)


@CHAPTER.derivation("two-phasors", "A set with one phase missing")
def _two_phasors(d: Lecture) -> None:
    d.remark("A load between two lines draws current in those two alone.")
    missing = d.assume("A_3 = 0")
    lines = results([d.transform(name).substitute(missing).drop_zeros() for name in d.each("A_#s")])
    opposite = d.assume_all("A_1 = B", "A_2 = -B", why="Now let the two be opposite.")
    results([line.substitute(*opposite).collect().simplify().polar() for line in lines])


@CHAPTER.derivation("unbalance-factors", "Unbalance factors")
def _unbalance(d: Lecture) -> None:
    d.remark(
        "Two ratios measure how far a set is from a positive one: the impurity and the dissymmetry."
    )
    zero, positive, negative = map(d.node, ("A_0", "A_d", "A_i"))
    d.case("Definitions")
    results(
        [
            d.name(Symbol("ρ", "i"), unbalance(zero, positive)),
            d.name(Symbol("ρ", "s"), unbalance(negative, positive)),
        ]
    )
    d.case("A positive set")
    d.assume_all("A_2 = α^2 A_1", "A_3 = α A_1")
    absent = [d.transform(name).in_terms_of("A_1") for name in ("A_0", "A_i")]
    results(
        [
            d.consider(unbalance(part, positive)).substitute(*absent).simplify()
            for part in (zero, negative)
        ]
    )
    d.case("The converse")
    absent = d.assume_all("A_0 = 0", "A_i = 0")
    lines = [d.transform(name).substitute(*absent).in_terms_of("A_1") for name in ("A_2", "A_3")]
    d.claim("So both factors vanish only for a positive set.", lines[0])
    d.case("A negative set")
    d.assume_all("A_2 = α A_1", "A_3 = α^2 A_1")
    line = (
        d.consider(unbalance(positive, negative))
        .substitute(d.transform("A_d").in_terms_of("A_1"))
        .simplify()
        .result()
    )
    d.claim("This is the reciprocal of the dissymmetry, which is therefore unbounded.", line)
    d.case("A pure set on one line")
    phases = d.assume_all(
        "A_1 = B",
        "A_2 = t B",
        "A_3 = -(1 + t) B",
        why="The phasors are real multiples of one, and sum to zero.",
    )
    parts = [
        d.transform(name).substitute(*phases).factor_out(d.scaled("B")) for name in ("A_d", "A_i")
    ]
    d.consider(
        unbalance(negative, positive), "The two brackets are conjugate, so they have one modulus."
    ).substitute(*parts).simplify().result()


@CHAPTER.derivation("star-point-shift", "Moving the star point")
def _star_point(d: Lecture) -> None:
    d.remark(
        "Many stars of phase voltages span one triangle of line voltages. They differ in "
        "the zero sequence alone."
    )
    d.figure(
        triangle(d.notation, "A", _CORNERS, shifted=True),
        "The zero sequence runs from the star point $O$ to the centroid $G$.",
    )
    moved = d.assume_each(
        "A'_#1 = A_#1 + W", "Moving the star point adds one phasor to all three phases."
    )
    results(
        [
            d.transform(name).substitute(*moved).collect().in_terms_of(*d.each("A_#s"), "W")
            for name in d.each("A'_#s")
        ]
    )
    centroid = d.assume(
        "G = \\frac{A_1 + A_2 + A_3}{3}",
        "Seen from the star point, the centroid is the mean of the three corners.",
    )
    centroid.in_terms_of("A_0").result()
    why = (
        "The same holds for the currents in a delta: a circulating current moves their "
        "centroid, and leaves the line currents alone."
    )
    d.consider("(I_{12} + W) - (I_{31} + W)", why).simplify().result()


@CHAPTER.derivation("phasewise-product", "The product of two sets")
def _product(d: Lecture) -> None:
    d.remark(
        "Ohm's law and power both multiply two sets phase by phase. The product mixes the "
        "sequences."
    )
    products = d.assume_each("P_#1 = V_#1 U_#1")
    why = (
        "Write both factors by their components. Only the products whose turns add up to a "
        "full circle survive."
    )
    d.remark(why)
    phases = [*d.silently("V_#1"), *d.silently("U_#1")]
    results(
        [
            d.transform(name).substitute(*products).substitute(*phases).simplify()
            for name in d.each("P_#s")
        ]
    )


@CHAPTER.derivation("example-components", "Example: an unbalanced supply")
def _example(d: Lecture) -> None:
    d.remark(
        "A recorder reads these phase voltages at the end of a rural feeder. How "
        "unbalanced is the supply?"
    )
    work_set(d, "V", [d.node(text) for text in ("231∠0°", "214∠-124°", "238∠117°")], unit="V")
