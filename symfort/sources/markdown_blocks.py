"""The blocks of Markdown and its dialects: fences, indented code, headings and lists.

One pass over the lines. A CommonMark parser knows neither the colon fences of MyST and Quarto nor
the indented admonitions of MkDocs, and takes longer to import than this takes to run.
"""

import re

from symfort.sources import outline
from symfort.sources.passages import Passage, Source, blanked, line_starts, with_plain_line_ends

FRONT_MATTER = re.compile(
    r"---[ \t]*\n(?P<yaml>(?:#.*\n)*[\w-]+:.*\n(?:.*\n){0,400}?)(?:---|\.\.\.)[ \t]*$",
    re.MULTILINE,
)
_QUOTE = re.compile(r"(?:[ \t]*>[ ]?)+")
_ITEM = re.compile(r"[ \t]*(?:[-*+]|\d{1,9}[.)]|\(?[a-z]\)|\(\d{1,2}\))(?:[ \t]{1,4}|$)")
_FENCE = re.compile(r"(?P<mark>`{3,}(?=[^`]*$)|~{3,}|:{3,})[ \t]*(?P<info>.*)")
_DIRECTIVE = re.compile(r"\{(?P<name>=?[\w:-]+)(?P<chunk>[ ,].*)?\}(?P<title>.*)|ad-(?P<note>\w+)")
_DIVISION = re.compile(r"\{?[#.]?(?P<name>[a-z]+)")
_OPTION = re.compile(r"\s*:[\w-]+:")
_CODE = re.compile(
    r"(?:code|sourcecode|raw|literal|mermaid|tikz|graphviz|eval|jupyter|ipython|doctest|test|plot|=)"
    r".*|r|python3?|julia|ojs|dot|bash|sh|sql|octave|matlab|stata|sas|js|css|c|cpp|rcpp|verbatim",
    re.IGNORECASE,
)
_TEXT_ENGINE = re.compile(  # of knitr, whose other chunks are all code
    r"asis|block2?|theorem|lemma|corollary|proposition|definition|example|exercise|proof|remark"
    r"|solution|=(?:la)?tex"
)
_ADMONITION = re.compile(r"(?:!!!|\?\?\?\+?|===(?= \"))[ ]*(?P<name>[\w-]*)(?P<title>.*)")
_CALLOUT = re.compile(r"\[!(?P<name>\w+)\][-+]?(?P<title>.*)")
_HEADING = re.compile(r"(?P<rank>#{1,6})[ \t\xa0](?P<title>.*)")
_BOLD = re.compile(r"\*\*(?P<title>[^*$]{1,80})\*\*(?P<rest>.*)")
_RULE = re.compile(r"={3,}|-{3,}|(?:[-*_] ?){3,}")
_TAB = 4


