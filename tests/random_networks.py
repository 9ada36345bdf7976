"""Seeded random studies with every kind of element, and several faults at once."""

import numpy as np
from numeric import random_complex

from symfort.circuits.fault import KINDS

TWO_WINDINGS = ["Yzn5", "Dzn0", "ZNyn11", "ZNd6", "YNzn1", "ZNzn0", "Yyn0", "YNy6", "Zy1", "Dyn5"]
THREE_WINDINGS = [
    "YNyn0d11",
    "YNyn6d5",
    "YNd1d11",
    "Dyn1yn7",
    "Dyn11yn1",
    "Yyn0d1",
    "YNyn0yn6",
    "YNy0d5",
    "Dd0yn5",
]


def full_study(seed):
    rng = np.random.default_rng(seed)

    def z(size=1):
        return complex(np.round(size * random_complex(rng), 3))

    def pick(*options):
        return options[rng.integers(len(options))]

    def neutrals(group, *sides):
        kinds = "".join(c if c in "Nn" else " " + c for c in group if c.isalpha()).split()
        pairs = zip(sides, kinds, strict=True)
        return {f"zn_{side}": pick(0, z(), z(), None) for side, kind in pairs if kind[1:]}

    def line(id):
        shunts = {"Y0": 1e-3j * pick(2, 3), "Y1": 1e-4 + 4e-3j} if pick(0, 1) else {}
        return {"id": id, "from": id[0], "to": id[1], "Z0": z(3), "Z1": z()} | shunts

    def part(kind, **place):
        phases = "".join(rng.choice(list("abc"), KINDS[kind][0], replace=False))
        return {"kind": kind, "phases": phases, "zf": z(), "zg": pick(0, z())} | place

    shunt_kinds = [kind for kind in KINDS if not kind.startswith("open")]
    at = pick(0.3, 0.55)
    parts = [
        part(pick("open1", "open2", "open3"), line=pick("AB", "AB2"), at=at),
        part(pick(*shunt_kinds), line=pick("AB", "AB2", "CE"), at=pick(at, 0.8)),
        part(pick("lg", *shunt_kinds), bus=pick(*"BCDEG")),
    ]
    parts = pick(parts, parts[:2], parts[1:], parts[::2], *([one] for one in parts))
    for later in parts[1:]:
        if (later.get("line"), later.get("at")) == (parts[0].get("line"), parts[0].get("at")):
            later["side"] = pick("from", "to")
    two, three = (groups[seed % len(groups)] for groups in (TWO_WINDINGS, THREE_WINDINGS))
    small = {"id": "T", "hv": "E", "lv": "G", "vector_group": two, "kv_hv": 10, "kv_lv": 6.3}
    small |= {"mva": 4, "r_pu": 0.01, "x_pu": 0.06} | neutrals(two, "hv", "lv")
    small |= {} if two == "Dyn5" else {"r0_pu": 0.02, "x0_pu": 0.3}
    large = {"id": "U", "hv": "B", "mv": "C", "lv": "D", "vector_group": three, "mva": 10}
    large |= {"kv_hv": 21, "kv_mv": 10, "kv_lv": 6.3} | neutrals(three, "hv", "mv", "lv")
    large |= {"x_hm_pu": 0.11, "x_hl_pu": 0.2, "x_ml_pu": 0.07}
    large |= {"r_hm_pu": 0.004, "r_hl_pu": 0.007, "r_ml_pu": 0.006}
    levels = {"A": 20, "B": 20, "C": 10, "D": 6, "E": 10, "G": 6}
    source = {"id": "S", "bus": "A", "E": 11547, "Z0": z(), "Z1": z(), "Z2": z()}
    return {
        "buses": [{"id": bus, "kv": kv} for bus, kv in levels.items()],
        "sources": [source | {"zn": pick(0, z(), None)}],
        "lines": [line("AB"), line("AB2"), line("CE")],
        "couplings": [{"id": "X", "lines": ["AB", "AB2"], "Z0": 0.1 + 0.4j}],
        "transformers": [small],
        "three_winding": [large],
        "earthing": [{"id": "N", "bus": pick(*"CD"), "Z0": z(4), "zn": z(9)}][: pick(0, 1)],
        "loads": [{"id": "P", "bus": "G", "connection": pick("star", "delta"), "Z": z(40)}],
        "motors": [{"id": "M", "bus": "D", "E": z(2000), "Z1": z(9), "Z2": z(9)}],
        "converters": [{"id": "K", "bus": "E", "I": z(60)}],
        "faults": [{"id": "F", "parts": parts}],
    }
