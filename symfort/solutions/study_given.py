"""The data of a study as a reader sees them: each impedance has a short name and a value."""

import re
from dataclasses import replace

from symfort.circuits.circuit import Circuit
from symfort.circuits.floats import number_in
from symfort.circuits.network import Branch, Mutual, Network
from symfort.circuits.solved_fault import DRAWN_BUSES
from symfort.circuits.study import SolvedStudy
from symfort.derivation.line import Line
from symfort.exact.shapes import is_literal
from symfort.exact.textbook import short_decimal
from symfort.figures.one_line import one_line_diagram
from symfort.formula.build import divide, factors, multiply, substitute
from symfort.formula.notation import Notation, sequence_symbol
from symfort.formula.tree import ZERO, Equation, Node, Symbol, symbols
from symfort.render.document import Cell, Table
from symfort.solutions.blackboard import Blackboard
from symfort.support.messages import say

_ROLES = (1, 2, 0)


def is_drawn(network: Network) -> bool:
    return len(network.buses) <= DRAWN_BUSES


def subscripts(groups: dict[str, list[str]], shortest: int) -> dict[str, str]:
    """An id serves as it is where it is short and plain. Others get a letter and a number."""
    plain = re.compile(rf"(?!th$|.\d$)[A-Za-z][A-Za-z0-9]{{{shortest - 1},5}}")
    return {
        id: id if plain.fullmatch(id) else f"{letter}{count}"
        for letter, ids in groups.items()
        for count, id in enumerate(ids, 1)
    }


def element_subscripts(network: Network) -> dict[str, str]:
    kinds: dict[str, list[str]] = {}
    for element in network.elements:
        kinds.setdefault(element.letter, []).append(element.id)
    return subscripts(kinds, 2)


def _joined(tag: str, label: str) -> str:
    return f"{tag},{label}" if label else tag


def _impedances(circuit: Circuit) -> dict[tuple[str, str], dict[int, Node]]:
    """By element and label, and then by sequence."""
    found: dict[tuple[str, str], dict[int, Node]] = {}
    for role in _ROLES:
        for branch in circuit.branches[role]:
            found.setdefault((branch.element, branch.label), {})[role] = branch.impedance
        for mutual in circuit.network.mutuals(role):
            found.setdefault((mutual.element, ""), {})[role] = mutual.impedance
    return found


class Names:
    """A symbol for each impedance of a network in numbers. Equal sequences share one."""

    def __init__(self, study: SolvedStudy, notation: Notation) -> None:
        self.of: dict[tuple[str, str, int], Node] = {}
        self.values: dict[str, dict[Node, Node]] = {}
        self._is_numeric = study.arithmetic.is_numeric
        if not self._is_numeric or not is_drawn(study.network):
            return
        tags, parts = element_subscripts(study.network), dict[str, dict[Node, Node]]()
        for change in study.network.conversions:
            if change.name:
                name: Node = replace(
                    change.name, index=_joined(tags[change.element], change.name.index)
                )
                known = parts.setdefault(change.element, {})
                self.values.setdefault(change.element, {})[name] = substitute(change.formula, known)
                known[change.formula] = name
        for (element, label), own in _impedances(study.circuit).items():
            for role, value in own.items():
                is_shared = value == own.get(1) == own.get(2)
                name = sequence_symbol(notation, "Z", role, _joined(tags[element], label))
                name = Symbol("Z", _joined(tags[element], label)) if is_shared else name
                self.of[element, label, role] = name if value != ZERO else value
                if value != ZERO and name not in self.values.setdefault(element, {}):
                    # A multiple of the positive-sequence impedance is written by its name.
                    if role == 0 and 1 in own and factors(value)[1:] == factors(own[1]):
                        value = multiply(factors(value)[0], self.of[element, label, 1])
                    self.values[element][name] = substitute(value, parts.get(element, {}))

    def _share(self, element: str, label: str, role: int, share: Node) -> tuple[Node, Node]:
        size = share if is_literal(share) else short_decimal(number_in(share) or 0, 15)
        return self.of[element, label, role], size

    def branches(self, circuit: Circuit, role: int) -> list[Branch]:
        """The branches under these names. A line that a fault cuts stands as shares."""
        named = []
        for branch in circuit.branches[role]:
            if self._is_numeric and branch.share != ZERO:
                name, share = self._share(branch.element, branch.label, role, branch.share)
                whole = multiply(share, name) if branch.start else divide(name, share)
                branch = replace(branch, impedance=whole)
            named.append(branch)
        return named

    def mutuals(self, circuit: Circuit, role: int) -> list[Mutual]:
        return [
            replace(m, impedance=multiply(*self._share(m.element, "", role, m.share)[::-1]))
            if self._is_numeric
            else m
            for m in circuit.network.mutuals(role)
        ]

    def recall(self, d: Blackboard) -> list[Line]:
        """The values as premises. They are minor steps on a board that has not had them."""
        data = [Equation(*pair) for own in self.values.values() for pair in own.items()]
        with d.likewise():
            return [Line(e, d) if e in d._premises else d.define(e.first, e.second) for e in data]


