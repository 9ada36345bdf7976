"""What counts as evidence of a slip, and what does not."""

import pytest

import symfort as sf

TRANSFORM = (
    "$V_b = V_0 + a^2 V_1 + a V_2$ and $I_b = I_0 + a^2 I_1 + a I_2$ hold throughout the text.\n\n"
)
COUPLED = (
    r"$$[Z] = \begin{bmatrix} Z_p & Z_m & Z_m \\ Z_m & Z_p & Z_m \\ Z_m & Z_m & Z_p \end{bmatrix}$$"
)

NETWORKS = "$$V_0 = -Z_0 I_0$$ $$V_1 = E - Z_1 I_1$$ $$V_2 = -Z_2 I_2$$\n\n"

CORRECT = {
    "neutral and primary current": "$$I_b = I_c = 0$$ $$I_n = 3 I_0$$ $$I_p = 20 I_n$$",
    "other winding": "$$I_b = I_c = 0$$ $$I_a = 3 I_0$$ $$I_A = 2 I_0$$ $$I_B = I_C = -I_0$$",
    "matrix of another line": COUPLED + "\n\n# Other signs\n\n$$Z_0 = Z_p - 2 Z_m$$",
    "primed impedance": COUPLED + " $$Z_1' = Z_p + Z_m$$",
    "remark on the other scaling": r"Elsewhere it is $V_0 = (V_a + V_b + V_c)/\sqrt3$.",
    "set that words reverse": (
        r"$$U_y = a^2 U_x$$ $$W = U_x - U_y$$ In the opposite order of phases, "
        r"$$W = (1 - a) U_x = \sqrt3 e^{-j\pi/6} U_x$$"
    ),
    "zero component of Concordia's frame": (
        r"$$v_\beta = (v_b - v_c)/\sqrt2$$ $$v_0 = (v_a + v_b + v_c)/\sqrt3$$"
    ),
    "cosine from a tangent": r"$$\tan\varphi = Q/P$$ $$P = 4.0, Q = 3.0$$ $$\cos\varphi = 0.800$$",
    "second dip of a depth k": (
        "# A\n\n$$V_a = k, V_b = a^2, V_c = a$$\n\n# B\n\n"
        r"$$V_a = 1, V_b = -\frac12 - j\frac{\sqrt3}{2} k, V_c = -\frac12 + j\frac{\sqrt3}{2} k$$ "
        "As an example let $k = 0.5$, and so $$V_1 = 0.75$$"
    ),
    "both scalings": (
        r"$$V_2 = (V_a + a^2 V_b + a V_c)/\sqrt3$$ $$V_1 = (V_a + a V_b + a^2 V_c)/\sqrt3$$ "
        r"$$V_a = 1, V_b = a^2, V_c = a$$ $$V_1 = 1.732$$"
    ),
    "series connection in other labels": "$$I_2 = I_1$$\n\n# B\n\n$$I_+ = I_- = I_0$$",
    "mean and ripple": r"The power splits as $p = \bar p + \tilde p$.",
    "moduli, then phasors": r"$$s = v i$$ and with phasors $$\bar s = \bar v \bar i^*$$",
    "own impedance for the zero sequence": (
        "$$V_1 = Z_1 I_1 + V_{1F}$$ $$V_2 = Z_1 I_2 + V_{2F}$$ $$V_0 = Z_0 I_0 + V_{0F}$$"
    ),
    "line voltage after phase voltage": "# A\n\n$$P = 3 G U^2$$\n\n# B\n\n$$G = \\frac{P}{U^2}$$",
    "remark on another convention": (
        "$$C_1 = C_s - C_m$$ $$C_0 = C_s + 2 C_m$$ If the mutual part counts as positive, "
        "then $C_0 = C_g$ and $C_1 = C_g + 3 C_m$."
    ),
    "same load, now compensated": (
        "# A\n\n$$Y = G$$ $$I_2 = -Y U$$ which makes it $$I_2 = -G U$$\n\n# B\n\n"
        r"$$I_2 = -G U (1 + j (a - a^2)/\sqrt3) = 0$$"
    ),
    "zero sequence of the instantaneous current": "With $v^+ = j i^+$ and three wires, $i^0 = 0$.",
    "example of another case than the one before": (
        "# One\n\n$I_a = 0$, $V_b = V_c$, $I_b = -I_c$\n\n# Two\n\n$I_a = 0$, $V_b = V_c = 0$\n\n"
        "# Example\n\n$$V_1 = V_2$$ $$V_a = 2 V_1 + V_0$$ $$I_b = -j\\sqrt3 I_1$$"
    ),
    "coupled delta": COUPLED + r" In a delta, $$Z_1 = \frac{Z_p - Z_m}{3}$$",
    "projector": "The matrix is a projector, so $P^2 = P$.",
    "new reading of a meter": (
        "With one phase fed, $$I_1 = I_2 = I_0 = 0.333$$ With two of the phases fed, "
        "the meter shows $I_1 = I_2 = 0.577$."
    ),
    "same name solved under a new heading": (
        "# One\n\n$$V_a = E$$ $$V_1 = \\frac{E + W}{2}, V_2 = \\frac{E - W}{2}$$\n\n"
        "# Two\n\n$$V_a = W$$ $$V_2 = \\frac{W - E}{2}$$"
    ),
    "two lines outvote one definition": (
        r"$$U_x = P + Q$$ $$U_y = j(P - Q)$$ and the other way round, "
        r"$$P = \frac12 (U_x + j U_y), \qquad Q = \frac12 (U_x - j U_y)$$"
    ),
    "delta after star": (
        "For a star of equal legs $$I_1 = V_1 / Z$$ and for a delta of them $$I_1 = 3 V_1 / Z$$"
    ),
    "sum that goes on in a new row": r"\begin{multline} y = 1 + 2 \\ + 3 = 6 \end{multline}",
    "one word changes the case": "$U = 48$, $R = 12$, halved, $I = U/R = 2$",
    "counter": "Then $i = i + 1$.",
    "turn in degrees": r"$$360 = 2\pi$$",
    "data that words exchange": (
        r"$U = 400$, $Z = 20$. With the other source and load, $$I = \frac{U}{Z} = \frac{20}{400}$$"
    ),
    "denied in words": "It is a common mistake to write $1 + a = a^2$.",
}

