"""Polynomials over a cyclotomic field Q(ζ), whose variables stand for pieces of formulas."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from copy import copy
from fractions import Fraction as Rational
from itertools import compress
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_poly

from symfort.formula.tree import Call, Node, Number
from symfort.support import limits
from symfort.support.errors import DivisionByZeroError, LimitError

Poly = fmpq_mpoly
BASE_ORDER = 12  # Q(ζ₁₂) holds α, j, √3 and every 30 degree shift
_BASE_CYCLOTOMIC = fmpq_poly(fmpz_poly.cyclotomic(BASE_ORDER))
_FEW_TERMS = 3  # with more, it pays to move a polynomial to a ring of its own variables


class OutgrownError(LimitError):
    """The ring has no variable left. A larger one may do."""


class Term(NamedTuple):
    """`coefficient` times ζ to the power `turn` times each variable to its exponent."""

    coefficient: Rational
    turn: int
    monomial: tuple[tuple[int, int], ...]

    def over(self, other: "Term") -> "Term":
        """The quotient, whose exponents may be negative."""
        powers = Counter(dict(self.monomial))
        powers.subtract(dict(other.monomial))
        monomial = tuple(sorted(pair for pair in powers.items() if pair[1]))
        return Term(self.coefficient / other.coefficient, self.turn - other.turn, monomial)


class Key:
    """A polynomial as the key of a dictionary. FLINT compares polynomials, but hashes none."""

    __slots__ = ("_hash", "_poly")

    def __init__(self, poly: Poly, summary: Hashable) -> None:
        self._poly, self._hash = poly, hash(summary)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Key) and self._poly == other._poly


def is_rational(poly: Poly) -> bool:
    """FLINT's own test goes through every term."""
    return len(poly) < 2 and poly.total_degree() < 1


def height(poly: Poly) -> int:
    """The bits of the longest coefficient."""
    return max((coefficient.height_bits() for coefficient in poly.coeffs()), default=0)


