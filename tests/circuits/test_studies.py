import json

import numpy as np
import pytest
import sympy
from numeric import random_complex
from phase_domain import close, network_fault

import symfort as sf
from symfort.circuits.examples import EXAMPLES
from symfort.circuits.fault import KINDS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # random data are implausible

GROUPS = [
    f"{high}{low}{clock}"
    for high in ("Y", "YN", "D")
    for low in ("y", "yn", "d")
    for clock in range((high == "D") != (low == "d"), 12, 2)
]


def random_study(seed):
    """Two meshed levels with a transformer between them. The seeds go through every group."""
    rng, group = np.random.default_rng(seed), GROUPS[seed % len(GROUPS)]

    def z(size=1):
        return complex(np.round(size * random_complex(rng), 3))

    def pick(*options):
        return options[rng.integers(len(options))]

    def source(id, bus, emf):
        impedances = {"Z0": z(), "Z1": z(), "Z2": z(), "zn": pick(0, z(), None)}
        return {"id": id, "bus": bus, "E": emf} | impedances

    kind = pick(*KINDS)
    fault = {"id": "F", "kind": kind, "zf": pick(0, z()), "zg": pick(0, z())}
    fault["phases"] = "".join(rng.choice(list("abc"), KINDS[kind][0], replace=False))
    in_line = {"line": pick("AB", "DE"), "at": round(rng.uniform(0.1, 0.9), 2)}
    fault |= in_line if kind.startswith("open") else pick(in_line, {"bus": pick(*"ABCDE")})
    unit = {"id": "T", "hv": "C", "lv": "D", "vector_group": group, "kv_hv": 20, "kv_lv": 10.5}
    unit |= {"mva": 10, "r_pu": 0.01, "x_pu": 0.08}
    unit |= {
        f"zn_{side}": pick(0, z(), None) for side, n in (("hv", "N"), ("lv", "n")) if n in group
    }
    return {
        "buses": [{"id": bus, "kv": 20 if bus < "D" else 10} for bus in "ABCDE"],
        "sources": [source("G", "A", 11547), source("H", "E", z(3000))][: pick(1, 2)],
        "lines": [
            {"id": ends, "from": ends[0], "to": ends[1], "Z0": z(3), "Z1": z()}
            for ends in ("AB", "BC", "CA", "DE")
        ],
        "transformers": [unit],
        "loads": [
            {
                "id": f"M{bus}",
                "bus": bus,
                "connection": pick("star_grounded", "star", "delta"),
                "Z": z(40),
            }
            for bus in "BE"
        ],
        "faults": [fault],
    }


@pytest.mark.parametrize("seed", range(3 * len(GROUPS)))
def test_random_network_agrees_with_a_solve_in_phases(run, tmp_path, seed):
    study = random_study(seed)
    (tmp_path / "study.json").write_text(json.dumps(study, default=lambda z: [z.real, z.imag]))
    (found,) = run("study", "study.json", "--format", "json").json["faults"]
    (currents,), voltages, flows = network_fault(study, study["faults"][0])

    def agrees(pairs, expected):
        return close([complex(*pair) for pair in pairs], expected, scale=100)

    assert agrees(found["I"], currents)
    for (element, end), expected in flows.items():
        assert agrees(found["branch_I"][element][end], expected)
    for bus, expected in voltages.items():
        assert agrees(found["Vll"][bus], expected - np.roll(expected, -1))
        if found["V"][bus]:
            assert agrees(found["V"][bus], expected)


@pytest.mark.parametrize("seed", range(0, 90, 3))
def test_worked_solution_of_a_random_network_is_written(seed):
    study = sf.study(random_study(seed), notation=["odi", "012", "pm0", "iec"][seed % 4])
    assert "The zero-sequence network" in study.render("tex")


@pytest.mark.parametrize("seed", range(12))
def test_numbers_in_a_symbolic_result_give_the_numeric_result(seed):
    numeric, symbolic = random_study(seed), random_study(seed)
    values = {}
    for name, table, key in (
        ("Z_g", symbolic["sources"][0], "Z1"),
        ("Z_l", symbolic["lines"][3], "Z0"),
        ("x", symbolic["faults"][0], "at"),
    ):
        if key in table:
            values[sympy.Symbol(name)], table[key] = table[key], name
    expected, found = (sf.study(study).faults["F"] for study in (numeric, symbolic))
    assert close(found.fault_currents.subs(values), expected.fault_currents, scale=1)
    assert close(found.currents("T", "hv").subs(values), expected.currents("T", "hv"), scale=1)


