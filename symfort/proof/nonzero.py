"""What must not vanish for a proof to hold, in the form that a reader would check."""

from collections.abc import Iterable
from contextlib import suppress

from symfort.exact.algebra import POLES, Algebra
from symfort.exact.element import Element
from symfort.exact.textbook import textbook
from symfort.formula import build
from symfort.formula.alphabet import TRIGONOMETRIC
from symfort.formula.tree import EULER, Call, Fraction, Node, Power, symbols, ungrouped, walk
from symfort.support.errors import UndecidableError


def nonzero_factors(nonzero: Iterable[Element], written: Iterable[Node] = ()) -> list[Node]:
    """Distinct irreducible factors. A sine or a cosine of the `written` formulas stays whole."""
    found: dict[Node, None] = {}
    for element in (element for element in nonzero if element.variables()):
        for factor, _ in element.numerator.factor()[1]:
            tree = ungrouped(build.unsigned(textbook(Element(element.ring, factor), False)))
            while isinstance(tree, Call) and tree.function in ("sqrt", "abs", "conj"):
                tree = ungrouped(tree.body)
            if symbols(tree) and not (isinstance(tree, Power) and tree.first == EULER):
                found[tree] = None
    for divisor in _trigonometric_divisors(written) if found else ():
        with suppress(UndecidableError):
            own = nonzero_factors([Algebra().scalar(divisor)])
            if own and set(own) <= found.keys():
                found = {tree: None for tree in found if tree not in own} | {divisor: None}
    return list(found)


def _trigonometric_divisors(nodes: Iterable[Node]) -> Iterable[Node]:
    for part in (part for node in nodes for part in walk(node)):
        if isinstance(part, Call) and part.function in POLES:
            yield Call(part.body, POLES[part.function])
        elif isinstance(part, Fraction):
            for factor in map(ungrouped, build.factors(ungrouped(part.second))):
                if any(getattr(inner, "function", "") in TRIGONOMETRIC for inner in walk(factor)):
                    yield factor
