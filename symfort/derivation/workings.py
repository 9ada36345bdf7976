"""What a derivation knows: its premises, the sorts of its symbols, and the proof of each line."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from typing import TypeVar, cast

from symfort.derivation.line import Board, Formula, Line, equations_of
from symfort.derivation.steps import Claim, Item, Result, Step, StepKind, Text
from symfort.exact.algebra import Algebra
from symfort.exact.balls import approximate, precision, to_complex
from symfort.exact.element import Element
from symfort.exact.grid import Grid
from symfort.exact.infinity import infinite_symbol
from symfort.exact.textbook import textbook
from symfort.formula.build import unfold
from symfort.formula.notation import (
    Notation,
    as_notation,
    matrix_order,
    phase_symbol,
    sequence_symbol,
)
from symfort.formula.page import Page
from symfort.formula.plain import plain
from symfort.formula.prose import Maths, prose, tree_if_plain
from symfort.formula.reader import parse_equations, parse_expression, parse_premises
from symfort.formula.sorts import unsorted
from symfort.formula.tree import Condition, Equation, Node, Premise, Symbol, symbols
from symfort.proof.counterexamples import counterexample_text
from symfort.proof.decide import Decider, Evidence
from symfort.proof.draws import GENERIC
from symfort.proof.entries import by_entries, mixes_matrices
from symfort.proof.kernel import Proved
from symfort.proof.points import Point
from symfort.proof.prover import Prover, conditions_on, connected, needs_conjugates
from symfort.proof.system import ContradictionError
from symfort.proof.ties import OPTIONAL_LETTERS, Ties
from symfort.proof.transform import IMPEDANCE_LETTERS, Labelling, phase_from, sequence_from, ties
from symfort.proof.witness import Refutation
from symfort.support.errors import InputError, KindError, SymfortError

_Tree = TypeVar("_Tree", bound=Node)


class FalseStepError(SymfortError):
    """A line of a derivation that does not follow. The message shows a counterexample.

    >>> import symfort as sf
    >>> try:
    ...     sf.Derivation("A slip").consider("α^4").rewrite("α^2")
    ... except sf.FalseStepError as error:
    ...     print(error)
    this line does not follow: α⁴ = α²
      the left side is −0.5000 + j0.8660 and the right side is −0.5000 − j0.8660
    """


class Workings:
    """`Derivation` adds the moves."""

    def __init__(self, title: str, notation: Notation | str | None = None) -> None:
        if not isinstance(title, str):
            raise KindError(f"title: must be text, but got {title!r}")
        self.title = title
        self.notation = as_notation(notation)
        self._items: list[Item] = []
        self._decider = Decider(Prover(size=64))
        self._labelling = Labelling.of(self.notation)
        self._page = Page(self.notation)
        self._premises: list[Premise] = []
        self._shared: tuple[list[Premise], int] | None = None
        self._ties: set[Premise] = set()
        self._seen: set[Symbol] = set()
        self._proofs: dict[Equation, Proved] = {}
        self._pending: Text = ()
        self._is_aside = False

    @property
    def _prover(self) -> Prover:
        return self._decider.prover

    @property
    def _algebra(self) -> Algebra:
        return self._prover.algebra

    def _sorted(self, node: _Tree) -> _Tree:
        """With the sorts that its symbols have by now."""
        return cast(_Tree, self._page.sorts.apply(node))

    def _taken_in(self, neutral: Sequence[_Tree], are_premises: bool = False) -> list[_Tree]:
        nodes = self._page.read(neutral, are_premises)
        self._premises = list(map(self._sorted, self._premises))
        self._ties = set(map(self._sorted, self._ties))
        return cast(list[_Tree], nodes)

    def _read(self, formula: Formula) -> Node:
        if isinstance(formula, Node):
            return formula
        return self._taken_in([parse_expression(formula)])[0]

    def _equations(self, formula: Formula) -> list[Equation]:
        if isinstance(formula, Equation):
            return [formula]
        return self._taken_in([link for link, _ in parse_equations(_as_text(formula))])

    def _premises_in(self, formula: Formula) -> list[Premise]:
        if isinstance(formula, Equation | Condition):
            return [formula]
        parsed = parse_premises(_as_text(formula))
        if any(is_near for _, is_near in parsed):
            raise InputError(f"formula: ≈ is no premise of an exact proof, in {formula!r}")
        return self._taken_in([premise for premise, _ in parsed], are_premises=True)

    def _in_prose(self, formula: str) -> Node | Maths:
        def read(source: str) -> Node:
            neutral = parse_equations(source)[0][0] if "=" in source else parse_expression(source)
            return self._page.glance(neutral)

        return tree_if_plain(formula, read)

    def _text(self, words: str | Text) -> Text:
        """Words, with the mathematics between dollar signs read into trees."""
        if isinstance(words, tuple):
            return words
        if not isinstance(words, str):
            raise KindError(f"why: must be text, but got {words!r}")
        return prose(words, self._in_prose)

    def _tie(self, node: Node) -> None:
        """Add the transform for each family that the formula is the first to name."""
        for symbol in map(unsorted, symbols(node)):
            if symbol not in self._seen and not self._sorted(symbol).is_array:
                self._seen.add(symbol)
                if symbol.name not in OPTIONAL_LETTERS:
                    self._tie_family(symbol)

    def _tie_family(self, symbol: Symbol) -> None:
        role = self._labelling.role(symbol)
        if role and symbol.name not in IMPEDANCE_LETTERS and symbol.name.isupper():
            phases, sequences = _members(role.family, self.notation)
            if symbol in (*phases, *sequences):
                own = map(self._sorted, ties(phases, sequences, self.notation.scaling))
                new = [tie for tie in own if tie not in self._premises]
                self._ties.update(new)
                self._premises += new

    def _further_ties(self, goal: Equation, more: Sequence[Equation] = ()) -> list[list[Premise]]:
        """Each choice of ties that `prove` has, the one that a counterexample must keep first."""
        known = [*self._premises, *more]
        given = [premise for premise in known if premise not in self._ties]
        named = list(dict.fromkeys(symbol for node in (goal, *known) for symbol in symbols(node)))
        ties = Ties([goal], given, named, self._labelling, self.notation.scaling, self._decider)
        return [[tie for tie in choice if tie not in known] for choice in ties.choices()]

    def _decided(self, equation: Equation) -> Evidence:
        found = self._decider.decide(equation, self._premises)
        for k, tied in enumerate(() if isinstance(found, Proved) else self._further_ties(equation)):
            with suppress(ContradictionError):
                other = self._decider.decide(equation, [*tied, *self._premises]) if tied else found
                if isinstance(other, Proved):
                    return other
                found = found if k else other
        return found

    def _check(self, equation: Equation, rounded: bool) -> None:
        self._tie(equation)
        evidence = self._decider.rounded_proof(equation, self._premises) if rounded else None
        try:
            found = evidence or self._decided(equation)
        except ContradictionError as error:
            raise InputError(f"{error}, and prove nothing") from None
        if not isinstance(found, Proved):
            reason = (
                counterexample_text(self._about_the_page(found), self.notation)
                if isinstance(found, Refutation)
                else found.reason
            )
            raise FalseStepError(
                f"this line does not follow: {plain(equation, self.notation)}\n  {reason}"
            )
        self._proofs[equation] = found

    def _about_the_page(self, refutation: Refutation) -> Refutation:
        """Without the symbols that only the transform names."""
        given = [premise for premise in self._premises if premise not in self._ties]
        nodes = [refutation.goal, *given]
        return refutation.showing(symbol for node in nodes for symbol in symbols(node))

    def _append(self, step: Step) -> Line:
        self._items.append(replace(step, why=step.why or self._pending, minor=self._is_aside))
        self._pending = ()
        return Line(step.equation, cast(Board, self))

    def _decline(self, complaint: str) -> None:
        """A move found nothing to work on."""
        raise InputError(complaint)

    def _pass_over(self, equations: Sequence[Equation]) -> None:
        for k in reversed(range(len(self._items))):
            step = self._items[k]
            if not isinstance(step, Step) or step.equation not in equations:
                return
            if step.kind != "assumed" and not step.minor:
                self._items[k] = replace(step, minor=True, hands_on=True)

    def _write(
        self, equation: Equation, why: str | Text, after: Line | None, rounded: bool = False
    ) -> Line:
        self._check(equation, rounded)
        last = self._items[-1] if self._items else None
        continues = (
            after is not None and isinstance(last, Step) and last.equation == after._equation
        )
        is_opening = after is not None and after._equation.first == after._equation.second
        kind: StepKind = "stated" if is_opening else "continues" if continues else "follows"
        return self._append(Step(equation, self._text(why), kind))

    @contextmanager
    def _all_or_none(self) -> Iterator[None]:
        """Premises that are refused leave nothing behind, not even the sorts that they gave."""
        count, written, before = self._page.premise_count(), len(self._items), [*self._premises]
        try:
            yield
        except SymfortError:
            new_ties = [p for p in self._premises[len(before) :] if p in self._ties]
            self._premises = [*before, *new_ties]
            del self._items[written:]
            self._page.keep_premises(count)
            self._taken_in([])
            raise

    def _taken_as_premise(self, equation: Equation) -> Equation:
        return self._taken_in([equation], are_premises=True)[0]

    def _transform_of(self, node: Node) -> Equation:
        role = self._labelling.role(node) if isinstance(node, Symbol) else None
        if role is None:
            raise InputError(
                f"symbol: must have the label of a phase or a sequence, but got {plain(node)}"
            )
        self._tie_family(unsorted(cast(Symbol, node)))  # asked for, it holds of S or X too
        phases, sequences = _members(role.family, self.notation)
        if role.sequence is None:
            order = matrix_order(self.notation)
            return Equation(
                node, phase_from(sequences, role.phase or 0, self.notation.scaling, order)
            )
        return Equation(node, sequence_from(phases, role.sequence, self.notation.scaling))

    def _expressed(self, node: Node, kept: Sequence[Formula], using: Sequence[Line] | None) -> Node:
        self._tie(node)
        keep = frozenset(symbol for formula in kept for symbol in symbols(self._read(formula)))
        premises = (
            [premise for premise in self._premises if not infinite_symbol(premise)]
            if using is None
            else [*(p for p in self._premises if p in self._ties), *equations_of(using)]
        )

        if mixes_matrices([node, *premises]):
            bound = (p for p in reversed(premises) if _gives_entries(p))
            node, premises = unfold(node, {p.first: p.second for p in bound}), by_entries(premises)

        def work() -> Node:
            mirrored = any(map(needs_conjugates, (node, *connected([node], premises))))
            system = self._prover.system(premises, mirrored, keep or frozenset({Symbol("")}))
            value = self._algebra.written_out(node)
            return textbook(
                value.map(system.value) if isinstance(value, Grid) else system.value(value)
            )

        return self._prover.growing(work)

    def _number(self, equation: Equation) -> complex:
        """From the data where they fix the left side, so that rounding does not pile up."""
        with precision():
            point = Point(
                self._prover.growing(lambda: self._prover.system(self._premises)), GENERIC
            )
            value = to_complex(point.values.number(equation.first))
        return approximate(equation.second) if point.drawn else value

    def _proof(self, equation: Equation) -> Proved:
        """A proof is made again if a symbol in it has since been given another sort."""
        known = self._proofs.get(equation)
        if known is None or any(self._sorted(premise) != premise for premise in known.premises):
            self._check(equation, False)
        return self._proofs[equation]

    def _given(self, proved: Proved) -> tuple[Premise, ...]:
        """The premises of a proof, the conditions on their symbols, and its further ties."""
        conditions = conditions_on([proved.equation, *proved.premises], self._premises)
        used = (proved.premises - self._ties).union(conditions)
        further = sorted(used.difference(self._premises), key=plain)
        return (*(premise for premise in self._premises if premise in used), *further)

    def _result(self, equation: Equation) -> Result:
        if equation in self._premises and equation not in self._ties:
            given: tuple[Premise, ...] = (equation,)
            nonzero: tuple[Element, ...] = ()
        else:
            proved = self._proof(equation)
            given, nonzero = self._given(proved), proved.nonzero
        sorts = tuple(self._page.sorts.listed([equation, *given]))
        return Result(equation, (), given, nonzero, sorts, joins=True)

    def _denial(self, equation: Equation, values: Sequence[Equation]) -> Claim:
        for node in (equation, *values):
            self._tie(node)
        try:
            tied, *others = self._further_ties(equation, values)
            refutation = self._decider.disproof(equation, [*tied, *self._premises, *values])
        except ContradictionError:
            raise InputError("at: these values contradict the assumptions") from None
        is_spared = others and isinstance(self._decided(equation), Proved)
        if is_spared or not isinstance(refutation, Refutation):
            raise FalseStepError(f"no counterexample was found to {plain(equation, self.notation)}")
        given = tuple(premise for premise in self._premises if premise not in self._ties)
        named = {symbol for node in (equation, *given) for symbol in symbols(node)}
        named -= {premise.first for premise in given}
        chosen = {symbol for value in values for symbol in symbols(value.first)}
        return Claim((), equation, given, refutation.showing(chosen or named))


def _gives_entries(premise: Premise) -> bool:
    name = premise.first
    return isinstance(premise, Equation) and isinstance(name, Symbol) and name.is_array


def _as_text(formula: object) -> str:
    if not isinstance(formula, str):
        raise KindError(f"formula: must be LaTeX text, but got {formula!r}")
    return formula


@cache
def _members(family: Symbol, notation: Notation) -> tuple[tuple[Node, ...], tuple[Node, ...]]:
    def member(labelled: Symbol) -> Node:
        return replace(labelled, primes=family.primes, font=family.font, mark=family.mark)

    phases = (member(phase_symbol(notation, family.name, k)) for k in range(3))
    sequences = (member(sequence_symbol(notation, family.name, k)) for k in range(3))
    return tuple(phases), tuple(sequences)
