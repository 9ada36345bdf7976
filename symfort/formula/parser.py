"""The grammar of one side of an equation. It gives neutral syntax: every letter is a symbol.

It consumes all of its input, or reports where it stopped.
"""

from symfort.formula import decorate
from symfort.formula.alphabet import ANGLE_LETTERS
from symfort.formula.atoms import STOPS, UnvaluedError
from symfort.formula.build import integer_value, unsigned
from symfort.formula.commands import CommandParser
from symfort.formula.spellings import GAP
from symfort.formula.tokens import WIDE
from symfort.formula.tree import (
    ONE,
    Call,
    Fraction,
    Group,
    Node,
    Number,
    Opaque,
    Parallel,
    Polar,
    Quantity,
    Sum,
    Symbol,
    symbols,
    ungrouped,
    walk,
)
from symfort.formula.unit_reader import may_be_unit, next_unit
from symfort.formula.units import scale
from symfort.support.errors import ReadError

_ANGLE_SIGNS = ("∠", r"\phase")
_ENDS_FACTORS = STOPS | {"/", "·", "*", GAP, *_ANGLE_SIGNS}


class Parser(CommandParser):
    """Sums, products, quotients, units and polar values."""

    def whole(self) -> Node:
        try:
            return self.to_the_end()
        except UnvaluedError as error:
            self.position = len(self.tokens)
            return Opaque(str(error), span=self.span(0))

    def sum(self) -> Node:
        start = self.position
        terms = [self.signed(self.parallel)]
        while self.sign() in ("+", "-", "±", "∓"):
            terms.append(self.signed(self.parallel))
        node = terms[0] if len(terms) == 1 else decorate.sum_of(terms, self.span(start))
        if self.accept(r"\over"):
            return Fraction(node, self.sum(), span=self.span(start))
        return node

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
        start, depth = self.position, self.depth
        parts = [self.polar()]
        while True:
            sign = self.sign()
            if sign in STOPS or sign.startswith(r"\end{") or self.ends_here():
                self.depth = depth
                return decorate.product_of(parts, self.span(start))
            if sign == "/":
                self.go_deeper()
                self.position += 1
                parts = self.quotient(decorate.product_of(parts, None), start)
            elif sign == "*" and self.sign(1) in STOPS - {"-"} and self.lenient:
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
            raise UnvaluedError("a derivative")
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