SLIPS = {
    "mutual impedances in one order": (
        r"$$Z_{00} = \frac13 (Z_{aa} + Z_{bb} + Z_{cc} - 2 (Z_{ab} + Z_{bc} + Z_{ca}))$$",
        "-",
        "+",
    ),
    "angle beside currents that are zero": (
        r"$$I_a = 0, I_b = 60\angle 30^\circ\,\text{A}, I_c = 0$$ "
        r"$$I_1 = 20\angle 30^\circ\,\text{A}$$",
        "30",
        "150",
    ),
    "result copied from another set": (
        r"$$V_a = E$$ $$V_b = a^2 U$$ $$V_c = a U$$ which gives us $$V_0 = \frac{E - U}{3}$$"
        "\n\n# Two\n\n"
        r"$$V_a = U$$ $$V_b = a^2 E$$ $$V_c = a E$$ which gives us $$V_0 = \frac{E - U}{3}$$",
        "",
        "-",
    ),
    "sum of the three roots": ("$$1 + a + a^2 = 1$$", "1", "0"),
    "labels above a prefixed set": (
        r"$I_{fa} = 0$, $I_{fb} = -I_{fc}$, $I_{fa}^{(0)} = 0$, $I_{fa}^{(1)} = -I_{fa}^{(2)}$, so "
        r"$$I_{fb} = -j\sqrt2 I_{fa}^{(1)}$$",
        "2",
        "3",
    ),
    "second of two sets given by sources": (
        "# One\n\n$$V_a = E$$ $$V_b = a^2 E$$ $$V_c = a E$$\n\n"
        "# Two\n\n$$V_a = U$$ $$V_b = a^2 E$$ $$V_c = a E$$ Its zero sequence is "
        r"$$V_0 = \frac{U + E}{3}$$",
        "+",
        "-",
    ),
    "impedance of a coupled matrix": (COUPLED + " It gives $$Z_0 = Z_p - 2 Z_m$$", "-", "+"),
    "same fault through an impedance": (
        NETWORKS + "Bolted, $V_a = 0$ and $I_b = I_c = 0$. Through an arc we have $V_a = Z_f I_a$, "
        r"so $$I_0 = \frac{E}{Z_0 + Z_1 + Z_2 + Z_f}$$",
        "",
        "3 ",
    ),
    "set with a prefix": (
        r"$I_{fa} = 0$, $I_{fb} = -I_{fc}$, $I_{fa0} = 0$, so $$I_{fb} = j\sqrt3 I_{fa1}$$",
        "",
        "-",
    ),
    "sign among three powers": ("$$S = E_a I_a^* - E_b I_b^* + E_c I_c^*$$", "-", "+"),
    "third of three laws": (
        "$$V_0 = Z_0 I_0$$ $$V_1 = Z_1 I_2$$ $$V_2 = Z_2 I_2$$",
        "2",
        "1",
    ),
    "factor of a polynomial": ("$$x^3 - 1 = (x - 1)(x^2 - x + 1)$$", "-", "+"),
    "entry of a transformed matrix": (
        COUPLED + r" gives $$[Z_{012}] = \begin{bmatrix} Z_p - 2 Z_m & 0 & 0 \\"
        r"0 & Z_p - Z_m & 0 \\ 0 & 0 & Z_p - Z_m \end{bmatrix}$$",
        "-",
        "+",
    ),
}


