"""Faults and networks solved in phase quantities, by plain nodal analysis."""

import re

import numpy as np
from numeric import S

POSITIVE_SET = S[:, 1]
_DELTA = np.eye(3) - np.roll(np.eye(3), 1, axis=1)


def in_phases(zero, positive, negative):
    return S @ np.diag([zero, positive, negative]) @ np.linalg.inv(S)


class Circuit:
    """Branches that obey `across @ V + emf = impedance @ I`. Floating parts get some solution."""

    def __init__(self):
        self.nodes, self.branches = {}, []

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

    def fault(self, bus, kind, phases, zf, zg):
        point = self.star("fault", zg if kind.endswith("g") else None)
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


def _transformer(circuit, unit):
    """Three single-phase units, on the limbs and with the polarity that give the clock number."""
    *windings, clock = re.fullmatch(r"(YN|Y|D)(yn|y|d)(\d+)", unit["vector_group"]).groups()
    nodes, across, rated = [], [], []
    for winding, side in zip(windings, ("hv", "lv"), strict=True):
        is_delta = winding in "Dd"
        star = [] if is_delta else circuit.star(unit["id"] + side, unit.get(f"zn_{side}"))
        nodes += [*wires(unit[side]), *star]
        across.append(_DELTA if is_delta else _STAR)
        rated.append(unit[f"kv_{side}"] / (1 if is_delta else 3**0.5))
    low_set = POSITIVE_SET * np.exp(-1j * np.pi * int(clock) / 6)
    high = across[0] * rated[1] / rated[0]
    options = (sign * np.roll(across[1], k, axis=0) for k in range(3) for sign in (1, -1))
    low = next(
        low
        for low in options
        if np.allclose(
            high[:, :3] @ POSITIVE_SET * unit["kv_hv"], low[:, :3] @ low_set * unit["kv_lv"]
        )
    )
    leakage = complex(unit["r_pu"], unit["x_pu"]) * 3 * rated[1] ** 2 / unit["mva"]
    return circuit.add(nodes, np.hstack([high, -low]), leakage), high[:, :3], -low[:, :3]


def network_fault(study, fault):
    """The fault currents, the voltages of each bus, and the currents into each branch end."""
    circuit, ends, legs = Circuit(), {}, {}
    phases = ["abc".index(letter) for letter in fault["phases"]]
    for source in study["sources"]:
        nodes = [*wires(source["bus"]), *circuit.star(source["id"], source["zn"])]
        impedance = in_phases(source["Z0"], source["Z1"], source["Z2"])
        circuit.add(nodes, -_STAR, impedance, source["E"] * POSITIVE_SET)
    for load in study["loads"]:
        if load["connection"] == "delta":
            circuit.add(wires(load["bus"]), _DELTA, load["Z"])
        else:
            star = circuit.star(load["id"], 0 if load["connection"] == "star_grounded" else None)
            circuit.add([*wires(load["bus"]), *star], _STAR, load["Z"])
    for unit in study["transformers"]:
        branch, high, low = _transformer(circuit, unit)
        ends |= {(unit["id"], "hv"): (branch, high), (unit["id"], "lv"): (branch, low)}
    for line in study["lines"]:
        impedance, start = in_phases(line["Z0"], line["Z1"], line["Z1"]), line["from"]
        first = None
        if line["id"] == fault.get("line") and fault["kind"].startswith("open"):
            intact = (k for k in range(3) if k not in phases)
            legs = {k: circuit.add([(start, k), ("cut", k)], [1, -1], fault["zf"]) for k in intact}
            start = "cut"
        elif line["id"] == fault.get("line"):
            first = circuit.add([*wires(start), *wires("cut")], _SERIES, fault["at"] * impedance)
            impedance, start = (1 - fault["at"]) * impedance, "cut"
        last = circuit.add([*wires(start), *wires(line["to"])], _SERIES, impedance)
        ends[line["id"], "from"] = (last if first is None else first), np.eye(3)
        ends[line["id"], "to"] = last, -np.eye(3)
    if not fault["kind"].startswith("open"):
        legs = circuit.fault(
            fault.get("bus", "cut"), fault["kind"], phases, fault["zf"], fault["zg"]
        )
    circuit.solve()
    return (
        circuit.fault_currents(legs),
        {bus["id"]: circuit.bus_voltages(bus["id"]) for bus in study["buses"]},
        {end: across.T @ circuit.currents[branch] for end, (branch, across) in ends.items()},
    )


def close(found, expected, scale=0):
    found, expected = np.array(found, complex), np.array(expected, complex)
    return np.abs(found - expected).max() <= 1e-6 * max(np.abs(expected).max(), scale) + 1e-7
