"""The headings, frames, exercises and items of a LaTeX document."""

import re
from typing import Literal

from symfort.formula.macros import brace_group
from symfort.sources import outline

Mark = tuple[Literal["heading", "item"], str, int]  # the kind of passage, its title and its level

_SECTIONS = {
    "part": 1, "chapter": 1, "section": 2, "subsection": 3, "subsubsection": 4, "paragraph": 5,
    "subparagraph": 6, "addchap": 1, "addsec": 2, "minisec": outline.RUBRIC,
}  # fmt: skip
_LIST = re.compile(
    r"(?:compact|inpara|aspara)?(?:itemize|enumerate|description|item|enum|desc)\*?"
    r"|list|questions|(?:sub)*(?:parts|tasks)|exercises|problems"
)
_ITEM = re.compile(
    r"item|(?:titled|bonus)?question|(?:sub)+(?:part|task|question|problem|exercise)"
)
_TASKS = frozenset({"task", "problem", "exercise", "example"})
_TITLE = re.compile(
    r"\*?\s*(?:<[^<>]{0,40}>\s*)?(?:\[(?P<option>[^\]]{0,300})\]\s*)*(?P<brace>\{)?"
)
_KEYED_TITLE = re.compile(r"\b(?:frame)?title\s*=\s*\{?([^,}]*)")
_FRAME_TITLE = re.compile(r"\\frametitle\b|(?P<end>\\(?:end|begin)\s*\{frame\})")
_THEOREM = re.compile(r"\*?\s*\{(?P<name>\w+)\}\s*(?:\[\w+\])?\s*\{(?P<title>[^{}]{1,80})\}")
_STYLE = re.compile(r"\\label\s*\{[^{}]*\}|\\(?:text[a-z]{2}|emph)\s*\{([^{}]*)\}")
_CONTINUED = re.compile(
    r"\W{1,5}(?:cont(?:'?d|inued|inuaci[oó]n|inua)?|forts(?:etzung)?|suite)\W{0,3}$", re.IGNORECASE
)
_LINE_START = re.compile(r"\n[ \t]*(?:\\noindent\s*)?\Z")
_TITLED_BLOCK = re.compile(r"\w*(?:block|box)|mdframed")


class TexOutline:
    def __init__(self) -> None:
        self._lists: list[str] = []
        self._exercises: set[str] = set()  # the author's own environments
        self._is_in_frame = False
        self._last_frame = ""

    def begin(self, name: str, text: str, after: int) -> Mark | None:
        if _LIST.fullmatch(name):
            self._lists.append(name)
        elif name == "frame":
            self._is_in_frame = True
            return self._frame(_title(text, after, braced=True) or _later_title(text, after))
        elif name.rstrip("*") in self._exercises:
            return "heading", _title(text, after) or name, outline.EXERCISE
        elif outline.is_exercise(name) or _TITLED_BLOCK.fullmatch(name):
            title = _title(text, after)
            if outline.is_exercise(name, title) and not name.startswith(("sol", "answer")):
                return "heading", title or name, outline.EXERCISE
        return None

    def end(self, name: str) -> None:
        self._is_in_frame &= name != "frame"
        if self._lists and self._lists[-1] == name:
            self._lists.pop()

    def command(self, name: str, text: str, after: int) -> Mark | None:
        if _ITEM.fullmatch(name) or (self._lists and name in ("part", "task")):
            return "item", "", max(1, len(self._lists))
        if name in _SECTIONS:
            self._last_frame = ""
            return "heading", _title(text, after), _SECTIONS[name]
        if name in _TASKS:
            return "heading", _title(text, after) or name, outline.EXERCISE
        if name == "frametitle" and not self._is_in_frame:
            return self._frame(_title(text, after))
        if name == "textbf":
            start = after - len(r"\textbf")
            title = (
                _title(text, after) if _LINE_START.search(text, max(0, start - 40), start) else ""
            )
            return ("heading", title, outline.EXERCISE) if outline.is_exercise("", title) else None
        if name == "newtheorem" and (theorem := _THEOREM.match(text, after)):
            if outline.is_exercise("", theorem["title"]):
                self._exercises.add(theorem["name"])
        return None

    def _frame(self, title: str) -> Mark | None:
        """A frame that keeps the title of the one before goes on with it."""
        before, self._last_frame = self._last_frame, _CONTINUED.sub("", title)
        return None if title and before == self._last_frame else ("heading", title, outline.FRAME)


def _title(text: str, start: int, braced: bool = False) -> str:
    match = _TITLE.match(text, start)
    assert match
    title = "" if braced else match["option"] or ""
    if keyed := _KEYED_TITLE.search(title):
        title = keyed[1]
    elif match["brace"] and match[0].count("\n") <= (not braced):
        title = brace_group(text, match.end() - 1)[0]
    return " ".join(_STYLE.sub(lambda style: style[1] or "", title).split())


def _later_title(text: str, start: int) -> str:
    match = _FRAME_TITLE.search(text, start)
    return _title(text, match.end()) if match and not match["end"] else ""
