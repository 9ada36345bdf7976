"""A derivation: premises, and lines that are computed by moves and checked one by one."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import cast

from symfort.derivation import lecturing, moves
from symfort.derivation.line import Formula, Line, equations_of
from symfort.derivation.steps import Case, Claim, Exhibit, Remark, Step, Text
from symfort.derivation.workings import Workings
from symfort.exact.algebra import Algebra
from symfort.exact.grid import echelon
from symfort.exact.textbook import textbook
from symfort.formula.plain import plain
from symfort.formula.tree import ONE, Equation, Node, Premise, symbols
from symfort.proof.system import ContradictionError
from symfort.support.errors import InputError
from symfort.support.messages import pieces, say


class Derivation(Workings):
    def assume(self, formula: Formula, why: str = "") -> Line:
        """State one premise: an equation, or `x > 0`, `x \\neq 0` or `x \\in \\mathbb{R}`."""
        with self._all_or_none():
            premises = self._premises_in(formula)
            if sum(isinstance(premise, Equation) for premise in premises) > 1:
                raise InputError(
                    f"formula: must be one equation, but got {formula!r}; use assume_all"
                )
            return [self._assume(p, "" if k else why) for k, p in enumerate(premises)][-1]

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
