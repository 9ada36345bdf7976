from fractions import Fraction

import pytest

from symfort.formula.dimensions import DimensionError, dimension_of, units_agree, units_disagree
from symfort.formula.latex import latex
from symfort.formula.reader import read_expression as read
from symfort.formula.units import canonical_unit, scale, unit_dimension


@pytest.mark.parametrize(
    ("written", "factor", "like"),
    [
        (r"\SI{5}{\milli\metre\squared}", "1e-6", "m²"),
        (r"\SI{5}{\square\centi\metre}", "1e-4", "m²"),
        (r"\SI{5}{\milli\Omega}", "1e-3", "V/A"),
        (r"\SI{5}{\ohm\milli\metre\squared\per\metre}", "1e-6", "Ω·m"),
        (r"\SI{5}{\per\minute}", "1/60", "Hz"),
        (r"\SI{5}{\kilo\newton\metre}", "1000", "J"),
        (r"5\ \mathrm{min}^{-1}", "1/60", "Hz"),
        (r"5\,\text{rpm}", "1/60", "Hz"),
        (r"5[\si{\kilo}\text{VAr}]", "1000", "W"),
        ("5[p.u.]", "1", "rad"),
        (r"5\,\text{kWh}", "3600000", "J"),
        (r"5\,\text{N}\cdot\text{m}", "1", "Ws"),
        (r"5\,\mathrm{m\,s^{-1}}", "1", "m/s"),
        (r"5\,\Omega/km", "1e-3", "Ω/m"),
        (r"5\,\frac{\mathrm{mWb}}{\mathrm{m}^2}", "1e-3", "T"),
        (r"5\,\mu F", "1e-6", "As/V"),
        (r"5{\rm kV}", "1000", "V"),
        (r"5^\circ C", "1", "K"),
    ],
)
def test_a_unit_has_a_factor_and_a_dimension(written, factor, like):
    quantity = read(written)
    assert scale(quantity.unit) == Fraction(factor)
    assert dimension_of(quantity) == unit_dimension(canonical_unit(like))
    assert scale(read(latex(quantity)).unit) == Fraction(factor)


@pytest.mark.parametrize(
    "product", ["2kT", "3mg", r"\frac12\mathrm{C}\mathrm{V}^2", r"j\omega\,\mathrm{C}", r"2\sec x"]
)
def test_letters_that_only_look_like_units(product):
    assert dimension_of(read(product)) is None
    assert units_agree(read(product), read(r"1\,\Omega"))


@pytest.mark.parametrize(
    ("left", "right", "agree", "is_certain"),
    [
        (r"2\,\text{kV} \cdot 3\,\text{A}", r"6\,\text{kVA}", True, False),
        (r"2\pi \cdot 50\,\text{Hz} \cdot 2\,\text{mH}", r"0.63\,\Omega", True, False),
        (r"\frac{11}{\sqrt3}", r"6.35\,\text{kV}", True, False),
        (r"\sqrt3 \cdot 400\,\text{V} \cdot 10\,\text{A}", r"6928\,\text{A}", False, True),
        (r"1\,\text{V} + 1\,\text{A}", "2", False, True),
        (r"\frac{230\,\text{V}}{10}", r"23\,\text{A}", False, False),
        (r"230 \cdot 10\,\text{A}", r"2300\,\text{W}", False, False),
        (r"0.5\,\text{pu}", r"115\,\text{V}", False, False),
        (r"1500\,\text{rpm}", r"157\,\text{rad/s}", False, False),
        (r"20\,\text{°C}", r"293\,\text{K}", False, False),
    ],
)
def test_sides_disagree_only_where_no_unit_can_hide(left, right, agree, is_certain):
    assert units_agree(read(left), read(right)) == agree
    assert bool(units_disagree(read(left), read(right))) == is_certain


def test_the_reasons_name_what_is_measured():
    reason = units_disagree(read(r"2\,\text{V} \cdot 3\,\text{A}"), read(r"6\,\Omega"))
    assert reason == "volts times amperes is a power, not an impedance"
    with pytest.raises(DimensionError, match="a voltage and a current"):
        dimension_of(read(r"1\,\text{V} + 1\,\text{A}"))
