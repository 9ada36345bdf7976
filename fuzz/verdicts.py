"""Compares the verdicts of `prove` with an evaluation in mpmath, on generated formulas.

    python fuzz/verdicts.py [COUNT] [FIRST_SEED]

A formula is a nested tuple here. It is printed and evaluated with no code of the package.
"""

import multiprocessing
import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import mpmath

from symfort.checker.question import judge
from symfort.reports.verdicts import overall

Term = Any  # an atom's LaTeX, or (operation, *terms)
Point = dict[str, Any]

mpmath.mp.dps = 60
ALPHA = mpmath.expjpi(mpmath.mpf(2) / 3)
CONSTANTS = {
    "1": 1, "2": 2, "3": 3, "a": ALPHA, "a^2": ALPHA**2, "j": 1j, r"\sqrt{3}": mpmath.sqrt(3),
    r"e^{j\pi/6}": mpmath.expjpi(mpmath.mpf(1) / 6), r"\sqrt{2}": mpmath.sqrt(2),
    r"e^{j\pi/4}": mpmath.expjpi(mpmath.mpf(1) / 4),
}  # fmt: skip
SYMBOLS = ["x", "y", "E", "Z", *(f"{letter}_{label}" for letter in "VI" for label in "abc012")]
ANGULAR = {r"\cos\theta": mpmath.cos, r"\sin\theta": mpmath.sin, r"e^{j\theta}": mpmath.expj}
ATOMS = [*CONSTANTS, *SYMBOLS, *ANGULAR]
OPERATIONS: dict[str, tuple[str, Callable[..., Any]]] = {
    "+": ("({} + {})", lambda p, q: p + q),
    "-": ("({} - {})", lambda p, q: p - q),
    "*": (r"({} \cdot {})", lambda p, q: p * q),
    "/": (r"\frac{{{}}}{{{}}}", lambda p, q: p / q if abs(q) > 1e-40 else mpmath.nan),
    "neg": ("(-{})", lambda p: -p),
    "conj": ("(({})^*)", mpmath.conj),
    "square": ("(({})^2)", lambda p: p * p),
    "abs": (r"\left|{}\right|", abs),
    "re": (r"\Re({})", mpmath.re),
}
BINARY, UNARY = list(OPERATIONS)[:4], list(OPERATIONS)[4:]


def total(*terms: Term) -> Term:
    return terms[0] if len(terms) == 1 else ("+", terms[0], total(*terms[1:]))


SAME: dict[str, Term] = {
    "1": ("neg", ("+", "a", "a^2")),
    "a": ("conj", "a^2"),
    "a^2": ("/", "1", "a"),
    "2": ("square", r"\sqrt{2}"),
    "3": ("square", ("abs", ("-", "1", "a"))),
    "j": ("/", ("-", "a", "a^2"), r"\sqrt{3}"),
    r"\sqrt{3}": ("abs", ("-", "a", "a^2")),
    r"e^{j\pi/6}": ("/", ("-", "1", "a^2"), r"\sqrt{3}"),
    r"e^{j\pi/4}": ("/", ("+", "1", "j"), r"\sqrt{2}"),
    r"\cos\theta": ("re", r"e^{j\theta}"),
    r"e^{j\theta}": ("+", r"\cos\theta", ("*", "j", r"\sin\theta")),
}
for x in "VI":
    SAME[f"{x}_a"] = total(f"{x}_0", f"{x}_1", f"{x}_2")
    SAME[f"{x}_b"] = total(f"{x}_0", ("*", "a^2", f"{x}_1"), ("*", "a", f"{x}_2"))
    SAME[f"{x}_1"] = ("/", total(f"{x}_a", ("*", "a", f"{x}_b"), ("*", "a^2", f"{x}_c")), "3")

# Each set of assumptions gives some symbols their values, in this order.
ASSUMPTIONS: list[dict[str, Term]] = [
    {},
    {},
    {"x": ("*", "y", "Z")},
    {"y": ("conj", "x")},
    {"x": ("abs", "y")},
    {"I_2": "I_1", "I_0": "I_1"},
    {"V_1": ("-", "E", ("*", "Z", "I_1")), "V_2": ("neg", ("*", "Z", "I_2"))},
    {"I_0": ("neg", ("+", "I_1", "I_2")), "V_2": "V_1", "x": ("/", "E", "Z")},
]


def printed(term: Term) -> str:
    return term if isinstance(term, str) else OPERATIONS[term[0]][0].format(*map(printed, term[1:]))


