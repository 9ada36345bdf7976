"""Writes a drawing as SVG."""

import cmath
import re
from html import escape

from symfort.figures.drawing import BODY, COLOURS, Drawing, Label, Mark, Part, Stroke
from symfort.formula.plain import plain
from symfort.support.escape import printable

_PIXELS = 44
_LOWERED = str.maketrans("₀₁₂₃₄₅₆₇₈₉₊₋₍₎", "0123456789+−()")
_PIECE = re.compile(r"_(\(\w\)|[^\W_]+(?:\(\d\))?)|([₀-₉₊₋₍₎]+)|([^\W\d_₀-₉⁰-⁹²³¹])|(.)")


def _point(point: complex) -> str:
    return f"{point.real * _PIXELS:.1f},{-point.imag * _PIXELS + 0:.1f}"


def svg(drawing: Drawing, title: str = "") -> str:
    low, high = drawing.bounds()
    size = (high - low) * _PIXELS
    box = (
        f'x="{low.real * _PIXELS:.0f}" y="{-high.imag * _PIXELS:.0f}" width="{size.real:.0f}" '
        f'height="{size.imag:.0f}"'
    )
    view = " ".join(re.findall(r'"(.*?)"', box))
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="{view}" '
        f'width="{size.real:.0f}" height="{size.imag:.0f}">',
        f'<title>{escape(printable(title))}</title><rect {box} fill="white"/>',
        '<g fill="none" stroke="black" stroke-width="1.1" stroke-linejoin="round">',
        *map(_stroke, drawing.strokes),
        *map(_part, drawing.parts),
        *map(_mark, drawing.marks),
        '</g><g font-family="Times New Roman, Liberation Serif, serif" font-size="14" '
        'text-anchor="middle">',
        *(_label(label, drawing) for label in drawing.labels),
        "</g></svg>",
    ]
    return "\n".join(lines) + "\n"


def _stroke(stroke: Stroke) -> str:
    colour, points = f"#{COLOURS[stroke.colour]}", " ".join(map(_point, stroke.points))
    style = {
        "dashed": ' stroke-dasharray="4 3"',
        "bar": ' stroke-width="3.5"',
        "arrow": ' stroke-width="1.5"',
    }
    line = f'<polyline points="{points}" stroke="{colour}"{style.get(stroke.style, "")}/>'
    if stroke.style != "arrow":
        return line
    tip = stroke.points[-1]
    heading = cmath.rect(1, cmath.phase(tip - stroke.points[-2]))
    head = " ".join(_point(tip + heading * corner) for corner in (0, -0.2 + 0.06j, -0.2 - 0.06j))
    return f'{line}<polygon points="{head}" fill="{colour}" stroke="{colour}"/>'


def _part(part: Part) -> str:
    middle, half = (part.start + part.end) / 2, abs(part.end - part.start) / 2 * _PIXELS
    turn = -cmath.phase(part.end - part.start) * 180 / cmath.pi
    body = BODY.get(part.kind, 0.64 + 0j) * _PIXELS / 2
    leads = f"M{-half:.1f},0H{-body.real:.1f}M{body.real:.1f},0H{half:.1f}"
    if part.kind == "impedance":
        shape = (
            f"M{-body.real:.1f},{-body.imag:.1f}H{body.real:.1f}V{body.imag:.1f}H{-body.real:.1f}Z"
        )
    elif part.kind == "source":
        radius = f"{body.real:.1f}"
        shape = (
            f"M-{radius},0A{radius},{radius} 0 0 0 {radius},0A{radius},{radius} 0 0 0 "
            f"-{radius},0M0,-8q-8,4 0,8t0,8"
        )
    else:
        shape = (
            f"M{-body.real:.1f},0"
            + f"a3.5,5 0 0 {int(part.kind != 'secondary')} {body.real / 2:.2f},0" * 4
        )
    return (
        f'<path transform="translate({_point(middle)}) rotate({turn + 0:.0f})" d="{leads}{shape}"/>'
    )


def _mark(mark: Mark) -> str:
    if mark.kind == "ground":
        return f'<path d="M{_point(mark.at)}v11m-8,0h16m-13,3.5h10m-7,3.5h4"/>'
    if mark.kind in ("plus", "minus"):
        upright = "m-3,-3v6" * (mark.kind == "plus")
        return f'<path d="M{_point(mark.at)}m-3,0h6{upright}"/>'
    x, y = _point(mark.at).split(",")
    fill = {"dot": "black", "terminal": "white"}.get(mark.kind, "none")
    return f'<circle cx="{x}" cy="{y}" r="{mark.radius * _PIXELS:.1f}" fill="{fill}"/>'


def _label(label: Label, drawing: Drawing) -> str:
    def piece(match: re.Match[str]) -> str:
        if index := match[1] or match[2]:
            return (
                f'<tspan font-size="10" '
                f'baseline-shift="-3">{escape(index.translate(_LOWERED))}</tspan>'
            )
        return f'<tspan font-style="italic">{match[3]}</tspan>' if match[3] else escape(match[4])

    text = (
        escape(printable(label.text))
        if isinstance(label.text, str)
        else _PIECE.sub(piece, plain(label.text, drawing.notation))
    )
    x, y = _point(label.at - 0.09j).split(",")
    return f'<text x="{x}" y="{y}" fill="#{COLOURS[label.colour]}">{text}</text>'
