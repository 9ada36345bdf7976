"""Reads a typed formula or value whole, or says where reading stopped."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise

from symfort.formula.layout import Chain, chains, is_equation_number
from symfort.formula.meaning import Meaning, angle_names, has_bars, with_determinants
from symfort.formula.notation import Notation
from symfort.formula.parser import Parser
from symfort.formula.tidy import tidy
from symfort.formula.tokens import tokenize
from symfort.formula.tree import Equation, Matrix, Node, Symbol, symbols
from symfort.support.errors import KindError, ReadError

_DOLLARS = re.compile(r"\\[()\[\]]")
_NOT_LATEX = re.compile(
    r"(?<![\\A-Za-z_{])(?:(?P<name>pi(?!\^)|alpha|theta|phi|omega)(?![\w{])"
    r"|(?P<letter>[VUIZ])(?:_(?=[abc][bc])|(?=[bc]))(?P<label>[abc]{1,2})(?![\w^{]))"
)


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


def meaning_for(nodes: Sequence[Node], notation: Notation | None) -> Meaning:
    """The meaning that a few formulas show by their symbols alone."""
    meaning = Meaning.of(notation) if notation else Meaning()
    found = {symbol for node in nodes for symbol in symbols(node)}
    imaginary = "j" if any(s.name == "j" and not s.index for s in found) else "ij"
    if any(s.name == "i" and (s.index or s.argument) for s in found):
        imaginary = "j"
    zero_above = {s.name for s in found if s.upper == "0"}
    signed = any(s.upper in ("+", "-") for s in found)
    barred = {symbol.name for symbol in found if symbol.mark == "bar"}
    is_conjugated = barred <= set("aαj") and any(Symbol(name) in found for name in barred)
    return replace(
        meaning,
        conjugate_marks=meaning.conjugate_marks
        | ({"bar"} if is_conjugated and not notation else set()),
        imaginary=frozenset(imaginary),
        angles=angle_names(nodes),
        digit_labels=frozenset() if signed else frozenset(zero_above),
        plain_fonts=meaning.plain_fonts | {"bold"},
    )


def meant_equation(neutral: Equation, meaning: Meaning) -> Equation:
    """Bars round a matrix are a determinant unless a plain matrix stands beside them."""
    equation = meaning.apply(neutral)
    if has_bars(equation):
        determined = with_determinants(equation)
        if not any(_is_matrix_valued(side) for side in determined.children):
            equation = determined
    assert isinstance(equation, Equation)
    return equation


def _is_matrix_valued(node: Node) -> bool:
    if getattr(node, "function", "") == "det":
        return False
    return isinstance(node, Matrix) or any(map(_is_matrix_valued, node.children))


def read_equations(source: str, notation: Notation | None = None) -> list[Equation]:
    neutral = [equation for equation, _ in parse_equations(source)]
    meaning = meaning_for(neutral, notation)
    return [meant_equation(equation, meaning) for equation in neutral]


def read_expression(source: str, notation: Notation | None = None) -> Node:
    neutral = parse_expression(source)
    return meaning_for([neutral], notation).apply(neutral)
