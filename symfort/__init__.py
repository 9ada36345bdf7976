"""Three-phase symmetrical components, exactly: checked lecture notes, errata and fault studies.

The names in `__all__` are the whole public interface. They load when they are first used, since
SymPy is slow to import and the commands that prove and check do not need it.

>>> import symfort as sf
>>> sf.alpha**4, sf.alpha.conjugate(), 1 + sf.alpha + sf.alpha**2
(α, α**2, 0)
"""

import typing as _typing

from symfort.support.version import VERSION as __version__  # noqa: F401

if _typing.TYPE_CHECKING:
    from symfort.api.algebra import det, equal, inv, simplify, solve
    from symfort.api.bus_matrices import BusMatrix
    from symfort.api.checks import Finding, Report, check
    from symfort.api.circuits import (
        Power,
        StarLoad,
        Unbalance,
        delta_currents,
        delta_load,
        delta_to_star,
        line_currents,
        line_voltages,
        phase_voltages,
        power,
        star_load,
        star_to_delta,
        unbalance,
    )
    from symfort.api.display import Notes
    from symfort.api.faults import Fault, fault
    from symfort.api.frames import Frame
    from symfort.api.handouts import handout
    from symfort.api.lines import kron_reduce, line_impedances
    from symfort.api.matrices import ComponentMatrix, PhaseMatrix, SequenceMatrix, fortescue_matrix
    from symfort.api.notes import Derivation, derivations, derive
    from symfort.api.plots import plot
    from symfort.api.proofs import Counterexample, Proof, prove
    from symfort.api.sets import Components, Phases, Sequences
    from symfort.api.studies import NetworkState, Study, StudyFault, study
    from symfort.api.sweeps import vectorize
    from symfort.api.values import polar, to_polar
    from symfort.derivation.line import Line
    from symfort.derivation.workings import FalseStepError
    from symfort.exact.alpha import alpha
    from symfort.formula.notation import Notation
    from symfort.support.errors import InputError, KindError, SymfortError

__all__ = [
    "BusMatrix",
    "ComponentMatrix",
    "Components",
    "Counterexample",
    "Derivation",
    "FalseStepError",
    "Fault",
    "Finding",
    "Frame",
    "InputError",
    "KindError",
    "Line",
    "NetworkState",
    "Notation",
    "Notes",
    "PhaseMatrix",
    "Phases",
    "Power",
    "Proof",
    "Report",
    "SequenceMatrix",
    "Sequences",
    "StarLoad",
    "Study",
    "StudyFault",
    "SymfortError",
    "Unbalance",
    "alpha",
    "check",
    "delta_currents",
    "delta_load",
    "delta_to_star",
    "derivations",
    "derive",
    "det",
    "equal",
    "fault",
    "fortescue_matrix",
    "handout",
    "inv",
    "kron_reduce",
    "line_currents",
    "line_impedances",
    "line_voltages",
    "phase_voltages",
    "plot",
    "polar",
    "power",
    "prove",
    "simplify",
    "solve",
    "star_load",
    "star_to_delta",
    "study",
    "to_polar",
    "unbalance",
    "vectorize",
]

_HOMES = {
    "api.algebra": "det equal inv simplify solve",
    "api.circuits": "Power StarLoad Unbalance delta_currents delta_load delta_to_star "
    "line_currents line_voltages phase_voltages power star_load star_to_delta unbalance",
    "api.bus_matrices": "BusMatrix",
    "api.lines": "kron_reduce line_impedances",
    "api.display": "Notes",
    "api.faults": "Fault fault",
    "api.handouts": "handout",
    "api.notes": "Derivation derivations derive",
    "api.plots": "plot",
    "api.proofs": "Counterexample Proof prove",
    "api.checks": "Finding Report check",
    "api.matrices": "ComponentMatrix PhaseMatrix SequenceMatrix fortescue_matrix",
    "api.frames": "Frame",
    "api.sets": "Components Phases Sequences",
    "api.studies": "NetworkState Study StudyFault study",
    "api.sweeps": "vectorize",
    "api.values": "polar to_polar",
    "exact.sizes": "alpha",  # which teaches SymPy its modulus and its angle
    "formula.notation": "Notation",
    "derivation.workings": "FalseStepError",
    "derivation.line": "Line",
    "support.errors": "InputError KindError SymfortError",
}


def load_ipython_extension(shell: object) -> None:
    """What `%load_ext symfort` calls."""
    from symfort.api.magic import register

    register(shell)


def __dir__() -> list[str]:
    return __all__


if not _typing.TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for home, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(import_module(f"symfort.{home}"), name))
        raise AttributeError(f"module 'symfort' has no attribute {name!r}")
