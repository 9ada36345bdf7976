"""The moves that carry an idea, and what a reader is shown of them."""

import json

import pytest

import symfort as sf


def right(line):
    return repr(line).split(" = ", 1)[1]


@pytest.mark.parametrize(
    ("expression", "factor", "expected"),
    [
        ("k y + 2 k x", "k", "k (y + 2x)"),
        (r"\frac{1}{3}(α x + α^2 y)", "α", "α (1/3) (x + α y)"),
        (r"\frac{2 k x + 2 k y}{x - y}", "2 k", "2k (x + y)/(x − y)"),
    ],
)
def test_factor_out_keeps_the_order(expression, factor, expected):
    assert right(sf.Derivation("t").consider(expression).factor_out(factor)) == expected


@pytest.mark.parametrize(
    ("expression", "expected"),
    [("k (y + x)", "k s"), ("2y + z + 2x", "2s + z"), ("-x - y", "−s"), ("z/(y + x)", "z/s")],
)
def test_recognise_finds_a_multiple_in_any_order(expression, expected):
    d = sf.Derivation("t")
    known = d.define("s", "x + y")
    assert right(d.consider(expression).recognise(known)) == expected


def test_conjugate_whole_mirrors_the_constants():
    line = sf.Derivation("t").consider("x^* + α y^* + j z^*").conjugate_whole()
    assert right(line) == "(x + α² y − jz)*"


def test_current_divider_must_follow_from_the_circuit():
    d = sf.Derivation("t")
    branches = {"x": "R_a", "y": "R_b"}
    with pytest.raises(sf.FalseStepError):
        d.divide_current("J", branches)
    d.assume_all("x + y = J", "R_a x = R_b y")
    assert right(d.divide_current("J", branches)[0]) == "(R_b/(R_a + R_b)) J"


def test_in_terms_of_reaches_through_a_named_matrix():
    d = sf.Derivation("t")
    d.assume(r"\mathbf{M} = \begin{bmatrix} x & 1 \\ 1 & y \end{bmatrix}")
    d.assume("y = 2 x")
    assert right(d.consider(r"\det \mathbf{M}").in_terms_of("x")) == "2x² − 1"


@pytest.mark.parametrize(
    ("move", "message"),
    [
        (lambda d, line: line.in_terms_of("x"), "do not eliminate"),
        (lambda d, line: line.substitute(d.assume("w = 1")), "found no w"),
        (lambda d, line: line.recognise(d.assume("w = x - y")), "no multiple of x − y"),
        (lambda d, line: line.collect("V"), "no letter V"),
        (lambda d, line: line.factor_out("1 + α + α^2"), "other than zero"),
        (lambda d, line: line.conjugate_terms(), "no conjugate"),
        (lambda d, line: line.multiply_matrices(), "no two matrices"),
        (lambda d, line: line.expand_determinants(), "no determinant"),
        (lambda d, line: line.trigonometric(), "no power of e"),
        (lambda d, line: line.split_fraction(), "no term"),
        (lambda d, line: line.entries(), "must be one matrix"),
        (lambda d, line: d.define("x", "x + 1"), "its own definition"),
        (lambda d, line: d.divide_current("x", ["y"]), "two currents"),
        (lambda d, line: d.refute("x = y", "No.", at=["x = 1", "x = 2"]), "contradict"),
    ],
)
def test_a_move_that_cannot_be_made_says_so(move, message):
    d = sf.Derivation("t")
    with pytest.raises(sf.InputError, match=message):
        move(d, d.consider("x + y"))


def squares():
    d = sf.Derivation("t")
    first = d.consider("(x + 1)(x - 1)", "Multiply out.").expand().skip().collect(simplify=True)
    with d.likewise("The other goes likewise."):
        second = d.consider("(y + 2)(y - 2)").expand().collect(simplify=True)
    d.conclude(first, second)
    return d


def test_likewise_and_skip_show_only_with_all_steps():
    usual, full, bare = (squares().render(steps=steps) for steps in ("usual", "all", "none"))
    assert "x² − x + x" in full and "y² − 2y + 2y" in full
    assert "x² − x + x" not in usual and "2y" not in usual
    assert "Multiply out." in usual and "likewise" in usual
    assert "Multiply out." not in bare and "likewise" not in bare


def test_likewise_is_still_proved():
    d = sf.Derivation("t")
    with pytest.raises(sf.FalseStepError), d.likewise():
        d.state("α^2 = α")
    d.state("α^4 = α")
    assert "α⁴ = α" in d.render()


def test_siblings_share_a_box_and_keep_their_labels():
    text = squares().render("fragment")
    assert text.count(r"\boxed") == 1
    assert "{symfort:t:1}" in text and "{symfort:t:2}" in text


def test_a_premise_is_marked_and_never_boxed():
    d = sf.Derivation("t")
    d.define("s", "x + x").result().simplify().result()
    (section,) = json.loads(d.render("json"))
    assert [(r["key"], r["stated"]) for r in section["results"]] == [(False, True), (True, False)]
    assert "s := x + x" in d.render()
