"""One part of a study's fault as a `Fault`, and as rows of conditions on its sequences."""

from dataclasses import replace
from functools import lru_cache

from symfort.circuits.arithmetic import Arithmetic
from symfort.circuits.fault import Fault, behind, fault_impedances, preset
from symfort.circuits.fault_solver import UNKNOWNS, condition_rows
from symfort.circuits.network import FaultPart
from symfort.circuits.ports import Matrix
from symfort.exact.algebra import Algebra
from symfort.exact.grid import echelon
from symfort.exact.textbook import to_number
from symfort.formula.notation import Notation
from symfort.formula.tree import INFINITY, ZERO, Equation, Group, Node, Symbol
from symfort.proof.transform import scale

THEVENIN_EMF = Symbol("E", "th")


def as_fault(part: FaultPart, notation: Notation) -> Fault:
    """Its own impedances are symbols, which have their values in `values`."""
    if not part.kind:
        usual = replace(notation, voltage="V")  # as in the presets; a solution changes the letter
        return behind(usual, part.conditions, "U" if part.is_break else "V", THEVENIN_EMF)
    pairs = list(zip(fault_impedances(notation).values(), (part.zf, part.zg), strict=True))
    zf, zg = (ZERO if value == ZERO else symbol for symbol, value in pairs)
    fault = preset(part.kind, notation, part.phases, zf, zg, THEVENIN_EMF)
    return replace(fault, values={symbol: value for symbol, value in pairs if value != ZERO})


def _finite(part: FaultPart, notation: Notation) -> Fault:
    """An infinite impedance leaves a fault of another kind."""
    if part.zg == INFINITY and part.kind != "lg":
        part = replace(part, kind=part.kind.removesuffix("g"), zg=ZERO)
    fault = as_fault(part, notation)
    if INFINITY not in (part.zf, part.zg):
        return fault
    conditions = tuple(Equation(current, ZERO) for current in fault.phase_symbols("I"))
    return replace(fault, conditions=conditions, values={})


def _exact_rows(part: FaultPart, notation: Notation, algebra: Algebra) -> Matrix:
    fault = _finite(part, notation)
    values: dict[Node, Node] = {symbol: Group(value) for symbol, value in fault.values.items()}
    rows = echelon(condition_rows(fault, algebra, values), UNKNOWNS).values()
    share = algebra.scalar(scale(notation.scaling, False))
    return [[*row[:-1], row[-1] * share] for row in rows]


@lru_cache(maxsize=256)
def _numeric_rows(part: FaultPart, notation: Notation) -> Matrix:
    rows = _exact_rows(part, notation, Algebra())
    return [[to_number(entry) if entry else 0j for entry in row] for row in rows]


def rows_of(part: FaultPart, notation: Notation, numbers: Arithmetic) -> Matrix:
    """For components that have 1/3 in the transform."""
    if not numbers.is_numeric:
        return _exact_rows(part, notation, numbers.algebra)
    return _numeric_rows(replace(part, bus=None, line=None, at=ZERO, side=""), notation)
