import json
import pickle
from itertools import product

import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure
from numeric import random_complex
from phase_domain import close
from sympy import I, cos, exp, pi

import symfort as sf

RNG = np.random.default_rng(1)
Frame, ANGLE = sf.Frame, 0.7
theta, t, omega = sympy.symbols("theta t omega", real=True)
V, W, L, M = sympy.symbols("V W L M", positive=True)
SHIFTS = np.array([0, -2, 2]) * np.pi / 3


def in_the_plane(first, second, scaling):
    gains = [2 / 3, 2 / 3, 1 / 3] if scaling == "amplitude" else np.sqrt([2 / 3, 2 / 3, 1 / 3])
    return np.diag(gains) @ np.array([first, second, np.ones(3)])


def usual_frames():
    for scaling in ("amplitude", "power"):
        clarke = in_the_plane(np.cos(SHIFTS), -np.sin(SHIFTS), scaling)
        yield Frame.clarke(scaling), clarke
        yield Frame.space_vector(scaling), np.array([[1, 1j, 0], [1, -1j, 0], [0, 0, 1]]) @ clarke
        for align, lags in product("dq", (False, True)):
            quarter = -np.pi / 2 if lags else np.pi / 2
            d_axis = ANGLE if align == "d" else ANGLE - quarter
            rows = (np.cos(axis + SHIFTS) for axis in (d_axis, d_axis + quarter))
            yield Frame.park(ANGLE, scaling, align, q_lags=lags), in_the_plane(*rows, scaling)
    yield (
        Frame("mine", ["x", "y", "z"], [[1, 1, 1], [1, -1, 0], [1, 0, -1]]),
        np.array([[1, 1, 1], [1, -1, 0], [1, 0, -1]]),
    )


@pytest.mark.parametrize(("frame", "matrix"), list(usual_frames()), ids=lambda x: str(x)[:48])
def test_frame_agrees_with_numpy(frame, matrix):
    x, many, z = RNG.normal(size=3), RNG.normal(size=(3, 7)), RNG.integers(1, 9, (3, 3))
    assert close(np.array(frame.matrix, dtype=complex), matrix)
    assert close(sf.Phases(*x).to(frame), matrix @ x)
    assert close(sf.Components(frame, *(matrix @ x)).to_phases(), x)
    assert close(sf.Phases(many).to(frame), matrix @ many)
    assert close(sf.Phases(many).to(frame).to("clarke").to_phases(), many)
    assert close(sf.PhaseMatrix(z).to(frame), matrix @ z @ np.linalg.inv(matrix))


@pytest.mark.parametrize("count", range(2, 13))
def test_any_number_of_phases_agrees_with_the_fourier_transform(count):
    x, many = random_complex(RNG, count), random_complex(RNG, (count, 4))
    phases = sf.Phases(*x, count=count)
    assert close(phases.to_sequences(), np.fft.ifft(x))
    assert close(phases.to(Frame.fortescue(count, "power")), np.fft.ifft(x, norm="ortho"))
    assert close(sf.Components(Frame.fortescue(count), *many).to_phases(), np.fft.fft(many, axis=0))
    assert sf.Sequences(positive=V, count=count).to_phases().to_sequences().positive == V


@pytest.mark.parametrize("count", [2, 4, 5, 6, 7])
def test_equal_mutuals_stay_short(count):
    found = sf.PhaseMatrix.circulant(L, *[M] * (count - 1)).to_sequences().to_sympy()
    assert found == sympy.diag(L + (count - 1) * M, *[L - M] * (count - 1))


def test_unbalanced_set_from_the_phases_to_the_rotor():
    x = sf.Sequences(0, V, W).instantaneous(theta, peak=True)
    assert x.to("space-vector").vector == V * exp(I * theta) + W * exp(-I * theta)
    dq = x.to(Frame.park(theta))
    assert (dq.d, dq["q"], dq[2]) == (V + W * cos(2 * theta), -W * sympy.sin(2 * theta), 0)
    assert dq.subs(theta=pi / 6).to_phases() == x.subs(theta=pi / 6)
    assert pickle.loads(pickle.dumps(dq)) == dq != x.to(Frame.park(theta, align="q"))


