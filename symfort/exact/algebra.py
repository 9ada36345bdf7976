"""Gives each tree its exact value: a rational function over Q(ζ), or a matrix of them.

A complex symbol and its conjugate are two variables, and e^(jθ) is one whose conjugate is its
inverse. A modulus or a root is a variable whose square is known. Any other function is a
variable about which nothing is known, so nothing false can be proved of it. An equation in named
matrices is linear in their products, and each product is a variable: any one of its entries.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction as Rational
from functools import reduce
from math import lcm

from symfort.exact import words
from symfort.exact.element import Element
from symfort.exact.grid import Grid, ShapeError
from symfort.exact.ring import BASE_ORDER, Ring, Term, is_rational
from symfort.exact.shapes import conjugated, is_nonnegative
from symfort.exact.words import Words
from symfort.formula import build
from symfort.formula.plain import plain
from symfort.formula.tree import (
    ALPHA,
    EULER,
    INFINITY,
    ONE,
    PI,
    Call,
    Condition,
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
    has_decimals,
    kept_on_node,
    symbols,
    ungrouped,
    walk,
)
from symfort.formula.units import scale, units_of
from symfort.support import limits
from symfort.support.errors import DivisionByZeroError, InputError, LimitError, UndecidableError

Value = Element | Grid | Words
_QUOTIENTS = {
    "tan": ("sin", "cos"), "cot": ("cos", "sin"), "sec": ("", "cos"), "csc": ("", "sin"),
    "tanh": ("sinh", "cosh"), "coth": ("cosh", "sinh"), "sech": ("", "cosh"), "csch": ("", "sinh"),
}  # fmt: skip
POLES = {name: below for name, (_, below) in _QUOTIENTS.items()}
_UNDEFINED_AT_ZERO = frozenset({"ln", "log", "arg"})
_NEVER_DIVIDING = frozenset({Symbol, Number, Sum, Product, Negative, Group, Matrix})
_MIXED = "it sets a named matrix beside one that is written out"
_FACTORED_BITS = 100  # a larger number is slow to factor, so its root stays a variable
_THIRD, _QUARTER = Rational(1, 3), Rational(1, 4)


@kept_on_node
def _may_divide(node: Node) -> tuple[Node, ...]:
    return tuple(part for part in walk(node) if type(part) not in _NEVER_DIVIDING)


class NotLinearError(InputError):
    pass


class Algebra:
    """`squares` has the square of each root. `arrays` are the variables that are matrices."""

    def __init__(self, size: int = 32, order: int = BASE_ORDER) -> None:
        self.ring = Ring(size, order)
        self.arrays: set[int] = set()
        self.inner_products: dict[words.Word, Node] = {}
        self.squares: dict[int, Element] = {}
        self._values: dict[Node, Value] = {}
        self._differences: dict[Equation, list[Element]] = {}
        self._roots: dict[Hashable, Element] = {}
        self._calls: dict[Hashable, Node] = {}  # a function has one value for one argument
        self._determinants: dict[Hashable, Node] = {}
        self.alpha, self.j = self._turn(_THIRD), self._turn(_QUARTER)

    def forget(self) -> None:
        """Drop the values that were kept for reuse."""
        self._values.clear()
        self._differences.clear()

    def number(self, value: Rational | int) -> Element:
        return Element(self.ring, self.ring.constant(value))

    def variable(self, node: Node) -> Element:
        return Element(self.ring, self.ring.variable(node))

    def value(self, node: Node) -> Value:
        found = self._values.get(node)
        if found is None:
            found = self._evaluate(node)
            if isinstance(found, Grid) and found.shape == (1, 1):
                found = found.rows[0][0]
            elif isinstance(found, Words) and (True, True) in map(words.shape, found.terms):
                found = self._inner_products(found)
            self._values[node] = found
        return found

    def scalar(self, node: Node) -> Element:
        value = self.value(node)
        if not isinstance(value, Element):
            raise ShapeError("a matrix stands where a single value must")
        return value

    def grid(self, node: Node) -> Grid:
        value = self.value(node)
        if isinstance(value, Words):
            raise ShapeError("it needs the entries of a named matrix")
        return value if isinstance(value, Grid) else Grid([[value]])

    def written_out(self, node: Node) -> Element | Grid:
        """The value of a formula that holds no named matrix."""
        value = self.value(node)
        return value if isinstance(value, Element) else self.grid(node)

    def differences(self, equation: Equation) -> list[Element]:
        """Left side minus right side, entry by entry."""
        found = self._differences.get(equation)
        if found is None:
            gap = _add(self.value(equation.first), _negated(self.value(equation.second)))
            if isinstance(gap, Words):
                gap = sum((c * self._entry(w) for w, c in gap.terms.items()), self.number(0))
            found = self._differences[equation] = gap.entries if isinstance(gap, Grid) else [gap]
        return found

    def _entry(self, word: words.Word) -> Element:
        node = words.word_tree(word)
        variable = self.variable(node)
        self.arrays.add(self.ring.position[node])
        return variable

    def _inner_products(self, value: Words) -> Element:
        """A row times a column is its own transpose."""
        total = self.number(0)
        for word, coefficient in value.terms.items():
            known = self.inner_products.get(words.transposed(word), words.word_tree(word))
            total += coefficient * self.variable(self.inner_products.setdefault(word, known))
        return total

    def linear_rows(self, equation: Equation, unknowns: Sequence[Node]) -> list[list[Element]]:
        """The coefficient of each unknown and then the right side, for each entry."""
        ring, rows = self.ring, []
        for unknown in unknowns:
            ring.variable(unknown)
        places = [ring.position[unknown] for unknown in unknowns]
        for difference in self.differences(equation):
            rest = difference.numerator
            slopes = [rest.derivative(place) for place in places]
            rest -= sum(
                (slope * ring.variable(u) for slope, u in zip(slopes, unknowns, strict=True)),
                ring.zero,
            )
            left = {
                s
                for poly in (*slopes, rest)
                for k in ring.support(poly)
                for s in symbols(ring.nodes[k])
            }
            if not left.isdisjoint(unknowns):
                raise NotLinearError(f"{plain(equation)} is not linear in its unknowns")
            rows.append([Element(ring, poly) for poly in (*slopes, -rest)])
        return rows

    def divisors(self, node: Node) -> list[Element]:
        """All that must not vanish for the formula to have a value, as it is written."""
        found = []
        for part in _may_divide(node):
            if isinstance(part, Fraction):
                found.append(self.scalar(part.second))
            elif isinstance(part, Power) and ungrouped(part.first) not in (EULER, ALPHA):
                exponent = self.scalar(part.second).rational()
                if exponent is None or exponent < 0:
                    found += self._singular_where(part.first)
            elif isinstance(part, Call) and part.function in POLES:
                found.append(self.scalar(Call(part.body, POLES[part.function])))
            elif isinstance(part, Call) and part.function in _UNDEFINED_AT_ZERO:
                found.append(self.scalar(part.body))
            elif isinstance(part, Parallel):
                for count in range(2, len(part.parts) + 1):
                    before = self.scalar(Parallel(part.parts[: count - 1]))
                    found.append(before + self.scalar(part.parts[count - 1]))
        if not all(found):
            raise DivisionByZeroError
        return [divisor for divisor in found if not is_rational(divisor.numerator)]

    def _singular_where(self, node: Node) -> list[Element]:
        value = self.value(node)
        if isinstance(value, Words) and len(value.terms) == 1:
            ((word, coefficient),) = value.terms.items()
            return [coefficient, *(self.variable(words.determinant_of(x)) for x in word)]
        return [self._determinant(node)]

    def _determinant(self, node: Node) -> Element:
        value = self.value(node)
        if not isinstance(value, Words):
            return self.grid(node).determinant()
        if len(value.terms) != 1 or not all(c.equals(1) for c in value.terms.values()):
            key = frozenset((word, self._key(c)) for word, c in value.terms.items())
            written = Call(build.as_base(ungrouped(node)), "det")
            return self.variable(self._determinants.setdefault(key, written))
        total = self.number(1)
        for letter in next(iter(value.terms)):
            factor = self.variable(words.determinant_of(letter))
            total = total / factor if letter.is_inverted else total * factor
        return total

    def _key(self, value: Element) -> Hashable:
        return self.ring.key(value.numerator), self.ring.key(value.denominator)

    def _trace(self, node: Node) -> Element:
        value, total = self.value(node), self.number(0)
        if isinstance(value, Words):
            for word, coefficient in value.terms.items():
                turned = words.word_tree(words.under_trace(word))
                total += coefficient * self.variable(Call(turned, "trace"))
            return total
        grid = self.grid(node)
        if grid.shape[0] != grid.shape[1]:
            raise ShapeError("it needs a square matrix")
        return sum((row[k] for k, row in enumerate(grid.rows)), total)

    def _named(self, name: Node, symbol: Symbol) -> Words:
        word = () if symbol.sort == "identity" else (words.Letter(name, symbol.sort == "vector"),)
        return Words([(word, self.number(1))])

    def _product(self, parts: Sequence[Node]) -> Value:
        total = self.value(parts[0])
        for part in parts[1:]:
            total = _multiply(total, self.value(part))
            if isinstance(total, Words) and (True, True) in map(words.shape, total.terms):
                total = self._inner_products(total)
        return total

    def _evaluate(self, node: Node) -> Value:
        match node:
            case Number():
                return self.number(node.value)
            case Group(body=body, bracket=words.WHOLE):
                return Words([((words.Letter(Group(body)),), self.number(1))])
            case Group(body=body):
                return self.value(body)
            case Negative(body=body):
                return _negated(self.value(body))
            case Sum(parts=parts):
                return reduce(_add, map(self.value, parts))
            case Product(parts=parts):
                return self._product(parts)
            case Symbol() if node.is_array:
                return self._named(node, node)
            case Fraction(first=above, second=below):
                return _multiply(self.value(above), 1 / self.scalar(below))
            case Power():
                return self._power(node)
            case Call():
                return self._call(node)
            case Matrix():
                return Grid([[self.scalar(entry) for entry in row] for row in node.rows])
            case Polar(first=modulus, second=angle):
                return _multiply(self.value(modulus), self._phasor(self.scalar(angle), angle))
            case Parallel(parts=parts):
                return reduce(lambda a, b: a * b / (a + b), map(self.scalar, parts))
            case Quantity(body=body, unit=unit):
                return _multiply(self.value(body), self.number(scale(unit)))
            case Opaque(what=what):
                raise UndecidableError(f"it holds {what}")
            case Derivative() | Integral():
                raise UndecidableError("it holds a derivative or an integral")
        if node == INFINITY:
            raise UndecidableError("it calculates with infinity")
        return self.alpha if node == ALPHA else self.j if node == J else self.variable(node)

    def _power(self, node: Power) -> Value:
        base, exponent = ungrouped(node.first), self.scalar(node.second)
        if base == EULER:
            return self._phasor(exponent / self.j, build.divide(node.second, J))
        ratio = exponent.rational()
        if base == ALPHA and ratio is not None and ratio.denominator == 1:
            return self.alpha ** (ratio.numerator % 3)
        if base == ALPHA and ratio is None:
            angle = build.multiply(build.number(Rational(2, 3)), PI, node.second)
            return self._phasor(self.scalar(angle), angle)
        if ratio is None or ratio.denominator > 2:
            self.scalar(base)
            return self.variable(node)
        if ratio.denominator == 2:
            return self.scalar(Call(base, "sqrt")) ** ratio.numerator
        value = self.value(base)
        if isinstance(value, Element):
            return value ** int(ratio)
        is_oblong = isinstance(value, Grid) and value.shape[0] != value.shape[1]
        if not ratio and isinstance(value, Words) and all(map(words.is_square, value.terms)):
            return Words([((), self.number(1))])
        if is_oblong or not 0 < abs(ratio) <= limits.MATRIX_ORDER:
            raise ShapeError("it takes a power of a matrix that cannot be worked out")
        if ratio < 0:
            value = value.inverse() if isinstance(value, Grid) else value.inverse(base)
        return reduce(_multiply, list[Value]([value] * abs(int(ratio))))

    def _turn(self, turn: Rational) -> Element:
        root = self.ring.root_of_unity(turn)
        if root is not None:
            return Element(self.ring, root)
        # Split off what the field holds, so that 40° and 160° still differ by α.
        steps, rest = divmod(turn, Rational(1, self.ring.order))
        node = Power(EULER, build.multiply(J, build.number(2 * rest), PI))
        return self._turn(Rational(steps, self.ring.order)) * self.variable(node)

    def _phasor(self, angle: Element, written: Node) -> Element:
        """e^(j angle), as a product with one factor for each term of the angle."""
        terms, (below, *others) = map(self.ring.terms, (angle.numerator, angle.denominator))
        if others or below.turn or any(t.turn not in (0, self.ring.order // 4) for t in terms):
            return self.variable(Power(EULER, build.multiply(J, written)))
        shares = (self._phasor_of_term(term.over(below)) for term in terms)
        return reduce(Element.__mul__, shares, self.number(1))

    def _phasor_of_term(self, term: Term) -> Element:
        factors = [build.power(self.ring.nodes[k], count) for k, count in term.monomial]
        above, below = term.coefficient.as_integer_ratio()
        if term.turn:  # j times j: this is a real exponential
            return self._exponential(build.multiply(*factors), below) ** -above
        if factors == [PI]:
            return self._turn(term.coefficient / 2)
        return self._exponential(build.multiply(J, *factors), below) ** above

    def _exponential(self, exponent: Node, below: int) -> Element:
        """e to the power of `exponent` over `below`. That of a half is a root of the whole's."""
        share = build.divide(exponent, build.number(below))
        node = EULER if share == ONE else Power(EULER, share)
        variable = self.variable(node)
        if below % 2 == 0 and symbols(node):
            self.squares[self.ring.position[node]] = self._exponential(exponent, below // 2)
        return variable

    def _call(self, node: Call) -> Value:
        function, body = node.function, node.body
        if function == "conj":
            inner = ungrouped(body)
            pushed = conjugated(inner)
            if not (isinstance(pushed, Call) and ungrouped(pushed.body) == inner):
                return self.value(pushed)
            if isinstance(inner, Symbol) and inner.is_array:
                return self._named(Call(inner, "conj"), inner)
            self.scalar(inner)
            return self.variable(Call(inner, "conj"))
        if function in ("re", "im"):
            sign, weight = (1, self.number(1)) if function == "re" else (-1, -self.j)
            mirror = _multiply(self.number(sign), self.value(Call(body, "conj")))
            return _multiply(weight / 2, _add(self.value(body), mirror))
        if function in ("transpose", "hermitian"):
            turned = self.value(body if function == "transpose" else Call(body, "conj"))
            return turned if isinstance(turned, Element) else turned.transposed()
        if function == "det":
            return self._determinant(body)
        if function == "trace":
            return self._trace(body)
        if function == "adj":
            return self.grid(body).adjugate()
        if function == "abs":
            return self._modulus(ungrouped(body))
        value = self.scalar(body)
        if function == "degrees":
            return value * self.variable(PI) / 180
        if function == "sqrt":
            return self._square_root(ungrouped(body))
        if function in ("cos", "sin"):
            turn = self._phasor(value, body)
            return (turn + 1 / turn) / 2 if function == "cos" else (turn - 1 / turn) / (2 * self.j)
        if function in ("cosh", "sinh"):
            growth = self.scalar(Power(EULER, body))
            return (growth + (1 if function == "cosh" else -1) / growth) / 2
        if function in _QUOTIENTS:
            above, below = _QUOTIENTS[function]
            return self.scalar(Call(body, above) if above else ONE) / self.scalar(Call(body, below))
        key = function, self._key(value), frozenset(units_of(body))
        return self.variable(self._calls.setdefault(key, node))

    def _square_root(self, body: Node) -> Element:
        """A root is taken factor by factor only where at most one of them may be negative."""
        if symbols(body) and isinstance(body, Product | Fraction):
            doubtful = [part for part in body.children if not is_nonnegative(part)]
            if len(doubtful) < 2 and (isinstance(body, Product) or is_nonnegative(body.second)):
                return self.scalar(body.rebuilt([Call(part, "sqrt") for part in body.children]))
        is_square = isinstance(body, Power) and build.integer_value(body.second) == 2
        if is_square and symbols(body) and is_nonnegative(body):
            return self.scalar(Call(body.children[0], "abs"))
        return self._root(self.scalar(body), Call(body, "sqrt"))

    def _modulus(self, body: Node) -> Element:
        if is_nonnegative(body):
            return self.scalar(body)
        self.scalar(body)
        is_whole_power = isinstance(body, Power) and build.integer_value(body.second) is not None
        if isinstance(body, Negative) or (isinstance(body, Call) and body.function == "conj"):
            return self.scalar(Call(body.body, "abs"))
        if isinstance(body, Product | Fraction):
            return self.scalar(body.rebuilt([Call(part, "abs") for part in body.children]))
        if is_whole_power:
            return self.scalar(Power(Call(body.children[0], "abs"), body.children[1]))
        square = self.scalar(body) * self.scalar(Call(body, "conj"))
        return self._root(square, Call(body, "abs"))

    def _root(self, square: Element, node: Node) -> Element:
        """The principal root, which a modulus is too."""
        ratio = square.rational()
        if (
            ratio is not None
            and (ratio.numerator * ratio.denominator).bit_length() <= _FACTORED_BITS
        ):
            root = Element(self.ring, self.ring.square_root(abs(ratio)))
            return root if ratio >= 0 else root * self.j
        key = self._key(square)
        if key not in self._roots:
            self._roots[key] = self.variable(node)
            self.squares[self.ring.position[node]] = square
        return self._roots[key]


def _add(first: Value, second: Value) -> Value:
    if isinstance(first, Element) and isinstance(second, Element):
        return first + second
    if isinstance(first, Grid) and isinstance(second, Grid):
        return first + second
    if isinstance(first, Words) and isinstance(second, Words):
        return first + second
    scalar, array = (first, second) if isinstance(first, Element) else (second, first)
    if not isinstance(scalar, Element):
        raise ShapeError(_MIXED)
    if scalar and isinstance(array, Words):
        return array + Words([((), scalar)])  # so many times the identity
    if scalar:
        raise ShapeError("it sets a matrix beside a single value")
    return array


def _negated(value: Value) -> Value:
    if isinstance(value, Words):
        return Words((word, -coefficient) for word, coefficient in value.terms.items())
    return -value if isinstance(value, Element) else value.map(Element.__neg__)


def _multiply(first: Value, second: Value) -> Value:
    if isinstance(second, Element):
        if isinstance(first, Words):
            return first.scaled(second)
        return first * second if isinstance(first, Element) else first.map(second.__mul__)
    if isinstance(first, Element):
        return _multiply(second, first)
    if isinstance(first, Words) and isinstance(second, Words):
        return first @ second
    if isinstance(first, Words) or isinstance(second, Words):
        raise ShapeError(_MIXED)
    product = first @ second
    return product.rows[0][0] if product.shape == (1, 1) else product


def field_order(nodes: list[Node]) -> int:
    """The order of the smallest cyclotomic field that holds every root of unity in the trees."""
    probe = Algebra(limits.VARIABLES // 8)
    for node in nodes:
        for side in node.children if isinstance(node, Equation | Condition) else (node,):
            probe.value(side)
    order = BASE_ORDER
    for node in probe.ring.nodes:
        if isinstance(node, Power) and node.first == EULER and not symbols(node):
            turn = (probe.scalar(node.second) / (2 * probe.j * probe.variable(PI))).rational()
            order = lcm(order, turn.denominator if turn else 1)
    if order <= limits.ROOT_OF_UNITY_ORDER:
        return order
    if any(map(has_decimals, nodes)):
        return BASE_ORDER
    raise LimitError(f"a root of unity has an order past the limit of {limits.ROOT_OF_UNITY_ORDER}")