@pytest.mark.parametrize("text", CORRECT.values(), ids=CORRECT)
def test_correct_text_is_not_accused(text):
    report = sf.check(text=TRANSFORM + text)
    assert len(list(report)) > 2
    assert not report.errata


@pytest.mark.parametrize(("text", "old", "new"), SLIPS.values(), ids=SLIPS)
def test_slip_is_found_with_its_fix(text, old, new):
    report = sf.check(text=TRANSFORM + text)
    (finding,) = [*report.errata, *report.queries]
    assert [edit[2:] for edit in finding.fix] == [(old, new)]


def test_paragraphs_of_a_math_directive_are_separate_formulas():
    text = ".. math::\n\n   x = y^*\n\n   w = \\begin{pmatrix} 1 \\\\\n\n   2 \\end{pmatrix}\n"
    assert [finding.line for finding in sf.check(text=text)] == [3, 5]


def test_undefined_matrix_is_not_taken_for_the_transform():
    assert list(sf.check(text=TRANSFORM + "$$[A] = [A]^T$$"))[-1].verdict == "assumed"


def test_ended_special_case_proves_no_new_special_case():
    text = "# One\n\n$$Z_p = Z_q$$ $$Z_q = Z_r$$\n\n# Two\n\n$$Z_p = Z_r$$"
    assert list(sf.check(text=text))[-1].verdict == "assumed"


LATER_LABELS = {
    "own labels in a vector": (
        r"$$\begin{bmatrix} I_R \\ I_S \\ I_T \end{bmatrix} = \begin{bmatrix} 1 & 1 & 1 \\ "
        r"a^2 & a & 1 \\ a & a^2 & 1 \end{bmatrix} "
        r"\begin{bmatrix} I_m \\ I_g \\ I_0 \end{bmatrix}$$"
    ),
    "no more marks": (
        r"$\bar V_b = \bar V_0 + a^2 \bar V_1 + a \bar V_2$, "
        r"$\bar V_a = \bar V_0 + \bar V_1 + \bar V_2$, "
        "$V_c = E (a + k)$, $V_a = 0$, $V_b = 0$, so $3 V_0 = E (a + k)$"
    ),
    "sequences": "$V_b = V_0 + a^2 V_+ + a V_-$, $I_b = I_c = 0$, so $I_0 = I_1$ and $I_1 = I_2$",
    "phases": "$V_2 = V_0 + a^2 V_d + a V_i$, $I_b = I_c = 0$, so $I_a = 3 I_d$",
}


@pytest.mark.parametrize("text", LATER_LABELS.values(), ids=LATER_LABELS)
def test_author_is_followed_into_other_labels(text):
    assert list(sf.check(text=text))[-1].verdict == "proved"


def test_what_is_said_of_the_phases_bears_on_the_sequence_impedances():
    text = "$$Z_{ab} = Z_{ba} = Z_{bc} = Z_{cb} = Z_{ca} = Z_{ac} = 0$$ $$Z_{11} = Z_{00}$$"
    assert list(sf.check(text=TRANSFORM + text))[-1].verdict == "proved"


def test_name_with_a_per_cent_sign_is_read():
    text = r"$u_k\% = 100 x$, $1/3 \fallingdotseq 0.333$"
    assert [finding.verdict for finding in sf.check(text=text)] == ["assumed", "proved"]


def test_blurred_working_does_not_vouch_for_a_digit():
    verdicts = [sf.prove(f"(1.25 - 1.15) 400 = {value}").verdict for value in ("40.0", "43.0")]
    assert verdicts == ["proved", "undecided"]


@pytest.mark.parametrize("small", [r"2500\,\mu\mathrm{F}", r"2500\ \text{мкФ}"])
def test_prefix_of_a_unit_counts(small):
    assert sf.prove(rf"2.5\,\mathrm{{mF}} = {small}").verdict == "proved"


