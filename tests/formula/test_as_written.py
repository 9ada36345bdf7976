"""What a display in a document is read as. A guess has a question mark before it."""

import pytest

from symfort.checker.statements import read_statements
from symfort.formula.plain import plain
from symfort.sources.passages import Passage, Source


def reading(text):
    def shown(member):
        return (
            member.error.reason if member.error else "?" * member.is_ambiguous + plain(member.node)
        )

    passage = Passage("display", Source("a.tex", text, masked=text), 0, len(text))
    return "; ".join(" = ".join(map(shown, s.members)) for s in read_statements([passage]))


NAMES = [
    (r"m = w1 / w2 + j5", "m = w₁/w₂ + j·5"),
    (r"z = r\_per\_km + V\_{a} + \Delta V\% + u_k\%", "z = r_per_km + V_a + ΔV_% + u_k%"),
    (r"Uα = Ua - Ub/2", "U_α = U_a − U_b/2"),
    (r"u = Ri", "u = ?R i"),
    (r"f(x) = f(-x) = i^2(t) = i(0^+)", "f(x) = f(−x) = i(t)² = i(0+)"),
    (r"Z = U(-l) = V^2/S \, [\Omega]", "Z = ?U(−l) = V²/S"),
    ("h(x, y) = V(1, a^2, a)", "h(x,y) = V (1, a², a)"),
    (r"R(I_1 + I_2) = Z(I) = f(2)", "R (I₁ + I₂) = ?Z·(I) = ?f(2)"),
    (r"\underline{\hat U} = \sqrt2 \underline U", "U\u0302\u0332 = √2 U\u0332"),
    ("𝕍ₐ = 𝑅 Î + ℜ(z)", "𝐕_a = R I\u0302 + Re z"),
]
SIGNS = [
    (r"T = 3.p.(1-s).I_r", "T = 3p (1 − s) I_r"),
    (r"x = 3.10^5 = 1.5e-3 = 10^-6", "x = ?3·10⁵ = 1.5·10⁻³ = ?10⁻⁶"),
    (r"x = 2\frac12 = {a+b}c", "x = ?(2 + 1/2) = ?a + b c"),
    (r"y = {\tan}^{-1} x = \sec x = \log_2 x", "y = arctan x = 1/cos x = ln x/ln(2)"),
    (r"y = \cos 2\pi f t = \cos\varphi/2", "y = cos(2π f t) = ?cos φ/2"),
    (r"\huge \bold S = \abs{x} \qty(a + b) {\rm j}", "𝐒 = |x| (a + b) j"),
    (r"Z = 5\angle{-}30^\circ = |Z|\angle Z", "Z = 5∠−30° = |Z|∠arg Z"),
    (r"U = 230V = 2A = 5 \text{ kV between lines}", "U = 230 V = ?2A = 5 kV"),
    (r"P = 10\,\text{hp} = 7460\,\text{W}", "P = ?10 = 7460 W"),
]
LAYOUTS = [
    (r"a &= b & c &= d \\ &= e & &= f", "a = b = e; c = d = f"),
    (r"a &= b &&= c \\ &= d &&= e", "a = b = c = d = e"),
    (r"\begin{cases} x = y \\ -y = 2 \end{cases} = \begin{cases} x = -2 \end{cases}",
     "x = y; −y = 2; x = −2"),
    (r"\begin{aligned} &a + b = 0 \\ &-c + d = 0 \end{aligned}", "a + b = 0; −c + d = 0"),
    (r"x &= a + b \\ &+ c = 5", "x = a + b + c = 5"),
    (r"I_a = 0 \;\; I_b = 0", "I_a = 0; I_b = 0"),
    (r"I_a = 0 \; I_b = 0", "I_a = ?0I_b = 0"),
    (r"x = a \quad b", "x = ?a"),
    (r"N_1 : N_2 = V_1 : V_2", "?N₂ = ?V₁"),
    ("a = 1. b = 2.", "a = 1; b = 2"),
    ("% x = 1 \\\\\nx = 5\\,\\% % so", "x = 5 %"),
    (r"\renewcommand*{\arraystretch}{1.3} K = 1", "K = 1"),
]  # fmt: skip


@pytest.mark.parametrize(("text", "read"), NAMES + SIGNS + LAYOUTS)
def test_readings(text, read):
    assert reading(text) == read


@pytest.mark.parametrize(
    "side",
    [
        r"\bm{u}^{\T}",
        r"2 \undefined y",
        r"\langle i \rangle_1",
        r"\left. \frac{V}{I} \right|_{I_2 = 0}",
        r"\begin{cases} 1 & t > 0 \\ 0 & t = 0 \end{cases}",
        r"\mathcal{L}\{ u(t) \}",
        r"120 \bmod 360",
        r"\SI{5}{\kilo\furlong}",
    ],
)
def test_what_has_no_value_is_opaque(side):
    assert reading(f"x = {side}") == "x = …"


def test_a_repeating_decimal_is_its_fraction():
    assert reading(r"x = 0.\overline{6}") == "x = (2/3)"


@pytest.mark.parametrize("piece", [r"\sqrt", "Δ", "1/", r"\sin ", r"\frac{d}{dt}"])
def test_nesting_has_a_limit(piece):
    assert "nested past the limit" in reading(f"x = {piece * 1000} 2")
