"""What the marks and letters of a document mean, inferred from the document as a whole."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from symfort.checker.former.balls import approximate
from symfort.checker.former.meaning import Meaning, Name, angle_names
from symfort.checker.labels import is_identity
from symfort.checker.statements import Statement
from symfort.formula.build import factors, unsigned
from symfort.formula.notation import from_settings
from symfort.formula.tree import (
    ALPHA,
    Call,
    Equation,
    Matrix,
    Node,
    Polar,
    Power,
    Product,
    Symbol,
    rewrite,
    symbols,
    ungrouped,
    walk,
)
from symfort.support.errors import UndecidableError

_PHASOR_MARKS = frozenset({"underline", "bar", "dot", "vec", "tilde", "hat", "bold"})
_PHASOR_LETTERS = frozenset("VUIEZYS")
_ALWAYS_MARKED = 0.85
_TURN = complex(-0.5, 3**0.5 / 2)


@dataclass(frozen=True)
class Reading:
    """`marked` letters are phasors only under their mark, and moduli without it."""

    meaning: Meaning
    phasor: str = "none"
    marked: frozenset[str] = frozenset()
    polar_forms: frozenset[Name] = frozenset()
    conjugate: str = "star"

    def for_statement(self, statement: Statement, shadowed: frozenset[str]) -> Meaning:
        """A letter is the operator, an angle or a modulus by what stands beside it."""
        nodes = [member.node for member in statement.members if member.node]
        found = [symbol for node in nodes for symbol in symbols(node)]
        bare = {symbol.name for symbol in found if not symbol.index}
        operators = (
            self.meaning.operators
            - shadowed
            - ({"a"} if "b" in bare else set())
            - ({"α"} if "β" in bare else set())
        )
        angles = self.meaning.angles | angle_names(nodes) if found else self.meaning.angles
        moduli = {
            (s.name, s.index) for s in found if s.name in self.marked and (s.index or s.upper)
        }
        if any(isinstance(node, Matrix) for node in nodes) or _is_zero_condition(nodes):
            moduli = set()
        if self.polar_forms:
            moduli |= self.polar_forms & _beside_angles(nodes)
        return replace(self.meaning, operators=operators, angles=angles, moduli=frozenset(moduli))

    def meant(self, node: Node, meaning: Meaning) -> Node:
        return rewrite(meaning.apply(node), self._spelled_alike)

    def _spelled_alike(self, node: Node) -> Node:
        """One spelling for the zero sequence, and no font on a symbol that has a label."""
        if not isinstance(node, Symbol) or not (node.index or node.upper):
            return node
        index = (
            node.index.replace("o", "0")
            if len(node.index) < 3 and set(node.index) <= set("o0di")
            else node.index
        )
        font = "" if node.font == "script" else node.font
        mark = (
            ""
            if node.mark == self.phasor or node.mark == "hat" != self.phasor != "none"
            else node.mark
        )
        return (
            node
            if (index, font, mark) == (node.index, node.font, node.mark)
            else replace(node, index=index, font=font, mark=mark)
        )


def _is_zero_condition(nodes: Sequence[Node]) -> bool:
    return any(getattr(node, "digits", "") == "0" for node in nodes) and not any(
        isinstance(p, Call | Power) for n in nodes for p in walk(n)
    )


def _is_turn(node: Node) -> bool:
    return isinstance(node, Power) and isinstance(node.first, Symbol) and node.first.name == "e"


def _beside_angles(nodes: Iterable[Node]) -> set[Name]:
    """The unmarked symbols that multiply an exponential, a sine or a cosine."""
    found: set[Name] = set()
    for part in (part for node in nodes for part in walk(node)):
        is_turned = isinstance(part, Product) and any(
            _is_turn(f) or getattr(f, "function", "") in ("cos", "sin") for f in part.parts
        )
        if is_turned or isinstance(part, Polar):
            beside = factors(part.first if isinstance(part, Polar) else part)
            found |= {(f.name, f.index) for f in beside if isinstance(f, Symbol) and not _mark(f)}
    return found


def _mark(symbol: Symbol) -> str:
    return symbol.mark or (symbol.font if symbol.font == "bold" else "")


def links_of(statements: Iterable[Statement]) -> list[tuple[Node, Node]]:
    pairs = (pair for statement in statements for pair in pairwise(statement.members))
    return [(left.node, right.node) for left, right in pairs if left.node and right.node]


def constant_value(node: Node, meaning: Meaning) -> complex | None:
    meant = meaning.apply(node)
    try:
        return None if symbols(meant) else approximate(meant)
    except UndecidableError:
        return None


def infer_reading(statements: Sequence[Statement], settings: Mapping[str, Any]) -> Reading:
    links = links_of(statements)
    nodes = [member.node for statement in statements for member in statement.members if member.node]
    counts = Counter(part for node in nodes for part in walk(node) if isinstance(part, Symbol))
    imaginary = _imaginary(nodes, counts)
    meaning = Meaning(operators=frozenset(), imaginary=imaginary)
    operators = _operators(links, nodes, meaning)
    stated = from_settings(settings)
    if settings.keys() & {"operator", "notation"}:
        operators = frozenset({stated.operator})
    bar_conjugates = (
        stated.conjugate == "bar"
        if settings.keys() & {"conjugate", "notation"}
        else _bar_conjugates(nodes, counts)
    )
    signals = Counter[str]()
    for symbol, count in counts.items():
        if (
            symbol.name in "VUIE"
            and (symbol.index or symbol.upper)
            and not symbol.index.startswith(("abc", "012", "120"))
        ):
            signals[
                _mark(symbol)
                if _mark(symbol) in _PHASOR_MARKS - {"bar" * bar_conjugates}
                else "none"
            ] += count
    marks = [
        mark
        for mark, count in signals.most_common()
        if mark != "none" and count > signals.total() / 4
    ]
    phasor = stated.phasor if "phasor" in settings else marks[0] if marks else "none"
    zero_above = (
        {s.name for s in counts if s.upper == "0"}
        if not any(s.upper in ("+", "-") for s in counts)
        else set()
    )
    meaning = Meaning(
        operators=operators,
        imaginary=imaginary,
        conjugate_marks=frozenset({"check", "bar"} if bar_conjugates else {"check"}),
        angles=frozenset(
            name
            for name in angle_names(nodes)
            if name[0] not in operators and not name[0].isascii()
        ),
        digit_labels=frozenset(zero_above),
        plain_fonts=frozenset({phasor}),
        told_apart=frozenset(
            s.name for s in counts if s.name.islower() and Symbol(s.name) in counts
        ),
    )
    polar_forms = {
        (left.name, left.index)
        for left, right in links
        if isinstance(left, Symbol)
        and _mark(left)
        and (left.name, left.index) in _beside_angles([right])
    }
    return Reading(
        meaning,
        phasor,
        _always_marked(nodes, links, operators, phasor),
        frozenset(polar_forms),
        "check" if any(s.mark == "check" for s in counts) else "star",
    )


def _is_plainly_complex(node: Node, operators: frozenset[str]) -> bool:
    is_turned = any(s.name in operators | {"j"} and not s.index for s in symbols(node))
    return is_turned and not any(
        isinstance(part, Call) and part.function != "degrees" and symbols(part)
        for part in walk(node)
    )


def _always_marked(
    nodes: Sequence[Node],
    links: Sequence[tuple[Node, Node]],
    operators: frozenset[str],
    phasor: str,
) -> frozenset[str]:
    """The letters that never lose their mark where a phasor is surely meant."""
    if phasor == "none":
        return frozenset()
    sure = [
        node for node in nodes if any(s.name in operators and not s.index for s in symbols(node))
    ]
    sure += [
        left
        for left, right in links
        if isinstance(left, Symbol)
        and len(symbols(right)) > 2
        and _is_plainly_complex(right, operators)
    ]
    beside_operator = [
        s for node in sure for s in symbols(node) if s.name in "VUIE" and (s.index or s.upper)
    ]
    if sum(not _mark(symbol) for symbol in beside_operator) > len(beside_operator) / 50:
        return frozenset()
    every = [
        s
        for node in nodes
        for s in symbols(node)
        if s.name in _PHASOR_LETTERS and (s.index or s.upper)
    ]
    both = Counter((symbol.name, bool(_mark(symbol))) for symbol in every)
    return frozenset(
        name
        for name in _PHASOR_LETTERS
        if both[name, True] > both[name, False] * (1 - _ALWAYS_MARKED) * 2
    )


def _imaginary(nodes: Sequence[Node], counts: Counter[Symbol]) -> frozenset[str]:
    uses = Counter(
        s.name
        for s in counts.elements()
        if s.name in "ij" and not (s.index or s.upper or s.argument)
    )
    return frozenset("i" if uses["i"] > uses["j"] else "j") if nodes else frozenset("j")


def _operators(
    links: Sequence[tuple[Node, Node]], nodes: Sequence[Node], meaning: Meaning
) -> frozenset[str]:
    """The letters that are defined as the operator, or that are used as only it is."""
    found = set()
    for left, right in links:
        if (
            isinstance(left, Symbol)
            and len(left.name) == 1
            and not left.index
            and left.name.islower()
        ):
            value = constant_value(right, meaning)
            if value is not None and (
                abs(value - _TURN) < 0.01 or (left.name in "aα" and abs(value.imag) > 0.1)
            ):
                found.add(left.name)
    for node in nodes:
        bare = [
            part
            for part in walk(node)
            if isinstance(part, Symbol) and part.name in ("a", "α") and not part.index
        ]
        raised = any(
            isinstance(part, Power | Call) and part.children[0] in bare for part in walk(node)
        )
        others = [symbol for symbol in symbols(node) if symbol not in bare]
        is_weighted = sum(bool(s.index or s.upper) for s in others) > 1 or not [
            s for s in others if s.name not in "ijeπ"
        ]
        if raised and is_weighted and (len(bare) > 1 or not others) and not angle_names([node]):
            found.add(bare[0].name)
    return frozenset(found or (x for x in "aα" if _holds_only_as_operator(x, links, meaning)))


def _holds_only_as_operator(
    letter: str, links: Sequence[tuple[Node, Node]], meaning: Meaning
) -> bool:
    """A chapter may use the operator that another chapter has defined."""
    turning = replace(meaning, operators=frozenset({letter}))
    for link in (Equation(*sides) for sides in links):
        if any(symbol.name == letter and not symbol.index for symbol in symbols(link)):
            if is_identity(turning.apply(link)) and not is_identity(meaning.apply(link)):
                return True
    return False


def _bar_conjugates(nodes: Sequence[Node], counts: Counter[Symbol]) -> bool:
    """A bar conjugates where it is rare, and stands on one factor of a product like V·I."""
    signals = Counter(symbol.mark == "bar" for symbol in counts.elements() if symbol.name in "VUIE")
    if signals[True] > signals.total() * 0.4:
        return False
    for part in (part for node in nodes for part in walk(node) if isinstance(part, Product)):
        marks = [
            f.mark
            for f in map(ungrouped, map(unsigned, part.parts))
            if isinstance(f, Symbol) and f.name in "VUIE"
        ]
        if len(marks) == 2 and marks.count("bar") == 1:
            return True
    operators = Counter(
        symbol.mark == "bar"
        for symbol in counts.elements()
        if symbol.name in ("a", "α") and not symbol.index
    )
    return not signals[True] and 0 < operators[True] < operators[False] / 3


def shadowed_operator(statement: Statement, meaning: Meaning) -> tuple[str, bool] | None:
    """The operator's letter, if this binds it, and whether to something else such as a ratio."""
    first, second = statement.members[0].node, statement.members[-1].node
    if not (
        isinstance(first, Symbol) and first.name in meaning.operators and not first.index and second
    ):
        return None
    value = constant_value(second, meaning)
    if value is not None and ALPHA in walk(meaning.apply(second)):
        return None
    return first.name, value is None or abs(value.imag) < 1e-9
