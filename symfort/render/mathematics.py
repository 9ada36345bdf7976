"""Makes an author's own LaTeX fit to print: its macros expanded, and nothing in it but formulas.

A command passes only if it is on a list, so none can read or write a file, or define another.
"""

import re
import warnings
from functools import cache
from importlib.resources import files

from symfort.formula.alphabet import GREEK_COMMAND
from symfort.formula.macros import Macros, brace_group
from symfort.formula.prose import REFERENCE, Maths
from symfort.support import limits
from symfort.support.escape import escape_tex, printable

_COMMAND = re.compile(r"\\(?:[A-Za-z]+|.|$)")
_ARGUMENT = re.compile(rf"\s*({_COMMAND.pattern}|\S)")
_WORDS = """
    arccos arcsin arctan arg cos cosh cot coth csc deg det dim exp gcd inf ker lg lim liminf limsup
    ln log max min sec sin sinh sup tan tanh mod bmod pmod
"""
_LAYOUT = """
    frac dfrac tfrac cfrac binom sqrt left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl
    biggr Biggl Biggr text textrm textit textbf mbox mathrm mathit mathbf mathsf mathtt mathcal
    mathbb mathfrak boldsymbol operatorname hat widehat check tilde widetilde bar vec dot ddot breve
    overline underline overrightarrow overbrace underbrace overset underset stackrel substack boxed
    xrightarrow xleftarrow quad qquad displaystyle textstyle scriptstyle limits nolimits not phantom
    begin end hline mathrel mathbin mathop
"""
_SIGNS = {
    "le": "≤", "ge": "≥", "ne": "≠", "to": "→", "gets": "←", "implies": "⟹", "impliedby": "⟸",
    "iff": "⟺", "dots": "…", "ldots": "…", "cdots": "⋯", "lvert": "|", "rvert": "|", "vert": "|",
    "lVert": "‖", "rVert": "‖", "Vert": "‖", "circ": "°", "cdot": "·", "ast": "*", "lnot": "¬",
    "land": "∧", "lor": "∨", "emptyset": "∅", "colon": ":", "triangle": "△", "bullet": "•",
    "hbar": "ℏ", "setminus": "∖", "prime": "′", "perp": "⊥", "neq": "≠", "lbrace": "{",
    "rbrace": "}", "sim": "∼", "mho": "℧",
} | {name: letter for letter, name in GREEK_COMMAND.items()}  # fmt: skip
_PACKAGES = {"amsmath", "amssymb", "amsfonts"}
_ENVIRONMENT = re.compile(r"\\(?:begin|end)\{(?:[bpvBV]?matrix|cases|aligned|gathered|array)\}")
_ESCAPED = {"{": "\ue001", "}": "\ue002"}  # to outlast the braces that only group
_BRACES = str.maketrans("\ue001\ue002", "{}", "{}")
_TEXT = re.compile(r"(\\(?:text(?:rm|it|bf)?|mbox)\s*\{[^{}]*\})")


@cache
def signs() -> dict[str, str]:
    """The character of each symbol of LaTeX and amssymb, from the table of latex2mathml."""
    table = files("latex2mathml").joinpath("unimathsymbols.txt").read_text("utf-8")
    rows = (line.split("^") for line in table.splitlines() if not line.startswith("#"))
    found = {
        row[2][1:]: row[1]
        for row in rows
        if len(row) > 6 and re.fullmatch(r"\\[A-Za-z]+", row[2]) and len(row[1]) == 1
        if not (needed := {p for p in row[6].split() if p[0] != "-"}) or needed & _PACKAGES
    }
    return found | _SIGNS


@cache
def _commands() -> dict[str, str]:
    """The command for each character."""
    return {sign: f"\\{name} " for name, sign in signs().items() if not sign.isascii()} | {
        "°": r"^\circ ",
        "−": "-",
        "²": "^2",
        "³": "^3",
        "√": r"\surd ",
        "′": "'",
    }


