"""Brings the many spellings of one sign to one token, and drops what is only decoration."""

import re

from symfort.formula.alphabet import FUNCTIONS, GREEK
from symfort.formula.tokens import THIN, WIDE, Token, argument, optional, spelled, tokenize
from symfort.formula.units import SIUNITX, SIUNITX_PREFIXES, canonical_unit
from symfort.support import limits
from symfort.support.errors import ReadError

ROW, GAP, ARROW = "\\\\", r"\quad", "⇒"


def _commands(names: str) -> list[str]:
    return [
        name if not name.isalpha() or not name.isascii() else "\\" + name for name in names.split()
    ]


_SPELLINGS = {
    "-": "− – — ‐ ‑ －", "+": "＋", "=": "＝ equiv ≡", "·": "cdot times cdotp bullet × ⋅ ∙ •",
    "*": "ast star ∗ ⋆", "/": "div ÷ slash ∕", "±": "pm", "∓": "mp", "∠": "angle measuredangle ∡",
    "≈": "approx simeq cong doteq approxeq fallingdotseq risingdotseq ≃ ≅ ≒ ≓",
    "≔": "coloneqq triangleq eqqcolon defeq ≜",
    "≠": "neq ne", "<": "le leq leqslant ll lt lesssim ≤ ⩽ > ge geq geqslant gg gt gtrsim ≥",
    "∼": "sim propto in notin subset mapsto perp ∈", "→": "to rightarrow longrightarrow",
    ARROW: "Rightarrow Longrightarrow implies Leftrightarrow Longleftrightarrow iff therefore "
    "leadsto ⟹ ⇔ ⟺ ∴",
    "↔": "leftrightarrow longleftrightarrow Leftarrow Longleftarrow leftarrow impliedby because "
    "forall land lor",
    "∞": "infty", "°": "degree textdegree º ˚", "'": "prime ′ ’", "…": "dots ldots cdots vdots "
    "ddots dotsc dotsb ⋯", "|": "vert mid", "‖": r"\| Vert", "∥": "parallel sslash", "⟦": "lvert",
    "⟧": "rvert", "⟪": "lVert", "⟫": "rVert", "[": "lbrack", "]": "rbrack", r"\{": "lbrace",
    r"\}": "rbrace", "%": r"\%", r"\frac": "dfrac tfrac cfrac nicefrac sfrac", r"\sqrt": "√",
    "j": "jmath", "i": "imath", "ε": "epsilon ϵ", "ρ": "varrho", "μ": "µ upmu", "π": "uppi",
    "Ω": "Ω ohm varOmega", "Δ": "∆ varDelta triangle", "T": "top intercal", "H": "dagger †",
    ROW: "cr newline", GAP: "qquad hfill", ",": "，", "(": "（", ")": "）", ".": "。", r"\sum": "∑",
}  # fmt: skip
_SAME = {name: sign for sign, names in _SPELLINGS.items() for name in _commands(names)}
_SAME |= {"\\" + name: letter for name, letter in GREEK.items()}
_SAME |= {"º": "°", "µ": "μ", "\u2126": "Ω"}
_SPACES = dict.fromkeys(_commands(r"\, \! \: \> thinspace medspace negthinspace"), THIN)
_SPACES |= dict.fromkeys([*_commands(r"\; ~ enspace thickspace space"), "\\ ", "\\\n"], WIDE)
_SPACES |= dict.fromkeys(["\\\r", "\\\t", "\\\xa0"], WIDE)
_IGNORED = frozenset(
    _commands(
        "displaystyle textstyle scriptstyle nonumber notag limits nolimits hline rm it bf cal "
        "small footnotesize scriptsize tiny large Large normalsize pause relax allowbreak strut "
        "mathstrut displaybreak qedhere protect xspace middle \\/ \\- \u200b \ufeff \\ $"
    )
)
_DROPPED_WITH_ARGUMENT = frozenset(
    _commands("label tag color phantom hphantom vphantom vspace ref eqref cite footnote cline")
)
# Commands that wrap mathematics, with the number of arguments to skip before it.
_WRAPPERS = dict.fromkeys(
    _commands(
        "boxed Aboxed cancel bcancel xcancel alert ensuremath mathit mathnormal smash mathclap "
        "mathrlap mathllap mathop mathrel mathbin lefteqn shoveleft shoveright only uncover "
        "visible onslide underbrace overbrace fbox bbox"
    ),
    0,
) | dict.fromkeys(_commands("textcolor colorbox cancelto overset underset stackrel"), 1)
_TEXT = frozenset(
    _commands("text textrm textit textbf textsf texttt textnormal mbox hbox intertext emph")
) | {r"\shortintertext", r"\textup"}
_UPRIGHT = frozenset(_commands("mathrm operatorname mathtt"))
_SIZE = re.compile(r"\\(?:left|right|[bB]igg?[lrm]?)")
_BARS = {("l", "|"): "⟦", ("r", "|"): "⟧", ("l", "‖"): "⟪", ("r", "‖"): "⟫"}
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True))
_SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-", strict=True))
_SIUNITX_VALUES = frozenset(_commands("num SI qty ang si unit complexnum complexqty"))
_PAIRS = {("<", "="): "<", (":", "="): "≔", ("=", ":"): "≔", ("=", "<"): ARROW, ("/", "/"): "∥"}
_PAIRS |= {(r"\not", "="): "≠", ("!", "="): "≠", ("=", "="): "=", ("-", "<"): "→"}
_RELATIONS = frozenset("=≈≔")


