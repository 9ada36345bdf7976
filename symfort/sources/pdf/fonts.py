"""What a glyph is, from the name of its font and its character or its code.

Where a PDF gives no character, the code is looked up in the layout that all of TeX's fonts of that
kind share. A glyph that is in no table is unknown: it is never guessed.
"""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

from symfort.sources.pdf.boxes import UNKNOWN, Kind, Style

Layout = Literal["text", "letters", "symbols", "extension", "blackboard", "script", "other"]


class Font(NamedTuple):
    name: str
    layout: Layout
    style: Style


_LAYOUTS: dict[Layout, str] = {
    "extension": r"(cm|tx|px|eu|mt|lb)b?ex(?!a)|Extension|MathEx",
    "symbols": r"^(CMB?SY|n?[tp]xb?sys?\d*$|MTSY)|MathSymbols|Math-Symbols",
    "letters": r"CMMI|MathItalic|Math-Letters|^r?n?[tp]xb?mi(?!a)|^New[TP]XB?MI|^R?MTMI|^EUR[MB]",
    "blackboard": r"^(MSBM|BBM|dsrom|bbold|[tp]xb?syb)|Blackboard",
    "script": r"^(rsfs|EUS[MB]|EUF[MB])",
    "other": r"^(MSAM|LASY|LINEW?\d|LCIRCLE|XY|wasy|stmary|[tp]xb?(sy[acm]|exa)|esint)|Dingbats",
}
_CODE = r"^(CM|SF|EC)[A-Z]?TT|Mono|Courier|NimbusMon|Cursor|Typewriter|Inconsolata|txtt|Code"
_BOLD = r"Bold|Medi(?!um)|Demi|^(CM|SF|EC)(SS)?(BX|B\d|SX)|CMMIB|CMBSY|^r?[tp]xb|XBMI"
_ITALIC = r"Ital|Obli|Slant|-It$|^(CM|SF|EC)(TI|SL|SSI|SI)"
_OF_TEX = re.compile(r"^(CM[A-Z]+\d|LM[A-Z]|LatinModern|TeXGyre|SF[A-Z]{2}\d|Pazo|r?[tp]x|NewTX)")

_LETTERS = dict(enumerate("ΓΔΘΛΞΠΣΥΦΨΩαβγδϵζηθικλμνξπρστυϕχψωεϑϖϱςφ"))
_LETTERS |= dict(zip(b":;<=>?@`{|~", ".,</>⋆∂ℓıȷ\u20d7", strict=True))
_SYMBOLS = dict(enumerate("−·×∗÷⋄±∓⊕⊖⊗⊘⊙◯∘•≍≡⊆⊇≤≥⪯⪰∼≈⊂⊃≪≫≺≻←→↑↓↔↗↘≃⇐⇒⇑⇓⇔↖↙∝′∞∈∋△▽\u0338"))
_SYMBOLS |= dict(zip(b"89;<=>?bcdefghijkpry", "∀∃∅ℜℑ⊤⊥⌊⌋⌈⌉{}⟨⟩|∥√∇†", strict=True))
_TALL = dict(enumerate("()[]⌊⌋⌈⌉{}⟨⟩|‖/\\()()[]⌊⌋⌈⌉{}⟨⟩/\\()[]⌊⌋⌈⌉{}⟨⟩/\\/\\⎛⎞⎡⎤⎣⎦⎢⎥⎧⎫⎩⎭⎨⎬⎪"))
_TALL |= dict(zip(b"@ABCDEhijklmnopqrstuv", "⎝⎠⎜⎟⟨⟩[]⌊⌋⌈⌉{}√√√√⎷⎷⎷", strict=True))
_EXTENSION = _TALL | dict(zip(b"HIPQRXYZbcdefgz{|}", "∮∮∑∏∫∑∏∫ˆˆˆ˜˜˜⏟⏟⏟⏟", strict=True))
_CODES: dict[Layout, dict[int, str]] = {
    "letters": _LETTERS,
    "symbols": _SYMBOLS,
    "extension": _EXTENSION,
}

# Adobe's private codes for the pieces of brackets, and the several characters of one sign.
_SAME = dict(zip(map(chr, range(0xF8EB, 0xF8FF)), "⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪⎮⎞⎟⎠⎤⎥⎦⎫⎬⎭", strict=True))
_SAME |= dict(zip("∆\u2126µ◦⋅∙∣⏐\x02\ufffe〈〉⁄∕", "ΔΩμ∘··||--⟨⟩//", strict=True))
_SAME |= {"\uf6be": "ȷ", "\u2329": "⟨", "\u232a": "⟩", "⏞": "⏟", "∶": ":", "ℎ": "𝑕"}

