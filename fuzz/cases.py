"""Seeded formulas of each kind: a term, set equal to a rewriting of it that may hold a slip."""

import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import mpmath
from oracle import (
    ANGULAR,
    CONSTANTS,
    FORTESCUE,
    PREFIXES,
    UNITS,
    Case,
    Relation,
    Term,
    atoms,
    evaluated,
    quantity,
)

ARITHMETIC = ("+", "-", "*", "/")
WHOLE = ["1", "2", "3"]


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
PHASES: dict[str, Term] = {
    f"{x}_{phase}": total(f"{x}_0", ("*", first, f"{x}_1"), ("*", second, f"{x}_2"))
    for x in "VI"
    for phase, first, second in (("a", "1", "1"), ("b", "a^2", "a"), ("c", "a", "a^2"))
}
COMPONENTS: dict[str, Term] = {
    f"{x}_1": ("/", total(f"{x}_a", ("*", "a", f"{x}_b"), ("*", "a^2", f"{x}_c")), "3")
    for x in "VI"
}


@dataclass
class Grammar:
    """`same` has what may be put for an atom."""

    rng: random.Random
    pools: Sequence[Sequence[Term]]
    same: Mapping[str, Term] = field(default_factory=dict)
    binary: Sequence[str] = ARITHMETIC
    unary: Sequence[str] = ("neg", "conj", "square", "abs", "re")

    def atom(self) -> Term:
        return self.rng.choice(self.rng.choice([pool for pool in self.pools if pool]))

    def term(self, depth: int) -> Term:
        if not depth or self.rng.random() < 0.15:
            return self.atom()
        name = self.rng.choice([*self.binary, *self.binary, *self.unary])
        return name, *(self.term(depth - 1) for _ in range(1 + (name in self.binary)))

    def rewritten(self, term: Term) -> Term:
        if isinstance(term, str):
            return self.same.get(term, term) if self.rng.random() < 0.6 else term
        name, p, q = term[0], self.rewritten(term[1]), self.rewritten(term[-1])
        if name in ("*", "/", "@") and p[0] in ("+", "-"):
            return p[0], (name, p[1], q), (name, p[2], q)
        if name == "conj" and p[0] in (*ARITHMETIC, "@"):
            return p[0], ("conj", p[1]), ("conj", p[2])
        if name in ("inverse", "T", "H") and p[0] == "@":
            return "@", (name, p[2]), (name, p[1])
        laws = {
            "+": ("+", q, p),
            "*": ("*", q, p),
            "-": ("neg", ("-", q, p)),
            "/": ("*", p, ("/", "1", q)),
            "parallel": ("/", ("*", p, q), ("+", q, p)),
            "square": ("*", p, q),
            "abs": ("abs", ("*", "a", ("conj", p))),
            "re": ("/", ("+", p, ("conj", q)), "2"),
            "H": ("T", ("conj", p)),
            "T": ("conj", ("H", p)),
        }
        return laws.get(name, (name, p, q)[: len(term)])

    def slipped(self, term: Term) -> Term:
        rng = self.rng
        if isinstance(term, str) or term[0] == "scale":
            return rng.choice([self.atom(), (rng.choice(self.unary), term)])
        if rng.random() < 0.3:
            other = rng.choice(self.binary if len(term) == 3 else self.unary)
            return rng.choice([(other, *term[1:]), (term[0], *term[:0:-1])])
        k = rng.randrange(1, len(term))
        return *term[:k], self.slipped(term[k]), *term[k + 1 :]

    def sides(self, depth: int = 3) -> tuple[Term, Term]:
        left = self.term(self.rng.randint(1, depth))
        right = self.rewritten(left)
        return left, self.slipped(right) if self.rng.random() < 0.5 else right


def _equations(solved: Mapping[str, Term]) -> list[Relation]:
    return [(name, "=", term) for name, term in solved.items()]


_ASSUMPTIONS: list[dict[str, Term]] = [
    {},
    {},
    {"x": ("*", "y", "Z")},
    {"y": ("conj", "x")},
    {"x": ("abs", "y")},
    {"I_2": "I_1", "I_0": "I_1"},
    {"V_1": ("-", "E", ("*", "Z", "I_1")), "V_2": ("neg", ("*", "Z", "I_2"))},
    {"I_0": ("neg", ("+", "I_1", "I_2")), "V_2": "V_1", "x": ("/", "E", "Z")},
]


