"""The data of a study as a reader sees them: each impedance has a short name and a value."""

import re
from dataclasses import replace

from symfort.circuits.network import Network
from symfort.circuits.sequence_networks import Branch, branches
from symfort.circuits.study import DRAWN_BUSES, SolvedFault, SolvedStudy, element_of
from symfort.derivation.line import Line
from symfort.exact.balls import approximate
from symfort.exact.shapes import is_literal
from symfort.exact.textbook import short_decimal
from symfort.figures.one_line import one_line_diagram
from symfort.formula.build import factors, multiply, subtract
from symfort.formula.notation import Notation, sequence_symbol
from symfort.formula.tree import ONE, ZERO, Equation, Node, Symbol, symbols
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
    kinds = {
        "G": [source.id for source in network.sources],
        "T": [unit.id for unit in network.transformers],
        "W": [line.id for line in network.lines],
        "P": [load.id for load in network.loads],
    }
    return subscripts(kinds, 2)


class Names:
    """A symbol for each impedance of a network in numbers. Equal sequences share one."""

    def __init__(self, study: SolvedStudy, notation: Notation) -> None:
        self.of: dict[tuple[str, int], Node] = {}
        self.values: dict[str, dict[Node, Node]] = {}
        tags, found = element_subscripts(study.network), dict[str, dict[int, Node]]()
        for role in _ROLES:
            for branch in branches(study.network, role):
                found.setdefault(branch.element, {})[role] = branch.impedance
        for element, own in found.items():
            for role, value in own.items():
                is_shared = value == own[1] == own[2]
                name = sequence_symbol(notation, "Z", role, tags[element])
                name = Symbol("Z", tags[element]) if is_shared else name
                is_named = study.arithmetic.is_numeric and value != ZERO
                self.of[element, role] = name if is_named else value
                if is_named and name not in self.values.setdefault(element, {}):
                    # A multiple of the positive-sequence impedance is written by its name.
                    by_name = multiply(*factors(value)[:1], self.of[element, 1])
                    is_multiple = role == 0 and factors(value)[1:] == factors(own[1])
                    self.values[element][name] = by_name if is_multiple else value

    def branches(self, solved: SolvedFault, role: int) -> list[Branch]:
        """The branches under these names. A line that the fault cuts stands as two shares."""
        found = branches(solved.network, role)
        if not solved.arithmetic.is_numeric:
            return found
        at = solved.request.at
        shares = iter((at, short_decimal(approximate(subtract(ONE, at)), 15)))
        named = []
        for branch in found:
            name = self.of[element_of(branch.element), role]
            if branch.element != element_of(branch.element):
                name = multiply(next(shares), name)
            named.append(replace(branch, impedance=name))
        return named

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
    d.paragraph(*dict.fromkeys(change.how for change in study.network.conversions))
    if not study.arithmetic.is_numeric:
        for change in study.network.conversions:
            line = d.consider(change.formula)
            line.simplify() if symbols(change.formula) else line.evaluate(polar=False, digits=5)
    else:
        d.remark(say("An impedance with no label of a sequence serves for all that have no other."))
    for element, values in Names(study, d.notation).values.items():
        why = say("For the element {element}:", element=element)
        for name, value in values.items():
            line = d.define(name, value, why if name == next(iter(values)) else "")
            if not is_literal(value):
                number = short_decimal(d._number(line._equation), 5)
                line._next(number, "", rounded=True)


def data_table(study: SolvedStudy, notation: Notation) -> Table:
    """What a student is given: each element's place, its impedances and its EMF."""
    numbers, rows = study.arithmetic, dict[str, list[Cell]]()
    emfs = {source.id: numbers.shown(source.emf) for source in study.network.sources}
    for column, role in enumerate(_ROLES, 2):
        for branch in branches(study.network, role):
            place = "–".join(filter(None, (branch.start, branch.end)))
            row = rows.setdefault(branch.element, [branch.element, place, "–", "–", "–"])
            row[column] = numbers.shown(branch.impedance, 4)
    header = [sequence_symbol(notation, "Z", role) for role in _ROLES]
    return Table(
        (say("element"), say("bus"), *header, Symbol("E")),
        tuple((*row, emfs.get(element, "")) for element, row in rows.items()),
    )
