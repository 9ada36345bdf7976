"""What `--fix` changes and keeps, and that real tools take what `--diff` writes."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

TOOLS = {"git": ["git", "apply"], "patch": ["patch", "-p0", "--batch", "-i"]}


def test_only_safe_fixes_unless_asked(check):
    done = check({"a.md": "$bad iffy odd$"}, "a.md", "--fix")
    assert Path("a.md").read_text() == "$good iffy odd$"
    assert done.err == "fixed 1 of 2 errata; left 2 unsafe fixes for --unsafe-fixes\n"
    done = check({}, "a.md", "--fix", "--unsafe-fixes")
    assert Path("a.md").read_text() == "$good good good$"
    assert done.err == "fixed 1 of 1 errata and 1 of 1 queries\n"


@pytest.mark.parametrize("text", ["Text\n\n    $$bad$$\n", "$$\nx\n% bad\n$$"])
def test_code_and_comments_are_never_changed(check, text):
    assert check({"a.md": text}, "a.md", "--fix", "--unsafe-fixes").code == 1
    assert Path("a.md").read_text() == text


def test_notebook_changes_in_its_text_alone(check):
    def notebook(*source):
        cells = [
            {"cell_type": "code", "source": "$bad$"},
            {"source": source, "cell_type": "markdown"},
        ]
        return json.dumps({"cells": cells}, indent=1)

    check({"a.ipynb": notebook("\U0001d465 \\\n", "$b", "ad$")}, "a.ipynb", "--fix")
    assert Path("a.ipynb").read_text() == notebook("\U0001d465 \\\n", "$good", "$")


def test_read_only_file_is_left_and_the_next_is_fixed(check, tmp_path):
    (tmp_path / "a.md").write_text("$bad$")
    (tmp_path / "a.md").chmod(0o444)
    done = check({"b.md": "$bad$"}, "a.md", "b.md", "--fix")
    assert "a.md: it is read-only" in done.err
    assert "fixed 1 of 2 errata" in done.err
    assert [Path(name).read_text() for name in ("a.md", "b.md")] == ["$bad$", "$good$"]


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_links_mode_and_owner_are_kept(check, tmp_path, link):
    def status():
        found = (tmp_path / "a.md").stat()
        return found.st_mode, found.st_uid, found.st_gid, found.st_nlink

    (tmp_path / "a.md").write_text("$bad$")
    (tmp_path / "a.md").chmod(0o640)
    if os.geteuid() == 0:
        os.chown(tmp_path / "a.md", 1234, 4321)
    link(tmp_path / "a.md", tmp_path / "b.md")
    before = status()
    assert check({}, "b.md", "a.md", "--fix").err == "fixed 2 of 2 errata\n"
    assert (status(), Path("b.md").samefile("a.md")) == (before, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["$good$"] * 2


@pytest.mark.parametrize("is_linked", [False, True])
def test_failed_write_loses_nothing(check, tmp_path, monkeypatch, is_linked):
    failures = [OSError(28, "No space left on device")]

    def fsync(handle):
        if failures:
            raise failures.pop()

    (tmp_path / "a.md").write_text("$bad$")
    if is_linked:
        os.link("a.md", "b.md")
    monkeypatch.setattr("os.fsync", fsync)
    assert "no space left" in check({}, "a.md", "--fix").err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["$bad$"] * (1 + is_linked)


TEXT = "one\n$bad$\ntwo\n"
# The file, how it is named from the folder `here`, and its content.
PATCHED = {
    "plain": ("here/a.md", "a.md", TEXT),
    "below, beside a twin": ("here/c/twin.md", "c/twin.md", TEXT),
    "absolute": ("here/c/twin.md", "{}/here/c/twin.md", TEXT),
    "there and back": ("here/a.md", "../here/a.md", TEXT),
    "above, with a twin here": ("twin.md", "../twin.md", TEXT),
    "beside": ("there/twin.md", "../there/twin.md", TEXT),
    "spaces": ("here/my notes/è 1.md", "my notes/è 1.md", TEXT),
    "quotes": ('here/a"\tb.md', 'a"\tb.md', TEXT),
    "crlf": ("here/a.md", "a.md", TEXT.replace("\n", "\r\n")),
    "no last line end": ("here/a.md", "a.md", "\ufeff$bad$"),
    "input": ("here/c/b.tex", "main.tex", TEXT),
    "link": ("here/c/b.md", "link.md", TEXT),
}


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("case", PATCHED)
def test_patch_applies_to_its_file_and_no_other(check, tmp_path, monkeypatch, tool, case):
    if not shutil.which(tool):
        pytest.skip(f"{tool} is not installed")
    file, name, text = PATCHED[case]
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    os.symlink("c/b.md", "link.md")
    files = {file: text, "here/twin.md": TEXT, "here/main.tex": r"\input{c/b}"}
    done = check(files, name.format(tmp_path), "--diff", "-o", "fix.patch")
    command = [*TOOLS[tool], tmp_path / "here/fix.patch"]
    applied = subprocess.run(command, capture_output=True)
    if folder := done.err.partition("apply it in ")[2].strip():
        applied = subprocess.run(command, cwd=folder, capture_output=True)
    assert applied.returncode == 0, applied
    assert bool(folder) != file.startswith("here")
    assert (tmp_path / file).read_bytes() == text.replace("bad", "good").encode()
    assert Path("twin.md").read_text() == TEXT
