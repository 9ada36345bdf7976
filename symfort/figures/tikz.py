"""Writes a drawing as CircuiTikZ."""

from symfort.figures.drawing import COLOURS, Drawing
from symfort.formula.latex import latex
from symfort.support.escape import escape_tex

_PARTS = {
    "impedance": "generic",
    "source": "sV",
    "coil": "L",
    "primary": "L",
    "secondary": "L, mirror",
}
_STYLES = {"wire": "", "arrow": ", -latex, thick", "dashed": ", dashed", "bar": ", line width=2pt"}
_SHAPES = {
    "dot": "node[circ] {{}}",
    "terminal": "node[ocirc] {{}}",
    "ground": "node[ground] {{}}",
    "circle": "circle ({r:g})",
    "minus": "++(-{r:g},0) -- ++({d:g},0)",
    "plus": "++(-{r:g},0) -- ++({d:g},0) ++(-{r:g},-{r:g}) -- ++(0,{d:g})",
}
COLOUR_DEFINITIONS = "\n".join(
    rf"\definecolor{{symfort{k}}}{{HTML}}{{{code}}}" for k, code in enumerate(COLOURS)
)


def _point(point: complex) -> str:
    return f"({round(point.real, 2) + 0:g},{round(point.imag, 2) + 0:g})"


def tikz(drawing: Drawing, room: complex) -> str:
    """The picture, scaled down where it is wider or taller than `room`."""
    low, high = drawing.bounds()
    scale = min(1, room.real / (high - low).real, room.imag / (high - low).imag)
    lines = [
        rf"\begin{{circuitikz}}[scale={scale:.2f}, transform shape, font=\small, cute inductors]",
        r"\ctikzset{bipoles/length=1cm}",
    ]
    for stroke in drawing.strokes:
        path = " -- ".join(map(_point, stroke.points))
        lines.append(rf"\draw[symfort{stroke.colour}{_STYLES[stroke.style]}] {path};")
    lines += (
        rf"\draw {_point(p.start)} to[{_PARTS[p.kind]}] {_point(p.end)};" for p in drawing.parts
    )
    for mark in drawing.marks:
        shape = _SHAPES[mark.kind].format(r=mark.radius, d=2 * mark.radius)
        lines.append(rf"\draw {_point(mark.at)} {shape};")
    for label in drawing.labels:
        text = (
            escape_tex(label.text)
            if isinstance(label.text, str)
            else f"${latex(label.text, drawing.notation)}$"
        )
        lines.append(
            rf"\node[symfort{label.colour}, inner sep=0] at {_point(label.at)} {{{text}}};"
        )
    return "\n".join([*lines, r"\end{circuitikz}"])
