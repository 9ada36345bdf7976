"""Values as sums of cosines and sines, or of phasors. Exact algebra holds powers of e^(jθ)."""

from collections.abc import Callable
from fractions import Fraction as Rational

from symfort.exact.algebra import Algebra
from symfort.exact.element import Element
from symfort.exact.ring import Poly
from symfort.exact.textbook import textbook
from symfort.formula import build
from symfort.formula.tree import (
    EULER,
    PI,
    Call,
    Fraction,
    J,
    Negative,
    Node,
    Power,
    contains,
    symbols,
    walk,
)

_Powers = tuple[int, ...]
WAVES = ("cos", "sin", "tan", "cot")


def has_waves(node: Node) -> bool:
    """Whether it is written with a cosine, a sine or a real part."""
    real = (*WAVES, "re", "im", "abs")
    return any(isinstance(part, Call) and part.function in real for part in walk(node))


def is_turn(node: Node) -> bool:
    return isinstance(node, Power) and node.first == EULER and contains(node.second, J)


class Harmonics:
    """A value whose numerator and denominator are each a sum of weights times e^(j angle)."""

    def __init__(self, algebra: Algebra, value: Element, factored: bool) -> None:
        self._algebra, self._ring, self._factored = algebra, algebra.ring, factored
        self._places = [k for k in sorted(value.variables()) if is_turn(self._ring.nodes[k])]
        value = value.lowest_terms()
        self._above, self._below = map(self._by_powers, (value.numerator, value.denominator))

    def _by_powers(self, poly: Poly) -> dict[_Powers, Element]:
        found: dict[_Powers, Poly] = {(): poly}
        for place in self._places:
            found = {
                (*powers, power): weight
                for powers, rest in found.items()
                for power, weight in enumerate(self._ring.coefficients(rest, place))
                if not weight.is_zero()
            }
        return {powers: Element(self._ring, weight) for powers, weight in found.items()}

    def as_phasors(self) -> Node:
        """Such as A e^(jθ) + B e^(−jθ)."""
        lowest = [Rational(min(powers)) for powers in zip(*self._below, strict=True)]
        return self._quotient(self._phasors, lowest, self._algebra.number(1))

    def as_waves(self) -> Node:
        """Such as A cos(θ − 2π/3) + B sin 2θ."""
        below = self._below
        centre = [Rational(min(powers) + max(powers), 2) for powers in zip(*below, strict=True)]
        first, last = self._leading(below[min(below)]), self._leading(below[max(below)])
        shift = self._shift(first, last)  # a real denominator has conjugate weights at its ends
        return self._quotient(self._waves, centre, first / self._root(shift or Rational(0)))

    def _quotient(
        self,
        total: Callable[[dict[tuple[Rational, ...], Element]], Element],
        centre: list[Rational],
        unit: Element,
    ) -> Node:
        above, below = (
            total(
                {
                    tuple(p - c for p, c in zip(powers, centre, strict=True)): weight / unit
                    for powers, weight in weights.items()
                }
            )
            for weights in (self._above, self._below)
        )
        return textbook(above / below, self._factored)

    def _phasors(self, weights: dict[tuple[Rational, ...], Element]) -> Element:
        total = self._algebra.number(0)
        for powers, weight in weights.items():
            if any(powers):
                is_fixed = not symbols(self._angle(powers))
                shift = self._direction(weight) if is_fixed else Rational(0)
                angle = self._angle(powers, shift)
                weight /= self._root(shift)
                weight *= self._algebra.variable(Power(EULER, _times_j(angle)))
            total += weight
        return total

    def _waves(self, weights: dict[tuple[Rational, ...], Element]) -> Element:
        total = zero = self._algebra.number(0)
        for powers in sorted({max(p, _opposite(p)) for p in weights}):
            if not any(powers):
                total += weights[powers]
                continue
            if isinstance(build.terms(self._angle(powers))[0], Negative):
                powers = _opposite(powers)
            ahead, behind = weights.get(powers, zero), weights.get(_opposite(powers), zero)
            apart = sum((self._pair(powers, *pair) for pair in self._apart(ahead, behind)), zero)
            total += min(self._pair(powers, ahead, behind), apart, key=self._size)
        return total

    def _size(self, value: Element) -> int:
        return len(self._ring.field_coefficients(value.numerator))

    def _apart(self, *weights: Element) -> list[list[Element]]:
        """The share of each product of symbols in each weight."""
        ring = self._ring
        shares: dict[tuple[int, ...], list[Poly]] = {}
        for k, weight in enumerate(weights):
            for powers, ratio in weight.numerator.terms():
                row = shares.setdefault(tuple(powers[:-1]), [ring.zero] * len(weights))
                row[k] += ring.context.from_dict({powers: ratio})
        return [
            [Element(ring, poly, w.denominator) for poly, w in zip(row, weights, strict=True)]
            for row in shares.values()
        ]

    def _pair(self, powers: tuple[Rational, ...], ahead: Element, behind: Element) -> Element:
        """`ahead` e^(j angle) + `behind` e^(−j angle)."""
        shift = self._shift(ahead, behind) if ahead and behind else None
        if shift and abs(shift) != Rational(1, 4):
            if shift.denominator % 4 == 2:  # as in a set: −cos(θ − 2π/3), not cos(θ + π/3)
                shift -= Rational(1 if shift > 0 else -1, 2)
            return 2 * ahead / self._root(shift) * self._wave("cos", powers, shift)
        cosine, sine = self._wave("cos", powers), self._wave("sin", powers)
        return (ahead + behind) * cosine + (ahead - behind) * self._algebra.j * sine

    def _wave(
        self, function: str, powers: tuple[Rational, ...], shift: Rational = Rational(0)
    ) -> Element:
        return self._algebra.variable(Call(self._angle(powers, shift), function))

    def _angle(self, powers: tuple[Rational, ...], shift: Rational = Rational(0)) -> Node:
        """Term by term, with time first and the constant last."""
        algebra = self._algebra
        angle = algebra.variable(PI) * (2 * shift)
        for place, power in zip(self._places, powers, strict=True):
            angle += algebra.scalar(self._ring.nodes[place].children[1]) / algebra.j * power
        if not angle.denominator.is_one():
            return textbook(angle)
        polys = (self._ring.context.from_dict(dict([term])) for term in angle.numerator.terms())
        terms = [textbook(Element(self._ring, poly)) for poly in polys]
        return build.add(*sorted(terms, key=lambda t: (-len(symbols(t)), isinstance(t, Negative))))

    def _root(self, turn: Rational) -> Element:
        return Element(self._ring, self._ring.root_of_unity(turn) or self._ring.one)

    def _turns(self) -> list[Rational]:
        half = self._ring.order // 2
        return [Rational(k, 2 * half) for k in sorted(range(half, -half, -1), key=abs)]

    def _leading(self, value: Element) -> Element:
        return Element(
            self._ring, next(iter(self._ring.field_coefficients(value.numerator).values()))
        )

    def _shift(self, ahead: Element, behind: Element) -> Rational | None:
        """The least turn that, taken twice, leads from `behind` to `ahead`."""
        ratio = ahead / behind
        turns = () if ratio.variables() else self._turns()
        return next((turn for turn in turns if ratio.equals(self._root(2 * turn))), None)

    def _direction(self, weight: Element) -> Rational:
        """The turn of a weight that is a positive number times a root of unity, or else none."""
        unit = self._leading(weight)
        turns = (t for t in self._turns() if ((unit / self._root(t)).rational() or 0) > 0)
        return next(turns, Rational(0))


def _opposite(powers: tuple[Rational, ...]) -> tuple[Rational, ...]:
    return tuple(-power for power in powers)


def _times_j(angle: Node) -> Node:
    size = build.unsigned(angle)
    if isinstance(size, Fraction):
        size = build.divide(build.multiply(J, size.first), size.second)
        return build.negate(size) if isinstance(angle, Negative) else size
    return build.multiply(J, angle)
