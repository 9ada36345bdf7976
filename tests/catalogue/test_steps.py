"""Every line of the course, against plain NumPy and against `prove`."""

import json

import pytest
from numeric import Values, holds

import symfort as sf
from symfort.catalogue.course import entries
from symfort.catalogue.lecture import derived
from symfort.derivation.steps import Case, Result, Step
from symfort.formula.build import matrix
from symfort.formula.notation import ODI, PRESETS, phase_symbol, sequence_symbol
from symfort.formula.reader import read_equations
from symfort.formula.tree import Symbol, has_decimals, rewrite, symbols
from symfort.proof.transform import fortescue_matrix

IDS = [entry.id for entry in entries()]
NOTATIONS = PRESETS | {"unitary": sf.Notation.named("012", scaling="1/sqrt3", order="1,2,0")}


def transform_for(equation):
    """The three equations of the transform, for each set that has a member in the equation."""
    found = []
    for symbol in symbols(equation):
        letter = symbol.name + "'" * symbol.primes
        members = [
            f(ODI, symbol.name, k).index for f in (phase_symbol, sequence_symbol) for k in range(3)
        ]
        if symbol.name.isupper() and symbol.name not in "ZY" and symbol.index in members:
            text = "X_1 = X_0 + X_d + X_i, X_2 = X_0 + α^2 X_d + α X_i, X_3 = X_0 + α X_d + α^2 X_i"
            found += read_equations(text.replace("X", letter))
    return found


def with_entries(node):
    """A named matrix or column gets a symbol for each entry. S gets its own."""
    if not (isinstance(node, Symbol) and node.is_array):
        return node
    if node.name == "S":
        return fortescue_matrix(ODI)
    columns = range(3 if node.sort == "matrix" else 1)
    name = f"{node.name}{node.index}".lower()
    return matrix([[Symbol(name, f"{h}:{k}") for k in columns] for h in range(3)])


@pytest.mark.parametrize("id", IDS)
def test_every_step_holds_in_numpy(id):
    premises, shared, checked = {}, None, 0
    values = None
    for item in derived(id, ODI).items:
        if isinstance(item, Case):
            shared = dict(premises) if shared is None else shared
            premises, values = dict(shared), None
        elif isinstance(item, Step | Result):
            equation = rewrite(item.equation, with_entries)
            is_listed = "," in getattr(equation.first, "index", "") and id == "study-radial"
            is_premise = isinstance(item, Step) and (item.kind == "assumed" or is_listed)
            new = [
                e for e in (*transform_for(equation), *[equation] * is_premise) if e not in premises
            ]
            premises |= dict.fromkeys(new)
            values = None if new else values
            if not is_premise:
                if values is None:
                    values = Values(checked)
                    values.satisfy(list(premises))
                assert holds(equation, values, 2e-2 if has_decimals(equation) else 1e-6), item
                checked += 1
    assert checked


@pytest.mark.parametrize("notation", NOTATIONS)
@pytest.mark.parametrize("id", IDS)
def test_printed_results_are_proved_again(id, notation):
    (section,) = json.loads(sf.derive(id, notation=NOTATIONS[notation]).render("json"))
    stated = None if notation in PRESETS else NOTATIONS[notation]
    assert section["results"]
    assert all(step["why"] for step in section["steps"])
    for claim in (*section["results"], *section["claims"]):
        proof = sf.prove(claim["latex"], claim["given"], notation=stated)
        assert proof.verdict == claim.get("verdict", "proved"), claim
