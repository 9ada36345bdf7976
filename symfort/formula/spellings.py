"""The many spellings of each sign in LaTeX, its usual packages, KaTeX, MathJax and Unicode."""

import unicodedata
from functools import lru_cache

from symfort.formula.alphabet import ACCENTS, GREEK
from symfort.formula.macros import Macro
from symfort.formula.tokens import THIN, WIDE

ROW, GAP, ARROW = "\\\\", r"\quad", "⇒"


def commands(names: str) -> list[str]:
    """Each word with a backslash before it. Other signs stay as they are."""
    return ["\\" + name if name.isalpha() and name.isascii() else name for name in names.split()]


def _by_command(table: dict[str, str]) -> dict[str, str]:
    return {name: meaning for meaning, names in table.items() for name in commands(names)}


SAME = _by_command({
    "-": "− – — ‐ ‑ ‒ － minus", "+": "＋", "=": "＝ equiv ≡ equals",
    "·": "cdot times cdotp centerdot bullet sdot vdot dotproduct cross crossproduct × ⋅ ∙ • ・ ⨯",
    "*": "ast star ∗ ⋆", "/": "div ÷ slash ∕ ⁄ diagup", "±": "pm plusmn", "∓": "mp",
    "∠": "angle measuredangle sphericalangle ∡ ∢",
    "≈": "approx simeq cong doteq approxeq thickapprox fallingdotseq risingdotseq ≃ ≅ ≒ ≓ ≊ ≐",
    "≔": "coloneqq coloneq colonequals triangleq eqqcolon eqcolon defeq ≜ ≕ ≝",
    "≠": "neq ne nequiv napprox ncong ≢ ≉",
    "<": "le leq leqq leqslant ll lll lt lesssim lessapprox nless nleq ≤ ≦ ⩽ ≪ ≲ > ge geq geqq "
    "geqslant gg ggg gt gtrsim gtrapprox ngtr ngeq ≥ ≧ ⩾ ≫ ≳ lessgtr gtrless",
    "∼": "sim thicksim propto varpropto in isin ni notin subset subseteq supset supseteq mapsto "
    "longmapsto perp asymp ∈ ∉ ∝ ⊂ ⊆ ⊥ ⟂ ↦ ≙",
    "→": "to rightarrow longrightarrow rarr ⟶",
    ARROW: "Rightarrow Longrightarrow implies Leftrightarrow Longleftrightarrow iff therefore "
    "leadsto rightsquigarrow hookrightarrow curvearrowright Rarr rArr Harr hArr Lrarr lrArr "
    "Downarrow Updownarrow ⟹ ⇔ ⟺ ∴",
    "↔": "leftrightarrow longleftrightarrow Leftarrow Longleftarrow leftarrow longleftarrow gets "
    "larr harr lrarr lArr Larr rightleftarrows leftrightarrows rightleftharpoons impliedby because "
    "forall exists land lor checkmark blacksquare qed ← ⇐ ⟵ ⟷ ∵ ∀ ∃ ✓ ∎",
    "∞": "infty infin", "°": "degree textdegree deg º ˚", "'": "prime ′ ’ ´ ‘",
    "…": "dots ldots cdots vdots ddots dotsc dotsb dotsm dotsi dotso hdots iddots ⋯ ⋮ ⋱",
    "|": "vert mid ∣", "‖": r"\| Vert", "∥": "parallel sslash shortparallel", "⟦": "lvert",
    "⟧": "rvert", "⟪": "lVert", "⟫": "rVert", "[": "lbrack", "]": "rbrack", r"\{": "lbrace",
    r"\}": "rbrace", "(": "lparen lgroup （", ")": "rparen rgroup ）", "%": r"\% ％", ":": "colon",
    r"\frac": "dfrac tfrac cfrac nicefrac sfrac flatfrac", "√": "surd", r"\sum": "∑",
    r"\prod": "∏", r"\int": "∫ intop", r"\oint": "∮", r"\iint": "∬", r"\partial": "∂",
    r"\nabla": "∇", r"\langle": "lang ⟨ 〈", r"\rangle": "rang ⟩ 〉", r"\circ": "∘",
    r"\Re": "ℜ", r"\Im": "ℑ", r"\tilde": r"\~", r"\hat": r"\^", r"\bar": r"\=", r"\dot": r"\.",
    "j": "jmath j ȷ", "i": "imath i ı", "ε": "epsilon upepsilon ϵ", "ρ": "varrho ϱ",
    "μ": "µ textmu", "κ": "varkappa", "Ω": "\u2126 ohm textohm",
    "Δ": "∆ triangle bigtriangleup vartriangle △",
    "ϖ": "varpi", "ς": "varsigma", "ħ": "hbar hslash", "℧": "mho", "Ø": "varnothing diameter ⌀ ∅",
    "T": "top intercal", "H": "dagger dag †", ROW: "cr newline tabularnewline",
    GAP: "qquad hfill", ",": "，", ".": "。 ldotp",
})  # fmt: skip
SAME |= {
    "\\" + style + name: letter
    for name, letter in GREEK.items()
    for style in ("", "up", "var" * name[0].isupper())
}
SPACES = dict.fromkeys(commands(r"\, \! \: \> thinspace medspace negthinspace negmedspace"), THIN)
SPACES |= dict.fromkeys(commands(r"\; ~ enspace enskip thickspace space nobreakspace"), WIDE)
SPACES |= dict.fromkeys(["\\ ", "\\\n", "\\\r", "\\\t", "\\\xa0"], WIDE)
IGNORED = frozenset(commands(
    "displaystyle textstyle scriptstyle scriptscriptstyle nonumber notag limits nolimits hline "
    "hdashline toprule midrule bottomrule it sf tt mit tiny Tiny scriptsize footnotesize small "
    "normalsize large Large LARGE huge Huge pause relax allowbreak nobreak strut mathstrut "
    "displaybreak allowdisplaybreaks qedhere protect xspace middle boldmath unboldmath centering "
    "noindent smallskip medskip bigskip negthickspace IEEEnonumber IEEEyesnumber IEEEyessubnumber "
    "\\/ \\- \\* \u200b \u2061 \u2062 \ufeff \\ $"
))  # fmt: skip
# Commands that print no mathematics, with the number of their arguments.
DROPPED = dict.fromkeys(commands(
    "label tag color phantom hphantom vphantom vspace ref eqref cref cite footnote cline noalign "
    "require cellcolor rowcolor index leftroot uproot tikzmark"
), 1) | dict.fromkeys(commands("setlength addtolength setcounter rule"), 2)  # fmt: skip
# Commands that wrap mathematics, with the number of arguments to skip before it.
WRAPPERS = dict.fromkeys(commands(
    "boxed Aboxed cancel bcancel xcancel alert ensuremath mathit mathnormal symit smash mathclap "
    "mathrlap mathllap rlap llap mathop mathrel mathbin mathord mathopen mathclose mathinner "
    "mathpunct lefteqn shoveleft shoveright only uncover visible onslide underbrace overbrace "
    "underbracket overbracket fbox framebox bbox cramped uuline"
), 0) | dict.fromkeys(commands(
    "textcolor mathcolor colorbox cancelto overset underset stackrel href class cssId style "
    "htmlClass htmlId htmlStyle enclose raisebox scalebox multicolumn"
), 1) | dict.fromkeys(commands("fcolorbox resizebox multicolumn"), 2)  # fmt: skip
TEXT = frozenset(commands(
    "text textrm textit textbf textsf texttt textsc textsl textup textnormal mbox hbox emph "
    "intertext shortintertext"
))  # fmt: skip
UPRIGHT = frozenset(commands("mathrm mathup symup operatorname mathtt pu"))
SWITCHES = {r"\rm": r"\mathrm", r"\bf": r"\mathbf", r"\cal": r"\mathcal"}
SIZES = frozenset(
    [r"\left", r"\right", r"\mleft", r"\mright"]
    + [rf"\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")]
)
LABELLED_ARROWS = {r"\xlongequal": "="} | dict.fromkeys(
    commands("xrightarrow xRightarrow xleftarrow xLeftarrow xleftrightarrow xLeftrightarrow"), "↔"
)
# What the physics package and others define in terms of plain LaTeX.
PACKAGE_MACROS = {
    name: Macro(body, body.count("#"))
    for name, body in _by_command({
        r"\left|#1\right|": "absolutevalue vqty", r"\left\|#1\right\|": "norm",
        "(#1)": "pqty", "[#1]": "bqty", r"\{#1\}": "Bqty", r"\mathbf{#1}": "vb vectorbold",
        r"\vec{#1}": "va vectorarrow", r"\hat{#1}": "vu vectorunit", r"\mathrm{d}": "dd",
        r"\begin{bmatrix}#1\end{bmatrix}": "bmqty", r"\begin{pmatrix}#1\end{pmatrix}": "pmqty",
        r"\begin{vmatrix}#1\end{vmatrix}": "vmqty mdet", r"\quad\text{#1}\quad": "qq qqtext",
        r"\quad\text{and}\quad": "qand", r"\quad\text{or}\quad": "qor", r",\quad": "qc qcomma",
        r"\mathbb{R}": "R Reals reals", r"\mathbb{C}": "Complex cnums", "''": "dprime ″",
        r"\frac12": "½", r"\frac13": "⅓", r"\frac23": "⅔", r"\frac14": "¼", r"\frac34": "¾",
        "°C": "℃", r"^{#1}": "textsuperscript", r"_{#1}": "textsubscript",
    }).items()
}  # fmt: skip
DERIVATIVES = frozenset(commands("dv pdv odv derivative partialderivative diff diffp"))
SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵀᴴ", "0123456789+-()nTH", strict=True))
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢ", "0123456789+-()aeoxhklmnpsti", strict=True))

