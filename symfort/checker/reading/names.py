"""Named matrices and vectors: what each name stands for at this point of the document."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import permutations

from symfort.checker.reading.families import Families
from symfort.circuits.relations import sequence_matrix
from symfort.formula import build
from symfort.formula.arrays import OF_MATRICES, array_names, changes_of_basis
from symfort.formula.meaning import BOLD
from symfort.formula.notation import Notation
from symfort.formula.tree import (
    ONE,
    Call,
    Equation,
    Matrix,
    Node,
    Power,
    Symbol,
    has_decimals,
    has_entries,
    is_call,
    symbols,
    ungrouped,
    walk,
)
from symfort.proof.transform import IMPEDANCE_LETTERS, fortescue_matrix

_SEQUENCE_INDEX = re.compile(r"s|S|sym\w*|seq\w*|sc|cs|SK|sk|F")
_PHASE_INDEX = re.compile(r"|p|ph\w*|P|f|fase")
_SET_LETTERS = frozenset("VUIEJABvuij")
_DEPTH = 40  # names put in for one link


def is_name(node: Node) -> bool:
    return isinstance(node, Symbol) and node.font.startswith(BOLD)


def has_matrix(node: Node) -> bool:
    """Whether the value is a matrix or a vector, as far as the shape tells."""
    if isinstance(node, Call) and node.function in ("det", "trace"):
        return False
    return isinstance(node, Matrix) or is_name(node) or any(map(has_matrix, node.children))


def binding(link: Equation) -> tuple[Symbol, Node] | None:
    """The name that a link gives a matrix to, if it has that form, and the matrix."""
    for side, value in (link.children, link.children[::-1]):
        side = ungrouped(side)
        if isinstance(side, Power) and build.integer_value(side.second) == -1:
            side, value = ungrouped(side.first), build.power(value, -1)
        if isinstance(side, Symbol) and side not in symbols(value) and has_matrix(value):
            return side, value
    return None


def _has_sets(link: Node) -> bool:
    """Only beside a matrix that is written out or labelled is a name taken for the transform."""
    labelled = (s for s in symbols(link) if s.index or s.upper or s.font.endswith("script"))
    return any(map(is_name, labelled)) or has_entries(link)


@dataclass
class Resolved:
    """`guessed` names had no definition. `unknown` ones could not even be guessed."""

    table: dict[Node, Node] = field(default_factory=dict)
    bound: list[Symbol] = field(default_factory=list)
    guessed: list[Symbol] = field(default_factory=list)
    unknown: list[Symbol] = field(default_factory=list)

    @property
    def are_marked(self) -> bool:
        """Whether every matrix among them shows that it is one. A bare letter would commute."""
        return all(map(is_name, self.table))


class Names:
    """`constants` are the matrices of numbers, which may be used before they are defined."""

    def __init__(self, links: Iterable[Equation]) -> None:
        self.bound: dict[Symbol, Node] = {}
        self.constants: dict[Symbol, Node] = {}
        self.families: Families | None = None
        self.order: tuple[int, ...] = (0, 1, 2)
        for name, value in filter(None, map(binding, links)):
            if not symbols(value) and not has_decimals(value) and is_name(name):
                self.constants.setdefault(name, value)

    def learn_order(self, links: Iterable[Equation], families: Families) -> None:
        """The order of the sequences in the first vector that shows them."""
        self.families = families
        for part in (part for link in links for part in walk(link) if isinstance(part, Matrix)):
            roles = [families.roles.get(x) if isinstance(x, Symbol) else None for x in part.parts]
            order = tuple(role.sequence for role in roles if role and role.sequence is not None)
            if len(roles) == 3 and sorted(order) == [0, 1, 2]:
                self.order = order
                return

    def resolve(self, node: Node) -> Resolved:
        found, pending = Resolved(), list(symbols(node))
        while pending and len(found.table) < _DEPTH:
            name = pending.pop()
            if name in found.table or name in found.unknown:
                continue
            if spelling := self._spelling(name, node):
                found.table[name] = self.bound.get(spelling) or self.constants[spelling]
                found.bound.append(spelling)
                pending += symbols(found.table[name])
            elif is_name(name) and (guess := self._guess(name, node)):
                found.table[name] = guess
                found.guessed.append(name)
            elif is_name(name):
                found.unknown.append(name)
        if any(is_call(x, *OF_MATRICES) or any(changes_of_basis(x)) for x in walk(node)):
            found.unknown += [
                x for x in array_names([node]) if not (is_name(x) or x in found.table)
            ]
        for part in walk(node) if found.bound or self.constants else ():
            if isinstance(part, Call) and part.function == "abs" and isinstance(part.body, Symbol):
                if (named := replace(part.body, font=BOLD)) in self.constants:
                    found.table[part] = Call(self.constants[named], "det")
        return found

    def _spelling(self, name: Symbol, node: Node) -> Symbol | None:
        """A scan or a hurried author may drop the font of a name, as in S⁻¹ for ‖S‖⁻¹."""
        if name in self.bound or name in self.constants:
            return name if is_name(name) or self._is_among_matrices(name, node) else None
        if not self.constants or not name.name.isupper():
            return None
        plain = replace(name, font=BOLD)
        if plain in self.constants and (is_name(name) or build.power(name, -1) in walk(node)):
            return plain
        return None

    def _is_among_matrices(self, name: Symbol, node: Node) -> bool:
        """A bare letter that once named a matrix may since have come to mean something else."""
        others = (s for s in symbols(node) if s != name)
        return (
            has_matrix(node)
            or any(s in self.bound for s in others)
            or any(
                isinstance(part, Call | Power)
                and part.children[0] == name
                and getattr(part, "function", "") != "abs"
                and (isinstance(part, Call) or build.integer_value(part.second) == -1)
                for part in walk(node)
            )
        )

    def _guess(self, name: Symbol, link: Node) -> Node | None:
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
        if not self.families.votes and order is None and label != "".join(phases):
            return None
        is_script = name.font.endswith("script") or name.name in "Jj"
        if order is None and (_SEQUENCE_INDEX.fullmatch(label) or is_script):
            order = self.order
        if order is None and not (_PHASE_INDEX.fullmatch(label) or label == "".join(phases)):
            return None
        if name.name in IMPEDANCE_LETTERS:
            return self._impedances(name.name, order)
        if name.name in "ATSFH" and not label and not self.families.members.get(Symbol(name.name)):
            return fortescue_matrix(self._notation(self.order)) if _has_sets(link) else None
        letters = {symbol.name for symbol in self.families.roles}
        letter = name.name if name.name in letters else name.name.upper()
        if name.name[-1] not in _SET_LETTERS or not (label or letter in letters or _has_sets(link)):
            return None
        return build.column(self.families.triple(letter if letter in letters else name.name, order))

    @staticmethod
    def _notation(order: Sequence[int]) -> Notation:
        return Notation(order=tuple("0di"[k] for k in order))

    def _impedances(self, letter: str, order: Sequence[int] | None) -> Node:
        assert self.families
        phases, sequences = self.families.labelling.phases[0], self.families.labelling.sequences[0]
        for name, value in reversed(self.bound.items()) if order else ():
            is_by_phases = name.name == letter and name.index in ("", "".join(phases))
            if order and is_by_phases and isinstance(value, Matrix) and len(value.parts) == 9:
                return sequence_matrix(value, self._notation(order))
        labels = [sequences[k] for k in order] if order else phases
        return build.matrix([[Symbol(letter, h + k) for k in labels] for h in labels])