def test_frequency_may_be_a_float():
    angle = 2 * np.pi * 60 * t
    dq = sf.Sequences(positive=230.0).instantaneous(angle + 0.5235987).to(Frame.park(angle))
    assert close(dq, 230 * 2**0.5 * np.array([np.cos(0.5235987), np.sin(0.5235987), 0]))


def test_odd_angle_stays_exact_and_real():
    dq = sf.Sequences(0, 230, "10@17").instantaneous(theta, peak=True).to(Frame.park(theta))
    assert dq.d == 230 + 10 * cos(2 * theta + 17 * pi / 180)


def test_salient_machine_is_constant_in_its_rotor():
    rows = [[M * cos(2 * theta - 2 * pi * (h + k) / 3) for k in range(3)] for h in range(3)]
    machine = sf.PhaseMatrix(rows) + sf.PhaseMatrix.circulant(L, -L / 2, -L / 2)
    rotor = machine.to(Frame.park(theta))
    assert rotor == sf.ComponentMatrix(rotor.frame, sympy.diag(L + M, L - M, 0) * 3 / 2)
    assert sf.equal((rotor @ sf.Components(rotor.frame, q=2)).q, 3 * (L - M))


def test_functions_of_time_show_by_name():
    currents = sf.Phases(*(sympy.Function(f"i_{p}")(t) for p in "abc"))
    assert repr(currents.to("clarke")).startswith("Components(alpha: (2i_a(t) − i_b(t) − i_c(t))/3")
    assert r"\frac{d}{d t} i_{b}" in sympy.latex(currents.applyfunc(lambda x: x.diff(t)))


def test_sets_and_matrices_go_into_simplify_abs_and_latex():
    phases, line = sf.Sequences(0, V, W).to_phases(), sf.PhaseMatrix.circulant(L, I * M, I * M)
    assert abs(phases).b == sympy.sqrt(V**2 - V * W + W**2)
    assert abs(line)[0, 1] == M
    assert (sf.simplify(phases), sf.simplify(line)) == (phases, line)
    assert sympy.latex(line).startswith(r"\begin{bmatrix}")


def test_a_day_of_phasors_goes_through_in_one_call():
    day = np.array(sf.Sequences(3, 230, 5).to_phases())[:, None] * RNG.uniform(0.9, 1.1, (3, 20))
    day[1, 7] = np.nan
    voltages, one = sf.Phases(day), sf.Phases(*day[:, 3])
    for name in ("negative", "zero", "nema", "ieee"):
        found = getattr(sf.unbalance(voltages), name)
        assert found[3] == pytest.approx(float(getattr(sf.unbalance(one), name)))
        assert np.flatnonzero(np.isnan(found)).tolist() == [7]
    load, single = (sf.star_load(x, [10, 20, "5+j5"]).currents for x in (voltages, one))
    assert sf.power(voltages, load).active[3] == pytest.approx(float(sf.power(one, single).active))
    readings = sf.unbalance(magnitudes=abs(sf.line_voltages(voltages)))
    assert np.allclose(readings.negative, sf.unbalance(voltages).negative, equal_nan=True)
    assert "20 samples" in repr(voltages) and np.asarray(voltages).shape == (3, 20)


def test_standards_take_the_largest_deviation_from_the_mean():
    found = sf.unbalance(magnitudes=[460, 467, 450], phase_magnitudes=[100, 100, 94])
    assert (float(found.nema), float(found.ieee)) == pytest.approx((9 / 459, 4 / 98))
    assert sf.unbalance(phase_magnitudes=[100, 100, 94]).negative is None


@pytest.mark.parametrize(
    ("made", "kind", "size"),
    [
        (lambda x: x, "locus", 2**0.5),
        (lambda x: x.to_phases(), "locus", 2**0.5),
        (lambda x: x.instantaneous(theta, peak=True).to("space-vector"), None, 1),
        (lambda x: x.instantaneous(np.linspace(0, 2 * np.pi, 81)).to("clarke"), "locus", 2**0.5),
    ],
)
def test_space_vector_draws_its_ellipse(made, kind, size):
    axes = sf.plot(made(sf.Sequences(1, 10, 3)), kind, ax=Figure().subplots())
    radii = np.hypot(*axes.lines[0].get_xydata().T)
    assert (radii.max(), radii.min()) == pytest.approx((13 * size, 7 * size))


