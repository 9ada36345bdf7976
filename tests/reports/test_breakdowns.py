"""Whatever stops the check of one file is an error of that file, and of no other."""

import multiprocessing
import os
import signal

import pytest

import symfort.checker.run

BREAKDOWNS = {
    "died (killed)": lambda: os.kill(os.getpid(), signal.SIGKILL),
    "died (exit code 1)": lambda: os._exit(1),
    "not enough memory": lambda: bytearray(2**62),
    "nested too deeply": lambda: BREAKDOWNS["nested too deeply"](),
    "internal error of symfort (KeyError": lambda: {}[0],
}


@pytest.fixture
def breaking(check, monkeypatch):
    def breaks(how):
        def core(path, *others):
            return how() if "broken" in path else working(path, *others)

        working = symfort.checker.run.check_passages
        monkeypatch.setattr("symfort.checker.run.check_passages", core)

    monkeypatch.setattr("multiprocessing.Process", multiprocessing.get_context("fork").Process)
    return breaks


@pytest.mark.parametrize("words", BREAKDOWNS)
def test_other_files_are_still_checked(check, breaking, words):
    breaking(BREAKDOWNS[words])
    files = dict.fromkeys(["broken1.md", "a.md", "broken2.md", "broken3.md", "b.md"], "$good$")
    done = check(files, *files, "--format", "json")
    assert done.code == 2
    assert [words in r.get("error", "") for r in done.json["files"]] == [1, 0, 1, 1, 0]
    assert done.json["counts"]["proved"] == 2


def test_internal_error_never_exits_1(check, breaking, monkeypatch):
    breaking(lambda: 1 / 0)
    assert check({"broken.md": "$good$"}, "broken.md").code == 2
    monkeypatch.setattr("symfort.reports.formats.check_text", lambda *_: 1 / 0)
    done = check({"a.md": "$good$"}, "a.md")
    assert (done.code, "ZeroDivisionError" in done.err) == (2, True)


def test_chapter_is_checked_once(check):
    files = {"a.tex": "$bad$", "main.tex": r"\documentclass{book}\input{a}", "z.tex": "$good$"}
    chapter, main, other = check(files, ".", "--format", "json").json["files"]
    assert chapter["skipped"] == "it was checked as part of main.tex"
    assert (len(main["findings"]), len(other["findings"])) == (1, 1)


def test_file_past_the_limit(check):
    done = check({"a.md": "$good$" + " " * 3_000_000}, "a.md")
    assert (done.code, "limit of 3 MB" in done.err) == (2, True)
