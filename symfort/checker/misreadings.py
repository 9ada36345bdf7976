"""Notation that is read as a product of numbers, though it is none. Such a link is never proved."""

import re
from collections.abc import Collection

from symfort.checker.forms import is_like_identity
from symfort.checker.links import Link
from symfort.formula.sorts import unsorted
from symfort.formula.tree import ALPHA, J, Node, Symbol, contains, has_entries, symbols

_APPLIED = re.compile(r"(?<![\\\w^])([A-Za-z])\}?(?:\\left)?[(\[]([^()\[\]]*)")
_NAMED_FUNCTION = re.compile(r"\\(?:mathrm|operatorname)\{\w+\}\Z")
_DIFFERENTIAL = re.compile(r"(?<![\\A-Za-z_])d\}?[A-Za-z(]|\\delta [A-Z]")
_WIDE_MARK = re.compile(
    r"\\(?:overline|widehat|widetilde)\{(?!\s*(?:\\[a-zA-Z]+|\w)(?:_\w|_\{\w+\})?\s*\})"
)
_OF_COMPLEX = re.compile(r"[*|]|\\(?:Re|Im|ast|angle)\b")
_MATRICES = re.compile(r"(?i)matri[cxz]|матриц")
_NEAR = 60  # characters


def is_misread(link: Link, operators: Collection[Node]) -> bool:
    """`operators` are the letters that stand for d/dt."""
    letters = set(map(unsorted, symbols(link.equation)))
    has_differentials = not letters.isdisjoint(map(Symbol, "dδ")) and (
        len(_DIFFERENTIAL.findall(link.text)) > 1
    )
    return (
        has_differentials
        or _applies_a_letter(link, letters, operators)
        or _is_in_another_algebra(link)
    )


def _applies_a_letter(link: Link, letters: Collection[Node], operators: Collection[Node]) -> bool:
    """As in x[2n] = 2 x[n], or in Var(2X), whose name was taken for a word."""
    start = link.statement.members[link.k].start
    if _NAMED_FUNCTION.search(link.statement.source.masked, start - _NEAR, start):
        return True
    applied = [(Symbol(head), inside) for head, inside in _APPLIED.findall(link.text)]
    heads = [head for head, _ in applied if head in letters]
    functions = (head for head, inside in applied if inside.strip().isalpha())
    return any(heads.count(head) > 1 for head in functions) or any(x in operators for x in heads)


def _is_in_another_algebra(link: Link) -> bool:
    """A long bar may be a mean or a negation, and plain capitals the matrices that words name."""
    equation, statement = link.equation, link.statement
    if _WIDE_MARK.search(link.text) and is_like_identity(equation):
        return not (_OF_COMPLEX.search(link.text) or contains(equation, J, ALPHA))
    near = statement.prose_before[-_NEAR:] + statement.prose_after[:_NEAR]
    capitals = [s for s in symbols(equation) if s.name.isupper() and not (s.font or s.index)]
    is_scalar = len(capitals) > 1 and not has_entries(equation) and is_like_identity(equation)
    return is_scalar and bool(_MATRICES.search(near))