def introduce(d: Blackboard, study: SolvedStudy) -> None:
    """The units, and the diagram."""
    network = study.network
    if not network.per_unit:
        d.remark(say("All values are in volts, amperes and ohms."))
    elif network.base_mva:
        d.remark(say("All values are in per unit, on a base of {base} MVA.", base=network.base_mva))
    else:
        d.remark(say("All values are in per unit."))
    if is_drawn(network):
        d.figure(one_line_diagram(network, d.notation), say("The one-line diagram."))


def work_data(d: Blackboard, study: SolvedStudy) -> None:
    """From each element's own data to its impedances in the sequence networks."""
    if not is_drawn(study.network):
        return
    d.paragraph(*dict.fromkeys(words for e in study.network.elements for words in e.remarks()))
    d.paragraph(*dict.fromkeys(change.how for change in study.network.conversions))
    if not study.arithmetic.is_numeric:
        for formula in dict.fromkeys(change.formula for change in study.network.conversions):
            if not (isinstance(formula, Symbol) or is_literal(formula)):
                line = d.consider(formula)
                line.simplify() if symbols(formula) else line.evaluate(polar=False, digits=5)
    else:
        d.remark(say("An impedance with no label of a sequence serves for all that have no other."))
    for element, values in Names(study, d.notation).values.items():
        why = say("For the element {element}:", element=element)
        for name, value in values.items():
            line = d.define(name, value, why if name == next(iter(values)) else "")
            if not is_literal(value):
                in_decimals(d, line)


def in_decimals(d: Blackboard, line: Line, digits: int = 5) -> Line:
    return line._next(short_decimal(d._number(line._equation), digits), "", rounded=True)


def data_table(study: SolvedStudy, notation: Notation) -> Table:
    """What a student is given: each element's place, its impedances and its EMF."""
    numbers, rows = study.arithmetic, dict[str, list[Cell]]()
    circuit = study.circuit
    emfs = {b.element: numbers.shown(b.emf.value) for b in circuit.branches[1] if b.emf}
    for column, role in enumerate(_ROLES, 2):
        found = [
            (b.element, b.label, "–".join(filter(None, (b.start, b.end))), b.impedance)
            for b in circuit.branches[role]
        ]
        found += [(m.element, "", "", m.impedance) for m in study.network.mutuals(role)]
        for element, label, place, impedance in found:
            row = rows.setdefault(f"{element} {label and place}", [element, place, "–", "–", "–"])
            row[column] = numbers.shown(impedance, 4)
    header = [sequence_symbol(notation, "Z", role) for role in _ROLES]
    return Table(
        (say("element"), say("bus"), *header, Symbol("E")),
        tuple((*row, emfs.get(str(row[0]), "")) for row in rows.values()),
    )
