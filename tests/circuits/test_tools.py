"""Bus matrices, relays, Kron and Carson, IEC 60909, and large networks."""

import json
import math

import numpy as np
import pytest
import sympy
from phase_domain import close
from random_networks import full_study

import symfort as sf

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # random data are implausible


def as_array(matrix):
    return np.array(matrix.to_sympy().tolist(), complex)


@pytest.mark.parametrize("sequence", ["zero", "positive", "negative"])
def test_bus_matrices_are_inverses_and_hold_the_thevenin_impedances(sequence):
    given = full_study(9) | {"faults": [{"id": bus, "bus": bus, "kind": "lg"} for bus in "BE"]}
    given["sources"][0]["zn"] = given["transformers"][0]["zn_lv"] = 1
    given["earthing"] = [{"bus": bus, "Z0": 5j} for bus in "CD"]
    study = sf.study(given)
    impedances = study.z_bus(sequence)
    assert close(as_array(study.y_bus(sequence)) @ as_array(impedances), np.eye(6))
    for bus, fault in study.faults.items():
        assert close([impedances[bus, bus]], [getattr(fault.impedances, sequence)])


def test_matrices_on_the_command_line(run):
    found = run("study", "ungrounded", "--matrices", "--format", "json").json["matrices"]
    assert found["Z0"]["F"] == {"S": [0, 0], "M": None, "F": None}
    assert complex(*found["Y1"]["F"]["M"]) == pytest.approx(-1 / (0.25 + 0.2j))
    assert "bus admittance matrix" in run("study", "radial", "--matrices", "--summary").out


@pytest.mark.parametrize(("kind", "loop"), [("lg", "ag"), ("ll", "bc"), ("llg", "cg")])
def test_relay_measures_the_distance_whatever_feeds_the_far_end(kind, loop):
    study = sf.study(
        {
            "buses": ["A", "B"],
            "sources": [{"bus": k, "E": e, "Z1": 2j, "Z0": 3j} for k, e in (("A", 99), ("B", 90j))],
            "lines": [{"id": "L", "from": "A", "to": "B", "Z1": 1 + 4j, "Z0": 3 + 13j}],
            "faults": [{"id": "F", "line": "L", "at": 0.3, "kind": kind}],
            "relays": [{"id": "R", "line": "L", "end": "to"}],
        }
    )
    assert complex(study.faults["F"].relay("L")[loop]) == pytest.approx(0.3 * (1 + 4j))
    seen = json.loads(study.render("json", results=True))["faults"][0]["relays"]["R"]
    far = dict(
        zip(["ag", "bg", "cg", "ab", "bc", "ca"], seen["ground"] + seen["phase"], strict=True)
    )
    assert complex(*far[loop]) == pytest.approx(0.7 * (1 + 4j))
    assert "The distance relay R" in study.render()


def test_kron_reduction_of_an_earthed_wire_in_symbols():
    own, mutual, wire, between = sympy.symbols("Z Z_m Z_n Z_p")
    rows = [[own if h == k else mutual for k in range(3)] + [between] for h in range(3)]
    line = sf.PhaseMatrix(sf.kron_reduce([*rows, [between] * 3 + [wire]])).to_sequences()
    assert sf.equal(line["zero", "zero"], own + 2 * mutual - 3 * between**2 / wire)
    assert sf.equal(line["positive", "positive"], own - mutual)


def test_kron_reduction_of_any_size():
    matrix = np.random.default_rng(0).normal(size=(16, 16))
    found = np.array(sf.kron_reduce(matrix, keep=[5, 1]).tolist(), complex)
    assert close(found, np.linalg.inv(np.linalg.inv(matrix)[np.ix_([5, 1], [5, 1])]))
    with pytest.raises(sf.InputError, match="singular"):
        sf.kron_reduce([[1, 2], [2, 0]], keep=1)


# In ohms per mile at 60 Hz, by the upper triangle: configuration 601 of the IEEE 13-node feeder,
# and example 4.1 of Kersting's "Distribution System Modeling and Analysis", quoted second-hand.
PUBLISHED = {
    ("0.0313 ft", 0.1859, (2.5, 0, 7), 0.592): [
        0.3465 + 1.0179j, 0.156 + 0.5017j, 0.158 + 0.4236j,
        0.3375 + 1.0478j, 0.1535 + 0.3849j, 0.3414 + 1.0348j,
    ],
    ("0.0244 ft", 0.306, (0, 2.5, 7), 0.592): [
        0.4576 + 1.078j, 0.156 + 0.5017j, 0.1535 + 0.3849j,
        0.4666 + 1.0482j, 0.158 + 0.4236j, 0.4615 + 1.0651j,
    ],
}  # fmt: skip


