"""Cuts a stream of tokens into chains of equal sides, whatever the rows and columns."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from string import ascii_letters, digits

from symfort.formula.alphabet import FONTS, FUNCTIONS, MARKS
from symfort.formula.environments import (
    BLOCK,
    ENDS_CHAIN,
    LINKS,
    OPERATORS,
    RELATIONS,
    by_columns,
    flattened,
)
from symfort.formula.spellings import ARROW, GAP, ROW
from symfort.formula.tokens import BROAD, THIN, Token
from symfort.formula.units import canonical_unit

__all__ = [
    "BLOCK",
    "CLOSERS",
    "OPENERS",
    "Chain",
    "chains",
    "has_link",
    "is_equation_number",
    "joints",
]

OPENERS = frozenset({"(", "[", "{", r"\{", "⟦", "⟪"})
CLOSERS = frozenset({")", "]", "}", r"\}", "⟧", "⟫"})
_SOFT = frozenset({"&", ROW, GAP, BLOCK})
_PLAIN = frozenset(ascii_letters + digits + "_^+-·/'") | frozenset({*MARKS, *FONTS, r"\frac"})
_CONNECTIVES = frozenset({
    "and", "or", "with", "for", "where", "if", "so", "then", "thus", "hence", "when", "at", "as",
    "since", "und", "oder", "mit", "für", "bzw", "e", "y", "o", "et", "ou", "con", "com", "para",
    "per", "pour", "avec", "dove", "donde", "onde", "se", "si", "i", "oraz", "и", "или", "где",
})  # fmt: skip
_SHORT_CELL, _SHORT_SIDE = 20, 60
_EQUATION_NUMBER = re.compile(r"-?\((?:[\dA-Z]+[.\-]?){0,3}[a-z]{0,3}'*\)[-.]?")


@dataclass
class Chain:
    """Sides and the signs between them. `after_arrow` marks a chain that stands as derived."""

    sides: list[list[Token]] = field(default_factory=lambda: [[]])
    signs: list[Token] = field(default_factory=list)
    after_arrow: bool = False
    prose_after: bool = False
    listed: bool = False  # followed by more values, as in k = 1, 2, 3
    doubtful: set[int] = field(default_factory=set)  # the sides that may begin or end elsewhere

    @property
    def tokens(self) -> list[Token]:
        return [token for side in self.sides for token in side]


def has_link(tokens: list[Token]) -> bool:
    return any(token.text in LINKS and not token.kind for token in tokens)


def is_equation_number(tokens: list[Token]) -> bool:
    return bool(_EQUATION_NUMBER.fullmatch("".join(token.text for token in tokens)))


def chains(tokens: list[Token]) -> list[Chain]:
    """Every piece of the stream, also those with no sign of equality."""
    return _Cutter(by_columns(flattened(tokens))).run()


def _ends_value(token: Token) -> bool:
    is_sign = token.text in CLOSERS or token.text in ("'", "°", "*", "|", "%", "∞")
    return bool(token.kind) or is_sign or token.text.isalnum() or token.text.startswith(r"\end{")


def _starts_value(token: Token) -> bool:
    is_command = token.text[0] == "\\" and token.text not in _SOFT and token.text not in CLOSERS
    return token.kind != "text" and (token.text.isalnum() or token.text in OPENERS or is_command)


def joints(side: list[Token]) -> list[int]:
    """The places outside brackets where one factor ends and a letter begins another."""
    found, depth = [], 0
    for k, (before, token) in enumerate(pairwise(side), 1):
        depth += (before.text in OPENERS) - (before.text in CLOSERS)
        depth += before.text.startswith(r"\begin{") - before.text.startswith(r"\end{")
        if token.gap and not depth and not token.kind and before.text not in FUNCTIONS:
            is_letter = token.text.isalpha() or token.text in MARKS or token.text in FONTS
            is_unit = token.text == "Ω" or canonical_unit("".join(t.text for t in side[k : k + 8]))
            if is_letter and _ends_value(before) and not is_unit:
                found.append(k)
    return found


class _Cutter:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.found: list[Chain] = []
        self.chain = Chain()
        self.depth = 0
        self.matrices = 0
        self.in_bars = False
        self.side = self.chain.sides[-1]
        self.is_indented = False  # whether the chain began after an & at the start of its row
        self.is_bound = False  # whether it follows a sign such as <
        self.follows_space = False  # whether only space parts it from the piece before

    @property
    def last_sign(self) -> str:
        """The last token of the side, unless it is a label, as the plus of V^+."""
        is_label = len(self.side) > 1 and self.side[-2].text in ("_", "^")
        return self.side[-1].text if self.side and not is_label else ""

    def run(self) -> list[Chain]:
        k = 0
        while k < len(self.tokens):
            token = self.tokens[k]
            if token.text in _PLAIN and not token.kind:
                self.side.append(token)
                k += 1
            else:
                k = self.step(k)
        self.finish()
        return self.found

    def finish(self, arrow: bool = False) -> None:
        chain = self.chain
        while (
            self.side and self.side[-1].text in (".", ":", ",", "?", "!") and not self.side[-1].kind
        ):
            self.side.pop()
        if self.in_bars and self.side and self.side[-1].text == "|":
            self.side.pop()  # it sets off what is done to both sides
        if chain.signs or self.side:
            self.doubt_stray_piece()
            self.found.append(chain)
        else:
            arrow = arrow or chain.after_arrow
        self.chain = Chain(after_arrow=arrow)
        self.side = self.chain.sides[-1]
        self.depth = self.matrices = 0
        self.in_bars = self.is_indented = self.is_bound = self.follows_space = False

    def doubt_stray_piece(self) -> None:
        """A piece with no sign that only space parts from an equation may belong to it."""
        if not (self.follows_space and self.found):
            return
        before, chain = self.found[-1], self.chain
        stray = before if chain.signs else chain
        if stray.signs or stray.prose_after or stray.sides[0][-1].text == ")":
            return
        if chain.signs:
            chain.doubtful.add(0)
        else:
            before.doubtful.add(len(before.signs))

    def link(self, sign: Token) -> None:
        """A broad space in a middle side stands between two equations."""
        if self.chain.signs and any(token.gap == BROAD for token in self.side):
            broad = [k for k in joints(self.side) if self.side[k].gap == BROAD]
            if broad:
                rest = self.side[broad[-1] :]
                del self.side[broad[-1] :]
                self.finish()
                self.side += rest
        if self.side or not self.chain.signs:  # a sign may stand at both ends of a break
            self.side = []
            self.chain.signs.append(sign)
            self.chain.sides.append(self.side)
        self.in_bars = False

    def step(self, k: int) -> int:
        token = self.tokens[k]
        text = "" if token.kind else token.text
        if self.matrices and text != BLOCK and not text.startswith((r"\begin{", r"\end{")):
            self.side.append(token)
        elif text in _SOFT:
            return self.soft_break(k)
        elif text in LINKS and not self.depth:
            self.link(token)
        elif self.depth or not self.separates(k):
            self.append(token, text)
        return k + 1

    def append(self, token: Token, text: str) -> None:
        if len(text) > 5:
            change = text.startswith(r"\begin{") - text.startswith(r"\end{")
            self.matrices = max(0, self.matrices + change)
        self.depth = max(0, self.depth + (text in OPENERS) - (text in CLOSERS))
        self.in_bars ^= text == "|"
        self.side.append(token)

    def separates(self, k: int) -> bool:
        """End the chain if the token at `k` stands between two formulas."""
        token = self.tokens[k]
        doubts_last = doubts_next = False
        if token.kind == "text" or (token.kind == "upright" and len(token.text) > 1):
            if not self.is_prose(k):
                return False
            self.drop_dash()
            self.chain.prose_after = True
            doubts_next = self.text_at(k + 1) in OPERATORS - {"-"}
            is_word = token.text.isalpha() and token.text.lower() not in _CONNECTIVES
            doubts_last = doubts_next or is_word or self.text_at(k + 1) in LINKS
        elif token.kind:
            return False
        elif token.text in (",", "."):
            if self.inside_number(k) or self.is_times_sign(k):
                return False
            self.chain.listed = token.text == "," and self.bare_value_follows(k)
        elif token.text == ":":  # perhaps a ratio
            is_tight = k + 1 < len(self.tokens) and self.tokens[k + 1].gap < THIN
            doubts_last = doubts_next = (
                bool(self.side) and is_tight and _starts_value(self.tokens[k + 1])
            )
        elif (
            token.text not in (ARROW, "↔", ";")
            and token.text not in ENDS_CHAIN
            and (
                token.text.isascii()
                or not token.text.isalpha()
                or token.text < "\u0400"
                or self.side
            )
        ):
            return False
        derived = token.text == ARROW or (token.text == "→" and bool(self.chain.signs))
        if doubts_last and self.side:
            self.chain.doubtful.add(len(self.chain.signs))
        self.follows_space &= bool(self.chain.signs) or token.text not in ENDS_CHAIN
        self.finish(arrow=derived)
        self.is_bound = token.text in ENDS_CHAIN
        if doubts_next:
            self.chain.doubtful.add(0)
        return True

    def text_at(self, k: int) -> str:
        return self.tokens[k].text if 0 <= k < len(self.tokens) else ""

    def inside_number(self, k: int) -> bool:
        digit_follows = self.text_at(k + 1).isdigit() and not self.tokens[k + 1].gap
        if self.tokens[k].text == ".":
            return digit_follows
        if not (digit_follows and self.text_at(k - 1).isdigit()) or self.text_at(k - 2) in (
            "_",
            "^",
        ):
            return False
        around = "".join(self.text_at(n) for n in range(k - 4, k + 6))
        return not re.search(r"\d,\d\d?,[\d…]", around)

    def is_times_sign(self, k: int) -> bool:
        """A full stop between two factors, unless it is spaced like the end of a sentence."""
        if self.tokens[k].text != "." or not self.side or k + 1 == len(self.tokens):
            return False
        following = self.tokens[k + 1]
        ends_sentence = following.gap > self.tokens[k].gap and has_link(
            self.tokens[k : k + _SHORT_SIDE]
        )
        is_number = following.gap > 0 and is_equation_number(self.cell(k + 1))
        is_between = _ends_value(self.side[-1]) and _starts_value(following)
        return is_between and not ends_sentence and not is_number

    def bare_value_follows(self, k: int) -> bool:
        following = self.text_at(k + 1)
        return (
            bool(following)
            and following not in _SOFT
            and self.text_at(k + 2) in (",", "")
            and not self.tokens[k + 1].kind
        )

    def is_prose(self, k: int) -> bool:
        word = self.tokens[k].text
        before = self.last_sign
        after = self.text_at(k + 1)
        if word in FUNCTIONS or before in ("_", "^") or after == "_":
            return False
        if (
            word in ("j", "e", "i")
            and after not in _SOFT
            and after
            and self.text_at(k - 1) not in _SOFT
        ):
            padded = (
                self.tokens[k].end - self.tokens[k].start > len(r"\text{j}")
                and self.tokens[k].gap > 1
            )
            return padded and after != "^"
        if self.side and canonical_unit(word + "Ω" * (after == "Ω" and len(word) == 1)):
            return False
        is_name = word.isalpha() and word.lower() not in _CONNECTIVES
        if is_name and (after in ("·", "/", "^") or (word == "d" and after not in _SOFT)):
            return False
        if not self.side:
            named = after in LINKS | OPERATORS or (after == "&" and self.text_at(k + 2) in LINKS)
            return not (self.chain.signs or named) or word.endswith(":")
        if before == "-" and " " not in word and any(t.kind == "text" for t in self.side):
            return False
        return before not in OPERATORS - {"-"}

    def drop_dash(self) -> None:
        """Remove the `- (7) -` that leads from a formula to its description."""
        side = self.side
        if side and side[-1].text == "-":
            side.pop()
            start = max((k for k, token in enumerate(side) if token.text == "("), default=0)
            if start and side[start - 1].text == "-" and is_equation_number(side[start:]):
                del side[start - 1 :]

    def soft_break(self, k: int) -> int:
        end = k
        while end < len(self.tokens) and self.text_at(end) in _SOFT and not self.tokens[end].kind:
            end += 1
        run = [token.text for token in self.tokens[k:end]]
        before = self.last_sign
        after = self.text_at(end)
        new_row = ROW in run or BLOCK in run
        if not after:
            return end
        if after in OPERATORS and after == before and new_row:
            return end + 1
        if BLOCK in run and self.matrices:
            self.finish()
        if not self.side and not self.chain.signs:
            self.is_indented = run[-1] == "&"
        if not self.side or before in OPERATORS or after in RELATIONS:
            return end
        if self.depth or (self.in_bars and not new_row):
            if not new_row and after not in OPERATORS | CLOSERS and before not in OPENERS | {","}:
                self.side.append(self.tokens[k]._replace(text=","))
            elif new_row and after not in OPERATORS | CLOSERS and self.link_in_cell(end):
                self.finish()
            return end
        indented = new_row and run[-1] not in (ROW, BLOCK)
        is_aligned = self.is_indented and run[-2:] == [ROW, "&"]
        if not self.goes_on(end, new_row, indented and not is_aligned):
            is_stray = not self.is_bound and BLOCK not in run and (self.chain.signs or not new_row)
            is_term = after in OPERATORS and (after != "-" or self.text_at(end + 1).isdigit())
            may_go_on = is_term and new_row and BLOCK not in run and bool(self.chain.signs)
            self.finish()
            self.chain.doubtful |= {0} if may_go_on else set()
            self.follows_space, self.is_indented = bool(is_stray), run[-2:] == [ROW, "&"]
        return end

    def goes_on(self, k: int, new_row: bool, indented: bool) -> bool:
        """Whether the cell that starts at `k` continues the side before the break."""
        token = self.tokens[k]
        cell = self.cell(k)
        if is_equation_number(cell):
            return False
        if token.text in OPERATORS and not token.kind:
            if not self.chain.signs:
                return not (self.is_bound and new_row)
            if not new_row:
                return not self.link_in_cell(k)
            return indented or not self.link_in_cell(k)
        if not new_row:
            word = "".join(t.text for t in cell).rstrip(".,")
            after = k + len(cell)
            is_side = self.text_at(after) == "&" and self.text_at(after + 1) in LINKS
            is_plain = len(word) > 1 or bool(token.kind) or word in "ΩVAW"
            return bool(canonical_unit(word)) and is_plain and not is_side
        is_term = not token.kind and token.text not in (ARROW, "↔") and not self.link_in_cell(k)
        return indented and is_term and bool(self.chain.signs) and self.text_at(k - 1) == GAP

    def cell(self, k: int) -> list[Token]:
        """As much of the cell at `k` as tells an equation's number or a unit."""
        end = k
        while end < min(len(self.tokens), k + _SHORT_CELL) and self.text_at(end) not in _SOFT:
            end += 1
        return self.tokens[k:end]

    def link_in_cell(self, k: int) -> bool:
        """Whether a relation comes before the row ends."""
        matrices = 0
        for n in range(k, len(self.tokens)):
            text = self.tokens[n].text
            matrices += text.startswith(r"\begin{") - text.startswith(r"\end{")
            if not matrices and (text in (ROW, BLOCK) or text in RELATIONS):
                return text in RELATIONS and self.text_at(n + 1) not in (ROW, BLOCK, "")
        return False
