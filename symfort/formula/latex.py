"""Prints a tree as LaTeX. Reading what was printed gives the same tree."""

import re
from dataclasses import replace
from functools import cache

from symfort.formula.alphabet import ACCENTS, GREEK_COMMAND, NAME_BRACKETS
from symfort.formula.applications import reading_of
from symfort.formula.build import factors, unsigned
from symfort.formula.notation import ODI, Notation
from symfort.formula.tree import (
    EULER,
    PI,
    Call,
    Condition,
    Constant,
    Derivative,
    Equation,
    Fraction,
    Group,
    Integral,
    J,
    Matrix,
    Negative,
    Node,
    Number,
    Opaque,
    Parallel,
    Polar,
    Power,
    Product,
    Quantity,
    Sum,
    Symbol,
    walk,
)
from symfort.support.escape import escape_tex

_CONSTANTS = {"j": "j", "e": "e", "pi": r"\pi", "infinity": r"\infty"}
_STYLES = {"bold": "mathbf", "script": "mathcal"}
_BRACKETS = {"(": ("(", ")"), "[": ("[", "]"), "{": (r"\{", r"\}"), "‖": (r"\|", r"\|")}
_ENVIRONMENTS = {"(": "pmatrix", "|": "vmatrix"}
_POSTFIXES = {"conj": "^*", "transpose": "^T", "hermitian": "^H", "degrees": r"^\circ"}
_KNOWN_TO_TEX = frozenset({"cos", "sin", "tan", "cot", "exp", "det", "ln", "arg", "arctan"})
_RELATIONS = {"≠": r"\neq", ">": ">", "≥": r"\geq"}
_MARK_OF_ACCENT = {accent: mark for mark, accent in ACCENTS.items()}
_NEVER_PHASORS = frozenset("PQRXKSkmnptxρλ")


def latex(node: Node, notation: Notation = ODI) -> str:
    return _Printer(notation).show(node)


def as_typed(node: Node, notation: Notation) -> Symbol:
    """The letter that the user typed for a node, with its mark and its font."""
    assert node.typed
    letter = node.body if isinstance(node, Call) else node
    if isinstance(letter, Constant):
        letter = Symbol(notation.operator if letter.name == "alpha" else letter.name)
    assert isinstance(letter, Symbol)
    return replace(letter, mark=node.typed[0], font=node.typed[1], typed=None)


@cache
def _word(text: str) -> str:
    """Letters for math mode. Whatever could be markup goes into escaped text."""
    if all(c in GREEK_COMMAND or (c.isascii() and (c.isalnum() or c in "+-(),./'")) for c in text):
        return "".join(f"\\{GREEK_COMMAND[c]} " if c in GREEK_COMMAND else c for c in text).strip()
    return _text(text)


def _text(text: str) -> str:
    return r"\text{" + escape_tex(re.sub(r"[^\w ,.()+\-/]|_", "", text)) + "}"


def _script(sign: str, text: str) -> str:
    return sign + (text if len(text) == 1 else f"{{{text}}}")


def _base_of(node: Node) -> Node:
    while isinstance(node, Power | Quantity | Polar) or (
        isinstance(node, Call) and node.function == "conj"
    ):
        node = node.children[0]
    return node


def _is_angle_fraction(exponent: Node) -> bool:
    """Whether this is like j2π/3, which reads better with a slash."""
    fraction = unsigned(exponent)
    if not isinstance(fraction, Fraction) or not isinstance(fraction.second, Number):
        return False
    return PI in factors(fraction.first) and all(
        isinstance(f, Constant | Number) for f in factors(fraction.first)
    )


def needs_dot(before: Node, after: Node) -> bool:
    """Whether two factors side by side would be misread."""
    first, second = _base_of(before), _base_of(after)
    if isinstance(second, Number) or (isinstance(after, Call) and after.function == "degrees"):
        return before != J
    if before == Number("1"):
        return True
    if isinstance(second, Fraction):
        is_scale = second.first == Number("1") and isinstance(first, Group | Symbol)
        return is_scale or isinstance(first, Number | Fraction)
    if isinstance(before, Call) and before.function in _KNOWN_TO_TEX:
        return not isinstance(after, Call)
    if isinstance(first, Symbol) and isinstance(second, Group):
        if second.bracket == "(" and reading_of(first, second.body).endswith("function"):
            return True
        return isinstance(second.body, Symbol | Number) and not isinstance(after, Call | Power)
    return isinstance(first, Constant) and first == second and first.name != "e"


