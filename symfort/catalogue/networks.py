"""The chapter on earthing, networks and protection, continued: transformers, matrices, relays."""

from symfort.catalogue.earthing import CHAPTER
from symfort.catalogue.lecture import Lecture, right
from symfort.derivation.line import Line
from symfort.figures.earthing import three_arms, zero_sequence_circuits
from symfort.formula.build import call, divide, multiply, unsigned
from symfort.formula.tree import Equation
from symfort.support.messages import say

__all__ = ["CHAPTER"]


@CHAPTER.derivation("vector-groups", "Vector groups")
def _vector_groups(d: Lecture) -> None:
    d.remark("""The clock number $h$ of a transformer says that its low-voltage side lags by $h$
        times 30 degrees. That is said of the positive sequence. What becomes of the negative?""")
    d.case("Any clock number")
    with d.aside():
        d.assume_all(*(rf"{x} \in \mathbb{{R}}" for x in "pqrh"))
    why = """However the windings are joined, each voltage $W$ that they give is a real combination
        of the three that they get, and the same for each phase in turn."""
    wiring = d.assume_each("W_#1 = p V_#1 + q V_#2 + r V_#3", why)
    with d.aside():
        positive, negative = (
            d.transform(f"W_{s}").substitute(*wiring).in_terms_of("p", "q", "r", f"V_{s}")
            for s in "di"
        )
    d.keep(positive, negative, why="In components, the two factors are each other's conjugates.")
    factor = positive._simplified(divide(right(positive), d.node("V_d")))
    why = "In per unit, the clock number fixes the first of them, and so the second."
    d.assume(Equation(factor, d.node("e^{-jπh/6}")), why)
    turn = d.node("e^{-jπh/6}")
    with d.aside():
        positive = positive.rewrite(multiply(turn, d.node("V_d")))
        negative = negative.rewrite(multiply(call("conj", turn), d.node("V_i")))
        negative = negative.rewrite("e^{jπh/6} V_i")
    d.box(positive, negative)
    d.case("A ground fault behind Dyn11")
    fault = d.assume_all("I_2 = I_3 = 0", why="On the star side, only the first phase is faulted.")
    why = """The currents $J$ on the delta side are turned back, each sequence its own way, and have
        no zero sequence."""
    turned = d.assume_all("J_0 = 0", "J_d = e^{-jπ/6} I_d", "J_i = e^{jπ/6} I_i", why=why)
    with d.aside():
        found = [
            d.transform(name).in_terms_of("I_1", using=[*fault, *turned]) for name in d.each("J_#1")
        ]
    d.keep(*found, why="Add them up.")
    d.remark("""The fault shows in two phases, as if it lay between them. Turning both sequences the
        same way is the usual mistake, and would leave the pattern as it was.""")


