"""Notation that is read as a product of numbers, though it is none. Such a link is never proved."""

import re
from collections.abc import Collection

from symfort.checker.links import Link
from symfort.formula.sorts import unsorted
from symfort.formula.tree import Node, Symbol, symbols

_APPLIED = re.compile(r"(?<![\\\w^])([A-Za-z])\}?(?:\\left)?[(\[]([^()\[\]]*)")
_NAMED_FUNCTION = re.compile(r"\\(?:mathrm|operatorname)\{\w+\}\Z")
_DIFFERENTIAL = re.compile(r"(?<![\\A-Za-z_])d\}?[A-Za-z(]|\\delta [A-Z]")
_TWO_LETTERS = r"\{\s*[A-Za-z](?:[\s+]|\\cdot|\\,)*[A-Za-z]"
# The words that speak of another algebra, and the notation that it changes.
_OTHER_ALGEBRAS = [
    (re.compile(words, re.IGNORECASE), re.compile(notation))
    for words, notation in {
        r"boole|morgan|\blogic|\bmean\b|average": rf"\\overline{_TWO_LETTERS}",
        r"matri[cxz]": r"(?<![\[{|])\b[A-Z]\s?[A-Z]\s*\)\^",
        "": rf"\\wide(?:hat|tilde){_TWO_LETTERS}\s*\}}",
    }.items()
]
_NEAR = 60  # characters


def is_misread(link: Link, operators: Collection[Node]) -> bool:
    """`operators` are the letters that stand for d/dt."""
    letters = set(map(unsorted, symbols(link.equation)))
    has_differentials = not letters.isdisjoint(map(Symbol, "dδ")) and (
        len(_DIFFERENTIAL.findall(link.text)) > 1
    )
    return has_differentials or _applies_a_letter(link, letters, operators) or _is_foreign(link)


def _applies_a_letter(link: Link, letters: Collection[Node], operators: Collection[Node]) -> bool:
    """As in x[2n] = 2 x[n], or in Var(2X), whose name was taken for a word."""
    start = link.statement.members[link.k].start
    if _NAMED_FUNCTION.search(link.statement.source.masked, start - _NEAR, start):
        return True
    applied = [(Symbol(head), inside) for head, inside in _APPLIED.findall(link.text)]
    heads = [head for head, _ in applied if head in letters]
    functions = (head for head, inside in applied if inside.strip().isalpha())
    return any(heads.count(head) > 1 for head in functions) or any(x in operators for x in heads)


def _is_foreign(link: Link) -> bool:
    near = link.statement.prose_before[-_NEAR:] + link.statement.prose_after[:_NEAR]
    return any(sign.search(link.text) and words.search(near) for words, sign in _OTHER_ALGEBRAS)
