import copy
import json

import pytest
from phase_domain import close

import symfort as sf
from symfort.circuits.elements import EQUIPMENT
from symfort.circuits.study_faults import FAULT_KEYS, RELAY_KEYS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # read from `study.warnings`


def substation(**changes):
    """Each change is to the first entry of a table. None takes a key out."""
    study = {
        "buses": [{"id": "LV", "kv": 0.4}, {"id": "MV", "kv": 20}, {"id": "X", "kv": 0.4}],
        "sources": [{"bus": "MV", "sc_mva": 250, "x_r": 8, "z0_z1": 3}],
        "transformers": [
            {"id": "T", "hv": "MV", "lv": "LV", "vector_group": "Dyn11", "mva": 0.63, "x_pu": 0.04}
        ],
        "lines": [{"id": "L", "from": "LV", "to": "X", "Z1": [0.02, 0.01], "Z0": [0.08, 0.04]}],
        "faults": [{"id": "F", "bus": "X", "kind": "lg"}],
    }
    for table, keys in changes.items():
        study[table][0] = {k: v for k, v in (study[table][0] | keys).items() if v is not None}
    return study


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        ("transformers", {"mva": "630 kva"}),
        ("transformers", {"mva": "630KVA"}),
        ("transformers", {"mva": None, "kVA": 630}),
        ("transformers", {"x_pu": "4%"}),
        ("transformers", {"x_pu": "0,04 p.u."}),
        ("transformers", {"x_pu": None, "uk": 4}),
        ("transformers", {"vector_group": None, "Vector group": "DYN-11"}),
        ("transformers", {"zn_lv": "Solidly earthed"}),
        ("buses", {"kv": "400/230 V"}),
        ("buses", {"kv": "230/400V"}),
        ("buses", {"kv": None, "kV": "0.4kv"}),
        ("sources", {"x_r": None, "X/R": 8}),
        ("lines", {"Z1": "20+j10 mohm"}),
        ("lines", {"Z1": "20 mΩ + j10 mΩ"}),
        ("lines", {"Z1": "0.2+j0.1 Ohm/km", "length": "100 m"}),
        ("faults", {"kind": None, "Type": "Line to ground", "phase": "R"}),
    ],
    ids=str,
)
def test_usual_spelling_gives_the_same_study(table, keys):
    found = sf.study(substation(**{table: keys}))
    assert close(
        found.faults["F"].fault_currents, sf.study(substation()).faults["F"].fault_currents
    )
    assert found.warnings == found.symbols == ()


@pytest.mark.parametrize(
    ("table", "keys", "words"),
    [
        ("transformers", {"x_pu": "n/a"}, "x_pu: 'n/a' is no value"),
        ("transformers", {"x_pu": "TBD"}, "x_pu: 'TBD' is neither a unit nor a symbol"),
        ("transformers", {"mva": "630 k"}, "mva: cannot read the unit"),
        ("transformers", {"mva": "25/31.5 MVA"}, "mva: .* two values"),
        ("transformers", {"MVA": 1}, "mva: is given twice"),
        ("transformers", {"vector_group": "Dzn0"}, "x0_pu: is missing"),
        ("buses", {"kv": "20/0.4 kV"}, "kv: .* two values"),
        ("lines", {"Z1": ["0.02", "j0.01"]}, "Z1: the parts of a pair"),
        ("lines", {"Z1": "0.2+j0.1 ohm/km"}, "Z1: is given per km"),
        ("lines", {"km": 3}, "km: no value is given per length"),
        ("lines", {"Z1": "Solid"}, "Z1: 'Solid' is neither"),
        ("lines", {"C0": "3 uF"}, "C0: needs the frequency"),
        ("lines", {"Z0": None}, "Z0: is missing"),
    ],
    ids=str,
)
def test_doubtful_value_is_refused(table, keys, words):
    with pytest.raises(sf.InputError, match=words):
        sf.study(substation(**{table: keys}))