def test_rotor_frame_plots_its_ripple():
    dq = sf.Sequences(0, 10, 3).instantaneous(theta, peak=True).to(Frame.park(theta))
    d = sf.plot(dq, ax=Figure().subplots()).lines[0].get_ydata()
    assert (d.max(), d.min()) == pytest.approx((13, 7))


THREE = sf.Phases(1, 2, 3)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: THREE + THREE.to("clarke"), r"convert the second with \.to\("),
        (lambda: THREE.to("clarke") - THREE.to(Frame.clarke("power")), "scaling='power'"),
        (lambda: THREE.to(Frame.park(theta)) + THREE.to(Frame.park(t)), r"Frame.park\(t\)"),
        (lambda: sf.PhaseMatrix.circulant(1, 2, 2) @ THREE.to("clarke"), r"\.to\("),
        (lambda: THREE + sf.Phases(1, 2, 3, 4), "of 3 phases and Phases of 4"),
        (lambda: sf.Phases(1, 2, 3, 4).to("clarke"), "is for 3 phases, but this has 4"),
        (lambda: sf.line_voltages(sf.Phases(1, 2, 3, 4)), "must have three phases"),
        (lambda: sf.Phases(1, 2), "two phases need count=2"),
        (lambda: Frame.fortescue(13), "2 to 12 phases"),
        (lambda: THREE.to("park"), "needs its angle"),
        (lambda: THREE.to("clark"), "did you mean 'clarke'"),
        (lambda: Frame.park(30), "degrees or radians"),
        (lambda: Frame.park("1+j"), "must be a real angle"),
        (lambda: Frame.clarke("rms"), "unknown scaling"),
        (lambda: Frame("flat", ["x", "y"], [[1, 1], [2, 2]]), "singular"),
        (lambda: sf.Sequences(positive=1).to(Frame.park(theta)), r"call \.instantaneous"),
        (lambda: THREE.instantaneous(sympy.Symbol("x")), "must be real"),
        (lambda: sf.Components("clarke", d=1), "unknown component 'd'"),
        (lambda: sf.Phases(np.ones((9, 3))), "transpose it"),
        (lambda: sf.Phases(np.ones(2), np.ones(3), 0), "b: its samples have the shape"),
        (lambda: sf.Phases(np.ones(2), "V", 0), "arrays go only with numbers"),
        (lambda: sf.Phases(["1", "2"], 0, 0), "a: must be an array of numbers"),
        (lambda: sf.unbalance(magnitudes=[1, 2]), "three real numbers"),
    ],
)
def test_bad_input_says_what_to_do(call, words):
    with pytest.raises(sf.SymfortError, match=words):
        call()


@pytest.mark.parametrize(
    ("arguments", "key", "expected"),
    [
        ("3 0 0 --to clarke", "components", [2, 0, 1]),
        ("3 0 0 --to park --angle 90", "components", [0, -2, 1]),
        ("3 0 0 --to park --angle 90 --align q", "components", [2, 0, 1]),
        ("1 1 1 --to clarke --power-invariant", "components", [0, 0, 3**0.5]),
        ("2 0 1 --from clarke", "phases", [3, 0, 0]),
        (
            "1@0 1@-120 1@120 --to space-vector --angle 90",
            "components",
            [2**0.5 * 1j, -(2**0.5) * 1j, 0],
        ),
        ("1 1@-72 1@-144 1@144 1@72 --count 5", "sequences", [0, 1, 0, 0, 0]),
    ],
)
def test_command_takes_each_frame(run, arguments, key, expected):
    found = json.loads(run("transform", *arguments.split(), "--format", "json").out)[key]
    assert close([complex(*pair) for pair in found], expected)
    assert r"\end{document}" in run("transform", *arguments.split(), "--format", "tex").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("1 2 3 --to park", "needs its angle"),
        ("1 2 3 4 5", "add --count 5"),
        ("1 2 3 4 --count 4 --to clarke", "only phases and sequences"),
        ("1 2 3 --angle 30", "goes only with Park's"),
    ],
)
def test_command_refuses_what_has_no_meaning(run, arguments, words):
    done = run("transform", *arguments.split())
    assert done.code == 2 and words in done.err
