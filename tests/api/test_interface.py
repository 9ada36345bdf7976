import inspect
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure
from numeric import ALPHA, S, random_complex
from phase_domain import Circuit, close, wires

import symfort as sf
from symfort.api.magic import prove_cell

RNG = np.random.default_rng(0)
V, Z, MATRIX = random_complex(RNG, 3) * S[:, 1], random_complex(RNG, 3), random_complex(RNG, (3, 3))


@pytest.mark.parametrize(("scaling", "factor"), [("1/3", 1), ("1/sqrt3", 3**0.5)])
def test_transform_and_back(scaling, factor):
    phases = sf.Phases(*V, notation=sf.Notation(scaling=scaling))
    assert close(phases.to_sequences(), factor * np.linalg.solve(S, V))
    assert close(phases.to_sequences().to_phases(), V)
    assert close(phases.to_sequences().conjugate().to_phases(), V.conj())


def test_matrices():
    matrix = sf.PhaseMatrix(MATRIX)
    assert close(matrix.to_sequences(), np.linalg.inv(S) @ MATRIX @ S)
    assert close(matrix.to_sequences().inverse().to_phases(), np.linalg.inv(MATRIX))
    assert close((matrix.to_sequences() @ sf.Phases(*V).to_sequences()).to_phases(), MATRIX @ V)


def test_published_line():
    """W. H. Kersting, Distribution System Modeling and Analysis, 3rd ed., Example 4.1."""
    ab, bc, ca = 0.1560 + 0.5017j, 0.1580 + 0.4236j, 0.1535 + 0.3849j
    line = [[0.4576 + 1.0780j, ab, ca], [ab, 0.4666 + 1.0482j, bc], [ca, bc, 0.4615 + 1.0651j]]
    published = [
        [0.7735 + 1.9373j, 0.0256 + 0.0115j, -0.0321 + 0.0159j],
        [-0.0321 + 0.0159j, 0.3061 + 0.6270j, -0.0723 - 0.0060j],
        [0.0256 + 0.0115j, 0.0723 - 0.0059j, 0.3061 + 0.6270j],
    ]
    assert np.abs(np.array(sf.PhaseMatrix(line).to_sequences()) - published).max() < 2e-4


@pytest.mark.parametrize("neutral", [None, 0, 1 + 2j])
def test_star_load_agrees_with_a_nodal_solve(neutral):
    circuit = Circuit()
    circuit.add(wires("A"), -np.eye(3), 0, V)
    star = circuit.star("load", neutral)
    legs = [circuit.add([("A", k), *star], [1, -1], Z[k]) for k in range(3)]
    circuit.solve()
    load = sf.star_load(sf.Phases(*V), list(Z), neutral)
    assert close(load.currents, [circuit.currents[leg][0] for leg in legs])
    assert close([load.star_point], [circuit.voltages[star[0]]])


def test_equivalent_delta_draws_the_same_currents():
    supply, delta = sf.Phases(*V), sf.star_to_delta(list(Z))
    lines = sf.line_currents(sf.delta_load(supply, delta))
    assert close(lines, sf.star_load(supply, list(Z)).currents)
    assert close(sf.delta_to_star(delta), Z)
    assert close(sf.line_currents(sf.delta_currents(lines, 2)), lines)
    assert close(sf.phase_voltages(sf.line_voltages(supply), V.mean()), V)


def test_power_and_unbalance():
    power, total = sf.power(sf.Phases(*V), sf.Phases(*Z).to_sequences()), V @ Z.conj()
    found = [power.complex, power.active, power.reactive, power.apparent, power.fluctuating]
    assert close(found, [total, total.real, total.imag, abs(total), V @ Z])
    zero, positive, negative = np.abs(np.linalg.solve(S, V))
    factors = sf.unbalance(sf.Phases(*V))
    assert close([factors.negative, factors.zero], [negative / positive, zero / positive])


def test_floats_stay_floats_and_exact_values_exact():
    assert sf.Phases(1, Fraction(1, 2), np.int64(0)).to_sequences().zero == sympy.Rational(1, 2)
    assert sf.Phases(1.5, 0, 0).to_sequences().zero.is_Float
    assert sf.Phases("2@120", 0, 0).a == 2 * sf.alpha


def test_faults_and_studies_round_to_the_digits_asked_for():
    fault = sf.fault("lg", E=1, Z0=3, Zd=2, Zi=2).evalf(4)
    assert str(fault.currents.a) == str(fault.ground_current) == "0.4286"
    study = sf.study("two-ends").evalf(4)
    assert str(study.faults["F1"].ground_current) == "5.563 - 6.739*I"


def test_sets_index_by_label():
    components = sf.Sequences(1, 2, 3, notation="iec")
    assert [components[key] for key in ("zero", "(1)", "-", 0)] == [1, 2, 3, 1]
    assert sf.Phases(4, 5, 6)["b"] == 5