def tidy(tokens: list[Token]) -> list[Token]:
    if len(tokens) > limits.FORMULA_TOKENS:
        reason = f"the formula is longer than the limit of {limits.FORMULA_TOKENS} tokens"
        raise ReadError(reason, tokens[0].start)
    return _Tidier(tokens, 0).run()


class _Tidier:
    def __init__(self, tokens: list[Token], depth: int) -> None:
        self.tokens = tokens
        self.depth = depth
        self.position = 0
        self.done: list[Token] = []
        self.gap = 0

    def run(self) -> list[Token]:
        while self.position < len(self.tokens):
            token = self.tokens[self.position]
            self.position += 1
            if token.text.isascii() and token.text.isalnum():
                self.emit(token)
            else:
                self.sign(token)
        return self.done

    def emit(self, token: Token) -> None:
        if self.gap:
            token, self.gap = token._replace(gap=max(token.gap, self.gap)), 0
        self.done.append(token)

    def argument(self) -> list[Token]:
        found, self.position = argument(self.tokens, self.position)
        return found

    def skip_options(self) -> None:
        if self.next_text() == "*":
            self.position += 1
        _, self.position = optional(self.tokens, self.position, "<", ">")
        _, self.position = optional(self.tokens, self.position)

    def next_text(self) -> str:
        return self.tokens[self.position].text if self.position < len(self.tokens) else ""

    def whole(self, first: Token, text: str, kind: str = "") -> Token:
        """One token for everything from `first` to here."""
        end = max(first.end, self.tokens[self.position - 1].end)
        return Token(text, first.start, end, first.gap, kind)

    def inner(self, tokens: list[Token]) -> list[Token]:
        if self.depth >= limits.NESTING:
            raise ReadError("nested past the limit", self.tokens[self.position - 1].start)
        return _Tidier(tokens, self.depth + 1).run()

    def sign(self, token: Token) -> None:
        text = _SAME.get(token.text, token.text)
        if text in _SPACES:
            self.gap = max(self.gap, _SPACES[text])
        elif text in _IGNORED:
            self.gap = max(self.gap, token.gap)
        elif text in _SUPERSCRIPTS or text in _SUBSCRIPTS:
            self.unicode_script(token)
        elif text == ROW:
            self.row_end(token)
        elif text[0] == "\\":
            self.command(token, text)
        elif not token.gap and self.done and (self.done[-1].text, text) in _PAIRS:
            first = self.done.pop()
            self.emit(first._replace(text=_PAIRS[first.text, text], end=token.end))
        else:
            self.emit(token if text == token.text else token._replace(text=text))

    def command(self, token: Token, text: str) -> None:
        if text in _DROPPED_WITH_ARGUMENT or text == r"\hspace":
            self.skip_options()
            self.argument()
            if text == r"\hspace":
                self.emit(self.whole(token, GAP))
        elif text in _WRAPPERS:
            self.wrapper(token, text)
        elif text in _TEXT or text in _UPRIGHT:
            self.word(token, text in _UPRIGHT)
        elif _SIZE.fullmatch(text):
            self.sized(token, text)
        elif text in (r"\begin", r"\end"):
            name = spelled(self.argument()).rstrip("*")
            self.emit(self.whole(token, f"{text}{{{name}}}"))
        elif text in _SIUNITX_VALUES:
            self.siunitx(token, text[1:])
        elif text in (r"\xrightarrow", r"\xRightarrow", r"\xlongequal"):
            self.skip_options()
            self.argument()
            self.emit(self.whole(token, "=" if text == r"\xlongequal" else "↔"))
        elif text[1:] in FUNCTIONS and text != r"\sqrt":
            self.emit(token._replace(text=text[1:], kind="upright"))
        else:
            self.emit(token._replace(text=text))

    def row_end(self, token: Token) -> None:
        ahead = "".join(t.text for t in self.tokens[self.position : self.position + 24])
        if re.match(r"\*?\[-?[\d.]*(?:[a-z]{2}|\\[a-z]+)\]", ahead):
            self.skip_options()
        self.emit(token._replace(text=ROW))

    def unicode_script(self, token: Token) -> None:
        table, sign = (_SUPERSCRIPTS, "^") if token.text in _SUPERSCRIPTS else (_SUBSCRIPTS, "_")
        run = [token]
        while self.next_text() in table:
            run += self.argument()
        self.done += [token._replace(text=sign), token._replace(text="{")]
        self.done += [t._replace(text=table[t.text]) for t in run] + [run[-1]._replace(text="}")]

    def sized(self, token: Token, size: str) -> None:
        bracket = spelled(self.argument())
        bracket = _SAME.get(bracket, bracket)
        side = "l" if size == r"\left" else "r" if size == r"\right" else size[-1]
        if bracket != ".":
            self.emit(self.whole(token, _BARS.get((side, bracket), bracket)))

    def wrapper(self, token: Token, name: str) -> None:
        self.skip_options()
        skipped = "".join(spelled(self.argument()) for _ in range(_WRAPPERS[name]))
        if name == r"\onslide" and self.next_text() != "{":
            return
        body = self.inner(self.argument())
        while name.endswith("brace") and self.next_text() in ("_", "^"):
            self.position += 1
            script = self.argument()
            if (
                script
                and (script[0].text in _TEXT or script[0].text in _UPRIGHT)
                and len(script) == 1
            ):
                self.argument()
        if len(body) == 1 and body[0].text == "=" and skipped:
            sign = "≠" if "?" in skipped else "≔" if re.search(r"d ?e ?f|!", skipped) else "="
            self.emit(self.whole(token, sign))
        elif name.endswith("brace") or "cancel" in name:
            self.splice(token, body, grouped=False)
        else:
            self.splice(
                token,
                body,
                grouped=len(body) > 1 and body[0].text.isalpha() and self.next_text() in ("_", "^"),
            )

    def splice(self, token: Token, body: list[Token], grouped: bool) -> None:
        # A reader sees no brackets round a decorated part, so it gets none.
        grouped = grouped or bool(self.done and self.done[-1].text in ("_", "^"))
        if grouped:
            body = [token._replace(text="{"), *body, self.whole(token, "}")]
        self.gap = max(self.gap, token.gap, 1)
        for part in body:
            self.emit(part)

    def word(self, token: Token, upright: bool) -> None:
        self.skip_options()
        raw = self.argument()
        text = re.sub(r"\\[,;: ]|~", " ", spelled(raw)).strip()
        if (
            upright
            and not canonical_unit(text)
            and not re.fullmatch(r"[^\W\d_][\w .]*", text.replace("_", "^"))
        ) or re.fullmatch(r"[-+=]|[\d.,]*\d", text):
            self.splice(token, self.inner(raw), grouped=False)
        elif text:
            padded = raw[0].gap or raw[0].text in _SPACES
            self.gap = max(self.gap, THIN if padded else 0)
            self.emit(self.whole(token, text, "upright" if upright else "text"))

    def siunitx(self, token: Token, name: str) -> None:
        self.skip_options()
        value = [] if name in ("si", "unit") else self.argument()
        unit = self.argument() if name in ("SI", "qty", "si", "unit", "complexqty") else []
        place = self.whole(token, "")

        def made(source: str) -> list[Token]:
            return [place._replace(text=t.text, gap=0) for t in tokenize(source)]

        number: list[Token] = []
        suffix = "°" if name == "ang" else ""
        for part in self.inner(value):
            if part.text == ":":
                number, suffix = number + made("∠"), "°"
            elif part.text in ("e", "E") and number:
                number, suffix = number + made("·10^{"), "}"
            else:
                number.append(part._replace(text={"i": "j", ",": "."}.get(part.text, part.text)))
        number += made(suffix)
        if (
            any(part.text in "+-" for part in number[1:])
            and name.startswith("complex")
            and not suffix
        ):
            number = made("(") + number + made(")")
        word = "".join(
            (SIUNITX | SIUNITX_PREFIXES | {"per": "/"}).get(t.text[1:], t.text.lstrip("\\"))
            for t in unit
            if t.text not in "{}"
        )
        word = re.sub(r"text|mathrm", "", word)
        if word == "°":
            number += made("°")
        elif word:
            number.append(place._replace(text=canonical_unit(word) or word, gap=THIN, kind="unit"))
        self.splice(token, number, grouped=False)
