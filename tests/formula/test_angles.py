import pytest
from numeric import Values, holds

from symfort.formula.angles import has_doubtful_angle, with_angle_units
from symfort.formula.reader import read_equations


@pytest.mark.parametrize(
    "formula",
    [
        "e^{j5} e^{j25} = e^{j30}",
        r"1\angle(\theta + 120) = a \cdot 1\angle\theta",
        r"1\angle\theta = \cos\theta + j\sin\theta",
        r"\cos 30 = \sqrt3/2",
        r"\cos(2 \cdot 30) = 1/2",
        r"\cos(314 \cdot 0.01) = \cos 3.14",
        r"e^{-20 + j120} = a / e^{10 \cdot 2}",
        r"e^{j1} = 1\angle 1\,\text{rad}",
        r"1\angle 2 = e^{j\pi/90}",
        r"\angle(1 + j) = 45^\circ",
        r"\angle(1 + j) = 45",
        r"\sin 2x = 2\sin x\cos x",
        r"2\frac{1}{2} = 2.5",
    ],
)
def test_a_formula_has_one_unit_for_its_angles(formula):
    (link,) = read_equations(formula)
    assert holds(link, Values(1))
    assert with_angle_units(link) == link


def test_a_small_bare_angle_stays_doubtful():
    assert has_doubtful_angle(*read_equations(r"\cos 5 = 0.996"))
    assert not has_doubtful_angle(*read_equations(r"\cos 0 + \cos 60 = 1.5"))