def evaluated(term: Term, point: Point) -> Any:
    if isinstance(term, str):
        return point[term]
    return OPERATIONS[term[0]][1](*(evaluated(part, point) for part in term[1:]))


def random_point(rng: random.Random, assumed: dict[str, Term]) -> Point:
    angle = mpmath.mpf(rng.uniform(-3, 3))
    point = {name: mpmath.mpc(rng.gauss(0, 2), rng.gauss(0, 2)) for name in SYMBOLS}
    point |= {name: mpmath.mpc(value) for name, value in CONSTANTS.items()}
    point |= {name: function(angle) for name, function in ANGULAR.items()}
    for name, term in assumed.items():
        point[name] = evaluated(term, point)
    for letter in "VI":
        for k, phase in enumerate("abc"):
            shares = (ALPHA ** (-k * role) * point[f"{letter}_{role}"] for role in range(3))
            point[f"{letter}_{phase}"] = sum(shares)
    return point


def random_term(rng: random.Random, depth: int, favourites: list[str]) -> Term:
    if not depth or rng.random() < 0.15:
        return rng.choice(rng.choice([ATOMS, list(CONSTANTS), favourites or ATOMS]))
    name = rng.choice(BINARY * 3 + UNARY)
    return name, *(random_term(rng, depth - 1, favourites) for _ in range(1 + (name in BINARY)))


def equal_term(rng: random.Random, term: Term, assumed: dict[str, Term]) -> Term:
    if isinstance(term, str):
        return assumed.get(term) or (SAME.get(term, term) if rng.random() < 0.5 else term)
    name, p, q = term[0], *(equal_term(rng, part, assumed) for part in (term[1], term[-1]))
    if name in ("*", "/") and p[0] in ("+", "-"):
        return p[0], (name, p[1], q), (name, p[2], q)
    if name == "conj" and p[0] in BINARY:
        return p[0], ("conj", p[1]), ("conj", p[2])
    others = {
        "-": ("neg", ("-", q, p)),
        "/": ("*", p, ("/", "1", q)),
        "neg": ("*", p, ("square", "j")),
        "conj": ("-", ("*", "2", ("re", p)), q),
        "square": ("*", p, q),
        "abs": ("abs", ("*", "a", ("conj", p))),
        "re": ("/", ("+", p, ("conj", q)), "2"),
    }
    return others.get(name, (name, q, p))


def changed(rng: random.Random, term: Term) -> Term:
    if isinstance(term, str):
        return rng.choice([rng.choice(ATOMS), ("neg", term), ("conj", term), ("abs", term)])
    if rng.random() < 0.2:
        return rng.choice(BINARY if term[0] in BINARY else UNARY), *term[1:]
    k = rng.randrange(1, len(term))
    return *term[:k], changed(rng, term[k]), *term[k + 1 :]


def trial(seed: int) -> tuple[str, str, str]:
    """What the formula is, the verdict, and the arguments that gave it."""
    rng = random.Random(seed)
    assumed = rng.choice(ASSUMPTIONS)
    left = random_term(rng, rng.randint(1, 3), list(assumed))
    right = equal_term(rng, left, assumed)
    right = changed(rng, right) if seed % 2 else right
    formula = f"{printed(left)} = {printed(right)}"
    given = [f"{name} = {printed(term)}" for name, term in assumed.items()]
    verdict = overall(judge(formula, given)[0])

    def gaps(count: int) -> Iterator[Any]:
        for _ in range(count):
            yield abs(evaluated(("-", left, right), random_point(rng, assumed)))

    # With moduli, a false formula may hold on much of the plane, so look further before doubting.
    first = next(gaps(1))
    is_false = first > 1e-30 or any(gap > 1e-30 for gap in gaps(400 if verdict == "wrong" else 3))
    truth = "undefined" if mpmath.isnan(first) else "false" if is_false else "true"
    return truth, verdict, f"seed {seed}: {formula}  given {given}"


def is_unsound(truth: str, verdict: str) -> bool:
    return (truth, verdict) in (("false", "proved"), ("undefined", "proved"), ("true", "wrong"))


def main(count: int = 100_000, first: int = 0) -> int:
    tally = Counter[tuple[str, str]]()
    with multiprocessing.Pool() as pool:
        for truth, verdict, text in pool.imap_unordered(trial, range(first, first + count), 50):
            tally[truth, verdict] += 1
            if is_unsound(truth, verdict):
                print(f"{verdict}, but {truth}: {text}", flush=True)
    for (truth, verdict), number in sorted(tally.items()):
        print(f"{number:7} {truth}, {verdict}")
    return any(is_unsound(*pair) for pair in tally)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
