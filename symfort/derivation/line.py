"""One checked line of a derivation, with the moves that compute the next."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from symfort.derivation import lecturing, moves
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
from symfort.formula.arrays import is_array_valued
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

Formula = str | Node | Any  # the public `Derivation` also takes SymPy objects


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
    def _pass_over(self, equations: Sequence[Equation]) -> None: ...
    def _decline(self, complaint: str) -> None: ...
    def conclude(self, *lines: "Line", why: str = "", boxed: bool = True) -> list["Line"]: ...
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
    _halfway: "Line | None" = field(default=None, compare=False)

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

    def _then(self, halfway: "Line", right: Node, why: str) -> "Line":
        """The second line of a move that takes two."""
        if halfway is self:
            return self._next(right, why)
        return replace(halfway._next(right, ""), _halfway=halfway)

    def _changed(self, right: Node, why: str, complaint: str) -> "Line":
        if right == self._equation.second:
            self._board._decline(f"{complaint} on the right of {self!r}")
        return self._next(right, why)

    def _names(self, nodes: Iterable[Node]) -> str:
        return ", ".join(plain(node, self._board.notation) for node in nodes)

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
        if any(part in table for part in walk(self._equation.second)):
            return self._next(right, why)
        return self._changed(right, why, f"substitute: found no {self._names(table)}")

    def recognise(self, *lines: "Line", why: str = "") -> "Line":
        """Find a multiple of each line's right side, in any order, and put its left side there."""
        right, known = self._equation.second, equations_of(lines)
        for equation in known:
            right = lecturing.Recogniser(self._board._algebra, equation)(right)
        wanted = self._names(equation.second for equation in known)
        return self._changed(right, why, f"recognise: found no multiple of {wanted}")

    def expand(self, why: str = "") -> "Line":
        """Multiply out the brackets on the right."""
        return self._moved(moves.expanded, why)

    def reduce_powers(self, why: str = "") -> "Line":
        """Add the exponents of α, and then take out whole turns."""
        added = self._next(moves.with_exponents_added(self._equation.second), why)
        return self._then(added, moves.with_powers_reduced(added._equation.second), why)

    def drop_zeros(self, why: str = "") -> "Line":
        """Leave out the terms that are zero."""
        return self._next(moves.without_zeros(self._equation.second), why)

    def collect(self, *letters: str, why: str = "", simplify: bool = False) -> "Line":
        """Gather terms by their symbols, or by those with the given letters alone."""

        def wanted(factor: Node) -> bool:
            if ("α" in letters and ALPHA in walk(factor)) or ("j" in letters and factor == J):
                return True
            return any(not letters or symbol.name in letters for symbol in symbols(factor))

        if letters and not any(map(wanted, walk(self._equation.second))):
            self._board._decline(f"collect: found no letter {', '.join(letters)} in {self!r}")
        tidy = self._simplified if simplify else None
        return self._moved(lambda node: moves.collected(node, wanted, tidy), why)

    def _simplified(self, node: Node) -> Node:
        return textbook(self._board._algebra.value(node))

    def simplify(self, why: str = "") -> "Line":
        """Work out the right side exactly, and factor it."""
        return self._next(self._simplified(self._equation.second), why)

    def factor_out(self, factor: Formula, why: str = "") -> "Line":
        """Take `factor` out of the right side. The terms that are left keep their order."""
        common, algebra = self._board._read(factor), self._board._algebra
        if is_array_valued(common) or not algebra.scalar(common):
            raise InputError(
                f"factor_out: the factor must be a scalar other than zero, but got "
                f"{self._names([common])}"
            )
        return self._next(lecturing.with_factor_out(algebra, self._equation.second, common), why)

    def split_fraction(self, why: str = "") -> "Line":
        """Divide out those terms of the numerator that the denominator goes into."""
        right = lecturing.with_fraction_split(self._board._algebra, self._equation.second)
        return self._changed(right, why, "split_fraction: found no term to divide out")

    def in_terms_of(
        self, *kept: Formula, using: Sequence["Line"] | None = None, why: str = ""
    ) -> "Line":
        """Eliminate the other symbols from the right, by the transform and the assumptions."""
        nodes = list(map(self._board._read, kept))
        right = self._board._expressed(self._equation.second, nodes, using)
        wanted = {symbol for node in nodes for symbol in symbols(node)}
        if others := [symbol for symbol in symbols(right) if symbol not in wanted]:
            raise InputError(
                f"in_terms_of: the premises do not eliminate {self._names(others)}; the nearest "
                f"is {self._names([Equation(self._equation.first, right)])}"
            )
        return self._next(right, why)

    def conjugate_terms(self, why: str = "") -> "Line":
        """Take each conjugate factor by factor."""

        def pushed(node: Node) -> Node:
            is_conjugate = isinstance(node, Call) and node.function == "conj"
            return conjugated(ungrouped(node.children[0])) if is_conjugate else node

        right = self._equation.second
        table = {part: pushed(part) for part in walk(right) if pushed(part) != part}
        return self._changed(
            build.substitute(right, table), why, "conjugate_terms: found no conjugate to take"
        )

    def conjugate_whole(self, why: str = "") -> "Line":
        """Write the right side as the conjugate of one bracket."""
        return self._next(lecturing.conjugate_gathered(self._equation.second), why)

    def multiply_matrices(self, why: str = "") -> "Line":
        """Carry out transposes, or else multiply the last two matrices row by column."""
        right = self._equation.second
        turned = moves.transposes_applied(right)
        return self._changed(
            turned if turned != right else moves.first_product_written_out(right),
            why,
            "multiply_matrices: found no two matrices with their entries",
        )

    def expand_determinants(self, why: str = "") -> "Line":
        """Expand each determinant along its first row."""
        return self._changed(
            moves.determinants_expanded(self._equation.second),
            why,
            "expand_determinants: found no determinant with its entries",
        )

    def entries(self, why: str = "") -> list["Line"]:
        """One line for each entry of an equation between matrices, row by row."""
        left, right = self._equation.children
        if not (isinstance(left, Matrix) and isinstance(right, Matrix)):
            raise InputError(f"entries: each side must be one matrix with its entries, in {self!r}")
        return [
            self._board._write(Equation(*pair), "" if k else why, None)
            for k, pair in enumerate(zip(left.parts, right.parts, strict=True))
        ]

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
        return self._then(line, rectangular(algebra.scalar(right)), why)

    def trigonometric(self, why: str = "") -> "Line":
        """Write each e^(jθ) as cos θ + j sin θ."""
        right = moves.by_euler(self._equation.second)
        return self._changed(right, why, "trigonometric: found no power of e")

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
        number = rounded(self._board._number(self._equation), unit, polar, digits)
        return self._next(number, why, rounded=True)

    def solve(self, unknown: Formula, why: str = "") -> "Line":
        """Solve this line for one symbol."""
        return self._board.solve([self], unknown, why=why)[0]

    def rewrite(self, right: Formula, why: str = "") -> "Line":
        """Go on with a right side of your own. It is checked like any other."""
        return self._next(self._board._read(right), why)

    def swap_sides(self, why: str = "") -> "Line":
        """Write the equation from right to left, so that the moves reach its other side."""
        left, right = self._equation.children
        return self._board._write(Equation(right, left), why, None)

    def skip(self) -> "Line":
        """Pass over the last move. Its lines stay proved, and are shown only with all steps."""
        self._board._pass_over(
            [self._written, *([self._halfway._written] if self._halfway else [])]
        )
        return self

    def result(self, why: str = "", boxed: bool = True) -> "Line":
        """Number this line as a result."""
        return self._board.conclude(self, why=why, boxed=boxed)[0]


def rounded(value: complex, unit: str, polar: bool, digits: int) -> Node:
    if unit and not canonical_unit(unit):
        raise InputError(f"unit: must be a unit such as V, kA or pu, but got {unit!r}")
    value /= float(scale(canonical_unit(unit or "pu") or ""))
    number = (decimal_polar if polar else short_decimal)(value, digits)
    if unit and number != ZERO:
        return Quantity(Group(number) if len(build.terms(number)) > 1 else number, unit)
    return number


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
