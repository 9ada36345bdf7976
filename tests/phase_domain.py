"""Faults and networks solved in phase quantities, by plain nodal analysis."""

import re
from itertools import pairwise

import numpy as np
from numeric import S

POSITIVE_SET = S[:, 1]
_DELTA = np.eye(3) - np.roll(np.eye(3), 1, axis=1)


def in_phases(zero, positive, negative):
    return S @ np.diag([zero, positive, negative]) @ np.linalg.inv(S)


class Circuit:
    """Branches that obey `across @ V + emf = impedance @ I`. Floating parts get some solution."""

    def __init__(self):
        self.nodes, self.branches, self.fed = {}, [], []

    def add(self, nodes, across, impedance, emf=0):
        across = np.atleast_2d(across)
        impedance = impedance * np.eye(len(across)) if np.ndim(impedance) == 0 else impedance
        places = [self.nodes.setdefault(node, len(self.nodes)) for node in nodes]
        self.branches.append((places, across, impedance, emf))
        return len(self.branches) - 1

    def solve(self):
        starts = np.cumsum([len(self.nodes), *(len(branch[1]) for branch in self.branches)])
        matrix, right = np.zeros((starts[-1],) * 2, complex), np.zeros(starts[-1], complex)
        for start, (places, across, impedance, emf) in zip(starts, self.branches, strict=False):
            rows = slice(start, start + len(across))
            for place, column in zip(places, across.T, strict=True):
                matrix[rows, place] += column
                matrix[place, rows] += np.conj(column)
            matrix[rows, rows], right[rows] = -impedance, -np.asarray(emf)
        for node, current in self.fed:
            right[self.nodes[node]] += current
        found = np.linalg.lstsq(matrix, right, 1e-12)[0]
        assert np.allclose(matrix @ found, right, atol=1e-7 * np.abs(right).max())
        self.voltages = dict(zip(self.nodes, found, strict=False))
        self.currents = np.split(found, starts)[1:-1]

    def bus_voltages(self, bus):
        return np.array([self.voltages[node] for node in wires(bus)])

    def star(self, name, neutral):
        if neutral is not None:
            self.add([(name, "star")], [1], neutral)
        return [(name, "star")]

    def earth(self, bus, zero, neutral):
        """A path for the sum of the three currents alone."""
        if neutral is None:
            return None
        return self.add(wires(bus), np.ones(3) / 3, zero / 3 + neutral), np.ones((1, 3)) / 3

    def fault(self, bus, kind, phases, zf, zg):
        point = self.star(f"fault {len(self.branches)}", zg if kind.endswith("g") else None)
        return {k: self.add([(bus, k), *point], [1, -1], zf) for k in phases}

    def fault_currents(self, legs):
        return np.array([self.currents[legs[k]][0] if k in legs else 0 for k in range(3)])


def wires(bus):
    return [(bus, k) for k in range(3)]


_STAR = np.hstack([np.eye(3), -np.ones((3, 1))])
_SERIES = np.hstack([np.eye(3), -np.eye(3)])


def source_fault(kind, phases, emfs, impedances, zf, zg):
    """The currents into a fault, and the voltages at it. An open conductor closes through `zf`."""
    circuit = Circuit()
    circuit.add(wires("F"), -np.eye(3), in_phases(*impedances), S @ emfs)
    if kind.startswith("open"):
        legs = {k: circuit.add([("F", k)], [1], zf) for k in range(3) if k not in phases}
    else:
        legs = circuit.fault("F", kind, phases, zf, zg)
    circuit.solve()
    return circuit.fault_currents(legs), circuit.bus_voltages("F")


def _winding(circuit, unit, side, kind, clock, limbs):
    """Its nodes, and its voltages per rated kV on the limbs that give it this clock number."""
    is_star = kind[0] in "Yy"
    star = circuit.star(unit["id"] + side, unit.get(f"zn_{side}")) if is_star else []
    across = (_STAR * 3**0.5 if is_star else _DELTA) / unit[f"kv_{side}"]
    own = POSITIVE_SET * np.exp(-1j * np.pi * clock / 6) * unit[f"kv_{side}"]
    options = (sign * np.roll(across, k, axis=0) for k in range(3) for sign in (1, -1))
    across = next(a for a in options if limbs is None or np.allclose(a[:, :3] @ own, limbs))
    return [*wires(unit[side]), *star], across, across[:, :3] @ own


def _transformer(circuit, unit, ends):
    """Single-phase windings on three limbs, each behind its own part of the leakage."""
    group = re.findall(r"(?i)([YDZ]N?)(\d*)", unit["vector_group"])

    def leakage(name):
        return complex(unit[f"r{name}_pu"], unit[f"x{name}_pu"])

    if len(group) == 2:
        arms = {"hv": 0.3 * leakage(""), "lv": 0.7 * leakage("")}
    else:
        pairs = [leakage(name) for name in ("_hm", "_hl", "_ml")]
        solved = np.linalg.solve([[1, 1, 0], [1, 0, 1], [0, 1, 1]], pairs)
        arms = dict(zip(("hv", "mv", "lv"), solved, strict=True))
    limbs, has_zigzag = None, "z" in unit["vector_group"].lower()
    for (kind, clock), (side, arm) in zip(group, arms.items(), strict=True):
        nodes, across, limbs = _winding(circuit, unit, side, kind, int(clock or 0), limbs)
        across = across - across.mean(axis=0) * has_zigzag  # nothing in phase passes a zigzag
        across = np.hstack([across, -np.eye(3)])
        branch = circuit.add([*nodes, *wires(unit["id"])], across, 3 * arm / unit["mva"])
        ends[unit["id"], side] = [(branch, across[:, :3])]
        if "x0_pu" in unit and (kind[0] in "Zz" or not has_zigzag):
            ohms = leakage("0") * unit[f"kv_{side}"] ** 2 / unit["mva"]
            ends[unit["id"], side] += filter(
                None, [circuit.earth(unit[side], ohms, unit.get(f"zn_{side}"))]
            )


