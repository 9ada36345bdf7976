"""The grammar of single factors: numbers, names with their scripts, brackets and matrices."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from itertools import count

from symfort.formula import decorate
from symfort.formula.alphabet import FONTS, FUNCTIONS, MARKS, TRIGONOMETRIC
from symfort.formula.applications import reading_of
from symfort.formula.build import POSTFIX, integer_value, number
from symfort.formula.cursor import Cursor, is_word
from symfort.formula.environments import RELATIONS
from symfort.formula.plain import plain
from symfort.formula.spellings import ROW, UNVALUED
from symfort.formula.tokens import Token, argument, closing
from symfort.formula.tree import (
    Call,
    Group,
    Matrix,
    Negative,
    Node,
    Number,
    Opaque,
    Power,
    Product,
    Sum,
    Symbol,
    at,
)
from symfort.support import limits
from symfort.support.errors import ReadError

BRACKETS = {"(": ")", "[": "]", r"\{": r"\}", "⟦": "⟧", "⟪": "⟫", "|": "|", "‖": "‖"}
STOPS = frozenset({"", "+", "-", "±", "∓", ")", "]", "}", r"\}", "⟧", "⟫", ",", ";", "&", ROW})
STOPS |= {"∥", r"\over", r"\rangle"}
_MATRIX_BRACKETS = {"pmatrix": "(", "vmatrix": "|", "bmatrix": "[", "Vmatrix": "[", "Bmatrix": "["}
_SCRIPTS = frozenset("_^'°")
_LONGEST_ARGUMENT = 30
_TRANSFORMS = frozenset("LFZ")


class UnvaluedError(Exception):
    """Notation that has no value, and that makes its whole side opaque."""


def _is_raised_letter(node: Node) -> bool:
    is_raised = isinstance(node, Power) or (isinstance(node, Call) and node.function in POSTFIX)
    return is_raised and type(head := node.children[0]) is Symbol and head.name != "e"


class AtomParser(Cursor, ABC):
    def __init__(
        self, tokens: list[Token], decimal_comma: bool = True, depth: int = 0, lenient: bool = False
    ) -> None:
        super().__init__(tokens, decimal_comma, lenient)
        self.depth = depth
        self.bracket = ""
        self.in_list = False

    @abstractmethod
    def sum(self) -> Node: ...

    @abstractmethod
    def command(self) -> Node: ...

    @abstractmethod
    def function(self, name: str, start: int, open_braces: int = 0) -> Node: ...

    def to_the_end(self) -> Node:
        node = self.sum()
        if self.position < len(self.tokens):
            raise self.unexpected()
        return node

    def unexpected(self) -> ReadError:
        """The error for the next token, unless it is notation that has no value."""
        sign = self.sign()
        if sign in UNVALUED:
            raise UnvaluedError(UNVALUED[sign])
        if sign == "⟧" or (sign == "|" and self.sign(1) in ("_", "^")):
            raise UnvaluedError("a value at a point")
        if self.lenient and sign[1:].isalpha() and sign != r"\over":
            raise UnvaluedError(f"the unknown command or undefined macro {sign}")
        if self.lenient and sign in RELATIONS and self.bracket:
            raise UnvaluedError("a condition in brackets")
        return super().unexpected()

    def apart(self, tokens: list[Token], place: Token) -> Node:
        """Read an argument that has been cut out."""
        if not tokens:
            raise ReadError("an argument is empty", place.start)
        text, start, end, _, kind = tokens[0]
        if len(tokens) == 1 and not kind and text.isalnum() and text.isascii():
            return (Number if text.isdigit() else Symbol)(text, span=(start, end))
        inner = type(self)(tokens, self.decimal_comma, self.depth, self.lenient)
        inner.go_deeper()
        node = inner.to_the_end()
        self.ambiguous |= inner.ambiguous
        return node

    def raw_argument(self) -> list[Token]:
        if self.sign() in MARKS or self.sign() in FONTS:
            start = self.position
            while self.sign() in MARKS or self.sign() in FONTS:
                self.position += 1
            _, self.position = argument(self.tokens, self.position)
            return self.tokens[start : self.position]
        if self.sign() == r"\frac":  # as in e^\frac{a}{b}
            start = self.position
            _, self.position = argument(self.tokens, argument(self.tokens, start + 1)[1])
            return self.tokens[start : self.position]
        found, self.position = argument(self.tokens, self.position)
        return found

    def argument(self) -> Node:
        place = self.token()
        if place.text == r"\sqrt":
            return self.atom()
        return self.apart(self.raw_argument(), place)

    def signed(self, read: Callable[[], Node]) -> Node:
        start = self.position
        sign = self.take().text if self.sign() in ("+", "-", "±", "∓") else "+"
        if self.position > start and self.sign() in ("+", "-") and self.take().text == "-":
            sign = {"+": "-", "-": "+"}.get(sign, sign)
        node = read()
        if sign == "+":
            return node
        return Negative(node, span=self.span(start)) if sign == "-" else Opaque("a ± sign")

    def scripted(self) -> Node:
        start = self.position
        node = self.atom()
        if self.sign() in _SCRIPTS:
            node = self.with_scripts(node, start)
        if isinstance(node, Symbol) and node.font == "script" and node.name in _TRANSFORMS:
            if self.sign() in (r"\{", "[", "(") and node.name != "Z":
                raise UnvaluedError("a transform")
        if self.sign() == "(" and isinstance(node, Symbol):
            node = self.applied(node, start)
        elif self.sign() == "(" and self.sign(-1) not in STOPS - {"}"} and _is_raised_letter(node):
            head, *rest = node.children  # as in i²(t)
            assert isinstance(head, Symbol)
            if (applied := self.applied(head, start)) is not head:
                if rest and integer_value(rest[0]) == -1 and head.name.islower():
                    raise UnvaluedError("an inverse function")
                node = at(node.rebuilt([applied, *rest]), self.span(start))
        return node

    def with_scripts(self, node: Node, start: int) -> Node:
        uppers: list[list[Token]] = []
        while (sign := self.sign()) in _SCRIPTS:
            place = self.take()
            script = self.script() if sign in "_^" else [place]
            if sign == "_":
                node = decorate.with_index(node, script, self.span(start))
            else:
                uppers.append(script)
            if len(uppers) > limits.NESTING:
                raise ReadError("too many superscripts", place.start)
        for script in uppers:
            self.ambiguous |= isinstance(node, Call) and node.function in TRIGONOMETRIC
            node = decorate.with_superscript(node, script, self.apart, self.span(start))
        if isinstance(node, Symbol) and self.accept("%"):
            return replace(node, index=node.index + "%", span=self.span(start))
        return node

    def script(self) -> list[Token]:
        start = self.position
        is_negative = self.sign() == "-" and self.at_digit(1) and not self.token(1).gap
        length = is_negative + self.run_length(is_negative)
        if length < 2:
            return self.raw_argument()
        if not self.lenient:
            what = "a negative exponent" if is_negative else "a script of several digits"
            raise ReadError(f"{what} needs braces", self.token(not is_negative).start)
        self.ambiguous = True
        self.position += length
        return self.tokens[start : self.position]

    def applied(self, head: Symbol, start: int) -> Node:
        """A function of what stands in the next brackets, if that is what is meant."""
        opener = self.position
        inside = self.tokens[opener + 1 : closing(self.tokens, opener, "(", ")")]
        texts = [token.text for token in inside]
        if len(inside) > _LONGEST_ARGUMENT or texts.count("(") > 2 or head.argument:
            return head
        if "<" in texts:
            raise UnvaluedError("a condition in brackets")
        if re.fullmatch(r"(0|t0?|a)[-+]", decorate.label(inside)) or RELATIONS.intersection(texts):
            argument = decorate.label(inside)
            self.position += len(inside) + 2
        else:
            was_ambiguous = self.ambiguous
            bracket = self.bracketed()
            body = bracket.body if isinstance(bracket, Group) else bracket
            reading = reading_of(head, body)
            self.ambiguous = was_ambiguous or reading.startswith("likely")
            if reading.endswith("product"):
                self.position = opener
                return head
            argument = plain(body).replace(" ", "")
            argument = argument[1:-1] if isinstance(body, Matrix) else argument
        node = replace(head, argument=argument, span=self.span(start))
        return self.with_scripts(node, start)

    def atom(self) -> Node:
        self.go_deeper()
        node = self.bare_atom()
        self.depth -= 1
        return node

    def go_deeper(self) -> None:
        self.depth += 1
        if self.depth > limits.NESTING:
            raise ReadError(f"nested past the limit of {limits.NESTING}", self.token().start)

    def bare_atom(self) -> Node:
        start, token = self.position, self.token()
        sign = self.sign()
        if token.kind:
            self.position += 1
            if token.kind == "unit":
                raise UnvaluedError(f"the unit {token.text}, which is unknown or has no number")
            if token.text in FUNCTIONS:
                return self.function(FUNCTIONS[token.text], start)
            return Symbol(token.text, span=self.span(start))
        if len(sign) == 1 and sign.isalpha():
            return self.name()
        if self.at_digit() or sign == ".":
            return self.literal()
        if sign in BRACKETS and not (sign == "|" and self.sign(1) in ("_", "^")):
            return self.bracketed()
        if sign == "{":
            return self.braced()
        if sign.startswith(r"\begin{"):
            return self.matrix()
        return self.command()

    def literal(self) -> Node:
        """A number, perhaps with a power of ten as programs write it."""
        start = self.position
        head = self.number(self.in_list)
        bar = int(self.sign() in (".", ","))
        if MARKS.get(self.sign(bar)) in ("bar", "dot") and (
            self.at_digit(bar + 1) or (self.at_digit(bar + 2) and self.sign(bar + 1) == "{")
        ):
            return self.repeating(head, bar, start)
        if not self.sign().isalpha() or self.token().gap:
            return head
        signs = int(self.sign(1) in ("+", "-"))
        has_digits = self.at_digit(1 + signs) and not self.token(1).gap
        self.ambiguous |= has_digits and not signs and self.sign() in "bx"  # 0b110, 3x2
        if not (self.lenient and has_digits and self.sign() in "eE") or self.token(1 + signs).gap:
            return head
        self.ambiguous |= self.sign() == "E"
        self.position += 1
        power = Power(Number("10"), self.signed(lambda: self.number(True)))
        return Product((head, power), span=self.span(start))

    def repeating(self, head: Number, point: int, start: int) -> Node:
        """The fraction that a decimal with a bar over its period stands for."""
        is_bar = MARKS[self.sign(point)] == "bar"
        self.position += point + 1
        period = self.argument()
        if not (is_bar and isinstance(period, Number) and not period.decimals):
            raise UnvaluedError("a repeating decimal")
        nines = (10 ** len(period.digits) - 1) * 10**head.decimals
        value = head.value + period.value / nines
        return Group(number(value), span=self.span(start))

    def braced(self) -> Node:
        start = self.position
        depth = next(k for k in count() if self.sign(k) != "{")
        if self.token(depth).kind and self.token(depth).text in FUNCTIONS:
            end = closing(self.tokens, start)
            rest = "".join(self.signs[start + depth + 1 : end]).replace("{", "").replace("}", "")
            if re.fullmatch(r"(\^-?\d)?", rest):  # as in {\tan}^{-1} x
                self.position += depth + 1
                return self.function(FUNCTIONS[self.token(-1).text], start, depth)
        node = self.argument()
        if isinstance(node, Sum | Negative) and self.sign() in ("^", "_"):
            return Group(node, span=self.span(start))
        # The braces are not printed, so a reader does not see what they hold together.
        before = self.signs[start - 1] if start else ""
        is_bound = before in ("-", "·") or before.isalnum() or self.sign() not in STOPS
        self.ambiguous |= isinstance(node, Sum) and is_bound and before not in ("∠", " ")
        return node

    def name(self) -> Node:
        start, word = self.position, self.sign()
        if self.sign(1).isalpha():
            run = self.letters()
            if function := self.bare_function(run):
                self.position += len(function)
                return self.function(FUNCTIONS[function], start)
            word = run if is_word(run) else word
            # Vs may be a name. Vj, Ve^x, Ri_a and Ri(t) are products.
            is_pair = len(run) == 2 and run.istitle() and run[1] not in "je"
            self.ambiguous |= is_pair and self.sign(2) not in ("_", "(")
        self.position += len(word)
        if word == "Δ" and (self.sign().isalpha() or self.sign() in MARKS or self.sign() in FONTS):
            changed = self.atom()
            if not isinstance(changed, Symbol):
                return Opaque("a difference sign")
            return replace(changed, name="Δ" + changed.name, span=self.span(start))
        index = self.glued_index(word) if self.at_digit() and not self.token().gap else ""
        if self.accept("%"):
            index += "%"
        return Symbol(word, index, span=self.span(start))

    def glued_index(self, letter: str) -> str:
        """The digits of `V1` and `w1`, but not those of `j5`."""
        if letter in "jaαπ":
            return ""
        length = self.run_length(0)
        is_decimal = self.sign(length) == "." and self.at_digit(length + 1)
        is_sure = letter.isascii() and letter != "i" and not is_decimal
        self.ambiguous |= not is_sure and (letter != "i" or self.lenient)
        return self.digits() if is_sure else ""

    def bracketed(self) -> Node:
        start, opener = self.position, self.take()
        outer = self.bracket, self.in_list
        self.bracket, self.in_list = opener.text, False
        if opener.text in ("(", "[", r"\{"):
            end = closing(self.tokens, start, opener.text, BRACKETS[opener.text])
            inside = self.tokens[start + 1 : end]
            self.in_list = "," in self.signs[start:end] and decorate.is_list(inside)
            if opener.text == "[" and decorate.is_spaced_row(inside):
                self.bracket = "[]"
        items = [self.sum()]
        while (
            self.accept(",")
            or self.accept(";")
            or (self.bracket == "[]" and self.sign() not in ("]", ""))
        ):
            items.append(self.sum())
        self.expect(BRACKETS[opener.text], opener)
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
        if self.lenient and "…" in self.signs[start:end]:
            return Opaque("an ellipsis", span=self.span(start))
        if not cells or len({len(row) for row in cells}) > 1:
            raise ReadError("the rows of this matrix differ in length", opener.start)
        if max(len(cells), len(cells[0])) > limits.MATRIX_ORDER:
            raise ReadError(
                f"a matrix is past the limit of {limits.MATRIX_ORDER} rows", opener.start
            )
        entries = tuple(self.entry(cell, opener) for row in cells for cell in row)
        return Matrix(entries, len(cells[0]), _MATRIX_BRACKETS.get(name, ""), span=self.span(start))

    def entry(self, cell: list[Token], place: Token) -> Node:
        if len(cell) == 1 and cell[0].text in ("-", "*", "·"):
            return Opaque("a blank to fill in")
        return self.apart(cell, place) if cell else Number("0")
