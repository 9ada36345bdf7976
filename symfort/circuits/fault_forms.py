"""A fault's results in short forms: none is longer than its general formula with the values in."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from symfort.circuits.fault import Fault
from symfort.circuits.fault_solver import FaultSolution, solve_fault
from symfort.exact.algebra import Algebra
from symfort.exact.element import Element
from symfort.exact.forms import length, short_forms, stand_ins
from symfort.exact.textbook import textbook
from symfort.formula.build import substitute
from symfort.formula.tree import INFINITY, ZERO, Node, symbols
from symfort.support.errors import InputError, UndecidableError

RESULTS = ("sequence_voltages", "sequence_currents", "voltages", "currents", "ground_current")
Forms = dict[str, list[list[Node]]]


def _results(solution: FaultSolution) -> list[Element]:
    first, second, third = solution.currents
    triples = (getattr(solution, name) for name in RESULTS[:-1])
    return [*(value for triple in triples for value in triple), first + second + third]


def forms_of(fault: Fault, solution: FaultSolution) -> Forms:
    """For each result, its equal forms: reduced, with each value kept whole, and the general one.

    A result that is a number has only the first.
    """
    forms = [[textbook(value)] for value in _results(solution)]
    given = {name: v for name, v in fault.values.items() if v not in (INFINITY, ZERO)}
    if given and any(symbols(form) for form, *_ in forms):
        limits = {name: value for name, value in fault.values.items() if name not in given}
        written = dict(zip(given.values(), short_forms(list(given.values())), strict=True))
        names, back = stand_ins(written)
        whole = {name: names[value] for name, value in given.items()}
        general = {name: written[value] for name, value in given.items()}
        for values, tables in ((limits | whole, [back]), (limits, [general, given])):
            with suppress(InputError, UndecidableError):
                wider = list(map(textbook, _results(solve_fault(replace(fault, values=values)))))
                for table in tables:
                    _add_forms(forms, [substitute(form, table) for form in wider])
    return {name: forms[3 * k : 3 * k + 3] for k, name in enumerate(RESULTS)}


def _add_forms(forms: Sequence[list[Node]], others: Sequence[Node]) -> None:
    algebra = Algebra()
    for known, form in zip(forms, others, strict=True):
        with suppress(UndecidableError):  # the values may make the wider formula 0/0
            if symbols(known[0]) and algebra.scalar(form).equals(algebra.scalar(known[0])):
                known.append(form)


def shortest_results(fault: Fault, solution: FaultSolution) -> dict[str, list[Node]]:
    return {
        name: [min(forms, key=length) for forms in results]
        for name, results in forms_of(fault, solution).items()
    }
