"""Cuts a stream of tokens into chains of equal sides, whatever the rows and columns."""

import re
from dataclasses import dataclass, field

from symfort.formula.alphabet import FONTS, FUNCTIONS, MARKS
from symfort.formula.tidy import ARROW, GAP, ROW
from symfort.formula.tokens import Token
from symfort.formula.units import canonical_unit

LINKS = frozenset("=≈≔")
ENDS_CHAIN = frozenset("≠<∼→")
BLOCK = "¶"
OPENERS = frozenset({"(", "[", "{", r"\{", "⟦", "⟪"})
CLOSERS = frozenset({")", "]", "}", r"\}", "⟧", "⟫"})
_OPERATORS = frozenset("+-·/±∓∥")
_SOFT = frozenset({"&", ROW, GAP, BLOCK})
_RELATIONS = LINKS | ENDS_CHAIN
_WITH_COLUMNS = frozenset({"array", "alignat", "alignedat", "tabular", "subarray", "IEEEeqnarray"})
_EQUATION_NUMBER = re.compile(r"-?\((?:[\dA-Z]+[.\-]?){0,3}[a-z]{0,3}'*\)[-.]?")


@dataclass
class Chain:
    """Sides and the signs between them. `after_arrow` marks a chain that stands as derived."""

    sides: list[list[Token]] = field(default_factory=lambda: [[]])
    signs: list[Token] = field(default_factory=list)
    after_arrow: bool = False
    prose_after: bool = False
    listed: bool = False  # followed by more values, as in k = 1, 2, 3

    @property
    def tokens(self) -> list[Token]:
        return [token for side in self.sides for token in side]


def has_link(tokens: list[Token]) -> bool:
    return any(token.text in LINKS and not token.kind for token in tokens)


def is_equation_number(tokens: list[Token]) -> bool:
    return bool(_EQUATION_NUMBER.fullmatch("".join(token.text for token in tokens)))


def chains(tokens: list[Token]) -> list[Chain]:
    """Every piece of the stream, also those with no sign of equality."""
    return _Cutter(_flattened(tokens)).run()


def _flattened(tokens: list[Token]) -> list[Token]:
    """Turn environments and braces that only arrange equations into row breaks."""
    dropped: set[int] = set()
    breaks: set[int] = set()
    opened: list[tuple[int, int]] = []
    relations = 0
    for k, token in enumerate(tokens):
        if token.kind:
            continue
        if token.text == "{" or token.text.startswith(r"\begin{"):
            opened.append((k, relations))
        elif token.text in _RELATIONS:
            in_script = any(
                tokens[s].text == "{" and s and tokens[s - 1].text in ("_", "^")
                for s, _ in opened[-3:]
            )
            relations += not in_script
        elif opened and (token.text == "}" or token.text.startswith(r"\end{")):
            start, before = opened.pop()
            if token.text == "}":
                is_argument = start and (tokens[start - 1].text in (r"\frac", r"\sqrt"))
                if relations > before and not is_argument:
                    styled = start and (
                        tokens[start - 1].text in MARKS or tokens[start - 1].text in FONTS
                    )
                    dropped |= {start, k, start - 1} if styled else {start, k}
                elif k == start + 1 and not (start and tokens[start - 1].text in ("_", "^")):
                    dropped |= {start, k}
            elif relations > before or not re.search("matrix|array|cases", token.text):
                breaks |= {start, k}
                dropped |= _framing(tokens, start, k)
    return [
        token._replace(text=ROW) if k in breaks else token
        for k, token in enumerate(tokens)
        if k not in dropped
    ]


def _framing(tokens: list[Token], start: int, end: int) -> set[int]:
    """The column format of an environment, and the brackets that stand round it."""
    found: set[int] = set()
    k = start + 1
    if "".join(t.text for t in tokens[k : k + 3]) in ("[t]", "[b]", "[c]"):
        found |= {k, k + 1, k + 2}
        k += 3
    if tokens[start].text[7:-1] in _WITH_COLUMNS:
        depth = 0
        while k < end and (depth or tokens[k].text == "{"):
            depth += (tokens[k].text == "{") - (tokens[k].text == "}")
            found.add(k)
            k += 1
            if not depth:
                break
    if start and tokens[start - 1].text in (r"\{", "[", "⟦"):
        found.add(start - 1)
    if end + 1 < len(tokens) and tokens[end + 1].text in (r"\}", "]", "⟧"):
        found.add(end + 1)
    return found


