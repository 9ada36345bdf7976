"""The screen may spare work, and must never lose an edit that makes a link hold."""

import pytest

from symfort.checker.repair.changes import repairs
from symfort.checker.repair.screen import HoldsAt, Screen
from symfort.checker.solver import Solver
from symfort.exact.balls import precision
from symfort.formula.reader import read_equations
from symfort.formula.tree import Equation, symbols


def matrix(*rows):
    return r"\begin{bmatrix}" + r"\\".join(rows) + r"\end{bmatrix}"


SLIPS = {
    "sum": "x (y + z) = x y - x z",
    "swap": "x + a y + a^2 z = x + a^2 y + a z",
    "divisor": r"\frac{x}{y + 3 z} = \frac{x}{y + 2 z}",
    "zero quotient": r"0 = \frac{1 + a + a}{x + y}",
    "zero factor": "0 = x (1 + a - a^2)",
    "under a function": r"\cos(x + y) = \cos(x - y)",
    "entry": f"{matrix('x + y', 'x - y')} = {matrix('1 & 1', '1 & 1')} {matrix('x', 'y')}",
    "column": f"{matrix('x + y', 'x - y')} = {matrix('1 & 1', '1 & -1')} {matrix('x', '-y')}",
    "square": f"{matrix('x & y', 'y & x')} = {matrix('y & x', 'x & -y')} {matrix('0&1', '1&0')}",
    "row for a column": f"{matrix('x', 'y')} = {matrix('x & -y')}",
}


@pytest.mark.parametrize("formula", SLIPS.values(), ids=SLIPS)
def test_every_edit_that_holds_gets_through(formula):
    (link,) = read_equations(formula)
    holds = HoldsAt(Solver().point(()))
    edits = repairs(link.second, lambda own: [s for s in symbols(link) if s != own])
    mending = [edit for edit in edits if holds(Equation(link.first, edit.applied(link.second)))]
    with precision():
        through = list(filter(Screen(holds, link.second, link.first).lets_through, edits))
    assert mending
    assert set(mending) <= set(through)
    assert len(through) < len(edits) / 2 or formula == SLIPS["row for a column"]