class Blocks:
    """`text` has code and options blanked, and `passages` the math fences, headings and items."""

    def __init__(self, source: Source) -> None:
        text = with_plain_line_ends(source.text)
        if matter := FRONT_MATTER.match(text):
            text = blanked(matter[0]) + text[matter.end() :]
        self._source, self._lines = source, text.split("\n")
        self._starts = line_starts(self._lines)
        self._has_chunks = source.path.lower().endswith((".qmd", ".rmd"))
        self._lists = outline.Lists()
        self._fences: list[str] = []  # the open ones that hold text
        self._paragraph: int | None = None  # the line before, if it is one of a paragraph
        self.passages: list[Passage] = []
        self.indented: set[int] = set()
        k = 0
        while k < len(self._lines):
            k = self._read(k)
        self.text = "\n".join(self._lines)

    def _unquoted(self, k: int) -> tuple[str, int]:
        """The line without its marks of quotation, and how many it has."""
        line = self._lines[k]
        quote = _QUOTE.match(line)
        return (line[quote.end() :], quote[0].count(">")) if quote else (line, 0)

    def _blank(self, k: int, kept: str = "") -> None:
        """Blank the line but for its end."""
        self._lines[k] = kept.rjust(len(self._lines[k]))

    def _add_heading(self, k: int, title: str, level: int) -> None:
        start, title = self._starts[k], title.strip(' \t#"')
        self.passages.append(Passage("heading", self._source, start, start, {}, title, level))

    def _read(self, k: int) -> int:
        """Take in the block that begins on this line, and return the next line."""
        (line, quotes), paragraph = self._unquoted(k), self._paragraph
        self._blank(k, line)
        self._paragraph = None
        if not line.strip():
            return k + 1
        column = outline.indent(line, _TAB)
        marker = None if _RULE.fullmatch(line.strip()) else _ITEM.match(line)
        if marker or (paragraph is None and not quotes):
            self._lists.leave_to(column)
        may_indent_text = paragraph is not None or (self._fences and self._fences[-1][0] == ":")
        if column >= self._lists.margin + _TAB and not may_indent_text:
            if not _FENCE.match(line.lstrip()):
                self.indented.add(k + 1)
                return k + 1
        if marker:
            depth = self._lists.enter(len(marker[0].expandtabs(_TAB)))
            start = self._starts[k]
            self.passages.append(Passage("item", self._source, start, start, level=depth))
            line, paragraph = line[marker.end() :], None
        if fence := _FENCE.match(line.lstrip()):
            return self._fence(k, fence, quotes)
        if not self._heading(k, line.strip(), column, paragraph):
            self._paragraph = k
        return k + 1

    def _heading(self, k: int, line: str, column: int, paragraph: int | None) -> bool:
        """Note a heading or an exercise, and tell whether the line is nothing else."""
        if heading := _HEADING.match(line):
            self._add_heading(k, heading["title"], len(heading["rank"]))
        elif _RULE.fullmatch(line):
            title = "" if paragraph is None or line[0] not in "=-" else self._lines[paragraph]
            if paragraph is not None and title and "$$" not in title:
                self._add_heading(paragraph, title, 1 if line[0] == "=" else 2)
            else:
                self._add_heading(k, "", outline.FRAME)
        elif block := _ADMONITION.match(line) or _CALLOUT.match(line):
            name = block["name"].lower()  # a box named "question" is an aside, as in a FAQ
            self._exercise(k, "" if name == "question" else name, block["title"])
            if block.re is _ADMONITION:
                self._lists.enter(column + _TAB, is_item=False)
        else:
            bold = _BOLD.match(line)
            if bold and outline.is_exercise("", bold["title"]):
                self._add_heading(k, bold["title"], outline.EXERCISE)
            elif bold and not bold["rest"] and self._lines[k].lstrip().startswith("**"):
                self._add_heading(k, bold["title"], outline.RUBRIC)
            return False
        return True

    def _exercise(self, k: int, name: str, title: str) -> None:
        if outline.is_exercise(name, title) and not name.startswith(("sol", "prf:proof")):
            self._add_heading(k, title.strip() or name, outline.EXERCISE)

    def _fence(self, k: int, fence: re.Match[str], quotes: int) -> int:
        mark, info = fence["mark"], fence["info"].strip()
        directive = _DIRECTIVE.match(info)
        name = (directive["name"] or directive["note"]) if directive else ""
        title = fence.string.partition("}")[2] if directive and directive["title"] else ""
        if not info and self._fences and mark.startswith(self._fences[-1]):
            self._fences.pop()
        elif name == "math" or (info == "math" and mark[0] != ":"):
            return self._math(k, self._end(k, mark, quotes), title)
        elif directive and self._holds_text(name, directive["chunk"]):
            self._exercise(k, name, title)
            self._fences.append(mark)
            self._blank(k, title)
            return self._after_options(k + 1)
        elif mark[0] != ":" or directive:
            return self._code(k, self._end(k, mark, quotes), name)
        elif division := _DIVISION.match(info):
            self._exercise(k, division["name"], "")
            self._fences.append(":::")
        self._blank(k)
        return k + 1

    def _holds_text(self, name: str, chunk_options: str | None) -> bool:
        is_chunk = self._has_chunks or chunk_options
        return bool(_TEXT_ENGINE.fullmatch(name) or not (is_chunk or _CODE.fullmatch(name)))

    def _end(self, first: int, mark: str, quotes: int) -> int:
        """The line that closes a fence. One in a quotation ends with that."""
        column = outline.indent(self._lines[first], _TAB)
        for k in range(first + 1, len(self._lines)):
            line, depth = self._unquoted(k) if quotes else (self._lines[k], 0)
            if depth < quotes:
                return k - 1
            self._blank(k, line)
            if line.lstrip().startswith(mark) and not line.strip().strip(mark[0]):
                if outline.indent(self._lines[k], _TAB) < max(column, self._lists.margin) + _TAB:
                    self._blank(k)
                    return k
        return len(self._lines) - 1

    def _after_options(self, first: int) -> int:
        """Blank the options of a directive, in either form."""
        lines, end = self._lines, first
        if first < len(lines) and lines[first].strip() == "---":
            later = range(first + 1, min(first + 100, len(lines)))
            end = next((k + 1 for k in later if lines[k].strip() == "---"), first)
        while end < len(lines) and _OPTION.match(lines[end]):
            end += 1
        lines[first:end] = map(blanked, lines[first:end])
        return end

    def _math(self, first: int, last: int, on_its_line: str) -> int:
        self._blank(first, on_its_line)
        self._after_options(first + 1)
        if on_its_line.strip():
            end = self._starts[first + 1] - 1
            self.passages.append(Passage("display", self._source, end - len(on_its_line), end))
        if filled := [k for k in range(first + 1, last + 1) if self._lines[k].strip()]:
            span = self._starts[filled[0]], self._starts[filled[-1] + 1] - 1
            self.passages.append(Passage("display", self._source, *span))
        return last + 1

    def _code(self, first: int, last: int, name: str) -> int:
        lines = self._lines[first : last + 1]
        if name == "eval-rst" and re.search(r"\bmath:", "".join(lines)):
            span = self._starts[first], self._starts[first + 1] - 1
            reason = "reStructuredText inside Markdown is not read"
            self.passages.append(Passage("problem", self._source, *span, text=reason))
        self._lines[first : last + 1] = map(blanked, lines)
        return last + 1
