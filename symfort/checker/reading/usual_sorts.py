"""The sorts that letters have by custom, and which a proof may take if it lists them."""

from collections.abc import Iterable

from symfort.checker.reading.families import Families
from symfort.formula.sorts import Sorted, Sorts, unsorted
from symfort.formula.tree import Node, Symbol, is_call, symbols, walk
from symfort.support.messages import say

_POSITIVE = frozenset("RLCGMTω")
_SIGNED = frozenset("XBPQ")
_AMPLITUDES = frozenset("VUIEvui")
_SIZE_LABELS = frozenset({"m", "max", "rms", "ef", "eff"})


def needs_sorts(node: Node) -> bool:
    """Whether its truth may hang on which symbols are real, or positive."""
    return any(is_call(x, "conj", "abs", "re", "im", "sqrt") and symbols(x) for x in walk(node))


def usual_sorts(named: Iterable[Symbol], families: Families) -> Sorts:
    """Resistances and their kin are positive, as amplitudes are. Reactances and powers are real."""
    table = {}
    for symbol in (s for s in named if s not in families.roles and not (s.font or s.argument)):
        if _is_amplitude(symbol) or (symbol.name in _POSITIVE and not symbol.mark):
            table[unsorted(symbol)] = Sorted("nonnegative", say("by the letter"))
        elif symbol.name in _SIGNED and not symbol.mark:
            table[unsorted(symbol)] = Sorted("real", say("by the letter"))
    return Sorts(table)


def _is_amplitude(symbol: Symbol) -> bool:
    is_peak = symbol.mark == "hat" and symbol.name.islower()
    is_size = not symbol.mark and symbol.index in _SIZE_LABELS
    return symbol.name in _AMPLITUDES and (is_peak or is_size)
