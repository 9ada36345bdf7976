"""One checked line of a derivation, with the moves that compute the next."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from symfort.derivation import moves
from symfort.exact.algebra import Algebra
from symfort.exact.shapes import conjugated
from symfort.exact.textbook import (
    decimal_polar,
    exponential,
    rectangular,
    short_decimal,
    textbook,
)
from symfort.formula import build
from symfort.formula.latex import latex
from symfort.formula.notation import Notation
from symfort.formula.plain import plain
from symfort.formula.tree import (
    ALPHA,
    ZERO,
    Call,
    Equation,
    Fraction,
    Group,
    J,
    Matrix,
    Node,
    Power,
    Quantity,
    rewrite,
    symbols,
    ungrouped,
    walk,
)
from symfort.formula.units import canonical_unit, scale
from symfort.support.errors import InputError, KindError

Formula = str | Node


class Board(Protocol):
    """What a line needs of its derivation."""

    notation: Notation

    @property
    def _algebra(self) -> Algebra: ...
    def _read(self, formula: Formula) -> Node: ...
    def _sorted(self, node: Equation) -> Equation: ...
    def _write(
        self, equation: Equation, why: str, after: "Line | None", rounded: bool = False
    ) -> "Line": ...
    def _expressed(
        self, node: Node, kept: Sequence[Formula], using: Sequence["Line"] | None
    ) -> Node: ...
    def _number(self, equation: Equation) -> complex: ...
    def _mark(self, line: "Line", why: str) -> None: ...
    def solve(self, lines: Sequence["Line"], *unknowns: Formula, why: str = "") -> list["Line"]: ...


@dataclass(frozen=True, repr=False)
class Line:
    """An equation of a `Derivation`. Each move writes the next line, checks it, and returns it.

    >>> import symfort as sf
    >>> sf.Derivation("A product").consider("(1 + α)(1 + α^2)").expand().reduce_powers().simplify()
    (1 + α) (1 + α²) = 1
    """

    _written: Equation
    _board: Board = field(compare=False)

    @property
    def _equation(self) -> Equation:
        return self._board._sorted(self._written)

    def __repr__(self) -> str:
        return plain(self._equation, self._board.notation)

    @property
    def latex(self) -> str:
        return latex(self._equation, self._board.notation)

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"

    def _next(self, right: Node, why: str, rounded: bool = False) -> "Line":
        if right == self._equation.second:
            return self
        return self._board._write(Equation(self._equation.first, right), why, self, rounded)

    def _moved(self, move: Callable[[Node], Node], why: str) -> "Line":
        return self._next(
            moves.in_entries(self._equation.second, lambda n: moves.inside_scale(n, move)), why
        )

    def substitute(self, *lines: "Line", why: str = "", both_sides: bool = False) -> "Line":
        """Put the right side of each line for its left side."""
        table = {e.first: without_units(e.second) for e in equations_of(lines)}
        left, right = (build.substitute(side, table) for side in self._equation.children)
        if both_sides and left != self._equation.first:
            return self._board._write(Equation(left, right), why, None)
        return self._next(right, why)

    def expand(self, why: str = "") -> "Line":
        """Multiply out the brackets on the right."""
        return self._moved(moves.expanded, why)

    def reduce_powers(self, why: str = "") -> "Line":
        """Add the exponents of α, and then take out whole turns."""
        added = self._next(moves.with_exponents_added(self._equation.second), why)
        return added._next(
            moves.with_powers_reduced(added._equation.second), why if added is self else ""
        )

    def drop_zeros(self, why: str = "") -> "Line":
        """Leave out the terms that are zero."""
        return self._next(moves.without_zeros(self._equation.second), why)

    def collect(self, *letters: str, why: str = "", simplify: bool = False) -> "Line":
        """Gather terms by their symbols, or by those with the given letters alone."""

        def wanted(factor: Node) -> bool:
            if ("α" in letters and ALPHA in walk(factor)) or ("j" in letters and factor == J):
                return True
            return any(not letters or symbol.name in letters for symbol in symbols(factor))

        tidy = self._simplified if simplify else None
        return self._moved(lambda node: moves.collected(node, wanted, tidy), why)

    def _simplified(self, node: Node) -> Node:
        return textbook(self._board._algebra.value(node))

    def simplify(self, why: str = "") -> "Line":
        """Work out the right side exactly, and factor it."""
        return self._next(self._simplified(self._equation.second), why)

    def factor_out(self, factor: Formula, why: str = "") -> "Line":
        """Write the right side as `factor` times what is left."""
        common, algebra = self._board._read(factor), self._board._algebra
        rest = textbook(algebra.value(build.divide(self._equation.second, common)), factored=False)
        return self._next(
            build.multiply(common, rest)
            if isinstance(rest, Matrix)
            else moves.constants_first((common, rest)),
            why,
        )

    def in_terms_of(
        self, *kept: Formula, using: Sequence["Line"] | None = None, why: str = ""
    ) -> "Line":
        """Eliminate the other symbols from the right, by the transform and the assumptions."""
        return self._next(self._board._expressed(self._equation.second, kept, using), why)

    def conjugate_terms(self, why: str = "") -> "Line":
        """Take each conjugate factor by factor."""

        def pushed(node: Node) -> Node:
            is_conjugate = isinstance(node, Call) and node.function == "conj"
            return conjugated(ungrouped(node.children[0])) if is_conjugate else node

        right = self._equation.second
        table = {part: pushed(part) for part in walk(right) if pushed(part) != part}
        return self._next(build.substitute(right, table), why)

    def multiply_matrices(self, why: str = "") -> "Line":
        """Carry out transposes, or else multiply the last two matrices row by column."""
        right = self._equation.second
        turned = moves.transposes_applied(right)
        return self._next(
            turned if turned != right else moves.first_product_written_out(right), why
        )

    def expand_determinants(self, why: str = "") -> "Line":
        """Expand each determinant along its first row."""
        return self._next(moves.determinants_expanded(self._equation.second), why)

    def rectangular(self, why: str = "") -> "Line":
        """Write each power of α by its real and imaginary part, and add up."""
        algebra, right = self._board._algebra, self._equation.second
        turns = (
            p for p in walk(right) if p == ALPHA or (isinstance(p, Power) and p.first == ALPHA)
        )
        line = self._next(
            build.substitute(right, {p: rectangular(algebra.scalar(p)) for p in turns}), why
        )
        if symbols(right):
            return line
        return line._next(rectangular(algebra.scalar(right)), why if line is self else "")

    def trigonometric(self, why: str = "") -> "Line":
        """Write each e^(jθ) as cos θ + j sin θ."""
        return self._next(moves.by_euler(self._equation.second), why)

    def polar(self, why: str = "") -> "Line":
        """Write the constant factor on the right as a modulus times e^(jθ)."""
        right = self._simplified(self._equation.second)
        if right == ZERO:
            return self
        algebra = self._board._algebra
        rest = [
            f
            for f in build.factors(
                build.unsigned(
                    build.unsigned(right).children[0]
                    if isinstance(build.unsigned(right), Fraction)
                    else right
                )
            )
            if symbols(f)
        ]
        constant = algebra.scalar(build.divide(right, build.multiply(*rest)))
        factor = None if constant.variables() else exponential(constant)
        if factor is None:
            raise InputError(f"polar: no exact angle is known for {self!r}; use evaluate")
        return self._next(build.multiply(factor, *rest), why)

    def evaluate(
        self, unit: str = "", polar: bool = True, digits: int = 4, why: str = ""
    ) -> "Line":
        """Work out a right side that holds only numbers, and round it."""
        right = self._equation.second
        if symbols(right):
            name = plain(symbols(right)[0], self._board.notation)
            raise InputError(f"evaluate: substitute a number for {name} first")
        if unit and not canonical_unit(unit):
            raise InputError(f"unit: must be a unit such as V, kA or pu, but got {unit!r}")
        value = self._board._number(self._equation) / float(
            scale(canonical_unit(unit or "pu") or "")
        )
        number = (decimal_polar if polar else short_decimal)(value, digits)
        if unit and number != ZERO:
            number = Quantity(Group(number) if len(build.terms(number)) > 1 else number, unit)
        return self._next(number, why, rounded=True)

    def solve(self, unknown: Formula, why: str = "") -> "Line":
        """Solve this line for one symbol."""
        return self._board.solve([self], unknown, why=why)[0]

    def rewrite(self, right: Formula, why: str = "") -> "Line":
        """Go on with a right side of your own. It is checked like any other."""
        return self._next(self._board._read(right), why)

    def result(self, why: str = "") -> "Line":
        """Mark this line as a result."""
        self._board._mark(self, why)
        return self


def equations_of(lines: Sequence[Line]) -> list[Equation]:
    for line in lines:
        if not isinstance(line, Line):
            raise KindError(
                f"lines: must be lines of a derivation, but got {line!r}"
                + "; unpack the list with *" * isinstance(line, list)
            )
    return [line._equation for line in lines]


def without_units(node: Node) -> Node:
    """Drop the units that do not scale a value."""
    return rewrite(
        node,
        lambda p: ungrouped(p.body) if isinstance(p, Quantity) and scale(p.unit) == 1 else p,
    )
