"""Reads a typed formula or value whole, or says where reading stopped."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar, cast

from symfort.formula.calculus import worked_out
from symfort.formula.conditions import (
    conditions_in,
    has_condition,
    pieces,
    with_limits_as_equations,
)
from symfort.formula.layout import Chain, chains, is_equation_number
from symfort.formula.marks import meanings
from symfort.formula.meaning import Meaning, Name, has_bars, with_determinants
from symfort.formula.notation import Notation
from symfort.formula.parser import Parser
from symfort.formula.sorts import Sorts, infer_sorts
from symfort.formula.tidy import tidy
from symfort.formula.tokens import tokenize
from symfort.formula.tree import (
    INFINITY,
    Derivative,
    Equation,
    Integral,
    Matrix,
    Node,
    Premise,
    Symbol,
    symbols,
    walk,
)
from symfort.support.errors import KindError, ReadError

_Tree = TypeVar("_Tree", bound=Node)
_DOLLARS = re.compile(r"\\[()\[\]]")
_NOT_LATEX = re.compile(
    r"(?<![\\A-Za-z_{])(?:(?P<name>pi(?!\^)|alpha|theta|phi|omega)(?![\w{])"
    r"|(?P<letter>[VUIZ])(?:_(?=[abc][bc])|(?=[bc]))(?P<label>[abc]{1,2})(?![\w^{]))"
)

_OF_SIUNITX = re.compile(r"\\\w*(?:SI|qty|num|ang)(?:\[[^]]*\])?\{[^{}]*\}")
_OF_A_UNIT = r"\d(?:\\[,; ]|[\s~])*\\(?:text|mathrm)\{\s*\w?[VA]\}?_\{?(?:\\\w+\{)?"
_VECTOR = r"(?:\\(?:vec|overrightarrow)\s*\{?\s*\\?|\\(?:mathbf|boldsymbol|bm)\s*\{?\s*(?=[a-z]))"
# What would be read without complaint, but not as it is meant.
_MISLEADING = {
    re.compile(r"(?<![\w.^])(?:[\d.]+e[-+]?|\d+\.\d+E[-+])\d+(?![\w\\.])"): (
        r"LaTeX has no such exponent: write \times 10^{…}"
    ),
    re.compile(rf"{_OF_A_UNIT}(?:rms|eff).*{_OF_A_UNIT}p|{_OF_A_UNIT}p.*{_OF_A_UNIT}(?:rms|eff)"): (
        "peak and rms values cannot be told apart by a label on the unit"
    ),
    re.compile(rf"{_VECTOR}\w+\}}?(?:_\{{?\w+\}}?)?\s*(?:\\times|\\cross|×)\s*\(?{_VECTOR}"): (
        r"a cross product cannot be read; write \cdot for a product of phasors"
    ),
}


@contextmanager
def _marked_in(source: str) -> Iterator[None]:
    if not isinstance(source, str):
        raise KindError(f"a formula must be LaTeX text, but got {source!r}")
    try:
        yield
    except ReadError as error:
        raise ReadError(error.reason, error.offset, source) from None


def parse_sides(chain: Chain, decimal_comma: bool = True) -> list[Node]:
    """The neutral tree of each side."""
    for k, side in enumerate(chain.sides):
        if not side:
            sign = chain.signs[max(k - 1, 0)]
            raise ReadError(f"nothing stands {'after' if k else 'before'} this sign", sign.start)
    return [Parser(side, decimal_comma).whole() for side in chain.sides]


def _whole_chains(source: str) -> list[Chain]:
    if doubt := _NOT_LATEX.search(source):
        meant = "\\" + doubt[0] if doubt["name"] else f"{doubt['letter']}_{{{doubt['label']}}}"
        raise ReadError(f"LaTeX takes {doubt[0]} letter by letter: write {meant}", doubt.start())
    for pattern, complaint in _MISLEADING.items():
        if doubt := pattern.search(_OF_SIUNITX.sub(lambda value: " " * len(value[0]), source)):
            raise ReadError(complaint, doubt.start())
    if comment := re.search(r"(?<!\\)%\s*[^\W\d]", source):
        raise ReadError(
            "a comment is no part of a formula; a per cent sign is \\%", comment.start()
        )
    tokens = tidy(tokenize(_DOLLARS.sub("  ", source)))
    for token in tokens:
        if token.text in ("≠", "<", "∼", "→", "⇒", "↔") and not token.kind:
            raise ReadError("only equations can be read here", token.start)
    found = [
        chain for chain in chains(tokens) if not is_equation_number(chain.tokens) or chain.signs
    ]
    kept = {token.start for chain in found for token in chain.tokens}
    for token in tokens:
        if token.kind and token.start not in kept and token.text.lower() != "and":
            raise ReadError(f"the words {token.text!r} are not part of a formula", token.start)
    return found or chains(tokens)


def parse_equations(source: str) -> list[tuple[Equation, bool]]:
    """Each link of each chain as a neutral tree, and whether its sign is ≈."""
    with _marked_in(source):
        links = []
        for chain in _whole_chains(source):
            sides = parse_sides(chain)
            if not chain.signs:
                raise ReadError("this part is no equation: it has no '='", chain.tokens[0].start)
            for (left, right), sign in zip(pairwise(sides), chain.signs, strict=True):
                links.append((Equation(left, right), sign.text == "≈"))
        if not links:
            raise ReadError("the formula is empty", 0)
        return links


def parse_expression(source: str) -> Node:
    with _marked_in(source):
        tokens = tidy(tokenize(source))
        if not tokens:
            raise ReadError("the formula is empty", 0)
        return Parser(tokens).whole()


def parse_premises(source: str) -> list[tuple[Premise, bool]]:
    """Equations and conditions as neutral trees, and whether each is stated with ≈."""
    with _marked_in(source):
        source = with_limits_as_equations(source)
        if not has_condition(source):
            return _each_infinite(parse_equations(source))

        def alone(start: int, end: int) -> str:
            return " " * start + source[start:end].replace("$", " ")

        found: list[tuple[Premise, bool]] = []
        for start, end in pieces(source):
            if has_condition(source[start:end]):
                read = conditions_in(source, start, end, lambda a, b: parse_expression(alone(a, b)))
                found += [(condition, False) for condition in read]
            else:
                found += _each_infinite(parse_equations(alone(start, end)))
        return found


def _each_infinite(links: Sequence[tuple[Equation, bool]]) -> list[tuple[Premise, bool]]:
    """Z₁ = Z₂ = ∞ says that both are infinite, and not that they grow alike."""
    ends = {link.first for link, _ in links if link.second == INFINITY}
    found: list[tuple[Premise, bool]] = []
    for link, is_near in reversed(links):
        if link.second in ends and all(isinstance(side, Symbol) for side in link.children):
            ends.add(link.first)
            link = Equation(link.first, INFINITY, span=link.span)
        found.append((link, is_near))
    return found[::-1]


@dataclass(frozen=True)
class Reading:
    """All that turns a neutral tree into a formula."""

    meaning: Meaning
    sorts: Sorts
    premises: tuple[Node, ...] = ()

    def __call__(self, neutral: _Tree) -> _Tree:
        return cast(_Tree, self.sorts.apply(meant(neutral, self.meaning, self.premises)))


def readings(
    goals: Sequence[Node], premises: Sequence[Node] = (), notation: Notation | None = None
) -> Iterator[Reading]:
    """The reading that the symbols of a few neutral trees show, and then its rivals."""
    for meaning in meanings([*goals, *premises], notation, premises):
        read = ([meant(node, meaning, premises) for node in nodes] for nodes in (goals, premises))
        yield Reading(meaning, infer_sorts(*read), tuple(premises))


def meant(neutral: Node, meaning: Meaning, premises: Sequence[Node] = ()) -> Node:
    """Bars round a matrix are a determinant unless a plain matrix stands beside them."""
    node = meaning.apply(neutral)
    node = node if _varies_unseen(node, premises) else worked_out(node)
    if isinstance(node, Equation) and has_bars(node):
        determined = with_determinants(node)
        if not any(_is_matrix_valued(side) for side in determined.children):
            return determined
    return node


def _varies_unseen(node: Node, premises: Sequence[Node]) -> bool:
    """Whether a premise makes a symbol under a derivative or an integral follow its variable."""
    for part in walk(node) if premises else ():
        if isinstance(part, Derivative | Integral):
            body, variable = map(_letters, part.children[:2])
            varying = set(variable)
            for _ in premises:
                for equation in (p for p in premises if isinstance(p, Equation)):
                    varying |= _carried(equation, varying, variable)
            if body & varying - variable:
                return True
    return False


def _carried(equation: Equation, varying: set[Name], variable: set[Name]) -> set[Name]:
    """What may vary with these letters: the name that the equation defines, or else all in it."""
    for name, value in (equation.children, equation.children[::-1]):
        if isinstance(name, Symbol) and varying & _letters(value) and _letters(name) != variable:
            return _letters(name)
    return _letters(equation) if varying & _letters(equation) else set()


def _letters(node: Node) -> set[Name]:
    return {(symbol.name, symbol.index) for symbol in symbols(node)}


def _is_matrix_valued(node: Node) -> bool:
    if getattr(node, "function", "") == "det":
        return False
    return isinstance(node, Matrix) or any(map(_is_matrix_valued, node.children))


def read_equations(source: str, notation: Notation | None = None) -> list[Equation]:
    neutral = [equation for equation, _ in parse_equations(source)]
    return list(map(next(readings(neutral, (), notation)), neutral))


def read_expression(source: str, notation: Notation | None = None) -> Node:
    neutral = parse_expression(source)
    return next(readings([neutral], (), notation))(neutral)
