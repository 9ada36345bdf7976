"""Formulas as nested tuples, printed and evaluated with no code of the package.

Single values are mpmath's and matrices are NumPy's. Units are symbols with random values, so that
unlike units differ, and an infinite quantity is a very large number in a random direction.
"""

import random
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import mpmath
import numpy

Term = Any  # an atom's LaTeX, or (operation, *terms)
Point = dict[str, Any]
Relation = tuple[Term, str, Term]

mpmath.mp.dps = 130
HUGE = mpmath.mpf(10) ** 20
ALPHA = mpmath.expjpi(mpmath.mpf(2) / 3)
CONSTANTS: Point = {
    "a": ALPHA, "a^2": ALPHA**2, "j": mpmath.j, r"\sqrt{3}": mpmath.sqrt(3),
    r"\sqrt{2}": mpmath.sqrt(2), r"e^{j\pi/6}": mpmath.expjpi(mpmath.mpf(1) / 6),
    r"e^{j\pi/4}": mpmath.expjpi(mpmath.mpf(1) / 4),
}  # fmt: skip
ANGULAR = {r"\cos\theta": mpmath.cos, r"\sin\theta": mpmath.sin, r"e^{j\theta}": mpmath.expj}
FORTESCUE = r"\begin{bmatrix} 1 & 1 & 1 \\ 1 & a^2 & a \\ 1 & a & a^2 \end{bmatrix}"
TRANSFORM = numpy.array([[complex(ALPHA ** (-h * k)) for k in range(3)] for h in range(3)])
UNITS = {"V": (1, 0), "A": (0, 1), r"\Omega": (1, -1), "VA": (1, 1), "S": (-1, 1)}
PREFIXES = {"": 0, "k": 3, "m": -3, "M": 6}


def _divided(above: Any, below: Any) -> Any:
    if abs(below) < 1e-100:
        raise ZeroDivisionError
    return above / below


def _inverse(matrix: Any) -> Any:
    if numpy.linalg.svd(matrix, compute_uv=False)[-1] < 1e-9 * (1 + abs(matrix).max()):
        raise ZeroDivisionError
    return numpy.linalg.inv(matrix)


def _root(value: Any) -> Any:
    """Noise in the imaginary part must not choose the branch."""
    return mpmath.sqrt(mpmath.chop(value, 1e-100))


OPERATIONS: dict[str, tuple[str, Callable[..., Any]]] = {
    "+": ("({} + {})", lambda p, q: p + q),
    "-": ("({} - {})", lambda p, q: p - q),
    "*": (r"({} \cdot {})", lambda p, q: p * q),
    "/": (r"\frac{{{}}}{{{}}}", _divided),
    "parallel": (r"({} \parallel {})", lambda p, q: _divided(p * q, p + q)),
    "neg": ("(-{})", lambda p: -p),
    "conj": ("(({})^*)", lambda p: p.conjugate()),
    "square": ("(({})^2)", lambda p: p * p),
    "abs": (r"\left|{}\right|", abs),
    "re": (r"\Re({})", mpmath.re),
    "sqrt": (r"\sqrt{{{}}}", _root),
    "@": ("({} {})", lambda p, q: p @ q),
    "scale": ("({} {})", lambda p, q: complex(p) * q),
    "inverse": ("(({})^{{-1}})", _inverse),
    "T": ("(({})^T)", lambda p: p.T),
    "H": ("(({})^H)", lambda p: p.T.conjugate()),
    "det": (r"\det({})", lambda p: mpmath.mpc(numpy.linalg.det(p))),
}


def quantity(digits: str, prefix: str, unit: str) -> Term:
    return "quantity", digits, prefix, unit


def printed(term: Term) -> str:
    if isinstance(term, str):
        return term
    if term[0] == "quantity":
        digits, prefix, unit = term[1:]
        symbol = rf"\text{{{prefix}{unit}}}" if unit.isalpha() else rf"\mathrm{{{prefix}{unit}}}"
        return rf"({digits}\,{symbol})"
    return OPERATIONS[term[0]][0].format(*map(printed, term[1:]))


