"""The grammar of one side of an equation. It gives neutral syntax: every letter is a symbol.

It consumes all of its input, or reports where it stopped.
"""

from collections.abc import Callable
from dataclasses import replace

from symfort.formula import decorate
from symfort.formula.alphabet import ANGLE_LETTERS, FONTS, FUNCTIONS, MARKS
from symfort.formula.cursor import Cursor
from symfort.formula.tidy import GAP, ROW
from symfort.formula.tokens import WIDE, Token, argument, closing, optional
from symfort.formula.tree import (
    INFINITY,
    ONE,
    Call,
    Fraction,
    Group,
    Matrix,
    Negative,
    Node,
    Number,
    Opaque,
    Parallel,
    Polar,
    Power,
    Quantity,
    Sum,
    Symbol,
    at,
    symbols,
    ungrouped,
    walk,
)
from symfort.formula.unit_reader import take_unit
from symfort.support import limits
from symfort.support.errors import ReadError

_BRACKETS = {"(": ")", "[": "]", r"\{": r"\}", "⟦": "⟧", "⟪": "⟫", "|": "|", "‖": "‖"}
_STOPS = frozenset({"", "+", "-", "±", "∓", ")", "]", "}", r"\}", "⟧", "⟫", ",", ";", "&", ROW})
_STOPS |= {"∥", r"\over", r"\rangle"}
_MATRIX_BRACKETS = {"pmatrix": "(", "vmatrix": "|", "bmatrix": "[", "Vmatrix": "[", "Bmatrix": "["}
_CALCULUS = dict.fromkeys((r"\int", r"\oint"), "an integral") | {r"\lim": "a limit"}
_CALCULUS |= {r"\partial": "a derivative", r"\nabla": "a derivative", r"\prod": "a product sign"}
_OTHER_PRODUCTS = frozenset({r"\wedge", r"\otimes", r"\odot", r"\circ", r"\oplus"})


