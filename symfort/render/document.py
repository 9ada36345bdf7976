"""The blocks that every format is written from, and how a derivation becomes blocks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

from symfort.derivation.steps import (
    Case,
    Citation,
    Claim,
    Exercise,
    Exhibit,
    Item,
    Remark,
    Step,
    Text,
    placed,
)
from symfort.figures.drawing import Drawing
from symfort.formula.macros import Macros
from symfort.formula.notation import Notation
from symfort.formula.tree import (
    Condition,
    Equation,
    Group,
    Node,
    Sum,
    Symbol,
    rewrite,
    symbols,
    walk,
)
from symfort.proof.counterexamples import value_tree
from symfort.proof.transform import IMPEDANCE_LETTERS
from symfort.proof.witness import Refutation
from symfort.render.abridging import STEPS, Outcome, self_contained, shown_steps, with_outcomes
from symfort.render.pictures import Picture
from symfort.render.templating import Template
from symfort.support.errors import InputError, unknown
from symfort.support.messages import listed, pieces, say, translated

Cell = str | Node


@dataclass(frozen=True)
class Heading:
    """Level 1 is a chapter, 2 a derivation and 3 a case."""

    level: int
    text: Text
    label: str = ""
    number: str = ""
    closes_chapter: bool = False  # as a summary does, which is no case of the last derivation


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True)
class Row:
    """With no `left` it goes on from the row before. A result has a `label` and a `number`.

    `more` rows share these, and `aliases` are the labels of the results among them.
    """

    left: Node | None
    right: Node
    follows: bool = False
    differs: bool = False
    label: str = ""
    number: str = ""
    boxed: bool = True
    defines: bool = False
    more: tuple["Row", ...] = ()
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Display:
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Figure:
    drawing: Drawing | Picture
    caption: Text
    name: str
    number: str = ""


@dataclass(frozen=True)
class Table:
    header: tuple[Cell, ...]
    rows: tuple[tuple[Cell, ...], ...]
    caption: Text = ()
    number: str = ""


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
    closing: Sequence[Item] = ()


@dataclass(frozen=True)
class Work:
    """What is to be written: one section, or chapters of them."""

    title: str
    notation: Notation
    chapters: Sequence[Chapter]
    author: str = ""
    template: Template | None = None
    macros: Macros = field(default_factory=dict)

    @property
    def sections(self) -> list[Section]:
        return [section for chapter in self.chapters for section in chapter.sections]


@dataclass
class Document:
    title: str
    notation: Notation
    blocks: list[Block] = field(default_factory=list)
    numbers: dict[str, str] = field(default_factory=dict)
    shared: dict[str, str] = field(default_factory=dict)  # the label of the line of each alias
    author: str = ""
    macros: Macros = field(default_factory=dict)
    lone: Heading | None = None  # of the only section, for which the title stands

    def cited(self, citation: Citation) -> tuple[str, str]:
        """The label, if what is cited is in this document, and the words for it."""
        label = label_of(citation.id, citation.result)
        if label not in self.numbers:
            return "", f"“{citation.title}”"
        return (
            self.shared.get(label, label),
            translated(say("section {number}", number=self.numbers[label]))
            if citation.result is None
            else f"({self.numbers[label]})",
        )


def label_of(id: str, result: int | None = None) -> str:
    return f"symfort:{id}" if result is None else f"symfort:{id}:{result + 1}"


def laid_out(work: Work, steps: str = "usual") -> Document:
    if steps not in STEPS:
        raise InputError(unknown("amount of steps", steps, STEPS))
    document = Document(work.title, work.notation)
    has_chapters = any(chapter.title for chapter in work.chapters)
    present = {section.id for section in work.sections}

    def shown(items: Sequence[Item]) -> list[Item]:
        return self_contained(shown_steps(placed(items), steps), present)

    for chapter in work.chapters:
        prefix = f"{chapter.number}." if has_chapters else ""
        if has_chapters:
            document.blocks.append(
                Heading(1, (chapter.title,), label_of(chapter.id), str(chapter.number))
            )
        document.blocks += _blocks(shown(chapter.opening), chapter.id, iter(()))
        numbers = (f"{prefix}{count}" for count in range(1, 10**6))
        count = 0
        for section in chapter.sections:
            if section.title:
                count += 1
                label = label_of(section.id)
                heading = Heading(1 + has_chapters, (section.title,), label, f"{prefix}{count}")
                if len(work.sections) == 1 and section.title == work.title and not has_chapters:
                    document.lone = heading
                else:
                    document.blocks.append(heading)
            document.blocks += _blocks(shown(section.items), section.id, numbers)
        closing = with_answers_last(chapter.closing, prefix)
        document.blocks += [
            replace(block, closes_chapter=True) if isinstance(block, Heading) else block
            for block in _blocks(shown(closing), f"{chapter.id}-end", numbers)
        ]
    for block in document.blocks:
        labelled = (
            block.rows
            if isinstance(block, Display)
            else [block]
            if isinstance(block, Heading)
            else []
        )
        document.numbers |= {part.label: part.number for part in labelled if part.label}
        if isinstance(block, Display):
            document.shared |= {name: row.label for row in block.rows for name in row.aliases}
            document.numbers |= {name: row.number for row in block.rows for name in row.aliases}
    return document


def with_answers_last(items: Sequence[Item], prefix: str) -> list[Item]:
    """The exercises are numbered, and their working and answers come after them all."""
    first: list[Item] = []
    working: list[Item] = []
    answers: list[Item] = []
    numbers = (f"{prefix}{count}" for count in range(1, 10**6))
    for item in items:
        if isinstance(item, Exercise):
            number = next(numbers)
            question = translated(say("Exercise {number}.", number=number))
            answer = translated(say("Answer {number}.", number=number))
            first.append(Remark((question, " ", *item.question)))
            answers += [Remark((answer, " ", *item.answer)), *working]
            working = []
        else:
            (working if isinstance(item, Step) and item.minor else first).append(item)
    return [*first, *[Case((translated(say("Answers")),))] * bool(answers), *answers]


def _with_outer_brackets(row: Row) -> Row:
    """Brackets round brackets are square."""

    def squared(part: Node) -> Node:
        if isinstance(part, Group) and part.bracket == "(" and isinstance(part.body, Sum):
            if any(isinstance(inner, Group) and inner.bracket == "(" for inner in walk(part.body)):
                return Group(part.body, "[")
        return part

    more = tuple(map(_with_outer_brackets, row.more))
    return replace(row, right=rewrite(row.right, squared), more=more)


def _are_siblings(*nodes: Node) -> bool:
    """Whether these are one letter with labels, as I₀ and I_d are."""
    labelled = [node for node in nodes if isinstance(node, Symbol) and (node.index or node.upper)]
    return len(labelled) == len(nodes) and len({symbol.name for symbol in labelled}) == 1


def _numbered_row(outcome: Outcome, id: str, number: str) -> Row:
    """Results with a side in common are written as one chain."""
    chains: list[list[Node]] = []
    for left, right in (equation.children for equation in outcome.equations):
        last = chains[-1] if chains else []
        if last and last[0] == left:
            last.append(right)
        elif last and last[-1] == right and _are_siblings(last[0], left):
            is_member = (
                _are_siblings(left, right) and symbols(right)[0].name not in IMPEDANCE_LETTERS
            )
            last.insert(len(last) - (len(last) > 2 or not is_member), left)
        else:
            chains.append([left, *outcome.way, right])
    first, *more = (
        Row(None if k else chain[0], side) for chain in chains for k, side in enumerate(chain[1:])
    )
    label, *aliases = (label_of(id, k) for result in outcome.results for k in result.places)
    return replace(
        first,
        follows=not outcome.way and not all(result.stated for result in outcome.results),
        label=label,
        number=number,
        boxed=outcome.results[0].key,
        defines=outcome.defines,
        more=tuple(replace(row, defines=outcome.defines) for row in more),
        aliases=tuple(aliases),
    )


def _counterexample(equation: Equation, refutation: Refutation) -> Text:
    values = [Equation(name, value_tree(value)) for name, value in refutation.values.items()]
    sides = {"left": value_tree(refutation.left), "right": value_tree(refutation.right)}
    if not values:
        words = say(
            "In {formula}, the left side is {left} and the right side is {right}.",
            formula=Condition(equation.first, "≠", equation.second),
            **sides,
        )
    else:
        words = say(
            "For instance, {formula} at {values}: the two sides are {left} and {right}.",
            formula=Condition(equation.first, "≠", equation.second),
            values=listed(*values),
            **sides,
        )
    return cast(Text, tuple(pieces(words)))


def _blocks(items: Sequence[Item], id: str, numbers: Iterator[str]) -> list[Block]:
    blocks: list[Block] = []
    figures = 0

    def show(row: Row, why: Text) -> None:
        last, row = blocks[-1] if blocks else None, _with_outer_brackets(row)
        leads_on = isinstance(before, Remark) and (before.is_reason or before is shown[0])
        if why and leads_on and isinstance(last, Paragraph):
            blocks[-1:] = [Paragraph((*last.text, " ", *why)), Display((row,))]
        elif not why and isinstance(last, Display) and bool(last.rows[-1].label) == bool(row.label):
            blocks[-1] = Display((*last.rows, row))
        else:
            blocks.extend([*([Paragraph(why)] if why else []), Display((row,))])

    shown = [item for item in with_outcomes(items) if item != Case(())]
    for before, item in zip([None, *shown], shown, strict=False):
        match item:
            case Step(equation=equation, why=why, kind=kind):
                if item.source and not (isinstance(before, Step) and before.source):
                    why = (translated(say("We take this as known.")),)
                left = None if kind == "continues" else equation.first
                show(Row(left, equation.second, kind == "follows", defines=item.defines), why)
            case Outcome(why=why):
                show(_numbered_row(item, id, next(numbers)), why)
            case Claim(text=text, equation=equation, refutation=refutation):
                if refutation and not item.tells_values:
                    text = (*text, " ", *_counterexample(equation, refutation))
                if isinstance(before, Claim) and isinstance(last := blocks[-1], Paragraph):
                    text = (*last.text, " ", *text)
                    blocks.pop()
                blocks.append(Paragraph(text))
            case Remark(text=text):
                blocks.append(Paragraph(text))
            case Case(title=title):
                blocks.append(Heading(3, title))
            case Exhibit(content=Drawing() | Picture() as drawing, caption=caption):
                figures += 1
                blocks.append(Figure(drawing, caption, f"{id}-{figures}"))
            case Exhibit(content=Table() as table, caption=caption):
                blocks.append(replace(table, caption=caption))
    return blocks
