"""Faults at the terminals of one source."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace

from symfort.api.display import Notes, Printable
from symfort.api.sets import Phases, Sequences
from symfort.api.values import (
    Expr,
    Substitutions,
    Value,
    as_digits,
    phasors_in,
    plain_name,
    substitutions,
)
from symfort.circuits import fault as model
from symfort.circuits.connection import find_connection
from symfort.circuits.fault_forms import forms_of
from symfort.circuits.fault_solver import solve_fault
from symfort.exact.bridge import Bridge
from symfort.exact.divisors import require_defined
from symfort.exact.forms import length
from symfort.formula.build import substitute
from symfort.formula.notation import Notation, as_notation
from symfort.formula.tree import Node, symbols
from symfort.render.document import Work
from symfort.solutions.works import fault_work
from symfort.support.errors import KindError


class Fault(Printable):
    """A solved fault. `currents` flow into it, and `voltages` are to ground or across a break.

    >>> import symfort as sf
    >>> fault = sf.fault("ll")
    >>> fault.connection, fault.sequence_currents.positive
    ('parallel', E/(Z_d + Z_i))
    >>> fault.subs(E=100, Zd=2, Zi=3).sequence_currents
    Sequences(zero: 0, positive: 20, negative: −20)
    """

    def __init__(self, asked: model.Fault, bridge: Bridge, per_unit: bool = False) -> None:
        self._asked, self._bridge, self._per_unit = asked, bridge, per_unit
        self._solution = solution = solve_fault(asked)
        found = {
            name: list(map(self._shortest, results))
            for name, results in forms_of(asked, solution).items()
        }
        self.currents = Phases._of(found["currents"], asked.notation)
        self.voltages = Phases._of(found["voltages"], asked.notation)
        self.sequence_currents = Sequences._of(found["sequence_currents"], asked.notation)
        self.sequence_voltages = Sequences._of(found["sequence_voltages"], asked.notation)

    def _shortest(self, forms: Sequence[Node]) -> Expr:
        require_defined(self._bridge, forms[:1])
        values = {form: self._bridge.result(form) for form in forms}
        if len(values) == 1:
            return values[forms[0]]
        bound = len(str(values[forms[-1]]))
        return next(values[f] for f in sorted(values, key=length) if len(str(values[f])) <= bound)

    @property
    def ground_current(self) -> Expr:
        """The sum of the three phase currents."""
        return self._shortest(forms_of(self._asked, self._solution)["ground_current"][0])

    @property
    def connection(self) -> str:
        """series, parallel, shorted, open, or none."""
        found = find_connection(self._asked)
        return found.name if found else "none"

    @property
    def solution(self) -> Notes:
        """The whole working, with its figure."""
        return Notes(self._work)

    def subs(self, /, *values: Substitutions, **named: Value) -> "Fault":
        """Solved again with values put for symbols. An infinite one is taken as a limit."""
        asked, bridge = self._asked, self._bridge.copy()
        data = (*asked.sources, *asked.impedances, *asked.conditions, *asked.values.values())
        free = {
            bridge.expression(symbol)
            for node in data
            for symbol in symbols(node)
            if symbol not in asked.values
            and not (symbol.name in (asked.voltage, "I") and symbol.index)
        }
        turns = [turn for node in data for turn in phasors_in(bridge, node)]
        table = bridge.substitution(substitutions([*free, *turns], values, named))
        return Fault(
            replace(
                asked,
                values=table
                | {name: substitute(value, table) for name, value in asked.values.items()},
            ),
            bridge,
            self._per_unit,
        )

    def evalf(self, digits: int = 15) -> "Fault":
        """In floating-point numbers, with at most 15 digits."""
        return Fault(self._asked, self._bridge.floating(as_digits(digits)), self._per_unit)

    def _work(self, part: str = "solution") -> Work:
        return fault_work(self._asked, self._solution, self._per_unit, part)

    def _brief(self) -> Work:
        return fault_work(self._asked, self._solution, self._per_unit, "answer")


def fault(
    kind: str | None = None,
    phases: str | None = None,
    *,
    when: Sequence[str] = (),
    notation: Notation | str | None = None,
    per_unit: bool = False,
    **values: Value,
) -> Fault:
    """Solve the fault lg, ll, llg, lll, lllg, open1, open2 or open3, or any three conditions.

    The values are `E`, the impedances `Z0`, `Zd`, `Zi` (or `Z0`, `Z1`, `Z2` in the other
    notations), `zf` in each faulted phase and `zg` to ground. Those left out stay symbols,
    but `zf` and `zg` are zero. `per_unit` labels the results pu, not V and A.

    >>> import symfort as sf
    >>> sf.fault("lg").currents.a
    3*E/(Z_0 + Z_d + Z_i)
    >>> sf.fault("lg", "b", notation="012", E=100, Z0="inf", Z1=2, Z2=2).voltages.b
    0
    >>> sf.fault(when=["V_1 = R I_1", "I_2 = 0", "I_3 = 0"]).connection
    'series'
    """
    for name, given in (("kind", kind), ("phases", phases)):
        if not isinstance(given, str | None):
            raise KindError(f"{name}: must be text, but got {given!r}")
    if isinstance(when, str) or not isinstance(when, Sequence):
        raise KindError(f"when: must be a list of three formulas, but got {when!r}")
    chosen = as_notation(notation)
    bridge = Bridge(chosen)
    trees: Mapping[str, Node] = {
        plain_name(name): bridge.tree(value, name) for name, value in values.items()
    }
    asked = model.described(kind, when, phases, trees, chosen)
    for name in model.unused_values(asked):
        warnings.warn(f"{name} plays no part in this fault", stacklevel=2)
    return Fault(asked, bridge, per_unit or asked.is_per_unit)