class Parser(Cursor):
    """`ambiguous` is set where people would read the same signs in two ways."""

    def __init__(self, tokens: list[Token], decimal_comma: bool = True, depth: int = 0) -> None:
        super().__init__(tokens, decimal_comma)
        self.depth = depth
        self.ambiguous = False
        self.bracket = ""
        self.in_list = False

    def whole(self) -> Node:
        node = self.sum()
        if self.position < len(self.tokens):
            raise self.unexpected()
        return node

    def apart(self, tokens: list[Token], place: Token) -> Node:
        """Read an argument that has been cut out."""
        if not tokens:
            raise ReadError("an argument is empty", place.start)
        inner = Parser(tokens, self.decimal_comma, self.depth + 1)
        node = inner.whole()
        self.ambiguous |= inner.ambiguous
        return node

    def raw_argument(self) -> list[Token]:
        if self.sign() in MARKS or self.sign() in FONTS:
            start = self.position
            while self.sign() in MARKS or self.sign() in FONTS:
                self.position += 1
            _, self.position = argument(self.tokens, self.position)
            return self.tokens[start : self.position]
        found, self.position = argument(self.tokens, self.position)
        return found

    def argument(self) -> Node:
        place = self.token()
        if place.text == r"\sqrt":
            return self.atom()
        return self.apart(self.raw_argument(), place)

    def sum(self) -> Node:
        start = self.position
        terms = [self.signed(self.parallel)]
        while self.sign() in ("+", "-", "±", "∓"):
            terms.append(self.signed(self.parallel))
        node = terms[0] if len(terms) == 1 else decorate.sum_of(terms, self.span(start))
        if self.accept(r"\over"):
            return Fraction(node, self.sum(), span=self.span(start))
        return node

    def signed(self, read: Callable[[], Node]) -> Node:
        start = self.position
        sign = self.take().text if self.sign() in ("+", "-", "±", "∓") else "+"
        if self.position > start and self.accept("-"):
            sign = {"+": "-", "-": "+"}.get(sign, sign)
        node = read()
        if sign == "+":
            return node
        return Negative(node, span=self.span(start)) if sign == "-" else Opaque("a ± sign")

    def parallel(self) -> Node:
        start = self.position
        parts = [self.product()]
        while length := self.parallel_sign():
            self.position += length
            parts.append(self.product())
        return parts[0] if len(parts) == 1 else Parallel(tuple(parts), span=self.span(start))

    def parallel_sign(self) -> int:
        """The number of tokens in a sign of parallel connection, if one comes next."""
        if self.sign() == "∥":
            return 1
        length = 2 if (self.sign(), self.sign(1)) == ("|", "|") else int(self.sign() == "‖")
        if not length or self.bracket in ("|", "‖") or self.sign(-1) in ("|", "‖", "·"):
            return 0
        letters = (t.text for t in self.tokens[self.position :] if t.text.isalnum())
        first = next(letters, "")
        return length if first in "ZXRzxj" or first.isdigit() else 0

    def product(self) -> Node:
        start = self.position
        parts: list[Node] = []
        self.add_factor(parts)
        while True:
            sign = self.sign()
            if sign in _STOPS or sign.startswith(r"\end{") or self.ends_here():
                return decorate.product_of(parts, self.span(start))
            if sign == "/":
                self.position += 1
                parts = self.quotient(decorate.product_of(parts, None), start)
            elif sign in ("·", "*") or sign in _OTHER_PRODUCTS:
                self.position += 1
                parts.append(self.signed(self.measured))
                if sign in _OTHER_PRODUCTS:
                    parts = [Opaque(f"the product {sign}")]
            elif sign == GAP:
                self.position += 1
            else:
                self.add_factor(parts)

    def ends_here(self) -> bool:
        if self.sign() == self.bracket and self.bracket in ("|", "‖"):
            return True
        return bool(self.parallel_sign()) or (self.bracket == "[]" and self.token().gap == WIDE)

    def add_factor(self, parts: list[Node]) -> None:
        start = self.position
        is_turned = len(parts) > 1 and decorate.is_imaginary_unit(parts[-1])  # as in 20j mΩ
        unit = take_unit(self, parts[-1 - is_turned]) if parts else None
        if unit is None:
            if parts and self.at_digit() and isinstance(parts[-1], Number):
                raise ReadError("two numbers stand side by side", self.token().start)
            parts.append(self.polar())
            return
        first = len(parts)
        while (
            first
            and (
                decorate.is_numeric(parts[first - 1])
                or decorate.is_imaginary_unit(parts[first - 1])
            )
            and not isinstance(parts[first - 1], Quantity)
        ):
            first -= 1
        if any(map(decorate.is_numeric, parts[first:])):  # after symbols a unit is only a remark
            value = decorate.product_of(parts[first:], None)
            span = ((parts[first].span or self.span(start))[0], self.span(start)[1])
            parts[first:] = [Quantity(value, unit, span=span)]
        if self.sign() in ("∠", r"\phase"):
            parts[-1] = self.with_angle(parts[-1], start)

    def measured(self) -> Node:
        """One factor and its unit."""
        parts = [self.polar()]
        mark = self.position
        if take_unit(self, parts[0]) is not None:
            self.position = mark
            self.add_factor(parts)
        return parts[0]

    def quotient(self, numerator: Node, start: int) -> list[Node]:
        """What follows a slash: `2/3 π` is (2/3)π, and `1/jωC` is 1/(jωC)."""
        has_angle = any(isinstance(part, Polar) for part in walk(numerator))
        below = [self.signed(self.measured if has_angle else self.unturned)]
        plain_ratio = decorate.is_numeric(numerator) and decorate.is_plain_number(below[0])
        while not plain_ratio and self.juxtaposed() and not isinstance(below[0], Group):
            count = len(below)
            self.add_factor(below)
            self.ambiguous |= len(below) > count and not decorate.is_imaginary_unit(below[0])
        node: Node = Fraction(numerator, decorate.product_of(below, None), span=self.span(start))
        if self.sign() in ("∠", r"\phase"):
            self.ambiguous = True
            node = self.with_angle(node, start)
        self.ambiguous |= self.sign() == "·" or (
            self.juxtaposed() and self.sign().isalpha() and self.sign() != "π"
        )
        return [node]

    def unturned(self) -> Node:
        mark = self.position
        node = self.scripted()
        if self.sign() in ("∠", r"\phase") and not isinstance(node, Number):
            return node
        self.position = mark
        node = self.measured()
        self.ambiguous |= isinstance(node, Polar)
        return node

    def juxtaposed(self) -> bool:
        sign = self.sign()
        if (
            sign in _STOPS
            or sign in ("/", "·", "*", "∠", r"\phase", GAP)
            or sign in _OTHER_PRODUCTS
        ):
            return False
        return not sign.startswith(r"\end{") and not self.ends_here()

    def polar(self) -> Node:
        start = self.position
        if self.sign() == "∠" and decorate.names_phasor(self.tokens[start + 1 : start + 6]):
            self.position += 1
            return Call(self.scripted(), "arg", span=self.span(start))
        node = ONE if self.sign() in ("∠", r"\phase") else self.scripted()
        return self.with_angle(node, start) if self.sign() in ("∠", r"\phase") else node

    def with_angle(self, modulus: Node, start: int) -> Node:
        if self.take().text == r"\phase":
            angle = self.argument()
        else:
            first = self.position
            terms = [self.signed(self.angle)]
            while self.sign() in ("+", "-") and self.degrees_follow():
                terms.append(self.signed(self.angle))
            angle = terms[0] if len(terms) == 1 else Sum(tuple(terms), span=self.span(first))
        if self.token().text == "rad":
            self.position += 1
            angle = Quantity(angle, "rad", span=angle.span)
        return Polar(modulus, angle, span=self.span(start))

    def degrees_follow(self) -> bool:
        ahead = 1
        while self.at_digit(ahead) or self.sign(ahead) in (".", ",", "{", "}", "^"):
            ahead += 1
        return self.sign(ahead) in ("°", r"\circ")

    def angle(self) -> Node:
        """The short argument of a function or an angle sign: `2π/3`, `ωt`, `30°`."""
        start = self.position
        parts = [self.scripted()]
        while not isinstance(parts[0], Group | Call) and (
            self.sign() in ("π", "ω", "t")
            or (self.sign() in ANGLE_LETTERS and isinstance(parts[-1], Number))
        ):
            parts.append(self.scripted())
        node = decorate.product_of(parts, self.span(start))
        if self.sign() == "/" and self.at_digit(1) and any(s.name == "π" for s in symbols(node)):
            self.position += 1
            return Fraction(node, self.number(self.in_list), span=self.span(start))
        return node

    def scripted(self) -> Node:
        start = self.position
        self.depth += 1
        if self.depth > limits.NESTING:
            raise ReadError(f"nested past the limit of {limits.NESTING}", self.token().start)
        node = self.atom()
        uppers: list[list[Token]] = []
        while (sign := self.sign()) in ("_", "^", "'", "°"):
            place = self.take()
            script = self.script() if sign in "_^" else [place]
            if sign == "_":
                node = decorate.with_index(node, script, self.span(start))
            else:
                uppers.append(script)
            if len(uppers) > limits.NESTING:
                raise ReadError("too many superscripts", place.start)
        for script in uppers:
            node = decorate.with_superscript(node, script, self.apart, self.span(start))
        if isinstance(node, Symbol) and self.sign() == "(" and self.sign(2) == ")":
            if self.sign(1) in ("t", "s", "ω") or (
                self.sign(1) == "0" and node.name.islower() and node.name not in "aα"
            ):
                node = replace(node, argument=self.sign(1))
                self.position += 3
                node = at(node, self.span(start))
        self.depth -= 1
        return node

    def script(self) -> list[Token]:
        if self.sign() == "-" and self.at_digit(1) and not self.token(1).gap:
            raise ReadError("a negative exponent needs braces", self.token().start)
        bare_digit = self.at_digit()
        script = self.raw_argument()
        if bare_digit and self.at_digit() and not self.token().gap:
            raise ReadError("a script of several digits needs braces", self.token().start)
        return script

    def atom(self) -> Node:
        start, token = self.position, self.token()
        sign = self.sign()
        if token.kind:
            self.position += 1
            if token.text in FUNCTIONS:
                return self.function(FUNCTIONS[token.text], start)
            return Symbol(token.text, span=self.span(start))
        if self.at_digit() or sign == ".":
            return self.number(self.in_list)
        if len(sign) == 1 and sign.isalpha():
            return self.name()
        if sign in _BRACKETS:
            return self.bracketed()
        if sign == "{":
            node = self.argument()
            return (
                Group(node, span=self.span(start))
                if isinstance(node, Sum | Negative) and self.sign() in ("^", "_")
                else node
            )
        if sign.startswith(r"\begin{"):
            return self.matrix()
        return self.command()

    def name(self) -> Node:
        start = self.position
        if function := self.bare_function():
            self.position += len(function)
            return self.function(FUNCTIONS[function], start)
        word = self.word() or self.sign()
        self.position += len(word)
        if word == "Δ" and (self.sign().isalpha() or self.sign() in MARKS or self.sign() in FONTS):
            changed = self.atom()
            if isinstance(changed, Symbol):
                return replace(changed, name="Δ" + changed.name, span=self.span(start))
            return Opaque("a difference sign")
        glued = word.isupper() and word.isascii() and self.at_digit() and not self.token().gap
        return Symbol(word, self.digits() if glued else "", span=self.span(start))

    def command(self) -> Node:
        start, sign = self.position, self.sign()
        self.position += 1
        if sign == r"\frac":
            return decorate.fraction_of(self.argument(), self.argument(), self.span(start))
        if sign == r"\sqrt":
            degree, self.position = optional(self.tokens, self.position)
            body = ungrouped(self.bracketed()) if self.sign() == "(" else self.argument()
            if degree:
                root = Fraction(ONE, self.apart(degree, degree[0]))
                return Power(Group(body), root, span=self.span(start))
            return Call(body, "sqrt", span=self.span(start))
        if sign in MARKS or sign in FONTS:
            return decorate.with_style(self.argument(), sign, self.span(start))
        if sign == r"\sum":
            return self.summation(start)
        if sign in _CALCULUS:
            self.position = len(self.tokens) if not self.bracket else self.position
            return Opaque(_CALCULUS[sign], span=self.span(start))
        if sign == "%":
            return Opaque("a name with a per cent sign", span=self.span(start))
        if sign in ("∞", "…"):
            return at(INFINITY if sign == "∞" else Opaque("an ellipsis"), self.span(start))
        self.position = start
        raise self.unexpected()

    def function(self, name: str, start: int) -> Node:
        exponent = None
        while self.sign() in ("^", "_"):
            if self.take().text == "^":
                exponent = self.argument()
            else:
                self.raw_argument()
                name = "log with a base" if name == "log" else name
        if self.sign() in _BRACKETS or self.sign().startswith(r"\begin{"):
            body = self.atom()
            of_names = "‖[" if name in ("det", "adj", "trace") else "‖"
            body = body.body if isinstance(body, Group) and body.bracket not in of_names else body
        else:
            body = self.signed(self.angle)
        return decorate.call_of(name, body, exponent, self.span(start))

    def summation(self, start: int) -> Node:
        scripts: dict[str, list[Token]] = {}
        while self.sign() in ("_", "^"):
            sign = self.take().text
            scripts[sign] = self.raw_argument()
        return decorate.summed(
            self.product(), scripts.get("_", []), scripts.get("^", []), self.span(start)
        )

    def bracketed(self) -> Node:
        start, opener = self.position, self.take()
        outer = self.bracket, self.in_list
        self.bracket, self.in_list = opener.text, False
        if opener.text in ("(", "[", r"\{"):
            inside = self.tokens[
                start + 1 : closing(self.tokens, start, opener.text, _BRACKETS[opener.text])
            ]
            self.in_list = decorate.is_list(inside)
            if opener.text == "[" and decorate.is_spaced_row(inside):
                self.bracket = "[]"
        items = [self.sum()]
        while (
            self.accept(",")
            or self.accept(";")
            or (self.bracket == "[]" and self.sign() not in ("]", ""))
        ):
            items.append(self.sum())
        self.expect(_BRACKETS[opener.text], opener)
        self.bracket, self.in_list = outer
        return decorate.enclosed(items, opener.text, self.span(start))

    def matrix(self) -> Node:
        start, opener = self.position, self.take()
        name = opener.text[7:-1]
        end = closing(self.tokens, start, opener.text, rf"\end{{{name}}}")
        if name in ("array", "subarray"):
            self.raw_argument()
        elif self.sign() == "[" and self.sign(1) in ("l", "c", "r") and self.sign(2) == "]":
            self.position += 3
        cells = decorate.cells(self.tokens[self.position : end])
        self.position = end + 1
        if "cases" in name:
            return Opaque("a distinction of cases", span=self.span(start))
        if not cells or len({len(row) for row in cells}) > 1:
            raise ReadError("the rows of this matrix differ in length", opener.start)
        if max(len(cells), len(cells[0])) > limits.MATRIX_ORDER:
            raise ReadError(
                f"a matrix is past the limit of {limits.MATRIX_ORDER} rows", opener.start
            )
        entries = tuple(
            self.apart(cell, opener) if cell else Number("0") for row in cells for cell in row
        )
        return Matrix(entries, len(cells[0]), _MATRIX_BRACKETS.get(name, ""), span=self.span(start))
