"""The stages of the checker, each by what it alone decides."""

import pytest

from symfort.checker import forms
from symfort.checker.options import Options
from symfort.checker.run import check_file
from symfort.formula.notation import PRESETS
from symfort.formula.reader import read_equations

TRANSFORM = "$$V_b = V_0 + a^2 V_1 + a V_2$$ $$I_b = I_0 + a^2 I_1 + a I_2$$\n\n"


def checked(tmp_path, text):
    (tmp_path / "a.md").write_text(text, "utf-8")
    return check_file(tmp_path / "a.md", Options())


def last(tmp_path, text):
    finding = checked(tmp_path, text).findings[-1]
    return finding, dict(finding.explanation)


def link(text):
    return read_equations(text, PRESETS["012"])[0]


READINGS = {
    "operator": (r"$h = e^{j2\pi/3}$ $$U_S = U_0 + h^2 U_d + h U_i$$", "h"),
    "scaling": (r"$$V_b = (V_0 + a^2 V_1 + a V_2)/\sqrt3$$", "1/sqrt3"),
    "marks": (r"$$\bar U = \bar Z \bar I$$ $$U = Z I$$", "the bare letter is the modulus"),
}


@pytest.mark.parametrize("key", READINGS)
def test_reading_is_the_one_under_which_links_hold(tmp_path, key):
    text, meant = READINGS[key]
    assert checked(tmp_path, text).inferred[key] == meant


@pytest.mark.parametrize(
    ("test", "yes", "no"),
    [
        (forms.is_plain, "I_b = -I_c", "I_b = 2 I_c"),
        (forms.is_measured, "x = 2.5 y", "x = 3 y"),
        (forms.is_like_identity, "x (y + 1) = x y + x", "x (y + 1) = x z"),
        (forms.data_in, "R = 12", "R = 12 k"),
    ],
)
def test_form(test, yes, no):
    assert test(link(yes))
    assert not test(link(no))


@pytest.mark.parametrize(
    ("text", "role"),
    [
        ("$$2 + 2 = 5$$", "claim"),
        ("$$R = 12.5$$", "datum"),
        ("$$P = U I$$", "definition"),
        ("$$x + y = z w$$", "condition"),
        ("$$P = U (I + J) = U I - U J$$", "claim"),
        (TRANSFORM + "$$V_a = E, V_b = a^2 E, V_c = a E$$", "condition"),
    ],
)
def test_role(tmp_path, text, role):
    assert last(tmp_path, text)[1]["role"].startswith(role)


def test_law_is_inherited_past_a_heading(tmp_path):
    finding, _ = last(tmp_path, "$$P = U I$$\n\n# Next\n\n$$2 P = 2 U I$$")
    assert (finding.verdict, [place.line for place in finding.uses]) == ("proved", [1])


def test_phase_given_anew_opens_a_scope(tmp_path):
    sets = ["$$V_a = E, V_b = a^2 E, V_c = a E$$", "$$V_a = E, V_b = E, V_c = E$$"]
    text = TRANSFORM + "\n\nAnd here is quite another set.\n\n".join(sets) + "\n\n$$V_0 = E$$"
    finding, explained = last(tmp_path, text)
    assert (finding.verdict, [place.line for place in finding.uses]) == ("proved", [7])
    assert "given anew" in explained["scope"]


def test_new_datum_drops_what_was_worked_from_the_old(tmp_path):
    text = r"$U = 240$, $R = 20$, $I = U/R = 12$. Now take $U = 480$: $$P = U I = 11520$$"
    assert last(tmp_path, text)[0].verdict != "wrong"


def test_earlier_scope_never_makes_a_line_wrong(tmp_path):
    case = "$$V_0 = -Z_0 I_0, V_1 = E - Z_1 I_1, V_2 = -Z_2 I_2$$ $$V_a = R I_a, I_b = I_c = 0$$"
    slip = r"$$I_0 = \frac{E}{Z_0 + Z_1 + Z_2 + R}$$"
    assert last(tmp_path, TRANSFORM + case + slip)[0].verdict == "wrong"
    later, _ = last(tmp_path, f"{TRANSFORM}{case}\n\n# Another case\n\n{slip}")
    assert (later.verdict, later.is_query) == ("undecided", True)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("It is a mistake to write $1 + 1 = 3$.", "deny"),
        (r"$$p = x y \approx 2 x y$$", "approximation"),
        (r"$$\lim_{x \to 0} x = 1$$", "limit"),
    ],
)
def test_undecided_link_says_why(tmp_path, text, reason):
    finding, _ = last(tmp_path, text)
    assert finding.verdict == "undecided"
    assert reason in finding.reason


def test_fix_is_safe_only_in_symbols(tmp_path):
    in_symbols, _ = last(tmp_path, "$$P = U (I + J) = U I - U J$$")
    in_numbers, _ = last(tmp_path, r"$$R = \frac{900}{3 \cdot 1.5} = 133.3$$")
    assert (in_symbols.fix_is_safe, in_numbers.fix_is_safe) == (True, False)
    assert in_numbers.fix


def test_fix_is_valid_latex_and_unsafe_where_either_matrix_may_be_the_slip(tmp_path):
    rows = r"\begin{pmatrix} 1 & 1 & 1 \\ 1 & a^2 & a \\ 1 & a & a^2 \end{pmatrix}"
    finding, _ = last(tmp_path, rf"$$M = {rows}$$ $$M^{{-1}} = \frac13 {rows}$$")
    assert (finding.verdict, finding.fix_is_safe) == ("wrong", False)
    assert "^*" not in [edit.new for edit in finding.fix]


def test_link_is_placed_at_its_sign_where_another_column_parts_its_sides(tmp_path):
    rows = "x &= 2 + 3 & y &= 4 + 4 \\\\\n&= 5 & &= 8"
    finding, _ = last(tmp_path, f"\\begin{{align}}{rows}\\end{{align}}")
    assert (finding.verdict, finding.line, finding.source) == ("proved", 2, "= 8")


def test_line_that_may_rest_on_a_reported_definition_is_only_queried(tmp_path):
    laws = "$$V_0 = -Z_0 I_0, V_1 = E - Z_1 I_1, V_2 = -Z_2 I_2$$ $$V_a = R I_a, I_b = I_c = 0$$"
    slip = r"$$I_0 = \frac{E}{Z_0 + Z_1 + Z_2 + R}$$"
    report = checked(tmp_path, f"{TRANSFORM}{laws}\n{slip}\n$$I_0 (Z_0 + Z_1 + Z_2 - 3 R) = E$$")
    assert [finding.kind for finding in report.findings[-2:]] == ["wrong", "query"]
