"""The grammar of what takes arguments: marks, fractions, roots, functions, sums and calculus."""

from abc import abstractmethod

from symfort.formula import decorate
from symfort.formula.alphabet import ANGLE_LETTERS, FONTS, MARKS
from symfort.formula.atoms import BRACKETS, STOPS, AtomParser, UnvaluedError
from symfort.formula.build import factors
from symfort.formula.differentials import after_sign, find_differential
from symfort.formula.spellings import GAP
from symfort.formula.tokens import Token, optional
from symfort.formula.tree import (
    INFINITY,
    ONE,
    Call,
    Derivative,
    Fraction,
    Group,
    Integral,
    Node,
    Number,
    Opaque,
    Power,
    Product,
    Symbol,
    at,
    symbols,
    ungrouped,
)
from symfort.formula.unit_reader import next_unit

_ENDS_ARGUMENT = ANGLE_LETTERS | frozenset("txyz")
_IN_ARGUMENT = _ENDS_ARGUMENT | frozenset("πωΩνfhklmnps")


class CommandParser(AtomParser):
    @abstractmethod
    def product(self) -> Node: ...

    @abstractmethod
    def juxtaposed(self) -> bool: ...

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
            raise UnvaluedError("a derivative")
        if order not in ("1", "2", "3", "4") or not (operand or self.juxtaposed()):
            raise UnvaluedError("a derivative")
        if operand:
            node = self.apart(operand, operand[0])
        elif self.sign() in BRACKETS:
            node = self.scripted()
            self.ambiguous |= self.sign() not in STOPS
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
            raise UnvaluedError("an integral")
        inside = [token for token in self.tokens[self.position : end] if token.text != GAP]
        inside = inside[:-1] if inside and inside[-1].text in ("·", "*", ".") else inside
        self.position = end + 1
        variable = self.atom()
        if self.sign() in ("_", "'"):
            variable = self.with_scripts(variable, end + 1)
        if self.sign() == "t" and getattr(variable, "name", "") == "ω":
            variable = Product((variable, self.atom()))
        if self.sign() not in STOPS and (not inside or self.sign() not in ("·", "/")):
            raise UnvaluedError("an integral")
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
                raise UnvaluedError(f"an index on {name}")
        if self.lenient and name in ("max", "min") and self.sign() in STOPS:
            raise UnvaluedError("an extremum")
        if self.sign() in BRACKETS or self.sign().startswith(r"\begin{"):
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
