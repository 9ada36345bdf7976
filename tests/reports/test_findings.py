"""Queries, rules and explanations, in each report."""

import json
import re
from pathlib import Path

import pytest

import symfort as sf
from symfort.checker.rules import RULES
from symfort.sources.documents import KINDS

MIXED = {"a.md": "$odd$\n\n$known$\n\n$iffy$\n", "b.md": "$bad$\n"}
ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("format", ["text", "sarif", "html", "md", "tex"])
def test_queries_come_after_the_errata_of_every_file(check, format):
    out = check(MIXED, "a.md", "b.md", "--format", format).out
    assert out[: out.index("meant")].count("fails") >= 2
    assert out.index("meant") > out.index("b.md")
    assert "fine" in out
    assert "<b>fails" not in out or format in ("text", "sarif")


def test_json(check):
    done = check(MIXED, "a.md", "--format", "json").json
    known, wrong, query = done["files"][0]["findings"]
    assert (known["uses"], known["nonzero"]) == ([1, "fault-lg"], ["Z_0"])
    assert known["sorts"] == [{"symbol": "R", "sort": "real", "reason": "it is stated"}]
    assert (wrong["rule"], wrong["fix_is_safe"]) == ("wrong-number", False)
    assert [wrong[key][0]["new"] for key in ("fix", "other_fix")] == ["good", "fine"]
    assert (query["verdict"], query["query"], query["fix_is_safe"]) == ("undecided", True, False)
    assert (done["counts"]["undecided"], done["counts"]["queries"]) == (1, 1)
    (proved,) = check({"c.md": "$good$"}, "c.md", "--format", "json").json["files"][0]["findings"]
    assert proved["nonzero"] == []


def test_sarif_names_the_rule_and_offers_only_safe_fixes(check):
    (log,) = check(MIXED, "a.md", "b.md", "--format", "sarif").json["runs"]
    assert [(r["ruleId"], r["level"], "fixes" in r) for r in log["results"]] == [
        ("wrong-number", "error", False),
        ("false-identity", "error", True),
        ("broken-pattern", "warning", False),
    ]
    helps = {rule["id"]: rule["help"]["text"] for rule in log["tool"]["driver"]["rules"]}
    assert helps["wrong-number"].format() == RULES["wrong-number"].explanation


def test_python(check):
    check(MIXED, "a.md")
    report = sf.check("a.md")
    assert [(f.line, f.rule) for f in report.queries] == [(1, "broken-pattern")]
    assert report.errata[0].other_fix == ((5, 2, "iffy", "fine"),)
    assert report.findings[1].uses == (1, "fault-lg")
    assert not sf.check("a.md", ignore="wrong-number").errata
    with pytest.raises(sf.KindError, match="given"):
        sf.check("a.md", given=[1])


@pytest.mark.parametrize(
    ("text", "codes"), [("$odd$", (0, 3)), ("$odd bad$", (1, 1)), (r"$good$\input{x}", (0, 2))]
)
def test_exit_codes_without_and_with_strict(check, text, codes):
    assert tuple(check({"a.tex": text}, "a.tex", *s).code for s in ([], ["--strict"])) == codes


def test_ignored_rule_leaves_a_plain_undecided(check):
    files = MIXED | {"symfort.toml": 'version = 1\nignore = ["broken-pattern"]'}
    flags = "--ignore", "wrong-number", "--notation", "012", "--format", "json"
    done = check(files, "a.md", *flags)
    first, _, last = done.json["files"][0]["findings"]
    assert done.code == 0
    for finding in (first, last):
        assert finding["verdict"] == "undecided"
        assert "is ignored" in finding["reason"]
        assert not finding.keys() & {"query", "fix", "other_fix", "rule"}


def test_other_commands_pass_over_the_ignored_rules(run, tmp_path):
    (tmp_path / "symfort.toml").write_text('ignore = ["broken-pattern"]')
    assert run("prove", "1 = 1").code == run("transform", "1", "2", "3").code == 0


@pytest.mark.parametrize(
    ("settings", "flags", "words"),
    [
        ("", ["--ignore", "wrong-numbr"], "did you mean 'wrong-number'"),
        ('ignore = ["wrong-numbr"]', [], "symfort.toml: ignore: unknown rule 'wrong-numbr'; did"),
        ('ignore = ["x"]', ["--allow-unreadable"], "unknown rule"),
        ("ignore = [1]", [], "must be a list of rules"),
        ("", ["--given", "x = ("], "given: "),
        ("", ["--unsafe-fixes"], "needs --fix"),
        ("", ["--explain", "top"], "give a line"),
        ("", ["--explain", "2"], "the nearest is at a.md:1"),
        ("", ["--explain", "z.md:1"], "no link was found in such a file"),
    ],
)
def test_bad_request(check, settings, flags, words):
    done = check(MIXED | {"symfort.toml": settings}, "a.md", *flags)
    assert (done.code, words in done.err) == (2, True), done.err


@pytest.mark.parametrize(
    ("line", "places"),
    [
        (
            "1",
            ["a.tex:1:2", "a.tex:1:7", "c/b.tex:1:2", "n.ipynb:cell 1:1:2", "n.ipynb:cell 2:1:2"],
        ),
        ("b.tex:1", ["c/b.tex:1:2"]),
        ("./c/b.tex:1:2", ["c/b.tex:1:2"]),
        ("n.ipynb:cell 2:1", ["n.ipynb:cell 2:1:2"]),
        ("cell 1:1", ["n.ipynb:cell 1:1:2"]),
    ],
)
def test_explain(check, line, places):
    cells = json.dumps({"cells": [{"cell_type": "markdown", "source": "$good$"}] * 2})
    files = {"a.tex": "$good odd$\n$good$\\input{c/b}", "c/b.tex": "$known$", "n.ipynb": cells}
    out = check(files, "a.tex", "n.ipynb", "--explain", line).out
    assert re.findall(r"^(\S.*?): (?:proved|query)", out, re.MULTILINE) == places
    assert out.count("  role:  a claim\n  scope: lines 1 to 9") == len(places)


def test_explain_as_json(check):
    (report,) = check(MIXED, "a.md", "--explain", "3", "--format", "json").json["files"]
    assert [f["explanation"]["role"] for f in report["findings"]] == ["a claim"]
    assert "derivation “fault-lg”" in check(MIXED, "a.md", "--explain", "3").out


def test_hook_covers_what_is_read_and_fails_only_on_errata(run, tmp_path):
    hook = dict(re.findall(r"(\w+): (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text()))
    assert all(re.search(hook["files"], "a" + ending) for ending in (*KINDS, ".Rmd"))
    files = {"a.tex": "$x = ($", "b.md": "Words.", "c.ipynb": "{}", "d.md": "$$1 + 1 = 3$$"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert [run(*hook["entry"].split()[1:], name).code for name in files] == [0, 0, 0, 1]


def test_given_takes_conditions(check):
    assert check({"a.md": "$good$"}, "a.md", "--given", "x > 0", "--given", "y = 2").code == 0


def test_counterexample_keeps_the_marks_as_typed():
    rows = "$$V_b = V_0 + a^2 V_1 + a V_2$$\n\n$$V_c = V_0 + a V_1 + a V_2$$"
    report = sf.check(text=rows.replace("V", r"\underline{V}"))
    assert "V\u0332₁ = " in report.render()
    assert r"\underline{V}_1 = " in report.render("tex")
