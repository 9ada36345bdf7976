"""Values for the symbols that the premises leave free. The same attempt draws the same values."""

from zlib import crc32

from flint import acb, acb_mat, fmpq

from symfort.exact.balls import Ball, identity
from symfort.formula.tree import Symbol
from symfort.proof.witness import Refutation

GENERIC = 100  # attempts from this one on draw values with no special relation between them
SMALL_ATTEMPTS = tuple(range(10))
_COUNTERS = frozenset("kmnph")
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
    if symbol.name in _COUNTERS and not symbol.index and attempt not in SMALL_ATTEMPTS[7:]:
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
    return acb_mat(order, columns, [draw(name, attempt) for name in names])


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
