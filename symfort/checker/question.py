"""A typed formula and its assumptions: one scope, in which every link is a claim."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, product
from typing import Any, Literal, NamedTuple, cast

from symfort.checker.repair.changes import is_searchable, is_vacuous, repairs
from symfort.checker.repair.splices import Splice, spliced, splices_for
from symfort.exact.balls import precision
from symfort.exact.infinity import infinite_symbol
from symfort.formula.angles import has_doubtful_angle
from symfort.formula.marks import in_words
from symfort.formula.notation import Notation, from_settings
from symfort.formula.plain import plain
from symfort.formula.reader import Reading, parse_equations, parse_premises, readings
from symfort.formula.sorts import Sorted
from symfort.formula.tree import (
    Condition,
    Equation,
    Node,
    Premise,
    Symbol,
    has_names,
    replace_nodes,
    symbols,
)
from symfort.formula.usual_sorts import with_usual_sorts
from symfort.proof.decide import Decider, Evidence, Undecided
from symfort.proof.draws import COUNTERS
from symfort.proof.kernel import Proved
from symfort.proof.nonzero import nonzero_factors
from symfort.proof.prover import conditions_on, connected
from symfort.proof.relabelling import relabellings
from symfort.proof.system import ContradictionError
from symfort.proof.ties import TRANSFORM, Named, Ties
from symfort.proof.transform import (
    Labelling,
)
from symfort.proof.witness import Refutation, holds, satisfies
from symfort.support.errors import InputError, ReadError, UndecidableError

Verdict = Literal["proved", "wrong", "undecided"]
_IN_THE_LIMIT = "in the limit, while the other quantities settle"
_OTHER_ORDERS = 4
_THOUSANDS = re.compile(r"(?<![\d.,])([1-9]\d{0,2})(?:,|\{,\})(?=\d{3}(?!\d))")


@dataclass(frozen=True)
class LinkVerdict:
    """`uses` has assumptions as they were typed, and named ties. `reading` is that of marks."""

    equation: Equation
    evidence: Evidence
    uses: tuple[str, ...] = ()
    sorts: tuple[tuple[Node, Sorted], ...] = ()
    reading: tuple[str, ...] = ()
    hint: str = ""
    fix: tuple[Splice, ...] = ()
    mended: Equation | None = None

    @property
    def verdict(self) -> Verdict:
        if isinstance(self.evidence, Undecided):
            return "undecided"
        return "proved" if isinstance(self.evidence, Proved) else "wrong"

    @property
    def reason(self) -> str:
        return self.evidence.reason if isinstance(self.evidence, Undecided) else self.hint

    @property
    def refutation(self) -> Refutation | None:
        return self.evidence if isinstance(self.evidence, Refutation) else None

    @property
    def rounded(self) -> bool:
        return isinstance(self.evidence, Proved) and self.evidence.is_rounded

    @property
    def nonzero(self) -> list[Node]:
        if not isinstance(self.evidence, Proved):
            return []
        return nonzero_factors(self.evidence.nonzero, [self.equation, *self.evidence.premises])


class _Question:
    """The formula and the assumptions under one reading."""

    def __init__(
        self,
        reading: Reading,
        links: Sequence[Equation],
        given: Named,
        notation: Notation,
        has_labels: bool,
    ) -> None:
        self.reading = reading
        self.goals = list(map(reading, links))
        self.given = {reading(premise): text for premise, text in given.items()}
        self.symbols = list(
            dict.fromkeys(s for x in (*self.goals, *self.given) for s in symbols(x))
        )
        self.labelling = Labelling.of(notation) if has_labels else Labelling.inferred(self.symbols)
        self.decider = Decider()
        for premise in [p for p in self.given if isinstance(p, Equation) and not symbols(p)]:
            if isinstance(self.decider.decide(premise), Proved):
                del self.given[premise]  # such as a = −0.5 + j0.866, which is not exact
        self.ties = Ties(
            self.goals,
            list(self.given),
            self.symbols,
            self.labelling,
            notation.scaling,
            self.decider,
        ).choices

    def verdict(self, goal: Equation) -> LinkVerdict:
        first, *others = self.ties()
        self.decider.require_consistent([*first, *self.given])
        ties, evidence = first, self.decider.decide(goal, [*first, *self.given])
        for tied in others if not isinstance(evidence, Proved) else ():
            with suppress(ContradictionError):
                if isinstance(found := self.decider.decide(goal, [*tied, *self.given]), Proved):
                    ties, evidence = tied, found
                    break
        if isinstance(evidence, Proved) and not self._allows_its_sorts(evidence, ties):
            evidence = Undecided("no values of these sorts were found that satisfy the assumptions")
        if isinstance(evidence, Proved):
            return self._proved(self._leanest(self._least_guarded(evidence, ties), ties), ties)
        if isinstance(evidence, Refutation):
            evidence = evidence.showing(self.symbols)  # the ties may have made up a component
        sorts = self.reading.sorts.listed([goal, *connected([goal], list(self.given))])
        return LinkVerdict(
            goal, evidence, sorts=tuple(sorts), hint=_hint(goal, [*first, *self.given])
        )

    def _allows_its_sorts(self, proved: Proved, ties: Named) -> bool:
        """An assumption that the proof does not use, such as cos θ = 2, may deny that θ is real."""
        nodes = [proved.equation, *proved.premises]
        real = [symbol for node in nodes for symbol in symbols(node) if symbol.real]
        related = connected(real, [*ties, *self.given])
        unused = [p for p in related if p in self.given and p not in proved.premises]
        if proved.is_rounded or not any(isinstance(premise, Equation) for premise in unused):
            return True
        if any(infinite_symbol(premise) or has_names(premise) for premise in related):
            return True
        for values in self.decider.prover.witnesses(proved.equation, related):
            with suppress(UndecidableError), precision():
                if satisfies(related, values):
                    return True
        return False

    def _least_guarded(self, proved: Proved, ties: Named) -> Proved:
        """What a proof divides by depends on the order of solving, so other orders are tried."""
        given, guards = list(self.given), set(nonzero_factors(proved.nonzero))
        for k in range(min(len(given), _OTHER_ORDERS)) if guards and given[1:] else ():
            order = (given[k:] + given[:k])[::-1]
            with suppress(UndecidableError, ContradictionError):
                found = self.decider.proof(proved.equation, [*ties, *order])
                if found and found.is_rounded <= proved.is_rounded:
                    if (fewer := set(nonzero_factors(found.nonzero))) < guards:
                        proved, guards = found, fewer
        return proved

    def _leanest(self, proved: Proved, ties: Named) -> Proved:
        """The proof again, without each assumption that it can do without."""
        kept = [*(p for p in ties if p in proved.premises or ties[p] == TRANSFORM), *self.given]
        kept = [p for p in kept if p in proved.premises or p in ties or isinstance(p, Condition)]
        for spare in (p for p in reversed(self.given) if p in proved.premises):
            rest = [premise for premise in kept if premise != spare]
            with suppress(UndecidableError, ContradictionError):
                found = self.decider.proof(proved.equation, rest)
                if found and found.is_rounded <= proved.is_rounded:
                    if set(nonzero_factors(found.nonzero)) <= set(nonzero_factors(proved.nonzero)):
                        proved, kept = found, rest
        return proved

    def _proved(self, proved: Proved, ties: Named) -> LinkVerdict:
        named = self.given | ties
        used = [premise for premise in named if premise in proved.premises]
        nodes = [proved.equation, *used]
        conditions = conditions_on(nodes, self.given)
        uses = [named[premise] for premise in named if premise in (*used, *conditions)]
        unnamed = (premise.first for premise in proved.premises if premise not in named)
        made = sorted(plain(name) for name in unnamed if symbols(name)[0].sort != "identity")
        uses += [f"the entries of {', '.join(made)}, of the same order"] * bool(made)
        sorts = self.reading.sorts.listed(nodes)
        return LinkVerdict(proved.equation, proved, tuple(dict.fromkeys(uses)), tuple(sorts))


class _Rival(NamedTuple):
    """Another reading. Against a likely one, a counterexample counts only if it has one too."""

    question: _Question
    words: str
    is_likely: bool = False


def judge(
    formula: str,
    given: Sequence[str] = (),
    settings: Mapping[str, Any] | None = None,
    seeks_fix: bool = True,
) -> tuple[list[LinkVerdict], Notation]:
    """A verdict for each link, and a notation to show them in. What `settings` leave open is
    inferred.
    """
    settings = settings or {}
    links = parse_equations(formula)
    parsed = [
        (premise, is_near, text) for text in given for premise, is_near in parse_premises(text)
    ]
    neutral = [link for link, _ in links]
    named = {premise: text for premise, is_near, text in parsed if not is_near}
    rough = [premise for premise, is_near, _ in parsed if is_near]
    notation = from_settings(settings)
    fixed = notation if settings.keys() - {"scaling", "order"} else None
    stated = (
        fixed
        if settings.keys() & {"notation", "operator"}
        else fixed and replace(fixed, operator="a")
    )
    has_labels = bool(settings.keys() & {"notation", "phases", "sequences"})

    def asked(reading: Reading) -> _Question:
        return _Question(reading, neutral, named, notation, has_labels)

    def relabelled() -> Iterator[_Rival]:
        for table, words in relabellings([*neutral, *named]):
            goals = [cast(Equation, replace_nodes(link, table)) for link in neutral]
            known = {cast(Premise, replace_nodes(p, table)): text for p, text in named.items()}
            with suppress(ContradictionError):
                reading = next(readings(goals, list(known), stated))
                yield _Rival(_Question(reading, goals, known, notation, has_labels), words, True)

    chosen, *rivals = readings([*neutral, *rough], list(named), stated)
    question = asked(chosen)
    reading = tuple(in_words(chosen.meaning, [*neutral, *named]))
    reading += (_IN_THE_LIMIT,) * any(map(infinite_symbol, question.given))
    doubts = [_Rival(asked(r), _rival_in_words(r, chosen, [*neutral, *named])) for r in rivals]
    usual = with_usual_sorts(chosen, question.goals, list(question.given))
    doubts += [_Rival(asked(r), words, True) for r, words in usual]
    if any(map(has_doubtful_angle, (*question.goals, *question.given))):
        in_degrees = replace(chosen, meaning=replace(chosen.meaning, in_degrees=True))
        doubts.append(_Rival(asked(in_degrees), "every bare angle is in degrees"))
    verdicts = []
    for k, (_, is_near) in enumerate(links):
        try:
            verdict = replace(question.verdict(question.goals[k]), reading=reading)
        except ContradictionError as error:
            raise InputError(_contradiction(question, error)) from None
        if verdict.refutation:
            reason = _doubt(question, k, is_near, rough, chain(doubts, relabelled()))
            if not reason and _holds_with_thousands(formula, given, settings, k):
                reason = "it holds if the comma parts thousands; write 1\\,000"
        else:
            reason = "" if verdict.verdict == "proved" else _by_a_rival(k, doubts, False)
        if reason:
            verdict = replace(verdict, evidence=Undecided(reason))
        verdicts.append(verdict)
    wrong = [k for k, verdict in enumerate(verdicts) if verdict.refutation]
    if wrong and seeks_fix and (fix := _fix(question, formula, wrong[0])):
        mended = chosen(parse_equations(spliced(formula, fix))[wrong[0]][0])
        verdicts[wrong[0]] = replace(verdicts[wrong[0]], fix=fix, mended=mended)
    is_latin = any(Symbol("a") == replace(s, mark="", font="") for e in neutral for s in symbols(e))
    return verdicts, fixed or replace(notation, operator="a" if is_latin else "α")


def _contradiction(question: _Question, error: ContradictionError) -> str:
    named = dict.fromkeys(text for p, text in question.given.items() if p in error.premises)
    listed = "; ".join(named or question.given.values())
    return f"the assumptions contradict each other or the transform: {listed}"


def _rival_in_words(reading: Reading, chosen: Reading, nodes: Sequence[Node]) -> str:
    constants = reading.meaning.operators | reading.meaning.imaginary
    if letters := sorted(constants - chosen.meaning.operators - chosen.meaning.imaginary):
        return f"{letters[0]} is the {'imaginary unit' if letters[0] in 'ij' else 'operator'}"
    return ", and ".join(in_words(reading.meaning, nodes)) or "a bare letter is a modulus"


def _doubt(
    question: _Question,
    k: int,
    is_near: bool,
    rough: Sequence[Premise],
    rivals: Iterable[_Rival],
) -> str:
    """Why a refuted link is not called wrong after all."""
    if is_near:
        return "it is stated as an approximation"
    loose = list(map(question.reading, rough))
    every = [*loose, *question.given, *next(question.ties())]
    if not set(loose).isdisjoint(connected([question.goals[k]], every)):
        return "an assumption with ≈ is no premise of an exact proof"
    if question.given and (pair := _general_and_particular(question, question.goals[k])):
        return "what is assumed of {} may be meant of {} too".format(*map(plain, pair))
    return _by_a_rival(k, rivals, True)


def _general_and_particular(question: _Question, goal: Equation) -> tuple[Symbol, Symbol] | None:
    """f(x) and f(2) are two symbols, and so are I_abc and I_a, but the first may cover both."""
    sets = [*question.labelling.phases, *question.labelling.sequences]
    for general, own in product(question.symbols, symbols(goal)):
        if general.name == own.name and general != own:
            is_applied = general.index == own.index and general.argument != own.argument
            is_counted = any(general.index == s.name and not s.index for s in question.symbols)
            index = general.index.replace(",", "")
            is_set = any(index == "".join(x) and own.index in x for x in sets)
            if is_applied or is_set or (is_counted and general.index in COUNTERS):
                return general, own
    return None


def _holds_with_thousands(
    formula: str, given: Sequence[str], settings: Mapping[str, Any], k: int
) -> bool:
    """The comma of 1,000 is read as a decimal one."""
    texts = [formula, *given]
    joined = [_THOUSANDS.sub(r"\1", text) for text in texts]
    with suppress(InputError):
        if joined != texts:
            links = judge(joined[0], joined[1:], settings, seeks_fix=False)[0]
            return any(link.verdict == "proved" for link in links[k : k + 1])
    return False


def _by_a_rival(k: int, rivals: Iterable[_Rival], is_refuted: bool) -> str:
    doubt = ""
    for rival, words, is_likely in rivals:
        with suppress(ContradictionError):
            verdict = rival.verdict(rival.goals[k]).verdict
            if verdict == "proved":
                return f"it holds if {words}"
            if verdict == "undecided" and is_likely and is_refuted:
                doubt = f"it may hold if {words}"
    return doubt


def _hint(goal: Equation, premises: Sequence[Premise]) -> str:
    known = {symbol for node in (goal.second, *premises) for symbol in symbols(node)}
    if isinstance(goal.first, Symbol) and goal.first not in known:
        return f"no assumption says what {plain(goal.first)} is, so it may be anything"
    return ""


def _fix(question: _Question, source: str, wrong: int) -> tuple[Splice, ...]:
    """The smallest edit of one side that makes every link provable."""
    goals, found = question.goals, question.symbols
    if not all(is_searchable(side) for goal in goals for side in goal.children):
        return ()
    if any(symbol.is_array for symbol in found):
        return ()
    prover = question.decider.prover
    labels = [*question.labelling.phases, *question.labelling.sequences]

    def siblings(symbol: Symbol) -> list[Symbol]:
        indices = [x for group in labels if symbol.index in group for x in group]
        same = [other for other in found if other.name == symbol.name]
        made = (replace(symbol, index=x, span=None) for x in indices)
        return [s for s in dict.fromkeys([*made, *same]) if s != symbol]

    premises = [*next(question.ties([s for x in found for s in siblings(x)])), *question.given]

    def confirms(splices: tuple[Splice, ...]) -> bool:
        try:
            links = parse_equations(spliced(source, splices))
            return all(prover.prove(question.reading(link), premises) for link, _ in links)
        except (ReadError, UndecidableError):
            return False

    sides = goals[wrong].children[::-1]
    options = [(repair, side) for side in sides for repair in repairs(side, siblings)]
    for repair, side in sorted(options, key=lambda option: option[0].cost):
        new = repair.applied(side)
        mended = [Equation(*(new if p.span == side.span else p for p in g.children)) for g in goals]
        try:
            with precision():
                values = prover.generic_point(prover.system(premises)).values
                if is_vacuous(mended[wrong]) or not all(holds(goal, values) for goal in mended):
                    continue
        except (UndecidableError, ContradictionError):
            continue
        if splices := splices_for(repair, side, source, confirms):
            return splices
    return ()
