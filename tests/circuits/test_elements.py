import json
import math

import numpy as np
import pytest
import sympy
from phase_domain import close, network_fault
from random_networks import full_study

import symfort as sf
from symfort.circuits import nodal

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # random data are implausible


def agrees(pairs, expected):
    return close([complex(*pair) for pair in pairs], expected, scale=100)


@pytest.mark.parametrize("seed", range(20))
def test_every_element_agrees_with_a_solve_in_phases(monkeypatch, seed):
    monkeypatch.setattr(nodal, "_SCIPY_NODES", 1 if seed % 4 == 3 else 250)
    study = full_study(seed)
    (found,) = json.loads(sf.study(study).render("json", results=True))["faults"]
    currents, voltages, flows = network_fault(study, study["faults"][0])
    for place, expected in zip(found["places"], currents, strict=True):
        assert agrees(place["I"], expected)
    for (element, end), expected in flows.items():
        assert agrees(found["branch_I"][element][end], expected)
    for bus, expected in voltages.items():
        assert agrees(found["Vll"][bus], expected - np.roll(expected, -1))
        assert not found["V"][bus] or agrees(found["V"][bus], expected)


@pytest.mark.parametrize(
    ("seed", "table", "key"),
    [
        (0, "couplings", "Z0"),
        (1, "converters", "I"),
        (1, "three_winding", "x_hl_pu"),
        (5, "lines", "Z0"),
    ],
)
def test_numbers_in_a_symbolic_result_give_the_numeric_one(seed, table, key):
    numeric, symbolic, values = full_study(seed), full_study(seed), {}
    for study in (numeric, symbolic):
        del study["faults"][0]["parts"][1:]
    values[sympy.Symbol("x")], symbolic[table][0][key] = symbolic[table][0][key], "x"
    expected, found = (sf.study(study).faults["F"] for study in (numeric, symbolic))
    for own, other in zip(found.parts, expected.parts, strict=True):
        assert close(own.fault_currents.subs(values), other.fault_currents, scale=1)
    assert close(found.currents("U", "mv").subs(values), expected.currents("U", "mv"), scale=1)


def test_cross_country_fault_in_symbols():
    study = {
        "buses": list("SAB"),
        "sources": [{"bus": "S", "E": "E", "Z1": "Z_s", "zn": "isolated"}],
        "lines": [{"from": "S", "to": k, "Z1": f"Z_{k}", "Z0": f"Z_{k}0"} for k in "AB"],
        "faults": [{"parts": [{"bus": k, "kind": "lg", "phases": p} for k, p in ("Ab", "Bc")]}],
    }
    fault = sf.study(study).faults["fault1"]
    e, s, a, b, a0, b0 = sympy.symbols("E Z_s Z_A Z_B Z_A0 Z_B0")
    expected = -sympy.I * sympy.sqrt(3) * e / (2 * s + (2 * a + a0 + 2 * b + b0) / 3)
    assert sf.equal(fault.parts[0].fault_currents.b, expected)
    assert sf.equal(fault.currents("line2").c, -expected)


@pytest.mark.parametrize("seed", [0, 1])
def test_worked_solution_with_every_element_is_written(seed):
    study = sf.study(full_study(seed), notation=["odi", "012", "pm0", "iec"][seed])
    assert "The three arms of U" in study.render("tex")
    assert "vector group" in study.part("question").render()


def cables(y0, coil=None, kind="lg"):
    return {
        "buses": ["A", "B"],
        "sources": [{"bus": "A", "E": 100, "Z1": "j1", "zn": "isolated"}],
        "lines": [{"id": "L", "from": "A", "to": "B", "Z1": 0, "Z0": 0, "Y0": y0}],
        "earthing": [{"bus": "A", "Z0": 0, "zn": coil}] if coil else [],
        "faults": [{"id": "F", "bus": "B", "kind": kind}],
    }


def test_isolated_network_draws_its_capacitive_current():
    current = sf.study(cables("j0.001")).faults["F"].ground_current
    assert complex(current) == pytest.approx(300 / (2j + 1 / 0.001j))


@pytest.mark.parametrize(("y0", "coil"), [("j0.0007", "j/0.0021"), ("jB", "j/(3B)")])
def test_tuned_coil_gives_no_current(y0, coil):
    study = sf.study(cables(y0, coil))
    fault = study.faults["F"]
    assert list(fault.fault_currents) == [0, 0, 0]
    assert abs(complex(fault.voltages("A").b)) == pytest.approx(100 * math.sqrt(3))
    assert sum(fault.currents("earthing1")) != 0
    assert "in resonance" in study.render()
    assert complex(sf.study(cables(y0, coil, "ll")).faults["F"].voltages("A").a) == 100


