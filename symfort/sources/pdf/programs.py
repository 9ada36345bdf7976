"""Asks the font itself about a glyph that has no usable character: its name, or its outline."""

import ctypes
import re
from typing import Any

import pypdfium2.raw as raw

_ENCODED = re.compile(rb"dup (\d{1,3}) ?/([\w.]+) put")
_LARGEST = 2_000_000
# Names that TeX's fonts give their glyphs, and that Adobe's list does not have.
_NAMES = {
    "epsilon1": "ϵ", "theta1": "ϑ", "phi1": "φ", "rho1": "ϱ", "pi1": "ϖ", "sigma1": "ς",
    "prime": "′", "lscript": "ℓ", "vector": "\u20d7", "negationslash": "\u0338", "bardbl": "∥",
    "Rfractur": "ℜ", "Ifractur": "ℑ", "dotlessj": "ȷ", "similarequal": "≃", "star": "⋆",
    "lessmuch": "≪", "greatermuch": "≫", "nequal": "≠", "colonequal": "≔", "defines": "≜",
    "measuredangle": "∠", "triangle": "△", "triangleright": "▷", "trianglerightsld": "▶",
    "lessorequalslant": "⩽", "greaterorequalslant": "⩾", "minusplus": "∓", "latticetop": "⊤",
    "angbracketleft": "⟨", "angbracketright": "⟩", "check": "✓", "squaresolid": "■",
    "parenleft": "(", "parenright": ")", "bracketleft": "[", "bracketright": "]", "radical": "√",
    "braceleft": "{", "braceright": "}", "summation": "∑", "integral": "∫", "product": "∏",
}  # fmt: skip
_SIZE = re.compile(r"(?:[bB]ig+|text|display)\w*$")


def named_characters(font: Any) -> dict[int, str]:
    """By their codes, from the encoding at the head of a Type 1 font."""
    size = ctypes.c_size_t()
    if not raw.FPDFFont_GetFontData(font, None, 0, size) or size.value > _LARGEST:
        return {}
    data = (ctypes.c_uint8 * size.value)()
    raw.FPDFFont_GetFontData(font, data, size.value, size)
    names = _ENCODED.findall(bytes(data).partition(b"eexec")[0])
    bare = {int(code): _SIZE.sub("", name.decode()) for code, name in names}
    return {code: _NAMES[name] for code, name in bare.items() if name in _NAMES}


def bracket(font: Any, character: int) -> str:
    """The round or square one that the outline shows. Fonts add sizes under made-up names."""
    path, points = raw.FPDFFont_GetGlyphPath(font, character, 1.0), []
    x, y = ctypes.c_float(), ctypes.c_float()
    for k in range(raw.FPDFGlyphPath_CountGlyphSegments(path) if path else 0):
        raw.FPDFPathSegment_GetPoint(raw.FPDFGlyphPath_GetGlyphPathSegment(path, k), x, y)
        points.append((x.value, y.value))
    xs, ys = [x for x, _ in points], [y for _, y in points]
    if len(points) < 8 or not 0 < 2.5 * (max(xs) - min(xs)) < max(ys) - min(ys):
        return ""
    across = [(x - min(xs)) / (max(xs) - min(xs)) for x in xs]
    outward = [abs(2 * (y - min(ys)) / (max(ys) - min(ys)) - 1) for y in ys]  # from the middle
    for bow, square, depths in (("(", "[", across), (")", "]", [1 - x for x in across])):
        places = list(zip(depths, outward, strict=True))
        has_tips = all(depth > 0.6 for depth, far in places if far > 0.97)
        has_back = all(depth < 0.3 for depth, far in places if far < 0.35)
        if has_tips and has_back and any(depth < 0.2 and 0.2 < far < 0.8 for depth, far in places):
            return bow
        corners = {
            (round(depth), 2 * y > min(ys) + max(ys)) for depth, y in zip(depths, ys, strict=True)
        }
        has_stem = any(0.05 < depth < 0.4 for depth in depths) and min(outward) > 0.85
        if has_stem and len(corners) == 4 and not any(0.5 < depth < 0.95 for depth in depths):
            return square
    return ""