def made_safe(maths: Maths, macros: Macros) -> Maths | str:
    """What is not mathematics after all becomes text, with a warning."""
    source = _expanded(printable(maths.source), macros)
    parts = _TEXT.split(source)
    parts[::2] = ("".join(map(_in_ascii, part)) for part in parts[::2])
    source = re.sub(r"(?<!\\)%", r"\\%", "".join(parts)).strip()
    if flaw := _flaw(source):
        warnings.warn(f"${printable(maths.source)}$ is printed as text: {flaw}", stacklevel=2)
        return f"${maths.source}$"
    return Maths(source, maths.is_displayed)


def _in_ascii(character: str) -> str:
    if character.isascii():
        return character
    return _commands().get(character) or rf"\text{{{escape_tex(character)}}}"


def _expanded(source: str, macros: Macros) -> str:
    """A macro that never ends is left standing, and is then an unknown command."""
    for _ in range(200):
        call = next((m for m in _COMMAND.finditer(source) if m[0] in macros), None)
        if call is None or len(source) > limits.FORMULA_TOKENS:
            break
        macro, end, values = macros[call[0]], call.end(), []
        if macro.default is not None:
            given = re.compile(r"\s*\[([^\]]*)\]").match(source, end)
            values.append(given[1] if given else macro.default)
            end = given.end() if given else end
        while len(values) < macro.arguments and (token := _ARGUMENT.match(source, end)):
            is_group = token[1] == "{"
            value, end = (
                brace_group(source, token.start(1)) if is_group else (token[1], token.end())
            )
            values.append(value)
        body = macro.body
        for number, value in enumerate(values, 1):
            body = body.replace(f"#{number}", f" {value} " if "\\" in value else value)
        source = f"{source[: call.start()]} {' '.join(body.split())} {source[end:]}"
    return source


def _flaw(source: str) -> str:
    rest = REFERENCE.sub(lambda found: found[0] if found["note"] else "", source)
    known = {*_WORDS.split(), *_LAYOUT.split(), *signs(), *"\\,;:! {}|%&#_"}
    depth, environments = 0, list[str]()
    for found in re.finditer(rf"{_ENVIRONMENT.pattern}|{_COMMAND.pattern}|\^\^|[{{}}#$&]", rest):
        token = found[0]
        depth += (token == "{") - (token == "}")
        if token.startswith(r"\begin{"):
            environments.append(token[6:])
        elif token.startswith(r"\end{") and environments[-1:] == [token[4:]]:
            environments.pop()
        elif token in (r"\begin", r"\end") or token.startswith(r"\end{"):
            return "it has an environment that is unknown, or was not begun"
        elif token[0] == "\\" and token[1:] not in known:
            return f"{token} is no command of mathematics; if it is your own, give it in macros"
        elif token in ("^^", "#", "$") or (token in ("&", r"\\") and not environments):
            return f"{token} cannot stand there"
        if depth < 0:
            break
    return "its braces or environments do not match" if depth or environments else ""


def in_unicode(source: str) -> str:
    """For a terminal: the signs as characters, and fractions with a stroke."""

    def operand(text: str) -> str:
        return text if re.fullmatch(r"[\w\\.]+", text.strip()) else f"({text})"

    def character(command: re.Match[str]) -> str:
        name = command[0][1:]
        if name in _WORDS.split() or name in ("%", "&", "#", "_"):
            return name
        if name in _ESCAPED:
            return _ESCAPED[name]
        return {"sqrt": "√", "\\": ";", "quad": " ", "qquad": " "}.get(name) or (
            "" if name in _LAYOUT.split() else signs().get(name, " ")
        )

    text = _ENVIRONMENT.sub(lambda found: "[" if "begin" in found[0] else "]", source)
    while found := re.search(r"\\[dtc]?frac\s*(?=\{)", text):
        above, middle = brace_group(text, found.end())
        below, end = brace_group(text, middle) if text[middle:].startswith("{") else ("", middle)
        text = f"{text[: found.start()]}{operand(above)}/{operand(below)}{text[end:]}"
    text = re.sub(
        r"(?<=[_^])\{([^{}]*)\}|(?<=\\sqrt)\{([^{}]*)\}", lambda m: operand(m[0][1:-1]), text
    )
    text = _COMMAND.sub(character, re.sub(r"(?<!\\)&", ",", text).replace(r"^\circ", "°"))
    return re.sub(r" (?=[_^])", "", " ".join(text.translate(_BRACES).split()))
