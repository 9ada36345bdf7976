"""For a goal in named matrices: what to multiply each premise by, on the left and on the right.

Each premise becomes a rule that replaces one product. The frames of the rules that rewrite the
goal make it a linear combination of premises, which the usual search then finds.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from symfort.exact.algebra import Algebra
from symfort.exact.grid import ShapeError
from symfort.exact.words import Word, Words, inverted, is_square, joined
from symfort.formula import build
from symfort.formula.tree import Call, Equation, Group, Node, Product, has_names, walk
from symfort.proof.kernel import SIDE, framed
from symfort.support import limits
from symfort.support.errors import DivisionByZeroError

_MIRRORS = (SIDE, *(Call(SIDE, name) for name in ("transpose", "conj", "hermitian")))
_FORMS = (*_MIRRORS, *(build.power(Group(form), -1) for form in _MIRRORS))


class _Use(NamedTuple):
    premise: Equation
    form: Node
    left: Word = ()
    right: Word = ()

    def between(self, left: Word, right: Word) -> "_Use":
        return self._replace(left=joined(left, self.left), right=joined(self.right, right))

    def frame(self) -> Node:
        left, right = ([letter.tree() for letter in word] for word in (self.left, self.right))
        return Product((*left, self.form, *right)) if left or right else self.form


class _Rule(NamedTuple):
    """`zero` is zero by the premises in `uses`, and has the term `lead` with the coefficient 1."""

    lead: Word
    zero: Words
    uses: list[_Use]


def frames_for(
    algebra: Algebra, goal: Equation, premises: Sequence[Equation]
) -> dict[Equation, list[Node]]:
    rules: list[_Rule] = []
    for premise in filter(has_names, premises):
        for form in _FORMS:
            with suppress(ShapeError, DivisionByZeroError):
                rules += _rules(algebra, _Use(premise, form), rules)
    targets = [_gap(algebra, goal)]
    for premise in premises:
        algebra.differences(premise)
    targets += [Words([(word, algebra.number(1))]) for word in algebra.inner_products]
    uses = [use for target in targets if target for use in _rewritten(algebra, target, rules)[1]]
    called = {part.function for part in walk(goal) if isinstance(part, Call)}
    for function in sorted(called & {"det", "trace"}):
        squares = (use for rule in rules for use in rule.uses if is_square(rule.lead))
        uses += [_Use(use.premise, Call(SIDE, function)) for use in squares]
    found: dict[Equation, list[Node]] = {}
    for use in dict.fromkeys(uses):
        found.setdefault(use.premise, []).append(use.frame())
    return found


def _gap(algebra: Algebra, equation: Equation) -> Words | None:
    gap = algebra.value(build.add(equation.first, build.negate(Group(equation.second))))
    return gap if isinstance(gap, Words) else None


def _between(algebra: Algebra, left: Word, middle: Words, right: Word) -> Words:
    one = algebra.number(1)
    return Words([(left, one)]) @ middle @ Words([(right, one)])


def _rules(algebra: Algebra, use: _Use, earlier: Sequence[_Rule]) -> Iterator[_Rule]:
    """A letter that stands once is solved for. Failing that, the longest product is replaced."""
    stated = _gap(algebra, framed(use.premise, use.form))
    if stated is None:
        return
    zero, uses = _rewritten(algebra, stated, earlier)
    if not zero.terms:
        return
    names = [(letter.name, letter.is_transposed) for word in zero.terms for letter in word]
    lone = [
        (word, k)
        for word in sorted(zero.terms, key=len)
        for k, letter in enumerate(word)
        if names.count((letter.name, letter.is_transposed)) == 1
        and is_square(word[:k] + word[k + 1 :])
    ]
    word, k = lone[0] if lone else (max(zero.terms, key=len), None)
    left, right = ((), ()) if k is None else (inverted(word[:k]), inverted(word[k + 1 :]))
    if word:
        zero = _between(algebra, left, zero.scaled(1 / zero.terms[word]), right)
        lead = word if k is None else word[k : k + 1]
        yield _Rule(lead, zero, [each.between(left, right) for each in (use, *uses)])


def _rewritten(algebra: Algebra, value: Words, rules: Sequence[_Rule]) -> tuple[Words, list[_Use]]:
    uses: list[_Use] = []
    for _ in range(limits.REWRITES):
        matches = (
            (rule, word, k)
            for rule in rules
            for word in value.terms
            for k in range(len(word))
            if word[k : k + len(rule.lead)] == rule.lead
        )
        if (match := next(matches, None)) is None or len(uses) > limits.REWRITES:
            break
        rule, word, k = match
        left, right = word[:k], word[k + len(rule.lead) :]
        value += _between(algebra, left, rule.zero, right).scaled(-value.terms[word])
        uses += [use.between(left, right) for use in rule.uses]
    return value, uses
