"""Prints a tree as Unicode text, for the terminal."""

import itertools
from string import ascii_lowercase, ascii_uppercase

from symfort.formula.alphabet import ACCENTS, NAME_BRACKETS
from symfort.formula.latex import as_typed, needs_dot
from symfort.formula.notation import ODI, Notation
from symfort.formula.tree import (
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
    Parallel,
    Polar,
    Power,
    Product,
    Quantity,
    Sum,
    Symbol,
)
from symfort.support.escape import printable

_ABOVE = dict(zip("0123456789+-−()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁽⁾", strict=True))
_BELOW = dict(zip("0123456789+-()", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎", strict=True))
_CONSTANTS = {"j": "j", "e": "e", "pi": "π", "infinity": "∞"}
_POSTFIXES = {"conj": "*", "transpose": "ᵀ", "hermitian": "ᴴ", "degrees": "°"}
_CLOSERS = {"(": ")", "[": "]", "{": "}", "‖": "‖"}
_BOLD = {ord(c): ord("𝐀") + k for k, c in enumerate(ascii_uppercase + ascii_lowercase)}
_WALLS = ("⎡⎤", "⎢⎥", "⎣⎦")


def plain(node: Node, notation: Notation = ODI) -> str:
    """One line. A matrix has semicolons between its rows."""
    return printable(_Printer(notation, None).show(node))


def plain_lines(node: Node, notation: Notation = ODI, before: str = "") -> list[str]:
    """As many lines as the tallest matrix has rows."""
    matrices: list[list[str]] = []
    pieces = (before + _Printer(notation, matrices).show(node)).split("\0")
    height = max((len(rows) for rows in matrices), default=1)
    blocks = [[pieces[0]]]
    for rows, piece in zip(matrices, pieces[1:], strict=True):
        blocks += [rows, [piece]]
    lines = [""] * height
    for block in blocks:
        top = (height - len(block)) // 2
        for k in range(height):
            lines[k] += block[k - top] if 0 <= k - top < len(block) else " " * len(block[0])
    return [printable(line).rstrip() for line in lines]


def _script(sign: str, table: dict[str, str], text: str) -> str:
    if all(character in table for character in text):
        return "".join(table[character] for character in text)
    return sign + (text if sign == "_" or len(text) == 1 else f"({text})")


def _symbol(symbol: Symbol) -> str:
    text = symbol.name
    if symbol.font == "bold":
        text = text.translate(_BOLD)
    text += ACCENTS.get(symbol.mark, "") + "′" * symbol.primes
    text += _script("_", _BELOW, symbol.index) + _script("^", _ABOVE, symbol.upper)
    text += f"({symbol.argument})" if symbol.argument else ""
    opener = NAME_BRACKETS.get(symbol.font)
    return opener + text + _CLOSERS[opener] if opener else text


class _Printer:
    def __init__(self, notation: Notation, matrices: list[list[str]] | None) -> None:
        self.notation = notation
        self.matrices = matrices

    def show(self, node: Node) -> str:
        match as_typed(node, self.notation) if node.typed else node:
            case Number(digits=digits):
                return digits.replace(".", ",") if self.notation.decimal == "comma" else digits
            case Constant(name=name):
                return _CONSTANTS.get(name, self.notation.operator)
            case Symbol() as symbol:
                return _symbol(symbol)
            case Sum(parts=parts):
                later = (
                    f" − {self.show(p.body)}" if isinstance(p, Negative) else f" + {self.show(p)}"
                    for p in parts[1:]
                )
                return self.show(parts[0]) + "".join(later)
            case Product(parts=parts):
                return self.product(parts)
            case Negative(body=body):
                return "−" + self.show(body)
            case Group(body=body, bracket=bracket):
                return bracket + self.show(body) + _CLOSERS[bracket]
            case Fraction(first=above, second=below):
                top = self.tight(above, Sum, Fraction, Polar, Parallel)
                return (
                    f"{top}/{self.tight(below, Sum, Product, Fraction, Polar, Parallel, Negative)}"
                )
            case Power(first=base, second=exponent):
                return self.show(base) + _script("^", _ABOVE, self.show(exponent))
            case Call() as call:
                return self.call(call)
            case Matrix() as matrix:
                return self.matrix(matrix)
            case Polar(first=modulus, second=angle):
                return f"{self.show(modulus)}∠{self.tight(angle, Sum)}"
            case Derivative(first=body, second=variable):
                return f"d({self.show(body)})/d{self.tight(variable, Product)}"
            case Integral(parts=(body, variable, lower, upper)):
                limits = f"[{self.show(lower)}, {self.show(upper)}]"
                return f"∫{limits} {self.tight(body, Sum)} d{self.tight(variable, Product)}"
            case Parallel(parts=parts):
                return " ∥ ".join(map(self.show, parts))
            case Quantity(body=body, unit=unit):
                return f"{self.show(body)} {unit}"
            case Equation(first=left, second=right):
                return f"{self.show(left)} = {self.show(right)}"
            case Condition(first=left, sign="∈" | "ℂ" as sign):
                return f"{self.show(left)} ∈ {'ℝ' if sign == '∈' else sign}"
            case Condition(first=left, sign=sign, second=right):
                return f"{self.show(left)} {sign} {self.show(right)}"
        return "…"

    def tight(self, node: Node, *loose: type[Node]) -> str:
        return f"({self.show(node)})" if isinstance(node, loose) else self.show(node)

    def product(self, parts: tuple[Node, ...]) -> str:
        text = self.tight(parts[0], Fraction)
        for before, part in itertools.pairwise(parts):
            if needs_dot(before, part):
                text += "·"
            elif (
                not (isinstance(before, Number) or before == J)
                or isinstance(part, Matrix)
                or getattr(part, "function", "") in ("sin", "cos")
            ):
                text += " "
            text += self.tight(part, Fraction, Negative)
        return text

    def call(self, node: Call) -> str:
        if node.function in _POSTFIXES:
            return self.show(node.body) + _POSTFIXES[node.function]
        if node.function == "abs":
            return f"|{self.show(node.body)}|"
        if node.function == "sqrt":
            return "√" + self.tight(node.body, Sum, Product, Fraction, Negative, Power)
        name = node.function.capitalize() if node.function in ("re", "im") else node.function
        body = self.show(node.body)
        return f"{name} {body}" if isinstance(node.body, Matrix | Symbol) else f"{name}({body})"

    def matrix(self, matrix: Matrix) -> str:
        inline = _Printer(self.notation, None)
        rows = [[inline.show(entry) for entry in row] for row in matrix.rows]
        if matrix.bracket == ",":
            return f"({', '.join(rows[0])})"
        if self.matrices is None or len(rows) == 1:
            return "[" + "; ".join(", ".join(row) for row in rows) + "]"
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = []
        for k, row in enumerate(rows):
            walls = "││" if matrix.bracket == "|" else _WALLS[(k > 0) + (k == len(rows) - 1)]
            cells = "  ".join(cell.center(width) for cell, width in zip(row, widths, strict=True))
            lines.append(walls[0] + cells + walls[1])
        self.matrices.append(lines)
        return "\0"
