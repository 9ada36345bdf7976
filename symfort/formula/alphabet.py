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
    r"\mathring": "mathring",
}  # fmt: skip
FONTS = {
    r"\mathbf": "bold", r"\boldsymbol": "bold", r"\bm": "bold", r"\pmb": "bold",
    r"\mathbfit": "bold", r"\symbf": "bold", r"\mathsf": "bold", r"\mathbb": "bold",
    r"\mathds": "bold", r"\mathcal": "script", r"\mathscr": "script", r"\mathfrak": "script",
}  # fmt: skip
NAME_BRACKETS = {"brackets": "[", "bars": "‖"}  # the fonts of the matrices [Z] and ‖Z‖

FUNCTIONS = {
    "cos": "cos", "sin": "sin", "sen": "sin", "tan": "tan", "tg": "tan", "cot": "cot",
    "ctg": "cot", "exp": "exp", "det": "det", "Re": "re", "Im": "im", "real": "re", "imag": "im",
    "conj": "conj", "abs": "abs", "sqrt": "sqrt", "diag": "diag", "adj": "adj", "arg": "arg",
    "Arg": "arg", "ln": "ln", "log": "log", "lg": "log", "arctan": "arctan", "arctg": "arctan",
    "atan": "arctan", "arccos": "arccos", "acos": "arccos", "arcsin": "arcsin", "asin": "arcsin",
    "arcsen": "arcsin", "sinh": "sinh", "cosh": "cosh", "tanh": "tanh", "max": "max",
    "min": "min", "tr": "trace", "rank": "rank", "sgn": "sign",
}  # fmt: skip
TRIGONOMETRIC = frozenset({"cos", "sin", "tan", "cot"})
