"""Writes an equation of Word (OMML) as LaTeX. Whatever is not known leaves a doubt."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from xml.etree.ElementTree import Element

from symfort.formula.alphabet import ACCENTS, FUNCTIONS
from symfort.sources.transcripts import MATRICES
from symfort.sources.word.files import is_on, setting

ROW = r" \\ "
LINK = re.compile("[=≈≡≃≅≔]")
_CHARACTERS = {
    "\\": r"\setminus ", "{": r"\{", "}": r"\}", "%": r"\%", "$": r"\S ", "_": r"\_", "~": "∼",
    "^": r"\wedge ", "−": "-", "′": "'", "″": "''", "\u2001": r"\quad ", "\u2003": r"\quad ",
    "\t": r"\quad ", "\u200b": "", "\u2061": " ", "\u2062": "", "∘": r"\circ ", "\n": ROW,
    **dict.fromkeys("\u2005\u2006\u2009\u200a\u202f\u205f", r"\,"),
    **dict.fromkeys(" \xa0\u2002\u2004\u2008", r"\ "),
}  # fmt: skip
_MARKS = {accent: mark for mark, accent in ACCENTS.items()} | {
    "\u0305": "bar", "‾": "bar", "¯": "bar", "\u20d1": "vec", "→": "vec", "_": "underline",
    "\u0331": "underline", "^": "hat", "~": "tilde", "˙": "dot", "\u0333": "underline",
}  # fmt: skip
_ALPHABETS = {"script": "mathcal", "fraktur": "mathfrak", "double-struck": "mathbb"}
_BRACKETS = {"": ".", "{": r"\{", "}": r"\}", "∣": "|", "∥": "‖"}
_OPERATORS = {"∑": r"\sum", "∫": r"\int", "∏": r"\prod"}
_WRAPPERS = ("w:ins", "w:moveTo", "w:sdt", "w:sdtContent", "w:smartTag", "w:hyperlink", "m:oMath")
_SILENT = re.compile(r".*Pr|w:(bookmark|comment|proofErr|perm|move|lastRendered).*")
_IN_RUN = {"m:t": "", "w:t": "", "w:br": "\n", "w:tab": "\t"}
_MATRIX = re.compile(r"\\begin\{matrix\}((?:(?!\\begin\{matrix\}).)*)\\end\{matrix\}")
_NUMBER = re.compile(r"#(?:\\left|[( ])*([\w.\-]{0,12})(?:\\right|[) ])*$")
_PADDING = (" ", r"\,", r"\quad", "\\")
_STACKED = "it is not clear what is written over or under a part of it"


class Equation:
    """`number` is the one that Word prints at the margin, after a # in the equation."""

    def __init__(self, elements: Iterable[Element]) -> None:
        self.doubt = self.number = ""
        self.latex = self._all(elements)
        while padding := next(filter(self.latex.endswith, _PADDING), ""):
            self.latex = self.latex.removesuffix(padding)
        if re.search("[#\ue000-\uf8ff]", self.latex):
            self.doubt = "a character in it is not known"

    def _all(self, elements: Iterable[Element]) -> str:
        pieces = []
        for style, group in groupby(_unwrapped(elements), _style):
            if style:
                pieces.append(_styled("".join(map(self._text, group)), style))
            else:
                pieces += map(self._structure, group)
        return "".join(pieces)

    def _part(self, element: Element, name: str = "e") -> str:
        return "".join(self._parts(element, name))

    def _parts(self, element: Element, name: str = "e") -> list[str]:
        return [self._all(child) for child in element if child.tag == f"m:{name}"]

    def _text(self, run: Element) -> str:
        parts = list(_unwrapped(run))
        if any(part.tag not in _IN_RUN for part in parts):
            self.doubt = "it holds a symbol or an object that is no part of an equation"
        looks = _looks(run)
        if looks.keys() & {"w:strike", "w:dstrike", "w:u", "w:vertAlign"}:
            self.doubt = "part of it is struck out, underlined, raised or lowered as text"
        return "".join(_IN_RUN.get(part.tag) or part.text or "" for part in parts)

    def _structure(self, element: Element) -> str:
        write = _STRUCTURES.get(element.tag)
        if write is None:
            self.doubt = "it holds a structure that is not known"
            return " ? "
        if is_on(element, element.tag + "Pr", "m:ctrlPr", "w:del"):
            return "".join(map(self._all, _unwrapped(element)))
        return write(self, element)

    def _scripts(self, element: Element) -> str:
        below, above = self._part(element, "sub"), self._part(element, "sup")
        primes = above if not above.strip("'") else f"^{{{above}}}"
        return f"_{{{below}}}" * bool(below) + primes

    def scripted(self, element: Element) -> str:
        """A reader sees no brackets round the base, so it gets none."""
        return (self._part(element) or "{}") + self._scripts(element)

    def prescripted(self, element: Element) -> str:
        self.doubt = "it has a script before a symbol"
        return self._part(element)

    def fraction(self, element: Element) -> str:
        above, below = self._part(element, "num"), self._part(element, "den")
        kind = setting(element, "m:fPr", "m:type")
        if kind == "lin":  # it shows no more than the slash
            return f"{above}/{below}"
        command = r"\binom" if kind == "noBar" else r"\frac"
        return f"{command}{{{above}}}{{{below}}}"

    def root(self, element: Element) -> str:
        degree = "" if is_on(element, "m:radPr", "m:degHide") else self._part(element, "deg")
        return r"\sqrt" + f"[{degree}]" * bool(degree) + f"{{{self._part(element)}}}"

    def accented(self, element: Element) -> str:
        mark = _MARKS.get(setting(element, "m:accPr", "m:chr", default="\u0302"), "")
        if not mark:
            self.doubt = "an accent in it is not known"
        return _command(mark or "hat", self._part(element))

    def lined(self, element: Element) -> str:
        is_over = setting(element, "m:barPr", "m:pos") == "top"
        return _command("overline" if is_over else "underline", self._part(element))

    def bracketed(self, element: Element) -> str:
        left, between, right = (
            setting(element, "m:dPr", f"m:{name}Chr", default=usual)
            for name, usual in (("beg", "("), ("sep", "|"), ("end", ")"))
        )
        inside = _plain(between).join(self._parts(element))
        name = MATRICES.get((left + right).replace("∣", "|").replace("∥", "‖"))
        if name and (matrix := _MATRIX.fullmatch(inside.strip())):
            return rf"\begin{{{name}}}{matrix[1]}\end{{{name}}}"
        if name and r"\begin{aligned}" in inside and not LINK.search(inside):
            self.doubt = "it is not clear whether rows in it are a vector or a broken sum"
        if inside.count(r"\begin{matrix}") > 1:
            self.doubt = "it has a matrix that is built of smaller ones"
        left, right = (_BRACKETS.get(end) or _plain(end) for end in (left, right))
        return rf"\left{left} {inside} \right{right}"

    def matrix(self, element: Element) -> str:
        rows = (" & ".join(self._parts(row)) for row in element if row.tag == "m:mr")
        return rf"\begin{{matrix}} {ROW.join(rows)} \end{{matrix}}"

    def stacked(self, element: Element) -> str:
        rows = []
        for row in self._parts(element):
            if number := _NUMBER.search(row):
                row, self.number = row[: number.start()], number[1]
            rows.append(row)
        body = ROW.join(rows)
        return body if len(rows) == 1 else rf"\begin{{aligned}} {body} \end{{aligned}}"

    def operator(self, element: Element) -> str:
        sign = setting(element, "m:naryPr", "m:chr", default="∫")
        command = _OPERATORS.get(sign) or _plain(sign)
        return f"{command}{self._scripts(element)} {self._part(element)}"

    def function(self, element: Element) -> str:
        """Word shows no brackets round the argument, so it gets none."""
        return f"{self._part(element, 'fName')} {self._part(element)}"

    def limited(self, element: Element) -> str:
        base, limit = self._part(element), self._part(element, "lim")
        if limit.strip() in (r"\_", "¯", "‾", "\u0332"):
            return _command("underline" if element.tag == "m:limLow" else "overline", base)
        if LINK.fullmatch(base.strip()) or base.strip() in ("⇒", "→", "⇔"):
            return rf"\overset{{{limit}}}{{{base}}}"
        if is_on(element, "m:e", "m:groupChr"):
            return base  # the label of a brace
        if base.strip() not in (r"\lim", r"\max", r"\min"):
            self.doubt = _STACKED
        return f"{base}_{{{limit}}}"

    def grouped(self, element: Element) -> str:
        sign, base = setting(element, "m:groupChrPr", "m:chr", default="⏟"), self._part(element)
        if sign in _MARKS and sign != "→":
            return _command(_MARKS[sign], base)
        if sign not in ("⏟", "⏞", "︸", "︷"):
            self.doubt = _STACKED
        return base

    def framed(self, element: Element) -> str:
        sides = ("Top", "Bot", "Left", "Right")
        hidden = [is_on(element, "m:borderBoxPr", f"m:hide{side}") for side in sides]
        if any(hidden) and not all(hidden):
            self.doubt = "part of a frame in it may be a mark or an angle"
        return f" {self._part(element)} "

    def phantom(self, element: Element) -> str:
        is_hidden = setting(element, "m:phantPr", "m:show") in ("off", "0", "false")
        return " " if is_hidden else self._part(element)


