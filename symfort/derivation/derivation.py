"""A derivation: premises, and lines that are computed by moves and checked one by one."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from typing import TypeVar, cast

from symfort.derivation import lecturing, moves
from symfort.derivation.line import Formula, Line, equations_of
from symfort.derivation.steps import (
    Case,
    Claim,
    Exhibit,
    Item,
    Remark,
    Result,
    Step,
    StepKind,
    Text,
)
from symfort.exact.algebra import Algebra
from symfort.exact.balls import approximate, precision, to_complex
from symfort.exact.element import Element
from symfort.exact.grid import Grid, echelon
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
from symfort.formula.tree import ONE, Condition, Equation, Node, Premise, Symbol, symbols
from symfort.proof.counterexamples import counterexample_text
from symfort.proof.decide import Decider
from symfort.proof.draws import GENERIC
from symfort.proof.entries import by_entries, mixes_matrices
from symfort.proof.kernel import Proved
from symfort.proof.points import Point
from symfort.proof.prover import Prover, conditions_on, connected, needs_conjugates
from symfort.proof.system import ContradictionError
from symfort.proof.transform import IMPEDANCE_LETTERS, Labelling, phase_from, sequence_from, ties
from symfort.proof.witness import Refutation
from symfort.support.errors import InputError, KindError, SymfortError
from symfort.support.messages import pieces, say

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


class Derivation:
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
                role = self._labelling.role(symbol)
                if role and symbol.name not in IMPEDANCE_LETTERS and symbol.name.isupper():
                    phases, sequences = _members(role.family, self.notation)
                    if symbol in (*phases, *sequences):
                        own = map(self._sorted, ties(phases, sequences, self.notation.scaling))
                        new = [tie for tie in own if tie not in self._premises]
                        self._ties.update(new)
                        self._premises += new

    def _check(self, equation: Equation, rounded: bool) -> None:
        self._tie(equation)
        decider = self._decider
        evidence = decider.rounded_proof(equation, self._premises) if rounded else None
        found = evidence or decider.decide(equation, self._premises)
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
        return Line(step.equation, self)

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

    def assume(self, formula: Formula, why: str = "") -> Line:
        """State one premise: an equation, or `x > 0`, `x \\neq 0` or `x \\in \\mathbb{R}`."""
        with self._all_or_none():
            premises = self._premises_in(formula)
            if sum(isinstance(premise, Equation) for premise in premises) > 1:
                raise InputError(
                    f"formula: must be one equation, but got {formula!r}; use assume_all"
                )
            return [self._assume(p, "" if k else why) for k, p in enumerate(premises)][-1]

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

    def _assume(self, premise: Premise, why: str) -> Line:
        self._tie(premise)
        try:
            self._decider.require_consistent([*self._premises, premise])
        except ContradictionError:
            raise InputError(
                f"this contradicts the earlier assumptions: {plain(premise, self.notation)}"
            ) from None
        self._premises.append(premise)
        self._ties.discard(premise)  # stated in so many words, it is a premise like any other
        if isinstance(premise, Equation):
            return self._append(Step(premise, self._text(why), "assumed"))
        letting = cast(Text, tuple(pieces(say("Let {condition}.", condition=premise))))
        if not self._is_aside:
            self.remark((*self._text(why), " ", *letting) if why else letting)
        return Line(Equation(premise.first, premise.first), self)

    def assume_all(self, *formulas: Formula, why: str = "") -> list[Line]:
        """State several premises. In `I_2 = I_3 = 0`, each member equals the last."""
        with self._all_or_none():
            premises = [p for formula in formulas for p in _unchained(self._premises_in(formula))]
            return [self._assume(self._sorted(p), "" if k else why) for k, p in enumerate(premises)]

    def define(self, name: Formula, value: Formula, why: str = "") -> Line:
        """Give a name to an expression. It is a premise, and is printed with `:=`."""
        equation = Equation(self._read(name), self._read(value))
        if set(symbols(equation.first)) & set(symbols(equation.second)):
            raise InputError(
                f"name: stands in its own definition, {plain(equation, self.notation)}"
            )
        line = self._assume(self._taken_as_premise(equation), why)
        self._items[-1] = replace(cast(Step, self._items[-1]), defines=True)
        return line

    def _taken_as_premise(self, equation: Equation) -> Equation:
        return self._taken_in([equation], are_premises=True)[0]

    def consider(self, expression: Formula, why: str | Text = "") -> Line:
        """Begin a chain with an expression. The first move writes its first line."""
        node = self._read(expression)
        self._pending = self._text(why) or self._pending
        return Line(Equation(node, node), self)

    def state(self, formula: Formula, why: str = "") -> Line:
        """Write an equation of your own. It must follow from the premises."""
        for k, equation in enumerate(self._equations(formula)):
            line = self._write(equation, "" if k else why, None)
        return line

    def transform(self, symbol: Formula, why: str = "") -> Line:
        """Write a phase quantity by its components, or a component by the phases."""
        equation = self._transform_of(self._read(symbol))
        self._check(equation, False)
        return self._append(Step(equation, self._text(why), "stated"))

    def _transform_of(self, node: Node) -> Equation:
        role = self._labelling.role(node) if isinstance(node, Symbol) else None
        if role is None:
            raise InputError(
                f"symbol: must have the label of a phase or a sequence, but got {plain(node)}"
            )
        phases, sequences = _members(role.family, self.notation)
        if role.sequence is None:
            order = matrix_order(self.notation)
            return Equation(
                node, phase_from(sequences, role.phase or 0, self.notation.scaling, order)
            )
        return Equation(node, sequence_from(phases, role.sequence, self.notation.scaling))

    def combine(
        self, lines: Sequence[Line], weights: Sequence[Formula] | None = None, why: str = ""
    ) -> Line:
        """Add equations, each times its weight."""
        equations = equations_of(lines)
        factors = [self._read(weight) for weight in weights] if weights else [ONE] * len(lines)
        if len(factors) != len(equations):
            raise InputError(
                f"weights: must be one for each of {len(lines)} lines, but got {len(factors)}"
            )
        sides = (
            moves.weighted_sum((f, e.children[k]) for f, e in zip(factors, equations, strict=True))
            for k in (0, 1)
        )
        return self._write(Equation(*sides), why, None)

    def equate(self, first: Line, second: Line, why: str = "") -> Line:
        """Set the left sides of two lines equal, since their right sides are."""
        return self._write(
            Equation(*(equation.first for equation in equations_of([first, second]))), why, None
        )

    def divide_current(
        self, total: Formula, branches: Mapping[Formula, Formula], why: str = ""
    ) -> list[Line]:
        """Share a current between two branches in parallel, given as `{current: impedance}`."""
        if not isinstance(branches, Mapping) or len(branches) != 2:
            raise InputError(f"branches: must map two currents to impedances, but got {branches!r}")
        shares = lecturing.current_shares(self._read(total), [*map(self._read, branches.values())])
        return [
            self._write(Equation(self._read(current), share), "" if k else why, None)
            for k, (current, share) in enumerate(zip(branches, shares, strict=True))
        ]

    @contextmanager
    def likewise(self, why: str = "") -> Iterator[None]:
        """Lines written in this block are proved, and are shown only with all steps."""
        if why:
            self._items.append(Remark(self._text(why), is_reason=True))
        before, self._is_aside = self._is_aside, True
        try:
            yield
        finally:
            self._is_aside, self._pending = before, ()

    def solve(self, lines: Sequence[Line], *unknowns: Formula, why: str = "") -> list[Line]:
        """Solve linear equations, with one new line for each unknown."""
        nodes = [self._read(unknown) for unknown in unknowns]
        values = self._prover.growing(lambda: solved(self._algebra, equations_of(lines), nodes))
        return [
            self._write(Equation(node, value), "" if k else why, None)
            for k, (node, value) in enumerate(values.items())
        ]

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
            system = self._prover.empty(mirrored, keep or frozenset({Symbol("")}))
            for premise in premises:
                system = self._prover.extended(system, premise, mirrored)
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
        """The premises of a proof, and the conditions on their symbols."""
        conditions = conditions_on([proved.equation, *proved.premises], self._premises)
        used = (proved.premises - self._ties).union(conditions)
        return tuple(premise for premise in self._premises if premise in used)

    def _result(self, equation: Equation) -> Result:
        if equation in self._premises and equation not in self._ties:
            given: tuple[Premise, ...] = (equation,)
            nonzero: tuple[Element, ...] = ()
        else:
            proved = self._proof(equation)
            given, nonzero = self._given(proved), proved.nonzero
        sorts = tuple(self._page.sorts.listed([equation, *given]))
        return Result(equation, (), given, nonzero, sorts, joins=True)

    def conclude(self, *lines: Line, why: str = "", boxed: bool = True) -> list[Line]:
        """Mark lines as results that share one line and one number. A premise is never boxed."""
        if not lines:
            raise InputError("lines: must be at least one line, but got none")
        found = list(map(self._result, equations_of(lines)))
        found[0] = replace(found[0], why=self._text(why), joins=False)
        is_key = boxed and not all(result.stated for result in found)
        self._items += [replace(result, key=is_key) for result in found]
        return list(lines)

    def claim(self, text: str, line: Line) -> None:
        """Say in words what a line has shown, such as an "only if"."""
        (equation,) = equations_of([line])
        self._items.append(Claim(self._text(text), equation, self._given(self._proof(equation))))

    def refute(self, formula: Formula, text: str, at: Sequence[Formula] = ()) -> None:
        """Show by a counterexample that an equation does not follow.

        `at` gives values of your own for it, as equations.
        """
        equation = self._equations(formula)[0]
        values = [
            value
            for each in ([at] if isinstance(at, str) else at)
            for value in self._equations(each)
        ]
        claim = self._denial(equation, values)
        self._items.append(replace(claim, text=self._text(text)))

    def _denial(self, equation: Equation, values: Sequence[Equation]) -> Claim:
        for node in (equation, *values):
            self._tie(node)
        try:
            refutation = self._decider.disproof(equation, [*self._premises, *values])
        except ContradictionError:
            raise InputError("at: these values contradict the assumptions") from None
        if not isinstance(refutation, Refutation):
            raise FalseStepError(f"no counterexample was found to {plain(equation, self.notation)}")
        given = tuple(premise for premise in self._premises if premise not in self._ties)
        named = {symbol for node in (equation, *given) for symbol in symbols(node)}
        named -= {premise.first for premise in given}
        chosen = {symbol for value in values for symbol in symbols(value.first)}
        return Claim((), equation, given, refutation.showing(chosen or named))

    def remark(self, text: str | Text) -> None:
        """Add a paragraph. Mathematics stands between dollar signs."""
        self._items.append(Remark(self._text(text)))

    def case(self, title: str) -> None:
        """Begin a case. It keeps the premises from before the first case, and no others."""
        shared, count = self._shared = self._shared or (self._premises, self._page.premise_count())
        self._page.keep_premises(count)
        later_ties = (p for p in self._premises if p in self._ties)
        self._premises = list(dict.fromkeys(map(self._sorted, (*shared, *later_ties))))
        self._ties = set(map(self._sorted, self._ties))
        self._proofs = {}
        self._items.append(Case(self._text(title)))

    def _exhibit(self, content: object, caption: str | Text) -> None:
        self._items.append(Exhibit(content, self._text(caption)))


def _unchained(links: Sequence[Premise]) -> Sequence[Premise]:
    is_chain = all(isinstance(link, Equation) for link in links) and all(
        a.second == b.first for a, b in itertools.pairwise(links)
    )
    return [Equation(link.first, links[-1].second) for link in links] if is_chain else links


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


def solved(
    algebra: Algebra, equations: Sequence[Equation], unknowns: Sequence[Node]
) -> Mapping[Node, Node]:
    rows = [row for equation in equations for row in algebra.linear_rows(equation, unknowns)]
    reduced = echelon(rows, len(unknowns))
    if len(unknowns) in reduced:
        names = ", ".join(map(plain, unknowns))
        raise InputError(
            f"no value of {names} alone satisfies all these equations; if they have more "
            f"unknowns, name those too"
        )
    if any(k not in reduced for k in range(len(unknowns))):
        raise InputError(f"these lines do not fix {', '.join(map(plain, unknowns))}")
    return {node: textbook(reduced[k][-1]) for k, node in enumerate(unknowns)}