def test_vectorize_broadcasts():
    currents = sf.vectorize(sf.fault("lll", E=1).currents, "Zd")(np.array([[1, 2], [4, 5]]))
    assert currents.shape == (3, 2, 2)
    assert currents[1, 1, 0] == pytest.approx(ALPHA**2 / 4)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: sf.Phases(1, 2, 3) + sf.Sequences(), TypeError, "to_sequences"),
        (lambda: sf.PhaseMatrix(MATRIX) @ sf.Sequences(), TypeError, "to_phases"),
        (lambda: sf.fault("lg").subs(Z0="1/0"), ValueError, "Z0: '1/0' divides by zero"),
        (lambda: sf.Phases(1, 2, 3).evalf("x"), TypeError, "digits: must be a whole number"),
        (lambda: sf.Phases(1, 2, 3).evalf(0), ValueError, "digits: must be at least 1"),
        (lambda: sf.fault("lg").evalf(30), ValueError, "digits: must be at most 15"),
        (lambda: sf.Phases(1, None, 3), TypeError, "b: must be a number.*None"),
        (lambda: sf.Phases(1, 2, 3)["x"], ValueError, "label of a phase 'x'"),
        (lambda: sf.PhaseMatrix([[1, 2], [3, 4]]), ValueError, "rows: must be 3 by 3"),
        (lambda: sf.Phases("__import__('os')", 0, 0), ValueError, "a: cannot read"),
        (lambda: sf.power([1, 2, 3], sf.Sequences()), TypeError, r"voltages: .*\[1, 2, 3\]"),
        (lambda: sf.fault("lg").subs(Zx=1), ValueError, "symbol 'Zx'"),
        (lambda: sf.plot(sf.Phases("V", 0, 0)), ValueError, "use subs first"),
        (lambda: sf.derive("inverse", notation="abc"), ValueError, "notation 'abc'"),
    ],
)
def test_bad_argument_is_named(call, error, words):
    with pytest.raises(error, match=words) as raised:
        call()
    assert isinstance(raised.value, sf.SymfortError)


def test_plot_draws_on_the_caller_s_axes():
    axes = Figure().subplots()
    assert sf.plot(sf.Phases(*V), ax=axes) is axes
    assert [complex(*line.get_xydata()[1]) for line in axes.lines] == pytest.approx(list(V))


def test_prove_cell_marks_each_link():
    shown = prove_cell("", "given I_b = I_c = 0\nI_0 = I_a/3 = 2 I_1")._repr_markdown_()
    assert shown.index("✓ proved") < shown.index("✗ wrong")


@pytest.mark.parametrize("name", sorted(set(sf.__all__) - {"alpha"}))
def test_public_name_has_an_example(name):
    assert ">>> " in inspect.getdoc(getattr(sf, name))


def test_completion_shows_just_the_public_names():
    assert dir(sf) == sorted(sf.__all__)


def test_proving_and_checking_do_not_load_sympy():
    program = (
        "import sys, symfort.cli, symfort.checker.run, symfort.checker.question, "
        "symfort.catalogue.course;"
        "sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_import_changes_no_global_setting():
    program = (
        "import matplotlib, sympy; from sympy.printing.printer import Printer;"
        "state = lambda: (dict.copy(matplotlib.rcParams), dict(Printer._global_settings));"
        "before = state(); from symfort import *; assert state() == before"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_set_stays_exact_in_sympy_and_is_numeric_in_numpy():
    phases = sf.Phases(Fraction(1, 3), sf.alpha, 1)
    assert list(sympy.Matrix(phases)) == [sympy.Rational(1, 3), sf.alpha, 1]
    assert np.asarray(phases).dtype == complex
    assert close(np.asarray(phases), [1 / 3, ALPHA, 1])


def test_subs_takes_a_symbol_and_its_value():
    x = sympy.Symbol("x")
    assert sf.Phases(x, 1, 1).subs(x, 2).a == 2
    assert sf.fault("lg", E=x, Z0=1, Zd=1, Zi=1).subs(x, 2).currents.a == 2


@pytest.mark.parametrize(
    ("text", "value"), [("1/0.5j", -2j), ("1/j0.5", -2j), ("2+j1 kΩ", 2e3 + 1e3j)]
)
def test_text_is_read_as_an_engineer_means_it(text, value):
    assert complex(sf.Phases(text, 0, 0).a) == value


@pytest.mark.parametrize("neutral", [None, 5])
def test_shorted_leg_is_the_limit_of_a_small_one(neutral):
    supply = sf.Sequences(positive=230.0)
    shorted, small = (sf.star_load(supply, [10, z, 20], neutral) for z in (0, 1e-9))
    assert np.allclose(shorted.currents, small.currents, rtol=1e-5)


def test_vectorize_takes_real_functions_and_checks_its_values():
    x = sympy.Symbol("x")
    assert sf.vectorize(sympy.floor(x), x)([1.5, 2.5]).real.tolist() == [1, 2]
    with pytest.raises(sf.KindError, match="values: must be numbers"):
        sf.vectorize(x, x)(None)
