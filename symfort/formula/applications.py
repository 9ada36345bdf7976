"""Whether a letter before a bracket is a function, as in f(x), or a factor, as in R(I₁ + I₂)."""

from typing import Literal

from symfort.formula.build import factors, terms, unsigned
from symfort.formula.tree import (
    INFINITY,
    ZERO,
    Constant,
    Matrix,
    Node,
    Number,
    Symbol,
    symbols,
    walk,
)

Reading = Literal["function", "likely function", "likely product", "product"]
_CONSTANTS = frozenset("aαjπ")
_NO_ARGUMENTS = _CONSTANTS | {"i", "e", "alpha", "pi"}
_VARIABLES = frozenset("tsωxyzτθϑφϕεξkfnr")
_SIGNALS = frozenset("uviexyhpqwsδψ")


def reading_of(head: Symbol, inside: Node) -> Reading:
    if head.name in _CONSTANTS and not head.index:
        return "function" if _letters(inside) == ["t"] and head.name in "aα" else "product"
    if isinstance(inside, Matrix):
        # V(1, a², a) is a set of phasors.
        has_variable = any(symbol.name in _VARIABLES for symbol in symbols(inside))
        is_applied = inside.bracket == "," and (has_variable or head.name in "fg")
        return "function" if is_applied else "product"
    letters = _letters(unsigned(inside))
    if letters in (["j", "ω"], ["ω", "t"]) or (len(letters) == 1 and letters[0] in _VARIABLES):
        return "function"
    names = {symbol.name for symbol in symbols(inside)}
    if head.name in "fg" and not head.index:
        return "likely product" if any(map(str.isupper, names)) else "likely function"
    leading = {symbol.name for symbol in symbols(terms(inside)[0])}
    if inside == INFINITY or (inside == ZERO and head.name.islower()):
        return "function"
    is_lower_case = len(letters) == 1 and letters[0].islower() and letters[0] not in _NO_ARGUMENTS
    if inside == ZERO or is_lower_case or (head.name in _SIGNALS and "t" in leading):
        return "likely function"
    is_one_term = len(terms(inside)) == 1 and len(walk(inside)) < 6
    is_short = isinstance(inside, Symbol | Number) or (is_one_term and names & _VARIABLES)
    is_shifted = head.name != "ω" and len(terms(inside)) == 2 and leading & set("tsxnω")
    return "likely product" if is_short or is_shifted else "product"


def _letters(node: Node) -> list[str]:
    """The names in a product of symbols and of nothing else."""
    parts = factors(node)
    names = [part.name for part in parts if isinstance(part, Symbol | Constant)]
    return names if len(names) == len(parts) else []
