import json
import shutil
import sys
from dataclasses import dataclass

import matplotlib
import pytest
from hypothesis import settings

from symfort.cli import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150
)
settings.load_profile("seeded")
matplotlib.use("agg")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="run the tests that need TeX anyway")


def pytest_runtest_setup(item):
    is_optional = item.get_closest_marker("tex") and not item.config.getoption("--no-skips")
    if is_optional and not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capfd, monkeypatch, tmp_path):
    """The command line, in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["symfort", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return Run(stopped.value.code, *capfd.readouterr())

    return command
