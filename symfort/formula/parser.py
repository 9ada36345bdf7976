"""The grammar of one side of an equation. It gives neutral syntax: every letter is a symbol.

It consumes all of its input, or reports where it stopped.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import count

from symfort.formula import decorate
from symfort.formula.alphabet import ANGLE_LETTERS, FONTS, FUNCTIONS, MARKS, TRIGONOMETRIC
from symfort.formula.applications import reading_of
from symfort.formula.build import POSTFIX, factors, integer_value, unsigned
from symfort.formula.cursor import Cursor, is_word
from symfort.formula.differentials import after_sign, find_differential
from symfort.formula.environments import RELATIONS
from symfort.formula.plain import plain
from symfort.formula.spellings import GAP, ROW, UNVALUED
from symfort.formula.tokens import WIDE, Token, argument, closing, optional
from symfort.formula.tree import (
    INFINITY,
    ONE,
    Call,
    Derivative,
    Fraction,
    Group,
    Integral,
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
    at,
    symbols,
    ungrouped,
    walk,
)
from symfort.formula.unit_reader import may_be_unit, next_unit
from symfort.formula.units import scale
from symfort.support import limits
from symfort.support.errors import ReadError

_BRACKETS = {"(": ")", "[": "]", r"\{": r"\}", "⟦": "⟧", "⟪": "⟫", "|": "|", "‖": "‖"}
_STOPS = frozenset({"", "+", "-", "±", "∓", ")", "]", "}", r"\}", "⟧", "⟫", ",", ";", "&", ROW})
_STOPS |= {"∥", r"\over", r"\rangle"}
_MATRIX_BRACKETS = {"pmatrix": "(", "vmatrix": "|", "bmatrix": "[", "Vmatrix": "[", "Bmatrix": "["}
_ANGLE_SIGNS = ("∠", r"\phase")
_SCRIPTS = frozenset("_^'°")
_ENDS_FACTORS = _STOPS | {"/", "·", "*", GAP, *_ANGLE_SIGNS}
_ENDS_ARGUMENT = ANGLE_LETTERS | frozenset("txyz")
_IN_ARGUMENT = _ENDS_ARGUMENT | frozenset("πωΩνfhklmnps")
_LONGEST_ARGUMENT = 30
_TRANSFORMS = frozenset("LFZ")


class _UnvaluedError(Exception):
    """Notation that has no value, and that makes its whole side opaque."""


def _is_raised_letter(node: Node) -> bool:
    is_raised = isinstance(node, Power) or (isinstance(node, Call) and node.function in POSTFIX)
    return is_raised and type(head := node.children[0]) is Symbol and head.name != "e"


class Parser(Cursor):
    def __init__(
        self, tokens: list[Token], decimal_comma: bool = True, depth: int = 0, lenient: bool = False
    ) -> None:
        super().__init__(tokens, decimal_comma, lenient)
        self.depth = depth
        self.bracket = ""
        self.in_list = False

    def whole(self) -> Node:
        try:
            return self.to_the_end()
        except _UnvaluedError as error:
            self.position = len(self.tokens)
            return Opaque(str(error), span=self.span(0))

    def to_the_end(self) -> Node:
        node = self.sum()
        if self.position < len(self.tokens):
            raise self.unexpected()
        return node

    def unexpected(self) -> ReadError:
        """The error for the next token, unless it is notation that has no value."""
        sign = self.sign()
        if sign in UNVALUED:
            raise _UnvaluedError(UNVALUED[sign])
        if sign == "⟧" or (sign == "|" and self.sign(1) in ("_", "^")):
            raise _UnvaluedError("a value at a point")
        if self.lenient and sign[1:].isalpha() and sign != r"\over":
            raise _UnvaluedError(f"the unknown command or undefined macro {sign}")
        if self.lenient and sign in RELATIONS and self.bracket:
            raise _UnvaluedError("a condition in brackets")
        return super().unexpected()

    def apart(self, tokens: list[Token], place: Token) -> Node:
        """Read an argument that has been cut out."""
        if not tokens:
            raise ReadError("an argument is empty", place.start)
        text, start, end, _, kind = tokens[0]
        if len(tokens) == 1 and not kind and text.isalnum() and text.isascii():
            return (Number if text.isdigit() else Symbol)(text, span=(start, end))
        inner = Parser(tokens, self.decimal_comma, self.depth + 1, self.lenient)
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
        if self.position > start and self.sign() in ("+", "-") and self.take().text == "-":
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
        if self.sign() not in ("|", "‖"):
            return int(self.sign() == "∥")
        length = 2 if (self.sign(), self.sign(1)) == ("|", "|") else int(self.sign() == "‖")
        if not length or self.bracket in ("|", "‖") or self.sign(-1) in ("|", "‖", "·"):
            return 0
        letters = (t.text for t in self.tokens[self.position :] if t.text.isalnum())
        first = next(letters, "")
        return length if first in "ZXRzxj" or first.isdigit() else 0

    def product(self) -> Node:
        start = self.position
        parts = [self.polar()]
        while True:
            sign = self.sign()
            if sign in _STOPS or sign.startswith(r"\end{") or self.ends_here():
                return decorate.product_of(parts, self.span(start))
            if sign == "/":
                self.position += 1
                parts = self.quotient(decorate.product_of(parts, None), start)
            elif sign == "*" and self.sign(1) in _STOPS - {"-"} and self.lenient:
                self.position += 1
                parts[-1] = Call(parts[-1], "conj", span=parts[-1].span)
            elif sign in ("·", "*") or (sign == "." and not self.begins_decimal(parts[-1])):
                self.position += 1
                self.ambiguous |= self.sign() == "+"
                if self.token().kind != "unit":
                    parts.append(self.signed(self.measured))
            elif sign == GAP:
                self.position += 1
            else:
                self.add_factor(parts)

    def begins_decimal(self, before: Node) -> bool:
        """Whether a full stop after a factor is a decimal point, as in `j.5`."""
        is_decimal = decorate.is_imaginary_unit(before)
        self.ambiguous |= self.at_digit(1) and not is_decimal
        return self.at_digit(1) and is_decimal

    def ends_here(self) -> bool:
        sign = self.sign()
        if sign in ("|", "‖"):
            return sign == self.bracket or bool(self.parallel_sign())
        return self.bracket == "[]" and self.token().gap >= WIDE

    def add_factor(self, parts: list[Node]) -> None:
        if self.add_unit(parts):
            return
        before = parts[-1]
        if self.at_digit() and isinstance(before, Number):
            raise ReadError("two numbers stand side by side", self.token().start)
        self.ambiguous |= may_be_unit(self, before)
        is_fraction = self.sign() == r"\frac"
        parts.append(self.polar())
        if is_fraction and integer_value(before) and decorate.is_proper_fraction(parts[-1]):
            self.ambiguous |= isinstance(before, Number)
            is_last = not self.juxtaposed() or next_unit(self, before)
            if isinstance(before, Number) and before.span and is_last:  # a mixed number
                span = before.span[0], self.token(-1).end
                parts[-2:] = [Group(Sum(tuple(parts[-2:]), span=span), span=span)]

    def add_unit(self, parts: list[Node]) -> bool:
        """Take a unit if one comes next. It covers the numbers before it."""
        start, last = self.position, parts[-1]
        if isinstance(last, Call) and last.function == "degrees" and self.token().text == "C":
            self.position += 1
            parts[-1] = Quantity(last.body, "°C", span=last.span)
            return True
        is_turned = len(parts) > 1 and decorate.is_imaginary_unit(last)  # as in 20j mΩ
        unit = next_unit(self, parts[-1 - is_turned])
        if unit is None:
            return False
        self.position += unit.length
        self.ambiguous |= unit.is_doubtful
        first = len(parts)
        while first and decorate.takes_unit(parts[first - 1]):
            first -= 1
        if any(map(decorate.is_numeric, parts[first:])):
            value = decorate.product_of(parts[first:], None)
            span = ((parts[first].span or self.span(start))[0], self.span(start)[1])
            parts[first:] = [Quantity(value, unit.name, span=span)]
        else:  # after symbols a unit is only a remark
            self.ambiguous |= scale(unit.name) != 1 or self.juxtaposed() or decorate.has_unit(last)
        if self.sign() in _ANGLE_SIGNS:
            parts[-1] = self.with_angle(parts[-1], start)
        return True

    def measured(self) -> Node:
        """One factor and its unit."""
        parts = [self.polar()]
        self.add_unit(parts)
        return parts[0]

    def quotient(self, numerator: Node, start: int) -> list[Node]:
        """What follows a slash: `2/3 π` is (2/3)π, and `1/jωC` is 1/(jωC)."""
        if self.token().text in ("d", r"\partial") and Symbol("d") in symbols(numerator):
            raise _UnvaluedError("a derivative")
        has_angle = any(isinstance(part, Polar) for part in walk(numerator))
        below = [self.signed(self.measured if has_angle else self.unturned)]
        is_ratio = decorate.is_numeric(numerator) and not decorate.has_unit(numerator)
        if is_ratio and isinstance(value := below[0], Quantity):
            self.ambiguous |= not isinstance(value.body, Call)
            if numerator != ONE:  # the unit of 11/√3 kV is that of the quotient
                ratio = Fraction(numerator, value.body, span=self.span(start))
                return [Quantity(ratio, value.unit, span=ratio.span)]
        plain_ratio = decorate.is_numeric(numerator) and decorate.is_plain_number(below[0])
        while not plain_ratio and self.juxtaposed() and not isinstance(below[0], Group):
            known = len(below)
            self.add_factor(below)
            self.ambiguous |= len(below) > known and not decorate.is_imaginary_unit(below[0])
        node: Node = Fraction(numerator, decorate.product_of(below, None), span=self.span(start))
        if self.sign() in _ANGLE_SIGNS:
            self.ambiguous = True
            node = self.with_angle(node, start)
        sign = self.sign()
        is_factor = sign.isalpha() or sign == r"\sqrt" or (sign == "(" and not plain_ratio)
        self.ambiguous |= sign in ("·", "/") or (is_factor and (sign != "π" or numerator == ONE))
        return [node]

    def unturned(self) -> Node:
        start = self.position
        parts = [ONE if self.sign() in _ANGLE_SIGNS else self.scripted()]
        if self.sign() in _ANGLE_SIGNS and isinstance(parts[0], Number):
            self.ambiguous = True
            parts = [self.with_angle(parts[0], start)]
        self.add_unit(parts)
        return parts[0]

    def juxtaposed(self) -> bool:
        sign = self.sign()
        if sign in _ENDS_FACTORS or sign.startswith(r"\end{") or sign == ".":
            return False
        return not self.ends_here()

    def polar(self) -> Node:
        start = self.position
        node = None if self.sign() in _ANGLE_SIGNS else self.scripted()
        return node if node and self.sign() not in _ANGLE_SIGNS else self.with_angle(node, start)

    def with_angle(self, modulus: Node | None, start: int) -> Node:
        """A polar value, or the argument of the phasor that follows the angle sign."""
        if self.take().text == r"\phase":
            angle = self.argument()
        else:
            first = self.position
            terms = [self.signed(self.short_argument)]
            while self.sign() in ("+", "-") and self.angle_goes_on(terms[0]):
                terms.append(self.signed(self.short_argument))
            angle = terms[0] if len(terms) == 1 else Sum(tuple(terms), span=self.span(first))
        if decorate.is_phasor(angle, modulus is not None):
            angle = Call(ungrouped(angle), "arg", span=self.span(start))
            if modulus is None:
                return angle
            self.ambiguous |= getattr(modulus, "function", "") != "abs"
        elif self.token().text == "rad" or self.letters() == "rad":
            self.position += 1 if self.token().kind else 3
            angle = Quantity(angle, "rad", span=angle.span)
        return Polar(modulus or ONE, angle, span=self.span(start))

    def angle_goes_on(self, first: Node) -> bool:
        """Whether the term after the next sign is part of the angle, as in `∠θ - 30°`."""
        if self.sign(1) in ANGLE_LETTERS - {"α"} and not isinstance(first, Group):
            self.ambiguous = True
            return True
        ahead = 1
        while self.at_digit(ahead) or self.sign(ahead) in (".", ",", "{", "}", "^"):
            ahead += 1
        self.ambiguous |= ahead > 1 and isinstance(unsigned(first), Number) and not self.sign(ahead)
        return self.sign(ahead) in ("°", r"\circ")

    def short_argument(self) -> Node:
        """What a function or an angle sign takes with no brackets: `2x`, `2π/3`, `ωt`, `30°`."""
        start = self.position
        parts = [self.scripted()]
        while self.argument_goes_on(parts[-1]):
            parts.append(self.scripted())
        node = decorate.product_of(parts, self.span(start))
        if self.sign() == "/" and self.at_digit(1) and Symbol("π") in symbols(node):
            self.position += 1
            return Fraction(node, self.number(self.in_list), span=self.span(start))
        is_closed = isinstance(node, Group) or getattr(node, "function", "") == "degrees"
        self.ambiguous |= self.sign() == "/" and not is_closed
        return node

    def argument_goes_on(self, last: Node) -> bool:
        sign, run = self.sign(), self.letters()
        if isinstance(last, Number):
            name = ""
        elif isinstance(last, Symbol):
            name = last.name
        else:
            return isinstance(last, Fraction) and sign in ANGLE_LETTERS | {"π", "ω", "t"}
        if sign not in _IN_ARGUMENT or self.bare_function(run) or next_unit(self, last):
            return False
        if name not in _ENDS_ARGUMENT or sign == "t" or (name in "βγ" and sign in "lxz"):
            return name in _IN_ARGUMENT or not name or sign in "πωt"
        self.ambiguous = True
        return False

    def scripted(self) -> Node:
        start = self.position
        self.depth += 1
        if self.depth > limits.NESTING:
            raise ReadError(f"nested past the limit of {limits.NESTING}", self.token().start)
        node = self.atom()
        if self.sign() in _SCRIPTS:
            node = self.with_scripts(node, start)
        if isinstance(node, Symbol) and node.font == "script" and node.name in _TRANSFORMS:
            if self.sign() in (r"\{", "[", "(") and node.name != "Z":
                raise _UnvaluedError("a transform")
        if self.sign() == "(" and isinstance(node, Symbol):
            node = self.applied(node, start)
        elif self.sign() == "(" and self.sign(-1) not in _STOPS - {"}"} and _is_raised_letter(node):
            head, *rest = node.children  # as in i²(t)
            assert isinstance(head, Symbol)
            if (applied := self.applied(head, start)) is not head:
                if rest and integer_value(rest[0]) == -1 and head.name.islower():
                    raise _UnvaluedError("an inverse function")
                node = at(node.rebuilt([applied, *rest]), self.span(start))
        self.depth -= 1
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
            raise _UnvaluedError("a condition in brackets")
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
        start, token = self.position, self.token()
        sign = self.sign()
        if token.kind:
            self.position += 1
            if token.kind == "unit":
                raise _UnvaluedError(f"the unit {token.text}, which is unknown or has no number")
            if token.text in FUNCTIONS:
                return self.function(FUNCTIONS[token.text], start)
            return Symbol(token.text, span=self.span(start))
        if len(sign) == 1 and sign.isalpha():
            return self.name()
        if self.at_digit() or sign == ".":
            return self.literal()
        if sign in _BRACKETS and not (sign == "|" and self.sign(1) in ("_", "^")):
            return self.bracketed()
        if sign == "{":
            return self.braced()
        if sign.startswith(r"\begin{"):
            return self.matrix()
        return self.command()

    def literal(self) -> Node:
        """A number, perhaps with a power of ten as programs write it."""
        start = self.position
        number = self.number(self.in_list)
        bar = int(self.sign() in (".", ","))
        if MARKS.get(self.sign(bar)) in ("bar", "dot") and (
            self.at_digit(bar + 1) or (self.at_digit(bar + 2) and self.sign(bar + 1) == "{")
        ):
            raise _UnvaluedError("a repeating decimal")
        if not self.sign().isalpha() or self.token().gap:
            return number
        signs = int(self.sign(1) in ("+", "-"))
        has_digits = self.at_digit(1 + signs) and not self.token(1).gap
        self.ambiguous |= has_digits and not signs and self.sign() in "bx"  # 0b110, 3x2
        if not (self.lenient and has_digits and self.sign() in "eE") or self.token(1 + signs).gap:
            return number
        self.ambiguous |= self.sign() == "E"
        self.position += 1
        power = Power(Number("10"), self.signed(lambda: self.number(True)))
        return Product((number, power), span=self.span(start))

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
        is_bound = before in ("-", "·") or before.isalnum() or self.sign() not in _STOPS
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

    def command(self) -> Node:
        start, sign = self.position, self.sign()
        self.position += 1
        if sign in MARKS or sign in FONTS:
            return decorate.with_style(self.argument(), sign, self.span(start))
        if sign == r"\frac":
            return self.fraction(start)
        if sign in (r"\sqrt", "√"):
            return self.root(start)
        if sign == r"\sum":
            scripts = self.limits()
            return decorate.summed(self.product(), *scripts, self.span(start))
        if sign == r"\int":
            return self.integral(start)
        if sign == "%":
            return Opaque("a name with a per cent sign", span=self.span(start))
        if sign in ("∞", "…"):
            return at(INFINITY if sign == "∞" else Opaque("an ellipsis"), self.span(start))
        self.position = start
        raise self.unexpected()

    def root(self, start: int) -> Node:
        degree, self.position = optional(self.tokens, self.position)
        if self.sign() == "(" or (self.sign(-1) == "√" and self.at_digit()):
            body = ungrouped(self.atom())
        else:
            self.ambiguous |= self.run_length(0) > 1
            body = self.argument()
        if degree:
            root = Fraction(ONE, self.apart(degree, degree[0]))
            return Power(Group(body), root, span=self.span(start))
        return Call(body, "sqrt", span=self.span(start))

    def fraction(self, start: int) -> Node:
        place, mark = self.token(), self.position
        if r"\sqrt" not in (self.sign(), self.sign(1)) or self.sign() == "{":
            above = after_sign(self.raw_argument())
            below = above and after_sign(self.raw_argument())
            if above and below and below[0]:
                return self.derivative(*above, self.apart(below[0], place), start)
        self.position = mark
        return Fraction(self.argument(), self.argument(), span=self.span(start))

    def derivative(self, operand: list[Token], order: str, variable: Node, start: int) -> Node:
        if isinstance(variable, Power) and variable.second == Number(order):
            variable = variable.first
        elif order != "1":
            raise _UnvaluedError("a derivative")
        if order not in ("1", "2", "3", "4") or not (operand or self.juxtaposed()):
            raise _UnvaluedError("a derivative")
        if operand:
            node = self.apart(operand, operand[0])
        elif self.sign() in _BRACKETS:
            node = self.scripted()
            self.ambiguous |= self.sign() not in _STOPS
        else:
            node = self.product()
            varying = [part for part in factors(node) if not decorate.is_numeric(part)]
            self.ambiguous |= len(varying) > 1 or self.sign() in ("+", "-")
        for _ in range(int(order)):
            node = Derivative(ungrouped(node), ungrouped(variable), span=self.span(start))
        return node

    def integral(self, start: int) -> Node:
        place = self.tokens[start]
        lower, upper = self.limits()
        end = find_differential(self.tokens, self.position)
        if not (lower and upper) or end is None or {lower[-1].text, upper[-1].text} & {"+", "-"}:
            raise _UnvaluedError("an integral")
        inside = [token for token in self.tokens[self.position : end] if token.text != GAP]
        inside = inside[:-1] if inside and inside[-1].text in ("·", "*", ".") else inside
        self.position = end + 1
        variable = self.atom()
        if self.sign() in ("_", "'"):
            variable = self.with_scripts(variable, end + 1)
        if self.sign() == "t" and getattr(variable, "name", "") == "ω":
            variable = Product((variable, self.atom()))
        if self.sign() not in _STOPS and (not inside or self.sign() not in ("·", "/")):
            raise _UnvaluedError("an integral")
        body = ungrouped(self.apart(inside, place)) if inside else ONE
        ends = self.apart(lower, place), self.apart(upper, place)
        return Integral((body, ungrouped(variable), *ends), span=self.span(start))

    def limits(self) -> tuple[list[Token], list[Token]]:
        """The scripts below and above a sum or an integral sign."""
        scripts: dict[str, list[Token]] = {"_": [], "^": []}
        while self.sign() in scripts:
            sign = self.take().text
            scripts[sign] = self.raw_argument()
        return scripts["_"], scripts["^"]

    def function(self, name: str, start: int, open_braces: int = 0) -> Node:
        scripts: dict[str, Node] = {}
        while (sign := self.sign()) in ("^", "_") or (sign == "}" and open_braces):
            self.position += 1
            if sign == "}":
                open_braces -= 1
            elif sign == "^" or name == "log":
                scripts[sign] = self.apart(self.script(), self.tokens[start])
            else:
                raise _UnvaluedError(f"an index on {name}")
        if self.lenient and name in ("max", "min") and self.sign() in _STOPS:
            raise _UnvaluedError("an extremum")
        if self.sign() in _BRACKETS or self.sign().startswith(r"\begin{"):
            body = self.atom()
            if self.sign() == "°" or (
                self.is_next("^") and r"\circ" in (self.sign(1), self.sign(2))
            ):
                body = self.with_scripts(body, start)
            of_names = "‖[" if name in ("det", "adj", "trace") else "‖"
            body = body.body if isinstance(body, Group) and body.bracket not in of_names else body
        elif self.sign() == "{" and name in ("abs", "conj", "re", "im", "sqrt"):
            body = self.argument()
        else:
            body = self.signed(self.short_argument)
            is_shifted = self.sign() in ("+", "-") and self.sign(1) in ANGLE_LETTERS
            self.ambiguous |= is_shifted or isinstance(body, Power)
        span = self.span(start)
        if "_" in scripts:
            node: Node = Fraction(Call(body, "ln"), Call(scripts["_"], "ln"), span=span)
            return Power(Group(node), scripts["^"], span=span) if "^" in scripts else node
        return decorate.call_of(name, body, scripts.get("^"), span)

    def bracketed(self) -> Node:
        start, opener = self.position, self.take()
        outer = self.bracket, self.in_list
        self.bracket, self.in_list = opener.text, False
        if opener.text in ("(", "[", r"\{"):
            end = closing(self.tokens, start, opener.text, _BRACKETS[opener.text])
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