def test_core_path_carries_an_earth_fault():
    unit = {"hv": "A", "lv": "B", "vector_group": "Yyn0", "mva": 0.4, "x_pu": 0.04, "x0_pu": 0.2}
    study = {
        "buses": [{"id": "A", "kv": 20}, {"id": "B", "kv": 0.4}],
        "sources": [{"bus": "A", "Z1": 0, "Z0": 0}],
        "transformers": [unit],
        "faults": [{"id": "F", "bus": "B", "kind": "lg"}],
    }
    expected = 3 * 400 / math.sqrt(3) / (0.28 * 0.4)
    assert abs(complex(sf.study(study).faults["F"].ground_current)) == pytest.approx(expected)
    del unit["x0_pu"]
    assert "core's path" in sf.study(study).warnings[0]


def feeder(*faults, **more):
    return {
        "buses": [{"id": bus, "kv": 10} for bus in "AB"],
        "sources": [{"bus": "A", "Z1": "j1", "Z0": "j2"}],
        "lines": [{"id": "L", "from": "A", "to": "B", "Z1": "1+j2", "Z0": "3+j7"}],
        "faults": [{"id": f"F{k}"} | fault for k, fault in enumerate(faults)],
    } | more


def test_idle_motor_feeds_the_fault_and_nothing_before_it():
    motor = {"id": "M", "bus": "B", "mva": 5, "locked_rotor": 5}
    load = {"bus": "B", "connection": "star", "Z": 50}
    study = sf.study(feeder({"bus": "B", "kind": "lll"}, motors=[motor], loads=[load]))
    before = complex(study.prefault.voltages("B").a)
    assert close(study.prefault.currents("M"), [0, 0, 0])
    assert complex(study.faults["F0"].currents("M").a) == pytest.approx(-before / 4j)


def test_converter_adds_its_current_only_during_the_fault():
    converter = {"id": "C", "bus": "B", "mva": 3**0.5, "I_pu": "1.2@-90"}
    study = sf.study(feeder({"bus": "B", "kind": "lll"}, converters=[converter]))
    assert close(study.prefault.currents("C"), [0, 0, 0])
    expected = 1e4 / 3**0.5 / (1 + 3j) - 120j
    assert complex(study.faults["F0"].fault_currents.a) == pytest.approx(expected)


@pytest.mark.parametrize("notation", ["012", sf.Notation(scaling="1/sqrt3")])
def test_free_conditions_give_what_the_kind_gives(notation):
    load = {"bus": "B", "connection": "star_grounded", "Z": 50}
    study = feeder(
        {"bus": "B", "kind": "lg", "phases": "b", "zf": 4},
        {"bus": "B", "when": ["V_b = R I_b", "I_a = I_c = 0"]},
        {"line": "L", "kind": "open1"},
        {"line": "L", "when": ["I_a = 0", "U_b = U_c = 0"]},
        {"bus": "B", "when": ["V_a = 100", "I_b = I_c = 0"]},
        loads=[load],
    )
    solved = sf.study(study, notation=notation).subs(R=4)
    faults = solved.faults
    assert close(faults["F1"].fault_currents, faults["F0"].fault_currents)
    assert close(faults["F3"].fault_currents, faults["F2"].fault_currents)
    assert complex(faults["F4"].voltages("B").a) == pytest.approx(100)
    assert "given conditions" in solved.render()


def test_conductor_that_falls_with_nothing_behind_it():
    def fallen(side):
        place = {"line": "L", "at": 0.5}
        return feeder({"parts": [place | {"kind": "open1"}, place | {"kind": "lg"} | side]})

    fault = sf.study(fallen({"side": "to"})).faults["F0"]
    assert close(fault.parts[1].fault_currents, [0, 0, 0])
    assert fault.voltages("B").a == 0
    with pytest.raises(sf.InputError, match=r"use \.parts"):
        _ = fault.fault_currents
    with pytest.raises(sf.InputError, match="voltage is not determined"):
        sf.study(fallen({"side": "from"}))
    with pytest.raises(sf.InputError, match="side: is missing"):
        sf.study(fallen({}))


def test_lines_that_run_against_each_other_are_cut_where_they_face():
    def currents(ends, mutual, at):
        parts = [{"line": "L", "at": 0.2}, {"line": "K", "at": at, "phases": "b"}]
        study = feeder({"parts": [part | {"kind": "lg"} for part in parts]})
        study["lines"].append(study["lines"][0] | {"id": "K", "from": ends[0], "to": ends[1]})
        study["couplings"] = [{"lines": ["L", "K"], "Z0": mutual}]
        return sf.study(study).faults["F0"].parts[0].fault_currents

    assert close(currents("BA", -1 - 4j, 0.3), currents("AB", 1 + 4j, 0.7))


@pytest.mark.parametrize(("kind", "same"), [("llg", "ll"), ("lllg", "lll")])
def test_infinite_impedance_to_ground_leaves_the_ground_out(kind, same):
    faults = {"bus": "B", "kind": kind, "zg": "inf"}, {"bus": "B", "kind": same}
    first, second = sf.study(feeder(*faults)).faults.values()
    assert close(first.fault_currents, second.fault_currents)