def _lines(circuit, study, parts, ends):
    """All lines in short stretches, which are coupled. Returns the legs of each break."""
    lines, legs = study["lines"], {}
    marks = sorted({0, 1, *(part["at"] for part in parts if "line" in part)})
    breaks = {(p["line"], p["at"]): p for p in parts if p["kind"].startswith("open")}

    def node(line, at, side):
        inner = (line["id"], at, side if (line["id"], at) in breaks else "from")
        return {0: line["from"], 1: line["to"]}.get(at, inner)

    names = [line["id"] for line in lines]
    matrix = np.zeros((3 * len(lines),) * 2, complex)
    for k, line in enumerate(lines):
        matrix[3 * k : 3 * k + 3, 3 * k : 3 * k + 3] = in_phases(line["Z0"], line["Z1"], line["Z1"])
    for coupling in study.get("couplings", ()):
        h, k = (3 * names.index(name) for name in coupling["lines"])
        matrix[h : h + 3, k : k + 3] = matrix[k : k + 3, h : h + 3] = coupling["Z0"] / 3
    picks = np.eye(3 * len(lines))
    for low, high in pairwise(marks):
        nodes = [
            w for x in lines for w in (*wires(node(x, low, "to")), *wires(node(x, high, "from")))
        ]
        branch = circuit.add(nodes, np.kron(np.eye(len(lines)), _SERIES), (high - low) * matrix)
        for k, name in enumerate(names):
            if low == 0:
                ends[name, "from"] = [(branch, picks[:, 3 * k : 3 * k + 3])]
            ends[name, "to"] = [(branch, -picks[:, 3 * k : 3 * k + 3])]
    for line in (line for line in lines if "Y0" in line):
        own = sorted({0, 1, *(part["at"] for part in parts if part.get("line") == line["id"])})
        for low, high in pairwise(own):
            half = np.linalg.inv(in_phases(line["Y0"], line["Y1"], line["Y1"]) * (high - low) / 2)
            for at, side, end in ((low, "to", "from"), (high, "from", "to")):
                branch = circuit.add(wires(node(line, at, side)), np.eye(3), half)
                ends[line["id"], end] += [(branch, np.eye(3))] * (at in (0, 1))
    for (name, at), part in breaks.items():
        intact = (k for k in range(3) if "abc"[k] not in part["phases"])
        sides = (name, at, "from"), (name, at, "to")
        legs[id(part)] = {
            k: circuit.add([(side, k) for side in sides], [1, -1], part["zf"]) for k in intact
        }
    return legs


def network_fault(study, fault):
    """Each part's currents, the voltages of each bus, and the currents into each branch end."""
    circuit, ends, parts = Circuit(), {}, fault.get("parts", [fault])
    for machine in (*study["sources"], *study.get("motors", ())):
        nodes = [*wires(machine["bus"]), *circuit.star(machine["id"], machine.get("zn"))]
        impedance = in_phases(machine.get("Z0", 1), machine["Z1"], machine["Z2"])
        circuit.add(nodes, -_STAR, impedance, machine["E"] * POSITIVE_SET)
    for load in study["loads"]:
        if load["connection"] == "delta":
            circuit.add(wires(load["bus"]), _DELTA, load["Z"])
        else:
            star = circuit.star(load["id"], 0 if load["connection"] == "star_grounded" else None)
            circuit.add([*wires(load["bus"]), *star], _STAR, load["Z"])
    for unit in study.get("earthing", ()):
        circuit.earth(unit["bus"], unit["Z0"], unit["zn"])
    for unit in study.get("converters", ()):
        circuit.fed += zip(wires(unit["bus"]), unit["I"] * POSITIVE_SET, strict=True)
    for unit in (*study["transformers"], *study.get("three_winding", ())):
        _transformer(circuit, unit, ends)
    legs = _lines(circuit, study, parts, ends)
    for part in (part for part in parts if id(part) not in legs):
        place = part.get("bus") or (part["line"], part["at"], part.get("side", "from"))
        phases = ["abc".index(letter) for letter in part["phases"]]
        legs[id(part)] = circuit.fault(place, part["kind"], phases, part["zf"], part["zg"])
    circuit.solve()
    return (
        [circuit.fault_currents(legs[id(part)]) for part in parts],
        {bus["id"]: circuit.bus_voltages(bus["id"]) for bus in study["buses"]},
        {
            end: sum(across.T @ circuit.currents[k] for k, across in own)
            for end, own in ends.items()
        },
    )


def close(found, expected, scale=0):
    found, expected = np.array(found, complex), np.array(expected, complex)
    return np.abs(found - expected).max() <= 1e-6 * max(np.abs(expected).max(), scale) + 1e-7
