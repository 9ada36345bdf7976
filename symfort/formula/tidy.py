"""Brings the many spellings of one sign to one token, and drops what is only decoration."""

import re
from collections.abc import Callable

from symfort.formula import siunitx, spellings
from symfort.formula.alphabet import FUNCTIONS
from symfort.formula.macros import Macro, expansion
from symfort.formula.spellings import ARROW, GAP, ROW, SAME, SPACES, SUBSCRIPTS, SUPERSCRIPTS
from symfort.formula.tokens import (
    BROAD,
    THIN,
    WIDE,
    Token,
    argument,
    closing,
    optional,
    spelled,
    tokenize,
)
from symfort.formula.units import canonical_unit
from symfort.support import limits
from symfort.support.errors import ReadError

__all__ = ["ARROW", "GAP", "ROW", "tidy"]

_PLAIN = frozenset("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789{}_^()[]+-,&")
_BARS = {("l", "|"): "⟦", ("r", "|"): "⟧", ("l", "‖"): "⟪", ("r", "‖"): "⟫"}
_PAIRS = {
    ("<", "="): "<", (":", "="): "≔", ("=", ":"): "≔", ("=", "<"): ARROW, ("/", "/"): "∥",
    ("!", "="): "≠", ("=", "="): "=", ("-", "<"): "→", ("<", "<"): "<", ("…", "."): "…",
}  # fmt: skip
_LENGTH = re.compile(r"=?(-?[\d.]+)(pt|mu|mm|cm|em|ex|in|px)")
_EMS = {"pt": 0.1, "px": 0.1, "mu": 0.056, "mm": 0.28, "cm": 2.8, "em": 1, "ex": 0.43, "in": 7.2}
_DEGREES = frozenset({"°", "deg", "degree", "degrees", "Grad", "gradi", "grados", "graus"})
_WORD = re.compile(r"[^\W\d_][^\W_]*(?:[ .][^\W_]*)*")
_LETTERS = re.compile(r"j[A-Z]|d[a-z]|[A-Za-z] [A-Za-z]")


def tidy(tokens: list[Token]) -> list[Token]:
    if len(tokens) > limits.FORMULA_TOKENS:
        reason = f"the formula is longer than the limit of {limits.FORMULA_TOKENS} tokens"
        raise ReadError(reason, tokens[0].start)
    return _Tidier(tokens, 0).run()


