"""Reads the formulas of one text in turn, each in the light of those before it."""

from collections.abc import Sequence
from dataclasses import replace

from symfort.formula.marks import meanings
from symfort.formula.meaning import BOLD, Meaning, is_bare, mark_of
from symfort.formula.notation import Notation
from symfort.formula.reader import meant
from symfort.formula.sorts import Sorted, Sorts, infer_sorts
from symfort.formula.tree import Node, Symbol, symbols


class Page:
    """A letter keeps the reading that it had first. Its sort may be given later."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.sorts = Sorts()
        self._meaning = Meaning()
        self._seen: dict[Symbol, None] = {}
        self._goals: list[Node] = []
        self._premises: list[Node] = []

    def read(self, neutral: Sequence[Node], are_premises: bool = False) -> list[Node]:
        self._meaning = self._meaning_of(neutral, neutral if are_premises else ())
        self._seen |= dict.fromkeys(symbol for node in neutral for symbol in symbols(node))
        nodes = [meant(node, self._meaning, self._premises) for node in neutral]
        (self._premises if are_premises else self._goals).extend(nodes)
        self._sort()
        return list(map(self.sorts.apply, nodes))

    def glance(self, neutral: Node) -> Node:
        """A formula in the prose, which changes nothing."""
        return self.sorts.apply(meant(neutral, self._meaning_of([neutral])))

    def keep_premises(self, count: int) -> None:
        del self._premises[count:]
        self._sort()

    def premise_count(self) -> int:
        return len(self._premises)

    def _sort(self) -> None:
        lapsed = dict.fromkeys(self.sorts.table, Sorted("complex", ""))
        self.sorts = Sorts({**lapsed, **infer_sorts(self._goals, self._premises).table})

    def _meaning_of(self, neutral: Sequence[Node], premises: Sequence[Node] = ()) -> Meaning:
        own, before = meanings(neutral, self.notation, premises)[0], self._meaning
        marks = set(map(mark_of, self._seen))
        whole = meanings([*neutral, *self._seen], self.notation)[0]
        bare = {(s.name, s.index) for s in self._seen if not mark_of(s)}
        if self.notation.phasor != "none":
            bare = set()  # those were printed with their mark
        letters = {name for name, _ in bare}
        variables = {s.name for premise in self._premises for s in symbols(premise) if is_bare(s)}
        return replace(
            own,
            operators=own.operators - variables,
            imaginary=own.imaginary - variables,
            matrices=own.matrices | before.matrices,
            conjugate_marks=(before if "bar" in marks else whole).conjugate_marks,
            plain_marks=(before if BOLD in marks else own).plain_marks,
            moduli={k: m for k, m in whole.moduli.items() if k not in bare} | dict(before.moduli),
            phasors={k: m for k, m in whole.phasors.items() if k not in letters}
            | dict(before.phasors),
        )
