"""Past a limit, one formula gives up with its reason, and the rest is still checked."""

import pytest

import symfort as sf

PAST_A_LIMIT = {
    "macro that calls itself": r"\newcommand{\m}{\m\m}$x = \m$",
    "file that inputs itself": r"\input{hard}",
    "tower of powers": "$7^{7^{7^7}} = 1$",
    "large power of a sum": "$(u + v + w + x + y)^{400} = u^{400} + v + w + x + y$",
    "nested fractions": "$x = " + r"\frac{1}{" * 20_000 + "1" + "}" * 20_000 + "$",
    "nested brackets": "$x = " + "(" * 3000 + "1" + ")" * 3000 + "$",
    "value too large to show": "$1.25 = 33^{230} + j$",
    "value too small to show": "$2^{-999} 3^{-999} = 5^{-999}$",
    "long number": "$1 = " + "9" * 5000 + "$",
}


@pytest.mark.parametrize("source", PAST_A_LIMIT.values(), ids=PAST_A_LIMIT)
def test_rest_is_still_checked(tmp_path, source):
    (tmp_path / "hard.tex").write_text(f"{source}\n\n$1 + a + a^2 = 0$\n")
    first, last = sf.check(tmp_path / "hard.tex")
    assert first.verdict in ("undecided", "unread")
    assert any(word in first.reason for word in ("limit", "itself", "digits"))
    assert last.verdict == "proved"


@pytest.mark.parametrize(
    "arguments",
    [
        ["(V_b)^{230} + V_a = V_0"],
        ["(x)^{900} = z", "--given", "x = 33^{190} y + 7"],
        [r"x/(33^{190} - e^{j\pi/360}) = x e^{j\pi/360}/(33^{190} e^{j\pi/360} - e^{j\pi/180})"],
    ],
    ids=["many terms", "long coefficients", "reciprocal in a large field"],
)
def test_algebra_that_grows_gives_up(run, arguments):
    done = run("prove", *arguments)
    assert "undecided" in done.out
    assert "limit" in done.out


def test_no_fix_is_sought_in_a_huge_formula(run):
    def output(depth):
        return run(
            "prove", "j = " + r"\sum_{k=1}^3 " * depth + rf"\frac{{-j}}{{{3**depth}}} + 0"
        ).out

    assert "wrong" in output(6)
    assert "should read" not in output(6)
    assert "should read" in output(0)


def test_input_stays_inside_the_repository(run, tmp_path):
    for folder in ("book/.git", "book/text"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "outside.tex").write_text("$1 = 2$")
    (tmp_path / "book/inside.tex").write_text("$2 = 2$")
    (tmp_path / "book/link.tex").symlink_to(tmp_path / "outside.tex")
    (tmp_path / "book/text/a.tex").write_text(
        r"\input{../inside}\input{../../outside}\input{../link}"
    )
    (report,) = run("check", "book/text/a.tex", "--format", "json").json["files"]
    assert [finding["verdict"] for finding in report["findings"]] == ["proved", "unread", "unread"]
    assert "refused" in report["findings"][1]["reason"]
    assert run("check", "book/text/a.tex", "--allow-outside").code == 1
