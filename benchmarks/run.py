"""Measures every speed target in one run, and prints ratios.

    python benchmarks/run.py [DOCUMENT...]

T is the time of `python -c "import sympy"`. Each command runs as a whole process, in turn with
the others, and its best time counts. Further documents to check may be given.
"""

import compileall
import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
ROUNDS = 5
CHAPTER = ROOT / "derivations" / "2-transform.md"


def symbolic_ring(size: int = 6) -> dict[str, Any]:
    return {
        "buses": list(range(size)),
        "sources": [{"bus": 0, "E": "E", "Z0": "Z_g0", "Z1": "Z_g1", "Z2": "Z_g2"}],
        "lines": [
            {"from": k, "to": (k + 1) % size, "Z0": f"Z_z{k}", "Z1": f"Z_p{k}"} for k in range(size)
        ],
        "faults": [{"bus": size // 2, "kind": "lg"}],
    }


def numeric_mesh(size: int = 200) -> dict[str, Any]:
    rng = random.Random(0)

    def impedance(scale: float) -> list[float]:
        return [scale * rng.uniform(0.1, 0.5), scale * rng.uniform(0.5, 2)]

    pairs = [(k, rng.randrange(k)) for k in range(1, size)]
    pairs += [tuple(rng.sample(range(size), 2)) for _ in range(size // 2)]
    return {
        "buses": list(range(size)),
        "sources": [
            {"bus": k, "E": 11547, "Z0": impedance(3), "Z1": impedance(1)}
            for k in range(0, size, 50)
        ],
        "lines": [{"from": a, "to": b, "Z0": impedance(3), "Z1": impedance(1)} for a, b in pairs],
        "loads": [
            {"bus": k, "connection": "delta", "Z": impedance(900)} for k in range(1, size, 4)
        ],
        "faults": [{"bus": size - 1, "kind": "llg"}],
    }


def measured(arguments: list[str], folder: Path) -> tuple[float, float]:
    """Seconds of processor time, which other load moves least, and the peak of memory in MB."""
    child = subprocess.Popen([sys.executable, *arguments], cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode not in (0, 1):
        raise RuntimeError(f"{arguments} ended with {child.returncode}")
    per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / per_megabyte


def time_commands(folder: Path, documents: list[Path]) -> None:
    (folder / "ring.json").write_text(json.dumps(symbolic_ring()))
    (folder / "mesh.json").write_text(json.dumps(numeric_mesh()))
    (folder / "long.md").write_text(CHAPTER.read_text("utf-8") * 10, "utf-8")
    rows = {
        "--help": (["--help"], "0.4 T"),
        "prove": (["prove", "1 + a + a^2 = 0"], "1 T"),
        "derive --all": (["derive", "--all", "--format", "tex"], "5 T"),
        "study, 6 buses in symbols": (["study", "ring.json"], "3 T"),
        "study, 200 buses in numbers": (["study", "mesh.json"], "5 T, 300 MB"),
        **{f"check {d.name}": (["check", str(d)], "4 T, 200 MB") for d in (CHAPTER, *documents)},
        "check, ten times as long": (["check", "long.md"], ""),
    }
    commands = {"T": ["-c", "import sympy"]} | {
        n: ["-m", "symfort", *a] for n, (a, _) in rows.items()
    }
    rounds = [{name: measured(c, folder) for name, c in commands.items()} for _ in range(ROUNDS)]
    best = {name: min(found[name] for found in rounds) for name in commands}
    print(f"T = {best['T'][0]:.2f} s")
    for name, (_, target) in list(rows.items())[:-1]:
        print(
            f"{name:32}{best[name][0] / best['T'][0]:6.2f} T {best[name][1]:5.0f} MB   "
            f"target {target}"
        )
    long, short = best["check, ten times as long"], best[f"check {CHAPTER.name}"]
    growth = f"{long[0] / short[0]:6.1f} x time, {long[1] / short[1]:.1f} x memory"
    print(f"{'check, ten times as long':32}{growth}   target 12 x, 10 x")


def main() -> None:
    compileall.compile_dir(ROOT / "symfort", quiet=1)  # as an installed package is
    given = [Path(name).resolve() for name in sys.argv[1:]]
    with tempfile.TemporaryDirectory() as folder:
        time_commands(Path(folder), given)

    from algebra import speedups  # late, since a child's peak of memory starts at its parent's

    found = speedups()
    for name, ratio in found.items():
        print(f"{name:32}{ratio:6.0f} x stock SymPy   target 1 x")
    print(f"{'geometric mean':32}{geometric_mean(found.values()):6.0f} x stock SymPy   target 50 x")


if __name__ == "__main__":
    main()