class _Cutter:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.found: list[Chain] = []
        self.chain = Chain()
        self.depth = 0
        self.matrices = 0
        self.in_bars = False

    @property
    def side(self) -> list[Token]:
        return self.chain.sides[-1]

    @property
    def last_sign(self) -> str:
        """The last token of the side, unless it is a label, as the plus of V^+."""
        is_label = len(self.side) > 1 and self.side[-2].text in ("_", "^")
        return self.side[-1].text if self.side and not is_label else ""

    def run(self) -> list[Chain]:
        k = 0
        while k < len(self.tokens):
            k = self.step(k)
        self.finish()
        return self.found

    def finish(self, arrow: bool = False) -> None:
        chain = self.chain
        while (
            self.side and self.side[-1].text in (".", ":", ",", "?", "!") and not self.side[-1].kind
        ):
            self.side.pop()
        if chain.signs or self.side:
            self.found.append(chain)
        else:
            arrow = arrow or chain.after_arrow
        self.chain = Chain(after_arrow=arrow)
        self.depth = self.matrices = 0
        self.in_bars = False

    def step(self, k: int) -> int:
        token = self.tokens[k]
        text = "" if token.kind else token.text
        if self.matrices and not text.startswith((r"\begin{", r"\end{")):
            self.side.append(token)
        elif text in _SOFT:
            return self.soft_break(k)
        elif text in LINKS and not self.depth:
            if self.side or not self.chain.signs:  # a sign may stand at both ends of a break
                self.chain.signs.append(token)
                self.chain.sides.append([])
            self.in_bars = False
        elif self.depth or not self.separates(k):
            self.append(token, text)
        return k + 1

    def append(self, token: Token, text: str) -> None:
        self.matrices = max(
            0, self.matrices + text.startswith(r"\begin{") - text.startswith(r"\end{")
        )
        self.depth = max(0, self.depth + (text in OPENERS) - (text in CLOSERS))
        self.in_bars ^= text == "|"
        self.side.append(token)

    def separates(self, k: int) -> bool:
        """End the chain if the token at `k` stands between two formulas."""
        token = self.tokens[k]
        if token.kind == "text" or (token.kind == "upright" and len(token.text) > 1):
            if not self.is_prose(k):
                return False
            self.drop_dash()
            self.chain.prose_after = True
        elif token.kind:
            return False
        elif token.text in (",", "."):
            if self.inside_number(k) or self.inside_unit(k):
                return False
            self.chain.listed = token.text == "," and self.bare_value_follows(k)
        elif (
            token.text not in (ARROW, "↔", ";", ":")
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
        self.finish(arrow=derived)
        return True

    def text_at(self, k: int) -> str:
        return self.tokens[k].text if 0 <= k < len(self.tokens) else ""

    def inside_number(self, k: int) -> bool:
        digit_follows = self.text_at(k + 1).isdigit() and not self.tokens[k + 1].gap
        if self.tokens[k].text == ".":
            return digit_follows or self.text_at(k + 1) == "."
        if not (digit_follows and self.text_at(k - 1).isdigit()) or self.text_at(k - 2) in (
            "_",
            "^",
        ):
            return False
        around = "".join(self.text_at(n) for n in range(k - 4, k + 6))
        return not re.search(r"\d,\d\d?,[\d…]", around)

    def inside_unit(self, k: int) -> bool:
        return self.text_at(k - 1) + self.text_at(k) + self.text_at(k + 1) == "p.u"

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
        if not self.side:
            named = after in LINKS | _OPERATORS or (after == "&" and self.text_at(k + 2) in LINKS)
            return not (self.chain.signs or named) or word.endswith(":")
        if before == "-" and " " not in word and any(t.kind == "text" for t in self.side):
            return False
        return before not in _OPERATORS - {"-"}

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
        if after in _OPERATORS and after == before and new_row:
            return end + 1
        if not self.side or before in _OPERATORS or after in _RELATIONS:
            return end
        if self.depth or (self.in_bars and not new_row):
            if not new_row and after not in _OPERATORS | CLOSERS and before not in OPENERS | {","}:
                self.side.append(self.tokens[k]._replace(text=","))
            elif new_row and after not in _OPERATORS | CLOSERS and self.link_in_cell(end):
                self.finish()
            return end
        indented = new_row and run[-1] not in (ROW, BLOCK)
        if not self.goes_on(end, new_row, indented):
            self.finish()
        return end

    def goes_on(self, k: int, new_row: bool, indented: bool) -> bool:
        """Whether the cell that starts at `k` continues the side before the break."""
        token = self.tokens[k]
        cell = self.cell(k)
        if is_equation_number(cell):
            return False
        if token.text in _OPERATORS and not token.kind:
            if not self.chain.signs:
                return True
            if not new_row:
                return not self.link_in_cell(k)
            return indented or not self.link_in_cell(k)
        if not new_row:
            word = "".join(t.text for t in cell).rstrip(".,")
            return bool(canonical_unit(word)) and (len(word) > 1 or bool(token.kind) or word == "Ω")
        is_term = not token.kind and token.text not in (ARROW, "↔") and not self.link_in_cell(k)
        return indented and is_term and bool(self.chain.signs) and self.text_at(k - 1) == GAP

    def cell(self, k: int) -> list[Token]:
        end = k
        while end < len(self.tokens) and self.text_at(end) not in _SOFT:
            end += 1
        return self.tokens[k:end]

    def link_in_cell(self, k: int) -> bool:
        """Whether a relation comes before the row ends."""
        matrices = 0
        for n in range(k, len(self.tokens)):
            text = self.tokens[n].text
            matrices += text.startswith(r"\begin{") - text.startswith(r"\end{")
            if not matrices and (text in (ROW, BLOCK) or text in _RELATIONS):
                return text in _RELATIONS and self.text_at(n + 1) not in (ROW, BLOCK, "")
        return False
