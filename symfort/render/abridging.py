"""Which items of a derivation a reader is shown, so that no line stands on the page twice."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from symfort.derivation.steps import (
    Case,
    Citation,
    Claim,
    Exercise,
    Item,
    Remark,
    Result,
    Step,
    Text,
)
from symfort.formula.prose import Piece
from symfort.formula.tree import Equation, Node

STEPS = ("all", "usual", "main", "none")


@dataclass(frozen=True)
class Outcome:
    """Results that share a line. The sides in `way` lead from their left side to them."""

    results: tuple[Result, ...]
    why: Text
    way: tuple[Node, ...] = ()
    defines: bool = False

    @property
    def equations(self) -> list[Equation]:
        return list(dict.fromkeys(result.equation for result in self.results))

    @property
    def is_chain(self) -> bool:
        return len({equation.first for equation in self.equations}) == 1


Shown = Item | Outcome


def shown_steps(items: Sequence[Item], steps: str) -> list[Item]:
    """`usual` leaves out minor steps, `main` keeps the ends of each chain, `none` the premises."""
    kept: list[Item] = []
    passed_over: Step | None = None
    for item in items:
        if isinstance(item, Remark) and item.is_reason and steps == "none":
            continue
        if not isinstance(item, Step):
            kept.append(item)
            passed_over = None
        elif steps == "none" and item.kind != "assumed":
            continue
        elif item.minor and steps != "all":
            passed_over = _after(passed_over, item)
        else:
            step, passed_over = _after(passed_over, item), None
            last = kept[-1] if kept else None
            goes_on = step.kind == "continues" and isinstance(last, Step) and last.kind != "assumed"
            if goes_on and steps == "main" and isinstance(last, Step):
                kept[-1] = replace(last, equation=step.equation)
            else:
                kept.append(step)
    return _without_idle_cases(kept) if steps == "none" else kept


def _after(passed_over: Step | None, step: Step) -> Step:
    """A step that goes on from one that is not shown takes over its place and its reason."""
    if passed_over is None:
        return step
    if step.kind == "continues":
        return replace(step, kind=passed_over.kind, why=step.why or passed_over.why)
    return replace(step, why=step.why or passed_over.why) if passed_over.hands_on else step


def _without_idle_cases(items: Sequence[Item]) -> list[Item]:
    """A case that holds only a second proof has nothing to show without its working."""
    parts: list[list[Item]] = [[]]
    for item in items:
        parts += [[]] if isinstance(item, Case) else []
        parts[-1].append(item)
    return [
        item
        for k, part in enumerate(parts)
        if not k or not all(isinstance(item, Case | Step) for item in part)
        for item in part
    ]


def with_outcomes(items: Sequence[Item]) -> list[Shown]:
    grouped: list[Shown] = []
    for item in items:
        last = grouped[-1] if grouped else None
        if not isinstance(item, Result):
            grouped.append(item)
        elif item.joins and isinstance(last, Outcome):
            grouped[-1] = replace(last, results=(*last.results, item))
        else:
            grouped.append(Outcome((item,), item.why))
    kept: list[Shown] = []
    for shown in grouped:
        if not (isinstance(shown, Outcome) and _took_place_of_step(kept, shown)):
            kept.append(_absorbing(kept, shown) if isinstance(shown, Outcome) else shown)
    return kept


def _took_place_of_step(kept: list[Shown], outcome: Outcome) -> bool:
    """A result that stands as a whole line a little further up is numbered there."""
    for k in reversed(range(len(kept) - 1)):
        step, after = kept[k], kept[k + 1]
        if not (isinstance(step, Step) and isinstance(after, Step)):
            return False
        if [step.equation] == outcome.equations and "continues" not in (step.kind, after.kind):
            kept[k] = replace(outcome, why=step.why or outcome.why, defines=step.defines)
            return True
    return False


def _absorbing(kept: list[Shown], outcome: Outcome) -> Outcome:
    """Take the last steps off, where the results repeat them or they lead to one with no box."""
    why, way, is_open = Text(), list[Node](), False
    takes_chain = outcome.is_chain and not outcome.results[0].key
    defines = False
    while kept and not why and isinstance(step := kept[-1], Step) and not step.source:
        if step.equation in outcome.equations and (step.kind != "continues" or outcome.is_chain):
            why, is_open = step.why, step.kind == "continues"
        elif is_open and takes_chain and step.kind != "assumed" and not outcome.why:
            why, is_open = step.why, step.kind == "continues"
            way.insert(0, step.equation.second)
        else:
            break
        defines = step.defines
        kept.pop()
    both = (*why, " ", *outcome.why) if why and outcome.why else why or outcome.why
    return replace(outcome, why=both, way=tuple(way), defines=defines)


def self_contained(items: Sequence[Item], present: Collection[str]) -> list[Item]:
    """With each result restated that is cited or used, and whose derivation is not `present`."""
    restated: set[Equation] = set()

    def told(text: Text) -> Text:
        pieces: list[Piece | Citation] = []
        for piece in text:
            if isinstance(piece, Citation) and piece.id not in present and piece.restated:
                restated.update(piece.restated)
                pieces += [part for equation in piece.restated for part in (", ", equation)][1:]
            else:
                pieces.append(piece)
        return tuple(pieces)

    def retold(item: Item) -> Item:
        match item:
            case Step() | Result():
                return replace(item, why=told(item.why))
            case Claim() | Remark():
                return replace(item, text=told(item.text))
            case Exercise():
                return Exercise(told(item.question), told(item.answer))
        return item

    def is_known(item: Item) -> bool:
        if not isinstance(item, Step) or item.source is None:
            return False
        return item.source.id in present or item.equation in restated

    return [item for item in list(map(retold, items)) if not is_known(item)]
