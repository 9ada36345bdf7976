"""The repair of a printed result: the number that its working gives, to as many digits."""

import cmath
import math

from symfort.checker.links import Link
from symfort.checker.repair.changes import Change, Repair, sites
from symfort.checker.repair.mends import Mend
from symfort.exact.rounding import is_printed
from symfort.exact.textbook import decimal_rectangular
from symfort.formula.build import unsigned
from symfort.formula.tree import Equation, Negative, Node, Number, Polar, Quantity, ungrouped
from symfort.formula.units import scale
from symfort.proof.witness import Refutation

_COST = 2.5


def number_for(value: complex) -> Node:
    return decimal_rectangular(value, 8)


def recomputed(link: Link, refutation: Refutation, is_bare: bool = False) -> list[Mend]:
    """Only digits change, so the result must be a real number or in polar form."""
    printed, value = link.equation.second, refutation.left
    if not is_printed(printed) or refutation.entry is not None:
        return []
    core = ungrouped(printed)
    if isinstance(core, Quantity):
        value /= 1 if is_bare else float(scale(core.unit))
        core = ungrouped(core.body)
    wanted: dict[int, float] = {}
    if isinstance(core, Polar) and isinstance(core.first, Number):
        angle = _signed(core.second, math.degrees(cmath.phase(value)))
        wanted = {id(core.first): abs(value)} | angle if angle else {}
    elif abs(value.imag) < 1e-9 * abs(value):
        wanted |= _signed(core, value.real)
    changes = [
        Change(path, node, new)
        for path, node, _ in sites(printed)
        if id(node) in wanted and node.span and (new := _like(node, wanted[id(node)])) != node
    ]
    if not changes:
        return []
    repair = Repair(_COST, tuple(changes))
    return [Mend(link, 1, repair, Equation(link.equation.first, repair.applied(printed)), _COST)]


def _signed(node: Node, value: float) -> dict[int, float]:
    """What the number inside a sign and a degree mark should be. A minus is never taken away."""
    number = unsigned(ungrouped(node))
    number = number.children[0] if getattr(number, "function", "") == "degrees" else number
    has_minus = isinstance(ungrouped(node), Negative)
    if not isinstance(number, Number) or (has_minus and value > 0):
        return {}
    return {id(number): -value if has_minus else value}


def _like(printed: Node, value: float) -> Node:
    assert isinstance(printed, Number)
    if value < 0:
        return Negative(_like(printed, -value))
    digits = max(3, len(printed.digits.replace(".", "").lstrip("0")))
    places = max(0, digits - 1 - math.floor(math.log10(value))) if value else 0
    return Number(f"{value:.{printed.decimals if abs(places - printed.decimals) < 2 else places}f}")