class Ring:
    """Variable k stands for `nodes[k]`, and the last one is ζ, a primitive root of unity."""

    def __init__(self, size: int = 32, order: int = BASE_ORDER) -> None:
        self.size = size
        self.order = order
        self.term_limit = limits.POLYNOMIAL_TERMS
        self.context = fmpq_mpoly_ctx.get(("x", size + 1), "lex")
        self.nodes: list[Node] = []
        self.position: dict[Node, int] = {}
        self.zero = self.context.constant(0)
        self.one = self.context.constant(1)
        self._zeta = self.context.gen(size)
        if order == BASE_ORDER:
            self._cyclotomic, self._moduli = _BASE_CYCLOTOMIC, [self._zeta**4 - self._zeta**2 + 1]
        else:
            self._cyclotomic = fmpq_poly(fmpz_poly.cyclotomic(order))
            self._moduli = [self._in_zeta(self._cyclotomic)]
        self.factored: dict[tuple[Key, bool], tuple[Poly, list[Node]]] = {}  # for printing
        self._inverses: dict[Key, Poly] = {}

    def without_relations(self) -> "Ring":
        """The same variables, with ζ and each root free. Only there do all common factors show."""
        free = copy(self)
        free._moduli = []
        return free

    def _in_zeta(self, poly: fmpq_poly) -> Poly:
        return sum((c * self._zeta**k for k, c in enumerate(poly.coeffs()) if c), self.zero)

    def constant(self, value: Rational | int) -> Poly:
        return self.context.constant(fmpq(value.numerator, value.denominator))

    def variable(self, node: Node) -> Poly:
        if node not in self.position:
            if len(self.nodes) == self.size:
                raise OutgrownError(f"it has more symbols than the limit of {limits.VARIABLES}")
            self.position[node] = len(self.nodes)
            self.nodes.append(node)
        return self.context.gen(self.position[node])

    def root_of_unity(self, turn: Rational) -> Poly | None:
        """e^(j 2π turn), if the field holds it."""
        steps, rest = divmod(turn.numerator * self.order, turn.denominator)
        return None if rest else self.reduced(self._zeta ** (steps % self.order))

    def number(self, turns: Mapping[int, Rational]) -> Poly:
        """The sum of these multiples of the powers of ζ."""
        terms = (self.constant(r) * self._zeta ** (k % self.order) for k, r in turns.items())
        return self.reduced(sum(terms, self.zero))

    def turns(self, number: Poly) -> dict[int, Rational]:
        """The multiple of each power of ζ in a number of the field."""
        terms = zip(number.monoms(), number.coeffs(), strict=True)
        return {int(powers[-1]): Rational(int(c.p), int(c.q)) for powers, c in terms}

    def square_root(self, value: Rational) -> Poly:
        """The root of a rational number that is not negative."""
        whole = value.numerator * value.denominator
        root = self.constant(Rational(bool(whole), value.denominator))
        for prime, count in fmpz(whole or 1).factor():
            root *= prime ** (count // 2)
            if count % 2:
                root = self.product(root, self._root_of_prime(int(prime)))
        return root

    def _root_of_prime(self, prime: int) -> Poly:
        if self.order % (8 if prime == 2 else prime):
            node = Call(Number(str(prime)), "sqrt")
            if node not in self.position:
                self._moduli.append(self.variable(node) ** 2 - prime)
            return self.variable(node)
        # Gauss: the sum of e^(j 2π k²/n) over k < n is (1 + j)√n where 4 divides n,
        # √n where n is 1 modulo 4, and j√n where it is 3.
        count = 8 if prime == 2 else prime
        step, j = self.order // count, self._zeta ** (self.order // 4)
        total = sum((self._zeta ** (k * k * step % self.order) for k in range(count)), self.zero)
        return self.reduced(total * ((1 - j) / 4 if prime == 2 else -j if prime % 4 == 3 else 1))

    def reduced(self, poly: Poly) -> Poly:
        for modulus in self._moduli:
            poly = poly % modulus
        return poly

    def product(self, first: Poly, second: Poly) -> Poly:
        if first is self.one or second is self.one:
            return second if first is self.one else first
        if len(first) * len(second) > limits.PRODUCT_WORK:
            raise LimitError("a polynomial grows past the size limit")
        result = self.reduced(first * second)
        if len(result) > self.term_limit:
            raise LimitError(f"a polynomial has more terms than the limit of {self.term_limit}")
        return result

    def power(self, base: Poly, exponent: int) -> Poly:
        if exponent > 2 and not base.is_zero():
            if base.total_degree() * exponent > limits.POLYNOMIAL_DEGREE:
                raise LimitError(f"a degree is past the limit of {limits.POLYNOMIAL_DEGREE}")
            if height(base) * exponent > limits.COEFFICIENT_BITS:
                raise LimitError("a number grows past the size limit")
        if exponent < 2:
            return base if exponent else self.one
        half = self.power(base, exponent // 2)
        square = self.product(half, half)
        return self.product(square, base) if exponent % 2 else square

    def key(self, poly: Poly) -> Key:
        """Equal for equal polynomials of this ring, and for no others."""
        return Key(poly, (len(poly), poly.leading_coefficient().p, *sorted(self.support(poly))))

    def support(self, poly: Poly) -> set[int]:
        """The variables that occur, ζ aside."""
        if is_rational(poly):  # FLINT's list of degrees is as long as the ring, and slow to make
            return set()
        return set(compress(range(len(self.nodes)), poly.degrees()))

    def _monomials(self, poly: Poly) -> list[tuple[int, tuple[tuple[int, int], ...]]]:
        """The power of ζ in each term, and each other variable with its power."""
        if is_rational(poly):
            return [(0, ())] * len(poly)
        variables: Sequence[int] = range(len(self.nodes))
        if len(poly) > _FEW_TERMS:  # FLINT's lists of exponents are as long as the ring
            variables = sorted(self.support(poly))
            places: dict[str | int, str | int] = {
                old: new for new, old in enumerate([*variables, self.size])
            }
            poly = poly.project_to_context(fmpq_mpoly_ctx.get(("x", len(places)), "lex"), places)
        return [
            (int(row[-1]), tuple((k, int(n)) for k, n in zip(variables, row, strict=False) if n))
            for row in poly.monoms()
        ]

    def terms(self, poly: Poly) -> list[Term]:
        pairs = zip(poly.coeffs(), self._monomials(poly), strict=True)
        return [Term(Rational(int(c.p), int(c.q)), *monomial) for c, monomial in pairs]

    def field_coefficients(self, poly: Poly) -> dict[tuple[tuple[int, int], ...], Poly]:
        """The coefficient in Q(ζ) of each monomial."""
        found: dict[tuple[tuple[int, int], ...], Poly] = {}
        for (turn, monomial), ratio in zip(self._monomials(poly), poly.coeffs(), strict=True):
            found[monomial] = found.get(monomial, self.zero) + self._zeta**turn * ratio
        return found

    def coefficients(self, poly: Poly, variable: int) -> list[Poly]:
        """The coefficients of the powers of one variable, lowest first."""
        found, generator = [], self.context.gen(variable)
        while not poly.is_zero():
            poly, rest = divmod(poly, generator)
            found.append(rest)
        return found

    def with_zeta_raised(self, poly: Poly, exponent: int) -> Poly:
        parts = enumerate(self.coefficients(poly, self.size))
        return self.reduced(
            sum((part * self._zeta ** (k * exponent) for k, part in parts), self.zero)
        )

    def has_zeta(self, poly: Poly) -> bool:
        return bool(self._moduli) and not poly.derivative(self.size).is_zero()

    def inverse(self, constant: Poly) -> Poly:
        """The reciprocal of a number of the field."""
        if constant.is_zero():
            raise DivisionByZeroError
        if is_rational(constant):
            return self.one / constant.leading_coefficient()
        key = self.key(constant)
        if key not in self._inverses:
            if height(constant) * self._cyclotomic.degree() > limits.INVERSE_BITS:
                raise LimitError("a number grows past the size limit")
            parts = self.coefficients(constant, self.size)
            poly = fmpq_poly([0 if c.is_zero() else c.leading_coefficient() for c in parts])
            self._inverses[key] = self._in_zeta(poly.xgcd(self._cyclotomic)[1])
        return self._inverses[key]
