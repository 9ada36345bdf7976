"""Compares the verdicts on generated formulas with those of an independent oracle.

    python fuzz/verdicts.py [COUNT] [FIRST_SEED] [--jobs N]

Every formula goes through `prove`, whose counterexamples the oracle verifies. By their seeds,
shares go through `Derivation`, `check` and `sf.equal` too. The exit code is 1 on any false verdict.
"""

import argparse
import multiprocessing
import random
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import sympy
from cases import case
from oracle import FORTESCUE, Case, Term

import symfort as sf
from symfort.checker.question import judge
from symfort.reports.verdicts import verdicts_data

_PREAMBLE = r"""The operator is $a = e^{j2\pi/3}$.

$$V_a = V_0 + V_1 + V_2, \quad V_b = V_0 + a^2 V_1 + a V_2, \quad V_c = V_0 + a V_1 + a^2 V_2$$

$$I_a = I_0 + I_1 + I_2, \quad I_b = I_0 + a^2 I_1 + a I_2, \quad I_c = I_0 + a I_1 + a^2 I_2$$
"""
_ANGLE = sympy.Symbol("theta", real=True)
_SYMPY_ATOMS = {
    "a": sf.alpha, "a^2": sf.alpha**2, "j": sympy.I, r"\sqrt{3}": sympy.sqrt(3),
    r"\sqrt{2}": sympy.sqrt(2), r"e^{j\pi/6}": sympy.exp(sympy.I * sympy.pi / 6),
    r"e^{j\pi/4}": sympy.exp(sympy.I * sympy.pi / 4), r"\cos\theta": sympy.cos(_ANGLE),
    r"\sin\theta": sympy.sin(_ANGLE), r"e^{j\theta}": sympy.exp(sympy.I * _ANGLE),
}  # fmt: skip
_SYMPY_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": lambda p, q: p + q, "-": lambda p, q: p - q, "*": lambda p, q: p * q,
    "/": lambda p, q: p / q, "parallel": lambda p, q: p * q / (p + q), "neg": lambda p: -p,
    "conj": sympy.conjugate, "square": lambda p: p * p, "sqrt": sympy.sqrt,
    "abs": lambda p: sympy.Abs(p, evaluate=False), "re": lambda p: sympy.re(p, evaluate=False),
    "@": lambda p, q: p * q, "scale": lambda p, q: p * q,
    "inverse": lambda p: p.adjugate() / p.det(),
    "T": lambda p: p.T, "H": lambda p: p.H, "det": lambda p: p.det(method="berkowitz"),
}  # fmt: skip
_ASSUMPTIONS = {">": "positive", "<": "negative", r"\geq": "nonnegative", r"\in": "real"}


class Outcome(NamedTuple):
    """`flaw` says how the verdict is unsound, if it is."""

    route: str
    kind: str
    truth: str
    verdict: str
    flaw: str


def by_derivation(asked: Case) -> str:
    derivation = sf.Derivation("A trial", notation="012")
    derivation.assume_all(*asked.given)
    try:
        derivation.state(asked.formula)
    except sf.FalseStepError as error:
        return (
            "wrong" if "left side is" in str(error) or "units differ" in str(error) else "undecided"
        )
    return "proved"


def by_check(asked: Case) -> str:
    given = "".join(f"\nAssume that\n\n$${premise}$$\n" for premise in asked.given)
    text = f"{_PREAMBLE}{given}\nIt follows that\n\n$${asked.formula}$$"
    found = {f.verdict for f in sf.check(text=text).findings if f.line == text.count("\n") + 1}
    return next((verdict for verdict in ("wrong", "proved") if verdict in found), "undecided")


def by_equal(asked: Case) -> str | None:
    """None where SymPy's symbols cannot carry the premises. Matrices have two rows here."""
    conditions = [premise for premise in asked.premises if premise[1] != "="]
    if asked.kind in ("infinities", "results", "units") or FORTESCUE in asked.solved.values():
        return None
    if any(bound != "0" for _, _, bound in conditions):
        return None
    facts = {name: {_ASSUMPTIONS[sign]: True} for name, sign, _ in conditions if sign != r"\neq"}
    known = dict(_SYMPY_ATOMS)
    for k, (name, sort) in enumerate(asked.sorts.items()):
        if columns := {"matrix": 2, "column": 1}.get(sort):
            known[name] = sympy.Matrix(2, columns, sympy.symbols(f"m{k}_:{2 * columns}"))
        else:
            known[name] = sympy.Symbol(f"s{k}", **facts.get(name, {}))

    def built(term: Term) -> Any:
        if isinstance(term, str):
            return known[term] if term in known else sympy.Rational(term)
        return _SYMPY_OPERATIONS[term[0]](*map(built, term[1:]))

    for name, term in asked.solved.items():
        known[name] = built(term)
    return "proved" if sf.equal(built(asked.left), built(asked.right)) else "wrong"


