"""Does a typed formula follow from the assumptions and the transform, for generic values?"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from symfort.checker.edits import Splice, spliced, splices_for
from symfort.checker.repairs import is_searchable, is_vacuous, repairs
from symfort.exact.algebra import field_order
from symfort.exact.balls import precision
from symfort.exact.shapes import is_literal
from symfort.formula.notation import Notation, from_settings
from symfort.formula.plain import plain
from symfort.formula.reader import meaning_for, meant_equation, parse_equations
from symfort.formula.tree import (
    ZERO,
    Equation,
    Fraction,
    Group,
    Negative,
    Node,
    Number,
    Product,
    Quantity,
    Sum,
    Symbol,
    has_decimals,
    symbols,
    ungrouped,
    walk,
)
from symfort.formula.units import dimension
from symfort.proof.kernel import Proved
from symfort.proof.points import Refutation, has_branches
from symfort.proof.prover import Prover, nonzero_factors, with_limits
from symfort.proof.rounding import Agreement, printed_radius
from symfort.proof.system import ContradictionError
from symfort.proof.transform import (
    IMPEDANCE_LETTERS,
    Labelling,
    families,
    member_ties,
    sequence_impedance_ties,
)
from symfort.support.errors import DivisionByZeroError, InputError, ReadError, UndecidableError

Verdict = Literal["proved", "wrong", "undecided"]
TRANSFORM = "the transform"
_LOAD = "the impedances as the components of a load"
_NETWORK = "the impedances as sequence impedances"


@dataclass(frozen=True)
class LinkVerdict:
    """The verdict on one link. `uses` holds assumptions as they were typed, and named ties."""

    equation: Equation
    verdict: Verdict
    uses: tuple[str, ...] = ()
    nonzero: tuple[Node, ...] = ()
    rounded: bool = False
    refutation: Refutation | None = None
    fix: tuple[Splice, ...] = ()
    mended: Equation | None = None
    reason: str = ""


@dataclass
class _Question:
    source: str
    links: list[tuple[Equation, bool]]
    given: dict[Equation, str]
    labelling: Labelling
    scaling: str
    provers: dict[tuple[int, bool], Prover] = field(default_factory=dict)

    def prover(self, order: int, measured: bool = False) -> Prover:
        if (order, measured) not in self.provers:
            self.provers[order, measured] = Prover(order, measured)
        return self.provers[order, measured]

    def symbols(self) -> list[Symbol]:
        equations = [*(link for link, _ in self.links), *self.given]
        return list(dict.fromkeys(s for equation in equations for s in symbols(equation)))

    def ties(self, more: Sequence[Symbol] = ()) -> Iterator[dict[Equation, str]]:
        """The transform alone, and then with each way of tying the impedances."""
        plain_ties: dict[Equation, str] = {}
        load: dict[Equation, str] = {}
        for family, members in families([*self.symbols(), *more], self.labelling).items():
            if family.name in IMPEDANCE_LETTERS:
                load |= dict.fromkeys(member_ties(members, "1/3"), _LOAD)
            else:
                plain_ties |= dict.fromkeys(member_ties(members, self.scaling), TRANSFORM)
        yield plain_ties
        if load:
            yield plain_ties | load
        if any(
            s.name in IMPEDANCE_LETTERS and self.labelling.pair(s.index) for s in self.symbols()
        ):
            yield plain_ties | dict.fromkeys(
                sequence_impedance_ties(self.symbols(), self.labelling), _NETWORK
            )


def judge(
    formula: str, given: Sequence[str] = (), settings: Mapping[str, Any] | None = None
) -> tuple[list[LinkVerdict], Notation]:
    """A verdict for each link, and a notation to show them in. What `settings` leave open is
    inferred.
    """
    settings = settings or {}
    links = parse_equations(formula)
    premises = [(equation, text) for text in given for equation, _ in parse_equations(text)]
    notation = from_settings(settings)
    fixed: Notation | None = notation if settings.keys() - {"scaling", "order"} else None
    meaning = meaning_for([equation for equation, _ in (*links, *premises)], fixed)
    if not settings.keys() & {"notation", "operator"}:
        meaning = replace(meaning, operators=frozenset("aα"))
    meant = [(meant_equation(equation, meaning), near) for equation, near in links]
    assumed = {meant_equation(equation, meaning): text for equation, text in premises}
    question = _Question(formula, meant, assumed, Labelling.of(notation), notation.scaling)
    if not settings.keys() & {"notation", "phases", "sequences"}:
        question.labelling = Labelling.inferred(question.symbols())

    def reread(source: str) -> list[Equation]:
        return [meant_equation(equation, meaning) for equation, _ in parse_equations(source)]

    verdicts = [_judge_link(question, goal, near) for goal, near in meant]
    wrong = [k for k, verdict in enumerate(verdicts) if verdict.verdict == "wrong"]
    if wrong and (fix := _fix(question, wrong, reread)):
        verdicts[wrong[0]] = replace(
            verdicts[wrong[0]], fix=fix, mended=reread(spliced(formula, fix))[wrong[0]]
        )
    is_latin = any(
        Symbol("a") == replace(s, mark="", font="") for e, _ in links for s in symbols(e)
    )
    return verdicts, fixed or replace(notation, operator="a" if is_latin else "α")


def _judge_link(question: _Question, goal: Equation, near: bool) -> LinkVerdict:
    try:
        verdict = _decide(question, goal)
    except UndecidableError as error:
        return LinkVerdict(goal, "undecided", reason=str(error))
    except ContradictionError as error:
        named = dict.fromkeys(text for e, text in question.given.items() if e in error.premises)
        listed = "; ".join(named or question.given.values())
        raise InputError(
            f"the assumptions contradict each other or the transform: {listed}"
        ) from None
    if near and verdict.verdict == "wrong":
        return LinkVerdict(goal, "undecided", reason="it is stated as an approximation")
    return verdict


def _decide(question: _Question, stated: Equation) -> LinkVerdict:
    measures = {dimension(side.unit) for side in stated.children if isinstance(side, Quantity)}
    if len(measures - {"pu", "%"}) > 1:
        raise UndecidableError("the sides are in units of different kinds")
    goal, *limited = with_limits([stated, *question.given])
    given = dict(zip(limited, question.given.values(), strict=True))
    order = field_order([goal, *given])
    rounded = any(map(has_decimals, (goal, *given)))
    prover = question.prover(order)
    plain_ties, *others = question.ties()
    premises = [*plain_ties, *given]
    _require_consistent(question.prover(order, rounded), premises)
    for tied in (plain_ties, *others):
        try:
            proved = _prove_every_case(prover, goal, [*tied, *given])
        except ContradictionError:
            continue
        if proved:
            _require_defined(prover, goal, [*tied, *given])
            proved = (
                prover.leanest(proved, [*tied, *given][::-1], kept=plain_ties)
                if proved.premises
                else proved
            )
            uses = (text for premise, text in (given | tied).items() if premise in proved.premises)
            return LinkVerdict(
                stated, "proved", tuple(dict.fromkeys(uses)), tuple(nonzero_factors(proved.nonzero))
            )
    radius = printed_radius if rounded else None
    if rounded or _is_nominal(goal):
        prover = question.prover(order, measured=True)
        comparison = prover.compare(goal, premises)
        if comparison.agreement == Agreement.ROUNDED:
            uses = (text for e, text in (given | plain_ties).items() if e in comparison.premises)
            return LinkVerdict(stated, "proved", tuple(dict.fromkeys(uses)), rounded=True)
        if comparison.agreement == Agreement.NEARLY:
            raise UndecidableError(
                "the sides are close, as nominal values are, but not equal to the digits printed"
            )
    for case in _cases(premises):
        refutation = prover.refute(goal, case, radius) or (
            prover.refute(goal, case) if rounded else None
        )
        if (
            refutation
            and has_branches(goal)
            and (symbols(goal) or abs(refutation.left - refutation.right) > 3)
        ):
            raise UndecidableError("it depends on which branch of a function is meant")
        if refutation:
            typed = question.symbols()  # the ties may have made up a missing component
            values = {s: value for s, value in refutation.values.items() if s in typed}
            refutation = replace(refutation, values=values)
            return LinkVerdict(stated, "wrong", refutation=refutation, reason=_hint(goal, premises))
    raise UndecidableError("neither a proof nor a counterexample was found")


def _require_defined(prover: Prover, goal: Equation, premises: list[Equation]) -> None:
    """An assumption that the proof does not use may still make a denominator vanish."""
    for part in walk(goal):
        if isinstance(part, Fraction) and symbols(part.second):
            if prover.prove(Equation(part.second, ZERO), premises):
                raise DivisionByZeroError


def _hint(goal: Equation, premises: list[Equation]) -> str:
    known = {symbol for node in (goal.second, *premises) for symbol in symbols(node)}
    if isinstance(goal.first, Symbol) and goal.first not in known:
        return f"no assumption says what {plain(goal.first)} is, so it may be anything"
    return ""


def _is_nominal(goal: Equation) -> bool:
    if all(
        isinstance(part, Equation | Number | Sum | Product | Negative | Group)
        for part in walk(goal)
    ):
        return False  # nothing in whole-number arithmetic is rounded
    literal = [side for side in goal.children if is_literal(side)]
    return any(isinstance(p, Number) and len(p.digits) >= 3 for side in literal for p in walk(side))


def _require_consistent(prover: Prover, premises: list[Equation]) -> None:
    for mirrored in (False, True):
        system = prover.growing(lambda mirrored=mirrored: prover.system(premises, mirrored))  # type: ignore[misc]
        for residue in system.residues:
            others = [premise for premise in premises if premise != residue]
            if prover.compare(residue, others).agreement == Agreement.DIFFERS:
                raise ContradictionError(prover.involved(residue, system) | {residue})


def _cases(premises: list[Equation]) -> Iterator[list[Equation]]:
    """The premises, and again with each factor of an assumed x y = 0 as the one that vanishes."""
    yield premises
    for k, premise in enumerate(premises):
        product = ungrouped(premise.first)
        if premise.second == ZERO and isinstance(product, Product):
            signals = [
                f for f in product.parts if any(s.name not in IMPEDANCE_LETTERS for s in symbols(f))
            ]
            for factor in signals if len(signals) > 1 else ():
                yield [*premises[:k], Equation(factor, ZERO), *premises[k + 1 :]]


def _prove_every_case(prover: Prover, goal: Equation, premises: list[Equation]) -> Proved | None:
    first, *others = _cases(premises)
    proved = prover.prove(goal, first)
    return proved if proved and all(prover.prove(goal, case) for case in others) else None


def _fix(
    question: _Question, wrong: list[int], reread: Callable[[str], list[Equation]]
) -> tuple[Splice, ...]:
    """The smallest edit of one side that makes every wrong link provable."""
    goals = [link for link, _ in question.links]
    if not all(is_searchable(side) for goal in goals for side in goal.children):
        return ()
    prover = question.prover(12)
    found = question.symbols()
    labels = [*question.labelling.phases, *question.labelling.sequences]

    def siblings(symbol: Symbol) -> list[Symbol]:
        indices = [x for group in labels if symbol.index in group for x in group]
        same = [other for other in found if other.name == symbol.name]
        return [
            s
            for s in dict.fromkeys([*(replace(symbol, index=x, span=None) for x in indices), *same])
            if s != symbol
        ]

    premises = [
        *next(question.ties([s for symbol in found for s in siblings(symbol)])),
        *question.given,
    ]
    first = goals[wrong[0]]
    options = [
        (repair, new, side)
        for side in (first.second, first.first)
        for repair, new in repairs(side, siblings)
    ]
    for repair, new, side in sorted(options, key=lambda option: option[0].cost):
        mended = [
            Equation(
                *(new if part is side or part.span == side.span else part for part in g.children)
            )
            for g in goals
        ]
        try:
            with precision():
                point = prover.generic_point(prover.system(premises))
                holds = not is_vacuous(mended[wrong[0]]) and all(map(point.holds, mended))
            if not holds or not all(prover.prove(goal, premises) for goal in mended):
                continue
        except (UndecidableError, ContradictionError):
            continue

        def confirms(splices: tuple[Splice, ...]) -> bool:
            try:
                return all(
                    prover.prove(g, premises) for g in reread(spliced(question.source, splices))
                )
            except (ReadError, UndecidableError):
                return False

        if splices := splices_for(repair, side, question.source, confirms):
            return splices
    return ()
