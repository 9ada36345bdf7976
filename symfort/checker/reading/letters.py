"""Which letter is the operator, and what the marks mean.

Each alternative scores one for a link that holds only under it, and loses one for a link that
cannot hold under it. A tie goes to the reading that assumes least.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from symfort.checker.reading.labels import is_identity
from symfort.exact.balls import approximate
from symfort.formula.arrays import bracketed_capitals
from symfort.formula.build import factors, terms, unsigned
from symfort.formula.calculus import worked_out
from symfort.formula.marks import PHASOR_MARKS, is_bar_a_conjugate, is_bold_a_phasor
from symfort.formula.meaning import BOLD, Meaning, Name, angle_letters, is_bare, is_barred, mark_of
from symfort.formula.notation import from_settings
from symfort.formula.sorts import Sorts
from symfort.formula.tree import (
    ONE,
    Call,
    Equation,
    Matrix,
    Node,
    Number,
    Polar,
    Power,
    Product,
    Sum,
    Symbol,
    has_entries,
    rewrite,
    symbols,
    ungrouped,
    walk,
)
from symfort.support.errors import UndecidableError

_TURN = complex(-0.5, 3**0.5 / 2)
_SIGNALS = frozenset("VUIE")
_BOLD_PHASOR = "vec"  # the mark that stands for bold type, where that names no matrix
_VOTERS = 60
_LAPSES = 20  # a careful author forgets no more than one mark in so many


@dataclass(frozen=True)
class Letters:
    """`twins` are written both marked and bare. With `moduli`, the bare one is the modulus;
    without, the marks mean nothing, except in a polar form such as Ū = U e^(jθ).
    """

    meaning: Meaning
    phasor: str
    twins: frozenset[Name]
    moduli: Mapping[Symbol, Symbol]
    polar_forms: Mapping[Name, str]
    spellings: Mapping[Symbol, Symbol]
    sorts: Sorts = field(default_factory=Sorts)

    def hidden_in(self, chain: Sequence[Equation], before: frozenset[str]) -> frozenset[str]:
        """The letters of constants that name something else, from this statement on."""
        hidden = set(before)
        for letter in self.meaning.operators | (self.meaning.imaginary - {"j"}):
            if any(_mentions(link, letter) for link in chain):
                is_real = _is_given_a_real(letter, chain, self.meaning)
                if is_real:
                    hidden.add(letter)
                elif letter in hidden and (is_real is False or self._turns(letter, chain)):
                    hidden.remove(letter)
        return frozenset(hidden)

    def _turns(self, letter: str, chain: Sequence[Equation]) -> bool:
        plain = replace(self.meaning, operators=frozenset(), imaginary=frozenset("j"))
        return any(_turns_a_set(x, letter) for x in chain) or _gain(chain, self.meaning, plain) > 0

    def meaning_in(self, nodes: Sequence[Node], shadowed: frozenset[str]) -> Meaning:
        """In one statement, a letter is no operator where it is an angle or one of a, b, c."""
        meaning, bare = self.meaning, {s.name for x in nodes for s in symbols(x) if is_bare(s)}
        if bare & meaning.operators:
            others = {first for first, second in ("ab", "αβ") if second in bare}
            operators = meaning.operators - shadowed - others - angle_letters(nodes)
            meaning = replace(meaning, operators=operators)
        if names := frozenset((s.name, s.index) for s in bracketed_capitals(nodes)):
            meaning = replace(meaning, matrices=names)
        if not shadowed.isdisjoint(meaning.imaginary):
            meaning = replace(meaning, imaginary=meaning.imaginary - shadowed)
        if self.polar_forms and (moduli := self.polar_forms.keys() & _beside_angles(nodes)):
            meaning = replace(meaning, moduli={name: self.polar_forms[name] for name in moduli})
        return meaning

    def meant(self, neutral: Node, meaning: Meaning) -> Node:
        meant = meaning.apply(_respelled(neutral, self.spellings))
        return self.sorts.apply(worked_out(meant, meaning.dependent))


def _respelled(node: Node, spellings: Mapping[Symbol, Symbol]) -> Node:
    def change(part: Node) -> Node:
        if not isinstance(part, Symbol) or part not in spellings:
            return part
        return replace(spellings[part], span=part.span, typed=(part.mark, part.font))

    return node if spellings.keys().isdisjoint(symbols(node)) else rewrite(node, change)


def read_letters(links: Sequence[Equation], settings: Mapping[str, Any]) -> Letters:
    found = Counter(symbol for link in links for symbol in symbols(link))
    stated = from_settings(settings)
    meaning = Meaning(operators=frozenset(), imaginary=_imaginary_units(links, found))
    has_signs = any(s.upper in ("+", "-") for s in found)
    meaning = replace(
        meaning,
        operators=frozenset({stated.operator})
        if settings.keys() & {"operator", "notation"}
        else _operators(links, found, meaning),
        barred=_barred_names(links),
        digit_labels=frozenset(s.name for s in found if s.upper == "0" and not has_signs),
    )
    is_stated = bool(settings.keys() & {"conjugate", "notation"})
    if stated.conjugate == "bar" if is_stated else _bar_conjugates(links, meaning):
        meaning = replace(meaning, conjugate_marks=meaning.conjugate_marks | {"bar"})
    spellings = _spellings(links, found, stated.phasor == BOLD)
    links = [Equation(*_respelled(link, spellings).children) for link in links]
    return _with_marks(links, meaning, spellings, stated.phasor if "phasor" in settings else "")


def _barred_names(links: Sequence[Equation]) -> frozenset[str]:
    """Double bars are no norm in a text that sets them equal to a matrix."""
    if not any(is_barred(link.first) and has_entries(link.second) for link in links):
        return frozenset()
    bodies = (part.children[0] for link in links for part in walk(link) if is_barred(part))
    return frozenset(body.name for body in bodies if isinstance(body, Symbol))


def _mentions(link: Node, letter: str) -> bool:
    return any(symbol.name == letter and is_bare(symbol) for symbol in symbols(link))


def _gain(links: Iterable[Equation], meaning: Meaning, rival: Meaning) -> int:
    """How many more of the links hold by themselves under this meaning than under its rival."""
    voters = list(links)[:_VOTERS]
    return sum(is_identity(meaning.apply(x)) - is_identity(rival.apply(x)) for x in voters)


def _imaginary_units(links: Sequence[Equation], found: Iterable[Symbol]) -> frozenset[str]:
    """j is always the imaginary unit. So is i, unless it does more for the text as a quantity."""
    with_i = [link for link in links if _mentions(link, "i")]
    plain = Meaning(operators=frozenset())
    turned = sum(
        (isinstance(part, Power) and part.first == Symbol("e") and _mentions(part.second, "i"))
        or (isinstance(part, Sum) and len(symbols(part)) == 1 and _mentions(part, "i"))
        for link in with_i
        for part in walk(link)
    )
    gain = turned + _gain(with_i, replace(plain, imaginary=frozenset("ij")), plain)
    is_current = sum(link.first == Symbol("i") and bool(symbols(link.second)) for link in with_i)
    return frozenset("ij" if gain > is_current else "j")


def constant_value(node: Node, meaning: Meaning) -> complex | None:
    meant = meaning.apply(node)
    try:
        return None if symbols(meant) else approximate(meant)
    except UndecidableError:
        return None


def _operators(
    links: Sequence[Equation], found: Iterable[Symbol], plain: Meaning
) -> frozenset[str]:
    defined = set()
    for link in links:
        name = link.first
        if isinstance(name, Symbol) and is_bare(name) and name.name.islower():
            value = constant_value(link.second, plain) or 0
            if abs(value - _TURN) < 0.01 or (name.name in "aα" and abs(value.imag) > 0.1):
                defined.add(name.name)
    for letter in sorted({s.name for s in found if s.name in ("a", "α")} - defined):
        own = [x for x in links if _mentions(x, letter) and letter not in angle_letters([x])]
        turning = replace(plain, operators=frozenset({letter}))
        if any(_turns_a_set(link, letter) for link in own) or _gain(own, turning, plain) > 0:
            defined.add(letter)
    return frozenset(defined)


def _turns_a_set(link: Equation, letter: str) -> bool:
    """Whether one sum or matrix has both the letter and its square, on members of one set."""

    def turn(term: Node) -> tuple[int, frozenset[str]]:
        parts = factors(unsigned(term))
        powers = (
            1 if isinstance(f, Symbol) else 2 * (isinstance(f, Power) and f.second == Number("2"))
            for f in parts
            if len(symbols(f)) == 1 and _mentions(f, letter)
        )
        others = [s for s in symbols(term) if not _mentions(s, letter)]
        is_set = all(s.index or s.upper or s.name.isupper() for s in others)
        return sum(powers) * is_set, frozenset(s.name for s in others if s.index or s.upper)

    for part in walk(link):
        if isinstance(part, Sum | Matrix):
            turns = set(map(turn, part.parts))
            is_plain = ONE in part.parts or Symbol("j") in symbols(link)
            if any(k == 1 and (2, names) in turns and (names or is_plain) for k, names in turns):
                return True
    return False


def _bar_conjugates(links: Sequence[Equation], meaning: Meaning) -> bool:
    barred = [link for link in links if any(s.mark == "bar" for s in symbols(link))]
    conjugating = replace(meaning, conjugate_marks=meaning.conjugate_marks | {"bar"})
    gain = _gain(barred, conjugating, replace(meaning, plain_marks=frozenset({"bar"})))
    signs = [is_bar_a_conjugate([link]) for link in barred]
    return gain + sum(signs) > len(signs) - sum(signs)


def _spellings(
    links: Sequence[Equation], found: Iterable[Symbol], is_bold_stated: bool
) -> dict[Symbol, Symbol]:
    """One spelling of the zero sequence and of a member of a set, and a mark for bold phasors."""
    bold = [link for link in links if any(s.font == BOLD for s in symbols(link))]
    arrays = sum(has_entries(link) for link in bold)
    phasors = sum(is_bold_a_phasor([link]) for link in bold)
    is_phasor = is_bold_stated or phasors > arrays
    matrices = {link.first for link in bold if isinstance(ungrouped(link.second), Matrix)}
    spellings = {}
    for symbol in found:
        new = symbol
        if len(symbol.index) < 3 and set(symbol.index) <= set("o0di"):
            new = replace(new, index=symbol.index.replace("o", "0"))
        if symbol.font == "script" and (symbol.index or symbol.upper):
            new = replace(new, font="")
        if symbol.font == BOLD and is_phasor and symbol not in matrices and len(symbol.index) < 3:
            new = replace(new, font="", mark=symbol.mark or _BOLD_PHASOR)
        if new != symbol:
            spellings[symbol] = new
    return spellings


def _with_marks(
    links: Sequence[Equation], meaning: Meaning, spellings: dict[Symbol, Symbol], stated: str
) -> Letters:
    """Bare letters are moduli, unless the operator often turns them, as it does only phasors."""
    found = Counter(symbol for link in links for symbol in symbols(link))
    marks = PHASOR_MARKS - meaning.conjugate_marks - {BOLD}
    marked = dict.fromkeys(s for s in found if s.mark in marks and s.name not in meaning.operators)
    moduli = {bare: s for s in marked if (bare := replace(s, mark="")) in found}
    twins = frozenset((symbol.name, symbol.index) for symbol in moduli)
    polar_forms = {
        name: link.first.mark
        for link in links
        if isinstance(link.first, Symbol)
        and link.first.mark in marks
        and (name := (link.first.name, link.first.index)) in _beside_angles([link.second])
    }
    needs_complex = sum(_turns_any(link, moduli, meaning) for link in links) if moduli else 0
    are_marked = sum(_turns_any(link, marked, meaning) for link in links) if needs_complex else 0
    counts = Counter(s.mark for s in found.elements() if s.mark in marks and s.name in _SIGNALS)
    phasor = stated or next(iter(counts.most_common(1)), ("none",))[0]
    if phasor == _BOLD_PHASOR and any(symbol.font == BOLD for symbol in spellings):
        phasor = BOLD
    if moduli and needs_complex < 2 and _LAPSES * needs_complex <= are_marked:
        phasors = {bare: s for bare, s in moduli.items() if _is_phasor(s)}
        return Letters(meaning, phasor, twins, phasors, {}, spellings)
    return Letters(replace(meaning, plain_marks=marks), phasor, twins, {}, polar_forms, spellings)


def _is_phasor(symbol: Symbol) -> bool:
    """On a small letter, a bar may be a mean and a dot a derivative."""
    return symbol.name.isupper() or symbol.mark in ("underline", _BOLD_PHASOR)


def _turns_any(link: Equation, bare: Collection[Symbol], meaning: Meaning) -> bool:
    """Whether the operator multiplies one of these in a sum, as it does only a phasor."""
    for part in walk(link) if any(_mentions(link, x) for x in meaning.operators) else ():
        for term in terms(part) if isinstance(part, Sum) else ():
            if any(_mentions(term, letter) for letter in meaning.operators):
                if any(factor in bare for factor in factors(unsigned(term))):
                    return True
    return False


def _is_turn(node: Node) -> bool:
    if isinstance(node, Call):
        return node.function in ("cos", "sin", "exp")
    return isinstance(node, Power) and isinstance(node.first, Symbol) and node.first.name == "e"


def _beside_angles(nodes: Iterable[Node]) -> set[Name]:
    """The unmarked symbols that multiply an exponential, a sine or a cosine."""
    found: set[Name] = set()
    for part in (part for node in nodes for part in walk(node)):
        if isinstance(part, Polar) or (
            isinstance(part, Product) and any(map(_is_turn, part.parts))
        ):
            beside = factors(part.first if isinstance(part, Polar) else part)
            found |= {(f.name, f.index) for f in beside if isinstance(f, Symbol) and not mark_of(f)}
    return found


def _is_given_a_real(letter: str, chain: Sequence[Equation], meaning: Meaning) -> bool | None:
    """Whether a chain gives the letter, or a multiple of it, to a ratio or a real number."""
    sides = [chain[0].first, *(link.second for link in chain)]
    for side in sides[:-1]:
        *numbers, name = factors(side)
        is_own = isinstance(name, Symbol) and _mentions(name, letter)
        if is_own and not any(map(symbols, numbers)) and not _mentions(sides[-1], letter):
            value = constant_value(sides[-1], meaning)
            return (value is None and not numbers) or (value is not None and abs(value.imag) < 1e-9)
    return None
