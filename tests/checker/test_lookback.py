"""Proofs from a few earlier lines, wherever they stand."""

import pytest

import symfort as sf

APART = "\n\n# Next\n\n"

# The lines before, a line that follows from them, and one that does not.
DERIVED = {
    "laws under three headings": (
        APART.join(["$$e = N k$$", "$$g = M k$$", ""]),
        r"\frac{e}{g} = \frac{N}{M}",
        r"\frac{e}{g} = \frac{M}{N}",
    ),
    "derivative of an unknown": (
        r"$$u = R i + L \frac{di}{dt}$$",
        r"\frac{di}{dt} = \frac{u - R i}{L}",
        r"\frac{di}{dt} = \frac{u + R i}{L}",
    ),
    "derivative of a sum": (
        r"$$u = \frac{d}{dt}(L i(t) + M k(t))$$",
        r"u = L \frac{di(t)}{dt} + M \frac{dk(t)}{dt}",
        r"u = L \frac{di(t)}{dt} + M k(t)",
    ),
    "integral as a whole": (
        r"$$q = \int_0^T i(t)\,dt$$ $$q = C u$$",
        r"u = \frac{1}{C} \int_0^T i(t)\,dt",
        r"u = \frac{1}{C} \int_0^{2T} i(t)\,dt",
    ),
    "named matrices": (
        r"$$\mathbf{p} = \mathbf{K} \mathbf{M} \mathbf{x}$$" + APART,
        r"\mathbf{K}^{-1} \mathbf{p} = \mathbf{M} \mathbf{x}",
        r"\mathbf{M}^{-1} \mathbf{p} = \mathbf{K} \mathbf{x}",
    ),
    "root of positive quantities": (
        r"$$\omega L = \frac{1}{\omega C}$$" + APART,
        r"\omega = \frac{1}{\sqrt{L C}}",
        r"\omega = -\frac{1}{\sqrt{L C}}",
    ),
    "amplitude": (
        r"$$v = V_m \cos\psi$$",
        r"v = \mathrm{Re}(V_m e^{j\psi})",
        r"v = \mathrm{Im}(V_m e^{j\psi})",
    ),
    "argument of a function": (
        r"$$b = k a$$" + APART,
        r"\arctan(b/a) = \arctan(k)",
        r"\arctan(a/b) = \arctan(k)",
    ),
}


def last(before, link):
    return list(sf.check(text=f"{before}\n\nFrom this we have that $${link}$$"))[-1]


@pytest.mark.parametrize(("before", "right", "false"), DERIVED.values(), ids=DERIVED)
def test_only_what_follows_is_proved(before, right, false):
    found = last(before, right)
    assert (found.verdict, bool(found.uses)) == ("proved", True)
    assert last(before, false).verdict != "proved"


UNFOUNDED = {
    "laws of two cases": (APART.join(["$$U = R I$$", "$$U = X I$$", ""]), "R J^2 = X J^2"),
    "approximation": (r"$$x \approx y + z$$", "2x = 2y + 2z"),
    "displaced number": (APART.join(["$k = 25$", "$k = 40$", ""]), "k x + y = 25 x + y"),
    "matrix under a power": (
        r"$$\mathbf{P} = \frac{d}{dt} \mathbf{K}^2$$",
        r"\mathbf{P} = 2 \mathbf{K} \frac{d\mathbf{K}}{dt}",
    ),
    "cross product": ("", r"\vec a \times \vec b = \vec b \times \vec a"),
}


@pytest.mark.parametrize(("before", "link"), UNFOUNDED.values(), ids=UNFOUNDED)
def test_what_nothing_gives_is_not_proved(before, link):
    assert last(before, link).verdict != "proved"


def test_proof_lists_the_symbols_that_it_takes_as_positive():
    before, link, _ = DERIVED["root of positive quantities"]
    assert len(last(before, link).sorts) == 3


def test_derivative_that_must_not_vanish_is_named_and_has_no_sort_of_its_own():
    found = last(r"$$w = c \frac{d\theta}{dt}$$", r"c = \frac{w}{\frac{d\theta}{dt}}")
    assert (found.verdict, len(found.nonzero), found.sorts) == ("proved", 1, {})
    assert "θ" in str(found.nonzero[0])