def phasors(rng: random.Random) -> Case:
    assumed = rng.choice(_ASSUMPTIONS)
    free = ["x", "y", "E", "Z", *(f"{letter}_{label}" for letter in "VI" for label in "012")]
    pools = [[*free, *PHASES, *ANGULAR], [*WHOLE, *CONSTANTS], list(assumed)]
    grammar = Grammar(rng, pools, SAME | PHASES | COMPONENTS | assumed, (*ARITHMETIC, "parallel"))
    sorts = dict.fromkeys(free, "complex") | {r"\theta": "real"}
    sides = grammar.sides()
    phases = {name: term for name, term in PHASES.items() if name in atoms(total(*sides))}
    return Case("phasors", *sides, sorts, assumed | phases, _equations(assumed))


def sorts(rng: random.Random) -> Case:
    """A law such as |x| = x is put in whether or not the premises allow it."""
    signs = [(r"\in", "0"), (">", "0"), (r"\geq", "0"), ("<", "0"), (">", "1"), ("<", "2")]
    premises: list[Relation] = [("y", *rng.choice(signs)), ("x", *rng.choice([*signs, (">", "y")]))]
    premises += [("z", r"\neq", "0")] * rng.randrange(2)
    solved = rng.choice([{}, {"z": ("+", "x", ("*", "j", "y"))}, {"z": ("*", "x", "y")}])

    def law(name: str) -> Term:
        size = rng.choice([("abs", name), ("sqrt", ("square", name)), ("abs", ("*", "j", name))])
        shifted = "+", ("abs", ("-", name, "1")), "1"
        return rng.choice([("conj", name), ("re", name), size, size, ("neg", size), shifted])

    same = {"x": law("x"), "y": law("y")} | solved
    grammar = Grammar(rng, [["x", "y"], ["x", "y", "z"], [*WHOLE, "j", "a"]], same)
    grammar.unary = (*grammar.unary, "sqrt")
    drawn = {"x": "real", "y": "real", "z": "complex"}
    return Case("sorts", *grammar.sides(2), drawn, solved, premises + _equations(solved))


def moduli(rng: random.Random) -> Case:
    mark = rng.choice([r"\underline", r"\dot", r"\vec"])
    marked = {letter: f"{mark}{{{letter}}}" for letter in "UIZ"}
    same: dict[str, Term] = {letter: ("abs", name) for letter, name in marked.items()}
    same |= {name: ("/", ("square", x), ("conj", name)) for x, name in marked.items()}
    assumed = rng.choice([{}, {marked["U"]: ("*", marked["Z"], marked["I"])}])
    pools = [list(marked), list(marked.values()), ["2", "j", "a"]]
    left, right = Grammar(rng, pools, same).sides(2)
    named = atoms(total(left, right, *assumed, *assumed.values()))
    sizes = {letter: same[letter] for letter, name in marked.items() if name in named}
    drawn = dict.fromkeys([*marked, *marked.values()], "complex")
    return Case("moduli", left, right, drawn, assumed | sizes, _equations(assumed))


def matrices(rng: random.Random) -> Case:
    names = ["[A]", "[B]", "[Z]"]
    similar = "@", ("@", ("inverse", "[A]"), "[B]"), "[A]"
    solved: dict[str, Term] = rng.choice(
        [{}, {}, {"[Z]": similar}, {"[B]": ("inverse", "[A]")}, {"[Z]": ("+", "[A]", "[B]")}]
    )
    premises = _equations(solved)
    if rng.random() < 0.1:
        solved, premises = {"[A]": ("+", "[W]", ("T", "[W]"))}, [(("T", "[A]"), "=", "[A]")]
    elif rng.random() < 0.04:
        solved, premises = {"[A]": FORTESCUE}, [("[A]", "=", FORTESCUE)]
    same = {"[B]": ("@", ("@", "[B]", "[A]"), ("inverse", "[A]"))} | {
        left: right for left, _, right in premises if isinstance(left, str)
    }
    pools = [names, names, [*names, ("scale", "j", "[A]"), ("scale", "2", "[B]")]]
    grammar = Grammar(rng, pools, same, ("+", "-", "@", "@", "@"), ("inverse", "T", "H", "conj"))
    sides = grammar.sides(2)
    if rng.random() < 0.2:
        sides = ("@", sides[0], "[v]"), ("@", sides[1], "[v]")
    elif rng.random() < 0.1:
        sides = ("det", sides[0]), ("det", sides[1])
    drawn = dict.fromkeys([*names, "[W]"], "matrix") | {"[v]": "column"}
    return Case("matrices", *sides, drawn, solved, premises)


