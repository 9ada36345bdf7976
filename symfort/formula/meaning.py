"""The second pass of reading: which letter is the operator, and what a mark on a letter means."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from symfort.formula import build
from symfort.formula.alphabet import NAME_BRACKETS, TRIGONOMETRIC
from symfort.formula.angles import with_angle_units
from symfort.formula.tree import (
    ALPHA,
    EULER,
    ONE,
    PI,
    ZERO,
    Call,
    Constant,
    Equation,
    Group,
    J,
    Matrix,
    Node,
    Number,
    Opaque,
    Polar,
    Power,
    Product,
    Symbol,
    at,
    has_entries,
    map_children,
    rewrite,
    symbols,
    ungrouped,
    walk,
)

Name = tuple[str, str]  # a letter and its index
BOLD = "bold"
_SAME_LETTER = {"ϕ": "φ", "ϑ": "θ"}
_SAMPLES = frozenset(Group(Symbol(letter), "[") for letter in "nkm")  # x[n] names no matrix
_FONT_OF = {bracket: font for font, bracket in NAME_BRACKETS.items()}


def mark_of(symbol: Symbol) -> str:
    """Bold type counts as a mark."""
    return symbol.mark or (BOLD if symbol.font == BOLD else "")


def is_barred(node: Node) -> bool:
    return isinstance(node, Group) and node.bracket == "‖"


def is_bare(symbol: Symbol) -> bool:
    return not (symbol.index or symbol.upper or symbol.primes or symbol.argument)


@dataclass(frozen=True)
class Meaning:
    """What the letters and marks of a text mean. A mark that is not named makes another quantity.

    `plain_marks` mean nothing. `phasors` has the mark of each letter that may lose it by chance,
    and `moduli` that of each quantity whose bare letter is its modulus. A letter in bold type that
    is none of these, or one in square brackets, keeps the font `bold`: it names a matrix.
    """

    operators: frozenset[str] = frozenset("aα")
    imaginary: frozenset[str] = frozenset("j")
    conjugate_marks: frozenset[str] = frozenset({"check"})
    plain_marks: frozenset[str] = frozenset()
    phasors: Mapping[str, str] = field(default_factory=dict)
    moduli: Mapping[Name, str] = field(default_factory=dict)
    matrices: frozenset[Name] = frozenset()  # plain letters that name one, as the A of [AB]
    barred: frozenset[str] = frozenset()  # the letters that name one in double bars, as in ‖i‖
    digit_labels: frozenset[str] = frozenset()  # the letters on which ¹ and ² name sequences
    dependent: frozenset[tuple[Name, Name]] = frozenset()  # the first is defined by the second
    in_degrees: bool = False  # even in a formula whose bare angles are all small

    def apply(self, node: Node) -> Node:
        return with_angle_units(self._meant(node), self.in_degrees)

    def _meant(self, node: Node) -> Node:
        if isinstance(node, Symbol):
            return self._symbol(node)
        if isinstance(node, Equation):
            node = _with_arguments(node)
        if isinstance(node, Group) and (name := self._named(node)):
            return name
        if isinstance(node, Group) and (inner := self._with_own_bars(node)):
            return Group(self._meant(inner), span=node.span)
        if isinstance(node, Group) and self._is_norm(node):
            return Call(self._meant(node.body), "abs", span=node.span)
        if isinstance(node, Power) and isinstance(base := node.first, Symbol):
            exponent = node.second
            if base.name == "e" and not base.index and _is_exponent(exponent):
                return Power(at(EULER, base.span), self._meant(exponent), span=node.span)
            is_zero_sequence = base.name == "i" and "i" not in self.imaginary and exponent == ZERO
            if is_zero_sequence or (
                base.name in self.digit_labels and exponent in (ONE, Number("2"))
            ):
                assert isinstance(exponent, Number)
                return self._symbol(replace(base, upper=exponent.digits, span=node.span))
        if isinstance(node, Product) and not _SAMPLES.isdisjoint(node.parts[1:]):
            return map_children(node, lambda part: part if part in _SAMPLES else self._meant(part))
        node = map_children(node, self._meant)
        if isinstance(node, Power) and _may_be_a_label(node):
            return Opaque("a superscript that may be a power or a sequence", span=node.span)
        if isinstance(node, Call) and node.function == "exp":
            return Power(EULER, node.body, span=node.span)
        return node

    def _with_own_bars(self, group: Group) -> Node | None:
        """‖A + B‖ as ‖A‖ + ‖B‖, where these name matrices."""

        def change(part: Node) -> Node:
            is_name = isinstance(part, Symbol) and part.name in self.barred
            return Group(part, "‖", span=part.span) if is_name else part

        if group.bracket != "‖" or not self.barred or any(map(is_barred, walk(group.body))):
            return None
        inner = rewrite(group.body, change)
        return None if inner == group.body else inner

    def _is_norm(self, group: Group) -> bool:
        """Double bars that hold no matrix are a modulus."""
        if group.bracket != "‖" or has_entries(group):
            return False
        return all((s.name, s.index) not in self.matrices for s in symbols(group))

    def _named(self, group: Group) -> Node | None:
        """[Z], ‖Z‖ and [Z⁻¹] hold the name of a matrix."""
        font, name = _FONT_OF.get(group.bracket), group.body
        while isinstance(name, Power) or getattr(name, "function", "") in build.POSTFIX:
            name = name.children[0]
        if font and group.body == ONE:
            return Symbol("1", font=BOLD, span=group.span, typed=("", font))
        if not font or not isinstance(name, Symbol):
            return None
        is_known = font == "bars" and name.name in self.barred
        if font == "bars" and name.name.islower() and not is_known:
            return None
        is_constant = isinstance(self._symbol(name), Constant) or name.name == "e"
        is_constant &= not is_known
        if is_constant and (name is not group.body or name.name in "jπ"):
            return None
        mark = "" if name.mark in self.plain_marks | self.conjugate_marks else name.mark
        span = group.span if name is group.body else name.span
        kind = BOLD if name.font in ("", BOLD) else f"{BOLD} {name.font}"
        named: Node = replace(name, mark=mark, font=kind, span=span, typed=(name.mark, font))
        if name.mark in self.conjugate_marks:
            named = Call(named, "conj", span=span, typed=(name.mark, font))

        def put(part: Node) -> Node:
            rest = map(self._meant, part.children[1:])
            return named if part is name else part.rebuilt([put(part.children[0]), *rest])

        return put(group.body)

    def _symbol(self, symbol: Symbol) -> Node:
        name, mark = _SAME_LETTER.get(symbol.name, symbol.name), mark_of(symbol)
        span, typed = symbol.span, (symbol.mark, symbol.font)
        if symbol.mark in self.conjugate_marks:
            return Call(self._symbol(replace(symbol, mark="")), "conj", span=span, typed=typed)
        if is_bare(symbol) and (name in self.operators or name in self.imaginary or name == "π"):
            constant = PI if name == "π" else ALPHA if name in self.operators else J
            return Constant(constant.name, span=span, typed=typed if mark else None)
        if name == "e" and symbol.upper[:1] in self.imaginary and not symbol.index:
            letters = (Number(c) if c.isdigit() else self._symbol(Symbol(c)) for c in symbol.upper)
            return Power(EULER, build.juxtapose(*letters), span=span)
        if name != symbol.name:
            symbol = replace(symbol, name=name)
        if (name, symbol.index) in self.matrices and not symbol.font:
            kept = "" if mark in self.plain_marks else mark
            return replace(symbol, mark=kept, font=BOLD, typed=typed)
        if not mark and (meant := self.moduli.get((name, symbol.index))):
            return Call(self._marked(symbol, meant, None), "abs", span=span, typed=typed)
        meant = mark or self.phasors.get(name, "")
        if meant == mark and not {mark, symbol.font} & self.plain_marks:
            return symbol
        return self._marked(symbol, meant, typed)

    def _marked(self, symbol: Symbol, mark: str, typed: tuple[str, str] | None) -> Symbol:
        font = "" if symbol.font in self.plain_marks else symbol.font
        if mark in self.plain_marks:
            shown = ("", BOLD) if mark == BOLD else (mark, symbol.font)
            return replace(symbol, mark="", font=font, typed=typed or shown)
        return replace(symbol, mark=mark, font=font, typed=typed)


def _with_arguments(equation: Equation) -> Node:
    """In ∠(−1) = 180° the angle sign takes an argument, since no phasor equals an angle."""

    def has_degrees(node: Node) -> bool:
        return any(isinstance(part, Call) and part.function == "degrees" for part in walk(node))

    left, right = equation.children
    is_lone_sign = isinstance(left, Polar) and left.first == ONE and left.first.span is None
    is_angle = getattr(build.unsigned(right), "function", "") == "degrees"
    if not is_lone_sign or not is_angle or has_degrees(left):
        return equation
    return equation.rebuilt([Call(ungrouped(left.children[1]), "arg", span=left.span), right])


def _may_be_a_label(power: Power) -> bool:
    """As in [Z]⁰ and [A]⁽¹⁾."""
    name, exponent = power.children
    if not (isinstance(name, Symbol) and name.font.startswith(BOLD)):
        return False
    is_bracketed = isinstance(exponent, Group) and isinstance(exponent.body, Number)
    return is_bracketed or (exponent == ZERO and name.name.upper() in "VUIEZYRX")


def _is_exponent(exponent: Node) -> bool:
    return bool(symbols(exponent)) or not isinstance(exponent, Number) or exponent.digits == "0"


def angles_in(node: Node) -> Iterator[Node]:
    """What stands as an angle, in a neutral tree or a meant one."""
    for part in walk(node):
        if isinstance(part, Call) and part.function in TRIGONOMETRIC:
            yield part.body
        elif isinstance(part, Polar):
            yield part.second
        elif getattr(part, "function", "") == "exp" or (
            isinstance(part, Power) and part.first in (EULER, Symbol("e"))
        ):
            for term in build.terms(ungrouped(part.children[-1])):
                if not {J, Symbol("j"), Symbol("i")}.isdisjoint(walk(term)):
                    yield term


def angle_letters(nodes: Iterable[Node]) -> set[str]:
    """The bare letters that stand as angles in neutral trees, and so are not the operator."""
    angles = (angle for node in nodes for angle in angles_in(node))
    plain = (
        a for a in angles if all(getattr(p, "function", "degrees") == "degrees" for p in walk(a))
    )
    return {symbol.name for angle in plain for symbol in symbols(angle) if is_bare(symbol)}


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
