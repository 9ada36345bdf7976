"""Values for the symbols that the premises leave free. The same attempt draws the same values."""

from collections.abc import Iterator, Sequence
from operator import gt, lt
from zlib import crc32

from flint import acb, acb_mat, fmpq

from symfort.exact.balls import Ball, identity
from symfort.exact.signs import is_inequality
from symfort.formula.build import add, divide, multiply, number
from symfort.formula.tree import Equation, Node, Premise, Symbol
from symfort.proof.witness import Refutation

GENERIC = 100  # attempts from this one on draw values with no special relation between them
SMALL_ATTEMPTS = tuple(range(10))
WIDE_ATTEMPTS = tuple(range(10, 26))  # these draw real values of every size
COUNTERS = frozenset("kmnph")
_IMPEDANCES = frozenset("ZYzy")
_POSITIVE = frozenset("RXLCG")
_PHASORS = (1, 2, 3, 1j, 2j, 1 + 1j, 2 - 1j, -1, 5, -2 + 1j, 4)
_REALS = (1, 2, 3, -1, -2, fmpq(1, 2), 10, -5, fmpq(1, 4))


def _seed(symbol: Symbol, attempt: int) -> int:
    label = f"{attempt}{symbol.name}{symbol.index}/{symbol.upper}{symbol.primes}{symbol.argument}"
    return crc32(crc32((label + symbol.font + symbol.mark).encode()).to_bytes(4) * 3)


def draw(symbol: Symbol, attempt: int) -> acb:
    """Small attempts give what a circuit could have, the first ones in real numbers. None is 0."""
    seed, letter = _seed(symbol, attempt), symbol.name[0]
    if attempt in WIDE_ATTEMPTS and symbol.real:
        size = (1 + seed % 9) * fmpq(10) ** (seed // 9 % 5 - 2)
        return acb(size if symbol.sort == "nonnegative" or seed // 45 % 2 else -size)
    if symbol.name in COUNTERS and not symbol.index and attempt not in SMALL_ATTEMPTS[7:]:
        return acb(2 + seed % (3 if attempt < GENERIC else 23))
    if attempt >= GENERIC:
        real, imag = fmpq(seed % 1009 + 500, 701), fmpq(seed // 1009 % 1013 + 300, 811)
        return acb(real) if symbol.real else acb(real, imag if seed % 3 else -imag)
    if attempt < 3 or (letter in _POSITIVE and attempt < 6 and not symbol.real):
        return acb(1 + seed % (3 + attempt))
    if symbol.real:
        value = acb(_REALS[seed % len(_REALS)])
        return acb(abs(value)) if symbol.sort == "nonnegative" else value
    if letter in _IMPEDANCES and attempt < 8:
        return acb(1 + seed % 2, 1 + seed // 2 % 4)
    return acb(_PHASORS[seed % len(_PHASORS)])


def draw_of_sort(symbol: Symbol, attempt: int, order: int) -> Ball:
    """A named matrix has this order."""
    if not symbol.is_array:
        return draw(symbol, attempt)
    if symbol.sort == "identity":
        return identity(order)
    columns = 1 if symbol.sort == "vector" else order
    places = [(h, k) for h in range(order) for k in range(columns)]
    names = (Symbol("w", f"{symbol.name}{symbol.index}{h}{k}", symbol.upper) for h, k in places)
    drawn = acb_mat(order, columns, [draw(name, attempt) for name in names])
    return drawn if attempt or columns == 1 else _with_whole_inverse(drawn)


def _with_whole_inverse(matrix: acb_mat) -> acb_mat:
    """The product of two triangles with ones on the diagonal, whose determinant is 1."""
    size = range(matrix.nrows())
    lower, upper = (
        acb_mat([[matrix[h, k] - 1 if side(h, k) else int(h == k) for k in size] for h in size])
        for side in (gt, lt)
    )
    return lower * upper


def within_bounds(premises: Sequence[Premise]) -> Iterator[list[Equation]]:
    """Values for the symbols that inequalities bound: midway between two bounds, or past one."""
    bounds: dict[Node, dict[int, Node]] = {}
    for above, below in (premise.children for premise in premises if is_inequality(premise)):
        if isinstance(above, Symbol):
            bounds.setdefault(above, {})[1] = below
        elif isinstance(below, Symbol):
            bounds.setdefault(below, {})[-1] = above

    def value(own: dict[int, Node], step: int) -> Node:
        if len(own) == 2:
            return divide(add(multiply(number(step), own[1]), own[-1]), number(step + 1))
        ((side, bound),) = own.items()
        return add(bound, number(side * step))

    for step in (1, 3) if bounds else ():
        values = [
            Equation(name, value(own, step + k)) for k, (name, own) in enumerate(bounds.items())
        ]
        yield values
        yield from ([each] for each in values if len(values) > 1)


def oddness(refutation: Refutation) -> int:
    """How far the values are from small ones that a circuit could have."""
    total = 0
    for symbol, value in refutation.values.items():
        if isinstance(value, complex):
            letter = symbol.name[0]
            is_unphysical = (letter in _POSITIVE and value.imag) or (
                (letter in _IMPEDANCES | _POSITIVE or letter == "E") and value.real < 0
            )
            is_whole = value == complex(round(value.real), round(value.imag))
            total += (
                20 * (value == 0) + 10 * bool(is_unphysical) + bool(value.imag) + (not is_whole)
            )
    return total
