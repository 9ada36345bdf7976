"""Proves links with numbers that their scope has lost, or that no line has worked out.

This is tried last, once no rule has spoken.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from symfort.checker import forms
from symfort.checker.evidence import Support
from symfort.checker.links import Link
from symfort.checker.numeric.arithmetic import bare, isolated, table_of, value_in, with_numbers
from symfort.checker.numeric.calculator import Calculator
from symfort.checker.numeric.customs import customary
from symfort.checker.numeric.history import History
from symfort.checker.scopes import Fact, Scope
from symfort.checker.solver import FAILURES
from symfort.exact.balls import Substitution, precision
from symfort.exact.rounding import as_result, is_within, results_in
from symfort.formula.build import unfold
from symfort.formula.tree import (
    Call,
    Equation,
    Matrix,
    Node,
    Opaque,
    Quantity,
    Symbol,
    replace_nodes,
    symbols,
    ungrouped,
    walk,
)
from symfort.proof import kernel

_TRIED = 8  # sets of numbers for one link: with many more, one would fit by chance
_STEPS = 120
_DEPTH = 2  # equations between a symbol and its numbers
_Numbers = dict[Node, Fact]


class Recall:
    def __init__(self, calculator: Calculator) -> None:
        self.calculator = calculator
        self.history = History()

    def support(self, link: Link, goal: Equation, scope: Scope) -> Support | None:
        if not symbols(goal) or any(isinstance(part, Opaque) for part in walk(goal)):
            return None
        with suppress(*FAILURES):
            if data := forms.data_in(goal):
                return self._result(link, goal, scope, data)
            if self._has_own_numbers(goal, scope):
                return None
            is_worked = link.is_inner or forms.is_measured(goal)
            if is_worked and any(map(forms.is_number, goal.children)):
                return self._first(goal, self._closing(link).of([goal]))
            if link.is_inner and forms.is_measured(goal):
                return self._in_part(link, goal)
        return None

    def _has_own_numbers(self, goal: Equation, scope: Scope) -> bool:
        """A name that its scope has defined anew, with numbers, does not get its old one back."""
        facts = self.calculator.numbers(goal, scope) or ()
        is_renewed = any(
            old.scope < scope.number and scope.definition(name)
            for name in symbols(goal)
            if (old := self.history.values.get(name))
        )
        data = [f for f in facts if f.subject not in symbols(goal)]
        return is_renewed and bool(data) and all(map(scope.owns, data))

    def _closing(self, link: Link, sought: Sequence[Node] = (), scope: int = 0) -> "_Closing":
        moduli = self.calculator.reading.letters.moduli
        return _Closing(self.history, moduli, link, sought, scope)

    def _first(self, goal: Equation, found: Iterator[_Numbers]) -> Support | None:
        for numbers in islice(found, _TRIED):
            facts = list(numbers.values())
            support = self.calculator.by_arithmetic(goal, facts)
            if support and not (support.proved.is_rounded and _is_blurred(goal, facts)):
                return support
        return None

    def _result(
        self, link: Link, goal: Equation, scope: Scope, data: Sequence[Equation]
    ) -> Support | None:
        """A number with no working. It needs a line of its scope since the name's last number."""
        names = [datum.first for datum in data]
        olds = [old for name in names if (old := self.history.values.get(name))]
        if any(old.equation in data for old in olds):
            return None
        since = max(map(self.history.time, olds), default=-1)
        found = (
            numbers
            for numbers in self._closing(link, names, scope.number).of([goal])
            if any(
                self.history.time(f) > since and f.scope == scope.number for f in numbers.values()
            )
            and not any(fact.is_doubted for fact in numbers.values())
        )
        return self._first(goal, found) or self._of_system(link, goal, scope, names[0])

    def _of_system(self, link: Link, goal: Equation, scope: Scope, name: Node) -> Support | None:
        """From an equation of matrices for a vector of unknowns, as of mesh currents."""
        for system in self.history.equations(name):
            vectors = (x.parts for x in walk(system.equation) if isinstance(x, Matrix))
            unknowns = next((x for x in vectors if name in x and all(map(forms.is_name, x))), ())
            if not unknowns or system.scope != scope.number:
                continue
            others = [x for x in symbols(system.equation) if x not in unknowns]
            for numbers in islice(self._closing(link).of(others, depth=0), 1):
                facts = list(numbers.values())
                closed = Equation(*unfold(system.equation, table_of(facts)).children)
                solver = self.calculator.solver
                if proved := solver.any_proof(goal, [replace(system, equation=closed)]):
                    equals = [kernel.given(fact.equation) for fact in facts]
                    proved = kernel.unfolded(goal, proved, equals, [system.equation])
                    return Support(proved, (*facts, system))
        return None

    def _in_part(self, link: Link, goal: Equation) -> Support | None:
        """Numbers are put for some symbols, and the others stay, as the time does."""
        left, right = (set(symbols(side)) for side in goal.children)
        if not right < left:
            return None
        put = [symbol for symbol in symbols(goal) if symbol not in right]
        for numbers in islice(self._closing(link).of(put, depth=0), 1):
            facts = list(numbers.values())
            closed = Equation(*unfold(goal, table_of(facts)).children)
            if proved := self.calculator.solver.screened_proof(closed, ()):
                equals = [kernel.given(fact.equation) for fact in facts]
                return Support(kernel.unfolded(goal, proved, equals), tuple(facts))
        return None


