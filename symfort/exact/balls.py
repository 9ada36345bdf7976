"""Numeric substitution in ball arithmetic. It shares no code with the exact path, so it is a
second witness: it walks the tree as written, and each ball is sure to hold the true value.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import reduce

from flint import acb, acb_mat, arb, ctx, fmpq

from symfort.formula.tree import (
    Call,
    Constant,
    Fraction,
    Group,
    Matrix,
    Negative,
    Node,
    Number,
    Parallel,
    Polar,
    Power,
    Premise,
    Product,
    Quantity,
    Sum,
    Symbol,
    ungrouped,
)
from symfort.formula.units import scale
from symfort.support import limits
from symfort.support.errors import DivisionByZeroError, LimitError, UndecidableError

Ball = acb | acb_mat
BITS = 192

_FUNCTIONS: dict[str, Callable[[acb], acb]] = {
    "cos": acb.cos, "sin": acb.sin, "tan": acb.tan, "cot": acb.cot, "sinh": acb.sinh,
    "cosh": acb.cosh, "tanh": acb.tanh, "sqrt": acb.sqrt, "ln": acb.log, "arctan": acb.atan,
    "arcsin": acb.asin, "arccos": acb.acos, "conj": acb.conjugate, "hermitian": acb.conjugate,
    "abs": lambda z: acb(abs(z)), "re": lambda z: acb(z.real), "im": lambda z: acb(z.imag),
    "arg": lambda z: acb(z.arg()), "degrees": lambda z: z * arb.pi() / 180,
    "sec": acb.sec, "csc": acb.csc, "coth": acb.coth, "sech": acb.sech, "csch": acb.csch,
    "transpose": lambda z: z, "det": lambda z: z,
}  # fmt: skip
# Authors choose other branches of these, so a mismatch shows nothing.
MANY_VALUED = frozenset({"arg", "arctan", "arcsin", "arccos", "ln"})


@contextmanager
def precision(bits: int = BITS) -> Iterator[None]:
    before = ctx.prec
    ctx.prec = bits
    try:
        yield
    finally:
        ctx.prec = before


def _no_value(symbol: Symbol) -> acb:
    raise UndecidableError(f"the symbol {symbol.name} has no value")


class Substitution:
    """`radius` gives the uncertainty of each printed number."""

    def __init__(
        self,
        value_of: Callable[[Symbol], Ball] = _no_value,
        radius: Callable[[Number], float] | None = None,
    ) -> None:
        self._value_of = value_of
        self._radius = radius
        self._values: dict[Node, Ball] = {}

    def value(self, node: Node) -> Ball:
        found = self._values.get(node)
        if found is None:
            found = self._evaluate(node)
            if isinstance(found, acb_mat) and (found.nrows(), found.ncols()) == (1, 1):
                found = found[0, 0]
            if isinstance(found, acb) and not found.is_finite():
                raise DivisionByZeroError
            self._values[node] = found
        return found

    def number(self, node: Node) -> acb:
        value = self.value(node)
        if isinstance(value, acb_mat):
            raise UndecidableError("a matrix stands where a single value must")
        return value

    def sides(self, equation: Premise) -> list[tuple[acb, acb]]:
        """The two sides, entry by entry."""
        left, right = _fitted(self.value(equation.first), self.value(equation.second))
        return list(zip(entries(left), entries(right), strict=True))

    def _evaluate(self, node: Node) -> Ball:
        match node:
            case Symbol():
                return self._value_of(node)
            case Number(value=value):
                middle = arb(fmpq(value.numerator, value.denominator))
                return acb(middle + arb(0, self._radius(node)) if self._radius else middle)
            case Constant(name=name) if name != "infinity":
                real = {"e": arb.const_e, "pi": arb.pi}.get(name)
                return (
                    acb(real())
                    if real
                    else acb(0, 1)
                    if name == "j"
                    else acb(-1, arb(3).sqrt()) / 2
                )
            case Group(body=body):
                return self.value(body)
            case Negative(body=body):
                return -self.value(body)
            case Sum(parts=parts):
                return reduce(_plus, map(self.value, parts))
            case Product(parts=parts):
                return reduce(_times, map(self.value, parts))
            case Fraction(first=above, second=below):
                return _times(self.value(above), self._reciprocal(self.number(below)))
            case Power():
                return self._power(node)
            case Call(function=function, body=body):
                return _apply(function, self.value(body))
            case Matrix():
                return acb_mat([[self.number(entry) for entry in row] for row in node.rows])
            case Polar(first=modulus, second=angle):
                return _times(self.value(modulus), (self.number(angle) * acb(0, 1)).exp())
            case Parallel(parts=parts):
                return reduce(lambda a, b: a * b / (a + b), map(self.number, parts))
            case Quantity(body=body, unit=unit):
                return _times(self.value(body), acb(fmpq(*scale(unit).as_integer_ratio())))
        raise UndecidableError("it has a part with no numeric value")

    @staticmethod
    def _reciprocal(value: acb) -> acb:
        if value.contains(0):
            raise DivisionByZeroError
        return 1 / value

    def _power(self, node: Power) -> Ball:
        if ungrouped(node.first) == Constant("e"):
            exponent = self.number(node.second)
            if abs(exponent.real) > limits.COEFFICIENT_BITS:
                raise LimitError("a number grows past the size limit")
            return exponent.exp()
        exact = Substitution(self._value_of) if self._radius else self
        exponent = exact.number(node.second)
        base = acb(10) if node.first == Number("10") else self.value(node.first)
        if abs(exponent) > limits.EXPONENT:
            raise LimitError(f"an exponent is past the limit of {limits.EXPONENT}")
        if exponent.is_exact() and exponent.imag == 0 and exponent.real.is_integer():
            whole = round(float(exponent.real))
            if isinstance(base, acb):
                return base**whole
            if base.nrows() == base.ncols():
                factor: Ball = base if whole >= 0 else _inverse(base)
                return reduce(_times, [factor] * abs(whole) or [identity(base.nrows())])
        elif isinstance(base, acb) and base.imag.contains(0) and base.real > 0:
            return base**exponent
        raise UndecidableError("it takes a power that has several values")


def entries(value: Ball) -> list[acb]:
    return list(value.entries()) if isinstance(value, acb_mat) else [value]


def identity(order: int) -> acb_mat:
    return acb_mat([[int(h == k) for k in range(order)] for h in range(order)])


def _shape(matrix: acb_mat) -> tuple[int, int]:
    return matrix.nrows(), matrix.ncols()


def _fitted(first: Ball, second: Ball) -> tuple[Ball, Ball]:
    if isinstance(first, acb):
        return (first, second) if isinstance(second, acb) else _fitted(second, first)[::-1]
    if isinstance(second, acb):
        is_square = first.nrows() == first.ncols()
        if not (is_square or second.contains(0)):
            raise UndecidableError("it sets a vector beside a single value")
        second = identity(first.nrows()) * second if is_square else acb_mat(*_shape(first))
    elif _shape(first) != _shape(second) and 1 in _shape(second):
        second = second.transpose()
    if _shape(first) != _shape(second):
        raise UndecidableError("the shapes of its matrices do not fit")
    return first, second


def _plus(first: Ball, second: Ball) -> Ball:
    first, second = _fitted(first, second)
    return first + second


def _times(first: Ball, second: Ball) -> Ball:
    if isinstance(first, acb) or isinstance(second, acb):
        return second * first if isinstance(first, acb) else first * second
    if first.ncols() != second.nrows():
        if _shape(second) == (1, first.ncols()) and first.nrows() > 1:
            second = second.transpose()
        elif _shape(first) == _shape(second) and first.ncols() == 1:
            first = first.transpose()
        else:
            raise UndecidableError("the shapes of its matrices do not fit")
    product = first * second
    return product[0, 0] if _shape(product) == (1, 1) else product


def _inverse(matrix: acb_mat) -> acb_mat:
    if matrix.det().contains(0):
        raise DivisionByZeroError
    return matrix.inv()


def _apply(function: str, value: Ball) -> Ball:
    if isinstance(value, acb):
        if function in _FUNCTIONS:
            return _FUNCTIONS[function](value)
    elif function in ("transpose", "hermitian"):
        return value.transpose() if function == "transpose" else value.transpose().conjugate()
    elif function in ("conj", "re", "im"):
        return acb_mat(*_shape(value), list(map(_FUNCTIONS[function], value.entries())))
    elif function == "trace" and value.nrows() == value.ncols():
        return value.trace()
    elif function in ("det", "adj") and value.nrows() == value.ncols():
        return value.det() if function == "det" else _inverse(value) * value.det()
    raise UndecidableError(f"it uses the function {function} in a way that is not evaluated")


def to_complex(ball: acb) -> complex:
    """The middle of the ball, with a part that may be zero taken as zero."""
    real, imag = (0.0 if part.contains(0) else float(part.mid()) for part in (ball.real, ball.imag))
    size, largest = max(abs(real), abs(imag)), 10.0**limits.SHOWN_EXPONENT
    if not 1 / largest < size < largest and not ball.contains(0):
        raise LimitError(f"the size of a value is past the limit of 10^±{limits.SHOWN_EXPONENT}")
    return complex(real, imag)


def approximate(node: Node) -> complex:
    with precision():
        return to_complex(Substitution().number(node))
