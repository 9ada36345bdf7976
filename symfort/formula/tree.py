"""The immutable tree of a formula. It keeps order, brackets and source positions.

Two trees are equal when they are written alike. Positions do not count, nor does `typed`: the mark
and the font of a letter whose reading has turned it into something else, such as a modulus.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction as Rational
from functools import cache, partial, wraps
from operator import is_
from typing import Any, ClassVar, Literal, TypeVar

Span = tuple[int, int]
Sort = Literal["complex", "real", "nonnegative", "angle", "matrix", "vector", "identity"]
_Kept = TypeVar("_Kept")


@dataclass(frozen=True, eq=False)
class Node:
    span: Span | None = field(default=None, kw_only=True, repr=False)
    typed: tuple[str, str] | None = field(default=None, kw_only=True, repr=False)
    _key: ClassVar[tuple[Any, ...]]
    _hash: ClassVar[int]

    def __post_init__(self) -> None:
        # Trees are dictionary keys everywhere, so each hashes once.
        state = self.__dict__
        state["_key"] = key = (type(self), *tuple(state.values())[2:])
        state["_hash"] = hash(key)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Node) and self._hash == other._hash and self._key == other._key
        )

    def __ne__(self, other: object) -> bool:
        return not isinstance(other, Node) or self._hash != other._hash or self._key != other._key

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(self._key[0], typed=self.typed), self._key[1:]

    @property
    def children(self) -> tuple["Node", ...]:
        return ()

    def rebuilt(self, children: Sequence["Node"]) -> "Node":
        """The same node over other children."""
        return self


@dataclass(frozen=True, eq=False)
class Number(Node):
    """An unsigned literal. Its digits are kept, since they say how it was rounded."""

    digits: str

    @property
    def value(self) -> Rational:
        return Rational(int(self.digits.replace(".", "")), 10**self.decimals)

    @property
    def decimals(self) -> int:
        return len(self.digits.partition(".")[2])


@dataclass(frozen=True, eq=False)
class Constant(Node):
    """One of `alpha`, `j`, `e`, `pi` and `infinity`."""

    name: str


@dataclass(frozen=True, eq=False)
class Symbol(Node):
    """A named quantity. `Notation` says which role its labels give it."""

    name: str
    index: str = ""
    upper: str = ""
    primes: int = 0
    mark: str = ""
    font: str = ""
    argument: str = ""
    sort: Sort = "complex"

    @property
    def real(self) -> bool:
        return self.sort in ("real", "nonnegative", "angle")

    @property
    def is_array(self) -> bool:
        return self.sort in ("matrix", "vector", "identity")


@dataclass(frozen=True, eq=False)
class Opaque(Node):
    """Notation that is recognised but has no value here, such as an integral."""

    what: str


@dataclass(frozen=True, eq=False)
class _Unary(Node):
    body: Node

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.body,)

    def rebuilt(self, children: Sequence[Node]) -> Node:
        return type(self)(children[0], *self._key[2:], span=self.span)


@dataclass(frozen=True, eq=False)
class Negative(_Unary):
    pass


@dataclass(frozen=True, eq=False)
class Group(_Unary):
    """Brackets: `(`, `[`, `{`, or the double bars `‖` round a named matrix."""

    bracket: str = "("


@dataclass(frozen=True, eq=False)
class Call(_Unary):
    """A function of one argument, such as `conj`, `abs`, `sqrt`, `cos`, `det` or `degrees`."""

    function: str


@dataclass(frozen=True, eq=False)
class Quantity(_Unary):
    unit: str


@dataclass(frozen=True, eq=False)
class _Many(Node):
    parts: tuple[Node, ...]

    @property
    def children(self) -> tuple[Node, ...]:
        return self.parts

    def rebuilt(self, children: Sequence[Node]) -> Node:
        return type(self)(tuple(children), *self._key[2:], span=self.span)


@dataclass(frozen=True, eq=False)
class Sum(_Many):
    """Terms in their order; one that is subtracted is a `Negative`."""


@dataclass(frozen=True, eq=False)
class Product(_Many):
    pass


@dataclass(frozen=True, eq=False)
class Parallel(_Many):
    """Impedances in parallel."""


@dataclass(frozen=True, eq=False)
class Matrix(_Many):
    """Entries row by row. `bracket` is `[`, `(`, `|`, or `,` for a tuple."""

    columns: int
    bracket: str = "["

    @property
    def rows(self) -> list[tuple[Node, ...]]:
        return [self.parts[k : k + self.columns] for k in range(0, len(self.parts), self.columns)]


@dataclass(frozen=True, eq=False)
class _Binary(Node):
    first: Node
    second: Node

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.first, self.second)

    def rebuilt(self, children: Sequence[Node]) -> Node:
        return type(self)(children[0], children[1], span=self.span)


@dataclass(frozen=True, eq=False)
class Fraction(_Binary):
    """Numerator, then denominator."""


@dataclass(frozen=True, eq=False)
class Power(_Binary):
    """Base, then exponent."""


@dataclass(frozen=True, eq=False)
class Polar(_Binary):
    """Modulus, then angle."""


@dataclass(frozen=True, eq=False)
class Equation(_Binary):
    """Left side, then right side."""


@dataclass(frozen=True, eq=False)
class Derivative(_Binary):
    """An expression, then the variable."""


@dataclass(frozen=True, eq=False)
class Integral(_Many):
    """The integrand, the variable, the lower limit and the upper limit."""


@dataclass(frozen=True, eq=False)
class Condition(Node):
    """A premise that is no equation. `sign` is `≠`, `>` or `≥`, or `∈` for a real first side.

    With `IS_COMPLEX` it only keeps a symbol from being taken as real.
    """

    first: Node
    sign: str
    second: Node

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.first, self.second)

    def rebuilt(self, children: Sequence[Node]) -> Node:
        return Condition(children[0], self.sign, children[1], span=self.span)


Premise = Equation | Condition
IS_COMPLEX = "ℂ"

ALPHA = Constant("alpha")
J = Constant("j")
EULER = Constant("e")
PI = Constant("pi")
INFINITY = Constant("infinity")
ZERO = Number("0")
ONE = Number("1")


def kept_on_node(compute: Callable[[Node], _Kept]) -> Callable[[Node], _Kept]:
    """Compute once for each node. Unlike `cache`, this tells apart equal trees in other places."""
    name = f"{compute.__module__}.{compute.__name__}"

    @wraps(compute)
    def kept(node: Node) -> _Kept:
        state = node.__dict__
        if name not in state:
            state[name] = compute(node)
        found: _Kept = state[name]
        return found

    return kept


@kept_on_node
def walk(node: Node) -> tuple[Node, ...]:
    """Every node, parents first, from left to right."""
    found, pending = [], [node]
    while pending:
        found.append(current := pending.pop())
        pending += current.children[::-1]
    return tuple(found)


@cache
def _placeless(key: tuple[Any, ...]) -> Symbol:
    """One object for each symbol, so that sets and dictionaries find it by identity."""
    return Symbol(*key[1:])


@kept_on_node
def symbols(node: Node) -> tuple[Symbol, ...]:
    """The symbols, each once, in the order of writing."""
    if isinstance(node, Symbol):
        return (_placeless(node._key),)
    return tuple({id(s): s for child in node.children for s in symbols(child)}.values())


@kept_on_node
def symbol_set(node: Node) -> frozenset[Symbol]:
    """Sets are compared without hashing their members again."""
    return frozenset(symbols(node))


def is_call(node: Node, *functions: str) -> bool:
    return isinstance(node, Call) and node.function in functions


def contains(node: Node, *wanted: Node) -> bool:
    return not set(wanted).isdisjoint(walk(node))


@kept_on_node
def has_decimals(node: Node) -> bool:
    return "." in node.digits if isinstance(node, Number) else any(map(has_decimals, node.children))


@kept_on_node
def has_names(node: Node) -> bool:
    """Whether it holds a named matrix or vector."""
    return any(symbol.is_array for symbol in symbols(node))


def has_entries(node: Node) -> bool:
    """Whether it holds a matrix or a vector that is written out."""
    return any(isinstance(part, Matrix) for part in walk(node))


@kept_on_node
def has_units(node: Node) -> bool:
    return isinstance(node, Quantity) or any(map(has_units, node.children))


def map_children(node: Node, change: Callable[[Node], Node]) -> Node:
    old = node.children
    if not old:
        return node
    new = list(map(change, old))
    return node if all(map(is_, old, new)) else node.rebuilt(new)


def rewrite(node: Node, change: Callable[[Node], Node]) -> Node:
    """Apply `change` to every node, children first."""
    return change(map_children(node, lambda child: rewrite(child, change)))


def replace_nodes(node: Node, table: Mapping[Any, Node]) -> Node:
    """Put `table[n]` for each outermost `n`, adding no brackets."""
    if node in table:
        return table[node]
    return map_children(node, lambda child: replace_nodes(child, table))


def ungrouped(node: Node) -> Node:
    while isinstance(node, Group):
        node = node.body
    return node


def at(node: Node, span: Span | None) -> Node:
    return node if node.span == span else type(node)(*node._key[1:], span=span, typed=node.typed)
