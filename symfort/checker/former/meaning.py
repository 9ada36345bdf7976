"""The second pass of reading: which letter is the operator, and which mark a conjugate."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from symfort.formula.alphabet import REAL_LETTERS, TRIGONOMETRIC
from symfort.formula.angles import with_angle_units
from symfort.formula.build import juxtapose
from symfort.formula.notation import Notation
from symfort.formula.tree import (
    ALPHA,
    EULER,
    PI,
    ZERO,
    Call,
    J,
    Matrix,
    Node,
    Number,
    Polar,
    Power,
    Sort,
    Symbol,
    at,
    map_children,
    rewrite,
    symbols,
    ungrouped,
    walk,
)

Name = tuple[str, str]
_SAME_LETTER = {"ϕ": "φ", "ϑ": "θ"}
_NOT_PHASOR_MARKS = frozenset({"hat", "ddot", "breve", "mathring"})


@dataclass(frozen=True)
class Meaning:
    """`moduli` are the quantities whose unmarked letter is the modulus of the marked one."""

    operators: frozenset[str] = frozenset("aα")
    imaginary: frozenset[str] = frozenset("j")
    conjugate_marks: frozenset[str] = frozenset({"check"})
    angles: frozenset[Name] = frozenset()
    moduli: frozenset[Name] = frozenset()
    digit_labels: frozenset[str] = frozenset()
    plain_fonts: frozenset[str] = frozenset()
    told_apart: frozenset[str] = frozenset()  # letters whose marks make other quantities

    @classmethod
    def of(cls, notation: Notation) -> "Meaning":
        return cls(
            operators=frozenset({notation.operator, "α"}),
            conjugate_marks=frozenset({"check", notation.conjugate}),
            plain_fonts=frozenset({notation.phasor}),
        )

    def apply(self, node: Node) -> Node:
        return with_angle_units(self._meant(node))

    def _meant(self, node: Node) -> Node:
        if isinstance(node, Symbol):
            return self._symbol(node)
        if isinstance(node, Power) and isinstance(node.first, Symbol):
            base, exponent = node.first, node.second
            if base.name == "e" and not base.index and self._is_exponent(exponent):
                return Power(at(EULER, base.span), self._meant(exponent), span=node.span)
            is_zero_sequence = base.name == "i" and "i" not in self.imaginary and exponent == ZERO
            if is_zero_sequence or (
                base.name in self.digit_labels and exponent in (Number("1"), Number("2"))
            ):
                assert isinstance(exponent, Number)
                return self._symbol(replace(base, upper=exponent.digits, span=node.span))
        node = map_children(node, self._meant)
        if isinstance(node, Call) and node.function == "exp":
            return Power(EULER, node.body, span=node.span)
        return node

    def _is_exponent(self, exponent: Node) -> bool:
        return bool(symbols(exponent)) or not isinstance(exponent, Number) or exponent.digits == "0"

    def _symbol(self, symbol: Symbol) -> Node:
        name = _SAME_LETTER.get(symbol.name, symbol.name)
        is_angle = (name, symbol.index) in self.angles
        bare = not (symbol.index or symbol.upper or symbol.primes or symbol.argument)
        meant: Node
        if bare and name in self.operators and not is_angle:
            meant = at(ALPHA, symbol.span)
        elif bare and name in self.imaginary:
            meant = at(J, symbol.span)
        elif bare and name == "π":
            return at(PI, symbol.span)
        elif name == "e" and symbol.upper[:1] in self.imaginary and not symbol.index:
            return self._exponential(symbol)
        else:
            is_own = bare and name in self.told_apart and symbol.mark not in self.conjugate_marks
            mark = symbol.mark if is_own or symbol.mark in _NOT_PHASOR_MARKS else ""
            font = "" if symbol.font in self.plain_fonts else symbol.font
            real = is_angle or (name in REAL_LETTERS and name not in "αγ" and not symbol.mark)
            sort: Sort = "real" if real else "complex"
            label = symbol.index, symbol.upper, symbol.primes
            meant = Symbol(name, *label, mark, font, symbol.argument, sort, span=symbol.span)
            if not symbol.mark and not symbol.font and (name, symbol.index) in self.moduli:
                return Call(meant, "abs", span=symbol.span)
        if symbol.mark in self.conjugate_marks:
            return Call(meant, "conj", span=symbol.span)
        return meant

    def _exponential(self, symbol: Symbol) -> Node:

        letters = (Number(c) if c.isdigit() else self._symbol(Symbol(c)) for c in symbol.upper)
        return Power(EULER, juxtapose(*letters), span=symbol.span)


def angle_names(nodes: Iterable[Node]) -> frozenset[Name]:
    """The symbols that stand as angles in neutral trees."""
    found: set[Name] = set()
    for part in (part for node in nodes for part in walk(node)):
        angle = None
        if isinstance(part, Call) and part.function in TRIGONOMETRIC:
            angle = part.body
        elif isinstance(part, Polar):
            angle = part.second
        elif isinstance(part, Call) and part.function == "exp":
            angle = part.body if Symbol("j") in symbols(part.body) else None
        elif isinstance(part, Power) and isinstance(part.first, Symbol) and part.first.name == "e":
            angle = part.second if Symbol("j") in symbols(part.second) else None
        if angle is not None and not any(
            isinstance(inner, Call) and inner.function != "degrees" for inner in walk(angle)
        ):
            found |= {(_SAME_LETTER.get(s.name, s.name), s.index) for s in symbols(angle)}
    return frozenset(found - {("j", ""), ("i", ""), ("π", "")})


def with_determinants(node: Node) -> Node:
    """Read each square matrix between bars as a determinant."""

    def change(part: Node) -> Node:
        if isinstance(part, Matrix) and part.bracket == "|" and len(part.rows) == part.columns:
            return Call(replace(part, bracket="["), "det", span=part.span)
        if isinstance(part, Call) and part.function == "det":
            body = ungrouped(part.body)
            return body if isinstance(body, Call) and body.function == "det" else part
        return part

    return rewrite(node, change)


def has_bars(node: Node) -> bool:
    return any(isinstance(part, Matrix) and part.bracket == "|" for part in walk(node))