LOOSELY_WRITTEN = {
    "residues": r"$5 \times 3 = 1$ (mod 7)",
    "per cent in words": r"$s = \frac{1500 - 1440}{1500} = 4$ %",
    "hours in words": r"$Q = 2 \times 3600 = 2$ Ah",
    "count rounded up": "$N = 100/7 = 15$ modules",
    "running chain": r"$P = 3 \times 4 = 12 / 2 = 6$ W",
    "binary prefix": "$2^{16} = 64$ kB",
    "decibels": r"$G = \frac{1}{\sqrt2} = -3\,\text{dB}$",
    "kelvins": "$T = 20 + 60 = 353$ K",
    "turns in a minute": "$n = 50/2 = 1500$ r/min",
    "thousands": "$P = 1,200 + 300 = 1,500$ W",
    "bits": "$1101 = 8 + 4 + 1 = 13$",
    "prefixes in words": r"$L = 10$ mH, $C = 1$ µF, $Z = \sqrt{L/C} = 100$ Ω",
    "datum in per cent": "$s = 4$ %, $n_s = 1500$, $n = n_s (1 - s) = 1440$",
    "datum in degrees": r"$\varphi = 30$, $S = 100$, $P = S\cos\varphi = 86.6$",
    "remark on a datum": "$U = 100$ V peak, $R = 10$, $P = U^2/R = 500$ W",
    "one number in two forms": r"$s = \frac{n_1 - n_2}{n_1} = \frac{157.08 - 150}{157.1}$",
    "unit spelt out": "$t = 2$ hours, $I = 3$ A, $Q = I t = 21600$ C",
    "unit in brackets": "$k = 45/50 = 90$ [%]",
    "sign that a remark explains": r"$Q = \sqrt{100^2 - 80^2} = -60$ var (capacitive)",
    "peak value": r"$$U = 12 \text{ V (peak)}, R = 3, I = U/R = 2.83$$",
    "prefix on one term": r"$R = 470 + 1\,\text{k}\Omega = 1470\,\Omega$",
    "tolerance": r"$V = 230 - 10\% = 207$ V",
    "remark after the result": r"$$U = 400, \quad R = 10, \quad I = U/R = 23.1 \text{ (star)}$$",
    "old number in a new place": "$R = 50$, $U = 100$. With others, $P = U^2/R = 50^2/25 = 100$",
    "terms in another order": r"$V = V_s \frac{R_2}{R_1 + R_2} = 10 \frac{4}{4 + 6} = 4$",
    "Boolean algebra": "$F = A(A + B) = A + A B = A$",
    "cross product": r"$\vec F = \vec I \times \vec B = -\vec B \times \vec I$",
}


@pytest.mark.parametrize("text", LOOSELY_WRITTEN.values(), ids=LOOSELY_WRITTEN)
def test_loose_writing_is_not_wrong(text):
    report = sf.check(text=text)
    assert "unread" not in [finding.verdict for finding in report]
    assert not report.errata


@pytest.mark.parametrize(
    "text",
    [
        r"$s = \frac{1500 - 1440}{1500} = 6$ %",
        "$N = 100/7 = 16$",
        "$C = 1451.25/10000 = 90.7$",
        r"$V = V_s \frac{R_2}{R_1 + R_2} = 10 \frac{4}{5 + 6}$",
        "$P = U(I_1 + I_2) = U I_1 - U I_2$",
        "$G = 1000/10 = 30$ dB",
        "$P = 1,200 + 300 = 1,600$",
    ],
)
def test_loose_writing_excuses_no_slip(text):
    assert sf.check(text=text).errata


def test_result_against_data_with_units_in_prose_is_queried():
    (query,) = sf.check(text="$U = 120$ V, $I = 3$ A, $R = U/I = 52$ Ω").queries
    assert query.source == "U/I = 52"


UNFOUNDED = {
    "custom against a datum": "$P = 3$, $Q = -4$, $S = 5$\n\n$\\varphi = 53.13^\\circ$",
    "parallel branches": r"$R = 3\,\Omega$ and $X = 4\,\Omega$ are in parallel: $Z = 5\,\Omega$",
    "change, not value": r"$U$ rises by 10 V. With $R = 5\,\Omega$, $I = U/R = 2.0$ A",
    "name defined anew": "$U = 400$, $R = 10$\n\n# B\n\n$U = U_0/2$, $U_0 = 100$, $I = U/R = 40.0$",
}


@pytest.mark.parametrize("text", UNFOUNDED.values(), ids=UNFOUNDED)
def test_recalled_number_proves_no_false_line(text):
    assert list(sf.check(text=text))[-1].verdict != "proved"
