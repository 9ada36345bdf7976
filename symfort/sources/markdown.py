"""Markdown and MyST, and the Markdown cells of a notebook."""

import json
import re
from dataclasses import replace

from markdown_it import MarkdownIt

from symfort.formula.macros import DEFINITION, Macros, define
from symfort.sources.passages import (
    MATH_ENVIRONMENTS,
    Passage,
    Source,
    blanked,
    directive,
    with_plain_line_ends,
)
from symfort.support.errors import InputError

_PARSER = MarkdownIt("commonmark").disable(["inline", "html_block", "lheading"], ignoreInvalid=True)
_HOLDS_CODE = re.compile(r"\{(code|raw|literal|mermaid|tikz|graphviz|eval)")
_NESTING = 8
_SPAN = r"(?:(?!\n[ \t]*\n).){1,4000}?"
_EVENT = re.compile(
    r"(?P<comment><!--.*?(?:-->|\Z)|^%[^\n]*)"
    rf"|(?:\$`(?P<quoted>{_SPAN})`\$|\{{math\}}`(?P<role>[^`]+)`)"
    r"|^[ \t]*:{3,}\{math\}[^\n]*\n(?P<colons>.*?)^[ \t]*:{3,}"
    rf"|(?P<ticks>`+)(?!`){_SPAN}(?<!`)(?P=ticks)(?!`)|~~{_SPAN}~~|<(?P<tag>code|pre|del|s|script|style|svg)\b.*?(?:</(?P=tag)>|\Z)|\]\([^)\s]*\)"
    r"|(?P<dollars>\$\$)"
    rf"|\\?\\\[(?P<brackets>{_SPAN})\\?\\\]|\\?\\\((?P<parens>{_SPAN})\\?\\\)"
    rf"|\\begin\{{(?P<name>(?:{MATH_ENVIRONMENTS})\*?)\}}(?:\{{\d\}})?(?P<environment>.{{0,400000}}?)\\end\{{(?P=name)\}}"
    r"|\\.|(?P<dollar>\$)|(?P<heading>^[ \t]*(?:\#{1,6}[ \t]|\*\*[^*\n$]{3,80}\*\*[ "
    r"\t]*$|(?<=\n)(?:={3,}|-{3,})[ \t]*$))",
    re.DOTALL | re.MULTILINE,
)
_PROSE = re.compile(r"\n[ \t]*\n[ \t]*(?:#|\w+ \w+ \w+ \w+ |[^\W\d_]{3}[\w ,.:;]*\n[ \t]*\n)")
_INLINE = re.compile(r"((?:\\.|[^$\\\n]|\n(?![ \t]*\n)){1,4000})\$", re.DOTALL)


def markdown_passages(source: Source, macros: Macros) -> tuple[list[Passage], Macros]:
    text = re.sub(
        r"(?m)^(?:[ \t]*>)+", lambda quote: blanked(quote[0]), with_plain_line_ends(source.text)
    )
    text = re.sub(
        r"\A---[ \t]*\n(?:[\w-]+:.*\n)(?:.*\n){0,60}?---", lambda matter: blanked(matter[0]), text
    )
    fenced, indented, text = _blocks(text, source)
    source.masked = text
    passages, position = fenced, 0
    fences = {passage.start: passage.end for passage in fenced}
    stops = sorted(fences, reverse=True)
    while match := _EVENT.search(text, position):
        while stops and fences[stops[-1]] <= match.start():
            stops.pop()
        if stops and stops[-1] <= match.start():
            position = fences[stops.pop()]
        elif source.line(match.start()) in indented and not match["dollars"]:
            position = match.start() + 1
        else:
            found, position = _event(source, match)
            passages += found
    return with_macros(sorted(passages, key=lambda passage: passage.start), macros)