@cache
def _number(atom: str) -> Any:
    return CONSTANTS.get(atom) or mpmath.mpf(atom)


def evaluated(term: Term, point: Point) -> Any:
    if not isinstance(term, str):
        if term[0] == "quantity":
            (volts, amperes), size = UNITS[term[3]], mpmath.mpf(10) ** PREFIXES[term[2]]
            return mpmath.mpf(term[1]) * size * point["volt"] ** volts * point["ampere"] ** amperes
        return OPERATIONS[term[0]][1](*(evaluated(part, point) for part in term[1:]))
    if term in ANGULAR:
        return ANGULAR[term](point[r"\theta"])
    if term == FORTESCUE:
        return TRANSFORM
    return point[term] if term in point else _number(term)


def atoms(term: Term) -> set[str]:
    if isinstance(term, str):
        return {r"\theta" if term in ANGULAR else term}
    return set() if term[0] == "quantity" else set().union(*map(atoms, term[1:]))


def size(value: Any) -> Any:
    return abs(value).max() if isinstance(value, numpy.ndarray) else abs(value)


def holds(relation: Relation, point: Point, tolerance: float = 0) -> bool:
    left, right = evaluated(relation[0], point), evaluated(relation[2], point)
    if relation[1] in ("=", r"\neq"):
        is_equal = size(left - right) <= tolerance * (1 + size(left))
        return is_equal if relation[1] == "=" else size(left - right) > 0
    gap = left - right
    signs = {">": gap.real > 0, "<": gap.real < 0, r"\geq": gap.real >= 0, r"\in": True}
    return abs(gap.imag) <= tolerance and signs[relation[1]]


def _drawn(rng: random.Random, sort: str, order: int) -> Any:
    if sort in ("matrix", "column"):
        columns = range(order if sort == "matrix" else 1)
        rows = [[complex(rng.gauss(0, 1), rng.gauss(0, 1)) for _ in columns] for _ in range(order)]
        return numpy.array(rows)
    if sort == "real":
        return mpmath.mpf(rng.gauss(0, 1) * 10 ** rng.uniform(-1, 1.5))
    return mpmath.mpc(rng.gauss(0, 2), rng.gauss(0, 2)) * (HUGE if sort == "infinite" else 1)


