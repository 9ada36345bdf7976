"""The sizes that docs/proofs.md gives for the trusted code stay true."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "proofs.md").read_text(encoding="utf-8")
ROWS = re.findall(r"(?m)^\|[^|]+\| (`.+\.py`) \| ([\d,]+) \|$", PAGE)


def files_in(cell):
    return [list((ROOT / "symfort").glob(name)) for name in re.findall("`(.+?)`", cell)]


@pytest.mark.parametrize(("cell", "stated"), ROWS, ids=[cell.split("`")[1] for cell, _ in ROWS])
def test_size_is_right_within_a_seventh(cell, stated):
    assert all(files_in(cell))
    lines = sum(path.read_bytes().count(b"\n") for paths in files_in(cell) for path in paths)
    assert lines == pytest.approx(int(stated.replace(",", "")), rel=1 / 7)


def test_all_that_the_kernel_and_the_witness_import_is_listed():
    listed = {path for cell, _ in ROWS for paths in files_in(cell) for path in paths}
    pending = [ROOT / "symfort" / "proof" / name for name in ("kernel.py", "witness.py")]
    for path in pending:
        assert path in listed
        names = re.findall(r"from symfort\.(exact|proof)\.(\w+) import", path.read_text("utf-8"))
        pending += {ROOT / "symfort" / folder / f"{name}.py" for folder, name in names} - {*pending}
