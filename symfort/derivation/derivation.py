"""A derivation: premises, and lines that are computed by moves and checked one by one."""

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property

from symfort.derivation import moves
from symfort.derivation.line import Formula, Line, equations_of
from symfort.derivation.steps import Case, Claim, Exhibit, Item, Remark, Result, Step, Text
from symfort.exact.algebra import Algebra
from symfort.exact.balls import approximate, precision, to_complex
from symfort.exact.element import Element
from symfort.exact.grid import Grid, echelon
from symfort.exact.textbook import textbook
from symfort.formula.notation import (
    Notation,
    as_notation,
    matrix_order,
    phase_symbol,
    sequence_symbol,
)
from symfort.formula.plain import plain
from symfort.formula.reader import read_equations, read_expression
from symfort.formula.tree import ONE, Equation, Node, Symbol, has_decimals, symbols
from symfort.proof.counterexamples import counterexample_text
from symfort.proof.kernel import Proved
from symfort.proof.points import GENERIC, Point
from symfort.proof.prover import Prover, needs_conjugates
from symfort.proof.rounding import Agreement, printed_radius, radius_beside
from symfort.proof.system import ContradictionError
from symfort.proof.transform import IMPEDANCE_LETTERS, Labelling, phase_from, sequence_from, ties
from symfort.support.errors import InputError, KindError, SymfortError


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
        self._prover = Prover(size=64)
        self._labelling = Labelling.of(self.notation)
        self._premises: list[Equation] = []
        self._shared: list[Equation] | None = None
        self._ties: set[Equation] = set()
        self._seen: set[Symbol] = set()
        self._proofs: dict[Equation, Proved | None] = {}
        self._pending: Text = ()

    @property
    def _algebra(self) -> Algebra:
        return self._prover.algebra

    @cached_property
    def _rounding_prover(self) -> Prover:
        return Prover(measured=True, size=64)

    def _read(self, formula: Formula) -> Node:
        return formula if isinstance(formula, Node) else read_expression(formula, self.notation)

    def _equations(self, formula: Formula) -> list[Equation]:
        if isinstance(formula, Equation):
            return [formula]
        if not isinstance(formula, str):
            raise KindError(f"formula: must be LaTeX text, but got {formula!r}")
        return read_equations(formula, self.notation)

    def _text(self, words: str | Text) -> Text:
        """Words, with the mathematics between dollar signs read into trees."""
        if isinstance(words, tuple):
            return words
        if not isinstance(words, str):
            raise KindError(f"why: must be text, but got {words!r}")
        pieces = re.split(r"\$([^$]+)\$", " ".join(words.split()))
        read = (
            (self._equations(p)[0] if "=" in p else self._read(p)) if k % 2 else p
            for k, p in enumerate(pieces)
        )
        return tuple(piece for piece in read if piece != "")

    def _tie(self, node: Node) -> None:
        """Add the transform for each family that the formula is the first to name."""
        for symbol in symbols(node):
            if symbol not in self._seen:
                self._seen.add(symbol)
                role = self._labelling.role(symbol)
                if role and symbol.name not in IMPEDANCE_LETTERS and symbol.name.isupper():
                    phases, sequences = _members(role.family, self.notation)
                    if symbol in (*phases, *sequences):
                        new = [
                            t
                            for t in ties(phases, sequences, self.notation.scaling)
                            if t not in self._ties
                        ]
                        self._ties.update(new)
                        self._premises += new

    def _check(self, equation: Equation, rounded: bool) -> None:
        self._tie(equation)
        proved = None if rounded else self._prover.prove(equation, self._premises)
        if proved is None:
            prover, radius = self._prover, None
            if rounded or any(map(has_decimals, (equation, *self._premises))):
                prover, radius = self._rounding_prover, printed_radius
                # The data count as exact first, since their rounding may blur every digit.
                radii = radius_beside(self._premises), radius
                comparisons = (prover.compare(equation, self._premises, r) for r in radii)
                if any(found.agreement == Agreement.ROUNDED for found in comparisons):
                    self._proofs[equation] = None
                    return
            refutation = prover.refute(equation, self._premises, radius, whole=False)
            reason = (
                counterexample_text(refutation, self.notation)
                if refutation
                else "no proof was found"
            )
            raise FalseStepError(
                f"this line does not follow: {plain(equation, self.notation)}\n  {reason}"
            )
        self._proofs[equation] = proved

    def _append(self, step: Step) -> Line:
        self._items.append(replace(step, why=step.why or self._pending))
        self._pending = ()
        return Line(step.equation, self)

    def _write(
        self, equation: Equation, why: str | Text, after: Line | None, rounded: bool = False
    ) -> Line:
        self._check(equation, rounded)
        last = self._items[-1] if self._items else None
        continues = (
            after is not None and isinstance(last, Step) and last.equation == after._equation
        )
        is_opening = after is not None and after._equation.first == after._equation.second
        kind = "stated" if is_opening else "continues" if continues else "follows"
        return self._append(Step(equation, self._text(why), kind))  # type: ignore[arg-type]

    def assume(self, formula: Formula, why: str = "") -> Line:
        """State one premise: a condition, a law or a definition."""
        equation, *more = self._equations(formula)
        if more:
            raise InputError(f"formula: must be one equation, but got {formula!r}; use assume_all")
        self._tie(equation)
        try:
            self._prover.growing(lambda: self._prover.system([*self._premises, equation]))
        except ContradictionError:
            raise InputError(
                f"this contradicts the earlier assumptions: {plain(equation, self.notation)}"
            ) from None
        self._premises.append(equation)
        return self._append(Step(equation, self._text(why), "assumed"))

    def assume_all(self, *formulas: Formula, why: str = "") -> list[Line]:
        """State several premises. In `I_2 = I_3 = 0`, each member equals the last."""
        equations = []
        for formula in formulas:
            links = self._equations(formula)
            is_chain = all(a.second == b.first for a, b in itertools.pairwise(links))
            equations += (
                [Equation(link.first, links[-1].second) for link in links] if is_chain else links
            )
        return [self.assume(equation, "" if k else why) for k, equation in enumerate(equations)]

    def consider(self, expression: Formula, why: str | Text = "") -> Line:
        """Begin a chain with an expression. The first move writes its first line."""
        node = self._read(expression)
        self._pending = self._text(why)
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
            self._premises
            if using is None
            else [*(p for p in self._premises if p in self._ties), *equations_of(using)]
        )

        def work() -> Node:
            mirrored = needs_conjugates(node)
            system = self._prover.empty(mirrored, keep or frozenset({Symbol("")}))
            for premise in premises:
                system = self._prover.extended(system, premise, mirrored)
            value = self._algebra.value(node)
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
            value = to_complex(point.substitution.number(equation.first))
        return approximate(equation.second) if point.drawn else value

    def _given(self, equation: Equation) -> tuple[tuple[Equation, ...], tuple[Element, ...]]:
        if equation not in self._proofs:
            self._check(equation, False)
        proved = self._proofs[equation]
        if proved is None:
            used = self._rounding_prover.compare(equation, self._premises).premises
            return tuple(p for p in self._premises if p in used and p not in self._ties), ()
        given = tuple(p for p in self._premises if p in proved.premises and p not in self._ties)
        return given, proved.nonzero

    def _mark(self, line: Line, why: str) -> None:
        self._items.append(Result(line._equation, self._text(why), *self._given(line._equation)))

    def claim(self, text: str, line: Line) -> None:
        """Say in words what a line has shown, such as an "only if"."""
        (equation,) = equations_of([line])
        self._items.append(Claim(self._text(text), equation, self._given(equation)[0]))

    def refute(self, formula: Formula, text: str) -> None:
        """Show by a counterexample that an equation does not follow."""
        equation = self._equations(formula)[0]
        self._tie(equation)
        refutation = self._prover.refute(equation, self._premises)
        if refutation is None:
            raise FalseStepError(f"no counterexample was found to {plain(equation, self.notation)}")
        given = tuple(premise for premise in self._premises if premise not in self._ties)
        named = {symbol for node in (equation, *given) for symbol in symbols(node)}
        named -= {premise.first for premise in given}
        values = {symbol: value for symbol, value in refutation.values.items() if symbol in named}
        self._items.append(
            Claim(self._text(text), equation, given, replace(refutation, values=values))
        )

    def remark(self, text: str | Text) -> None:
        """Add a paragraph. Mathematics stands between dollar signs."""
        self._items.append(Remark(self._text(text)))

    def case(self, title: str) -> None:
        """Begin a case. It keeps the premises from before the first case, and no others."""
        if self._shared is None:
            self._shared = list(self._premises)
        self._premises = [
            *self._shared,
            *(p for p in self._premises if p in self._ties and p not in self._shared),
        ]
        self._proofs = {}
        self._items.append(Case(self._text(title)))

    def _exhibit(self, content: object, caption: str | Text) -> None:
        self._items.append(Exhibit(content, self._text(caption)))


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
