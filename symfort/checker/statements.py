"""Turns passages into statements: chains of members, each read into a neutral tree."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from symfort.checker.unit_words import DEGREES, unit_after, with_unit
from symfort.formula.build import unsigned
from symfort.formula.conditions import has_condition
from symfort.formula.decorate import is_numeric
from symfort.formula.layout import BLOCK, Chain, chains, has_link, joints
from symfort.formula.macros import Macros, expand, without_definitions
from symfort.formula.names import glued_names, with_names
from symfort.formula.parser import Parser
from symfort.formula.reader import parse_premises
from symfort.formula.tidy import tidy
from symfort.formula.tokens import THIN, WIDE, Token, tokenize
from symfort.formula.tree import Condition, Node, Number, Opaque, has_units
from symfort.sources.passages import Passage, Source
from symfort.support import limits
from symfort.support.errors import ReadError

_RELATION = re.compile(r"[=≈≒≡]|\\(?:approx|equiv|simeq|fallingdotseq)")
_MARKUP = re.compile(r"\\(?:begin|end)\s*\{[^}]*\}(?:\{\d\})?|\\label\{[^}]*\}|\\[\[\]]|\\\w+|\W")
_COMMENT = re.compile(r"(?<![^\s&])(?<!\d )(?<!\\ )%[^\r\n]*")
# Where Markdown would eat a backslash, authors double it, in the delimiters too.
_DOUBLED = re.compile(r"(\\{4})|\\{2}(?=[{},;]|[a-z]{3})")
_VECTOR = r"\\(?:vec|overrightarrow|mathbf|boldsymbol|bm)\b"
_CROSS_PRODUCT = re.compile(
    rf"{_VECTOR}[^=]*\\(?:times|wedge)[\s(]*(?:\\left\()?\s*{_VECTOR}"
    r"|\b[vrlE]\s*\\times\s*[BHF]\b|\b[BHF]\s*\\times\s*[vrE]\b|\(t\)\s*(?:\*|\\ast)\s*\w+\(t"
    r"|\(\s*\\vec\W*[a-z]\W*\\cdot\s*\\vec\W*[a-z]\W*\)"
)
_NEXT_ROW = re.compile(r"\|\s*\n\s*\||\\\\[^&]*\w[^&]*&")  # of a table
_THOUSANDS = re.compile(r"[1-9]\d*\.\d00(?!\d)")
_PROSE_REACH = 160
_UNSPACED = (
    "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff"  # Thai, kana and Han put no space between words
)
_WORD = re.compile(rf"[{_UNSPACED}]{{1,2}}|[^\W{_UNSPACED}]+")
_RUN_IN_HEADING = re.compile(
    r"(?:\A|\n)[ \t]*\n[ \t]*(?:\\noindent\s*)?(?:\*\*\w|\\(?:textbf|emph|textit)\{|\{\\bf\b)"
)


@dataclass(frozen=True)
class Member:
    """One side. It has a `node`, or an `error`, or neither where it stands in the prose."""

    start: int
    end: int
    node: Node | None = None
    error: ReadError | None = None
    is_ambiguous: bool = False
    unit: str = ""  # one that follows in the words, and is part of its node


@dataclass
class Statement:
    """`section`, `part` and `run` count headings, bold leads and stretches with no prose."""

    source: Source
    members: list[Member]
    signs: list[Token]
    macros: Macros = field(default_factory=dict)
    section: int = 0
    part: int = 0
    run: int = 0
    is_display: bool = False
    after_arrow: bool = False
    is_listed: bool = False
    is_declared: bool = False
    is_silenced: bool = False
    prose_before: str = ""
    prose_after: str = ""
    conditions: tuple[Condition, ...] = ()  # what comments have assumed under this heading
    decimal_comma: bool = True
    names: frozenset[str] = frozenset()  # those that the document writes as Ua for U_a


def read_member(tokens: list[Token], decimal_comma: bool, is_doubtful: bool = False) -> Member:
    start, end = min(token.start for token in tokens), max(token.end for token in tokens)
    parser = Parser(tokens, decimal_comma, lenient=True)
    try:
        return Member(start, end, parser.whole(), is_ambiguous=parser.ambiguous or is_doubtful)
    except ReadError as error:
        return Member(start, end, error=error)


def tokens_of(
    text: str, offset: int, macros: Macros, names: frozenset[str] = frozenset()
) -> list[Token]:
    if len(text) > 20 * limits.FORMULA_TOKENS:
        raise ReadError(
            f"the formula is longer than the limit of {limits.FORMULA_TOKENS} tokens", offset
        )
    text = without_definitions(_COMMENT.sub(lambda comment: " " * len(comment[0]), text))
    tokens = tokenize(text, offset)
    tokens = tidy(expand(tokens, macros) if macros else tokens)
    return with_names(tokens, names) if any(name in text for name in names) else tokens


def read_statements(passages: Sequence[Passage]) -> list[Statement]:
    formulas = "\n".join(
        p.source.masked[p.start : p.end] for p in passages if p.kind in ("inline", "display")
    )
    decimal_comma = len(re.findall(r"\d\.\d", formulas)) <= len(
        re.findall(r"\b0(?:,|\{,\})\d|\d(?:,|\{,\})(?!\d{3}\b)\d", formulas)
    )
    reader = _Reader(decimal_comma, glued_names(formulas))
    for group in _adjacent(passages):
        reader.read(group)
    return reader.finished()


def _text_of(comment: Passage) -> str:
    return comment.source.text[comment.start : comment.end]


def _between(before: Passage, after: Passage) -> str:
    return (
        before.source.masked[before.end : after.start]
        if before.source is after.source
        else "new file"
    )


def _adjacent(passages: Sequence[Passage]) -> Iterator[list[Passage]]:
    """Displays with nothing between them may share a chain, so they are cut together."""
    group: list[Passage] = []
    for passage in passages:
        joins = group and passage.kind == group[-1].kind == "display" and len(group) < 50
        if group and not (joins and not _MARKUP.sub("", _between(group[-1], passage))):
            yield group
            group = []
        group.append(passage)
    if group:
        yield group


class _Reader:
    def __init__(self, decimal_comma: bool, names: frozenset[str]) -> None:
        self.names = names
        self.decimal_comma = decimal_comma
        self.statements: list[Statement] = []
        self.section = self.part = self.run = 0
        self.is_off = False
        self.conditions: tuple[Condition, ...] = ()
        self.ignores: list[tuple[Passage, int]] = []
        self.last_passage: Passage | None = None
        self.open_chain: Statement | None = (
            None  # a later display that starts with = goes on from it
        )

    def read(self, group: list[Passage]) -> None:
        first = group[0]
        if first.kind == "item":
            return
        if first.kind == "heading":
            self.section, self.run, self.open_chain = self.section + 1, self.run + 1, None
            self.conditions = ()
        elif first.kind == "problem":
            self.unread(first, ReadError(first.text, first.start))
        elif first.kind == "directive" and first.text != "assume":
            self.is_off = {"off": True, "on": False}.get(first.text, self.is_off)
            self.ignores += [(first, len(self.statements))] * (first.text == "ignore")
        elif first.kind == "directive" and has_condition(_text_of(first)):
            self.restrict(first)
        else:
            words = _between(self.last_passage, first) if self.last_passage else ""
            has_prose = len(_WORD.findall(re.sub(r"\\\w+(\{\w+\*?\})?", "", words))) > 2
            self.run += has_prose or bool(_NEXT_ROW.search(words))
            self.part += bool(_RUN_IN_HEADING.search(words))
            count = len(self.statements)
            self.mathematics(group)
            if first.kind == "directive" and len(self.statements) == count:
                self.unread(
                    first, ReadError("assume needs an equation or a condition", first.start)
                )
            self.last_passage = group[-1]

    def restrict(self, comment: Passage) -> None:
        """As `assume x > 0` does. Equations in the same comment are read as usual."""
        try:
            premises = [premise for premise, _ in parse_premises(_text_of(comment))]
        except ReadError as error:
            self.unread(comment, ReadError(error.reason, comment.start + error.offset))
        else:
            self.conditions += tuple(x for x in premises if isinstance(x, Condition))
            self.mathematics([comment])

    def add(self, statement: Statement) -> None:
        statement.section, statement.part, statement.run = self.section, self.part, self.run
        statement.is_silenced, statement.conditions = self.is_off, self.conditions
        self.statements.append(statement)

    def unread(self, passage: Passage, error: ReadError) -> None:
        self.add(Statement(passage.source, [Member(passage.start, passage.end, error=error)], []))

    def mathematics(self, group: list[Passage]) -> None:
        first, stream = group[0], list[Token]()
        source = first.source
        for passage in group:
            text = (source.text if passage.kind == "directive" else source.masked)[
                passage.start : passage.end
            ]
            if passage.kind == "inline" and not passage.macros and not _RELATION.search(text):
                return
            if source.text.endswith(("\\\\(", "\\\\["), 0, passage.start):
                text = _DOUBLED.sub(lambda found: found[1] or " \\", text)
            try:
                stream += [
                    *tokens_of(text, passage.start, passage.macros, self.names),
                    Token(BLOCK, passage.end, passage.end),
                ]
            except ReadError as error:
                if _RELATION.search(text) or "past the limit" in error.reason:
                    self.unread(passage, error)
        for chain in chains(stream):
            self.chain(chain, group)

    def chain(self, chain: Chain, group: list[Passage]) -> None:
        first, tokens = group[0], chain.tokens
        if not chain.signs:
            if (
                has_link(tokens)
                and tokens[0].text == "("
                and tokens[-1].text == ")"
                and (inner := chains(tokens[1:-1]))[0].signs
            ):
                for piece in inner:
                    self.chain(piece, group)
            elif has_link(tokens) and not _only_in_scripts(tokens):
                sign = next(token for token in tokens if has_link([token]))
                member = read_member(tokens, self.decimal_comma)
                error = member.error or ReadError(
                    "this sign of equality stands inside a bracket", sign.start
                )
                self.add(
                    Statement(first.source, [Member(member.start, member.end, error=error)], [])
                )
            elif first.kind == "display" and not chain.prose_after and len(tokens) > 2:
                self.open_chain = Statement(
                    first.source,
                    [read_member(tokens, self.decimal_comma)],
                    [],
                    first.macros,
                    is_display=True,
                    decimal_comma=self.decimal_comma,
                )
            return
        for k in reversed(range(1, len(chain.signs))):
            if re.fullmatch(r"\(?def\.?\)?", "".join(token.text for token in chain.sides[k])):
                del chain.sides[k], chain.signs[k]  # X = (def) = Y is one link
        edges = [chain.signs[0].start, *(sign.end for sign in chain.signs)]
        doubtful = chain.doubtful | _perhaps_two(chain, first.source.masked)
        members = [
            read_member(side, self.decimal_comma, k in doubtful) if side else Member(edge, edge)
            for k, (side, edge) in enumerate(zip(chain.sides, edges, strict=True))
        ]
        members = [_without_cross_product(member, first.source.masked) for member in members]
        if self.decimal_comma:
            members = [_without_thousands(member, first.source.masked) for member in members]
        if first.kind == "inline":
            members[-1] = _with_unit_in_words(members[-1], first.source.masked)
        earlier = self.open_chain
        if (
            not chain.sides[0]
            and first.kind == "display"
            and earlier
            and earlier.source is first.source
        ):
            is_open = earlier.signs and not (earlier.members[-1].node or earlier.members[-1].error)
            if not earlier.signs:
                self.add(earlier)
            earlier.members[len(earlier.members) - bool(is_open) :] = members[1:]
            earlier.signs[len(earlier.signs) - bool(is_open) :] = chain.signs
            return
        text = first.source.masked
        statement = Statement(
            first.source,
            members,
            list(chain.signs),
            first.macros,
            is_display=first.kind != "inline",
            after_arrow=chain.after_arrow,
            is_listed=chain.listed,
            is_declared=first.kind == "directive",
            decimal_comma=self.decimal_comma,
            names=self.names,
        )
        statement.prose_before = text[max(0, first.start - _PROSE_REACH) : first.start]
        statement.prose_after = text[members[-1].end : members[-1].end + _PROSE_REACH]
        self.add(statement)
        self.open_chain = statement if statement.is_display else self.open_chain

    def finished(self) -> list[Statement]:
        """`ignore` silences the formulas on its own line, or else the next one."""
        for comment, place in self.ignores:
            source, line = comment.source, comment.source.line(comment.start)
            near = [
                s for s in self.statements[max(0, place - 60) : place + 60] if s.source is source
            ]
            spans = [
                (s, source.line(s.members[0].start), source.line(s.members[-1].end)) for s in near
            ]
            following = min((first for _, first, _ in spans if first > line), default=line)
            target = line if any(first <= line <= last for _, first, last in spans) else following
            for statement, first, last in spans:
                statement.is_silenced |= first <= target <= last
        return self.statements


def _with_unit_in_words(member: Member, text: str) -> Member:
    unit = unit_after(text, member.end)
    if not (unit and member.node) or has_units(member.node) or not is_numeric(member.node):
        return member
    if unit == DEGREES and not isinstance(unsigned(member.node), Number):
        return member  # the sign belongs to the angle of a phasor
    return replace(member, node=with_unit(member.node, unit), unit=unit)


def _without_cross_product(member: Member, text: str) -> Member:
    """A cross product does not commute, and the brackets round a dot product cannot move."""
    is_crossed = member.node and _CROSS_PRODUCT.search(text, member.start, member.end)
    return (
        replace(member, node=Opaque("a product of vectors, or a convolution"))
        if is_crossed
        else member
    )


def _without_thousands(member: Member, text: str) -> Member:
    """Where the comma is the decimal sign, 1.000 is more likely a thousand than one."""
    is_doubtful = member.node and _THOUSANDS.search(text, member.start, member.end)
    return (
        replace(member, node=Opaque("a point that may part thousands")) if is_doubtful else member
    )


def _perhaps_two(chain: Chain, text: str) -> set[int]:
    """The middle sides in which a space or a line end may part two equations."""
    found = set()
    letter = next((token.text for token in chain.sides[0] if token.text.isalpha()), "")
    for k, side in enumerate(chain.sides[1:-1], 1):
        for joint in joints(side)[-1:]:
            token = side[joint]
            is_alike = token.gap == THIN and token.text == letter
            if is_alike or token.gap >= WIDE or "\n" in text[side[joint - 1].end : token.start]:
                found.add(k)
    return found


def _only_in_scripts(tokens: list[Token]) -> bool:
    """Whether every sign of equality is in a subscript, as in a sum from k = 1."""
    scripts: list[bool] = []
    for k, token in enumerate(tokens):
        if token.text == "{":
            scripts.append(k > 0 and tokens[k - 1].text in ("_", "^"))
        elif token.text == "}" and scripts:
            scripts.pop()
        elif has_link([token]) and not any(scripts):
            return False
    return True
