"""Turns bytes into PDFs and Word files that open, so that fuzzing gets past their containers."""

import io
import zipfile
from html import escape

_SPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:o="urn:o" xmlns:mc="urn:mc"'
)
_TAGS = """
    w:p w:p m:oMath m:oMath m:oMathPara m:e m:e m:e m:sub m:sup m:num m:den m:deg m:lim m:fName m:mr
    m:sSub m:sSup m:sSubSup m:sPre m:f m:rad m:acc m:bar m:d m:m m:eqArr m:nary m:func m:limLow
    m:groupChr m:borderBox m:phant w:tbl w:tr w:tc w:r w:t w:ins w:del w:drawing w:txbxContent
    w:object w:footnoteReference w:pPr w:rPr w:b w:outlineLvl m:dPr m:begChr m:accPr m:chr
""".split()  # noqa: SIM905
_TEXTS = [*"==+-aVj012(,#&\\{% \u2001∠°", "cos", "(3)"]
_FONTS = ["CMR10", "CMMI10", "CMSY10", "CMEX10", "Times-Italic", "Times-Bold"]
_GLYPHS = [(0, code) for code in b"====++123()[].,a^"] + [(1, code) for code in b"aVjxI\x0b~"]
_GLYPHS += [(2, code) for code in b"\x00\x01\x036jp)"] + [(4, 97), (4, 116), (5, 86)]
_GLYPHS += [(3, code) for code in b"\x0c\x12\x13\x14\x15\x1a\x1b0@246Xbrz"]
_STEPS = [(0, 0, 10)] * 8 + [(3, 0, 10), (12, 0, 10), (0, 4, 7), (0, -2, 7), (-6, -7, 10)]
_STEPS += [(-6, 7, 10), (-6, 0, 10), (-60, -14, 10)]
_STROKES = ["{x} {y} m {far} {y} l S", "{x} {y} m {x} {high} l S", "{x} {y} m {far} {high} l S"]


def docx(body: str, prolog: str = "", **parts: str) -> bytes:
    """`parts` are the styles, the footnotes or the endnotes."""
    links = "".join(f'<Relationship Type="x/{name}" Target="{name}.xml"/>' for name in parts)
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as package:
        document = f"{prolog}<w:document {_SPACES}><w:body>{body}</w:body></w:document>"
        package.writestr("word/document.xml", document)
        package.writestr("word/_rels/document.xml.rels", f"<Relationships>{links}</Relationships>")
        for name, content in parts.items():
            package.writestr(f"word/{name}.xml", f"<w:{name} {_SPACES}>{content}</w:{name}>")
    return stream.getvalue()


def docx_of(data: bytes) -> bytes:
    """A byte opens an element, closes one, or writes a sign."""
    opened, body = ["w:p", "m:oMath"], "<w:p><m:oMath>"
    for byte in data:
        if byte < 2 * len(_TAGS):
            opened.append(_TAGS[byte // 2])
            body += f'<{opened[-1]} m:val="{byte % 3}">'
        elif byte % 3 == 0 and opened:
            body += f"</{opened.pop()}>"
        else:
            body += f"<m:r><m:t>{escape(_TEXTS[byte % len(_TEXTS)])}</m:t></m:r>"
    return docx(body + "".join(f"</{tag}>" for tag in reversed(opened)))


def pdf_of(data: bytes) -> bytes:
    """Of each pair of bytes, one picks a glyph or a stroke, and the other moves the pen."""
    x, baseline, marks = 200, 700, []
    for what, step in zip(data[::2], data[1::2], strict=False):
        across, up, size = _STEPS[step % len(_STEPS)]
        x, y = x + across, baseline + up
        baseline = y if up < -10 else baseline
        if what < 215:
            font, code = _GLYPHS[what % len(_GLYPHS)]
            marks.append(f"BT /F{font} {size} Tf {x} {y} Td <{code:02x}> Tj ET")
            x += size * 6 // 10
        else:
            stroke = _STROKES[max(0, what % 6 - 3)]
            marks.append(stroke.format(x=x - 6, y=y - 1, far=x + step // 64 * 6, high=y + 9))
    fonts = "".join(
        f"/F{k} <</Type/Font/Subtype/Type1/BaseFont/{name}>>" for k, name in enumerate(_FONTS)
    )
    content = "0.4 w " + "\n".join(marks)
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R"
        f"/Resources<</Font<<{fonts}>>>>>>",
        f"<</Length {len(content)}>>stream\n{content}\nendstream",
    ]
    body = "".join(f"{k} 0 obj\n{text}\nendobj\n" for k, text in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer<</Root 1 0 R>>\n%%EOF\n".encode()


def spoilt(whole: bytes, data: bytes) -> bytes:
    """With a few bytes changed."""
    changed = bytearray(whole)
    for high, low, byte in zip(data[:12:3], data[1::3], data[2::3], strict=False):
        changed[(256 * high + low) % len(changed)] = byte
    return bytes(changed)
