from itertools import combinations, pairwise

import numpy as np
import pytest
from numeric import S, random_complex, value
from phase_domain import Circuit, close, source_fault

import symfort as sf
from symfort.circuits.connection import find_connection
from symfort.circuits.fault import KINDS, described
from symfort.circuits.fault_solver import solve_fault
from symfort.exact.textbook import to_number
from symfort.figures.drawing import Drawing
from symfort.figures.faults import draw_connection
from symfort.formula.build import of_complex
from symfort.formula.notation import PRESETS

FAULTS = [
    (kind, "".join(phases))
    for kind, (count, _) in KINDS.items()
    for phases in combinations("abc", count)
]
NAMES = ["E0", "E", "E2", "Z0", "Z1", "Z2", "zf", "zg"]


def random_values(seed):
    return dict(zip(NAMES, random_complex(np.random.default_rng(seed), 8).round(3), strict=True))


@pytest.mark.parametrize("zeroed", [(), ("zf", "zg", "E0", "E2"), ("Z0",)])
@pytest.mark.parametrize(("kind", "phases"), FAULTS)
def test_agrees_with_a_solve_in_phases(kind, phases, zeroed):
    values = random_values(len(zeroed)) | dict.fromkeys(zeroed, 0)
    given = list(values.values())
    places = ["abc".index(letter) for letter in phases]
    currents, voltages = source_fault(kind, places, given[:3], given[3:6], *given[6:])
    fault = sf.fault(kind, phases, notation="012", **values)
    assert close(fault.currents, currents)
    assert close(fault.voltages, voltages)
    assert close(S @ np.array(fault.sequence_currents), currents)


@pytest.mark.parametrize(("kind", "phases"), [f for f in FAULTS if f[0] in ("lg", "llg", "open1")])
def test_infinite_zero_sequence_is_the_limit(kind, phases):
    values = random_values(5)
    limit, near = (
        sf.fault(kind, phases, notation="012", **values | {"Z0": z}) for z in ("inf", 10**9)
    )
    assert close(limit.currents, near.currents, scale=1)
    assert close(limit.voltages, near.voltages)


def solved_as_circuit(drawing, at):
    """The current through each impedance of a drawing, from its lines and parts alone."""

    def node(point):
        return round(point.real, 3), round(point.imag, 3)

    circuit, branches = Circuit(), {}
    segments = [pair for s in drawing.strokes if s.style == "wire" for pair in pairwise(s.points)]
    corners = {point for pair in segments for point in pair}
    corners |= {point for part in drawing.parts for point in (part.start, part.end)}
    for start, end in segments:
        for point in corners:
            if abs(point - start) + abs(point - end) < abs(end - start) + 1e-9:
                circuit.add([node(start), node(point)], [1, -1], 0)
    for before, part in pairwise([None, *drawing.parts]):
        ends = [node(part.start), node(part.end)]
        if part.kind == "impedance":
            branches[part.value] = circuit.add(ends, [1, -1], value(part.value, at))
        elif part.kind == "source":
            circuit.add(ends, [1, -1], 0, value(part.value, at))
        elif part.kind == "secondary":
            ratio = value(part.value, at)
            circuit.add([node(before.start), node(before.end), *ends], [ratio, -ratio, -1, 1], 0)
    circuit.solve()
    return {name: circuit.currents[branch][0] for name, branch in branches.items()}


@pytest.mark.parametrize("left_out", [(), ("zf", "zg", "E0", "E2")])
@pytest.mark.parametrize(("kind", "phases"), FAULTS)
def test_drawn_connection_carries_the_derived_currents(kind, phases, left_out):
    values = {n: of_complex(complex(v)) for n, v in random_values(7).items() if n not in left_out}
    fault = described(kind, (), phases, values, PRESETS["012"])
    drawing = Drawing(fault.notation)
    draw_connection(drawing, fault, find_connection(fault))
    currents = solved_as_circuit(drawing, {s: value(v, {}) for s, v in fault.values.items()})
    derived = map(to_number, solve_fault(fault).sequence_currents)
    assert close([currents[impedance] for impedance in fault.impedances], list(derived))


@pytest.mark.parametrize(
    ("conditions", "connection"),
    [
        (["V_1 = R I_1", "I_2 = I_3 = 0"], "series"),
        (["V_2 = V_3 = 0", "I_1 = 0"], "parallel"),
        (["I_0 = I_d = I_i", "V_0 + V_d + V_i = 0"], "series"),
        (["V_1 = V_2 = V_3 = 0"], "shorted"),
        (["V_1 = R_a I_1", "V_2 = R_b I_2", "I_3 = 0"], "none"),
    ],
)
def test_connection_comes_from_the_conditions(conditions, connection):
    assert sf.fault(when=conditions).connection == connection


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--when", "V_1 = 0", "--when", "I_2 = 0"], "too few"),
        (["--when", "V_1 = 0", "--when", "2 V_1 = 0", "--when", "I_2 = 0"], "dependent"),
        (["--when", "V_1 = 0", "--when", "V_1 = 1", "--when", "I_2 = 0"], "contradictory"),
        (["--when", "V_1 I_1 = 0", "--when", "I_3 = I_2 = 0"], "not linear"),
        (["lll", "--set", "Zd=0", "--set", "E=1"], "singular"),
        (["lg", "--set", "Zq=1"], "unknown name 'Zq'"),
        (["lg", "--set", "E=nan"], "not a finite number"),
        (["lg", "--set", "E=1/0"], "E: '1/0' divides by zero"),
        (["lg", "--set", "Z0=10^{400}"], "Z0: the size of a value is past the limit"),
        (["lgg"], "did you mean 'lg'"),
    ],
)
def test_bad_fault_is_explained(run, arguments, cause):
    done = run("fault", *arguments)
    assert done.code == 2
    assert cause in done.err


@pytest.mark.parametrize("typed", ["0.45+2.1j", "0.45+j2.1", "0,45+j2,1", "4.5e-1 + 2.1i"])
def test_values_as_people_type_them(run, typed):
    done = run("fault", "lll", "--set", f"E={typed}", "--set", "Zd=1", "--format", "json")
    assert done.json["I"][0] == pytest.approx([0.45, 2.1])


@pytest.mark.parametrize("more", [{}, {"Z0": "inf"}, {"zf": 0, "zg": 0, "E0": 0, "E2": 0}])
@pytest.mark.parametrize(("kind", "phases"), FAULTS)
def test_worked_solution_ends_at_the_solver_s_currents(kind, phases, more):
    rough = {name: complex(round(v.real, 1), round(v.imag)) for name, v in random_values(3).items()}
    fault = sf.fault(kind, phases, notation="012", **rough | more)
    worked = {str(result.lhs): result.rhs for result in fault.solution.results}
    found = [complex(worked[f"I_{phase}"]) for phase in "abc"]
    assert found == pytest.approx(list(map(complex, fault.currents)), rel=1e-3)