class _Tidier:
    def __init__(self, tokens: list[Token], depth: int) -> None:
        self.tokens = list(tokens)
        self.depth = depth
        self.position = 0
        self.done: list[Token] = []
        self.gap = 0

    def run(self) -> list[Token]:
        tokens, done = self.tokens, self.done
        while self.position < len(tokens):
            token = tokens[self.position]
            self.position += 1
            if token.text not in _PLAIN:
                text = SAME.get(token.text, token.text)
                _HANDLERS.get(text, _Tidier.other)(self, token, text)
            elif self.gap:
                self.emit(token)
            else:
                done.append(token)
        return done

    def emit(self, token: Token) -> None:
        if self.gap > token.gap:
            token = Token(token.text, token.start, token.end, self.gap, token.kind)
        self.gap = 0
        self.done.append(token)

    def argument(self) -> list[Token]:
        found, self.position = argument(self.tokens, self.position)
        return found

    def skip_options(self) -> None:
        self.position += self.next_text() == "*"
        _, self.position = optional(self.tokens, self.position, "<", ">")
        _, self.position = optional(self.tokens, self.position)

    def next_text(self, ahead: int = 0) -> str:
        k = self.position + ahead
        return self.tokens[k].text if k < len(self.tokens) else ""

    def upcoming(self) -> str:
        return "".join(token.text for token in self.tokens[self.position : self.position + 24])

    def last_text(self) -> str:
        return self.done[-1].text if self.done else ""

    def whole(self, first: Token, text: str, kind: str = "") -> Token:
        """One token for everything from `first` to here."""
        end = max(first.end, self.tokens[self.position - 1].end)
        return Token(text, first.start, end, first.gap, kind)

    def inner(self, tokens: list[Token]) -> list[Token]:
        if self.depth >= limits.NESTING:
            raise ReadError("nested past the limit", self.tokens[self.position - 1].start)
        return _Tidier(tokens, self.depth + 1).run()

    def other(self, token: Token, text: str) -> None:
        if len(text) == 1 and text > "\x7f" and text.isalnum():
            *styles, letter = spellings.styled_letter(text)
            for style in styles:
                self.emit(token._replace(text=style))
            text = SAME.get(letter, letter)
        elif not token.gap and not self.gap and (self.last_text(), text) in _PAIRS:
            first = self.done.pop()
            token, text = first._replace(end=token.end), _PAIRS[first.text, text]
        self.emit(token if text == token.text else Token(text, token.start, token.end, token.gap))

    def space(self, _: Token, text: str) -> None:
        """Spaces in a row add up."""
        is_added = self.gap >= THIN and "neg" not in text and text != r"\!"
        self.gap = min(BROAD, self.gap + 1) if is_added else max(self.gap, SPACES[text])

    def measured_space(self, token: Token, text: str) -> None:
        self.position += self.next_text() == "*"
        if self.next_text() == "{":
            length = _LENGTH.match("".join(part.text for part in self.argument()))
        elif length := _LENGTH.match(self.upcoming()):
            self.position += length.end()
        is_number = length and re.fullmatch(r"-?(\d+\.?\d*|\.\d+)", length[1])
        if text == r"\arraycolsep":
            return
        if length and is_number and float(length[1]) * _EMS[length[2]] < 0.8:
            self.gap = max(self.gap, WIDE)
        else:
            self.emit(self.whole(token, GAP))

    def ignored(self, token: Token, _: str) -> None:
        self.gap = max(self.gap, token.gap)

    def dropped(self, token: Token, text: str) -> None:
        self.skip_options()
        for _ in range(spellings.DROPPED[text]):
            self.argument()
        self.ignored(token, text)

    def function(self, token: Token, text: str) -> None:
        self.emit(Token(text[1:], token.start, token.end, token.gap, "upright"))

    def environment(self, token: Token, text: str) -> None:
        name = spelled(self.argument()).rstrip("*")
        self.emit(self.whole(token, f"{text}{{{name}}}"))

    def labelled_arrow(self, token: Token, text: str) -> None:
        self.skip_options()
        self.argument()
        self.emit(self.whole(token, spellings.LABELLED_ARROWS[text]))

    def negation(self, token: Token, _: str) -> None:
        self.argument()
        self.emit(self.whole(token, "≠"))

    def hat(self, token: Token, text: str) -> None:
        """A hat on a sign of equality says that the sides correspond, as on a scale."""
        if self.next_text() == "=" or (self.next_text(1), self.next_text(2)) == ("=", "}"):
            self.argument()
            text = "∼"
        self.emit(self.whole(token, text))

    def underline(self, token: Token, text: str) -> None:
        if (self.next_text(), self.next_text(1)) == ("{", "/"):  # the angle sign of old books
            del self.tokens[self.position + 1]
            text = r"\phase"
        self.emit(token if text == token.text else token._replace(text=text))

    def full_stop(self, token: Token, text: str) -> None:
        before = "".join(part.text for part in self.done[-2:])
        if self.next_text() == self.next_text(1) == ".":
            self.position += 2
            self.emit(self.whole(token, "…"))
        elif before[-1:] == "p" and self.next_text() == "u" and self.next_text(1) not in ("_", "("):
            self.position += 1 + (self.next_text(1) == ".")
            self.emit(self.whole(self.done.pop(), "pu", "unit"))
        else:
            self.other(token, text)

    def escaped_underscore(self, token: Token, text: str) -> None:
        """A name as a program has it, or a subscript that was hidden from Markdown."""
        first = len(self.done)
        while first and (_is_alphanumeric(self.done[first - 1]) or self.is_dot_in_name(first - 1)):
            first -= 1
            if self.done[first].gap:
                break
        while first < len(self.done) and self.done[first].text.isdigit():
            first += 1
        end = self.position
        while end < len(self.tokens) and not self.tokens[end].gap:
            if not (_is_alphanumeric(self.tokens[end]) or self.tokens[end].text == text):
                break
            end += 1
        parts = [*self.done[first:], token, *self.tokens[self.position : end]]
        if first == len(self.done) or end == self.position or len(parts) == 3:
            is_blank = not self.done or self.last_text() in ("=", text) or self.next_text() == text
            self.emit(token if is_blank else token._replace(text="_"))
            return
        del self.done[first:]
        self.position = end
        self.emit(self.whole(parts[0], "".join(part.text[-1] for part in parts), "name"))

    def is_dot_in_name(self, k: int) -> bool:
        letters = "".join(token.text for token in self.done[max(0, k - 3) : k])
        return self.done[k].text == "." and len(letters) == 3 and letters.isalpha()

    def combining(self, token: Token, text: str) -> None:
        if self.done:
            letter = self.done.pop()
            self.done += [letter._replace(text=spellings.COMBINING[text])]
            self.done += [letter._replace(gap=0, end=token.end)]

    def row_end(self, token: Token, _: str) -> None:
        if self.next_text() in ("*", "[") and re.match(
            r"\*?\[-?[\d.]*(?:[a-z]{2}|\\[a-z]+)\]", self.upcoming()
        ):
            self.skip_options()
        self.emit(Token(ROW, token.start, token.end, token.gap))

    def unicode_script(self, token: Token, text: str) -> None:
        table, sign = (SUPERSCRIPTS, "^") if text in SUPERSCRIPTS else (SUBSCRIPTS, "_")
        run = [token]
        while self.next_text() in table:
            run += self.argument()
        self.done += [token._replace(text=sign), token._replace(text="{")]
        self.done += [t._replace(text=table[t.text]) for t in run] + [run[-1]._replace(text="}")]

    def sized(self, token: Token, size: str) -> None:
        bracket = spelled(self.argument())
        bracket = {"<": r"\langle", ">": r"\rangle"}.get(bracket) or SAME.get(bracket, bracket)
        side = "l" if size.endswith("left") else "r" if size.endswith("right") else size[-1]
        if bracket != ".":
            self.emit(self.whole(token, _BARS.get((side, bracket), bracket)))

    def put_back(self, macro: Macro) -> None:
        """Replace the command just taken by what it stands for."""
        self.position -= 1
        body, after = expansion(macro, self.tokens, self.position)
        self.tokens[self.position : after] = body

    def package_macro(self, _: Token, text: str) -> None:
        self.put_back(spellings.PACKAGE_MACROS[text])

    def derivative(self, token: Token, text: str) -> None:
        r"""`\dv[2]{f}{t}` and `\dv{t}`. With no group after it, `\diff` is a plain d."""
        first = self.position + (self.next_text() == "*")
        _, first = optional(self.tokens, first)
        if first >= len(self.tokens) or self.tokens[first].text != "{":
            self.emit(token._replace(text="d"))
            return
        second = closing(self.tokens, first) + 1
        if second < len(self.tokens) and self.tokens[second].text == "{":
            self.put_back(Macro(r"\frac{d^{#1}{#2}}{d{#3}^{#1}}", 3, "1"))
        elif text == r"\diff":
            self.emit(token._replace(text="d"))
        else:
            self.put_back(Macro(r"\frac{d^{#1}}{d{#2}^{#1}}", 2, "1"))

    def switch(self, token: Token, text: str) -> None:
        r"""`{\rm kV}` is `\mathrm{kV}`."""
        command = token._replace(text=spellings.SWITCHES[text])
        opener = self.position - 2
        if self.next_text() != "{" and opener >= 0 and self.tokens[opener].text == "{":
            end = closing(self.tokens, opener)
            self.tokens.insert(end, self.tokens[end])
            self.tokens[self.position : self.position] = [command, token._replace(text="{", gap=0)]
        elif self.next_text().isalpha() or self.next_text() == "{":
            if text != r"\rm" or self.next_text() == "{":
                self.tokens.insert(self.position, command)

    def wrapper(self, token: Token, name: str) -> None:
        self.skip_options()
        skipped = "".join(spelled(self.argument()) for _ in range(spellings.WRAPPERS[name]))
        if name == r"\onslide" and self.next_text() != "{":
            return
        body = self.inner(self.argument())
        is_brace = name.endswith(("brace", "bracket"))
        while is_brace and self.next_text() in ("_", "^", r"\limits"):
            if self.argument()[0].text != r"\limits":
                script = self.argument()
                if len(script) == 1 and script[0].text in spellings.TEXT | spellings.UPRIGHT:
                    self.argument()
        if len(body) == 1 and body[0].text == "=" and skipped:
            sign = "≠" if "?" in skipped else "≔" if re.search(r"d ?e ?f|!|Delta", skipped) else "="
            self.emit(self.whole(token, "∼" if "wedge" in skipped else sign))
        elif name == r"\cancelto":
            self.emit(self.whole(token, "?"))
        else:
            has_script = not is_brace and "cancel" not in name and self.next_text() in ("_", "^")
            self.splice(token, body, has_script and len(body) > 1 and body[0].text.isalpha())

    def splice(self, token: Token, body: list[Token], grouped: bool = False) -> None:
        # A reader sees no brackets round a decorated part, so it gets none.
        if grouped or self.last_text() in ("_", "^"):
            body = [token._replace(text="{"), *body, self.whole(token, "}")]
        self.gap = max(self.gap, token.gap, 1)
        for part in body:
            self.emit(part)

    def word(self, token: Token, command: str) -> None:
        self.position += self.next_text() == "*"
        raw = self.argument()
        kind = "upright" if command in spellings.UPRIGHT else "text"
        text = spelled(raw)
        if not (text.isalpha() and text.isascii()):
            text = re.sub(r"\\[,;: ]|~", " ", text).strip()
        if not text:
            self.gap = max(self.gap, WIDE if raw else 0)
            return
        if raw[0].gap or raw[0].text in SPACES:
            self.gap = max(self.gap, THIN)
        is_script = self.last_text() in ("_", "^")
        follows_value = self.last_text()[-1:].isdigit() or self.last_text() in (")", "}", "°")
        unit = None if is_script else canonical_unit(text)
        first, _, rest = text.partition(" ")
        if text in _DEGREES and follows_value:
            self.emit(self.whole(token, "°"))
        elif text == "mod":
            self.emit(self.whole(token, r"\mod"))
        elif unit and (follows_value or not re.search(r"[\^/]", text)):
            self.emit(self.whole(token, text if text.isalpha() else unit, kind))
        elif follows_value and rest and kind == "text" and (unit := canonical_unit(first)):
            self.emit(self.whole(token, unit, kind))
            self.emit(self.whole(token, rest + " ", kind))
        elif re.fullmatch(r"[-+=,.;]|[\d.,]*\d", text) or (
            kind == "upright"
            and not (_WORD.fullmatch(text) and (is_script or not _LETTERS.fullmatch(text)))
        ):
            self.splice(token, self.inner(raw))
        else:
            self.emit(self.whole(token, text, kind))

    def unit_word(self, token: Token, _: str) -> None:
        first = self.position - 1
        while self.next_text() in siunitx.WORDS or self.next_text() == r"\Omega":
            self.position += 1
        self.emit(self.whole(token, siunitx.unit_text(self.tokens[first : self.position]), "unit"))

    def quantity(self, token: Token, name: str) -> None:
        if name == r"\qty" and self.is_sized_bracket():
            return
        self.skip_options()
        value = [] if name in siunitx.BARE_UNITS else self.inner(self.argument())
        unit = "" if name in siunitx.VALUES else siunitx.unit_text(self.argument())
        place = self.whole(token, "")._replace(gap=0)

        def made(source: str) -> list[Token]:
            return [place._replace(text=part.text) for part in tokenize(source)]

        texts = [part.text for part in value]
        same = {",": ".", "i": "j" if "complex" in name or len(value) > 1 else "i"}
        number = [t._replace(text=same.get(t.text, t.text)) for t in value]
        if power := re.fullmatch(r"(-?[\d.,]*)[eEdD][-+]?\d+", "".join(texts)):
            k, sign = power.end(1), int(texts[0] == "-")
            mantissa = number[sign:k] + made("·" * (k > sign))
            number = number[:sign] + made("{") + mantissa + made("10^{") + number[k + 1 :]
            number += made("}}")
        elif ":" in texts:
            k = texts.index(":")
            number = number[:k] + made("∠") + number[k + 1 :] + made("°")
        elif "complex" in name and {"+", "-"} & set(texts[1:]):
            number = made("(") + number + made(")")
        if name == r"\ang" or unit == "°":
            number += made("°")
        elif unit:
            number.append(place._replace(text=unit, gap=THIN, kind="unit"))
        self.splice(token, number)

    def is_sized_bracket(self) -> bool:
        r"""The physics package has a `\qty` too, which only sizes the bracket after it."""
        if self.next_text() == "[":
            after = closing(self.tokens, self.position, "[", "]") + 1
            return self.next_text(after - self.position) != "{"
        return self.next_text() in ("(", "|")


