"""A derivation whose formulas are written in `odi`, and derived in any notation."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cache, reduce
from itertools import chain
from typing import Literal, cast

from symfort.derivation.derivation import Derivation
from symfort.derivation.line import Formula, Line, equations_of
from symfort.derivation.steps import Step, Text
from symfort.formula.build import multiply
from symfort.formula.notation import ODI, Notation, matrix_order, translate
from symfort.formula.reader import read_equations, read_expression
from symfort.formula.tree import Equation, Node, Premise
from symfort.proof.transform import scale, sequence_from
from symfort.render.document import Section
from symfort.support.messages import Message, filled, own_words, spoken


@cache
def _expression(formula: str, notation: Notation) -> Node:
    return translate(read_expression(formula, ODI), notation)


class Blackboard(Derivation):
    """Its words are symfort's own, and are written in the language spoken."""

    def __init__(self, title: str, notation: Notation) -> None:
        super().__init__(own_words(title), notation)

    def _text(self, words: str | Text) -> Text:
        if not isinstance(words, str):
            return super()._text(words)
        values = words.values if isinstance(words, Message) else {}
        # The values go in last, so that a user's name for a bus is never read as mathematics.
        parts = (
            filled(piece, values, spoken()) if isinstance(piece, str) else [piece]
            for piece in super()._text(spoken().template(words))
        )
        return cast(Text, tuple(chain.from_iterable(parts)))

    def section(self, id: str) -> Section:
        return Section(id, self.title, self._items)

    def _read(self, formula: Formula) -> Node:
        return formula if isinstance(formula, Node) else _expression(formula, self.notation)

    def _equations(self, formula: Formula) -> list[Equation]:
        if isinstance(formula, Node):
            return super()._equations(formula)
        return [
            Equation(*(translate(s, self.notation) for s in e.children))
            for e in read_equations(formula, ODI)
        ]

    def _premises_in(self, formula: Formula) -> list[Premise]:
        return list(self._equations(formula))

    def _taken_as_premise(self, equation: Equation) -> Equation:
        return equation

    def _decline(self, complaint: str) -> None:
        """One script serves every notation and all data, so a move may have nothing to do."""

    def _in_prose(self, formula: str) -> Node:
        return self._equations(formula)[0] if "=" in formula else self._read(formula)

    def node(self, formula: str) -> Node:
        return self._read(formula)

    def each(self, template: str) -> list[str]:
        """`#s` runs over the sequences. `#1`, `#2` and `#3` run round the phases."""
        if "#s" in template:
            return [
                template.replace("#s", ODI.sequences[role]) for role in matrix_order(self.notation)
            ]
        rounds = ({f"#{n + 1}": "123"[(n + k) % 3] for n in range(3)} for k in range(3))
        return [reduce(lambda text, pair: text.replace(*pair), r.items(), template) for r in rounds]

    def nodes(self, template: str) -> list[Node]:
        return list(map(self._read, self.each(template)))

    def assume_each(self, template: str, why: str = "") -> list[Line]:
        return self.assume_all(*self.each(template), why=why)

    def name(self, symbol: Formula, value: Formula, why: str = "") -> Line:
        return self.assume(Equation(self._read(symbol), self._read(value)), why)

    def name_components(
        self, names: str, phases: str, why: str = "", scaling: str = ""
    ) -> list[Line]:
        """Define the components of a set that the transform does not tie by itself."""
        values = (
            sequence_from(self.nodes(phases), role, scaling or self.notation.scaling)
            for role in matrix_order(self.notation)
        )
        return [
            self.define(name, value, "" if k else why)
            for k, (name, value) in enumerate(zip(self.each(names), values, strict=True))
        ]

    def scaled(self, formula: Formula) -> Node:
        """With the factor that the transform has on the way to the sequences."""
        return multiply(scale(self.notation.scaling, True), self._read(formula))

    def silently(self, template: str) -> list[Line]:
        """Lines of the transform, for substituting, that are not written down."""
        return [Line(self._transform_of(node), self) for node in self.nodes(template)]

    def set_aside(self, lines: Sequence[Line]) -> None:
        """Leave definitions out of the proofs that follow, which then keep their short names."""
        aside = equations_of(lines)
        self._premises = [premise for premise in self._premises if premise not in aside]

    def take_up(self, lines: Sequence[Line]) -> None:
        self._premises = [*equations_of(lines), *self._premises]

    def paragraph(self, *sentences: str) -> None:
        """Several messages as one remark."""
        if sentences:
            self.remark(tuple(p for words in sentences for p in (" ", *self._text(words)))[1:])

    def shown_if(self, is_shown: bool) -> AbstractContextManager[None]:
        """The lines of this block are minor steps, unless they are to be shown."""
        return nullcontext() if is_shown else self.likewise()

    def report(self, equations: Sequence[Equation], why: str, are_names: bool = False) -> None:
        """Write down what a solver found and checked. These lines are no results of this board."""
        kind: Literal["assumed", "stated"] = "assumed" if are_names else "stated"
        self._items += [
            Step(equation, () if k else self._text(why), kind, defines=are_names)
            for k, equation in enumerate(equations)
        ]

    def figure(self, drawing: object, caption: str | Text) -> None:
        self._exhibit(drawing, caption)


def left(line: Line) -> Node:
    return line._equation.first


def right(line: Line) -> Node:
    return line._equation.second


def results(lines: Sequence[Line], why: str = "") -> list[Line]:
    return [line.result("" if k else why) for k, line in enumerate(lines)]
