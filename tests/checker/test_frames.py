import pytest

import symfort as sf


def matrix(text):
    return r"\begin{bmatrix}" + text.replace(",", "&").replace(";", r"\\") + r"\end{bmatrix}"


ABC, STILL, DQ = matrix("i_a; i_b; i_c"), matrix(r"i_\alpha; i_\beta; i_0"), matrix("i_d; i_q")
PLANE = matrix(r"i_\alpha; i_\beta")
CLARKE = matrix(r"1, -1/2, -1/2; 0, \sqrt3/2, -\sqrt3/2; Z, Z, Z")
HALVES, ROOTS = CLARKE.replace("Z", "1/2"), CLARKE.replace("Z", r"1/\sqrt2")
BACK = matrix(r"1, 0, 1; -1/2, \sqrt3/2, 1; -1/2, -\sqrt3/2, 1")
COSINES = r"\cos\theta, \cos(\theta - 2\pi/3), \cos(\theta + 2\pi/3)"
SINES = COSINES.replace("cos", "sin")
NEGATED = SINES.replace(r"\sin", r"-\sin")
TURN = matrix(r"\cos\omega t, \sin\omega t; -\sin\omega t, \cos\omega t")

USUAL = [
    (rf"{STILL} = \frac23 {HALVES} {ABC}", "amplitude-invariant"),
    (rf"{STILL} = \sqrt{{\frac23}} {ROOTS} {ABC}", "power-invariant"),
    (rf"{STILL} = \frac23 {ROOTS} {ABC}", "√2/3 in the zero component"),
    (f"{ABC} = {BACK} {STILL}", "amplitude-invariant"),
    (r"u_{s\beta} = (u_{sb} - u_{sc})/\sqrt2", "power-invariant"),
    (rf"{DQ} = \frac23 {matrix(f'{COSINES}; {NEGATED}')} {ABC}", "the d axis"),
    (rf"{DQ} = \frac23 {matrix(f'{SINES}; {COSINES}')} {ABC}", "the q axis"),
    (rf"{DQ} = \sqrt{{2/3}} {matrix(f'{COSINES}; {SINES}')} {ABC}", "q behind d"),
    (f"{DQ} = {TURN} {PLANE}", "Park's transform"),
]


@pytest.mark.parametrize(("formula", "words"), USUAL)
def test_usual_convention_is_proved_and_named(formula, words):
    (finding,) = sf.check(text=f"$${formula}$$")
    assert finding.verdict == "proved" and words in finding.reason
    proof = sf.prove(formula)
    assert proof.verdict == "proved" and words in " ".join(proof.uses)


@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        (rf"{STILL} = \frac23 {HALVES.replace('-1/2& -1/2', '-1/2& 1/2')} {ABC}", "wrong"),
        (rf"{DQ} = \frac23 {matrix(f'{COSINES}; {NEGATED}').replace('+', '-', 1)} {ABC}", "wrong"),
        (f"{DQ} = {TURN.replace('-', '')} {PLANE}", "wrong"),
        (rf"{STILL} = \frac32 {HALVES} {ABC}", "undecided"),
        (rf"{STILL} = \frac13 {HALVES} {ABC}", "undecided"),
        (rf"T = \frac13 {HALVES}", "undecided"),
    ],
)
def test_slip_is_reported_with_its_fix(formula, verdict):
    (finding,) = sf.check(text=f"$${formula}$$")
    assert (finding.verdict, finding.rule, bool(finding.fix)) == (verdict, "false-frame", True)


@pytest.mark.parametrize(
    "formula",
    [
        r"i_\alpha = i_a",
        r"i_\beta = (i_a + 2 i_b)/\sqrt3",
        r"i_b = -\frac12 i_\alpha + \frac{\sqrt3}{2} i_\beta",
        r"i_\alpha = (i_a - i_b)/3",
        r"i_d = I \cos\theta",
        rf"T = \frac23 {HALVES}",
        f"T = {BACK}",
        f"L = {matrix('1, -1/2, -1/2; -1/2, 1, -1/2; -1/2, -1/2, 1')}",
    ],
)
def test_special_case_or_other_matrix_is_left_alone(formula):
    assert [finding.verdict for finding in sf.check(text=f"$${formula}$$")] == ["assumed"]


@pytest.mark.parametrize(
    ("formula", "given", "verdict"),
    [
        (r"v_a i_a + v_b i_b + v_c i_c = \frac32 (v_d i_d + v_q i_q) + 3 v_0 i_0", [], "proved"),
        (
            r"v_a i_a + v_b i_b + v_c i_c = v_\alpha i_\alpha + v_\beta i_\beta + v_0 i_0",
            [],
            "proved",
        ),
        (
            r"v_a i_a + v_b i_b + v_c i_c = v_\alpha i_\alpha + v_\beta i_\beta + 3v_0 i_0",
            [],
            "wrong",
        ),
        (r"V_\beta = -j(V_1 - V_2)", [], "proved"),
        (r"i_\alpha = i_a", ["i_a + i_b + i_c = 0"], "proved"),
        (r"i_\alpha = i_a", [], "wrong"),
        (r"i_a = i_b", [r"i_\alpha = i_a - i_b"], "wrong"),
        ("I = 0", ["i_a = I", "i_b = -I/2", "i_c = -I/2", r"i_\alpha = 3I/2"], "wrong"),
        ("V_d = V_q", [], "wrong"),
    ],
)
def test_prove_knows_the_frames(formula, given, verdict):
    assert sf.prove(formula, given).verdict == verdict