def _is_alphanumeric(token: Token) -> bool:
    return not token.kind and token.text.isalnum() and token.text.isascii()


_HANDLERS: dict[str, Callable[[_Tidier, Token, str], None]] = {
    text: handler
    for texts, handler in (
        (["\\" + name for name in FUNCTIONS if name != "sqrt"], _Tidier.function),
        (SPACES, _Tidier.space),
        (
            spellings.commands("hspace mspace kern mkern hskip mskip arraycolsep"),
            _Tidier.measured_space,
        ),
        (spellings.IGNORED, _Tidier.ignored),
        (spellings.DROPPED, _Tidier.dropped),
        (spellings.WRAPPERS, _Tidier.wrapper),
        (spellings.TEXT | spellings.UPRIGHT, _Tidier.word),
        (spellings.SWITCHES, _Tidier.switch),
        (spellings.SIZES, _Tidier.sized),
        (spellings.LABELLED_ARROWS, _Tidier.labelled_arrow),
        (spellings.PACKAGE_MACROS, _Tidier.package_macro),
        (spellings.DERIVATIVES, _Tidier.derivative),
        (spellings.COMBINING, _Tidier.combining),
        (SUPERSCRIPTS | SUBSCRIPTS, _Tidier.unicode_script),
        (siunitx.WORDS, _Tidier.unit_word),
        (siunitx.VALUES | siunitx.QUANTITIES | siunitx.BARE_UNITS, _Tidier.quantity),
        ([r"\begin", r"\end"], _Tidier.environment),
        ([r"\hat", r"\widehat"], _Tidier.hat),
        ([r"\underline"], _Tidier.underline),
        ([r"\not"], _Tidier.negation),
        ([r"\_"], _Tidier.escaped_underscore),
        (["."], _Tidier.full_stop),
        ([ROW], _Tidier.row_end),
    )
    for text in texts
}