@CHAPTER.derivation("transformer-zero-sequence", "Transformers in the zero sequence")
def _zero_sequence(d: Lecture) -> None:
    why = """In per unit, and with no magnetising current, the two windings of a limb carry the same
        current $J$. Their voltages $U$ and $W$ differ by the drop in the leakage $Z_t$."""
    d.assume("U_0 = W_0 + Z_t J_0", why)
    d.remark("""The connection of a side decides how these reach its terminals, which have $V$ and
        $I$ on the first side, and $V'$ and $I'$ on the second.""")
    first_star = "I_0 = J_0", "V_0 = U_0 + 3 Z_n I_0"
    second_star = "I'_0 = J_0", "V'_0 = W_0 - 3 Z'_n I'_0"

    def impedance(ratio: str, *kept: str) -> Line:
        with d.aside():
            line = d.consider(ratio).in_terms_of("Z_t", *kept)
        return d.keep(line)[0]

    d.case("YNyn")
    why = "A grounded star passes the current to its lines, and its neutral counts three times."
    d.assume_all(*first_star, *second_star, why=why)
    through = impedance("(V_0 - V'_0)/I_0", "Z_n", "Z'_n")
    d.case("YNd")
    why = "The three voltages round a delta sum to zero, so it short-circuits the zero sequence."
    d.assume_all("W_1 + W_2 + W_3 = 0", *first_star, why=why)
    first = impedance("V_0/I_0", "Z_n")
    d.case("Dyn")
    d.assume_all("U_1 + U_2 + U_3 = 0", *second_star, why="The same holds from the other side.")
    second = impedance("-V'_0/I'_0", "Z'_n")
    d.case("Yy")
    why = "The currents of an isolated star sum to zero."
    isolated = d.assume("I_1 + I_2 + I_3 = 0", why)
    with d.aside():
        line = d.transform("I_0").in_terms_of("Z_t", using=[isolated])
    d.keep(line)
    d.case("Dd")
    why = "The line currents of a delta are differences, in which a circulating current cancels."
    differences = d.assume_each("I_#1 = J_#1 - J_#3", why)
    d.keep(d.transform("I_0").skip().substitute(*differences).simplify())
    d.case("Zigzag")
    why = """Each phase has half a winding on one limb, and half, reversed, on the next. The
        voltages of the limbs cancel in the sum, and only the leakage $Z_z$ between the halves is
        left."""
    halves = d.assume_each(r"V_#1 = \frac{U_#1 - U_#2}{√3} + Z_z I_#1", why)
    with d.aside():
        zigzag = d.consider("V_0/I_0").in_terms_of("Z_z", using=halves)
    d.keep(zigzag)
    leakage = d.node("Z_t")
    circuits = {"YN yn": right(through), "YN d": right(first), "D yn": right(second)}
    circuits |= {"Y y": leakage, "D d": leakage, "ZN y": right(zigzag)}
    caption = "The zero-sequence circuits, each above the reference."
    d.figure(zero_sequence_circuits(d.notation, circuits), caption)
    d.remark("""A grounded star alone is no path: it needs a delta or another grounded star to
        balance its current. A zigzag balances itself, and so serves as an earthing transformer.""")


@CHAPTER.derivation("three-winding", "Three windings")
def _three_winding(d: Lecture) -> None:
    why = """Each test feeds one winding, short-circuits a second and leaves the third open. On one
        base, it measures two arms of a star in series."""
    tests = d.assume_all("Z_{hm} = Z_h + Z_m", "Z_{hl} = Z_h + Z_l", "Z_{ml} = Z_m + Z_l", why=why)
    arms = [d.node(name) for name in ("Z_h", "Z_m", "Z_l")]
    caption = "The arms of the high-, the medium- and the low-voltage winding."
    d.figure(three_arms(d.notation, arms), caption)
    why = "Add the two tests that hold an arm, and take away the third."
    d.combine(tests, ["1", "1", "-1"], why).simplify()
    with d.aside():
        high, *others = d.solve(tests, *arms)
    d.box(high)
    d.keep(*others, why="The other two follow in the same way.")
    d.remark("""The middle of the star is no point of the transformer, and an arm may well be
        negative. In the zero sequence the arm of a delta goes to the reference, and that of an
        isolated star is open.""")


@CHAPTER.derivation("kron-reduction", "A grounded fourth wire")
def _kron(d: Lecture) -> None:
    why = """Beside the phases of a transposed line runs a wire $n$, coupled to each by $Z_{pn}$.
        These are the drops along the line."""
    drops = d.assume_each("V_#1 = Z I_#1 + Z_m (I_#2 + I_#3) + Z_{pn} I_n", why)
    why = "The wire is grounded at both ends, so it has no drop."
    wire = d.assume("Z_{pn} (I_1 + I_2 + I_3) + Z_n I_n = 0", why)
    with d.aside():
        d.assume(r"Z_n \neq 0")
    d.reason("Solve for its current, and put that into the phases. This is Kron's reduction.")
    current = wire.solve("I_n")

    def alone(s: str) -> Line:
        """What the first phase shows when one sequence flows."""
        d.case("")
        with d.aside():
            absent = d.assume_all(*(f"I_{other} = 0" for other in "0di" if other != s))
            line, using = d.define(f"Z_{s}", "V_1/I_1"), [*drops, current, *absent]
            return line.in_terms_of("Z", "Z_m", "Z_n", "Z_{pn}", using=using).split_fraction()

    d.keep(alone("d"), why="A positive set sums to zero, and induces nothing in the wire.")
    d.box(alone("0"), why="A zero set drives a current back along it, which lowers the drop.")
    d.remark("""So ground wires and cable sheaths matter to ground faults alone. Any number of them
        are eliminated in the same way, one after another.""")


