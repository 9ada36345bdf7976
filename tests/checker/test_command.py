import io
import json

import pytest

import symfort as sf

SLIP = "V_b = V_0 + a^2 V_1 + a V_2, V_c = V_0 + a V_1 + a V_2"


def verdicts(text):
    return [finding.verdict for finding in sf.check(text=text)]


def test_slip_is_placed_and_fixed_through_input_and_macro(run, tmp_path):
    (tmp_path / "book.tex").write_text("\\newcommand{\\V}[1]{\\underline{V}_{#1}}\n\\input{part}")
    text = (
        "\n\\[ \\V{b} = \\V{0} + a^2 \\V{1} + a \\V{2} \\]\n\\[ 3\\V{1} = \\V{a} + a \\V{b} + a^2 "
        "\\V{b} \\]\n"
    )
    (tmp_path / "part.tex").write_text(text)
    done = run("check", "book.tex", "--format", "json")
    finding = done.json["files"][0]["findings"][-1]
    assert (done.code, finding["path"], finding["line"]) == (1, "part.tex", 3)
    assert finding["fix"][0]["old"] == "b"


@pytest.mark.parametrize(
    "text",
    [
        "$$1 = 1$$", r"\(1 = 1\)", "```math\n1 = 1\n```", "```{math}\n:label: x\n1 = 1\n```",
        "{math}`1 = 1`", ":math:`1 = 1`", ".. math:: 1 = 1", r"\begin{align}1 &= 1\end{align}",
        "It costs $5 or $6.\n\n`$1 = 2$` $1 = 1$\n\n```\n$1 = 2$\n```", "% $1 = 2$\n$1 = 1$",
    ],
)  # fmt: skip
def test_mathematics_is_found_and_code_is_not(text):
    assert verdicts(text) == ["proved"]


def test_notebook_findings_have_their_cell():
    cells = [{"cell_type": kind, "source": "text\n$1 = 2$"} for kind in ("code", "markdown")]
    (finding,) = sf.check(text=json.dumps({"cells": cells}))
    assert (finding.cell, finding.line, finding.verdict) == (2, 2, "wrong")


def test_notation_is_inferred_and_can_be_overridden(run, tmp_path):
    rows = r"U_S = \frac{1}{\sqrt3}(U_0 + h^2 U_d + h U_i)", r"U_R = (U_0 + U_d + U_i)/\sqrt3"
    (tmp_path / "a.md").write_text(
        r"$h = e^{j2\pi/3}$, $U_T = x$" + "".join(f"\n\n$${r}$$" for r in rows)
    )
    (report,) = run("check", "a.md", "--format", "json").json["files"]
    expected = {
        "operator": "h",
        "phases": list("RST"),
        "sequences": list("0di"),
        "scaling": "1/sqrt3",
    }
    assert expected.items() <= report["notation"].items()
    assert run("check", "a.md", "--scaling", "1/3").code == 1


def test_one_slip_gives_one_finding():
    chain = r"$$(1 - a)(1 - a^2) = 1 - a - a^2 - a^3 = 2 - a - a^2 = 3$$"
    assert verdicts(chain) == ["wrong", "undecided", "proved"]


def test_fourth_condition_of_a_fault():
    text = "$V_b = V_0 + a^2 V_1 + a V_2$, $I_a = I_0 + I_1 + I_2$. At the fault we have"
    (query,) = sf.check(text=text + "$$V_b = 0, V_c = 0, I_a = 0, I_b = -I_c$$").queries
    assert (query.rule, query.source) == ("overdetermined", "I_b = -I_c")


def test_directives():
    assert verdicts("<!-- symfort: ignore -->\n$1 = 2$\n\n$1 = 3$") == ["assumed", "wrong"]
    assert verdicts("% symfort: off\n$1 = 2$\n% symfort: on\n$1 = 3$") == ["assumed", "wrong"]
    assert verdicts("% symfort: assume x = 2y\n$x^2 = 4y^2$") == ["assumed", "proved"]
    assert verdicts("% symfort: igore\n$1 = 1$") == ["unread", "proved"]


def test_diff_changes_nothing(run, tmp_path):
    (tmp_path / "a.md").write_text(f"$${SLIP}$$\n")
    assert (
        "+$$V_b = V_0 + a^2 V_1 + a V_2, V_c = V_0 + a V_1 + a^2 V_2$$"
        in run("check", "a.md", "--diff").out
    )
    assert (tmp_path / "a.md").read_text() == f"$${SLIP}$$\n"


def test_fix_leaves_a_slip_with_rival_repairs(run, tmp_path):
    (tmp_path / "a.md").write_text("$1 + a^2 + a^2 = 0$, where $a = e^{j2\\pi/3}$")
    done = run("check", "a.md", "--fix")
    assert "fixed 0 of 1" in done.err
    assert "one of several equally good fixes" in done.out
    assert "a^2 + a^2" in (tmp_path / "a.md").read_text()


def test_sarif(run, tmp_path):
    (tmp_path / "a b.md").write_text(f"\n$${SLIP}$$")
    log = run("check", "a b.md", "--format", "sarif").json
    (result,) = log["runs"][0]["results"]
    place = result["locations"][0]["physicalLocation"]
    assert (log["version"], result["level"]) == ("2.1.0", "error")
    assert (place["artifactLocation"]["uri"], place["region"]["startLine"]) == ("a%20b.md", 2)


@pytest.mark.tex
def test_errata_sheet(run, tmp_path):
    (tmp_path / "a.md").write_text(f"$${SLIP}$$")
    assert run("check", "a.md", "-o", "errata.pdf").code == 1
    assert (tmp_path / "errata.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("content", "key", "words"),
    [
        (b"no formula", "skipped", "no LaTeX"),
        (b"%PDF-1.7", "error", "PDF"),
        (b"\0\1\2\3" * 9, "error", "binary"),
    ],
)
def test_file_that_cannot_be_checked(run, tmp_path, content, key, words):
    (tmp_path / "a.txt").write_bytes(content)
    (tmp_path / "b.md").write_text("$1 = 1$")
    assert run("check", "a.txt").code == 2
    assert run("check", "a.txt", "--allow-empty").code == (2 if key == "error" else 0)
    first, second = run("check", "a.txt", "b.md", "--format", "json").json["files"]
    assert words in first[key]
    assert second["findings"][0]["verdict"] == "proved"


def test_unread_formula_stops_nothing_and_fails_only_when_strict(run, tmp_path):
    (tmp_path / "a.tex").write_text("\\input{lost}\n$x = (1$\n$1 = 1$")
    done = run("check", ".")
    assert done.code == 0
    assert "a.tex:1: not read: the input file 'lost' is missing" in done.out
    assert "a.tex:2:6: unread: this '(' is never closed" in done.out
    assert run("check", ".", "--strict").code == 2


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(f"$${SLIP}$$".encode())))
    assert "1 proved, 0 assumed, 1 wrong" in run("check", "-").out