def infinities(rng: random.Random) -> Case:
    current = "/", "E", ("+", "Z", "y")
    solved, premises = rng.choice(
        [
            ({"I": current}, [("I", "=", current)]),
            ({"I": ("/", "E", "Z")}, [("E", "=", ("*", "Z", "I"))]),
        ]
    )
    same = {
        "x": ("parallel", "x", "Z"),
        "y": ("/", ("*", "y", "Z"), ("+", "Z", "E")),
        "1": ("+", "1", ("/", "x", "Z")),
        "I": "0",
    }
    left, right = Grammar(rng, [["x", "y", "I"], ["x", "y", "I", "E", "Z"], WHOLE], same).sides(2)
    drawn = dict.fromkeys("xyE", "complex") | {"Z": "infinite"}
    return Case("infinities", left, right, drawn, solved, premises)


def coefficients(rng: random.Random) -> Case:
    same: dict[str, Term] = {
        "0.1": ("/", "0.2", "2"),
        "0.2": ("+", "0.1", "0.1"),
        "0.25": ("square", "0.5"),
        "1.5": ("/", "3", "2"),
        "0.866": ("-", "1", "0.134"),
    }
    solved = rng.choice([{}, {"y": ("*", "0.1", "x")}])
    left, right = Grammar(rng, [["x", "y"], [*same, "0.5", "0.867"]], same | solved).sides(2)
    sides = ("*", left, "z"), ("*", right, "z")
    return Case("coefficients", *sides, dict.fromkeys("xyz", "complex"), solved, _equations(solved))


def results(rng: random.Random) -> Case:
    """A calculation on decimals, and its result with some units of the last digit added."""
    data = {name: f"{rng.uniform(0.1, 30):.{rng.randint(1, 3)}f}" for name in "xy"}
    pools = [list(data), [*data.values(), r"\sqrt{3}", "2"]]
    left = Grammar(rng, pools, unary=("square", "neg")).term(2)
    decimals, miss = rng.randint(1, 3), rng.choice([0, 0, 0, 1, -1, 3, 20, -150])
    try:
        value = float(evaluated(left, {name: mpmath.mpf(digits) for name, digits in data.items()}))
    except ZeroDivisionError:
        value = 1
    value += miss * 10**-decimals
    digits = f"{abs(value):.{decimals}f}"
    right = ("neg", digits) if value < 0 else digits
    return Case("results", left, right, {}, dict(data), _equations(data), 0.50001 * 10**-decimals)


def units(rng: random.Random) -> Case:
    laws = [
        ("*", "V", "A", "VA"), ("/", "V", "A", r"\Omega"), ("*", r"\Omega", "A", "V"),
        ("*", "S", "V", "A"), ("/", "VA", "V", "A"), ("+", "V", "V", "V"), ("-", "A", "A", "A"),
    ]  # fmt: skip
    operation, *operands, unit = rng.choice(laws)
    first, second = (
        quantity(rng.choice(pool), rng.choice(["", "", "k", "m"]), own)
        for pool, own in zip((["3", "6", "1.5", "230"], ["2", "5", "0.4"]), operands, strict=True)
    )
    prefix, one = rng.choice(list(PREFIXES)), mpmath.mpf(1)
    value = evaluated((operation, first, second), {"volt": one, "ampere": one})
    value *= mpmath.mpf(10) ** -PREFIXES[prefix] * rng.choice([1, 1, 1, 2, 1000])
    digits = mpmath.nstr(abs(value), 30, min_fixed=-99, max_fixed=99).removesuffix(".0")
    right = quantity(digits, prefix, unit if rng.random() < 0.7 else rng.choice(list(UNITS)))
    right = ("neg", right) if value < 0 else right
    left: Term = operation, first, second
    solved = rng.choice([{}, {"x": first, "y": second}, {"x": first, "y": second, "z": left}])
    premises = _equations(solved)
    left = (operation, "x", "y") if solved else left
    if "z" in solved and operation == "/":
        left, premises[-1] = "z", ("x", "=", ("*", "z", "y"))
    return Case("units", left, right, {"volt": "complex", "ampere": "complex"}, solved, premises)


_KINDS: list[Callable[[random.Random], Case]] = [
    phasors, phasors, sorts, sorts, moduli, matrices, infinities, coefficients, results, units,
]  # fmt: skip


def case(seed: int) -> Case:
    rng = random.Random(seed)
    return rng.choice(_KINDS)(rng)
