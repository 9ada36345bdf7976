"""Chapter 1: the operator."""

from symfort.catalogue.lecture import Lecture, Topic, results
from symfort.figures.phasors import cube_roots


def _opening(d: Lecture) -> None:
    d.remark("""The three phases of a balanced system are one phasor, turned twice by a third of a
        circle. So the whole subject rests on one complex number, the operator $α$, which makes
        that turn. This chapter collects the few facts about it that every later step uses.""")
    d.figure(
        cube_roots(d.notation),
        "The powers of the operator are the corners of an equilateral triangle.",
    )


CHAPTER = Topic("operator", "The operator", _opening)


@CHAPTER.derivation("operator-forms", "Polar and rectangular forms")
def _forms(d: Lecture) -> None:
    d.remark("The polar form serves for products, and the rectangular form for sums.")
    polar = d.consider("α", "The operator has modulus one and turns by 120 degrees.").polar()
    first = polar.trigonometric("Euler's formula gives its two parts.").rectangular()
    square = d.consider("α^2", "Its square turns twice as far, which is 120 degrees backwards.")
    square = square.substitute(polar).polar().trigonometric().rectangular()
    mirror = d.consider("α^*", "The conjugate has the same two parts as the square.")
    mirror = mirror.substitute(first).rectangular().simplify()
    results([polar, first, square, mirror])


@CHAPTER.derivation("operator-powers", "Powers")
def _powers(d: Lecture) -> None:
    d.remark("Any power of the operator can be brought back to one of the first three.")
    polar, mirror = d.results_of("operator-forms", 1, 4)
    cube = d.consider("α^3", "By [operator-forms:1], three turns make a full circle.")
    cube = cube.substitute(polar).simplify()
    period = d.consider("α^{n+3}", "So the powers repeat with period three.").rewrite("α^n α^3")
    period = period.substitute(cube).drop_zeros()
    back = d.consider("α^{-1}", "A negative exponent may be raised by three.")
    back = back.rewrite("α^{-1} α^3").reduce_powers()
    twice = d.consider("α^{-2}").rewrite("α^{-2} α^3").reduce_powers()
    turned = d.consider("(α^2)^*", "By [operator-forms:4], conjugating exchanges the two turns.")
    turned = turned.rewrite("(α^*)^2").substitute(mirror).reduce_powers()
    results([cube, period, back, twice, turned])


@CHAPTER.derivation("cube-roots", "The cube roots of unity")
def _cube_roots(d: Lecture) -> None:
    d.remark("Which numbers have the cube one? Factoring the polynomial finds them all.")
    cubic = d.consider("x^3 - 1", "One root is plain to see, and its factor splits off.").simplify()
    pair = d.consider("(x - α)(x - α^2)", "The operator and its square give the other factor.")
    pair = pair.expand().reduce_powers().collect("x").simplify()
    results([cubic, pair])
    d.claim("So the roots are $1$, $α$ and $α^2$, and a cubic has no more.", pair)


@CHAPTER.derivation("operator-sum", "The sum of the three roots")
def _sum(d: Lecture) -> None:
    d.remark(
        "This is the fact that separates the sequences: three equal steps round a circle cancel."
    )
    total = d.consider("1 + α + α^2", "Put in the real and imaginary parts of each power.")
    total.rectangular().result()


@CHAPTER.derivation("operator-table", "A table of sums and differences")
def _table(d: Lecture) -> None:
    d.remark("These combinations appear wherever two phases are subtracted.")
    first = d.consider(
        "1 - α",
        "A difference of two roots is a side of the triangle, so its modulus is $\\sqrt{3}$.",
    )
    first = first.rectangular().polar()
    turned = first.simplify()
    second = d.consider("1 - α^2").rectangular().polar()
    upright = d.consider("α - α^2").rectangular()
    last = d.consider("α^2 - 1").rectangular().simplify()
    sums = [
        d.consider(text, why).simplify()
        for text, why in (
            ("1 + α", "By [operator-sum:1], a sum of two roots is minus the third."),
            ("1 + α^2", ""),
        )
    ]
    inverses = [
        d.consider(text).substitute(*sums).simplify()
        for text in ("\\frac{1}{1 + α}", "\\frac{1}{1 + α^2}")
    ]
    results([first, turned, second, upright, last, *inverses])


@CHAPTER.derivation("example-operator", "Example: turning a phasor")
def _example(d: Lecture) -> None:
    d.remark(
        "A phase voltage of 230 V leads the reference by 20 degrees. Find the voltage that "
        "lags it by a third of a period, and the voltage between the two."
    )
    given = d.assume("V = 230∠20° \\text{V}")
    lagging = (
        d.consider("α^2 V", "Lagging by 120 degrees is a product with $α^2$.")
        .substitute(given)
        .evaluate("V")
    )
    between = d.consider(
        "V - α^2 V",
        "The difference is larger by $\\sqrt{3}$ and leads by 30 degrees, by [operator-table:3].",
    )
    results([lagging, between.polar().substitute(given).evaluate("V")])
