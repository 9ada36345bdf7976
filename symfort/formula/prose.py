"""What prose may hold besides words: any mathematics, and references to labels and books."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from symfort.formula.tree import Node, Opaque, walk
from symfort.support.errors import SymfortError


@dataclass(frozen=True)
class Maths:
    """LaTeX as its author typed it. Nothing in it is checked, or to be trusted."""

    source: str
    is_displayed: bool = False


@dataclass(frozen=True)
class Reference:
    """`\\eqref`, `\\ref` or `\\cite`, with the note that a citation may have."""

    command: str
    key: str
    note: str = ""


class Prose(str):
    """A title that may hold mathematics. Any other title is plain text."""


Piece = str | Node | Maths | Reference
_KEY = r"[A-Za-z0-9:._/+-]+"
REFERENCE = re.compile(
    rf"\\(?P<command>eqref|ref|cite)(?:(?<=cite)\[(?P<note>[^\]]*)\])?"
    rf"\{{(?P<key>{_KEY}(?:, ?{_KEY})*)\}}"
)
# As in pandoc, the dollars of "$5 and $10" enclose no mathematics.
_MARKUP = re.compile(
    r"\\\$|\$\$(?P<block>.+?)\$\$|\\\[(?P<bracketed>.+?)\\\]|\\\((?P<round>.+?)\\\)"
    r"|\$(?P<inline>[^$ ](?:[^$]*[^$ \\])?| [^$]+ )\$(?!\d)|(?P<tie>~)?" + REFERENCE.pattern
)
# What a tree keeps as it was written. Other mathematics is printed from its source.
_PLAIN_COMMANDS = re.compile(
    r"\\(?:frac|sqrt|left|right|cdot|angle|circ|parallel|det|sin|cos|tan|infty|pi|alpha|beta|gamma"
    r"|delta|theta|(?:var)?phi|psi|omega|rho|lambda|underline|mathbf|Re|Im)(?![A-Za-z])"
    r"|\\(?:begin|end)\{[bpv]matrix\}|\\\\"
)
_UNPLAIN = re.compile(r"[\\<>≈≠≤≥→:;!]|=.*=|,(?![^{]*\})")


def prose(words: str, read: Callable[[str], Piece] = Maths) -> tuple[Piece, ...]:
    """`read` is given each formula that stands in a line of text."""
    return tuple(piece for piece in _pieces(" ".join(words.split()), read) if piece != "")


def _pieces(words: str, read: Callable[[str], Piece]) -> Iterator[Piece]:
    end = 0
    for match in _MARKUP.finditer(words):
        yield words[end : match.start()]
        end = match.end()
        if match["command"]:
            yield " " * bool(match["tie"])
            yield Reference(match["command"], match["key"], (match["note"] or "").replace("~", " "))
        elif displayed := match["block"] or match["bracketed"]:
            yield Maths(displayed.strip(), is_displayed=True)
        elif inline := match["inline"] or match["round"]:
            is_reference = REFERENCE.fullmatch(inline.strip())
            yield prose(inline)[0] if is_reference else read(inline.strip())
        else:
            yield "$"
    yield words[end:]


def tree_if_plain(source: str, read: Callable[[str], Node]) -> Node | Maths:
    """A tree is printed in the notation, with its marks, as the lines of a derivation are."""
    if _UNPLAIN.search(_PLAIN_COMMANDS.sub("", source)):
        return Maths(source)
    try:
        tree = read(source)
    except SymfortError:
        return Maths(source)
    return Maths(source) if any(isinstance(part, Opaque) for part in walk(tree)) else tree