class _Printer:
    def __init__(self, notation: Notation) -> None:
        self.notation = notation

    def show(self, node: Node) -> str:
        if node.typed:
            return self.symbol(as_typed(node, self.notation), may_mark=False)
        match node:
            case Number(digits=digits):
                return digits.replace(".", "{,}") if self.notation.decimal == "comma" else digits
            case Constant(name=name):
                return _CONSTANTS.get(name) or self.marked(_word(self.notation.operator), True)
            case Symbol():
                return self.symbol(node)
            case Sum(parts=parts):
                return self.show(parts[0]) + "".join(map(self.next_term, parts[1:]))
            case Product(parts=parts):
                return self.product(parts)
            case Negative(body=body):
                return "-" + self.show(body)
            case Group(body=body, bracket=bracket):
                return self.enclosed(body, *_BRACKETS[bracket])
            case Fraction(first=above, second=below):
                return rf"\frac{{{self.show(above)}}}{{{self.show(below)}}}"
            case Power(first=base, second=exponent) if base == EULER and _is_angle_fraction(
                exponent
            ):
                ratio = "/".join(map(self.show, unsigned(exponent).children))
                return f"e^{{{'-' * isinstance(exponent, Negative)}{ratio}}}"
            case Power(first=base, second=exponent):
                return self.base(base) + _script("^", self.show(exponent))
            case Call():
                return self.call(node)
            case Matrix():
                return self.matrix(node)
            case Polar(first=modulus, second=angle):
                turn = self.show(Group(angle) if isinstance(angle, Sum) else angle)
                turn = f"{{{turn}}}" if isinstance(angle, Negative) else turn
                return rf"{self.show(modulus)} \angle {turn}"
            case Derivative(first=body, second=variable):
                inner = self.show(body if isinstance(body, Symbol | Group) else Group(body))
                return rf"\frac{{\mathrm{{d}} {inner}}}{{{self.differential(variable)}}}"
            case Integral(parts=(body, variable, lower, upper)):
                inner = self.show(Group(body) if isinstance(body, Sum) else body)
                limits = f"_{{{self.show(lower)}}}^{{{self.show(upper)}}}"
                return rf"\int{limits} {inner} \, {self.differential(variable)}"
            case Parallel(parts=parts):
                return r" \parallel ".join(map(self.show, parts))
            case Quantity(body=body, unit=unit):
                return rf"{self.show(body)}\,{_unit(unit)}"
            case Equation(first=left, second=right):
                return f"{self.show(left)} = {self.show(right)}"
            case Condition(first=left, sign="∈" | "ℂ" as sign):
                return rf"{self.show(left)} \in \mathbb{{{'R' if sign == '∈' else 'C'}}}"
            case Condition(first=left, sign=sign, second=right):
                return f"{self.show(left)} {_RELATIONS[sign]} {self.show(right)}"
        assert isinstance(node, Opaque)
        return r"\dots"

    def differential(self, variable: Node) -> str:
        shown = self.show(Group(variable) if isinstance(variable, Product) else variable)
        return rf"\mathrm{{d}} {shown}"

    def next_term(self, term: Node) -> str:
        return (
            f" - {self.show(term.body)}" if isinstance(term, Negative) else f" + {self.show(term)}"
        )

    def base(self, base: Node) -> str:
        text = self.show(base)
        has_script = isinstance(base, Power) or (isinstance(base, Symbol) and base.upper)
        has_script = has_script or (isinstance(base, Call) and base.function in _POSTFIXES)
        return f"{{{text}}}" if has_script else text

    def product(self, parts: tuple[Node, ...]) -> str:
        text = ""
        for k, part in enumerate(parts):
            shown = self.show(part)
            if k and (needs_dot(parts[k - 1], part) or isinstance(part, Negative)):
                text += r" \cdot "
            elif k and not isinstance(parts[k - 1], Number):
                text += "" if parts[k - 1] == J and not shown[0].isalpha() else " "
            text += shown
        return text

    def enclosed(self, body: Node, opener: str, closer: str) -> str:
        if any(isinstance(part, Fraction | Matrix) for part in walk(body)):
            return rf"\left{opener} {self.show(body)} \right{closer}"
        return opener + self.show(body) + closer

    def marked(self, text: str, is_phasor: bool, is_impedance: bool = False) -> str:
        mark = self.notation.impedance if is_impedance else "phasor"
        mark = self.notation.phasor if mark == "phasor" else mark
        if not is_phasor or mark == "none":
            return text
        return rf"\{'boldsymbol' if mark == 'bold' else mark}{{{text}}}"

    def symbol(self, symbol: Symbol, may_mark: bool = True) -> str:
        text = _word(symbol.name)
        if inner_mark := _MARK_OF_ACCENT.get(symbol.name[-1]):
            text = rf"\{inner_mark}{{{_word(symbol.name[:-1])}}}"
        elif "_" in symbol.name:
            text = r"\_".join(map(_word, symbol.name.split("_")))
        if len(symbol.name) > 1 and symbol.name.isascii() and symbol.name.isalpha():
            text = rf"\mathrm{{{text}}}"
        brackets = NAME_BRACKETS.get(symbol.font)
        for style in ("" if brackets else symbol.font, symbol.mark):
            text = rf"\{_STYLES.get(style, style)}{{{text}}}" if style else text
        plain = symbol.sort == "complex" and not (symbol.mark or symbol.font or symbol.argument)
        is_phasor = may_mark and plain and symbol.name not in _NEVER_PHASORS
        text = self.marked(text, is_phasor, symbol.name in ("Z", "Y", "z", "y"))
        text += "'" * symbol.primes
        upper = _script("^", _word(symbol.upper)) if symbol.upper else ""
        index = _script("_", _word(symbol.index)) if symbol.index else ""
        text += upper + index if symbol.primes else index + upper
        text += f"({_word(symbol.argument)})" if symbol.argument else ""
        return text.join(_BRACKETS[brackets]) if brackets else text

    def call(self, node: Call) -> str:
        function, body = node.function, node.body
        if function == "conj" and self.notation.conjugate != "star":
            inner = body.body if isinstance(body, Group) and isinstance(body.body, Sum) else body
            if isinstance(inner, Symbol | Constant) or self.notation.conjugate == "bar":
                command = r"\overline" if self.notation.conjugate == "bar" else r"\check"
                return f"{command}{{{self.show(inner)}}}"
        if function in _POSTFIXES:
            primed = isinstance(body, Symbol) and body.primes
            return (f"{{{self.show(body)}}}" if primed else self.base(body)) + _POSTFIXES[function]
        if function == "sqrt":
            return rf"\sqrt{{{self.show(body)}}}"
        if function == "abs":
            return rf"\left| {self.show(body)} \right|"
        name = function.capitalize() if function in ("re", "im") else function.split()[0]
        command = "\\" + name if name in _KNOWN_TO_TEX else rf"\mathrm{{{name}}}"
        if isinstance(body, Matrix) or (isinstance(body, Symbol) and body.name in GREEK_COMMAND):
            return f"{command} {self.show(body)}"
        return command + self.enclosed(body, "(", ")")

    def matrix(self, matrix: Matrix) -> str:
        if matrix.bracket == ",":
            return r"\left( " + r",\ ".join(map(self.show, matrix.parts)) + r" \right)"
        name = _ENVIRONMENTS.get(matrix.bracket, "bmatrix")
        rows = r" \\ ".join(" & ".join(map(self.show, row)) for row in matrix.rows)
        return rf"\begin{{{name}}} {rows} \end{{{name}}}"


def _unit(unit: str) -> str:
    signs = {
        "Ω": r"\Omega ", "%": r"\%", "μ": r"\mu ", "·": r"\cdot ", "°": r"^\circ ", "℧": r"\mho ",
        "²": "^2", "³": "^3", "⁴": "^4", "⁻¹": "^{-1}", "⁻²": "^{-2}", "⁻³": "^{-3}", "⁻⁴": "^{-4}",
    }  # fmt: skip
    pieces = re.split(f"({'|'.join(signs)})", unit)
    return "".join(signs.get(piece) or _text(piece) for piece in pieces if piece).strip()