_STRUCTURES: dict[str, Callable[[Equation, Element], str]] = {
    "m:sSub": Equation.scripted, "m:sSup": Equation.scripted, "m:sSubSup": Equation.scripted,
    "m:sPre": Equation.prescripted, "m:f": Equation.fraction, "m:rad": Equation.root,
    "m:acc": Equation.accented, "m:bar": Equation.lined, "m:d": Equation.bracketed,
    "m:m": Equation.matrix, "m:eqArr": Equation.stacked, "m:nary": Equation.operator,
    "m:func": Equation.function, "m:limLow": Equation.limited, "m:limUpp": Equation.limited,
    "m:groupChr": Equation.grouped, "m:borderBox": Equation.framed, "m:box": Equation.framed,
    "m:phant": Equation.phantom,
}  # fmt: skip


def _command(name: str, argument: str) -> str:
    return f"\\{name}{{{argument}}}"


def _unwrapped(elements: Iterable[Element]) -> Iterator[Element]:
    for element in elements:
        if element.tag in _WRAPPERS:
            yield from _unwrapped(element)
        elif not _SILENT.fullmatch(element.tag):
            yield element


def _looks(run: Element) -> dict[str, str]:
    """The properties of a run that are turned on."""
    groups = (part for part in (*run, *(c for p in run for c in p)) if part.tag[1:] == ":rPr")
    found = {look.tag: look.get("val", "") for group in groups for look in group}
    return {
        tag: v for tag, v in found.items() if v not in ("off", "0", "false", "none", "baseline")
    }


