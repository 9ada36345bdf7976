"""Blanks what is no text of a LaTeX document: comments, code, pictures and disabled parts."""

import re

from symfort.formula.macros import brace_group
from symfort.sources.passages import (
    Passage,
    Source,
    blanked,
    directive,
    with_plain_line_ends,
)

_NOT_TEXT = (
    "verbatim|Verbatim|lstlisting|minted|comment|tikzpicture|circuitikz|"
    "pspicture|picture|pgfpicture|filecontents|alltt|algorithmic|[BL]Verbatim|semiverbatim|"
    "spverbatim|tcblisting|pycode|pyblock|pyconsole|sageblock|sagesilent|luacode|Sinput|Soutput"
)
_CODE = r"(?:(?:lstinline|Verb)(?:\[[^\]]{0,200}\])?|mint(?:inline)?(?:\[[^\]]{0,200}\])?\{\w+\})"
_HIDDEN = re.compile(
    r"(?=[\\%\n])(?:"
    rf"\\begin\{{(?P<environment>(?:{_NOT_TEXT})\*?)\}}|\\(?:verb\*?|{_CODE})(?P<fence>[^\w\s{{\[])"
    rf"|(?P<false>\\iffalse\b)|\\(?P<struck>sout|st|xout|url|{_CODE}|tikz|texttt|Sexpr|py)\s*(?=\{{)"
    r"|\\.|(?P<comment>%[^\n]*)|(?P<chunk>\n<<[^\n]{0,300}>>=))"
)
_CONDITIONAL = re.compile(r"%[^\n]*|\\newif\s*\\\w+|\\(?P<name>if[A-Za-z@]*|else\b|fi\b)|\\.")
_PRIMITIVE = re.compile(r"if(?:x|num|dim|odd|case|true|false|defined|csname|cat|[hmv]mode)?")


def mask(source: Source) -> list[Passage]:
    """Set `masked`, and return the directives in the comments."""
    text, pieces, position, directives = with_plain_line_ends(source.text), [], 0, []
    declared = set(re.findall(r"\\newif\s*\\(\w+)", text))
    while match := _HIDDEN.search(text, position):
        end = match.end()
        if closer := match["fence"] or (
            match["environment"] and rf"\end{{{match['environment']}}}"
        ):
            found = text.find(closer, end, end + 300 if match["fence"] else len(text))
            end = found + len(closer) if found >= 0 else end if match["fence"] else len(text)
        elif match["chunk"]:  # of Sweave or knitr
            end = found if (found := text.find("\n@", end)) >= 0 else len(text)
        elif match["false"]:
            end = _disabled_end(text, end, declared)
        elif match["struck"]:
            end = brace_group(text, end)[1]
        elif match["comment"]:
            directives += directive(source, *match.span())
        pieces += [
            text[position : match.start()],
            blanked(text[match.start() : end]) if match.lastgroup else match[0],
        ]
        position = end
    source.masked = "".join([*pieces, text[position:]])
    return directives


def _disabled_end(text: str, start: int, declared: set[str]) -> int:
    depth = 0
    for match in _CONDITIONAL.finditer(text, start):
        name = match["name"] or ""
        if not depth and name in ("else", "fi"):
            return match.end()
        depth += (name in declared or bool(_PRIMITIVE.fullmatch(name))) - (name == "fi")
    return len(text)