@CHAPTER.derivation("bus-impedance", "The bus impedance matrix")
def _bus_impedance(d: Lecture) -> None:
    d.remark("""Short-circuit the sources of the positive network, and feed a unit current into bus
        $k$. The voltage at each bus $j$ is then $Z_{jk}$. These values make up the bus impedance
        matrix, which is the inverse of the matrix of the node equations.""")
    why = """With no load, every bus starts at $E$. A fault at bus $k$ draws a current $I$, and by
        superposition each voltage falls."""
    own, other = d.assume_all("V_k = E - Z_{kk} I", "V_j = E - Z_{jk} I", why=why)
    bolted = d.assume("V_k = 0", "A three-phase fault leaves no voltage there.")
    with d.aside():
        current = own.substitute(bolted, both_sides=True).solve("I")
    d.box(current)
    d.box(
        other.substitute(current, why="Every other bus keeps a part of its voltage.").factor_out(
            "E"
        )
    )
    d.remark("""The diagonal holds the Thevenin impedance of every bus, so one matrix answers for
        all faults. With the matrices of the other two sequences, it does so for unbalanced faults
        too.""")


@CHAPTER.derivation("distance-relay", "The distance relay")
def _distance(d: Lecture) -> None:
    d.remark("""A distance relay divides a voltage by a current, to learn at which fraction $m$ of
        its line a fault lies. In a ground fault, the current of the phase alone will not do, since
        the zero sequence meets another impedance. Here $Z_d$ and $Z_0$ are those of the whole
        line.""")
    factor = d.define("k_0", "(Z_0 - Z_d)/(3 Z_d)", "The residual factor measures the difference.")
    residual = d.define("I_r", "I_1 + I_2 + I_3", "The relay also measures the residual current.")

    def voltage(zero: str, why: str, *kept: str) -> Line:
        drops = d.assume_all(
            "V_d = U_d + m Z_d I_d", "V_i = U_i + m Z_d I_i", zero, "U_1 = 0", why=why
        )
        with d.aside():
            return d.transform("V_1").in_terms_of(
                "m", "Z_d", "k_0", "I_1", "I_r", *kept, using=[*drops, factor, residual]
            )

    d.case("One line")
    why = """Each voltage at the relay is that at the fault, $U$, plus the drop on the way. At the
        fault, the first phase is at ground."""
    line = voltage("V_0 = U_0 + m Z_0 I_0", why)
    why = "Add the three. The voltages at the fault drop out, and $Z_d$ serves for every sequence."
    d.keep(line, why=why)
    divisor = line._simplified(divide(right(line), d.node("m Z_d")))
    with d.aside():
        seen = d.consider(divide(d.node("V_1"), divisor)).substitute(line).simplify()
    d.box(seen, why="So this quotient is the distance, whatever the load and the far end feed in.")
    d.case("Beside a parallel line")
    why = "The zero-sequence current of the other line adds a drop, through their coupling $Z_m$."
    line = voltage("V_0 = U_0 + m Z_0 I_0 + m Z_m I'_0", why, "Z_m", "I'_0")
    with d.aside():
        share = d.consider("V_1/(m Z_d)").substitute(line).simplify().split_fraction()
        seen = d.consider(divide(d.node("V_1"), right(share))).substitute(line).simplify()
    d.keep(seen, why="The divisor needs one more term.")
    d.remark("""A relay that lacks this term sees the fault too far away while both currents run the
        same way. Resistance in the fault misleads it as well, since $U_1$ is then not zero.""")