def test_ungrounded_part_has_no_voltage_to_ground(run):
    found = run("study", "ungrounded", "--format", "json").json
    assert found["prefault"]["V"]["F"] is None
    assert found["faults"][0]["thevenin"]["Z0"] is None
    assert found["faults"][0]["V"]["F"][0] == [0, 0]


def test_data_on_their_own_ratings():
    study = {
        "units": "pu",
        "base_mva": 100,
        "buses": [{"id": "A", "kv": 110}, {"id": "B", "kv": 20}],
        "sources": [{"bus": "A", "sc_mva": 2000, "x_r": 7, "z0_z1": 2}],
        "transformers": [
            {"hv": "A", "lv": "B", "vector_group": "Dyn5", "mva": 40, "x_pu": 0.12, "x0_pu": 0.1}
        ],
        "faults": [{"id": bus, "bus": bus, "kind": "lll"} for bus in "AB"],
    }
    faults, grid = sf.study(study).faults, 0.05 * (1 + 7j) / 50**0.5
    assert faults["A"].level == pytest.approx(2000)
    assert close(faults["A"].impedances, [2 * grid, grid, grid])
    assert close(faults["B"].impedances, [0.25j, grid + 0.3j, grid + 0.3j])


def test_thevenin_impedance_is_written_as_a_person_would():
    study = {
        "buses": ["A", "B"],
        "sources": [{"bus": "A", "E": "E", "Z1": "Z_g", "Z0": "Z_g"}],
        "lines": [{"from": "A", "to": "B", "Z1": z, "Z0": z} for z in ("Z_a", "Z_b")],
        "faults": [{"bus": "B", "kind": "lll"}],
    }
    assert "Z_g + Z_a ∥ Z_b" in sf.study(study).render()


def test_every_problem_is_reported_in_one_run(run, tmp_path):
    study = random_study(0)
    study["buses"].append({"id": "alone"})
    study["lines"][0] |= {"to": "Bee", "colour": 3}
    study["lines"][1]["id"] = "CA"
    study["transformers"][0]["vector_group"] = "Dyn6"
    del study["sources"][0]["Z1"]
    with pytest.raises(sf.InputError) as raised:
        sf.study(study)
    for problem in (
        "line 'AB', to: unknown bus 'Bee'",
        "line 'AB': unknown key 'colour'",
        "element 'CA', id: stands 2 times",
        "transformer 'T', vector_group: 'Dyn6' is impossible",
        "source 'G', Z1: is missing",
        "'alone': this part has no source",
    ):
        assert problem in str(raised.value)


def test_loop_whose_shifts_do_not_add_up():
    study = random_study(0)
    study["transformers"].append(study["transformers"][0] | {"id": "U", "vector_group": "Yd1"})
    with pytest.raises(sf.InputError, match="phase shifts do not add up"):
        sf.study(study)


def test_large_symbolic_network_is_refused():
    pairs = [(a, b) for a in range(7) for b in range(a)]
    study = {
        "buses": list(range(7)),
        "sources": [{"bus": 0, "E": "E", "Z1": "Z_g", "Z0": "Z_g"}],
        "lines": [{"from": a, "to": b, "Z1": f"Z_{a}{b}", "Z0": f"Z_{a}{b}"} for a, b in pairs],
        "faults": [{"bus": 3, "kind": "lg"}],
    }
    with pytest.raises(sf.InputError, match="give numbers to some of the values"):
        sf.study(study)


def test_later_format_version_is_refused():
    with pytest.raises(sf.InputError, match="reads version 1, but got 2"):
        sf.study(random_study(0) | {"version": 2})


@pytest.mark.parametrize("name", EXAMPLES)
def test_example_checks_clean(name):
    counts = sf.check(text=sf.study(name).render("tex")).counts
    assert counts["proved"] > 10
    assert counts["wrong"] == counts["unread"] == 0


def with_grid(bus=20, **source):
    return {
        "buses": [{"id": "A", "kv": bus}],
        "sources": [{"bus": "A", "z0_z1": 1, **source}],
        "faults": [{"id": "F", "bus": "A", "kind": "lll"}],
    }


def test_rating_may_repeat_its_unit():
    study = sf.study(with_grid("20000 V", sc_mva="250 MVA"))
    assert study.faults["F"].level == pytest.approx(250)


@pytest.mark.parametrize(
    ("value", "words"),
    [("j0.2 pu", "use the key Z1_pu"), ("5 kV", "impedance"), ("I_1", "own use")],
)
def test_value_that_would_be_misread_is_refused(value, words):
    with pytest.raises(sf.InputError, match=words):
        sf.study(with_grid(Z1=value))