ACCENTS = {
    accent: mark
    for mark, accents in {
        "bar": "¯ˉ\u0304\u0305‾\u0332\u0331", "hat": "ˆ\u0302", "tilde": "˜\u0303",
        "dot": "˙\u0307", "ddot": "¨\u0308", "vec": "\u20d7\u20d1", "check": "ˇ\u030c",
        "breve": "˘\u0306", "mathring": "˚\u030a", "acute": "´\u0301", "grave": "`\u0300",
        "c": "¸˛˝",
    }.items()
    for accent in accents
}  # fmt: skip
PIECES = {
    piece: whole
    for whole, pieces in {
        "(": "⎛⎜⎝", ")": "⎞⎟⎠", "[": "⎡⎢⎣", "]": "⎤⎥⎦", "{": "⎧⎨⎩", "}": "⎫⎬⎭", "": "⎪", "√": "⎷",
    }.items()
    for piece in pieces
}  # fmt: skip
DELIMITERS = frozenset("()[]{}⟨⟩⌊⌋⌈⌉|‖∥/")


@lru_cache(maxsize=512)
def font_named(name: str) -> Font:
    name = re.sub(r"^[A-Z]{6}\+", "", name)
    found = (layout for layout, names in _LAYOUTS.items() if re.search(names, name, re.I))
    layout: Layout = next(found, "text")
    style: Style = "upright"
    if re.search(_CODE, name):
        style = "code"
    elif re.search(_BOLD, name):
        style = "bold"
    elif layout != "text":
        style = "math"
    elif re.search(_ITALIC, name):
        style = "italic"
    return Font(name, layout, style)


def is_of_tex(font: Font) -> bool:
    return bool(_OF_TEX.match(font.name))


@lru_cache(maxsize=8192)
def glyph_of(font: Font, code: int, is_character: bool) -> tuple[Kind, str, Style]:
    """`code` is a character of Unicode, or else the glyph's place in its font."""
    if not font.name or code > 0x10FFFF:
        text = UNKNOWN
    elif is_character:
        text = _SAME.get(chr(code), chr(code))
    else:
        text = _CODES.get(font.layout, {}).get(code, UNKNOWN)
    if font.style == "code":
        return "letter", text, "code"
    if text in ACCENTS:
        return "accent", text, font.style
    if text in "∑∏∫∮∬":
        return "big", text, "math"
    if text == "⏟" or (code == 32 and font.name.endswith("exa")):  # txfonts fills it with these
        return "brace", text, "math"
    if text in PIECES or (font.layout == "extension" and text in DELIMITERS):
        return "tall", text, "math"
    if text.isalnum() or text == "𝑕":
        return _alphanumeric(text, font)
    is_sign = unicodedata.category(text)[0] in "PS" or text == "\u0338"
    return "sign", text if is_sign else UNKNOWN, font.style


def _alphanumeric(text: str, font: Font) -> tuple[Kind, str, Style]:
    if text in "ℜℑ²³¹½¼¾º":
        return "sign", text, "math"
    name = unicodedata.name(text, "MATHEMATICAL ITALIC SMALL H")
    if name.startswith(("MATHEMATICAL", "SCRIPT CAPITAL", "DOUBLE-STRUCK")):
        plain = {"𝑕": "h", "𝜙": "ϕ", "𝜗": "ϑ"}.get(text) or unicodedata.normalize("NFKC", text)
        if "SCRIPT" in name or "FRAKTUR" in name or "DOUBLE" in name:
            return "built", rf"\math{'bb' if 'DOUBLE' in name else 'cal'}{{{plain}}}", "math"
        return "digit" if plain.isdigit() else "letter", plain, "bold" if "BOLD" in name else "math"
    if font.layout in ("text", "letters") or text in "ℓΔΩ":
        if text.isdigit():
            return ("digit", text, font.style) if text.isascii() else ("sign", UNKNOWN, "math")
        is_symbol = name.startswith("GREEK") and font.style != "bold"
        return "letter", text, "math" if is_symbol else font.style
    if text.isupper() and font.layout in ("symbols", "script", "blackboard"):
        return "built", rf"\math{'bb' if font.layout == 'blackboard' else 'cal'}{{{text}}}", "math"
    return "sign", UNKNOWN, "math"
