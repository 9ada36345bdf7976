import cmath

import pytest
from hypothesis import given
from hypothesis import strategies as st
from numeric import ALPHA, value

from symfort.formula import build, tree
from symfort.formula.latex import latex
from symfort.formula.notation import PRESETS
from symfort.formula.plain import plain
from symfort.formula.reader import read_equations, read_expression
from symfort.formula.typed_values import read_value
from symfort.support.errors import ReadError

leaves = st.one_of(
    st.sampled_from([tree.ALPHA, tree.J, tree.PI]),
    st.sampled_from(["2", "3", "12", "0.5", "230.45"]).map(tree.Number),
    st.builds(
        tree.Symbol,
        st.sampled_from("VIZEk"),
        st.sampled_from(["", "1", "d", "ab", "L1", "(1)"]),
        primes=st.integers(0, 2),
    ),
    st.builds(
        tree.Symbol, st.sampled_from("VI"), st.sampled_from(["", "a"]), st.sampled_from("+-")
    ),
)


def branches(parts):
    return st.one_of(
        st.builds(build.add, parts, parts),
        st.builds(build.multiply, parts, parts),
        st.builds(build.divide, parts, parts),
        st.builds(build.negate, parts),
        st.builds(build.power, parts, st.sampled_from([-1, 2, 3, 12])),
        st.builds(build.call, st.sampled_from(["conj", "abs", "sqrt", "re"]), parts),
    )


scalars = st.recursive(leaves, branches, max_leaves=8)
matrices = st.lists(st.lists(scalars, min_size=2, max_size=2), min_size=2, max_size=3).map(
    build.matrix
)


@pytest.mark.parametrize("notation", PRESETS.values(), ids=PRESETS)
@given(node=scalars | matrices)
def test_reading_what_was_printed_gives_the_same_tree(node, notation):
    assert read_expression(latex(node, notation), notation) == node


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        (r"\underline{I}_{1} + \dot V_a", "I̲₁ + V̇_a"),
        (r"\tfrac13\left(V_a + \underline{a}^2 V_b\right)", "(1/3) (V_a + α̲² V_b)"),
        (r"V^{+} I^{-*}", "V⁺ I⁻*"),
        (r"\overline{V_a + V_b}", "(V_a + V_b)*"),
        (r"Z''_d \cdot I_{\mathrm{L1}}", "Z′′_d I_L1"),
        (r"\sum_{k=1}^{3} V_k", "(V₁ + V₂ + V₃)"),
        ("α²·V₁ − V₂", "α² V₁ − V₂"),
        (r"Z_1 + Z_2 \parallel Z_0", "Z₁ + Z₂ ∥ Z₀"),
    ],
)
def test_spellings_of_symbols(source, shown):
    assert plain(read_expression(source)) == shown


@pytest.mark.parametrize(
    ("source", "number"),
    [
        (r"1\angle 120^\circ", ALPHA),
        (r"e^{j120}", ALPHA),
        (r"\mathrm{e}^{\mathrm{j}\frac{2}{3}\pi}", ALPHA),
        (r"\exp(j 2\pi/3)", ALPHA),
        ("0{,}5 + j1,25", 0.5 + 1.25j),
        (r"12\,470", 12470),
        (r"1.5 \times 10^{3}", 1500),
        (r"\SI{2.5}{\kilo\volt}", 2500),
        (r"\cos 60^\circ", 0.5),
    ],
)
def test_spellings_of_numbers(source, number):
    assert value(read_expression(source), {}) == pytest.approx(number)


@pytest.mark.parametrize("typed", ["5@30", "5∠30°", "5 @ 30deg"])
def test_polar_values(typed):
    assert value(read_value(typed), {}) == pytest.approx(cmath.rect(5, cmath.pi / 6))


def test_bars_do_not_make_two_currents_equal():
    (link,) = read_equations("I_2 = I_3")
    assert link.first != link.second


@pytest.mark.parametrize(
    ("source", "reason", "offset"),
    [
        (r"x = \frac{1}{", "never closed", 12),
        (r"x = 1 \foo y", r"undefined macro \foo", 6),
        ("x = (1 + 2", "never closed", 4),
        ("x = 1)", "unexpected ')'", 5),
        ("x = ", "nothing stands after", 2),
        ("x + 1", "no equation", 0),
        (r"x = 1 \text{ if we like}", "not part of a formula", 6),
    ],
)
def test_reading_stops_with_the_place(source, reason, offset):
    with pytest.raises(ReadError) as raised:
        read_equations(source)
    assert reason in raised.value.reason
    assert raised.value.offset == offset
