import os
import signal
import subprocess
import sys
from functools import partial

import pytest

from symfort.support.files import write_whole

COMMAND = [sys.executable, "-m", "symfort"]


def test_list(run):
    listed = run("list", "--format", "json").json
    assert {"id": "fault-lg", "chapter": "Faults", "title": "One phase to ground"} in listed


def test_unknown_id_gets_the_nearest(run):
    done = run("derive", "fault-lgg")
    assert done.code == 2
    assert "'fault-lg'" in done.err


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.tex", r"\documentclass"), ("a.md", "# "), ("a.html", "<!"), ("a.json", "[")],
)
def test_ending_chooses_the_format(run, tmp_path, name, start):
    assert run("derive", "inverse", "-o", name).code == 0
    assert (tmp_path / name).read_text("utf-8").startswith(start)


def test_transform_and_back(run):
    there = run("transform", "230", "200@-120", "230@120", "--format", "json").json
    assert there["unbalance"]["negative"] == pytest.approx(10 / 220)
    values = (f"{real:.9f}{imag:+.9f}j" for real, imag in there["sequences"])
    back = run("transform", *values, "--to", "phases", "--format", "json").json
    assert back["phases"][1] == pytest.approx(there["phases"][1])


def test_unbalance_from_three_readings(run):
    found = run("transform", "--magnitudes", 400, 390, 410, "--format", "json").json
    beta = (400**4 + 390**4 + 410**4) / (400**2 + 390**2 + 410**2) ** 2
    root = (3 - 6 * beta) ** 0.5
    assert found["unbalance"]["negative"] == pytest.approx(((1 - root) / (1 + root)) ** 0.5)
    assert "no triangle" in run("transform", "--magnitudes", 1, 1, 3).err


def test_settings_file_is_found_above_and_flags_win(run, tmp_path, monkeypatch):
    (tmp_path / "symfort.toml").write_text('notation = "012"\nphases = "R,S,T"')
    (tmp_path / "below").mkdir()
    monkeypatch.chdir("below")
    assert "V_R = 0" in run("fault", "lg").out
    assert "V_U = 0" in run("fault", "lg", "--phase-labels", "U,V,W").out


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('phasers = "dot"', "unknown key 'phasers'"),
        ("scaling = 3", "scaling"),
        ("version = 2", "version 1"),
        ("a b", "TOML"),
    ],
)
def test_bad_settings(run, tmp_path, text, words):
    (tmp_path / "symfort.toml").write_text(text)
    done = run("derive", "inverse")
    assert done.code == 2
    assert "symfort.toml" in done.err
    assert words in done.err


def test_terminal_that_is_not_utf_8():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [*COMMAND, "prove", "a - a^2 = j√3"], env=environment, capture_output=True
    )
    assert done.stdout.decode("ascii").strip() == "proved: a - a^2 = jsqrt3"


def test_closed_pipe_is_no_error():
    with subprocess.Popen(
        [*COMMAND, "list"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        child.stdout.close()
        assert child.stderr.read() == b""


def test_interrupt_ends_quietly(tmp_path):
    os.mkfifo(tmp_path / "slow.tex")
    command = [*COMMAND, "check", "slow.tex", "-o", "report.html"]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    with (
        subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, preexec_fn=heed) as child,
        open(tmp_path / "slow.tex", "w"),
    ):
        child.send_signal(signal.SIGINT)
        assert (child.wait(), child.stderr.read().strip()) == (130, b"")
    assert os.listdir(tmp_path) == ["slow.tex"]


def test_interrupted_write_leaves_the_old_file(tmp_path, monkeypatch):
    def interrupted(path, data):
        path.touch()
        raise KeyboardInterrupt

    (tmp_path / "notes.tex").write_text("old")
    monkeypatch.setattr("pathlib.Path.write_bytes", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_whole(tmp_path / "notes.tex", b"new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_own_symbols_give_way_to_the_labels(run):
    notes = run("derive", "neutral-impedance", "--sequence-labels", "0,p,n").out
    assert "⇒ Z₀ = Z_l + 3Z_N" in notes
    assert "Z_p = Z_n = Z_l " in notes
    fault = run("fault", "lg", "--sequence-labels", "0,f,b", "--set", "zf=1").out
    assert "Z_b + Z_f + 3" in fault
