"""What LaTeX needs for the letters and the hyphenation of a language."""

from symfort.support.messages import ENGLISH, spoken

# With T1, pdflatex has đ and breaks words that have accents. Latin Modern has T1 as outlines.
_LETTERS = r"""\usepackage{iftex}
\ifPDFTeX\usepackage[T1]{fontenc}\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}\fi"""
_UNHYPHENATED = r"\hyphenpenalty=10000 "


def language_lines(text: str) -> list[str]:
    """Where TeX lacks the patterns of the language, no word is broken by English rules."""
    language = spoken()
    if language is ENGLISH:
        return [] if text.isascii() else [_LETTERS]
    choice, name = _UNHYPHENATED, language.patterns
    for tag in dict.fromkeys((language.tag.partition("-")[0], language.tag)) if name else ():
        options = f"import={tag}, main, hyphenrules={name} nohyphenation"
        provide = rf"\usepackage{{babel}}\babelprovide[{options}]{{{name}}}"
        choice = f"\\IfFileExists{{babel-{tag}.ini}}\n  {{{provide}}}\n  {{{choice}}}"
    return [_LETTERS, choice, r"\frenchspacing"]
