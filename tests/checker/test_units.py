"""Units that follow in the words, and the dimensions of letters."""

import pytest

import symfort as sf
from symfort.checker.unit_words import unit_after

LAWS = r"$$U = R I$$ $$X = \omega L$$ $$Y = j \omega C$$ $$P = U I$$" + "\n\n# Next\n\n"


@pytest.mark.parametrize(
    ("words", "unit"),
    [
        (" mH, and", "mH"),
        ("~kV is applied", "kV"),
        (r" cm$^2$.", "cm²"),
        (" cm<sup>2</sup>", "cm²"),
        (r" $\Omega$ per km", "Ω/km"),
        (" kW h", "kWh"),
        (" V and $I = 2$", "V"),
        (" Ω per kilometre", None),
        (" as before", None),
        (". A second load", None),
        (" turns", None),
    ],
)
def test_unit_in_words_is_read_whole_or_not_at_all(words, unit):
    assert unit_after(f"$x = 5${words}", 6) == unit


@pytest.mark.parametrize(("unit", "is_proved"), [("kVA", True), ("MVA", False), ("A", False)])
def test_proof_heeds_a_unit_in_words(unit, is_proved):
    text = rf"$P = 3$ kW and $Q = 4$ kvar give $S = \sqrt{{P^2 + Q^2}} = 5$ {unit}."
    assert (list(sf.check(text=text))[-1].verdict == "proved") == is_proved


@pytest.mark.parametrize(
    "slip",
    [r"I_c = j \omega L U", r"Z = R - \frac{j}{\omega C R}", r"\omega^2 L C + \omega R = 1"],
)
def test_terms_of_unlike_dimension_get_a_query_where_the_letters_are_borne_out(slip):
    assert [query.rule for query in sf.check(text=f"{LAWS}$${slip}$$").queries] == ["wrong-unit"]
    assert not sf.check(text=f"$${slip}$$").queries


@pytest.mark.parametrize(
    "line",
    [
        "U_1 = 4 I_1 + R I_2",
        "U_3 = U_1 U_2",
        "U_k = u_k U_n",
        r"i(t) = \sqrt2 \sin(\omega t)",
        r"i(t) = I e^{-t/\tau} + C_0",
        "I_{pu} = U / R_{pu}",
        "R I^2 + 2 R = 300",
    ],
)
def test_numbers_shares_and_constants_are_of_any_dimension(line):
    assert not sf.check(text=f"{LAWS}$${line}$$").queries
