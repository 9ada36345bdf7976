"""Writes a repair of the tree as edits of the source, in the author's own notation."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product, takewhile

from symfort.checker.repair.changes import Change, Repair
from symfort.formula.latex import latex
from symfort.formula.tree import (
    ALPHA,
    Call,
    Fraction,
    Group,
    J,
    Negative,
    Node,
    Number,
    Power,
    Product,
    Sum,
    Symbol,
    walk,
)

_OPERATOR = re.compile(
    r"(?:\\(?:underline|bar|dot|mathbf|vec)\s*\{\s*(?:a|\\alpha)\s*\}|\\alpha|α)"
)


@dataclass(frozen=True, order=True)
class Splice:
    """Put `new` for the source from `start` to `end`."""

    start: int
    end: int
    new: str


def spliced(source: str, splices: tuple[Splice, ...], offset: int = 0) -> str:
    for splice in sorted(splices, reverse=True):
        source = source[: splice.start - offset] + splice.new + source[splice.end - offset :]
    return source


def splices_for(
    repair: Repair, side: Node, source: str, confirms: Callable[[tuple[Splice, ...]], bool]
) -> tuple[Splice, ...] | None:
    """The first spelling of the repair that reads back as intended."""
    operator = next((source[slice(*n.span)] for n in walk(side) if n == ALPHA and n.span), None)
    found = _OPERATOR.search(source)
    writer = _Writer(source, operator or (found[0] if found else "a"))
    options = [list(writer.spellings(change))[:4] for change in repair.changes]
    for count, splices in enumerate(product(*options)):
        if count > 16:
            break
        trimmed = tuple(_trimmed(splice, source) for splice in splices)
        if confirms(trimmed):
            return trimmed
    return None


def _shared(old: list[str], new: list[str]) -> int:
    return len(list(takewhile(bool, map(str.__eq__, old, new))))


def _trimmed(splice: Splice, source: str) -> Splice:
    """Without the tokens that stay as they are at either end."""
    tokens = re.compile(r"\\[A-Za-z]+|[\d.]+|.", re.DOTALL).findall
    old, new = tokens(source[splice.start : splice.end]), tokens(splice.new)
    head = _shared(old, new)
    tail = _shared(old[head:][::-1], new[head:][::-1])
    start = splice.start + len("".join(old[:head]))
    end = splice.end - len("".join(old[len(old) - tail :]))
    return Splice(start, end, "".join(new[head : len(new) - tail]))


class _Writer:
    def __init__(self, source: str, operator: str) -> None:
        self.source = source
        self.operator = operator

    def text(self, node: Node) -> str:
        """The author's text for a node from the source, else our own."""
        if node.span:
            return self.source[slice(*node.span)]
        if node == ALPHA:
            return self.operator
        if isinstance(node, Power):
            return f"{self.text(node.first)}^{latex(node.second)}"
        if isinstance(node, Product):
            return ("" if node.parts[-1] == J else " ").join(map(self.text, node.parts))
        if isinstance(node, Group):
            return f"({self.text(node.body)})"
        if isinstance(node, Fraction):
            return rf"\frac{{{self.text(node.first)}}}{{{self.text(node.second)}}}"
        if isinstance(node, Call) and node.function == "conj":
            return self.text(node.body) + "^*"
        return "-" + self.text(node.body) if isinstance(node, Negative) else latex(node)

    def spellings(self, change: Change) -> Iterator[Splice]:
        old, new = change.old, change.new
        assert old.span
        start, end = old.span
        written = self.source[start:end]
        if isinstance(new, Negative) and new.body is old:
            before = self.source[max(0, start - 40) : start]
            if (sign := before.rfind("+")) >= 0 and not re.search(
                r"\w", re.sub(r"\\[a-z]+", "", before[sign:])
            ):
                place = start - len(before) + sign
                yield Splice(place, place + 1, "-")
            if written.startswith("+"):
                yield Splice(start, start + 1, "-")
        if isinstance(old, Negative) and new is old.body:
            is_first = change.path[-1:] in ((), (0,))
            yield from (
                Splice(start, start + 1, sign) for sign in (("", "+") if is_first else ("+", ""))
            )
            return
        if isinstance(old, Symbol) and isinstance(new, Symbol) and not new.span:
            yield from (Splice(start, end, text) for text in _relabelled(written, old, new))
        if isinstance(old, Call) and isinstance(new, Call) and old.body is new.body:
            name = re.sub(r"cos|sin|sen", new.function, written, count=1)
            yield Splice(start, end, name if name != written else re.sub(r"T(?!.*T)", "H", written))
        if isinstance(old, Product) and (gone := self._dropped(old, new)):
            yield gone
        if isinstance(old, Sum) and isinstance(new, Sum) and len(new.parts) < len(old.parts):
            k = next(k for k, part in enumerate(old.parts) if not any(part is x for x in new.parts))
            kept, term = old.parts[k - 1].span, old.parts[k].span
            yield from [Splice(kept[1], term[1], "")] if kept and term else []
        if (
            isinstance(old, Product)
            and isinstance(new, Sum)
            and (span := new.parts[1].children[0].span)
        ):
            yield Splice(span[0], span[0], "+ ")
        text = self.text(new)
        follows = self.source[end : end + 1]
        if follows.isalpha() and re.search(r"\\[A-Za-z]+$", text):
            text += " "
        yield Splice(start, end, text)
        if isinstance(old, Number):
            yield Splice(start, end, f"{{{text}}}")

    @staticmethod
    def _dropped(old: Product, new: Node) -> Splice | None:
        kept = new.parts if isinstance(new, Product) else (new,)
        gone = [k for k, part in enumerate(old.parts) if not any(part is other for other in kept)]
        if len(gone) != 1 or len(kept) >= len(old.parts) or gone[0] + 1 == len(old.parts):
            return None
        first, following = old.parts[gone[0]].span, old.parts[gone[0] + 1].span
        return Splice(first[0], following[0], "") if first and following else None


def _relabelled(written: str, old: Symbol, new: Symbol) -> Iterator[str]:
    if bool(old.index) != bool(new.index):  # a phase below, where a sequence stands above
        yield re.split(r"[_^]", written)[0] + latex(new).removeprefix(new.name)
    for before, after in ((old.index, new.index), (old.upper, new.upper), (old.name, new.name)):
        if before and after and before != after:
            if len(before) == len(after):
                differing = [k for k in range(len(before)) if before[k] != after[k]]
                before, after = (x[differing[0] : differing[-1] + 1] for x in (before, after))
            head, found, tail = written.rpartition(before)
            if found:
                yield head + after + tail
                yield f"{head}{{{after}}}{tail}"
