"""Measures large studies in one run, beside pandapower, and prints ratios.

    python benchmarks/networks.py [PYTHON_WITH_PANDAPOWER]

T is the time of `python -c "import sympy"`. Each command runs as a whole process, in turn with the
others, and its least processor time counts. Both programs find the IEC 60909 current of an earth
fault at every bus of one meshed network, and their currents are compared.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROUNDS = int(os.environ.get("ROUNDS", "3"))
BUSES = 2_000
IN_PANDAPOWER = """
import json, sys
import pandapower as pp
from pandapower.shortcircuit import calc_sc

study = json.load(open(sys.argv[1]))
net = pp.create_empty_network()
pp.create_buses(net, len(study["buses"]), 20)
for grid in study["sources"]:
    pp.create_ext_grid(net, grid["bus"], s_sc_max_mva=grid["sc_mva"], rx_max=1 / grid["x_r"],
                       x0x_max=grid["z0_z1"], r0x0_max=1 / grid["x_r"])
lines = study["lines"]
column = lambda key, part: [line[key][part] for line in lines]
pp.create_lines_from_parameters(
    net, [line["from"] for line in lines], [line["to"] for line in lines], 1,
    column("Z1", 0), column("Z1", 1), 0, 1, r0_ohm_per_km=column("Z0", 0),
    x0_ohm_per_km=column("Z0", 1), c0_nf_per_km=0)
calc_sc(net, fault="1ph")
print(json.dumps((1000 * net.res_bus_sc.ikss_ka).tolist()))
"""


def meshed(size: int, faults: int) -> dict[str, Any]:
    """One and a half lines to a bus. As on a map, a line joins buses that are near each other."""
    rng = random.Random(0)

    def impedance(scale: float) -> list[float]:
        return [round(scale * rng.uniform(*span), 4) for span in ((0.1, 0.5), (0.5, 2))]

    ends = [*range(1, size), *rng.sample(range(1, size), size // 2)]
    pairs = [(k, rng.randrange(max(0, k - 40), k)) for k in ends]
    return {
        "method": "iec60909",
        "buses": [{"id": k, "kv": 20} for k in range(size)],
        "sources": [{"bus": k, "sc_mva": 400, "x_r": 8, "z0_z1": 2} for k in range(0, size, 100)],
        "lines": [{"from": a, "to": b, "Z0": impedance(3), "Z1": impedance(1)} for a, b in pairs],
        "faults": [{"bus": k, "kind": "lg"} for k in range(faults)],
    }


def measured(command: list[str], output: Path) -> tuple[float, float]:
    """Seconds of the processor, and the peak of memory in MB."""
    with output.open("w") as stream:
        child = subprocess.Popen(command, stdout=stream)
        _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise RuntimeError(f"{output.stem} ended with {child.returncode}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return usage.ru_utime + usage.ru_stime, megabytes


def main(folder: Path) -> None:
    sizes = {"all": (BUSES, BUSES), "one": (BUSES, 1), "large": (10 * BUSES, 1)}
    commands = {"T": [sys.executable, "-c", "import sympy"]}
    for name, size in sizes.items():
        (path := folder / f"{name}.json").write_text(json.dumps(meshed(*size)))
        study = ["study", str(path), "--summary", "--format", "json"]
        commands[name] = [sys.executable, "-m", "symfort", *study]
    for python in sys.argv[1:2]:
        commands["pandapower"] = [python, "-c", IN_PANDAPOWER, str(folder / "all.json")]
    rounds = [
        {name: measured(command, folder / f"{name}.out") for name, command in commands.items()}
        for _ in range(ROUNDS)
    ]
    best = {name: min(found[name] for found in rounds) for name in commands}
    print(f"T = {best['T'][0]:.2f} s")
    rows = {
        "all": "2,000 buses, a fault at each (target 12 T, 400 MB)",
        "one": "2,000 buses, one fault",
        "large": "20,000 buses, one fault",
        "pandapower": "pandapower, a fault at each",
    }
    for name in (name for name in rows if name in best):
        print(f"{rows[name]:52}{best[name][0] / best['T'][0]:6.1f} T {best[name][1]:5.0f} MB")
    print(f"ten times the buses: {best['large'][0] / best['one'][0]:.1f} x time (target 15 x)")
    if "pandapower" in best:
        own, theirs = (json.loads((folder / f"{n}.out").read_text()) for n in ("all", "pandapower"))
        pairs = zip(own["faults"], theirs, strict=True)
        print(f"largest difference: {max(abs(f['ikss'] / i - 1) for f, i in pairs):.1e}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