# Each route takes the seeds that leave this remainder on division by that number.
_ROUTES: dict[str, tuple[Callable[[Case], str | None], int, int]] = {
    "Derivation": (by_derivation, 0, 10),
    "check": (by_check, 1, 30),
    "equal": (by_equal, 2, 20),
}


def _flaw(truth: str, verdict: str) -> str:
    is_unsound = (truth, verdict) in (
        ("false", "proved"),
        ("undefined", "proved"),
        ("true", "wrong"),
    )
    return f"it is {truth}" if is_unsound else ""


def outcomes(seed: int) -> Iterator[Outcome]:
    asked, rng = case(seed), random.Random(seed)
    # With moduli of real values, a false formula may hold for most of them.
    truth = asked.truth(rng, 16 if asked.kind == "sorts" else 3)
    answer = verdicts_data(asked.formula, *judge(asked.formula, asked.given, seeks_fix=False))
    verdict, flaw = answer["verdict"], _flaw(truth, answer["verdict"])
    if verdict == "wrong":
        flaw = asked.flaw_in(answer["counterexample"], rng)
        truth = "false" if truth == "true" and not flaw else truth
    yield Outcome("prove", asked.kind, truth, verdict, flaw)
    for route, (ask, remainder, period) in _ROUTES.items():
        if seed % period == remainder:
            try:
                verdict = ask(asked)
            except sf.SymfortError:
                verdict = "undecided"
            if verdict is None:
                continue
            if route == "equal" and asked.kind == "matrices":
                truth = asked.truth(rng, 3, order=2)
            if (truth, verdict) == ("true", "wrong"):
                truth = asked.truth(rng, 2000, order=2 if route == "equal" else 3)
            if (route, truth) != ("equal", "undefined"):  # SymPy cancels x/x unasked
                yield Outcome(route, asked.kind, truth, verdict, _flaw(truth, verdict))


def trial(seed: int) -> tuple[int, list[Outcome]]:
    try:
        return seed, list(outcomes(seed))
    except Exception as error:
        return seed, [Outcome("any", case(seed).kind, "unknown", "crash", repr(error))]


def described(seed: int, outcome: Outcome) -> str:
    asked = case(seed)
    return (
        f"seed {seed}, {outcome.route}: {outcome.verdict}, but {outcome.flaw}\n"
        f"  {asked.formula}\n  given {'; '.join(asked.given)}"
    )


def _print_table(found: Counter[Outcome]) -> None:
    columns = ("proved", "wrong", "undecided", "true, undecided", "false, undecided", "unsound")
    rows: dict[tuple[str, str], Counter[str]] = {}
    for (route, kind, truth, verdict, flaw), count in sorted(found.items()):
        for key in ((route, "all"), (route, kind))[: 1 + (route == "prove")]:
            names = [verdict, f"{truth}, {verdict}", *["unsound"] * bool(flaw)]
            rows.setdefault(key, Counter()).update(dict.fromkeys(names, count))
    print(f"{'':25}" + "".join(f"  {name}" for name in columns))
    for (route, kind), counts in rows.items():
        print(f"{route:12}{kind:13}" + "".join(f"{counts[c]:{len(c) + 2}}" for c in columns))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=300_000)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("--jobs", type=int, help="the number of processes; one a core by default")
    flags, found = parser.parse_args(), Counter[Outcome]()
    seeds = range(flags.first_seed, flags.first_seed + flags.count)
    with multiprocessing.Pool(flags.jobs, maxtasksperchild=100) as pool:
        for seed, own in pool.imap_unordered(trial, seeds, 100):
            found.update(own)
            for outcome in (outcome for outcome in own if outcome.flaw):
                print(described(seed, outcome), flush=True)
    _print_table(found)
    return any(outcome.flaw for outcome in found)


if __name__ == "__main__":
    sys.exit(main())
