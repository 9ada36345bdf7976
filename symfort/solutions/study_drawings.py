"""The three sequence networks of a study's fault, as figures."""

from dataclasses import replace

from symfort.circuits.solved_fault import SolvedFault
from symfort.figures.networks import Labelled, Port, sequence_network
from symfort.formula.build import substitute
from symfort.formula.tree import Node, Symbol
from symfort.solutions.blackboard import Blackboard
from symfort.solutions.study_given import Names, element_subscripts
from symfort.solutions.thevenin import EMF
from symfort.support.messages import say

_CAPTIONS = (
    say("""The zero-sequence network. A neutral impedance counts three times, and no zero-sequence
        current passes a delta winding or an isolated star point."""),
    say("The positive-sequence network. The phase shifts of transformers are left out."),
    say("The negative-sequence network. It has no source."),
)


def draw_networks(d: Blackboard, solved: SolvedFault, names: Names) -> None:
    circuit, numbers, tags = solved.circuit, solved.arithmetic, element_subscripts(solved.network)

    def scaled(value: Node) -> Node:
        return substitute(solved.places[0].fault.sources[1], {EMF: numbers.shown(value)})

    emfs = {
        b.element: scaled(b.emf.value if b.emf else Symbol("E", tags[b.element]))
        for b in circuit.branches[1]
        if b.is_source
    }
    fed = [(injection.bus, scaled(injection.during.value)) for injection in circuit.injections]
    d.remark(say("Each sequence has a network of its own, and the fault joins their terminals."))
    for role in (1, 2, 0)[: 2 + solved.network.has_zero]:
        branches = [
            replace(b, ratio=numbers.shown(b.ratio, 4)) for b in names.branches(circuit, role)
        ]
        ports = [
            Port(p.bus, p.port.section, p.symbol(p.fault.voltage, role), p.symbol("I", role))
            for p in solved.places
        ]
        mutuals, sources = names.mutuals(circuit, role), fed if role == 1 else []
        network = Labelled(_in_a_row(solved, role), branches, mutuals, emfs, sources)
        d.figure(sequence_network(network, ports, d.notation), _CAPTIONS[role])


def _in_a_row(solved: SolvedFault, role: int) -> list[str]:
    """A node inside an element stands after that element's first bus."""
    row = [bus.id for bus in solved.network.buses]
    for node in solved.circuit.nodal[role].nodes[len(row) :]:
        first = next(b.start for b in solved.circuit.branches[1] if b.end == node)
        row.insert(row.index(first or "") + 1, node)
    return row
