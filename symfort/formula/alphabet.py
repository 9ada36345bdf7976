"""The letters, marks and function names that the reader and the printers share."""

GREEK = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "varepsilon": "ε", "zeta": "ζ",
    "eta": "η", "theta": "θ", "vartheta": "ϑ", "iota": "ι", "kappa": "κ", "lambda": "λ",
    "mu": "μ", "nu": "ν", "xi": "ξ", "pi": "π", "rho": "ρ", "sigma": "σ", "tau": "τ",
    "upsilon": "υ", "varphi": "φ", "phi": "ϕ", "chi": "χ", "psi": "ψ", "omega": "ω",
    "Gamma": "Γ", "Delta": "Δ", "Theta": "Θ", "Lambda": "Λ", "Xi": "Ξ", "Pi": "Π", "Sigma": "Σ",
    "Upsilon": "Υ", "Phi": "Φ", "Psi": "Ψ", "Omega": "Ω", "ell": "ℓ",
}  # fmt: skip
GREEK_COMMAND = {letter: name for name, letter in GREEK.items()}

ANGLE_LETTERS = frozenset("θϑφϕψδγβα")
REAL_LETTERS = ANGLE_LETTERS | frozenset("ωt")

MARKS = {
    r"\underline": "underline", r"\underbar": "underline", r"\uline": "underline",
    r"\bar": "bar", r"\overline": "bar", r"\widebar": "bar", r"\dot": "dot", r"\ddot": "ddot",
    r"\vec": "vec", r"\overrightarrow": "vec", r"\tilde": "tilde", r"\widetilde": "tilde",
    r"\hat": "hat", r"\widehat": "hat", r"\check": "check", r"\breve": "breve",
    r"\mathring": "mathring", r"\widecheck": "check", r"\utilde": "underline",
    r"\overrightharpoon": "vec", r"\vv": "vec",
}  # fmt: skip
ACCENTS = {
    "bar": "\u0304", "underline": "\u0332", "dot": "\u0307", "ddot": "\u0308", "vec": "\u20d7",
    "tilde": "\u0303", "hat": "\u0302", "check": "\u030c", "breve": "\u0306", "mathring": "\u030a",
}  # fmt: skip
FONTS = {
    r"\mathbf": "bold", r"\boldsymbol": "bold", r"\bm": "bold", r"\pmb": "bold",
    r"\mathbfit": "bold", r"\symbf": "bold", r"\mathsf": "bold", r"\mathbb": "bold",
    r"\mathds": "bold", r"\mathcal": "script", r"\mathscr": "script", r"\mathfrak": "script",
    r"\bold": "bold", r"\Bbb": "bold", r"\symbfit": "bold", r"\symbfup": "bold",
    r"\mathbfup": "bold", r"\mathbbm": "bold", r"\frak": "script", r"\symcal": "script",
}  # fmt: skip
NAME_BRACKETS = {"brackets": "[", "bars": "‖"}  # the fonts of the matrices [Z] and ‖Z‖

FUNCTIONS = {
    "cos": "cos", "sin": "sin", "sen": "sin", "tan": "tan", "tg": "tan", "cot": "cot",
    "ctg": "cot", "exp": "exp", "det": "det", "Re": "re", "Im": "im", "real": "re", "imag": "im",
    "conj": "conj", "abs": "abs", "sqrt": "sqrt", "diag": "diag", "adj": "adj", "arg": "arg",
    "Arg": "arg", "ln": "ln", "log": "log", "lg": "log", "arctan": "arctan", "arctg": "arctan",
    "atan": "arctan", "arccos": "arccos", "acos": "arccos", "arcsin": "arcsin", "asin": "arcsin",
    "arcsen": "arcsin", "sinh": "sinh", "cosh": "cosh", "tanh": "tanh", "max": "max",
    "min": "min", "tr": "trace", "rank": "rank", "sgn": "sign", "sign": "sign", "sec": "sec",
    "csc": "csc", "cosec": "csc", "cotg": "cot", "arccot": "arccot", "coth": "coth",
    "sech": "sech", "csch": "csch", "senh": "sinh", "arsinh": "arsinh", "arcosh": "arcosh",
    "artanh": "artanh", "arcsinh": "arsinh", "arccosh": "arcosh", "arctanh": "artanh",
    "sinc": "sinc", "erf": "erf", "Tr": "trace", "trace": "trace", "gcd": "gcd",
}  # fmt: skip
TRIGONOMETRIC = frozenset({"cos", "sin", "tan", "cot"})