def _style(element: Element) -> str:
    """The command that a run's letters take. What is no run has none."""
    if element.tag not in ("m:r", "w:r"):
        return ""
    looks = _looks(element)
    if element.tag == "w:r" or "m:nor" in looks:
        return "italic" if "w:i" in looks else "text"
    shapes = {"p": "mathrm", "b": "mathbf", "bi": "mathbf"}
    return _ALPHABETS.get(looks.get("m:scr", "")) or shapes.get(looks.get("m:sty", ""), "italic")


def _plain(text: str) -> str:
    text = re.sub(r"[ \xa0]{3,}", "\t", text)
    text = re.sub(r"[ \xa0]*([=+−≈·×∙⋅-])[ \xa0]*", r"\1", text)
    return "".join(_CHARACTERS.get(letter, letter) for letter in text)


def _styled(text: str, style: str) -> str:
    if style == "italic":
        return _plain(text)
    if style == "text" and not re.search(r"[=+−\\{}$%&#_^]", text):
        return _command("text", text)
    is_upright = style in ("mathrm", "text")

    def letters(word: str) -> str:
        if not is_upright:
            return "".join(_command(style, letter) for letter in word)
        is_function = (word in FUNCTIONS and word != "sqrt") or word == "lim"
        return f"\\{word} " if is_function else _command("mathrm", word)

    parts = re.split("([A-Za-zÀ-ÖØ-öø-žА-я]+)" if is_upright else r"([^\W\d_]+)", text)
    return "".join(letters(part) if k % 2 else _plain(part) for k, part in enumerate(parts))