def _is_blurred(goal: Equation, facts: Sequence[Fact]) -> bool:
    """Whether it holds only by the rounding of an input that comes in twice, and may cancel."""
    if not any(fact.solved_from or fact.kind == "tie" for fact in facts):
        return False
    functions = {f.subject: Symbol(str(k)) for k, f in enumerate(facts) if type(f.subject) is Call}
    formulas = (replace_nodes(x, functions) for x in (goal, *map(value_in, facts)))
    uses = Counter(name for formula in formulas for name in symbols(formula))
    if max(uses.values()) == 1:
        return False
    closed = with_numbers(goal, facts)
    with precision():
        spellings = ((goal, closed), (bare(goal), bare(closed)))
        results = (result for x in spellings for result in results_in(*x, Substitution()))
        return not any(all(is_within(*pair, as_result) for pair in x) for x in results)


@dataclass
class _Closing:
    """The search for numbers for one link, which takes nothing from the link's own statement.

    Names that are `sought` get theirs from an equation of this `scope`, or by custom.
    """

    history: History
    moduli: Mapping[Symbol, Symbol]
    link: Link
    sought: Sequence[Node]
    scope: int
    steps: int = _STEPS

    def of(
        self,
        parts: Sequence[Node],
        numbers: _Numbers | None = None,
        path: tuple[Node, ...] = (),
        depth: int = _DEPTH,
    ) -> Iterator[_Numbers]:
        """Each way to go on from `numbers` to all the parts. `path` is what they are needed for."""
        numbers = numbers or {}
        pending = [name for part in parts for name in self._names(part) if name not in numbers]
        if not pending:
            yield numbers
            return
        name, used = pending[0], {fact.link for fact in numbers.values() if fact.solved_from}
        for fact in self._facts(name, depth) if name not in path else ():
            self.steps -= 1
            if self.steps < 0:
                return
            if fact.link and (fact.link.statement is self.link.statement or fact.link in used):
                continue
            for more in self.of([value_in(fact)], numbers, (*path, name), depth - 1):
                yield from self.of(pending[1:], {**more, name: fact}, path, depth)

    def _names(self, part: Node) -> Iterator[Node]:
        """A function of a symbol, as cos φ, stands for itself unless the symbol's is newer."""
        own = self.history.values.get(part) if isinstance(part, Call) else None
        inner = self.history.values.get(part.children[0]) if own else None
        is_current = own and not (inner and self.history.time(inner) > self.history.time(own))
        if isinstance(part, Symbol) or (is_current and part not in self.sought):
            yield part
        elif symbols(part):
            for child in part.children:
                yield from self._names(child)

    def _was_input(self, name: Node, line: Fact) -> bool:
        """A number that went into a line of its own scope is not got back out of it."""
        value = self.history.values.get(name)
        is_side = name in map(ungrouped, line.equation.children)
        return value is not None and value.scope == line.scope and not is_side

    def _facts(self, name: Node, depth: int) -> Iterator[Fact]:
        is_sought = name in self.sought
        if not is_sought and (value := self.history.values.get(name)):
            yield value
            share = ungrouped(value.equation.second)
            if isinstance(share, Quantity) and getattr(name, "index", "").endswith("%"):
                yield replace(value, equation=Equation(name, share.body))
        if depth <= 0 or not isinstance(name, Symbol):
            return
        for fact in self.history.equations(name):
            is_near = not self.sought or fact.scope == self.scope
            if is_near and not self._was_input(name, fact) and fact.equation != self.link.equation:
                if solved := isolated(name, fact.equation):
                    yield replace(fact, equation=solved, subject=name, solved_from=fact.equation)
        if name in self.moduli:
            tie = Equation(name, Call(self.moduli[name], "abs"))
            yield Fact(tie, "tie", subject=name, origin="the bare letter as the modulus")
        if is_sought or name not in self.history.values:
            yield from customary(name, self.history)
