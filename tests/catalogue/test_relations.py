"""What each derivation must arrive at. These are the only places where results are typed in."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numeric import Values, value

import symfort as sf
from symfort.catalogue.course import entries
from symfort.catalogue.lecture import derived
from symfort.derivation.steps import Citation, Claim, Result, Step, results_by_label
from symfort.formula.build import unfold
from symfort.formula.notation import ODI
from symfort.formula.reader import read_equations, read_expression
from symfort.formula.tree import Symbol, has_decimals, symbols


def matrix(text):
    return r"\begin{bmatrix}" + text.replace(",", "&").replace(";", r"\\") + r"\end{bmatrix}"


S = matrix("1, 1, 1; 1, α^2, α; 1, α, α^2")
FORTESCUE = read_expression(S)
MIRRORED = matrix("1, 1, 1; 1, α, α^2; 1, α^2, α")
D = "(Z_0 Z_d + Z_d Z_i + Z_i Z_0)"
V, CURRENTS = (matrix("X_1; X_2; X_3".replace("X", letter)) for letter in "VI")
SEQUENCE_DIAGONAL = matrix("Z_0, 0, 0; 0, Z_d, 0; 0, 0, Z_i")
BRANCHES = (
    "Z'_d = Z_d + Z_f, Z'_i = Z_i + Z_f, Z'_0 = Z_0 + Z_f + 3Z_G, "
    "D = Z'_0 Z'_d + Z'_d Z'_i + Z'_i Z'_0"
)
SERIES = "I_i = I_d; I_0 = I_d"
PARALLEL = f"I_0 + I_d + I_i = 0; I_d = E (Z_0 + Z_i)/{D}"
SHORTED = "V_d = 0; V_i = 0; I_1 = E/Z_d; I_2 = α^2 E/Z_d; I_3 = α E/Z_d"

EXPECTED = {
    "clarke": "v_α = (2v_1 - v_2 - v_3)/3; v_β = (v_2 - v_3)/√3; v_2 = v_0 - v_α/2 + √3 v_β/2; "
    "V_α = V_d + V_i; V_β = -j(V_d - V_i)",
    "space-vector": "s = 2(i_1 + α i_2 + α^2 i_3)/3; s = I_d e^{jωt} + I_i^* e^{-jωt}",
    "park": "r = I_d + I_i^* e^{-j2ωt}",
    "instantaneous-power": "p = 3(v_α i_α + v_β i_β)/2 + 3 v_0 i_0",
    "harmonics": "A_d = A_1; A_i = 0; B_i = B_1; B_d = 0; I_0 = I_1; I_n = 3 I_1",
    "n-phases": "μ^{(0)} = Z + 4Z_m; ν^{(0)} = Z + 5Z_m; μ^{(1)} = Z - Z_m; ν^{(1)} = Z - Z_m",
    "operator-forms": "α = e^{j2π/3}; α = -1/2 + j√3/2; α^2 = -1/2 - j√3/2; α^* = α^2",
    "operator-powers": "α^3 = 1; α^{n+3} = α^n; α^{-1} = α^2; α^{-2} = α; (α^2)^* = α",
    "cube-roots": "x^3 - 1 = (x - 1)(x^2 + x + 1)",
    "operator-sum": "1 + α + α^2 = 0",
    "operator-table": "1 - α = √3 e^{-jπ/6}; 1 - α^2 = √3 e^{jπ/6}; α - α^2 = j√3; "
    "α^2 - 1 = j√3 α; 1/(1 + α) = -α; 1/(1 + α^2) = -α^2",
    "balanced-sets": "A_0 = 0; A_d = E; A_i = 0; A_i = B; A_0 = B",
    "determinant": rf"\det {S} = 3j√3; \det {matrix('1, 1, 1; α^2, α, 1; α, α^2, 1')} = 3j√3",
    "inverse": rf"{S}^{{-1}} = \frac13 {MIRRORED}",
    "fortescue-theorem": "A_0 = (A_1 + A_2 + A_3)/3; A_d = (A_1 + α A_2 + α^2 A_3)/3; "
    "A_i = (A_1 + α^2 A_2 + α A_3)/3",
    "linearity": "C_d = A_d + B_d; C_i = k A_i; z_0 = z'_0 + z''_0",
    "conjugate": "B_0 = A_0^*; B_d = A_i^*; B_i = A_d^*",
    "pure-set": "A_0 = 0; A_1 + A_2 + A_3 = 0; I_n = 3 I_0",
    "pure-set-from-two": "A_d = (1 - α^2)(A_1 - α^2 A_2)/3; A_i = (1 - α)(A_1 - α A_2)/3",
    "two-phasors": "A_d = (A_1 + α A_2)/3; A_d = B e^{-jπ/6}/√3; A_i = B e^{jπ/6}/√3",
    "unbalance-factors": "ρ_i = |A_0|/|A_d|; ρ_s = |A_i|/|A_d|; |A_i|/|A_d| = 1; |A_i|/|A_d| = 0",
    "star-point-shift": "A'_0 = A_0 + W; A'_d = A_d; A'_i = A_i; G = A_0",
    "phasewise-product": "P_0 = V_0 U_0 + V_d U_i + V_i U_d; P_d = V_0 U_d + V_d U_0 + V_i U_i; "
    "P_i = V_0 U_i + V_i U_0 + V_d U_d",
    "line-voltages-opposite": (
        "B_0 = 0; B_d = -j√3 A_d; B_i = j√3 A_i; A_d = j B_d/√3; B_d = j√3 A_d"
    ),
    "line-voltages-adjacent": "U_{Δ0} = 0; U_{Δd} = (1 - α^2) U_d; U_{Δi} = (1 - α) U_i",
    "phase-from-line-voltages": "U_d = (U_{12} - α^2 U_{23})/3; U_i = (U_{12} - α U_{23})/3; "
    "U_1 = (U_{12} - U_{31})/3",
    "delta-currents": "I_0 = 0; I_d = √3 e^{-jπ/6} I_{Δd}; I_i = √3 e^{jπ/6} I_{Δi}",
    "delta-from-line-currents": "I_{Δd} = α (I_2 - α I_1)/3; I_{Δi} = α (α I_2 - I_1)/3",
    "star-delta-transformer": "J_0 = 0; J_d = j R I_d; J_i = -j R I_i",
    "star-delta-impedances": "Z_1 = Z_{12} Z_{31}/(Z_{12} + Z_{23} + Z_{31})",
    "phase-ohm-law": f"{V} = Z {CURRENTS}; Z_{{21}} = V_2/I_1",
    "sequence-impedances": "V_d = Z_{d0} I_0 + Z_{dd} I_d + Z_{di} I_i; Z_{di} = (Z_{11} + Z_{23} "
    "+ Z_{32} + α (Z_{12} + Z_{21} + Z_{33}) + α^2 (Z_{13} + Z_{22} + Z_{31}))/3",
    "sequence-measurement": "Z_{0d} = V_0/I_d; Z_{dd} = V_d/I_d; Z_{id} = V_i/I_d",
    "uncoupled-load": "U_0 = z_0 I_0 + z_i I_d + z_d I_i; U_d = z_d I_0 + z_0 I_d + z_i I_i; "
    "U_i = z_i I_0 + z_d I_d + z_0 I_i",
    "uncoupled-admittances": "I_0 = y_0 U_0 + y_i U_d + y_d U_i; I_d = y_d U_0 + y_0 U_d + y_i U_i",
    "balanced-load": "U_0 = Z I_0; U_d = Z I_d; U_i = Z I_i; U_0 = 0; I_{12} + I_{23} + I_{31} = 0",
    "physically-symmetric": (
        "Z_0 = Z + Z_p + Z_q; Z_d = Z + α^2 Z_p + α Z_q; Z_i = Z + α Z_p + α^2 Z_q"
    ),
    "transposed-line": "Z_0 = Z + 2 Z_m; Z_d = Z - Z_m; Z_i = Z - Z_m",
    "solve-by-sequences": f"{V} = {S} {SEQUENCE_DIAGONAL} {S}^{{-1}} {CURRENTS}; "
    f"{CURRENTS} = {S} {SEQUENCE_DIAGONAL}^{{-1}} {S}^{{-1}} {V}",
    "neutral-impedance": "Z_0 = Z_l + 3 Z_n; Z_d = Z_l; Z_i = Z_l; I_0 = 0",
    "apparent-impedances": "U_d/I_d = z_0 + (z_d I_0 + z_i I_i)/I_d; "
    "I_d/U_d = y_0 + (y_d U_0 + y_i U_i)/U_d",
    "kirchhoff-laws": "I_d + J_d + K_d = 0; E_i - U_i - V_i = 0",
    "delta-load": "I_0 = -(z_i I_d + z_d I_i)/z_0",
    "floating-star-load": "U_0 = -(y_i U_d + y_d U_i)/y_0; U_d = z_0 I_d + z_i I_i; "
    "I_d = (z_0 U_d - z_i U_i)/(z_0^2 - z_d z_i); I_i = (z_0 U_i - z_d U_d)/(z_0^2 - z_d z_i)",
    "complex-power": "N = 3 (V_0 I_0^* + V_d I_d^* + V_i I_i^*)",
    "active-reactive-power": r"P = 3 (|V_0| |I_0| \cos φ_0 + |V_d| |I_d| \cos φ_d + "
    r"|V_i| |I_i| \cos φ_i); λ = P/|N|",
    "fluctuating-power": r"p = P + \Re(e^{j2ωt} F); F = 3 (V_0 I_0 + V_d I_i + V_i I_d); F = 0",
    "network-equivalent": "V_0 = 0; V_d = E; V_i = 0; Z_0 = Z + 3 Z_n; Z_d = Z; Z_i = Z",
    "sequence-networks": "V_0 = E_0 - Z_0 I_0; V_d = E - Z_d I_d; V_i = -Z_i I_i",
    "fault-lg": f"{SERIES}; V_0 + V_d + V_i = 0; I_1 = 3E/(Z_0 + Z_d + Z_i)",
    "fault-lg-impedance": f"{SERIES}; I_1 = 3E/(Z_0 + Z_d + Z_i + 3 Z_G)",
    "fault-ll": "I_0 = 0; V_i = V_d; I_d = E/(Z_d + Z_i); I_2 = -j√3 I_d",
    "fault-ll-impedance": "I_0 = 0; I_d = E/(Z_d + Z_i + Z)",
    "fault-llg": f"{PARALLEL}; V_0 = V_d; I_2 + I_3 = 3 I_0",
    "fault-llg-impedance": r"I_d = E/(Z_d + Z_f + (Z_i + Z_f) \parallel (Z_0 + Z_f + 3 Z_G))",
    "fault-lll": f"{SHORTED}; I_0 = 0",
    "fault-lllg": f"{SHORTED}; V_0 = 0",
    "series-networks": "U_0 = E_0 - Z_0 I_0; U_d = E_d - Z_d I_d; U_i = E_i - Z_i I_i",
    "open-one": f"{PARALLEL}; U_0 = U_d",
    "open-two": f"{SERIES}; I_1 = 3E/(Z_0 + Z_d + Z_i)",
    "open-three": "I_d = 0; U_1 = E; U_2 = α^2 E; U_3 = α E",
    "fault-summary": "I_2 = -j√3 E/(2 Z_d)",
    "earth-fault-factor": "I_1 = 3E/((k + 2) Z_d); |V_2| = |E| √3 √(k^2 + k + 1)/(k + 2)",
    "isolated-neutral": "I_1 = 3jωC E; |V_2|/|E| = √3",
    "petersen-coil": "I_1 = E (3jωC + 1/(jωL))",
    "steinmetz": "B_p = G/√3; B_q = -G/√3",
    "vector-groups": "W_d = e^{-jπh/6} V_d; W_i = e^{jπh/6} V_i; J_2 = -I_1/√3; J_3 = 0",
    "transformer-zero-sequence": "(V_0 - V'_0)/I_0 = Z_t + 3 Z_n + 3 Z'_n; V_0/I_0 = Z_t + 3 Z_n; "
    "I_0 = 0; V_0/I_0 = Z_z",
    "three-winding": "Z_h = (Z_{hm} + Z_{hl} - Z_{ml})/2; Z_l = (Z_{hl} + Z_{ml} - Z_{hm})/2",
    "kron-reduction": "Z_d = Z - Z_m; Z_0 = Z + 2 Z_m - 3 Z_{pn}^2/Z_n",
    "bus-impedance": "I = E/Z_{kk}; V_j = E (1 - Z_{jk}/Z_{kk})",
    "distance-relay": "V_1/(I_1 + k_0 I_r) = m Z_d; V_1/(I_1 + k_0 I_r + Z_m I'_0/Z_d) = m Z_d",
    "cross-country-fault": "|I| = √3 |E|/|Z_d + Z_i + Z' + Z''|",
}


def written_out(result):
    """With the entries put for each named matrix that its premises define."""
    table = {}
    for premise in result.given:
        if isinstance(premise.first, Symbol) and premise.first.is_array:
            table.setdefault(premise.first, premise.second)
    return unfold(result.equation, {read_expression(r"\mathbf{S}^T").body: FORTESCUE} | table)


def is_same(first, second, values, tolerance=1e-5):
    one, other = value(first, values), value(second, values)
    return np.shape(one) == np.shape(other) and np.allclose(one, other, tolerance)


def test_every_derivation_has_an_expectation():
    assert {e.id for e in entries() if not e.id.startswith(("example-", "study-"))} == set(EXPECTED)


@pytest.mark.parametrize("id", EXPECTED)
def test_arrives_at(id):
    items, values = derived(id, ODI).items, Values(1)
    for step in items if id.startswith(("fault", "open-")) else ():
        name = step.equation.first if isinstance(step, Step) and step.defines else None
        if isinstance(name, Symbol) and name.name in "DZ":
            values[name] = value(step.equation.second, values)

    results = [written_out(item) for item in items if isinstance(item, Result)]
    real = {replace(s, sort="complex"): s for found in results for s in symbols(found) if s.real}
    for expected in read_equations(EXPECTED[id]):
        for symbol in symbols(expected):
            values[symbol] = values[real.get(replace(symbol, sort="complex"), symbol)]
        sides = (zip(found.children, expected.children, strict=True) for found in results)
        assert any(all(is_same(*pair, values) for pair in pairs) for pairs in sides), expected


RELEASED = [
    line.split("\t")
    for line in Path(__file__).with_name("released_results.tsv").read_text().splitlines()
]


@pytest.mark.parametrize("id", dict.fromkeys(id for id, *_ in RELEASED))
def test_released_labels_point_to_the_same_relations(id):
    results, values = results_by_label(derived(id, ODI).items), Values(2)
    values[Symbol("S")] = values[Symbol("N")]  # the power gave up its letter to the matrix
    for _, number, formula in (row for row in RELEASED if row[0] == id):
        (old,), new = read_equations(formula), written_out(results[int(number) - 1])
        if id == "fault-llg-impedance":
            values.satisfy(read_equations(BRANCHES))
        for pair in zip(old.children, new.children, strict=True):
            assert is_same(*pair, values, 5e-3 if has_decimals(old) else 1e-5), number


def test_few_results_are_boxed_and_no_premise_is():
    ids = [entry.id for entry in entries() if not entry.id.startswith("study-")]
    results = [r for id in ids for r in derived(id, ODI).items if isinstance(r, Result)]
    assert sum(result.key for result in results) <= 2 * len(ids)
    assert not any(result.key and result.stated for result in results)


def test_sequence_impedances_are_not_their_own_premises():
    for result in results_by_label(derived("physically-symmetric", ODI).items):
        assert not result.stated
        assert len(result.given) > 1


@pytest.mark.parametrize("id", [entry.id for entry in entries()])
def test_uses_only_what_came_before(id):
    ids = [entry.id for entry in entries()]
    for item in derived(id, ODI).items:
        words = getattr(item, "why", ()) or getattr(item, "text", ())
        for cited in (*words, getattr(item, "source", None)):
            assert not isinstance(cited, Citation) or ids.index(cited.id) <= ids.index(id)


@pytest.mark.parametrize("id", ["uncoupled-admittances", "apparent-impedances", "fault-llg"])
def test_denials_come_with_a_counterexample(id):
    claims = [item for item in derived(id, ODI).items if isinstance(item, Claim)]
    assert claims
    assert all(claim.refutation.left != claim.refutation.right for claim in claims)


def test_another_order_or_scaling_is_derived_afresh():
    swapped, unitary = sf.Notation(order="0,i,d"), sf.Notation(scaling="1/sqrt3")
    assert sf.equal(sf.derive("determinant", notation=swapped).results[1].rhs, "-3j√3")
    assert sf.equal(sf.derive("determinant", notation=unitary).results[1].rhs, "j")
    plain, scaled = (sf.derive("complex-power", notation=n).results[0].rhs for n in (None, unitary))
    assert sf.equal(plain, 3 * scaled)


def test_working_shows_a_product_before_it_reduces():
    assert "α²·α²" in sf.derive("determinant").render()