@pytest.mark.parametrize("geometry", PUBLISHED)
def test_carson_gives_a_published_matrix_to_its_digits(geometry):
    gmr, phase, places, neutral = geometry
    wires = [{"x": f"{x} ft", "y": "28 ft", "gmr": gmr, "r": f"{phase} ohm/mile"} for x in places]
    wires.append({"x": "4 ft", "y": "24 ft", "gmr": "0.00814 ft", "r": f"{neutral} ohm/mile"})
    found = as_array(sf.line_impedances(wires, frequency=60, per="mile"))[np.triu_indices(3)]
    assert np.abs((found - PUBLISHED[geometry]).view(float)).max() < 1e-4


def iec_study(*faults, **more):
    unit = {"hv": "A", "lv": "B", "vector_group": "Dyn5", "mva": 0.63, "kv_lv": 0.41}
    return {
        "method": "IEC 60909",
        "buses": [{"id": "A", "kv": 20}, {"id": "B", "kv": 0.4}],
        "sources": [{"bus": "A", "sc_mva": 350, "x_r": 10, "z0_z1": 2}],
        "transformers": [unit | {"r_pu": 0.01, "x_pu": 0.04}],
        "faults": [{"id": "F", "bus": "B", "kind": "lll"} | fault for fault in faults or [{}]],
    } | more


@pytest.mark.parametrize(
    ("more", "c"),
    [({}, 1.1), ({"lv_tolerance": "6 %"}, 1.05), ({"units": "pu", "base_mva": 10}, 1.1)],
)
def test_iec_currents_follow_the_formulas(more, c):
    grid = 1.1 * 400 / 350 * (1 + 10j) / 101**0.5 * (0.41 / 20) ** 2
    unit = 0.95 * c / (1 + 0.6 * 0.04) * (0.01 + 0.04j) * 0.41**2 / 0.63
    total, emf = grid + unit, c * 400 / 3**0.5
    study = sf.study(iec_study({}, {"id": "G", "kind": "lg"}, **more))
    kappa = 1.02 + 0.98 * math.exp(-3 * total.real / total.imag)
    assert study.faults["F"].ikss == pytest.approx(emf / abs(total))
    assert study.faults["F"].ip == pytest.approx(2**0.5 * kappa * emf / abs(total))
    assert study.faults["G"].ikss == pytest.approx(3 * emf / abs(2 * total + unit))


def test_iec_working_shows_each_correction():
    text = sf.study(iec_study()).render()
    assert all(words in text for words in ("K_T1 :=", "equivalent one at the fault", "κ :="))


@pytest.mark.parametrize(
    "study",
    [
        iec_study({"zf": 1}),
        iec_study(converters=[{"bus": "B", "I": 5}]),
        iec_study(sources=[{"bus": "A", "Z1": 1j}]),
        iec_study(faults=[{"parts": [{"bus": "B", "kind": "lg"}]}]),
    ],
)
def test_what_iec_does_not_cover_here_is_refused(study):
    with pytest.raises(sf.InputError, match="does not cover"):
        sf.study(study)


def ladder(size):
    """Equal sections in a row, so that each Thevenin impedance is known."""
    return {
        "buses": list(range(size)),
        "sources": [{"bus": 0, "E": 100, "Z1": [0, 1], "Z0": [0, 1]}],
        "lines": [
            {"id": f"L{k}", "from": k, "to": k + 1, "Z1": [0, 1], "Z0": [0, 4]}
            for k in range(size - 1)
        ],
        "faults": [{"id": k, "bus": k, "kind": "lg"} for k in range(size)]
        + [{"id": "in", "line": "L7", "at": 0.25, "kind": "lg"}],
    }


def test_summary_of_a_large_network(run, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(ladder(260)))
    refused = run("study", "a.json", "--format", "json")
    assert refused.code == 2
    assert "--summary" in refused.err
    faults = run("study", "a.json", "--summary", "--format", "json").json["faults"]
    expected = [300 / (3j + 6j * k) for k in (*range(260), 7.25)]
    assert [complex(*fault["I"][0]) for fault in faults] == pytest.approx(expected)
    assert "V" not in faults[0]


def test_state_during_a_fault_in_a_line_of_a_larger_network():
    study = sf.study(ladder(12))
    fault = study.faults["in"]
    assert close(fault.currents("L7"), fault.fault_currents)
    assert "largest current" in study.summary().render()
