"""The blocks that every format is written from, and how a derivation becomes blocks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from symfort.derivation.steps import (
    Case,
    Citation,
    Claim,
    Exhibit,
    Item,
    Remark,
    Result,
    Step,
    Text,
)
from symfort.figures.drawing import Drawing
from symfort.formula.notation import Notation
from symfort.formula.size import width
from symfort.formula.tree import Node
from symfort.proof.counterexamples import value_tree
from symfort.support.errors import InputError, unknown

STEPS = ("all", "main", "none")
Cell = str | Node


@dataclass(frozen=True)
class Heading:
    """Level 1 is a chapter, 2 a derivation and 3 a case."""

    level: int
    text: Text
    label: str = ""
    number: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True)
class Row:
    """With no `left` it goes on from the row before. A result has a `label` and a `number`."""

    left: Node | None
    right: Node
    follows: bool = False
    differs: bool = False
    label: str = ""
    number: str = ""


@dataclass(frozen=True)
class Display:
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Figure:
    drawing: Drawing
    caption: Text
    name: str


@dataclass(frozen=True)
class Table:
    header: tuple[Cell, ...]
    rows: tuple[tuple[Cell, ...], ...]
    caption: Text = ()


Block = Heading | Paragraph | Display | Figure | Table


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    items: Sequence[Item]


@dataclass(frozen=True)
class Chapter:
    title: str
    sections: Sequence[Section]
    opening: Sequence[Item] = ()
    number: int = 1
    id: str = ""


@dataclass(frozen=True)
class Work:
    """What is to be written: one section, or chapters of them."""

    title: str
    notation: Notation
    chapters: Sequence[Chapter]

    @property
    def sections(self) -> list[Section]:
        return [section for chapter in self.chapters for section in chapter.sections]


@dataclass
class Document:
    title: str
    notation: Notation
    blocks: list[Block] = field(default_factory=list)
    numbers: dict[str, str] = field(default_factory=dict)

    def cited(self, citation: Citation) -> tuple[str, str]:
        """The label, if what is cited is in this document, and the words for it."""
        label = label_of(citation.id, citation.result)
        if label not in self.numbers:
            return "", f"“{citation.title}”"
        return (
            label,
            f"section {self.numbers[label]}"
            if citation.result is None
            else f"({self.numbers[label]})",
        )


def named_values(heading: str, names: Sequence[Cell], values: Sequence[Node]) -> Table:
    """Side by side where they fit on a line, and else one below the other."""
    if sum(width(value) + 1.5 for value in values) < 34:
        return Table(tuple(names), (tuple(values),))
    return Table((heading, "value"), tuple(zip(names, values, strict=True)))


def label_of(id: str, result: int | None = None) -> str:
    return f"symfort:{id}" if result is None else f"symfort:{id}:{result + 1}"


def laid_out(work: Work, steps: str = "all") -> Document:
    if steps not in STEPS:
        raise InputError(unknown("amount of steps", steps, STEPS))
    document = Document(work.title, work.notation)
    has_chapters = any(chapter.title for chapter in work.chapters)
    for chapter in work.chapters:
        prefix = f"{chapter.number}." if has_chapters else ""
        if has_chapters:
            document.blocks.append(
                Heading(1, (chapter.title,), label_of(chapter.id), str(chapter.number))
            )
        document.blocks += _blocks(chapter.opening, chapter.id, iter(()))
        numbers = (f"{prefix}{count}" for count in range(1, 10**6))
        for count, section in enumerate(chapter.sections, 1):
            if len(work.sections) > 1 or has_chapters:
                document.blocks.append(
                    Heading(
                        1 + has_chapters, (section.title,), label_of(section.id), f"{prefix}{count}"
                    )
                )
            document.blocks += _blocks(shown_items(section.items, steps), section.id, numbers)
    for block in document.blocks:
        labelled = (
            block.rows
            if isinstance(block, Display)
            else [block]
            if isinstance(block, Heading)
            else []
        )
        document.numbers |= {part.label: part.number for part in labelled if part.label}
    return document


def shown_items(items: Sequence[Item], steps: str) -> list[Item]:
    """`main` keeps the two ends of each chain, and `none` only premises and results."""
    kept: list[Item] = []
    for item in items:
        last = kept[-1] if kept else None
        if isinstance(item, Step) and item.kind != "assumed" and steps == "none":
            continue
        if (
            isinstance(item, Step)
            and item.kind == "continues"
            and steps == "main"
            and isinstance(last, Step)
            and last.kind != "assumed"
        ):
            kept[-1] = replace(
                last,
                equation=item.equation,
                kind=last.kind if last.kind == "continues" else "follows",
            )
            continue
        kept.append(item)
        if isinstance(item, Result):
            _merge_with_step(kept, item)
    return kept


def _merge_with_step(kept: list[Item], result: Result) -> None:
    """A result that was just written as a whole line is shown once, in its box."""
    for k in range(len(kept) - 2, -1, -1):
        step, after = kept[k], kept[k + 1]
        if not isinstance(step, Step | Result):
            return
        if isinstance(step, Step) and step.equation == result.equation and step.kind != "continues":
            goes_on = isinstance(after, Step) and after.kind == "continues"
            if not goes_on and not any(isinstance(later, Result) for later in kept[k:-1]):
                kept[k] = replace(result, why=step.why or result.why)
                kept.pop()
            return


def _blocks(items: Sequence[Item], id: str, numbers: Iterator[str]) -> list[Block]:
    blocks: list[Block] = []
    results = figures = 0

    def show(row: Row, why: Text) -> None:
        last = blocks[-1] if blocks else None
        if not why and isinstance(last, Display) and bool(last.rows[-1].label) == bool(row.label):
            blocks[-1] = Display((*last.rows, row))
        else:
            blocks.extend([*([Paragraph(why)] if why else []), Display((row,))])

    for item in items:
        match item:
            case Step(equation=equation, why=why, kind=kind):
                show(
                    Row(
                        None if kind == "continues" else equation.first,
                        equation.second,
                        kind == "follows",
                    ),
                    why,
                )
            case Result(equation=equation, why=why, given=given):
                show(
                    Row(
                        equation.first,
                        equation.second,
                        equation not in given,
                        False,
                        label_of(id, results),
                        next(numbers),
                    ),
                    why,
                )
                results += 1
            case Claim(text=text, equation=equation, refutation=refutation):
                blocks.append(Paragraph(text))
                if refutation:
                    values = (
                        *map(value_tree, refutation.values.values()),
                        *map(value_tree, (refutation.left, refutation.right)),
                    )
                    names: tuple[Cell, ...] = (*refutation.values, "left side", "right side")
                    blocks.append(Display((Row(equation.first, equation.second, differs=True),)))
                    blocks.append(named_values("counterexample", names, values))
            case Remark(text=text):
                blocks.append(Paragraph(text))
            case Case(title=title):
                blocks.append(Heading(3, title))
            case Exhibit(content=Drawing() as drawing, caption=caption):
                figures += 1
                blocks.append(Figure(drawing, caption, f"{id}-{figures}"))
            case Exhibit(content=Table() as table, caption=caption):
                blocks.append(replace(table, caption=caption))
    return blocks