@dataclass
class Case:
    """`sorts` has the symbols that are drawn, and `solved` gives the others values, in order.

    `slack` is how far apart the sides may be and still agree to the digits printed.
    """

    kind: str
    left: Term
    right: Term
    sorts: dict[str, str]
    solved: dict[str, Term] = field(default_factory=dict)
    premises: list[Relation] = field(default_factory=list)
    slack: float = 0

    @property
    def formula(self) -> str:
        return f"{printed(self.left)} = {printed(self.right)}"

    @property
    def given(self) -> list[str]:
        stated = [
            f"{printed(left)} {sign} " + (r"\mathbb{R}" if sign == r"\in" else printed(right))
            for left, sign, right in self.premises
        ]
        return stated + [rf"{name} = \infty" for name in self.named("infinite")]

    def named(self, sort: str) -> list[str]:
        return [name for name, own in self.sorts.items() if own == sort]

    def point(self, rng: random.Random, order: int = 3, known: Point | None = None) -> Point:
        conditions = [premise for premise in self.premises if premise[1] != "="]
        while True:
            point = {name: _drawn(rng, sort, order) for name, sort in self.sorts.items()}
            point |= {name: value for name, value in (known or {}).items() if name in point}
            for name, term in self.solved.items():
                point[name] = evaluated(term, point)
            if all(holds(condition, point) for condition in conditions):
                return point

    def _tolerance(self) -> float:
        return {"matrices": 1e-6, "infinities": 1e-9}.get(self.kind, 1e-40)

    def truth(self, rng: random.Random, count: int, order: int = 3) -> str:
        """`true`, `false`, `undefined`, or `rough` for numbers that rounding may make agree."""
        pairs, misses = [], 0
        for _ in range(count):
            with suppress(ZeroDivisionError):
                point = self.point(rng, order)
                left, right = evaluated(self.left, point), evaluated(self.right, point)
                pairs.append((left, right))
                scale = 1 + size(left) * (self.kind != "infinities")
                misses += size(left - right) > self._tolerance() * scale + self.slack
                if misses > 1:
                    break
        if not misses:
            return "true" if pairs else "undefined"
        if self.kind in ("matrices", "units") or len(pairs) < 2:
            return "false"
        (left, right), later = pairs[0], pairs[-1]
        reach = 0.0101 * max(abs(left), abs(right)), 0.0501 * (self.kind == "coefficients")
        is_constant = abs(left - later[0]) + abs(right - later[1]) < 1e-9
        return "rough" if is_constant and abs(left - right) <= max(reach) else "false"

    def flaw_in(self, counterexample: Mapping[str, Any], rng: random.Random) -> str:
        """Why the values that `prove` shows are no counterexample, or nothing."""
        names = {_spelled(name): name for name in (*self.sorts, *self.solved)}
        shown = {names[_spelled(k)]: _value(v) for k, v in counterexample["values"].items()}
        point = shown | {"volt": mpmath.mpf(1), "ampere": mpmath.mpf(1)}
        if self.kind == "infinities":
            point = self.point(rng, known=shown | {"Z": HUGE})
            if any(abs(point[name] - value) > 1e-9 for name, value in shown.items()):
                return "its values are not the limits"
        for name, term in self.solved.items():
            if self.kind == "moduli" and atoms(term) <= point.keys():
                point[name] = evaluated(term, point)
        if any(abs(shown[name].imag) > 1e-9 for name in shown.keys() & set(self.named("real"))):
            return "it breaks a sort"
        if not _fits_the_transform(shown):
            return "it breaks the transform"
        try:
            if not all(holds(premise, point, 1e-8) for premise in self.premises):
                return "it breaks a premise"
            gap = size(evaluated(self.left, point) - evaluated(self.right, point))
        except ZeroDivisionError:
            return "it divides by zero"
        if "units" in counterexample:
            return "" if self.truth(rng, 2) == "false" else "the units agree"
        stated = abs(complex(*counterexample["left"]) - complex(*counterexample["right"]))
        return "" if gap > max(self.slack, stated / 2) else "the sides agree"


def _spelled(name: str) -> str:
    """One spelling for a symbol in LaTeX and in Unicode."""
    marks = {"\u0332": "!", "\u0307": "!", "\u20d7": "!", r"\theta": "θ"}
    marks |= dict.fromkeys((r"\underline", r"\dot", r"\vec"), "!")
    name = unicodedata.normalize("NFKD", name)
    for mark, spelling in marks.items():
        name = name.replace(mark, spelling)
    return "".join(sorted(c for c in name if c.isalnum() or c == "!"))


def _value(shown: list[Any]) -> Any:
    if isinstance(shown[0], list):
        return numpy.array([[complex(*entry) for entry in row] for row in shown])
    return mpmath.mpc(*shown)


def _fits_the_transform(point: Point) -> bool:
    rows = dict(zip("abc012", numpy.vstack([TRANSFORM, numpy.eye(3)]), strict=True))
    for letter in "VI":
        labels = [label for label in rows if f"{letter}_{label}" in point]
        if len(labels) > 3:
            matrix = numpy.array([rows[label] for label in labels])
            values = numpy.array([complex(point[f"{letter}_{label}"]) for label in labels])
            nearest = matrix @ numpy.linalg.lstsq(matrix, values, rcond=None)[0]
            if size(nearest - values) > 1e-8 * (1 + size(values)):
                return False
    return True
