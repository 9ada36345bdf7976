"""Writes U for V in what symfort worked out. The voltages that were U become V."""

from collections.abc import Collection
from dataclasses import fields, is_dataclass, replace
from typing import Any, cast

from symfort.derivation.steps import Result
from symfort.exact.algebra import Algebra
from symfort.formula.notation import Notation
from symfort.formula.tree import Node, Symbol, rewrite
from symfort.proof.nonzero import nonzero_factors
from symfort.proof.witness import Refutation
from symfort.render.document import Work

_EXCHANGED = {"V": "U", "U": "V"}


def in_letters(work: Work, typed: Collection[Node] = ()) -> Work:
    """The symbols that the user `typed` stay as they are."""
    if work.notation.voltage == "V":
        return work

    def symbol(node: Node) -> Node:
        if isinstance(node, Symbol) and node.name in _EXCHANGED and node not in typed:
            return replace(node, name=_EXCHANGED[node.name])
        return node

    def changed(value: Any) -> Any:
        if isinstance(value, Node):
            return rewrite(value, symbol)
        if type(value) in (list, tuple):
            return type(value)(map(changed, value))
        if isinstance(value, dict):
            return {changed(key): changed(entry) for key, entry in value.items()}
        if isinstance(value, Refutation):
            return value.exchanging("U", "V")
        if not is_dataclass(value) or isinstance(value, Notation | type):
            return value
        parts = {field.name: changed(getattr(value, field.name)) for field in fields(value)}
        if isinstance(value, Result):
            factors = changed(nonzero_factors(value.nonzero))
            parts["nonzero"] = tuple(Algebra().scalar(factor) for factor in factors)
        return replace(value, **parts)

    return cast(Work, changed(work))