def _blocks(text: str, source: Source) -> tuple[list[Passage], set[int], str]:
    """The math fences, the lines of indented code, and the text with other fences blanked."""
    lines = text.split("\n")
    starts = [0]
    for line in lines:
        starts.append(starts[-1] + len(line) + 1)
    fenced: list[Passage] = []
    for _ in range(_NESTING):
        tokens, opened = _PARSER.parse("\n".join(lines)), False
        for token in (token for token in tokens if token.type == "fence" and token.map):
            assert token.map
            first, last = token.map
            end = last - 1 if last > first + 1 and token.markup in lines[last - 1] else last
            info = token.info.strip()
            is_math = info == "math" or info.startswith("{math}")
            holds_text = info.startswith("{") and not is_math and not _HOLDS_CODE.match(info)
            options = next(
                (k for k in range(first + 1, end) if not re.match(r"\s*:[\w-]+:", lines[k])), end
            )
            kept = range(options, end) if is_math or holds_text else range(0)
            opening = lines[first]
            if info.startswith("{eval-rst}") and re.search(r"\bmath:", "".join(lines[first:last])):
                reason = "reStructuredText inside Markdown is not read"
                fenced.append(
                    Passage("problem", source, starts[first], starts[first + 1] - 1, text=reason)
                )
            lines[first:last] = [
                lines[k] if k in kept else blanked(lines[k]) for k in range(first, last)
            ]
            if info.startswith("{math} "):  # the formula may begin on the line of the fence
                cut = opening.index("{math}") + len("{math}")
                lines[first] = blanked(opening[:cut]) + opening[cut:]
                fenced.append(
                    Passage("display", source, starts[first] + cut, starts[first + 1] - 1)
                )
            fenced += [Passage("display", source, starts[options], starts[end] - 1)] * (
                is_math and options < end
            )
            opened |= holds_text
        if not opened:
            break
    indented = {
        k + 1
        for token in tokens
        if token.type == "code_block" and token.map
        for k in range(*token.map)
    }
    admonished = "!!! " in text or ":::" in text  # these indent ordinary text
    return fenced, set() if admonished else indented, "\n".join(lines)


def _event(source: Source, match: re.Match[str]) -> tuple[list[Passage], int]:
    text, after = source.masked, match.end()
    if match["comment"]:
        return directive(source, *match.span()), after
    if match["heading"]:
        return [Passage("heading", source, *match.span())], after
    if match["dollars"]:
        end = text.find("$$", after)
        if end < 0 or _PROSE.search(text, after, end):
            return [
                Passage("problem", source, *match.span(), text="this $$ is never closed")
            ], after
        return [Passage("display", source, after, end)], end + 2
    if match["dollar"]:
        inline = _INLINE.match(text, after)
        if inline is None and re.match(r"[^\d\s][^\n]{0,200}=", text[after : after + 210]):
            return [Passage("problem", source, *match.span(), text="this $ is never closed")], after
        if inline is None or _is_price(inline[1], text[inline.end() : inline.end() + 1]):
            return [], after
        return [Passage("inline", source, *inline.span(1))], inline.end()
    for name in ("quoted", "role", "parens", "colons", "brackets", "environment"):
        if match[name]:
            options = re.compile(r"(?:[ \t]*:[\w-]+:.*\n)*").match(text, match.start(name))
            start = options.end() if options else match.start(name)
            return [
                Passage(
                    "inline" if name in ("quoted", "role", "parens") else "display",
                    source,
                    start,
                    match.end(name),
                )
            ], after
    return [], after


def _is_price(inside: str, following: str) -> bool:
    is_prose = re.search(r"[^\W\d_]{3,}\s+[^\W\d_]{2,}", inside) and "\\" not in inside
    return bool(
        (inside[0].isdigit() and following.isdigit()) or (inside[-1].isspace() and is_prose)
    )


def with_macros(passages: list[Passage], macros: Macros) -> tuple[list[Passage], Macros]:
    """Definitions stand inside the mathematics, and last to the end of the document."""
    for k, passage in enumerate(passages):
        source, position = passage.source, passage.start
        while match := DEFINITION.search(source.masked, position, passage.end):
            macros, position = define(match, macros)
            hidden = blanked(source.masked[match.start() : position])
            source.masked = source.masked[: match.start()] + hidden + source.masked[position:]
        passages[k] = replace(passage, macros=macros)
    return passages, macros


def notebook_passages(path: str, text: str) -> list[Passage]:
    # nbformat takes several times as long to import as a whole check, and the cells are plain JSON.
    try:
        cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(text)["cells"]]
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        cause = (
            f"not valid JSON: {error}"
            if isinstance(error, ValueError)
            else "it has no list of cells, each with its source"
        )
        raise InputError(f"{path}: not a notebook: {cause}") from None
    passages: list[Passage] = []
    macros: Macros = {}
    for number, (kind, content) in enumerate(cells, 1):
        if kind == "markdown":
            found, macros = markdown_passages(Source(path, content, number), macros)
            passages += found
    return passages
