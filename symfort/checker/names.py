"""Named matrices and vectors: what each name stands for at this point of the document."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import permutations

from symfort.checker.families import Families
from symfort.checker.former.algebra import Algebra
from symfort.checker.numbers import is_numeric
from symfort.circuits.relations import sequence_matrix
from symfort.exact.textbook import textbook
from symfort.formula import build
from symfort.formula.notation import Notation
from symfort.formula.tree import (
    ONE,
    Call,
    Equation,
    Group,
    J,
    Matrix,
    Node,
    Power,
    Symbol,
    map_children,
    symbols,
    ungrouped,
    walk,
)
from symfort.proof.transform import IMPEDANCE_LETTERS, fortescue_matrix
from symfort.support import limits

NAMED = "named"  # the font of a symbol that stands for a matrix
_SEQUENCE_INDEX = re.compile(r"s|S|sym\w*|seq\w*|sc|cs|SK|sk|F")
_PHASE_INDEX = re.compile(r"|p|ph\w*|P|f|fase")
_SET_LETTERS = frozenset("VUIEJABvuij")


def with_names(node: Node, letters: frozenset[str] = frozenset()) -> Node:
    """`[Z]`, `‖Z‖` and a bold Z become one kind of symbol, and so do any of `letters`."""
    if isinstance(node, Symbol):
        is_named = node.font == "bold" or node.name in letters
        return replace(node, font=NAMED + "-script" * (node.font == "script")) if is_named else node
    if isinstance(node, Group) and node.bracket in "[‖":
        body = node.body
        while isinstance(body, Power | Call) and getattr(body, "function", "conj") in build.POSTFIX:
            body = body.children[0]
        if node.body == J:
            return Symbol("J", font=NAMED, span=node.span)
        if isinstance(body, Symbol):
            return with_names(node.body, frozenset({body.name}))
        if node.bracket == "‖":
            return Group(with_names(node.body, _SET_LETTERS), span=node.span)
    return map_children(node, lambda child: with_names(child, letters))


def is_name(node: Node) -> bool:
    return isinstance(node, Symbol) and node.font.startswith(NAMED)


def has_matrix(node: Node) -> bool:
    """Whether the value is a matrix or a vector, as far as the shape tells."""
    if isinstance(node, Call) and node.function in ("det", "trace"):
        return False
    return isinstance(node, Matrix) or is_name(node) or any(map(has_matrix, node.children))


def bound_name(side: Node) -> tuple[Symbol, bool] | None:
    """The name that a side consists of, and whether it is inverted."""
    side = ungrouped(side)
    if (
        isinstance(side, Power)
        and build.integer_value(side.second) == -1
        and isinstance(ungrouped(side.first), Symbol)
    ):
        return symbols(side)[0], True
    return (side, False) if isinstance(side, Symbol) else None


def entry_by_entry(link: Equation) -> list[Equation]:
    """A link between matrices as one equation for each entry, with lone symbols on the left."""
    if not has_matrix(link):
        return [link]
    algebra = Algebra(limits.VARIABLES // 8)
    sides = [ungrouped(side) for side in link.children]
    entries = [
        side.parts
        if isinstance(side, Matrix)
        else [textbook(e, False) for e in algebra.grid(side).entries]
        for side in sides
    ]
    if len(entries[0]) != len(entries[1]):
        return [link]
    pairs = (
        pair if isinstance(pair[0], Symbol) or not isinstance(pair[1], Symbol) else pair[::-1]
        for pair in zip(*entries, strict=True)
    )
    return [Equation(left, right) for left, right in pairs if left != right]


@dataclass
class Resolved:
    """`guessed` names had no definition. `unknown` ones could not even be guessed."""

    node: Node
    used: list[Symbol] = field(default_factory=list)
    guessed: list[Symbol] = field(default_factory=list)
    unknown: list[Symbol] = field(default_factory=list)


class Names:
    def __init__(self, links: Sequence[Equation]) -> None:
        self.bound: dict[Symbol, Node] = {}
        self.families: Families | None = None
        self.order: tuple[int, ...] = (0, 1, 2)
        self.constants: dict[Symbol, Node] = {}  # these may be used before they are defined
        for link in links:
            found = bound_name(link.first)
            if (
                found
                and has_matrix(link.second)
                and not symbols(link.second)
                and not is_numeric(link.second)
            ):
                self.constants.setdefault(
                    found[0], build.power(link.second, -1) if found[1] else link.second
                )

    def learn_order(self, links: Iterable[Equation], families: Families) -> None:
        """The order of the sequences in the first vector that shows them."""
        self.families = families
        for part in (
            part
            for link in links
            for part in walk(link)
            if isinstance(part, Matrix) and len(part.parts) == 3
        ):
            roles = [
                families.roles.get(entry) if isinstance(entry, Symbol) else None
                for entry in part.parts
            ]
            order = tuple(role.sequence for role in roles if role and role.sequence is not None)
            if sorted(order) == [0, 1, 2]:
                self.order = order
                return

    def is_set(self, name: Symbol) -> bool:
        """Whether this names a vector of voltages or currents whose entries are known."""
        known = self.resolve(name).node if is_name(name) and name not in self.constants else None
        return isinstance(known, Matrix) and known.columns == 1

    def bind(self, name: Symbol, value: Node) -> None:
        if name not in symbols(value):
            self.bound[name] = value

    def occur_in(self, node: Node) -> bool:
        return any(is_name(s) or s in self.bound or s in self.constants for s in symbols(node))

    def _is_plain_inverse(self, node: Node) -> bool:
        """Beside a matrix, S⁻¹ is the inverse of ‖S‖, though a scan has lost the bars."""
        found = bound_name(node)
        return bool(found and found[1] and replace(found[0], font=NAMED) in self.constants)

    def resolve(self, node: Node) -> Resolved:
        found = Resolved(node)
        if self.occur_in(node):
            found.node = self._resolved(node, found, ())
        return found

    def _lookup(self, name: Symbol) -> Symbol | None:
        """A scan or a hurried author may drop the font of a name."""
        spellings = (
            [name, replace(name, font=NAMED), replace(name, font="")] if is_name(name) else [name]
        )
        exact = next((s for s in spellings[:1] if s in self.bound or s in self.constants), None)
        return exact or next((s for s in spellings[1:] if s in self.constants), None)

    def _resolved(self, node: Node, found: Resolved, inside: tuple[Symbol, ...]) -> Node:
        if isinstance(node, Call) and node.function == "abs" and isinstance(node.body, Symbol):
            name = next(
                (s for s in (node.body, replace(node.body, font=NAMED)) if s in self.constants),
                None,
            )
            node = Call(name, "det") if name else node
        if self._is_plain_inverse(node):
            node = with_names(node, frozenset({symbols(node)[0].name}))
        if not isinstance(node, Symbol):
            if not self.occur_in(node):
                return node
            return map_children(node, lambda child: self._resolved(child, found, inside))
        name = self._lookup(node)
        if name and name not in inside and len(inside) < 6 and len(found.used) < 60:
            found.used.append(name)
            return build.as_base(
                self._resolved(self.bound.get(name) or self.constants[name], found, (*inside, name))
            )
        if not is_name(node):
            return node
        guess = self._guess(node)
        (found.guessed if guess else found.unknown).append(node)
        return guess or node

    def _guess(self, name: Symbol) -> Node | None:
        if self.families is None:
            return None
        labelling, label = self.families.labelling, (name.index or name.upper).replace(",", "")
        phases, sequences = labelling.phases[0], labelling.sequences[0]
        orders = {
            "".join(sequences[k].strip("()") for k in order): order
            for order in permutations(range(3))
        }
        order = orders.get(label.replace("o", "0").replace("h", "0"))
        if name.name == "1":
            return build.diagonal([ONE] * 3)
        if order is None and (
            _SEQUENCE_INDEX.fullmatch(label) or name.font.endswith("script") or name.name in "Jj"
        ):
            order = self.order
        if order is None and not (_PHASE_INDEX.fullmatch(label) or label == "".join(phases)):
            is_set = name.name in _SET_LETTERS and len(label) == 1
            return (
                build.column(Symbol(name.name, label + phase) for phase in phases)
                if is_set
                else None
            )
        if name.name in IMPEDANCE_LETTERS:
            by_phases = (
                [
                    self.resolve(s).node
                    for s in self.bound
                    if s.name == name.name and s.index in ("", "".join(phases))
                ]
                if order
                else []
            )
            if by_phases and isinstance(by_phases[-1], Matrix):
                return sequence_matrix(
                    by_phases[-1], Notation(order=tuple("0di"[k] for k in order or ()))
                )
            labels = [sequences[k] for k in order] if order else phases
            return build.matrix([[Symbol(name.name, h + k) for k in labels] for h in labels])
        if (
            name.name in "ATSFH"
            and not label
            and self.families.votes
            and not self.families.members.get(Symbol(name.name))
        ):
            return fortescue_matrix(Notation(order=tuple("0di"[k] for k in self.order)))
        return self._vector(name, order)

    def _vector(self, name: Symbol, order: Sequence[int] | None) -> Node | None:
        assert self.families
        letters = {symbol.name for symbol in self.families.roles}
        letter = (
            name.name.upper()
            if name.name not in letters and name.name.upper() in letters
            else name.name
        )
        return (
            build.column(self.families.triple(letter, order))
            if name.name[-1] in _SET_LETTERS
            else None
        )