# Notation that is known, but that has no value in exact arithmetic.
UNVALUED = _by_command({
    "an integral": "oint iint iiint oiint idotsint", "a limit": "lim limsup liminf sup inf",
    "a derivative": "partial nabla grad curl laplacian divergence", "a product sign": "prod",
    "angle brackets": "langle expval ev braket", "a rounding sign": "lfloor lceil ⌊ ⌈",
    "a remainder": "mod bmod pmod", "a binomial coefficient": "binom dbinom tbinom choose",
    "a factorial": "!", "a blank to fill in": r"? square Box \_", "a value at a point": "eval",
    "a set": "cup cap bigcup bigcap setminus emptyset ∪ ∩",
    "a logical sign": "neg lnot vee veebar ¬ ∨ ∧",
    "another kind of product": "wedge otimes odot circ oplus circledast ⊗ ⊕ ⊙",
    "an extremum": "argmax argmin", "an arrow": "uparrow downarrow nearrow searrow ↑ ↓",
})  # fmt: skip

_UNICODE_FONTS = {
    "DOUBLE-STRUCK ITALIC": "", "DOUBLE-STRUCK": r"\mathbb", "SCRIPT": r"\mathcal",
    "FRAKTUR": r"\mathfrak", "BOLD": r"\mathbf",
}  # fmt: skip
COMBINING = {accent: "\\" + mark for mark, accent in ACCENTS.items()} | {"\u0305": r"\bar"}


@lru_cache(maxsize=1024)
def styled_letter(letter: str) -> tuple[str, ...]:
    """The commands and the plain letter that a character such as 𝐕 or Î stands for."""
    parts = unicodedata.normalize("NFKD", letter)
    base, accents = parts[0], parts[1:]
    is_plain = base.isalnum() and base < "\u0400" and letter not in "ℓϑϕ"
    if not is_plain or not all(accent in COMBINING for accent in accents):
        return (letter,)
    name = unicodedata.name(letter, "")
    font = next((command for words, command in _UNICODE_FONTS.items() if words in name), "")
    return (*(COMBINING[accent] for accent in accents), *([font] if font else []), base)
