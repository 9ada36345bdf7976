"""Makes text from users inert in LaTeX, Markdown and the terminal."""

import re
import unicodedata

_TEX = {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": "'", '"': "''",
    "[": "{[}", "]": "{]}", "−": "--", "–": "--", "—": "---", "’": "'", "‘": "'", "“": "``",
    "”": "''", "°": r"\ensuremath{^\circ}", "∠": r"\ensuremath{\angle}", "²": r"\ensuremath{^2}",
    "α": r"\ensuremath{\alpha}", "Ω": r"\ensuremath{\Omega}", "√": r"\ensuremath{\surd}",
    "μ": r"\ensuremath{\mu}", "·": r"\ensuremath{\cdot}", "…": r"\dots{}",
} | {sign: "\\" + sign for sign in "#$%&_{}"}  # fmt: skip
_SIGNS_OF_T1 = frozenset("¿¡«»‹›„‚§£ȘșȚț")
_NOT_IN_T1 = frozenset("ĦħĸĿŀŉŦŧſ")


def printable(text: str) -> str:
    """One line with no control character, so that it cannot steer a terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def escape_tex(text: str) -> str:
    return "".join(map(_tex_character, unicodedata.normalize("NFC", printable(text))))


def _tex_character(character: str) -> str:
    if character in _TEX or character.isascii():
        return _TEX.get(character, character)
    if character in _SIGNS_OF_T1 or (
        character.isalpha() and character < "\u0180" and character not in _NOT_IN_T1
    ):
        return character
    from anyascii import anyascii  # pdflatex has no glyph for it

    return escape_tex(anyascii(character) or "?")


def escape_markdown(text: str) -> str:
    inert = re.sub(r"[\\`*_\[\]|#~^@{]", r"\\\g<0>", printable(text))
    for sign, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("$", "&#36;")):
        inert = inert.replace(sign, entity)
    return inert