@CHAPTER.derivation("cross-country-fault", "The cross-country fault")
def _cross_country(d: Lecture) -> None:
    d.remark("""With an isolated neutral, a first ground fault raises the healthy phases, and a
        second may follow on another feeder. Let the second phase be at ground on feeder A, and the
        third on feeder B. One current $I$ runs out along A, through the earth, and back along
        B.""")
    with d.aside():
        source = d.adopt("sequence-networks", 4, 5, 6)
    why = "With the capacitance left out, the source has no zero-sequence current."
    currents = d.assume_all("I_1 = 0", "I_2 = I", "I_3 = -I", why=why)
    with d.aside():
        supply = d.consider("V_2 - V_3").in_terms_of(
            "E", "I", "Z_d", "Z_i", using=[*source, *currents]
        )
        supply = supply.collect("E", "I", simplify=True)
    d.keep(supply, why="It feeds this as it would a fault between the two phases.")
    why = """A feeder with current in one phase only has a third of it in each sequence. So it
        offers the mean of its three impedances: $Z'$ for A, and $Z''$ for B."""
    d.define("Z'", "(Z'_0 + Z'_d + Z'_i)/3", why)
    d.define("Z''", "(Z''_0 + Z''_d + Z''_i)/3")
    drops = d.assume_all("V_2 = Z' I", "V_3 = -Z'' I", why="Each faulted phase ends at ground.")
    loop = supply.substitute(
        *drops, why="Close the loop, and solve for its current.", both_sides=True
    )
    with d.aside():
        current = loop.solve("I")
    (current,) = d.box(current)
    with d.aside():
        below = unsigned(right(current)).children[1]
        size = d.consider("|I|").rewrite(divide(d.node("√3 |E|"), call("abs", below)))
    d.keep(size)
    d.remark("""The line voltage drives it, so it is a true short circuit, although neither fault
        alone draws any current. Each feeder's relay sees a ground fault, and tripping one of them
        is enough.""")


@CHAPTER.summary
def _summary(d: Lecture) -> None:
    why = "A high zero-sequence impedance lowers the current and raises the voltage."
    d.restate("earth-fault-factor", 3, 4, why=why)
    d.restate("petersen-coil", 1, why="A coil in the neutral cancels the capacitive current.")
    why = "A transformer turns the positive and the negative sequence opposite ways."
    d.restate("vector-groups", 3, 4, why=why)


@CHAPTER.exercises
def _exercises(d: Lecture) -> None:
    with d.working():
        d.adopt("isolated-neutral", 1)
        d.assume_all("E = 20000/√3", "ω = 314", "C = 5/10^6")
        current, coil = d.number("|I_1|", "A"), d.number("1/(3 ω^2 C)", "H")
    d.exercise(
        """A 20 kV cable network has 5 μF from each phase to ground, at an angular frequency of 314
        per second. Find the current of a ground fault with the neutral isolated, and the coil that
        cancels it.""",
        say("{current}, and a coil of {coil}.", current=right(current), coil=right(coil)),
    )
    with d.working():
        d.adopt("three-winding", 2)
        d.assume_all("Z_{hm} = 12j/100", "Z_{hl} = 22j/100", "Z_{ml} = 8j/100")
        arm = d.number("Z_m", "pu")
    d.exercise(
        """On one base, a transformer has leakage reactances of 0.12 from high to medium voltage,
        0.22 from high to low, and 0.08 from medium to low. Find the arm of the medium-voltage
        winding.""",
        say("{arm}. It is negative, although no capacitance is there.", arm=right(arm)),
    )