@pytest.mark.parametrize(
    ("table", "keys", "words"),
    [
        ("transformers", {"x_pu": 4}, "transformer 'T', x_pu: 4 per unit of leakage"),
        ("transformers", {"x_pu": None, "mva": None, "Z": 0.01}, "'T', Z: it has no inductive"),
        ("lines", {"from": "MV"}, "line 'L', to: the line joins 20 kV to 0.4 kV"),
        ("sources", {"E": "20 kV"}, "E: this is 1.73 times the nominal"),
        ("sources", {"mva": 5}, "mva: has no effect"),
        ("faults", {"kind": "ll", "zg": 2}, "fault 'F', zg: has no effect"),
    ],
    ids=str,
)
def test_implausible_value_draws_a_warning(run, tmp_path, table, keys, words):
    (tmp_path / "a.json").write_text(json.dumps(substation(**{table: keys})))
    done = run("study", "a.json", "--format", "json")
    assert done.code == 0
    assert words in done.err
    assert words in done.json["warnings"][0]


def test_capacitance_may_be_given_in_farads_per_length():
    typed = substation(lines={"C0": "250 nF/km", "km": 4}) | {"frequency": "50 Hz"}
    studies = typed, substation(lines={"Y0": 1e-4j * 3.14159265359})
    matrices = (sf.study(study).y_bus("zero") for study in studies)
    for matrix in matrices:
        shunt = complex(matrix["X", "X"] + matrix["X", "LV"])
        assert shunt == pytest.approx(1e-4j * 3.14159265359 / 2, rel=1e-6)


def test_three_phase_faults_need_no_zero_sequence():
    whole = substation(faults={"kind": "lllg"})
    study = sf.study(
        substation(faults={"kind": "lllg"}, lines={"Z0": None}, sources={"z0_z1": None})
    )
    assert close(study.faults["F"].voltages("LV"), sf.study(whole).faults["F"].voltages("LV"))
    assert "Z0" not in json.loads(study.render("json", results=True))["faults"][0]["thevenin"]
    assert "is not needed" in study.render()


def test_python_gives_the_json_of_the_command(run):
    found = json.loads(sf.study("radial").render("json", results=True))
    assert found == run("study", "radial", "--format", "json").json
    assert set(found["symbols"]) == {"E", "Z_g", "Z_{g0}", "Z_t", "Z_n", "Z_l", "Z_{l0}"}
    assert "The data are in the symbols" in run("study", "radial").out


def every_element():
    high, low = ({"hv": "A", "lv": "C"} | {"vector_group": g} for g in ("YNyn0", "YNyn0d1"))
    leakages = {"x_hm_pu": 0.11, "x_hl_pu": 0.2, "x_ml_pu": 0.07}
    return {
        "base_mva": 10,
        "frequency": 50,
        "buses": [{"id": k, "kv": kv} for k, kv in zip("ABCD", (20, 20, 10, 6), strict=True)],
        "sources": [{"bus": "A", "Z1": 2j, "Z0": 3j}],
        "transformers": [high | {"mva": 10, "x_pu": 0.1}],
        "three_winding": [low | {"mv": "C", "lv": "D", "mva": 10} | leakages],
        "lines": [{"id": k, "from": "A", "to": "B", "Z1": 1j, "Z0": 3j} for k in "LK"],
        "couplings": [{"lines": ["L", "K"], "Z0": 1j}],
        "earthing": [{"bus": "C", "Z0": 9j}],
        "loads": [{"bus": "B", "connection": "star_grounded", "Z": 50}],
        "motors": [{"bus": "C", "Z1": 20j}],
        "converters": [{"bus": "C", "I": 50}],
        "faults": [{"line": "L", "at": 0.3, "kind": "llg"}],
        "relays": [{"line": "L"}],
    }


KEYS = {kind.table: kind.keys for kind in EQUIPMENT} | {"faults": FAULT_KEYS, "relays": RELAY_KEYS}


def outcome(study):
    try:
        return json.loads(sf.study(study).render("json", results=True))
    except sf.InputError:
        return None


@pytest.mark.parametrize("table", KEYS)
def test_no_key_is_accepted_and_ignored(table):
    """A key is refused, or is said to have no effect, or else each change to it shows."""
    usual = outcome(every_element())
    for key, measure in KEYS[table].items():
        if key == "id":
            continue
        study, outcomes = every_element(), [usual]
        for value in (0.37, 0.41) if measure else ("to",):
            study = copy.deepcopy(study)
            study[table][0][key] = value
            outcomes.append(outcome(study))
            *_, before, now = outcomes
            assert now is None or f"{key}: has no effect" in str(now["warnings"]) or now != before


def test_python_gives_the_steps_as_json_unless_asked_for_results():
    assert json.loads(sf.study("radial").render("json"))[-1]["results"]
