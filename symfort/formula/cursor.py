"""A position in a list of tokens, with the look-ahead that reading numbers and words needs."""

import re
from string import ascii_letters

from symfort.formula.alphabet import FUNCTIONS
from symfort.formula.tokens import THIN, Token
from symfort.formula.tree import Number, Span
from symfort.support import limits
from symfort.support.errors import ReadError

_END = ""
_DIGITS = frozenset("0123456789")
_LATIN = frozenset(ascii_letters)
_WORD = re.compile(r"[A-Z][a-z]{2,}|(?![aj])(?=.*[aeiou].*)[a-z]{4,}|[A-Z]{4,}")
_BARE_FUNCTIONS = sorted((name for name in FUNCTIONS if len(name) > 2), key=len, reverse=True)


class Cursor:
    """`ambiguous` is set where people would read the same signs in two ways.

    A `lenient` reading, as of a document, guesses where a typed formula would be refused.
    """

    def __init__(self, tokens: list[Token], decimal_comma: bool, lenient: bool) -> None:
        self.tokens = tokens
        self.signs = [" " if token.kind else token.text for token in tokens] + [_END]
        self.position = 0
        self.decimal_comma = decimal_comma
        self.lenient = lenient
        self.ambiguous = False

    def token(self, ahead: int = 0) -> Token:
        try:
            return self.tokens[self.position + ahead]
        except IndexError:
            end = self.tokens[-1].end
            return Token(_END, end, end)

    def sign(self, ahead: int = 0) -> str:
        """The next token's text, or a space if it is a word."""
        try:
            return self.signs[self.position + ahead]
        except IndexError:
            return _END

    def take(self) -> Token:
        token = self.token()
        self.position += 1
        return token

    def accept(self, text: str) -> bool:
        found = self.sign() == text
        self.position += found
        return found

    def expect(self, text: str, opener: Token) -> None:
        if not self.accept(text):
            if self.sign() == _END:
                raise ReadError(f"this '{shown(opener)}' is never closed", opener.start)
            raise self.unexpected()

    def unexpected(self) -> ReadError:
        token = self.token()
        if token.text == _END:
            return ReadError(f"nothing follows '{shown(self.tokens[-1])}'", token.start)
        if re.fullmatch(r"\\[A-Za-z]+", token.text) and not token.kind:
            return ReadError(f"unknown command or undefined macro {token.text}", token.start)
        return ReadError(f"unexpected '{shown(token)}'", token.start)

    def span(self, start: int) -> Span:
        tokens = self.tokens
        first, last = (
            tokens[start],
            tokens[self.position - 1 if self.position < len(tokens) else -1],
        )
        if first.end <= last.start:
            return first.start, last.end
        return min(first.start, last.start), max(first.end, last.end)  # as in a macro's body

    def at_digit(self, ahead: int = 0) -> bool:
        return self.sign(ahead) in _DIGITS

    def is_next(self, signs: str, ahead: int = 0) -> bool:
        first = self.position + ahead
        return self.signs[first : first + len(signs)] == list(signs)

    def digits(self) -> str:
        run = ""
        while self.at_digit() and not (run and self.token().gap):
            run += self.take().text
        return run

    def run_length(self, ahead: int) -> int:
        length = 0
        while self.at_digit(ahead + length) and not (length and self.token(ahead + length).gap):
            length += 1
        return length

    def number(self, in_list: bool) -> Number:
        """A literal with its decimal point or comma and its groups of thousands."""
        start = self.position
        whole = self.digits()
        while len(whole) > 0 and whole[0] != "0":
            comma = self.comma_length(in_list)
            grouped = self.run_length(comma) == 3 and (comma or self.token().gap)
            if not grouped or (comma and self.decimal_comma):
                self.ambiguous |= bool(grouped) and self.is_next("000", comma)
                break
            self.position += comma
            whole += self.digits()
        point = 1 if self.sign() == "." else self.comma_length(in_list)
        if whole and self.is_next(".10^"):  # 3.10^5 is a product
            self.ambiguous = True
        elif point and self.at_digit(point):
            self.position += point
            whole = (whole or "0") + "." + self.digits()
            while (
                self.token().gap == THIN and self.at_digit() and len(whole.split(".")[1]) % 3 == 0
            ):
                whole += self.digits()
        if not whole:
            raise self.unexpected()
        self.ambiguous |= whole[0] == "0" and whole[1:2].isdigit()  # such as a binary numeral
        if len(whole) > limits.NUMBER_DIGITS:
            reason = f"a number has more than {limits.NUMBER_DIGITS} digits"
            raise ReadError(reason, self.tokens[start].start)
        return Number(whole, span=self.span(start))

    def comma_length(self, in_list: bool) -> int:
        if self.sign() == "{" and self.sign(1) in (",", ".") and self.sign(2) == "}":
            return 3
        return int(self.sign() == "," and not in_list and self.token(1).gap != 1)

    def letters(self) -> str:
        """The Latin letters that come next with no space between them."""
        run = ""
        while len(run) < 30 and (sign := self.sign(len(run))) in _LATIN:
            if run and self.token(len(run)).gap:
                break
            run += sign
        return run

    def bare_function(self, run: str) -> str | None:
        """The function whose name, without its backslash, begins the letters that come next."""
        if len(run) < 2:
            return None
        if run in FUNCTIONS and self.sign(len(run)) in ("(", "[", r"\{"):
            return run
        return next(
            (
                name
                for name in _BARE_FUNCTIONS
                if run.startswith(name) and len(run) <= len(name) + 1
            ),
            None,
        )


def is_word(run: str) -> bool:
    """Whether letters are one name, such as Sbase."""
    return bool(_WORD.fullmatch(run)) and not re.search("cos|sin|sen|exp", run)


def shown(token: Token) -> str:
    return {"⟦": "|", "⟧": "|", "⟪": r"\|", "⟫": r"\|", "≔": ":="}.get(token.text, token.text)
